//! The tint that scatter layers give to ground which is too far away for their impostors.

use farfield_formats::features::plants::ScatterRules;
use farfield_formats::stream::Manifest;
use farfield_formats::wire_struct;
use glam::{DVec2, Vec3, Vec4};

use super::LIGHT_DEPTH;
use super::density::DensityField;
use super::ground::GroundSamples;
use super::water::WaterFields;
use crate::Generator;
use crate::features::planets::Climate;
use crate::tile::{LIGHT_SIDE, Texel, TexelGround, rounded};

/// What that tint is made from.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Canopy {
    /// The rules of each layer.
    pub layers: Vec<ScatterRules>,
    /// The world's climate.
    pub climate: Climate,
}

wire_struct!(Canopy { layers in Plants, climate });

impl Canopy {
    /// The canopy of a world. All worlds without scatter layers have the default one.
    pub fn of(world: &Manifest) -> Self {
        if world.scatter_layers.is_empty() {
            return Self::default();
        }
        let layers = world.scatter_layers.iter().map(|layer| layer.scatter).collect();
        Self { layers, climate: Climate::of(world) }
    }

    /// For each texel of a tile's light map: the layers' colour in sRGB, multiplied by how much ground they hide. A
    /// planet's deserts are left to the shader.
    pub fn texels(&self, generator: &Generator, known: &TexelGround) -> Vec<Texel> {
        if self.layers.is_empty() {
            return vec![[0; 4]; LIGHT_SIDE * LIGHT_SIDE];
        }
        let level = known.node.level + LIGHT_DEPTH;
        let ground = GroundSamples::new(generator, known.node, level, 1, Some(known));
        let mut waters = WaterFields::new(level - 1, Some(known));
        let layer = |scatter: &ScatterRules| Layer {
            field: DensityField::new(generator, &ground, &mut waters, scatter, &self.climate),
            shade: Vec3::from(scatter.colour.0.map(f32::from)).extend(1.0)
                * (scatter.rules.per_hectare / 1e4 * scatter.shade_m2),
        };
        let mut layers: Vec<_> = self.layers.iter().map(layer).collect();
        let texel = |index: usize| {
            let shares = DVec2::new((index % LIGHT_SIDE) as f64, (index / LIGHT_SIDE) as f64)
                / (LIGHT_SIDE - 1) as f64;
            let (place, coverage) = (ground.at_sample(shares), &known.coverage[index]);
            let open = (1.0 - 2.0 * (coverage.road + coverage.water + coverage.flooded)).max(0.0);
            let mut sum = Vec4::ZERO;
            for Layer { field, shade } in &mut layers {
                sum += *shade * (field.density(&place, &waters, &|| 1.0) * open);
            }
            // Crowns overlap, so the cover nears one and never gets there.
            rounded(sum * Vec4::ONE.with_w(255.0) / (0.4 + sum.w))
        };
        (0..LIGHT_SIDE * LIGHT_SIDE).map(texel).collect()
    }
}

struct Layer<'a> {
    field: DensityField<'a>,
    /// Its colour and one, times the share of the ground that it shades at full density.
    shade: Vec4,
}
