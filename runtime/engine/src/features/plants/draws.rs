//! The draws of a frame's scatter layers, and of their shadows.

use std::f32::consts::TAU;
use std::ops::Range;

use farfield_formats::features::plants::{Kind, ScatterLayer};
use farfield_shaders::Flags;
use farfield_shaders::features::plants::IMPOSTOR;
use farfield_world::features::plants::{PlantLimits, frame_of, reaches_m};
use farfield_world::memory::MemoryLimits;
use farfield_world::space::{Bounds, Node};
use glam::{Mat4, Vec2, Vec3, Vec4, vec3};

use super::atlas::ImpostorAtlas;
use super::cell::QUADS;
use super::cells::ScatterCells;
use super::prototype::{Part, Prototype, Purpose, largest_m, origin_of};
use super::visible::VisibleCell;
use crate::camera::{View, ViewKind};
use crate::gpu::{Gpu, GpuError, Indices, InstanceData, InstancedMesh, Instances, RenderState};
use crate::quality::Reflections;
use crate::render::{Casters, Draw, DrawContext, Phase, PrepareContext, SceneView, SortKey};

/// An instance casts into a cascade where it is so many texels high, and casts its full mesh where it is this many.
const CASTING_TEXELS: [f32; 2] = [6.0, 250.0];

/// Nothing smaller is reflected.
const LEAST_REFLECTED_M: f32 = 2.0;

/// A reflection is small, so its impostors give way to the ground's tint at this share of their reach.
const REFLECTED_REACH: f32 = 0.6;

/// The speed of the clouds at which plants sway as in a fresh breeze.
const BREEZE_M_PER_S: f32 = 14.0;

/// With multisampling, alpha smooths the cut edges of leaves.
const CUT_OUT: RenderState = RenderState { alpha_to_coverage: true, ..RenderState::TWO_SIDED };

/// The impostors of one scatter cell.
struct ImpostorBatch {
    node: Node,
    bounds: Bounds,
    distance_m: f64,
    offset_from_cell: Mat4,
    /// The tile whose light it takes.
    tile: Node,
    /// `u_cell`.
    placing: Vec4,
}

/// One scatter layer, as this frame has it.
struct LayerDraws {
    prototype: Prototype,
    atlas: ImpostorAtlas,
    has_atlas: bool,
    is_reflected: bool,
    reaches_m: [f32; 3],
    /// The instances of its two meshes.
    near: [Range<usize>; 2],
    far: Vec<ImpostorBatch>,
}

/// What one queued draw is of.
struct Item {
    layer: usize,
    /// `None` for the layer's impostors.
    part: Option<Part>,
}

#[derive(Default)]
pub(super) struct Draws {
    layers: Vec<LayerDraws>,
    items: Vec<Item>,
    /// They count from the main camera's eye.
    instances: Instances,
    quads: Option<Indices>,
    /// No more than the distance to the nearest instance. `None` if there is none.
    pub(super) nearest_m: Option<f64>,
    /// How many have their roots in the picture and within reach, to the nearest cluster.
    pub(super) in_view: u32,
    pub(super) are_swaying: bool,
}

impl LayerDraws {
    /// Keeps the meshes and the atlas of `earlier`, as far as they still hold.
    fn reusing(
        earlier: Option<Self>,
        gpu: &Gpu,
        layer: &ScatterLayer,
        atlas_side: usize,
    ) -> Result<Self, GpuError> {
        let (prototype, atlas) =
            match earlier.filter(|earlier| earlier.atlas.target.colour.size[0] == atlas_side) {
                Some(Self { prototype, atlas, .. })
                    if prototype.layer.kind == layer.kind
                        && prototype.layer.extent_m == layer.extent_m =>
                {
                    (Prototype { layer: *layer, ..prototype }, atlas)
                }
                Some(Self { mut atlas, .. }) => {
                    atlas.forget();
                    (Prototype::new(gpu, layer)?, atlas)
                }
                None => (Prototype::new(gpu, layer)?, ImpostorAtlas::new(gpu, atlas_side)?),
            };
        Ok(Self {
            prototype,
            atlas,
            has_atlas: false,
            is_reflected: false,
            reaches_m: [0.0; 3],
            near: [0..0, 0..0],
            far: Vec::new(),
        })
    }

    /// The finest of its two meshes that a view shows, or `None` if the view leaves the layer out.
    fn finest_in(&self, view: &View) -> Option<usize> {
        let layer = &self.prototype.layer;
        match view.kind {
            ViewKind::Main | ViewKind::External => Some(0),
            // A reflection is small and rippled.
            ViewKind::Reflection => self.is_reflected.then_some(1),
            ViewKind::Clouds { .. } | ViewKind::CloudVolume => None,
            ViewKind::Shadow(shadow) => {
                let texels = layer.extent_m[1] * layer.scatter.rules.sizes[1] / shadow.texel_m;
                (texels > CASTING_TEXELS[0]).then_some(usize::from(texels < CASTING_TEXELS[1]))
            }
        }
    }

    /// The instances that a view draws with the mesh of that level.
    fn run_in(&self, view: &View, level: usize) -> Range<usize> {
        match (self.finest_in(view), level) {
            (Some(0), _) => self.near[level].clone(),
            (Some(_), 1) => self.near[0].start..self.near[1].end,
            _ => 0..0,
        }
    }
}

impl Draws {
    /// What the layers' own meshes take.
    pub(super) fn mesh_bytes(&self) -> usize {
        self.layers.iter().flat_map(|layer| &layer.prototype.meshes).map(InstancedMesh::bytes).sum()
    }

    pub(super) fn queue(
        &mut self,
        context: &mut PrepareContext,
        cells: &ScatterCells,
    ) -> Result<(), GpuError> {
        let (gpu, SceneView { world, sky, .. }) = (context.gpu, context.scene);
        let atlas_side = PlantLimits::of(world, &MemoryLimits::of(world)).atlas_side;
        let (mut earlier, mut instances) =
            (std::mem::take(&mut self.layers).into_iter(), Vec::new());
        (self.items, self.nearest_m, self.in_view) = (Vec::new(), None, 0);
        for layer in &world.scatter_layers {
            let mut draws = LayerDraws::reusing(earlier.next(), gpu, layer, atlas_side)?;
            if draws.prototype.is_ready(context.scene) {
                self.gather(&mut draws, context, cells, &mut instances);
            }
            if !draws.far.is_empty() {
                // The layer's other shaders compile beside that of its atlas.
                draws.has_atlas = draws.atlas.refresh(&draws.prototype, context)?;
                self.queue_layer(&draws, context, Purpose::Colour)?;
                self.queue_layer(&draws, context, Purpose::Shadow)?;
            }
            self.layers.push(draws);
        }
        self.instances = Instances::new(gpu, instances)?;
        self.are_swaying =
            self.nearest_m.is_some() && sky.weather.clouds[0].wind_m_per_s != Vec2::ZERO;

        let Some(nearest_m) = self.nearest_m else { return Ok(()) };
        context.notes.add_casters(Casters { nearest_m, are_widespread: true, are_animated: true });
        if self.quads.is_none() {
            self.quads = Some(Indices::of_quads(gpu, QUADS)?);
        }
        Ok(())
    }

    /// Finds a layer's cells in reach, and adds those of their instances that show a mesh to `instances`.
    fn gather(
        &mut self,
        draws: &mut LayerDraws,
        context: &PrepareContext,
        cells: &ScatterCells,
        instances: &mut Vec<InstanceData>,
    ) {
        let (SceneView { world, terrain, sky, plan, .. }, frustum) =
            (context.scene, context.frustum);
        let (prototype, space, eye_m) = (&draws.prototype, &frustum.space, frustum.camera.eye_m);
        let focal_px = frustum.focal_px as f32 * plan.quality.plant_reach;
        draws.reaches_m = reaches_m(space, &prototype.layer, focal_px, cells.reach_share);
        draws.is_reflected = plan.quality.reflections == Reflections::All
            && largest_m(&prototype.layer) > LEAST_REFLECTED_M;
        let mut near = [Vec::new(), Vec::new()];
        for ((_, node), slot) in
            cells.slots.iter().filter(|((id, _), _)| *id == prototype.layer.scatter.id)
        {
            let (Some(cell), Some(bounds)) = (&slot.cell, slot.bounds) else { continue };
            let Some((tile, resident)) = terrain.shown().holding(node) else { continue };
            if cell.instances.is_empty() || bounds.distance_to(eye_m) > draws.reaches_m[2].into() {
                continue;
            }
            let ((mut origin_m, mut axes), (depth, [column, row])) =
                (frame_of(space, node), node.within(tile));
            if space.is_round() {
                (origin_m, axes) = (space.to_point(origin_m), space.axes().transpose() * axes);
            }
            let placing = (vec3(column as f32, row as f32, 1.0) / (1_u32 << depth) as f32)
                .extend(cell.growth(plan.clock_s));
            let (light, to_sun) = (resident.light.texels(), sky.light.key.direction);
            let visible = VisibleCell { frustum, origin_m, axes, placing, light, to_sun };
            self.in_view += visible.gather(
                cell,
                prototype,
                origin_of(world, &prototype.layer),
                draws.reaches_m,
                &mut near,
            );

            let offset_from_cell = Mat4::from_translation((origin_m - eye_m).as_vec3())
                * Mat4::from_mat3(axes.as_mat3());
            // From near to far, so that the depth test saves shading what is hidden.
            let distance_m = bounds.distance_to(eye_m);
            let index = draws.far.partition_point(|other| other.distance_m < distance_m);
            draws.far.insert(
                index,
                ImpostorBatch { node, bounds, distance_m, offset_from_cell, tile, placing },
            );
            let nearest_m =
                distance_m.max(terrain.nearest_m() - f64::from(largest_m(&prototype.layer)));
            self.nearest_m = Some(nearest_m.min(self.nearest_m.unwrap_or(f64::MAX)));
        }
        draws.near = near.map(|mut list| {
            let first = instances.len();
            instances.append(&mut list);
            first..instances.len()
        });
    }

    /// Queues the meshes and then the impostors of the layer that is about to be added.
    fn queue_layer(
        &mut self,
        draws: &LayerDraws,
        context: &mut PrepareContext,
        purpose: Purpose,
    ) -> Result<(), GpuError> {
        let (scene, is_shadow) = (context.scene, purpose == Purpose::Shadow);
        let (phase, cut_out) = if is_shadow {
            (Phase::Shadow, RenderState::TWO_SIDED)
        } else {
            (Phase::Opaque, CUT_OUT)
        };
        let mut queue = |part, shader, state| {
            self.items.push(Item { layer: self.layers.len(), part });
            context.queue(Draw {
                phase,
                key: SortKey::LATE,
                state,
                shader,
                item: self.items.len() - 1,
            })
        };
        let is_model = matches!(draws.prototype.layer.kind, Kind::Model(_));
        // Some views draw the nearest instances with the simpler mesh too.
        for level in (0..2).filter(|&level| draws.near[level].end > draws.near[0].start) {
            for (part, shader) in draws.prototype.parts(scene, level, purpose) {
                queue(Some(part), shader, if is_model { RenderState::TWO_SIDED } else { cut_out })?;
            }
        }
        queue(None, IMPOSTOR.with(Flags::SHADOW_CASTER.when(is_shadow)), cut_out).map(drop)
    }

    pub(super) fn is_visible(&self, item: usize, view: &View) -> bool {
        let Item { layer, part } = self.items[item];
        match part {
            Some(part) => !self.layers[layer].run_in(view, part.level).is_empty(),
            None => self.layers[layer].has_atlas && self.layers[layer].finest_in(view).is_some(),
        }
    }

    pub(super) fn draw(&self, item: usize, cells: &ScatterCells, context: &mut DrawContext) {
        let (scene @ SceneView { sky, plan, .. }, view) = (context.scene, context.view);
        if context.is_newly_bound {
            let wind = (sky.weather.clouds[0].wind_m_per_s / BREEZE_M_PER_S).clamp_length_max(2.5);
            let viewer = if matches!(view.kind, ViewKind::Shadow(_)) {
                sky.light.key.direction
            } else {
                Vec3::ZERO
            };
            let (shift_m, floor_m) = (context.eye_shift_m(), context.mirror_floor_m());
            (context.program)
                .set("u_shift", shift_m)
                .set("u_floor", floor_m)
                .set("u_viewer", viewer)
                .set("u_least_alpha", f32::from(view.kind == ViewKind::Reflection))
                .set("u_wind", wind.extend(plan.phase() * TAU));
        }
        let Item { layer, part } = self.items[item];
        let draws = &self.layers[layer];
        match part {
            Some(part) => {
                let run = draws.run_in(view, part.level);
                draws.prototype.draw(
                    part,
                    scene,
                    context.pass,
                    context.program,
                    &self.instances,
                    run,
                );
            }
            None => self.draw_impostors(draws, cells, context),
        }
    }

    fn draw_impostors(&self, draws: &LayerDraws, cells: &ScatterCells, context: &mut DrawContext) {
        let (DrawContext { scene, view, pass, program, .. }, Some(quads)) = (context, &self.quads)
        else {
            return;
        };
        let (space, frustum) = (&scene.terrain.space, &scene.plan.sectors.frustum);
        let curve = if space.is_round() { 1.0 / space.radius_m() as f32 } else { 0.0 };
        let share = if view.kind == ViewKind::Reflection { REFLECTED_REACH } else { 1.0 };
        let reach_m = draws.reaches_m[2] * share;
        program
            .texture("u_cutout", &draws.atlas.target.colour)
            .set("u_reach", vec3(draws.reaches_m[1], reach_m, curve));
        draws.prototype.bind(program);

        let is_in_view = |bounds: &Bounds| match &view.kind {
            ViewKind::Shadow(shadow) => shadow.reaches(bounds),
            ViewKind::Reflection => scene.terrain.may_mirror(frustum, bounds),
            _ => frustum.sees(bounds) && !scene.terrain.hides(bounds),
        };
        let size_m = largest_m(&draws.prototype.layer);
        for batch in draws.far.iter().filter(|batch| is_in_view(&batch.bounds)) {
            let cell = cells
                .slots
                .get((draws.prototype.layer.scatter.id, batch.node))
                .and_then(|slot| slot.cell.as_ref());
            let (Some(cell), Some(tile)) = (cell, scene.terrain.shown().resident(batch.tile))
            else {
                continue;
            };
            let shows = |cluster: Vec4| {
                let offset = batch.offset_from_cell.transform_point3(cluster.truncate());
                let (distance_m, middle_m) =
                    (offset.length(), frustum.camera.eye_m + offset.as_dvec3());
                let bounds =
                    Bounds { min: middle_m, max: middle_m }.widened((cluster.w + size_m).into());
                distance_m - cluster.w < reach_m && is_in_view(&bounds)
            };
            for run in cell.runs(&shows) {
                program
                    .set("u_offset_from_cell", batch.offset_from_cell)
                    .set("u_cell", batch.placing)
                    .texture("u_tile", &tile.maps);
                // Indices have 16 bits, so each block of quads counts from its own first vertex.
                let (block, first) = (run.start / QUADS, run.start % QUADS);
                let triangles = quads.triangles(6 * first..6 * (first + run.len()));
                pass.draw_from(program, &cell.corners, 4 * QUADS * block, triangles);
            }
        }
    }
}
