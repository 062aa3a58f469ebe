//! The life of one tile: wanted, loading, preparing, ready.

use std::ops::Range;

use farfield_formats::stream::DecodeError;
use farfield_world::features::fresh_water::WetSample;
use farfield_world::tile::{Heights, LightMap, Texel, Tile};

use super::{Lack, Need};
use crate::gpu::GpuError;
use crate::request::{Outbox, Reply, Ticket};

/// A tile's maps on the GPU. Behind a trait, so that streaming is tested without one.
pub trait Maps: Sized {
    /// What they are uploaded with.
    type Device;

    /// Uploads all of a tile's maps.
    fn upload(device: &Self::Device, tile: &Tile) -> Result<Self, GpuError>;
    /// Replaces the light map.
    fn relight(&self, light: &LightMap);
    /// Replaces those rows of the surface, and the paint, after a brush has changed them.
    fn apply_deltas(&self, surface: &[Texel], rows: Range<usize>, paint: &[Texel]);
}

/// Where a tile is on its way to the screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TileState {
    /// Waiting for its turn.
    Wanted,
    /// With a worker.
    Loading,
    /// Being decoded and uploaded.
    Preparing,
    /// Arrived, but too far from the view to be worth preparing.
    Paused,
    /// Ready, and in the view or just ahead of it.
    Ready,
    /// Ready, and kept in case the camera returns.
    Cached,
    /// Its job failed. A coarser tile stands in.
    Failed,
}

/// A tile that can be drawn.
pub struct Resident<M> {
    /// Its heights, for meshes and for asking where the ground is.
    pub heights: Heights,
    pub(crate) light: LightMap,
    /// A bit for each of its 8 x 8 smallest patches that has a road, a river or wet ground, row by row.
    pub(crate) paths: u64,
    pub(crate) water: Vec<WetSample>,
    pub(crate) maps: M,
    /// When it was first ready, and when it was last made.
    pub(crate) ready_at_s: f64,
    pub(crate) made_at_s: f64,
    /// The surface and the paint, where brush deltas are allowed.
    pub(super) texels: Option<(Vec<Texel>, Vec<Texel>)>,
    /// How many brush deltas it has in it, counted from the first that was ever made.
    pub(super) deltas: usize,
}

enum JobState {
    Idle,
    Requested(Ticket),
    Arrived(Reply),
    Decoded(Box<Tile>),
    Failed,
}

pub(super) struct Slot<M> {
    pub(super) resident: Option<Box<Resident<M>>>,
    job: JobState,
    /// How many brush deltas the tile being generated will include. `None` if the job makes only its light map.
    remake: Option<usize>,
    /// Whether the whole tile needs a job: it has had none, or its ground has changed since.
    pub(super) is_outdated: bool,
    /// Whether that change was the user's last, and is being watched.
    pub(super) is_watched: bool,
    /// Of the data that it is made from: what is still to come, and what was when its last job began.
    pub(super) lacks: Lack,
    pub(super) lacked: Lack,
    /// The bearing of the sun in the last job that was not cancelled.
    pub(super) lit_from: Option<[f32; 3]>,
    /// Its lowest and highest point, as far as they are known.
    pub(super) range_m: [f32; 2],
    pub(super) need: Need,
    pub(super) urgency: f32,
    /// Whether it lies in the keep zone.
    pub(super) kept: bool,
    /// The last frame that wanted it.
    pub(super) wanted_in: u64,
}

impl<M: Maps> Slot<M> {
    pub(super) fn new() -> Self {
        Self {
            resident: None,
            job: JobState::Idle,
            remake: None,
            is_outdated: true,
            is_watched: false,
            lacks: Lack::Nothing,
            lacked: Lack::Nothing,
            lit_from: None,
            range_m: [0.0; 2],
            need: Need::Stale,
            urgency: 0.0,
            kept: false,
            wanted_in: 0,
        }
    }

    pub(super) fn state(&self) -> TileState {
        match self.job {
            JobState::Idle if self.resident.is_none() => TileState::Wanted,
            JobState::Idle if self.wanted() => TileState::Ready,
            JobState::Idle => TileState::Cached,
            JobState::Requested(_) => TileState::Loading,
            JobState::Arrived(_) | JobState::Decoded(_) if self.need <= Need::Paused => {
                TileState::Paused
            }
            JobState::Arrived(_) | JobState::Decoded(_) => TileState::Preparing,
            JobState::Failed => TileState::Failed,
        }
    }

    pub(super) fn wanted(&self) -> bool {
        self.need >= Need::Ahead
    }

    /// A running job counts: its result must have somewhere to go.
    pub(super) fn holds_memory(&self) -> bool {
        self.resident.is_some() || !matches!(self.job, JobState::Idle | JobState::Failed)
    }

    /// Positive floats sort like their bits.
    pub(super) fn priority(&self) -> (Need, u32) {
        (self.need, self.urgency.to_bits())
    }

    /// Whether it needs a job: for the tile, or for its light.
    pub(super) fn needs_job(&self, to_sun: [f32; 3]) -> bool {
        self.wanted()
            && matches!(self.job, JobState::Idle)
            && (self.resident.is_none() || self.is_outdated || self.lit_from != Some(to_sun))
    }

    /// Returns whether the job is the whole tile.
    pub(super) fn begin(&mut self, to_sun: [f32; 3], deltas: usize) -> bool {
        self.remake = (self.resident.is_none() || self.is_outdated).then_some(deltas);
        (self.lit_from, self.lacked) = (Some(to_sun), self.lacks);
        (self.is_outdated, self.is_watched) = (self.lacks != Lack::Nothing, false);
        self.remake.is_some()
    }

    pub(super) fn await_reply(&mut self, ticket: Ticket) {
        self.job = JobState::Requested(ticket);
    }

    pub(super) fn awaits(&self, ticket: Ticket) -> bool {
        matches!(self.job, JobState::Requested(awaited) if awaited == ticket)
    }

    pub(super) fn receive(&mut self, reply: Reply) {
        self.job = JobState::Arrived(reply);
    }

    pub(super) fn cancel(&mut self, outbox: &mut Outbox) {
        match std::mem::replace(&mut self.job, JobState::Idle) {
            JobState::Idle => return,
            JobState::Requested(ticket) => outbox.cancelled.push(ticket),
            JobState::Arrived(_) | JobState::Decoded(_) | JobState::Failed => {}
        }
        self.lit_from = None;
        self.is_outdated |= self.remake.is_some();
    }

    /// Drops an outdated tile, and any result that waits to be uploaded for it. A light map that
    /// outlived its tile would be reported as damaged.
    pub(super) fn discard_if_outdated(&mut self) {
        if self.is_outdated && !matches!(self.job, JobState::Requested(_)) {
            (self.resident, self.job, self.lit_from) = (None, JobState::Idle, None);
        }
    }

    /// Decodes or uploads, but not both: each is a fraction of a millisecond. True if that replaced
    /// the heights.
    pub(super) fn prepare_step(
        &mut self,
        device: &M::Device,
        clock_s: f64,
        keeps_texels: bool,
    ) -> Result<bool, String> {
        let (damaged, mut has_replaced) = (DecodeError::Damaged.reason(), false);
        self.job = match (std::mem::replace(&mut self.job, JobState::Failed), &mut self.resident) {
            (JobState::Arrived(Reply::Bytes(bytes)), _) if self.remake.is_some() => {
                JobState::Decoded(Box::new(Tile::from_bytes(&bytes).ok_or(damaged)?))
            }
            (JobState::Decoded(tile), resident) => {
                let maps = M::upload(device, &tile).map_err(|error| error.0)?;
                let Tile { heights, surface, mut light, paint, water } = *tile;
                light.canopy = Vec::new();
                // Only a new tile fades in.
                let ready_at_s = resident.as_ref().map_or(clock_s, |earlier| earlier.ready_at_s);
                let (texels, deltas) =
                    (keeps_texels.then_some((surface, paint)), self.remake.unwrap_or(0));
                has_replaced = resident
                    .replace(Box::new(Resident {
                        heights,
                        paths: light.patches_with_paths(),
                        light,
                        water,
                        maps,
                        made_at_s: clock_s,
                        ready_at_s,
                        texels,
                        deltas,
                    }))
                    .is_some();
                JobState::Idle
            }
            (JobState::Arrived(Reply::Bytes(bytes)), Some(resident)) => {
                resident.light = LightMap::from_bytes(&bytes).ok_or(damaged)?;
                resident.paths = resident.light.patches_with_paths();
                resident.maps.relight(&resident.light);
                resident.light.canopy = Vec::new();
                JobState::Idle
            }
            (JobState::Arrived(Reply::Failed(why)), _) => return Err(why),
            _ => return Err(damaged.into()),
        };
        Ok(has_replaced)
    }
}
