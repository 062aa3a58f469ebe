//! The sun's shadows of models and plants, in cascades (Engel 2006). The terrain has its own in its light maps.

use farfield_world::space::Bounds;
use glam::{DMat3, DVec3, Mat4, Vec3, Vec4, vec3};

use crate::Camera;
use crate::gpu::{Gpu, GpuError, Pass, Program, Rect, Target};

/// The cascades' half widths, in those of the first.
const GROWTH: [f64; 4] = [1.0, 3.0, 10.0, 40.0];

/// The same among plants, whose shadows would end in a line that shows.
const SOWN_GROWTH: [f64; 4] = [1.5, 6.0, 26.0, 120.0];

/// The first cascade's half width, at least.
const SMALLEST_M: f64 = 4.0;

/// Depths reach this many half widths of the last cascade from the eye, either way.
const DEPTH_REACH: f64 = 3.0;

/// A square across the sun's rays.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cascade {
    /// From the eye, along the sun's axes.
    middle_m: DVec3,
    half_width_m: f64,
}

pub(crate) struct Shadows {
    map: Target,
    /// The eye that they were fitted to.
    eye_m: DVec3,
    /// Two axes across the rays, and one along them.
    sun_from_world: DMat3,
    cascades: [Cascade; 4],
}

impl Shadows {
    /// The side of a map for a picture of that height. It holds two by two cascades.
    pub(crate) fn side_for(height_px: u32) -> u32 {
        (height_px * 2).next_power_of_two().clamp(512, 2048)
    }

    pub(crate) fn side(&self) -> u32 {
        self.map.rect().size[0]
    }

    fn texel_m(&self, half_width_m: f64) -> f64 {
        half_width_m * 4.0 / f64::from(self.side())
    }

    /// There are none until they are fitted and drawn.
    pub(crate) fn new(gpu: &Gpu, side: u32) -> Result<Self, GpuError> {
        let map = Target::new(gpu, [side; 2])?;
        map.colour.stop_filtering();
        Ok(Self {
            map,
            eye_m: DVec3::ZERO,
            sun_from_world: DMat3::IDENTITY,
            cascades: Default::default(),
        })
    }

    /// Squares ahead of the camera, as fine as the nearest caster needs.
    pub(crate) fn ahead_of(camera: &Camera, nearest_m: f64, is_sown: bool) -> [(DVec3, f64); 4] {
        // Whole doublings, so that texels keep their size as the camera moves.
        let doublings = ((nearest_m * 0.4 / SMALLEST_M) as u32).max(1).ilog2();
        (if is_sown { SOWN_GROWTH } else { GROWTH }).map(|growth| {
            let half_width_m = SMALLEST_M * f64::from(1_u32 << doublings) * growth;
            (camera.eye_m + camera.forward().as_dvec3() * half_width_m * 0.55, half_width_m)
        })
    }

    /// `squares` are the middle and half width of each cascade, from the finest on.
    pub(crate) fn fit(&mut self, eye_m: DVec3, to_sun: Vec3, squares: [(DVec3, f64); 4]) {
        let along = -to_sun.as_dvec3();
        let across = along.cross(DVec3::Y).normalize_or(DVec3::X);
        let sun_from_world = DMat3::from_cols(across, along.cross(across), along).transpose();
        let cascade = |(middle_m, half_width_m): (DVec3, f64)| {
            // On whole texels of the world, edges do not crawl.
            let texel_m = self.texel_m(half_width_m);
            let snapped_m = (sun_from_world * middle_m / texel_m).floor() * texel_m;
            Cascade { middle_m: (snapped_m - sun_from_world * eye_m).with_z(0.0), half_width_m }
        };
        (self.eye_m, self.sun_from_world, self.cascades) =
            (eye_m, sun_from_world, squares.map(cascade));
    }

    /// Until the next fit, nothing is shaded.
    pub(crate) fn clear(&mut self) {
        self.cascades = Default::default();
    }

    fn shadow_from_offset(&self) -> Mat4 {
        let depth_m = 2.0 * DEPTH_REACH * self.cascades[3].half_width_m + 1e-9;
        Mat4::from_translation(Vec3::Z * 0.5)
            * Mat4::from_scale(vec3(1.0, 1.0, 1.0 / depth_m as f32))
            * Mat4::from_mat3(self.sun_from_world.as_mat3())
    }

    /// Has `draw` put the casters into each cascade.
    pub(crate) fn draw(&self, gpu: &Gpu, draw: &mut dyn FnMut(&mut Pass, Cascade)) {
        self.map.while_bound(|| {
            for (index, cascade) in (0..).zip(self.cascades) {
                let corner = [index % 2, index / 2].map(|half| half * self.side() as i32 / 2);
                let mut pass = gpu.begin(Rect { corner, size: [self.side() / 2; 2] });
                pass.clear(Vec4::ONE);
                draw(&mut pass, cascade);
            }
        });
    }

    /// The width of a texel in the cascade.
    pub(crate) fn grain_m(&self, cascade: Cascade) -> f32 {
        self.texel_m(cascade.half_width_m) as f32
    }

    /// Whether anything in the box can cast into the cascade.
    pub(crate) fn reaches(&self, cascade: Cascade, bounds: &Bounds) -> bool {
        let from_middle_m = self.sun_from_world * (bounds.centre() - self.eye_m) - cascade.middle_m;
        let half_m = self.sun_from_world.abs() * (bounds.max - bounds.min) / 2.0;
        (from_middle_m.abs() - half_m).truncate().max_element() < cascade.half_width_m
    }

    /// Binds a variant of the caster's shader, to draw into the cascade.
    pub(crate) fn bind_caster(&self, cascade: Cascade, program: &mut Program) {
        let (shadow_from_offset, per_m) =
            (self.shadow_from_offset(), 1.0 / cascade.half_width_m as f32);
        let clip_from_shadow = Mat4::from_scale(vec3(per_m, per_m, 2.0))
            * Mat4::from_translation(-cascade.middle_m.as_vec3().with_z(0.5));
        program
            .bind()
            .set("u_clip_from_offset", clip_from_shadow * shadow_from_offset)
            .set("u_depth_from_offset", shadow_from_offset.row(2));
    }

    /// Sets the uniforms of `shadow.glsl`, for a picture that is taken from `eye_m`.
    pub(crate) fn bind(&self, program: &mut Program, eye_m: DVec3) {
        let cascades = self.cascades.map(|Cascade { middle_m, half_width_m }| {
            let per_m = if half_width_m > 0.0 { 1.0 / half_width_m } else { 0.0 };
            [middle_m.x, middle_m.y, per_m, self.texel_m(half_width_m)].map(|number| number as f32)
        });
        let shift = Mat4::from_translation((eye_m - self.eye_m).as_vec3());
        program
            .set("u_shadow_from_offset", self.shadow_from_offset() * shift)
            .set("u_shadow_side", self.side() as f32)
            .set("u_cascades", cascades.as_slice())
            .texture("u_shadows", &self.map.colour);
    }
}
