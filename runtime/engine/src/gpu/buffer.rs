use std::cell::OnceCell;
use std::ops::Range;

use glow::HasContext;

use super::bindings::{ObjectId, VertexInput};
use super::{Context, Gpu, GpuError, api};

/// A vertex buffer.
pub type Vertices = Buffer<{ glow::ARRAY_BUFFER }>;
/// An index buffer.
pub type Indices = Buffer<{ glow::ELEMENT_ARRAY_BUFFER }>;

/// Data that does not change.
pub struct Buffer<const TARGET: u32> {
    gl: Context,
    raw: api::Buffer,
    pub(super) id: ObjectId,
    length: usize,
    pub(crate) bytes: usize,
    /// The vertex array object of the draws that take their vertices from this buffer, and its state.
    array: OnceCell<Option<api::VertexArray>>,
    pub(super) input: VertexInput,
}

/// The indices of one draw, and what they make.
pub struct Elements<'a> {
    pub(super) indices: &'a Indices,
    pub(super) range: Range<usize>,
    pub(super) mode: u32,
}

impl Indices {
    /// Two triangles for each four vertices, which go row by row.
    pub(crate) fn of_quads(gpu: &Gpu, count: usize) -> Result<Self, GpuError> {
        let indices: Vec<u16> =
            (0..6 * count).map(|at| (at / 6 * 4) as u16 + [0, 1, 2, 1, 3, 2][at % 6]).collect();
        Self::new(gpu, &indices)
    }

    pub(crate) fn triangles(&self, range: Range<usize>) -> Elements<'_> {
        assert!(range.end <= self.length);
        Elements { indices: self, range, mode: glow::TRIANGLES }
    }

    pub(crate) fn all_triangles(&self) -> Elements<'_> {
        self.triangles(0..self.length)
    }

    pub fn lines(&self, range: Range<usize>) -> Elements<'_> {
        Elements { mode: glow::LINES, ..self.triangles(range) }
    }

    pub fn all_lines(&self) -> Elements<'_> {
        self.lines(0..self.length)
    }
}

impl<const TARGET: u32> Buffer<TARGET> {
    pub fn new(gpu: &Gpu, data: &[impl bytemuck::Pod]) -> Result<Self, GpuError> {
        Self::of_bytes(gpu, bytemuck::cast_slice(data), data.len())
    }

    fn of_bytes(gpu: &Gpu, data: &[u8], length: usize) -> Result<Self, GpuError> {
        // SAFETY: see the note on the `gpu` module.
        unsafe {
            let raw = gpu.gl.create_buffer().map_err(GpuError)?;
            let buffer = Self {
                gl: gpu.gl.clone(),
                raw,
                id: ObjectId::new(),
                length,
                bytes: data.len(),
                array: OnceCell::new(),
                input: VertexInput::default(),
            };
            buffer.bind();
            gpu.gl.buffer_data_u8_slice(TARGET, data, glow::STATIC_DRAW);
            Ok(buffer)
        }
    }

    /// Its vertex array object, which is made when it is first drawn. `None` where the context has none.
    pub(super) fn array(&self, gpu: &Gpu) -> Option<api::VertexArray> {
        // SAFETY: see the note on the `gpu` module.
        let create = || unsafe { self.gl.create_vertex_array().ok() };
        *self.array.get_or_init(|| gpu.can.vertex_arrays.then(create).flatten())
    }

    pub(super) fn bind(&self) {
        // SAFETY: see the note on the `gpu` module.
        unsafe { self.gl.bind_buffer(TARGET, Some(self.raw)) }
    }
}

impl<const TARGET: u32> Drop for Buffer<TARGET> {
    fn drop(&mut self) {
        // SAFETY: see the note on the `gpu` module.
        unsafe {
            self.array.take().flatten().inspect(|&array| self.gl.delete_vertex_array(array));
            self.gl.delete_buffer(self.raw);
        }
    }
}

/// The attributes of one of several copies of a mesh.
pub type InstanceData = [[f32; 4]; 3];

/// In a buffer where the context can draw instances, and else kept for its batches.
pub enum Instances {
    /// In a buffer, where GL can draw instances.
    Instanced(Vertices),
    /// Kept to be set as uniforms, where it cannot.
    Batched(Vec<InstanceData>),
}

impl Default for Instances {
    fn default() -> Self {
        Self::Batched(Vec::new())
    }
}

impl Instances {
    /// Uploads them, if GL can draw instances.
    pub fn new(gpu: &Gpu, list: Vec<InstanceData>) -> Result<Self, GpuError> {
        if gpu.can.instancing && !list.is_empty() {
            Vertices::new(gpu, &list).map(Self::Instanced)
        } else {
            Ok(Self::Batched(list))
        }
    }
}

/// A mesh that is drawn at [`Instances`]. Without instancing, its buffers hold a batch of copies.
pub struct InstancedMesh {
    pub(super) vertices: Vertices,
    indices: Indices,
    /// For each vertex, where its copy's instance is among the uniforms.
    pub(super) copies: Vertices,
    pub(super) batch: usize,
}

impl InstancedMesh {
    /// As many instances as `instance.glsl` has uniforms for.
    pub(crate) const LARGEST_BATCH: usize = 32;

    /// `vertices` are `count` of one size, and `indices` the bytes of 16-bit ones. Each copy in a batch
    /// takes the mesh's memory again, so there are no more than `most_instances`.
    pub(crate) fn new(
        gpu: &Gpu,
        vertices: &[u8],
        count: usize,
        indices: &[u8],
        most_instances: usize,
    ) -> Result<Self, GpuError> {
        let batch = if gpu.can.instancing {
            1
        } else {
            (65_535 / count.max(1)).min(most_instances).clamp(1, Self::LARGEST_BATCH)
        };
        let (mut all_vertices, mut all_indices, mut copies) = (Vec::new(), Vec::new(), Vec::new());
        for copy in 0..batch {
            all_vertices.extend_from_slice(vertices);
            all_indices.extend(
                indices
                    .as_chunks()
                    .0
                    .iter()
                    .map(|&index| u16::from_le_bytes(index) + (copy * count) as u16),
            );
            copies.resize(
                copies.len() + if gpu.can.instancing { 0 } else { count },
                3.0 * copy as f32,
            );
        }
        Ok(Self {
            vertices: Vertices::new(gpu, &all_vertices)?,
            indices: Indices::new(gpu, &all_indices)?,
            copies: Vertices::new(gpu, &copies)?,
            batch,
        })
    }

    pub(crate) fn bytes(&self) -> usize {
        self.vertices.bytes + self.indices.bytes + self.copies.bytes
    }

    /// Those of one copy.
    pub(crate) fn triangles(&self) -> Elements<'_> {
        self.indices.triangles(0..self.indices.length / self.batch)
    }
}
