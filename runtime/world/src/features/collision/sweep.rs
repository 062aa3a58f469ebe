//! A capsule against one triangle. The closest points follow Ericson, Real-Time Collision Detection, chapter 5.

use glam::Vec3A;

/// A gap that is no wider counts as a touch.
const TOUCH_M: f32 = 0.001;

/// All points within `radius_m` of an upright segment. Its position is that of the segment's lower end.
#[derive(Clone, Copy, Debug)]
pub struct Capsule {
    /// Its radius.
    pub radius_m: f32,
    /// The length of the segment. With zero it is a sphere.
    pub length_m: f32,
}

/// How a capsule goes on after it has met a face.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sliding {
    /// Along the face, in any direction.
    Free,
    /// Along the face without rising or sinking, as if that were a wall.
    Level,
}

/// Where a sweep ends.
#[derive(Clone, Copy, Debug)]
pub(super) struct Contact {
    /// The share of the motion that is free.
    pub(super) share: f32,
    /// From the obstacle to the capsule.
    pub(super) normal: Vec3A,
    /// How far the capsule is in the obstacle already.
    pub(super) depth_m: f32,
}

impl Capsule {
    /// Moves it from the origin by `motion`, by conservative advancement: the distance between two convex shapes is a
    /// convex function of the time, so a step to the root of its tangent never passes the contact. A capsule that
    /// already overlaps the triangle may move out of it, but not further in.
    pub(super) fn sweep(self, motion: Vec3A, triangle: [Vec3A; 3]) -> Option<Contact> {
        let mut contact = Contact { share: 0.0, normal: Vec3A::Y, depth_m: 0.0 };
        for _ in 0..12 {
            let gap = separation(motion * contact.share, self.length_m, triangle);
            let distance_m = gap.length();
            contact.normal = gap / distance_m;
            let (room_m, closing_m) = (distance_m - self.radius_m, -motion.dot(contact.normal));
            // A segment that runs through the triangle has no side to be kept on.
            if distance_m < 1e-4 || closing_m <= 0.0 {
                return None;
            }
            if room_m < TOUCH_M {
                contact.depth_m = -room_m;
                break;
            }
            contact.share += room_m / closing_m;
            if contact.share >= 1.0 {
                return None;
            }
        }
        Some(contact)
    }
}

/// The shortest vector from the triangle to the upright segment that rises from `foot`.
fn separation(foot: Vec3A, length_m: f32, [a, b, c]: [Vec3A; 3]) -> Vec3A {
    let (axis, normal) = (Vec3A::Y * length_m, (b - a).cross(c - a).normalize_or_zero());
    let edges = [(a, b - a), (b, c - b), (c, a - c)];
    let mut shortest = Vec3A::splat(1e15);
    let mut consider = |gap: Vec3A| {
        if gap.length_squared() < shortest.length_squared() {
            shortest = gap;
        }
    };
    for (start, edge) in edges {
        consider(between_segments(foot - start, axis, edge));
    }
    // Over the face, the nearest point of the segment is an end, or else where it crosses the plane.
    let crossing = (a - foot).dot(normal) / axis.dot(normal);
    for share in [0.0, 1.0, if (0.0..1.0).contains(&crossing) { crossing } else { 0.0 }] {
        let point = foot + axis * share;
        if edges.iter().all(|&(start, edge)| edge.cross(point - start).dot(normal) > 0.0) {
            consider(normal * (point - a).dot(normal));
        }
    }
    shortest
}

/// The shortest vector from the segment `second`, which begins at the origin, to `first`, which begins at `offset`.
fn between_segments(offset: Vec3A, first: Vec3A, second: Vec3A) -> Vec3A {
    // A division by zero gives NaN for a point or for parallel segments, and then any share will do.
    let share = |value: f32| if value > 0.0 { value.min(1.0) } else { 0.0 };
    let across = first.cross(second);
    let on_lines = share(second.cross(offset).dot(across) / across.length_squared());
    let on_second = share((offset + first * on_lines).dot(second) / second.length_squared());
    let to_start = offset - second * on_second;
    to_start + first * share(-to_start.dot(first) / first.length_squared())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn point() -> impl Strategy<Value = Vec3A> {
        [-2.0..2.0_f32, -2.0..2.0, -2.0..2.0].prop_map(Vec3A::from)
    }

    /// The least distance between points of a lattice on the triangle and the segment.
    fn sampled_distance(foot: Vec3A, length_m: f32, [a, b, c]: [Vec3A; 3]) -> f32 {
        let lattice = (0..=120).flat_map(|u| (0..=120 - u).map(move |v| [u, v]));
        let distance = |shares: [u8; 2]| {
            let [u, v] = shares.map(|share| f32::from(share) / 120.0);
            let point = a + (b - a) * u + (c - a) * v;
            point.distance(foot.with_y(point.y.clamp(foot.y, foot.y + length_m)))
        };
        lattice.map(distance).fold(f32::MAX, f32::min)
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn the_separation_is_the_least_distance(foot in point(), a in point(), b in point(), c in point(), length_m in prop_oneof![Just(0.0_f32), Just(0.9)]) {
            let (found_m, sampled_m) = (separation(foot, length_m, [a, b, c]).length(), sampled_distance(foot, length_m, [a, b, c]));
            prop_assert!(found_m <= sampled_m + 1e-4 && found_m > sampled_m - 0.04, "{found_m} against {sampled_m}");
        }

        #[test]
        fn a_sweep_stops_at_the_first_touch_however_long_it_is(way in point(), a in point(), b in point(), c in point()) {
            let (capsule, triangle) = (Capsule { radius_m: 0.3, length_m: 0.9 }, [a, b, c]);
            let distance_m = |foot| separation(foot, capsule.length_m, triangle).length();
            prop_assume!(distance_m(Vec3A::ZERO) > 0.31);
            let motion = way * 100.0;
            let contact = capsule.sweep(motion, triangle);
            let free = motion * contact.map_or(1.0, |contact| contact.share);
            let near = free.clamp_length_max(6.0);
            prop_assert!((0..=200).all(|step| distance_m(near * step as f32 / 200.0) > 0.299));
            prop_assert!(contact.is_none() || distance_m(free) < 0.305);
        }
    }
}
