//! The ways to add a light: where the user clicks, or to the selected object's model.

use anyhow::{Context, Result};
use farfield_bake::{rotation_of, stretched};
use farfield_formats::document::{AssetPath, Light, Object, Primitive, Scene};
use farfield_world::space::Ray;
use glam::{DVec3, Vec3};

use crate::editor::action::Action;
use crate::editor::command::Command;
use crate::editor::document::Edit;
use crate::editor::plugin::{Entity, Transform, ViewportTool, appending, pick_reach_m};
use crate::editor::state::{EditorState, ToolId};
use crate::placement::rounded_m;

/// A new light stands this far off a wall.
const STAND_OFF_M: f64 = 0.4;

/// And this high over the ground, as a street lamp does.
const OVER_GROUND_M: f64 = 3.0;

/// A model that is no higher over the ground than this counts as the ground.
const HIGHEST_PAVING_M: f64 = 0.4;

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
    let hit = state.preview.cast(
        state.scene(),
        &controls.space(),
        ray,
        pick_reach_m(ground_m),
        state.preview.all_objects(),
    );
    let Some(distance_m) = hit.map(|hit| hit.distance_m).or(ground_m) else { return Ok(()) };
    let clicked = Transform::over_ground(ray.at(distance_m), controls);
    let transform = match clicked.position_m {
        [x, y, z] if y < HIGHEST_PAVING_M => {
            Transform { position_m: [x, OVER_GROUND_M, z], ..clicked }
        }
        _ => Transform::over_ground(ray.at(distance_m - STAND_OFF_M), controls),
    };
    let mut light = Light::default();
    light.set_transform(Transform { scale: light.range_m, ..transform });
    state.tool = None;
    state.add(ADD, appending(vec![light], state))
}

/// It starts in the middle of the model, or in the head of one that is as tall as a lamp post.
fn add_to_selected(state: &mut EditorState) -> Result<()> {
    let scene = state.scene();
    let index = state.selection.placed().iter().rev().find_map(|&id| scene.index_in::<Object>(id));
    let index = index.context("Select an object first. The light is added to its model")?;
    let Object { model, rotation_deg, stretch, .. } = &scene.objects[index];
    let bounds = state
        .preview
        .library
        .model(model)
        .context("That object's model has not loaded yet")?
        .bounds;
    let [min, max] = stretched(bounds, *stretch).map(DVec3::from);
    let (size, up) = (max - min, (rotation_of(*rotation_deg).inverse() * Vec3::Y).as_dvec3());
    let (height, width) = (size.dot(up.abs()), (size * (1.0 - up.abs())).max_element());
    let rise = if height > 3.0 * width { (height - width) / 2.0 } else { 0.0 };
    let position_m = rounded_m((min.midpoint(max) + up * rise) / Vec3::from(*stretch).as_dvec3());
    let object = Object { model: own_variant(model, scene), ..scene.objects[index].clone() };
    let light = Light { model: Some(object.model.clone()), position_m, ..Light::default() };
    state.add(
        ADD,
        Edit::Together(vec![
            Edit::replace(scene.ids::<Object>()[index], object),
            appending(vec![light], state),
        ]),
    )
}

/// A plain shape becomes a variant that nothing else has, or every cylinder would be a lantern.
fn own_variant(model: &AssetPath, scene: &Scene) -> AssetPath {
    let Some(shape) = Primitive::of(model).filter(|_| Primitive::variant_of(model) == 0) else {
        return model.clone();
    };
    let used = scene
        .objects
        .iter()
        .map(|object| &object.model)
        .chain(scene.repeats.iter().map(|repeat| &repeat.model));
    let lit = scene.lights.iter().filter_map(|light| light.model.as_ref());
    shape.variant(used.chain(lit).map(Primitive::variant_of).max().unwrap_or(0).saturating_add(1))
}
