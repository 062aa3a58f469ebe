//! The draws of a picture's models, and of their shadows.

use std::ops::Range;

use farfield_formats::stream::{BlobId, Manifest, Outfit};
use farfield_shaders::{CASTER, Features, MODEL};
use farfield_world::space::Bounds;
use glam::{DVec3, Quat};

use super::mesh::placement;
use super::{Models, instance_bounds, turn_and_scale};
use crate::assets::Assets;
use crate::camera::Frustum;
use crate::frame::{Frame, Viewpoint};
use crate::gpu::{Gpu, GpuError, Pass, Placements, Program, ProgramId, Programs};
use crate::materials::{self, BoundMaterial};
use crate::renderer::Subject;
use crate::shadows::{Cascade, Shadows};

/// One part of one level of a model, at every placement that shows that level.
struct Draw {
    level: BlobId,
    part: usize,
    material: usize,
    program: ProgramId,
    caster: ProgramId,
    placements: Range<usize>,
    /// Around all of the placements.
    bounds: Bounds,
}

#[derive(Default)]
pub(crate) struct Draws {
    list: Vec<Draw>,
    /// They count from the eye that the frame was planned for.
    placements: Placements,
}

impl Draws {
    /// For what `models` has chosen. Compiles the variants that are new.
    pub(crate) fn gather(
        (gpu, programs): (&Gpu, &mut Programs),
        Subject { world, terrain, assets, sky, .. }: Subject,
        models: &Models,
        eye_m: DVec3,
    ) -> Result<Self, GpuError> {
        let (mut list, mut placements, mut details) = (Vec::new(), Vec::new(), &models.details[..]);
        let sun_height = sky.light.key.direction.y;
        for model in Outfit::Furnished.only(&world.models) {
            let own = details.split_off(..model.instances.len()).unwrap_or_default();
            // The finest are the nearest, and hide most.
            for (index, level) in model.levels.iter().enumerate().rev() {
                let (first, mut all) =
                    (placements.len(), Bounds { min: DVec3::MAX, max: DVec3::MIN });
                for (instance, detail) in model.instances.iter().zip(own) {
                    let Some((_, morph)) =
                        detail.level_and_morph().filter(|shown| shown.0 == index)
                    else {
                        continue;
                    };
                    let instance = &terrain.space.show(instance);
                    let bounds = instance_bounds(model.bounds, instance);
                    all = Bounds { min: all.min.min(bounds.min), max: all.max.max(bounds.max) };
                    let [horizon, open_sky] = terrain.light_at(bounds.centre());
                    let sunlit = ((sun_height - horizon) / 0.06 + 0.5).clamp(0.0, 1.0);
                    let corner_m = DVec3::from(instance.position_m)
                        + turn_and_scale(instance) * DVec3::from(model.bounds[0]);
                    let (offset, turn) =
                        ((corner_m - eye_m).as_vec3(), Quat::from_array(instance.rotation));
                    placements.push(placement(
                        offset,
                        instance.scale,
                        turn,
                        morph,
                        [sunlit, open_sky],
                    ));
                }
                let parts = assets
                    .level(level.blob)
                    .filter(|_| placements.len() > first)
                    .unwrap_or_default();
                for (index, part) in parts.iter().enumerate() {
                    let Some(slot) = model.slots.get(part.slot) else { continue };
                    let material = &world.materials[slot.material as usize];
                    let outline = materials::outline(&material.finish);
                    let is_awash =
                        terrain.sea(world).is_some_and(|sea| all.min.y < sea.level_m.into());
                    let features = materials::features(material)
                        .and(outline)
                        .and(Features::SHADOWS)
                        .and(Features::DISCARDS.when(is_awash));
                    // A whole shadow is the same however the maps lie.
                    let caster = outline.when(material.finish.cutoff > 0);
                    list.push(Draw {
                        level: level.blob,
                        part: index,
                        material: slot.material as usize,
                        program: programs.need(gpu, &MODEL.with(features))?,
                        caster: programs.need(gpu, &CASTER.with(caster))?,
                        placements: first..placements.len(),
                        bounds: all,
                    });
                }
            }
        }
        Ok(Self { list, placements: Placements::new(gpu, placements)? })
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    pub(crate) fn draw(&self, pass: &mut Pass, programs: &mut Programs, frame: &Frame) {
        let Frustum { camera, mirror_m, .. } = frame.plan.sectors.frustum;
        // What is under water has no reflection.
        let floor_m = mirror_m.filter(|_| frame.viewpoint == Viewpoint::Mirror);
        let bind = |program: &mut Program| {
            frame.bind(program);
            program.set("u_shift", (camera.eye_m - frame.camera.eye_m).as_vec3()).set(
                "u_floor",
                floor_m.map_or(f32::MIN, |level_m| level_m - frame.camera.eye_m.y as f32),
            );
        };
        self.run(pass, programs, (frame.world, frame.assets), &|draw| Some(draw.program), &bind);
    }

    pub(crate) fn cast(
        &self,
        pass: &mut Pass,
        programs: &mut Programs,
        sources: (&Manifest, &Assets),
        (shadows, cascade): (&Shadows, Cascade),
    ) {
        let caster = |draw: &Draw| shadows.reaches(cascade, &draw.bounds).then_some(draw.caster);
        self.run(pass, programs, sources, &caster, &|program| {
            shadows.bind_caster(cascade, program);
        });
    }

    /// Makes each draw that `choose` has a program for. `bind` hears of each change of program.
    fn run(
        &self,
        pass: &mut Pass,
        programs: &mut Programs,
        (world, assets): (&Manifest, &Assets),
        choose: &dyn Fn(&Draw) -> Option<ProgramId>,
        bind: &dyn Fn(&mut Program),
    ) {
        let mut bound = None;
        for draw in Outfit::Furnished.only(&self.list) {
            let Some((id, parts)) = choose(draw).zip(assets.level(draw.level)) else { continue };
            let program = programs.get(id);
            if bound.replace(id) != Some(id) {
                bind(program);
            }
            BoundMaterial::of(world, &world.materials[draw.material], assets).bind(program);
            parts[draw.part].draw(pass, program, (&self.placements, draw.placements.clone()));
        }
    }
}
