use std::ops::RangeInclusive;

use farfield_formats::hook;
use farfield_shaders::Flags;
use farfield_world::features::GeneratedTexture;
use glam::Vec2;

use super::queue::{DrawQueue, Phase};
use super::{DrawContext, FrameNotes, PrepareContext, SceneView, Systems, TargetContext};
use crate::camera::{Frustum, View, ViewKind, wrapped};
use crate::gpu::{FullscreenQuad, Gpu, GpuError, Pass, Program, ProgramCache, Target};

/// What some passes have drawn.
#[derive(Clone, Copy, Default)]
pub(crate) struct DrawStats {
    pub(crate) triangles: u32,
    pub(crate) draw_calls: u32,
}

/// Draws over the scene in the same pass, and so with its depth.
pub(crate) type Overlay<'a> = &'a mut dyn FnMut(&mut Pass, SceneView, &View);

/// Is told the name of each span of a frame as that begins, so that a benchmark can time them.
pub(crate) type SpanListener<'a> = &'a dyn Fn(&'static str);

/// What one frame is drawn from.
#[derive(Clone, Copy)]
pub(crate) struct Frame<'a> {
    pub(crate) systems: &'a Systems,
    pub(crate) scene: SceneView<'a>,
    pub(crate) on_span: SpanListener<'a>,
}

/// Collects the systems' draws, and makes them from each view.
pub(crate) struct Renderer {
    gpu: Gpu,
    pub(crate) programs: ProgramCache,
    quad: FullscreenQuad,
    queue: DrawQueue,
    /// What the post phase reads. It exists only while that phase has draws.
    scene_target: Option<Target>,
    /// The stats of the last frame. The post phase and external views are not counted.
    pub(crate) stats: DrawStats,
}

impl Renderer {
    pub(crate) fn new(gpu: &Gpu) -> Result<Self, GpuError> {
        Ok(Self {
            gpu: gpu.clone(),
            programs: ProgramCache::default(),
            quad: FullscreenQuad::new(gpu)?,
            queue: DrawQueue::default(),
            scene_target: None,
            stats: DrawStats::default(),
        })
    }

    /// Whether the queued frame has a draw of that phase.
    pub(crate) fn has(&self, phase: Phase) -> bool {
        self.queue.0.iter().any(|draw| draw.phase == phase)
    }

    /// Drops the queued draws, which may refer to what an edit has removed.
    pub(crate) fn clear(&mut self) {
        self.queue.0.clear();
    }

    /// Has every system queue its draws, for a frame of that size.
    pub(crate) fn prepare(
        &mut self,
        systems: &mut Systems,
        scene: SceneView,
        frustum: &Frustum,
        size_px: [u32; 2],
        wants_smoothing: bool,
    ) -> Result<(), GpuError> {
        self.clear();
        let Self { gpu, programs, queue, .. } = self;
        let lighting_flags = (Flags::SOFT_SHADOWS.when(scene.plan.quality.has_soft_shadows))
            .and(Flags::ATMOSPHERE.when(scene.sky.landed < 1.0));
        let notes = FrameNotes::default();
        let mut context = PrepareContext {
            gpu,
            scene,
            frustum,
            size_px,
            wants_smoothing,
            notes,
            programs,
            lighting_flags,
            queue,
            system: 0,
        };
        for slot in &mut systems.0 {
            if let Some(system) = slot {
                system.prepare(&mut context)?;
            }
            context.system += 1;
        }
        if context.notes.lacks_ground {
            self.queue.0.retain(|draw| !(Phase::Opaque..Phase::Sky).contains(&draw.phase));
        }
        Ok(())
    }

    /// Draws the queued frame from the main view or an external one, into the bound framebuffer.
    pub(crate) fn draw(
        &mut self,
        frame: Frame,
        view: &View,
        overlay: Overlay,
    ) -> Result<(), GpuError> {
        if view.kind == ViewKind::Main {
            self.stats = DrawStats::default();
        }
        for system in frame.systems.iter() {
            let draw = &mut |view: &View| self.draw_scene(frame, view, &mut |_, _, _| {});
            system.draw_targets(&mut TargetContext { scene: frame.scene, view, draw });
        }

        if !self.has(Phase::Post) || view.kind != ViewKind::Main {
            self.draw_scene(frame, view, overlay);
            return Ok(());
        }
        // The target is kept through frames with no post pass, since on High each move of the camera needs it again.
        let kept = self.scene_target.take().filter(|target| target.rect().size == view.rect.size);
        let mut target = kept.map_or_else(|| Target::for_scene(&self.gpu, view.rect.size), Ok)?;
        hook!(TemporalAntialiasing, target.make_depth_readable());
        target.while_bound(|| {
            self.draw_scene(frame, &View { rect: target.rect(), ..*view }, overlay);
        });
        self.scene_target = Some(target);
        let gpu = self.gpu.clone();
        self.draw_phases(&mut gpu.begin(view.rect), Phase::Post..=Phase::Post, frame, view);
        Ok(())
    }

    /// Clears the view's rectangle, and draws every phase of its kind but the post phase.
    fn draw_scene(&mut self, frame: Frame, view: &View, overlay: Overlay) {
        let (span, phases) = match view.kind {
            ViewKind::Shadow(_) => (Phase::Shadow.name(), Phase::Shadow..=Phase::Shadow),
            ViewKind::Clouds { .. } | ViewKind::CloudVolume => {
                (Phase::Clouds.name(), Phase::Clouds..=Phase::Clouds)
            }
            ViewKind::Reflection => ("reflection", Phase::Opaque..=Phase::Transparent),
            ViewKind::Main | ViewKind::External => {
                (Phase::Opaque.name(), Phase::Opaque..=Phase::Transparent)
            }
        };
        (frame.on_span)(span);
        let gpu = self.gpu.clone();
        let mut pass = gpu.begin(view.rect);
        pass.clear(view.clear_colour);
        self.draw_phases(&mut pass, phases, frame, view);
        if view.kind != ViewKind::External {
            self.stats.triangles = self.stats.triangles.saturating_add(pass.triangles);
            self.stats.draw_calls += pass.draw_calls;
        }
        overlay(&mut pass, frame.scene, view);
    }

    fn draw_phases(
        &mut self,
        pass: &mut Pass,
        phases: RangeInclusive<Phase>,
        Frame { systems, scene, on_span }: Frame,
        view: &View,
    ) {
        let (mut bound, mut phase) = (None, Phase::Opaque);
        for draw in self.queue.0.iter().filter(|draw| phases.contains(&draw.phase)) {
            let Some(system) = &systems.0[draw.system] else { continue };
            if !system.is_visible(draw.item, view) {
                continue;
            }
            if view.kind == ViewKind::Main && std::mem::replace(&mut phase, draw.phase) != phase {
                on_span(phase.name());
            }
            let (program, quad) = (self.programs.get(draw.program), &self.quad);
            let is_newly_bound = bound != Some((draw.system, draw.program));
            bound = Some((draw.system, draw.program));
            if is_newly_bound {
                program.bind().set("u_clip_from_offset", view.clip_from_offset);
                match (view.kind, &self.scene_target) {
                    (ViewKind::Shadow(shadow), _) => {
                        program.set("u_depth_from_offset", shadow.depth_from_offset);
                    }
                    (_, Some(target)) if draw.phase == Phase::Post => {
                        bind_scene_target(program, target);
                    }
                    _ => bind_lighting(program, systems, scene, view),
                }
            }
            pass.set_state(draw.state);
            system.draw(
                draw.item,
                &mut DrawContext { scene, view, pass, program, quad, is_newly_bound },
            );
        }
    }
}

fn bind_scene_target(program: &mut Program, target: &Target) {
    let texel = Vec2::from(target.rect().size.map(|side| 1.0 / side as f32));
    program.texture("u_scene", &target.colour).set("u_texel", texel);
    hook!(
        TemporalAntialiasing,
        target.depth_texture.as_ref().inspect(|depth| _ = program.texture("u_scene_depth", depth))
    );
}

/// Sets the uniforms of `lighting.glsl` and of all that it includes.
fn bind_lighting(program: &mut Program, systems: &Systems, scene: SceneView, view: &View) {
    let (space, eye_m) = (&scene.terrain.space, view.camera.eye_m);
    scene.sky.bind(program, scene.world, view.kind, space, eye_m);
    program
        .set("u_pixel_m", view.pixel_m())
        .set("u_eye", wrapped(eye_m).with_y(eye_m.y as f32))
        .texture("u_noise", scene.assets.generated(GeneratedTexture::Noise));
    systems.iter().for_each(|system| system.bind(program, scene, view));
}
