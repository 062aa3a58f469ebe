//! The generated terrain: its seed, its presets and its layers.

mod layer;

use std::path::Path;

use farfield_formats::document::Scene;
use farfield_formats::features::planets::Planet;
use farfield_formats::world::{Layer, Terrain};
use farfield_samples::{PLANETS, PRESETS, Sample};

use crate::editor::action::Action;
use crate::editor::command::Command;
use crate::editor::document::{Edit, EntityId, Stored, set};
use crate::editor::icons::Icon;
use crate::editor::panes::Workspace;
use crate::editor::plugin::{
    Entity, EntityKind, InspectorContext, KindInfo, Listing, Plugin, kind,
};
use crate::editor::property_grid::{PropertyGrid, another_seed, edited};
use crate::editor::state::EditorState;

pub(super) struct TerrainPlugin;

impl Plugin for TerrainPlugin {
    fn kinds(&self) -> Vec<Box<dyn EntityKind>> {
        vec![kind::<Terrain>(), kind::<Layer>()]
    }

    fn tools_menu(&self, _: &EditorState) -> Vec<Command> {
        let presets = PRESETS.into_iter().chain(PLANETS);
        let presets = presets
            .map(|preset| Command::new(preset.name, take_preset(preset)).under("Terrain preset"));
        let new_seed = Action::run(|state, _| {
            state.apply("Seed", set!(terrain.seed = another_seed(state.scene().terrain.seed)))
        });
        presets.chain([Command::new("New seed", new_seed)]).collect()
    }

    fn default_selection(&self, workspace: Workspace, state: &EditorState) -> Option<EntityId> {
        (workspace == Workspace::Terrain).then(|| state.scene().single::<Terrain>())
    }
}

impl Stored for Terrain {
    fn all(scene: &Scene) -> &[Self] {
        std::slice::from_ref(&scene.terrain)
    }
}

impl Entity for Terrain {
    const INFO: &KindInfo = &KindInfo {
        listing: Listing::Heading("Terrain"),
        ..KindInfo::single("Terrain", Icon::Layers, 3)
    };

    fn inspect(
        &self,
        grid: &mut PropertyGrid,
        cx: InspectorContext,
        after: &mut Vec<Action>,
    ) -> Option<Edit> {
        let seed = edited(&self.seed, |seed| {
            grid.seed(("Seed", "Each seed is another world of the same kind"), "New seed", seed);
        });
        preset_buttons(grid, if cx.scene.planet.is_some() { &PLANETS } else { &PRESETS }, after);

        grid.section("Layers");
        grid.note("Each adds a fractal to those above it in the list.");
        for (id, layer) in cx.scene.entries::<Layer>() {
            let summary = format!(
                "{}: {:?} {:?}, {} m high",
                layer.name,
                layer.fractal,
                layer.basis,
                layer.height_m.abs() * 2.0
            );
            if grid.ui.link(summary).clicked() {
                after.push(Action::Select(id));
            }
        }
        seed.map(|seed| set!(terrain.seed = seed))
    }
}

/// A button for each preset. They are all flat, or all planets.
pub(in crate::editor) fn preset_buttons(
    grid: &mut PropertyGrid,
    presets: &[Sample],
    after: &mut Vec<Action>,
) {
    grid.section("Presets");
    grid.note("A preset replaces the layers, the ground and the sea. The seed and the sky stay.");
    let clicks = grid.ui.horizontal_wrapped(|ui| {
        presets.iter().filter(|preset| ui.button(preset.name).clicked()).last()
    });
    after.extend(clicks.inner.map(|preset| take_preset(*preset)));
}

/// Takes a preset's terrain, ground and sea. The seed and a planet's home stay.
fn take_preset(sample: Sample) -> Action {
    Action::run(move |state, _| {
        let preset =
            Scene::parse(sample.document, Path::new(sample.name)).expect("the presets are ours");
        let mut scene = Scene::clone(state.scene());
        let home_deg = scene.planet.unwrap_or_default().home_deg;
        let planet = preset.planet.map(|planet| Planet { home_deg, ..planet });
        scene.terrain = Terrain { seed: scene.terrain.seed, ..preset.terrain };
        (scene.planet, scene.ground, scene.sea) = (planet, preset.ground, preset.sea);
        state.apply(sample.name, Edit::scene(scene))?;
        state.viewport.show_planet(planet);
        Ok(())
    })
}
