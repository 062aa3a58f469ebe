use std::ops::Range;

use farfield_shaders::Attribute;
use glam::Vec4;
use glow::HasContext;

use super::bindings::{self, BINDINGS, ObjectId, VertexInput};
use super::vertex_input::Stream;
use super::{
    Elements, Gpu, GpuError, IS_WEB, Indices, InstanceData, InstancedMesh, Instances, Program,
    Rect, RenderState, Vertices,
};

impl Gpu {
    /// Starts drawing into `rect` of the bound framebuffer, whatever state another user left.
    pub fn begin(&self, rect: Rect) -> Pass<'_> {
        bindings::forget_if_shared();
        let mut pass = Pass {
            gpu: self,
            array_of: ObjectId::default(),
            shared_input: VertexInput::default(),
            draw_calls: 0,
            triangles: 0,
        };
        pass.set_viewport(rect);
        pass
    }
}

/// A run of draws into one rectangle.
pub struct Pass<'a> {
    gpu: &'a Gpu,
    /// The buffer whose vertex array object is bound.
    array_of: ObjectId,
    /// What all draws go through where the context has no vertex array objects.
    shared_input: VertexInput,
    pub(crate) draw_calls: u32,
    pub(crate) triangles: u32,
}

impl Pass<'_> {
    /// Fills the viewport with a colour, and resets its depth.
    pub fn clear(&mut self, colour: Vec4) {
        let state = BINDINGS.with(|bound| bound.state.get()).unwrap_or(RenderState::OPAQUE);
        self.set_state(RenderState { depth_write: true, ..state });
        // SAFETY: see the note on the `gpu` module.
        unsafe {
            self.gpu.gl.clear_color(colour.x, colour.y, colour.z, colour.w);
            self.gpu.gl.clear(glow::COLOR_BUFFER_BIT | glow::DEPTH_BUFFER_BIT);
        }
    }

    /// The context that it draws with.
    pub(crate) fn gpu(&self) -> &Gpu {
        self.gpu
    }

    /// Goes on in another rectangle, which may be of another framebuffer.
    pub(crate) fn set_viewport(&mut self, rect @ Rect { corner: [x, y], size }: Rect) {
        // SAFETY: see the note on the `gpu` module.
        unsafe { self.gpu.gl.viewport(x, y, size[0] as i32, size[1] as i32) };
        self.clip(rect);
    }

    /// Leaves all outside `rect` as it is.
    pub(crate) fn clip(&mut self, Rect { corner: [x, y], size: [width, height] }: Rect) {
        // SAFETY: see the note on the `gpu` module.
        unsafe { self.gpu.gl.scissor(x, y, width as i32, height as i32) };
    }

    /// Applies to every draw from now on.
    pub fn set_state(&mut self, state: RenderState) {
        state.apply(self.gpu, BINDINGS.with(|bound| bound.state.replace(Some(state))));
    }

    /// `program` must be the one that was bound last.
    pub fn draw(&mut self, program: &Program, vertices: &Vertices, elements: Elements) {
        self.draw_from(program, vertices, 0, elements);
    }

    /// Draws with indices that count from the vertex `first`.
    pub(crate) fn draw_from(
        &mut self,
        &Program { attributes, .. }: &Program,
        buffer: &Vertices,
        first: usize,
        elements: Elements,
    ) {
        self.bind_input(&[Stream { buffer, attributes, first, is_per_instance: false }], &elements);
        self.issue(&elements, None);
    }

    /// Draws a copy for each of a run of instances, which fill the program's last attributes. For more than
    /// one, `elements` must be the mesh's own triangles.
    pub fn draw_instances(
        &mut self,
        program: &mut Program,
        mesh: &InstancedMesh,
        elements: Elements,
        instances: &Instances,
        run: Range<usize>,
    ) {
        let (own, placing) =
            program.attributes.split_at(program.attributes.len() - InstanceData::default().len());
        let vertices =
            Stream { buffer: &mesh.vertices, attributes: own, first: 0, is_per_instance: false };
        match instances {
            Instances::Instanced(buffer) => {
                let placing =
                    Stream { buffer, attributes: placing, first: run.start, is_per_instance: true };
                self.bind_input(&[vertices, placing], &elements);
                self.issue(&elements, Some(run.len()));
            }
            Instances::Batched(list) => {
                let copies =
                    Stream { buffer: &mesh.copies, attributes: &[Attribute("", 1)], ..vertices };
                self.bind_input(&[vertices, copies], &elements);
                for batch in list[run].chunks(mesh.batch) {
                    program.set("u_instances", batch.as_flattened());
                    let range = 0..elements.range.end * batch.len();
                    self.issue(&Elements { range, ..elements }, None);
                }
            }
        }
    }

    /// Use this in place of [`Indices::new`] while a pass is open.
    pub fn upload_indices(&mut self, data: &[u16]) -> Result<Indices, GpuError> {
        self.unbind_array();
        self.shared_input.indices.take();
        Indices::new(self.gpu, data)
    }

    /// The upload of an index buffer would change the vertex array object that was left bound.
    fn unbind_array(&mut self) {
        if std::mem::take(&mut self.array_of) != ObjectId::default() {
            // SAFETY: see the note on the `gpu` module.
            unsafe { self.gpu.gl.bind_vertex_array(None) };
        }
    }

    /// Each vertex buffer has a vertex array object of its own, so a draw of the same mesh again takes one call.
    fn bind_input(&mut self, streams: &[Stream], elements: &Elements) {
        let vertices = streams[0].buffer;
        let input = match vertices.array(self.gpu) {
            Some(array) => {
                if std::mem::replace(&mut self.array_of, vertices.id) != vertices.id {
                    // SAFETY: see the note on the `gpu` module.
                    unsafe { self.gpu.gl.bind_vertex_array(Some(array)) };
                }
                &vertices.input
            }
            None => &self.shared_input,
        };
        input.set(self.gpu, streams, Some(elements.indices));
    }

    fn issue(&mut self, Elements { range, mode, .. }: &Elements, instances: Option<usize>) {
        let (gl, count, offset) = (&self.gpu.gl, range.len() as i32, range.start as i32 * 2);
        // SAFETY: see the note on the `gpu` module.
        unsafe {
            match instances {
                Some(copies) => gl.draw_elements_instanced(
                    *mode,
                    count,
                    glow::UNSIGNED_SHORT,
                    offset,
                    copies as i32,
                ),
                None => gl.draw_elements(*mode, count, glow::UNSIGNED_SHORT, offset),
            }
        }
        self.draw_calls += 1;
        if *mode == glow::TRIANGLES {
            self.triangles = self.triangles.saturating_add(
                (range.len() as u32 / 3).saturating_mul(instances.unwrap_or(1) as u32),
            );
        }
    }
}

impl Drop for Pass<'_> {
    fn drop(&mut self) {
        self.unbind_array();
        self.shared_input.set(self.gpu, &[], None);
        if !IS_WEB {
            // A host such as egui expects this state, and its own clear needs depth writes.
            self.set_state(RenderState { depth_write: true, ..RenderState::OVERLAY });
            // SAFETY: see the note on the `gpu` module.
            unsafe { self.gpu.gl.active_texture(glow::TEXTURE0) };
            bindings::forget_if_shared();
        }
    }
}
