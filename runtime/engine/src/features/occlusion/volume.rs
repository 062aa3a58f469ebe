//! An irradiance volume on the GPU.

use farfield_formats::stream::DecodeError;
use farfield_world::features::occlusion::{ATLAS_SIZE, LogScale, Probe, SIDE, Volume};
use farfield_world::space::Space;
use farfield_world::tile::Texel;
use glam::{DQuat, DVec3, Mat4, Vec3, vec2};

use super::plan::Extent;
use crate::gpu::{Gpu, Program, Texture};
use crate::request::Budget;

/// A frame uploads at least so many rows, which are two thirds of a megabyte.
const ROWS_AT_ONCE: usize = 2 * SIDE;

pub(super) struct GpuVolume {
    pub(super) extent: Extent,
    scale: LogScale,
    atlas: Texture,
    probes: Vec<Texel>,
    /// The job's result, until all of it has been uploaded.
    result: Vec<u8>,
    uploaded_rows: usize,
}

impl GpuVolume {
    /// Nothing is uploaded yet.
    pub(super) fn new(
        gpu: &Gpu,
        extent: Extent,
        scale: LogScale,
        result: Vec<u8>,
    ) -> Result<Self, String> {
        let probes = Volume::of(&result).ok_or(DecodeError::Damaged.reason())?.probes().to_vec();
        let atlas = Texture::map(gpu, ATLAS_SIZE, None).map_err(|error| error.0)?;
        Ok(Self { extent, scale, atlas, probes, result, uploaded_rows: 0 })
    }

    /// Uploads as much as there is time for. True once it is whole.
    pub(super) fn upload(&mut self, budget: &Budget) -> bool {
        let [width, height] = ATLAS_SIZE;
        while self.uploaded_rows < height {
            let texels =
                &self.result.as_chunks().0[self.uploaded_rows * width..][..ROWS_AT_ONCE * width];
            self.atlas.write([0, self.uploaded_rows], width, texels);
            self.uploaded_rows += ROWS_AT_ONCE;
            if budget.left_ms() <= 0.0 {
                return false;
            }
        }
        self.result = Vec::new();
        true
    }

    /// The light at a point of that space.
    pub(super) fn probe(&self, space: &Space, point_m: DVec3) -> Probe {
        let position_m = self.extent.axes.offset_of(space.to_planet(point_m));
        Probe::at(&self.probes, position_m.into(), self.extent.cell_m, self.scale)
    }

    /// Sets the uniforms of `occlusion/lighting.glsl`, for a picture that is taken from `eye_m` of that space.
    pub(super) fn bind(&self, program: &mut Program, space: &Space, eye_m: DVec3) {
        let Extent { axes, cell_m } = self.extent;
        let rotation = (axes.rotation * DQuat::from_mat3(&space.axes())).as_quat();
        let eye = Vec3::from(axes.offset_of(space.to_planet(eye_m))) / cell_m;
        let volume_from_offset =
            Mat4::from_scale_rotation_translation(Vec3::splat(1.0 / cell_m), rotation, eye);
        program
            .set("u_volume_from_offset", volume_from_offset)
            .set("u_volume_stops", vec2(self.scale.least_stops, self.scale.span_stops))
            .texture("u_volume", &self.atlas);
    }
}
