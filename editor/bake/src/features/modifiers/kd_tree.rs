//! Finds the places in an area, among places that count from many sites.

use std::ops::Range;

use farfield_formats::world::Area;
use farfield_world::space::{Bounds, Space};
use glam::{DVec2, DVec3};

/// A node with no more places than this is not split.
const LEAF: usize = 16;

/// A k-d tree over places. They are held as points in the world's own axes, so one tree serves every site of a planet.
pub(super) struct KdTree {
    /// Each node has a range of them, which its two children halve.
    entries: Vec<Entry>,
    /// The root is at 1, and the children of `n` are at `2n` and `2n + 1`.
    nodes: Vec<Bounds>,
}

struct Entry {
    point_m: DVec3,
    index: usize,
}

/// A place that a search has found.
pub(super) struct FoundPlace {
    /// Its rank among the places that the tree was built from.
    pub(super) index: usize,
    /// Its rank in [`KdTree::indices`].
    pub(super) slot: usize,
}

/// Where a place of `space` lies at height zero, in the world's own axes.
fn point_of(space: &Space, place_m: DVec2) -> DVec3 {
    match space.is_round() {
        true => space.axes() * space.up_at(place_m) * space.radius_m(),
        false => DVec3::new(place_m.x, 0.0, place_m.y),
    }
}

fn overlap(a: &Bounds, b: &Bounds) -> bool {
    (a.min.cmple(b.max) & b.min.cmple(a.max)).all()
}

fn holds(bounds: &Bounds, point_m: DVec3) -> bool {
    overlap(bounds, &Bounds { min: point_m, max: point_m })
}

impl KdTree {
    /// Each place comes with the space that it counts from.
    pub(super) fn new<'a>(places: impl Iterator<Item = (&'a Space, DVec2)>) -> Self {
        let entry = |(index, (space, place_m))| Entry { point_m: point_of(space, place_m), index };
        let entries: Vec<Entry> = places.enumerate().map(entry).collect();
        let count = entries.len();
        let nowhere = Bounds { min: DVec3::MAX, max: DVec3::MIN };
        let nodes = vec![nowhere; 2 * count.div_ceil(LEAF).next_power_of_two()];
        let mut tree = Self { entries, nodes };
        tree.split(1, 0..count);
        tree
    }

    fn split(&mut self, node: usize, range: Range<usize>) {
        let (entries, bounds) = (&mut self.entries[range.clone()], &mut self.nodes[node]);
        for entry in &*entries {
            (bounds.min, bounds.max) =
                (bounds.min.min(entry.point_m), bounds.max.max(entry.point_m));
        }
        if entries.len() > LEAF {
            let (axis, half) = ((bounds.max - bounds.min).max_position(), entries.len() / 2);
            entries
                .select_nth_unstable_by(half, |a, b| a.point_m[axis].total_cmp(&b.point_m[axis]));
            self.split(2 * node, range.start..range.start + half);
            self.split(2 * node + 1, range.start + half..range.end);
        }
    }

    /// The index of the place in each slot. Slots are in the tree's own order, which keeps neighbours together.
    pub(super) fn indices(&self) -> impl Iterator<Item = usize> {
        self.entries.iter().map(|entry| entry.index)
    }

    /// Calls `each` once for every place that lies in `area` of `space`, and for some that lie near it.
    pub(super) fn visit(&self, space: &Space, area: Area, mut each: impl FnMut(FoundPlace)) {
        if area.is_empty() {
            return;
        }
        let (min, max) = (DVec2::from(area.min), DVec2::from(area.max));
        let (centre_m, half_m) = (point_of(space, min.midpoint(max)), (max - min) / 2.0);
        // Callers measure distances in f32, and a place is rounded on its way from site to site.
        let slack_m = 0.01 + 1e-5 * half_m.max_element() + 1e-6 * space.radius_m();
        let reach_m = slack_m
            + match space.is_round() {
                // No distance on a stereographic map is shorter than the true one.
                true => DVec3::splat(half_m.length()),
                false => DVec3::new(half_m.x, 0.0, half_m.y),
            };
        let (bounds, all) =
            (Bounds { min: centre_m - reach_m, max: centre_m + reach_m }, 0..self.entries.len());
        self.visit_under(1, all.clone(), &bounds, &mut |slot| {
            each(FoundPlace { index: self.entries[slot].index, slot });
        });
        if space.is_round() {
            // The map has no place for the antipode of its site, and rounding may put that anywhere on it.
            let antipode_m = -point_of(space, DVec2::ZERO);
            let around =
                Bounds { min: antipode_m, max: antipode_m }.widened(1e-6 * space.radius_m());
            self.visit_under(1, all, &around, &mut |slot| {
                if !holds(&bounds, self.entries[slot].point_m) {
                    each(FoundPlace { index: self.entries[slot].index, slot });
                }
            });
        }
    }

    fn visit_under(
        &self,
        node: usize,
        range: Range<usize>,
        bounds: &Bounds,
        each: &mut impl FnMut(usize),
    ) {
        if !overlap(&self.nodes[node], bounds) {
            return;
        }
        if range.len() <= LEAF {
            range.filter(|&slot| holds(bounds, self.entries[slot].point_m)).for_each(each);
        } else {
            let middle = range.start + range.len() / 2;
            self.visit_under(2 * node, range.start..middle, bounds, each);
            self.visit_under(2 * node + 1, middle..range.end, bounds, each);
        }
    }
}

#[cfg(test)]
mod tests {
    use farfield_formats::features::planets::Planet;
    use farfield_formats::world::Site;

    use super::*;

    /// Rows of 500 places that are 80 m apart, with 130 m from row to row.
    fn rows(space: &Space, count: u32) -> KdTree {
        let place =
            |index: u32| DVec2::new(f64::from(index % 500) * 80.0, f64::from(index / 500) * 130.0);
        KdTree::new((0..count * 500).map(|index| (space, place(index))))
    }

    #[test]
    fn a_search_yields_the_same_few_places_however_many_others_there_are() {
        for sphere in [None, Some(Planet::default().sphere())] {
            let space = Space::at(sphere, Site([40.0, 10.0]));
            for count in [3, 30, 300] {
                let (area, mut found) = (Area::around(DVec2::new(840.0, 130.0), 45.0), Vec::new());
                rows(&space, count).visit(&space, area, |hit| found.push(hit.index));
                found.sort_unstable();
                assert_eq!(found, [510, 511], "{count} rows");
            }
        }
    }
}
