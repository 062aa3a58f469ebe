//! A planet whose vertices find their own heights. It follows a slider at once, where tiles take seconds.

use farfield_engine::gpu::{Indices, Program, RenderState, Vertices};
use farfield_engine::render::{StreamContext, System};
use farfield_engine::terrain::{Patch, PatchGeometry, PatchMesh, Stride, patch, place_patch};
use farfield_engine::{Engine, Gpu, GpuError, Target};
use farfield_formats::stream::Manifest;
use farfield_shaders::Flags;
use farfield_shaders::editor::PATCH_TINT;
use farfield_world::Generator;
use farfield_world::space::{Node, Space};
use farfield_world::tile::PATCH_CELLS;
use glam::Mat4;

/// The lengths of `u_terrain` in `heights.glsl`: one that fits every context, and one for [`Flags::MANY_UNIFORMS`].
const FEW_ENTRIES: usize = 104;
const MANY_ENTRIES: usize = 400;

/// The vertex uniform vectors that a context must have for [`Flags::MANY_UNIFORMS`].
const MANY_UNIFORM_VECTORS: usize = 512;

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

impl Displacing {
    /// Has the engine go by this from its next frame on.
    pub fn apply_to(self, engine: &mut Engine) {
        if std::mem::replace(&mut engine.system_mut::<Displacement>().mode, self) != self {
            engine.invalidate();
        }
    }
}

#[derive(Default)]
struct Displacement {
    mode: Displacing,
}

impl System for Displacement {
    fn stream(
        &mut self,
        StreamContext { gpu, world, terrain, .. }: &mut StreamContext,
    ) -> Result<(), GpuError> {
        let shown = &terrain.shown().recipe;
        let is_wanted = match self.mode {
            Displacing::Never => false,
            Displacing::WhileEditing => {
                shown.terrain != world.terrain || shown.sphere != world.sphere()
            }
            Displacing::Always => true,
        };
        let entries = if is_wanted { entries_of(gpu, world, &terrain.space) } else { None };
        if entries.as_ref() != terrain.geometry_as().map(|displaced: &Displaced| &displaced.entries)
        {
            terrain.set_geometry(entries.map(|entries| Displaced::new(gpu, entries)).transpose()?);
        }
        Ok(())
    }
}

/// `u_terrain`, or `None` if the shader cannot make that world on this context.
fn entries_of(gpu: &Gpu, world: &Manifest, space: &Space) -> Option<Vec<[f32; 4]>> {
    let planet = world.planet.filter(|planet| planet.mesh.halvings().is_none())?;
    let entries = Generator::on(Some(planet.sphere()), &world.terrain).uniforms(space)?;
    let has_many = gpu.vertex_uniform_vectors() >= MANY_UNIFORM_VECTORS;
    (entries.len() <= if has_many { MANY_ENTRIES } else { FEW_ENTRIES }).then_some(entries)
}

/// One flat mesh, which serves every patch.
pub(crate) struct Displaced {
    entries: Vec<[f32; 4]>,
    vertices: Vertices,
    indices: Indices,
}

impl Displaced {
    fn new(gpu: &Gpu, entries: Vec<[f32; 4]>) -> Result<Self, GpuError> {
        Ok(Self {
            entries,
            vertices: Vertices::new(
                gpu,
                patch::with_heights(&|_, _| 0.0, SKIRT_CELLS).as_flattened(),
            )?,
            indices: Indices::new(gpu, &patch::indices([0; 4], 1))?,
        })
    }

    fn shared_mesh(&self) -> PatchMesh<'_> {
        PatchMesh {
            vertices: &self.vertices,
            indices: &self.indices,
            has_skirts: true,
            stride: Stride::Full,
        }
    }
}

impl PatchGeometry for Displaced {
    fn mesh(&self, _: Node) -> Option<PatchMesh<'_>> {
        Some(self.shared_mesh())
    }

    fn flags(&self) -> Flags {
        Flags::GPU_HEIGHTS.and(Flags::MANY_UNIFORMS.when(self.entries.len() > FEW_ENTRIES))
    }

    /// Light comes from the vertices, so no patch may span a whole tile. Heights may be any, so each patch may hold both
    /// land and water.
    fn adjust(&self, patches: &mut Vec<Patch>) {
        let finer = |patch: &Patch| {
            let nodes = if patch.node == patch.tile {
                patch.node.children().to_vec()
            } else {
                vec![patch.node]
            };
            let patch = Patch {
                range_m: [f32::MIN, f32::MAX],
                is_submerged: false,
                reflected: false,
                ..*patch
            };
            nodes.into_iter().map(move |node| Patch { node, ..patch })
        };
        *patches = patches.iter().flat_map(finer).collect();
    }

    fn bind(&self, program: &mut Program) {
        program.set("u_terrain", self.entries.as_slice());
    }

    fn bind_patch(&self, program: &mut Program, space: &Space, node: Node) {
        let from_under_eye = space.position_m(node, [0.0; 2], 0.0) - space.centre_m().with_y(0.0);
        program.set(
            "u_sampling",
            from_under_eye.extend(space.size_m(node) / PATCH_CELLS as f64).as_vec4(),
        );
    }
}

/// The heights that the vertex shader finds at the first corner of each of a node's 32 x 32 cells, row by row, from
/// where the engine's camera was last. `None` if the shader cannot make this world.
pub fn displaced_heights_m(engine: &Engine, node: Node) -> Result<Option<Vec<f32>>, GpuError> {
    let (gpu, Some(scene)) = (engine.gpu(), engine.scene()) else { return Ok(None) };
    let space = &scene.terrain.space;
    let Some(entries) = entries_of(gpu, scene.world, space) else { return Ok(None) };
    let (displaced, target) =
        (Displaced::new(gpu, entries)?, Target::new(gpu, [PATCH_CELLS as u32; 2])?);
    let flags = Flags::PLANETS.and(displaced.flags()).and(Flags::READ_HEIGHTS);
    let program = &mut Program::new(gpu, &PATCH_TINT.with(flags))?;

    let patch = Patch {
        node,
        tile: node,
        morph: 1.0,
        range_m: [0.0; 2],
        distance_m: 0.0,
        is_submerged: false,
        seen: true,
        reflected: false,
        flags: Flags::NONE,
    };
    displaced
        .bind(program.bind().set("u_planet_from_offset", Mat4::from_mat3(space.axes().as_mat3())));
    displaced.bind_patch(program, space, node);
    place_patch(program, &patch, space, space.centre_m(), None);
    let pixels = target.while_bound(|| {
        let mut pass = gpu.begin(target.rect());
        pass.set_state(RenderState::OVERLAY);
        pass.draw(program, &displaced.vertices, displaced.shared_mesh().surface());
        gpu.read_pixels(target.rect().size)
    });
    let height_m =
        |&[r, g, b, _]: &[u8; 4]| u32::from_le_bytes([r, g, b, 0]) as f32 / 128.0 - 65_536.0;
    Ok(Some(pixels.as_chunks().0.rchunks(PATCH_CELLS).flatten().map(height_m).collect()))
}
