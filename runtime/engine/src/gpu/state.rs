use glow::HasContext;

use super::Gpu;

/// How a draw meets what is already in the framebuffer. Each field is independent of the others.
#[derive(Clone, Copy, PartialEq)]
pub struct RenderState {
    /// Whether nearer things hide it.
    pub depth_test: bool,
    /// Whether it hides what is drawn later and further away.
    pub depth_write: bool,
    /// Whether it is pulled slightly towards the eye, to win against a surface that it coincides with.
    pub depth_bias: bool,
    /// Whether faces that point away are left out.
    pub cull_back_faces: bool,
    /// Whether it is blended by its alpha.
    pub blend: bool,
    /// Whether its alpha is its share of each pixel's samples.
    pub alpha_to_coverage: bool,
}

impl RenderState {
    /// A closed, opaque surface.
    pub const OPAQUE: Self = Self {
        depth_test: true,
        depth_write: true,
        depth_bias: false,
        cull_back_faces: true,
        blend: false,
        alpha_to_coverage: false,
    };

    /// An opaque surface that may be seen from either side.
    pub const TWO_SIDED: Self = Self { cull_back_faces: false, ..Self::OPAQUE };

    /// A layer that is blended over an opaque surface of the same shape.
    pub const DECAL: Self = Self { blend: true, depth_bias: true, ..Self::OPAQUE };

    /// A blended surface that hides nothing.
    pub const TRANSPARENT: Self = Self { blend: true, depth_write: false, ..Self::OPAQUE };

    /// Blended over everything.
    pub const OVERLAY: Self =
        Self { depth_test: false, cull_back_faces: false, ..Self::TRANSPARENT };

    pub(super) fn apply(self, Gpu { gl, .. }: &Gpu) {
        // SAFETY: see the note on the `gpu` module.
        unsafe { gl.depth_mask(self.depth_write) };
        for (capability, is_on) in [
            (glow::DEPTH_TEST, self.depth_test),
            (glow::POLYGON_OFFSET_FILL, self.depth_bias),
            (glow::CULL_FACE, self.cull_back_faces),
            (glow::BLEND, self.blend),
            (glow::SAMPLE_ALPHA_TO_COVERAGE, self.alpha_to_coverage),
        ] {
            // SAFETY: see the note on the `gpu` module.
            unsafe { if is_on { gl.enable(capability) } else { gl.disable(capability) } }
        }
    }
}
