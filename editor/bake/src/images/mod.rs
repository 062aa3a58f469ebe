//! Decodes image files, for textures, heightmaps, skies and thumbnails.

mod capacity;

pub(crate) use capacity::DEFLATE_RATIO;

use std::fs;
use std::hash::{Hash, Hasher};
use std::io::{BufRead, BufReader, Cursor, Seek};
use std::path::{Path, PathBuf};

use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, Rgb, RgbImage};

use crate::Result;
use crate::error::InFile;
use capacity::most_pixels;

const MAX_SOURCE_SIDE: u32 = 16_384;

/// The largest image of four 16-bit channels, and room for its headers.
const MAX_FILE_BYTES: u64 = (2 << 30) + (1 << 26);

/// Up to this size, an image is decoded whatever the length of its file. It costs little, and a
/// BMP may leave out the pixels that are blank.
const SMALL_PIXELS: u64 = 2048 * 2048;

/// A result whose error does not name its file yet.
type Checked<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// An image that has not been decoded yet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum ImageSource {
    File(PathBuf),
    /// Inside a model's file.
    Embedded {
        file: PathBuf,
        place: String,
        bytes: Vec<u8>,
    },
    Missing,
}

/// Leaves out the bytes, which may be many: the file and the place tell images apart.
impl Hash for ImageSource {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        match self {
            Self::File(file) => file.hash(hasher),
            Self::Embedded { file, place, .. } => (file, place).hash(hasher),
            Self::Missing => {}
        }
    }
}

impl ImageSource {
    pub(crate) fn decode(&self) -> Result<DynamicImage> {
        match self {
            Self::File(file) => decode_file(file).in_file(file),
            Self::Embedded { file, place, bytes } => {
                decode(bytes, None).map_err(|cause| format!("{place}: {cause}")).in_file(file)
            }
            Self::Missing => Ok(chequer()),
        }
    }
}

/// The width and height of the image in `file`, once all of it has been read.
pub fn image_size(file: &Path) -> Result<[u32; 2]> {
    ImageSource::File(file.into()).decode().map(|image| [image.width(), image.height()])
}

fn decode_file(file: &Path) -> Checked<DynamicImage> {
    if fs::metadata(file)?.len() > MAX_FILE_BYTES {
        return Err("it is larger than the limit of 2 GB; scale it down".into());
    }
    // An image that is too wide is refused by its header. Decoding reports any other fault.
    let named = ImageFormat::from_path(file).ok();
    let header = reader_of(BufReader::new(fs::File::open(file)?), named)?;
    if let Ok((width, height)) = header.into_dimensions() {
        check_sides(width, height)?;
    }
    decode(&fs::read(file)?, named)
}

/// The content decides the format. Only TGA has nothing to tell it by but the name.
fn reader_of<R: BufRead + Seek>(source: R, named: Option<ImageFormat>) -> Checked<ImageReader<R>> {
    let mut reader = ImageReader::new(source);
    named.inspect(|&format| reader.set_format(format));
    // The limit on the sides gives a clearer message than the crate's on bytes.
    reader.no_limits();
    Ok(reader.with_guessed_format()?)
}

fn check_sides(width: u32, height: u32) -> Checked<()> {
    if width.max(height) > MAX_SOURCE_SIDE || width.min(height) == 0 {
        return Err(format!(
            "it is {width} x {height}, and a side must be from 1 to {MAX_SOURCE_SIDE}"
        )
        .into());
    }
    Ok(())
}

fn decode(bytes: &[u8], named: Option<ImageFormat>) -> Checked<DynamicImage> {
    let reader = reader_of(Cursor::new(bytes), named)?;
    let format = reader.format();
    if is_cut_short(bytes, format) {
        return Err("it is cut short".into());
    }
    let mut decoder = reader.into_decoder()?;
    let (width, height) = decoder.dimensions();
    check_sides(width, height)?;
    let pixels = u64::from(width) * u64::from(height);
    if pixels > SMALL_PIXELS
        && format.and_then(|format| most_pixels(bytes, format)).is_some_and(|most| pixels > most)
    {
        return Err(format!(
            "it is cut short: its header says {width} x {height}, which its {} bytes cannot hold; \
             copy or export it again",
            bytes.len()
        )
        .into());
    }
    let orientation = decoder.orientation()?;
    let mut image = DynamicImage::from_decoder(decoder)?;
    image.apply_orientation(orientation);
    Ok(image)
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
pub(crate) fn chequer() -> DynamicImage {
    let texel = |x: u32, y: u32| {
        Rgb(if (x / 8 + y / 8).is_multiple_of(2) { [230, 60, 200] } else { [50, 50, 60] })
    };
    RgbImage::from_fn(64, 64, texel).into()
}

/// The byte that shows as this much light.
pub(crate) fn to_srgb(linear: f64) -> u8 {
    (linear.clamp(0.0, 1.0).powf(1.0 / 2.2) * 255.0).round() as u8
}
