//! A bounding volume hierarchy that keeps its items in order.

use farfield_formats::world::Area;

/// Items in a leaf.
const LEAF: usize = 8;

/// Bounds consecutive items together, so it suits lists whose neighbours lie close: the segments of a path, or the
/// samples of a tile. A search yields items in their own order, so sums over them round as a full scan's would.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct AreaTree {
    count: usize,
    /// A complete binary tree. The root is at 1, and the children of `n` are at `2n` and `2n + 1`.
    nodes: Vec<Area>,
}

impl AreaTree {
    /// Over `count` items. `area_of` is called once with the index of each.
    pub(crate) fn new(count: usize, area_of: &dyn Fn(usize) -> Area) -> Self {
        let leaves = count.div_ceil(LEAF).next_power_of_two();
        let mut nodes = vec![Area::default(); 2 * leaves];
        for (leaf, first) in (0..count).step_by(LEAF).enumerate() {
            let items = first..count.min(first + LEAF);
            nodes[leaves + leaf] = items.map(area_of).fold(Area::default(), Area::and);
        }
        for node in (1..leaves).rev() {
            nodes[node] = nodes[2 * node].and(nodes[2 * node + 1]);
        }
        Self { count, nodes }
    }

    /// The least area that holds every item.
    pub(crate) fn area(&self) -> Area {
        self.nodes[1]
    }

    /// Calls `each`, in ascending order, with every item that meets `area` and with the others of its leaf.
    pub(crate) fn visit(&self, area: &Area, each: &mut dyn FnMut(usize)) {
        self.visit_under(1, area, each);
    }

    fn visit_under(&self, node: usize, area: &Area, each: &mut dyn FnMut(usize)) {
        if !self.nodes[node].meets(area) {
            return;
        }
        if let Some(leaf) = node.checked_sub(self.nodes.len() / 2) {
            (leaf * LEAF..self.count.min((leaf + 1) * LEAF)).for_each(each);
        } else {
            self.visit_under(2 * node, area, each);
            self.visit_under(2 * node + 1, area, each);
        }
    }
}

#[cfg(test)]
mod tests {
    use glam::DVec2;

    use super::*;

    #[test]
    fn a_search_yields_only_the_leaves_that_it_meets_and_in_order() {
        let along_x = |item: usize| Area::around(DVec2::new(item as f64, 0.0), 0.25);
        let found = |count: usize, from: f64, to: f64| {
            let mut items = Vec::new();
            AreaTree::new(count, &along_x)
                .visit(&Area { min: [from, 0.0], max: [to, 0.0] }, &mut |item| items.push(item));
            items
        };
        assert_eq!(found(6000, 1007.0, 1008.0), Vec::from_iter(1000..1016));
        assert_eq!(found(21, -5.0, 100.0), Vec::from_iter(0..21));
        assert!(found(6000, 7.5, 7.6).is_empty() && found(0, -5.0, 5.0).is_empty());
    }
}
