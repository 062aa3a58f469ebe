//! Has the basins around the camera solved, and gives their rivers and lakes to the tiles.

#[cfg(not(target_arch = "wasm32"))]
mod edits;

use std::sync::Arc;

use farfield_formats::features::fresh_water::Waters;
use farfield_formats::hook;
use farfield_formats::stream::Manifest;
use farfield_formats::world::Area;
use farfield_world::Land;
use farfield_world::features::drainage::{Basin, BasinJob, RESOLUTION_M, shapes_rivers};
use farfield_world::features::fresh_water::Network;
use farfield_world::space::{Node, Space};
use farfield_world::tile::CELLS;
use glam::{DVec2, Vec3Swizzles, dvec3};

use super::fresh_water::{BasinSlot, Networks, outdate};
use super::modifiers::chunks_of;
use crate::gpu::GpuError;
use crate::render::{Status, StreamContext, System, UpdateContext};
use crate::request::{Lane, Outbox, Reply, Request, Ticket, Work};
use crate::terrain::Terrain;
use crate::terrain::tiles::{Lack, TileInput};

/// A basin is solved once its window is this near. From further away, no river would show.
const REACH_M: f64 = 20_000.0;

/// It is kept until it is so many times as far.
const KEPT_REACHES: f64 = 1.6;

/// The level of the tiles whose cells are [`RESOLUTION_M`] wide.
const DATA_LEVEL: u8 = 2;

#[derive(Default)]
pub(super) struct Drainage {
    /// The jobs that can begin, the most urgent last.
    ready: Vec<BasinJob>,
    #[cfg(not(target_arch = "wasm32"))]
    inputs: edits::BasinInputs,
}

fn distance_m(basin: Basin, eye_m: DVec2) -> f64 {
    let Area { min, max } = basin.window();
    eye_m.distance(eye_m.max(min.into()).min(max.into()))
}

/// Wants the painted and imported heights under a basin, and adds the modifiers to `land` once those have all come.
fn add_modifiers(basin: Basin, terrain: &mut Terrain, land: &mut Land) -> Lack {
    debug_assert_eq!(Node { level: DATA_LEVEL, x: 0, z: 0 }.size_m(), RESOLUTION_M * CELLS as f64);
    let (chunks, space, Area { min, max }) = (chunks_of(terrain), Space::default(), basin.window());
    let [first, last] = [min, max].map(|[x, z]| Node::under(dvec3(x, 0.0, z), DATA_LEVEL));
    let mut lack = Lack::Nothing;
    for z in first.z..=last.z {
        for x in first.x..=last.x {
            lack = lack.max(chunks.want(&space, Node { x, z, ..first }, 1.0));
        }
    }
    if lack == Lack::Nothing {
        chunks.add_to(land, &space, None);
        land.modifiers.retain(|modifier| shapes_rivers(&modifier.shape));
    }
    lack
}

impl System for Drainage {
    fn update(
        &mut self,
        UpdateContext { world, terrain, frustum, outbox, .. }: &mut UpdateContext,
    ) {
        #[cfg(not(target_arch = "wasm32"))]
        self.inputs.follow(world, terrain, outbox);
        if world.drainage.is_none() {
            return;
        }
        let (eye_m, reach_m) = (frustum.camera.eye_m.xz(), frustum.reach_m.min(REACH_M));
        let slots = &mut Networks::of(terrain).basins;
        slots.retain(|slot| {
            let stays = distance_m(slot.basin, eye_m) < KEPT_REACHES * REACH_M;
            outbox.cancelled.extend(slot.ticket.filter(|_| !stays));
            stays
        });
        for basin in Basin::all_over(Area::around(eye_m, reach_m)) {
            let index = slots.iter().take_while(|slot| slot.basin < basin).count();
            if distance_m(basin, eye_m) < reach_m
                && slots.get(index).is_none_or(|slot| slot.basin != basin)
            {
                slots.insert(index, BasinSlot { basin, network: None, is_due: true, ticket: None });
            }
        }
    }

    fn stream(
        &mut self,
        StreamContext { world, terrain, frustum, .. }: &mut StreamContext,
    ) -> Result<(), GpuError> {
        self.ready.clear();
        // The first ground comes first.
        let Some(drainage) = world.drainage.filter(|_| !terrain.tiles.lacks_a_root()) else {
            return Ok(());
        };
        let eye_m = frustum.camera.eye_m.xz();
        for index in 0..Networks::of(terrain).basins.len() {
            let BasinSlot { basin, is_due, ticket, .. } = Networks::of(terrain).basins[index];
            if !is_due || ticket.is_some() {
                continue;
            }
            let mut land = Land::from(terrain.tiles.recipe.terrain.clone());
            if hook!(Modifiers, add_modifiers(basin, terrain, &mut land))
                .is_some_and(|lack| lack != Lack::Nothing)
            {
                continue;
            }
            let outlets =
                world.fresh_water.drawn.iter().filter(|waters| waters.is_outlet).cloned().collect();
            let sea_level_m = terrain.tiles.recipe.sea_level_m.unwrap_or(f32::MIN);
            let further = self
                .ready
                .iter()
                .filter(|job| distance_m(job.basin, eye_m) > distance_m(basin, eye_m));
            self.ready
                .insert(further.count(), BasinJob { land, outlets, sea_level_m, drainage, basin });
        }
        Ok(())
    }

    fn next_request(
        &mut self,
        lane: Lane,
        terrain: &mut Terrain,
        outbox: &mut Outbox,
    ) -> Option<Request> {
        let job = self.ready.pop_if(|_| lane == Lane::Compute)?;
        let slot = Networks::of(terrain).basins.iter_mut().find(|slot| slot.basin == job.basin)?;
        let request = outbox.request(Work::Run(job.into()));
        (slot.is_due, slot.ticket) = (false, Some(request.ticket));
        Some(request)
    }

    /// The ground does without a basin that fails.
    fn deliver(
        &mut self,
        ticket: Ticket,
        reply: Reply,
        terrain: &mut Terrain,
        outbox: &mut Outbox,
    ) -> Option<Reply> {
        let mut slots = Networks::of(terrain).basins.iter_mut();
        let Some(slot) = slots.find(|slot| slot.ticket == Some(ticket)) else { return Some(reply) };
        let waters: Waters = reply
            .decoded()
            .inspect_err(|why| outbox.report("Some rivers", why))
            .unwrap_or_default();
        let new = [Arc::new(Network::new(waters))];
        slot.ticket = None;
        let old = slot.network.replace(new[0].clone());
        outdate(terrain, old.as_slice(), &new);
        None
    }

    fn report(&self, _: &Manifest, terrain: &Terrain, status: &mut Status) {
        let slots =
            terrain.tiles.inputs.get::<Networks>().map_or(&[][..], |networks| &networks.basins);
        status.pending += slots.iter().filter(|slot| slot.is_due || slot.ticket.is_some()).count();
    }
}
