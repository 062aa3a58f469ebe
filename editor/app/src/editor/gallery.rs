//! The first screen: samples and presets to start from.

use egui::{
    Align, Button, ColorImage, Image, Layout, RichText, Role, ScrollArea, TextureHandle,
    TextureOptions, Ui, WidgetInfo, vec2,
};
use farfield_samples::{SAMPLES, Sample};

use super::action::{Action, Destination, Purpose};

const PAGE_WIDTH: f32 = 1080.0;
const GAP: f32 = 14.0;

pub(super) struct Gallery(Vec<(Sample, TextureHandle)>);

impl Gallery {
    pub(super) fn new(ctx: &egui::Context) -> Self {
        let load = |sample: Sample| {
            let picture = image::load_from_memory(sample.thumbnail)
                .expect("the thumbnails are ours")
                .into_rgb8();
            let picture = ColorImage::from_rgb(
                [picture.width() as usize, picture.height() as usize],
                &picture,
            );
            let smooth = TextureOptions::LINEAR;
            (sample, ctx.load_texture(sample.name, picture, smooth))
        };
        Self(Sample::all().map(load).collect())
    }

    pub(super) fn ui(&self, ui: &mut Ui, actions: &mut Vec<Action>) {
        let width = PAGE_WIDTH.min(ui.available_width() - 2.0 * GAP);
        let margin = egui::Margin::symmetric(0, 24);
        let page = ui.max_rect().shrink2(vec2((ui.available_width() - width) / 2.0, 0.0));
        ui.scope_builder(egui::UiBuilder::new().max_rect(page), |ui| {
            ScrollArea::vertical().show(ui, |ui| {
                egui::Frame::NONE.inner_margin(margin).show(ui, |ui| self.page(ui, width, actions))
            });
        });
    }

    fn page(&self, ui: &mut Ui, width: f32, actions: &mut Vec<Action>) {
        ui.spacing_mut().item_spacing.x = GAP;
        let (samples, presets) = self.0.split_at(SAMPLES.len());
        ui.horizontal(|ui| {
            ui.label(RichText::new("Farfield").size(34.0).strong());
            ui.label(
                RichText::new("Shape an endless world, press Publish, and open it from a link.")
                    .size(15.0),
            );
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let choices = [
                    ("Open a scene…", Action::Choose(Purpose::Open)),
                    ("New scene", Action::Leave(Destination::Untitled(None))),
                ];
                for (label, action) in choices {
                    if ui.add(Button::new(label).min_size(vec2(120.0, 32.0))).clicked() {
                        actions.push(action);
                    }
                }
            });
        });
        ui.add_space(GAP);
        let half = samples.len().div_ceil(2);
        for cards in samples.chunks(half) {
            row(ui, cards, (width, half), actions);
            ui.add_space(GAP);
        }
        ui.heading("Or start from a landscape or a planet");
        row(ui, presets, (width, presets.len()), actions);
    }
}

fn row(
    ui: &mut Ui,
    cards: &[(Sample, TextureHandle)],
    (width, columns): (f32, usize),
    actions: &mut Vec<Action>,
) {
    let card_width = ((width + GAP) / columns as f32 - GAP).floor();
    ui.horizontal_top(|ui| cards.iter().for_each(|each| card(ui, each, card_width, actions)));
}

fn card(
    ui: &mut Ui,
    (sample, thumbnail): &(Sample, TextureHandle),
    width: f32,
    actions: &mut Vec<Action>,
) {
    ui.vertical(|ui| {
        ui.set_width(width);
        let picture = Image::new(thumbnail)
            .fit_to_exact_size(vec2(width, width * 9.0 / 16.0))
            .corner_radius(6)
            .sense(egui::Sense::click());
        let picture = ui.add(picture).on_hover_cursor(egui::CursorIcon::PointingHand);
        picture.widget_info(|| {
            WidgetInfo::labeled(Role::Button, true, format!("Open {}", sample.name))
        });
        if picture.hovered() || picture.has_focus() {
            ui.painter().rect_stroke(
                picture.rect,
                6,
                (2.0, super::theme::ACCENT),
                egui::StrokeKind::Inside,
            );
        }
        if picture.clicked() {
            actions.push(Action::Leave(Destination::Untitled(Some(*sample))));
        }
        ui.label(RichText::new(sample.name).size(15.0).strong());
        ui.weak(sample.summary);
    });
}
