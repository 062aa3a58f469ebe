//! Which rows the outliner has, and in what order.

use std::collections::{HashMap, HashSet};

use farfield_formats::document::Group;

use crate::editor::document::{EditorScene, EntityId};
use crate::editor::plugin::{EntityKind, Listing};
use crate::editor::registry::{self, EntityRef};

/// There is one for each entity, so they are cheap.
#[derive(Clone, Copy, Debug, PartialEq, Hash)]
pub(super) enum Row {
    /// The depth counts its section and the groups around it.
    Entity { id: EntityId, depth: u8 },
    /// With the title of its section.
    Heading(&'static str),
}

impl Row {
    pub(super) fn entity(self) -> Option<EntityId> {
        if let Self::Entity { id, .. } = self { Some(id) } else { None }
    }
}

/// The members of a group are listed under it, whatever their kind. A filter lists all that it finds in their own sections.
pub(super) struct Rows<'a> {
    scene: &'a EditorScene,
    filter: String,
    /// The members of each open group, by its name.
    members: HashMap<&'a str, Vec<EntityId>>,
}

impl<'a> Rows<'a> {
    pub(super) fn of(scene: &'a EditorScene, filter: &str, open: &HashSet<EntityId>) -> Self {
        let open = open.iter().filter_map(|&id| scene.get::<Group>(id));
        let mut members: HashMap<_, _> =
            open.map(|group| (group.name.as_str(), Vec::new())).collect();
        if !members.is_empty() {
            for entity in registry::entities(scene, registry::placed_kinds()) {
                entity
                    .group()
                    .and_then(|name| members.get_mut(name))
                    .into_iter()
                    .for_each(|list| list.push(entity.id));
            }
        }
        Self { scene, filter: filter.trim().to_lowercase(), members }
    }

    /// The kinds that come before all sections.
    pub(super) fn add_top(&self, rows: &mut Vec<Row>) {
        self.add_kinds(
            registry::kinds().filter(|kind| matches!(kind.info().listing, Listing::Top)),
            0,
            rows,
        );
    }

    pub(super) fn add_section(&self, title: &'static str, is_folded: bool, rows: &mut Vec<Row>) {
        rows.push(Row::Heading(title));
        if !self.filter.is_empty() || !is_folded {
            self.add_kinds(registry::kinds_in(title), 1, rows);
        }
        rows.pop_if(|last| !self.filter.is_empty() && *last == Row::Heading(title));
    }

    fn add_kinds(
        &self,
        kinds: impl IntoIterator<Item = &'static dyn EntityKind>,
        depth: u8,
        rows: &mut Vec<Row>,
    ) {
        if self.filter.is_empty() && self.scene.groups.is_empty() {
            for kind in kinds {
                rows.extend(
                    self.scene
                        .ids_of(kind.storage().kind)
                        .iter()
                        .map(|&id| Row::Entity { id, depth }),
                );
            }
            return;
        }
        let entities = registry::entities(self.scene, kinds);
        if self.filter.is_empty() {
            entities
                .filter(|entity| entity.group().is_none())
                .for_each(|entity| self.add_branch(entity.id, depth, rows));
        } else {
            let passes = |entity: &EntityRef| entity.label().to_lowercase().contains(&self.filter);
            rows.extend(entities.filter(passes).map(|entity| Row::Entity { id: entity.id, depth }));
        }
    }

    fn add_branch(&self, id: EntityId, depth: u8, rows: &mut Vec<Row>) {
        rows.push(Row::Entity { id, depth });
        if let Some(members) =
            self.scene.get::<Group>(id).and_then(|group| self.members.get(group.name.as_str()))
        {
            members.iter().for_each(|&member| self.add_branch(member, depth + 1, rows));
        }
    }
}
