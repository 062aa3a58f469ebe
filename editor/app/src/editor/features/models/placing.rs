//! New objects, put in view, and objects that take the place of a kit.

use anyhow::Result;
use farfield_formats::document::{AssetPath, Object};
use glam::DVec3;

use crate::editor::action::Action;
use crate::editor::document::{Edit, EntityId, set};
use crate::editor::imports::{Request, Subject};
use crate::editor::log::Log;
use crate::editor::state::EditorState;
use crate::editor::templates;
use crate::names::Numbering;
use crate::placement::{
    FITTING_SHARES, NewModel, NewObjects, Sizing, Surroundings, assign_by_name, place, split,
};

/// The shares of the view's height within which the camera stays for an object that was dropped at a chosen place.
const VISIBLE_SHARES: std::ops::RangeInclusive<f32> = 0.01..=2.0;

/// Models that are to get objects.
pub(super) struct Additions<'a> {
    pub(super) models: &'a [NewModel<'a>],
    /// Where they are to stand, in the camera's space. Without that, they go where they show well.
    pub(super) point_m: Option<DVec3>,
    /// The names of the materials that came with them.
    pub(super) materials: &'a [String],
}

/// Adds an object of a model in the scene's folder. One that is not baked yet comes by way of an import.
pub(super) fn place_model(
    path: AssetPath,
    point_m: Option<DVec3>,
    state: &mut EditorState,
    log: &mut Log,
) -> Result<()> {
    templates::bake_primitive(&path, state);
    if let Some(model) = state.preview.library.model(&path).cloned() {
        let models = &[NewModel { path: &path, model: &model }];
        return add_objects("Place", Additions { models, point_m, materials: &[] }, state, log);
    }
    state.imports.add(Request { point_m, ..Subject::Asset(path).into() });
    Ok(())
}

/// The objects have their true size, so the camera goes to them if they would not show well from where it is.
pub(super) fn add_objects(
    label: &str,
    Additions { models, point_m, materials }: Additions,
    state: &mut EditorState,
    log: &mut Log,
) -> Result<()> {
    let (scene, controls, world) = (state.scene(), &state.viewport.controls, &state.preview.world);
    let last = state.preview.instance_in(scene.objects.len().wrapping_sub(1), &controls.space());
    let last = last.map(|(_, bounds)| bounds);
    let NewObjects { mut objects, settings, sizes, guesses, bounds } =
        place(models, Sizing::default(), point_m, Surroundings { scene, world, controls, last });
    let mut names = Numbering::after(scene.objects.iter().map(|object| &*object.name));
    for (object, new) in objects.iter_mut().zip(models) {
        object.name = names.take(&object.name);
        assign_by_name(object, new.model, materials).into_iter().for_each(|note| log.note(note));
    }
    let note = match &objects[..] {
        [only] => {
            format!("Placed {} in view, at scale {}. It is {}", only.name, only.scale, sizes[0])
        }
        all => format!("Placed {} models in view, side by side", all.len()),
    };
    let remembered = (settings != scene.models).then(|| set!(models = settings));
    let edits = remembered.into_iter().chain([Edit::append(scene, objects)]).collect();
    state.add(label, Edit::Together(edits))?;
    guesses.iter().for_each(|guess| log.note(guess));
    // The status bar shows only the last note.
    log.note(match guesses.len() {
        0 => note,
        _ => {
            format!("{note}. Its unit and its up axis are a guess, which the inspector can change")
        }
    });

    let (controls, size_m) = (&mut state.viewport.controls, bounds.max - bounds.min);
    let share = size_m.max_element() as f32 / controls.camera.view_height_m(bounds.centre());
    if !if point_m.is_some() { VISIBLE_SHARES } else { FITTING_SHARES }.contains(&share) {
        controls.look_at(bounds.centre(), size_m.length() * 1.8);
    }
    // A brush would hide its gizmo.
    state.tool = None;
    Ok(())
}

/// Puts an object for each piece of a kit in the place of the kit's own.
pub(super) fn split_kit(id: EntityId) -> Action {
    Action::run(move |state, log| {
        let scene = state.scene();
        let Some(kit) = scene.get::<Object>(id) else { return Ok(()) };
        let Some(model) = state.preview.library.model(&kit.model) else { return Ok(()) };
        let mut settings = scene.models.clone();
        let pieces = split(kit, model, state.viewport.controls.floor(), &mut settings);
        let note =
            format!("Split {} into {} objects. Assets lists its parts", kit.model, pieces.len());
        let edits =
            vec![set!(models = settings), Edit::append(scene, pieces), Edit::Remove(vec![id])];
        state.add("Split into parts", Edit::Together(edits))?;
        log.note(note);
        Ok(())
    })
}
