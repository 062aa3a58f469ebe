use std::cell::Cell;

use glam::{DMat3, DVec3, Mat4, Vec3, Vec4, vec3};

use crate::camera::{Camera, ShadowView, View, ViewKind};
use crate::gpu::{Gpu, GpuError, Program, Rect, Target};

/// Depths reach this many half widths of the last cascade from the eye, either way.
const DEPTH_REACH: f64 = 3.0;

/// A square across the sun's rays.
#[derive(Clone, Copy, Default)]
pub struct Cascade {
    /// Its middle.
    pub middle_m: DVec3,
    /// Zero for one that shades nothing.
    pub half_width_m: f64,
}

/// A cascade as it was last fitted.
#[derive(Clone, Copy, Default)]
struct FittedCascade {
    /// The eye that its depths count from.
    eye_m: DVec3,
    /// Its middle counts from that eye, along the sun's axes.
    cascade: Cascade,
}

/// Four cascades in one texture, two by two.
pub struct ShadowMap {
    target: Target,
    /// Takes the world's axes to two across the rays, and one along them.
    sun_from_world: DMat3,
    cascades: [FittedCascade; 4],
    /// Which of them must be drawn.
    are_stale: [Cell<bool>; 4],
}

impl ShadowMap {
    /// The side of a map for a picture of that height.
    pub fn side_for(height_px: u32) -> u32 {
        (height_px * 2).next_power_of_two().clamp(512, 2048)
    }

    /// It shades nothing until it is fitted and drawn.
    pub fn new(gpu: &Gpu, side: u32) -> Result<Self, GpuError> {
        let target = Target::new(gpu, [side; 2])?;
        target.colour.stop_filtering();
        Ok(Self {
            target,
            sun_from_world: DMat3::IDENTITY,
            cascades: Default::default(),
            are_stale: Default::default(),
        })
    }

    pub(super) fn side(&self) -> u32 {
        self.target.rect().size[0]
    }

    fn texel_m(&self, half_width_m: f64) -> f64 {
        half_width_m * 4.0 / f64::from(self.side())
    }

    /// Places the cascades, from the finest on. Their middles are positions in the world. Those that are not due stay
    /// as they were drawn, so the sun must not have moved.
    pub fn fit(&mut self, eye_m: DVec3, to_sun: Vec3, cascades: [Cascade; 4], are_due: [bool; 4]) {
        let along = -to_sun.as_dvec3();
        let across = along.cross(DVec3::Y).normalize_or(DVec3::X);
        self.sun_from_world = DMat3::from_cols(across, along.cross(across), along).transpose();
        // The range of the depths follows the cascades' size.
        let is_resized = cascades[3].half_width_m != self.cascades[3].cascade.half_width_m;
        for (index, Cascade { middle_m, half_width_m }) in cascades.into_iter().enumerate() {
            if are_due[index] || is_resized {
                // On whole texels of the world, edges do not crawl.
                let texel_m = self.texel_m(half_width_m);
                let snapped_m = (self.sun_from_world * middle_m / texel_m).floor() * texel_m;
                let middle_m = (snapped_m - self.sun_from_world * eye_m).with_z(0.0);
                self.cascades[index] =
                    FittedCascade { eye_m, cascade: Cascade { middle_m, half_width_m } };
                self.outdate(index);
            }
        }
    }

    /// Has that cascade drawn again where it is.
    pub(super) fn outdate(&self, index: usize) {
        self.are_stale[index].set(true);
    }

    /// Until the next fit, nothing is shaded.
    pub(super) fn clear(&mut self) {
        (self.cascades, self.are_stale) = Default::default();
    }

    fn depth_range_m(&self) -> f64 {
        2.0 * DEPTH_REACH * self.cascades[3].cascade.half_width_m + 1e-9
    }

    fn shadow_from_offset(&self) -> Mat4 {
        Mat4::from_translation(Vec3::Z * 0.5)
            * Mat4::from_scale(vec3(1.0, 1.0, 1.0 / self.depth_range_m() as f32))
            * Mat4::from_mat3(self.sun_from_world.as_mat3())
    }

    /// Binds the map, and has `draw` clear the view of each stale cascade, and put the casters into it.
    pub fn draw(&self, draw: &mut dyn FnMut(&View)) {
        let (shadow_from_offset, half_side) = (self.shadow_from_offset(), self.side() / 2);
        self.target.while_bound(|| {
            for (index, FittedCascade { eye_m, cascade }) in (0..).zip(self.cascades) {
                if !self.are_stale[index as usize].take() {
                    continue;
                }
                let Cascade { middle_m, half_width_m } = cascade;
                let per_m = 1.0 / half_width_m as f32;
                let clip_from_shadow = Mat4::from_scale(vec3(per_m, per_m, 2.0))
                    * Mat4::from_translation(-middle_m.as_vec3().with_z(0.5));
                draw(&View {
                    kind: ViewKind::Shadow(ShadowView {
                        sun_from_world: self.sun_from_world,
                        middle_m: middle_m + self.sun_from_world * eye_m,
                        half_width_m,
                        texel_m: self.texel_m(half_width_m) as f32,
                        depth_from_offset: shadow_from_offset.row(2),
                    }),
                    camera: Camera { eye_m, ..Camera::default() },
                    rect: Rect {
                        corner: [index % 2, index / 2].map(|half| half * half_side as i32),
                        size: [half_side; 2],
                    },
                    aspect: 1.0,
                    clip_from_offset: clip_from_shadow * shadow_from_offset,
                    clear_colour: Vec4::ONE,
                });
            }
        });
    }

    /// Sets the uniforms of `shadows/lighting.glsl`, for a picture that is taken from `eye_m`.
    pub fn bind(&self, program: &mut Program, eye_m: DVec3) {
        let cascades: [[f32; 4]; 4] = self.cascades.map(|fitted| {
            let Cascade { middle_m, half_width_m } = fitted.cascade;
            let shift_m = self.sun_from_world * (eye_m - fitted.eye_m);
            let per_m = if half_width_m > 0.0 { 1.0 / half_width_m } else { 0.0 };
            let depth_shift = shift_m.z / self.depth_range_m();
            (middle_m - shift_m).with_z(per_m).extend(depth_shift).as_vec4().into()
        });
        program
            .set("u_shadow_from_offset", self.shadow_from_offset())
            .set("u_shadow_side", self.side() as f32)
            .set("u_cascades", cascades.as_slice())
            .texture("u_shadows", &self.target.colour);
    }
}
