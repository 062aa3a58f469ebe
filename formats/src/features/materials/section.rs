//! The manifest's materials.

use super::{Filter, Finish};
use crate::check::{Check, Checked, field, require};
use crate::features::material_extensions::UvTransform;
use crate::features::procedural_materials::BuiltIn;
use crate::features::relief::{Method, Relief};
use crate::features::transparency::Transparency;
use crate::stream::{Manifest, Section};
use crate::{wire_enum, wire_struct};

/// A material, as it is drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Material {
    /// Gives the colours and the heights, where there is no map of them.
    pub built_in: Option<BuiltIn>,
    /// For each [`Map`], an index into the manifest's `textures`.
    pub maps: [Option<u32>; Map::ALL.len()],
    /// How it takes light.
    pub finish: Finish,
    /// How its heights are shown. A map of them is already the right way up.
    pub relief: Relief,
    /// With this it is blended, except where its alpha reaches a `cutoff` other than zero. There it is opaque.
    pub transparency: Option<Transparency>,
    /// For the colours, the normals, the roughness, the emission and the occlusion. `None` if they all lie as the mesh does.
    pub transforms: Option<[UvTransform; 5]>,
}

impl Material {
    /// Whether it has that map, sent or generated, and its method reads it.
    pub fn uses(&self, map: Map) -> bool {
        let is_sent = |map: Map| self.maps[map as usize].is_some();
        let is_read = match (map, self.relief.method) {
            (Map::Height | Map::Normal, Method::Flat) => false,
            (Map::Height, Method::Normals) => !is_sent(Map::Normal),
            _ => true,
        };
        is_read
            && (is_sent(map) || self.built_in.is_some() && matches!(map, Map::Colour | Map::Height))
    }
}

impl Check for Material {
    fn check(&self) -> Checked {
        field("finish", &self.finish)?;
        field("relief", &self.relief)
    }
}

/// One of a material's textures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Map {
    /// In sRGB, multiplied by its alpha.
    Colour,
    /// The height in red. For cone stepping, green is the root of each cone's ratio.
    Height,
    /// The normal's X and Y in red and green.
    Normal,
    /// Occlusion in red, roughness in green, and metalness in blue.
    Gloss,
    /// In sRGB.
    Emission,
}

impl Map {
    /// Every one, in the order of [`Material::maps`].
    pub const ALL: [Self; 5] =
        [Self::Colour, Self::Height, Self::Normal, Self::Gloss, Self::Emission];
}

wire_struct!(Material {
    built_in,
    maps,
    finish,
    relief,
    transparency since 2 in Transparency,
    transforms since 2 in MaterialExtensions,
});
wire_struct!(Finish {
    colour,
    roughness,
    metalness,
    emission,
    emission_strength,
    tiling,
    projected_m,
    wrap,
    cutoff,
    filter since 2,
    unlit since 2,
    single_sided since 2,
    occlusion_strength since 2,
    emits_at_dusk since 3,
});
wire_enum!(Filter { Linear, Nearest });

impl Section for Vec<Material> {
    const TAG: [u8; 4] = *b"MATS";
    const VERSION: u8 = 3;

    fn check_in(&self, world: &Manifest) -> Checked {
        let mut maps = self.iter().flat_map(|material| material.maps).flatten();
        require(
            "maps",
            maps.all(|index| (index as usize) < world.textures.len()),
            "must name textures",
        )?;
        self.check()
    }
}
