//! From a prefab instance to the things that it shows.

use std::collections::HashSet;

use farfield_formats::Range;
use farfield_formats::document::{Group, GroupTree, Object, PrefabInstance, Scene, TriggerZone};
use farfield_formats::features::lights::Emitter;
use farfield_formats::features::sounds::SOUND_RANGE_M;
use farfield_formats::world::{COORDINATE_M, Site};
use farfield_world::Floor;
use glam::{DVec3, Quat, Vec3};

use super::{each_member, members_where};
use crate::{angles_of, rotation_of};

/// A group, and all that a copy of it has.
pub struct Prefab {
    original: Group,
    members: Scene,
}

impl Prefab {
    /// `None` if the scene has no group of that name.
    pub fn named(name: &str, scene: &Scene, tree: &GroupTree) -> Option<Self> {
        let is_inside = |group: Option<&str>| tree.around(group).any(|group| group.name == name);
        let mut members = members_where(scene, &is_inside);
        // A hotspot that stands on an object goes with it, and a light that is part of a model does so by itself.
        let hosts: HashSet<_> = members.objects.iter().map(|object| &object.name).collect();
        let hotspots = scene.hotspots.iter().filter(|hotspot| {
            hotspot
                .object
                .as_ref()
                .map_or_else(|| is_inside(hotspot.group.as_deref()), |host| hosts.contains(host))
        });
        members.hotspots = hotspots.cloned().collect();
        members.lights.retain(|light| light.model.is_none());
        members.sounds.retain(|sound| sound.position_m.is_some());
        each_member(&mut members, &mut |member| {
            if !is_inside(member.group.as_deref()) {
                *member.group = Some(name.into());
            }
        });
        Some(Self { original: tree.get(name)?.clone(), members })
    }

    /// What an instance shows, as a group with its members. They all have the names of their originals.
    pub fn copy_at(&self, instance: &PrefabInstance, floor: &Floor) -> Scene {
        let (mut copy, by) =
            (self.members.clone(), InstanceTransform::new(&self.original, instance, floor));
        for each in &mut copy.objects {
            by.carry(&mut each.site_deg, &mut each.position_m, &mut each.on_ground);
            (each.rotation_deg, each.scale) =
                (by.turned(each.rotation_deg), by.grown(each.scale, Object::SCALE));
        }
        for each in &mut copy.groups {
            by.carry(&mut each.site_deg, &mut each.position_m, &mut each.on_ground);
            (each.rotation_deg, each.scale) =
                (by.turned(each.rotation_deg), by.grown(each.scale, Object::SCALE));
        }
        for each in &mut copy.prefabs {
            by.carry(&mut each.site_deg, &mut each.position_m, &mut each.on_ground);
            (each.rotation_deg, each.scale) =
                (by.turned(each.rotation_deg), by.grown(each.scale, Object::SCALE));
        }
        for each in &mut copy.lights {
            by.carry(&mut each.site_deg, &mut each.position_m, &mut each.on_ground);
            (each.rotation_deg, each.range_m) =
                (by.turned(each.rotation_deg), by.grown(each.range_m, Emitter::RANGE_M));
        }
        for each in &mut copy.hotspots {
            match each.object {
                Some(_) => {
                    each.position_m = (DVec3::from(each.position_m) * f64::from(by.growth)).into();
                }
                None => by.carry(&mut each.site_deg, &mut each.position_m, &mut each.on_ground),
            }
        }
        for each in &mut copy.zones {
            by.carry(&mut each.site_deg, &mut each.position_m, &mut each.on_ground);
            each.turn_deg = by.headed(each.turn_deg);
            each.size_m = each.size_m.map(|side_m| by.grown(side_m, TriggerZone::SIZE_M));
        }
        for each in &mut copy.sounds {
            each.position_m.iter_mut().for_each(|position_m| {
                by.carry(&mut each.site_deg, position_m, &mut each.on_ground);
            });
            each.range_m = by.grown(each.range_m, SOUND_RANGE_M);
        }
        copy.repeats.retain(|each| each.along.is_none());
        for each in &mut copy.repeats {
            by.carry(&mut each.site_deg, &mut each.position_m, &mut each.on_ground);
            each.turn_deg = by.headed(each.turn_deg);
            each.grow(by.growth);
        }
        let PrefabInstance { hidden, site_deg, position_m, on_ground, rotation_deg, scale, .. } =
            *instance;
        let (group, original) = (instance.group.clone(), self.original.clone());
        copy.groups.insert(
            0,
            Group {
                group,
                hidden,
                site_deg,
                position_m,
                on_ground,
                rotation_deg,
                scale,
                ..original
            },
        );
        copy
    }
}

/// Takes what stands around an original to the same place around an instance.
struct InstanceTransform<'a> {
    original: &'a Group,
    instance: &'a PrefabInstance,
    floor: &'a Floor,
    turn: Quat,
    growth: f32,
}

impl<'a> InstanceTransform<'a> {
    fn new(original: &'a Group, instance: &'a PrefabInstance, floor: &'a Floor) -> Self {
        let turn =
            rotation_of(instance.rotation_deg) * rotation_of(original.rotation_deg).inverse();
        Self { original, instance, floor, turn, growth: instance.scale / original.scale }
    }

    fn carry(&self, site: &mut Site, position_m: &mut [f64; 3], on_ground: &mut bool) {
        let (world, pivot_m) = (self.floor.space(), DVec3::from(self.original.position_m));
        let home = world.moved_to(self.original.site_deg);
        let mut offset_m = home.adopt_place(&world.moved_to(*site), (*position_m).into()) - pivot_m;
        if *on_ground != self.original.on_ground {
            let ground_m = self.floor.height_m(world.adopt_place(&home, pivot_m));
            offset_m.y += if *on_ground { ground_m } else { -ground_m };
        }
        let to_m = DVec3::from(self.instance.position_m)
            + self.turn.as_dquat() * offset_m * f64::from(self.growth);
        *position_m = to_m.to_array().map(|axis| {
            ((axis * 1e4).round() / 1e4 + 0.0).clamp(*COORDINATE_M.start(), *COORDINATE_M.end())
        });
        (*site, *on_ground) = (self.instance.site_deg, self.instance.on_ground);
    }

    fn turned(&self, rotation_deg: [f32; 3]) -> [f32; 3] {
        angles_of(self.turn * rotation_of(rotation_deg))
    }

    /// For what turns only about the upright.
    fn headed(&self, turn_deg: f32) -> f32 {
        let ahead = self.turn * rotation_of([0.0, turn_deg, 0.0]) * Vec3::Z;
        ahead.x.atan2(ahead.z).to_degrees()
    }

    fn grown(&self, size: f32, range: Range) -> f32 {
        (size * self.growth).clamp(*range.start(), *range.end())
    }
}
