//! Which patches to draw: geomipmapping (de Boer 2000) down the quadtree.
//!
//! A patch always has the same cells. It spans a tile with every eighth sample, or a quarter of it
//! with every fourth, and so on, so distant patches merge into few draws. Where a finer tile is
//! ready and near enough, the descent goes on in that one.

use farfield_shaders::Flags;
use farfield_world::space::{Node, Space};
use farfield_world::tile::{PATCH_CELLS, PATCH_DEPTH};

use super::tiles::{Maps, SUBMERGED_COARSENING, Sectors, Tiles};
use crate::sorted_map::SortedMap;

/// A node splits when its urge passes 1, and its children have morphed to their own heights by the
/// time that it reaches this.
const MORPHED_AT: f64 = 1.5;

/// A reflection is small and rippled, so it takes a node whole until the urge to split that passes this.
const MIRRORED_URGE: f64 = 4.0;

/// One draw of ground: a square of [`PATCH_CELLS`]² cells.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Patch {
    /// The square of the quadtree that it covers.
    pub node: Node,
    /// The tile that it takes its heights and maps from.
    pub tile: Node,
    /// From the shape of its parent (0) to its own (1).
    pub morph: f32,
    /// Its lowest and highest ground.
    pub range_m: [f32; 2],
    /// From the eye to its box.
    pub distance_m: f32,
    /// Whether all of it lies under murky water.
    pub is_submerged: bool,
    /// Whether it is in view.
    pub seen: bool,
    /// Whether the reflection draws it. That may take one patch where the view has several.
    pub reflected: bool,
    /// The parts of the ground's shader that only some patches need, and this one does.
    pub flags: Flags,
}

/// One frame's patches, from the finest tiles to the coarsest. That is roughly from near to far, and keeps those of one
/// tile together, which saves binding its maps again.
#[derive(Default)]
pub(crate) struct Selection {
    pub(crate) patches: Vec<Patch>,
    nodes: SortedMap<Node, ()>,
    pub(super) space: Space,
    /// To the nearest patch's box.
    pub(crate) nearest_m: f64,
    /// On the level, to the nearest patch in view that has the sea on it.
    pub(crate) nearest_water_m: f64,
    /// The [`Sectors::detail`] that it was made for.
    pub(crate) detail: f64,
    /// Whether some patch waits for a later frame to split.
    pub(crate) deferred: bool,
}

impl Selection {
    /// Splitting a patch of `previous` means building four meshes, so only `splits` of them do.
    pub(crate) fn new<M: Maps>(
        tiles: &Tiles<M>,
        sectors: &Sectors,
        pixel_error: f32,
        previous: &Self,
        splits: usize,
    ) -> Self {
        let selection = Self {
            nearest_m: f64::MAX,
            nearest_water_m: f64::MAX,
            detail: sectors.detail,
            space: sectors.frustum.space,
            ..Self::default()
        };
        let urge_per_angle = sectors.frustum.focal_px / f64::from(pixel_error);
        let mut descent = Descent { tiles, sectors, urge_per_angle, previous, splits, selection };
        for root in
            sectors.frustum.space.roots(sectors.frustum.camera.eye_m, sectors.frustum.reach_m)
        {
            descent.visit(root, root, f64::MAX, true);
        }
        descent.selection
    }

    fn add(&mut self, patch: Patch) {
        let index = self.patches.partition_point(|other| other.tile.level >= patch.tile.level);
        self.patches.insert(index, patch);
    }

    /// The patch that is `node` or holds it.
    pub(crate) fn covering(&self, node: Node) -> Option<Node> {
        std::iter::successors(Some(node), |node| node.parent())
            .find(|&node| self.nodes.get(node).is_some())
    }

    /// By how many levels each of [`Node::neighbours`] is coarser than `node`.
    pub(crate) fn level_gaps(&self, node: Node) -> [u8; 4] {
        self.space.neighbours(node).map(|neighbour| {
            self.covering(neighbour).map_or(0, |coarser| node.level - coarser.level)
        })
    }
}

struct Descent<'a, M> {
    tiles: &'a Tiles<M>,
    sectors: &'a Sectors,
    urge_per_angle: f64,
    previous: &'a Selection,
    splits: usize,
    selection: Selection,
}

impl<M: Maps> Descent<'_, M> {
    /// `may_reflect` is false under a node that the reflection has taken.
    fn visit(&mut self, node: Node, tile: Node, parent_urge: f64, may_reflect: bool) {
        let Some(resident) = self.tiles.resident(tile) else { return };
        let (frustum, range_m) = (&self.sectors.frustum, resident.heights.range_m(tile, node));
        let (space, eye) = (&frustum.space, frustum.camera.eye_m);
        let extent = frustum.extent(node, self.tiles.recipe.awash(range_m));
        let estimate = |node| frustum.extent(node, self.tiles.estimate_range(space, tile, node));
        // A tile's children may stand a little higher than its own samples show.
        let outer = if node == tile { estimate(node) } else { extent };
        let (seen, reflected) =
            (outer.is_seen, may_reflect && frustum.sees_reflected(&outer.bounds));
        if !seen && !reflected || self.tiles.horizon.hides(&outer.bounds) {
            return;
        }
        let distance_m = extent.distance_m;
        let is_submerged = frustum.is_submerged(range_m[1], distance_m);

        let mut urge = 0.0_f64;
        // Only a planet's curve is worth more triangles under murky water.
        if seen && node.level - tile.level < PATCH_DEPTH && (!is_submerged || space.is_round()) {
            // On a cliff a large error in height is a small one sideways, and only that shows.
            let half_cell_m = extent.size_m / (2 * PATCH_CELLS) as f64;
            let angle = f64::from(resident.heights.error_m(tile, node)).min(half_cell_m)
                / (distance_m + 0.1);
            // The cap makes a patch finish its own morph before it splits.
            urge = (angle * self.urge_per_angle).min(parent_urge / MORPHED_AT);
        }
        let children = node.children().map(|child| {
            if !seen || node != tile || self.tiles.resident(child).is_none() {
                return (child, tile);
            }
            let mut distance_m = estimate(child).distance_m + 0.1;
            if self.tiles.is_submerged(self.sectors, tile, child, distance_m) {
                distance_m *= SUBMERGED_COARSENING;
            }
            let nearness = self.sectors.range_m(child) / distance_m;
            urge = urge.max(nearness);
            (child, if nearness > 1.0 { child } else { tile })
        });

        let morph = ((parent_urge - 1.0) / (MORPHED_AT - 1.0)).min(1.0) as f32;
        let patch = Patch {
            node,
            tile,
            morph,
            range_m,
            distance_m: distance_m as f32,
            is_submerged,
            seen,
            reflected,
            flags: Flags::NONE,
        };
        if urge > 1.0 && self.may_split(node) {
            let is_reflected_whole = reflected && urge < MIRRORED_URGE;
            if is_reflected_whole {
                self.selection.add(Patch { seen: false, ..patch });
            }
            let [centre, right, below] = [[0.5, 0.5], [1.0, 0.5], [0.5, 1.0]]
                .map(|shares| space.position_m(node, shares, 0.0));
            let is_towards =
                |side: glam::DVec3| usize::from((side - centre).dot(eye - centre) > 0.0);
            let nearest = is_towards(right) + 2 * is_towards(below);
            for order in 0..4 {
                let (child, tile) = children[order ^ nearest];
                self.visit(child, tile, urge, reflected && !is_reflected_whole);
            }
        } else {
            self.selection.add(patch);
            self.selection.nodes.get_or_insert(node, ());
            if seen {
                self.selection.nearest_m = self.selection.nearest_m.min(distance_m);
                if self.tiles.recipe.sea_level_m.is_some_and(|level_m| range_m[0] < level_m) {
                    let level_m = extent.bounds.distance_to(eye.with_y(extent.bounds.min.y));
                    self.selection.nearest_water_m = self.selection.nearest_water_m.min(level_m);
                }
            }
        }
    }

    fn may_split(&mut self, node: Node) -> bool {
        if self.previous.nodes.get(node).is_none() {
            return true;
        }
        let allowed = self.splits > 0;
        self.splits = self.splits.saturating_sub(1);
        self.selection.deferred |= !allowed;
        allowed
    }
}

#[cfg(test)]
mod tests;
