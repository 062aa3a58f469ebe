//! What the menus and the panels' buttons do to an open scene, whatever kind is selected.

use anyhow::Result;

use super::{Project, grouping};
use crate::editor::action::Action;
use crate::editor::document::{Edit, EntityId};
use crate::editor::log::Log;
use crate::editor::plugin::EntityKind;
use crate::editor::registry;
use crate::editor::selection::Picking;
use crate::editor::state::EditorState;
use crate::editor::task::TaskKind;

impl Project {
    /// Carries out the actions that concern only the open scene.
    pub(in crate::editor) fn perform(&mut self, action: Action, log: &mut Log) -> Result<()> {
        let state = &mut self.state;
        let position = state.document.history.position();
        match action {
            Action::Undo => go_to_step(state, position.saturating_sub(1)),
            Action::Redo => go_to_step(state, position + 1),
            Action::GoToStep(position) => go_to_step(state, position),
            Action::Abandon => state.document.history.abandon_gesture(),
            Action::Edit(label, edit) => state.apply(&label, edit)?,
            Action::Run(operation) => operation(state, log)?,

            Action::Select(id) => state.selection.select(id),
            Action::Pick(ids, picking) => state.selection.pick(&ids, picking),
            Action::SelectAll => _ = self.select_placed(|_| true),
            Action::SelectUsers(file) => self.select_users(&file),
            Action::Frame => self.frame(log)?,

            Action::Duplicate => self.duplicator.duplicate(state)?,
            Action::Delete => grouping::delete(state)?,
            Action::Grouping(change) => grouping::perform(change, state, log)?,
            Action::Rename => self.outliner.rename(registry::active(state)),
            Action::Renamed(id, name) => {
                state.apply("Rename", registry::kind_of(id).renaming(state.scene(), id, &name))?;
            }
            Action::Hide(only) => toggle_hidden(state, only)?,
            Action::ShowAll => {
                let placed = registry::entities(state.scene(), registry::placed_kinds());
                let hidden = placed.filter(|entity| entity.is_hidden() == Some(true));
                let ids: Vec<_> = hidden.map(|entity| entity.id).collect();
                state.apply(
                    "Show all",
                    for_each_kind(|kind| kind.hiding(state.scene(), &ids, false)),
                )?;
            }
            Action::DropToGround => {
                let ids = grouping::loose_members(state);
                state.apply(
                    "Drop to ground",
                    for_each_kind(|kind| kind.dropping_to_ground(state, &ids)),
                )?;
            }

            Action::Gizmo(mode) => {
                state.use_tool(None);
                self.scene_view.mode = mode;
            }
            Action::Switch(switch) => state.viewport.toggle(switch),
            Action::Camera(mode) => state.viewport.controls.mode = mode,
            Action::TogglePlayMode(mode) => self.toggle_play_mode(mode),

            Action::Reload => {
                state.document.check_file(log);
                state.preview.reload();
                self.assets.look_again();
            }
            Action::Cancel(TaskKind::Import) => {
                state.imports.cancel();
                log.note("Cancelled the import");
            }
            Action::Cancel(TaskKind::Bake) => state.preview.cancel(),

            // These need more than the scene, and the editor has carried them out.
            Action::Leave(_)
            | Action::Choose(_)
            | Action::Chosen(..)
            | Action::Import(_)
            | Action::Window(_)
            | Action::Save
            | Action::Publish { .. }
            | Action::Share(_)
            | Action::Cancel(TaskKind::Publish)
            | Action::Copy
            | Action::Cut
            | Action::Paste(_)
            | Action::SwitchGizmo(_) => {}
        }
        Ok(())
    }

    /// Points the camera at what is selected.
    fn frame(&mut self, log: &mut Log) -> Result<()> {
        let (state, active) = (&self.state, self.state.selection.active());
        if let Some(own) = registry::kind_of(active).frame(active) {
            return self.perform(own, log);
        }
        if let Some(bounds) = registry::selection_bounds(state, &state.viewport.controls.space()) {
            self.state
                .viewport
                .controls
                .look_at(bounds.centre(), bounds.min.distance(bounds.max) * 1.4);
        }
        Ok(())
    }
}

/// The edits that the kinds make, as one.
fn for_each_kind(edit: impl FnMut(&'static dyn EntityKind) -> Option<Edit>) -> Option<Edit> {
    Edit::all(registry::kinds().filter_map(edit))
}

/// A step of placed entities selects those that it has changed or brought back.
fn go_to_step(state: &mut EditorState, position: usize) {
    if let Some(mut ids) = state.document.history.go_to(position)
        && ids.iter().all(|&id| registry::is_placed(id))
    {
        ids.retain(|&id| state.scene().index_of(id).is_some());
        state.selection.pick(&ids, Picking::Only);
    }
}

/// Hides `only` or the selection, or shows it if that or the active entity is hidden.
fn toggle_hidden(state: &mut EditorState, only: Option<EntityId>) -> Result<()> {
    let ids = only.map_or_else(|| state.selection.all(), |id| vec![id]);
    let first = registry::entity(state.scene(), only.unwrap_or(state.selection.active()));
    let hides = first.and_then(|entity| entity.is_hidden()) == Some(false);
    let edit = for_each_kind(|kind| kind.hiding(state.scene(), &ids, hides));
    state.apply(if hides { "Hide" } else { "Show" }, edit)
}
