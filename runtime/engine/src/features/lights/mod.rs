//! Point and spot lights. The nearest light the surfaces around them, and all of them show as glowing points.

mod glow;
mod shadows;
mod shining;
mod slots;
mod table;

use farfield_formats::stream::Manifest;
use farfield_shaders::features::lights::GLOW;
use farfield_world::features::lights::{Lamp, ShadowedLight};
use farfield_world::sky::linear;
use glam::{DVec3, Vec3};

use super::models::LocalAxes;
use crate::camera::{View, ViewKind};
use crate::gpu::{Cull, GpuError, Program, RenderState};
use crate::render::{
    Draw, DrawContext, Phase, PrepareContext, SceneView, SortKey, Status, StreamContext, System,
    TargetContext,
};
use crate::request::{Lane, Outbox, Reply, Request, Ticket};
use crate::terrain::Terrain;
use glow::Glows;
use shadows::ShadowCubes;
use shining::Shining;
use slots::Slot;
use table::LightTable;

/// A context with few samplers has so many lights, in uniforms. `lights/lighting.glsl` has it too.
const UNIFORM_LIGHTS: usize = 2;

/// So many of the nearest lights bounce.
const BOUNCING_LIGHTS: usize = 16;

/// What a context with many samplers reads its lights from.
struct Textures {
    table: LightTable,
    shadows: ShadowCubes,
}

#[derive(Default)]
pub(super) struct Lights {
    dusk: f32,
    shining: Vec<Shining>,
    /// Those that light surfaces, from the nearest on.
    chosen: Vec<Shining>,
    slots: Vec<Slot>,
    /// The edition of the world that the slots' shadows were last outdated for.
    edition: u32,
    textures: Option<Textures>,
    glows: Option<Glows>,
    eye_m: DVec3,
}

impl Lights {
    /// How many are more than half on.
    pub(super) fn count(&self) -> usize {
        self.shining.iter().filter(|light| light.share > 0.5).count()
    }

    /// Those that are nearest to the origin of `axes`, as an irradiance volume takes them.
    pub(super) fn lamps(&self, world: &Manifest, axes: LocalAxes) -> Vec<Lamp> {
        let mut nearest = Vec::<Lamp>::new();
        let distance_m = |lamp: &Lamp| Vec3::from(lamp.place.position_m).length();
        // The list is of the last frame, which may have had another world.
        for light in self.shining.iter().filter(|light| light.share > 0.5 && light.emitter.shadows)
        {
            let Some(placed) = world.lights.placed.get(light.index) else { continue };
            let direction =
                axes.rotation.as_quat() * Vec3::from(placed.direction.unwrap_or_default());
            let lamp = Lamp {
                place: ShadowedLight {
                    position_m: axes.offset_of(placed.position_m.into()),
                    range_m: light.emitter.range_m,
                },
                light: (linear(light.emitter.colour) * light.emitter.intensity).into(),
                cone: Shining { direction, ..*light }.cone_plane().into(),
            };
            nearest.insert(
                nearest.partition_point(|other| distance_m(other) < distance_m(&lamp)),
                lamp,
            );
            nearest.truncate(BOUNCING_LIGHTS);
        }
        nearest
    }

    fn flickers(&self) -> bool {
        self.chosen.iter().any(|light| light.emitter.flicker > 0.0)
    }

    fn bind_uniforms(&self, program: &mut Program, eye_m: DVec3, phase: f32) {
        let mut lamps = [[[0.0; 4]; 3]; UNIFORM_LIGHTS];
        for (lamp, light) in lamps.iter_mut().zip(&self.chosen) {
            let offset: Vec3 = (light.position_m - eye_m).as_vec3();
            *lamp = [
                offset.extend(light.emitter.range_m),
                light.light(phase).extend(0.0),
                light.cone_plane(),
            ]
            .map(Into::into);
        }
        program.set("u_lamps", lamps.as_flattened());
    }
}

impl System for Lights {
    fn as_any(&self) -> Option<&dyn std::any::Any> {
        Some(self)
    }

    fn stream(&mut self, context: &mut StreamContext) -> Result<(), GpuError> {
        let StreamContext { gpu, world, sky, frustum, quality, .. } = context;
        (self.dusk, self.eye_m) = (shining::dusk(sky), frustum.camera.eye_m);
        self.shining = Shining::all(world, &frustum.space, self.dusk);
        let most = if gpu.has_many_samplers() { quality.lights } else { UNIFORM_LIGHTS };
        self.chosen = slots::nearest(&self.shining, frustum, most);
        if self.textures.is_none() && gpu.has_many_samplers() && !self.chosen.is_empty() {
            self.textures =
                Some(Textures { table: LightTable::new(gpu)?, shadows: ShadowCubes::new(gpu)? });
        }
        let Some(Textures { shadows, .. }) = &mut self.textures else { return Ok(()) };
        slots::assign(&mut self.slots, &self.chosen, context.elapsed_s);
        if std::mem::replace(&mut self.edition, context.edition) != context.edition {
            shadows.outdate(&mut self.slots);
        }
        shadows.stream(&mut self.slots, context);
        Ok(())
    }

    fn next_request(
        &mut self,
        lane: Lane,
        _: &mut Terrain,
        outbox: &mut Outbox,
    ) -> Option<Request> {
        self.textures.as_mut()?.shadows.running.next_request(lane, outbox)
    }

    fn deliver(
        &mut self,
        ticket: Ticket,
        reply: Reply,
        _: &mut Terrain,
        _: &mut Outbox,
    ) -> Option<Reply> {
        match &mut self.textures {
            Some(textures) => textures.shadows.running.deliver(ticket, reply),
            None => Some(reply),
        }
    }

    fn prepare(&mut self, context: &mut PrepareContext) -> Result<(), GpuError> {
        let plan = context.scene.plan;
        if let Some(Textures { table, .. }) =
            self.textures.as_mut().filter(|_| !self.chosen.is_empty())
        {
            table.write_grid(&self.slots, self.eye_m, plan.quality.lights_per_cell);
            table.write_lights(&self.slots, plan.phase());
        }
        self.glows = Glows::new(context.gpu, &self.shining, context.frustum, self.dusk)?;
        if self.glows.is_some() {
            // Before the glass of a lantern, which tints it.
            let (key, state) = (
                SortKey::far_to_near(f32::MAX),
                RenderState { cull: Cull::None, ..RenderState::TRANSPARENT },
            );
            context.queue(Draw { phase: Phase::Transparent, key, state, shader: GLOW, item: 0 })?;
        }
        Ok(())
    }

    /// A frame in which only time has passed is not prepared.
    fn draw_targets(&self, context: &mut TargetContext) {
        if let Some(textures) = self.textures.as_ref().filter(|_| self.flickers()) {
            textures.table.write_lights(&self.slots, context.scene.plan.phase());
        }
    }

    fn is_visible(&self, _: usize, view: &View) -> bool {
        view.kind == ViewKind::Main
    }

    fn bind(&self, program: &mut Program, scene: SceneView, view: &View) {
        program.set("u_dusk", self.dusk);
        match &self.textures {
            Some(Textures { table, shadows }) => {
                table.bind(program, view.camera.eye_m, !self.chosen.is_empty());
                shadows.bind(program);
            }
            None => self.bind_uniforms(program, view.camera.eye_m, scene.plan.phase()),
        }
    }

    fn draw(&self, _: usize, context: &mut DrawContext) {
        self.glows.as_ref().inspect(|glows| glows.draw(context));
    }

    fn report(&self, _: &Manifest, _: &Terrain, status: &mut Status) {
        let is_busy = self.textures.as_ref().is_some_and(|textures| textures.shadows.is_busy());
        status.pending += usize::from(is_busy || !self.slots.iter().all(Slot::is_settled));
        status.is_animated |= self.flickers();
    }

    #[cfg(not(target_arch = "wasm32"))]
    fn forecast(&mut self, forecast: &mut crate::render::Forecast) {
        let shining = Shining::all(forecast.world, &forecast.frustum.space, 0.0);
        let chosen = slots::nearest(&shining, forecast.frustum, slots::SLOTS);
        shadows::want_casters(forecast.world, &chosen, &mut forecast.assets);
    }
}
