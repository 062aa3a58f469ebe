use farfield_formats::sheet::Area;
use glam::{DVec2, DVec3};

use super::pages::level_of;
use crate::Grid;
use crate::space::{Space, is_round};

/// Scattered spots are searched so many at a time.
const RUN: usize = 32;

/// The places at which a feature is sampled. On a planet, those of a tile lie askew on the feature's map.
pub(crate) struct Spots {
    /// For scattered spots it has their count and their step.
    grid: Grid,
    pub(super) area: Area,
    /// Empty for those of a grid. Each run has its area beside it.
    runs: Vec<(Area, Vec<DVec2>)>,
}

impl Spots {
    pub(crate) fn even(grid: &Grid) -> Self {
        Self { grid: *grid, area: grid.area(), runs: Vec::new() }
    }

    /// `directions` are unit vectors in the planet's axes, about `step_m` apart.
    pub(crate) fn scattered(space: &Space, directions: &[DVec3], step_m: f64) -> Self {
        let grid = Grid { origin_m: [0.0; 2], step_m, count: [directions.len(), 1] };
        let mut spots = Self { grid, area: Area::default(), runs: Vec::new() };
        for run in directions.chunks(RUN) {
            let places: Vec<_> =
                run.iter().map(|&direction| space.place_toward(direction)).collect();
            let area = places
                .iter()
                .fold(Area::default(), |area, &place| area.and(Area::around(place, 0.0)));
            spots.area = spots.area.and(area);
            spots.runs.push((area, places));
        }
        spots
    }

    fn are_scattered(&self) -> bool {
        is_round(true) && !self.runs.is_empty()
    }

    pub(super) fn len(&self) -> usize {
        self.grid.count[0] * self.grid.count[1]
    }

    pub(super) fn step_m(&self) -> f64 {
        self.grid.step_m
    }

    /// The level of a sheet to read.
    pub(super) fn level(&self, resolution_m: f64) -> u8 {
        if self.are_scattered() {
            farfield_formats::sheet::level_for(resolution_m)
        } else {
            level_of(&self.grid, resolution_m)
        }
    }

    /// As [`Grid::visit`].
    pub(super) fn visit(&self, area: Area, each: &mut dyn FnMut(usize, DVec2)) {
        if !self.are_scattered() {
            return self.grid.visit(area, each);
        }
        for (run, (_, places)) in self.runs.iter().enumerate().filter(|(_, run)| run.0.meets(&area))
        {
            for (index, &place) in places.iter().enumerate() {
                if area.meets(&Area::around(place, 0.0)) {
                    each(run * RUN + index, place);
                }
            }
        }
    }
}
