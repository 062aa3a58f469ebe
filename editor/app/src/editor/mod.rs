//! The desktop editor.

mod action;
mod dialogs;
mod document;
mod edit;
mod gallery;
mod history;
mod imports;
mod inspector;
mod lod;
mod log;
mod material;
mod menu;
mod orbit;
mod outliner;
mod preview;
mod publishing;
mod scatter;
mod sky;
mod task;
mod theme;
mod tools;
mod viewport;
mod watch;
mod window;
mod workspace;

pub(crate) use window::run;

use std::path::PathBuf;

use anyhow::Result;
use egui::{CentralPanel, Id, Modal, Panel, Ui, ViewportCommand};
use farfield_bake::{Cache, Kind, Source};
use farfield_formats::document::{Role, SCENE_FILE, SKY_ENDING, Scene};
use farfield_formats::world::Sky;

use action::{Action, Destination, Purpose};
use dialogs::Dialogs;
use document::Document;
use gallery::Gallery;
use log::Log;
use publishing::Publisher;
use workspace::Workspace;

use crate::map_names::MapName;

/// What the editor takes from the machine that it runs on.
#[derive(Clone, Debug)]
pub struct Environment {
    /// The `farfield` binary, which is started again as the server.
    pub program: PathBuf,
    /// The folder that Publish writes into.
    pub site: PathBuf,
    /// Where baked models and textures are kept.
    pub cache: Cache,
    /// Without them, paths are typed.
    pub system_dialogs: bool,
}

/// The editor, as an eframe application. Without a GL context, all but its viewport works.
pub struct Editor {
    environment: Environment,
    gallery: Gallery,
    workspace: Option<Workspace>,
    dialogs: Dialogs,
    publisher: Publisher,
    log: Log,
    /// Where the user is going, once it is settled what becomes of unsaved edits.
    leaving: Option<Destination>,
    focused: Option<Id>,
    window_title: String,
}

impl Editor {
    /// Starts at the gallery.
    pub fn new(ctx: &egui::Context, environment: Environment) -> Self {
        theme::apply(ctx);
        Self {
            gallery: Gallery::new(ctx),
            workspace: None,
            dialogs: Dialogs::new(environment.system_dialogs),
            publisher: Publisher::default(),
            log: Log::default(),
            leaving: None,
            focused: None,
            window_title: String::new(),
            environment,
        }
    }

    /// The open scene, as edited so far.
    pub fn scene(&self) -> Option<&Scene> {
        self.workspace.as_ref().map(|workspace| workspace.document.scene())
    }

    fn show(&mut self, ctx: &egui::Context, document: Document) {
        self.publisher.hide_link();
        self.log.note(format!("Opened {}", document.name));
        self.workspace =
            Some(Workspace::new(ctx, document, self.environment.cache.clone(), &mut self.log));
    }

    fn has_unsaved_edits(&self) -> bool {
        self.workspace
            .as_ref()
            .is_some_and(|workspace| workspace.document.history.has_unsaved_edits())
    }

    fn perform(&mut self, ctx: &egui::Context, action: Action) -> Result<()> {
        match (action, &mut self.workspace) {
            (Action::Leave(destination), _) => self.leaving = Some(destination),
            (Action::Chosen(Purpose::Open, path), _) => {
                self.leaving = Some(Destination::Scene(path));
            }
            (Action::Choose(purpose @ Purpose::SaveSky(index)), Some(workspace)) => {
                let name = workspace.document.scene().skies[index].name.replace(['/', '\\'], " ");
                self.dialogs.ask(ctx, purpose, &format!("{name}.{SKY_ENDING}"));
            }
            (Action::Choose(purpose), workspace) => {
                self.dialogs.ask(
                    ctx,
                    purpose,
                    workspace.as_ref().map_or("", |workspace| &workspace.document.name),
                );
            }
            (_, None) => {}
            (Action::Save, Some(workspace)) => {
                let home = workspace
                    .document
                    .home()
                    .map(|home| Action::Chosen(Purpose::SaveAs, home.into()));
                self.perform(ctx, home.unwrap_or(Action::Choose(Purpose::SaveAs)))?;
            }
            (Action::Chosen(Purpose::SaveAs, path), Some(workspace)) => {
                workspace.save_in(&path)?;
                self.log.note(format!(
                    "Saved {}",
                    workspace.document.folder().join(SCENE_FILE).display()
                ));
            }
            (Action::Chosen(purpose, file), Some(workspace))
                if purpose == Purpose::AddSkies
                    || purpose == Purpose::Import && Source::ends_in(&file, &[SKY_ENDING]) =>
            {
                workspace.add_skies(Sky::load_all(&file)?)?;
            }
            (Action::Chosen(Purpose::SaveSky(index), file), Some(workspace)) => {
                self.log.note(format!("Saved {}", workspace.save_sky(index, file)?.display()));
            }
            (Action::Chosen(Purpose::Photograph(index), file), Some(workspace)) => {
                workspace.take_dome_from(index, &file)?;
            }
            (Action::Chosen(Purpose::Import, file), Some(workspace)) => {
                workspace.import(file, None, None);
            }
            (Action::Chosen(Purpose::Heightmap, file), Some(workspace)) => {
                workspace.import(file, Some(Kind::Heightmap), None);
            }
            (Action::Chosen(Purpose::Picture(target), file), Some(workspace)) => {
                workspace.import(file, Some(Kind::Picture), Some(target));
            }
            (Action::Publish, Some(_)) if self.publisher.is_running() => {}
            (Action::Publish, Some(workspace)) => {
                self.publisher.start(
                    ctx,
                    &workspace.document,
                    workspace.library().paint_alone(),
                    &self.environment,
                );
            }
            (action, Some(workspace)) => workspace.perform(action)?,
        }
        Ok(())
    }

    /// Goes where the user asked to, or asks what becomes of unsaved edits first.
    fn leave(&mut self, ctx: &egui::Context, actions: &mut Vec<Action>) -> Result<()> {
        if self.leaving.is_none() || self.dialogs.is_open() {
            return Ok(());
        }
        if self.has_unsaved_edits() && !self.confirm_discard(ctx, actions) {
            return Ok(());
        }
        match self.leaving.take() {
            Some(Destination::Untitled(sample)) => self.show(ctx, Document::untitled(sample)?),
            Some(Destination::Scene(path)) => self.show(ctx, Document::open(&path)?),
            Some(Destination::Gallery) => self.workspace = None,
            Some(Destination::Exit) => {
                self.workspace = None;
                ctx.send_viewport_cmd(ViewportCommand::Close);
            }
            None => {}
        }
        Ok(())
    }

    fn confirm_discard(&mut self, ctx: &egui::Context, actions: &mut Vec<Action>) -> bool {
        let modal = Modal::new(Id::unique("unsaved")).show(ctx, |ui| {
            ui.heading("Save your changes?");
            ui.label("This scene has edits that are not saved.");
            ui.horizontal(|ui| {
                [
                    ui.add(theme::primary_button("Save changes")),
                    ui.button("Discard changes"),
                    ui.button("Keep editing"),
                ]
            })
            .inner
        });
        let [save, discard, stay] = modal.inner.each_ref().map(egui::Response::clicked);
        if save {
            actions.push(Action::Save);
        }
        if stay || modal.should_close() {
            self.leaving = None;
        }
        discard
    }

    /// A dropped scene opens. Anything else is imported, into a new scene if none is open.
    fn take_dropped_files(&mut self, ctx: &egui::Context, actions: &mut Vec<Action>) -> Result<()> {
        let mut paths: Vec<PathBuf> = ctx
            .input(|input| input.raw.dropped_files.iter().map(|file| file.path().into()).collect());
        // Heights are taken for terrain, unless other maps of their material have come first.
        paths.sort_by_key(|path| MapName::of(path).role == Some(Role::Height));
        // People drop a model together with its library and textures, which it brings anyway.
        let is_model = |path: &PathBuf| Source::ends_in(path, Source::MODEL_ENDINGS);
        let has_model = paths.iter().any(is_model);
        for path in paths.into_iter().filter(|path| !has_model || is_model(path)) {
            let purpose = if path.is_dir() || path.ends_with(SCENE_FILE) {
                Purpose::Open
            } else {
                Purpose::Import
            };
            if purpose == Purpose::Import && self.workspace.is_none() {
                self.show(ctx, Document::untitled(None)?);
            }
            actions.push(Action::Chosen(purpose, path));
        }
        Ok(())
    }

    /// A drag, or a spell of typing in one field, is one step of the history.
    fn end_finished_gesture(&mut self, ctx: &egui::Context) {
        let focused = ctx.memory(|memory| memory.focused());
        let same_field =
            std::mem::replace(&mut self.focused, focused) == focused && ctx.text_edit_focused();
        let dragging = ctx.input(|input| input.pointer.any_down());
        if let Some(workspace) = self.workspace.as_mut().filter(|_| !same_field && !dragging) {
            workspace.document.history.end_gesture();
        }
    }

    fn panels(&mut self, ui: &mut Ui, actions: &mut Vec<Action>) {
        let bar =
            egui::Frame::side_top_panel(ui.style()).inner_margin(egui::Margin::symmetric(8, 4));
        Panel::top("menu").frame(bar).show(ui, |ui| {
            menu::ui(ui, self.workspace.as_ref(), self.publisher.is_running(), actions);
        });
        self.publisher.ui(ui, &mut self.log);
        Panel::bottom("status").frame(bar).show(ui, |ui| {
            ui.horizontal(|ui| {
                ui.toggle_value(&mut self.log.open, "Messages");
                if let Some(activity) = self.workspace.as_ref().and_then(Workspace::activity) {
                    ui.spinner();
                    ui.label(activity);
                } else if let Some(latest) = self.log.latest().filter(|_| !self.log.open) {
                    ui.add(egui::Label::new(latest).truncate());
                }
            });
        });
        if self.log.open {
            Panel::bottom("log")
                .frame(bar)
                .resizable(true)
                .default_size(100.0)
                .show(ui, |ui| self.log.ui(ui));
        }
        match &mut self.workspace {
            Some(workspace) => workspace.ui(ui, &mut self.log, actions),
            None => drop(CentralPanel::default().show(ui, |ui| self.gallery.ui(ui, actions))),
        }
    }
}

impl eframe::App for Editor {
    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        let (ctx, mut actions) = (&ui.ctx().clone(), Vec::new());
        if ctx.input(|input| input.viewport().close_requested()) && self.has_unsaved_edits() {
            ctx.send_viewport_cmd(ViewportCommand::CancelClose);
            self.leaving = Some(Destination::Exit);
        }
        if self.leaving.is_none() && !self.dialogs.is_open() {
            menu::shortcuts(ctx, self.workspace.as_ref(), &mut actions);
        }
        let prompts = [self.take_dropped_files(ctx, &mut actions), self.leave(ctx, &mut actions)];
        prompts
            .iter()
            .filter_map(|outcome| outcome.as_ref().err())
            .for_each(|error| self.log.error(error));
        self.panels(ui, &mut actions);
        self.dialogs.ui(ctx, &mut actions);

        for action in actions {
            if let Err(error) = self.perform(ctx, action) {
                self.log.error(&error);
                self.leaving = None;
            }
            ctx.request_repaint();
        }
        self.end_finished_gesture(ctx);

        let title = self
            .workspace
            .as_ref()
            .map_or("Farfield".into(), |workspace| format!("{} - Farfield", workspace.caption()));
        if std::mem::replace(&mut self.window_title, title) != self.window_title {
            ctx.send_viewport_cmd(ViewportCommand::Title(self.window_title.clone()));
        }
    }

    fn on_exit(&mut self, _: Option<&glow::Context>) {
        // The engine's GL objects must go while their context is still there.
        self.workspace = None;
    }
}
