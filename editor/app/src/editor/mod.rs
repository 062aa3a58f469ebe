//! The desktop editor.
//!
//! Imports point one way: `document` <- `state` <- `action` <- `plugin` <- `builtin` and `features`
//! <- `registry` <- the panels <- `project` <- `menus`.

// A match that names every variant cannot forget a new kind, action or shape.
#![warn(clippy::wildcard_enum_match_arm)]

mod action;
mod action_list;
mod assets;
mod budget;
mod builtin;
mod command;
mod dialogs;
mod dispatch;
mod document;
mod features;
mod gallery;
mod hierarchy;
mod history_panel;
mod icons;
mod imports;
mod inspector;
mod key_names;
mod landing;
mod layout;
mod leaving;
mod log;
mod menus;
mod numbers;
mod orbit;
mod outliner;
mod pacing;
mod panes;
mod plugin;
mod point_handles;
mod preferences;
mod preview;
mod problems;
mod project;
mod property_grid;
mod publishing;
mod recent;
mod references;
mod registry;
mod resources;
mod scene_view;
mod selection;
mod site;
mod snapping;
mod state;
mod status;
mod surface_fields;
mod task;
mod templates;
#[cfg(test)]
mod test_plugin;
mod textures;
mod theme;
mod viewport;
mod width_fields;
mod window;

pub(crate) use window::run;

use std::path::PathBuf;

use egui::{CentralPanel, Id, Panel, Ui, ViewportCommand};
use farfield_bake::Cache;
use farfield_formats::document::Scene;

use action::{Action, Destination};
use dialogs::Dialogs;
use document::Recovery;
use gallery::Gallery;
use log::Log;
use menus::{MenuContext, Search};
use panes::Pane;
use preferences::Preferences;
use project::{Clipboard, Project};
use publishing::Publisher;
use recent::Recent;

/// What the editor takes from the machine that it runs on.
#[derive(Clone, Debug)]
pub struct Environment {
    /// The `farfield` binary, which is started again as the server.
    pub program: PathBuf,
    /// The folder that Publish writes into.
    pub site: PathBuf,
    /// The folder for preferences, recent scenes and unsaved work.
    pub home: PathBuf,
    /// Where baked models and textures are kept.
    pub cache: Cache,
    /// Without them, the editor's own file dialog is used.
    pub system_dialogs: bool,
}

impl Environment {
    fn drafts(&self) -> PathBuf {
        self.home.join("drafts")
    }
}

/// The editor, as an eframe application. Without a GL context, all but its viewport works.
pub struct Editor {
    environment: Environment,
    preferences: Preferences,
    recent: Recent,
    recoveries: Vec<Recovery>,
    /// The draft of the one that belongs to the open scene, until the user has answered.
    offered: Option<PathBuf>,
    /// Made whenever it comes to be shown.
    gallery: Option<Gallery>,
    project: Option<Project>,
    dialogs: Dialogs,
    search: Option<Search>,
    publisher: Publisher,
    log: Log,
    /// What was copied last.
    clip: Option<Clipboard>,
    /// Where the user is going, once it is settled what becomes of unsaved edits.
    leaving: Option<Destination>,
    /// What was asked for during a save, and must wait for its end.
    after_save: Vec<Action>,
    /// Whether the interface is hidden, and only the world shows.
    is_bare: bool,
    focused: Option<Id>,
    window_title: String,
}

impl Editor {
    /// Starts at the gallery.
    pub fn new(ctx: &egui::Context, environment: Environment) -> Self {
        let mut preferences = Preferences::load(&environment.home);
        icons::install(ctx);
        ctx.add_plugin(pacing::Pacing::default());
        preferences.apply(ctx);
        // Those keys are commands of ours.
        ctx.options_mut(|options| {
            (options.zoom_with_keyboard, options.quit_shortcuts) = (false, Vec::new());
        });
        Self {
            preferences,
            recent: Recent::load(&environment.home),
            recoveries: Recovery::all_in(&environment.drafts()),
            offered: None,
            gallery: None,
            project: None,
            dialogs: Dialogs::new(),
            search: None,
            publisher: Publisher::new(&environment.home),
            log: Log::default(),
            clip: None,
            leaving: None,
            after_save: Vec::new(),
            is_bare: false,
            focused: None,
            window_title: String::new(),
            environment,
        }
    }

    /// The open scene, as edited so far.
    pub fn scene(&self) -> Option<&Scene> {
        self.project.as_ref().map(|project| project.state.document.scene())
    }

    /// Whether a save is under way in the background.
    pub fn is_saving(&self) -> bool {
        self.project.as_ref().is_some_and(|project| project.state.document.is_saving())
    }

    fn menu_context(&self) -> MenuContext<'_> {
        MenuContext {
            project: self.project.as_ref(),
            preferences: &self.preferences,
            recent: &self.recent,
            recoveries: &self.recoveries,
            is_publishing: self.publisher.activity().is_some(),
        }
    }

    /// A drag, or a spell of typing in one field, is one step of the history.
    fn end_finished_gesture(&mut self, ctx: &egui::Context) {
        let focused = ctx.memory(|memory| memory.focused());
        let same_field =
            std::mem::replace(&mut self.focused, focused) == focused && ctx.text_edit_focused();
        let dragging = ctx.input(|input| input.pointer.any_down());
        if !same_field
            && !dragging
            && let Some(project) = &mut self.project
        {
            project.state.document.history.end_gesture();
        }
    }

    fn panels(&mut self, ui: &mut Ui, actions: &mut Vec<Action>) {
        if let Some(project) = &mut self.project {
            project.update(ui.ctx(), &mut self.log, &self.recent);
            if std::mem::take(&mut self.log.is_alarmed) {
                self.preferences.layout_mut().open(Pane::Problems);
                self.is_bare = false;
            }
            self.is_bare &= project.is_in_play_mode()
                || !ui.input(|input| input.key_pressed(egui::Key::Escape));
            if self.is_bare {
                return project.bare_ui(ui, &mut self.log);
            }
            project.lay_backdrop(ui, self.preferences.theme);
        }
        let bar =
            egui::Frame::side_top_panel(ui.style()).inner_margin(egui::Margin::symmetric(8, 4));
        Panel::top("menu")
            .frame(bar)
            .show(ui, |ui| menus::menu_bar(ui, self.menu_context(), actions));
        let view = self.project.as_ref().map(|project| project.state.viewport.rect());
        let view = view.filter(egui::Rect::is_positive).unwrap_or(ui.max_rect());
        self.publisher.ui(ui.ctx(), view, &mut self.log, actions);
        let Some(project) = &mut self.project else {
            let gallery = self.gallery.get_or_insert_with(|| Gallery::new(ui.ctx(), &self.recent));
            return gallery.ui(ui, &self.recoveries, &mut self.log, actions);
        };
        Panel::bottom("status").frame(bar.inner_margin(egui::Margin::symmetric(6, 2))).show(
            ui,
            |ui| {
                ui.horizontal(|ui| {
                    status::ui(ui, project, self.publisher.activity(), &self.log, actions);
                });
            },
        );
        CentralPanel::no_frame()
            .show(ui, |ui| project.ui(ui, &mut self.preferences, &mut self.log, actions));
    }

    fn prompts(&mut self, ctx: &egui::Context, actions: &mut Vec<Action>) {
        self.dialogs.ui(ctx, actions);
        self.offer_recovery(ctx, actions);
        if let Some(mut search) = self.search.take() {
            self.search = search.ui(ctx, self.menu_context(), actions).then_some(search);
        }
    }

    fn perform_all(&mut self, ctx: &egui::Context, actions: Vec<Action>) {
        for action in actions {
            let rearranges = matches!(action, Action::Window(_) | Action::SwitchGizmo(_));
            if let Err(error) = self.perform(ctx, action) {
                self.log.error(&error);
                self.leaving = None;
            }
            if self.project.as_ref().is_some_and(Project::has_new_tool_settings) {
                self.preferences.layout_mut().open(Pane::Inspector);
            }
            self.project.iter_mut().for_each(Project::settle);
            if rearranges {
                self.remember(ctx);
            }
            ctx.request_repaint();
        }
    }

    fn remember(&mut self, ctx: &egui::Context) {
        self.preferences.window_size = (ctx.content_rect().size() * ctx.zoom_factor()).into();
        if let Err(error) = self.preferences.save() {
            self.log.warning(&format!("the layout will not be remembered: {error:#}"));
        }
    }
}

impl eframe::App for Editor {
    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        let (ctx, mut actions) = (&ui.ctx().clone(), Vec::new());
        key_names::follow(ctx);
        let waiting = self.finish_save();
        self.perform_all(ctx, waiting);
        let is_closing = ctx.input(|input| input.viewport().close_requested());
        if is_closing && (self.has_unsaved_edits() || self.is_saving()) {
            ctx.send_viewport_cmd(ViewportCommand::CancelClose);
            self.leaving = Some(Destination::Exit);
        }
        if self.leaving.is_none() && ctx.memory(|memory| memory.top_modal_layer().is_none()) {
            menus::take_keys(ctx, self.menu_context(), &mut actions);
            // Before the panels, so that their edits start from the scene as the keys have left it.
            self.perform_all(ctx, std::mem::take(&mut actions));
        }
        for outcome in [self.take_dropped_files(ctx, &mut actions), self.leave(ctx, &mut actions)] {
            outcome.unwrap_or_else(|error| self.log.error(&error));
        }
        self.panels(ui, &mut actions);
        self.prompts(ctx, &mut actions);

        self.perform_all(ctx, actions);
        self.end_finished_gesture(ctx);
        if is_closing || ctx.input(|input| input.pointer.any_released()) {
            self.remember(ctx);
        }

        let title = self
            .project
            .as_ref()
            .map_or("Farfield".into(), |project| format!("{} - Farfield", project.caption()));
        if std::mem::replace(&mut self.window_title, title) != self.window_title {
            ctx.send_viewport_cmd(ViewportCommand::Title(self.window_title.clone()));
        }
    }

    fn on_exit(&mut self, _: Option<&glow::Context>) {
        // The engine's GL objects must go while their context is still there.
        if let Some(Err(error)) = self.project.take().map(Project::close_keeping_draft) {
            eprintln!("error: unsaved edits could not be kept: {error:#}");
        }
    }
}
