//! Local lights: those that stand alone, those that a scene attaches to a model, and those of a model's own file.

mod imported;

use std::collections::{BTreeMap, HashMap};

use farfield_formats::document::{AssetPath, Light, Scene};
use farfield_formats::features::lights::{Emitter, LIGHTS, Lights, PlacedLight};
use farfield_formats::features::models::{Instance, ObjectId};
use farfield_formats::wire;
use glam::{DVec3, Quat, Vec3};

use crate::assembly::Assembly;
use crate::placing::Placer;
use crate::{Library, rotation_of};

/// Positions are rounded to this many steps a metre, which leaves most of their bytes zero for the compressor.
const STEPS_PER_M: f64 = 256.0;

/// A light in some space: a model's, or the world's.
#[derive(Clone, Copy)]
struct Source {
    emitter: Emitter,
    position: DVec3,
    direction: Vec3,
}

impl Source {
    fn of(light: &Light) -> Self {
        let direction = rotation_of(light.rotation_deg) * Vec3::NEG_Y;
        Self { emitter: light.emitter(), position: light.position_m.into(), direction }
    }

    /// From a model's space to the world's.
    fn on(self, instance: &Instance) -> Self {
        let rotation = Quat::from_array(instance.rotation);
        let offset_m = rotation.as_dquat() * self.position * f64::from(instance.scale);
        Self {
            position: DVec3::from(instance.position_m) + offset_m,
            direction: rotation * self.direction,
            ..self
        }
    }
}

/// The section so far.
#[derive(Default)]
struct SectionBuilder {
    lights: Lights,
    /// Keyed by their bytes, since floats do not hash.
    emitters: HashMap<Vec<u8>, u32>,
    left_out: usize,
}

impl SectionBuilder {
    fn add(&mut self, Source { emitter, position, direction }: Source, object: Option<ObjectId>) {
        let Lights { emitters, placed } = &mut self.lights;
        if placed.len() == *LIGHTS.end() {
            self.left_out += 1;
            return;
        }
        let index = self.emitters.entry(wire::encode(&emitter)).or_insert_with(|| {
            emitters.push(emitter);
            emitters.len() as u32 - 1
        });
        placed.push(PlacedLight {
            emitter: *index,
            position_m: ((position * STEPS_PER_M).round() / STEPS_PER_M).into(),
            direction: emitter.cone_deg.map(|_| direction.into()),
            object,
        });
    }
}

pub(super) fn fill_section(scene: &Scene, library: &mut Library, assembly: &mut Assembly) {
    let (mut section, placer) = (SectionBuilder::default(), Placer::default());
    let mut attached = BTreeMap::<&AssetPath, Vec<Source>>::new();
    for light in scene.lights.iter().filter(|light| !light.hidden) {
        let source = Source::of(light);
        if let Some(model) = &light.model {
            attached.entry(model).or_default().push(source);
        } else {
            let pose = placer.place(
                assembly,
                light.site_deg,
                light.position_m,
                light.on_ground,
                light.group.as_deref(),
            );
            let direction = pose.attitude.as_quat() * source.direction;
            section.add(Source { position: pose.position_m, direction, ..source }, None);
        }
    }
    let shown = super::models::files_of(&scene.objects);
    // A placeholder has other units than its model, and gets no lights.
    let lit = shown.iter().filter_map(|&file| Some((file, library.model(file)?)));
    let lit: BTreeMap<_, _> = lit
        .filter(|(file, model)| !model.lights.is_empty() || attached.contains_key(file))
        .collect();
    for (object, placed) in scene.objects.iter().zip(&assembly.baked.placed) {
        let (Some(placed), Some(model)) = (placed, lit.get(&object.model)) else { continue };
        let is_wanted =
            || scene.models.get(&object.model.file()).is_none_or(|each| !each.ignore_lights);
        let own = model.lights.iter().filter(|_| is_wanted());
        let own = own.filter_map(|light| imported::source_of(light, placed.instance.scale));
        for source in attached.get(&object.model).into_iter().flatten().copied().chain(own) {
            let position = source.position * Vec3::from(object.stretch).as_dvec3();
            section.add(Source { position, ..source }.on(&placed.instance), Some(placed.ids[0]));
        }
    }

    let warnings = &mut assembly.baked.warnings;
    for (index, light) in scene.lights.iter().enumerate().filter(|(_, light)| !light.hidden) {
        if let Some(model) = light.model.as_ref().filter(|model| !shown.contains(model)) {
            warnings.push(format!(
                "lights[{index}].model: no object has the model {model}, so this light is nowhere"
            ));
        }
    }
    if section.left_out > 0 {
        let (count, most) = (section.left_out, LIGHTS.end());
        warnings.push(format!(
            "{count} of the objects' lights are left out, since a scene may have {most}"
        ));
    }
    assembly.baked.manifest.lights = section.lights;
}
