//! Which scatter cells of each layer to fill, and those that have been.

use farfield_formats::features::modifiers::BakedModifier;
use farfield_formats::features::modifiers::raster::PyramidLink;
use farfield_formats::features::plants::ScatterLayer;
use farfield_formats::hook;
use farfield_formats::stream::Manifest;
use farfield_formats::world::Area;
use farfield_world::features::footprints::Obstacle;
#[cfg(not(target_arch = "wasm32"))]
use farfield_world::features::modifiers::changed_areas;
use farfield_world::features::planets::Climate;
use farfield_world::features::plants::{
    INSTANCE_BYTES, ScatterInstance, ScatterJob, cell_level, reaches_m,
};
use farfield_world::space::{Bounds, Node, Space};
use farfield_world::tile::CELLS;

use super::cell::{ScatterCell, instances_in};
use super::prototype::largest_m;
use crate::camera::Frustum;
use crate::features::HAS_EDITS;
use crate::gpu::Gpu;
use crate::memory::{Claim, cutoff};
use crate::request::{Budget, Outbox, Reply, Request, Ticket, Work};
use crate::sorted_map::SortedMap;
use crate::terrain::Terrain;
use crate::terrain::tiles::{Lack, Recipe};

/// What a scatter cell is taken to need besides its things, for its buffer and its records.
const CELL_OVERHEAD_BYTES: usize = 4096;

/// Scatter cells out of view are dropped once there are this many in all, since each frame visits every one.
const MOST_CACHED: usize = 400;

#[derive(Default)]
pub(super) struct CellSlot {
    pub(super) cell: Option<ScatterCell>,
    /// Around all that stands in it, if it is wanted this frame.
    pub(super) bounds: Option<Bounds>,
    /// How many times its distance goes into its layer's full reach. Zero if it is out of view.
    nearness: f32,
    /// What its last job's result takes once it is uploaded. This is remembered while the scatter cell is in
    /// view and has no room, or it would be filled and dropped for ever.
    needs_bytes: usize,
    /// Whether a job has been begun since it last changed.
    is_begun: bool,
    /// Zero unless its job can begin.
    urgency: f32,
    /// What its next job has its things keep off, once that has been looked up.
    obstacles: Option<Vec<Obstacle>>,
    ticket: Option<Ticket>,
    arrived: Option<Result<Vec<ScatterInstance>, String>>,
}

impl CellSlot {
    fn held_bytes(&self) -> usize {
        let waiting = self.arrived.iter().flatten().map(|instances| size_of_val(&instances[..]));
        self.cell.as_ref().map_or(0, |cell| bytes_for(&cell.instances)) + waiting.sum::<usize>()
    }

    /// Gives up its scatter cell and its job.
    fn clear(&mut self, outbox: &mut Outbox) {
        outbox.cancelled.extend(self.ticket.take());
        (self.cell, self.arrived, self.bounds) = (None, None, None);
        (self.is_begun, self.urgency) = (false, 0.0);
    }
}

fn layer_of(layers: &[ScatterLayer], id: u8) -> Option<&ScatterLayer> {
    layers.iter().find(|layer| layer.scatter.id == id)
}

fn bytes_for(instances: &[ScatterInstance]) -> usize {
    instances.len() * INSTANCE_BYTES + CELL_OVERHEAD_BYTES
}

#[derive(Default)]
pub(super) struct ScatterCells {
    /// By their layer's id.
    pub(super) slots: SortedMap<(u8, Node), CellSlot>,
    /// What the cells were filled by.
    layers: Vec<ScatterLayer>,
    recipe: Recipe,
    climate: Climate,
    modifiers: Vec<BakedModifier<PyramidLink>>,
    /// The share of each scatter cell's things that is kept.
    pub(super) density: f32,
    /// The share of each layer's full reach that fits in memory.
    pub(super) reach_share: f32,
    /// Work that is wanted or under way.
    pub(super) pending: usize,
    pub(super) bytes: usize,
}

impl ScatterCells {
    /// Wants what is in view, or near enough to shade it. `reach` is the quality's share of the full reach.
    pub(super) fn plan(
        &mut self,
        world: &Manifest,
        density: f32,
        terrain: &mut Terrain,
        frustum: &Frustum,
        reach: f32,
    ) {
        self.follow_edits(world, terrain, density);
        // Neither a fixed mesh nor a displaced one has the ground that they would stand on.
        if terrain.geometry().is_none() {
            world.scatter_layers.iter().for_each(|layer| self.want(layer, terrain, frustum, reach));
        }
    }

    fn want(&mut self, layer: &ScatterLayer, terrain: &mut Terrain, frustum: &Frustum, reach: f32) {
        let (space, eye_m) = (&frustum.space, frustum.camera.eye_m);
        let level = cell_level(space, layer);
        let [_, mesh_m, far_m] = reaches_m(space, layer, frustum.focal_px as f32 * reach, 1.0);
        let mut open = space.roots(eye_m, far_m.into());
        while let Some(node) = open.pop() {
            let Some((tile, _)) = terrain.shown().holding(node) else { continue };
            let known = node.ancestor(node.level.min(tile.level + CELLS.ilog2() as u8));
            let range_m = terrain.shown().estimate_range(space, tile, known);
            // A thing is drawn by the distance to its root, however far it spreads from there.
            let ground = space.bounds(node, range_m);
            let distance_m = ground.distance_to(eye_m) as f32;
            let bounds = ground.widened(largest_m(layer).into());
            let is_dry = self.recipe.sea_level_m.is_none_or(|level_m| range_m[1] > level_m);
            let shows = || {
                let shaded = bounds.widened(f64::from(largest_m(layer)) * 4.0);
                // Its shadows fall no higher than its own top.
                let shaded = Bounds { max: shaded.max.with_y(bounds.max.y), ..shaded };
                (frustum.sees(&shaded) || frustum.sees_reflected(&bounds))
                    && !terrain.hides(&shaded)
            };
            if !(is_dry && distance_m < far_m && (distance_m < 2.0 * mesh_m || shows())) {
                continue;
            } else if node.level < level {
                open.extend(node.children());
                continue;
            }
            let slot = self.slots.get_or_insert((layer.scatter.id, node), CellSlot::default());
            let urgency = largest_m(layer) / (distance_m + mesh_m);
            let can_begin =
                slot.is_begun || terrain.tiles.inputs.want(space, node, urgency) == Lack::Nothing;
            (slot.bounds, slot.nearness) = (Some(bounds), far_m / (distance_m + far_m * 1e-6));
            slot.urgency = if can_begin { urgency } else { 0.0 };
        }
    }

    /// Shortens the reach of all layers alike, until the scatter cells in view fit in `limit` bytes. Those out of
    /// view are kept while all together stay under `cache_limit`.
    pub(super) fn fit(&mut self, limit: usize, cache_limit: usize, outbox: &mut Outbox) {
        let claim = |slot: &CellSlot| Claim {
            worth: slot.nearness,
            bytes: slot.needs_bytes.max(slot.held_bytes()),
        };
        let mut claims: Vec<Claim> = self.slots.iter().map(|(_, slot)| claim(slot)).collect();
        let has_room = claims.len() < MOST_CACHED && cutoff(&claims, cache_limit.min(limit)) == 0.0;
        claims.retain(|claim| claim.worth > 0.0);
        let least_nearness = cutoff(&claims, limit);
        self.reach_share = 1.0 / least_nearness.max(1.0);

        self.slots.retain(|_, slot| {
            let is_in_view = slot.nearness > 0.0;
            let is_cached = !is_in_view && has_room && slot.is_begun && slot.cell.is_some();
            if !is_cached && (!is_in_view || slot.nearness < least_nearness) {
                slot.clear(outbox);
            }
            is_in_view || is_cached
        });
    }

    /// Uploads what has arrived: at least one scatter cell, so that a slow machine still gets there.
    pub(super) fn prepare(&mut self, gpu: &Gpu, budget: &Budget, outbox: &mut Outbox) {
        let mut has_uploaded = false;
        (self.pending, self.bytes) = (0, 0);
        for (_, slot) in self.slots.iter_mut() {
            if (!has_uploaded || budget.left_ms() > 0.0)
                && let Some(instances) = slot.arrived.take()
            {
                let born_s = slot.cell.as_ref().map_or(budget.clock_s, |earlier| earlier.born_s);
                let cell = instances.and_then(|instances| ScatterCell::new(gpu, instances, born_s));
                slot.cell = cell.inspect_err(|why| outbox.report("Some plants", why)).ok();
                has_uploaded = true;
            }
            let is_growing =
                slot.cell.as_ref().is_some_and(|cell| cell.growth(budget.clock_s) < 1.0);
            let is_due = slot.bounds.is_some() && !slot.is_begun;
            let is_under_way = slot.ticket.is_some() || slot.arrived.is_some();
            self.pending += usize::from(is_due || is_under_way || is_growing);
            self.bytes += slot.held_bytes();
        }
    }

    /// What has changed stays on screen until it has been filled again, unless all the ground is new.
    fn follow_edits(&mut self, world: &Manifest, terrain: &Terrain, density: f32) {
        let (recipe, climate) = (&terrain.shown().recipe, Climate::of(world));
        let is_new_ground = self.recipe != *recipe;
        #[cfg(not(target_arch = "wasm32"))]
        let changed =
            [changed_areas(&self.modifiers, &world.modifiers), terrain.changed_waters.clone()]
                .concat();
        #[cfg(target_arch = "wasm32")]
        let changed = [];
        for ((id, node), slot) in self.slots.iter_mut() {
            let rules = |layers: &[ScatterLayer]| {
                layer_of(layers, id).map(|layer| (layer.scatter.rules, layer.extent_m))
            };
            let is_near = |&(site, area): &(_, Area)| {
                // A new river moves what grows along it.
                terrain
                    .space
                    .moved_to(site)
                    .area_of(node)
                    .widened(terrain.space.size_m(node))
                    .meets(&area)
            };
            let still_holds = !is_new_ground
                && self.density == density
                && self.climate == climate
                && !(HAS_EDITS
                    && (changed.iter().any(is_near)
                        || rules(&world.scatter_layers) != rules(&self.layers)));
            if !still_holds {
                (slot.is_begun, slot.needs_bytes, slot.obstacles) = (false, 0, None);
            }
            (slot.bounds, slot.nearness) = (None, 0.0);
            if is_new_ground {
                (slot.cell, slot.arrived, slot.ticket) = (None, None, None);
            }
        }
        if is_new_ground {
            self.recipe = recipe.clone();
        }
        if HAS_EDITS && self.modifiers != world.modifiers {
            self.modifiers.clone_from(&world.modifiers);
        }
        self.density = density;
        (self.climate, self.layers) = (climate, world.scatter_layers.clone());
    }

    /// Has the scatter cells that meet a box filled again. One that is out of view may meet it too.
    #[cfg(not(target_arch = "wasm32"))]
    pub(super) fn outdate(&mut self, bounds: &Bounds) {
        let meets =
            |own: Bounds| own.min.cmple(bounds.max).all() && bounds.min.cmple(own.max).all();
        for (_, slot) in self.slots.iter_mut().filter(|(_, slot)| slot.bounds.is_none_or(meets)) {
            (slot.is_begun, slot.obstacles) = (false, None);
        }
    }

    /// Looks up the obstacles of the scatter cells whose jobs can begin.
    pub(super) fn prepare_jobs(&mut self, world: &Manifest, space: &Space) {
        for ((id, node), slot) in
            self.slots.iter_mut().filter(|(_, slot)| !slot.is_begun && slot.urgency > 0.0)
        {
            let plant_m = layer_of(&self.layers, id).map_or(0.0, largest_m);
            slot.obstacles.get_or_insert_with(|| {
                hook!(Footprints, Obstacle::all_in(world, space, node, plant_m)).unwrap_or_default()
            });
        }
    }

    /// The most urgent job that has not begun.
    pub(super) fn next_request(
        &mut self,
        terrain: &Terrain,
        outbox: &mut Outbox,
    ) -> Option<Request> {
        let due = self
            .slots
            .iter_mut()
            .filter(|(_, slot)| !slot.is_begun && slot.ticket.is_none() && slot.urgency > 0.0);
        let ((id, node), slot) = due.max_by_key(|(_, slot)| slot.urgency.to_bits())?;
        let ScatterLayer { scatter, extent_m, .. } = *layer_of(&self.layers, id)?;
        let climate = Climate {
            seed: self.recipe.terrain.seed,
            sea_level_m: self.recipe.sea_level_m,
            ..self.climate
        };
        let job = ScatterJob {
            land: terrain.tiles.land_under(&self.recipe, node),
            node,
            scatter,
            climate,
            extent_m,
            obstacles: slot.obstacles.take()?,
        };
        let request = outbox.request(Work::Run(job.into()));
        (slot.is_begun, slot.ticket) = (true, Some(request.ticket));
        Some(request)
    }

    /// Whether any cell of the layer with that id has an instance.
    pub(super) fn has_instances(&self, id: u8) -> bool {
        let is_filled =
            |slot: &CellSlot| slot.cell.as_ref().is_some_and(|cell| !cell.instances.is_empty());
        self.slots.iter().any(|((own, _), slot)| own == id && is_filled(slot))
    }

    /// Gives the reply back if the ticket is not for a scatter cell.
    pub(super) fn deliver(&mut self, ticket: Ticket, reply: Reply) -> Option<Reply> {
        let awaiting = self.slots.iter_mut().find(|(_, slot)| slot.ticket == Some(ticket));
        let Some((_, slot)) = awaiting else {
            return Some(reply);
        };
        let instances = instances_in(reply, self.density);
        // The reply to a job from before an edit says nothing of what the scatter cell needs now.
        if slot.is_begun {
            slot.needs_bytes = instances.as_deref().map_or(0, bytes_for);
        }
        (slot.ticket, slot.arrived) = (None, Some(instances));
        None
    }
}
