//! Occlusion culling by the ground itself, with an occlusion horizon (Downs et al. 2001).
//!
//! The view is cut into columns, as a level camera would see them, and into slices by depth. Each holds how steeply the
//! ground rises there or nearer. Ground is solid under its lowest point, so the tiles' height ranges are the occluders.

use farfield_world::space::{Bounds, Node};
use farfield_world::tile::{Heights, PATCH_DEPTH};
use glam::{DVec3, Vec2, Vec3Swizzles};

use crate::camera::Frustum;

const COLUMNS: usize = 96;

/// Two slices for each doubling of the depth, from [`NEAREST_M`] on.
const SLICES: usize = 24;
const NEAREST_M: f32 = 16.0;

/// An occluder is split until its depth is this many times its size.
const OCCLUDER_RATIO: f32 = 14.0;

/// How much wider than the view it is, so that it serves the tiles just outside too.
const WIDENING: f32 = 1.3;

/// What the ground hides from one camera. The default one hides nothing.
#[derive(Default)]
pub(crate) struct Horizon {
    eye_m: DVec3,
    /// The camera's level axes, in X and Z.
    forward: Vec2,
    right: Vec2,
    /// The columns for each unit of sideways distance over depth.
    columns_per_tangent: f32,
    /// For each slice and column, the height over the eye for each metre of depth under which all further things are hidden.
    slopes: Vec<[f32; COLUMNS]>,
}

/// A box as the columns and the slices see it.
struct Footprint {
    /// Its left and right end, in columns.
    columns: [f32; 2],
    /// The nearest and the furthest.
    depths_m: [f32; 2],
}

impl Footprint {
    /// The slopes to its near and its far side, at that height over the eye.
    fn slopes(&self, rise_m: f32) -> Vec2 {
        rise_m / Vec2::from(self.depths_m)
    }
}

/// The slice that a depth lies in. The first bit of a float's mantissa halves each octave.
fn slice_of(depth_m: f32) -> usize {
    ((depth_m.to_bits() >> 22).saturating_sub(NEAREST_M.to_bits() >> 22)) as usize
}

impl Horizon {
    /// The horizon of the tiles that `heights_of` gives. The triangles that are drawn may lie `error_px` under their
    /// heights. A planet hides its far side by its own curve, and gets no horizon.
    pub(crate) fn new<'a>(
        frustum: &Frustum,
        error_px: f32,
        heights_of: &dyn Fn(Node) -> Option<&'a Heights>,
    ) -> Self {
        if frustum.space.is_round() {
            return Self::default();
        }
        let camera = &frustum.camera;
        let forward = camera.forward().xz().normalize_or(Vec2::X);
        let mut horizon = Self {
            eye_m: camera.eye_m,
            forward,
            right: forward.perp(),
            columns_per_tangent: COLUMNS as f32
                / 2.0
                / (camera.spread(frustum.aspect).x * WIDENING),
            slopes: vec![[f32::MIN; COLUMNS]; SLICES],
        };
        for root in frustum.space.roots(camera.eye_m, frustum.reach_m) {
            heights_of(root).inspect(|heights| horizon.add(root, (root, heights), heights_of));
        }
        let (mut nearer, margin) = ([f32::MIN; COLUMNS], error_px / frustum.focal_px as f32);
        for slice in &mut horizon.slopes {
            for (slope, nearer) in slice.iter_mut().zip(&mut nearer) {
                *nearer = if *slope > *nearer { *slope } else { *nearer };
                *slope = *nearer - margin;
            }
        }
        horizon
    }

    fn add<'a>(
        &mut self,
        node: Node,
        mut source: (Node, &'a Heights),
        heights_of: &dyn Fn(Node) -> Option<&'a Heights>,
    ) {
        let footprint = self.footprint(&node.bounds([0.0; 2]));
        let Footprint { columns: [left, right], depths_m: [near_m, far_m] } = footprint;
        if far_m < NEAREST_M || right < 0.0 || left > COLUMNS as f32 {
            return;
        }
        if source.0.level + 1 == node.level {
            source = heights_of(node).map_or(source, |heights| (node, heights));
        }
        let (tile, heights) = source;
        if near_m < node.size_m() as f32 * OCCLUDER_RATIO && node.level - tile.level < PATCH_DEPTH {
            return node
                .children()
                .into_iter()
                .for_each(|child| self.add(child, source, heights_of));
        }
        let rise_m = heights.range_m(tile, node)[0] - self.eye_m.y as f32;
        if near_m > NEAREST_M
            && let Some(slice) = self.slopes.get_mut(slice_of(far_m))
        {
            let own = footprint.slopes(rise_m).min_element();
            // The columns whose middles it covers.
            let end = ((right + 0.5) as usize).min(COLUMNS);
            for slope in slice[..end].iter_mut().skip((left + 0.5) as usize) {
                *slope = if own > *slope { own } else { *slope };
            }
        }
    }

    /// A box that reaches behind the eye spans far more than all columns, on the sides that it lies on.
    fn footprint(&self, bounds: &Bounds) -> Footprint {
        let [min, max] = [bounds.min, bounds.max].map(|end| (end - self.eye_m).xz().as_vec2());
        let (mut least, mut most) = (Vec2::MAX, Vec2::MIN);
        for corner in [min, min.with_x(max.x), max.with_x(min.x), max] {
            let depth_m = corner.dot(self.forward);
            let tangent = corner.dot(self.right) / if depth_m > 0.01 { depth_m } else { 0.01 };
            let place =
                Vec2::new(tangent * self.columns_per_tangent + COLUMNS as f32 / 2.0, depth_m);
            (least, most) = (least.min(place), most.max(place));
        }
        Footprint { columns: [least.x, most.x], depths_m: [least.y, most.y] }
    }

    /// True only if all of the box is behind ground. Its reflection in level water under the eye is then hidden too.
    pub(crate) fn hides(&self, bounds: &Bounds) -> bool {
        self.hides_with_margin(bounds, 0.0)
    }

    /// Whether it would hide the box even if that were higher by so much for each metre of its depth.
    pub(crate) fn hides_with_margin(&self, bounds: &Bounds, margin: f32) -> bool {
        if cfg!(feature = "only-planets") {
            return false;
        }
        let footprint = self.footprint(bounds);
        let Footprint { columns: [left, right], depths_m: [near_m, _] } = footprint;
        let nearer = slice_of(near_m).min(SLICES).checked_sub(1);
        let Some(slice) = nearer.and_then(|index| self.slopes.get(index)) else { return false };
        let own = footprint.slopes((bounds.max.y - self.eye_m.y) as f32).max_element() + margin;
        // Slopes are known at the columns' middles, so the one beyond each end counts too.
        let columns = slice.get((left - 0.5) as usize..(right + 1.5) as usize);
        near_m > NEAREST_M
            && left > 0.5
            && columns.is_some_and(|columns| columns.iter().all(|&slope| own < slope))
    }
}

#[cfg(test)]
mod tests {
    use farfield_formats::world::{Layer, Terrain};
    use farfield_world::Generator;
    use farfield_world::space::{Ray, Space};
    use farfield_world::tile::Tile;
    use glam::dvec3;

    use super::*;
    use crate::camera::Camera;

    #[test]
    fn it_hides_much_of_hilly_land_and_nothing_that_a_ray_can_reach() {
        let hills = Layer { height_m: 900.0, resolution_m: 9000.0, levels: 4, ..Layer::default() };
        let (generator, root) = (
            Generator::new(&Terrain { seed: 3, layers: vec![hills] }),
            Node { level: 0, x: 0, z: 0 },
        );
        let tiles: Vec<_> = (std::iter::once(root).chain(root.children()))
            .map(|node| (node, Tile::generate(&generator, node, None, [1.0, 0.0, 0.0]).heights))
            .collect();
        let heights_of = |node| tiles.iter().find(|tile| tile.0 == node).map(|tile| &tile.1);
        let is_blocked = |origin: DVec3, point: DVec3| {
            let ray = Ray { origin, direction: (point - origin).normalize() };
            let mut hits = tiles[1..]
                .iter()
                .filter_map(|(node, heights)| heights.cast(&Space::default(), *node, *node, &ray));
            hits.any(|hit| hit.distance_m < origin.distance(point))
        };

        let mut hidden = 0;
        for turn in 0..12_u8 {
            let middle = root.position_m([0.4 + 0.02 * f64::from(turn), 0.5], 0.0);
            let over_m = [5.0, 60.0, 400.0][usize::from(turn % 3)];
            let eye_m = middle.with_y(f64::from(generator.height_at(middle.x, middle.z)) + over_m);
            let (heading_deg, pitch_deg) = (f32::from(turn) * 67.0, f32::from(turn % 4) * -9.0);
            let camera =
                Camera { eye_m, heading_deg, pitch_deg, fov_deg: 55.0, ..Camera::default() };
            let horizon =
                Horizon::new(&Frustum::new(&camera, [1280, 720], 40_000.0), 1.0, &heights_of);
            for place in 0..40 * 40 {
                let foot =
                    root.position_m([place % 40, place / 40].map(|at| f64::from(at) / 40.0), 0.0);
                let min = foot.with_y(generator.height_at(foot.x, foot.z).into());
                let max = min + dvec3(300.0, 30.0, 300.0);
                if horizon.hides(&Bounds { min, max }) {
                    hidden += 1;
                    for corner in [max, max.with_x(min.x), max.with_z(min.z), min.with_y(max.y)] {
                        assert!(is_blocked(eye_m, corner), "{corner} shows from {camera:?}");
                    }
                }
            }
        }
        assert!(hidden > 1000, "{hidden}");
    }
}
