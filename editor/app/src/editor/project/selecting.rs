//! Keeps the selection on entities that are there, and tells their kinds when they are selected.

use farfield_formats::document::{AssetPath, Scene};

use super::Project;
use crate::editor::hierarchy;
use crate::editor::panes::Workspace;
use crate::editor::registry::{self, EntityRef};
use crate::editor::selection::Picking;
use crate::editor::state::EditorState;

impl Project {
    /// Must follow whatever changes the scene, the selection or the tool, before a panel is drawn.
    pub(in crate::editor) fn settle(&mut self) {
        self.repair_selection();
        if std::mem::take(&mut self.state.wants_scene_view) {
            registry::plugins().for_each(|plugin| plugin.show_scene_view(&mut self.state));
            self.repair_selection();
        }
    }

    fn repair_selection(&mut self) {
        let EditorState { document, selection, .. } = &mut self.state;
        let (scene, revision) = (document.history.scene(), document.history.revision());
        let fallback = |gone| registry::kind_of(gone).fallback(scene);
        if selection.repair(scene, revision, registry::is_placed, fallback) {
            let EntityRef { kind, index, .. } = registry::active(&self.state);
            kind.on_select(index, &mut self.state);
        }
        let scene = self.state.document.history.scene();
        self.state.selection.renew_members(|placed| hierarchy::members_of(scene, placed));
    }

    /// Selects something that the workspace is for, unless that is so already.
    pub(in crate::editor) fn enter(&mut self, workspace: Workspace) {
        self.assets.enter(workspace);
        if registry::active(&self.state).kind.info().workspace != workspace {
            self.state.tool = None;
            self.select_default(workspace);
        }
    }

    pub(super) fn select_default(&mut self, workspace: Workspace) {
        let default =
            registry::plugins().find_map(|plugin| plugin.default_selection(workspace, &self.state));
        let id = default.unwrap_or(self.state.scene().single::<Scene>());
        self.state.selection.select(id);
        self.settle();
    }

    /// Selects the placed entities that pass a test, with the first as the active one. False if none does.
    pub(super) fn select_placed(&mut self, passes: impl Fn(&EntityRef) -> bool) -> bool {
        let placed = registry::entities(self.state.scene(), registry::placed_kinds());
        let mut ids: Vec<_> = placed.filter(passes).map(|entity| entity.id).collect();
        ids.reverse();
        if !ids.is_empty() {
            self.state.selection.pick(&ids, Picking::Only);
        }
        !ids.is_empty()
    }

    /// Selects all placed entities that use a file, or else the first other one that does.
    pub(super) fn select_users(&mut self, file: &AssetPath) {
        if !self.select_placed(|entity| entity.uses(file)) {
            let user = registry::entities(self.state.scene(), registry::kinds())
                .find(|entity| entity.uses(file));
            if let Some(id) = user.map(|entity| entity.id) {
                self.state.selection.select(id);
            }
        }
    }
}
