use super::{Gpu, GpuError, Indices, Pass, Program, Vertices};

/// The square from -1 to 1, which covers the view.
pub struct FullscreenQuad {
    corners: Vertices,
    indices: Indices,
}

impl FullscreenQuad {
    /// Uploads its corners.
    pub fn new(gpu: &Gpu) -> Result<Self, GpuError> {
        Ok(Self {
            corners: Vertices::new(gpu, &[-1.0_f32, -1.0, 1.0, -1.0, -1.0, 1.0, 1.0, 1.0])?,
            indices: Indices::new(gpu, &[0_u16, 1, 2, 2, 1, 3])?,
        })
    }

    /// Covers the viewport with the bound program.
    pub fn draw(&self, pass: &mut Pass, program: &Program) {
        pass.draw(program, &self.corners, self.indices.all_triangles());
    }
}
