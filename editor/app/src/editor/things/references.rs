//! Keeps what names a material or a sky up with it, when that is renamed or removed.

use farfield_formats::document::{Object, Scene};
use farfield_formats::world::View;

use crate::editor::document::Edit;

/// Has all that uses the material `old` use `new`, or go back to its own look.
pub(super) fn material_renamed(scene: &Scene, old: &str, new: Option<&str>) -> Vec<Edit> {
    let renamed =
        |name: &String| if name == old { new.map(String::from) } else { Some(name.clone()) };
    let mut ground = scene.ground.clone();
    for surface in ground.zones.iter_mut().map(|zone| &mut zone.surface).chain([&mut ground.cliff])
    {
        surface.material = surface.material.as_ref().and_then(renamed);
    }
    let users = scene
        .objects
        .iter()
        .enumerate()
        .filter(|(_, object)| object.materials.values().any(|name| name == old));
    let objects = users.map(|(index, object)| {
        let materials =
            object.materials.iter().filter_map(|(slot, name)| Some((slot.clone(), renamed(name)?)));
        (index, Object { materials: materials.collect(), ..object.clone() })
    });
    vec![Edit::Objects(objects.collect()), Edit::Ground(ground)]
}

/// Has the views that show the sky `old` show `new`, or leave the sky as it is.
pub(super) fn sky_renamed(scene: &Scene, old: &str, new: Option<&str>) -> Edit {
    let renamed = |view: &View| match &view.sky {
        Some(name) if name == old => View { sky: new.map(String::from), ..view.clone() },
        _ => view.clone(),
    };
    Edit::Views(scene.views.iter().map(renamed).collect())
}
