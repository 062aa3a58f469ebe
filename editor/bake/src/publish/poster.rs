//! The picture that a scene's page shows until the player has drawn ground.
//!
//! It lies in the page itself, so it comes with the first round trip. That keeps it small: each kilobyte holds the
//! player back by 4 ms at 2 Mbit/s.

use std::path::Path;

use farfield_formats::stream::Manifest;
use farfield_world::Land;
use image::codecs::jpeg::JpegEncoder;
use image::imageops;

use super::{ray_cast, thumbnail};
use crate::Result;
use crate::error::InFile;

const POSTER_PX: [u32; 2] = [128, 72];

/// A browser enlarges it ten times, which would show every block and stair step of a sharp one. A blur in CSS hides
/// those better, but holds the first ground back by 0.2 s where there is no graphics card.
const BLUR_PX: f32 = 1.2;
const QUALITY: u8 = 88;

/// As a JPEG. It is the scene's own picture if `source` has one, and else a rough one of the start view.
pub fn poster(world: &Manifest, land: &Land, source: Option<&Path>) -> Result<Vec<u8>> {
    let [width, height] = POSTER_PX;
    let picture = match thumbnail::own_picture(source)? {
        Some(own) => imageops::thumbnail(&own, width, height),
        None => ray_cast::start_view(world, land, POSTER_PX),
    };
    let mut file = Vec::new();
    let encoder = JpegEncoder::new_with_quality(&mut file, QUALITY);
    imageops::blur(&picture, BLUR_PX).write_with_encoder(encoder).in_file("the poster".as_ref())?;
    Ok(file)
}
