//! What plugins are given while they draw. Neither context can change the scene: they emit actions.

use crate::editor::action::Action;
use crate::editor::document::{Edit, EditorScene, EntityId, Stored};
use crate::editor::log::Log;
use crate::editor::preview::Preview;
use crate::editor::property_grid::edited;
use crate::editor::resources::Resources;
use crate::editor::selection::Selection;
use crate::editor::snapping::Snapping;
use crate::editor::state::{EditorState, ToolId};
use crate::editor::viewport::Viewport;

/// The entity whose fields the inspector shows.
#[derive(Clone, Copy)]
pub(in crate::editor) struct InspectorContext<'a> {
    pub(in crate::editor) state: &'a EditorState,
    pub(in crate::editor) scene: &'a EditorScene,
    pub(in crate::editor) id: EntityId,
    pub(in crate::editor) index: usize,
}

impl InspectorContext<'_> {
    /// Lets `change` work on a copy of the entity, and makes an edit of any difference.
    pub(in crate::editor) fn edit<T: Stored>(
        &self,
        entry: &T,
        change: impl FnOnce(&mut T),
    ) -> Option<Edit> {
        edited(entry, change).map(|entry| Edit::replace(self.id, entry))
    }
}

/// What tools, overlays and previews work on in the middle of the window.
pub(in crate::editor) struct ViewContext<'a> {
    pub(in crate::editor) scene: &'a EditorScene,
    pub(in crate::editor) selection: &'a Selection,
    pub(in crate::editor) preview: &'a mut Preview,
    pub(in crate::editor) viewport: &'a mut Viewport,
    pub(in crate::editor) tool: &'a mut Option<ToolId>,
    pub(in crate::editor) snapping: Snapping,
    pub(in crate::editor) log: &'a mut Log,
    pub(in crate::editor) actions: &'a mut Vec<Action>,
}

impl<'a> ViewContext<'a> {
    /// The resources come apart from the rest, so that one of them can be borrowed while it draws.
    pub(in crate::editor) fn split(
        state: &'a mut EditorState,
        log: &'a mut Log,
        actions: &'a mut Vec<Action>,
    ) -> (Self, &'a mut Resources) {
        let EditorState {
            document, selection, preview, viewport, tool, snapping, resources, ..
        } = state;
        let scene = document.history.scene();
        (
            Self { scene, selection, preview, viewport, tool, snapping: *snapping, log, actions },
            resources,
        )
    }
}
