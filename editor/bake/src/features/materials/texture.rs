//! A baked texture: the encoded levels that a player fetches.

use farfield_formats::stream::BlobId;
use farfield_formats::world::Srgb;
use image::codecs::jpeg::JpegEncoder;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::imageops::thumbnail;
use image::{DynamicImage, RgbaImage};
use serde::{Deserialize, Serialize};

use super::Treatment;
use crate::{Blob, Cache};

/// A level that is no larger is not worth a smaller one's request.
const SMALL_BYTES: usize = 4000;

const IN_MEMORY: &str = "an image of this size encodes in memory";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Texture {
    pub(crate) average: Srgb,
    pub(crate) has_alpha: bool,
    /// From small to large, each with its longer side.
    pub(crate) levels: Vec<(Blob, u16)>,
    /// Heights are stretched to fill a byte. These are what its black and its white stand for.
    pub(crate) span: [f32; 2],
}

impl Texture {
    /// The sides of `image` must be powers of two.
    pub(super) fn of(mut image: RgbaImage, encode: impl Fn(&RgbaImage) -> Vec<u8>) -> Self {
        let has_alpha = image.pixels().any(|texel| texel[3] < u8::MAX);
        let mut levels: Vec<(Blob, u16)> = Vec::new();
        while levels.first().is_none_or(|(smallest, _)| smallest.bytes.len() > SMALL_BYTES) {
            let (bytes, (width, height)) = (encode(&image), image.dimensions());
            // Flat colours hardly shrink, and then the sharper level will do.
            if levels.first().is_none_or(|(larger, _)| bytes.len() * 2 < larger.bytes.len()) {
                levels.insert(0, (Blob::new(bytes), width.max(height) as u16));
            }
            image = thumbnail(&image, width.div_ceil(2), height.div_ceil(2));
        }
        let [r, g, b, alpha] = thumbnail(&image, 1, 1)[(0, 0)].0.map(u32::from);
        let average = Srgb([r, g, b].map(|channel| (channel * 255 / alpha.max(1)).min(255) as u8));
        Self { average, has_alpha, levels, span: [0.0, 1.0] }
    }

    pub(crate) fn sharpest(&self) -> &Blob {
        &self.levels[self.levels.len() - 1].0
    }

    pub(crate) fn blob_ids(&self) -> impl Iterator<Item = BlobId> {
        self.levels.iter().map(|(blob, _)| blob.id)
    }

    /// Its sharpest level, decoded.
    pub(crate) fn preview(&self) -> Option<RgbaImage> {
        image::load_from_memory(&self.sharpest().bytes).ok().map(Into::into)
    }
}

impl Cache {
    /// [`Treatment::apply`], unless the cache has its result.
    pub(crate) fn texture(
        &self,
        images: &[Option<DynamicImage>; 2],
        treatment: Treatment,
    ) -> Texture {
        let images = images.each_ref().map(Option::as_ref);
        let hash = |hasher: &mut blake3::Hasher| {
            let layouts = images
                .map(|image| image.map(|image| (image.width(), image.height(), image.color())));
            hasher.update(format!("{:?}", (layouts, treatment)).as_bytes());
            images.iter().flatten().for_each(|image| _ = hasher.update(image.as_bytes()));
        };
        self.recall(hash, || treatment.apply(images))
    }
}

pub(crate) fn png(image: &DynamicImage) -> Vec<u8> {
    let mut png = Vec::new();
    let encoder =
        PngEncoder::new_with_quality(&mut png, CompressionType::Default, FilterType::Adaptive);
    image.write_with_encoder(encoder).expect(IN_MEMORY);
    png
}

/// PNG where that costs little more, as it does for flat colours. `image` has no alpha.
pub(crate) fn png_or_jpeg(image: &DynamicImage, quality: u8) -> Vec<u8> {
    let (png, mut jpeg) = (png(image), Vec::new());
    image.write_with_encoder(JpegEncoder::new_with_quality(&mut jpeg, quality)).expect(IN_MEMORY);
    if png.len() * 2 < jpeg.len() * 3 { png } else { jpeg }
}
