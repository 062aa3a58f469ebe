//! What the thumbnails of assets and materials share. They are drawn on the CPU, so that any thread can make them.

use glam::{Vec3, vec3};
use image::{Rgba, RgbaImage};

use crate::images::to_srgb;

/// The side of a thumbnail.
pub(crate) const SIDE_PX: u32 = 144;

/// Shapes are drawn at this size and then shrunk, which smooths their edges.
pub(crate) const DRAWN_PX: u32 = SIDE_PX * 2;

/// Resizes an image to a square of [`SIDE_PX`].
pub(crate) fn shrink(image: &RgbaImage) -> RgbaImage {
    image::imageops::thumbnail(image, SIDE_PX, SIDE_PX)
}

/// Shades a pixel, with a light from over the viewer's left shoulder.
pub(crate) fn lit(albedo: Vec3, normal: Vec3) -> Rgba<u8> {
    let light = 0.4 + 0.15 * normal.y + 1.2 * normal.dot(vec3(-0.5, 0.6, 0.62)).max(0.0);
    let [r, g, b] = (albedo * light).to_array().map(|channel| to_srgb(channel.into()));
    Rgba([r, g, b, u8::MAX])
}
