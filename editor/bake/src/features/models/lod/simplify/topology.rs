//! The faces that are left, and which of them meet at each vertex.

use farfield_formats::features::models::mesh::History;
use glam::{IVec3, Vec3, Vec3A};
use smallvec::SmallVec;

pub(super) const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Face {
    /// The first is [`NONE`] once the face is removed.
    vertices: [u32; 3],
    wedges: [u32; 3],
}

/// It fills one line of the processor's cache.
#[repr(align(64))]
struct Vertex {
    place: Vec3,
    faces: u32,
    /// Each is four times its face, and its place there. Removed faces linger.
    corners: SmallVec<[u32; 10]>,
}

/// One face of the fan around a vertex. Its corners run: that vertex, ahead, behind.
#[derive(Clone, Copy)]
pub(super) struct FanFace {
    corner: u32,
    pub(super) wedge: u32,
    pub(super) ends: [u32; 2],
    pub(super) end_wedges: [u32; 2],
}

impl FanFace {
    pub(super) fn face(&self) -> usize {
        self.corner as usize / 4
    }

    pub(super) fn wedge_on(&self, vertex: u32) -> Option<u32> {
        self.ends.iter().position(|&end| end == vertex).map(|end| self.end_wedges[end])
    }
}

pub(super) struct Topology {
    faces: Vec<Face>,
    vertices: Vec<Vertex>,
    pub(super) faces_left: usize,
}

impl Topology {
    pub(super) fn new(history: &History) -> Self {
        let bare =
            |place: &IVec3| Vertex { place: place.as_vec3(), faces: 0, corners: SmallVec::new() };
        let mut vertices: Vec<Vertex> = history.positions.iter().map(bare).collect();
        for (index, face) in (0..).zip(&history.faces) {
            for (corner, vertex) in (index * 4..).zip(face.vertices) {
                vertices[vertex as usize].faces += 1;
                vertices[vertex as usize].corners.push(corner);
            }
        }
        let faces =
            history.faces.iter().map(|face| Face { vertices: face.vertices, wedges: face.wedges });
        Self { faces: faces.collect(), vertices, faces_left: history.faces.len() }
    }

    pub(super) fn place(&self, vertex: u32) -> Vec3A {
        self.vertices[vertex as usize].place.into()
    }

    pub(super) fn faces_on(&self, vertex: u32) -> usize {
        self.vertices[vertex as usize].faces as usize
    }

    /// Fills `fan`, and forgets the removed faces that it passes.
    pub(super) fn gather(&mut self, vertex: u32, fan: &mut Vec<FanFace>) {
        let Vertex { faces, corners, .. } = &mut self.vertices[vertex as usize];
        if corners.len() > *faces as usize {
            corners.retain(|corner| self.faces[*corner as usize / 4].vertices[0] != NONE);
        }
        fan.clear();
        fan.extend(corners.iter().map(|&corner| {
            let (Face { vertices, wedges }, place) =
                (&self.faces[corner as usize / 4], corner as usize % 4);
            let (ahead, behind) = ((place + 1) % 3, (place + 2) % 3);
            let (ends, end_wedges) =
                ([vertices[ahead], vertices[behind]], [wedges[ahead], wedges[behind]]);
            FanFace { corner, wedge: wedges[place], ends, end_wedges }
        }));
    }

    pub(super) fn remove(&mut self, fan_face: &FanFace) {
        let face = &mut self.faces[fan_face.face()];
        face.vertices.iter().for_each(|&vertex| self.vertices[vertex as usize].faces -= 1);
        face.vertices[0] = NONE;
        self.faces_left -= 1;
    }

    /// Moves a face's corner to another vertex and wedge. Its old vertex must not be gathered again.
    pub(super) fn move_corner(&mut self, fan_face: &FanFace, vertex: u32, wedge: u32) {
        let (face, place) = (&mut self.faces[fan_face.face()], fan_face.corner as usize % 4);
        self.vertices[face.vertices[place] as usize].faces -= 1;
        let target = &mut self.vertices[vertex as usize];
        target.faces += 1;
        (face.vertices[place], face.wedges[place]) = (vertex, wedge);
        target.corners.push(fan_face.corner);
    }
}

/// A set of vertices that takes no time to empty.
pub(super) struct VisitedSet {
    /// A vertex is in the set if it has the current round.
    rounds: Vec<u32>,
    round: u32,
}

impl VisitedSet {
    pub(super) fn new(vertices: usize) -> Self {
        Self { rounds: vec![0; vertices], round: 0 }
    }

    pub(super) fn clear(&mut self) {
        self.round += 1;
    }

    /// Adds a vertex, and says whether it is new.
    pub(super) fn insert(&mut self, vertex: u32) -> bool {
        std::mem::replace(&mut self.rounds[vertex as usize], self.round) != self.round
    }

    /// Removes a vertex, and says whether it was in.
    pub(super) fn remove(&mut self, vertex: u32) -> bool {
        std::mem::take(&mut self.rounds[vertex as usize]) == self.round
    }
}
