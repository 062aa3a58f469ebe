//! Basins that are solved when they are first needed, for the bake and the command line. A player asks its workers instead.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use farfield_formats::world::Area;

use super::{Basin, BasinJob};
use crate::features::fresh_water::Network;

/// About 60 MB. Past that it starts afresh.
const MOST_BASINS: usize = 64;

/// The generated rivers and lakes of a whole world.
#[derive(Debug)]
pub struct BasinCache {
    /// The job of any one basin.
    job: BasinJob,
    solved: Mutex<BTreeMap<Basin, Arc<OnceLock<Arc<Network>>>>>,
}

impl PartialEq for BasinCache {
    fn eq(&self, other: &Self) -> bool {
        self.job == other.job
    }
}

impl BasinCache {
    /// For the world of a job, whichever basin that names.
    pub fn new(job: BasinJob) -> Self {
        Self { job, solved: Mutex::default() }
    }

    /// The basins that may change the ground in an area, in order.
    pub fn over(&self, area: Area) -> Vec<Arc<Network>> {
        Basin::all_over(area).into_iter().map(|basin| self.network(basin)).collect()
    }

    /// One basin. Threads that ask for different ones solve them side by side.
    pub fn network(&self, basin: Basin) -> Arc<Network> {
        let mut solved = self.solved.lock().unwrap_or_else(PoisonError::into_inner);
        if solved.len() > MOST_BASINS {
            solved.clear();
        }
        let slot = solved.entry(basin).or_default().clone();
        drop(solved);
        let solve = || Arc::new(Network::new(BasinJob { basin, ..self.job.clone() }.solve()));
        slot.get_or_init(solve).clone()
    }
}
