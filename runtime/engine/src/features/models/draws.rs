//! The draws of a frame's models, and of their shadows.

use farfield_formats::features::models::{Instance, Model};
use farfield_formats::hook;
use farfield_shaders::Flags;
use farfield_shaders::features::models::{MODEL, MODEL_SHADOW};
use farfield_world::space::{Bounds, Ray};
use glam::{DVec3, Quat, Vec3};

use super::batch::Batch;
use super::{Detail, blended, instance_bounds, instance_data, mesh_origin_m, parts_of};
use crate::camera::{View, ViewKind};
use crate::features::materials::{
    BoundMaterial, casts_shadow, mapping_flags, model_flags, opaque_state,
};
use crate::gpu::{GpuError, InstanceData, Instances, RenderState};
use crate::render::{Casters, Draw, DrawContext, Phase, PrepareContext, SceneView, SortKey};

#[derive(Default)]
pub(super) struct Draws {
    batches: Vec<Batch>,
    /// They count from the main camera's eye.
    instances: Instances,
}

impl Draws {
    /// Queues each instance at the level that `details` has for it. `nearest_m` is the distance to the nearest.
    pub(super) fn queue(
        context: &mut PrepareContext,
        mut details: &[Detail],
        nearest_m: f64,
    ) -> Result<Self, GpuError> {
        let scene @ SceneView { world, terrain, assets, .. } = context.scene;
        let (mut draws, mut instances) = (Self::default(), Vec::new());
        for model in &world.models {
            let own = details.split_off(..model.instances.len()).unwrap_or_default();
            // The finest are the nearest, and hide most.
            for (index, level) in model.levels.iter().enumerate().rev() {
                let (first, mut bounds) =
                    (instances.len(), Bounds { min: DVec3::MAX, max: DVec3::MIN });
                for (instance, detail) in model.instances.iter().zip(own) {
                    let Some((_, morph)) =
                        detail.level_and_morph().filter(|shown| shown.0 == index)
                    else {
                        continue;
                    };
                    let instance = &terrain.space.show(instance);
                    let own = instance_bounds(model.bounds, instance);
                    bounds = Bounds { min: bounds.min.min(own.min), max: bounds.max.max(own.max) };
                    instances.push(lit_instance(scene, model, instance, &own, morph));
                }
                if instances.len() == first {
                    continue;
                }
                let is_mirrored =
                    hook!(Reflections, terrain.may_mirror(context.frustum, &bounds)) == Some(true);
                let is_awash = (context.frustum.mirror_m.or(terrain.sea_level_m()))
                    .is_some_and(|level_m| bounds.min.y < level_m.into());
                for (part, mesh) in parts_of(level.blob, assets).iter().enumerate() {
                    let Some(slot) = model.slots.get(mesh.slot) else { continue };
                    let (material, instances) = (slot.material as usize, first..instances.len());
                    let flags = model_flags(&world.materials[material])
                        .and(Flags::CLIP_BELOW.when(is_awash))
                        .and(Flags::STRETCHED.when(model.stretch != [1.0; 3]));
                    draws.add(
                        context,
                        Batch {
                            level: level.blob,
                            part,
                            material,
                            stretch: model.stretch.into(),
                            flags,
                            instances,
                            bounds,
                            is_mirrored,
                        },
                    )?;
                }
            }
        }
        hook!(Transparency, blended::queue(context, &mut draws.batches, &mut instances))
            .transpose()?;
        if !draws.batches.is_empty() {
            context.notes.add_casters(Casters {
                nearest_m,
                are_widespread: false,
                are_animated: false,
            });
        }
        Ok(Self { instances: Instances::new(context.gpu, instances)?, ..draws })
    }

    /// Queues the opaque pixels of a batch, and its shadow.
    fn add(&mut self, context: &mut PrepareContext, batch: Batch) -> Result<(), GpuError> {
        let material = &context.scene.world.materials[batch.material];
        let (shader, item) = (MODEL.with(batch.flags), self.batches.len());
        let stretched = batch.flags.within(Flags::STRETCHED);
        self.batches.push(batch);
        let key = SortKey::EARLY;
        if let Some(state) = opaque_state(material) {
            context.queue(Draw { phase: Phase::Opaque, key, state, shader, item })?;
        }
        if casts_shadow(material) {
            // A shadow with no holes is the same however the maps lie.
            let shader = MODEL_SHADOW
                .with(mapping_flags(material).when(material.finish.cutoff > 0).and(stretched));
            let state = RenderState::TWO_SIDED;
            context.queue(Draw { phase: Phase::Shadow, key, state, shader, item })?;
        }
        Ok(())
    }

    pub(super) fn is_visible(&self, item: usize, view: &View) -> bool {
        match &view.kind {
            ViewKind::Shadow(shadow) => shadow.reaches(&self.batches[item].bounds),
            ViewKind::Reflection => self.batches[item].is_mirrored,
            _ => true,
        }
    }

    pub(super) fn draw(&self, item: usize, context: &mut DrawContext) {
        let (SceneView { world, assets, sky, .. }, view, batch) =
            (context.scene, context.view, &self.batches[item]);
        if context.is_newly_bound {
            let floor_m = context.mirror_floor_m();
            let shift_m = context.eye_shift_m();
            (context.program)
                .set("u_shift", shift_m)
                .set("u_floor", floor_m)
                .set("u_least_alpha", f32::from(view.kind == ViewKind::Reflection));
            hook!(
                Occlusion,
                _ = context.program.set("u_over_sunbeam", over_sunbeam(sky.light.key.direction))
            );
        }
        if let Some(part) = parts_of(batch.level, assets).get(batch.part) {
            BoundMaterial::of(world, &world.materials[batch.material], assets)
                .bind(context.program);
            context.program.set("u_stretch", batch.stretch);
            part.draw(context.pass, context.program, &self.instances, batch.instances.clone());
        }
    }
}

/// A model that is smaller than this share of its distance has one share of the sun all over.
const LEAST_SHADED_SIZE: f64 = 0.02;

/// The terrain's shadow fades over this angle in radians. `tile.glsl` has it too.
const PENUMBRA: f32 = 0.06;

/// Its product with an offset is how far that rises over a ray of the sun.
fn over_sunbeam(to_sun: Vec3) -> Vec3 {
    (-to_sun * to_sun.y / to_sun.with_y(0.0).length_squared().max(0.01)).with_y(1.0)
}

/// An instance's attributes, with the light that the terrain leaves it. `bounds` are its own.
fn lit_instance(
    scene: SceneView,
    model: &Model,
    instance: &Instance,
    bounds: &Bounds,
    morph: f32,
) -> InstanceData {
    let (terrain, to_sun, eye_m) =
        (scene.terrain, scene.sky.light.key.direction, scene.plan.sectors.frustum.camera.eye_m);
    let (origin_m, middle_m) = (mesh_origin_m(model, instance), bounds.centre());
    let [horizon, open_sky] = terrain.light_at(middle_m);
    let (mut sunlit, mut penumbra_per_m) = ((to_sun.y - horizon) / PENUMBRA + 0.5, 0.0);
    hook!(
        Occlusion,
        if sunlit < 1.0
            && bounds.max.y - bounds.min.y > LEAST_SHADED_SIZE * middle_m.distance(eye_m)
        {
            // The nearer the ridge that shades the ground, the sooner a model rises out of its shadow.
            let foot_m = middle_m.with_y(terrain.height_under(middle_m).unwrap_or(0.0).into());
            // The ray starts clear of the ground, and aims a little under the ridge, which it might else just miss.
            let direction =
                to_sun.with_y(0.0).normalize().with_y(0.9 * horizon).normalize().as_dvec3();
            if let Some(ridge) = terrain
                .shown()
                .cast(&terrain.space, &Ray { origin: foot_m + DVec3::Y * 0.5, direction })
            {
                penumbra_per_m = 1.0 / (PENUMBRA * ridge.distance_m as f32 + 0.2);
                sunlit += (origin_m - foot_m).as_vec3().dot(over_sunbeam(to_sun)) * penumbra_per_m;
            }
        }
    );
    let rotation = Quat::from_array(instance.rotation);
    let mut data = instance_data(
        (origin_m - eye_m).as_vec3(),
        instance.scale,
        rotation,
        morph,
        [sunlit, open_sky],
    );
    data[2][3] = penumbra_per_m;
    data
}
