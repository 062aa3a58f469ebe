//! How each of a material's textures is made from its images.

use farfield_formats::document::Material;
use farfield_formats::features::materials::Map;
use farfield_formats::features::relief::Method;
use farfield_world::features::relief::add_cones;
use glam::vec3;
use image::imageops::FilterType::CatmullRom;
use image::imageops::resize;
use image::{DynamicImage, Rgba, RgbaImage};

use super::texture::{Texture, png, png_or_jpeg};

/// What every WebGL device takes.
const MAX_SIDE: u32 = 2048;

/// Cones cannot be sent as JPEG, and past this a PNG of them takes megabytes.
const MAX_CONE_SIDE: u32 = 1024;

const COLOUR_QUALITY: u8 = 88;
const NORMAL_QUALITY: u8 = 92;

/// Slopes show the blocks of a JPEG long before colours do.
const HEIGHT_QUALITY: u8 = 97;

/// The depth of a bump map from black to white, in widths of the image.
const BUMP_SCALE: f32 = 0.004;

/// One texture of a material: one or two images, and what is done with them.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Recipe<Image> {
    /// At least one is there.
    pub(crate) images: [Option<Image>; 2],
    pub(crate) treatment: Treatment,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Treatment {
    Opaque,
    /// The second image takes the place of the first one's alpha.
    CutOut,
    Heights {
        inverted: bool,
        cones: bool,
    },
    Normals,
    /// Roughness, then metalness.
    Gloss,
}

impl<Image: Clone> Recipe<Image> {
    /// `None` if the material has no image for that map.
    pub(crate) fn of(
        Material { built_in, maps, finish, relief, .. }: &Material<Image>,
        map: Map,
    ) -> Option<Self> {
        let has_no_colours = maps.colour.is_none() && built_in.is_some();
        let heights = Treatment::Heights {
            inverted: relief.inverted,
            cones: relief.method == Method::ConeStep,
        };
        let (images, treatment) = match map {
            Map::Colour if finish.cutoff == 0 || has_no_colours => {
                ([&maps.colour, &None], Treatment::Opaque)
            }
            Map::Colour => ([&maps.colour, &maps.opacity], Treatment::CutOut),
            Map::Height => ([&maps.height, &None], heights),
            Map::Normal => ([&maps.normal, &None], Treatment::Normals),
            Map::Gloss => ([&maps.roughness, &maps.metalness], Treatment::Gloss),
            Map::Emission => ([&maps.emission, &None], Treatment::Opaque),
        };
        images
            .iter()
            .any(|image| image.is_some())
            .then(|| Self { images: images.map(Clone::clone), treatment })
    }
}

impl Treatment {
    pub(crate) fn is_colour(self) -> bool {
        matches!(self, Self::Opaque | Self::CutOut)
    }

    /// An image that is left out is white.
    pub(crate) fn apply(self, [first, second]: [Option<&DynamicImage>; 2]) -> Texture {
        let white = RgbaImage::from_pixel(1, 1, Rgba([u8::MAX; 4])).into();
        let longest = |side: fn(&DynamicImage) -> u32| {
            first.into_iter().chain(second).map(side).max().unwrap_or(1)
        };
        let most = if matches!(self, Self::Heights { cones: true, .. }) {
            MAX_CONE_SIDE
        } else {
            MAX_SIDE
        };
        // WebGL 1 neither repeats nor mipmaps other sizes.
        let size = [longest(DynamicImage::width), longest(DynamicImage::height)]
            .map(|side| (1 << (side * 4 / 3).ilog2()).min(most));
        let first = first.unwrap_or(&white);
        match self {
            Self::Opaque => opaque(fitted(first, size), COLOUR_QUALITY),
            Self::CutOut => cut_out(first, second, size),
            Self::Heights { inverted, cones } => heights(first, size, inverted, cones),
            Self::Normals => opaque(as_normals(fitted(first, size)), NORMAL_QUALITY),
            Self::Gloss => {
                let (mut gloss, metal) =
                    (fitted(first, size), fitted(second.unwrap_or(&white), size));
                for (texel, metal) in gloss.pixels_mut().zip(metal.pixels()) {
                    texel.0 = [texel[1], texel[1], metal[2], u8::MAX];
                }
                opaque(gloss, COLOUR_QUALITY)
            }
        }
    }
}

/// The image at that size, without its alpha.
fn fitted(image: &DynamicImage, [width, height]: [u32; 2]) -> RgbaImage {
    DynamicImage::from(resize(&image.to_rgb8(), width, height, CatmullRom)).into_rgba8()
}

fn encode(image: &RgbaImage, quality: u8) -> Vec<u8> {
    let is_opaque = image.pixels().all(|texel| texel[3] == u8::MAX);
    let image = DynamicImage::from(image.clone());
    if is_opaque { png_or_jpeg(&image.into_rgb8().into(), quality) } else { png(&image) }
}

fn opaque(image: RgbaImage, quality: u8) -> Texture {
    Texture::of(image, |level| encode(level, quality))
}

/// With a `mask`, its alpha is used, or its lightness if it has none.
fn cut_out(
    image: &DynamicImage,
    mask: Option<&DynamicImage>,
    [width, height]: [u32; 2],
) -> Texture {
    let mut image = mask.map_or_else(|| image.to_rgba8(), |_| fitted(image, [width, height]));
    if let Some(mask) = mask {
        let mask = resize(&mask.to_luma_alpha8(), width, height, CatmullRom);
        let channel = usize::from(mask.pixels().any(|texel| texel[1] < u8::MAX));
        image.pixels_mut().zip(mask.pixels()).for_each(|(texel, mask)| texel[3] = mask[channel]);
    }
    // Multiplied by alpha, what is cut away cannot bleed into what is left.
    for texel in image.pixels_mut() {
        let alpha = u16::from(texel[3]);
        texel.0 = [texel[0], texel[1], texel[2], u8::MAX]
            .map(|channel| ((u16::from(channel) * alpha + 127) / 255) as u8);
    }
    Texture::of(resize(&image, width, height, CatmullRom), |level| encode(level, COLOUR_QUALITY))
}

fn heights(
    image: &DynamicImage,
    [width, height]: [u32; 2],
    inverted: bool,
    cones: bool,
) -> Texture {
    let mut heights = resize(&image.to_luma16(), width, height, CatmullRom);
    if inverted {
        image::imageops::invert(&mut heights);
    }
    let (low, high) =
        heights.iter().fold((u16::MAX, 0), |(low, high), &each| (low.min(each), high.max(each)));
    let stretched = RgbaImage::from_fn(width, height, |x, y| {
        let grey = (f32::from(heights[(x, y)][0] - low) / f32::from((high - low).max(1)) * 255.0)
            .round() as u8;
        // A map with no relief has no hollows to darken.
        let grey = if high == low { u8::MAX } else { grey };
        Rgba([grey, grey, grey, u8::MAX])
    });
    let encode = |level: &RgbaImage| {
        if !cones {
            return png_or_jpeg(
                &DynamicImage::from(level.clone()).into_luma8().into(),
                HEIGHT_QUALITY,
            );
        }
        let mut level = level.clone();
        level.pixels_mut().for_each(|texel| texel[2] = 0);
        let width = level.width() as usize;
        add_cones(level.as_chunks_mut().0, width);
        png(&DynamicImage::from(level).into_rgb8().into())
    };
    Texture {
        span: [low, high].map(|end| f32::from(end) / 65_535.0),
        ..Texture::of(stretched, encode)
    }
}

/// Files call both normal maps and bump maps by either name. Only the first kind is mostly blue.
fn as_normals(image: RgbaImage) -> RgbaImage {
    let lean = |channel: usize| {
        image.pixels().map(|texel| f64::from(texel[channel]) - 127.5).sum::<f64>().abs()
    };
    let blueness: f64 =
        image.pixels().map(|texel| f64::from(texel[2]) - f64::from(texel[0].max(texel[1]))).sum();
    let ((width, height), count) = (image.dimensions(), image.pixels().len() as f64);
    // Some leave blue out, and then red and green still balance about their middle.
    let is_balanced = lean(0).max(lean(1)) < 12.0 * count;
    if blueness > 20.0 * count || is_balanced && blueness < -100.0 * count {
        return image;
    }
    let bump =
        |x: u32, y: u32| f32::from(image[(x % width, y % height)][1]) / 255.0 * BUMP_SCALE / 2.0;
    RgbaImage::from_fn(width, height, |x, y| {
        let left = (bump(x + width - 1, y) - bump(x + 1, y)) * width as f32;
        let below = (bump(x, y + 1) - bump(x, y + height - 1)) * height as f32;
        let [r, g, b] =
            (vec3(left, below, 1.0).normalize() * 127.0 + 128.5).to_array().map(|axis| axis as u8);
        Rgba([r, g, b, u8::MAX])
    })
}
