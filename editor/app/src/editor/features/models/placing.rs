//! New objects, put in view.

use anyhow::Result;
use farfield_bake::ImportKind;
use farfield_formats::document::AssetPath;
use glam::DVec3;

use crate::editor::document::Edit;
use crate::editor::imports::Request;
use crate::editor::log::Log;
use crate::editor::state::EditorState;
use crate::placement::{Up, best_spot, place, stand_at};

pub(super) struct NewObject<'a> {
    pub(super) file: &'a AssetPath,
    /// The corners of its model.
    pub(super) bounds: [[f64; 3]; 2],
    /// Where it is to stand, in the camera's space. Without that, it goes where it shows well.
    pub(super) point_m: Option<DVec3>,
}

/// Adds an object of a model in the scene's folder. One that is not baked yet comes by way of an import.
pub(super) fn place_model(
    file: AssetPath,
    point_m: Option<DVec3>,
    state: &mut EditorState,
    log: &mut Log,
) -> Result<()> {
    if let Some(model) = state.preview.library.model(&file) {
        return add_object(
            "Place",
            NewObject { file: &file, bounds: model.bounds, point_m },
            state,
            log,
        );
    }
    let request = Request::new(file.under(state.document.folder()), Some(ImportKind::Model));
    state.imports.add(Request { point_m, ..request });
    Ok(())
}

/// The object takes its scale, its tilt and its materials from the last one of its model, if there is one.
pub(super) fn add_object(
    label: &str,
    NewObject { file, bounds, point_m }: NewObject,
    state: &mut EditorState,
    log: &mut Log,
) -> Result<()> {
    let (scene, controls, world) = (state.scene(), &state.viewport.controls, &state.preview.world);
    let mut object = place(file, bounds, Up::guess(file, bounds), None, controls, world);
    let like = scene.objects.iter().rfind(|other| other.model == *file);
    if let Some(like) = like {
        let tilt_deg = (like.rotation_deg[0] / 90.0).round() * 90.0;
        (object.scale, object.rotation_deg[0], object.materials) =
            (like.scale, tilt_deg, like.materials.clone());
    }
    if let Some(point_m) = point_m.or_else(|| like.and(best_spot(controls, world))) {
        stand_at(&mut object, bounds, point_m, controls);
    }
    log.note(format!("Placed {} in view, at scale {}", object.name, object.scale));
    state.add(label, Edit::append(scene, vec![object]))?;
    // A brush would hide its gizmo.
    state.tool = None;
    Ok(())
}
