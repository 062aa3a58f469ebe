//! A planet whose vertices find their own heights. It follows a slider at once, where tiles take seconds.
//! Only the editor uses this, so the web player does not carry it.

use farfield_formats::stream::Manifest;
use farfield_shaders::{Flags, PATCH_TINT};
use farfield_world::Generator;
use farfield_world::space::{Node, Space};
use farfield_world::tile::PATCH_CELLS;

use super::meshes::Mesh;
use super::{Patch, patch, place_patch};
use crate::gpu::{Gpu, GpuError, Indices, Layering, Program, Target, Vertices};

/// The length of `u_terrain` in `terrain.glsl`.
const MOST_ENTRIES: usize = 400;

const SKIRT_CELLS: f32 = 6.0;

/// When a planet is displaced in the vertex shader. Features, shadows and diamond-square need tiles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Displacing {
    /// Only tiles are drawn.
    #[default]
    Never,
    /// From a change of the terrain until its tiles are ready.
    WhileEditing,
    /// For comparison.
    Always,
}

pub(crate) struct Displaced {
    entries: Vec<[f32; 4]>,
    vertices: Vertices,
    indices: Indices,
}

impl Displaced {
    /// `None` if the shader cannot make that world.
    pub(crate) fn new(
        gpu: &Gpu,
        world: &Manifest,
        space: &Space,
    ) -> Result<Option<Self>, GpuError> {
        let entries = world.planet.filter(|planet| planet.mesh.halvings().is_none());
        let entries = entries.and_then(|planet| {
            Generator::on(Some(planet.sphere()), &world.terrain).uniforms(space)
        });
        let Some(entries) = entries.filter(|entries| entries.len() <= MOST_ENTRIES) else {
            return Ok(None);
        };
        let vertices =
            Vertices::new(gpu, patch::with_heights(|_, _| 0.0, SKIRT_CELLS).as_flattened())?;
        Ok(Some(Self {
            entries,
            vertices,
            indices: Indices::new(gpu, &patch::indices([0; 4], 1))?,
        }))
    }

    pub(super) fn mesh(&self) -> Mesh<'_> {
        Mesh { vertices: &self.vertices, indices: &self.indices, has_skirts: true }
    }

    pub(crate) fn bind(&self, program: &mut Program) {
        program.set("u_terrain", self.entries.as_slice());
    }

    /// The heights that the shader finds at the first corner of each cell of a node, row by row.
    pub(crate) fn heights_m(
        &self,
        gpu: &Gpu,
        space: &Space,
        node: Node,
    ) -> Result<Vec<f32>, GpuError> {
        let features = Flags::PLANET.and(Flags::GENERATED).and(Flags::HEAT);
        let (mut program, target) = (
            Program::new(gpu, &PATCH_TINT.with(features))?,
            Target::new(gpu, [PATCH_CELLS as u32; 2])?,
        );
        let patch =
            Patch { node, tile: node, morph: 1.0, range_m: [0.0; 2], seen: true, reflected: false };
        let pixels = target.while_bound(|| {
            self.bind(
                program
                    .bind()
                    .set("u_planet_from_offset", glam::Mat4::from_mat3(space.axes().as_mat3())),
            );
            place_patch(&mut program, &patch, (space, space.centre_m()), None);
            gpu.begin(target.rect()).draw(
                &program,
                Layering::OnTop,
                &self.vertices,
                self.mesh().surface(),
            );
            gpu.read_pixels(target.rect().size)
        });
        let height_m =
            |&[r, g, b, _]: &[u8; 4]| u32::from_le_bytes([r, g, b, 0]) as f32 / 128.0 - 65_536.0;
        Ok(pixels.as_chunks().0.rchunks(PATCH_CELLS).flatten().map(height_m).collect())
    }
}
