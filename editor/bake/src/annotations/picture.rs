//! The picture of a card.

use std::path::Path;

use image::DynamicImage;
use image::imageops::FilterType;

use crate::features::Content;
use crate::features::materials::{png, png_or_jpeg};
use crate::images::ImageSource;
use crate::{Asset, Blob, Result};

/// A card is 380 CSS pixels wide, so this is sharp at three device pixels to each.
const MOST_PX: [u32; 2] = [1140, 2280];

const JPEG_QUALITY: u8 = 85;

/// It is encoded anew, which also leaves a camera's metadata behind.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct BakedPicture {
    pub(crate) blob: Blob,
    pub(crate) size_px: [u32; 2],
}

impl Asset {
    pub(crate) fn picture(file: &Path) -> Result<Self> {
        let mut image = ImageSource::File(file.into()).decode()?;
        if image.width() > MOST_PX[0] || image.height() > MOST_PX[1] {
            image = image.resize(MOST_PX[0], MOST_PX[1], FilterType::CatmullRom);
        }
        let (size_px, rgba) = ([image.width(), image.height()], image.into_rgba8());
        let bytes = if rgba.pixels().any(|pixel| pixel[3] < u8::MAX) {
            png(&rgba.into())
        } else {
            png_or_jpeg(&DynamicImage::from(rgba).into_rgb8().into(), JPEG_QUALITY)
        };
        Ok(Self::of(
            Content::Picture(BakedPicture { blob: Blob::new(bytes), size_px }),
            vec![file.into()],
        ))
    }
}
