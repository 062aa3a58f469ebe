//! Brings the ground to a modifier's pins, whatever the seed has put there.

use farfield_formats::document::{Modifier, Scene};
use farfield_formats::features::modifiers::raster::RasterPyramid;
use farfield_formats::features::modifiers::{Bump, PathKind, Shape};
use farfield_formats::world::Area;
use farfield_world::exact::rotated_x;
use farfield_world::features::modifiers::centre_line;
use glam::{DVec2, DVec3, IVec2, Vec3Swizzles};

use super::anchors::EarlierAnchors;
use super::solver;

/// A path has no more pins.
const MOST_PATH_PINS: f64 = 120.0;

/// A place whose height must change by a given amount. An anchor is one that must not change.
#[derive(Clone, Copy, Debug)]
pub(super) struct HeightConstraint {
    pub(super) at_m: DVec2,
    /// How much higher the ground must still become.
    pub(super) residual_m: f32,
    /// The distance to the next constraint of its modifier. No bump of its own is much narrower.
    pub(super) spacing_m: f32,
}

impl HeightConstraint {
    /// The radius of the bump that meets this constraint alone.
    pub(super) fn bump_radius_m(&self) -> f32 {
        self.spacing_m * OWN_BUMP_SPACINGS
    }

    /// Whether it takes the place of an earlier modifier's anchor: where two modifiers overlap, the later one wins.
    pub(super) fn covers(&self, anchor: &Self) -> bool {
        self.at_m.distance(anchor.at_m) as f32 <= self.bump_radius_m()
    }
}

/// Makes the Ys of an additive shape true heights. Returns the bump that a pin is. `ground_m` has the height under each
/// point of a path.
pub(super) fn rest_on(shape: &mut Shape<RasterPyramid>, ground_m: &[f32]) -> Vec<Bump> {
    match shape {
        Shape::Pin(pin) => {
            return vec![bump(DVec3::from(pin.at_m).xz(), pin.radius_m, pin.at_m[1] as f32)];
        }
        Shape::Path(path) => {
            for ([_, y, _], &under_m) in path.points_m.iter_mut().zip(ground_m) {
                *y += f64::from(under_m);
            }
        }
        Shape::Stamp(stamp) if stamp.at_m[1] != 0.0 => {
            return vec![bump(
                DVec3::from(stamp.at_m).xz(),
                stamp.radius_m * 2.0,
                stamp.at_m[1] as f32,
            )];
        }
        Shape::Stamp(_) | Shape::Paint(_) | Shape::Heightmap(_) | Shape::Area(_) => {}
    }
    Vec::new()
}

/// The sea or a lake, as far as it is known before the ground is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum StillWater {
    Sea { level_m: f32 },
    Lake { level_m: f32 },
}

impl StillWater {
    /// A road that is further over a lake's level is taken to be somewhere else.
    const HIGHEST_BRIDGE_M: f32 = 12.0;

    /// All that a modifier may cross by a bridge.
    pub(super) fn under(modifier: &Modifier, scene: &Scene) -> Vec<Self> {
        let sea = scene
            .sea
            .filter(|_| modifier.crossing.is_some())
            .map(|sea| Self::Sea { level_m: sea.level_m });
        let lakes = scene
            .lakes
            .iter()
            .filter(|lake| !lake.hidden)
            .filter_map(|lake| Some(Self::Lake { level_m: lake.level_m? }));
        let is_road = modifier.shape.is_road();
        sea.into_iter().chain(lakes).filter(|_| is_road && modifier.pinned).collect()
    }

    fn lies_between(self, ground_m: f32, pin_m: f32) -> bool {
        match self {
            Self::Sea { level_m } => ground_m < level_m && pin_m > level_m - 1.0,
            Self::Lake { level_m } => {
                ground_m < level_m && (-1.0..Self::HIGHEST_BRIDGE_M).contains(&(pin_m - level_m))
            }
        }
    }
}

/// The places that the ground under a pinned shape must pass through.
pub(super) struct Pins {
    pub(super) places: Vec<DVec3>,
    /// The distance from one pin to the next.
    spacing_m: f32,
    /// By how much the ground may miss them.
    tolerance_m: f32,
}

impl Pins {
    /// `None` for paint, which has pins of its own, and for a heightmap, an area and a line, which need none.
    pub(super) fn of(shape: &Shape<RasterPyramid>) -> Option<Self> {
        let (places, spacing_m, tolerance_m): (Vec<DVec3>, f32, f32) = match shape {
            Shape::Pin(pin) => (vec![pin.at_m.into()], pin.radius_m / OWN_BUMP_SPACINGS, 0.005),
            Shape::Stamp(stamp) => {
                let spacing = (0.7 / f64::from(stamp.stretch)).max(0.3);
                let local = (-3..=3)
                    .flat_map(|x| (-3..=3).map(move |z| IVec2::new(x, z).as_dvec2() * spacing));
                let inside = local.filter(|local| {
                    (local * DVec2::new(stamp.stretch.into(), 1.0)).length() <= 1.0
                });
                let offsets = inside.map(|local| {
                    rotated_x(stamp.turn_deg).rotate(local) * f64::from(stamp.radius_m)
                });
                let places = offsets
                    .map(|offset| DVec3::from(stamp.at_m) + DVec3::new(offset.x, 0.0, offset.y));
                (
                    places.collect(),
                    spacing as f32 * stamp.radius_m,
                    stamp.height_m.abs() * 0.01 + 0.05,
                )
            }
            Shape::Path(path) => {
                // The banks of a road or a river can make up for some of the miss themselves.
                let (least_spacing_m, tolerance_m) = match path.kind {
                    PathKind::Line => return None,
                    PathKind::Ridge => (path.width_m / 2.0, path.height_m.abs() * 0.03 + 0.05),
                    PathKind::Road | PathKind::River => {
                        (path.bank_m * 2.0 + path.width_m, path.bank_m * 0.2)
                    }
                };
                let (places, spacing_m) = evenly_along(&centre_line(path), least_spacing_m.into());
                (places, spacing_m as f32, tolerance_m)
            }
            Shape::Paint(_) | Shape::Heightmap(_) | Shape::Area(_) => return None,
        };
        Some(Self { places, spacing_m, tolerance_m })
    }

    /// The pins as anchors, for later modifiers to leave where they are.
    pub(super) fn anchors(&self) -> Vec<HeightConstraint> {
        self.places.iter().map(|place| self.constraint(place, 0.0)).collect()
    }

    /// The bumps that bring the ground to them from `ground_m`, which has the height under each. The bed of
    /// water that is `bridged` stays where it is: the bump that raised it would lift the shore too.
    pub(super) fn bumps(
        &self,
        ground_m: &[f32],
        bridged: &[StillWater],
        earlier: EarlierAnchors,
    ) -> Vec<Bump> {
        let own: Vec<HeightConstraint> = (self.places.iter().zip(ground_m))
            .map(|(place, &under_m)| {
                let is_bridged =
                    bridged.iter().any(|water| water.lies_between(under_m, place.y as f32));
                self.constraint(place, if is_bridged { 0.0 } else { place.y as f32 - under_m })
            })
            .collect();
        solver::solve(&own, earlier, self.tolerance_m)
    }

    fn constraint(&self, place: &DVec3, residual_m: f32) -> HeightConstraint {
        HeightConstraint { at_m: place.xz(), residual_m, spacing_m: self.spacing_m }
    }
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

pub(super) fn bump(at_m: DVec2, radius_m: f32, height_m: f32) -> Bump {
    Bump { at: (at_m * 4.0).round().as_ivec2().into(), radius_m, height_m }
}

/// The radius of the bump that meets one pin. Any wider, and neighbours would not settle.
pub(super) const OWN_BUMP_SPACINGS: f32 = 1.6;

/// `own`, then those of the `earlier` that none of them covers.
pub(super) fn with_anchors(
    own: &[HeightConstraint],
    earlier: &[HeightConstraint],
) -> Vec<HeightConstraint> {
    let reach = |constraint: &HeightConstraint| {
        Area::around(constraint.at_m, f64::from(constraint.bump_radius_m()) * 1.001)
    };
    let area = own.iter().map(reach).fold(Area::default(), Area::and);
    let is_clear = |anchor: &&HeightConstraint| {
        !area.contains(anchor.at_m) || !own.iter().any(|constraint| constraint.covers(anchor))
    };
    own.iter().chain(earlier.iter().filter(is_clear)).copied().collect()
}
