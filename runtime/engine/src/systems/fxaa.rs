//! Hides the steps along edges where a frame is not multisampled.

use farfield_shaders::core::FXAA;

use crate::gpu::{GpuError, RenderState};
use crate::render::{Draw, DrawContext, Phase, PrepareContext, SortKey, System};

pub(super) struct Fxaa;

impl System for Fxaa {
    fn prepare(&mut self, context: &mut PrepareContext) -> Result<(), GpuError> {
        if context.wants_smoothing {
            let (key, state) = (SortKey::LATE, RenderState::REPLACE);
            context.queue(Draw { phase: Phase::Post, key, state, shader: FXAA, item: 0 })?;
        } else if context.scene.plan.drafts {
            // Drafts end in a picture that needs it.
            context.programs.request(context.gpu, &FXAA)?;
        }
        Ok(())
    }

    fn draw(&self, _: usize, context: &mut DrawContext) {
        context.quad.draw(context.pass, context.program);
    }
}
