//! Where in a scene a material is used.

use std::collections::HashSet;

use farfield_bake::{BakedSlot, Library};
use farfield_formats::document::{
    AssetPath, Material, Modifier, Object, PaintedSurface, Repeat, Scene,
};
use farfield_formats::features::procedural_materials::BuiltIn;
use farfield_formats::world::{Surface, Zone};

use crate::editor::document::{Edit, EditorScene, set};
use crate::editor::references::changing;

/// Each slot of an object that has the material, and the width of one repeat there.
fn slots<'a>(
    scene: &'a Scene,
    library: &'a Library,
    material: &'a Material,
) -> impl Iterator<Item = (&'a Object, &'a BakedSlot, f32)> {
    let users = scene
        .objects
        .iter()
        .filter(|object| object.material_names().any(|name| *name == material.name));
    users.flat_map(move |object| {
        let slots = library.model(&object.model).into_iter().flat_map(|model| &model.slots);
        slots.filter(|slot| slot.replacement(object) == Some(&material.name)).filter_map(
            move |slot| {
                let finish = library.material_on(material, slot, object.scale).settings.finish;
                let laid_m = slot
                    .repeat_size
                    .map(|size| size * object.scale / (finish.tiling[0] * finish.tiling[1]).sqrt());
                Some((object, &**slot, finish.projected_m.or(laid_m)?))
            },
        )
    })
}

/// The width of one repeat where the material is first used, or else at life size.
pub(super) fn repeat_width_m(scene: &Scene, library: &Library, material: &Material) -> Option<f32> {
    let on_ground =
        scene.all_surfaces().find(|surface| surface.material.as_ref() == Some(&material.name));
    (slots(scene, library, material).next().map(|(.., width_m)| width_m))
        .or(on_ground.map(|surface| surface.size_m))
        .or(material.finish.projected_m)
        .or(material.built_in.map(BuiltIn::width_m))
}

/// How many repeats lie on the scene's models. Objects that share a file count once, as it is sent once.
pub(super) fn repeats(scene: &Scene, library: &Library, material: &Material) -> f64 {
    let mut seen = HashSet::new();
    let distinct = slots(scene, library, material)
        .filter(|(object, slot, _)| seen.insert((&object.model, &slot.name, &slot.parts)));
    distinct
        .map(|(object, slot, width_m)| slot.area * f64::from(object.scale / width_m).powi(2))
        .sum()
}

/// Has all that uses the material `old` use `new`, or go back to its own look.
pub(super) fn retarget(scene: &EditorScene, old: &str, new: Option<&str>) -> Edit {
    let renamed =
        |name: &String| if name == old { new.map(String::from) } else { Some(name.clone()) };
    let surface = |surface: &Surface<AssetPath>| Surface {
        material: surface.material.as_ref().and_then(renamed),
        ..surface.clone()
    };
    let zones = scene
        .entries::<Zone<AssetPath>>()
        .map(|(id, zone)| (id, Zone { surface: surface(&zone.surface), ..zone.clone() }));
    let users = scene
        .entries::<Object>()
        .filter(|(_, object)| object.material_names().any(|name| name == old));
    let objects = users.map(|(id, object)| {
        let [materials, part_materials] = [&object.materials, &object.part_materials].map(|all| {
            all.iter().filter_map(|(place, name)| Some((place.clone(), renamed(name)?))).collect()
        });
        (id, Object { materials, part_materials, ..object.clone() })
    });
    Edit::Together(vec![
        Edit::replace_each(objects),
        Edit::replace_each(zones),
        changing(scene, |painted: &mut PaintedSurface| painted.surface = surface(&painted.surface)),
        changing(scene, |repeat: &mut Repeat| {
            repeat.materials = repeat
                .materials
                .iter()
                .filter_map(|(slot, name)| Some((slot.clone(), renamed(name)?)))
                .collect();
        }),
        // A painted surface of the same name comes first.
        changing(scene, |modifier: &mut Modifier| {
            if scene.surfaces.iter().all(|painted| painted.name != old) {
                modifier.surface = modifier.surface.as_ref().and_then(renamed);
            }
        }),
        set!(ground.cliff = surface(&scene.ground.cliff)),
    ])
}
