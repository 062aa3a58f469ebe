//! Heights from a PNG, or from any other image.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use image::{DynamicImage, GenericImageView};

use super::colour::Luminance;
use super::{Grid, Number, check_length, check_sides};
use crate::error::InFile;
use crate::images::ImageSource;
use crate::{Error, Result};

/// The signature, then the length and name of the header's chunk.
const PNG_START: &[u8] = b"\x89PNG\r\n\x1a\n\0\0\0\x0dIHDR";

pub(super) fn read(file: &Path) -> Result<Grid> {
    let image = ImageSource::File(file.into()).decode()?;
    let (width, height) = (image.width() as usize, image.height() as usize);
    check_sides(width, height).in_file(file)?;
    let (channels, mut luminance) = (image.color().channel_count().into(), Luminance::default());
    let values = match (image.as_flat_samples_u8(), image.as_flat_samples_u16()) {
        (Some(flat), _) => heights(flat.samples, channels, &mut luminance),
        (_, Some(flat)) => heights(flat.samples, channels, &mut luminance),
        _ => return Err(Error::new(file, "its channels are of neither 8 nor 16 bits")),
    };
    let number = if luminance.saw_colour { Number::Blend } else { Number::Unsigned };
    let mut grid = Grid { width, height, values, number, ..Grid::default() };
    luminance.warn(&mut grid);
    Ok(grid)
}

fn heights<T: Copy + Into<f32>>(
    samples: &[T],
    channels: usize,
    luminance: &mut Luminance,
) -> Vec<f32> {
    let height = |texel: &[T]| {
        let colour = if channels < 3 { [0; 3] } else { [0, 1, 2] };
        let [red, green, blue] = colour.map(|channel| texel[channel].into());
        let alpha = if channels.is_multiple_of(2) { texel[channels - 1].into() } else { 1.0 };
        luminance.of([red, green, blue, alpha])
    };
    samples.chunks_exact(channels).map(height).collect()
}

pub(super) fn is_png_of_heights(file: &Path) -> bool {
    let mut header = [0; 26];
    let has_header = File::open(file).and_then(|mut file| file.read_exact(&mut header)).is_ok();
    if !has_header || !header.starts_with(PNG_START) {
        return false;
    }
    let [.., bits, colour_type] = header;
    let is_greyscale = matches!(colour_type, 0 | 4);
    let is_all_grey = |image: DynamicImage| {
        image.pixels().all(|(_, _, texel)| texel[0] == texel[1] && texel[1] == texel[2])
    };
    bits == 16
        || is_greyscale
        || (check_length(file).is_ok()
            && ImageSource::File(file.into()).decode().is_ok_and(is_all_grey))
}
