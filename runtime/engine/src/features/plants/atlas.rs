//! The views of a prototype that its impostors show.

use std::f32::consts::FRAC_PI_4;

use farfield_formats::features::plants::Kind;
use farfield_world::features::plants::ATLAS_SIDES;
use glam::{Mat4, Quat, Vec2, Vec3, Vec4, vec2, vec3};

use super::prototype::{Part, Prototype, Purpose, origin_of};
use crate::features::models::instance_data;
use crate::gpu::{Gpu, GpuError, Instances, ProgramId, Rect, RenderState, Target};
use crate::render::PrepareContext;

/// The bearings in a row of the atlas. It has as many rows.
const BEARINGS: u8 = 8;

/// Eight bearings from each of four heights, in colours, under the same views in normals. `impostor.vert` frames its
/// quads in the same way.
pub(super) struct ImpostorAtlas {
    pub(super) target: Target,
    /// How many assets had arrived when it was drawn.
    drawn_at: Option<u32>,
}

impl ImpostorAtlas {
    pub(super) fn new(gpu: &Gpu, side: usize) -> Result<Self, GpuError> {
        let target = Target::new(gpu, [side as u32; 2])?;
        target.keep_depth(false);
        Ok(Self { target, drawn_at: None })
    }

    /// It is to show another prototype.
    pub(super) fn forget(&mut self) {
        self.drawn_at = None;
    }

    /// Draws the views, unless they are up to date or a shader is still being compiled. Returns whether it has any.
    pub(super) fn refresh(
        &mut self,
        prototype: &Prototype,
        context: &mut PrepareContext,
    ) -> Result<bool, GpuError> {
        // Only a model looks better as more arrives.
        let is_model = matches!(prototype.layer.kind, Kind::Model(_));
        let arrivals = if is_model { context.scene.assets.arrivals } else { 0 };
        if self.drawn_at == Some(arrivals) {
            return Ok(true);
        }
        let wanted = prototype.parts(context.scene, usize::from(is_model), Purpose::Atlas);
        let mut parts = Vec::new();
        for (part, shader) in &wanted {
            parts.extend(context.programs.request(context.gpu, shader)?.map(|id| (*part, id)));
        }
        if parts.len() < wanted.len() {
            return Ok(self.drawn_at.is_some());
        }
        self.drawn_at = Some(arrivals);
        self.target.keep_depth(true);
        self.target.while_bound(|| {
            (0..BEARINGS).try_for_each(|row| self.draw_row(row, prototype, &parts, context))
        })?;
        self.target.keep_depth(false);
        self.target.colour.start_tiling();
        Ok(true)
    }

    fn draw_row(
        &self,
        row: u8,
        prototype: &Prototype,
        parts: &[(Part, ProgramId)],
        context: &mut PrepareContext,
    ) -> Result<(), GpuError> {
        let ([radius_m, height_m], origin) =
            (prototype.layer.extent_m, origin_of(context.scene.world, &prototype.layer));
        let lift = f32::from(row % 4) * 25_f32.to_radians();
        let span_m = vec2(
            2.0 * radius_m,
            (Vec2::from_angle(lift) * vec2(height_m, 2.0 * radius_m)).length(),
        ) * 1.12;
        let view = |column: u8| {
            let rotation =
                Quat::from_rotation_x(lift) * Quat::from_rotation_y(f32::from(column) * -FRAC_PI_4);
            let middle = Vec3::X * (f32::from(column) - 3.5) * span_m.x;
            instance_data(
                middle + rotation * (origin - Vec3::Y * height_m / 2.0),
                1.0,
                rotation,
                1.0,
                [1.0; 2],
            )
        };
        let instances = Instances::new(context.gpu, (0..BEARINGS).map(view).collect())?;
        let clip_from_offset =
            Mat4::from_scale(vec3(0.25 / span_m.x, 2.0 / span_m.y, -0.5 / (height_m + radius_m)));

        let side_px = self.target.rect().size[0];
        let row_px = side_px / u32::from(BEARINGS);
        let mut pass = context
            .gpu
            .begin(Rect { corner: [0, i32::from(row) * row_px as i32], size: [side_px, row_px] });
        pass.clear(Vec4::ZERO);
        pass.set_state(RenderState::TWO_SIDED);
        for &(part, id) in parts {
            let program = (context.programs.get(id).bind())
                .set("u_clip_from_offset", clip_from_offset)
                .set("u_floor", f32::MIN)
                .set("u_mip_bias", side_px.ilog2() as f32 - ATLAS_SIDES[0].ilog2() as f32)
                .set("u_half", f32::from(row / 4));
            prototype.draw(part, context.scene, &mut pass, program, &instances, 0..BEARINGS.into());
        }
        Ok(())
    }
}
