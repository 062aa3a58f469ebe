//! A bounding volume hierarchy, split at the middle of the longest axis and walked without a stack.

use glam::DVec3;

use crate::space::{Bounds, Ray};

/// The most items in a leaf.
const LEAF: usize = 4;

#[derive(Clone)]
struct Node {
    bounds: Bounds,
    /// A leaf's run of `order`. An inner node has none, and its first child follows it.
    items: std::ops::Range<u32>,
    /// The first node that is not under this one.
    next: u32,
}

/// Finds which of some boxes lie along a ray.
#[derive(Clone, Default)]
pub(super) struct Bvh {
    /// Depth first.
    nodes: Vec<Node>,
    order: Vec<u32>,
}

impl Bvh {
    pub(super) fn new(boxes: &[Bounds]) -> Self {
        let mut tree = Self { nodes: Vec::new(), order: (0..boxes.len() as u32).collect() };
        if !boxes.is_empty() {
            tree.split(boxes, 0, boxes.len());
        }
        tree
    }

    fn split(&mut self, boxes: &[Bounds], start: usize, end: usize) {
        let (mut bounds, mut centres) = (Bounds::EMPTY, Bounds::EMPTY);
        for &item in &self.order[start..end] {
            let own = &boxes[item as usize];
            bounds = bounds.and(own);
            centres = centres.and(&Bounds::at(own.centre()));
        }
        let index = self.nodes.len();
        self.nodes.push(Node { bounds, items: 0..0, next: 0 });
        if end - start <= LEAF {
            self.nodes[index].items = start as u32..end as u32;
        } else {
            let axis = DVec3::max_position(centres.max - centres.min);
            let mut middle = start;
            for at in start..end {
                if boxes[self.order[at] as usize].centre()[axis] < centres.centre()[axis] {
                    self.order.swap(at, middle);
                    middle += 1;
                }
            }
            // Boxes that all have one centre are split by their count.
            if middle == start || middle == end {
                middle = start.midpoint(end);
            }
            self.split(boxes, start, middle);
            self.split(boxes, middle, end);
        }
        self.nodes[index].next = self.nodes.len() as u32;
    }

    /// Gives `visit` each item whose leaf comes within `margin` of the first `length` of the ray.
    pub(super) fn along(&self, ray: &Ray, length: f64, margin: f64, visit: &mut dyn FnMut(usize)) {
        let mut index = 0;
        while let Some(node) = self.nodes.get(index) {
            if ray.enters(&node.bounds.widened(margin)).is_some_and(|entry| entry <= length) {
                node.items.clone().for_each(|at| visit(self.order[at as usize] as usize));
                index += 1;
            } else {
                index = node.next as usize;
            }
        }
    }
}
