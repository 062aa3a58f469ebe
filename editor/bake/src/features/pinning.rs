//! Brings the ground to a feature's pins, whatever the seed has put there.
//!
//! The miss is taken up by the widest bumps first, and by finer ones only as far as it differs from
//! pin to pin. So a pin stands on a hill as wide as it is high, not on a needle, and the generated
//! detail stays.

use std::collections::BTreeMap;

use farfield_formats::sheet::Sheet;
use farfield_formats::world::{Bump, PathKind, Shape};
use farfield_world::Generator;
use farfield_world::exact::turned_x;
use farfield_world::features::{bump_share, centre_line};
use glam::{DVec2, DVec3, IVec2, Vec3Swizzles};

/// The widest bumps have this radius for each metre of the worst miss, which slopes by 23° at most.
const REACH_PER_MISS: f32 = 4.0;

/// A bump that is lower than this share of its radius is left to finer ones.
const WORTHWHILE: f32 = 1.0 / 40.0;

const SWEEPS: usize = 5;

/// A path has no more pins.
const MOST_PATH_PINS: f64 = 120.0;

/// A place whose height is to change.
#[derive(Clone, Copy, Debug)]
pub(super) struct Want {
    pub(super) at_m: DVec2,
    /// By how much.
    pub(super) miss_m: f32,
    /// To the next of its kind. No bump of its own is much narrower.
    pub(super) spacing_m: f32,
}

/// Makes the Ys of an additive shape true heights. Returns the bump that a pin is.
pub(super) fn rest_on(shape: &mut Shape<Sheet>, below: &Generator) -> Vec<Bump> {
    match shape {
        Shape::Pin(pin) => {
            return vec![bump(DVec3::from(pin.at_m).xz(), pin.radius_m, pin.at_m[1] as f32)];
        }
        Shape::Path(path) => {
            path.points_m.iter_mut().for_each(|[x, y, z]| *y += f64::from(below.height_at(*x, *z)));
        }
        Shape::Stamp(stamp) if stamp.at_m[1] != 0.0 => {
            return vec![bump(
                DVec3::from(stamp.at_m).xz(),
                stamp.radius_m * 2.0,
                stamp.at_m[1] as f32,
            )];
        }
        Shape::Stamp(_) | Shape::Paint(_) | Shape::Heightmap(_) => {}
    }
    Vec::new()
}

/// The bumps that bring the ground under a pinned shape to its Ys, and its anchors for later ones.
pub(super) fn pin(
    shape: &Shape<Sheet>,
    below: &Generator,
    earlier: &[Want],
) -> (Vec<Bump>, Vec<Want>) {
    let (places, spacing_m, tolerance_m): (Vec<DVec3>, f32, f32) = match shape {
        Shape::Pin(pin) => (vec![pin.at_m.into()], pin.radius_m / OWN_BUMP_SPACINGS, 0.005),
        Shape::Stamp(stamp) => {
            let spacing = (0.7 / f64::from(stamp.stretch)).max(0.3);
            let local =
                (-3..=3).flat_map(|x| (-3..=3).map(move |z| IVec2::new(x, z).as_dvec2() * spacing));
            let inside = local
                .filter(|local| (local * DVec2::new(stamp.stretch.into(), 1.0)).length() <= 1.0);
            let offsets = inside
                .map(|local| turned_x(stamp.turn_deg).rotate(local) * f64::from(stamp.radius_m));
            let places =
                offsets.map(|offset| DVec3::from(stamp.at_m) + DVec3::new(offset.x, 0.0, offset.y));
            (places.collect(), spacing as f32 * stamp.radius_m, stamp.height_m.abs() * 0.01 + 0.05)
        }
        Shape::Path(path) => {
            // The banks of a road or a river can make up for some of the miss themselves.
            let (least_spacing_m, tolerance_m) = match path.kind {
                PathKind::Ridge => (path.width_m / 2.0, path.height_m.abs() * 0.03 + 0.05),
                PathKind::Road | PathKind::River => {
                    (path.bank_m * 2.0 + path.width_m, path.bank_m * 0.2)
                }
            };
            let (places, spacing_m) = evenly_along(&centre_line(path), least_spacing_m.into());
            (places, spacing_m as f32, tolerance_m)
        }
        Shape::Paint(_) | Shape::Heightmap(_) => return Default::default(),
    };
    let want = |place: &DVec3| Want {
        at_m: place.xz(),
        miss_m: place.y as f32 - below.height_at(place.x, place.z),
        spacing_m,
    };
    let own: Vec<Want> = places.iter().map(want).collect();
    let (mut bumps, mut left) = spread(&own, earlier, tolerance_m);
    bumps.extend(meet(&mut left, tolerance_m));
    (bumps, own.into_iter().map(|want| Want { miss_m: 0.0, ..want }).collect())
}

fn evenly_along(line: &[DVec3], least_spacing_m: f64) -> (Vec<DVec3>, f64) {
    let lengths = || line.windows(2).map(|ends| ends[0].xz().distance(ends[1].xz()));
    let spacing_m = least_spacing_m.max(lengths().sum::<f64>() / MOST_PATH_PINS);
    let (mut places, mut next_m) = (Vec::new(), 0.0);
    for (ends, length_m) in line.windows(2).zip(lengths()) {
        while next_m < length_m {
            places.push(ends[0].lerp(ends[1], next_m / length_m));
            next_m += spacing_m;
        }
        next_m -= length_m;
    }
    places.extend(line.last());
    (places, spacing_m)
}

fn bump(at_m: DVec2, radius_m: f32, height_m: f32) -> Bump {
    Bump { at: (at_m * 4.0).round().as_ivec2().into(), radius_m, height_m }
}

/// The radius of the bump that meets one pin. Any wider, and neighbours would not settle.
const OWN_BUMP_SPACINGS: f32 = 1.6;

/// `own`, then those of the `earlier` that are clear of them: where two features overlap, the later
/// one has its way.
pub(super) fn with_anchors(own: &[Want], earlier: &[Want]) -> Vec<Want> {
    let is_clear = |anchor: &&Want| {
        own.iter()
            .all(|want| want.at_m.distance(anchor.at_m) as f32 > want.spacing_m * OWN_BUMP_SPACINGS)
    };
    own.iter().chain(earlier.iter().filter(is_clear)).copied().collect()
}

/// Wide bumps that take up most of the misses and leave the `earlier` places alone, with the wants
/// that are left.
fn spread(own: &[Want], earlier: &[Want], tolerance_m: f32) -> (Vec<Bump>, Vec<Want>) {
    let mut wants = with_anchors(own, earlier);
    let mut radius_m =
        own.iter().map(|want| want.miss_m.abs()).fold(0.0, f32::max) * REACH_PER_MISS;
    let mut bumps = Vec::new();
    while wants.iter().any(|want| radius_m > want.spacing_m * OWN_BUMP_SPACINGS) {
        let mut level =
            level_of_bumps(&mut wants, radius_m, (radius_m * WORTHWHILE).max(tolerance_m));
        bumps.append(&mut level);
        radius_m /= 2.0;
    }
    (bumps, wants)
}

/// One bump for each cluster of wants, each as high as the mean miss under it.
fn level_of_bumps(wants: &mut [Want], radius_m: f32, least_m: f32) -> Vec<Bump> {
    let cell_of = |at_m: DVec2| (at_m / f64::from(radius_m / 2.0)).floor().as_ivec2().to_array();
    let mut cells: BTreeMap<[i32; 2], Vec<usize>> = BTreeMap::new();
    wants
        .iter()
        .enumerate()
        .for_each(|(index, want)| cells.entry(cell_of(want.at_m)).or_default().push(index));

    // Each with the wants under it, and its share at each.
    let mut bumps: Vec<(Bump, Vec<(usize, f32)>)> = Vec::new();
    for (&[x, z], members) in &cells {
        if members.iter().any(|&index| radius_m > wants[index].spacing_m * OWN_BUMP_SPACINGS) {
            let bump = bump(
                members.iter().map(|&index| wants[index].at_m).sum::<DVec2>()
                    / members.len() as f64,
                radius_m,
                0.0,
            );
            let near = (x - 2..=x + 2)
                .flat_map(|x| cells.range([x, z - 2]..=[x, z + 2]))
                .flat_map(|(_, near)| near);
            let under = near
                .map(|&index| (index, bump_share(&bump, wants[index].at_m)))
                .filter(|(_, share)| *share > 0.0);
            bumps.push((bump, under.collect()));
        }
    }
    for _ in 0..SWEEPS {
        for (bump, under) in &mut bumps {
            let weighed = |of: &dyn Fn(usize) -> f32| {
                under.iter().map(|&(index, share)| share * of(index)).sum::<f32>()
            };
            let rise_m = weighed(&|index| wants[index].miss_m) / weighed(&|_| 1.0);
            if rise_m.abs() > least_m || bump.height_m != 0.0 {
                bump.height_m += rise_m;
                under.iter().for_each(|&(index, share)| wants[index].miss_m -= rise_m * share);
            }
        }
    }
    bumps.into_iter().map(|(bump, _)| bump).filter(|bump| bump.height_m != 0.0).collect()
}

/// A bump on each place that still misses.
fn meet(wants: &mut [Want], tolerance_m: f32) -> Vec<Bump> {
    let mut bumps: Vec<Bump> =
        wants.iter().map(|want| bump(want.at_m, want.spacing_m * OWN_BUMP_SPACINGS, 0.0)).collect();
    for _ in 0..2 * SWEEPS {
        for (index, bump) in bumps.iter_mut().enumerate() {
            let rise_m = wants[index].miss_m;
            if rise_m.abs() > tolerance_m {
                // Shared with those too near to be told apart, or they would pull against each other.
                let crowd: f32 = wants
                    .iter()
                    .map(|want| bump_share(bump, want.at_m))
                    .filter(|&share| share > 0.5)
                    .sum();
                bump.height_m += rise_m / crowd.max(1.0);
                wants.iter_mut().for_each(|want| {
                    want.miss_m -= rise_m / crowd.max(1.0) * bump_share(bump, want.at_m);
                });
            }
        }
    }
    bumps.retain(|bump| bump.height_m != 0.0);
    bumps
}
