//! Where the child lies: two axes from the middle of its neighbours, then the third from the
//! surface that it was collapsed into.

use glam::{IVec3, Vec3};

use super::Split;
use crate::coding::BitModel;
use crate::coding::numbers::{IntegerModel, LmsPredictor, bits_of};
use crate::features::models::mesh::fans::{MAX_VALENCE, Mesh, NONE};
use crate::features::models::mesh::{Grid, MeshCoder};

/// How the child's faces lie around it.
#[derive(Clone, Copy, PartialEq)]
enum Ring {
    Closed,
    Open,
    /// It has none yet.
    Empty,
}

#[derive(Default)]
pub(super) struct PositionCoder {
    root: IntegerModel,
    /// By [`Ring`].
    across: [LmsPredictor<3>; 3],
    height: LmsPredictor<3>,
    /// By [`Ring`], then for the two axes across and the height.
    residuals: [[IntegerModel; 3]; 3],
    /// The usual size of a miss of the height.
    height_residual: f32,
    repeats: Repeats,
}

/// Built things repeat their coordinates, so one is often that of a neighbour.
#[derive(Default)]
struct Repeats {
    /// By the order of the axis, the repeats so far, and whether neighbours repeat each other.
    is_one: [[[BitModel; 2]; 3]; 3],
    which: [BitModel; 4],
    /// How often the writer has found one lately. By chance alone, they are not worth naming.
    rate: f32,
    /// The neighbours' places.
    places: Vec<IVec3>,
    so_far: usize,
}

impl PositionCoder {
    pub(super) fn code_root(&mut self, coder: &mut impl MeshCoder, last: IVec3) -> IVec3 {
        IVec3::from([0, 1, 2].map(|axis| {
            let step = self.root.code(coder, 10, |input| input.newest()[axis] - last[axis]);
            (last[axis] + step).clamp(0, Grid::REACH)
        }))
    }

    pub(super) fn code(&mut self, coder: &mut impl MeshCoder, mesh: &mut Mesh, split: &Split) {
        let parent = mesh.points[split.parent as usize].position;
        let around = Around::child_of(mesh, split);
        self.repeats.gather(mesh, split);

        // The height is along the axis that the surface faces most.
        let facing = around.normal.abs();
        let up = if facing.x > facing.y.max(facing.z) {
            0
        } else {
            1 + usize::from(facing.z > facing.y)
        };
        let mut offset = Vec3::ZERO;
        for order in 0..3 {
            let axis = (up + 1 + order) % 3;
            let is_height = order == 2 && around.normal != Vec3::ZERO;
            let (predictor, hints, scale) = if is_height {
                let hints = around.heights(mesh, split, offset, up);
                let scale = (hints[1].abs() + hints[2].abs()) * 0.25 + self.height_residual * 0.5;
                (&mut self.height, hints, scale)
            } else {
                let hints = [around.middle, around.hinge, split.lean].map(|hint| hint[axis]);
                (&mut self.across[around.ring as usize], hints, around.spread[axis] * 0.25)
            };
            let guess = parent[axis].saturating_add(predictor.predict(hints).round() as i32);
            let guess = guess.clamp(0, Grid::REACH);

            let value = self.repeats.code(coder, order, axis, guess).unwrap_or_else(|| {
                let residuals = &mut self.residuals[around.ring as usize][order];
                let residual =
                    residuals.code(coder, bits_of(scale), |input| input.newest()[axis] - guess);
                (guess + residual).clamp(0, Grid::REACH)
            });
            offset[axis] = (value - parent[axis]) as f32;
            predictor.learn(hints, offset[axis]);
            if is_height {
                self.height_residual += ((value - guess).abs() as f32 - self.height_residual) * 0.1;
            }
            mesh.points[split.child as usize].position[axis] = value;
        }
    }
}

/// The child's surroundings, from the parent.
struct Around {
    ring: Ring,
    /// The middle of its neighbours, or of the two on the border.
    middle: Vec3,
    /// The middle of the neighbours that it shares with the parent.
    hinge: Vec3,
    /// How far the neighbours reach along each axis.
    spread: Vec3,
    normal: Vec3,
}

impl Around {
    fn child_of(mesh: &Mesh, split: &Split) -> Self {
        let centre = mesh.place(split.parent);
        let [mut sum, mut hinge, mut spread, mut normal, mut gap] = [Vec3::ZERO; 5];
        let (mut faces, mut new_faces) = (0.0_f32, 0.0_f32);
        for fan_face in mesh.fan(split.child) {
            let [ahead, behind] =
                [fan_face.ahead, fan_face.behind].map(|end| mesh.place(end) - centre);
            (sum, gap, faces) = (sum + ahead + behind, gap + behind - ahead, faces + 1.0);
            (spread, normal) = (spread + ahead.abs() + behind.abs(), normal + ahead.cross(behind));
            if fan_face.corner >= split.first_new {
                (hinge, new_faces) = (hinge + ahead + behind, new_faces + 1.0);
            }
        }
        let ring = match () {
            () if faces == 0.0 => Ring::Empty,
            () if gap == Vec3::ZERO => Ring::Closed,
            () => Ring::Open,
        };
        let (ends, hinge) = (faces.max(1.0) * 2.0, hinge / new_faces.max(1.0));
        let spread = spread / ends;
        let spread = match ring {
            Ring::Empty => Vec3::splat(1000.0),
            Ring::Closed | Ring::Open => spread * 0.7 + spread.element_sum() * 0.1,
        };
        Self { ring, middle: sum / ends, hinge, spread, normal }
    }

    /// The height at `offset` of the parent's face there, and two hints of how the surface curves.
    fn heights(&self, mesh: &Mesh, split: &Split, offset: Vec3, up: usize) -> [f32; 3] {
        let (centre, mut nearest) = (mesh.place(split.parent), (f32::MIN, 0.0));
        let on_plane = |normal: Vec3, through: Vec3| normal.dot(through - offset) / normal[up];
        let mut bulge = 0.0;
        for fan_face in split.fan.iter().take(MAX_VALENCE) {
            let [ahead, behind] =
                [fan_face.ahead, fan_face.behind].map(|end| mesh.place(end) - centre);
            let normal = ahead.cross(behind);
            let inside =
                (offset.cross(behind)[up] / normal[up]).min(ahead.cross(offset)[up] / normal[up]);
            let is_level = normal[up] * normal[up] * 10.0 > normal.length_squared();
            if inside > nearest.0 && is_level && split.has_moved(mesh, fan_face) {
                nearest = (inside, on_plane(normal, Vec3::ZERO));
            }
            bulge += self.normal.dot(ahead) / self.normal[up];
        }
        let (face, ring) = (nearest.1, on_plane(self.normal, self.middle));
        [face, ring - face, bulge / split.fan.len().max(1) as f32]
    }
}

impl Repeats {
    fn gather(&mut self, mesh: &Mesh, split: &Split) {
        let thirds = mesh.corners[split.first_new as usize..].iter().skip(2).step_by(3);
        let grandparent = mesh.points[split.parent as usize].parent;
        let vertices = [split.parent, grandparent].into_iter().filter(|&vertex| vertex != NONE);
        let vertices = (vertices.take(if split.fan.is_empty() { 2 } else { 1 }))
            .chain(split.fan.iter().map(|fan_face| fan_face.ahead))
            .chain(thirds.map(|corner| corner.vertex));
        self.places.clear();
        self.places.extend(vertices.take(16).map(|vertex| mesh.points[vertex as usize].position));
        self.so_far = 0;
    }

    fn code(
        &mut self,
        coder: &mut impl MeshCoder,
        order: usize,
        axis: usize,
        guess: i32,
    ) -> Option<i32> {
        let values = || self.places.iter().map(|place| place[axis]);
        let mut wanted = coder.consult(|input| {
            let found = values().find(|&value| value == input.newest()[axis]);
            self.rate += (f32::from(found.is_some()) - self.rate) * 0.02;
            if self.rate > 0.2 { found } else { None }
        });
        let echoes = values().skip(1).any(|value| value == self.places[0][axis]);
        let model = &mut self.is_one[order][self.so_far][usize::from(echoes)];
        if !coder.bit(model, |_| wanted.is_some()) {
            return None;
        }
        self.so_far += 1;
        // Each in turn, from the nearest to the guess outwards.
        let rank = |value: i32| (value - guess).abs() * 2 + i32::from(value < guess);
        let (mut value, mut passed) = (guess, -1);
        for tried in 0.. {
            let next = values().filter(|&each| rank(each) > passed).min_by_key(|&each| rank(each));
            let Some(next) = next else { break };
            (value, passed) = (next, rank(next));
            if coder
                .bit(&mut self.which[tried.min(3)], |_| wanted.take_if(|v| *v == value).is_some())
            {
                break;
            }
        }
        Some(value)
    }
}
