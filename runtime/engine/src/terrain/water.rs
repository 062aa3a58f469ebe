//! Draws the sea.
//!
//! Water lies on the ground's own patches, raised to its level. The maps, not the triangles, then
//! decide where the shore is, so the shore does not move with the level of detail.

use farfield_world::sky::linear;
use glam::vec3;

use super::patch::SURFACE_INDICES;
use super::placing::{BoundTile, place_patch};
use crate::frame::{Frame, Viewpoint};
use crate::gpu::{Gpu, GpuError, Layering, Pass, Program, Target};

/// How many times smaller than the picture its reflection is drawn.
const MIRROR_SHRINK: u32 = 3;

pub(crate) struct Water {
    program: Program,
    /// The land and the models, seen from under the surface. Its alpha is zero where there is sky.
    pub(crate) mirror: Target,
}

impl Water {
    pub(crate) fn new(gpu: &Gpu) -> Result<Self, GpuError> {
        Ok(Self {
            program: Program::new(gpu, &farfield_shaders::WATER)?,
            mirror: Target::new(gpu, [1, 1])?,
        })
    }

    pub(crate) fn fit(&mut self, gpu: &Gpu, picture_px: [u32; 2]) -> Result<(), GpuError> {
        let size = picture_px.map(|side| side / MIRROR_SHRINK + 1);
        if size != self.mirror.rect().size {
            self.mirror = Target::new(gpu, size)?;
        }
        Ok(())
    }

    pub(crate) fn draw(&mut self, pass: &mut Pass, frame: &Frame) {
        let (program, Some(sea)) = (&mut self.program, frame.terrain.sea(frame.world)) else {
            return;
        };
        frame.bind(program);
        program
            .set("u_deep", linear(sea.deep))
            .set("u_water", vec3(1.0 / sea.clarity_m, sea.waves, frame.wave_phase()))
            .set("u_clip_from_direction", frame.clip_from_offset)
            .set("u_has_mirror", f32::from(frame.viewpoint == Viewpoint::Eye))
            .texture("u_mirror", &self.mirror.colour);

        let mut tile = BoundTile::default();
        for (patch, vertices, indices) in frame.terrain.patches(frame.viewpoint) {
            if patch.range_m[0] < sea.level_m {
                tile.bind(program, patch.tile, frame);
                place_patch(program, &patch, frame.camera.eye_m, Some(sea.level_m));
                pass.draw(
                    program,
                    Layering::Coating,
                    vertices,
                    indices.triangles(0..SURFACE_INDICES),
                );
            }
        }
    }
}
