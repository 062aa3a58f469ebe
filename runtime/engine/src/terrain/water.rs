//! Draws the sea.
//!
//! Water lies on the ground's own patches, raised to its level. The maps, not the triangles, then
//! decide where the shore is, so the shore does not move with the level of detail.

use farfield_shaders::{Features, WATER};
use farfield_world::sky::linear;
use glam::vec3;

use super::Terrain;
use super::ground::bind_maps;
use super::placing::{BoundTile, place_patch};
use crate::frame::{Frame, Viewpoint};
use crate::gpu::{Gpu, GpuError, Layering, Pass, ProgramId, Programs, Target};

/// How many times smaller than the picture its reflection is drawn.
const MIRROR_SHRINK: u32 = 3;

/// How much of the land's reflection shows from that altitude. The mirror is flat, so on a planet it
/// fades out while the sea still looks so too.
pub(crate) fn mirroring(terrain: &Terrain, altitude_m: f64) -> f32 {
    let over_m = altitude_m as f32 - terrain.shown().recipe.sea_level_m.unwrap_or(0.0);
    let fading = (2.0 - over_m / (terrain.space.radius_m() as f32 * 1e-4)).clamp(0.0, 1.0);
    if terrain.space.is_round() {
        fading * f32::from(terrain.features() == Features::NONE)
    } else {
        1.0
    }
}

pub(crate) struct Water {
    program: ProgramId,
    /// The land and the models, seen from under the surface. Its alpha is zero where there is sky.
    pub(crate) mirror: Target,
}

impl Water {
    pub(crate) fn new(gpu: &Gpu) -> Result<Self, GpuError> {
        Ok(Self { program: ProgramId::default(), mirror: Target::new(gpu, [1, 1])? })
    }

    pub(crate) fn prepare(
        &mut self,
        (gpu, programs): (&Gpu, &mut Programs),
        terrain: &Terrain,
        picture_px: [u32; 2],
        has_shadows: bool,
    ) -> Result<(), GpuError> {
        let features = terrain.features().and(Features::SHADOWS.when(has_shadows));
        self.program = programs.need(gpu, &WATER.with(features))?;
        let size = picture_px.map(|side| side / MIRROR_SHRINK + 1);
        if size != self.mirror.rect().size {
            self.mirror = Target::new(gpu, size)?;
        }
        Ok(())
    }

    pub(crate) fn draw(&self, pass: &mut Pass, programs: &mut Programs, frame: &Frame) {
        let (program, Some(sea)) = (programs.get(self.program), frame.terrain.sea(frame.world))
        else {
            return;
        };
        bind_maps(program, frame);
        program
            .set("u_deep", linear(sea.deep))
            .set("u_water", vec3(1.0 / sea.clarity_m, sea.waves, frame.plan.phase()))
            .set("u_clip_from_direction", frame.clip_from_offset)
            .set(
                "u_has_mirror",
                f32::from(frame.viewpoint == Viewpoint::Eye)
                    * mirroring(frame.terrain, frame.camera.eye_m.y),
            )
            .texture("u_mirror", &self.mirror.colour);

        let mut tile = BoundTile::default();
        for (patch, mesh) in frame.terrain.patches(frame.viewpoint) {
            if patch.range_m[0] < sea.level_m {
                tile.bind(program, patch.tile, frame);
                place_patch(program, &patch, frame.stance(), Some(sea.level_m));
                pass.draw(program, Layering::Coating, mesh.vertices, mesh.surface());
            }
        }
    }
}
