//! Rivers and lakes that follow from the ground of an endless world.
//!
//! A catchment has no bound, so no tile can find its own rivers. The world is divided into squares instead, and each owns the river
//! systems whose mouths lie in it. One job finds those, in a window that is twice as wide. Each part is a module:
//!
//! 1. `flow` floods a lattice over the window from the sea and from the deepest hollows, which gives every point a way down.
//! 2. `courses` moves the lattice's rivers into the valleys of the true ground, and lets them meander.
//! 3. `streams` joins those into trees, fills lakes along them, and gives them levels that only fall.
//!
//! Windows overlap, yet no two claim the same river: see [`flow`]. So no border shows, and squares can be solved in any order.

#[cfg(not(target_arch = "wasm32"))]
mod cache;
mod courses;
mod flow;
mod lakes;
mod streams;

#[cfg(not(target_arch = "wasm32"))]
pub use cache::BasinCache;

use farfield_formats::features::drainage::Drainage;
use farfield_formats::features::fresh_water::Waters;
use farfield_formats::features::modifiers::{PathKind, Shape};
use farfield_formats::world::Area;
use farfield_formats::{wire, wire_struct};

use crate::{Generator, Grid, Land, Runnable};
use courses::Courses;
use flow::FlowGraph;
use streams::Streams;

/// From one point of the lattice to the next.
const STEP_M: f64 = 192.0;

/// Points along the side of a square, and how many more its window has on every side.
const OWN: usize = 160;
const APRON: usize = 80;
const SIDE: usize = OWN + 2 * APRON;

/// Painted and imported heights are read no finer than this, so that a player need not fetch more of them.
pub const RESOLUTION_M: f64 = 32.0;

/// One square of the world, with the river systems that end in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Basin {
    /// Counted in squares.
    pub x: i32,
    /// Counted in squares.
    pub z: i32,
}

wire_struct!(Basin { x, z });

impl Basin {
    fn lattice(self) -> Grid {
        let origin_m =
            [self.x, self.z].map(|at| (f64::from(at) * OWN as f64 - APRON as f64) * STEP_M);
        Grid { origin_m, step_m: STEP_M, count: [SIDE; 2] }
    }

    /// The ground that its rivers depend on, and may change.
    pub fn window(self) -> Area {
        self.lattice().area()
    }

    /// Those whose windows meet an area, in order.
    pub fn all_over(area: Area) -> Vec<Self> {
        let square_at = |at_m: f64, aprons: f64| {
            ((at_m / STEP_M + aprons * APRON as f64) / OWN as f64).floor() as i32
        };
        let mut basins = Vec::new();
        for x in square_at(area.min[0], -1.0)..=square_at(area.max[0], 1.0) {
            for z in square_at(area.min[1], -1.0)..=square_at(area.max[1], 1.0) {
                basins.push(Self { x, z });
            }
        }
        basins
    }
}

/// Whether rivers go by a modifier of that shape. Roads and areas are built where the rivers have left room for them.
pub fn shapes_rivers<File>(shape: &Shape<File>) -> bool {
    match shape {
        Shape::Path(path) => !matches!(path.kind, PathKind::Road | PathKind::Line),
        Shape::Area(_) => false,
        Shape::Paint(_) | Shape::Pin(_) | Shape::Stamp(_) | Shape::Heightmap(_) => true,
    }
}

/// Finds the rivers and lakes of one basin. The result is their [`Waters`].
#[derive(Clone, Debug, PartialEq)]
pub struct BasinJob {
    /// A flat ground, with no waters of its own and with its data down to [`RESOLUTION_M`].
    pub land: Land,
    /// The drawn lakes and rivers that streams end in.
    pub outlets: Vec<Waters>,
    /// The lowest that there is, without a sea.
    pub sea_level_m: f32,
    /// The settings.
    pub drainage: Drainage,
    /// The basin.
    pub basin: Basin,
}

wire_struct!(BasinJob { land, outlets, sea_level_m, drainage, basin });

impl BasinJob {
    /// Does the work.
    pub fn solve(&self) -> Waters {
        let ground = Generator::of(&self.land);
        let lattice = self.basin.lattice();
        let window = Window { ground: &ground, origin_m: lattice.origin_m, job: self };
        let graph = FlowGraph::new(&ground.sample_down_to(&lattice, STEP_M).heights_m, &window);
        Streams::trace(&graph, &Courses::new(&graph, &window), &window).into_waters(&window)
    }
}

impl Runnable for BasinJob {
    fn run(&self) -> Vec<u8> {
        wire::encode(&self.solve())
    }
}

/// What every step of a job reads. Their places count from the first point of the lattice.
struct Window<'a> {
    ground: &'a Generator,
    origin_m: [f64; 2],
    job: &'a BasinJob,
}
