use std::ops::Range;

use glow::HasContext;

use super::{Context, Gpu, GpuError};

pub(crate) type Vertices = Buffer<{ glow::ARRAY_BUFFER }>;
pub(crate) type Indices = Buffer<{ glow::ELEMENT_ARRAY_BUFFER }>;

/// Data that does not change.
pub(crate) struct Buffer<const TARGET: u32> {
    gl: Context,
    raw: glow::Buffer,
    length: usize,
}

/// The indices of one draw, and what they make.
pub(crate) struct Elements<'a> {
    pub(super) indices: &'a Indices,
    pub(super) range: Range<usize>,
    pub(super) mode: u32,
}

impl Indices {
    pub(crate) fn triangles(&self, range: Range<usize>) -> Elements<'_> {
        assert!(range.end <= self.length);
        Elements { indices: self, range, mode: glow::TRIANGLES }
    }

    pub(crate) fn all_triangles(&self) -> Elements<'_> {
        self.triangles(0..self.length)
    }

    pub(crate) fn lines(&self, range: Range<usize>) -> Elements<'_> {
        Elements { mode: glow::LINES, ..self.triangles(range) }
    }

    pub(crate) fn all_lines(&self) -> Elements<'_> {
        self.lines(0..self.length)
    }
}

impl<const TARGET: u32> Buffer<TARGET> {
    pub(crate) fn new(gpu: &Gpu, data: &[impl bytemuck::Pod]) -> Result<Self, GpuError> {
        // SAFETY: see the note on the `gpu` module.
        unsafe {
            let raw = gpu.gl.create_buffer().map_err(GpuError)?;
            let buffer = Self { gl: gpu.gl.clone(), raw, length: data.len() };
            buffer.bind();
            gpu.gl.buffer_data_u8_slice(TARGET, bytemuck::cast_slice(data), glow::STATIC_DRAW);
            Ok(buffer)
        }
    }

    pub(super) fn bind(&self) {
        // SAFETY: see the note on the `gpu` module.
        unsafe { self.gl.bind_buffer(TARGET, Some(self.raw)) }
    }
}

impl<const TARGET: u32> Drop for Buffer<TARGET> {
    fn drop(&mut self) {
        // SAFETY: see the note on the `gpu` module.
        unsafe { self.gl.delete_buffer(self.raw) }
    }
}

/// The attributes of one of several copies of a mesh.
pub(crate) type Placement = [[f32; 4]; 3];

/// In a buffer where the context can draw instances, and else kept for one draw each.
pub(crate) enum Placements {
    Instanced(Vertices),
    OneByOne(Vec<Placement>),
}

impl Default for Placements {
    fn default() -> Self {
        Self::OneByOne(Vec::new())
    }
}

impl Placements {
    pub(crate) fn new(gpu: &Gpu, list: Vec<Placement>) -> Result<Self, GpuError> {
        if gpu.can.instancing && !list.is_empty() {
            Vertices::new(gpu, &list).map(Self::Instanced)
        } else {
            Ok(Self::OneByOne(list))
        }
    }
}
