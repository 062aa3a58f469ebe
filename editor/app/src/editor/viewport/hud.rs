//! Figures over the viewport.

use std::collections::VecDeque;

use egui::{Color32, Frame, Rect, RichText, Sense, Ui, UiBuilder, pos2, vec2};
use farfield_engine::Stats;

use crate::editor::theme;
use crate::site::human_bytes;

const WIDTH: f32 = 310.0;
const GRAPH_FRAMES: usize = 120;
const FRAME_AT_60_MS: f32 = 1000.0 / 60.0;

#[derive(Default)]
pub(super) struct Hud {
    /// For each frame, its whole time and the part spent on streaming.
    frames_ms: VecDeque<[f32; 2]>,
    /// How many the engine had drawn at the last look.
    pictures: Option<u32>,
}

impl Hud {
    pub(super) fn ui(&mut self, ui: &mut Ui, viewport: Rect, stats: &Stats, fetched_bytes: u64) {
        // Only frames that drew the world count: an idle editor has no frame rate.
        if self.pictures.replace(stats.frames).is_some_and(|before| before != stats.frames) {
            if self.frames_ms.len() == GRAPH_FRAMES {
                self.frames_ms.pop_front();
            }
            self.frames_ms
                .push_back([ui.input(|input| input.stable_dt) * 1000.0, stats.streaming_ms]);
        }
        let recent = self.frames_ms.iter().rev().take(10);
        let pace = match recent.len() {
            0 => "Move the camera to time frames".into(),
            count => {
                let frame_ms = recent.map(|[whole, _]| whole).sum::<f32>() / count as f32;
                format!(
                    "{:.0} fps, {frame_ms:.1} ms (streaming {:.1})",
                    1000.0 / frame_ms,
                    stats.streaming_ms
                )
            }
        };
        let lines = [
            pace,
            format!("{} triangles in {} draws", stats.triangles, stats.draw_calls),
            format!(
                "{} fetched, {} in memory",
                human_bytes(fetched_bytes),
                human_bytes(stats.memory_bytes as u64)
            ),
            format!("{} tiles ready, {} loading", stats.tiles_ready, stats.tiles_loading),
            format!("{} preparing, {} paused", stats.tiles_preparing, stats.tiles_paused),
            format!("about {} plants in view", stats.plants),
        ];
        let shortfalls = [(stats.plant_reach, "reach"), (stats.plant_density, "density")]
            .into_iter()
            .filter(|&(share, _)| stats.frames > 0 && share < 1.0)
            .map(|(share, what)| {
                format!("plants at {}% {what}, to fit memory", (share * 100.0).floor())
            });
        let room = viewport.shrink(10.0);
        let corner = room.with_min_x(room.left().max(room.right() - WIDTH));
        let mut ui = ui.new_child(UiBuilder::new().max_rect(corner));
        Frame::NONE.fill(Color32::from_black_alpha(170)).corner_radius(5).inner_margin(8).show(
            &mut ui,
            |ui| {
                ui.set_width(ui.available_width());
                ui.spacing_mut().item_spacing.y = 2.0;
                for line in lines.into_iter().chain(shortfalls) {
                    ui.label(RichText::new(line).monospace().color(Color32::from_gray(235)));
                }
                self.graph(ui);
            },
        );
    }

    /// A bar for each frame, with a line at 60 frames a second.
    fn graph(&self, ui: &mut Ui) {
        let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), 44.0), Sense::hover());
        let bar_width = rect.width() / GRAPH_FRAMES as f32;
        let top_ms =
            self.frames_ms.iter().map(|[whole, _]| *whole).fold(2.0 * FRAME_AT_60_MS, f32::max);
        let y = |ms: f32| rect.bottom() - (ms / top_ms).min(1.0) * rect.height();
        for (index, frame) in self.frames_ms.iter().enumerate() {
            let x = rect.left() + index as f32 * bar_width;
            for (ms, colour) in frame.iter().zip([theme::ACCENT, theme::WARNING]) {
                ui.painter().rect_filled(
                    Rect::from_min_max(pos2(x, y(*ms)), pos2(x + bar_width, rect.bottom())),
                    0,
                    colour,
                );
            }
        }
        ui.painter().hline(
            rect.x_range(),
            y(FRAME_AT_60_MS),
            (1.0, Color32::from_white_alpha(120)),
        );
    }
}
