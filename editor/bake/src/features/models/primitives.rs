//! The meshes of the models that need no file. They have no texture coordinates, so a material is projected on them at life
//! size, however they are stretched.

use std::f64::consts::{PI, TAU};

use farfield_formats::document::{AssetPath, Primitive};
use glam::{DVec2, DVec3, dvec2, dvec3};

use super::model::{UNPAINTED, plain};
use super::model_file::ModelFile;
use super::scene_graph::SceneGraph;
use crate::{Corner, Mesh, Triangle};

/// Faces around a cylinder. An arch has half as many.
const SEGMENTS: u32 = 24;

/// The opening of an arch: its half width, and the height at which its curve begins.
const ARCH_RADIUS: f64 = 0.3;
const ARCH_SPRING: f64 = 0.5;

impl ModelFile {
    pub(crate) fn of_primitive(primitive: Primitive) -> Self {
        Self::of_mesh(&primitive.path(), mesh_of(primitive)).expect("a primitive is a sound model")
    }

    pub(super) fn of_mesh(name: &AssetPath, FlatMesh(mesh): FlatMesh) -> Result<Self, String> {
        let empty = SceneGraph::empty(name.as_str().as_ref());
        let mut graph =
            SceneGraph { materials: vec![plain(UNPAINTED)], is_in_metres: true, ..empty };
        graph.add_mesh(String::new(), mesh);
        Self::of(graph)
    }
}

fn mesh_of(primitive: Primitive) -> FlatMesh {
    let mut mesh = FlatMesh::default();
    // Each takes a point of a profile, and how far it is along the extrusion.
    let along_x = |point: DVec2, depth: f64| dvec3(depth, point.y, -point.x);
    let along_z = |point: DVec2, depth: f64| point.extend(depth);
    match primitive {
        Primitive::Box => mesh.extrude(
            &[[-0.5, 0.0], [0.5, 0.0], [0.5, 1.0], [-0.5, 1.0]].map(DVec2::from),
            &[[0, 1, 2], [0, 2, 3]],
            along_z,
        ),
        Primitive::Roof => mesh.extrude(
            &[[-0.5, 0.0], [0.5, 0.0], [0.0, 1.0]].map(DVec2::from),
            &[[0, 1, 2]],
            along_x,
        ),
        Primitive::Cylinder => mesh.lathe(0.5),
        Primitive::Cone => mesh.lathe(0.0),
        Primitive::Stairs(steps) => {
            let corner = |across: u8, up: u8| {
                dvec2(f64::from(across), f64::from(up)) / f64::from(steps) - dvec2(0.5, 0.0)
            };
            let treads =
                (1..=steps).rev().flat_map(|step| [corner(step, step), corner(step - 1, step)]);
            let profile: Vec<_> =
                [corner(steps, 0)].into_iter().chain(treads).chain([corner(0, 0)]).collect();
            // All of the side can be seen from its lower back corner.
            let fan: Vec<_> = (1..profile.len() - 1).map(|index| [0, index, index + 1]).collect();
            mesh.extrude(&profile, &fan, along_x);
        }
        Primitive::Arch => {
            let (profile, caps) = arch();
            mesh.extrude(&profile, &caps, along_z);
        }
    }
    mesh
}

/// Its outline, counter-clockwise, and the triangles that fill that.
fn arch() -> (Vec<DVec2>, Vec<[usize; 3]>) {
    let half = SEGMENTS as usize / 2;
    let curve = (0..=half).map(|step| {
        dvec2(0.0, ARCH_SPRING)
            + DVec2::from_angle(PI * (1.0 - step as f64 / half as f64)) * ARCH_RADIUS
    });
    let mut profile = [[0.5, 0.0], [0.5, 1.0], [-0.5, 1.0], [-0.5, 0.0], [-ARCH_RADIUS, 0.0]]
        .map(DVec2::from)
        .to_vec();
    profile.extend(curve.chain([dvec2(ARCH_RADIUS, 0.0)]));
    // Each half is a fan from its top corner, and one triangle lies between the two over the keystone.
    let (keystone, last) = (5 + half / 2, profile.len() - 1);
    let left = (3..keystone).map(|index| [2, index, index + 1]);
    let right = (keystone..last).map(|index| [1, index, index + 1]);
    let caps = left.chain(right).chain([[1, last, 0], [1, 2, keystone]]).collect();
    (profile, caps)
}

/// A mesh that is built face by face.
pub(crate) struct FlatMesh(Mesh);

impl Default for FlatMesh {
    fn default() -> Self {
        Self(Mesh { has_authored_normals: true, ..Mesh::default() })
    }
}

impl FlatMesh {
    /// Its corners run counter-clockwise.
    pub(crate) fn quad(&mut self, [a, b, c, d]: [DVec3; 4]) {
        let normal = (c - a).cross(d - b).try_normalize().map(|normal| [normal; 3]);
        self.triangle([a, b, c], normal);
        self.triangle([a, c, d], normal);
    }

    /// Without `normals` it is flat. One with no area is left out.
    fn triangle(&mut self, corners: [DVec3; 3], normals: Option<[DVec3; 3]>) {
        let Some(flat) = (corners[1] - corners[0]).cross(corners[2] - corners[0]).try_normalize()
        else {
            return;
        };
        let (first, normals) = (self.0.positions.len() as u32, normals.unwrap_or([flat; 3]));
        self.0.positions.extend(corners);
        let corners = [0, 1, 2].map(|at| Corner {
            normal: normals[at as usize].normalize().as_vec3(),
            ..Corner::at(first + at)
        });
        self.0.triangles.push(Triangle { corners, material: 0 });
    }

    /// A prism of one unit's depth. `profile` runs counter-clockwise, and `caps` are the triangles that fill it.
    fn extrude(
        &mut self,
        profile: &[DVec2],
        caps: &[[usize; 3]],
        place: impl Fn(DVec2, f64) -> DVec3,
    ) {
        for &[a, b, c] in caps {
            self.triangle([a, b, c].map(|index| place(profile[index], 0.5)), None);
            self.triangle([a, c, b].map(|index| place(profile[index], -0.5)), None);
        }
        for (index, &from) in profile.iter().enumerate() {
            let to = profile[(index + 1) % profile.len()];
            self.triangle([place(from, 0.5), place(from, -0.5), place(to, -0.5)], None);
            self.triangle([place(from, 0.5), place(to, -0.5), place(to, 0.5)], None);
        }
    }

    /// A cylinder, or a cone if the radius of its top is zero.
    fn lathe(&mut self, top_radius: f64) {
        for segment in 0..SEGMENTS {
            let [from, to] = [segment, (segment + 1) % SEGMENTS]
                .map(|step| DVec2::from_angle(TAU * f64::from(step) / f64::from(SEGMENTS)));
            let point = |way: DVec2, radius: f64, height: f64| {
                dvec3(way.x * radius, height, -way.y * radius)
            };
            let [low_from, low_to] = [from, to].map(|way| point(way, 0.5, 0.0));
            let [high_from, high_to] = [from, to].map(|way| point(way, top_radius, 1.0));
            let [out_from, out_to] = [from, to].map(|way| point(way, 1.0, 0.5 - top_radius));
            let at_tip = if top_radius > 0.0 { out_to } else { out_from + out_to };
            self.triangle([low_from, low_to, high_to], Some([out_from, out_to, at_tip]));
            self.triangle([low_from, high_to, high_from], Some([out_from, out_to, out_from]));
            self.triangle([DVec3::ZERO, low_to, low_from], None);
            self.triangle([DVec3::Y, high_from, high_to], None);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_fills_the_unit_cube_and_is_closed_around_its_volume() {
        let polygon = f64::from(SEGMENTS) / 2.0 * (TAU / f64::from(SEGMENTS)).sin();
        let opening = 2.0 * ARCH_RADIUS * ARCH_SPRING + polygon * ARCH_RADIUS * ARCH_RADIUS / 2.0;
        let volumes = [1.0, polygon / 4.0, polygon / 12.0, 0.5, 9.0 / 16.0, 1.0 - opening];
        for (primitive, wanted) in Primitive::ALL.into_iter().zip(volumes) {
            let mesh = mesh_of(primitive).0;
            let [min, max] = mesh.bounds();
            assert!(
                min.abs_diff_eq(dvec3(-0.5, 0.0, -0.5), 1e-9)
                    && max.abs_diff_eq(dvec3(0.5, 1.0, 0.5), 1e-9)
            );
            let areas =
                || mesh.triangles.iter().map(|triangle| (triangle, mesh.vector_area(triangle)));
            assert!(
                areas().map(|(_, area)| area).sum::<DVec3>().length() < 1e-9,
                "{primitive:?} is open"
            );
            assert!(areas().all(|(triangle, area)| {
                triangle.corners.iter().all(|corner| corner.normal.dot(area.as_vec3()) > 0.0)
            }));
            let volume: f64 =
                areas().map(|(triangle, area)| mesh.places(triangle)[0].dot(area) / 3.0).sum();
            assert!((volume - wanted).abs() < 1e-9, "{primitive:?} has {volume}");
        }
    }
}
