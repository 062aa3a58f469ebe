//! Reads any picture that an artist has.

use std::fs;
use std::io::Cursor;
use std::path::{Path, PathBuf};

use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, Rgb, RgbImage};

use crate::Result;
use crate::error::InFile;

const MAX_SOURCE_SIDE: u32 = 16_384;

/// A picture that has not been decoded yet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Picture {
    File(PathBuf),
    /// Inside a model's file.
    Embedded {
        file: PathBuf,
        place: String,
        bytes: Vec<u8>,
    },
    Missing,
}

impl Picture {
    pub(crate) fn decode(&self) -> Result<DynamicImage> {
        match self {
            Self::File(file) => {
                decode(&fs::read(file).in_file(file)?, ImageFormat::from_path(file).ok())
                    .in_file(file)
            }
            Self::Embedded { file, place, bytes } => {
                decode(bytes, None).map_err(|cause| format!("{place}: {cause}")).in_file(file)
            }
            Self::Missing => Ok(stand_in()),
        }
    }
}

/// The width and height of the picture in `file`, once all of it has been read.
pub fn picture_size(file: &Path) -> Result<[u32; 2]> {
    Picture::File(file.into()).decode().map(|picture| [picture.width(), picture.height()])
}

/// The content decides the format. Only TGA has nothing to tell it by but the name.
fn decode(
    bytes: &[u8],
    named: Option<ImageFormat>,
) -> std::result::Result<DynamicImage, Box<dyn std::error::Error>> {
    let mut reader = ImageReader::new(Cursor::new(bytes));
    named.inspect(|&format| reader.set_format(format));
    // The limit on the sides, just below, gives a clearer message than the crate's on bytes.
    reader.no_limits();
    let reader = reader.with_guessed_format()?;
    if is_cut_short(bytes, reader.format()) {
        return Err("it is cut short".into());
    }
    let mut decoder = reader.into_decoder()?;
    let (width, height) = decoder.dimensions();
    if width.max(height) > MAX_SOURCE_SIDE || width.min(height) == 0 {
        return Err(format!(
            "it is {width} x {height}, and a side must be from 1 to {MAX_SOURCE_SIDE}"
        )
        .into());
    }
    let orientation = decoder.orientation()?;
    let mut picture = DynamicImage::from_decoder(decoder)?;
    picture.apply_orientation(orientation);
    Ok(picture)
}

/// The decoders of these two formats make up what is missing.
fn is_cut_short(bytes: &[u8], format: Option<ImageFormat>) -> bool {
    match (format, bytes) {
        (Some(ImageFormat::Jpeg), [0xff, 0xd8, rest @ ..]) => {
            // A thumbnail among the headers has an end of its own, so they are stepped over.
            let mut rest = rest;
            while let &[0xff, 0xc0..=0xd7 | 0xdb..=0xfe, high, low, ..] = rest {
                rest = rest
                    .get(2 + usize::from(u16::from_be_bytes([high, low]))..)
                    .unwrap_or_default();
            }
            !rest.windows(2).any(|marker| marker == [0xff, 0xd9])
        }
        (Some(ImageFormat::WebP), &[_, _, _, _, a, b, c, d, ..]) => {
            // Some writers leave out the byte that pads the last chunk.
            bytes.len() - 7 < u32::from_le_bytes([a, b, c, d]) as usize
        }
        _ => false,
    }
}

/// A chequer that nobody takes for the real thing.
pub(crate) fn stand_in() -> DynamicImage {
    let texel = |x: u32, y: u32| {
        Rgb(if (x / 8 + y / 8).is_multiple_of(2) { [230, 60, 200] } else { [50, 50, 60] })
    };
    RgbImage::from_fn(64, 64, texel).into()
}
