//! How the bake and a tile's job grow with the number of paths, and what the widest features cost.

use std::fmt::Write;

use farfield_bake::{Baked, Library};
use farfield_formats::document::Scene;
use farfield_formats::world::Site;
use farfield_world::Runnable;
use farfield_world::features::plants::Canopy;
use farfield_world::space::Space;
use farfield_world::tile::{TileJob, TileWork};
use glam::{DVec2, DVec3};

use crate::{median_ms, report};

/// How much more than ten times as much still counts as growing in step. More roads also cross more often.
const ALLOWED: f64 = 2.0;

/// The golden angle, which spreads any number of bearings evenly.
const GOLDEN_RAD: f64 = 2.399_963;

const ROUNDS: usize = 3;

const PLANET: &str = "planet: (),";

pub(crate) fn run() {
    for (world, fields) in [("flat", ""), ("planet", PLANET)] {
        let scenes = [3, 30, 300].map(|count| scene_of(fields, &roads(count, "width_m: 8")));
        let bakes_ms = scenes.each_ref().map(|scene| median_ms(ROUNDS, || drop(bake(scene))));
        in_step(&format!("baked, {world}"), bakes_ms);
        in_step(&format!("in a tile, {world}"), scenes.map(|scene| tile_ms(&bake(&scene))));
    }
    for (what, features) in [
        ("a path 50 km wide", roads(1, "width_m: 50000")),
        ("500 stamps of 50 km radius", (0..500).map(stamp).collect()),
    ] {
        report(
            &format!("a tile under {what}"),
            tile_ms(&bake(&scene_of("", &features))),
            "ms",
            None,
        );
    }
}

/// Reports the times for 3, 30 and 300 roads.
fn in_step(what: &str, [few_ms, some_ms, many_ms]: [f64; 3]) {
    let beside = |tenth_ms: f64| Some((tenth_ms * 10.0, "ten times a tenth", ALLOWED));
    report(&format!("3 roads, {what}"), few_ms, "ms", None);
    report(&format!("30 roads, {what}"), some_ms, "ms", beside(few_ms));
    report(&format!("300 roads, {what}"), many_ms, "ms", beside(some_ms));
}

fn scene_of(fields: &str, features: &str) -> Scene {
    let text = format!("(version: 1, {fields} features: [{features}])");
    Scene::parse(&text, "scene.ron".as_ref()).unwrap()
}

/// Winding roads of 500 points and 40 km, which cross each other. The first passes the origin.
fn roads(count: u32, fields: &str) -> String {
    let mut text = String::new();
    for road in 0..count {
        let bearing = DVec2::from_angle(f64::from(road) * GOLDEN_RAD);
        let aside_m = 15_000.0 * (f64::from(road) * 1.3).sin();
        write!(text, "(shape: Path({fields}, points_m: [").unwrap();
        for along_m in (-250..250).map(|point| f64::from(point) * 80.0) {
            let place =
                bearing.rotate(DVec2::new(along_m, aside_m + 600.0 * (along_m / 2000.0).sin()));
            write!(text, "({:.1}, 0, {:.1}),", place.x, place.y).unwrap();
        }
        text += "])),";
    }
    text
}

fn stamp(index: u32) -> String {
    let place = DVec2::from_angle(f64::from(index) * GOLDEN_RAD) * f64::from(index) * 40.0;
    format!(
        "(shape: Stamp(at_m: ({:.0}, 0, {:.0}), radius_m: 50000, height_m: 5, variation: {index})),",
        place.x, place.y
    )
}

fn bake(scene: &Scene) -> Baked {
    Library::default().assemble(scene)
}

/// The time of a lit tile at the origin that is about a kilometre wide, with every feature in its job.
fn tile_ms(baked: &Baked) -> f64 {
    let space = Space::at(baked.land.sphere, Site::default());
    let job = TileJob {
        work: TileWork::Tile,
        land: baked.land.clone(),
        node: space.node_under(DVec3::ZERO, if space.is_round() { 13 } else { 5 }),
        to_sun: [-0.87, 0.0, -0.5],
        sea_level_m: baked.manifest.sea_level_m(),
        canopy: Canopy::default(),
    };
    median_ms(ROUNDS, || drop(job.run()))
}
