//! Rivers and lakes from the seed, over many seeds.
#![cfg(test)]

use std::sync::{Arc, LazyLock};

use farfield_formats::features::drainage::Drainage;
use farfield_formats::features::fresh_water::{LakeMask, Station, Waters};
use farfield_formats::features::sea::Sea;
use farfield_formats::world::{Area, Erosion, Fractal, Layer, Terrain};
use farfield_world::features::drainage::{Basin, BasinCache, BasinJob};
use farfield_world::features::fresh_water::{Network, lake_area, lake_field};
use farfield_world::space::Node;
use farfield_world::tile::Tile;
use farfield_world::{Floor, Generator, Grid, Land, WaterColumn};
use glam::{DVec2, Vec2, dvec3};

const HOME: Basin = Basin { x: 0, z: 0 };

/// The seed picks the kind of land too, and the settings. Every third has no sea.
fn job(seed: u32) -> BasinJob {
    let ranges = Layer {
        resolution_m: 14_000.0,
        height_m: 500.0,
        lift_m: 220.0,
        levels: 6,
        ..Layer::default()
    };
    let layer = match seed % 2 {
        0 => ranges,
        _ => Layer {
            fractal: Fractal::Ridged,
            lift_m: 380.0,
            levels: 4,
            erosion: Some(Erosion::default()),
            ..ranges
        },
    };
    let share = |period: u32| (seed % period) as f32 / (period - 1) as f32;
    BasinJob {
        land: Terrain { seed, layers: vec![layer] }.into(),
        outlets: Vec::new(),
        sea_level_m: if seed.is_multiple_of(3) { f32::MIN } else { 0.0 },
        drainage: Drainage {
            wetness: 0.3 + 0.4 * share(4),
            river_size: 0.7 + share(3),
            lake_size: 0.5 + share(5),
            meanders: share(7),
        },
        basin: HOME,
    }
}

struct Solved {
    job: BasinJob,
    waters: Waters,
    land: Land,
}

impl Solved {
    fn floor(&self) -> Floor {
        Floor::new(&self.land, Some(Sea { level_m: self.job.sea_level_m, ..Sea::default() }))
    }
}

static WORLDS: LazyLock<Vec<Solved>> = LazyLock::new(|| {
    let solve = |seed| {
        let (job, waters) = (job(seed), job(seed).solve());
        let land =
            Land { waters: vec![Arc::new(Network::new(waters.clone()))], ..job.land.clone() };
        assert!(rivers(&waters).count() > 10, "seed {seed} has few rivers");
        Solved { job, waters, land }
    };
    (1..=16).map(solve).collect()
});

fn rivers(waters: &Waters) -> impl Iterator<Item = &[Station]> {
    waters.stations.split(|own| *own == Station::GAP).filter(|river| !river.is_empty())
}

fn place_m(waters: &Waters, at_m: impl Into<Vec2>) -> DVec2 {
    DVec2::from(waters.origin_m) + at_m.into().as_dvec2()
}

fn column(floor: &Floor, at_m: DVec2) -> WaterColumn {
    floor.column(dvec3(at_m.x, 0.0, at_m.y))
}

#[test]
fn water_never_rises_downstream() {
    for world @ Solved { job, waters, .. } in &*WORLDS {
        let floor = &world.floor();
        let (seed, mut steps, mut rises) = (job.land.terrain.seed, 0, 0);
        for river in rivers(waters) {
            assert!(
                river.is_sorted_by(|above, below| above.level_m >= below.level_m),
                "seed {seed}: {river:?}"
            );
            // The curve passes through the middle between two stations.
            let middles_m = river.array_windows().map(|[a, b]| {
                place_m(waters, Vec2::from(a.at_m).midpoint(b.at_m.into())).to_array()
            });
            let columns = floor.columns_at(&Vec::from_iter(middles_m));
            steps += columns.len();
            rises += columns
                .array_windows()
                .filter(|[above, below]| below.surface_m > above.surface_m + 0.25)
                .count();
        }
        // Where two streams or a stream and a lake's rim overlap, their surfaces are blended.
        assert!(rises * 200 < steps, "seed {seed}: the surface rises at {rises} of {steps} steps");
    }
}

#[test]
fn every_river_ends_in_a_lake_the_sea_or_an_earlier_river() {
    for Solved { job, waters, .. } in &*WORLDS {
        for (index, river) in rivers(waters).enumerate() {
            let end = river.last().unwrap();
            let in_lake = |lake: &LakeMask| {
                lake_field(lake, end.at_m.into()) > 0.5 && lake.level_m == end.level_m
            };
            let on_piece = |[from, to]: &[Station; 2]| {
                let [from_m, to_m, end_m] = [from, to, end].map(|own| Vec2::from(own.at_m));
                let along = ((end_m - from_m).dot(to_m - from_m)
                    / (from_m.distance_squared(to_m) + 0.01))
                    .clamp(0.0, 1.0);
                let reach_m = from.half_width_m + from_m.distance(to_m) / 2.0;
                from_m.lerp(to_m, along).distance(end_m) < reach_m
                    && (to.level_m..=from.level_m).contains(&end.level_m)
            };
            let joins =
                || rivers(waters).take(index).any(|trunk| trunk.array_windows().any(on_piece));
            let is_at_sea = end.level_m == job.sea_level_m;
            assert!(
                is_at_sea || waters.lakes.iter().any(in_lake) || joins(),
                "seed {}: {end:?}",
                job.land.terrain.seed
            );
        }
    }
}

#[test]
fn lakes_are_level() {
    let mut lakes = 0;
    for world @ Solved { job, waters, .. } in &*WORLDS {
        let floor = &world.floor();
        for lake in &waters.lakes {
            let Area { min, max } = lake_area(waters.origin_m, lake);
            let grid = Grid {
                origin_m: min,
                step_m: (max[0] - min[0]).max(max[1] - min[1]) / 40.0,
                count: [41; 2],
            };
            let is_inside = |index: usize| {
                lake_field(
                    lake,
                    (DVec2::from(grid.point(index % 41, index / 41))
                        - DVec2::from(waters.origin_m))
                    .as_vec2(),
                ) > 1.5
            };
            // Where the ground is over its level, a stream may be on its way down to it.
            let is_its = |(index, own): &(usize, WaterColumn)| {
                is_inside(*index) && own.bed_m < lake.level_m - 3.0
            };
            let surfaces_m = Vec::from_iter(
                floor
                    .columns(&grid)
                    .into_iter()
                    .enumerate()
                    .filter(is_its)
                    .map(|(_, own)| own.surface_m),
            );
            let is_level = |surface_m: &f32| (0.0..0.5).contains(&(surface_m - lake.level_m));
            assert!(
                surfaces_m.iter().all(is_level),
                "seed {}: {} and {surfaces_m:?}",
                job.land.terrain.seed,
                lake.level_m
            );
            lakes += usize::from(surfaces_m.contains(&lake.level_m));
        }
    }
    assert!(lakes > 50, "{lakes}");
}

/// The most that water stands over the ground beside it, along a line of places 0.1 m apart.
fn highest_ledge_m(floor: &Floor, from_m: DVec2, to_m: DVec2) -> f32 {
    let steps = (from_m.distance(to_m) * 10.0) as u32;
    let columns = floor.columns_at(&Vec::from_iter(
        (0..=steps).map(|step| from_m.lerp(to_m, f64::from(step) / f64::from(steps)).into()),
    ));
    let ledge_m = |wet: &WaterColumn, dry: &WaterColumn| {
        if wet.depth_m() > 0.0 && dry.depth_m() == 0.0 { wet.depth_m() } else { 0.0 }
    };
    columns.array_windows().map(|[a, b]| ledge_m(a, b).max(ledge_m(b, a))).fold(0.0, f32::max)
}

#[test]
fn no_water_stands_over_dry_ground() {
    for world @ Solved { job, waters, .. } in &*WORLDS {
        let floor = &world.floor();
        let spans = rivers(waters)
            .flat_map(|river| river.array_windows())
            .filter(|[a, b]| a.at_m != b.at_m);
        let across = spans.step_by(61).map(|[a, b]| {
            let out_m = (Vec2::from(b.at_m) - Vec2::from(a.at_m)).normalize().perp()
                * (a.half_width_m + 8.0);
            [-out_m, out_m].map(|side_m| place_m(waters, Vec2::from(a.at_m) + side_m))
        });
        let through = waters
            .lakes
            .iter()
            .take(8)
            .map(|lake| lake_area(waters.origin_m, lake))
            .map(|Area { min, max }| [min.into(), max.into()]);
        for [from_m, to_m] in across.chain(through) {
            let ledge_m = highest_ledge_m(floor, from_m, to_m);
            assert!(
                ledge_m < 0.3,
                "seed {}: {ledge_m} m between {from_m} and {to_m}",
                job.land.terrain.seed
            );
        }
    }
}

#[test]
fn no_border_between_basins_shows() {
    let (mut on_border, mut inside) = (0, 0);
    for Solved { job, waters, .. } in WORLDS.iter().take(8) {
        let east = BasinJob { basin: Basin { x: 1, z: 0 }, ..job.clone() }.solve();
        let neighbour = Network::new(east.clone());
        for station in rivers(waters).flatten().filter(|own| own.level_m > job.sea_level_m) {
            let at_m = place_m(waters, station.at_m);
            neighbour.visit_pieces(&Area::around(at_m, 1.0), &mut |_, piece| {
                assert!(
                    place_m(&east, piece[1].at_m).distance(at_m) > 3.0,
                    "seed {}: two basins have a river at {at_m}",
                    job.land.terrain.seed
                );
            });
        }
        // The border is halfway between the middles of the two windows.
        let border_m = HOME.window().max[0].midpoint(Basin { x: 1, z: 0 }.window().min[0]);
        let crossings = |x_m: f64| {
            let of = |waters: &Waters| {
                let spans = rivers(waters).flat_map(|river| river.array_windows());
                spans
                    .filter(|[a, b]| {
                        (place_m(waters, a.at_m).x < x_m) != (place_m(waters, b.at_m).x < x_m)
                    })
                    .count()
            };
            of(waters) + of(&east)
        };
        on_border +=
            [-150.0, 0.0, 150.0].map(|off_m| crossings(border_m + off_m)).iter().sum::<usize>() * 2;
        inside += [-9.0, -6.0, -3.0, 3.0, 6.0, 9.0]
            .map(|off_km| crossings(border_m + off_km * 1000.0))
            .iter()
            .sum::<usize>();
    }
    assert!(
        inside > 100 && (0.7..1.4).contains(&(on_border as f64 / inside as f64)),
        "{on_border} and {inside}"
    );
}

#[test]
fn tiles_are_the_same_in_any_order_and_from_only_the_rivers_near_them() {
    for Solved { job, waters, .. } in WORLDS.iter().take(3) {
        let trunk = rivers(waters).next().unwrap();
        let node_at = |(index, level): (usize, u8)| {
            let at_m = place_m(waters, trunk[index * (trunk.len() - 1) / 3].at_m);
            Node::under(dvec3(at_m.x, 0.0, at_m.y), level)
        };
        let nodes = [(0, 7), (1, 5), (2, 8), (3, 6)].map(node_at);
        let tile = |land: &Land, node| {
            Tile::generate(
                &Generator::of(land),
                node,
                Some(job.sea_level_m).filter(|&level_m| level_m == 0.0),
                [0.8, 0.0, 0.6],
            )
        };
        let lazy =
            || Land { basins: Some(Arc::new(BasinCache::new(job.clone()))), ..job.land.clone() };
        let (first, second) = (lazy(), lazy());
        let tiles = nodes.map(|node| tile(&first, node));
        for index in [2, 0, 3, 1] {
            assert!(!tiles[index].water.is_empty() && tile(&second, nodes[index]) == tiles[index]);
            let near = nodes[index].area().widened(100.0);
            let waters = second
                .basins
                .iter()
                .flat_map(|basins| basins.over(near))
                .map(|network| Arc::new(network.clipped_to(&near)));
            let clipped =
                tile(&Land { waters: waters.collect(), ..job.land.clone() }, nodes[index]);
            assert!(clipped.heights == tiles[index].heights && clipped.water == tiles[index].water);
        }
    }
}

#[test]
fn each_setting_does_what_it_says() {
    let solve = |drainage| BasinJob { drainage, ..job(4) }.solve();
    let length_m = |waters: &Waters| {
        let spans = rivers(waters).flat_map(|river| river.array_windows());
        spans.map(|[a, b]| Vec2::from(a.at_m).distance(b.at_m.into())).sum::<f32>()
    };
    let widest_m =
        |waters: &Waters| waters.stations.iter().map(|own| own.half_width_m).fold(0.0, f32::max);
    let flooded_m2 = |waters: &Waters| {
        let area_m2 = |lake: &LakeMask| {
            lake.points.iter().filter(|&&point| point == LakeMask::FLOODED).count() as f32
                * lake.step_m.powi(2)
        };
        waters.lakes.iter().map(area_m2).sum::<f32>()
    };
    let (usual, plain) = (Drainage::default(), solve(Drainage::default()));
    assert!(length_m(&solve(Drainage { wetness: 0.1, ..usual })) < 0.5 * length_m(&plain));
    assert!(
        (widest_m(&solve(Drainage { river_size: 2.0, ..usual })) / widest_m(&plain) - 2.0).abs()
            < 0.1
    );
    assert!(flooded_m2(&solve(Drainage { lake_size: 0.0, ..usual })) < 0.5 * flooded_m2(&plain));
    let [straight, winding] =
        [0.0, 1.0].map(|meanders| length_m(&solve(Drainage { meanders, ..usual })));
    assert!(winding > 1.1 * straight, "{straight} and {winding}");
}

#[test]
fn drawn_water_takes_in_the_streams_that_can_run_into_it_and_raises_no_other() {
    let (Solved { job, waters, .. }, floor) = (&WORLDS[3], &WORLDS[3].floor());
    let trunk = rivers(waters).next().unwrap();
    let source = trunk[40];
    let with_outlet = |level_m| {
        let stations = trunk[30..50].iter().map(|own| Station { level_m, ..*own }).collect();
        BasinJob {
            outlets: vec![Waters { stations, lakes: Vec::new(), ..waters.clone() }],
            ..job.clone()
        }
        .solve()
    };
    assert!(with_outlet(column(floor, place_m(waters, source.at_m)).surface_m + 300.0) == *waters);
    let (level_m, drained) = (source.level_m - 20.0, with_outlet(source.level_m - 20.0));
    assert!(rivers(&drained).any(|river| (river.last().unwrap().level_m - level_m).abs() < 0.01));
}
