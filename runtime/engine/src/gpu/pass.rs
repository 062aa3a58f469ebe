use std::ops::Range;

use farfield_shaders::Attribute;
use glam::Vec4;
use glow::HasContext;

use super::{
    Elements, Gpu, IS_WEB, InstanceData, InstancedMesh, Instances, Program, Rect, RenderState,
    Vertices,
};

impl Gpu {
    /// Starts drawing into `rect` of the bound framebuffer, whatever state another user left.
    pub fn begin(&self, Rect { corner: [x, y], size }: Rect) -> Pass<'_> {
        let (gl, [width, height]) = (&self.gl, size.map(|side| side as i32));
        // SAFETY: see the note on the `gpu` module.
        let vertex_array = unsafe {
            gl.viewport(x, y, width, height);
            gl.scissor(x, y, width, height);
            gl.enable(glow::SCISSOR_TEST);
            gl.depth_func(glow::LEQUAL);
            // No term for the slope: it would carry far water from the second range of depth into the first.
            gl.polygon_offset(0.0, -2.0);
            gl.blend_func_separate(
                glow::SRC_ALPHA,
                glow::ONE_MINUS_SRC_ALPHA,
                glow::ZERO,
                glow::ONE,
            );
            // Core contexts need one, and it keeps our attributes out of the host's.
            let wanted = !IS_WEB && self.can.vertex_arrays;
            wanted
                .then(|| gl.create_vertex_array().ok())
                .flatten()
                .inspect(|&array| gl.bind_vertex_array(Some(array)))
        };
        Pass { gpu: self, vertex_array, state: None, attributes: 0, draw_calls: 0, triangles: 0 }
    }
}

/// A run of draws into one rectangle.
pub struct Pass<'a> {
    gpu: &'a Gpu,
    vertex_array: Option<glow::VertexArray>,
    state: Option<RenderState>,
    /// How many attribute arrays are enabled.
    attributes: u32,
    pub(crate) draw_calls: u32,
    pub(crate) triangles: u32,
}

impl Pass<'_> {
    /// Fills the viewport with a colour, and resets its depth.
    pub fn clear(&mut self, colour: Vec4) {
        // SAFETY: see the note on the `gpu` module.
        unsafe {
            self.gpu.gl.clear_color(colour.x, colour.y, colour.z, colour.w);
            self.gpu.gl.clear(glow::COLOR_BUFFER_BIT | glow::DEPTH_BUFFER_BIT);
        }
    }

    /// Leaves all outside `rect` as it is.
    pub(crate) fn clip(&mut self, Rect { corner: [x, y], size: [width, height] }: Rect) {
        // SAFETY: see the note on the `gpu` module.
        unsafe { self.gpu.gl.scissor(x, y, width as i32, height as i32) };
    }

    /// Applies to every draw from now on.
    pub fn set_state(&mut self, state: RenderState) {
        if self.state.replace(state) != Some(state) {
            state.apply(self.gpu);
        }
    }

    /// `program` must be the one that was bound last.
    pub fn draw(&mut self, program: &Program, vertices: &Vertices, elements: Elements) {
        self.draw_from(program, vertices, 0, elements);
    }

    /// Draws with indices that count from the vertex `first`.
    pub(crate) fn draw_from(
        &mut self,
        program: &Program,
        vertices: &Vertices,
        first: usize,
        elements: Elements,
    ) {
        self.enable_attributes(program.attributes.len() as u32);
        self.point(0, program.attributes, vertices, first);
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
        let (own, placed) =
            program.attributes.split_at(program.attributes.len() - InstanceData::default().len());
        let (gl, locations) = (&self.gpu.gl, own.len() as u32..program.attributes.len() as u32);
        self.point(0, own, &mesh.vertices, 0);
        match instances {
            Instances::Instanced(buffer) => {
                let set_divisors = |to| {
                    // SAFETY: see the note on the `gpu` module.
                    locations.clone().for_each(|at| unsafe { gl.vertex_attrib_divisor(at, to) });
                };
                self.enable_attributes(locations.end);
                self.point(locations.start, placed, buffer, run.start);
                set_divisors(1);
                self.issue(&elements, Some(run.len()));
                set_divisors(0);
            }
            Instances::Batched(list) => {
                self.enable_attributes(locations.start + 1);
                self.point(locations.start, &[Attribute("", 1)], &mesh.copies, 0);
                for batch in list[run].chunks(mesh.batch) {
                    program.set("u_instances", batch.as_flattened());
                    self.issue(
                        &Elements { range: 0..elements.range.end * batch.len(), ..elements },
                        None,
                    );
                }
            }
        }
    }

    /// Has the attributes from `location` on read `buffer`, from its entry `first`.
    fn point(&self, location: u32, attributes: &[Attribute], buffer: &Vertices, first: usize) {
        let stride: i32 =
            attributes.iter().map(|&Attribute(_, floats)| i32::from(floats) * 4).sum();
        let mut offset = first as i32 * stride;
        buffer.bind();
        for (location, &Attribute(_, floats)) in (location..).zip(attributes) {
            // SAFETY: see the note on the `gpu` module.
            unsafe {
                self.gpu.gl.vertex_attrib_pointer_f32(
                    location,
                    floats.into(),
                    glow::FLOAT,
                    false,
                    stride,
                    offset,
                );
            };
            offset += i32::from(floats) * 4;
        }
    }

    fn issue(&mut self, Elements { indices, range, mode }: &Elements, instances: Option<usize>) {
        let (gl, count, offset) = (&self.gpu.gl, range.len() as i32, range.start as i32 * 2);
        indices.bind();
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

    fn enable_attributes(&mut self, count: u32) {
        let gl = &self.gpu.gl;
        // SAFETY: see the note on the `gpu` module.
        unsafe {
            (self.attributes..count).for_each(|location| gl.enable_vertex_attrib_array(location));
            (count..self.attributes).for_each(|location| gl.disable_vertex_attrib_array(location));
        }
        self.attributes = count;
    }
}

impl Drop for Pass<'_> {
    /// Leaves the context as a host such as egui expects to find it.
    fn drop(&mut self) {
        // A clear needs depth writes.
        self.set_state(RenderState { depth_write: true, ..RenderState::OVERLAY });
        self.enable_attributes(0);
        // SAFETY: see the note on the `gpu` module.
        unsafe {
            self.gpu.gl.active_texture(glow::TEXTURE0);
            if !IS_WEB && let Some(array) = self.vertex_array {
                self.gpu.gl.delete_vertex_array(array);
            }
        }
    }
}
