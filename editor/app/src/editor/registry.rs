//! All plugins and their kinds of entity. Shared code reaches the features only through this.

use std::sync::LazyLock;

use farfield_formats::document::{AssetPath, Scene};
use farfield_world::space::{Bounds, Space};

use super::command::Command;
use super::document::{EditorScene, EntityId, Storage};
use super::plugin::{EntityKind, Listing, Placement, Plugin, Section, Transform, ViewportTool};
use super::state::{EditorState, ToolId};
use super::{builtin, features};

static KINDS: LazyLock<Vec<Box<dyn EntityKind>>> = LazyLock::new(|| {
    let mut kinds: Vec<_> = plugins().flat_map(Plugin::kinds).collect();
    kinds.sort_by_key(|kind| kind.info().order);
    kinds
});

pub(super) fn plugins() -> impl Iterator<Item = &'static dyn Plugin> {
    let plugins = builtin::ALL.iter().chain(features::ALL).copied();
    #[cfg(test)]
    let plugins = plugins.chain([&super::test_plugin::WaypointsPlugin as _]);
    plugins
}

/// In the order of the outliner.
pub(super) fn kinds() -> impl Iterator<Item = &'static dyn EntityKind> {
    KINDS.iter().map(|kind| &**kind)
}

/// The kinds that have a transform.
pub(super) fn placed_kinds() -> impl Iterator<Item = &'static dyn EntityKind> {
    kinds().filter(|kind| kind.info().placement != Placement::None)
}

pub(super) fn kind_of(id: EntityId) -> &'static dyn EntityKind {
    &*KINDS[id.list()]
}

pub(super) fn is_placed(id: EntityId) -> bool {
    kind_of(id).info().placement != Placement::None
}

/// In the order of [`kinds`], by which [`kind_of`] finds the kind of an id.
pub(super) fn storages() -> Vec<Storage> {
    kinds().map(EntityKind::storage).collect()
}

/// The sections of the outliner, each with the kind that it lists.
pub(super) fn sections() -> impl Iterator<Item = (&'static dyn EntityKind, &'static Section)> {
    kinds().filter_map(|kind| match &kind.info().listing {
        Listing::Section(section) => Some((kind, section)),
        Listing::Top | Listing::Heading(_) | Listing::Under(_) => None,
    })
}

/// The title of the section that lists a kind.
pub(super) fn section_of(kind: &dyn EntityKind) -> Option<&'static str> {
    match kind.info().listing {
        Listing::Section(Section { title, .. }) | Listing::Under(title) => Some(title),
        Listing::Top | Listing::Heading(_) => None,
    }
}

pub(super) fn kinds_in(title: &str) -> Vec<&'static dyn EntityKind> {
    kinds().filter(|&kind| section_of(kind) == Some(title)).collect()
}

/// What can be added to a section. The commands of its own kind come first.
pub(super) fn add_commands(section: &Section, state: &EditorState) -> Vec<Command> {
    let mut kinds = kinds_in(section.title);
    kinds.sort_by_key(|kind| matches!(kind.info().listing, Listing::Under(_)));
    kinds.into_iter().flat_map(|kind| kind.add_commands(state)).collect()
}

pub(super) fn tool(id: ToolId) -> Option<&'static ViewportTool> {
    plugins().flat_map(Plugin::tools).find(|tool| tool.id == id)
}

/// An entity as the scene has it now. It must not be kept past an edit.
#[derive(Clone, Copy)]
pub(super) struct EntityRef<'a> {
    pub(super) id: EntityId,
    pub(super) kind: &'static dyn EntityKind,
    pub(super) index: usize,
    scene: &'a Scene,
}

/// `None` if the entity has been removed.
pub(super) fn entity(scene: &EditorScene, id: EntityId) -> Option<EntityRef<'_>> {
    Some(EntityRef { id, kind: kind_of(id), index: scene.index_of(id)?, scene })
}

/// The active entity of the selection.
pub(super) fn active(state: &EditorState) -> EntityRef<'_> {
    let active = entity(state.scene(), state.selection.active());
    active.expect("the selection is repaired after every change of the scene")
}

/// The entities of some kinds, in order.
pub(super) fn entities(
    scene: &EditorScene,
    kinds: impl IntoIterator<Item = &'static dyn EntityKind>,
) -> impl Iterator<Item = EntityRef<'_>> {
    kinds.into_iter().flat_map(move |kind| {
        let ids = scene.ids_of(kind.storage().kind).iter().enumerate();
        ids.map(move |(index, &id)| EntityRef { id, kind, index, scene })
    })
}

/// The box around the selected placed entities, in `space`.
pub(super) fn selection_bounds(state: &EditorState, space: &Space) -> Option<Bounds> {
    let selected = state.selection.with_members().filter_map(|id| entity(state.scene(), id));
    let each = selected.filter_map(|entity| entity.kind.bounds(state, entity.index, space));
    each.reduce(|all, each| all.and(&each))
}

impl<'a> EntityRef<'a> {
    /// The name of the group that it is in.
    pub(super) fn group(&self) -> Option<&'a str> {
        self.kind.group(self.scene, self.index)
    }

    /// Whether it can be in a group.
    pub(super) fn can_join(&self) -> bool {
        self.kind.can_join(self.scene, self.index)
    }

    pub(super) fn label(&self) -> String {
        self.kind.label(self.scene, self.index)
    }

    /// Whether it has a name of its own. Such entities can be copied too.
    pub(super) fn has_name(&self) -> bool {
        self.kind.has_name(self.scene, self.index)
    }

    /// `None` if it cannot be hidden.
    pub(super) fn is_hidden(&self) -> Option<bool> {
        self.kind.is_hidden(self.scene, self.index)
    }

    pub(super) fn uses(&self, file: &AssetPath) -> bool {
        self.kind.uses(self.scene, self.index, file)
    }

    pub(super) fn transform(&self) -> Option<Transform> {
        self.kind.transform(self.scene, self.index)
    }

    /// How many its list has.
    pub(super) fn count(&self) -> usize {
        (self.kind.storage().count)(self.scene)
    }

    pub(super) fn can_remove(&self) -> bool {
        self.count() > self.kind.info().fewest
    }

    pub(super) fn can_frame(&self) -> bool {
        is_placed(self.id) || self.kind.frame(self.id).is_some()
    }
}
