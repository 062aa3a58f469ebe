use std::cell::Cell;

use farfield_formats::features::materials::Filter;
use farfield_formats::world::Wrap;
use glow::{HasContext, PixelUnpackData, RGBA, TEXTURE_2D, UNSIGNED_BYTE};

use super::bindings::{BINDINGS, ObjectId};
use super::{Context, Gpu, GpuError, IS_WEB, api};

/// A decoded image file, whose alpha is as the file has it.
#[cfg(not(target_arch = "wasm32"))]
#[derive(Clone, Debug, PartialEq)]
pub struct Image {
    /// Texels in a row.
    pub width: u32,
    /// Rows from the top.
    pub rgba: Vec<u8>,
}

/// A decoded image file, whose pixels stay with the browser. Reading them takes a canvas, which privacy modes add noise to.
#[cfg(target_arch = "wasm32")]
pub type Image = web_sys::ImageBitmap;

/// An image's width and height.
pub(crate) fn size_of_image(image: &Image) -> [usize; 2] {
    #[cfg(target_arch = "wasm32")]
    return [image.width() as usize, image.height() as usize];
    #[cfg(not(target_arch = "wasm32"))]
    [image.width as usize, image.rgba.len() / 4 / (image.width as usize).max(1)]
}

/// An RGBA texture.
pub struct Texture {
    gl: Context,
    pub(super) raw: api::Texture,
    pub(crate) size: [usize; 2],
    id: ObjectId,
    /// The edges that a tiling texture has been left with.
    wrap: Cell<[Wrap; 2]>,
    /// How a tiling texture has been left to be magnified.
    filter: Cell<Filter>,
    can_be_anisotropic: bool,
}

impl Texture {
    /// Any size, clamped, without mipmaps. Without `texels` the content is undefined.
    pub(crate) fn map(
        gpu: &Gpu,
        size: [usize; 2],
        texels: Option<&[u8]>,
    ) -> Result<Self, GpuError> {
        let texture = Self::new(gpu, size, glow::LINEAR, glow::CLAMP_TO_EDGE)?;
        texture.define(0, size, texels);
        Ok(texture)
    }

    /// A depth buffer of 24 bits that shaders can read. WebGL 1 promises that many only beside a stencil.
    pub(super) fn of_depth(gpu: &Gpu, size: [usize; 2]) -> Result<Self, GpuError> {
        let texture = Self::new(gpu, size, glow::NEAREST, glow::CLAMP_TO_EDGE)?;
        texture.stop_filtering();
        let (format, kind) = if IS_WEB {
            (glow::DEPTH_STENCIL, glow::UNSIGNED_INT_24_8)
        } else {
            (glow::DEPTH_COMPONENT, glow::UNSIGNED_INT)
        };
        let ([width, height], data) = (size.map(|side| side as i32), PixelUnpackData::Slice(None));
        // SAFETY: there are no texels to read.
        unsafe {
            gpu.gl.tex_image_2d(TEXTURE_2D, 0, format as i32, width, height, 0, format, kind, data);
        };
        Ok(texture)
    }

    /// Repeats, so its sides must be powers of two. `texels` are the first level or all of them.
    pub fn tiling(gpu: &Gpu, mut size: [usize; 2], mut texels: &[u8]) -> Result<Self, GpuError> {
        let texture = Self::new(gpu, size, glow::LINEAR_MIPMAP_LINEAR, glow::REPEAT)?;
        let mut levels = 0;
        while let Some((level, smaller)) = texels.split_at_checked(size[0] * size[1] * 4) {
            texture.define(levels, size, Some(level));
            (levels, size, texels) = (levels + 1, size.map(|side| side.div_ceil(2)), smaller);
        }
        if levels == 1 {
            // SAFETY: see the note on the `gpu` module.
            unsafe { gpu.gl.generate_mipmap(TEXTURE_2D) };
        }
        texture.set_anisotropic(true);
        Ok(texture)
    }

    /// An image as a texture that repeats, so its sides must be powers of two.
    pub(crate) fn of_image(gpu: &Gpu, image: &Image) -> Result<Self, GpuError> {
        #[cfg(not(target_arch = "wasm32"))]
        return Self::tiling(gpu, size_of_image(image), &image.rgba);
        #[cfg(target_arch = "wasm32")]
        {
            let texture = Self::tiling(gpu, size_of_image(image), &[])?;
            // SAFETY: see the note on the `gpu` module.
            unsafe {
                let (gl, format) = (&gpu.gl, RGBA as i32);
                gl.tex_image_2d_with_image_bitmap(
                    TEXTURE_2D,
                    0,
                    format,
                    RGBA,
                    UNSIGNED_BYTE,
                    image,
                );
                gl.generate_mipmap(TEXTURE_2D);
            }
            Ok(texture)
        }
    }

    /// Whether it stays sharp at a slant, where the context can do that.
    pub(crate) fn set_anisotropic(&self, is_on: bool) {
        if self.can_be_anisotropic {
            self.bind_for_changes();
            self.set_anisotropy_of_bound(is_on);
        }
    }

    fn set_anisotropy_of_bound(&self, is_on: bool) {
        if self.can_be_anisotropic {
            // SAFETY: see the note on the `gpu` module.
            unsafe {
                self.gl.tex_parameter_i32(
                    TEXTURE_2D,
                    glow::TEXTURE_MAX_ANISOTROPY_EXT,
                    if is_on { 4 } else { 1 },
                );
            };
        }
    }

    /// Leaves it bound.
    fn new(
        Gpu { gl, can, .. }: &Gpu,
        size: [usize; 2],
        minify: u32,
        wrap: u32,
    ) -> Result<Self, GpuError> {
        // SAFETY: see the note on the `gpu` module.
        unsafe {
            let raw = gl.create_texture().map_err(GpuError)?;
            let (id, edges) = (ObjectId::new(), [Wrap::Repeat; 2].into());
            let texture = Self {
                gl: gl.clone(),
                raw,
                size,
                id,
                wrap: edges,
                filter: Filter::Linear.into(),
                can_be_anisotropic: can.anisotropy,
            };
            texture.bind_for_changes();
            gl.tex_parameter_i32(TEXTURE_2D, glow::TEXTURE_MIN_FILTER, minify as i32);
            gl.tex_parameter_i32(TEXTURE_2D, glow::TEXTURE_WRAP_S, wrap as i32);
            gl.tex_parameter_i32(TEXTURE_2D, glow::TEXTURE_WRAP_T, wrap as i32);
            Ok(texture)
        }
    }

    fn define(&self, level: i32, size: [usize; 2], texels: Option<&[u8]>) {
        assert!(texels.is_none_or(|texels| texels.len() == size[0] * size[1] * 4));
        let ([width, height], data) =
            (size.map(|side| side as i32), PixelUnpackData::Slice(texels));
        // SAFETY: the texels fill the level.
        unsafe {
            self.gl.tex_image_2d(
                TEXTURE_2D,
                level,
                RGBA as i32,
                width,
                height,
                0,
                RGBA,
                UNSIGNED_BYTE,
                data,
            );
        }
    }

    /// Replaces whole rows of a rectangle with that top left corner and width.
    pub(crate) fn write(&self, [left, top]: [usize; 2], width: usize, texels: &[[u8; 4]]) {
        self.bind_for_changes();
        let (height, data) =
            (texels.len() / width, PixelUnpackData::Slice(Some(texels.as_flattened())));
        // SAFETY: the texels fill the rectangle.
        unsafe {
            self.gl.tex_sub_image_2d(
                TEXTURE_2D,
                0,
                left as i32,
                top as i32,
                width as i32,
                height as i32,
                RGBA,
                UNSIGNED_BYTE,
                data,
            );
        }
    }

    /// Makes mipmaps of what it has now, and has it repeat sideways. Its sides must be powers of two.
    pub(crate) fn start_tiling(&self) {
        self.bind_for_changes();
        // SAFETY: see the note on the `gpu` module.
        unsafe {
            self.gl.generate_mipmap(TEXTURE_2D);
            self.gl.tex_parameter_i32(
                TEXTURE_2D,
                glow::TEXTURE_MIN_FILTER,
                glow::LINEAR_MIPMAP_LINEAR as i32,
            );
            self.gl.tex_parameter_i32(TEXTURE_2D, glow::TEXTURE_WRAP_S, glow::REPEAT as i32);
        }
    }

    /// Has it give whole texels, for those that hold packed numbers.
    pub(crate) fn stop_filtering(&self) {
        self.bind_for_changes();
        for filter in [glow::TEXTURE_MIN_FILTER, glow::TEXTURE_MAG_FILTER] {
            // SAFETY: see the note on the `gpu` module.
            unsafe { self.gl.tex_parameter_i32(TEXTURE_2D, filter, glow::NEAREST as i32) };
        }
    }

    /// Binds a tiling texture to a unit, and sets how it is magnified.
    pub(super) fn bind_filtered(&self, unit: u32, filter: Filter) {
        if self.filter.replace(filter) != filter {
            self.bind_and_activate(unit);
            let is_linear = filter == Filter::Linear;
            // Direct3D blends the texels of any texture that is anisotropic.
            self.set_anisotropy_of_bound(is_linear);
            let mode = if is_linear { glow::LINEAR } else { glow::NEAREST };
            // SAFETY: see the note on the `gpu` module.
            unsafe { self.gl.tex_parameter_i32(TEXTURE_2D, glow::TEXTURE_MAG_FILTER, mode as i32) };
        }
    }

    /// Binds a tiling texture to a unit, with these edges.
    pub(super) fn bind_wrapped(&self, unit: u32, wrap: [Wrap; 2]) {
        if self.wrap.replace(wrap) == wrap {
            self.bind(unit);
        } else {
            self.bind_and_activate(unit);
            for (axis, wrap) in [glow::TEXTURE_WRAP_S, glow::TEXTURE_WRAP_T].into_iter().zip(wrap) {
                let mode = match wrap {
                    Wrap::Repeat => glow::REPEAT,
                    Wrap::Clamp => glow::CLAMP_TO_EDGE,
                    Wrap::Mirror => glow::MIRRORED_REPEAT,
                };
                // SAFETY: see the note on the `gpu` module.
                unsafe { self.gl.tex_parameter_i32(TEXTURE_2D, axis, mode as i32) };
            }
        }
    }

    pub(super) fn bind(&self, unit: u32) {
        if BINDINGS.with(|bound| bound.textures[unit as usize].get()) != self.id {
            self.bind_and_activate(unit);
        }
    }

    /// Makes it the texture that uploads and parameters apply to.
    pub(super) fn bind_for_changes(&self) {
        super::bindings::forget_if_shared();
        self.bind_and_activate(0);
    }

    fn bind_and_activate(&self, unit: u32) {
        // SAFETY: see the note on the `gpu` module.
        BINDINGS.with(|bound| unsafe {
            if bound.active_unit.replace(Some(unit)) != Some(unit) {
                self.gl.active_texture(glow::TEXTURE0 + unit);
            }
            if bound.textures[unit as usize].replace(self.id) != self.id {
                self.gl.bind_texture(TEXTURE_2D, Some(self.raw));
            }
        });
    }
}

impl Drop for Texture {
    fn drop(&mut self) {
        // SAFETY: see the note on the `gpu` module.
        unsafe { self.gl.delete_texture(self.raw) }
    }
}
