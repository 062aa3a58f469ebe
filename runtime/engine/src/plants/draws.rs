//! The draws of a picture's scatter layers, and of their shadows.

use std::f32::consts::TAU;
use std::ops::Range;

use farfield_formats::stream::{Manifest, Outfit};
use farfield_shaders::{Features, IMPOSTOR};
use farfield_world::features::plants::{frame_of, reaches_m};
use farfield_world::memory::MemoryLimits;
use farfield_world::space::{Bounds, Node};
use glam::{Mat4, Vec3, Vec4, vec3};

use super::cell::ScatterCell;
use super::cells::ScatterCells;
use super::largest_m;
use super::prototype::{Prototype, Purpose, Sources};
use super::visible::VisibleCell;
use crate::assets::Assets;
use crate::camera::Frustum;
use crate::frame::{Frame, Viewpoint};
use crate::gpu::{
    Gpu, GpuError, Indices, Layering, Pass, Placeable, Placement, Placements, Program, Programs,
    Target,
};
use crate::renderer::Subject;
use crate::shadows::{Cascade, Shadows};

/// As many quads as 16-bit indices reach.
const QUADS: usize = 16_383;

/// A thing casts into a cascade where it is so many texels high, and casts its full mesh where it is this many.
const CASTING_TEXELS: [f32; 2] = [6.0, 250.0];

/// The speed of the clouds at which plants sway as in a fresh breeze.
const BREEZE_M_PER_S: f32 = 14.0;

/// The impostors of one scatter cell.
struct Far {
    node: Node,
    bounds: Bounds,
    offset_from_plot: Mat4,
    /// The tile whose light it takes, and `u_plot`.
    tile: Node,
    placing: Vec4,
}

struct Layer {
    prototype: Prototype,
    reaches_m: [f32; 3],
    /// The placements of its two meshes.
    near: [Range<usize>; 2],
    far: Vec<Far>,
}

#[derive(Default)]
pub(crate) struct Draws {
    layers: Vec<Layer>,
    /// They count from the eye that the frame was planned for.
    placements: Placements,
    quads: Option<Indices>,
    /// No more than the distance to the nearest thing. `None` if there is none.
    pub(crate) nearest_m: Option<f64>,
    /// How many have their roots in the picture and within reach, to the nearest clump.
    pub(crate) in_view: u32,
}

impl Draws {
    /// Asks for the meshes and textures of the layers that have any scatter cell.
    pub(crate) fn want(world: &Manifest, cells: &ScatterCells, assets: &mut Assets) {
        for layer in &world.scatter_layers {
            let is_sown = |(id, _): (u8, Node), cell: &Option<ScatterCell>| {
                id == layer.scatter.id
                    && cell.as_ref().is_some_and(|cell| !cell.instances.is_empty())
            };
            if cells.slots.iter().any(|(key, slot)| is_sown(key, &slot.cell)) {
                Prototype::want(world, layer, assets);
            }
        }
    }

    /// What the layers' own meshes take.
    pub(crate) fn mesh_bytes(&self) -> usize {
        self.layers.iter().flat_map(|layer| &layer.prototype.meshes).map(Placeable::bytes).sum()
    }

    /// Draws nothing until the next [`Self::gather`], which keeps the forms that still hold.
    pub(crate) fn forget(&mut self) {
        self.layers.iter_mut().for_each(|layer| layer.far = Vec::new());
    }

    /// For a picture of that frustum, at that time of the shell's clock.
    pub(crate) fn gather(
        &mut self,
        (gpu, programs): (&Gpu, &mut Programs),
        subject: Subject,
        frustum: &Frustum,
        clock_s: f64,
    ) -> Result<(), GpuError> {
        let Subject { world, terrain, assets, cells, sky } = subject;
        let (sources, space, eye_m) =
            (Sources { gpu, world, assets }, &frustum.space, frustum.camera.eye_m);
        let (mut earlier, mut placements) =
            (std::mem::take(&mut self.layers).into_iter(), Vec::new());
        (self.nearest_m, self.in_view) = (None, 0);
        for layer in Outfit::Landscaped.only(&world.scatter_layers) {
            let atlas_side = MemoryLimits::of(world).atlas_side;
            let fits = |prototype: &Prototype| prototype.portraits.colour.size[0] == atlas_side;
            let mut prototype = match earlier.next().map(|layer| layer.prototype).filter(fits) {
                Some(prototype)
                    if prototype.layer.kind == layer.kind
                        && prototype.layer.extent_m == layer.extent_m =>
                {
                    prototype
                }
                Some(other) => Prototype::new(gpu, layer, other.portraits)?,
                None => Prototype::new(gpu, layer, Target::new(gpu, [atlas_side as u32; 2])?)?,
            };
            prototype.layer = *layer;
            let reaches_m = reaches_m(space, layer, frustum.focal_px as f32, cells.reach_share);
            let (mut near, mut far) = ([Vec::new(), Vec::new()], Vec::new());
            for ((id, node), slot) in cells.slots.iter().filter(|_| prototype.is_ready(sources)) {
                let Some((cell, bounds)) =
                    slot.cell.as_ref().zip(slot.bounds).filter(|_| id == layer.scatter.id)
                else {
                    continue;
                };
                let Some((tile, resident)) =
                    terrain.shown().holding(node).filter(|_| !cell.instances.is_empty())
                else {
                    continue;
                };
                if bounds.distance_to(eye_m) > reaches_m[2].into() {
                    continue;
                }
                let ((origin_m, axes), (depth, [column, row])) =
                    (frame_of(space, node), node.within(tile));
                let (origin_m, axes) = if space.is_round() {
                    (space.to_point(origin_m), space.axes().transpose() * axes)
                } else {
                    (origin_m, axes)
                };
                let placing = (vec3(column as f32, row as f32, 1.0) / (1_u32 << depth) as f32)
                    .extend(cell.growth(clock_s));
                let visible = VisibleCell {
                    frustum,
                    origin_m,
                    axes,
                    placing,
                    light: resident.light.texels(),
                    to_sun: sky.light.key.direction,
                };
                self.in_view += visible.gather(
                    cell,
                    (&prototype, prototype.origin(world)),
                    reaches_m,
                    &mut near,
                );
                let offset_from_plot = Mat4::from_translation((origin_m - eye_m).as_vec3())
                    * Mat4::from_mat3(axes.as_mat3());
                far.push(Far { node, bounds, offset_from_plot, tile, placing });
                let nearest_m = bounds
                    .distance_to(eye_m)
                    .max(terrain.nearest_m() - f64::from(largest_m(layer)));
                self.nearest_m = Some(nearest_m.min(self.nearest_m.unwrap_or(f64::MAX)));
            }
            if !far.is_empty() {
                prototype.portray(programs, sources)?;
            }
            let near = near.map(|mut list: Vec<Placement>| {
                placements.append(&mut list);
                placements.len()
            });
            let first = self.layers.last().map_or(0, |last| last.near[1].end);
            self.layers.push(Layer {
                prototype,
                reaches_m,
                near: [first..near[0], near[0]..near[1]],
                far,
            });
        }
        if self.quads.is_none() && self.nearest_m.is_some() {
            let indices: Vec<u16> =
                (0..6 * QUADS).map(|at| (at / 6 * 4) as u16 + [0, 1, 2, 1, 3, 2][at % 6]).collect();
            self.quads = Some(Indices::new(gpu, &indices)?);
        }
        self.placements = Placements::new(gpu, placements)?;
        Ok(())
    }

    /// `u_wind`.
    fn wind(Subject { sky, .. }: Subject, phase: f32) -> Vec3 {
        (sky.weather.clouds[0].wind_m_per_s / BREEZE_M_PER_S)
            .clamp_length_max(2.5)
            .extend(phase * TAU)
    }

    pub(crate) fn draw(
        &self,
        (gpu, pass, programs): (&Gpu, &mut Pass, &mut Programs),
        subject: Subject,
        frame: &Frame,
    ) -> Result<(), GpuError> {
        let (frustum, in_mirror) =
            (&frame.plan.sectors.frustum, frame.viewpoint == Viewpoint::Mirror);
        let bind = |program: &mut Program| {
            frame.bind(program);
            program
                .set("u_shift", (frustum.camera.eye_m - frame.camera.eye_m).as_vec3())
                .set("u_least_alpha", f32::from(in_mirror))
                .set("u_wind", Self::wind(subject, frame.plan.phase()));
        };
        let shows = |bounds: &Bounds| {
            if in_mirror { frustum.sees_reflected(bounds) } else { frustum.sees(bounds) }
        };
        // A reflection is small and rippled.
        self.run(
            (gpu, pass, programs),
            subject,
            Purpose::MipChain,
            &|prototype| {
                Some(usize::from(in_mirror))
                    .filter(|_| !in_mirror || largest_m(&prototype.layer) > 2.0)
            },
            &shows,
            &bind,
        )
    }

    pub(crate) fn cast(
        &self,
        drawing: (&Gpu, &mut Pass, &mut Programs),
        subject: Subject,
        (shadows, cascade): (&Shadows, Cascade),
        phase: f32,
    ) -> Result<(), GpuError> {
        let finest = |prototype: &Prototype| {
            let texels = prototype.layer.extent_m[1] * prototype.layer.scatter.rules.sizes[1]
                / shadows.grain_m(cascade);
            (texels > CASTING_TEXELS[0]).then_some(usize::from(texels < CASTING_TEXELS[1]))
        };
        self.run(
            drawing,
            subject,
            Purpose::Shadow,
            &finest,
            &|bounds| shadows.reaches(cascade, bounds),
            &|program| {
                shadows.bind_caster(cascade, program);
                program
                    .set("u_viewer", subject.sky.light.key.direction)
                    .set("u_wind", Self::wind(subject, phase));
            },
        )
    }

    /// Draws each layer for which `finest` has a level, and those of its scatter cells that `shows` takes.
    fn run(
        &self,
        (gpu, pass, programs): (&Gpu, &mut Pass, &mut Programs),
        Subject { world, terrain, assets, cells, .. }: Subject,
        purpose: Purpose,
        finest: &dyn Fn(&Prototype) -> Option<usize>,
        shows: &dyn Fn(&Bounds) -> bool,
        bind: &dyn Fn(&mut Program),
    ) -> Result<(), GpuError> {
        for Layer { prototype, reaches_m, near, far } in Outfit::Landscaped.only(&self.layers) {
            let Some((finest, quads)) =
                finest(prototype).zip(self.quads.as_ref()).filter(|_| !far.is_empty())
            else {
                continue;
            };
            let runs = if finest == 0 { near.clone() } else { [0..0, near[0].start..near[1].end] };
            for (level, run) in runs.into_iter().enumerate().filter(|(_, run)| !run.is_empty()) {
                prototype.draw(
                    (pass, programs),
                    Sources { gpu, world, assets },
                    (purpose, level),
                    (&self.placements, run),
                    bind,
                )?;
            }
            let (features, layering) = if purpose == Purpose::Shadow {
                (Features::CASTS, Layering::TwoSided)
            } else {
                (Features::SHADOWS, Layering::CutOut)
            };
            let id = programs.need(gpu, &IMPOSTOR.with(features))?;
            let (program, curve) = (
                programs.get(id),
                if terrain.space.is_round() { 1.0 / terrain.space.radius_m() as f32 } else { 0.0 },
            );
            bind(program);
            prototype.bind(
                program
                    .texture("u_cutout", &prototype.portraits.colour)
                    .set("u_reach", vec3(reaches_m[1], reaches_m[2], curve)),
            );
            for far in far.iter().filter(|far| shows(&far.bounds)) {
                let cell = cells
                    .slots
                    .get((prototype.layer.scatter.id, far.node))
                    .and_then(|slot| slot.cell.as_ref());
                let Some((cell, tile)) = cell.zip(terrain.shown().resident(far.tile)) else {
                    continue;
                };
                program
                    .set("u_offset_from_plot", far.offset_from_plot)
                    .set("u_plot", far.placing)
                    .texture("u_tile", &tile.maps);
                for (index, run) in cell.instances.chunks(QUADS).enumerate() {
                    pass.draw_from(
                        program,
                        layering,
                        (&cell.corners, 4 * QUADS * index),
                        quads.triangles(0..6 * run.len()),
                    );
                }
            }
        }
        Ok(())
    }
}
