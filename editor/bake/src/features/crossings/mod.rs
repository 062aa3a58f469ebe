//! Where roads meet water. A road dips into a ford, or stops at either end of a bridge. Bridges are models that are made here, so a
//! player needs no code for either.

mod bridge;
mod road;

pub(crate) use bridge::Bridge;
pub(super) use bridge::add_objects;

use std::ops::Range;
use std::sync::Arc;

use farfield_formats::document::{Crossing, Scene};
use farfield_formats::features::modifiers::{BakedModifier, Path, Shape};
use farfield_formats::world::Site;
use farfield_world::features::fresh_water::Network;
use farfield_world::{Floor, Land, WaterColumn};
use glam::{DVec2, Vec2, Vec3Swizzles, dvec3};

use crate::Library;
use crate::assembly::Assembly;
use road::Road;

/// Water that is broken by less dry land than this is crossed at once.
const LEAST_ISLAND_M: f64 = 14.0;

/// The widest water that a road fords by itself, and that it fords if it is told to.
const NARROW_M: f64 = 6.0;
const WIDEST_FORD_M: f64 = 80.0;

/// A road that is further over a stream gets a bridge, unless it is told to ford that.
const LOW_BANK_M: f64 = 1.6;

/// The depth of a drawn river at a ford.
const FORD_DEPTH_M: f32 = 0.25;

/// Over wider water, a road stays an embankment.
const LONGEST_BRIDGE_M: f64 = 3000.0;

/// The steepest that a road is made to get to a ford or a bridge.
const GRADE: f64 = 0.1;

/// An abutment stands at least so far from the water, and no further however deep the valley is.
const ABUTMENT_M: [f64; 2] = [5.0, 45.0];

/// An embankment that would be higher is part of the bridge.
const HIGHEST_FILL_M: f64 = 2.5;

/// What the roads of the last assembly came to, each with what it was made from.
#[derive(Clone, Debug, Default)]
pub(crate) struct CrossingCache {
    water: Option<(Land, Option<f32>)>,
    roads: Vec<(RoadKey, RoadCrossings)>,
}

#[derive(Clone, Debug, PartialEq)]
struct RoadKey {
    site_deg: Site,
    path: Path,
    crossing: Option<Crossing>,
}

/// One road, with all of its crossings.
#[derive(Clone, Debug, Default)]
struct RoadCrossings {
    /// They take the place of its path. There are none if it crosses nothing.
    pieces: Vec<Path>,
    bridges: Vec<Bridge>,
    /// X and Z of each ford, and how far the river is shallow around that.
    fords: Vec<(DVec2, f64)>,
    has_causeway: bool,
}

pub(super) fn fill_section(scene: &Scene, library: &mut Library, assembly: &mut Assembly) {
    if !assembly.baked.land.modifiers.iter().any(|modifier| modifier.shape.is_road()) {
        return;
    }
    let land = &assembly.baked.land;
    let has_fresh_water = !land.waters.is_empty() || land.basins.is_some();
    let water = Land {
        waters: land.waters.clone(),
        basins: land.basins.clone(),
        ..library.waters.ground().clone()
    };
    let (sea, cache) = (assembly.baked.manifest.sea, &mut library.crossings);
    let water = Some((water, sea.map(|sea| sea.level_m)));
    let known = if cache.water == water { std::mem::take(&mut cache.roads) } else { Vec::new() };
    *cache = CrossingCache { water, roads: Vec::new() };
    let mut floor = None;
    for (index, modifier) in scene.features.iter().enumerate() {
        let Some(fitted @ BakedModifier { shape: Shape::Path(path), .. }) =
            library.stack.modifier(index)
        else {
            continue;
        };
        if !fitted.shape.is_road()
            || !(has_fresh_water || sea.is_some() && modifier.crossing.is_some())
        {
            continue;
        }
        let key = RoadKey {
            site_deg: modifier.site_deg,
            path: path.clone(),
            crossing: modifier.crossing,
        };
        let crossings = known
            .iter()
            .find(|(own, _)| *own == key)
            .map(|(_, crossings)| crossings.clone())
            .unwrap_or_else(|| {
                let floor = floor.get_or_insert_with(|| {
                    Floor::new(&cache.water.as_ref().expect("it has been set").0, sea)
                });
                floor.move_to(floor.space().moved_to(key.site_deg));
                RoadCrossings::of(&key, floor, sea.map(|sea| sea.level_m))
            });
        if crossings.has_causeway {
            assembly.warn(format!(
                "features[{index}] crosses more than 3 km of water at once, and has no bridge there"
            ));
        }
        replace_road(&mut assembly.baked.land.modifiers, &key, &crossings.pieces);
        replace_road(&mut assembly.baked.manifest.modifiers, &key, &crossings.pieces);
        crossings
            .fords
            .iter()
            .for_each(|&(at_m, reach_m)| shallow(key.site_deg, at_m, reach_m, assembly));
        assembly
            .indices
            .bridges
            .extend(crossings.bridges.iter().map(|bridge| (index, bridge.clone())));
        cache.roads.push((key, crossings));
    }
}

/// The first of the `pieces` keeps the road's bumps.
fn replace_road<File: Clone>(
    modifiers: &mut Vec<BakedModifier<File>>,
    road: &RoadKey,
    pieces: &[Path],
) {
    let is_it = |own: &BakedModifier<File>| {
        own.site_deg == road.site_deg
            && matches!(&own.shape, Shape::Path(path) if *path == road.path)
    };
    let Some(index) = modifiers.iter().position(is_it).filter(|_| !pieces.is_empty()) else {
        return;
    };
    let mut whole = modifiers[index].clone();
    let mut piece = |path: &Path| BakedModifier {
        bumps: std::mem::take(&mut whole.bumps),
        shape: Shape::Path(path.clone()),
        ..whole.clone()
    };
    let pieces: Vec<_> = pieces.iter().map(&mut piece).collect();
    modifiers.splice(index..=index, pieces);
}

/// Raises the beds of the drawn rivers around a ford.
fn shallow(site: Site, at_m: DVec2, reach_m: f64, assembly: &mut Assembly) {
    let (space, baked) = (assembly.space().moved_to(site), &mut assembly.baked);
    for (network, waters) in baked.land.waters.iter_mut().zip(&mut baked.manifest.fresh_water.drawn)
    {
        let there_m =
            space.moved_to(waters.site_deg).adopt_place(&space, dvec3(at_m.x, 0.0, at_m.y)).xz();
        if !network.area.contains(there_m) {
            continue;
        }
        let local_m = (there_m - DVec2::from(waters.origin_m)).as_vec2();
        let gaps_m: Vec<_> = waters
            .stations
            .iter()
            .map(|own| f64::from(Vec2::from(own.at_m).distance(local_m)))
            .collect();
        for (index, station) in waters.stations.iter_mut().enumerate() {
            // A station's curve reaches halfway to the next.
            let near_m = &gaps_m[index.saturating_sub(1)..(index + 2).min(gaps_m.len())];
            if near_m
                .iter()
                .any(|&gap_m| gap_m < reach_m + 10.0 + 2.0 * f64::from(station.half_width_m))
            {
                station.depth_m = station.depth_m.min(FORD_DEPTH_M);
            }
        }
        *network = Arc::new(Network::new(waters.clone()));
    }
}

impl RoadCrossings {
    fn of(key: &RoadKey, floor: &Floor, sea_level_m: Option<f32>) -> Self {
        let (mut road, mut crossings, mut gaps) =
            (Road::along(&key.path), Self::default(), Vec::<Range<usize>>::new());
        let columns = floor.columns_at(&Vec::from_iter(
            road.places.iter().map(|place| place.at_m.xz().to_array()),
        ));
        let is_sea = |column: &WaterColumn| sea_level_m == Some(column.surface_m);
        let is_wet = |column: &WaterColumn| {
            column.depth_m() > 0.0 && (key.crossing.is_some() || !is_sea(column))
        };
        for wet in runs_of(&columns, is_wet, road.steps(LEAST_ISLAND_M)) {
            let (width_m, middle) =
                (wet.len() as f64 * road.step_m, wet.start.midpoint(wet.end - 1));
            let surfaces_m = columns[wet.clone()]
                .iter()
                .filter(|column| is_wet(column))
                .map(|column| column.surface_m);
            let surface_m = f64::from(surfaces_m.fold(f32::MIN, f32::max));
            let is_ford = !columns[wet.clone()].iter().any(is_sea)
                && match key.crossing.unwrap_or(Crossing::Auto) {
                    Crossing::Auto => {
                        width_m <= NARROW_M && road.places[middle].at_m.y - surface_m < LOW_BANK_M
                    }
                    Crossing::Ford => width_m <= WIDEST_FORD_M,
                    Crossing::Bridge => false,
                };
            if is_ford {
                road.bend_to(wet.clone(), surface_m, GRADE, f64::min);
                road.bend_to(wet, surface_m, -GRADE, f64::max);
                crossings
                    .fords
                    .push((road.places[middle].at_m.xz(), road.places[middle].width_m.into()));
            } else if width_m > LONGEST_BRIDGE_M {
                crossings.has_causeway = true;
            } else {
                let mut span = span_over(&wet, &road, &columns);
                if let Some(earlier) = gaps.pop_if(|earlier| earlier.end >= span.start) {
                    span.start = earlier.start;
                    crossings.bridges.pop();
                }
                let clear_m = surface_m + 1.2 + (0.03 * width_m).min(2.5);
                road.bend_to(span.clone(), clear_m, -GRADE, f64::max);
                crossings.bridges.push(Bridge::along(
                    key.site_deg,
                    &road.places[span.clone()],
                    &columns[span.clone()],
                    clear_m,
                ));
                gaps.push(span);
            }
        }
        if !(gaps.is_empty() && crossings.fords.is_empty()) {
            crossings.pieces = road.pieces(&key.path, &gaps);
        }
        crossings
    }
}

/// The runs of columns that are wet. Those with fewer than `least_gap` between them are one.
fn runs_of(
    columns: &[WaterColumn],
    is_wet: impl Fn(&WaterColumn) -> bool,
    least_gap: usize,
) -> Vec<Range<usize>> {
    let mut runs = Vec::<Range<usize>>::new();
    for (index, _) in columns.iter().enumerate().filter(|(_, column)| is_wet(column)) {
        match runs.last_mut().filter(|last| index < last.end + least_gap) {
            Some(last) => last.end = index + 1,
            None => runs.push(index..index + 1),
        }
    }
    runs
}

/// The places from one abutment to the other.
fn span_over(wet: &Range<usize>, road: &Road, columns: &[WaterColumn]) -> Range<usize> {
    let [least, most] = ABUTMENT_M.map(|length_m| road.steps(length_m));
    let is_high = |&index: &usize| {
        road.places[index].at_m.y - f64::from(columns[index].bed_m) > HIGHEST_FILL_M
    };
    let (start, end) = (wet.start.saturating_sub(least), (wet.end + least).min(columns.len()));
    let before = (0..start).rev().take(most - least).take_while(is_high).count();
    start - before..end + (end..columns.len()).take(most - least).take_while(is_high).count()
}
