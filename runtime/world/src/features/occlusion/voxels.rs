//! The scene as light meets it on its way from cell to cell.
//!
//! A *link* is the line between the middles of two neighbouring cells. A surface blocks each link that it crosses, so a wall
//! lets no light by however thin it is, and a window is as wide as it should be on average.

use farfield_formats::features::occlusion::Opacity;
use farfield_formats::{hook, wire_struct};
use glam::{Vec2, Vec3, Vec4, vec2, vec3};

use super::grid::{self, CELLS, LAST, SIDE, SIZE};
use crate::features::models::{DecodedMesh, Placement, Triangle};

/// Samples of the ground along each side of a cascade.
pub const GROUND_SIDE: usize = 17;

/// The share of light that passes one layer of leaves.
const LEAF_TRANSMITTANCE: f32 = 0.75;

/// The ground at one point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GroundSample {
    /// From the middle of the volume.
    pub height_m: f32,
    /// In linear light.
    pub albedo: [f32; 3],
}

/// An upright ellipsoid that stands for a plant's crown or for a rock.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ellipsoid {
    /// Its middle.
    pub centre_m: [f32; 3],
    /// Half its width, and half its height.
    pub radii_m: [f32; 2],
    /// The optical depth of a metre of it.
    pub extinction: f32,
}

wire_struct!(GroundSample { height_m, albedo });
wire_struct!(Ellipsoid { centre_m, radii_m, extinction });

/// Where a surface crosses a link.
pub(super) struct Crossing {
    /// The cell at the link's lower end.
    pub(super) cell: usize,
    pub(super) axis: usize,
    pub(super) albedo: Vec4,
    pub(super) is_ground: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Voxel {
    /// For the link to the next cell along each axis: zero if it is open, and else one more than the index of its crossing.
    pub(super) links: [u32; 3],
    /// The share of light that passes the leaves in the cell.
    pub(super) transmittance: f32,
}

pub(super) struct Voxels {
    pub(super) cell_m: f32,
    pub(super) cells: Vec<Voxel>,
    pub(super) crossings: Vec<Crossing>,
}

impl Voxels {
    pub(super) fn new(
        cell_m: f32,
        meshes: &[DecodedMesh],
        ellipsoids: &[Ellipsoid],
        ground: &[GroundSample],
    ) -> Self {
        let cells = vec![Voxel { links: [0; 3], transmittance: 1.0 }; CELLS];
        let mut voxels = Self { cell_m, cells, crossings: Vec::new() };
        voxels.add_ground(ground);
        // A thing much smaller than a cell would block a whole link by chance, or none.
        let counts = |&Placement { centre_m, radius_m, .. }: &Placement| {
            let outside_m = Vec3::from(centre_m).abs() - LAST / 2.0 * cell_m;
            radius_m > 0.5 * cell_m && outside_m.max_element() < radius_m
        };
        hook!(
            Models,
            for mesh in meshes {
                mesh.each_triangle(&counts, &mut |triangle| voxels.add_triangle(triangle, false));
            }
        );
        hook!(Plants, ellipsoids.iter().for_each(|ellipsoid| voxels.add_ellipsoid(ellipsoid)));
        voxels
    }

    /// Whether nothing lies between two neighbours along that axis.
    pub(super) fn are_linked(&self, cell: usize, neighbour: usize, axis: usize) -> bool {
        self.cells[cell.min(neighbour)].links[axis] == 0
    }

    fn add_ground(&mut self, samples: &[GroundSample]) {
        const QUADS: usize = GROUND_SIDE - 1;
        let width_m = self.cell_m * SIDE as f32;
        let corner_m = |index: usize| {
            let [x, z] = [index % GROUND_SIDE, index / GROUND_SIDE]
                .map(|at| (at as f32 / QUADS as f32 - 0.5) * width_m);
            vec3(x, samples[index].height_m, z)
        };
        for half in 0..2 * QUADS * QUADS {
            let first = half / 2 + half / 2 / QUADS;
            let corners = [first + 1, first + GROUND_SIDE, first + half % 2 * (GROUND_SIDE + 1)];
            let (corners_m, albedo) = (corners.map(corner_m), samples[first].albedo.into());
            self.add_triangle(&Triangle { corners_m, opacity: Opacity::Opaque, albedo }, true);
        }
    }

    /// Rasterises it along each axis, at the middles of the cells.
    fn add_triangle(&mut self, triangle: &Triangle, is_ground: bool) {
        let corners = triangle.corners_m.map(|corner_m| grid::place_of(corner_m, self.cell_m));
        let [first, last] = cells_between(
            corners[0].min(corners[1]).min(corners[2]),
            corners[0].max(corners[1]).max(corners[2]),
        );
        for axis in 0..3 {
            let (u, v) = ((axis + 1) % 3, (axis + 2) % 3);
            for row in first[v]..last[v] {
                for column in first[u]..last[u] {
                    let point = vec2(column as f32, row as f32);
                    let Some(weights) = barycentric(corners.map(|at| vec2(at[u], at[v]) - point))
                    else {
                        continue;
                    };
                    let depth = weights.dot(corners.map(|at| at[axis]).into());
                    if depth >= 0.0 && depth < LAST[axis] {
                        let mut at = [depth as usize; 3];
                        (at[u], at[v]) = (column, row);
                        self.block(grid::index_of(at), axis, triangle, is_ground);
                    }
                }
            }
        }
    }

    fn block(&mut self, cell: usize, axis: usize, triangle: &Triangle, is_ground: bool) {
        let voxel = &mut self.cells[cell];
        if triangle.opacity == Opacity::CutOut {
            voxel.transmittance *= LEAF_TRANSMITTANCE;
            return;
        }
        let crossing = Crossing { cell, axis, albedo: triangle.albedo.extend(0.0), is_ground };
        match voxel.links[axis] as usize {
            0 => {
                self.crossings.push(crossing);
                voxel.links[axis] = self.crossings.len() as u32;
            }
            // A floor comes after the ground that it lies on.
            number => self.crossings[number - 1] = crossing,
        }
    }

    fn add_ellipsoid(&mut self, &Ellipsoid { centre_m, radii_m, extinction }: &Ellipsoid) {
        let centre = grid::place_of(centre_m.into(), self.cell_m);
        let own = vec3(radii_m[0], radii_m[1], radii_m[0]) / self.cell_m;
        // One that is smaller than a cell is spread over its neighbours, and is thinner for that.
        let radii = own.max(Vec3::ONE);
        let depth = extinction * self.cell_m * (own / radii).element_product();
        let [first, last] = cells_between(centre - radii, centre + radii);
        for z in first[2]..last[2] {
            for y in first[1]..last[1] {
                for x in first[0]..last[0] {
                    let apart = (vec3(x as f32, y as f32, z as f32) - centre) / radii;
                    // It thins towards its surface, and has the same mean.
                    let density = 2.5 * (1.0 - apart.length_squared()).max(0.0);
                    self.cells[grid::index_of([x, y, z])].transmittance /= 1.0 + depth * density;
                }
            }
        }
    }
}

/// The first cell whose middle lies between two places, and the one past the last.
fn cells_between(low: Vec3, high: Vec3) -> [[usize; 3]; 2] {
    [low.ceil(), high.floor() + 1.0]
        .map(|place| [0, 1, 2].map(|axis| (place[axis] as usize).min(SIZE[axis])))
}

/// The weights of a triangle's corners at the origin, if it lies inside. Edges count as inside, so a mesh has no cracks.
fn barycentric([a, b, c]: [Vec2; 3]) -> Option<Vec3> {
    let areas = vec3(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b));
    let weights = areas / areas.element_sum();
    weights.cmpge(Vec3::splat(-1e-4)).all().then_some(weights)
}
