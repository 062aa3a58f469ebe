//! The views that a frame is drawn from.

use farfield_world::space::{Bounds, Space};
use glam::{DMat3, DVec3, Mat4, Vec3, Vec4};

use super::Camera;
use crate::gpu::Rect;

/// Textures repeat a whole number of times over this length. `noise.glsl` has it too.
pub(crate) const WRAP_M: f64 = 16_384.0;

/// A position that textures cannot tell from `position_m`, and that is small enough for f32.
pub(crate) fn wrapped(position_m: DVec3) -> Vec3 {
    (position_m - (position_m / WRAP_M).floor() * WRAP_M).as_vec3()
}

/// What a view is for.
#[derive(Clone, Copy, PartialEq)]
pub enum ViewKind {
    /// The camera that the frame was planned for.
    Main,
    /// The main camera's reflection in level water.
    Reflection,
    /// Another camera, which shows what was chosen for the main one.
    External,
    /// The sun's view, for one cascade of the shadow map.
    Shadow(ShadowView),
    /// The clouds alone, for a cloud map.
    Clouds {
        /// The most steps that a ray takes through the cumulus layer.
        steps: f32,
    },
    /// The clouds at a true height, for their own map.
    CloudVolume,
}

/// A square across the sun's rays.
#[derive(Clone, Copy, PartialEq)]
pub struct ShadowView {
    /// Takes the world's axes to two across the rays, and one along them.
    pub(crate) sun_from_world: DMat3,
    /// The middle of the square, in those axes.
    pub(crate) middle_m: DVec3,
    pub(crate) half_width_m: f64,
    /// The width of one texel of the shadow map.
    pub(crate) texel_m: f32,
    /// Gives the depth that a caster writes, from its offset.
    pub depth_from_offset: Vec4,
}

impl ShadowView {
    /// Whether anything in the box can cast a shadow into the square.
    pub(crate) fn reaches(&self, bounds: &Bounds) -> bool {
        let from_middle_m = self.sun_from_world * bounds.centre() - self.middle_m;
        let half_m = self.sun_from_world.abs() * (bounds.max - bounds.min) / 2.0;
        (from_middle_m.abs() - half_m).truncate().max_element() < self.half_width_m
    }
}

/// One pass over the scene, into one rectangle.
#[derive(Clone, Copy)]
pub struct View {
    /// What it is for.
    pub kind: ViewKind,
    /// Offsets count from its eye. A shadow view uses nothing else of it.
    pub camera: Camera,
    /// Where it is drawn, in the bound framebuffer.
    pub rect: Rect,
    /// The width of what it sees, over the height.
    pub aspect: f32,
    /// Projects positions that are relative to the eye.
    pub clip_from_offset: Mat4,
    /// What the rectangle is filled with first.
    pub clear_colour: Vec4,
}

impl View {
    /// A view through a camera with that near plane, on black.
    pub(crate) fn perspective(
        kind: ViewKind,
        camera: Camera,
        rect: Rect,
        aspect: f32,
        near_m: f32,
    ) -> Self {
        let clip_from_offset = camera.clip_from_offset(aspect, near_m);
        Self { kind, camera, rect, aspect, clip_from_offset, clear_colour: Vec4::W }
    }

    /// The width of a pixel, one metre ahead.
    pub(crate) fn pixel_m(&self) -> f32 {
        self.camera.pixel_m(self.rect.size[1])
    }

    /// The eye, in the axes that the ground's textures are fixed to.
    pub(crate) fn plane_eye_m(&self, space: &Space) -> DVec3 {
        if space.is_round() { space.to_planet(self.camera.eye_m) } else { self.camera.eye_m }
    }
}
