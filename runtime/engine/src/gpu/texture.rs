use std::sync::Arc;

use glow::{HasContext, PixelUnpackData, RGBA, TEXTURE_2D, UNSIGNED_BYTE};

use super::{Gpu, GpuError};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sampling {
    /// Any size, clamped, without mipmaps.
    Map,
    /// Sides are powers of two. It repeats, and has mipmaps.
    Tiling,
}

/// An RGBA texture.
pub(crate) struct Texture {
    gl: Arc<glow::Context>,
    pub(super) raw: glow::Texture,
}

impl Texture {
    /// Without `texels`, the content is undefined until it is written.
    pub(crate) fn new(
        gpu: &Gpu,
        size: [usize; 2],
        texels: Option<&[u8]>,
        sampling: Sampling,
    ) -> Result<Self, GpuError> {
        assert!(texels.is_none_or(|texels| texels.len() == size[0] * size[1] * 4));
        let (gl, [width, height]) = (&gpu.gl, size.map(|side| side as i32));
        let (minify, wrap) = match sampling {
            Sampling::Map => (glow::LINEAR, glow::CLAMP_TO_EDGE),
            Sampling::Tiling => (glow::LINEAR_MIPMAP_LINEAR, glow::REPEAT),
        };
        // SAFETY: the texels fill the texture.
        unsafe {
            let texture = Self { gl: gl.clone(), raw: gl.create_texture().map_err(GpuError)? };
            texture.bind(0);
            let data = PixelUnpackData::Slice(texels);
            gl.tex_image_2d(
                TEXTURE_2D,
                0,
                RGBA as i32,
                width,
                height,
                0,
                RGBA,
                UNSIGNED_BYTE,
                data,
            );
            gl.tex_parameter_i32(TEXTURE_2D, glow::TEXTURE_MIN_FILTER, minify as i32);
            gl.tex_parameter_i32(TEXTURE_2D, glow::TEXTURE_WRAP_S, wrap as i32);
            gl.tex_parameter_i32(TEXTURE_2D, glow::TEXTURE_WRAP_T, wrap as i32);
            if sampling == Sampling::Tiling {
                gl.generate_mipmap(TEXTURE_2D);
                if gpu.can.anisotropy {
                    gl.tex_parameter_i32(TEXTURE_2D, glow::TEXTURE_MAX_ANISOTROPY_EXT, 4);
                }
            }
            Ok(texture)
        }
    }

    /// Replaces a square at the left edge, from `row` on.
    pub(crate) fn write_square(&self, row: usize, side: usize, texels: &[[u8; 4]]) {
        assert!(texels.len() == side * side);
        self.bind(0);
        let (side, data) = (side as i32, PixelUnpackData::Slice(Some(texels.as_flattened())));
        // SAFETY: the texels fill the square.
        unsafe {
            self.gl.tex_sub_image_2d(
                TEXTURE_2D,
                0,
                0,
                row as i32,
                side,
                side,
                RGBA,
                UNSIGNED_BYTE,
                data,
            )
        }
    }

    pub(super) fn bind(&self, unit: u32) {
        // SAFETY: see the note on the `gpu` module.
        unsafe {
            self.gl.active_texture(glow::TEXTURE0 + unit);
            self.gl.bind_texture(TEXTURE_2D, Some(self.raw));
        }
    }
}

impl Drop for Texture {
    fn drop(&mut self) {
        // SAFETY: see the note on the `gpu` module.
        unsafe { self.gl.delete_texture(self.raw) }
    }
}
