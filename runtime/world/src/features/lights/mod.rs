//! The shadows of local lights. Lights and models stand still, so each shadow map is made once, by a job.

mod cube;

pub use cube::{FACE_SIDE, ShadowedLight};

use farfield_formats::wire_struct;
use glam::Vec3;

use super::models::{DecodedMesh, OccluderMesh};
use crate::Runnable;
use crate::tile::Texel;
use cube::{SAMPLES, depths_around};

/// The faces lie side by side: those along +X and -X, then Y, then Z. `lights/shadow.glsl` has the same layout.
pub const CUBE_SIZE: [usize; 2] = [6 * FACE_SIDE, FACE_SIDE];

/// Makes a shadow cube of [`CUBE_SIZE`] texels for each light. A texel has the depths at its four corners, so one read is
/// enough to filter it. A depth is the root of a share of the light's range.
#[derive(Clone, Debug, PartialEq)]
pub struct ShadowCubeJob {
    /// The lights.
    pub lights: Vec<ShadowedLight>,
    /// All that is in their reach.
    pub meshes: Vec<OccluderMesh>,
}

wire_struct!(ShadowCubeJob { lights, meshes });

impl Runnable for ShadowCubeJob {
    fn run(&self) -> Vec<u8> {
        let meshes = DecodedMesh::all_of(&self.meshes);
        let mut texels = Vec::new();
        for light in &self.lights {
            encode(&depths_around(light, &meshes), light.range_m, &mut texels);
        }
        texels.into_flattened()
    }
}

fn encode(depths_m: &[f32], range_m: f32, texels: &mut Vec<Texel>) {
    for index in 0..CUBE_SIZE[0] * CUBE_SIZE[1] {
        let (row, face, column) = (index / CUBE_SIZE[0], index / FACE_SIDE % 6, index % FACE_SIDE);
        let first = (face * SAMPLES + row) * SAMPLES + column;
        // Rounding up keeps a surface from shading itself.
        let byte = |step: usize| ((depths_m[first + step] / range_m).sqrt() * 255.0).ceil() as u8;
        texels.push([0, 1, SAMPLES, SAMPLES + 1].map(byte));
    }
}

/// A light whose bounce an irradiance volume holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lamp {
    /// Where it is, and how far it shines.
    pub place: ShadowedLight,
    /// At one metre, in linear light.
    pub light: [f32; 3],
    /// Its cone is full where the product of this with a direction and one is over one, and ends where that is zero.
    pub cone: [f32; 4],
}

wire_struct!(Lamp { place, light, cone });

/// A lamp with its shadows.
pub(crate) struct ShadowedLamp {
    lamp: Lamp,
    depths_m: Vec<f32>,
}

impl ShadowedLamp {
    pub(crate) fn new(lamp: Lamp, meshes: &[DecodedMesh]) -> Self {
        Self { lamp, depths_m: depths_around(&lamp.place, meshes) }
    }

    /// Its light on a surface, as `lights/lighting.glsl` has it.
    pub(crate) fn light_on(&self, position_m: Vec3, normal: Vec3) -> Vec3 {
        let Lamp { place: ShadowedLight { position_m: own_m, range_m }, light, cone } = self.lamp;
        let way = position_m - Vec3::from(own_m);
        let (squared, facing) = (way.length_squared(), -way.dot(normal));
        let window = 1.0 - (squared / (range_m * range_m)).powi(2);
        if window <= 0.0 || facing <= 0.0 || !cube::is_lit(&self.depths_m, way) {
            return Vec3::ZERO;
        }
        let in_cone = crate::exact::smooth_step(
            glam::Vec4::from(cone).dot((way / squared.sqrt()).extend(1.0)),
        );
        Vec3::from(light) * (window * window * in_cone * facing / squared.sqrt() / (squared + 0.25))
    }
}
