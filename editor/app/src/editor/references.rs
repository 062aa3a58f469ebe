//! The names by which actions and hotspots refer to other entities.

use std::collections::BTreeMap;

use farfield_formats::document::{Hotspot, Material, Object, Scene, TriggerAction, TriggerZone};
use farfield_formats::features::procedural_materials::BuiltIn;

use super::action::Action;
use super::document::{Edit, EditorScene, EntityId, Stored, set};
use super::property_grid::{Caption, PropertyGrid};

/// A kind of entity that an action can name.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Target {
    View,
    Sky,
    Object,
    Sound,
}

/// What an action names, if it names an entity.
pub(super) fn target_of(action: &mut TriggerAction) -> Option<(Target, &mut String)> {
    use TriggerAction::*;
    match action {
        GoToView(name) => Some((Target::View, name)),
        SetSky(name) => Some((Target::Sky, name)),
        Show(name) | Hide(name) | Toggle(name) => Some((Target::Object, name)),
        PlaySound(name) | StopSound(name) => Some((Target::Sound, name)),
        ShowCard(_) | OpenLink(_) | OpenScene(_) => None,
    }
}

impl Target {
    /// Each name once, in the scene's order.
    pub(super) fn names(self, scene: &Scene) -> Vec<&str> {
        let mut names: Vec<&str> = match self {
            Self::View => scene.views.iter().map(|view| &*view.name).collect(),
            Self::Sky => scene.skies.iter().map(|sky| &*sky.name).collect(),
            Self::Object => scene.objects.iter().map(|object| &*object.name).collect(),
            Self::Sound => scene.sounds.iter().map(|sound| &*sound.name).collect(),
        };
        let mut seen = rustc_hash::FxHashSet::default();
        names.retain(|name| !name.is_empty() && seen.insert(*name));
        names
    }

    fn is_named(self, scene: &Scene, name: &str) -> bool {
        let names_it = |action: &TriggerAction| {
            target_of(&mut action.clone())
                .is_some_and(|(kind, named)| kind == self && named == name)
        };
        scene.actions().any(names_it)
            || self == Self::Object
                && scene.hotspots.iter().any(|hotspot| hotspot.object.as_deref() == Some(name))
    }

    /// A field for an entity's name. One that something refers to changes only once it has been typed, and its
    /// references follow.
    pub(super) fn name_field(
        self,
        grid: &mut PropertyGrid,
        caption: Caption,
        name: &mut String,
        entity: NamedEntity,
    ) {
        if !self.is_named(entity.scene, name) {
            return grid.text(caption, name);
        }
        let mut typed = name.clone();
        grid.name(caption, &mut typed);
        entity.after.extend((typed != *name).then_some(Action::Renamed(entity.id, typed)));
    }

    /// The edit that has all that names `old` name `new`, once an entity has been renamed so. After a removal the
    /// references stay, so that undoing it mends them, and the Problems panel lists them meanwhile.
    pub(super) fn retarget(
        self,
        scene: &EditorScene,
        old: &str,
        new: Option<&str>,
    ) -> Option<Edit> {
        let new = new.filter(|_| !old.is_empty() && self.is_named(scene, old))?;
        if self == Self::Object
            && scene.objects.iter().filter(|object| object.name == old).count() > 1
        {
            return None;
        }
        let rename = |actions: &mut [TriggerAction]| {
            let named = actions
                .iter_mut()
                .filter_map(target_of)
                .filter(|(kind, name)| *kind == self && *name == old);
            named.for_each(|(_, name)| *name = new.into());
        };
        let mut on_start = scene.on_start.clone();
        rename(&mut on_start);
        Edit::all([
            set!(on_start = on_start),
            changing(scene, |object: &mut Object| {
                rename(&mut object.on_click);
                // It may name itself, and must then not get its old name back.
                if self == Self::Object && object.name == old {
                    object.name = new.into();
                }
            }),
            changing(scene, |hotspot: &mut Hotspot| {
                rename(&mut hotspot.on_click);
                if self == Self::Object && hotspot.object.as_deref() == Some(old) {
                    hotspot.object = Some(new.into());
                }
            }),
            changing(scene, |zone: &mut TriggerZone| {
                [&mut zone.on_enter, &mut zone.on_leave].into_iter().for_each(|list| rename(list));
            }),
        ])
    }
}

/// The entity whose name a field shows.
pub(super) struct NamedEntity<'a> {
    pub(super) scene: &'a Scene,
    pub(super) id: EntityId,
    /// Takes what is to be done after the inspector.
    pub(super) after: &'a mut Vec<Action>,
}

/// The edit that replaces each entity of a kind that `change` changes.
pub(super) fn changing<T: Stored>(scene: &EditorScene, change: impl Fn(&mut T)) -> Edit {
    Edit::replace_each(scene.entries::<T>().filter_map(|(id, entry)| {
        let mut copy = entry.clone();
        change(&mut copy);
        (copy != *entry).then_some((id, copy))
    }))
}

/// Gives a clipboard the materials of its objects and its repeats.
pub(super) fn copy_materials(scene: &Scene, clip: &mut Scene) {
    let repeated = clip.repeats.iter().flat_map(|repeat| repeat.materials.values());
    let used: rustc_hash::FxHashSet<_> =
        clip.objects.iter().flat_map(Object::material_names).chain(repeated).collect();
    clip.materials =
        scene.materials.iter().filter(|material| used.contains(&material.name)).cloned().collect();
}

/// The edit that adds a clipboard's materials. One of the scene stands for the clipboard's one of the same name.
pub(super) fn paste_materials(clip: &Scene, scene: &Scene) -> Edit {
    let lacking = clip.materials.iter().filter(|material| scene.material(&material.name).is_none());
    Edit::append(scene, lacking.cloned().collect())
}

/// The names of the scene's materials, and then of the built-in ones that it could add.
pub(super) fn material_names(scene: &Scene) -> Vec<String> {
    let built_in = BuiltIn::ALL
        .map(|kind| format!("{kind:?}"))
        .into_iter()
        .filter(|name| scene.material(name).is_none());
    scene.materials.iter().map(|material| material.name.clone()).chain(built_in).collect()
}

/// The edit that adds the built-in materials which some slots name, and the scene lacks.
pub(super) fn supplying_materials(slots: &BTreeMap<String, String>, scene: &Scene) -> Option<Edit> {
    let named = BuiltIn::ALL.map(|kind| Material::built_in(format!("{kind:?}"), kind)).into_iter();
    let lacking: Vec<_> = named
        .filter(|material| {
            scene.material(&material.name).is_none()
                && slots.values().any(|name| *name == material.name)
        })
        .collect();
    (!lacking.is_empty()).then(|| Edit::append(scene, lacking))
}
