//! Shows the terrain's machinery. Only the editor uses this, so the web player does not carry it.

mod lines;

use farfield_shaders::{Flags, PATCH_TINT};
use farfield_world::features::planets::Globe;
use farfield_world::space::cube;
use farfield_world::tile::{Hit, PATCH_CELLS};
use glam::{DVec3, Mat4, Vec3, Vec4, vec4};

use crate::frame::ViewKind;
use crate::gpu::{Indices, Layering, Pass, Program, Vertices, GpuError, Rect};
use crate::terrain::{patch, place_patch, whole};
use crate::camera::Camera;
use crate::engine::Engine;
use crate::terrain::tiles::TileState;
use lines::Lines;

const TILE_BORDER: Vec4 = vec4(1.0, 0.25, 0.2, 1.0);
const PATCH_BORDER: Vec4 = vec4(1.0, 1.0, 1.0, 0.7);
const WIRE: Vec4 = vec4(0.0, 0.0, 0.0, 0.4);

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

impl TileState {
    /// Its colour in the external view, in sRGB.
    pub fn colour(self) -> [u8; 3] {
        match self {
            Self::Wanted => [255, 255, 255],
            Self::Loading => [255, 200, 40],
            Self::Preparing => [255, 110, 30],
            Self::Paused => [205, 110, 255],
            Self::Ready => [70, 235, 120],
            Self::Cached => [70, 130, 220],
            Self::Failed => [255, 40, 40],
        }
    }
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

    /// For the engine's context.
    pub fn new(Engine { gpu, .. }: &Engine) -> Result<Self, GpuError> {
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
                Program::new(gpu, &PATCH_TINT.with(Flags::PLANET))?,
            ],
            lines: Program::new(gpu, &farfield_shaders::LINES)?,
            patch_lines: Indices::new(gpu, &indices)?,
        })
    }

    /// Draws the world and the guides that lie on its ground. With `outside`, that camera shows
    /// what the engine has chosen for its own.
    pub fn draw_world(
        &mut self,
        engine: &mut Engine,
        guides: &Guides,
        outside: Option<&Camera>,
        rect: Rect,
    ) {
        match outside {
            Some(camera) => engine.draw_from_outside(camera, rect),
            None => engine.draw(rect),
        }
        if let Some((eye_m, clip_from_offset)) = projection(engine, outside, rect) {
            self.draw_on_patches(
                &mut engine.gpu.begin(rect),
                engine,
                guides.ground,
                clip_from_offset,
                eye_m,
            );
        }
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
        let Some((eye_m, clip_from_offset)) = projection(engine, outside, rect) else {
            return Ok(());
        };
        let mut lines = Lines { eye_m, vertices: Vec::new() };
        if let Some(plan) = engine.plan.filter(|_| outside.is_some()) {
            let main_eye_m = plan.sectors.frustum.camera.eye_m;
            lines.tiles(engine, engine.terrain.height_under(main_eye_m).unwrap_or(0.0).into());
            lines.sectors(&plan.sectors, eye_m.distance(main_eye_m) * 0.3);
            lines.sun_rays(engine, main_eye_m, eye_m.distance(main_eye_m) * 0.5);
        }
        if let Some(hit) = &guides.picked {
            lines.path_to(hit, engine);
        }

        let mut pass = engine.gpu.begin(rect);
        self.lines.bind().set("u_clip_from_offset", clip_from_offset);
        for batch in lines.vertices.chunks(1 << 15) {
            let indices = Indices::new(&engine.gpu, &(0..batch.len() as u16).collect::<Vec<_>>())?;
            let vertices = Vertices::new(&engine.gpu, batch.as_flattened())?;
            pass.draw(&self.lines, Layering::OnTop, &vertices, indices.all_lines());
        }
        Ok(())
    }

    fn draw_on_patches(
        &mut self,
        pass: &mut Pass,
        engine: &Engine,
        guides: GroundGuides,
        mut clip_from_offset: Mat4,
        eye_m: DVec3,
    ) {
        // Polygon offset does not apply to lines. A farther near plane pulls everything forward.
        clip_from_offset.w_axis.z *= 1.01;
        let space = &engine.terrain.space;
        let tint = self.tints[usize::from(space.is_round())]
            .bind()
            .set("u_clip_from_offset", clip_from_offset);
        let globe = engine
            .world
            .planet
            .filter(|_| guides.wireframe)
            .and_then(|planet| Globe::of(planet.mesh));
        // Displaced patches have no heights for these to lie on.
        for (patch, mesh) in
            engine.terrain.patches(ViewKind::Eye).filter(|_| engine.terrain.displaced().is_none())
        {
            place_patch(tint, &patch, (space, eye_m), engine.terrain.shown().recipe.sea_level_m);
            let edges = globe.as_ref().filter(|_| !mesh.has_skirts).and_then(|globe| {
                let corners = whole::indices(globe, cube::face_of(patch.node));
                let ends: Vec<_> = corners
                    .as_chunks()
                    .0
                    .iter()
                    .flat_map(|&[a, b, c]| [a, b, b, c, c, a])
                    .collect();
                Indices::new(&engine.gpu, &ends).ok()
            });
            let mut draw = |colour: Vec4, part| {
                tint.set("u_colour", colour);
                pass.draw(tint, Layering::Decal, mesh.vertices, part);
            };
            if guides.lod_colours {
                draw(level_colour(patch.node.level).extend(0.4), mesh.surface());
            }
            if guides.wireframe {
                draw(WIRE, edges.as_ref().unwrap_or(&self.patch_lines).all_lines());
            }
            for (edge, neighbour) in
                space.neighbours(patch.node).into_iter().enumerate().filter(|_| mesh.has_skirts)
            {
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

/// The eye and the projection that the world was drawn with.
fn projection(engine: &Engine, outside: Option<&Camera>, rect: Rect) -> Option<(DVec3, Mat4)> {
    let plan = engine.plan.as_ref()?;
    let (camera, near_m) = outside.map_or((&plan.sectors.frustum.camera, plan.near_m), |camera| {
        (camera, Camera::OUTSIDE_NEAR_M)
    });
    Some((camera.eye_m, camera.clip_from_offset(rect.aspect(), near_m)))
}

/// Neighbouring levels get hues far apart.
fn level_colour(level: u8) -> Vec3 {
    let hue = f32::from(level) * 0.29;
    (Vec3::new(0.0, 2.0 / 3.0, 1.0 / 3.0) + hue)
        .map(|rotation| ((rotation.fract() * 6.0 - 3.0).abs() - 1.0).clamp(0.0, 1.0))
}
