//! Repeats. Each copy becomes an object, so that it has lights and is solid as any other. The manifest sends only the rules.

mod runs;

pub use runs::RepeatPath;
pub(crate) use runs::Run;

use farfield_formats::document::{Repeat, Scene};
use farfield_formats::features::repeats::{BakedRepeat, RepeatRule, Repeats};
use farfield_world::space::Space;
use glam::{DVec3, Quat, Vec3Swizzles};

use crate::assembly::Assembly;
use crate::{Library, Owner};

/// How many copies the repeats of a scene may make between them.
const MOST_COPIES: usize = 100_000;

/// A run, and the index of its repeat in the scene.
pub(crate) struct RepeatRun {
    pub(crate) repeat: usize,
    pub(crate) run: Run,
}

/// The runs of all repeats that show, and whose models are at hand.
pub(super) fn all_runs(
    scene: &Scene,
    library: &Library,
    assembly: &mut Assembly,
) -> Vec<RepeatRun> {
    let (space, mut all, mut copies) = (assembly.space(), Vec::new(), 0);
    for (index, repeat) in scene.repeats.iter().enumerate().filter(|(_, repeat)| !repeat.hidden) {
        let along = repeat.along.as_deref().unwrap_or_default();
        let path = assembly.or_warn(
            RepeatPath::of(repeat, scene),
            &format!("repeats[{index}] follows"),
            "path",
            along,
        );
        let Some((path, model)) = path.zip(library.model(&repeat.model)) else { continue };
        let runs = runs::runs_of(repeat, &path, model.bounds, &space);
        copies += runs.iter().map(|run| run.rule.count()).sum::<usize>();
        if copies > MOST_COPIES {
            assembly.warn(format!("repeats[{index}] and those after it are left out, since the repeats of a scene may make {MOST_COPIES} copies"));
            break;
        }
        all.extend(runs.into_iter().map(|run| RepeatRun { repeat: index, run }));
    }
    all
}

/// The place under each station of a rule, in the world's own `space`.
pub(super) fn feet_m(rule: &RepeatRule, space: &Space) -> Vec<DVec3> {
    let attitude = Quat::from_array(rule.attitude).as_dquat();
    let foot_m = |at_m: DVec3| {
        let on_sphere_m = at_m.with_y(over_plane_m(rule, at_m, 0.0));
        space.unbend(space.to_point(DVec3::from(rule.origin_m) + attitude * on_sphere_m))
    };
    rule.stations().into_iter().map(|station| foot_m(station.at_m)).collect()
}

/// How far over a rule's plane the point over a station lies that has that height in the world.
fn over_plane_m(rule: &RepeatRule, at_m: DVec3, height_m: f64) -> f64 {
    if rule.curvature == 0.0 {
        return height_m;
    }
    let radius_m = DVec3::from(rule.origin_m).length();
    ((radius_m + height_m).powi(2) - at_m.xz().length_squared()).max(0.0).sqrt() - radius_m
}

/// Sets the heights of a rule's stations. It takes the heights of the floor at its [`feet_m`] from `floors_m`.
pub(super) fn rest_on(
    rule: &mut RepeatRule,
    repeat: &Repeat,
    floors_m: impl IntoIterator<Item = f64>,
) {
    let mut last_cm = 0;
    for (index, (station, floor_m)) in rule.stations().into_iter().zip(floors_m).enumerate() {
        let height_m = repeat.position_m[1] + if repeat.on_ground { floor_m } else { 0.0 };
        let height_cm = (over_plane_m(rule, station.at_m, height_m) * 100.0).round() as i32;
        rule.rises_cm[index] = height_cm.wrapping_sub(std::mem::replace(&mut last_cm, height_cm));
    }
}

/// Puts the runs on the finished ground, and adds an object to `scene` for each of their copies. `owners` has one for each
/// repeat.
pub(super) fn add_objects(
    scene: &mut Scene,
    runs: Vec<RepeatRun>,
    owners: &[Owner],
    library: &mut Library,
    assembly: &mut Assembly,
) {
    let (space, heights) = (assembly.space(), &mut library.station_heights);
    if !assembly.is_sketch {
        heights.clear_if_changed(&assembly.baked);
    }
    let feet_m = runs.iter().flat_map(|each| feet_m(&each.run.rule, &space)).collect();
    let mut floors_m = heights.heights_m(feet_m, || assembly.floor()).iter().copied();
    for RepeatRun { repeat, run: Run { mut rule, object } } in runs {
        rest_on(&mut rule, &scene.repeats[repeat], &mut floors_m);
        assembly.baked.owners.extend(std::iter::repeat_n(owners[repeat], rule.count()));
        scene.objects.extend(std::iter::repeat_n(object, rule.count()));
        assembly.indices.repeated.extend(rule.instances());
        assembly.indices.repeat_rules.push(rule);
    }
}

/// The copies are the last objects, so they are the last instances of their models too. If one is not a single instance, as
/// while its model is yet to be baked as one mesh, all are sent as they are.
pub(super) fn fill_section(_: &Scene, _: &mut Library, assembly: &mut Assembly) {
    let (placed, rules) =
        (&assembly.baked.placed, std::mem::take(&mut assembly.indices.repeat_rules));
    let mut copies = &placed[placed.len() - assembly.indices.repeated.len()..];
    if copies.iter().all(|copy| copy.as_ref().is_some_and(|copy| copy.ids.len() == 1)) {
        let with_model = |rule: RepeatRule| {
            let own = copies.split_off(..rule.count())?;
            Some(BakedRepeat { model: own[0].as_ref()?.ids[0].model, rule })
        };
        assembly.baked.manifest.repeats =
            Repeats(rules.into_iter().filter_map(with_model).collect());
    }
}
