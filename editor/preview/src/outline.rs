//! A line around the models that are selected.

use farfield_engine::Engine;
use farfield_engine::features::models::{instance_data, mesh_origin_m, parts_of, ready_levels};
use farfield_engine::gpu::{
    FullscreenQuad, GpuError, Instances, Program, Rect, RenderState, Target,
};
use farfield_engine::render::SceneView;
use farfield_shaders::Flags;
use farfield_shaders::editor::{MODEL_PREVIEW, OUTLINE};
use glam::{Quat, Vec2, Vec3, Vec4};

/// Among more, each is outlined from its base level, which keeps ten thousand of them quick.
const MOST_IN_DETAIL: usize = 200;

/// One of a manifest's instances.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Placed {
    /// An index into its models.
    pub model: usize,
    /// An index into that model's instances.
    pub instance: usize,
}

/// Draws models in white on black, and then the rim of that over the picture, so nothing hides it.
pub struct Outline {
    mask: Target,
    /// The engine's picture and the instances that the mask is of.
    masked: (u32, Vec<Placed>),
    filler: Program,
    edger: Program,
    quad: FullscreenQuad,
}

impl Outline {
    /// For the engine's context.
    pub fn new(engine: &Engine) -> Result<Self, GpuError> {
        let gpu = engine.gpu();
        Ok(Self {
            mask: Target::new(gpu, [1, 1])?,
            masked: (0, Vec::new()),
            filler: Program::new(gpu, &MODEL_PREVIEW.with(Flags::STRETCHED))?,
            edger: Program::new(gpu, &OUTLINE)?,
            quad: FullscreenQuad::new(gpu)?,
        })
    }

    /// Over the engine's last picture, in `rect` of the bound framebuffer. `chosen` must be sorted.
    pub fn draw(
        &mut self,
        engine: &Engine,
        chosen: &[Placed],
        width_px: f32,
        rect: Rect,
    ) -> Result<(), GpuError> {
        if chosen.is_empty() || rect.size.contains(&0) {
            return Ok(());
        }
        if self.mask.rect().size != rect.size {
            (self.mask, self.masked.0) = (Target::new(engine.gpu(), rect.size)?, 0);
        }
        if (self.masked.0, &self.masked.1[..]) != (engine.stats().frames, chosen) {
            self.masked = (engine.stats().frames, chosen.into());
            let Self { mask, filler, .. } = self;
            mask.while_bound(|| fill(engine, chosen, filler, mask.rect()))?;
        }
        let mut pass = engine.gpu().begin(rect);
        let reach = width_px / Vec2::from(rect.size.map(|side| side as f32));
        self.edger.bind().set("u_reach", reach).texture("u_image", &self.mask.colour);
        pass.set_state(RenderState::OVERLAY);
        self.quad.draw(&mut pass, &self.edger);
        Ok(())
    }
}

fn fill(
    engine: &Engine,
    chosen: &[Placed],
    program: &mut Program,
    rect: Rect,
) -> Result<(), GpuError> {
    let mut pass = engine.gpu().begin(rect);
    pass.clear(Vec4::ZERO);
    let (Some(SceneView { world, terrain, assets, .. }), Some(view)) =
        (engine.scene(), engine.view(rect, None))
    else {
        return Ok(());
    };
    pass.set_state(RenderState::TWO_SIDED);
    program.bind().set("u_clip_from_offset", view.clip_from_offset).set("u_line", Vec4::ONE);
    for run in chosen.chunk_by(|a, b| a.model == b.model) {
        let Some(model) = world.models.get(run[0].model) else { continue };
        let finest = ready_levels(&model.levels, assets).saturating_sub(1);
        let level = if chosen.len() > MOST_IN_DETAIL { 0 } else { finest };
        let data_of = |placed: &Placed| {
            let instance = terrain.space.show(model.instances.get(placed.instance)?);
            let offset = (mesh_origin_m(model, &instance) - view.camera.eye_m).as_vec3();
            Some(instance_data(
                offset,
                instance.scale,
                Quat::from_array(instance.rotation),
                1.0,
                [1.0; 2],
            ))
        };
        let data: Vec<_> = run.iter().filter_map(data_of).collect();
        let (count, instances) = (data.len(), Instances::new(engine.gpu(), data)?);
        program.set("u_stretch", Vec3::from(model.stretch));
        for part in parts_of(model.levels[level].blob, assets) {
            part.draw(&mut pass, program, &instances, 0..count);
        }
    }
    Ok(())
}
