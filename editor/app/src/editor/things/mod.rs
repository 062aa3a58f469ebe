//! What all the things of a scene have in common: a name, and ways to hide and remove them.

mod group;
mod references;

pub(super) use group::Group;

use farfield_formats::document::{AssetPath, Object, Scene};
use farfield_formats::world::{Surface, Zone};

use super::action::Selection;
use super::document::Edit;
use crate::names::free_name;
use crate::placement::stem_of;
use references::{material_renamed, sky_renamed};

/// In the order of the outliner.
pub(super) fn all(scene: &Scene) -> impl Iterator<Item = Selection> {
    let single = [Selection::Scene, Selection::Planet, Selection::Sea, Selection::Terrain];
    single.into_iter().chain(Group::ALL.into_iter().flat_map(|group| group.members(scene)))
}

/// What the outliner and the inspector call it.
pub(super) fn name_of(scene: &Scene, selection: Selection) -> String {
    let or_else =
        |name: &str, fallback: String| if name.is_empty() { fallback } else { name.into() };
    match selection {
        Selection::Scene => "Scene".into(),
        Selection::Terrain => "Terrain".into(),
        Selection::Planet => "Planet".into(),
        Selection::Sea => "Sea".into(),
        Selection::Sky(index) => or_else(&scene.skies[index].name, format!("Sky {}", index + 1)),
        Selection::Layer(index) => {
            or_else(&scene.terrain.layers[index].name, format!("Layer {}", index + 1))
        }
        Selection::Feature(index) => {
            or_else(&scene.features[index].name, format!("Feature {}", index + 1))
        }
        Selection::Scatter(index) => {
            or_else(&scene.scatter[index].name, format!("Scatter {}", index + 1))
        }
        Selection::Material(index) => scene.materials[index].name.clone(),
        Selection::View(index) => or_else(&scene.views[index].name, format!("View {}", index + 1)),
        Selection::Object(index) => {
            or_else(&scene.objects[index].name, stem_of(&scene.objects[index].model))
        }
        Selection::Surface(index) => match scene.ground.zones.get(index) {
            Some(Zone { surface: Surface { material: Some(name), .. }, .. }) => {
                format!("Zone {}: {name}", index + 1)
            }
            Some(zone) if zone.surface.image.is_some() => format!("Zone {}: picture", index + 1),
            Some(zone) => format!("Zone {}: {:?}", index + 1, zone.surface.pattern),
            None => "Cliffs".into(),
        },
    }
}

/// Whether it has a name of its own. Such things can be copied too.
pub(super) fn is_named(selection: Selection) -> bool {
    use Selection::*;
    !matches!(selection, Scene | Planet | Terrain | Sea | Surface(_))
}

fn changed<T: Clone>(items: &[T], index: usize, change: impl FnOnce(&mut T)) -> Vec<T> {
    let mut items = items.to_vec();
    change(&mut items[index]);
    items
}

/// What refers to it by name follows. Where names must differ, it gets a number if it needs one.
pub(super) fn renaming(scene: &Scene, selection: Selection, name: String) -> Option<Edit> {
    let old = name_of(scene, selection);
    let free_in = |group: Group| {
        free_name(&name, |name| group.members(scene).any(|other| name_of(scene, other) == name))
    };
    Some(match selection {
        _ if name == old || name.is_empty() => return None,
        Selection::Layer(index) => {
            let mut terrain = scene.terrain.clone();
            terrain.layers[index].name = name;
            Edit::Terrain(terrain)
        }
        Selection::Feature(index) => {
            Edit::Features(changed(&scene.features, index, |it| it.name = name))
        }
        Selection::Scatter(index) => {
            Edit::Scatter(changed(&scene.scatter, index, |it| it.name = name))
        }
        Selection::Object(index) => {
            Edit::Objects(vec![(index, Object { name, ..scene.objects[index].clone() })])
        }
        Selection::View(index) => {
            Edit::Views(changed(&scene.views, index, |it| it.name = free_in(Group::Views)))
        }
        Selection::Sky(index) => {
            let skies = changed(&scene.skies, index, |it| it.name = free_in(Group::Skies));
            let views = sky_renamed(scene, &scene.skies[index].name, Some(&skies[index].name));
            Edit::Together(vec![views, Edit::Skies(skies)])
        }
        Selection::Material(index) => {
            let materials =
                changed(&scene.materials, index, |it| it.name = free_in(Group::Materials));
            let users = material_renamed(scene, &old, Some(&materials[index].name));
            Edit::Together([users, vec![Edit::Materials(materials)]].concat())
        }
        _ => return None,
    })
}

/// `None` for what cannot be hidden.
pub(super) fn is_hidden(scene: &Scene, selection: Selection) -> Option<bool> {
    match selection {
        Selection::Layer(index) => Some(!scene.terrain.layers[index].enabled),
        Selection::Feature(index) => Some(scene.features[index].hidden),
        Selection::Scatter(index) => Some(scene.scatter[index].hidden),
        Selection::Object(index) => Some(scene.objects[index].hidden),
        _ => None,
    }
}

/// `objects` are those that go with it, if it is one.
pub(super) fn hiding(
    scene: &Scene,
    selection: Selection,
    objects: &[usize],
    hidden: bool,
) -> Option<Edit> {
    Some(match selection {
        Selection::Layer(index) => {
            let mut terrain = scene.terrain.clone();
            terrain.layers[index].enabled = !hidden;
            Edit::Terrain(terrain)
        }
        Selection::Feature(index) => {
            Edit::Features(changed(&scene.features, index, |it| it.hidden = hidden))
        }
        Selection::Scatter(index) => {
            Edit::Scatter(changed(&scene.scatter, index, |it| it.hidden = hidden))
        }
        Selection::Object(_) => Edit::Objects(
            objects
                .iter()
                .map(|&index| (index, Object { hidden, ..scene.objects[index].clone() }))
                .collect(),
        ),
        _ => return None,
    })
}

pub(super) fn can_remove(scene: &Scene, selection: Selection) -> bool {
    match selection {
        Selection::Sky(_) => scene.skies.len() > 1,
        Selection::Surface(index) => {
            index < scene.ground.zones.len() && scene.ground.zones.len() > 1
        }
        other => is_named(other),
    }
}

/// `objects` are those that go with it, if it is one.
pub(super) fn removal(scene: &Scene, selection: Selection, objects: &[usize]) -> Option<Edit> {
    fn without<T: Clone>(items: &[T], index: usize) -> Vec<T> {
        [&items[..index], &items[index + 1..]].concat()
    }
    let (mut terrain, mut ground) = (scene.terrain.clone(), scene.ground.clone());
    Some(match selection {
        _ if !can_remove(scene, selection) => return None,
        Selection::Object(_) => Edit::RemoveObjects(objects.into()),
        Selection::View(index) => Edit::Views(without(&scene.views, index)),
        Selection::Feature(index) => Edit::Features(without(&scene.features, index)),
        Selection::Scatter(index) => Edit::Scatter(without(&scene.scatter, index)),
        Selection::Sky(index) => {
            let views = sky_renamed(scene, &scene.skies[index].name, None);
            Edit::Together(vec![views, Edit::Skies(without(&scene.skies, index))])
        }
        Selection::Material(index) => {
            let released = material_renamed(scene, &scene.materials[index].name, None);
            Edit::Together(
                [released, vec![Edit::Materials(without(&scene.materials, index))]].concat(),
            )
        }
        Selection::Layer(index) => {
            terrain.layers.remove(index);
            Edit::Terrain(terrain)
        }
        Selection::Surface(index) => {
            ground.zones.remove(index);
            Edit::Ground(ground)
        }
        _ => return None,
    })
}

/// Whether it names that file.
pub(super) fn uses(scene: &Scene, selection: Selection, file: &AssetPath) -> bool {
    match selection {
        Selection::Object(index) => scene.objects[index].model == *file,
        Selection::Scatter(index) => scene.scatter[index].model() == Some(file),
        Selection::Feature(index) => scene.features[index].shape.file() == Some(file),
        Selection::Material(index) => {
            scene.materials[index].maps.iter().any(|(_, map)| map == file)
        }
        Selection::Surface(index) => scene
            .ground
            .surfaces()
            .nth(index)
            .is_some_and(|surface| surface.image.as_ref() == Some(file)),
        _ => false,
    }
}
