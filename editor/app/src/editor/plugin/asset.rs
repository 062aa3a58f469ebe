//! A plugin's tab of the Assets panel.

use egui::Modifiers;
use farfield_bake::{BakeContext, Source};
use farfield_formats::document::AssetPath;
use farfield_world::space::Ray;
use glam::DVec3;
use image::RgbaImage;

use crate::editor::action::Action;
use crate::editor::document::EntityId;
use crate::editor::icons::Icon;
use crate::editor::panes::Workspace;
use crate::editor::state::EditorState;

/// What a tile stands for. A click selects the entity, or what uses the file.
#[derive(Clone, PartialEq)]
pub(in crate::editor) enum AssetRef {
    File(Source),
    Entity(EntityId),
}

impl AssetRef {
    pub(in crate::editor) fn file(&self) -> Option<&AssetPath> {
        match self {
            Self::File(source) => Some(source.path()),
            Self::Entity(_) => None,
        }
    }
}

pub(in crate::editor) struct AssetType {
    pub(in crate::editor) title: &'static str,
    /// What one of them is called.
    pub(in crate::editor) noun: &'static str,
    pub(in crate::editor) icon: Icon,
    pub(in crate::editor) help: &'static str,
    /// The workspace that opens the panel at this tab.
    pub(in crate::editor) workspace: Option<Workspace>,
    /// The endings of the files that it lists even if the scene does not use them.
    pub(in crate::editor) endings: &'static [&'static str],
    pub(in crate::editor) list: fn(&EditorState) -> Vec<AssetRef>,
    /// For assets that are entities. A file's thumbnail is made from the file.
    pub(in crate::editor) thumbnail: Option<fn(&EditorState, EntityId) -> Option<ThumbnailJob>>,
    /// What a double click and Place in view do.
    pub(in crate::editor) place: Option<fn(&AssetRef) -> Option<Action>>,
    /// What else its menu offers.
    pub(in crate::editor) uses: &'static [AssetUse],
    /// What happens when one is dragged into the scene view.
    pub(in crate::editor) drop: Option<fn(&AssetRef, DropPoint) -> Option<Action>>,
}

pub(in crate::editor) struct AssetUse {
    pub(in crate::editor) label: &'static str,
    pub(in crate::editor) action: fn(&AssetRef) -> Option<Action>,
}

pub(in crate::editor) struct ThumbnailJob {
    /// Spells out all that the thumbnail depends on. It is made again when this changes.
    pub(in crate::editor) key: String,
    pub(in crate::editor) render: Box<dyn FnOnce(BakeContext) -> Option<RgbaImage> + Send>,
}

/// What is under the pointer where an asset is let go.
#[derive(Clone, Copy)]
pub(in crate::editor) struct DropPoint {
    /// On the ground, a roof or a deck, in the camera's space.
    pub(in crate::editor) point_m: Option<DVec3>,
    pub(in crate::editor) entity: Option<EntityId>,
    /// Through the pointer, in the camera's space.
    pub(in crate::editor) ray: Ray,
    pub(in crate::editor) modifiers: Modifiers,
}
