//! What each method of a [`System`](super::System) is given.

use std::any::{Any, TypeId};

use farfield_formats::stream::Manifest;
use farfield_shaders::Flags;
use farfield_world::features::collision::Colliders;
use farfield_world::memory::MemoryLimits;
use farfield_world::space::Space;
use glam::{DVec3, Vec3};

use super::queue::{Draw, DrawQueue, Phase, QueuedDraw};
use crate::assets::{Assets, Key};
use crate::camera::{Frustum, View, ViewKind};
use crate::gpu::{FullscreenQuad, Gpu, GpuError, Pass, Program, ProgramCache};
use crate::quality::QualitySettings;
use crate::request::{Budget, Outbox};
use crate::sky::SkyState;
use crate::terrain::Terrain;
use crate::terrain::tiles::Sectors;

/// Waves and wind repeat after this long, which keeps their clock precise.
const LOOP_S: f64 = 240.0;

/// What [`System::update`](super::System::update) is given.
pub struct UpdateContext<'a> {
    pub(crate) world: &'a Manifest,
    pub(crate) terrain: &'a mut Terrain,
    pub(crate) sky: &'a mut SkyState,
    /// What the frame will be planned for.
    pub(crate) frustum: &'a mut Frustum,
    pub(crate) quality: &'static QualitySettings,
    /// The direction that tiles are lit from, in the world's own axes.
    pub(crate) to_sun: Vec3,
    /// How long the wind has blown since the last frame.
    pub(crate) wind_s: f64,
    pub(crate) outbox: &'a mut Outbox,
}

/// What [`System::stream`](super::System::stream) is given.
pub struct StreamContext<'a> {
    /// The context to upload to.
    pub gpu: &'a Gpu,
    /// The world's settings.
    pub world: &'a Manifest,
    /// Counts the times that those have changed.
    pub(crate) edition: u32,
    /// The ground, whose tiles have been planned.
    pub terrain: &'a mut Terrain,
    pub(crate) assets: &'a mut Assets,
    pub(crate) sky: &'a SkyState,
    pub(crate) frustum: &'a Frustum,
    pub(crate) quality: &'static QualitySettings,
    pub(crate) limits: &'a MemoryLimits,
    pub(crate) budget: &'a Budget<'a>,
    /// How far transitions move on. It is endless where frames come too seldom to show one.
    pub(crate) elapsed_s: f32,
    pub(crate) outbox: &'a mut Outbox,
    /// Finds one among the systems that are called after this one, which are those of the features that it builds on.
    pub(crate) later: &'a dyn Fn(TypeId) -> Option<&'a dyn Any>,
}

impl StreamContext<'_> {
    /// The later system of that type, as the last frame left it.
    pub(crate) fn system<T: Any>(&self) -> Option<&T> {
        (self.later)(TypeId::of::<T>())?.downcast_ref()
    }
}

/// What [`System::collide`](super::System::collide) is given.
pub struct CollideContext<'a> {
    pub(crate) world: &'a Manifest,
    pub(crate) assets: &'a Assets,
    /// The space of the camera that collides, and its eye there.
    pub(crate) space: &'a Space,
    pub(crate) eye_m: DVec3,
    pub(crate) colliders: &'a mut Colliders,
}

/// What was decided for the frame that is being drawn.
#[derive(Clone, Copy)]
pub struct FramePlan {
    /// What the main camera sees, and what is wanted around that.
    pub sectors: Sectors,
    /// The main camera's near plane.
    pub near_m: f32,
    /// The world's time. `None` while the waves rest.
    pub(crate) time_s: Option<f64>,
    /// Whether the renderer is so slow that frames are drafts until the picture rests.
    pub(crate) drafts: bool,
    /// The shell's steady clock.
    pub(crate) clock_s: f64,
    pub(crate) quality: &'static QualitySettings,
    /// Whether it follows the last by a small step of the camera or of time.
    pub(crate) is_smooth: bool,
    /// The frame's number, if it differs so little from the last that targets can take turns to be drawn.
    pub(crate) turn: Option<u32>,
}

impl FramePlan {
    /// Whether to draw a target that can do with one frame in every `period`, of which it takes the one at `offset`.
    pub(crate) fn is_turn_of(&self, period: u32, offset: u32) -> bool {
        self.turn.is_none_or(|turn| turn % period == offset)
    }

    /// The time, as a share of the loop of waves and wind.
    pub(crate) fn phase(&self) -> f32 {
        let loops = self.time_s.unwrap_or(0.0) / LOOP_S;
        (loops - loops.floor()) as f32
    }
}

/// All that there is to draw, read only.
#[derive(Clone, Copy)]
pub struct SceneView<'a> {
    /// The world's settings.
    pub world: &'a Manifest,
    /// The ground.
    pub terrain: &'a Terrain,
    /// Meshes and textures.
    pub assets: &'a Assets,
    /// The sky and its light.
    pub sky: &'a SkyState,
    /// The frame's camera and time.
    pub plan: &'a FramePlan,
}

/// What systems leave for those that are prepared after them.
#[derive(Default)]
pub(crate) struct FrameNotes {
    /// `None` if nothing casts a shadow.
    pub(crate) casters: Option<Casters>,
    /// For each of the ground's surfaces, the image that takes the place of its pattern.
    pub(crate) surface_images: [Option<SurfaceImage>; 5],
    /// Ground that is wholly lower than this cannot be seen.
    pub(crate) hidden_below_m: Option<f32>,
    /// Whether water is in view, which needs a reflection.
    pub(crate) has_water: bool,
    /// Whether the ground's shader is still being compiled. What stands on the ground then waits too.
    pub(crate) lacks_ground: bool,
}

/// The things in a frame that cast shadows.
#[derive(Clone, Copy)]
pub(crate) struct Casters {
    pub(crate) nearest_m: f64,
    /// Whether some stand all over the land, so that the end of their shadows would show as a line.
    pub(crate) are_widespread: bool,
    /// Whether some move with the world's time.
    pub(crate) are_animated: bool,
}

impl FrameNotes {
    pub(crate) fn add_casters(&mut self, more: Casters) {
        let all = self.casters.get_or_insert(more);
        all.nearest_m = all.nearest_m.min(more.nearest_m);
        all.are_widespread |= more.are_widespread;
        all.are_animated |= more.are_animated;
    }
}

/// An image on the ground. Its colours are in linear light.
#[derive(Clone, Copy)]
pub(crate) struct SurfaceImage {
    /// The sharpest size that has arrived.
    pub(crate) texture: Option<Key>,
    pub(crate) mean: Vec3,
    pub(crate) tint: Vec3,
    /// A material's colours must lie just where its relief does.
    pub(crate) is_material: bool,
}

/// What [`System::prepare`](super::System::prepare) is given.
pub struct PrepareContext<'a> {
    pub(crate) gpu: &'a Gpu,
    pub(crate) scene: SceneView<'a>,
    /// What detail is chosen for. A draft has fewer pixels than the plan's frustum.
    pub(crate) frustum: &'a Frustum,
    /// The size that the frame is drawn at.
    pub(crate) size_px: [u32; 2],
    /// Whether edges should be smoothed in a post pass, since the frame is not multisampled.
    pub(crate) wants_smoothing: bool,
    pub(crate) notes: FrameNotes,
    pub(crate) programs: &'a mut ProgramCache,
    /// Added to the shaders of the phases that are lit.
    pub(super) lighting_flags: Flags,
    pub(super) queue: &'a mut DrawQueue,
    /// The index of the system that is being prepared.
    pub(super) system: usize,
}

impl PrepareContext<'_> {
    /// Adds a draw to the frame. Returns false, and leaves it out, while its shader is being compiled.
    pub(crate) fn queue(
        &mut self,
        Draw { phase, key, state, shader, item }: Draw,
    ) -> Result<bool, GpuError> {
        let shader = shader.with(self.lighting_flags.when(phase >= Phase::Opaque));
        let Some(program) = self.programs.request(self.gpu, &shader)? else { return Ok(false) };
        self.queue.insert(QueuedDraw { phase, key, state, program, system: self.system, item });
        Ok(true)
    }
}

/// What [`System::draw_targets`](super::System::draw_targets) is given.
pub struct TargetContext<'a> {
    pub(crate) scene: SceneView<'a>,
    /// The view that the targets are for.
    pub(crate) view: &'a View,
    /// Draws the scene from another view, into the bound framebuffer.
    pub(crate) draw: &'a mut dyn FnMut(&View),
}

/// What [`System::draw`](super::System::draw) is given.
pub struct DrawContext<'a, 'gpu> {
    pub(crate) scene: SceneView<'a>,
    pub(crate) view: &'a View,
    pub(crate) pass: &'a mut Pass<'gpu>,
    pub(crate) program: &'a mut Program,
    pub(crate) quad: &'a FullscreenQuad,
    /// False if the last draw was the same system's with the same program, so that its uniforms are still set.
    pub(crate) is_newly_bound: bool,
}

impl DrawContext<'_, '_> {
    /// How far over this view's eye the mirror is, in a reflection. What is under that has no image in it.
    pub(crate) fn mirror_floor_m(&self) -> f32 {
        match (self.view.kind, self.scene.plan.sectors.frustum.mirror_m) {
            (ViewKind::Reflection, Some(level_m)) => level_m - self.view.camera.eye_m.y as f32,
            _ => f32::MIN,
        }
    }

    /// From this view's eye to the main camera's, which the instances of a frame count from.
    pub(crate) fn eye_shift_m(&self) -> Vec3 {
        (self.scene.plan.sectors.frustum.camera.eye_m - self.view.camera.eye_m).as_vec3()
    }
}

/// What [`System::forecast`](super::System::forecast) is given.
#[cfg(not(target_arch = "wasm32"))]
pub struct Forecast<'a> {
    pub(crate) world: &'a Manifest,
    pub(crate) frustum: &'a Frustum,
    /// Finds the tiles that the view needs, which takes some time.
    pub(crate) tiles: &'a dyn Fn() -> Vec<farfield_world::space::Node>,
    /// Where wants are collected.
    pub(crate) assets: Assets,
    /// Reads a blob that is no asset, and counts it as fetched.
    pub(crate) fetch: &'a mut dyn FnMut(farfield_formats::stream::BlobId) -> Vec<u8>,
}
