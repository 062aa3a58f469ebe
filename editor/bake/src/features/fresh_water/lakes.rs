//! From a place and a level to the outline of a lake.

use std::f64::consts::TAU;
use std::sync::Arc;

use farfield_formats::document::Lake;
use farfield_formats::features::fresh_water::{LakeMask, Waters};
use farfield_formats::world::{Area, Site};
use farfield_world::features::fresh_water::{Brim, Hollow, Network};
use farfield_world::features::modifiers::detail_noise;
use farfield_world::{Generator, Grid, Land};
use glam::{DVec2, Vec2};

/// Points along the side of the grids on which a lake is sought. Each has twice the step of the last, until one holds the lake.
const SIDE: usize = 97;
const FINEST_STEP_M: f64 = 0.5;

/// No lake reaches further from its place.
const WIDEST_M: f64 = 12_000.0;

/// A full lake stands this far under its brim.
const FREEBOARD_M: f32 = 0.15;

/// A grid whose brim is no more over that of a finer one has found the same saddle.
const LEAST_GAIN_M: f32 = 0.1;

/// The hollow that a lake lies in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LakeSurvey {
    /// The height of the deepest point.
    pub floor_m: f32,
    /// The highest level that it holds.
    pub full_m: f32,
    /// X and Z of where it would spill. `None` if that is too far away to be found.
    pub spill_m: Option<DVec2>,
}

#[derive(Clone, Debug)]
pub(super) struct SolvedLake {
    pub(super) network: Option<Arc<Network>>,
    /// Why it has no water.
    pub(super) fault: Option<&'static str>,
    /// The ground that the result depends on.
    pub(super) searched: Area,
}

/// Floods one site's ground.
struct Flooder {
    ground: Generator,
    sea_level_m: f32,
}

impl Flooder {
    fn new(land: &Land, site: Site, sea_level_m: Option<f32>) -> Self {
        Self {
            ground: Generator::of(land).at_site(site),
            sea_level_m: sea_level_m.unwrap_or(f32::MIN),
        }
    }

    /// The hollow at a place, on the finest grid that `is_enough` or has its brim. No grid reaches much further than `reach_m`.
    fn hollow(
        &self,
        at_m: DVec2,
        wanted_m: Option<f32>,
        reach_m: f64,
        is_enough: impl Fn(&Hollow) -> bool,
    ) -> Hollow {
        let (mut step_m, mut best) = (FINEST_STEP_M, None::<Hollow>);
        loop {
            let half_m = step_m * (SIDE / 2) as f64;
            let grid = Grid { origin_m: (at_m - half_m).into(), step_m, count: [SIDE; 2] };
            let heights_m = self.ground.sample(&grid).heights_m;
            let is_sea = |index: usize| heights_m[index] < self.sea_level_m;
            let hollow =
                Hollow::flood(grid, &heights_m, SIDE * SIDE, wanted_m.unwrap_or(f32::MIN), &is_sea);
            let is_last = hollow.brim == Brim::Spills || is_enough(&hollow) || half_m >= reach_m;
            // If a wider grid holds no more, the water has crossed a saddle into open land, and the finer grid knows that best.
            match best.take().filter(|finer| {
                hollow.brim_m < finer.brim_m + LEAST_GAIN_M && finer.brim_m > finer.floor_m + 1.0
            }) {
                Some(mut finer) if is_last => {
                    finer.brim = Brim::Spills;
                    return finer;
                }
                None if is_last => return hollow,
                finer => best = finer.or(Some(hollow)),
            }
            step_m *= 2.0;
        }
    }

    /// As much of a lake's hollow as its level needs. With `is_whole`, all of it.
    fn hollow_of(&self, lake: &Lake, is_whole: bool) -> Hollow {
        let (at_m, level_m) = (lake.at_m.into(), lake.level_m.unwrap_or(f32::MAX));
        let holds = |hollow: &Hollow| hollow.brim_m - FREEBOARD_M >= level_m;
        let hollow = self.hollow(at_m, lake.level_m, WIDEST_M, |hollow| !is_whole && holds(hollow));
        // A level that is far too high has drowned the hollow's own brim.
        let is_lost = !holds(&hollow) && level_m - hollow.brim_m > hollow.brim_m - hollow.floor_m;
        if is_lost && lake.level_m.is_some() {
            self.hollow(at_m, None, WIDEST_M, |_| false)
        } else {
            hollow
        }
    }
}

impl SolvedLake {
    pub(super) fn of(lake: &Lake, ground: &Land, sea_level_m: Option<f32>) -> Self {
        if lake.hidden {
            return Self { network: None, fault: None, searched: Area::default() };
        }
        let flooder = Flooder::new(ground, lake.site_deg, sea_level_m);
        let (hollow, ground_m) =
            (flooder.hollow_of(lake, false), flooder.ground.height_at(lake.at_m[0], lake.at_m[1]));
        let level_m = lake.level_m.unwrap_or(f32::MAX).min(hollow.brim_m - FREEBOARD_M);
        let waters = hollow.mask(level_m, lake.at_m).map(|mask| Waters {
            site_deg: lake.site_deg,
            origin_m: lake.at_m,
            sea_level_m: flooder.sea_level_m,
            is_outlet: true,
            stations: Vec::new(),
            lakes: vec![mask],
        });
        let fault = match lake.level_m {
            _ if ground_m < flooder.sea_level_m => "its place is in the sea",
            Some(level_m) if level_m <= ground_m => "the ground at its place is over its level",
            None if !lake.outline_m.is_empty() => "its `outline_m` needs a `level_m`",
            _ => "its place is in no hollow",
        };
        let network = waters.map(|waters| Arc::new(Network::new(waters)));
        Self { fault: network.is_none().then_some(fault), network, searched: hollow.area() }
    }
}

impl LakeSurvey {
    /// Of a lake on the [ground that water finds](super::SolvedWaters::ground).
    pub fn of(lake: &Lake, ground: &Land, sea_level_m: Option<f32>) -> Self {
        let hollow = Flooder::new(ground, lake.site_deg, sea_level_m).hollow_of(lake, true);
        let spill_m = (hollow.brim == Brim::Spills).then_some(hollow.saddle_m);
        Self { floor_m: hollow.floor_m, full_m: hollow.brim_m - FREEBOARD_M, spill_m }
    }
}

/// X and Z of the lowest ground within `reach_m` of a place that `is_allowed`.
fn lowest_near(
    ground: &Generator,
    at_m: DVec2,
    reach_m: f64,
    is_allowed: impl Fn(DVec2) -> bool,
) -> DVec2 {
    let grid = Grid { origin_m: (at_m - reach_m).into(), step_m: reach_m / 24.0, count: [49; 2] };
    let (heights_m, mut lowest) = (ground.sample(&grid).heights_m, (at_m, f32::MAX));
    grid.visit(grid.area(), &mut |index, place_m| {
        if heights_m[index] < lowest.1 && place_m.distance(at_m) < reach_m && is_allowed(place_m) {
            lowest = (place_m, heights_m[index]);
        }
    });
    (lowest.0 * 10.0).round() / 10.0
}

/// The lake that a click at a place asks for, in a view that suits one of about `radius_m`. It fills the hollow there, or one close
/// by. Where there is none, it has one dug.
pub fn lake_at(
    site_deg: Site,
    at_m: DVec2,
    radius_m: f64,
    ground: &Land,
    sea_level_m: Option<f32>,
) -> Lake {
    let flooder = Flooder::new(ground, site_deg, sea_level_m);
    for seed_m in [at_m, lowest_near(&flooder.ground, at_m, radius_m / 2.0, |_| true)] {
        let mut wanted_m = None;
        // A puddle is passed over for the larger hollow that it lies in.
        for _ in 0..4 {
            let hollow = flooder.hollow(seed_m, wanted_m, 2.5 * radius_m, |_| false);
            let level_m = ((hollow.brim_m - FREEBOARD_M) * 10.0).floor() / 10.0;
            let Some(mask) = hollow.mask(level_m, seed_m.into()) else { break };
            let flooded = mask.points.iter().filter(|&&point| point == LakeMask::FLOODED).count();
            if f64::from(mask.step_m) * (flooded as f64).sqrt() > 0.3 * radius_m {
                // From its deepest place, it keeps some water however far its level is lowered.
                let is_in_lake = |place_m: DVec2| {
                    farfield_world::features::fresh_water::lake_field(
                        &mask,
                        (place_m - seed_m).as_vec2(),
                    ) > 1.9
                };
                let reach_m = f64::from(mask.step_m) * SIDE as f64 / 2.0;
                let at_m = lowest_near(&flooder.ground, seed_m, reach_m, is_in_lake).into();
                let lake = Lake { site_deg, at_m, level_m: Some(level_m), ..Lake::default() };
                // The grids around its own place may find a lower notch in the brim.
                let full_m = LakeSurvey::of(&lake, ground, sea_level_m).full_m;
                return Lake { level_m: Some(level_m.min((full_m * 10.0).floor() / 10.0)), ..lake };
            }
            wanted_m = Some(hollow.brim_m + 2.0 * (hollow.brim_m - hollow.floor_m));
        }
    }
    let corner = |step: u32| {
        let way = DVec2::from_angle(TAU * f64::from(step) / 14.0);
        let wobble = detail_noise(at_m.x as i32 as u32, way.as_vec2() * 0.9 + Vec2::splat(0.4));
        ((at_m + way * radius_m * 0.45 * f64::from(1.0 + 0.35 * wobble)) * 10.0).round() / 10.0
    };
    let level_m = flooder.ground.height_at(at_m.x, at_m.y).max(flooder.sea_level_m + 1.0) - 0.5;
    Lake {
        site_deg,
        at_m: at_m.into(),
        level_m: Some((level_m * 10.0).round() / 10.0),
        outline_m: (0..14).map(|step| corner(step).into()).collect(),
        ..Lake::default()
    }
}
