//! Placed models: what to fetch of them, and which level each shows.

mod draws;
pub(crate) mod mesh;
mod select;

pub(crate) use draws::Draws;

use farfield_formats::features::models::{Instance, Model};
use farfield_formats::stream::{Manifest, Outfit};
use farfield_world::space::Bounds;
use glam::{DMat3, DVec3, Quat, Vec2, Vec3, vec2};

use crate::assets::Assets;
use crate::camera::Frustum;
use crate::materials;
use crate::terrain::Terrain;
use select::Detail;

/// A shadow is taken to be no longer than this many times its model's height over the ground.
const LONGEST_SHADOW: f32 = 8.0;

/// A model smaller than this on screen is neither fetched nor drawn.
const SMALLEST_PX: f32 = 1.0;

/// Where the shadow of a point a metre over level ground falls, from there.
pub(crate) fn shadow_per_m(to_sun: Vec3) -> DVec3 {
    (-to_sun / to_sun.y.max(1.0 / LONGEST_SHADOW)).as_dvec3()
}

pub(crate) fn turn_and_scale(instance: &Instance) -> DMat3 {
    DMat3::from_quat(Quat::from_array(instance.rotation).as_dquat()) * f64::from(instance.scale)
}

/// The box around one placement of a model with these lowest and highest corners.
pub fn instance_bounds(corners: [[f64; 3]; 2], instance: &Instance) -> Bounds {
    let ([min, max], linear) = (corners.map(DVec3::from), turn_and_scale(instance));
    let centre = DVec3::from(instance.position_m) + linear * ((min + max) / 2.0);
    let half = linear.abs() * ((max - min) / 2.0);
    Bounds { min: centre - half, max: centre + half }
}

#[derive(Default)]
pub(crate) struct Models {
    /// For each instance of each model, in the manifest's order.
    details: Vec<Detail>,
    pub(crate) is_morphing: bool,
    /// The distance to the nearest that is drawn.
    pub(crate) nearest_m: f64,
}

impl Models {
    /// Finds what is in view or shades it, asks for the detail that it needs, and morphs it on.
    pub(crate) fn update(
        &mut self,
        world: &Manifest,
        (frustum, terrain, to_sun): (&Frustum, &Terrain, Vec3),
        elapsed_s: f32,
        assets: &mut Assets,
    ) {
        let models = Outfit::Furnished.only(&world.models);
        let count = models.iter().map(|model| model.instances.len()).sum();
        if self.details.len() != count {
            self.details = vec![Detail::default(); count];
        }
        (self.is_morphing, self.nearest_m) = (false, f64::MAX);
        let shadow = shadow_per_m(to_sun);
        let mut details = self.details.iter_mut();
        for model in models {
            let (ready, size) = (assets.ready_levels(&model.levels), size_of(model));
            // The most pixels that a unit of the model and a metre take, and the finest level wanted.
            let (mut closest, mut finest) = (Vec2::ZERO, 0);
            for (instance, detail) in model.instances.iter().zip(&mut details) {
                let bounds = instance_bounds(model.bounds, &frustum.space.show(instance));
                let distance_m = bounds.distance_to(frustum.camera.eye_m);
                let magnification = (frustum.focal_px / (distance_m + 0.1)) as f32 * instance.scale;
                let shades_the_view = || {
                    let foot_m = terrain.height_under(bounds.centre()).map_or(f64::MAX, f64::from);
                    frustum.sees(&bounds.swept(shadow * (bounds.max.y - bounds.min.y.min(foot_m))))
                };
                if size * magnification >= SMALLEST_PX
                    && (frustum.sees(&bounds)
                        || frustum.sees_reflected(&bounds)
                        || shades_the_view())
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
    most_placements: usize,
    finest: usize,
    closest: Vec2,
    assets: &mut Assets,
) {
    let [magnification, px_per_m] = closest.into();
    let size_px = size_of(model) * magnification;
    let mut urgency = size_px * 2.0;
    for (index, level) in model.levels[..=finest].iter().enumerate() {
        assets.want_level(&model.levels[..=index], most_placements, urgency);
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
