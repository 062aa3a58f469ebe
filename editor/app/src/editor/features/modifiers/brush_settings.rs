//! The settings of the brush that paints the ground.

use egui::Ui;
use farfield_bake::{Brush, Tool};
use farfield_formats::document::Scene;
use farfield_formats::world::{ALTITUDE_M, SHARE, Sky};

use super::brush::{TerrainBrush, USUAL_BRUSH, caption_of};
use crate::editor::action::Action;
use crate::editor::plugin::Entity;
use crate::editor::property_grid::{Field, PropertyGrid, Unit};
use crate::editor::state::EditorState;
use crate::editor::surface_fields::supplying;
use crate::placement::preset_names;

/// The brush is no part of the scene, so it is changed in place.
pub(super) fn ui(ui: &mut Ui, state: &mut EditorState, actions: &mut Vec<Action>) {
    // A selected sky has tools of its own in the viewport.
    if state.selection.active().is::<Sky>() {
        return;
    }
    let own = state.resources.get_mut::<TerrainBrush>();
    ui.push_id("brush", |ui| {
        let mut grid = PropertyGrid { ui, changed: None };
        fields(&mut grid, &mut own.brush, state.document.scene(), actions);
        own.is_unsized &= grid.changed.is_none();
    });
    ui.add_space(14.0);
}

fn fields(grid: &mut PropertyGrid, brush: &mut Brush, scene: &Scene, actions: &mut Vec<Action>) {
    let (name, help) = caption_of(brush.tool);
    grid.ui.heading(format!("{name} brush"));
    grid.note(help);
    grid.number(
        ("Brush radius", "Where its effect ends"),
        &mut brush.radius_m,
        Brush::RADIUS_M,
        Unit::Metres,
    );
    grid.number(
        ("Strength", "How fast it works"),
        Field::new(&mut brush.strength, USUAL_BRUSH.strength),
        0.01..=1.0,
        Unit::Plain,
    );
    grid.number(
        ("Falloff", "The share of the radius over which it fades out"),
        Field::new(&mut brush.falloff, USUAL_BRUSH.falloff),
        SHARE,
        Unit::Plain,
    );
    match &mut brush.tool {
        Tool::SetHeight(height_m) => grid.number(
            ("Level", "The height to bring the ground to"),
            height_m,
            ALTITUDE_M,
            Unit::Metres,
        ),
        Tool::Scatter { .. } if scene.scatter.is_empty() => {
            grid.note("Add a layer under Scatter first.");
        }
        Tool::Scatter { layer, clears } => {
            let names: Vec<_> =
                (0..scene.scatter.len()).map(|index| scene.scatter[index].label(index)).collect();
            let options: Vec<_> = scene
                .scatter
                .iter()
                .zip(&names)
                .map(|(layer, name)| (layer.id, name.as_str()))
                .collect();
            grid.choice(("Layer", "What to plant"), layer, &options);
            grid.switch(("Clears", "Takes them away. Erase brings back the rules"), clears);
        }
        Tool::Surface(channel) => actions.extend(surface_field(grid, channel, scene)),
        Tool::Raise
        | Tool::Lower
        | Tool::Smooth
        | Tool::Flatten
        | Tool::Roughen
        | Tool::Erode
        | Tool::Crumble
        | Tool::Erase => {}
    }
}

/// Returns the action that adds a preset, if one is chosen.
fn surface_field(
    grid: &mut PropertyGrid,
    channel: &mut Option<u8>,
    scene: &Scene,
) -> Option<Action> {
    #[derive(Clone, Copy, PartialEq)]
    enum Choice {
        Channel(Option<u8>),
        Preset(&'static str),
    }
    // The cliffs' surface comes after four zones, however many there are.
    let zones =
        scene.ground.zones.iter().enumerate().map(|(index, zone)| (index as u8, zone.label(index)));
    let painted = scene.surfaces.iter().map(|painted| (painted.channel(), painted.name.clone()));
    let names: Vec<_> = zones.chain([(4, scene.ground.cliff.label(0))]).chain(painted).collect();
    let own = names.iter().map(|(channel, name)| (Choice::Channel(Some(*channel)), name.as_str()));
    let presets = preset_names(scene).map(|name| (Choice::Preset(name), name));
    let options: Vec<_> =
        own.chain([(Choice::Channel(None), "Automatic")]).chain(presets).collect();
    let mut chosen = Choice::Channel(*channel);
    grid.choice(("Surface", "What to paint the ground with"), &mut chosen, &options);
    match chosen {
        Choice::Channel(chosen) => *channel = chosen,
        // Selecting the new surface has the brush paint it.
        Choice::Preset(name) => {
            return Some(Action::run(move |state, _| {
                match supplying(name, state.scene(), &state.preview.library) {
                    Some(edit) => state.add("Add a surface", edit),
                    None => Ok(()),
                }
            }));
        }
    }
    None
}
