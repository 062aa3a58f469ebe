//! The Budget panel: what a visit costs in bytes and seconds, and what for.

mod estimate;
mod replay;

pub(super) use estimate::sending_s;
pub(super) use replay::Replay;

use std::sync::Arc;

use egui::{
    Align2, Grid, Rect, RichText, Role, ScrollArea, Sense, TextStyle, Ui, WidgetInfo, vec2,
};
use farfield_formats::document::{Modifier, Scene};

use super::action::{Action, PlayMode};
use super::document::Document;
use super::icons;
use super::log::Log;
use super::plugin::label_of_user;
use super::preview::Preview;
use super::task::Latest;
use super::theme::ACCENT;
use crate::player_cost::PlayerCost;
use crate::site::human_bytes;
use estimate::{Estimate, EstimateInput, WINDOW_PX};

pub(super) const LINES_MBIT: [u8; 2] = [2, 16];

/// What opens in about a second on the slower line.
const FIRST_PICTURE_BYTES: u64 = 170_000;

#[derive(Default)]
pub(super) struct Budget {
    /// By the edition of the preview.
    estimates: Latest<u64, Estimate>,
    last: Option<(u64, Arc<Estimate>)>,
}

impl Budget {
    fn follow(
        &mut self,
        ctx: &egui::Context,
        document: &Document,
        preview: &Preview,
        log: &mut Log,
    ) {
        let earlier = self.last.as_ref().map(|(_, estimate)| estimate.clone());
        let prepare = || {
            let by_source = preview.library.blobs_by_source(document.scene());
            let input = EstimateInput {
                folder: document.folder().into(),
                world: preview.world_at_start(),
                land: preview.land.clone(),
                blobs: preview.frozen_blobs(),
                by_source,
            };
            move || Estimate::of(input, earlier.as_deref())
        };
        // A drag would keep a core busy with estimates that nobody reads.
        if !ctx.input(|input| input.pointer.any_down()) {
            self.last = self.estimates.follow_lazily(ctx, log, preview.edition, prepare).cloned();
        }
    }

    /// That of the scene as it is now, once all is baked and weighed.
    pub(super) fn current(
        &mut self,
        ctx: &egui::Context,
        document: &Document,
        preview: &Preview,
        log: &mut Log,
    ) -> Option<Arc<Estimate>> {
        self.follow(ctx, document, preview, log);
        let is_current =
            |(edition, _): &(u64, _)| *edition == preview.edition && preview.activity().is_none();
        self.last.clone().filter(is_current).map(|(_, estimate)| estimate)
    }

    pub(super) fn ui(
        &mut self,
        ui: &mut Ui,
        document: &Document,
        preview: &Preview,
        log: &mut Log,
        actions: &mut Vec<Action>,
    ) {
        if self.current(ui.ctx(), document, preview, log).is_none() {
            let at = ui.max_rect().right_top();
            let (text, corner) = (
                RichText::new("Weighing…").weak(),
                Align2::RIGHT_TOP.anchor_size(at, vec2(70.0, 20.0)),
            );
            ui.place(corner, egui::Label::new(text));
        }
        let Some((_, estimate)) = &self.last else { return };
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            ui.heading("A first visit");
            totals(ui, estimate);
            ui.horizontal_wrapped(|ui| {
                for mbit in LINES_MBIT {
                    let replay = ui.button(format!("Replay at {mbit} Mbit/s")).on_hover_text(
                        "Loads the scene in the viewport over such a line, and times that",
                    );
                    actions.extend(
                        replay.clicked().then_some(Action::TogglePlayMode(PlayMode::Replay(mbit))),
                    );
                }
            });
            ui.add_space(10.0);
            ui.heading("By asset");
            ui.weak("The strong part of a bar is fetched for the start view.");
            by_asset(ui, estimate, document.scene(), actions);
            ui.add_space(10.0);
            ui.heading("The player, by feature");
            ui.weak("The player has the code of only those features that the scene uses.");
            by_feature(ui, &estimate.player);
        });
    }
}

fn totals(ui: &mut Ui, estimate: &Estimate) {
    type Total = fn(&Estimate, u8) -> (u64, f64);
    let [width, height] = WINDOW_PX;
    let rows: [(_, Total, _); 3] = [
        (
            "First picture",
            Estimate::first,
            "The player and the scene's settings: enough to generate the ground".into(),
        ),
        (
            "Full picture",
            Estimate::full,
            format!("All that the start view needs at {width} × {height}"),
        ),
        (
            "Everything",
            Estimate::everything,
            "What a visitor has fetched who has seen all from close by".into(),
        ),
    ];
    Grid::new("totals").spacing([12.0, 5.0]).show(ui, |ui| {
        ui.label("");
        ui.weak("Size");
        LINES_MBIT.iter().for_each(|mbit| _ = ui.weak(format!("{mbit} Mbit/s")));
        ui.end_row();
        for (name, total, help) in rows {
            ui.label(name).on_hover_text(help);
            let size = human_bytes(total(estimate, LINES_MBIT[0]).0);
            ui.strong(&size)
                .widget_info(|| WidgetInfo::labeled(Role::Label, true, format!("{name}: {size}")));
            LINES_MBIT
                .iter()
                .for_each(|&mbit| _ = ui.label(format!("{:.1} s", total(estimate, mbit).1)));
            ui.end_row();
        }
    });
    if estimate.first(LINES_MBIT[0]).0 > FIRST_PICTURE_BYTES {
        let text = format!(
            "The first picture takes over {}. Every object adds to it; a scatter layer does not.",
            human_bytes(FIRST_PICTURE_BYTES)
        );
        ui.colored_label(ui.visuals().warn_fg_color, text);
    }
    ui.weak(
        "Times are the line's, with 100 ms a round trip. A replay adds the generating and drawing.",
    );
}

fn by_asset(ui: &mut Ui, estimate: &Estimate, scene: &Scene, actions: &mut Vec<Action>) {
    let player = estimate.player.total_bytes();
    let largest =
        estimate.files.first().map_or(0, |cost| cost.bytes).max(player).max(estimate.manifest);
    ui.spacing_mut().item_spacing.y = 2.0;
    bar(ui, "The player", [player; 2], largest)
        .on_hover_text("Scenes of a site that use the same features share it");
    bar(ui, "Settings and places", [estimate.manifest; 2], largest)
        .on_hover_text("Terrain, skies, plants, views, and where each object stands");
    bar(ui, "The poster", [estimate.poster; 2], largest)
        .on_hover_text("The small picture that the page shows while the player loads");
    for cost in &estimate.files {
        let layer = || label_of_user::<Modifier>(scene, &cost.file);
        let path = cost.file.to_string();
        let name = match cost.is_paint.then(layer).flatten() {
            Some(layer) => format!("{layer} (painted)"),
            None => path.rsplit('/').next().unwrap_or_default().into(),
        };
        let help = format!(
            "{path}\n{} of it for the start view. Click to select what uses it",
            human_bytes(cost.at_start)
        );
        if bar(ui, &name, [cost.bytes, cost.at_start], largest).on_hover_text(help).clicked() {
            actions.push(Action::SelectUsers(cost.file.clone()));
        }
    }
}

fn by_feature(ui: &mut Ui, cost: &PlayerCost) {
    for (name, bytes) in cost.rows() {
        bar(ui, name, [bytes; 2], cost.total_bytes());
    }
}

fn bar(ui: &mut Ui, name: &str, [bytes, at_start]: [u64; 2], largest: u64) -> egui::Response {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 20.0), Sense::click());
    let (painter, font, size) =
        (ui.painter_at(rect), TextStyle::Body.resolve(ui.style()), human_bytes(bytes));
    for (part, strength) in [(bytes, 0.22), (at_start, 0.38)] {
        let width = rect.width() * part as f32 / largest as f32;
        painter.rect_filled(
            Rect::from_min_size(rect.min, vec2(width, rect.height())),
            3,
            ACCENT.gamma_multiply(strength),
        );
    }
    let colour = if response.hovered() {
        ui.visuals().strong_text_color()
    } else {
        ui.visuals().widgets.inactive.text_color()
    };
    let figure = painter.text(
        rect.right_center() - vec2(5.0, 0.0),
        Align2::RIGHT_CENTER,
        &size,
        font.clone(),
        colour,
    );
    let rest = painter.with_clip_rect(rect.with_max_x(figure.left() - 6.0));
    rest.text(rect.left_center() + vec2(5.0, 0.0), Align2::LEFT_CENTER, name, font, colour);
    icons::named(response, &format!("{name}: {size}"))
}
