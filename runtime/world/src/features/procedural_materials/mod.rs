//! The maps of the built-in materials.

mod built_in;

use farfield_formats::features::materials::{Map, Material};
use farfield_formats::features::procedural_materials::BuiltIn;
use farfield_formats::features::relief::Method;
use farfield_formats::world::Srgb;
use farfield_formats::{hook, wire_struct};
use glam::vec2;

use super::relief::add_cones;
use crate::tile::Texel;

/// One map of a built-in material, at one size.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ProceduralTexture {
    kind: BuiltIn,
    /// Whether it is the height map, and not the colour map.
    is_height: bool,
    inverted: bool,
    has_cones: bool,
    /// Texels along a side.
    pub side: u16,
}

wire_struct!(ProceduralTexture { kind, is_height, inverted, has_cones, side });

impl ProceduralTexture {
    /// The sizes that a player makes, as it comes nearer.
    pub const SIDES: [u16; 3] = [256, 512, 1024];

    /// That map of `material` at its smallest, if it is generated.
    pub fn of(material: &Material, map: Map) -> Option<Self> {
        let is_height = map == Map::Height;
        let is_generated =
            (is_height || map == Map::Colour) && material.maps[map as usize].is_none();
        if !is_generated {
            return None;
        }
        Some(Self {
            kind: material.built_in?,
            is_height,
            inverted: is_height && material.relief.inverted,
            has_cones: is_height && material.relief.method == Method::ConeStep,
            side: Self::SIDES[0],
        })
    }

    /// This texture at another size.
    pub fn sized(self, side: u16) -> Self {
        Self { side, ..self }
    }

    /// About the mean of the material's colours, which stands in until they are made.
    pub fn average(self) -> Srgb {
        Srgb::hex([0x9a_654b, 0x7c_725f, 0x74_5940, 0x87_7e6d][self.kind as usize])
    }

    /// Its rows, laid out as [`Map`] says.
    pub fn generate(self) -> Vec<Texel> {
        let (side, point) = (usize::from(self.side), built_in::of(self.kind));
        let texel = |index: usize| {
            let uv = (vec2((index % side) as f32, (index / side) as f32) + 0.5) / side as f32;
            let (colour, height) = point(uv);
            let height = if self.inverted { 1.0 - height } else { height };
            let channels = if self.is_height { [height, 0.0, 0.0] } else { colour.into() };
            let [r, g, b] = channels.map(|channel| (channel * 255.0 + 0.5) as u8);
            [r, g, b, u8::MAX]
        };
        let mut texels: Vec<Texel> = (0..side * side).map(texel).collect();
        if self.has_cones {
            hook!(Relief, add_cones(&mut texels, side));
        }
        texels
    }
}
