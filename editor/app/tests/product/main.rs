//! The product as its users meet it: commands, the editor, real GL, and a real browser.
#![cfg(test)]

mod antialiasing;
mod benchmark;
mod browser;
mod budget;
mod building;
mod commands;
mod controls;
#[path = "../../../bake/tests/baking/corpus.rs"]
mod corpus;
mod deploying;
mod editor;
mod embedding;
mod entities;
mod frame_costs;
mod frozen;
mod fuzzing;
mod getting_about;
mod graphics;
mod healing;
mod hosts;
mod importing;
mod keeping;
mod layout;
mod light_tools;
mod lights;
mod linking;
mod manual;
mod materials;
mod memory;
mod mock_host;
mod models;
mod mouse;
#[path = "../../../bake/tests/baking/mutation.rs"]
mod mutation;
mod objects;
mod occlusion;
mod overlays;
mod pacing;
mod painting;
#[path = "../../../bake/tests/baking/panels.rs"]
mod panels;
mod place_tools;
mod places;
mod planet_tools;
mod planets;
mod plant_tools;
mod plants;
mod player_hash;
mod playing;
mod quality;
mod random_edits;
mod real_places;
mod relief;
mod reloading;
mod room;
mod s3_server;
mod saving;
mod session;
mod shadows;
mod sites;
mod skies;
mod sky_effects;
mod sky_tools;
mod slow_frames;
mod square;
mod static_hosts;
mod streaming;
mod structure;
#[path = "../support/mod.rs"]
mod support;
mod surfaces;
mod tutorial;
mod visit;
mod walking;
mod water;
mod water_tools;
mod window;
mod writers;

use std::fs;
use std::sync::LazyLock;

use image::{Rgb, RgbImage};
use support::TestDir;

const MAGENTA: Rgb<u8> = Rgb([230, 20, 220]);

/// The [`difference`] within which two renderers agree. Two views of one scene differ by over 15.
const SAME: f64 = 2.0;

/// Writes `box.obj`, whose texture has a colour that no landscape has on its upper half.
fn write_model(dir: &TestDir) {
    let corners =
        (0..8).map(|corner| format!("v {} {} {}\n", corner & 1, corner >> 1 & 1, corner >> 2));
    let sides = [[1, 5, 7, 3], [6, 2, 4, 8], [2, 1, 3, 4], [5, 6, 8, 7]]
        .map(|[a, b, c, d]| format!("f {a}/1 {b}/2 {c}/3 {d}/4\n"));
    let text = format!(
        "mtllib box.mtl\n{}vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nusemtl paint\n{}",
        corners.collect::<String>(),
        sides.concat()
    );
    fs::write(dir.path("box.obj"), text).unwrap();
    fs::write(dir.path("box.mtl"), "newmtl paint\nmap_Kd paint.png").unwrap();
    RgbImage::from_fn(100, 60, |_, y| if y < 30 { MAGENTA } else { Rgb([240, 240, 20]) })
        .save(dir.path("paint.png"))
        .unwrap();
}

/// Writes `yard`: level ground, seen from the south, with a box 4 m wide at each of these X and Z.
fn write_yard(dir: &TestDir, places: impl IntoIterator<Item = [i32; 2]>) {
    let object = |(index, [x, z]): (usize, [i32; 2])| {
        format!(
            "(name: \"Box {index}\", model: \"assets/box.obj\", position_m: ({}, 0, {}), scale: 4),\n",
            x - 2,
            z - 2
        )
    };
    let objects: String = places.into_iter().enumerate().map(object).collect();
    let views = r#"(eye_m: (0, 16, 30), pitch_deg: -25), (name: "Path", eye_m: (40, 2, 0), heading_deg: 270, mode: Walk)"#;
    write_plain(dir, "yard", &format!("views: [{views}],\n// The boxes\nobjects: [\n{objects}]"));
    write_model(dir);
    fs::create_dir_all(dir.path("yard/assets")).unwrap();
    for file in ["box.obj", "box.mtl", "paint.png"] {
        fs::copy(dir.path(file), dir.path("yard/assets").join(file)).unwrap();
    }
}

/// `valley` with the box in it, published in `site`. It has no wind, and no plants, which are slow in software.
fn published_valley() -> TestDir {
    static ORIGINAL: LazyLock<TestDir> = LazyLock::new(publish_valley);
    ORIGINAL.copy()
}

fn publish_valley() -> TestDir {
    let dir = TestDir::lasting();
    write_model(&dir);
    dir.run("new valley --from valley");
    let mut scene = farfield_formats::document::Scene::load(&dir.path("valley")).unwrap();
    scene.scatter.clear();
    scene
        .skies
        .iter_mut()
        .flat_map(|sky| &mut sky.clouds)
        .for_each(|layer| layer.wind_m_per_s = 0.0);
    scene.save(&dir.path("valley")).unwrap();
    dir.run("import valley box.obj --fit");
    dir.run("publish valley --out site");
    dir
}

fn render(dir: &TestDir, scene_and_options: &str, (width, height): (u32, u32)) -> RgbImage {
    dir.run(&format!("render {scene_and_options} -o render.png --size {width}x{height}"));
    image::open(dir.path("render.png")).unwrap().into_rgb8()
}

/// The mean difference of a channel, out of 255, over blocks of 4 x 4 pixels: renderers smooth
/// edges and filter textures each in their own way.
fn difference(a: &RgbImage, b: &RgbImage) -> f64 {
    assert_eq!(a.dimensions(), b.dimensions());
    let [a, b] = [a, b].map(|picture| {
        image::imageops::thumbnail(picture, picture.width() / 4, picture.height() / 4)
    });
    a.iter().zip(b.iter()).map(|(a, b)| f64::from(a.abs_diff(*b))).sum::<f64>() / a.len() as f64
}

fn magenta_pixels(picture: &RgbImage) -> usize {
    picture.pixels().filter(|Rgb([r, g, b])| g.saturating_add(50) < *r.min(b)).count()
}

fn assert_same_picture(found: &RgbImage, expected: &RgbImage, tolerance: f64) {
    assert!(
        difference(found, expected) < tolerance,
        "they differ by {}",
        difference(found, expected)
    );
    let (found, expected) = (magenta_pixels(found), magenta_pixels(expected));
    assert!(
        expected > 500 && found.abs_diff(expected) < expected / 8,
        "{found} pixels of the model against {expected}"
    );
}

/// Writes a scene of level ground at height zero. `fields` are its others, and it has no clouds unless they give it skies.
fn write_plain(dir: &TestDir, name: &str, fields: &str) {
    fs::create_dir_all(dir.path(name)).unwrap();
    let skies = if fields.contains("skies:") { "" } else { "skies: [(clouds: [])]," };
    let scene = format!("(version: 1, terrain: (layers: [(height_m: 0)]), {skies} {fields})");
    fs::write(dir.path(name).join("scene.ron"), scene).unwrap();
}

/// `yard` with one box, published in `site`.
fn published_yard() -> TestDir {
    let dir = TestDir::new();
    write_yard(&dir, [[0, 0]]);
    dir.run("publish yard --out site");
    dir
}

/// Changes `yard`, and publishes it again.
fn republish_yard(dir: &TestDir, change: impl FnOnce(&mut farfield_formats::document::Scene)) {
    let mut scene = farfield_formats::document::Scene::load(&dir.path("yard")).unwrap();
    change(&mut scene);
    scene.save(&dir.path("yard")).unwrap();
    dir.run("publish yard --out site");
}
