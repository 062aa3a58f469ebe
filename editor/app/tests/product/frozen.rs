//! What each format version wrote still opens whole. Nothing under `tests/frozen` may ever change.
//!
//! `1/flat` and `1/round` use every field of version 1 between them, and `1/site` is what they were published as.

use std::collections::BTreeSet;
use std::path::Path;

use farfield_formats::document::Scene;
use farfield_formats::features::models::mesh;
use farfield_formats::features::modifiers::raster::{Chunk, PyramidLink, RasterPyramid};
use farfield_formats::stream::Manifest;
use farfield_player::{Blobs, Source};
use farfield_world::{Generator, Grid, Land};

use super::browser::screenshot;
use super::support::chromium::Page;
use super::*;

/// Each with the hash of its ground, and the triangles in each level of its first model.
const SCENES: [(&str, &str, &[usize]); 2] = [
    ("flat", "2c207ec246584a73", &[100, 154, 384, 768]),
    ("round", "2979d5bffcd2a80a", &[100, 230, 384, 538, 768]),
];

const VERSION_1: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/frozen/1");

/// What release 1 rendered of each scene. The players in its site are frozen, so they keep that look.
const PICTURES_1: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/pictures/version-1");

const SIZE: (u32, u32) = (240, 140);

fn version_1() -> TestDir {
    let dir = TestDir::new();
    support::copy_folder(VERSION_1.as_ref(), &dir.path(""));
    dir
}

/// Adds the name and the content of everything under `path`, in order.
fn hash_files(path: &Path, hasher: &mut blake3::Hasher) {
    hasher.update(path.file_name().unwrap().as_encoded_bytes());
    if path.is_dir() {
        let entries = fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path());
        entries.collect::<BTreeSet<_>>().iter().for_each(|entry| hash_files(entry, hasher));
        hasher.update(b"/");
    } else {
        hasher.update(blake3::hash(&fs::read(path).unwrap()).as_bytes());
    }
}

#[test]
fn its_files_are_those_that_were_released() {
    let mut hasher = blake3::Hasher::new();
    hash_files(VERSION_1.as_ref(), &mut hasher);
    assert_eq!(
        &hasher.finalize().to_hex()[..32],
        "9e6195fee5c3c6d263f37e279145a11a",
        "a file under tests/frozen/1 was changed, added or removed: restore it, and leave this hash alone"
    );
}

fn ground_hash(land: &Land) -> String {
    let (ground, grid) =
        (Generator::of(land), Grid { origin_m: [-1400.0; 2], step_m: 13.7, count: [200; 2] });
    let marks = ground
        .coverage(&grid)
        .into_iter()
        .flat_map(|marks| marks.surfaces.into_iter().chain([marks.road, marks.water]));
    let bytes: Vec<u8> = ground
        .sample(&grid)
        .heights_m
        .into_iter()
        .chain(marks)
        .flat_map(f32::to_le_bytes)
        .collect();
    blake3::hash(&bytes).to_hex()[..16].into()
}

/// With every chunk fetched.
fn land_of(world: &Manifest, blobs: &Blobs) -> Land {
    let whole = |link: &PyramidLink| {
        let (mut pyramid, mut awaited) =
            (RasterPyramid { area: link.area, ..RasterPyramid::default() }, vec![link.root]);
        while let Some(blob) = awaited.pop() {
            let Chunk { tiles, links } = Chunk::decode(&blobs(blob).unwrap()).unwrap();
            tiles.into_iter().for_each(|(key, tile)| *pyramid.entry(key) = tile);
            awaited.extend(links.iter().map(|link| link.blob));
        }
        Some(pyramid)
    };
    let features =
        world.modifiers.iter().map(|feature| feature.with_file(whole).unwrap()).collect();
    Land {
        sphere: world.sphere(),
        terrain: world.terrain.clone(),
        modifiers: features,
        ..Land::default()
    }
}

#[test]
fn its_scenes_keep_their_ground_and_their_text() {
    let dir = version_1();
    for (name, hash, _) in SCENES {
        let (baked, file) = (dir.bake_folder(name), dir.path(name).join("scene.ron"));
        assert_eq!((ground_hash(&baked.land), baked.warnings), (hash.into(), Vec::new()), "{name}");
        let text = fs::read(&file).unwrap();
        Scene::load(&dir.path(name)).unwrap().save(&dir.path(name)).unwrap();
        assert!(fs::read(&file).unwrap() == text, "{name}");
    }
}

#[test]
fn its_streams_decode_to_the_same_worlds() {
    let dir = version_1();
    for (name, hash, triangles) in SCENES {
        let source = Source::folder(dir.path("site").join(name));
        let (world, blobs, now) =
            (source.manifest().unwrap(), source.blobs(), dir.bake_folder(name).manifest);
        assert_eq!(ground_hash(&land_of(&world, &blobs)), hash, "{name}");
        // These hold nothing that is baked, so a default that changed would show.
        let settings = |world: &Manifest| {
            (
                world.planet,
                world.sea,
                world.skies.clone(),
                world.day,
                world.drawing,
                world.views.clone(),
                world.ground.clone(),
            )
        };
        assert_eq!(settings(&world), settings(&now), "{name}");
        let rules = |world: &Manifest| {
            world
                .scatter_layers
                .iter()
                .map(|stand| (stand.kind, stand.scatter.rules))
                .collect::<Vec<_>>()
        };
        assert_eq!(rules(&world), rules(&now), "{name}");

        let stream: Vec<_> =
            world.models[0].levels.iter().map(|level| blobs(level.blob).unwrap()).collect();
        let count = |levels| {
            mesh::decode(&stream[..levels])
                .unwrap()
                .parts
                .iter()
                .map(|part| part.indices.len() / 3)
                .sum::<usize>()
        };
        assert_eq!((1..=stream.len()).map(count).collect::<Vec<_>>(), triangles, "{name}");
    }
}

#[test]
#[ignore = "needs Chromium and OpenGL: run ./dev test"]
fn its_site_draws_as_its_scenes_do_and_plays_on_beside_a_new_version() {
    let dir = version_1();
    let server = dir.serve("site");
    for (name, ..) in SCENES {
        let (streamed, baked) =
            (render(&dir, &format!("site/{name}"), SIZE), render(&dir, name, SIZE));
        assert!(difference(&streamed, &baked) < SAME, "{name}: {}", difference(&streamed, &baked));

        let mut scene = Scene::load(&dir.path(name)).unwrap();
        scene.day.length_s += 1.0;
        scene.save(&dir.path(name)).unwrap();
        assert!(dir.run(&format!("publish {name} --out site")).contains("as version 2"));
        let released = image::open(format!("{PICTURES_1}/{name}.png")).unwrap().into_rgb8();
        for (query, expected) in [("?version=1", &released), ("", &baked)] {
            let page = Page::new(SIZE);
            page.open(&format!("{}{name}/{query}", server.url), "");
            page.wait_until_loaded();
            let apart = difference(&screenshot(&page), expected);
            assert!(
                apart < SAME && page.complaints().is_empty(),
                "{name}{query}: {apart}: {:?}",
                page.complaints()
            );
        }
    }
}

#[test]
#[ignore = "needs Chromium: run ./dev test"]
fn a_scene_of_its_site_plays_from_a_zip() {
    let (dir, (name, ..)) = (version_1(), SCENES[0]);
    dir.run(&format!("zip site/{name} -o scene.zip"));
    let ((_host, url), page) = (static_hosts::upload_to_itch(&dir, "scene.zip"), Page::new(SIZE));
    page.open(&url, "");
    page.wait_until_loaded();
    let released = image::open(format!("{PICTURES_1}/{name}.png")).unwrap().into_rgb8();
    assert!(difference(&screenshot(&page), &released) < SAME);
    assert_eq!(page.complaints(), [""; 0]);
}
