//! Shows the terrain's machinery.

mod lines;

use farfield_engine::Engine;
use farfield_engine::camera::{Camera, View};
use farfield_engine::features::planets::fixed_mesh;
use farfield_engine::gpu::{Gpu, GpuError, Indices, Pass, Program, Rect, RenderState, Vertices};
use farfield_engine::render::SceneView;
use farfield_engine::terrain::tiles::TileState;
use farfield_engine::terrain::{patch, place_patch};
use farfield_shaders::Flags;
use farfield_shaders::editor::{LINES, PATCH_TINT};
use farfield_world::features::planets::Globe;
use farfield_world::space::cube;
use farfield_world::tile::{Hit, PATCH_CELLS};
use glam::{DVec3, Vec3, Vec3A, Vec4, vec4};

use crate::displacement::Displaced;
use lines::Lines;

const TILE_BORDER: Vec4 = vec4(1.0, 0.25, 0.2, 1.0);
const PATCH_BORDER: Vec4 = vec4(1.0, 1.0, 1.0, 0.7);
const WIRE: Vec4 = vec4(0.0, 0.0, 0.0, 0.4);
const COLLISION_EDGE: Vec4 = vec4(0.2, 1.0, 0.45, 0.75);

/// The edges of a collision mesh are drawn this much nearer to the eye, or the model that it lies close to would hide some.
const COLLISION_LIFT_M: f32 = 0.08;

/// Triangles whose edges are drawn, where nothing hides them.
#[derive(Clone, Debug, Default)]
pub struct Wireframe {
    /// What their corners count from.
    pub origin_m: DVec3,
    /// The corners.
    pub triangles: Vec<[Vec3A; 3]>,
}

/// What to draw on the ground.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct GroundGuides {
    /// The edges of the ground's triangles.
    pub wireframe: bool,
    /// A colour for each level of patch.
    pub lod_colours: bool,
    /// Where one tile meets the next.
    pub tile_borders: bool,
    /// Where one patch meets the next.
    pub patch_borders: bool,
}

/// What to draw over the picture.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Guides {
    /// These are part of the picture, since hills hide them.
    pub ground: GroundGuides,
    /// A triangle, with the boxes of the quadtree's nodes that lead to it.
    pub picked: Option<Hit>,
}

/// Draws [`Guides`], and the engine's view from outside.
pub struct Overlay {
    /// For a flat world, and for a planet.
    tints: [Program; 2],
    lines: Program,
    /// The four edges of a patch, then all the lines of its grid.
    patch_lines: Indices,
}

const EDGE_INDICES: usize = 2 * PATCH_CELLS;

impl Overlay {
    /// The colour of a ray that reaches the sun, in sRGB.
    pub const FREE_RAY: [u8; 3] = [255, 255, 150];
    /// That of one that the terrain blocks.
    pub const BLOCKED_RAY: [u8; 3] = [255, 0, 140];

    /// The colour of a tile in the external view, in sRGB.
    pub fn colour_of(state: TileState) -> [u8; 3] {
        match state {
            TileState::Wanted => [255, 255, 255],
            TileState::Loading => [255, 200, 40],
            TileState::Preparing => [255, 110, 30],
            TileState::Paused => [205, 110, 255],
            TileState::Ready => [70, 235, 120],
            TileState::Cached => [70, 130, 220],
            TileState::Failed => [255, 40, 40],
        }
    }

    /// For the engine's context.
    pub fn new(engine: &Engine) -> Result<Self, GpuError> {
        let gpu = engine.gpu();
        let edges = (0..4).flat_map(|edge| {
            (0..PATCH_CELLS)
                .flat_map(move |step| [step, step + 1].map(|step| patch::on_edge(edge, step)))
        });
        let cells =
            (0..PATCH_CELLS * PATCH_CELLS).map(|cell| [cell % PATCH_CELLS, cell / PATCH_CELLS]);
        let grid = cells
            .flat_map(|[x, z]| [[x, z], [x + 1, z], [x, z], [x, z + 1], [x, z], [x + 1, z + 1]]);
        let indices: Vec<u16> = edges.chain(grid).map(patch::index).collect();
        Ok(Self {
            tints: [
                Program::new(gpu, &PATCH_TINT)?,
                Program::new(gpu, &PATCH_TINT.with(Flags::PLANETS))?,
            ],
            lines: Program::new(gpu, &LINES)?,
            patch_lines: Indices::new(gpu, &indices)?,
        })
    }

    /// Draws the world, the guides that lie on its ground, and the collision meshes. With `outside`, that camera shows
    /// what the engine has chosen for its own.
    pub fn draw_world(
        &mut self,
        engine: &mut Engine,
        guides: &Guides,
        collision: &Wireframe,
        outside: Option<&Camera>,
        rect: Rect,
    ) -> Result<(), GpuError> {
        let (gpu, mut outcome) = (engine.gpu().clone(), Ok(()));
        engine.draw_with(rect, outside, &mut |pass, scene, view| {
            self.draw_on_patches(pass, scene, view, guides.ground);
            let mut lines = Lines { eye_m: view.camera.eye_m, vertices: Vec::new() };
            for triangle in &collision.triangles {
                let lifted =
                    triangle.map(|corner| corner - corner.normalize_or_zero() * COLLISION_LIFT_M);
                lines.outline(
                    &lifted.map(|corner| collision.origin_m + corner.as_dvec3()),
                    COLLISION_EDGE,
                );
            }
            pass.set_state(RenderState::TRANSPARENT);
            outcome = self.draw_segments(&gpu, pass, view, &lines);
        });
        outcome
    }

    /// Draws the guides that nothing hides. With `outside`, also the frustum, the three sectors,
    /// the state of each tile and the rays to the sun.
    pub fn draw_lines(
        &mut self,
        engine: &Engine,
        guides: &Guides,
        outside: Option<&Camera>,
        rect: Rect,
    ) -> Result<(), GpuError> {
        let (Some(scene @ SceneView { plan, .. }), Some(view)) =
            (engine.scene(), engine.view(rect, outside))
        else {
            return Ok(());
        };
        let (gpu, eye_m) = (engine.gpu(), view.camera.eye_m);
        let mut lines = Lines { eye_m, vertices: Vec::new() };
        if outside.is_some() {
            let main_eye_m = plan.sectors.frustum.camera.eye_m;
            lines.tiles(scene, engine.height_under(main_eye_m).unwrap_or(0.0).into());
            lines.sectors(&plan.sectors, eye_m.distance(main_eye_m) * 0.3);
            lines.sun_rays(scene, main_eye_m, eye_m.distance(main_eye_m) * 0.5);
        }
        if let Some(hit) = &guides.picked {
            lines.path_to(hit, scene);
        }

        let mut pass = gpu.begin(rect);
        pass.set_state(RenderState::OVERLAY);
        self.draw_segments(gpu, &mut pass, &view, &lines)
    }

    fn draw_segments(
        &mut self,
        gpu: &Gpu,
        pass: &mut Pass,
        view: &View,
        lines: &Lines,
    ) -> Result<(), GpuError> {
        self.lines.bind().set("u_clip_from_offset", view.clip_from_offset);
        for batch in lines.vertices.chunks(1 << 15) {
            let indices = pass.upload_indices(&Vec::from_iter(0..batch.len() as u16))?;
            let vertices = Vertices::new(gpu, batch.as_flattened())?;
            pass.draw(&self.lines, &vertices, indices.all_lines());
        }
        Ok(())
    }

    fn draw_on_patches(
        &mut self,
        pass: &mut Pass,
        SceneView { world, terrain, .. }: SceneView,
        view: &View,
        guides: GroundGuides,
    ) {
        // Displaced patches have no heights for guides to lie on.
        if guides == GroundGuides::default() || terrain.geometry_as::<Displaced>().is_some() {
            return;
        }
        // Polygon offset does not apply to lines. A farther near plane pulls everything forward.
        let (mut clip_from_offset, space) = (view.clip_from_offset, &terrain.space);
        clip_from_offset.w_axis.z *= 1.01;
        let tint = self.tints[usize::from(space.is_round())]
            .bind()
            .set("u_clip_from_offset", clip_from_offset);
        pass.set_state(RenderState::TRANSPARENT);
        let globe = if guides.wireframe {
            world.planet.and_then(|planet| Globe::of(planet.mesh))
        } else {
            None
        };
        for (patch, mesh) in terrain.patches().filter(|(patch, _)| patch.seen) {
            place_patch(tint, &patch, space, view.camera.eye_m, terrain.sea_level_m());
            // Only the patches of a fixed mesh have no skirts.
            let fixed_mesh = if mesh.has_skirts { None } else { globe.as_ref() };
            let edges = fixed_mesh.and_then(|globe| {
                let corners = fixed_mesh::indices(globe, cube::face_of(patch.node));
                let ends: Vec<_> = corners
                    .as_chunks()
                    .0
                    .iter()
                    .flat_map(|&[a, b, c]| [a, b, b, c, c, a])
                    .collect();
                pass.upload_indices(&ends).ok()
            });
            let mut draw = |colour: Vec4, part| {
                tint.set("u_colour", colour);
                pass.draw(tint, mesh.vertices, part);
            };
            if guides.lod_colours {
                draw(level_colour(patch.node.level).extend(0.4), mesh.surface());
            }
            if guides.wireframe {
                draw(WIRE, edges.as_ref().unwrap_or(&self.patch_lines).all_lines());
            }
            if !mesh.has_skirts {
                continue;
            }
            for (edge, neighbour) in space.neighbours(patch.node).into_iter().enumerate() {
                let on_tile_border =
                    guides.tile_borders && neighbour.ancestor(patch.tile.level) != patch.tile;
                if on_tile_border || guides.patch_borders {
                    let range = edge * EDGE_INDICES..(edge + 1) * EDGE_INDICES;
                    draw(
                        if on_tile_border { TILE_BORDER } else { PATCH_BORDER },
                        self.patch_lines.lines(range),
                    );
                }
            }
        }
    }
}

/// Neighbouring levels get hues far apart.
fn level_colour(level: u8) -> Vec3 {
    let hue = f32::from(level) * 0.29;
    (Vec3::new(0.0, 2.0 / 3.0, 1.0 / 3.0) + hue)
        .map(|rotation| ((rotation.fract() * 6.0 - 3.0).abs() - 1.0).clamp(0.0, 1.0))
}
