//! Which of the parent's faces go with the child, and which faces are added between the two.

use super::{Split, check};
use crate::coding::BitModel;
use crate::coding::numbers::{IntegerModel, bits_of};
use crate::features::models::mesh::MeshCoder;
use crate::features::models::mesh::fans::{FanFace, MAX_VALENCE, Mesh, NONE, Point, put_in_order};
use crate::stream::DecodeError;

/// A vertex beside the two, and the edges that join it to them.
#[derive(Clone, Copy)]
struct Neighbour {
    vertex: u32,
    /// One bit each for an edge from the parent, to the parent, from the child and to the child.
    edges: u8,
}

#[derive(Default)]
pub(super) struct ConnectivityCoder {
    /// By whether the fan is closed, the answers so far, the faces left, and the side of the face.
    moves: [[[[BitModel; 4]; 3]; 8]; 2],
    /// By the edges of the third vertex, then the winding.
    opens: [[BitModel; 2]; 16],
    /// Takes the place of `opens` while the split has added no face, or only one.
    opens_early: [[[BitModel; 2]; 16]; 2],
    is_regular: [BitModel; 2],
    stray: [BitModel; 2],
    stray_age: IntegerModel,
    neighbours: Vec<Neighbour>,
    sides: Vec<f32>,
}

impl ConnectivityCoder {
    pub(super) fn code(
        &mut self,
        coder: &mut impl MeshCoder,
        mesh: &mut Mesh,
        split: &mut Split,
        allowance: usize,
    ) -> Result<(), DecodeError> {
        let Point { position, kin, .. } = mesh.points[split.parent as usize];
        coder.consult(|input| input.begin_split(split.parent));
        split.child = mesh.add_vertex(position, split.parent);
        split.first_new = mesh.corners.len() as u32;
        let closed = self.code_moves(coder, mesh, split);

        // As a rule, new faces close the two gaps that have opened, and there are no others.
        let gaps = || self.neighbours.iter().filter_map(|each| Some((each.vertex, each.gap()?)));
        let model = &mut self.is_regular[usize::from(closed && gaps().count() == 2)];
        if coder.bit(model, |input| input.adds_exactly(gaps())) {
            gaps().for_each(|(third, reversed)| add_face(coder, mesh, split, third, reversed));
            return Ok(());
        }
        if kin != NONE {
            self.meet(kin, 0);
        }
        self.code_irregular(coder, mesh, split, allowance)
    }

    /// Returns whether the fan was closed.
    fn code_moves(
        &mut self,
        coder: &mut impl MeshCoder,
        mesh: &mut Mesh,
        split: &mut Split,
    ) -> bool {
        let (centre, count) = (mesh.place(split.parent), split.fan.len());
        let closed = put_in_order(&mut split.fan);
        // From -1 for a face that points away from the lean to 1.
        let toward = split.lean.normalize_or_zero();
        let side_of = |fan_face: &FanFace| {
            let out = mesh.place(fan_face.ahead) + mesh.place(fan_face.behind) - centre * 2.0;
            out.dot(toward) / (out.length() + 1.0)
        };
        self.sides.clear();
        self.sides.extend(split.fan.iter().map(side_of));
        let further = |best: usize, index: usize| {
            if self.sides[index] > self.sides[best] { index } else { best }
        };
        let start = if closed { (1..count).fold(0, further) } else { 0 };

        mesh.detach_all(split.parent);
        self.neighbours.clear();
        // Round a closed fan, the answers change twice at most.
        let (mut changes, mut last) = (0, true);
        for (step, index) in (start..count).chain(0..start).enumerate() {
            let fan_face = split.fan[index];
            let so_far = if step == 0 { 7 } else { changes.min(6) };
            let side = (((self.sides[index] + 1.0) * 2.0) as usize).min(3);
            let model =
                &mut self.moves[usize::from(closed)][so_far][(count - step - 1).min(2)][side];
            let moves = coder.bit(model, |input| input.moves(fan_face.corner));
            (changes, last) = (changes + usize::from(moves != last), moves);

            mesh.attach(fan_face.corner, if moves { split.child } else { split.parent });
            let outward = if moves { 4 } else { 1 };
            self.meet(fan_face.ahead, outward);
            self.meet(fan_face.behind, outward << 1);
        }
        closed
    }

    fn meet(&mut self, vertex: u32, edge: u8) {
        let mut recent = self.neighbours.iter_mut().rev().take(MAX_VALENCE);
        match recent.find(|neighbour| neighbour.vertex == vertex) {
            Some(neighbour) => neighbour.edges |= edge,
            None => self.neighbours.push(Neighbour { vertex, edges: edge }),
        }
    }

    /// Asks about each neighbour, and then names any other vertex that a new face reaches.
    fn code_irregular(
        &mut self,
        coder: &mut impl MeshCoder,
        mesh: &mut Mesh,
        split: &Split,
        allowance: usize,
    ) -> Result<(), DecodeError> {
        let added = |mesh: &Mesh| (mesh.corners.len() - split.first_new as usize) / 3;
        for &Neighbour { vertex, edges } in &self.neighbours {
            for reversed in [false, true] {
                let table = self.opens_early.get_mut(added(mesh)).unwrap_or(&mut self.opens);
                let model = &mut table[usize::from(edges)][usize::from(reversed)];
                if coder.bit(model, |input| input.adds(vertex, reversed)) {
                    add_face(coder, mesh, split, vertex, reversed);
                }
            }
        }
        while coder.bit(&mut self.stray[added(mesh).min(1)], |input| input.next_face().is_some()) {
            let (third, reversed) = coder.consult(|input| input.next_face().unwrap_or_default());
            let expected_bits = bits_of(split.child as f32 / 8.0);
            let age = self.stray_age.code(coder, expected_bits, |_| (split.child - third) as i32);
            let third = split.child.wrapping_sub(age as u32);
            if third >= split.child || third == split.parent {
                return Err(DecodeError::Damaged);
            }
            let reversed = coder.raw(1, |_| reversed.into()) == 1;
            add_face(coder, mesh, split, third, reversed);
            check(coder, mesh, allowance)?;
        }
        Ok(())
    }
}

impl Neighbour {
    /// Whether the face that would close a gap here is reversed.
    fn gap(&self) -> Option<bool> {
        match self.edges {
            0b0110 => Some(false),
            0b1001 => Some(true),
            _ => None,
        }
    }
}

/// A face runs child, parent, third, unless it is reversed.
fn add_face(
    coder: &mut impl MeshCoder,
    mesh: &mut Mesh,
    split: &Split,
    third: u32,
    reversed: bool,
) {
    let Split { parent, child, .. } = *split;
    coder.consult(|input| input.add_face(third, reversed));
    mesh.add_face(if reversed { [parent, child, third] } else { [child, parent, third] });
}
