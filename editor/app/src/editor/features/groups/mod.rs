//! Groups, and the copies that follow one. A group with such copies is called a prefab.

mod group;
mod instance;

use egui::{Key, Modifiers};
use farfield_formats::document::{Group, PrefabInstance};

use super::stamping;
use crate::editor::action::{Action, Grouping};
use crate::editor::command::Command;
use crate::editor::document::EntityId;
use crate::editor::icons::Icon;
use crate::editor::plugin::{AssetRef, AssetType, AssetUse, EntityKind, Plugin, kind};
use crate::editor::state::EditorState;

pub(super) struct GroupsPlugin;

impl Plugin for GroupsPlugin {
    fn kinds(&self) -> Vec<Box<dyn EntityKind>> {
        vec![kind::<Group>(), kind::<PrefabInstance>()]
    }

    fn asset_types(&self) -> &'static [AssetType] {
        &[AssetType {
            title: "Prefabs",
            noun: "Prefab",
            icon: Icon::Component,
            help: "Drag it into the view for a copy that follows it, or double-click to stamp such copies",
            workspace: None,
            endings: &[],
            list: |state| {
                state.scene().ids::<Group>().iter().copied().map(AssetRef::Entity).collect()
            },
            thumbnail: None,
            place: Some(|asset| Some(stamping::stamp_prefab(group_of(asset)?))),
            uses: &[AssetUse {
                label: "Stamp",
                action: |asset| Some(stamping::stamp_prefab(group_of(asset)?)),
            }],
            drop: Some(|asset, at| Some(stamping::drop_prefab(group_of(asset)?, at.ray))),
        }]
    }

    fn edit_menu(&self, state: &EditorState) -> Vec<Command> {
        let placed = state.selection.placed();
        let has_any = |ids: &[EntityId]| ids.iter().any(|id| placed.contains(id));
        let has_copies = has_any(state.scene().ids::<PrefabInstance>());
        vec![
            Command::new("Group", Action::Grouping(Grouping::Group))
                .key(Modifiers::COMMAND, Key::G)
                .when(!placed.is_empty())
                .apart(),
            Command::new(
                if has_copies { "Unpack" } else { "Ungroup" },
                Action::Grouping(Grouping::Ungroup),
            )
            .key(Modifiers::COMMAND.plus(Modifiers::SHIFT), Key::G)
            .when(has_copies || has_any(state.scene().ids::<Group>())),
        ]
    }
}

fn group_of(asset: &AssetRef) -> Option<EntityId> {
    if let AssetRef::Entity(id) = asset { Some(*id) } else { None }
}
