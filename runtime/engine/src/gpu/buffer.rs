use std::sync::Arc;

use glow::HasContext;

use super::{Gpu, GpuError};

pub(crate) type Vertices = Buffer<{ glow::ARRAY_BUFFER }>;
pub(crate) type Indices = Buffer<{ glow::ELEMENT_ARRAY_BUFFER }>;

/// Data that does not change.
pub(crate) struct Buffer<const TARGET: u32> {
    gl: Arc<glow::Context>,
    raw: glow::Buffer,
}

impl<const TARGET: u32> Buffer<TARGET> {
    pub(crate) fn new(gpu: &Gpu, data: &[impl bytemuck::Pod]) -> Result<Self, GpuError> {
        // SAFETY: see the note on the `gpu` module.
        unsafe {
            let buffer =
                Self { gl: gpu.gl.clone(), raw: gpu.gl.create_buffer().map_err(GpuError)? };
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
