//! Carries out the actions that concern files, the window, or more than one scene.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use farfield_formats::document::{is_scene_file, scene_file};

use super::Editor;
use super::action::{Action, Destination, Purpose, Sharing, WindowAction};
use super::document::Document;
use super::layout::Layout;
use super::menus::Search;
use super::panes::Pane;
use super::project::Clipboard;
use super::publishing::PublishContext;
use super::task::TaskKind;

const NOT_SAVED: &str = "not saved, and what was saved before is whole";

impl Editor {
    pub(super) fn perform(&mut self, ctx: &egui::Context, action: Action) -> Result<()> {
        let document = self.project.as_ref().map(|project| &project.state.document);
        if document.is_some_and(|document| waits_for_save(&action, document)) {
            self.after_save.push(action);
            return Ok(());
        }
        match (action, &mut self.project) {
            (Action::Leave(destination), _) => self.leaving = Some(destination),
            (Action::Chosen(Purpose::Open, path), _) => {
                self.leaving = Some(Destination::Scene(path));
            }
            (Action::Window(window), _) => self.arrange(ctx, window),
            (Action::Choose(purpose), _) => self.ask(ctx, purpose),
            (_, None) => {}
            (Action::Save, Some(project)) => {
                match project.state.document.home().map(Path::to_owned) {
                    Some(home) => project.begin_save(ctx, &home).context(NOT_SAVED)?,
                    None => self.ask(ctx, Purpose::SaveAs),
                }
            }
            (Action::Chosen(Purpose::SaveAs, path), Some(project)) => {
                project.begin_save(ctx, &path).context(NOT_SAVED)?;
            }
            (Action::Chosen(Purpose::Zip(scope), file), _) => {
                self.perform(ctx, Action::Share(Sharing::Zip(scope, file)))?;
            }
            (Action::Chosen(Purpose::Import, file), Some(project)) => project.import(vec![file]),
            (Action::Import(paths), Some(project)) => project.import(paths),
            (Action::Chosen(Purpose::Relink(old), file), Some(project)) => {
                project.find_again(old, file)?;
            }
            (Action::Chosen(Purpose::Plugin(_, operation), file), Some(project)) => {
                operation(&mut project.state, file, &mut self.log)?;
            }
            (Action::Publish { .. } | Action::Share(_), _)
                if self.publisher.activity().is_some() => {}
            (Action::Publish { draws_frame }, Some(project)) => {
                let dir = PublishContext {
                    ctx,
                    document: &project.state.document,
                    environment: &self.environment,
                };
                self.publisher.publish(dir, project.library().paint_alone(), draws_frame)?;
            }
            (Action::Share(sharing), Some(project)) => {
                let dir = PublishContext {
                    ctx,
                    document: &project.state.document,
                    environment: &self.environment,
                };
                self.publisher.share(dir, sharing)?;
            }
            (Action::Cancel(TaskKind::Publish), _) => self.publisher.cancel(&mut self.log),
            (action @ (Action::Copy | Action::Cut), Some(project)) => {
                let Some(clip) = project.copy() else { return Ok(()) };
                ctx.copy_text(self.clip.insert(clip).text.clone());
                if matches!(action, Action::Cut) {
                    project.perform(Action::Delete, &mut self.log)?;
                }
            }
            (Action::Paste(text), Some(project)) => match (&self.clip, text) {
                (Some(clip), text) if text.as_ref().is_none_or(|text| clip.is(text)) => {
                    project.paste(clip)?;
                }
                (_, Some(text)) => project.paste(&Clipboard::of_text(text))?,
                (_, None) => ctx.send_viewport_cmd(egui::ViewportCommand::RequestPaste),
            },
            (Action::SwitchGizmo(switch), Some(project)) => {
                project.scene_view.toggle(switch, &mut self.preferences.snapping);
            }
            (action, Some(project)) => {
                let layout = self.preferences.layout_mut();
                if matches!(action, Action::Rename) {
                    layout.open(Pane::Outliner);
                } else if matches!(action, Action::SelectUsers(_)) {
                    layout.open(Pane::Inspector);
                } else if matches!(action, Action::TogglePlayMode(_)) {
                    layout.open(Pane::Viewport);
                }
                project.perform(action, &mut self.log)?;
            }
        }
        Ok(())
    }

    fn ask(&mut self, ctx: &egui::Context, purpose: Purpose) {
        let name = self.project.as_ref().map_or("", |project| &project.state.document.name);
        let tries_system = self.environment.system_dialogs && !self.preferences.has_own_dialogs;
        self.dialogs.ask(ctx, purpose, name, tries_system);
    }

    /// Takes in a save that has ended, and returns the actions that have waited for it.
    pub(super) fn finish_save(&mut self) -> Vec<Action> {
        let is_saving = self.is_saving();
        let Some(project) = self.project.as_mut().filter(|_| is_saving) else { return Vec::new() };
        match project.finish_save(&mut self.log).context(NOT_SAVED) {
            Ok(true) => {
                let folder = project.state.document.folder();
                self.log.failures.retain(|failure| !failure.starts_with(NOT_SAVED));
                self.log.note(format!("Saved {}", scene_file(folder).display()));
                self.recent.add(folder);
            }
            Ok(false) => {}
            Err(error) => {
                self.log.error(&error);
                self.leaving = None;
            }
        }
        if self.is_saving() {
            return Vec::new();
        }
        let mut actions = std::mem::take(&mut self.after_save);
        actions.dedup_by(|a, b| matches!((a, b), (Action::Save, Action::Save)));
        actions
    }

    fn arrange(&mut self, ctx: &egui::Context, window: WindowAction) {
        let preferences = &mut self.preferences;
        match window {
            WindowAction::Workspace(workspace) => {
                preferences.workspace = workspace;
                self.project.iter_mut().for_each(|project| project.enter(workspace));
            }
            WindowAction::Toggle(pane) => preferences.layout_mut().toggle(pane),
            WindowAction::ResetLayout => {
                *preferences.layout_mut() = Layout::of(preferences.workspace);
            }
            WindowAction::Theme(theme) => {
                preferences.theme = theme;
                theme.apply(ctx);
            }
            WindowAction::Zoom(steps) => preferences.zoom_by(ctx, steps),
            WindowAction::OwnDialogs => preferences.has_own_dialogs ^= true,
            WindowAction::HideInterface => self.is_bare = !self.is_bare,
            WindowAction::Search => self.search = Some(Search::default()),
            WindowAction::ForgetRecent(scene) => {
                self.recent.forget(&scene);
                self.gallery = None;
            }
            WindowAction::DiscardRecovery(draft) => {
                self.take_recovery(&draft)
                    .into_iter()
                    .for_each(|recovery| recovery.draft.discard());
            }
        }
    }

    /// A dropped scene opens. Anything else is imported, into a new scene if none is open.
    pub(super) fn take_dropped_files(
        &mut self,
        ctx: &egui::Context,
        actions: &mut Vec<Action>,
    ) -> Result<()> {
        let paths: Vec<PathBuf> = ctx
            .input(|input| input.raw.dropped_files.iter().map(|file| file.path().into()).collect());
        let is_scene =
            |path: &PathBuf| is_scene_file(path) || path.is_dir() && scene_file(path).is_file();
        let (scenes, others): (Vec<_>, Vec<_>) = paths.into_iter().partition(is_scene);
        actions.extend(scenes.into_iter().map(|scene| Action::Chosen(Purpose::Open, scene)));
        if !others.is_empty() {
            if self.project.is_none() {
                self.go_to(ctx, Destination::Untitled(None))?;
            }
            actions.push(Action::Import(others));
        }
        Ok(())
    }
}

/// Whether it depends on the scene's file, folder or name, and a save is about to change that.
fn waits_for_save(action: &Action, document: &Document) -> bool {
    let uses_file =
        matches!(action, Action::Save | Action::Chosen(Purpose::SaveAs, _) | Action::Reload);
    let uses_folder =
        matches!(action, Action::Publish { .. } | Action::Share(_) | Action::Paste(_));
    uses_file && document.is_saving() || uses_folder && document.is_moving()
}
