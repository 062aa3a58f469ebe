use farfield_formats::world::Area;
use fearless_simd::prelude::*;
use glam::{DVec2, DVec3};

use super::pages::level_of;
use crate::Grid;
use crate::area_tree::AreaTree;
use crate::noise::MAX_LANES;
use crate::space::{Space, is_round};
use crate::terrain::{Query, directions};

/// Calls its second argument with the index and the place of every sample point in an area.
type Search<'a> = Box<dyn Fn(Area, &mut dyn FnMut(usize, DVec2)) + 'a>;

/// The places at which a modifier is sampled. On a planet, those of a tile lie askew on the modifier's map.
pub(crate) struct SamplePoints<'a> {
    /// For scattered sample points it has their count and their step.
    grid: Grid,
    pub(crate) area: Area,
    /// `None` for the points of a grid.
    scattered: Option<Search<'a>>,
}

/// Some sample points, laid out to be loaded into vectors. Entries from `len` on are stale.
#[derive(Default)]
pub(super) struct PointBatch {
    pub(super) len: usize,
    pub(super) indices: [usize; MAX_LANES],
    pub(super) x_m: [f64; MAX_LANES],
    pub(super) z_m: [f64; MAX_LANES],
}

impl PointBatch {
    /// X and Z of one vector of sample points, from the entry `first` on.
    #[inline(always)]
    pub(super) fn load<S: Simd>(&self, simd: S, first: usize) -> [S::f64s; 2] {
        let lanes = first..first + S::f64s::LEN;
        [
            S::f64s::from_slice(simd, &self.x_m[lanes.clone()]),
            S::f64s::from_slice(simd, &self.z_m[lanes]),
        ]
    }
}

impl<'a> SamplePoints<'a> {
    fn even(grid: &Grid) -> Self {
        Self { grid: *grid, area: grid.area(), scattered: None }
    }

    /// `directions` are unit vectors in the planet's axes, about `step_m` apart.
    fn scattered(space: &Space, directions: &[DVec3], step_m: f64) -> Self {
        let places: Vec<_> =
            directions.iter().map(|&direction| space.place_toward(direction)).collect();
        let tree = AreaTree::new(places.len(), &|index| Area::around(places[index], 0.0));
        let area = tree.area();
        let search = move |area: Area, each: &mut dyn FnMut(usize, DVec2)| {
            tree.visit(&area, &mut |index| {
                if area.contains(places[index]) {
                    each(index, places[index]);
                }
            });
        };
        Self::searched(directions.len(), step_m, area, Box::new(search))
    }

    /// `count` sample points inside `area`, which `search` finds.
    pub(super) fn searched(count: usize, step_m: f64, area: Area, search: Search<'a>) -> Self {
        let grid = Grid { origin_m: [0.0; 2], step_m, count: [count, 1] };
        Self { grid, area, scattered: Some(search) }
    }

    fn search(&self) -> Option<&Search<'a>> {
        // The web player for flat worlds has no scattered sample points, and leaves their code out.
        if is_round(true) { self.scattered.as_ref() } else { None }
    }

    pub(crate) fn len(&self) -> usize {
        self.grid.count[0] * self.grid.count[1]
    }

    pub(super) fn step_m(&self) -> f64 {
        self.grid.step_m
    }

    /// The level of a pyramid to read.
    pub(super) fn level(&self, resolution_m: f64) -> u8 {
        match self.search() {
            Some(_) => farfield_formats::features::modifiers::raster::level_for(resolution_m),
            None => level_of(&self.grid, resolution_m),
        }
    }

    /// Calls `each` with the index and the place of every sample point in `area`.
    pub(crate) fn visit(&self, area: Area, each: &mut dyn FnMut(usize, DVec2)) {
        match self.search() {
            Some(search) => search(area, each),
            None => self.grid.visit(area, each),
        }
    }

    /// Calls `each` with the sample points in `area`, a batch at a time.
    pub(super) fn visit_batches(&self, area: Area, each: &mut dyn FnMut(&PointBatch)) {
        let mut batch = PointBatch::default();
        self.visit(area, &mut |index, place| {
            let lane = batch.len;
            (batch.indices[lane], batch.x_m[lane], batch.z_m[lane]) = (index, place.x, place.y);
            batch.len += 1;
            if batch.len == MAX_LANES {
                each(&batch);
                batch.len = 0;
            }
        });
        if batch.len > 0 {
            each(&batch);
        }
    }
}

/// The points of a query, as places of one site after another. Neighbours in a list mostly share their site.
pub(crate) struct ProjectedQuery<'a> {
    own: &'a Space,
    query: Query<'a>,
    last: Option<(Space, SamplePoints<'static>)>,
}

impl<'a> ProjectedQuery<'a> {
    /// `own` is the space of the query.
    pub(crate) fn new(own: &'a Space, query: Query<'a>) -> Self {
        Self { own, query, last: None }
    }

    pub(crate) fn points_in(&mut self, space: &Space) -> &SamplePoints<'static> {
        self.last.take_if(|(last, _)| space.is_round() && last != space);
        let project = || match self.query {
            Query::Grid(grid) if space.is_round() && space != self.own => {
                SamplePoints::scattered(space, &directions(self.own, grid), grid.step_m)
            }
            Query::Grid(grid) => SamplePoints::even(grid),
            Query::Directions { directions, step_m } => {
                assert!(space.is_round(), "a flat world has no directions");
                SamplePoints::scattered(space, directions, step_m)
            }
        };
        &self.last.get_or_insert_with(|| (*space, project())).1
    }
}
