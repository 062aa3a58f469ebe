//! Hides the steps along edges on a software renderer, where multisampling would triple a frame's time.

use farfield_shaders::core::FXAA;

use crate::gpu::{FullscreenQuad, GpuError, RenderState};
use crate::render::{Draw, DrawContext, Phase, PrepareContext, SortKey, System};

#[derive(Default)]
pub(super) struct Fxaa {
    quad: Option<FullscreenQuad>,
}

impl System for Fxaa {
    fn prepare(&mut self, context: &mut PrepareContext) -> Result<(), GpuError> {
        if !context.wants_smoothing {
            return Ok(());
        }
        if self.quad.is_none() {
            self.quad = Some(FullscreenQuad::new(context.gpu)?);
        }
        let state = RenderState { blend: false, ..RenderState::OVERLAY };
        context.queue(Draw { phase: Phase::Post, key: SortKey::LATE, state, shader: FXAA, item: 0 })
    }

    fn draw(&self, _: usize, context: &mut DrawContext) {
        if let Some(quad) = &self.quad {
            quad.draw(context.pass, context.program);
        }
    }
}
