//! Pads: the level ground under the objects that ask for it. Each is an area, laid on top of the scene's own modifiers.

use std::collections::BTreeMap;

use farfield_formats::document::{Group, Scene};
use farfield_formats::features::areas::Polygon;
use farfield_formats::features::models::Instance;
use farfield_formats::world::{Area, Site};
use farfield_world::Floor;
use farfield_world::space::Bounds;
use glam::{DVec2, DVec3, Quat, Vec3Swizzles, dvec2, dvec3};

use super::repeats::{self, RepeatPath, RepeatRun};
use crate::assembly::Assembly;
use crate::{Library, stretched};

const MOST_PADS: usize = 2000;

/// A pad reaches this far past its object, so that the terrain's cells under the walls are level too.
const MARGIN_M: f64 = 0.8;

/// A bank is this many times as wide as it is high, within limits.
const BANK_RUN: f64 = 2.5;
const BANK_M: std::ops::RangeInclusive<f64> = 2.0..=200.0;

/// A pad in water stands this far out of it.
const FREEBOARD_M: f64 = 0.4;

/// What is to be levelled, among the places of a site.
struct Pad {
    site_deg: Site,
    /// The way that its sides run.
    axis: DVec2,
    points_m: Vec<DVec2>,
    level_m: f64,
}

impl Pad {
    /// Under one instance. With `ground_at_m`, a place of the world's own space, it has the height of the floor there.
    fn under(
        instance: &Instance,
        bounds: [[f64; 3]; 2],
        site_deg: Site,
        ground_at_m: Option<DVec3>,
        floor: &Floor,
    ) -> Self {
        let site = floor.space().moved_to(site_deg);
        let (Instance { position_m, rotation, scale }, [min, max]) =
            (site.show(instance), bounds.map(DVec3::from));
        let rotation = Quat::from_array(rotation).as_dquat();
        let corners = Bounds { min, max }
            .corners()
            .map(|own| site.unbend(DVec3::from(position_m) + rotation * own * f64::from(scale)));
        let sides = [DVec3::X, DVec3::Z].map(|axis| (rotation * axis).xz());
        let of_floor = |place_m: DVec3| {
            floor.height_m(place_m) + if floor.is_wet(place_m) { FREEBOARD_M } else { 0.0 }
        };
        Self {
            site_deg,
            axis: if sides[0].length() > sides[1].length() { sides[0] } else { sides[1] }
                .normalize(),
            points_m: corners.map(DVec3::xz).into(),
            level_m: ground_at_m.map_or_else(
                || corners.iter().map(|corner| corner.y).fold(f64::MAX, f64::min),
                of_floor,
            ),
        }
    }

    /// The rectangle around its points, with a bank that suits the ground there.
    fn polygon(&self, floor: &Floor) -> Polygon {
        let unturned = self.points_m.iter().map(|&point_m| {
            Area::around(dvec2(self.axis.x, -self.axis.y).rotate(point_m), MARGIN_M)
        });
        let Area { min, max } = unturned.fold(Area::default(), Area::and);
        // Sixteenths leave most of the bytes zero, for the compressor.
        let corners = [min, [max[0], min[1]], max, [min[0], max[1]]]
            .map(|corner| (self.axis.rotate(corner.into()) * 16.0).round() / 16.0);
        let site = floor.space().moved_to(self.site_deg);
        let step_m = |corner: &DVec2| {
            let place_m = floor.space().adopt_place(&site, dvec3(corner.x, 0.0, corner.y));
            (f64::from(floor.ground().height_at(place_m.x, place_m.z)) - self.level_m).abs()
        };
        let bank_m = (corners.iter().map(step_m).fold(0.0, f64::max) * BANK_RUN)
            .ceil()
            .clamp(*BANK_M.start(), *BANK_M.end());
        let level_m = Some((self.level_m as f32).clamp(-30_000.0, 30_000.0));
        Polygon {
            points_m: corners.map(Into::into).into(),
            level_m,
            bank_m: bank_m as f32,
            ..Polygon::default()
        }
    }
}

pub(super) fn add_pads(
    scene: &Scene,
    runs: &[RepeatRun],
    library: &Library,
    assembly: &mut Assembly,
) {
    let mut objects =
        scene.objects.iter().filter(|object| object.levels_ground && !object.hidden).peekable();
    let mut runs = runs.iter().filter(|each| each.run.object.levels_ground).peekable();
    if objects.peek().is_none() && runs.peek().is_none() {
        return;
    }
    let floor = &assembly.floor();
    let (mut pads, mut of_groups) = (Vec::new(), BTreeMap::<&String, Pad>::new());
    for object in objects.take(MOST_PADS + 1) {
        let Some(bounds) = library.bounds_of(object) else { continue };
        let foot_m = super::models::foot_m(object, bounds, floor.space(), &assembly.groups);
        let instance = super::models::instance(object, floor.space(), || floor.height_m(foot_m));
        let anchor = assembly.groups.anchor(object.group.as_deref()).filter(|_| object.on_ground);
        let site_deg = anchor.map_or(object.site_deg, |anchor| anchor.site_deg);
        let pad =
            Pad::under(&instance, bounds, site_deg, object.on_ground.then_some(foot_m), floor);
        match anchor {
            // The members of a rigid group share one, which holds the pivot that their heights count from.
            Some(Group { name, position_m, .. }) => {
                let shared = of_groups
                    .entry(name)
                    .or_insert(Pad { points_m: vec![DVec3::from(*position_m).xz()], ..pad });
                shared.points_m.extend(pad.points_m);
            }
            None => pads.push(pad),
        }
    }
    pads.extend(of_groups.into_values());
    for RepeatRun { repeat, run } in runs {
        let (repeat, mut rule) = (&scene.repeats[*repeat], run.rule.clone());
        let Some((model, path)) = library.model(&repeat.model).zip(RepeatPath::of(repeat, scene))
        else {
            continue;
        };
        let feet_m = repeats::feet_m(&rule, floor.space());
        repeats::rest_on(&mut rule, repeat, floor.heights_m(&feet_m));
        let (bounds, room) = (
            stretched(model.bounds, run.object.stretch),
            (MOST_PADS + 1).saturating_sub(pads.len()),
        );
        for (instance, foot_m) in rule.instances().zip(feet_m).take(room) {
            pads.push(Pad::under(
                &instance,
                bounds,
                path.site_deg,
                repeat.on_ground.then_some(foot_m),
                floor,
            ));
        }
    }
    if pads.len() > MOST_PADS {
        assembly.warn(format!(
            "some objects do not level the ground, since a scene may have {MOST_PADS} that do"
        ));
        pads.truncate(MOST_PADS);
    }
    lay(pads.iter().map(|pad| (pad.site_deg, pad.polygon(floor))).collect(), assembly);
}

/// A later pad's bank may tilt an earlier pad, which is then laid once more with hardly any bank of its own.
fn lay(pads: Vec<(Site, Polygon)>, assembly: &mut Assembly) {
    let bounds_of = |polygon: &Polygon| {
        polygon
            .points_m
            .iter()
            .map(|&corner| Area::around(corner.into(), 0.0))
            .fold(Area::default(), Area::and)
    };
    let reaches: Vec<Area> =
        pads.iter().map(|(_, polygon)| bounds_of(polygon).widened(polygon.bank_m.into())).collect();
    let tilted = pads.iter().enumerate().filter(|(index, (_, polygon))| {
        let own = bounds_of(polygon);
        reaches[index + 1..].iter().any(|reach| reach.meets(&own))
    });
    let again: Vec<_> = tilted
        .map(|(_, (site, polygon))| (*site, Polygon { bank_m: 1.0, ..polygon.clone() }))
        .collect();
    for (site_deg, polygon) in pads.into_iter().chain(again) {
        assembly.add_area(site_deg, polygon);
    }
}
