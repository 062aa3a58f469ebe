//! Where a draw's attributes and indices come from.

use farfield_shaders::Attribute;
use glow::HasContext;

use super::bindings::VertexInput;
use super::{Gpu, Indices, Vertices};

/// A run of attributes that lie side by side in one buffer.
#[derive(Clone, Copy)]
pub(super) struct Stream<'a> {
    pub(super) buffer: &'a Vertices,
    pub(super) attributes: &'static [Attribute],
    /// The entry that a draw's first vertex or instance reads.
    pub(super) first: usize,
    /// Whether it advances with each instance, and not with each vertex.
    pub(super) is_per_instance: bool,
}

impl VertexInput {
    /// Changes what differs. The streams take the attribute locations in order.
    pub(super) fn set(&self, gpu: &Gpu, streams: &[Stream], indices: Option<&Indices>) {
        let (mut location, mut per_instance, mut has_moved) = (0, 0, false);
        for (stream, known) in streams.iter().zip(&self.streams) {
            // Another first stream may have more attributes, and so moves the second.
            let source = (stream.buffer.id, stream.first);
            has_moved |= known.replace(source) != source;
            if has_moved {
                stream.point(gpu, location);
            }
            let count = stream.attributes.len() as u32;
            per_instance |= u32::from(stream.is_per_instance) * (((1 << count) - 1) << location);
            location += count;
        }
        if let Some(indices) = indices
            && self.indices.replace(indices.id) != indices.id
        {
            indices.bind();
        }

        let enabled = (1 << location) - 1;
        let toggled = self.enabled.replace(enabled) ^ enabled;
        let divided = self.per_instance.replace(per_instance) ^ per_instance;
        for location in 0..u32::BITS - (toggled | divided).leading_zeros() {
            let has = |bits: u32| bits >> location & 1 == 1;
            // SAFETY: see the note on the `gpu` module.
            unsafe {
                match (has(toggled), has(enabled)) {
                    (true, true) => gpu.gl.enable_vertex_attrib_array(location),
                    (true, false) => gpu.gl.disable_vertex_attrib_array(location),
                    (false, _) => {}
                }
                if has(divided) {
                    gpu.gl.vertex_attrib_divisor(location, has(per_instance).into());
                }
            }
        }
    }
}

impl Stream<'_> {
    /// Has the attributes from `location` on read this stream.
    fn point(&self, Gpu { gl, .. }: &Gpu, location: u32) {
        let stride: i32 =
            self.attributes.iter().map(|&Attribute(_, floats)| i32::from(floats) * 4).sum();
        let mut offset = self.first as i32 * stride;
        self.buffer.bind();
        for (location, &Attribute(_, floats)) in (location..).zip(self.attributes) {
            let size = floats.into();
            // SAFETY: see the note on the `gpu` module.
            unsafe {
                gl.vertex_attrib_pointer_f32(location, size, glow::FLOAT, false, stride, offset);
            };
            offset += size * 4;
        }
    }
}
