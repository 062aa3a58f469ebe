//! From a scene as its designer keeps it to one that lists every thing, which is what the sections are filled from.

use std::borrow::Cow;

use farfield_formats::document::{GroupTree, Scene};

use super::{crossings, groups, levelling, repeats};
use crate::Library;
use crate::assembly::Assembly;

/// What an object that is not the scene's own comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Owner {
    /// With an index into the scene's `prefabs`.
    Prefab(usize),
    /// With an index into the scene's `repeats`.
    Repeat(usize),
    /// A bridge, with the index of its road among the scene's `features`.
    Road(usize),
}

/// The scene, with its bridges and what its prefabs and its repeats show added to the ends of its lists. It also levels the ground under
/// objects, which must come after the copies are known and before they are put on it.
pub(super) fn expand<'a>(
    scene: &'a Scene,
    library: &mut Library,
    assembly: &mut Assembly,
) -> Cow<'a, Scene> {
    let is_whole = assembly.indices.bridges.is_empty()
        && scene.prefabs.is_empty()
        && scene.repeats.is_empty()
        && !scene.groups.iter().any(|group| group.hidden);
    if is_whole {
        assembly.groups = GroupTree::of(scene);
        levelling::add_pads(scene, &[], library, assembly);
        return Cow::Borrowed(scene);
    }
    let mut expanded = scene.clone();
    let owners = groups::unpack_all(&mut expanded, assembly);
    assembly.groups = GroupTree::of(&expanded);
    let runs = repeats::all_runs(&expanded, library, assembly);
    levelling::add_pads(&expanded, &runs, library, assembly);
    crossings::add_objects(&mut expanded, library, assembly);
    repeats::add_objects(&mut expanded, runs, &owners, library, assembly);
    assembly.baked.copies = expanded.objects[scene.objects.len()..].to_vec();
    Cow::Owned(expanded)
}
