//! A first visit, in the viewport: a new engine, whose blobs come over a slow line.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Context;
use egui::mutex::Mutex;
use egui::{Color32, Panel, Ui};
use farfield_player::Blobs;

use super::estimate::{Estimate, ROUND_TRIP_S, sending_s};
use crate::editor::log::Log;
use crate::editor::preview::Preview;
use crate::editor::viewport::{ToolInput, Viewport};
use crate::site::human_bytes;

/// What the published page shows until its player runs.
const PAGE: Color32 = Color32::from_rgb(0x1b, 0x24, 0x30);

/// One connection, which all fetches share.
struct Line {
    mbit: u8,
    /// When it has sent all that it was asked for.
    free_s: f64,
    /// Since the player began to run.
    arrived_bytes: u64,
}

impl Line {
    /// When so many bytes that are asked for at `now_s` have come.
    fn send(&mut self, now_s: f64, bytes: u64) -> f64 {
        self.free_s = self.free_s.max(now_s + ROUND_TRIP_S) + sending_s(bytes, self.mbit);
        self.free_s
    }
}

pub(in crate::editor) struct Replay {
    viewport: Viewport,
    line: Arc<Mutex<Line>>,
    began: Instant,
    /// The bytes that come before the player runs, and when that is.
    start: (u64, f64),
    /// When the first picture and the full one were drawn, and the bytes until then.
    marks: [Option<(f64, u64)>; 2],
}

impl Replay {
    pub(in crate::editor) fn new(
        ctx: &egui::Context,
        preview: &Preview,
        estimate: Arc<Estimate>,
        mbit: u8,
    ) -> Self {
        let (start, began, stored) = (estimate.first(mbit), Instant::now(), preview.frozen_blobs());
        let line = Arc::new(Mutex::new(Line { mbit, free_s: 0.0, arrived_bytes: 0 }));
        let shared = line.clone();
        let blobs: Blobs = Arc::new(move |id| {
            let (bytes, &size) =
                stored.get(&id).zip(estimate.sizes.get(&id)).context("it is not in the scene")?;
            let arrival_s = shared.lock().send(began.elapsed().as_secs_f64(), size);
            std::thread::sleep(Duration::from_secs_f64(arrival_s).saturating_sub(began.elapsed()));
            shared.lock().arrived_bytes += size;
            Ok(bytes.to_vec())
        });
        let mut viewport = Viewport::new(ctx, &preview.world_at_start(), &preview.land, blobs);
        viewport
            .controls
            .follow_floor(farfield_world::Floor::new(&preview.land, preview.world.sea));
        Self { viewport, line, began, start, marks: [None; 2] }
    }

    /// False once the user has had enough.
    pub(in crate::editor) fn ui(&mut self, ui: &mut Ui, log: &mut Log) -> bool {
        let (now_s, (start_bytes, start_s), stats) =
            (self.began.elapsed().as_secs_f64(), self.start, self.viewport.stats());
        let (mbit, later_bytes) = {
            let line = self.line.lock();
            (line.mbit, line.arrived_bytes)
        };
        let bytes = (start_bytes as f64 * (now_s / start_s).min(1.0)) as u64 + later_bytes;
        for (mark, is_reached) in self
            .marks
            .iter_mut()
            .zip([stats.triangles > 100, stats.frames > 0 && stats.pending == 0])
        {
            *mark = mark.or(is_reached.then_some((now_s, bytes)));
        }
        let bar = |ui: &mut Ui| {
            ui.strong(format!("At {mbit} Mbit/s"));
            for (name, mark) in ["First picture", "Full picture"].into_iter().zip(self.marks) {
                ui.separator();
                let (at_s, bytes) = mark.unwrap_or((now_s, bytes));
                let figures = format!("{at_s:.1} s, {}", human_bytes(bytes));
                if mark.is_none() {
                    ui.weak(format!("Loading: {figures}"));
                    ui.ctx().request_repaint_after(Duration::from_millis(100));
                    break;
                }
                ui.label(format!("{name} after {figures}"));
            }
            !ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                ui.button("End the replay").clicked()
            })
            .inner
        };
        let goes_on = Panel::top("replay").show(ui, |ui| ui.horizontal(bar).inner).inner;
        if now_s < start_s {
            ui.painter().rect_filled(ui.available_rect_before_wrap(), 0, PAGE);
            ui.ctx().request_repaint_after(Duration::from_secs_f64(start_s - now_s));
        } else {
            self.viewport.ui(ui, ToolInput::default(), log);
        }
        goes_on
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fetches_wait_a_round_trip_and_share_the_line() {
        let mut line = Line { mbit: 2, free_s: 0.0, arrived_bytes: 0 };
        let arrivals = [(0.0, 250_000), (0.0, 125_000), (9.0, 0)]
            .map(|(now_s, bytes)| line.send(now_s, bytes));
        assert_eq!(arrivals, [1.1, 1.6, 9.1]);
    }
}
