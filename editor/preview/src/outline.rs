//! A line around the models that are selected. Only the editor uses this.

use farfield_shaders::{OUTLINE, STUDIO};
use glam::{DVec3, Quat, Vec2, Vec4};

use crate::gpu::{FullscreenQuad, Layering, Instances, Program, GpuError, Rect, Target};
use crate::models::mesh::instance_data;
use crate::models::rotation_and_scale;
use crate::engine::Engine;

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
    cover: FullscreenQuad,
}

impl Outline {
    /// For the engine's context.
    pub fn new(Engine { gpu, .. }: &Engine) -> Result<Self, GpuError> {
        Ok(Self {
            mask: Target::new(gpu, [1, 1])?,
            masked: (0, Vec::new()),
            filler: Program::new(gpu, &STUDIO)?,
            edger: Program::new(gpu, &OUTLINE)?,
            cover: FullscreenQuad::new(gpu)?,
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
            (self.mask, self.masked.0) = (Target::new(&engine.gpu, rect.size)?, 0);
        }
        if (self.masked.0, &self.masked.1[..]) != (engine.stats().frames, chosen) {
            self.masked = (engine.stats().frames, chosen.into());
            let Self { mask, filler, .. } = self;
            mask.while_bound(|| fill(engine, chosen, filler, mask.rect()))?;
        }
        let mut pass = engine.gpu.begin(rect);
        let reach = width_px / Vec2::from(rect.size.map(|side| side as f32));
        self.edger.bind().set("u_reach", reach).texture("u_image", &self.mask.colour);
        self.cover.draw(&mut pass, &self.edger, Layering::OnTop);
        Ok(())
    }
}

fn fill(
    engine: &Engine,
    chosen: &[Placed],
    program: &mut Program,
    rect: Rect,
) -> Result<(), GpuError> {
    let mut pass = engine.gpu.begin(rect);
    pass.clear(Vec4::ZERO);
    let Some(plan) = &engine.plan else { return Ok(()) };
    let (camera, space) = (&plan.sectors.frustum.camera, &plan.sectors.frustum.space);
    program
        .bind()
        .set("u_clip_from_offset", camera.clip_from_offset(rect.aspect(), plan.near_m))
        .set("u_line", Vec4::ONE);
    for run in chosen.chunk_by(|a, b| a.model == b.model) {
        let Some(model) = engine.world.models.get(run[0].model) else { continue };
        let ready = engine.assets.ready_levels(&model.levels);
        let level = if chosen.len() > MOST_IN_DETAIL { 0 } else { ready.saturating_sub(1) };
        let instances = run.iter().filter_map(|placed| model.instances.get(placed.instance));
        let placements = instances.map(|instance| {
            let instance = space.show(instance);
            let corner_m = DVec3::from(instance.position_m)
                + rotation_and_scale(&instance) * DVec3::from(model.bounds[0]);
            let rotation = Quat::from_array(instance.rotation);
            instance_data((corner_m - camera.eye_m).as_vec3(), instance.scale, rotation, 1.0, [1.0; 2])
        });
        let placements: Vec<_> = placements.collect();
        let (count, placed) = (placements.len(), Instances::new(&engine.gpu, placements)?);
        for part in engine.assets.level(model.levels[level].blob).unwrap_or_default() {
            part.draw(&mut pass, program, (&placed, 0..count));
        }
    }
    Ok(())
}
