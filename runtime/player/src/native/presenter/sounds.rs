//! Plays a world's sounds. Nothing is fetched before the visitor's first click or key, while muted, or out of a sound's
//! range.

use std::sync::Arc;

use egui::{Align2, Area, Rect, Ui, vec2};
use farfield_audio::{Clip, Level, Speakers};
use farfield_formats::annotations::Recording;

use super::Notice;
use crate::native::fetching::Fetching;
use crate::native::loader::Blobs;
use crate::visit::SoundLevel;

#[derive(Clone, Copy, PartialEq)]
enum Wish {
    Stop,
    /// It is to play from its beginning, once it is in range and has been loaded.
    Start,
    /// It is left as it is.
    None,
}

enum Loading {
    NotAsked,
    Begun(Fetching<Clip>),
    Done(Arc<Clip>),
    Failed,
}

struct Track {
    recording: Recording,
    wish: Wish,
    loading: Loading,
}

pub(super) struct Sounds {
    tracks: Vec<Track>,
    /// Opened when the first sound is ready. It holds `None` on a machine with no sound.
    speakers: Option<Option<Speakers>>,
    has_acted: bool,
    is_muted: bool,
}

impl Sounds {
    pub(super) fn new(recordings: &[Recording]) -> Self {
        let track = |recording: &Recording| Track {
            recording: recording.clone(),
            wish: if recording.plays { Wish::Start } else { Wish::None },
            loading: Loading::NotAsked,
        };
        Self {
            tracks: recordings.iter().map(track).collect(),
            speakers: None,
            has_acted: false,
            is_muted: false,
        }
    }

    pub(super) fn want(&mut self, index: usize, plays: bool) {
        if let Some(track) = self.tracks.get_mut(index) {
            // A single sound that is asked for while muted is missed, and does not wait to startle the visitor later.
            let is_missed = self.is_muted && !track.recording.loops;
            track.wish = if plays && !is_missed { Wish::Start } else { Wish::Stop };
        }
    }

    pub(super) fn ui(
        &mut self,
        ui: &Ui,
        picture: Rect,
        levels: &[SoundLevel],
        blobs: &Blobs,
        notices: &mut Vec<Notice>,
    ) {
        if self.tracks.is_empty() {
            return;
        }
        let area = Area::new(ui.scope_id().with("mute"))
            .pivot(Align2::RIGHT_TOP)
            .fixed_pos(picture.right_top() + vec2(-12.0, 12.0));
        let button =
            egui::Button::new(if self.is_muted { "Unmute" } else { "Mute" }).corner_radius(14);
        self.is_muted ^=
            area.show(ui.ctx(), |ui| ui.add_sized([72.0, 28.0], button)).inner.clicked();
        self.has_acted |=
            ui.input(|input| input.pointer.any_released() || !input.keys_down.is_empty());

        for (index, (track, &SoundLevel { gain, pan })) in
            self.tracks.iter_mut().zip(levels).enumerate()
        {
            let level = Level { gain: if self.is_muted { 0.0 } else { gain }, pan };
            let is_due = track.wish == Wish::Start && self.has_acted && level.gain > 0.0;
            let clip = if is_due { track.load(ui.ctx(), blobs, notices) } else { None };
            if clip.is_some() && self.speakers.is_none() {
                let warn = |cause| {
                    notices.push(Notice::Warning(format!("no sound can be played: {cause:#}")));
                };
                self.speakers = Some(Speakers::open().map_err(warn).ok());
            }
            let Some(Some(speakers)) = &self.speakers else { continue };
            match (clip, track.wish) {
                (Some(clip), _) => speakers.mixer().play(index, clip, track.recording.loops, level),
                (None, Wish::Stop) => speakers.mixer().stop(index),
                (None, _) => {
                    speakers.mixer().set_level(index, level);
                    continue;
                }
            }
            track.wish = Wish::None;
        }
    }
}

impl Track {
    /// `None` until it has come.
    fn load(
        &mut self,
        ctx: &egui::Context,
        blobs: &Blobs,
        notices: &mut Vec<Notice>,
    ) -> Option<Arc<Clip>> {
        match &self.loading {
            Loading::NotAsked => {
                self.loading =
                    Loading::Begun(Fetching::begin(ctx, blobs, self.recording.blob, Clip::decode));
            }
            Loading::Begun(fetching) => match fetching.take()? {
                Ok(clip) => self.loading = Loading::Done(Arc::new(clip)),
                Err(cause) => {
                    notices.push(Notice::Warning(format!(
                        "the sound {:?} cannot be played: {cause:#}",
                        self.recording.name
                    )));
                    self.loading = Loading::Failed;
                }
            },
            Loading::Done(_) | Loading::Failed => {}
        }
        if let Loading::Done(clip) = &self.loading { Some(clip.clone()) } else { None }
    }
}
