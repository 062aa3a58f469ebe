//! Shadows and ambient occlusion, from horizons.
//!
//! The map holds how high the horizon stands towards the sun, not whether the sun is behind it.
//! The shader compares the two, so shadows have soft edges finer than a texel, and the map lasts
//! for as long as the sun keeps its bearing.

use farfield_formats::hook;
use glam::vec4;

use super::{CELLS, Texel, TexelGround, round, rounded, sweep};
use crate::features::fresh_water::WaterPass;
use crate::{Coverage, Generator};

/// Texels along a light map's side: every other sample of the tile.
pub const LIGHT_SIDE: usize = CELLS / 2 + 1;
const LAST: i32 = LIGHT_SIDE as i32 - 1;

/// How far the ground casts its shadow.
pub const SHADOW_REACH_M: f64 = 12_000.0;

/// [`LIGHT_SIDE`]² texels: the sine of the horizon's angle towards the sun, then the share of the
/// sky that is open. Then how much of it is road, and how much is a painted river. In a world with fresh water, that river has
/// the upper half of its channel, and the wetness the lower.
#[derive(Clone, Debug, PartialEq)]
pub struct LightMap {
    texels: Vec<Texel>,
    /// [`LIGHT_SIDE`]² texels: the colour and cover of the plants from afar. They are blank until a job adds them.
    pub canopy: Vec<Texel>,
}

impl LightMap {
    /// Lights a tile. `to_sun` is as [`Tile::generate`](super::Tile::generate) takes it. Without a sun, nothing shades
    /// anything.
    pub fn new(
        generator: &Generator,
        ground @ TexelGround { coverage, .. }: &TexelGround,
        sea_level_m: Option<f32>,
        to_sun: Option<[f32; 3]>,
    ) -> Self {
        let floor_m = sea_level_m.unwrap_or(f32::MIN);
        let [tangents, open_sky] = match to_sun {
            None => [0.0, 1.0].map(|value| vec![value; coverage.len()]),
            Some(to_sun) if generator.space().is_round() => {
                round::horizons(generator, ground, floor_m, to_sun.into())
            }
            Some(to_sun) => sweep::horizons(generator, ground, floor_m, to_sun),
        };
        let has_fresh_water =
            hook!(FreshWater, generator.pass::<WaterPass>().is_some()) == Some(true);
        let texel = |((tangent, open), coverage): ((f32, f32), &Coverage)| {
            let sine = tangent / (1.0 + tangent * tangent).sqrt();
            let Coverage { road, water, wetness, .. } = *coverage;
            let halved = 0.5 * if water > 0.0 { 1.0 + water } else { wetness };
            rounded(vec4(sine, open, road, if has_fresh_water { halved } else { water }) * 255.0)
        };
        Self {
            texels: tangents.into_iter().zip(open_sky).zip(coverage).map(texel).collect(),
            canopy: vec![[0; 4]; coverage.len()],
        }
    }

    /// The texels, row by row.
    pub fn texels(&self) -> &[Texel] {
        &self.texels
    }

    /// A bit for each of the tile's 8 x 8 smallest patches that has a road, a river or wet ground in it or at its edge, row by row.
    pub fn patches_with_paths(&self) -> u64 {
        hook!(Splines, self.find_paths())
            .or_else(|| hook!(FreshWater, self.find_paths()))
            .unwrap_or(0)
    }

    #[inline(never)]
    fn find_paths(&self) -> u64 {
        let mut bits = 0;
        for (index, _) in (0..).zip(&self.texels).filter(|(_, texel)| texel[2] | texel[3] > 0) {
            // A texel on the border between patches belongs to each of them.
            let [columns, rows] = [index % (LAST + 1), index / (LAST + 1)]
                .map(|at| [(at - 1).max(0), at.min(LAST - 1)].map(|cell| cell * 8 / LAST));
            for row in rows {
                bits |= (1 << columns[0] | 1 << columns[1]) << (row * 8);
            }
        }
        bits
    }

    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        [self.texels.as_flattened(), self.canopy.as_flattened()].concat()
    }

    /// Reads the result of a [`TileWork::Light`](super::TileWork::Light). `None` if it has the wrong length.
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (texels, canopy) = bytes.as_chunks().0.split_at_checked(LIGHT_SIDE * LIGHT_SIDE)?;
        (bytes.len() == texels.len() * 8)
            .then(|| Self { texels: texels.to_vec(), canopy: canopy.to_vec() })
    }
}
