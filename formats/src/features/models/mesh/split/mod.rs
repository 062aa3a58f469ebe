//! One level's vertex splits: which vertices split, and for each its faces, place and looks.

mod faces;
mod looks;
mod position;

use std::collections::VecDeque;

use glam::{IVec3, Vec3};

use super::fans::{Blade, Mesh, NONE};
use crate::coding::Odds;
use crate::coding::numbers::Numbers;
use crate::features::models::mesh::MeshCoder;
use crate::stream::DecodeError;
use faces::Faces;
use looks::Looks;
use position::Positions;

/// The split that is being coded.
#[derive(Default)]
struct Split {
    parent: u32,
    child: u32,
    /// The parent's faces as they were.
    fan: Vec<Blade>,
    /// From the parent to the middle of its neighbours. The child mostly lies that way.
    lean: Vec3,
    /// The first corner of the first face that the split adds.
    first_new: u32,
}

impl Split {
    fn has_moved(&self, mesh: &Mesh, blade: &Blade) -> bool {
        mesh.corner(blade.corner).vertex == self.child
    }
}

/// Why a vertex is asked whether it splits.
#[derive(Clone, Copy)]
enum Turn {
    Old,
    Parent,
    Child,
}

/// The mesh, and all that has been learned from it.
#[derive(Default)]
pub(super) struct Refiner {
    pub(super) mesh: Mesh,
    split: Split,
    roots: Numbers,
    /// By [`Turn`] and number of faces.
    splits: [[Odds; 10]; 3],
    /// By whether the parent is on one, and how many neighbours are.
    creases: [[Odds; 6]; 2],
    faces: Faces,
    positions: Positions,
    looks: Looks,
}

impl Refiner {
    /// Codes one level. It fails if the mesh would outgrow `allowance` elements.
    pub(super) fn refine(
        &mut self,
        coder: &mut impl MeshCoder,
        allowance: usize,
    ) -> Result<(), DecodeError> {
        if self.mesh.looks.is_empty() {
            self.looks.code_channels(coder, &mut self.mesh);
        }
        // How many vertices split differs from level to level.
        self.splits.as_flattened_mut().iter_mut().for_each(Odds::doubt);

        // Parts that were too small for the level before start from one point each.
        for _ in 0..self.roots.code(coder, 0, |truth| truth.roots_to_come()) {
            let last = self.mesh.points.last().map_or(IVec3::ZERO, |point| point.position);
            coder.consult(|truth| truth.begin_root());
            let position = self.positions.code_root(coder, last);
            self.mesh.add_vertex(position, NONE);
            self.code_crease(coder);
            check(coder, &self.mesh, allowance)?;
        }

        // Splits may come in any order, so naming one costs only a yes among the noes.
        let mut waiting = VecDeque::new();
        for old in self.mesh.by_family() {
            waiting.push_back((old, Turn::Old));
            while let Some((vertex, turn)) = waiting.pop_front() {
                if self.code_whether(coder, vertex, turn) {
                    self.faces.code(coder, &mut self.mesh, &mut self.split, allowance)?;
                    self.positions.code(coder, &mut self.mesh, &self.split);
                    self.looks.code(coder, &mut self.mesh, &self.split);
                    self.code_crease(coder);
                    waiting.extend([(vertex, Turn::Parent), (self.split.child, Turn::Child)]);
                    check(coder, &self.mesh, allowance)?;
                }
            }
        }
        Ok(())
    }

    /// Whether the newest vertex is on a crease.
    fn code_crease(&mut self, coder: &mut impl MeshCoder) {
        let (points, newest) = (&self.mesh.points, self.mesh.points.len() - 1);
        let is_on_one =
            |vertex: u32| points.get(vertex as usize).is_some_and(|point| point.is_on_crease);
        let around = self.mesh.blades(newest as u32).filter(|blade| is_on_one(blade.ahead)).count();
        let odds = &mut self.creases[usize::from(is_on_one(points[newest].parent))][around.min(5)];
        self.mesh.points[newest].is_on_crease =
            coder.bit(odds, |truth| truth.newest_is_on_crease());
    }

    /// If it splits, the split is begun.
    fn code_whether(&mut self, coder: &mut impl MeshCoder, vertex: u32, turn: Turn) -> bool {
        // A vertex that has swallowed another has many faces.
        let count = self.mesh.faces_on(vertex);
        let odds = &mut self.splits[turn as usize][count.min(9)];
        let splits = coder.bit(odds, |truth| truth.splits(vertex));
        if splits {
            let Self { mesh, split, .. } = self;
            split.fan.clear();
            split.fan.extend(mesh.blades(vertex));
            let sum: Vec3 =
                split.fan.iter().map(|blade| mesh.place(blade.ahead) - mesh.place(vertex)).sum();
            (split.parent, split.lean) = (vertex, sum / count.max(1) as f32);
        }
        splits
    }
}

fn check(coder: &impl MeshCoder, mesh: &Mesh, allowance: usize) -> Result<(), DecodeError> {
    if coder.is_spent() || mesh.elements() > allowance { Err(DecodeError::Damaged) } else { Ok(()) }
}
