//! Images as textures of the interface.

use egui::{ColorImage, TextureHandle, TextureOptions};
use image::RgbImage;

pub(super) fn load_image(ctx: &egui::Context, name: &str, picture: &RgbImage) -> TextureHandle {
    let size = [picture.width() as usize, picture.height() as usize];
    ctx.load_texture(name, ColorImage::from_rgb(size, picture), TextureOptions::LINEAR)
}
