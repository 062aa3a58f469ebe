//! What visitors may do, how their visit begins, and the boundaries that they stay in.

mod boundary;

use farfield_formats::document::Scene;
use farfield_formats::features::navigation::{Boundary, Navigation};
use farfield_formats::world::CameraMode;

use crate::editor::action::Action;
use crate::editor::action_list::ActionList;
use crate::editor::document::{Edit, Stored, set};
use crate::editor::icons::Icon;
use crate::editor::panes::Workspace;
use crate::editor::plugin::{Entity, EntityKind, InspectorContext, KindInfo, Plugin, kind};
use crate::editor::property_grid::{PropertyGrid, Unit, edited, field};
use crate::editor::viewport::MODES;

pub(super) struct NavigationPlugin;

impl Plugin for NavigationPlugin {
    fn kinds(&self) -> Vec<Box<dyn EntityKind>> {
        vec![kind::<Navigation>(), kind::<Boundary>()]
    }
}

impl Stored for Navigation {
    fn all(scene: &Scene) -> &[Self] {
        std::slice::from_ref(&scene.navigation)
    }
}

impl Entity for Navigation {
    const INFO: &KindInfo = &KindInfo {
        workspace: Workspace::Models,
        ..KindInfo::single("Visitors", Icon::Footprints, 4)
    };

    fn inspect(
        &self,
        grid: &mut PropertyGrid,
        cx: InspectorContext,
        after: &mut Vec<Action>,
    ) -> Option<Edit> {
        let navigation = edited(self, |navigation| fields(grid, navigation));
        let tour = edited(&cx.scene.tour, |tour| {
            grid.section("Tour");
            grid.switch(("Starts by itself", "It is playing when a visit begins"), &mut tour.plays);
            grid.switch(
                ("Goes round", "It goes on from its last stop to its first"),
                &mut tour.loops,
            );
            grid.note("Each view has its own caption and times.");
        });
        let on_start = edited(&cx.scene.on_start, |actions| {
            let caption = ("At the start", "What happens when a visit begins");
            ActionList {
                caption,
                scene: cx.scene,
                owner: cx.id,
                own_object: None,
                find: |scene, _| &mut scene.on_start,
            }
            .ui(grid, actions, after);
        });
        // The boundaries are entities of their own, so each other field is set by itself.
        let navigation = navigation.map(|now| {
            Edit::Together(vec![
                set!(navigation.modes = now.modes),
                set!(navigation.steepest_deg = now.steepest_deg),
                set!(navigation.jumps = now.jumps),
            ])
        });
        navigation
            .or(tour.map(|tour| set!(tour = tour)))
            .or(on_start.map(|actions| set!(on_start = actions)))
    }
}

fn fields(grid: &mut PropertyGrid, navigation: &mut Navigation) {
    grid.section("Camera modes");
    for (mode, name) in MODES {
        let was_allowed = navigation.modes.contains(&mode);
        let mut is_allowed = was_allowed;
        grid.switch(
            (&format!("May {}", name.to_lowercase()), "Visitors need at least one mode"),
            &mut is_allowed,
        );
        if is_allowed != was_allowed {
            let stays = |other: &CameraMode| {
                if *other == mode { is_allowed } else { navigation.modes.contains(other) }
            };
            let modes: Vec<_> = CameraMode::ALL.into_iter().filter(stays).collect();
            if !modes.is_empty() {
                navigation.modes = modes;
            }
        }
    }
    grid.section("On foot");
    grid.number(
        ("Steepest slope", "A walker cannot climb what is steeper, and slides down it"),
        field!(navigation.steepest_deg),
        Navigation::STEEPEST_DEG,
        Unit::Degrees,
    );
    grid.switch(("May jump", "With Space, or a button on a phone"), &mut navigation.jumps);
}
