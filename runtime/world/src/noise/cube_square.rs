//! Diamond-square on the faces of a cube.
//!
//! An offset is a hash of its place on the cube, and a point of an edge follows from that edge alone.
//! So two faces agree on it, though each is refined by itself. Elsewhere, midpoints are cubic.

use std::f64::consts::FRAC_PI_2;

use glam::{DVec2, DVec3, IVec2};

use super::{FINEST_M, hash, signed_unit};
use crate::space::cube;

/// How many coarse cells beyond a region its midpoints depend on.
const APRON: i32 = 3;

#[derive(Clone)]
pub(crate) struct CubeSquare {
    face_m: f64,
    /// How often a face is halved for the coarsest lattice.
    first: u32,
    amplitudes: Vec<f32>,
    seed: u32,
}

/// A rectangle of one face's lattice.
struct FaceRegion {
    min: IVec2,
    max: IVec2,
    values: Vec<f32>,
}

impl FaceRegion {
    /// Outside, it is that of the nearest point.
    fn index(&self, point: IVec2) -> usize {
        let inside = point.max(self.min).min(self.max) - self.min;
        (inside.y * (self.max.x - self.min.x + 1) + inside.x) as usize
    }

    fn at(&self, point: IVec2) -> f32 {
        self.values[self.index(point)]
    }
}

impl CubeSquare {
    pub(crate) fn new(radius_m: f64, resolution_m: f64, amplitudes: Vec<f32>, seed: u32) -> Self {
        let face_m = radius_m * FRAC_PI_2;
        Self { face_m, first: halvings(face_m, resolution_m * 1.4), amplitudes, seed }
    }

    /// The values in these directions, from the first lattice that is as fine as `step_m`.
    pub(crate) fn sample(&self, directions: &[DVec3], step_m: f64) -> Vec<f32> {
        let level = halvings(self.face_m, (step_m * 1.01).max(2.0 * FINEST_M));
        let (mut values, mut faces) = (vec![0.0; directions.len()], [const { Vec::new() }; 6]);
        if level < self.first {
            return values;
        }
        for (index, &direction) in directions.iter().enumerate() {
            let face = cube::face_toward(direction);
            faces[face].push((
                index,
                (cube::place(face, direction) + 1.0) * f64::from(1_u32 << level) / 2.0,
            ));
        }
        for (face, points) in faces.iter().enumerate().filter(|(_, points)| !points.is_empty()) {
            self.fill(face, level, points, &mut values);
        }
        values
    }

    /// Points that lie close together share a region.
    fn fill(&self, face: usize, level: u32, points: &[(usize, DVec2)], values: &mut [f32]) {
        let cells = points.iter().map(|(_, point)| point.floor().as_ivec2());
        let (min, max) =
            cells.fold((IVec2::MAX, IVec2::MIN), |(min, max), cell| (min.min(cell), max.max(cell)));
        if (max - min + 1).as_dvec2().element_product() > 1000.0 * points.len().min(1000) as f64 {
            let (first, second) = points.split_at(points.len() / 2);
            self.fill(face, level, first, values);
            return self.fill(face, level, second, values);
        }
        let region = self.refine(face, level, min, max + 1);
        for &(index, point) in points {
            let (cell, within) = (point.floor().as_ivec2(), (point - point.floor()).as_vec2());
            let along = |left: IVec2| {
                region.at(left) + (region.at(left + IVec2::X) - region.at(left)) * within.x
            };
            values[index] = along(cell) + (along(cell + IVec2::Y) - along(cell)) * within.y;
        }
    }

    /// That level's values from `min` to `max`, and wrong ones for a little way around.
    fn refine(&self, face: usize, level: u32, min: IVec2, max: IVec2) -> FaceRegion {
        let (cells, is_first) = (1 << level, level == self.first);
        let coarse = (!is_first)
            .then(|| self.refine(face, level - 1, (min >> 1_i32) - APRON, (max >> 1_i32) + APRON));
        let (min, max) =
            ((min - 2 * APRON).max(IVec2::ZERO), (max + 2 * APRON).min(IVec2::splat(cells)));
        let mut region =
            FaceRegion { min, max, values: vec![0.0; (max - min + 1).element_product() as usize] };
        let amplitude = self.amplitudes.get((level - self.first) as usize).copied().unwrap_or(0.0);
        let offset = |point: IVec2| {
            let place = (point * 2 - cells).as_dvec2();
            let on_cube =
                (cube::FACES[face] * DVec3::new(place.x, cells.into(), place.y)).as_ivec3();
            signed_unit(hash(on_cube.x, on_cube.y, hash(on_cube.z, level as i32, self.seed)))
                * amplitude
        };

        // The coarse points, then the diamond step, then the square step: by how many coordinates are odd.
        for odd in [0, 2, 1] {
            for point in
                (min.y..=max.y).flat_map(|z| (min.x..=max.x).map(move |x| IVec2::new(x, z)))
            {
                if (point & 1).element_sum() != odd {
                    continue;
                }
                let pair = |way: IVec2| region.at(point + way) + region.at(point - way);
                let a = if odd == 2 { IVec2::ONE } else { point & 1 };
                let (b, room) = (a.perp(), point.min(cells - point).min_element());
                let value = match &coarse {
                    None => offset(point),
                    Some(coarse) if odd == 0 => coarse.at(point >> 1_i32),
                    Some(_) if room == 0 => pair(a) * 0.5 + offset(point),
                    Some(_) if room < APRON => (pair(a) + pair(b)) * 0.25 + offset(point),
                    Some(_) => {
                        let knights =
                            pair(a * 2 + b) + pair(a * 2 - b) + pair(a + b * 2) + pair(a - b * 2);
                        ((pair(a) + pair(b)) * 10.0 - knights) / 32.0 + offset(point)
                    }
                };
                let index = region.index(point);
                region.values[index] = value;
            }
        }
        region
    }
}

/// How often a length must be halved to be no more than `most`.
fn halvings(length: f64, most: f64) -> u32 {
    (0..26).find(|&count| length <= most * f64::from(1_u32 << count)).unwrap_or(26)
}
