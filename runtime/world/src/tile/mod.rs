//! A tile: the heights of one node of the quadtree, and the maps that light it.

mod delta;
mod heights;
mod job;
mod light;
mod round;
mod surface;
mod sweep;
mod texel_ground;

pub use delta::{BrushDelta, TileMaps};
pub use heights::{Heights, Hit, PATCH_CELLS, PATCH_DEPTH};
pub use job::{TileJob, TileWork};
pub use light::{LIGHT_SIDE, LightMap, SHADOW_REACH_M};
pub use surface::shore_range_m;
pub use texel_ground::TexelGround;

use farfield_formats::hook;
use glam::Vec4;

use crate::features::fresh_water::{WetSample, wet_samples};
use crate::space::Node;
use crate::{Coverage, Generator, Grid};

/// Cells along a tile's side.
pub const CELLS: usize = 256;

/// Samples along a tile's side. Neighbours share their edges.
pub const SIDE: usize = CELLS + 1;

/// Four bytes of a map.
pub type Texel = [u8; 4];

/// All that is generated for one node.
#[derive(Clone, Debug, PartialEq)]
pub struct Tile {
    /// The geometry.
    pub heights: Heights,
    /// [`SIDE`]² texels: the normal's X and Z, the ribs of the erosion, and the root of the height
    /// over the sea. Each is signed, with zero at 127.5. On a planet, X lies under the face's own.
    pub surface: Vec<Texel>,
    /// The shadows and the ambient occlusion.
    pub light: LightMap,
    /// [`LIGHT_SIDE`]² texels: how much is painted with the surface of each zone. Painted cliff
    /// is added to all four.
    pub paint: Vec<Texel>,
    /// Its lakes and rivers.
    pub water: Vec<WetSample>,
}

impl Tile {
    /// `to_sun` is in a planet's own axes. In a flat world only its bearing matters.
    pub fn generate(
        generator: &Generator,
        node: Node,
        sea_level_m: Option<f32>,
        to_sun: [f32; 3],
    ) -> Self {
        let light =
            |ground: &TexelGround| LightMap::new(generator, ground, sea_level_m, Some(to_sun));
        Self::lit_by(generator, node, sea_level_m, &light)
    }

    fn lit_by(
        generator: &Generator,
        node: Node,
        sea_level_m: Option<f32>,
        light: &dyn Fn(&TexelGround) -> LightMap,
    ) -> Self {
        // One sample more on every side gives the normals at the edges.
        let (space, zero_m) = (generator.space(), sea_level_m.unwrap_or(0.0));
        let step_m = space.size_m(node) / CELLS as f64;
        let (surface, samples) = if space.is_round() {
            let directions = round::directions(node);
            let samples = generator.sample_toward(&directions, step_m);
            (round::surface(space, node, &directions, &samples, zero_m), samples)
        } else {
            let corner = node.position_m([0.0; 2], 0.0);
            let origin_m = [corner.x - step_m, corner.z - step_m];
            let samples =
                generator.sample_coarsely(&Grid { origin_m, step_m, count: [SIDE + 2; 2] });
            (surface::bake(&samples, step_m as f32, zero_m), samples)
        };

        let inner_rows = samples.heights_m.chunks(SIDE + 2).skip(1).take(SIDE);
        let mut heights =
            Heights::new(inner_rows.map(|row| &row[1..=SIDE]).collect::<Vec<_>>().concat());
        let ground = TexelGround::of_tile(generator, node, &samples);
        let water = hook!(FreshWater, wet_samples(space, node, &samples.water, &mut heights));
        Self {
            surface,
            light: light(&ground),
            paint: ground
                .coverage
                .iter()
                .map(|coverage| rounded(paint_shares(coverage) * 255.0))
                .collect(),
            heights,
            water: water.unwrap_or_default(),
        }
    }

    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        [
            &self.light.to_bytes(),
            self.paint.as_flattened(),
            self.surface.as_flattened(),
            bytemuck::cast_slice(self.heights.raw()),
            bytemuck::cast_slice(&self.water),
        ]
        .concat()
    }

    /// Reads the result of a [`TileWork::Tile`]. `None` if it has the wrong length.
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (light, rest) = bytes.split_at_checked(LIGHT_SIDE * LIGHT_SIDE * 8)?;
        let (paint, rest) = rest.split_at_checked(light.len() / 2)?;
        let (surface, rest) = rest.split_at_checked(SIDE * SIDE * 4)?;
        let (heights, water) = rest.split_at_checked(Heights::BYTES)?;
        let is_whole = water.len().is_multiple_of(size_of::<WetSample>());
        is_whole.then_some(Self {
            heights: Heights::from_raw(bytemuck::pod_collect_to_vec(heights)),
            water: hook!(FreshWater, bytemuck::pod_collect_to_vec(water)).unwrap_or_default(),
            surface: surface.as_chunks().0.to_vec(),
            light: LightMap::from_bytes(light)?,
            paint: paint.as_chunks().0.to_vec(),
        })
    }
}

fn paint_shares(&Coverage { surfaces: [zones @ .., cliff], .. }: &Coverage) -> Vec4 {
    Vec4::from(zones) + cliff
}

/// The nearest byte to each value.
#[inline(always)]
pub(crate) fn rounded(values: Vec4) -> Texel {
    // Adding 2²³ leaves the whole part in the low bits. In wasm, a cast takes several branches.
    let [r, g, b, a] = (values.max(Vec4::ZERO).min(Vec4::splat(255.0)) + 8_388_608.0).to_array();
    [r.to_bits() as u8, g.to_bits() as u8, b.to_bits() as u8, a.to_bits() as u8]
}
