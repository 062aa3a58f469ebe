//! The meshes of generated plants and rocks. They are not part of the format, and may change between releases.

mod grammar;
mod leaves;
mod rock;

pub use leaves::leaves;

use bytemuck::{Pod, Zeroable};
use farfield_formats::features::plants::Kind;
use glam::{Vec2, Vec3, Vec3Swizzles};

use crate::noise::{hash, signed_unit};

/// What `plant.vert` takes.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Vertex {
    /// From its foot.
    pub position_m: [f32; 3],
    /// The share of the light that the rest of the plant leaves.
    pub exposure: f32,
    /// For a leaf it is mostly the crown's, which makes a tree look full and not like a heap of cards.
    pub normal: [f32; 3],
    /// How far its branch may swing, in heights of the plant.
    pub flex: f32,
    /// On a leaf's texture, or in repeats of the bark.
    pub uv: [f32; 2],
    /// Sets its branch's swing apart from the others'.
    pub phase: f32,
    /// Zero for wood and stone. A leaf has its lightness, which is about one.
    pub leafiness: f32,
}

/// Triangles.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    /// Fewer than 65,536.
    pub vertices: Vec<Vertex>,
    /// Three for each.
    pub indices: Vec<u16>,
}

impl Mesh {
    /// The full mesh and the simpler one. A model has empty ones.
    pub fn levels<Model>(kind: &Kind<Model>) -> [Self; 2] {
        let (mut levels, height_m) = match kind {
            Kind::Plant(plant) => {
                ([true, false].map(|is_full| grammar::grow(plant, is_full)), plant.height_m)
            }
            Kind::Rock(rock) => ([28, 9].map(|rows| rock::carve(rock, rows)), rock.height_m),
            Kind::Model(_) => Default::default(),
        };
        let scale = height_m / levels[0].extent_m()[1];
        for vertex in levels.iter_mut().flat_map(|level| &mut level.vertices) {
            vertex.position_m = (Vec3::from(vertex.position_m) * scale).into();
        }
        levels
    }

    /// The radius and the height of the cylinder around what is over the ground.
    pub fn extent_m(&self) -> [f32; 2] {
        let reach = |vertex: &Vertex| {
            Vec2::new(Vec3::from(vertex.position_m).xz().length(), vertex.position_m[1])
        };
        self.vertices.iter().map(reach).fold(Vec2::splat(0.01), Vec2::max).into()
    }

    /// Adds a grid of so many cells. `vertex` hears the shares of the way across and along it.
    fn add_grid(&mut self, [columns, rows]: [u16; 2], vertex: &dyn Fn(Vec2) -> Vertex) {
        for row in 0..=rows {
            for column in 0..=columns {
                let at = self.vertices.len() as u16;
                if column < columns && row < rows {
                    self.indices.extend_from_slice(
                        &[0, 1, columns + 1, 1, columns + 2, columns + 1].map(|next| at + next),
                    );
                }
                self.vertices.push(vertex(Vec2::new(
                    f32::from(column) / f32::from(columns),
                    f32::from(row) / f32::from(rows),
                )));
            }
        }
    }
}

/// From -1 to 1.
fn random(key: u32, which: i32) -> f32 {
    signed_unit(hash(which, key as i32, key))
}

fn random_way(key: u32, which: i32) -> Vec3 {
    Vec3::from([0, 1, 2].map(|axis| random(key, which * 3 + axis + 100)))
}
