use std::ops::RangeInclusive;

use farfield_shaders::Flags;
use farfield_world::features::GeneratedTexture;
use glam::Vec2;

use super::queue::{DrawQueue, Phase};
use super::{DrawContext, FrameNotes, PrepareContext, SceneView, Systems, TargetContext};
use crate::camera::{Frustum, View, ViewKind, wrapped};
use crate::gpu::{Gpu, GpuError, Pass, Program, ProgramCache, Target};

/// What some passes have drawn.
#[derive(Clone, Copy, Default)]
pub(crate) struct DrawStats {
    pub(crate) triangles: u32,
    pub(crate) draw_calls: u32,
}

/// Draws over the scene in the same pass, and so with its depth.
pub(crate) type Overlay<'a> = &'a mut dyn FnMut(&mut Pass, SceneView, &View);

/// Collects the systems' draws, and makes them from each view.
pub(crate) struct Renderer {
    gpu: Gpu,
    programs: ProgramCache,
    queue: DrawQueue,
    /// What the post phase reads. It exists only while that phase has draws.
    scene_target: Option<Target>,
    /// The stats of the last frame. The post phase and external views are not counted.
    pub(crate) stats: DrawStats,
}

impl Renderer {
    pub(crate) fn new(gpu: &Gpu) -> Self {
        Self {
            gpu: gpu.clone(),
            programs: ProgramCache::default(),
            queue: DrawQueue::default(),
            scene_target: None,
            stats: DrawStats::default(),
        }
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
        programs.shared_flags = Flags::of(scene.world.features());
        let notes = FrameNotes::default();
        let mut context = PrepareContext {
            gpu,
            scene,
            frustum,
            size_px,
            wants_smoothing,
            notes,
            programs,
            queue,
            system: 0,
        };
        for slot in &mut systems.0 {
            if let Some(system) = slot {
                system.prepare(&mut context)?;
            }
            context.system += 1;
        }
        Ok(())
    }

    /// Draws the queued frame from the main view or an external one, into the bound framebuffer.
    pub(crate) fn draw(
        &mut self,
        systems: &Systems,
        scene: SceneView,
        view: &View,
        overlay: Overlay,
    ) -> Result<(), GpuError> {
        if view.kind == ViewKind::Main {
            self.stats = DrawStats::default();
        }
        for system in systems.iter() {
            let draw = &mut |view: &View| self.draw_scene(systems, scene, view, &mut |_, _, _| {});
            system.draw_targets(&mut TargetContext { scene, view, draw });
        }

        let has_post = self.queue.0.last().is_some_and(|draw| draw.phase == Phase::Post);
        let kept = self.scene_target.take().filter(|target| target.rect().size == view.rect.size);
        if !has_post || view.kind != ViewKind::Main {
            self.draw_scene(systems, scene, view, overlay);
            return Ok(());
        }
        let target = kept.map_or_else(|| Target::for_scene(&self.gpu, view.rect.size), Ok)?;
        target.while_bound(|| {
            self.draw_scene(systems, scene, &View { rect: target.rect(), ..*view }, overlay);
        });
        self.scene_target = Some(target);
        let gpu = self.gpu.clone();
        self.draw_phases(
            &mut gpu.begin(view.rect),
            Phase::Post..=Phase::Post,
            systems,
            scene,
            view,
        );
        Ok(())
    }

    /// Clears the view's rectangle, and draws every phase of its kind but the post phase.
    fn draw_scene(&mut self, systems: &Systems, scene: SceneView, view: &View, overlay: Overlay) {
        let gpu = self.gpu.clone();
        let mut pass = gpu.begin(view.rect);
        pass.clear(view.clear_colour);
        let phases = match view.kind {
            ViewKind::Shadow(_) => Phase::Shadow..=Phase::Shadow,
            ViewKind::Main | ViewKind::Reflection | ViewKind::External => {
                Phase::Opaque..=Phase::Transparent
            }
        };
        self.draw_phases(&mut pass, phases, systems, scene, view);
        if view.kind != ViewKind::External {
            self.stats.triangles = self.stats.triangles.saturating_add(pass.triangles);
            self.stats.draw_calls += pass.draw_calls;
        }
        overlay(&mut pass, scene, view);
    }

    fn draw_phases(
        &mut self,
        pass: &mut Pass,
        phases: RangeInclusive<Phase>,
        systems: &Systems,
        scene: SceneView,
        view: &View,
    ) {
        let mut bound = None;
        for draw in self.queue.0.iter().filter(|draw| phases.contains(&draw.phase)) {
            let Some(system) = &systems.0[draw.system] else { continue };
            if !system.is_visible(draw.item, view) {
                continue;
            }
            let program = self.programs.get(draw.program);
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
                &mut DrawContext { gpu: &self.gpu, scene, view, pass, program, is_newly_bound },
            );
        }
    }
}

fn bind_scene_target(program: &mut Program, target: &Target) {
    let texel = Vec2::from(target.rect().size.map(|side| 1.0 / side as f32));
    program.texture("u_scene", &target.colour).set("u_texel", texel);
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
