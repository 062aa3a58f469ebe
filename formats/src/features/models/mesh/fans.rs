//! The mesh as it grows, and the faces around each of its vertices.

use glam::{IVec3, Vec3};
use smallvec::SmallVec;

use super::CornerAttributes;

/// In the place of an index.
pub(super) const NONE: u32 = u32::MAX;

/// Fans with more faces are neither put in order nor searched to the end, which keeps time linear.
pub(super) const MAX_VALENCE: usize = 48;

/// Three in a row make a face.
#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub(super) vertex: u32,
    pub(super) wedge: u32,
}

pub(super) struct Point {
    pub(super) position: IVec3,
    /// The vertex that it split from.
    pub(super) parent: u32,
    /// The vertex that it last parted from, as parent or as child.
    pub(super) kin: u32,
    /// Whether the whole mesh has a hard edge there.
    pub(super) is_on_crease: bool,
    corners: SmallVec<[u32; 8]>,
}

#[derive(Default)]
pub(super) struct Mesh {
    pub(super) points: Vec<Point>,
    pub(super) corners: Vec<Corner>,
    /// Each wedge's attributes, and the wedge that it grew out of, if any.
    pub(super) wedges: Vec<(CornerAttributes, u32)>,
}

/// One face of the fan around a vertex.
#[derive(Clone, Copy)]
pub(super) struct FanFace {
    /// Its corner on that vertex.
    pub(super) corner: u32,
    /// The wedge of that corner.
    pub(super) wedge: u32,
    /// Its other two vertices, counter-clockwise.
    pub(super) ahead: u32,
    pub(super) behind: u32,
}

/// The other two corners of a face, counter-clockwise.
pub(super) fn others(corner: u32) -> [u32; 2] {
    let place = corner % 3;
    [
        if place == 2 { corner - 2 } else { corner + 1 },
        if place == 0 { corner + 2 } else { corner - 1 },
    ]
}

impl Mesh {
    pub(super) fn elements(&self) -> usize {
        self.points.len() + self.corners.len() + self.wedges.len()
    }

    pub(super) fn place(&self, vertex: u32) -> Vec3 {
        self.points[vertex as usize].position.as_vec3()
    }

    pub(super) fn faces_on(&self, vertex: u32) -> usize {
        self.points[vertex as usize].corners.len()
    }

    pub(super) fn corner(&self, corner: u32) -> Corner {
        self.corners[corner as usize]
    }

    pub(super) fn attributes(&self, wedge: u32) -> CornerAttributes {
        self.wedges[wedge as usize].0
    }

    pub(super) fn add_vertex(&mut self, position: IVec3, parent: u32) -> u32 {
        let vertex = self.points.len() as u32;
        self.points.push(Point {
            position,
            parent,
            kin: parent,
            is_on_crease: false,
            corners: SmallVec::new(),
        });
        if let Some(parent) = self.points.get_mut(parent as usize) {
            parent.kin = vertex;
        }
        vertex
    }

    /// Adds a face whose corners all have wedge 0. Returns the index of its first corner.
    pub(super) fn add_face(&mut self, vertices: [u32; 3]) -> u32 {
        for vertex in vertices {
            self.corners.push(Corner { vertex, wedge: 0 });
            self.attach(self.corners.len() as u32 - 1, vertex);
        }
        self.corners.len() as u32 - 3
    }

    /// Every corner that was on `vertex` must then be attached again.
    pub(super) fn detach_all(&mut self, vertex: u32) {
        self.points[vertex as usize].corners.clear();
    }

    pub(super) fn attach(&mut self, corner: u32, vertex: u32) {
        self.points[vertex as usize].corners.push(corner);
        self.corners[corner as usize].vertex = vertex;
    }

    /// In no particular order.
    pub(super) fn fan(&self, vertex: u32) -> impl Iterator<Item = FanFace> {
        self.points[vertex as usize].corners.iter().map(|&corner| {
            let [ahead, behind] = others(corner);
            let (ahead, behind) = (self.corner(ahead).vertex, self.corner(behind).vertex);
            FanFace { corner, wedge: self.corner(corner).wedge, ahead, behind }
        })
    }

    /// The vertices in preorder of the split hierarchy. A subtree's vertices are neighbours, so this order is kind to
    /// every cache.
    pub(super) fn preorder(&self) -> Vec<u32> {
        // A list in which each child goes in right after its parent. The extra entry is its head.
        let head = self.points.len();
        let mut after = vec![NONE; head + 1];
        for (vertex, point) in self.points.iter().enumerate() {
            after[vertex] =
                std::mem::replace(&mut after[head.min(point.parent as usize)], vertex as u32);
        }
        let next = |vertex: usize| Some(after[vertex]).filter(|&next| next != NONE);
        std::iter::successors(next(head), |&vertex| next(vertex as usize)).collect()
    }
}

/// Puts faces that share an edge one after the other. True if they then go all the way round.
pub(super) fn put_in_order(fan: &mut [FanFace]) -> bool {
    if fan.len() > MAX_VALENCE {
        return false;
    }
    // The run that is being built starts at `run`. It grows forwards, and then backwards.
    let mut run = 0;
    for next in 1..fan.len() {
        let (first, last) = (fan[run].ahead, fan[next - 1].behind);
        if let Some(found) = fan[next..].iter().position(|fan_face| fan_face.ahead == last) {
            fan.swap(next, next + found);
        } else if let Some(found) = fan[next..].iter().position(|fan_face| fan_face.behind == first)
        {
            fan.swap(next, next + found);
            (run..next).rev().for_each(|index| fan.swap(index, index + 1));
        } else {
            run = next;
        }
    }
    run == 0 && fan.last().is_some_and(|last| last.behind == fan[0].ahead)
}
