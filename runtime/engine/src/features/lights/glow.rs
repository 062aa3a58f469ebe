//! The lights themselves, as glowing points. Those that are too far away to light anything still show so.

use farfield_world::exact::smooth_step;
use farfield_world::sky::linear;
use farfield_world::space::Bounds;

use super::shining::Shining;
use crate::camera::Frustum;
use crate::gpu::{Gpu, GpuError, Indices, Vertices};
use crate::render::DrawContext;

/// How much of its glow a light has by day.
const DAYLIGHT_SHARE: f32 = 0.4;

pub(super) struct Glows {
    corners: Vertices,
    quads: Indices,
}

impl Glows {
    /// `None` if none is in view.
    pub(super) fn new(
        gpu: &Gpu,
        lights: &[Shining],
        frustum: &Frustum,
        dusk: f32,
    ) -> Result<Option<Self>, GpuError> {
        let mut corners = Vec::<[[f32; 4]; 2]>::new();
        for light in lights {
            let offset = (light.position_m - frustum.camera.eye_m).as_vec3();
            // A spot light shows from a little outside its cone too.
            let facing = light.cone().map_or(1.0, |[outer, _]| {
                smooth_step(
                    (-light.direction.dot(offset.normalize_or_zero()) - outer.cos()) * 2.0 + 1.0,
                )
            });
            let brightness =
                2.0 * light.emitter.glow * light.share * facing * dusk.max(DAYLIGHT_SHARE);
            if brightness > 0.0 && frustum.sees(&Bounds::at(light.position_m).widened(1.0)) {
                let colour = linear(light.emitter.colour).extend(brightness).into();
                corners.extend(
                    [0.0, 1.0, 2.0, 3.0].map(|corner| [offset.extend(corner).into(), colour]),
                );
            }
        }
        if corners.is_empty() {
            return Ok(None);
        }
        Ok(Some(Self {
            corners: Vertices::new(gpu, &corners)?,
            quads: Indices::of_quads(gpu, corners.len() / 4)?,
        }))
    }

    pub(super) fn draw(&self, DrawContext { view, pass, program, .. }: &mut DrawContext) {
        program.set("u_glow_pixel_m", view.pixel_m());
        pass.draw(program, &self.corners, self.quads.all_triangles());
    }
}
