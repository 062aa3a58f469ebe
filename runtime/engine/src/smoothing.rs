//! Hides the steps along edges, on a software renderer. Multisampling would triple its time.

use farfield_shaders::SMOOTH;
use glam::Vec2;

use crate::cover::FullscreenQuad;
use crate::gpu::{Gpu, GpuError, Layering, Programs, Rect, Texture};

/// Works on `rect` of the bound framebuffer, which must not be multisampled.
pub(crate) fn smooth(gpu: &Gpu, programs: &mut Programs, rect: Rect) -> Result<(), GpuError> {
    let (id, picture) = (programs.need(gpu, &SMOOTH)?, Texture::copy_of(gpu, rect)?);
    let (cover, texel) =
        (FullscreenQuad::new(gpu)?, Vec2::from(rect.size.map(|side| 1.0 / side as f32)));
    let program = programs.get(id).bind().texture("u_picture", &picture).set("u_texel", texel);
    cover.draw(&mut gpu.begin(rect), program, Layering::OnTop);
    Ok(())
}
