//! An irradiance volume (Greger et al. 1998): the light in the shade at each point of some nested grids around the camera.
//!
//! Each cell holds an ambient cube (Mitchell et al. 2006), which is the light on a surface that faces each of six ways. That
//! is stored as a ratio to the light in the open, so the volume changes nothing where nothing is near, and stays about right
//! while the sky changes.

mod dilation;
mod grid;
mod log_scale;
mod transport;
mod voxels;

pub use grid::{CELLS, LAYERS, SIDE};
pub use log_scale::LogScale;
pub use voxels::{Ellipsoid, GROUND_SIDE, GroundSample};

use farfield_formats::{hook, wire_struct};
use glam::Vec3;

use super::lights::{Lamp, ShadowedLamp};
use super::models::{DecodedMesh, OccluderMesh};
use crate::Runnable;
use crate::tile::Texel;
use transport::{Irradiance, RAYS, SUN, ZENITH};
use voxels::Voxels;

/// How many grids a volume has. Each has cells twice as wide as the one before, and they share their middle.
pub const CASCADES: usize = 4;

/// A cell has a texel for each face, and then a probe.
const BLOCKS: usize = 7;
const PROBES: usize = 6;

/// The texels of a volume. A row has one row of cells from each layer, and the rows go by cascade, by block, and along Z.
/// `occlusion/lighting.glsl` has the same layout.
///
/// A face's texel has the logarithm of its ratio, and the share of the sun that a surface there may have. A probe has the share
/// of the zenith that its cell sees, the logarithm of the ratio of all but its downward face, and its share of the sun.
pub const ATLAS_SIZE: [usize; 2] = [SIDE * LAYERS, CASCADES * BLOCKS * SIDE];

/// The light on open ground, in linear light.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Daylight {
    /// Of unit length.
    pub to_sun: [f32; 3],
    /// On a surface that faces the sun.
    pub sun: [f32; 3],
    /// In the shade, on a surface that faces up.
    pub above: [f32; 3],
    /// In the shade, on an upright surface.
    pub beside: [f32; 3],
    /// In the shade, on a surface that faces down.
    pub below: [f32; 3],
}

/// Works out a volume. Positions count from its middle, and Y is up.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct IrradianceJob {
    /// The width of the finest cells.
    pub cell_m: f32,
    /// Where the camera is.
    pub eye_m: [f32; 3],
    /// What lights it.
    pub daylight: Daylight,
    /// The local lights whose bounce it holds. Their direct light is no part of it.
    pub lamps: Vec<Lamp>,
    /// The models in it.
    pub meshes: Vec<OccluderMesh>,
    /// The plants and rocks in it.
    pub ellipsoids: Vec<Ellipsoid>,
    /// For each cascade from the finest on, [`GROUND_SIDE`]² samples from one of its edges to the other.
    pub ground: Vec<GroundSample>,
}

wire_struct!(Daylight { to_sun, sun, above, beside, below });
wire_struct!(IrradianceJob { cell_m, eye_m, daylight, lamps in Lights, meshes in Models, ellipsoids in Plants, ground });

impl IrradianceJob {
    /// How its ratios are stored. Lamps make a room far brighter than the night.
    pub fn scale(&self) -> LogScale {
        LogScale { least_stops: -5.5, span_stops: if self.lamps.is_empty() { 8.5 } else { 13.5 } }
    }
}

impl Runnable for IrradianceJob {
    fn run(&self) -> Vec<u8> {
        let meshes = DecodedMesh::all_of(&self.meshes);
        let lamps: Option<Vec<_>> = hook!(
            Lights,
            self.lamps.iter().map(|&lamp| ShadowedLamp::new(lamp, &meshes)).collect()
        );
        let (lamps, mut atlas, mut coarser) =
            (lamps.unwrap_or_default(), vec![[0; 4]; CASCADES * BLOCKS * CELLS], None);
        // Each cascade takes the light that enters it from the one around it.
        for cascade in (0..CASCADES).rev() {
            let cell_m = self.cell_m * (1 << cascade) as f32;
            let ground = &self.ground[cascade * GROUND_SIDE * GROUND_SIDE..];
            let voxels = Voxels::new(cell_m, &meshes, &self.ellipsoids, ground);
            let mut irradiance = Irradiance::new(&voxels, &self.daylight, &lamps, coarser.as_ref());
            let eye = grid::place_of(self.eye_m.into(), cell_m);
            dilation::spread_from(eye, cascade == 0, &voxels, &mut irradiance);
            irradiance.fade_into(coarser.as_ref());
            encode(&irradiance, cell_m, self.scale(), &mut atlas[cascade * BLOCKS * CELLS..]);
            coarser = Some(irradiance);
        }
        atlas.into_flattened()
    }
}

/// The share of the sun that a surface loses where it touches another. That is no physics, but it sets things on the ground.
const CONTACT_SHADE: f32 = 0.55;

/// Cells no wider than this find every window, so where they see no sun there is none. That closes the cracks which a shadow map
/// leaves along the edges of thin walls.
const SUNPROOF_CELL_M: f32 = 0.4;

/// That is done only where the shade has less than this ratio. Under eaves, it would darken the roof above.
const INDOOR_LEVEL: f32 = 0.25;

/// The sun spreads from cell to cell, so a cell in its beam may have only this share of it.
const FAINTEST_BEAM: f32 = 0.02;

fn encode(irradiance: &Irradiance, cell_m: f32, scale: LogScale, blocks: &mut [Texel]) {
    let byte = |share: f32| (share * 255.0 + 0.5) as u8;
    for (cell, light) in irradiance.0.iter().enumerate() {
        let (rays, border) = (light[RAYS], grid::border_share(cell));
        let level =
            (light[..RAYS].iter().map(|ratio| ratio.y).sum::<f32>() - light[grid::DOWN].y) / 5.0;
        let is_sunproof = cell_m < SUNPROOF_CELL_M && level < INDOOR_LEVEL;
        let may_be_lit =
            if is_sunproof { (rays[SUN] / FAINTEST_BEAM + border).min(1.0) } else { 1.0 };
        for (face, ratio) in light[..RAYS].iter().enumerate() {
            let contact = 1.0 - CONTACT_SHADE * (1.0 - ratio.w);
            let colour = scale.encode(ratio.truncate());
            blocks[face * CELLS + cell] =
                [byte(colour.x), byte(colour.y), byte(colour.z), byte(contact * may_be_lit)];
        }
        blocks[PROBES * CELLS + cell] =
            [byte(rays[ZENITH]), byte(scale.encode(Vec3::splat(level)).x), byte(rays[SUN]), 0];
    }
}

/// The result of an [`IrradianceJob`]: [`ATLAS_SIZE`] texels.
pub struct Volume<'a>(&'a [Texel]);

impl<'a> Volume<'a> {
    /// `None` if the bytes are too few or too many.
    pub fn of(result: &'a [u8]) -> Option<Self> {
        Some(Self(result.as_chunks().0))
            .filter(|volume| volume.0.len() == ATLAS_SIZE[0] * ATLAS_SIZE[1])
    }

    /// Those of the finest cells.
    pub fn probes(&self) -> &'a [Texel] {
        &self.0[PROBES * CELLS..][..CELLS]
    }

    /// The ratio on a face of the finest cell that holds a point. The faces point along +X, -X, +Y, -Y,
    /// +Z and -Z.
    pub fn ratio(&self, position_m: Vec3, cell_m: f32, scale: LogScale, face: usize) -> Vec3 {
        let [red, green, blue, _] =
            self.0[face * CELLS + grid::nearest(grid::place_of(position_m, cell_m))];
        [red, green, blue].map(|byte| scale.decode(byte)).into()
    }
}

/// The light at one point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Probe {
    /// The share of the sky straight above that is open.
    pub zenith: f32,
    /// The light in the shade there, over that in the open.
    pub ambient: f32,
    /// The share of the sun that gets there.
    pub sun: f32,
}

impl Probe {
    /// That of the cell which holds a point, among a volume's [probes](Volume::probes).
    pub fn at(probes: &[Texel], position_m: Vec3, cell_m: f32, scale: LogScale) -> Self {
        let [zenith, ambient, sun, _] = probes[grid::nearest(grid::place_of(position_m, cell_m))];
        Self {
            zenith: f32::from(zenith) / 255.0,
            ambient: scale.decode(ambient),
            sun: f32::from(sun) / 255.0,
        }
    }
}
