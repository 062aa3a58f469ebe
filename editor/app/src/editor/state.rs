//! The parts of an open scene that actions and plugins work on.

use std::collections::BTreeSet;

use anyhow::Result;
use farfield_formats::document::AssetPath;

use super::document::{Document, Edit, EditorScene, EntityId, Stored};
use super::imports::Imports;
use super::preview::Preview;
use super::resources::Resources;
use super::selection::{Picking, Selection};
use super::snapping::Snapping;
use super::viewport::Viewport;

/// Names a tool that a plugin lists.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct ToolId(pub(super) &'static str);

pub(super) struct EditorState {
    pub(super) document: Document,
    pub(super) selection: Selection,
    pub(super) preview: Preview,
    pub(super) viewport: Viewport,
    pub(super) imports: Imports,
    /// What the left button does in the viewport. With no tool, it selects and drags the gizmo.
    pub(super) tool: Option<ToolId>,
    /// Whether a tool has been chosen, and the plugins have yet to make way for the scene view.
    pub(super) wants_scene_view: bool,
    /// A copy of the preferences' own.
    pub(super) snapping: Snapping,
    /// The files in `assets/` that Assets lists, whether the scene uses them or not.
    pub(super) asset_files: BTreeSet<AssetPath>,
    pub(super) resources: Resources,
}

impl EditorState {
    pub(super) fn scene(&self) -> &EditorScene {
        self.document.history.scene()
    }

    /// The active entity of the selection, if it is a `T`.
    pub(super) fn active<T: Stored>(&self) -> Option<(EntityId, &T)> {
        let id = self.selection.active();
        Some((id, self.scene().get(id)?))
    }

    /// Makes one step of the history, if there is an edit.
    pub(super) fn apply(&mut self, label: &str, edit: impl Into<Option<Edit>>) -> Result<()> {
        if let Some(edit) = edit.into() {
            self.document.history.apply(label, edit)?;
        }
        Ok(())
    }

    /// Applies an edit, and selects the entities that it adds.
    pub(super) fn add(&mut self, label: &str, edit: Edit) -> Result<()> {
        let added = self.document.history.apply(label, edit)?;
        self.selection.pick(&added, Picking::Only);
        Ok(())
    }

    /// Chooses a tool, and brings the scene back into the viewport for it to work on.
    pub(super) fn use_tool(&mut self, tool: Option<ToolId>) {
        (self.tool, self.wants_scene_view) = (tool, true);
    }
}
