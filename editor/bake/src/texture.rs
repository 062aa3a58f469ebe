//! Pictures, from any file that an artist has to the levels that a player fetches.

use std::fs;
use std::io::Cursor;
use std::path::{Path, PathBuf};

use farfield_formats::world::Srgb;
use image::codecs::jpeg::JpegEncoder;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::imageops::FilterType::CatmullRom;
use image::imageops::{resize, thumbnail};
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, Rgb, RgbImage, RgbaImage};
use serde::{Deserialize, Serialize};

use crate::error::InFile;
use crate::{Blob, Result};

const MAX_SOURCE_SIDE: u32 = 16_384;

/// What every WebGL device takes.
const MAX_SIDE: u32 = 2048;

/// A level that is no larger is not worth a smaller one's request.
const SMALL_BYTES: usize = 4000;

const JPEG_QUALITY: u8 = 88;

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
    let mut decoder = reader.with_guessed_format()?.into_decoder()?;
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

/// A chequer that nobody takes for the real thing.
pub(crate) fn stand_in() -> DynamicImage {
    let texel = |x: u32, y: u32| {
        Rgb(if (x / 8 + y / 8).is_multiple_of(2) { [230, 60, 200] } else { [50, 50, 60] })
    };
    RgbImage::from_fn(64, 64, texel).into()
}

/// Gives `picture` the alpha of `mask`, or its lightness if it has no alpha.
pub(crate) fn masked(picture: DynamicImage, mask: &DynamicImage) -> DynamicImage {
    let (width, height) = (picture.width().max(mask.width()), picture.height().max(mask.height()));
    let mut picture = picture.resize_exact(width, height, CatmullRom).into_rgba8();
    let mask = mask.resize_exact(width, height, CatmullRom).into_luma_alpha8();
    let channel = usize::from(mask.pixels().any(|texel| texel[1] < u8::MAX));
    picture.pixels_mut().zip(mask.pixels()).for_each(|(texel, mask)| texel[3] = mask[channel]);
    picture.into()
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Texture {
    pub(crate) average: Srgb,
    /// From small to large, each with its longer side.
    pub(crate) levels: Vec<(Blob, u16)>,
}

impl Texture {
    pub(crate) fn of(picture: &DynamicImage, keeps_alpha: bool) -> Self {
        // Multiplied by alpha, what is cut away cannot bleed into what is left.
        let mut picture = picture.to_rgba8();
        for texel in picture.pixels_mut() {
            let alpha = if keeps_alpha { texel[3] } else { u8::MAX };
            texel.0 = [texel[0], texel[1], texel[2], u8::MAX]
                .map(|channel| ((u16::from(channel) * u16::from(alpha) + 127) / 255) as u8);
        }
        // WebGL 1 neither repeats nor mipmaps other sizes.
        let nearest_power = |side: u32| (1 << (side * 4 / 3).ilog2()).min(MAX_SIDE);
        let (width, height) = (nearest_power(picture.width()), nearest_power(picture.height()));
        let mut picture = resize(&picture, width, height, CatmullRom);

        let mut levels: Vec<(Blob, u16)> = Vec::new();
        while levels.first().is_none_or(|(smallest, _)| smallest.bytes.len() > SMALL_BYTES) {
            let (bytes, (width, height)) = (encode(&picture), picture.dimensions());
            // Flat colours hardly shrink, and then the sharper level will do.
            if levels.first().is_none_or(|(larger, _)| bytes.len() * 2 < larger.bytes.len()) {
                levels.insert(0, (Blob::new(bytes), width.max(height) as u16));
            }
            picture = thumbnail(&picture, width.div_ceil(2), height.div_ceil(2));
        }
        let [r, g, b, alpha] = thumbnail(&picture, 1, 1)[(0, 0)].0.map(u32::from);
        let average = Srgb([r, g, b].map(|channel| (channel * 255 / alpha.max(1)).min(255) as u8));
        Self { average, levels }
    }
}

/// PNG where there is alpha or where it costs little more, as it does for flat colours. Else JPEG.
fn encode(picture: &RgbaImage) -> Vec<u8> {
    const IN_MEMORY: &str = "a picture of this size encodes in memory";
    let is_opaque = picture.pixels().all(|texel| texel[3] == u8::MAX);
    let picture = DynamicImage::from(picture.clone());
    let picture = if is_opaque { picture.into_rgb8().into() } else { picture };

    let (mut png, mut jpeg) = (Vec::new(), Vec::new());
    let encoder =
        PngEncoder::new_with_quality(&mut png, CompressionType::Default, FilterType::Adaptive);
    picture.write_with_encoder(encoder).expect(IN_MEMORY);
    if !is_opaque {
        return png;
    }
    picture
        .write_with_encoder(JpegEncoder::new_with_quality(&mut jpeg, JPEG_QUALITY))
        .expect(IN_MEMORY);
    if png.len() * 2 < jpeg.len() * 3 { png } else { jpeg }
}
