//! Draws the clouds into a map, from which the sky and the furthest ground take them.
//!
//! A ray through the clouds takes up to a hundred texture reads. Clouds are soft, so they lose little by having fewer
//! pixels than the picture.

use std::cell::Cell;

use farfield_shaders::core::{CLOUD_FADE, CLOUDS};
use farfield_world::features::GeneratedTexture;
use glam::{Mat4, Vec4, vec4};

use crate::camera::{Camera, View, ViewKind};
use crate::gpu::{Gpu, GpuError, Program, RenderState, Target};
use crate::render::{
    Draw, DrawContext, Phase, PrepareContext, SceneView, SortKey, System, TargetContext,
};

const MAP: usize = 0;
const FADE: usize = 1;

/// The share of the view distance from which the ground fades out. `air.glsl` has it too.
const FADES_FROM: f64 = 0.6;

/// The clouds as one camera sees them.
pub(crate) struct CloudMap {
    target: Target,
    /// That camera's projection, when the map was last drawn.
    clip_from_direction: Cell<Mat4>,
}

impl CloudMap {
    /// Gives `map` that size. Returns whether it is new, and so has yet to be drawn.
    pub(crate) fn resize(
        map: &mut Option<Self>,
        gpu: &Gpu,
        size: [u32; 2],
    ) -> Result<bool, GpuError> {
        let is_new = map.as_ref().is_none_or(|map| map.target.rect().size != size);
        if is_new {
            *map = Some(Self {
                target: Target::new(gpu, size)?,
                clip_from_direction: Cell::default(),
            });
        }
        Ok(is_new)
    }

    /// Each ray takes at most `steps` through the cumulus layer.
    pub(crate) fn draw(&self, camera: Camera, steps: f32, context: &mut TargetContext) {
        let (kind, aspect) = (ViewKind::Clouds { steps }, context.view.aspect);
        let view = View::perspective(kind, camera, self.target.rect(), aspect, 1.0);
        self.clip_from_direction.set(view.clip_from_offset);
        self.target.while_bound(|| (context.draw)(&View { clear_colour: Vec4::ZERO, ..view }));
    }

    /// Sets the sampler and the matrix that a shader passes to `read_clouds`.
    pub(crate) fn bind(&self, program: &mut Program, sampler: &'static str, matrix: &'static str) {
        program.texture(sampler, &self.target.colour).set(matrix, self.clip_from_direction.get());
    }
}

#[derive(Default)]
pub(super) struct Clouds {
    map: Option<CloudMap>,
}

impl System for Clouds {
    fn prepare(&mut self, context: &mut PrepareContext) -> Result<(), GpuError> {
        let SceneView { sky, terrain, plan, .. } = context.scene;
        let shrink = if sky.has_clouds() { plan.quality.cloud_shrink } else { u32::MAX };
        CloudMap::resize(
            &mut self.map,
            context.gpu,
            context.size_px.map(|side| side / shrink + 1),
        )?;
        if !sky.has_clouds() {
            return Ok(());
        }
        let (key, state) = (SortKey::EARLY, RenderState::REPLACE);
        context.queue(Draw { phase: Phase::Clouds, key, state, shader: CLOUDS, item: MAP })?;
        if !terrain.space.is_round() {
            let state = RenderState { depth_write: false, ..RenderState::DECAL };
            context.queue(Draw {
                phase: Phase::Decal,
                key,
                state,
                shader: CLOUD_FADE,
                item: FADE,
            })?;
        }
        Ok(())
    }

    fn draw_targets(&self, context: &mut TargetContext) {
        if let (ViewKind::Main, Some(map)) = (context.view.kind, &self.map) {
            map.draw(context.view.camera, context.scene.plan.quality.cloud_steps, context);
        }
    }

    fn is_visible(&self, item: usize, view: &View) -> bool {
        if item == MAP { view.kind != ViewKind::CloudVolume } else { view.kind == ViewKind::Main }
    }

    fn bind(&self, program: &mut Program, _: SceneView, _: &View) {
        if let Some(map) = &self.map {
            map.bind(program, "u_cloud_map", "u_cloud_map_from_direction");
        }
    }

    fn draw(&self, _: usize, context: &mut DrawContext) {
        match context.view.kind {
            ViewKind::Clouds { steps } => draw_map(steps, context),
            _ => draw_fade(context),
        }
    }
}

fn draw_map(steps: f32, DrawContext { scene, view, pass, program, quad, .. }: &mut DrawContext) {
    // There are no clouds under the horizon, so the quad ends at its lower end on the screen.
    let screen = view.camera.direction_from_screen(view.aspect);
    let bottom = (-(screen.z_axis.y + screen.x_axis.y.abs()) / screen.y_axis.y).clamp(-1.0, 1.0);
    program
        .set("u_cloud_steps", steps)
        .set("u_direction_from_screen", screen)
        .set("u_frame", vec4(0.0, (1.0 + bottom) / 2.0, 1.0, (1.0 - bottom) / 2.0));
    // Neighbouring rays part in the clouds, and an anisotropic filter would smear their reads into specks.
    let noise = scene.assets.generated(GeneratedTexture::Noise);
    noise.set_anisotropic(false);
    quad.draw(pass, program.texture("u_palettes", &scene.sky.palettes).texture("u_noise", noise));
    noise.set_anisotropic(true);
}

fn draw_fade(context: &mut DrawContext) {
    let (eye_m, reach_m) = (context.view.camera.eye_m, context.scene.plan.sectors.frustum.reach_m);
    context.draw_patches(None, &|patch, mesh| {
        let bounds = patch.node.bounds(patch.range_m);
        (bounds.max.y > eye_m.y && bounds.furthest_on_level(eye_m) > reach_m * FADES_FROM)
            .then(|| mesh.surface())
    });
}
