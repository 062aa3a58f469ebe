//! The dialog of a hotspot or an action.

use anyhow::Result;
use egui::{
    Align, Area, ColorImage, Layout, Rect, RichText, ScrollArea, TextureHandle, TextureOptions, Ui,
    Vec2, vec2,
};
use farfield_formats::annotations::BakedCard;

use super::{Notice, panel, rich_text, sign_button};
use crate::native::fetching::Fetching;
use crate::native::loader::Blobs;

const WIDTH: f32 = 340.0;

/// A picture takes no more of the card's height, so that its first words show too.
const PICTURE_SHARE: f32 = 0.6;

/// From the picture's top right corner. It leaves room for the mute button.
const INSET: Vec2 = vec2(-12.0, 52.0);

pub(super) struct OpenCard {
    card: BakedCard,
    fetching: Option<Fetching<ColorImage>>,
    texture: Option<TextureHandle>,
}

fn decode(file: &[u8]) -> Result<ColorImage> {
    let image = image::load_from_memory(file)?.into_rgba8();
    Ok(ColorImage::from_rgba_unmultiplied(
        [image.width() as usize, image.height() as usize],
        &image,
    ))
}

impl OpenCard {
    pub(super) fn new(ctx: &egui::Context, card: BakedCard, blobs: &Blobs) -> Self {
        let fetching =
            card.picture.map(|picture| Fetching::begin(ctx, blobs, picture.blob, decode));
        Self { card, fetching, texture: None }
    }

    /// True if the visitor has closed it.
    pub(super) fn ui(&mut self, ui: &Ui, picture: Rect, notices: &mut Vec<Notice>) -> bool {
        match self.fetching.as_ref().and_then(Fetching::take) {
            Some(Ok(image)) => {
                self.texture = Some(ui.ctx().load_texture("card", image, TextureOptions::LINEAR));
            }
            Some(Err(cause)) => {
                notices.push(Notice::Warning(format!("a picture cannot be shown: {cause:#}")));
            }
            None => {}
        }
        let (width, height) =
            (WIDTH.min(picture.width() - 52.0).max(60.0), (picture.height() - 170.0).max(40.0));
        let area = Area::new(ui.scope_id().with("card"))
            .pivot(egui::Align2::RIGHT_TOP)
            .fixed_pos(picture.right_top() + INSET);
        let contents = |ui: &mut Ui| {
            ui.set_width(width);
            let heading = |ui: &mut Ui| {
                let is_closed = sign_button(ui, "×", "Close the card");
                ui.with_layout(Layout::top_down(Align::LEFT), |ui| {
                    ui.label(RichText::new(&self.card.title).size(19.0).strong())
                });
                is_closed
            };
            let is_closed = ui.with_layout(Layout::right_to_left(Align::TOP), heading).inner;
            ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
                if let Some(texture) = &self.texture {
                    ui.add(
                        egui::Image::new(texture)
                            .fit_to_exact_size(vec2(width, height * PICTURE_SHARE))
                            .corner_radius(6),
                    );
                }
                rich_text::ui(ui, &self.card.text);
            });
            is_closed
        };
        area.show(ui.ctx(), |ui| panel(ui, contents)).inner
    }
}
