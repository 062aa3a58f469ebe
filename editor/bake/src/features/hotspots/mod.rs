//! Labels, and the cards that they open.

use farfield_formats::annotations::Label;
use farfield_formats::document::{Hotspot, Object, Scene};
use farfield_formats::features::hotspots::BakedHotspot;
use farfield_formats::features::models::Instance;
use glam::{DMat3, DQuat, DVec3, Quat};

use crate::assembly::Assembly;
use crate::placing::Placer;
use crate::{Library, rotation_of};

pub(super) fn fill_section(scene: &Scene, library: &mut Library, assembly: &mut Assembly) {
    let placer = Placer::default();
    for (index, hotspot) in scene.hotspots.iter().enumerate().filter(|(_, hotspot)| !hotspot.hidden)
    {
        let Hotspot { name, site_deg, position_m, on_ground, range_m, text, picture, .. } = hotspot;
        let (position_m, object) = match &hotspot.object {
            None => (
                placer
                    .place(assembly, *site_deg, *position_m, *on_ground, hotspot.group.as_deref())
                    .position_m,
                None,
            ),
            Some(object) => {
                let owner = format!("the hotspot {name:?} stands on");
                let Some(&first) = assembly.objects_named(scene, object, &owner).first() else {
                    continue;
                };
                let Some(placed) = &assembly.baked.placed[first] else { continue };
                let mount = Mount::of(&scene.objects[first], placed.bounds, &placed.instance);
                (mount.point_m((*position_m).into()), Some(placed.ids[0]))
            }
        };
        let has_card = !text.trim().is_empty() || picture.is_some();
        let card = has_card.then(|| assembly.add_card(library, name, text, picture.as_ref()));
        let baked = &mut assembly.baked;
        assembly.indices.hotspots.insert(index, baked.manifest.hotspots.len() as u32);
        baked.manifest.hotspots.push(BakedHotspot {
            position_m: position_m.into(),
            range_m: *range_m,
            object,
        });
        baked.annotations.labels.push(Label {
            name: name.clone(),
            card,
            opens: has_card || !hotspot.on_click.is_empty(),
        });
    }
}

/// What the position of a hotspot on an object counts from: the middle of the object's top, in upright axes that turn
/// with its heading.
#[derive(Clone, Copy, Debug)]
pub struct Mount {
    top_m: DVec3,
    rotation: DQuat,
}

impl Mount {
    /// For an object whose model has those `bounds`. Its points are in the axes that `instance` is in.
    pub fn of(object: &Object, bounds: [[f64; 3]; 2], instance: &Instance) -> Self {
        let own = rotation_of(object.rotation_deg).as_dquat();
        let upright = Quat::from_array(instance.rotation).as_dquat() * own.inverse();
        let ([min, max], linear) =
            (bounds.map(DVec3::from), DMat3::from_quat(own) * f64::from(instance.scale));
        let top_m = linear * min.midpoint(max) + DVec3::Y * (linear.abs() * (max - min) / 2.0).y;
        let heading = DQuat::from_rotation_y(object.rotation_deg[1].to_radians().into());
        Self {
            top_m: DVec3::from(instance.position_m) + upright * top_m,
            rotation: upright * heading,
        }
    }

    /// Where a hotspot at that position is.
    pub fn point_m(&self, position_m: DVec3) -> DVec3 {
        self.top_m + self.rotation * position_m
    }

    /// Undoes [`Self::point_m`].
    pub fn position_m(&self, point_m: DVec3) -> DVec3 {
        self.rotation.inverse() * (point_m - self.top_m)
    }
}
