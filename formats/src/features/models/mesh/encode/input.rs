//! Answers the coder's questions from a history.
//!
//! The coder numbers vertices and corners as they appear. The history's own numbers are called
//! sources here.

use std::ops::Range;

use glam::{IVec3, Vec3};

use super::History;
use super::creases::Creases;
use crate::features::models::mesh::CornerAttributes;
use crate::features::models::mesh::fans::NONE;

#[derive(Clone, Copy)]
struct Source {
    /// The coder's number for it, once it has appeared.
    number: u32,
    parent: u32,
    /// Its place among the collapses.
    time: u32,
    /// The head of the list of its children that are still to come. They come in the reverse order of their collapses.
    next_child: u32,
    sibling: u32,
    /// The head of the list of the faces that its collapse removed.
    first_face: u32,
    /// Its number in a preorder walk of the split hierarchy. Its subtree has the `subtree_size` numbers from there on.
    preorder: u32,
    subtree_size: u32,
}

/// A face that the current split has yet to add.
struct Pending {
    third: u32,
    reversed: bool,
    first_corner: u32,
    /// Which of its source's corners the coder's first is.
    rotation: u32,
}

pub(in crate::features::models) struct EncoderInput {
    history: History,
    creases: Creases,
    sources: Vec<Source>,
    next_face: Vec<u32>,
    /// The source of each of the coder's vertices and corners.
    vertices: Vec<u32>,
    corners: Vec<u32>,
    /// For each of the coder's corners, the preorder number of the vertex that it will end up on.
    preorders: Vec<u32>,
    /// The preorder numbers of the newest vertex and its descendants.
    newest_subtree: Range<u32>,
    /// Vertices that were collapsed before this time belong to finer levels.
    level_time: usize,
    /// The last is the next to come.
    roots: Vec<u32>,
    pending: Vec<Pending>,
}

impl EncoderInput {
    pub(super) fn new(history: History) -> Self {
        let unborn = Source {
            number: NONE,
            parent: NONE,
            time: 0,
            next_child: NONE,
            sibling: NONE,
            first_face: NONE,
            preorder: 0,
            subtree_size: 1,
        };
        let (mut sources, mut roots) = (vec![unborn; history.positions.len()], Vec::new());
        for (time, collapse) in (0..).zip(&history.collapses) {
            let sibling = collapse.onto.map_or(NONE, |onto| {
                sources[onto as usize].subtree_size +=
                    sources[collapse.vertex as usize].subtree_size;
                std::mem::replace(&mut sources[onto as usize].next_child, collapse.vertex)
            });
            roots.extend(collapse.onto.is_none().then_some(collapse.vertex));
            let source = &mut sources[collapse.vertex as usize];
            *source = Source { parent: collapse.onto.unwrap_or(NONE), time, sibling, ..*source };
        }
        number_in_preorder(&history, &mut sources);
        let next_face = (0..).zip(&history.faces).map(|(index, face)| {
            std::mem::replace(&mut sources[face.removed_with as usize].first_face, index)
        });
        Self {
            next_face: next_face.collect(),
            creases: Creases::of(&history),
            sources,
            vertices: Vec::new(),
            corners: Vec::with_capacity(history.faces.len() * 3),
            preorders: Vec::with_capacity(history.faces.len() * 3),
            newest_subtree: 0..0,
            level_time: 0,
            roots,
            pending: Vec::new(),
            history,
        }
    }

    pub(super) fn begin_level(&mut self, collapsed: usize) {
        self.level_time = collapsed;
    }

    fn is_due(&self, source: u32) -> bool {
        self.sources.get(source as usize).is_some_and(|due| due.time as usize >= self.level_time)
    }

    fn appear(&mut self, source: u32) {
        let Source { number, preorder, subtree_size, .. } = &mut self.sources[source as usize];
        (*number, self.newest_subtree) =
            (self.vertices.len() as u32, *preorder..*preorder + *subtree_size);
        self.vertices.push(source);
    }

    /// The coder's vertex that stands for a source now.
    fn nearest_coded_ancestor(&self, mut source: u32) -> u32 {
        loop {
            match self.sources[source as usize] {
                Source { number: NONE, parent, .. } => source = parent,
                Source { number, .. } => return number,
            }
        }
    }

    pub(in crate::features::models) fn roots_to_come(&self) -> i32 {
        self.roots.iter().rev().take_while(|&&root| self.is_due(root)).count() as i32
    }

    pub(in crate::features::models) fn begin_root(&mut self) {
        let root = self.roots.pop().expect("the roots were counted");
        self.appear(root);
    }

    pub(in crate::features::models) fn splits(&self, vertex: u32) -> bool {
        self.is_due(self.sources[self.vertices[vertex as usize] as usize].next_child)
    }

    pub(in crate::features::models) fn begin_split(&mut self, parent: u32) {
        let (source, child) = (self.vertices[parent as usize] as usize, self.vertices.len() as u32);
        let newcomer = self.sources[source].next_child;
        let Source { sibling, first_face: mut face, .. } = self.sources[newcomer as usize];
        self.sources[source].next_child = sibling;
        self.appear(newcomer);
        while face != NONE {
            let vertices =
                self.history.faces[face as usize].vertices.map(|v| self.nearest_coded_ancestor(v));
            let third = vertices.iter().position(|&vertex| vertex != parent && vertex != child);
            let third = third.expect("a face is removed with one of its edges");
            let rotation = (third + 1) % 3;
            self.pending.push(Pending {
                third: vertices[third],
                reversed: vertices[rotation] == parent,
                first_corner: face * 3,
                rotation: rotation as u32,
            });
            face = self.next_face[face as usize];
        }
    }

    /// Where the vertex that appeared last lies.
    pub(in crate::features::models) fn newest(&self) -> IVec3 {
        self.history.positions[self.vertices[self.vertices.len() - 1] as usize]
    }

    fn source_of(&self, corner: u32) -> (usize, usize) {
        let source = self.corners[corner as usize] as usize;
        (source / 3, source % 3)
    }

    pub(in crate::features::models) fn moves(&self, corner: u32) -> bool {
        self.newest_subtree.contains(&self.preorders[corner as usize])
    }

    fn find_pending(&self, third: u32, reversed: bool) -> Option<usize> {
        self.pending.iter().rposition(|face| (face.third, face.reversed) == (third, reversed))
    }

    pub(in crate::features::models) fn adds(&self, third: u32, reversed: bool) -> bool {
        self.find_pending(third, reversed).is_some()
    }

    pub(in crate::features::models) fn adds_exactly(
        &self,
        faces: impl Iterator<Item = (u32, bool)>,
    ) -> bool {
        let faces = faces.map(|(third, reversed)| self.find_pending(third, reversed));
        // A crowded fan can name a face twice.
        let found = faces.take(3).try_fold(0_usize, |found, index| {
            index
                .filter(|&index| index < 2 && found >> index & 1 == 0)
                .map(|index| found | 1 << index)
        });
        found.is_some_and(|found| found.count_ones() as usize == self.pending.len())
    }

    pub(in crate::features::models) fn next_face(&self) -> Option<(u32, bool)> {
        self.pending.last().map(|face| (face.third, face.reversed))
    }

    pub(in crate::features::models) fn add_face(&mut self, third: u32, reversed: bool) {
        let index = self.find_pending(third, reversed).expect("the face was asked about");
        let Pending { first_corner, rotation, .. } = self.pending.swap_remove(index);
        for place in [rotation, (rotation + 1) % 3, (rotation + 2) % 3] {
            let vertex = self.history.faces[first_corner as usize / 3].vertices[place as usize];
            self.corners.push(first_corner + place);
            self.preorders.push(self.sources[vertex as usize].preorder);
        }
    }

    pub(in crate::features::models) fn first_attributes(&self) -> CornerAttributes {
        self.history.wedges[0].attributes
    }

    pub(in crate::features::models) fn varies(&self, channel: usize) -> bool {
        self.history
            .wedges
            .iter()
            .any(|wedge| wedge.attributes[channel] != self.first_attributes()[channel])
    }

    pub(in crate::features::models) fn attributes(&self, corner: u32) -> CornerAttributes {
        let (face, place) = self.source_of(corner);
        let mut wedge = &self.history.wedges[self.history.faces[face].wedges[place] as usize];
        while let Some((_, into)) =
            wedge.merger.filter(|&(with, _)| self.sources[with as usize].number == NONE)
        {
            wedge = &self.history.wedges[into as usize];
        }
        wedge.attributes
    }

    fn normal(&self, corner: u32) -> Vec3 {
        let (face, place) = self.source_of(corner);
        self.history.normals[face][place]
    }

    pub(in crate::features::models) fn newest_is_on_crease(&self) -> bool {
        self.creases.is_on_one(self.vertices[self.vertices.len() - 1])
    }

    /// `None` if the level is the whole mesh, whose hard edges are known one by one.
    pub(in crate::features::models) fn crease_cosine(&self) -> Option<f32> {
        (self.level_time > 0).then_some(self.creases.cosine)
    }

    /// Between two corners on one vertex.
    pub(in crate::features::models) fn is_hard(&self, before: u32, after: u32) -> bool {
        Creases::differ(self.normal(before), self.normal(after))
    }

    pub(in crate::features::models) fn has_authored_normals(&self) -> bool {
        self.history.has_authored_normals && (self.level_time == 0 || self.creases.has_bent())
    }

    pub(in crate::features::models) fn authored_normal(
        &self,
        vertex: u32,
        corner: u32,
    ) -> Option<Vec3> {
        match self.level_time {
            0 => Some(self.normal(corner)),
            _ => self.creases.bent_normal(self.vertices[vertex as usize]),
        }
    }
}

/// IntegerModel the vertices so that each one's descendants follow it.
fn number_in_preorder(history: &History, sources: &mut [Source]) {
    let (mut next_root, mut next_within) = (0, vec![0; sources.len()]);
    for collapse in history.collapses.iter().rev() {
        let source = &mut sources[collapse.vertex as usize];
        let next = collapse.onto.map_or(&mut next_root, |onto| &mut next_within[onto as usize]);
        source.preorder = *next;
        *next += source.subtree_size;
        next_within[collapse.vertex as usize] = source.preorder + 1;
    }
}
