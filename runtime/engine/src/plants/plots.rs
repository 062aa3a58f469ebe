//! Which plots of each layer to sow, and those that have been.

use farfield_formats::sheet::{Area, SheetLink};
use farfield_formats::stream::{DecodeError, Manifest, Outfit, Sowing};
use farfield_formats::world::Injection;
use farfield_shaders::Features;
use farfield_world::Groundwork;
use farfield_world::features::changed_areas;
use farfield_world::scatter::{Climate, Sprout, plot_level};
use farfield_world::space::{Bounds, Node};
use farfield_world::tile::CELLS;
use glam::{Vec3, Vec4};

use super::{largest_m, reaches_m};
use crate::camera::Frustum;
use crate::gpu::{Gpu, Vertices};
use crate::request::{Budget, Outbox, Reply, Request, Ticket, Work};
use crate::sorted_map::SortedMap;
use crate::terrain::tiles::{Lack, Recipe};
use crate::terrain::{Terrain, plant_bytes};

/// So many things in a row share a bounding sphere.
pub(super) const CLUMP: usize = 64;

/// How long a new plot takes to grow.
const GROWING_S: f64 = 0.4;

/// What a thing takes: itself, and the four corners of its impostor.
const SPROUT_BYTES: usize = size_of::<Sprout>() + 4 * size_of::<Corner>();

/// What `impostor.vert` takes.
type Corner = [f32; 8];

pub(super) struct Plot {
    pub(super) sprouts: Vec<Sprout>,
    /// The middle and the radius of each clump's roots.
    pub(super) clumps: Vec<Vec4>,
    pub(super) corners: Vertices,
    born_s: f64,
}

impl Plot {
    fn new(gpu: &Gpu, reply: Reply, born_s: f64) -> Result<Self, String> {
        let sprouts: Vec<Sprout> = match reply {
            Reply::Bytes(bytes) => bytemuck::pod_collect_to_vec(&bytes),
            Reply::Failed(why) => return Err(why),
            Reply::Image { .. } => return Err(DecodeError::Damaged.reason().into()),
        };
        let mut corners = vec![[[0.0; 8]; 4]; sprouts.len()];
        for (quad, sprout) in corners.iter_mut().zip(&sprouts) {
            let (Sprout { root_m: [x, y, z], size, shares: [u, v], heading, tint, .. }, far) =
                (*sprout, 2.0);
            let corner = |u: f32, v: f32| -> Corner { [x, y, z, size, u, v, heading, tint] };
            *quad =
                [corner(u, v), corner(u + far, v), corner(u, v + far), corner(u + far, v + far)];
        }
        let sphere = |clump: &[Sprout]| {
            let middle = Vec3::from(clump[clump.len() / 2].root_m);
            middle.extend(
                clump
                    .iter()
                    .fold(0.0, |most: f32, sprout| {
                        most.max(middle.distance_squared(sprout.root_m.into()))
                    })
                    .sqrt(),
            )
        };
        let corners = Vertices::new(gpu, &corners).map_err(|error| error.0)?;
        Ok(Self { clumps: sprouts.chunks(CLUMP).map(sphere).collect(), sprouts, corners, born_s })
    }

    /// From 0 when it arrives to 1.
    pub(super) fn growth(&self, clock_s: f64) -> f32 {
        ((clock_s - self.born_s) / GROWING_S).min(1.0) as f32
    }
}

#[derive(Default)]
pub(super) struct Slot {
    pub(super) plot: Option<Plot>,
    /// Around all that stands in it, if it is wanted this frame.
    pub(super) bounds: Option<Bounds>,
    /// Whether a job has been begun since it last changed.
    is_begun: bool,
    /// Zero unless its job can begin.
    urgency: f32,
    ticket: Option<Ticket>,
    reply: Option<Reply>,
}

#[derive(Default)]
pub(crate) struct Plots {
    /// By their layer's id.
    pub(super) slots: SortedMap<(u8, Node), Slot>,
    /// What they are sown by.
    sowings: Vec<Sowing>,
    ground: (Recipe, Climate),
    features: Vec<Injection<SheetLink>>,
    /// Work that is wanted or under way.
    pub(crate) pending: usize,
    pub(crate) bytes: usize,
}

impl Plots {
    /// Wants what is in view, or near enough to shade it, and uploads what has arrived.
    pub(crate) fn stream(
        &mut self,
        gpu: &Gpu,
        (world, terrain): (&Manifest, &mut Terrain),
        frustum: &Frustum,
        budget: &Budget,
        outbox: &mut Outbox,
    ) {
        self.follow_edits(world, terrain);
        // Neither a fixed mesh nor a displaced one has the ground that they would stand on.
        let is_true_ground = terrain.features() == Features::NONE;
        for stand in world.stands.iter().filter(|_| is_true_ground) {
            let (level, [_, mesh_m, far_m]) =
                (plot_level(&frustum.space, stand), reaches_m(stand, frustum));
            let mut open = frustum.space.roots(frustum.camera.eye_m, far_m.into());
            while let Some(node) = open.pop() {
                let Some((tile, _)) = terrain.shown().holding(node) else { continue };
                let known = node.ancestor(node.level.min(tile.level + CELLS.ilog2() as u8));
                let range_m = terrain.shown().estimate_range(&frustum.space, tile, known);
                let bounds = frustum.space.bounds(node, range_m).widened(largest_m(stand).into());
                let distance_m = bounds.distance_to(frustum.camera.eye_m) as f32;
                let is_dry = self.ground.0.sea_level_m.is_none_or(|level_m| range_m[1] > level_m);
                let shows = || {
                    frustum.sees(&bounds.widened(f64::from(largest_m(stand)) * 4.0))
                        || frustum.sees_reflected(&bounds)
                };
                if !(is_dry && distance_m < far_m && (distance_m < 2.0 * mesh_m || shows())) {
                    continue;
                } else if node.level < level {
                    open.extend(node.children());
                    continue;
                }
                let (slot, urgency) = (
                    self.slots.get_or_insert((stand.sowing.id, node), Slot::default()),
                    largest_m(stand) / (distance_m + mesh_m),
                );
                let can_begin = slot.is_begun
                    || terrain.tiles.sheets.want((&frustum.space, node), urgency) == Lack::Nothing;
                (slot.bounds, slot.urgency) = (Some(bounds), if can_begin { urgency } else { 0.0 });
            }
        }

        // Those out of view are kept while there is room for the next few.
        let (has_room, mut has_uploaded) =
            (self.bytes < plant_bytes(&world.drawing) * 9 / 10, false);
        (self.pending, self.bytes) = (0, 0);
        self.slots.retain(|_, slot| {
            // At least one, so that a slow machine still gets there.
            if let Some(reply) = slot.reply.take_if(|_| !has_uploaded || budget.left_ms() > 0.0) {
                let born_s = slot.plot.as_ref().map_or(budget.clock_s, |earlier| earlier.born_s);
                (slot.plot, has_uploaded) = (
                    Plot::new(gpu, reply, born_s)
                        .inspect_err(|why| outbox.report("Some plants", why))
                        .ok(),
                    true,
                );
            }
            let stays = slot.bounds.is_some() || has_room && slot.is_begun && slot.plot.is_some();
            if !stays {
                outbox.cancelled.extend(slot.ticket);
                return false;
            }
            let is_growing =
                slot.plot.as_ref().is_some_and(|plot| plot.growth(budget.clock_s) < 1.0);
            self.pending += usize::from(
                !slot.is_begun || slot.ticket.is_some() || slot.reply.is_some() || is_growing,
            );
            // An empty one takes a little too, or a long flight would gather them without end.
            self.bytes +=
                slot.plot.as_ref().map_or(0, |plot| (plot.sprouts.len() + 1000) * SPROUT_BYTES);
            true
        });
    }

    /// What has changed stays on screen until it has been sown again, unless all the ground is new.
    fn follow_edits(&mut self, world: &Manifest, terrain: &Terrain) {
        let (recipe, climate) = (&terrain.shown().recipe, Climate::of(world));
        let (is_new_ground, changed) =
            (self.ground.0 != *recipe, changed_areas(&self.features, &world.features));
        for ((id, node), slot) in self.slots.iter_mut() {
            let rules = |sowing: Option<&Sowing>| sowing.map(|sowing| sowing.rules);
            let now = world.stands.iter().map(|stand| &stand.sowing).find(|sowing| sowing.id == id);
            let is_near = |&(site, area): &(_, Area)| {
                // A new river moves what grows along it.
                terrain
                    .space
                    .moved_to(site)
                    .area_of(node)
                    .widened(terrain.space.size_m(node))
                    .meets(&area)
            };
            slot.is_begun &= !is_new_ground
                && self.ground.1 == climate
                && !changed.iter().any(is_near)
                && rules(now) == rules(self.sowings.iter().find(|sowing| sowing.id == id));
            slot.bounds = None;
            if is_new_ground {
                (slot.plot, slot.reply, slot.ticket) = (None, None, None);
            }
        }
        if is_new_ground || self.features != world.features {
            (self.ground.0, self.features) = (recipe.clone(), world.features.clone());
        }
        (self.ground.1, self.sowings) =
            (climate, world.stands.iter().map(|stand| stand.sowing).collect());
    }

    /// The most urgent job that has not begun.
    pub(crate) fn next_request(
        &mut self,
        terrain: &Terrain,
        outbox: &mut Outbox,
    ) -> Option<Request> {
        if !Outfit::Landscaped.is_built() {
            return None;
        }
        let due = self
            .slots
            .iter_mut()
            .filter(|(_, slot)| !slot.is_begun && slot.ticket.is_none() && slot.urgency > 0.0);
        let ((id, node), slot) = due.max_by_key(|(_, slot)| slot.urgency.to_bits())?;
        let sowing = *self.sowings.iter().find(|sowing| sowing.id == id)?;
        let request = outbox.request(Work::Run(terrain.tiles.job(
            &self.ground.0,
            (Groundwork::Plot, node),
            vec![sowing],
        )));
        (slot.is_begun, slot.ticket) = (true, Some(request.ticket));
        Some(request)
    }

    /// Gives the reply back if the ticket is not for a plot.
    pub(crate) fn deliver(&mut self, ticket: Ticket, reply: Reply) -> Option<Reply> {
        let Some((_, slot)) = self.slots.iter_mut().find(|(_, slot)| slot.ticket == Some(ticket))
        else {
            return Some(reply);
        };
        (slot.ticket, slot.reply) = (None, Some(reply));
        None
    }
}
