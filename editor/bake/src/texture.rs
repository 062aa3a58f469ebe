//! Pictures, from any file that an artist has to the levels that a player fetches.

use std::io::Cursor;
use std::path::Path;

use farfield_formats::world::Srgb;
use image::codecs::jpeg::JpegEncoder;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::imageops::FilterType::CatmullRom;
use image::{DynamicImage, ImageDecoder, ImageReader, Rgb, RgbImage};

use crate::error::InFile;
use crate::{Blob, Error, Result};

const MAX_SOURCE_SIDE: u32 = 16_384;

/// What every WebGL device takes.
const MAX_SIDE: u32 = 2048;

/// The longer side of the level that is sent first.
const PREVIEW_SIDE: u32 = 64;

const JPEG_QUALITY: u8 = 88;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Texture {
    pub(crate) average: Srgb,
    /// From small to large.
    pub(crate) levels: Vec<Blob>,
}

impl Texture {
    /// The file's content decides its format, not its name.
    pub(crate) fn read(file: &Path) -> Result<Self> {
        let mut reader =
            ImageReader::open(file).and_then(ImageReader::with_guessed_format).in_file(file)?;
        // The limit on the sides, just below, gives a clearer message than the crate's on bytes.
        reader.no_limits();
        let mut decoder = reader.into_decoder().in_file(file)?;
        let (width, height) = decoder.dimensions();
        if width.max(height) > MAX_SOURCE_SIDE || width.min(height) == 0 {
            let cause =
                format!("it is {width} x {height}, and a side must be from 1 to {MAX_SOURCE_SIDE}");
            return Err(Error::new(file, cause));
        }
        let orientation = decoder.orientation().in_file(file)?;
        let mut picture = DynamicImage::from_decoder(decoder).in_file(file)?;
        picture.apply_orientation(orientation);
        Self::of(&picture).in_file(file)
    }

    /// A chequer that nobody takes for the real thing.
    pub(crate) fn stand_in() -> Self {
        let texel = |x: u32, y: u32| {
            Rgb(if (x / 8 + y / 8).is_multiple_of(2) { [230, 60, 200] } else { [50, 50, 60] })
        };
        Self::of(&RgbImage::from_fn(64, 64, texel).into())
            .expect("a small picture encodes in memory")
    }

    fn of(picture: &DynamicImage) -> image::ImageResult<Self> {
        // WebGL 1 neither repeats nor mipmaps other sizes.
        let nearest_power = |side: u32| (1 << (side * 4 / 3).ilog2()).min(MAX_SIDE);
        let (width, height) = (nearest_power(picture.width()), nearest_power(picture.height()));
        let full = DynamicImage::from(picture.resize_exact(width, height, CatmullRom).into_rgba8());

        let shrink = (width.max(height) / PREVIEW_SIDE).max(1);
        let preview = full.thumbnail_exact((width / shrink).max(1), (height / shrink).max(1));
        let mut levels = vec![encode(&full)?];
        // A preview is worth its request only if the full picture is slow to come.
        if levels[0].bytes.len() > 8000 && shrink > 1 {
            levels.insert(0, encode(&preview)?);
        }
        Ok(Self { average: Srgb(preview.thumbnail_exact(1, 1).into_rgb8()[(0, 0)].0), levels })
    }
}

/// PNG where there is alpha or where it costs little more, as it does for flat colours. Else JPEG.
fn encode(picture: &DynamicImage) -> image::ImageResult<Blob> {
    let is_opaque = picture.as_bytes().as_chunks::<4>().0.iter().all(|texel| texel[3] == u8::MAX);
    let picture = if is_opaque { &picture.to_rgb8().into() } else { picture };

    let mut png = Vec::new();
    picture.write_with_encoder(PngEncoder::new_with_quality(
        Cursor::new(&mut png),
        CompressionType::Default,
        FilterType::Adaptive,
    ))?;
    if !is_opaque {
        return Ok(Blob::new(png));
    }
    let mut jpeg = Vec::new();
    picture.write_with_encoder(JpegEncoder::new_with_quality(&mut jpeg, JPEG_QUALITY))?;
    Ok(Blob::new(if png.len() * 2 < jpeg.len() * 3 { png } else { jpeg }))
}
