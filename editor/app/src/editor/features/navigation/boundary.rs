//! A circle that visitors stay in.

use egui::{Color32, Ui};
use farfield_formats::document::Scene;
use farfield_formats::features::navigation::{Boundary, Navigation};
use farfield_formats::world::COORDINATE_M;

use crate::editor::action::Action;
use crate::editor::command::Command;
use crate::editor::document::{Edit, Stored};
use crate::editor::icons::Icon;
use crate::editor::panes::Workspace;
use crate::editor::plugin::{
    AddButton, AddMenu, Entity, InspectorContext, KindInfo, Placement, Section, Transform,
    ViewContext, add_in_view,
};
use crate::editor::property_grid::{DragStyle, PropertyGrid, Unit, field};
use crate::editor::resources::Resources;
use crate::editor::state::EditorState;
use crate::editor::theme::ACCENT;
use crate::editor::viewport::Projection;

const SECTION: Section = Section {
    title: "Boundaries",
    folded_in: &[Workspace::Sky, Workspace::Materials, Workspace::Models],
    add_name: "Add a boundary",
    add_button: AddButton::RunsFirst,
    add_menu: AddMenu { submenu: "For visitors", ..AddMenu::at(88) },
};

const USUAL_CEILING_M: f32 = 100.0;

impl Stored for Boundary {
    fn all(scene: &Scene) -> &[Self] {
        &scene.navigation.boundaries
    }

    fn list(scene: &mut Scene) -> Option<&mut Vec<Self>> {
        Some(&mut scene.navigation.boundaries)
    }

    /// It has none, and is numbered.
    fn name(&self) -> Option<&str> {
        Some("")
    }
}

impl Entity for Boundary {
    const INFO: &KindInfo = &KindInfo {
        workspace: Workspace::Models,
        placement: Placement::Marker,
        most: *Navigation::BOUNDARIES.end(),
        ..KindInfo::list("Boundary", Icon::Fence, 78, SECTION)
    };

    fn inspect(
        &self,
        grid: &mut PropertyGrid,
        cx: InspectorContext,
        _: &mut Vec<Action>,
    ) -> Option<Edit> {
        cx.edit(self, |boundary| {
            grid.note("Visitors stay inside the boundaries. Several that overlap make one area.");
            grid.site(&mut boundary.site_deg, cx.scene);
            for (label, axis) in ["Middle X", "Middle Z"].into_iter().zip(&mut boundary.at_m) {
                grid.coordinate(
                    (label, "The middle of the circle"),
                    axis,
                    &COORDINATE_M,
                    DragStyle::metres(1.0),
                );
            }
            grid.number(
                ("Radius", "How far from its middle visitors may go"),
                field!(boundary.radius_m),
                Self::RADIUS_M,
                Unit::Metres,
            );
            let mut has_ceiling = boundary.ceiling_m.is_some();
            grid.switch(("Has a ceiling", "Limits how high visitors may fly"), &mut has_ceiling);
            boundary.ceiling_m = has_ceiling.then(|| boundary.ceiling_m.unwrap_or(USUAL_CEILING_M));
            if let Some(ceiling_m) = &mut boundary.ceiling_m {
                grid.number(
                    ("Ceiling", "Over the ground"),
                    ceiling_m,
                    Self::CEILING_M,
                    Unit::Metres,
                );
            }
        })
    }

    fn add_commands(_: &EditorState) -> Vec<Command> {
        vec![Command::new("Boundary", add_in_view("Add a boundary", Self::default()))]
    }

    /// The others show too, since together they make the area.
    fn handles(&self, ui: &Ui, projection: &Projection, view: &mut ViewContext, _: &mut Resources) {
        for boundary in &view.scene.navigation.boundaries {
            let colour = if boundary == self { ACCENT } else { Color32::from_white_alpha(140) };
            if let Some(middle) = boundary.transform() {
                projection.line(
                    ui,
                    middle.ring_m(boundary.radius_m, &view.viewport.controls),
                    2.0,
                    colour,
                );
            }
        }
    }

    /// Its radius stands for its scale.
    fn transform(&self) -> Option<Transform> {
        Some(Transform {
            scale: self.radius_m,
            ..Transform::at(self.site_deg, [self.at_m[0], 0.0, self.at_m[1]], true)
        })
    }

    fn set_transform(
        &mut self,
        Transform { site_deg, position_m: [x, _, z], scale, .. }: Transform,
    ) {
        (self.site_deg, self.at_m) = (site_deg, [x, z]);
        self.radius_m = scale.clamp(*Self::RADIUS_M.start(), *Self::RADIUS_M.end());
    }
}
