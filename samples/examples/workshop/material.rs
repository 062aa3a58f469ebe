//! The few materials that all the models share. Tints make the many colours.

use std::fmt::Write as _;
use std::fs;
use std::path::Path;

use anyhow::Result;
use glam::{Vec3, vec3};
use image::codecs::jpeg::JpegEncoder;

use crate::noise::chance;
use crate::{plants, textures};

pub(crate) const LIBRARY: &str = "materials.mtl";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Material {
    Ashlar,
    Limewash,
    Stone,
    Crag,
    Slate,
    Planks,
    Canvas,
    Ivy,
    Grass,
    /// No texture: for ropes, iron and glass, which are too thin or too smooth to show one.
    Plain,
    // The courtyard's scene puts built-in materials in the place of these four.
    Bricks,
    Boards,
    Rubble,
    Dressings,
    Tiles,
    Carving,
    Bronze,
    Lamp,
    Water,
}

impl Material {
    /// The width of the texture on a model.
    pub(crate) fn repeat_m(self) -> f32 {
        match self {
            Self::Crag => 11.0,
            Self::Ashlar | Self::Limewash => 6.0,
            Self::Planks | Self::Canvas => 4.5,
            Self::Boards | Self::Tiles => 1.6,
            Self::Carving => 0.55,
            Self::Bronze => 0.8,
            _ => 2.5,
        }
    }

    /// Smooth, and tinted with `0xrrggbb`.
    pub(crate) const fn tinted(self, hex: u32) -> Finish {
        Finish { material: self, smoothing: Smoothing::Group(1), tint: rgb(hex) }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Smoothing {
    Flat,
    /// Faces of one group share normals where they meet.
    Group(usize),
}

#[derive(Clone, Copy)]
pub(crate) struct Finish {
    pub(crate) material: Material,
    pub(crate) smoothing: Smoothing,
    pub(crate) tint: Vec3,
}

impl Finish {
    pub(crate) fn flat(self) -> Self {
        Self { smoothing: Smoothing::Flat, ..self }
    }

    /// A little darker and cooler by chance, as no two stones or leaves are alike.
    pub(crate) fn varied(self, place: Vec3) -> Self {
        let hue = Vec3::ONE.lerp(vec3(0.92, 0.96, 1.0), chance(place, 1));
        Self { tint: self.tint * hue * (1.0 - 0.17 * chance(place, 2)), ..self }
    }
}

pub(crate) const fn rgb(hex: u32) -> Vec3 {
    let [_, red, green, blue] = hex.to_be_bytes();
    vec3(red as f32 / 255.0, green as f32 / 255.0, blue as f32 / 255.0)
}

/// Paints every texture, and writes them with the library that names them.
pub(crate) fn write_library(assets: &Path) -> Result<()> {
    let mut library = format!("newmtl {:?}\nKd 1 1 1\n", Material::Plain);
    for (material, picture) in [
        (Material::Ashlar, textures::emboss(1024, textures::ashlar)),
        (Material::Limewash, textures::emboss(512, textures::limewash)),
        (Material::Stone, textures::emboss(512, textures::stone)),
        (Material::Crag, textures::emboss(1024, textures::crag)),
        (Material::Slate, textures::emboss(256, textures::slate)),
        (Material::Planks, textures::emboss(512, textures::planks)),
        (Material::Canvas, textures::emboss(256, textures::canvas)),
        (Material::Ivy, plants::cut_out(plants::ivy_leaves)),
        (Material::Grass, plants::cut_out(plants::grass_blades)),
    ] {
        let ending = if picture.has_alpha() { "png" } else { "jpg" };
        let name = format!("{material:?}.{ending}").to_lowercase();
        if picture.has_alpha() {
            picture.save(assets.join(&name))?;
        } else {
            let file = fs::File::create(assets.join(&name))?;
            picture.write_with_encoder(JpegEncoder::new_with_quality(file, 62))?;
        }
        write!(library, "\nnewmtl {material:?}\nKd 1 1 1\nmap_Kd {name}\n")?;
    }
    Ok(fs::write(assets.join(LIBRARY), library)?)
}
