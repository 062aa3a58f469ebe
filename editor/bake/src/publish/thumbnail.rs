//! A scene's picture in the gallery and in link previews.

use std::path::Path;

use farfield_world::Grid;
use glam::{Vec3, vec2, vec3};
use image::codecs::jpeg::JpegEncoder;
use image::imageops::FilterType;
use image::{Rgb, RgbImage};

use super::ray_cast::{albedo, floor_in_view};
use crate::error::InFile;
use crate::images::ImageSource;
use crate::import::Finder;
use crate::{Baked, Result};

/// In a scene's folder, and in its folder of a site.
pub const THUMBNAIL_FILE: &str = "thumbnail.jpg";

/// The width and height that a scene's own picture is published at.
pub const THUMBNAIL_PX: [u32; 2] = [800, 450];
const MAP_PX: [u32; 2] = [480, 270];
const MAP_PIXEL_M: f32 = 30.0;
const GLOBE_RADIUS_PX: f32 = 120.0;
const SPACE: Vec3 = vec3(8.0, 10.0, 16.0);
const TO_LIGHT: Vec3 = vec3(-0.5, 0.7, -0.5);

/// The [`THUMBNAIL_FILE`] in a scene's folder, if there is one, cut to [`THUMBNAIL_PX`].
pub(super) fn own_picture(source: Option<&Path>) -> Result<Option<RgbImage>> {
    let Some(folder) = source.filter(|folder| folder.join(THUMBNAIL_FILE).exists()) else {
        return Ok(None);
    };
    let file = Finder::confined_to(folder)?.admit(&folder.join(THUMBNAIL_FILE))?;
    let ([width, height], picture) = (THUMBNAIL_PX, ImageSource::File(file).read()?);
    Ok(Some(picture.colours().resize_to_fill(width, height, FilterType::CatmullRom).into_rgb8()))
}

/// The scene's own picture, or else a map: publishing needs no graphics card.
pub(super) fn of(baked: &Baked, source: Option<&Path>) -> Result<Vec<u8>> {
    let picture = own_picture(source)?.unwrap_or_else(|| map(baked));
    let mut file = Vec::new();
    let encoder = JpegEncoder::new_with_quality(&mut file, 80);
    picture.write_with_encoder(encoder).in_file(THUMBNAIL_FILE.as_ref())?;
    Ok(file)
}

/// Shaded relief around the first view, or the side of a planet that is under it, lit from the north-west. The sky has no part in it.
fn map(Baked { manifest, land, .. }: &Baked) -> RgbImage {
    let (view, [width, height]) = (manifest.start_view(), MAP_PX);
    let floor = floor_in_view(manifest, land, &view);
    let radius_m = floor.space().is_round().then(|| floor.space().radius_m() as f32);
    let pixel_m = radius_m.map_or(MAP_PIXEL_M, |radius_m| radius_m / GLOBE_RADIUS_PX);
    let (step_m, row) = (f64::from(pixel_m), width + 1);
    let origin_m = [(0, width), (2, height)]
        .map(|(axis, side)| view.eye_m[axis] - step_m * f64::from(side / 2));
    let grid = Grid { origin_m, step_m, count: [row, height + 1].map(|count| count as usize) };
    let columns = floor.columns(&grid);
    RgbImage::from_fn(width, height, |x, z| {
        let [here, east, south] =
            [0, 1, row].map(|step| columns[(z * row + x + step) as usize].bed_m);
        let column = columns[(z * row + x) as usize];
        // A planet's relief would not show at its true height.
        let normal =
            vec3(here - east, pixel_m.min((pixel_m * MAP_PIXEL_M).sqrt() * 2.0), here - south)
                .normalize();

        let shade =
            if column.depth_m() > 0.0 { 1.0 } else { 0.45 + 0.85 * normal.dot(TO_LIGHT).max(0.0) };
        let mut colour = albedo(manifest, column, normal.y).powf(1.0 / 2.2) * 255.0 * shade;
        if radius_m.is_some() {
            let place = (vec2(x as f32, z as f32) - vec2(width as f32, height as f32) / 2.0)
                / GLOBE_RADIUS_PX;
            let up = vec3(place.x, (1.0 - place.length_squared()).max(0.0).sqrt(), place.y);
            let cover = ((1.0 - place.length()) * GLOBE_RADIUS_PX).clamp(0.0, 1.0);
            colour = SPACE.lerp(colour * (0.15 + 1.1 * up.dot(TO_LIGHT).max(0.0)), cover);
        }
        Rgb(colour.to_array().map(|level| level as u8))
    })
}
