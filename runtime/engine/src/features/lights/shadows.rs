//! The shadow cubes of the lights that have slots.

use farfield_formats::hook;
use farfield_formats::stream::{DecodeError, Manifest};
use farfield_world::features::lights::{CUBE_SIZE, ShadowCubeJob, ShadowedLight};
use glam::{DQuat, Vec3};

use super::shining::Shining;
use super::slots::{SLOTS, Slot};
use super::table::stored_range_m;
use crate::assets::Assets;
use crate::features::models::{LocalAxes, Occluders};
use crate::gpu::{Gpu, GpuError, Program, Texture};
use crate::render::StreamContext;
use crate::request::RunningJob;

/// Cubes in a row of the atlas. `lights/shadow.glsl` has it too.
const COLUMNS: usize = 4;

const CUBE_TEXELS: usize = CUBE_SIZE[0] * CUBE_SIZE[1];

/// A job decodes its meshes once for so many lights.
const LIGHTS_PER_JOB: usize = 16;

/// How far a caster may stray from its model. A lamp often hangs a hand's width from its wall.
const TOLERANCE_M: f32 = 0.04;

/// A slot, and the index of the light that it had when its cube was begun.
#[derive(Clone, Copy)]
struct Claim {
    slot: usize,
    light: usize,
}

/// A job that waits for its meshes.
struct Plan {
    lights: Vec<ShadowedLight>,
    occluders: Occluders,
}

pub(super) struct ShadowCubes {
    atlas: Texture,
    plan: Option<Plan>,
    pub(super) running: RunningJob,
    /// What the plan or the job is for.
    claims: Vec<Claim>,
}

impl Plan {
    fn new(world: &Manifest, lights: &[Shining]) -> Self {
        let position_of = |light: &Shining| world.lights.placed[light.index].position_m.into();
        let axes = LocalAxes {
            origin_m: lights.first().map(position_of).unwrap_or_default(),
            rotation: DQuat::IDENTITY,
        };
        let shadowed = |light: &Shining| ShadowedLight {
            position_m: axes.offset_of(position_of(light)),
            range_m: stored_range_m(light.emitter.range_m),
        };
        let lights: Vec<_> = lights.iter().map(shadowed).collect();
        let occluders = hook!(
            Models,
            Occluders::find(world, axes, &mut |placement| {
                let reaches = |light: &ShadowedLight| {
                    Vec3::from(light.position_m).distance(placement.centre_m.into())
                        < light.range_m + placement.radius_m
                };
                lights.iter().any(reaches).then_some(TOLERANCE_M)
            })
        );
        Self { lights, occluders: occluders.unwrap_or_default() }
    }
}

/// Wants the meshes that these lights would need.
#[cfg(not(target_arch = "wasm32"))]
pub(super) fn want_casters(world: &Manifest, lights: &[Shining], assets: &mut Assets) {
    Plan::new(world, lights).occluders.fetch(world, assets);
}

impl ShadowCubes {
    pub(super) fn new(gpu: &Gpu) -> Result<Self, GpuError> {
        let atlas =
            Texture::map(gpu, [CUBE_SIZE[0] * COLUMNS, CUBE_SIZE[1] * SLOTS / COLUMNS], None)?;
        atlas.stop_filtering();
        Ok(Self { atlas, plan: None, running: RunningJob::default(), claims: Vec::new() })
    }

    pub(super) fn is_busy(&self) -> bool {
        self.plan.is_some() || self.running.is_busy()
    }

    /// The world has been edited. Each light keeps its old cube until it has a new one.
    pub(super) fn outdate(&mut self, slots: &mut [Slot]) {
        self.plan = None;
        slots.iter_mut().for_each(|slot| slot.is_stale = true);
    }

    /// Uploads the cubes that have arrived, and begins on those that are stale.
    pub(super) fn stream(&mut self, slots: &mut [Slot], context: &mut StreamContext) {
        if let Some(result) = self.running.take_result() {
            let is_whole = |bytes: &Vec<u8>| bytes.len() == 4 * CUBE_TEXELS * self.claims.len();
            let result = result.and_then(|bytes| {
                Some(bytes).filter(is_whole).ok_or_else(|| DecodeError::Damaged.reason().into())
            });
            let cubes =
                result.inspect_err(|why| context.outbox.report("The shadow of a light", why));
            self.upload(&cubes.unwrap_or_default(), slots);
        }
        if !self.is_busy() {
            self.plan_stale(slots, context.world);
        }
        self.start_job(slots, context.world, context.assets);
    }

    /// The claims that `cubes` has none for cast no shadows.
    fn upload(&mut self, cubes: &[u8], slots: &mut [Slot]) {
        let mut cubes = cubes.as_chunks().0.chunks(CUBE_TEXELS);
        for Claim { slot, light } in self.claims.drain(..) {
            let cube = cubes.next();
            if slots[slot].light.is_some_and(|own| own.index == light) {
                let corner = [slot % COLUMNS * CUBE_SIZE[0], slot / COLUMNS * CUBE_SIZE[1]];
                self.atlas.write(
                    corner,
                    CUBE_SIZE[0],
                    cube.unwrap_or(&vec![[u8::MAX; 4]; CUBE_TEXELS]),
                );
                slots[slot].has_shadow = true;
            }
        }
    }

    fn plan_stale(&mut self, slots: &mut [Slot], world: &Manifest) {
        let (mut casting, mut plain) = (Vec::new(), Vec::new());
        self.claims.clear();
        for (index, slot) in slots.iter_mut().enumerate().filter(|(_, slot)| slot.is_stale) {
            let Some(light) = slot.light.filter(|_| casting.len() + plain.len() < LIGHTS_PER_JOB)
            else {
                continue;
            };
            let claim = Claim { slot: index, light: light.index };
            slot.is_stale = false;
            if light.emitter.shadows && world.occlusion.is_some() {
                casting.push(light);
                self.claims.push(claim);
            } else {
                plain.push(claim);
            }
        }
        let claims = std::mem::replace(&mut self.claims, plain);
        self.upload(&[], slots);
        self.claims = claims;
        self.plan = (!casting.is_empty()).then(|| Plan::new(world, &casting));
    }

    fn start_job(&mut self, slots: &mut [Slot], world: &Manifest, assets: &mut Assets) {
        let Some(meshes) = self.plan.as_ref().and_then(|plan| plan.occluders.fetch(world, assets))
        else {
            return;
        };
        match self.plan.take() {
            Some(Plan { lights, .. }) if !meshes.is_empty() => {
                self.running.start(ShadowCubeJob { lights, meshes }.into());
            }
            _ => self.upload(&[], slots),
        }
    }

    pub(super) fn bind(&self, program: &mut Program) {
        program.texture("u_light_shadows", &self.atlas);
    }
}
