//! An [`Entity`] type as a value, so that shared code can treat all kinds alike.

use std::collections::BTreeMap;
use std::marker::PhantomData;

use egui::Ui;
use farfield_formats::document::{AssetPath, GroupTree, Scene};
use farfield_world::space::{Bounds, Ray, Space};
use glam::DVec3;

use super::context::{InspectorContext, ViewContext};
use super::entity::{Entity, PickHit, inserting, renaming};
use super::info::KindInfo;
use super::transform::Transform;
use crate::editor::action::Action;
use crate::editor::command::Command;
use crate::editor::document::{Edit, EditorScene, EntityId, Storage};
use crate::editor::icons::Icon;
use crate::editor::property_grid::PropertyGrid;
use crate::editor::resources::Resources;
use crate::editor::state::EditorState;
use crate::editor::viewport::Projection;
use crate::placement::rounded_m;

pub(in crate::editor) fn kind<T: Entity>() -> Box<dyn EntityKind> {
    Box::new(KindOf::<T>(PhantomData))
}

/// Methods with the name of one of [`Entity`] forward to it. Those that take `ids` pass over
/// entities of other kinds, and make no edit if none are left.
pub(in crate::editor) trait EntityKind: Send + Sync {
    fn info(&self) -> &'static KindInfo;
    fn storage(&self) -> Storage;

    fn label(&self, scene: &Scene, index: usize) -> String;
    fn icon(&self, index: usize) -> Icon;
    fn has_name(&self, scene: &Scene, index: usize) -> bool;
    fn is_hidden(&self, scene: &Scene, index: usize) -> Option<bool>;
    fn uses(&self, scene: &Scene, index: usize, file: &AssetPath) -> bool;
    fn group<'a>(&self, scene: &'a Scene, index: usize) -> Option<&'a str>;
    fn add_commands(&self, state: &EditorState) -> Vec<Command>;
    fn on_select(&self, index: usize, state: &mut EditorState);
    fn fallback(&self, scene: &EditorScene) -> EntityId;
    fn frame(&self, id: EntityId) -> Option<Action>;

    fn inspect(
        &self,
        grid: &mut PropertyGrid,
        cx: InspectorContext,
        after: &mut Vec<Action>,
    ) -> Option<Edit>;
    fn view(&self, ui: &mut Ui, view: &mut ViewContext, resources: &mut Resources) -> bool;
    fn handles(
        &self,
        ui: &Ui,
        projection: &Projection,
        view: &mut ViewContext,
        resources: &mut Resources,
    );

    fn renaming(&self, scene: &EditorScene, id: EntityId, name: &str) -> Option<Edit>;
    fn hiding(&self, scene: &EditorScene, ids: &[EntityId], hidden: bool) -> Option<Edit>;
    fn removal(&self, scene: &EditorScene, ids: &[EntityId]) -> Option<Edit>;
    fn duplication(&self, state: &EditorState, ids: &[EntityId]) -> Option<Edit>;
    /// Adds the entries of `part`, which are copies of `ids`, after those.
    fn adding_copies(&self, state: &EditorState, ids: &[EntityId], part: &Scene) -> Option<Edit>;
    /// Whether it has a place of its own, and can be in a group.
    fn can_join(&self, scene: &Scene, index: usize) -> bool;
    /// Changes the groups that entities are in, and leaves them where they stand.
    fn regrouping(&self, state: &EditorState, ids: &[EntityId], to: &Regrouping) -> Option<Edit>;
    /// Puts the entities into `clip`, with what they refer to.
    fn copy(&self, scene: &EditorScene, ids: &[EntityId], clip: &mut Scene);
    fn paste(&self, clip: &Scene, state: &EditorState) -> Edit;

    fn transform(&self, scene: &Scene, index: usize) -> Option<Transform>;
    /// Changes the transform of every entry in a scene that is not the document's.
    fn transform_all(&self, clip: &mut Scene, change: &dyn Fn(Transform) -> Transform);
    fn transforming(&self, scene: &EditorScene, moved: &[(EntityId, Transform)]) -> Option<Edit>;
    fn dropping_to_ground(&self, state: &EditorState, ids: &[EntityId]) -> Option<Edit>;
    fn bounds(&self, state: &EditorState, index: usize, space: &Space) -> Option<Bounds>;
    fn depth_m(&self, state: &EditorState, index: usize) -> f64;
    fn pick(&self, state: &EditorState, ray: &Ray, reach_m: f64) -> Option<PickHit>;
}

/// The groups as they are to be.
pub(in crate::editor) struct Regrouping {
    pub(in crate::editor) before: GroupTree,
    pub(in crate::editor) after: GroupTree,
    /// The entities that go into another group, or into none.
    pub(in crate::editor) moves: BTreeMap<EntityId, Option<String>>,
}

struct KindOf<T>(PhantomData<fn() -> T>);

/// The indices of those of `ids` that are a `T`, from low to high.
fn indices<T: Entity>(scene: &EditorScene, ids: &[EntityId]) -> Vec<usize> {
    let mut indices: Vec<_> = ids.iter().filter_map(|&id| scene.index_in::<T>(id)).collect();
    indices.sort_unstable();
    indices
}

fn copies<T: Entity>(scene: &Scene, indices: &[usize]) -> Vec<T> {
    indices.iter().map(|&index| T::all(scene)[index].clone()).collect()
}

/// The edit that adds copies, if there are any. `originals` ascend.
fn after_originals<T: Entity>(
    copies: Vec<T>,
    originals: &[usize],
    state: &EditorState,
) -> Option<Edit> {
    let after = originals.last().filter(|_| !T::INFO.duplicates_at_end).map(|last| last + 1);
    (!copies.is_empty())
        .then(|| inserting(after.unwrap_or(T::all(state.scene()).len()), copies, state))
}

fn replacing<T: Entity>(changed: impl Iterator<Item = (EntityId, T)>) -> Option<Edit> {
    let mut changed = changed.peekable();
    changed.peek()?;
    Some(Edit::replace_each(changed))
}

impl<T: Entity> EntityKind for KindOf<T> {
    fn info(&self) -> &'static KindInfo {
        T::INFO
    }

    fn storage(&self) -> Storage {
        Storage::of::<T>()
    }

    fn label(&self, scene: &Scene, index: usize) -> String {
        T::all(scene)[index].label(index)
    }

    fn icon(&self, index: usize) -> Icon {
        T::icon(index)
    }

    fn has_name(&self, scene: &Scene, index: usize) -> bool {
        T::all(scene).get(index).and_then(T::name).is_some()
    }

    fn is_hidden(&self, scene: &Scene, index: usize) -> Option<bool> {
        T::all(scene)[index].is_hidden()
    }

    fn uses(&self, scene: &Scene, index: usize, file: &AssetPath) -> bool {
        T::all(scene)[index].uses(file)
    }

    fn group<'a>(&self, scene: &'a Scene, index: usize) -> Option<&'a str> {
        T::all(scene)[index].group()
    }

    fn add_commands(&self, state: &EditorState) -> Vec<Command> {
        let has_room = T::all(state.scene()).len() < T::INFO.most;
        T::add_commands(state).into_iter().map(|command| command.when(has_room)).collect()
    }

    fn on_select(&self, index: usize, state: &mut EditorState) {
        T::on_select(index, state);
    }

    fn fallback(&self, scene: &EditorScene) -> EntityId {
        T::fallback(scene)
    }

    fn frame(&self, id: EntityId) -> Option<Action> {
        T::frame(id)
    }

    fn inspect(
        &self,
        grid: &mut PropertyGrid,
        cx: InspectorContext,
        after: &mut Vec<Action>,
    ) -> Option<Edit> {
        cx.scene.get::<T>(cx.id)?.inspect(grid, cx, after)
    }

    fn view(&self, ui: &mut Ui, view: &mut ViewContext, resources: &mut Resources) -> bool {
        view.scene
            .get::<T>(view.selection.active())
            .is_some_and(|entry| entry.view(ui, view, resources))
    }

    fn handles(
        &self,
        ui: &Ui,
        projection: &Projection,
        view: &mut ViewContext,
        resources: &mut Resources,
    ) {
        if let Some(entry) = view.scene.get::<T>(view.selection.active()) {
            entry.handles(ui, projection, view, resources);
        }
    }

    fn renaming(&self, scene: &EditorScene, id: EntityId, name: &str) -> Option<Edit> {
        renaming::<T>(scene, id, name)
    }

    fn hiding(&self, scene: &EditorScene, ids: &[EntityId], hidden: bool) -> Option<Edit> {
        replacing(ids.iter().filter_map(|&id| {
            let mut entry = scene.get::<T>(id).filter(|entry| entry.is_hidden().is_some())?.clone();
            entry.set_hidden(hidden);
            Some((id, entry))
        }))
    }

    fn removal(&self, scene: &EditorScene, ids: &[EntityId]) -> Option<Edit> {
        let own: Vec<_> = ids.iter().copied().filter(|id| id.is::<T>()).collect();
        if own.is_empty() || T::all(scene).len() < T::INFO.fewest + own.len() {
            return None;
        }
        let names = own.iter().filter_map(|&id| scene.get::<T>(id)?.name());
        let mut edits: Vec<_> = names.filter_map(|name| T::retarget(scene, name, None)).collect();
        edits.push(Edit::Remove(own));
        Edit::all(edits)
    }

    fn duplication(&self, state: &EditorState, ids: &[EntityId]) -> Option<Edit> {
        let (all, indices) = (T::all(state.scene()), indices::<T>(state.scene(), ids));
        after_originals(
            indices.iter().map(|&index| all[index].duplicate()).collect(),
            &indices,
            state,
        )
    }

    fn adding_copies(&self, state: &EditorState, ids: &[EntityId], part: &Scene) -> Option<Edit> {
        after_originals(T::all(part).to_vec(), &indices::<T>(state.scene(), ids), state)
    }

    fn can_join(&self, scene: &Scene, index: usize) -> bool {
        let mut entry = T::all(scene)[index].clone();
        entry.transform().is_some() && entry.group_mut().is_some()
    }

    fn regrouping(&self, state: &EditorState, ids: &[EntityId], to: &Regrouping) -> Option<Edit> {
        let floor = state.viewport.floor();
        let ground_m = |entry: &T, groups: &GroupTree| {
            let own_m = entry.foot_m(&state.preview.library, floor.space())?;
            let anchor = groups.anchor(entry.group()).map(Transform::of_group);
            Some(floor.height_m(anchor.map_or(own_m, |anchor| anchor.place_m(floor.space()))))
        };
        replacing(ids.iter().filter_map(|&id| {
            let old = state.scene().get::<T>(id)?;
            let mut entry = old.clone();
            if let Some(group) = to.moves.get(&id) {
                entry.group_mut()?.clone_from(group);
            }
            if let Some(own) = entry.transform().filter(|own| own.on_ground)
                && let Some((from_m, to_m)) =
                    ground_m(old, &to.before).zip(ground_m(&entry, &to.after))
            {
                let position_m =
                    rounded_m(DVec3::from(own.position_m) + DVec3::Y * (from_m - to_m));
                entry.set_transform(Transform { position_m, ..own });
            }
            (entry != *old).then_some((id, entry))
        }))
    }

    fn copy(&self, scene: &EditorScene, ids: &[EntityId], clip: &mut Scene) {
        let indices = indices::<T>(scene, ids);
        if !indices.is_empty()
            && let Some(list) = T::list(clip)
        {
            *list = copies(scene, &indices);
            T::copy_dependencies(scene, clip);
        }
    }

    fn paste(&self, clip: &Scene, state: &EditorState) -> Edit {
        T::paste(clip, state)
    }

    fn transform(&self, scene: &Scene, index: usize) -> Option<Transform> {
        T::all(scene)[index].transform_in(scene)
    }

    fn transform_all(&self, clip: &mut Scene, change: &dyn Fn(Transform) -> Transform) {
        for entry in T::list(clip).into_iter().flatten() {
            if let Some(transform) = entry.transform() {
                entry.set_transform(change(transform));
            }
        }
    }

    fn transforming(&self, scene: &EditorScene, moved: &[(EntityId, Transform)]) -> Option<Edit> {
        replacing(moved.iter().filter_map(|&(id, transform)| {
            let mut entry = scene.get::<T>(id)?.clone();
            entry.set_transform_in(scene, transform);
            Some((id, entry))
        }))
    }

    fn dropping_to_ground(&self, state: &EditorState, ids: &[EntityId]) -> Option<Edit> {
        let (scene, indices) = (state.scene(), indices::<T>(state.scene(), ids));
        let mut dropped = copies(scene, &indices);
        T::drop_to_ground(&mut dropped, &state.preview.library);
        let moved = indices
            .into_iter()
            .zip(dropped)
            .filter(|(index, entry)| *entry != T::all(scene)[*index]);
        replacing(moved.map(|(index, entry)| (scene.ids::<T>()[index], entry)))
    }

    fn bounds(&self, state: &EditorState, index: usize, space: &Space) -> Option<Bounds> {
        T::all(state.scene())[index].bounds(index, state, space)
    }

    fn depth_m(&self, state: &EditorState, index: usize) -> f64 {
        T::all(state.scene())[index].depth_m(&state.preview.library)
    }

    fn pick(&self, state: &EditorState, ray: &Ray, reach_m: f64) -> Option<PickHit> {
        T::pick(state, ray, reach_m)
    }
}
