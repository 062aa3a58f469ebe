//! Placed models: what to fetch of them, and which level each shows.

mod batch;
mod blended;
mod draws;
mod mesh;
mod occluders;
mod select;

pub use mesh::{GpuPart, instance_data, parts_of, ready_levels};
pub(crate) use occluders::{LocalAxes, Occluders};

use farfield_formats::features::models::{Instance, Model};
use farfield_formats::stream::Manifest;
use farfield_world::space::Bounds;
use glam::{DMat3, DVec3, Quat, Vec2, Vec3, vec2};

use super::materials;
use super::shadows::shadow_per_m;
use crate::assets::Assets;
use crate::camera::{Frustum, View};
use crate::gpu::GpuError;
use crate::render::{DrawContext, PrepareContext, Status, StreamContext, System};
use crate::terrain::Terrain;
use draws::Draws;
use select::Detail;

/// A model smaller than this on screen is neither fetched nor drawn.
const SMALLEST_PX: f32 = 1.0;

fn rotation_and_scale(instance: &Instance) -> DMat3 {
    DMat3::from_quat(Quat::from_array(instance.rotation).as_dquat()) * f64::from(instance.scale)
}

/// The box around one instance of a model with these lowest and highest corners.
pub fn instance_bounds(corners: [[f64; 3]; 2], instance: &Instance) -> Bounds {
    let ([min, max], linear) = (corners.map(DVec3::from), rotation_and_scale(instance));
    let centre = DVec3::from(instance.position_m) + linear * ((min + max) / 2.0);
    let half = linear.abs() * ((max - min) / 2.0);
    Bounds { min: centre - half, max: centre + half }
}

/// Where an instance's mesh counts from: the lowest corner of its model's box.
pub fn mesh_origin_m(model: &Model, instance: &Instance) -> DVec3 {
    DVec3::from(instance.position_m) + rotation_and_scale(instance) * DVec3::from(model.bounds[0])
}

#[derive(Default)]
pub(super) struct Models {
    /// For each instance of each model, in the manifest's order.
    details: Vec<Detail>,
    is_morphing: bool,
    /// The distance to the nearest instance that is drawn.
    nearest_m: f64,
    draws: Draws,
}

/// What decides which instances are needed, and how finely.
struct SelectionView<'a> {
    frustum: &'a Frustum,
    terrain: &'a Terrain,
    to_sun: Vec3,
}

impl System for Models {
    fn stream(&mut self, context: &mut StreamContext) -> Result<(), GpuError> {
        let view = SelectionView {
            frustum: context.frustum,
            terrain: context.terrain,
            to_sun: context.sky.light.key.direction,
        };
        self.select(context.world, view, context.elapsed_s, context.assets);
        Ok(())
    }

    fn prepare(&mut self, context: &mut PrepareContext) -> Result<(), GpuError> {
        self.draws = Draws::queue(context, &self.details, self.nearest_m)?;
        Ok(())
    }

    fn is_visible(&self, item: usize, view: &View) -> bool {
        self.draws.is_visible(item, view)
    }

    fn draw(&self, item: usize, context: &mut DrawContext) {
        self.draws.draw(item, context);
    }

    fn report(&self, _: &Manifest, _: &Terrain, status: &mut Status) {
        status.pending += usize::from(self.is_morphing);
        status.nearest_m = status.nearest_m.min(self.nearest_m);
    }

    #[cfg(not(target_arch = "wasm32"))]
    fn forecast(&mut self, forecast: &mut crate::render::Forecast) {
        let view =
            SelectionView { frustum: forecast.frustum, terrain: &Terrain::new(), to_sun: Vec3::Y };
        self.select(forecast.world, view, 0.0, &mut forecast.assets);
    }
}

impl Models {
    /// Finds what is in view or shades it, asks for the detail that it needs, and morphs it on.
    fn select(
        &mut self,
        world: &Manifest,
        SelectionView { frustum, terrain, to_sun }: SelectionView,
        elapsed_s: f32,
        assets: &mut Assets,
    ) {
        let count = world.models.iter().map(|model| model.instances.len()).sum();
        if self.details.len() != count {
            self.details = vec![Detail::default(); count];
        }
        (self.is_morphing, self.nearest_m) = (false, f64::MAX);
        let shadow = shadow_per_m(to_sun);
        let mut details = self.details.iter_mut();
        for model in &world.models {
            let (ready, size) = (ready_levels(&model.levels, assets), size_of(model));
            // The most pixels that a unit of the model and a metre take, and the finest level wanted.
            let (mut closest, mut finest) = (Vec2::ZERO, 0);
            for (instance, detail) in model.instances.iter().zip(&mut details) {
                let bounds = instance_bounds(model.bounds, &frustum.space.show(instance));
                let distance_m = bounds.distance_to(frustum.camera.eye_m);
                let magnification = (frustum.focal_px / (distance_m + 0.1)) as f32 * instance.scale;
                let shows = |bounds: &Bounds| frustum.sees(bounds) && !terrain.hides(bounds);
                let shades_the_view = || {
                    let foot_m = terrain.height_under(bounds.centre()).map_or(f64::MAX, f64::from);
                    shows(&bounds.swept(shadow * (bounds.max.y - bounds.min.y.min(foot_m))))
                };
                if size * magnification >= SMALLEST_PX
                    && (shows(&bounds) || frustum.sees_reflected(&bounds) || shades_the_view())
                {
                    detail.choose(&model.levels, world.drawing.model_error / magnification);
                    self.is_morphing |= detail.morph(ready, elapsed_s);
                    self.nearest_m = self.nearest_m.min(distance_m);
                    closest = closest.max(vec2(magnification, magnification / instance.scale));
                    finest = finest.max(detail.wanted);
                } else {
                    detail.shown = None;
                }
            }
            if closest.x > 0.0 {
                want(world, model, model.instances.len(), finest, closest, assets);
            }
        }
    }
}

/// The diagonal of its box, in its own units.
fn size_of(model: &Model) -> f32 {
    DVec3::from(model.bounds[0]).distance(model.bounds[1].into()) as f32
}

/// Asks for each level up to `finest`, and for the textures, by how much each would show.
pub(crate) fn want(
    world: &Manifest,
    model: &Model,
    most_instances: usize,
    finest: usize,
    closest: Vec2,
    assets: &mut Assets,
) {
    let [magnification, px_per_m] = closest.into();
    let size_px = size_of(model) * magnification;
    let mut urgency = size_px * 2.0;
    for (index, level) in model.levels[..=finest].iter().enumerate() {
        mesh::want_level(&model.levels[..=index], most_instances, urgency, assets);
        // A level is worth the error that it mends, and is of no use before the one that it refines.
        urgency = (level.error * magnification * 8.0).min(urgency * 0.9).max(f32::MIN_POSITIVE);
    }
    for slot in &model.slots {
        let material = &world.materials[slot.material as usize];
        let laid_px =
            slot.repeat_size * magnification / Vec2::from(material.finish.tiling).min_element();
        let repeat_px = material.finish.projected_m.map_or(laid_px, |width_m| width_m * px_per_m);
        materials::want(world, material, repeat_px, size_px, assets);
    }
}
