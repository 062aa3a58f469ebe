//! The ways to add a light: where the user clicks, or to the selected object's model.

use anyhow::{Context, Result};
use farfield_formats::document::{Light, Object};
use farfield_world::space::Ray;
use glam::DVec3;

use crate::editor::action::Action;
use crate::editor::command::Command;
use crate::editor::plugin::{Entity, Transform, ViewportTool, appending};
use crate::editor::state::{EditorState, ToolId};
use crate::placement::rounded_m;

/// A new light stands this far off a wall.
const STAND_OFF_M: f64 = 0.4;

/// And this high over the ground, as a street lamp does.
const OVER_GROUND_M: f64 = 3.0;

const ADD: &str = "Add a light";

pub(super) const TOOL: ViewportTool = ViewportTool {
    id: ToolId("light"),
    hint: "Click the ground or an object to put a light there · Esc cancels",
    ui: |_, projection, view, _| {
        view.actions.extend(
            projection.clicked_ray().map(|ray| Action::run(move |state, _| add_along(state, &ray))),
        );
    },
    settings: None,
};

pub(super) fn command(label: &'static str) -> Command {
    Command::new(label, Action::change(|state| state.use_tool(Some(TOOL.id))))
}

pub(super) fn model_command() -> Command {
    Command::new("Light in the selected model", Action::run(|state, _| add_to_selected(state)))
}

/// A click on the sky adds nothing, and keeps the tool.
fn add_along(state: &mut EditorState, ray: &Ray) -> Result<()> {
    let controls = &state.viewport.controls;
    let ground_m = controls.floor().along(ray);
    let hit = Object::pick(state, ray, ground_m.map_or(f64::MAX, |ground_m| ground_m * 1.01));
    let transform = match (hit, ground_m) {
        (Some(hit), _) => Transform::over_ground(ray.at(hit.distance_m - STAND_OFF_M), controls),
        (None, Some(ground_m)) => {
            let on_ground = Transform::over_ground(ray.at(ground_m), controls);
            let [x, _, z] = on_ground.position_m;
            Transform { position_m: [x, OVER_GROUND_M, z], ..on_ground }
        }
        (None, None) => return Ok(()),
    };
    let mut light = Light::default();
    light.set_transform(Transform { scale: light.range_m, ..transform });
    state.tool = None;
    state.add(ADD, appending(vec![light], state))
}

/// It starts in the middle of the model.
fn add_to_selected(state: &mut EditorState) -> Result<()> {
    let scene = state.scene();
    let index = state.selection.placed().iter().rev().find_map(|&id| scene.index_in::<Object>(id));
    let model = &scene.objects
        [index.context("Select an object first. The light is added to its model")?]
    .model;
    let [min, max] = state
        .preview
        .library
        .model(model)
        .context("That object's model has not loaded yet")?
        .bounds;
    let position_m = rounded_m(DVec3::from(min).midpoint(max.into()));
    let light = Light { model: Some(model.clone()), position_m, ..Light::default() };
    state.add(ADD, appending(vec![light], state))
}
