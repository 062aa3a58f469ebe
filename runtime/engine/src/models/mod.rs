//! Placed models: what to fetch of them, which level each shows, and their draws.

pub(crate) mod mesh;
mod select;

use std::ops::Range;

use farfield_formats::stream::{Instance, Manifest, Model};
use farfield_world::sky::{direction, linear};
use farfield_world::space::Bounds;
use glam::{DMat3, DVec3, Quat, Vec3};

use crate::assets::Assets;
use crate::camera::Frustum;
use crate::frame::{Frame, Viewpoint};
use crate::gpu::{Gpu, GpuError, Layering, Pass, Placements, Program};
use crate::terrain::Terrain;
use select::Detail;

/// A model smaller than this on screen is neither fetched nor drawn.
const SMALLEST_PX: f32 = 1.0;

fn turn_and_scale(instance: &Instance) -> DMat3 {
    DMat3::from_quat(Quat::from_array(instance.rotation).as_dquat()) * f64::from(instance.scale)
}

/// The box around one placement of a model with these lowest and highest corners.
pub fn instance_bounds(corners: [[f64; 3]; 2], instance: &Instance) -> Bounds {
    let ([min, max], linear) = (corners.map(DVec3::from), turn_and_scale(instance));
    let centre = DVec3::from(instance.position_m) + linear * ((min + max) / 2.0);
    let half = linear.abs() * ((max - min) / 2.0);
    Bounds { min: centre - half, max: centre + half }
}

/// The placements that show one level of one model.
struct Batch {
    model: usize,
    level: usize,
    placements: Range<usize>,
}

#[derive(Default)]
pub(crate) struct Models {
    /// Compiled only for a world that has models.
    program: Option<Program>,
    /// For each instance of each model, in the manifest's order.
    details: Vec<Detail>,
    batches: Vec<Batch>,
    /// They count from the eye that the frame was planned for.
    placements: Placements,
    pub(crate) is_morphing: bool,
    /// The distance to the nearest in view.
    pub(crate) nearest_m: f64,
}

impl Models {
    /// Forgets what refers to the last world.
    pub(crate) fn clear(&mut self) {
        self.batches.clear();
    }

    /// Finds what is in view, asks for the detail that it needs, and morphs it on.
    pub(crate) fn update(
        &mut self,
        world: &Manifest,
        frustum: &Frustum,
        elapsed_s: f32,
        assets: &mut Assets,
    ) {
        let count = world.models.iter().map(|model| model.instances.len()).sum();
        if self.details.len() != count {
            self.details = vec![Detail::default(); count];
        }
        (self.is_morphing, self.nearest_m) = (false, f64::MAX);
        let mut details = self.details.iter_mut();
        for model in &world.models {
            let (ready, size) = (assets.ready_levels(&model.levels), size_of(model));
            // The most pixels that a unit of the model takes anywhere, and the finest level wanted.
            let (mut closest, mut finest) = (0.0_f32, 0);
            for (instance, detail) in model.instances.iter().zip(&mut details) {
                let bounds = instance_bounds(model.bounds, instance);
                let distance_m = bounds.distance_to(frustum.camera.eye_m);
                let magnification = (frustum.focal_px / (distance_m + 0.1)) as f32 * instance.scale;
                if size * magnification >= SMALLEST_PX
                    && (frustum.sees(&bounds) || frustum.sees_reflected(&bounds))
                {
                    detail.choose(&model.levels, world.drawing.model_error / magnification);
                    self.is_morphing |= detail.morph(ready, elapsed_s);
                    self.nearest_m = self.nearest_m.min(distance_m);
                    (closest, finest) = (closest.max(magnification), finest.max(detail.wanted));
                } else {
                    detail.shown = None;
                }
            }
            if closest > 0.0 {
                want(world, model, finest, closest, assets);
            }
        }
    }

    /// Gathers the placements of a picture, so that each level of each model is drawn at once.
    pub(crate) fn prepare(
        &mut self,
        gpu: &Gpu,
        world: &Manifest,
        terrain: &Terrain,
        eye_m: DVec3,
    ) -> Result<(), GpuError> {
        if self.program.is_none() && !world.models.is_empty() {
            self.program = Some(Program::new(gpu, &farfield_shaders::MODEL)?);
        }
        self.batches.clear();
        let (mut placements, mut details) = (Vec::new(), &self.details[..]);
        let sun_height = direction(0.0, world.sky.sun.elevation_deg).y;
        for (index, model) in world.models.iter().enumerate() {
            let own = details.split_off(..model.instances.len()).unwrap_or_default();
            // The finest are the nearest, and hide most.
            for level in (0..model.levels.len()).rev() {
                let first = placements.len();
                for (instance, detail) in model.instances.iter().zip(own) {
                    let Some((_, morph)) =
                        detail.level_and_morph().filter(|shown| shown.0 == level)
                    else {
                        continue;
                    };
                    let [horizon, open_sky] =
                        terrain.light_at(instance_bounds(model.bounds, instance).centre());
                    let sunlit = ((sun_height - horizon) / 0.06 + 0.5).clamp(0.0, 1.0);
                    let corner_m = DVec3::from(instance.position_m)
                        + turn_and_scale(instance) * DVec3::from(model.bounds[0]);
                    let (offset, turn) =
                        ((corner_m - eye_m).as_vec3(), Quat::from_array(instance.rotation));
                    placements.push(mesh::placement(
                        offset,
                        instance.scale,
                        turn,
                        morph,
                        [sunlit, open_sky],
                    ));
                }
                if placements.len() > first {
                    self.batches.push(Batch {
                        model: index,
                        level,
                        placements: first..placements.len(),
                    });
                }
            }
        }
        self.placements = Placements::new(gpu, placements)?;
        Ok(())
    }

    pub(crate) fn draw(&mut self, pass: &mut Pass, frame: &Frame) {
        let Some(program) = &mut self.program else { return };
        let Frustum { camera, mirror_m, .. } = frame.plan.sectors.frustum;
        // What is under water has no reflection.
        let floor_m = mirror_m.filter(|_| frame.viewpoint == Viewpoint::Mirror);
        frame.bind(program);
        program.set("u_shift", (camera.eye_m - frame.camera.eye_m).as_vec3()).set(
            "u_floor",
            floor_m.map_or(f32::MIN, |level_m| level_m - frame.camera.eye_m.y as f32),
        );

        for Batch { model, level, placements } in &self.batches {
            let model = &frame.world.models[*model];
            for part in frame.assets.level(model.levels[*level].blob).unwrap_or_default() {
                let Some(material) = model.materials.get(part.material) else { continue };
                let picture = material.texture.map(|index| &frame.world.textures[index as usize]);
                let (stand_in, texture) =
                    match picture.map(|picture| frame.assets.picture(picture).ok_or(picture)) {
                        Some(Ok(texture)) => (Vec3::ONE, texture),
                        Some(Err(picture)) => (linear(picture.average), &frame.assets.white),
                        None => (Vec3::ONE, &frame.assets.white),
                    };
                mesh::with_surface(
                    program,
                    material,
                    (linear(material.colour) * stand_in, texture),
                    |program| {
                        let (triangles, placed) =
                            (part.indices.all_triangles(), (&self.placements, placements.clone()));
                        pass.draw_placed(
                            program,
                            Layering::TwoSided,
                            &part.vertices,
                            triangles,
                            placed,
                        );
                    },
                );
            }
        }
    }
}

/// The diagonal of its box, in its own units.
fn size_of(model: &Model) -> f32 {
    DVec3::from(model.bounds[0]).distance(model.bounds[1].into()) as f32
}

/// Asks for each level up to `finest`, and for the textures, by how much each would show.
fn want(world: &Manifest, model: &Model, finest: usize, magnification: f32, assets: &mut Assets) {
    let size_px = size_of(model) * magnification;
    let mut urgency = size_px * 2.0;
    for (index, level) in model.levels[..=finest].iter().enumerate() {
        assets.want_level(&model.levels[..=index], urgency);
        // A level is worth the error that it mends, and is of no use before the one that it refines.
        urgency = (level.error * magnification * 8.0).min(urgency * 0.9).max(f32::MIN_POSITIVE);
    }
    for material in &model.materials {
        if let Some(texture) = material.texture {
            assets.want_picture(
                &world.textures[texture as usize],
                material.repeat_size * magnification,
                size_px,
            );
        }
    }
}
