//! Heightmaps, from their files into the ground.

use farfield_bake::{Georeference, Region, export};
use farfield_formats::features::modifiers::{Heightmap, Shape};
use farfield_formats::world::Basis;
use farfield_world::{Generator, Grid};
use glam::{DVec2, dvec2};
use image::{ImageBuffer, Luma};

use super::paint_fixture::*;
use super::*;

/// A scene of `crags` with that file in it.
fn laid(dir: &TestFolder, file: &Path, said: Georeference) -> PaintFixture {
    let said = said.or_noted_for(file).unwrap();
    let Imported { source, asset } =
        dir.import_as(file, ImportKind::Heightmap, said.layout).unwrap();
    let map = asset.as_heightmap().unwrap().place(source.path().clone(), said, [0.0; 2], 0.0);
    let mut fixture = PaintFixture::new(crags(77)).with(true, Shape::Heightmap(map));
    fixture.library.assets.insert(source, asset);
    fixture
}

fn map_of(fixture: &mut PaintFixture) -> &mut Heightmap<farfield_formats::document::AssetPath> {
    let Shape::Heightmap(map) = &mut fixture.scene.features[0].shape else { panic!() };
    map
}

fn at(region_m: [f64; 3], heights_m: [f32; 2]) -> Georeference {
    Georeference { region_m: Some(region_m), heights_m: Some(heights_m), ..Georeference::default() }
}

#[test]
fn an_export_imports_again_in_its_place_with_its_heights() {
    let (dir, terrain) = (TestFolder::new(), hills(Basis::Perlin, 3));
    let region = Region {
        site_deg: Default::default(),
        corner_m: [-700.5, 12_000.0],
        size_m: 990.0,
        samples: 100,
    };
    let points = Grid { origin_m: region.corner_m, step_m: 10.0, count: [100; 2] };
    let expected = Generator::new(&terrain).sample(&points).heights_m;
    for (name, bits) in [("a.r32", 18), ("a.r16", 15), ("a.png", 15)] {
        let [low, high] = export(
            &terrain.clone().into(),
            farfield_bake::Heights::Ground,
            region,
            &dir.path(name),
            |_| {},
        )
        .unwrap();
        let found = laid(&dir, &dir.path(name), Georeference::default()).heights(&points);
        let miss_m = most(minus(&found, &expected));
        assert!(miss_m < (high - low) / (1 << bits) as f32, "{name} misses by {miss_m} m");
    }
}

#[test]
fn a_note_is_read_however_it_was_saved_and_a_broken_one_is_named() {
    let (dir, note) = (TestFolder::new(), r#"{"region_m": [1, 2, 30], "heights_m": [4, 5]}"#);
    let noted = |bytes: Vec<u8>| {
        dir.write("a.r16.json", bytes);
        Georeference::default().or_noted_for(&dir.path("a.r16"))
    };
    for bytes in
        [format!("\u{feff}{note}").into(), note.encode_utf16().flat_map(u16::to_le_bytes).collect()]
    {
        assert_eq!(noted(bytes).unwrap(), at([1.0, 2.0, 30.0], [4.0, 5.0]));
    }
    let error = noted(note.replace("30", "n/a").into()).unwrap_err().to_string();
    assert!(error.contains("a.r16.json") && error.contains("line 1 column"), "{error}");
}

#[test]
fn an_import_of_1025_samples_a_side_is_smaller_than_its_png() {
    let (dir, region) = (
        TestFolder::new(),
        Region { site_deg: Default::default(), corner_m: [0.0; 2], size_m: 8192.0, samples: 1025 },
    );
    export(&crags(1).into(), farfield_bake::Heights::Ground, region, &dir.path("deep.png"), |_| {})
        .unwrap();
    let deep = image::open(dir.path("deep.png")).unwrap();
    let tightest = |name: &str, image: image::DynamicImage| {
        use image::codecs::png::{CompressionType, FilterType, PngEncoder};
        let file = fs::File::create(dir.path(name)).unwrap();
        image
            .write_with_encoder(PngEncoder::new_with_quality(
                file,
                CompressionType::Best,
                FilterType::Adaptive,
            ))
            .unwrap();
        dir.path(name)
    };
    for file in [tightest("8.png", deep.to_luma8().into()), tightest("16.png", deep)] {
        let (sent, png) = (
            laid(&dir, &file, Georeference::default()).published_bytes(),
            file.metadata().unwrap().len(),
        );
        assert!((sent as u64) < png, "{}: {sent} B against {png} B", file.display());
    }
}

#[test]
fn eight_bits_give_slopes_and_not_steps() {
    let (dir, truth) =
        (TestFolder::new(), |x: f32, z: f32| 128.0 + 20.0 * (x / 90.0).sin() + z / 9.0);
    ImageBuffer::from_fn(257, 257, |x, z| Luma([truth(x as f32, z as f32).round() as u8]))
        .save(dir.path("a.png"))
        .unwrap();
    let range =
        farfield_bake::Heightmap::read(&dir.path("a.png"), RawLayout::default()).unwrap().range;
    let found = laid(&dir, &dir.path("a.png"), at([0.0, 0.0, 256.0], range)).heights(&grid(
        DVec2::splat(128.0),
        1.0,
        201,
    ));
    let expected: Vec<f32> = (0..201 * 201)
        .map(|index| truth((index % 201 + 28) as f32, (index / 201 + 28) as f32))
        .collect();
    // Left as they are, the samples step by 1.
    let (miss, slope_miss) =
        (most(minus(&found, &expected)), most(steps(&minus(&found, &expected))));
    assert!(miss < 0.3 && slope_miss < 0.25, "{miss}, {slope_miss}");
}

#[test]
fn a_map_that_is_not_square_turns_blends_at_its_edge_and_can_be_a_stamp() {
    let dir = TestFolder::new();
    ImageBuffer::from_fn(41, 11, |x, z| Luma([(x * 1000 + z * 2000) as u16]))
        .save(dir.path("a.png"))
        .unwrap();
    let mut fixture = laid(&dir, &dir.path("a.png"), at([-200.0, -50.0, 400.0], [900.0, 960.0]));
    (map_of(&mut fixture).edge_m, map_of(&mut fixture).turn_deg) = (800.0, 90.0);
    let corners = [dvec2(50.0, -200.0), dvec2(50.0, 200.0), dvec2(-50.0, -200.0)];
    assert!(
        most(minus(&corners.map(|corner| fixture.height_at(corner)), &[900.0, 940.0, 920.0]))
            < 0.01
    );

    let outwards = Grid { origin_m: [0.0; 2], step_m: 2.0, count: [450, 1] };
    let added = minus(&fixture.heights(&outwards), &fixture.natural(&outwards));
    assert!(added[0] > 500.0 && added[426] == 0.0 && most(minus(&added[1..], &added)) < 6.0);

    fixture.scene.features[0].pinned = false;
    assert!((fixture.heights(&outwards)[0] - fixture.natural(&outwards)[0] - 930.0).abs() < 0.01);
}

#[test]
fn public_heightmaps_come_out_at_their_own_heights() {
    let Some(folder) = corpus("heightmaps") else { return };
    let files = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files: Vec<_> = files
        .filter(|file| ImportKind::of(file).is_ok_and(|kind| kind == ImportKind::Heightmap))
        .collect();
    assert!(files.len() >= 2);
    for file in files {
        let map = farfield_bake::Heightmap::read(&file, RawLayout::default()).unwrap();
        let mut fixture = laid(&TestFolder::new(), &file, at([0.0, 0.0, 1.0], [0.0, 1.0]));
        let size_m = [map.width, map.height].map(|side| (side - 1) as f32 * 10.0);
        (map_of(&mut fixture).size_m, map_of(&mut fixture).at_m) =
            (size_m, size_m.map(|side| f64::from(side) / 2.0));
        let found = fixture.heights(&Grid {
            origin_m: [0.0; 2],
            step_m: 10.0,
            count: [map.width, map.height],
        });
        let span = map.range[1] - map.range[0];
        let miss = most(
            found.iter().zip(&map.values).map(|(share, value)| map.range[0] + share * span - value),
        );
        assert!(
            miss < if map.is_whole {
                if span < 4096.0 { 0.76 } else { 0.52 }
            } else {
                span / 200_000.0
            },
            "{}: {miss}",
            file.display()
        );
    }
}
