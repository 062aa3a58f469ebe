//! Round worlds. The planet's entity is there even in a flat world, to make it round.

mod inspector;

use farfield_formats::document::Scene;
use farfield_formats::features::planets::Planet;

use crate::editor::action::Action;
use crate::editor::command::Command;
use crate::editor::document::{Edit, EntityId, Stored};
use crate::editor::icons::Icon;
use crate::editor::plugin::{Entity, EntityKind, InspectorContext, KindInfo, Plugin, kind};
use crate::editor::property_grid::PropertyGrid;
use crate::editor::state::EditorState;

pub(super) struct PlanetsPlugin;

impl Plugin for PlanetsPlugin {
    fn kinds(&self) -> Vec<Box<dyn EntityKind>> {
        vec![kind::<Option<Planet>>()]
    }

    fn view_menu(&self, state: &EditorState) -> Vec<Command> {
        vec![
            Command::new("Show the whole planet", show_planet())
                .when(state.scene().planet.is_some()),
        ]
    }
}

impl Stored for Option<Planet> {
    fn all(scene: &Scene) -> &[Self] {
        std::slice::from_ref(&scene.planet)
    }
}

impl Entity for Option<Planet> {
    const INFO: &KindInfo = &KindInfo::single("Planet", Icon::Globe, 1);

    fn inspect(
        &self,
        grid: &mut PropertyGrid,
        cx: InspectorContext,
        after: &mut Vec<Action>,
    ) -> Option<Edit> {
        inspector::fields(grid, cx, after)
    }

    fn frame(_: EntityId) -> Option<Action> {
        Some(show_planet())
    }
}

/// Takes the camera out to where it sees the whole planet.
fn show_planet() -> Action {
    Action::change(|state| state.viewport.show_planet(state.scene().planet))
}
