//! A heap of polygons, which are welded only when they are written.

use std::collections::HashMap;

use glam::{Affine3A, IVec3, Vec2, Vec3, vec2};

use crate::material::{Finish, Material, Smoothing};
use crate::noise::chance;

#[derive(Clone, Copy)]
pub(crate) struct Corner {
    pub(crate) position: Vec3,
    pub(crate) uv: Vec2,
    /// sRGB, which multiplies the texture.
    pub(crate) tint: Vec3,
}

#[derive(Clone)]
pub(crate) struct Face {
    pub(crate) material: Material,
    pub(crate) smoothing: Smoothing,
    /// Anticlockwise from outside.
    pub(crate) corners: Vec<Corner>,
}

impl Face {
    pub(crate) fn triangles(&self) -> impl Iterator<Item = [Vec3; 3]> {
        let first = self.corners[0].position;
        self.corners[1..].windows(2).map(move |pair| [first, pair[0].position, pair[1].position])
    }

    pub(crate) fn normal(&self) -> Vec3 {
        self.triangles().map(|[a, b, c]| (b - a).cross(c - a)).sum::<Vec3>().normalize_or(Vec3::Y)
    }

    pub(crate) fn centre(&self) -> Vec3 {
        self.corners.iter().map(|corner| corner.position).sum::<Vec3>() / self.corners.len() as f32
    }

    pub(crate) fn paint(&mut self, tint: Vec3) {
        self.corners.iter_mut().for_each(|corner| corner.tint = tint);
    }
}

#[derive(Default)]
pub(crate) struct Mesh {
    pub(crate) faces: Vec<Face>,
}

impl Mesh {
    pub(crate) fn face(&mut self, finish: Finish, corners: impl IntoIterator<Item = (Vec3, Vec2)>) {
        let Finish { material, smoothing, tint } = finish;
        let corners = corners.into_iter().map(|(position, uv)| Corner { position, uv, tint });
        self.faces.push(Face { material, smoothing, corners: corners.collect() });
    }

    /// A flat polygon, with the texture's grain along its first side.
    pub(crate) fn polygon(&mut self, finish: Finish, points: &[Vec3]) {
        let mut outline = points.to_vec();
        outline.dedup();
        let along = (outline[1] - outline[0]).normalize();
        let across = (outline[2] - outline[0]).reject_from(along).normalize_or_zero();
        let uv = |offset: Vec3| vec2(offset.dot(along), offset.dot(across));
        let corner = |&point| (point, uv(point - outline[0]) / finish.material.repeat_m());
        self.face(finish.flat(), outline.iter().map(corner));
    }

    /// Skins rows of equally many points with one chart of quads, and returns them row by row.
    /// Seen from outside, rows run to the right and follow each other upwards.
    pub(crate) fn loft(&mut self, finish: Finish, rows: &[Vec<Vec3>]) -> &mut [Face] {
        let (width, height) = (rows[0].len(), rows.len());
        let repeat_m = finish.material.repeat_m();
        let mut us = mean_distances(width, height, |column, row| rows[row][column] / repeat_m);
        let vs = mean_distances(height, width, |row, column| rows[row][column] / repeat_m);
        // A whole number of repeats around a closed shape hides the seam.
        let girth = us[width - 1];
        if girth > 0.7 && rows.iter().all(|row| row[0].distance(row[width - 1]) < 0.001) {
            us.iter_mut().for_each(|u| *u *= girth.round() / girth);
        }
        // Like parts show different pieces of the texture.
        let shift = vec2((chance(rows[0][0], 0) * 10.0).floor() / 10.0, 0.0);

        let first = self.faces.len();
        for row in 1..height {
            for column in 1..width {
                let quad =
                    [(column - 1, row - 1), (column, row - 1), (column, row), (column - 1, row)];
                self.face(finish, quad.map(|(x, y)| (rows[y][x], vec2(us[x], vs[y]) + shift)));
            }
        }
        &mut self.faces[first..]
    }

    /// Lofts a function of the unit square, in this many `steps` across and up.
    pub(crate) fn surface(
        &mut self,
        finish: Finish,
        steps: [usize; 2],
        point: impl Fn(f32, f32) -> Vec3,
    ) -> &mut [Face] {
        let row = |v| fractions(steps[0]).map(|u| point(u, v)).collect();
        self.loft(finish, &fractions(steps[1]).map(row).collect::<Vec<_>>())
    }

    /// Lofts rings, whose first points are not repeated, and closes both ends.
    pub(crate) fn solid(&mut self, finish: Finish, rings: &[Vec<Vec3>]) {
        let closed: Vec<_> = rings.iter().map(|ring| [&ring[..], &ring[..1]].concat()).collect();
        self.loft(finish, &closed);
        self.polygon(finish, &rings[0].iter().rev().copied().collect::<Vec<_>>());
        self.polygon(finish, &rings[rings.len() - 1]);
    }

    /// Gives the faces that look along each half axis a smoothing group of their own. That keeps
    /// the edges of stone crisp, and its faces from showing their triangles.
    pub(crate) fn crease(&mut self) {
        for face in &mut self.faces {
            let (normal, axis) = (face.normal(), face.normal().abs().max_position());
            face.smoothing = Smoothing::Group(2 + 2 * axis + usize::from(normal[axis] > 0.0));
        }
    }

    /// Adds a part that was built about its own origin.
    pub(crate) fn place(&mut self, part: &Self, model_from_part: Affine3A) {
        for mut face in part.faces.iter().cloned() {
            for corner in &mut face.corners {
                corner.position = model_from_part.transform_point3(corner.position);
            }
            self.faces.push(face);
        }
    }

    /// Multiplies each tint by a function of the position and the mean normal there.
    pub(crate) fn stain(&mut self, stain: impl Fn(Vec3, Vec3) -> Vec3) {
        let mut normals = HashMap::<IVec3, Vec3>::new();
        for face in &self.faces {
            for corner in &face.corners {
                *normals.entry(weld(corner.position)).or_default() += face.normal();
            }
        }
        let mut stains = HashMap::new();
        for corner in self.faces.iter_mut().flat_map(|face| &mut face.corners) {
            let key = weld(corner.position);
            let normal = normals[&key].normalize_or(Vec3::Y);
            corner.tint *= *stains.entry(key).or_insert_with(|| stain(corner.position, normal));
        }
    }
}

/// Points in the same centimetre are one vertex.
pub(crate) fn weld(position: Vec3) -> IVec3 {
    (position * 100.0).round().as_ivec3()
}

/// From 0 to 1 inclusive.
pub(crate) fn fractions(steps: usize) -> impl Iterator<Item = f32> + Clone {
    (0..=steps).map(move |step| step as f32 / steps as f32)
}

/// How far each station is from the first, on average over `lines` that pass through them all.
fn mean_distances(stations: usize, lines: usize, point: impl Fn(usize, usize) -> Vec3) -> Vec<f32> {
    let mut distances = vec![0.0];
    for station in 1..stations {
        let steps = (0..lines).map(|line| point(station, line).distance(point(station - 1, line)));
        distances.push(distances[station - 1] + steps.sum::<f32>() / lines as f32);
    }
    distances
}
