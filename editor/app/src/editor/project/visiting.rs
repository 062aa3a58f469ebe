//! A visit in the viewport, with the players' own logic and the native player's labels, cards and sounds.

use egui::{Key, Ui};
use farfield_engine::SkyChoice;
use farfield_formats::stream::Manifest;
use farfield_player::visit::{Arrival, Change, Venue, Visit};
use farfield_player::{Backdrop, Notice, Presenter};

use crate::editor::log::Log;
use crate::editor::preview::Preview;
use crate::editor::viewport::{Playing, Switch, ToolInput, Viewport};

pub(super) struct EditorVisit {
    pub(super) visit: Visit,
    presenter: Presenter,
    /// As the visit has changed it.
    world: Manifest,
    /// That of the preview which it was made from.
    edition: u64,
}

impl EditorVisit {
    /// As a visitor's does.
    pub(super) fn begin(preview: &Preview, viewport: &mut Viewport) -> Self {
        viewport.sky = SkyChoice::State(0);
        let mut this = Self::new(preview, viewport, None);
        this.show_changes(viewport);
        this
    }

    /// From where the camera is, with the tour playing.
    pub(super) fn touring(preview: &Preview, viewport: &mut Viewport) -> Self {
        let mut touring = Visit::default();
        touring.play_tour();
        Self::new(preview, viewport, Some(&touring))
    }

    fn new(preview: &Preview, viewport: &mut Viewport, resumed: Option<&Visit>) -> Self {
        let (world, mut visit) = (preview.world_at_start(), Visit::default());
        viewport.host_visit(&world);
        let venue = &mut Venue { world: &world, controls: &mut viewport.controls };
        if let Some(earlier) = resumed {
            (visit.view, visit.tour) = (earlier.view, earlier.tour);
        } else {
            venue.controls.go_to(&world.start_view());
            visit.go_to_view(venue, 0);
        }
        visit.start(venue, Arrival { resumes: resumed.is_some(), is_deep_link: false });
        let presenter = Presenter::new(preview.annotations.clone(), preview.blobs());
        Self { visit, presenter, world, edition: preview.edition }
    }

    /// Returns whether a card was open.
    pub(super) fn close_card(&mut self) -> bool {
        self.presenter.close_card()
    }

    /// Takes the viewport's place.
    pub(super) fn ui(
        &mut self,
        ui: &mut Ui,
        preview: &Preview,
        viewport: &mut Viewport,
        hint: &str,
        log: &mut Log,
    ) {
        if self.edition != preview.edition {
            *self = Self::new(preview, viewport, Some(&self.visit));
        }
        let Self { visit, presenter, world, .. } = self;
        let tool_input = ToolInput { hint: Some(hint), has_left_button: false };
        let projection =
            viewport.ui_steered_by(ui, tool_input, log, &mut |controls, input, elapsed_s| {
                visit.update(&mut Venue { world, controls }, input, elapsed_s.min(0.25))
            });
        let ground = viewport.drawn_ground();
        let backdrop = Backdrop { response: &projection.response, ground_along: &ground };
        for notice in presenter.ui(
            ui,
            &backdrop,
            visit,
            &mut Venue { world, controls: &mut viewport.controls },
        ) {
            log.note(match notice {
                Notice::OpenScene(name) => format!("A visitor would now go to the scene {name:?}"),
                Notice::Warning(why) => format!("In Play, {why}"),
            });
        }
        if !ui.ctx().text_edit_focused() {
            keys_pressed(ui).into_iter().for_each(|key| self.press(ui, key, viewport));
        }
        self.show_changes(viewport);
    }

    fn show_changes(&mut self, viewport: &mut Viewport) {
        let of_view = viewport
            .controls
            .take_sky()
            .and_then(|name| self.world.skies.iter().position(|sky| sky.name == name));
        let mut has_changed = false;
        for change in of_view.map(Change::Sky).into_iter().chain(self.visit.take_changes()) {
            match change {
                Change::Sky(index) => {
                    (viewport.sky, viewport.playing) =
                        (SkyChoice::State(index), Some(Playing { plays_day: false }));
                }
                Change::Shown(id, is_shown) => {
                    self.world.set_shown(id, is_shown);
                    has_changed = true;
                }
            }
        }
        if has_changed {
            viewport.show_visited(&self.world);
        }
    }

    /// The player's keys.
    fn press(&mut self, ui: &Ui, key: Key, viewport: &mut Viewport) {
        let Self { visit, world, presenter, .. } = self;
        match (key, key.name().parse::<usize>()) {
            (Key::C, _) => viewport.controls.step_mode(),
            (Key::K, _) => {
                let shown = if let SkyChoice::State(index) = viewport.sky { index } else { 0 };
                viewport.sky = SkyChoice::State((shown + 1) % world.skies.len());
                viewport.playing = Some(Playing { plays_day: false });
            }
            (Key::T, _) => {
                viewport.playing =
                    viewport.playing.map(|playing| Playing { plays_day: !playing.plays_day });
            }
            (Key::H, _) => viewport.toggle(Switch::Hud),
            (Key::I, _) => presenter.show_about(ui.ctx()),
            (Key::R, _) => visit.toggle_tour(&mut viewport.controls),
            (Key::Comma | Key::Period, _) => {
                visit.step_tour(&mut viewport.controls, key == Key::Period);
            }
            (_, Ok(number)) => visit.go_to_view(
                &mut Venue { world, controls: &mut viewport.controls },
                number.saturating_sub(1),
            ),
            _ => {}
        }
    }
}

fn keys_pressed(ui: &Ui) -> Vec<Key> {
    let pressed = |event: &egui::Event| {
        let egui::Event::Key { key, pressed: true, repeat: false, .. } = event else { return None };
        Some(*key)
    };
    ui.input(|input| input.events.iter().filter_map(pressed).collect())
}
