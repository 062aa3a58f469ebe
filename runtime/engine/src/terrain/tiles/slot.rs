//! The life of one tile: wanted, loading, preparing, ready.

use farfield_formats::stream::DecodeError;
use farfield_world::space::Bounds;
use farfield_world::tile::{Heights, LIGHT_SIDE, LightMap, SIDE, Tile};

use super::Need;
use crate::gpu::GpuError;
use crate::request::{Outbox, Reply, Ticket};

/// What a ready tile takes: its heights and light map, and its texture on the GPU.
pub(crate) const TILE_BYTES: usize =
    4 * (SIDE * SIDE + LIGHT_SIDE * LIGHT_SIDE + SIDE * (SIDE + LIGHT_SIDE));

/// A tile's maps on the GPU. Behind a trait, so that streaming is tested without one.
pub(crate) trait Maps: Sized {
    type Device;

    fn upload(device: &Self::Device, tile: &Tile) -> Result<Self, GpuError>;
    fn relight(&self, light: &LightMap);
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
pub(crate) struct Resident<M> {
    pub(crate) heights: Heights,
    pub(crate) light: LightMap,
    pub(crate) maps: M,
    pub(crate) ready_at_s: f64,
}

/// For a tile that is already resident, the task is a new light map.
enum Task {
    Idle,
    Requested(Ticket),
    Arrived(Reply),
    Decoded(Box<Tile>),
    Failed,
}

pub(super) struct Slot<M> {
    pub(super) resident: Option<Box<Resident<M>>>,
    task: Task,
    /// The bearing of the sun in the last job that was not cancelled.
    lit_from: Option<[f32; 2]>,
    pub(super) bounds: Bounds,
    pub(super) need: Need,
    pub(super) urgency: f32,
    /// Whether it lies in the keep zone.
    pub(super) kept: bool,
    /// The last frame that wanted it.
    pub(super) wanted_in: u64,
}

impl<M: Maps> Slot<M> {
    pub(super) fn new(bounds: Bounds) -> Self {
        Self {
            resident: None,
            task: Task::Idle,
            lit_from: None,
            bounds,
            need: Need::Stale,
            urgency: 0.0,
            kept: false,
            wanted_in: 0,
        }
    }

    pub(super) fn state(&self) -> TileState {
        match self.task {
            Task::Idle if self.resident.is_none() => TileState::Wanted,
            Task::Idle if self.wanted() => TileState::Ready,
            Task::Idle => TileState::Cached,
            Task::Requested(_) => TileState::Loading,
            Task::Arrived(_) | Task::Decoded(_) if self.need <= Need::Paused => TileState::Paused,
            Task::Arrived(_) | Task::Decoded(_) => TileState::Preparing,
            Task::Failed => TileState::Failed,
        }
    }

    pub(super) fn wanted(&self) -> bool {
        self.need >= Need::Ahead
    }

    /// A running job counts: its result must have somewhere to go.
    pub(super) fn holds_memory(&self) -> bool {
        self.resident.is_some() || !matches!(self.task, Task::Idle | Task::Failed)
    }

    /// Positive floats sort like their bits.
    pub(super) fn priority(&self) -> (Need, u32) {
        (self.need, self.urgency.to_bits())
    }

    /// Whether a job should begin: for the tile, or for its light.
    pub(super) fn is_due(&self, to_sun: [f32; 2]) -> bool {
        self.wanted()
            && matches!(self.task, Task::Idle)
            && (self.resident.is_none() || self.lit_from != Some(to_sun))
    }

    pub(super) fn begin(&mut self, ticket: Ticket, to_sun: [f32; 2]) {
        (self.task, self.lit_from) = (Task::Requested(ticket), Some(to_sun));
    }

    pub(super) fn awaits(&self, ticket: Ticket) -> bool {
        matches!(self.task, Task::Requested(awaited) if awaited == ticket)
    }

    pub(super) fn receive(&mut self, reply: Reply) {
        self.task = Task::Arrived(reply);
    }

    pub(super) fn cancel(&mut self, outbox: &mut Outbox) {
        match std::mem::replace(&mut self.task, Task::Idle) {
            Task::Idle => return,
            Task::Requested(ticket) => outbox.cancelled.push(ticket),
            Task::Arrived(_) | Task::Decoded(_) | Task::Failed => {}
        }
        self.lit_from = None;
    }

    /// Decodes or uploads, but not both: each is a fraction of a millisecond.
    pub(super) fn prepare_step(&mut self, device: &M::Device, clock_s: f64) -> Result<(), String> {
        let damaged = DecodeError::Damaged.reason();
        self.task = match (std::mem::replace(&mut self.task, Task::Failed), &mut self.resident) {
            (Task::Arrived(Reply::Bytes(bytes)), None) => {
                Task::Decoded(Box::new(Tile::from_bytes(&bytes).ok_or(damaged)?))
            }
            (Task::Decoded(tile), resident) => {
                let maps = M::upload(device, &tile).map_err(|error| error.0)?;
                *resident = Some(Box::new(Resident {
                    heights: tile.heights,
                    light: tile.light,
                    maps,
                    ready_at_s: clock_s,
                }));
                Task::Idle
            }
            (Task::Arrived(Reply::Bytes(bytes)), Some(resident)) => {
                resident.light = LightMap::from_bytes(&bytes).ok_or(damaged)?;
                resident.maps.relight(&resident.light);
                Task::Idle
            }
            (Task::Arrived(Reply::Failed(why)), _) => return Err(why),
            _ => return Err(damaged.into()),
        };
        Ok(())
    }
}
