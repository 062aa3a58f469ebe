//! The tool that puts a hotspot where the user clicks, and how one goes onto an object and off it.

use anyhow::Result;
use farfield_bake::Mount;
use farfield_formats::document::{Hotspot, Object};
use farfield_world::space::Ray;
use glam::DVec3;

use crate::editor::action::Action;
use crate::editor::command::Command;
use crate::editor::document::Edit;
use crate::editor::plugin::{Entity, Transform, ViewportTool, appending, pick_reach_m};
use crate::editor::state::{EditorState, ToolId};
use crate::names::free_name;
use crate::placement::rounded_m;

/// A new hotspot stands this far off a wall, so that the wall does not hide it at a glancing angle.
const STAND_OFF_M: f64 = 0.2;

/// And this high over the ground, which is over the grass.
const OVER_GROUND_M: f64 = 1.5;

pub(super) const TOOL: ViewportTool = ViewportTool {
    id: ToolId("hotspot"),
    hint: "Click the ground or an object to put a hotspot there · Esc cancels",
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

/// A click on the sky adds nothing, and keeps the tool.
fn add_along(state: &mut EditorState, ray: &Ray) -> Result<()> {
    let (scene, controls) = (state.scene(), &state.viewport.controls);
    let ground_m = controls.floor().along(ray);
    let (mut hotspot, mut edits) = (Hotspot::default(), Vec::new());
    if let Some(hit) = Object::pick(state, ray, pick_reach_m(ground_m)) {
        // A hotspot finds its object by name, so that needs one of its own.
        let object = &scene.objects[hit.index];
        let is_taken = |name: &str| {
            scene
                .objects
                .iter()
                .enumerate()
                .any(|(index, other)| index != hit.index && other.name == name)
        };
        let name = free_name(&object.label(hit.index), is_taken);
        if name != object.name {
            edits.push(Edit::replace(
                scene.ids::<Object>()[hit.index],
                Object { name: name.clone(), ..object.clone() },
            ));
        }
        let point_m = ray.at(hit.distance_m - STAND_OFF_M);
        hotspot.position_m = rounded_m(
            mount_at(hit.index, state).map_or(DVec3::ZERO, |mount| mount.position_m(point_m)),
        );
        (hotspot.name, hotspot.object) = (name.clone(), Some(name));
    } else if let Some(ground_m) = ground_m {
        let on_ground = Transform::over_ground(ray.at(ground_m), controls);
        let [x, _, z] = on_ground.position_m;
        hotspot.set_transform(Transform { position_m: [x, OVER_GROUND_M, z], ..on_ground });
    } else {
        return Ok(());
    }
    edits.push(appending(vec![hotspot], state));
    state.tool = None;
    state.add("Add a hotspot", Edit::Together(edits))
}

/// In the camera's space.
fn mount_at(object: usize, state: &EditorState) -> Option<Mount> {
    let (instance, _) = state.preview.instance_in(object, &state.viewport.controls.space())?;
    let object = &state.scene().objects[object];
    Some(Mount::of(object, state.preview.library.shown_model(&object.model)?.bounds, &instance))
}

/// That of the object of that name, in the camera's space. `None` while no such object shows.
pub(super) fn mount_named(name: &str, state: &EditorState) -> Option<Mount> {
    mount_at(
        state.scene().objects.iter().position(|object| object.name == name && !object.hidden)?,
        state,
    )
}

/// Has a hotspot stand on another object, or on none, and stay where it is.
pub(super) fn set_object(hotspot: &mut Hotspot, object: Option<String>, state: &EditorState) {
    let point_m = hotspot.marker_m(state);
    hotspot.object = object;
    let Some(point_m) = point_m else { return };
    match &hotspot.object {
        Some(name) => {
            let position_m =
                mount_named(name, state).map_or(DVec3::ZERO, |mount| mount.position_m(point_m));
            (hotspot.position_m, hotspot.on_ground, hotspot.site_deg) =
                (rounded_m(position_m), false, Default::default());
        }
        None => hotspot.set_transform(Transform::over_ground(point_m, &state.viewport.controls)),
    }
}
