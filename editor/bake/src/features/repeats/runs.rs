//! From a repeat as a scene has it to the rules that a player follows.

use farfield_formats::document::{Object, Repeat, Scene, Sides};
use farfield_formats::features::models::Instance;
use farfield_formats::features::modifiers::{PathKind, Shape};
use farfield_formats::features::repeats::{Fit, RepeatRule};
use farfield_formats::world::Site;
use farfield_world::space::Space;
use glam::{DMat3, DQuat, DVec2, DVec3, Quat, Vec3, Vec3Swizzles, dvec3};

use crate::{rotation_of, stretched};

/// The most copies that one side of one run may have.
const MOST_PIECES: f64 = 10_000.0;

/// Pieces that stand end to end are stretched in these steps, so that runs of like length share their draws. The rule makes up
/// for the rest by their scale.
const STRETCH_STEPS: f32 = 50.0;

/// The path of a repeat.
#[derive(Clone, Debug, PartialEq)]
pub struct RepeatPath {
    /// On a planet, what its points count from.
    pub site_deg: Site,
    /// X and Z of its points. The last is the first again if it is closed.
    pub points_m: Vec<DVec2>,
    /// Whether it is a curve through them.
    pub is_curved: bool,
    is_closed: bool,
}

impl RepeatPath {
    /// `None` if it follows a feature that is missing, or is no path.
    pub fn of(repeat: &Repeat, scene: &Scene) -> Option<Self> {
        let mut path = match &repeat.along {
            Some(name) => scene.features.iter().filter(|feature| feature.name == *name).find_map(
                |feature| {
                    let Shape::Path(path) = &feature.shape else { return None };
                    let points_m =
                        path.points_m.iter().map(|&point_m| DVec3::from(point_m).xz()).collect();
                    Some(Self {
                        site_deg: feature.site_deg,
                        points_m,
                        is_curved: path.kind != PathKind::Line,
                        is_closed: false,
                    })
                },
            )?,
            None => {
                let points_m = Self::own_places_m(repeat);
                let is_closed = repeat.closed && points_m.len() > 2;
                Self { site_deg: repeat.site_deg, points_m, is_curved: repeat.curved, is_closed }
            }
        };
        path.points_m.extend(path.points_m.first().copied().filter(|_| path.is_closed));
        path.points_m.dedup_by(|a, b| a.distance(*b) < 0.01);
        Some(path)
    }

    /// X and Z of a repeat's own points, after its turn and its position.
    pub fn own_places_m(repeat: &Repeat) -> Vec<DVec2> {
        let origin_m = DVec3::from(repeat.position_m).xz();
        let turn = DVec2::from_angle(-f64::from(repeat.turn_deg).to_radians());
        repeat.points_m.iter().map(|&point_m| origin_m + turn.rotate(point_m.into())).collect()
    }

    /// Its corners, moved to the left by `offset_m` with mitres.
    fn beside(&self, offset_m: f64) -> Vec<DVec2> {
        let (points, last) = (&self.points_m, self.points_m.len() - 1);
        let left_of = |segment: usize| -(points[segment + 1] - points[segment]).normalize().perp();
        let corner = |index: usize| {
            let before = index.checked_sub(1).unwrap_or(if self.is_closed { last - 1 } else { 0 });
            let after = if index < last {
                index
            } else if self.is_closed {
                0
            } else {
                last - 1
            };
            let (before, after) = (left_of(before), left_of(after));
            points[index] + (before + after) / (1.0 + before.dot(after)).max(0.25) * offset_m
        };
        (0..=last).map(corner).collect()
    }
}

/// One side of one smooth run of a repeat.
pub(crate) struct Run {
    /// Its stations are not on the ground yet.
    pub(crate) rule: RepeatRule,
    /// What each copy is.
    pub(crate) object: Object,
}

#[derive(Clone, Copy)]
struct Side {
    is_right: bool,
    /// Which of the stations it has: the first, and then every so many.
    first: usize,
    stride: usize,
}

impl Side {
    fn all_of(repeat: &Repeat) -> Vec<Self> {
        let [left, right] = [false, true].map(|is_right| Self { is_right, first: 0, stride: 1 });
        match repeat.sides {
            Sides::Left => vec![left],
            Sides::Right => vec![right],
            Sides::Alternate if repeat.spacing_m.is_some() => {
                vec![Self { stride: 2, ..left }, Self { first: 1, stride: 2, ..right }]
            }
            Sides::Both | Sides::Alternate => vec![left, right],
        }
    }
}

/// The runs of a repeat whose model has those `bounds`.
pub(crate) fn runs_of(
    repeat: &Repeat,
    path: &RepeatPath,
    bounds: [[f64; 3]; 2],
    world: &Space,
) -> Vec<Run> {
    if path.points_m.len() < 2 {
        return Vec::new();
    }
    let (site, mut runs) = (world.moved_to(path.site_deg), Vec::new());
    for side in Side::all_of(repeat) {
        let offset_m = if side.is_right { -repeat.offset_m } else { repeat.offset_m };
        let mut add = |points_m: &[DVec2], offset_m: f32, has_last_station: bool| {
            let rule = RepeatRule { offset_m, ..rule_through(points_m, &site, repeat) };
            runs.push(fill(rule, repeat, bounds, side, has_last_station));
        };
        if path.is_curved {
            add(&path.points_m, offset_m, !path.is_closed);
            continue;
        }
        let corners = path.beside(offset_m.into());
        for (index, ends) in corners.windows(2).enumerate() {
            // The station at a corner belongs to the run that begins there.
            add(ends, 0.0, index + 2 == corners.len() && !path.is_closed);
        }
    }
    runs.retain(|run| run.rule.count() > 0);
    runs
}

/// A rule with no stations yet, on the plane that touches height zero at its first point.
fn rule_through(points_m: &[DVec2], site: &Space, repeat: &Repeat) -> RepeatRule {
    let in_world = |point_m: DVec2| site.to_planet(site.bend(dvec3(point_m.x, 0.0, point_m.y)));
    let (origin_m, attitude) = (in_world(points_m[0]), site.attitude_at(points_m[0]));
    let on_plane = |&point_m: &DVec2| {
        (attitude.inverse() * (in_world(point_m) - origin_m)).xz().as_vec2().into()
    };
    let is_spaced = repeat.spacing_m.is_some();
    RepeatRule {
        origin_m: origin_m.into(),
        attitude: attitude.as_quat().into(),
        curvature: if site.is_round() { site.radius_m().recip() as f32 } else { 0.0 },
        points_m: points_m.iter().map(on_plane).collect(),
        offset_m: 0.0,
        shares: [0.0; 2],
        rises_cm: Vec::new(),
        fit: if is_spaced {
            Fit::Spaced
        } else if repeat.stepped {
            Fit::Stepped
        } else {
            Fit::Sloped
        },
        jitter_m: repeat.jitter_m,
        jitter_turn: (repeat.jitter_deg / 4.0).to_radians().tan(),
        jitter_size: repeat.jitter_size,
        seed: repeat.seed.wrapping_mul(0x632b_e5ab)
            ^ (points_m[0].element_sum() * 16.0) as i64 as u32,
        piece: Instance {
            position_m: [0.0; 3],
            rotation: Quat::IDENTITY.into(),
            scale: repeat.scale,
        },
        length_m: 1.0,
    }
}

/// Gives a rule its stations and its piece.
fn fill(
    mut rule: RepeatRule,
    repeat: &Repeat,
    bounds: [[f64; 3]; 2],
    side: Side,
    has_last_station: bool,
) -> Run {
    let about_face = Quat::from_rotation_y(if side.is_right { std::f32::consts::PI } else { 0.0 });
    let (mut object, rotation) = (repeat.object(), about_face * rotation_of(repeat.rotation_deg));
    let path_m = rule.path_length_m();
    let own_m = turned_box(&object, bounds, rotation.as_dquat())[1].x * 2.0;
    let spans =
        (path_m / repeat.spacing_m.map_or(own_m, f64::from)).round().clamp(1.0, MOST_PIECES);
    if rule.fit != Fit::Spaced {
        let factor =
            (((path_m / spans / own_m) as f32 * STRETCH_STEPS).round() / STRETCH_STEPS).max(0.1);
        let along = &mut object.stretch[(rotation.inverse() * Vec3::X).abs().max_position()];
        *along = (*along * factor).clamp(*Object::STRETCH.start(), *Object::STRETCH.end());
    }
    let [centre_m, half_m] = turned_box(&object, bounds, rotation.as_dquat());
    let stations = spans as usize + usize::from(has_last_station || rule.fit != Fit::Spaced);
    rule.rises_cm = vec![0; (stations - side.first).div_ceil(side.stride)];
    rule.shares = [side.first, side.stride].map(|stations| (stations as f64 / spans) as f32);
    rule.piece = Instance {
        position_m: (DVec3::Y * half_m.y - centre_m).into(),
        rotation: rotation.into(),
        ..rule.piece
    };
    rule.length_m = (half_m.x * 2.0).max(1e-3) as f32;
    rule.seed ^= u32::from(side.is_right) << 20;
    Run { rule, object }
}

/// The middle and the half size of the box around an object that is turned so.
fn turned_box(object: &Object, bounds: [[f64; 3]; 2], rotation: DQuat) -> [DVec3; 2] {
    let [min, max] = stretched(bounds, object.stretch).map(DVec3::from);
    let linear = DMat3::from_quat(rotation) * f64::from(object.scale);
    [linear * min.midpoint(max), linear.abs() * (max - min) / 2.0]
}
