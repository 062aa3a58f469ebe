//! The scene as visitors will meet it: played, toured, or loaded over a slow line.

use egui::{Key, Ui};
use farfield_engine::{Camera, SkyChoice, Tour};
use farfield_formats::world::CameraMode;

use super::Project;
use crate::editor::action::PlayMode;
use crate::editor::budget::Replay;
use crate::editor::log::Log;
use crate::editor::plugin::Entity;
use crate::editor::viewport::{Switch, ToolInput, Visit};

pub(super) struct PlaySession {
    what: PlayMode,
    tour: Tour,
    replay: Option<Replay>,
    /// What the editor comes back to.
    before: (Camera, CameraMode, SkyChoice),
}

impl Project {
    pub(in crate::editor) fn is_in_play_mode(&self) -> bool {
        self.play_session.is_some()
    }

    pub(in crate::editor) fn is_playing(&self, what: PlayMode) -> bool {
        self.play_session.as_ref().is_some_and(|play_session| play_session.what == what)
    }

    /// Starts a play mode, or stops it if it is running.
    pub(super) fn toggle_play_mode(&mut self, what: PlayMode) {
        let (starts, viewport) = (!self.is_playing(what), &mut self.state.viewport);
        if let Some(PlaySession { before: (camera, mode, sky), .. }) = self.play_session.take() {
            (viewport.controls.mode, viewport.sky, viewport.visit) = (mode, sky, None);
            viewport.controls.jump_to(camera);
        }
        if !starts {
            return;
        }
        let before = (viewport.controls.camera, viewport.controls.mode, viewport.sky);
        self.play_session = Some(PlaySession { what, tour: Tour::default(), replay: None, before });
        if what == PlayMode::Play {
            viewport.sky = SkyChoice::State(0);
            viewport.go_to_view(self.state.document.scene(), 0);
        }
        viewport.visit = Some(Visit {
            plays_day: what == PlayMode::Play && self.state.document.scene().day.plays,
        });
    }

    /// Takes the viewport's place. False outside play mode.
    pub(super) fn play_mode_ui(&mut self, ui: &mut Ui, log: &mut Log) -> bool {
        let Some(play_session) = &mut self.play_session else { return false };
        let (what, scene, viewport) =
            (play_session.what, self.state.document.scene(), &mut self.state.viewport);
        let mut stops = ui.input(|input| input.key_pressed(Key::Escape));
        match what {
            PlayMode::Play => {
                let hint = format!(
                    "{} · C camera · 1 to 9 views · K sky · T day · Esc stops",
                    viewport.camera_hint()
                );
                viewport.ui(ui, ToolInput { hint: Some(&hint), has_left_button: false }, log);
                self.take_visitors_keys(ui);
            }
            PlayMode::Tour => {
                let elapsed_s = ui.input(|input| input.stable_dt).min(0.25);
                if let Some(view) =
                    play_session.tour.advance(&mut viewport.controls, &scene.views, elapsed_s)
                {
                    viewport.show_sky_of(scene, view);
                }
                let index = play_session.tour.bound_for();
                stops |= index >= scene.views.len();
                let name = if stops { String::new() } else { scene.views[index].label(index) };
                let hint =
                    format!("View {} of {}: {name} · Esc stops", index + 1, scene.views.len());
                viewport.ui(ui, ToolInput { hint: Some(&hint), has_left_button: true }, log);
            }
            PlayMode::Replay(mbit) => {
                if play_session.replay.is_none() {
                    let estimate = self.budget.current(
                        ui.ctx(),
                        &self.state.document,
                        &self.state.preview,
                        log,
                    );
                    play_session.replay = estimate
                        .map(|estimate| Replay::new(ui.ctx(), &self.state.preview, estimate, mbit));
                }
                match &mut play_session.replay {
                    Some(replay) => stops |= !replay.ui(ui, log),
                    None => _ = ui.centered_and_justified(|ui| ui.weak("Weighing the scene…")),
                }
            }
        }
        if stops {
            self.toggle_play_mode(what);
        }
        true
    }

    /// The player's keys.
    fn take_visitors_keys(&mut self, ui: &Ui) {
        if ui.ctx().text_edit_focused() {
            return;
        }
        let pressed = |event: &egui::Event| {
            let egui::Event::Key { key, pressed: true, repeat: false, .. } = event else {
                return None;
            };
            Some(*key)
        };
        let keys: Vec<Key> = ui.input(|input| input.events.iter().filter_map(pressed).collect());
        for key in keys {
            let (scene, next_sky) = (
                self.state.document.scene(),
                self.state.viewport.shown_sky(self.state.document.scene()) + 1,
            );
            let viewport = &mut self.state.viewport;
            match (key, key.name().parse::<usize>()) {
                (Key::C, _) => viewport.controls.mode = viewport.controls.mode.next(),
                (Key::K, _) => {
                    (viewport.sky, viewport.visit) = (
                        SkyChoice::State(next_sky % scene.skies.len()),
                        Some(Visit { plays_day: false }),
                    );
                }
                (Key::T, _) => {
                    viewport.visit =
                        viewport.visit.map(|visit| Visit { plays_day: !visit.plays_day });
                }
                (Key::H, _) => viewport.toggle(Switch::Hud),
                (_, Ok(number @ 1..)) if number <= scene.views.len() => {
                    viewport.go_to_view(scene, number - 1);
                }
                _ => {}
            }
        }
    }
}
