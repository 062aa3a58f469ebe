//! The scene as visitors will meet it: played, toured, or loaded over a slow line.

use egui::{Key, Ui};
use farfield_engine::{Camera, SkyChoice};
use farfield_formats::world::CameraMode;

use super::Project;
use super::visiting::EditorVisit;
use crate::editor::action::PlayMode;
use crate::editor::budget::Replay;
use crate::editor::log::Log;
use crate::editor::plugin::Entity;
use crate::editor::state::EditorState;
use crate::editor::viewport::Playing;

pub(super) struct PlaySession {
    what: PlayMode,
    /// A replay has none.
    visit: Option<EditorVisit>,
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
        let starts = !self.is_playing(what);
        let EditorState { viewport, preview, document, .. } = &mut self.state;
        if let Some(PlaySession { before: (camera, mode, sky), .. }) = self.play_session.take() {
            viewport.end_visit();
            (viewport.controls.mode, viewport.sky) = (mode, sky);
            viewport.controls.jump_to(camera);
        }
        if !starts {
            return;
        }
        let before = (viewport.controls.camera, viewport.controls.mode, viewport.sky);
        viewport.playing =
            Some(Playing { plays_day: what == PlayMode::Play && document.scene().day.plays });
        let visit = match what {
            PlayMode::Play => Some(EditorVisit::begin(preview, viewport)),
            PlayMode::Tour => Some(EditorVisit::touring(preview, viewport)),
            PlayMode::Replay(_) => None,
        };
        self.play_session = Some(PlaySession { what, visit, replay: None, before });
    }

    /// Takes the viewport's place. False outside play mode.
    pub(super) fn play_mode_ui(&mut self, ui: &mut Ui, log: &mut Log) -> bool {
        let Some(PlaySession { what, visit, replay, .. }) = &mut self.play_session else {
            return false;
        };
        let (what, EditorState { viewport, preview, document, .. }) = (*what, &mut self.state);
        let mut stops = ui.input(|input| input.key_pressed(Key::Escape))
            && !visit.as_mut().is_some_and(EditorVisit::close_card);
        if let Some(session) = visit {
            let hint = match session.visit.tour.filter(|_| what == PlayMode::Tour) {
                Some(tour) => {
                    let stop = document
                        .scene()
                        .views
                        .iter()
                        .enumerate()
                        .filter(|(_, view)| view.in_tour)
                        .nth(tour.stop());
                    let name = stop.map(|(index, view)| view.label(index)).unwrap_or_default();
                    format!(
                        "View {} of {}: {name} · Esc stops",
                        tour.stop() + 1,
                        session.visit.stops()
                    )
                }
                None => format!(
                    "{}{} · 1 to 9 views · R tour · K sky · T day · Esc stops",
                    viewport.camera_hint(),
                    if document.scene().navigation.modes.len() > 1 { " · C camera" } else { "" },
                ),
            };
            session.ui(ui, preview, viewport, &hint, log);
            stops |= what == PlayMode::Tour && session.visit.tour.is_none();
        }
        if let PlayMode::Replay(mbit) = what {
            if replay.is_none() {
                let estimate = self.budget.current(ui.ctx(), document, preview, log);
                *replay = estimate.map(|estimate| Replay::new(ui.ctx(), preview, estimate, mbit));
            }
            match replay {
                Some(replay) => stops |= !replay.ui(ui, log),
                None => _ = ui.centered_and_justified(|ui| ui.weak("Weighing the scene…")),
            }
        }
        if stops {
            self.toggle_play_mode(what);
        }
        true
    }
}
