//! Painted layers are the user's work.

use farfield_bake::{Library, Tool};
use glam::DVec2;

use super::paint_fixture::*;
use super::*;

fn painted() -> PaintFixture {
    let mut fixture = PaintFixture::blank(crags(1), true);
    for tool in [Tool::Raise, Tool::Flatten, Tool::Surface(Some(1))] {
        fixture.stroke(brush(tool, 50.0), &[DVec2::ZERO, DVec2::splat(60.0)], 0.3);
    }
    fixture
}

fn reopened(folder: &Path) -> farfield_bake::Result<Baked> {
    farfield_bake::bake(&Scene::load(folder).unwrap(), folder, CONTEXT)
}

fn layer_of(fixture: &PaintFixture, folder: &Path) -> PathBuf {
    fixture.scene.features[0].shape.file().unwrap().under(folder)
}

fn layers_in(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder.join("paint")).unwrap().map(|entry| entry.unwrap().path()).collect()
}

#[test]
fn a_saved_layer_opens_the_same_and_takes_the_place_of_the_last() {
    let (dir, mut fixture) = (TestFolder::new(), painted());
    let folder = &dir.path("scene");
    for _ in 0..2 {
        fixture.stroke(brush(Tool::Erode, 80.0), &[DVec2::ZERO], 0.2);
        fixture.library.save(&fixture.scene, folder).unwrap();
        assert!(reopened(folder).unwrap() == fixture.baked());
        assert_eq!(layers_in(folder), [layer_of(&fixture, folder)]);
    }
}

#[test]
fn a_save_that_stops_at_either_step_leaves_the_last_one_whole() {
    let (dir, mut fixture) = (TestFolder::new(), painted());
    let (folder, saved) = (&dir.path("scene"), fixture.baked());
    fixture.library.save(&fixture.scene, folder).unwrap();
    let (document, old_layer) =
        (fs::read(folder.join("scene.ron")).unwrap(), layer_of(&fixture, folder));
    fixture.stroke(brush(Tool::Lower, 80.0), &[DVec2::ZERO], 0.2);

    // A folder in a file's place stops the save there.
    fs::create_dir(layer_of(&fixture, folder)).unwrap();
    assert!(fixture.library.save(&fixture.scene, folder).is_err());
    assert!(reopened(folder).unwrap() == saved);
    fs::remove_dir(layer_of(&fixture, folder)).unwrap();

    fs::remove_file(folder.join("scene.ron")).unwrap();
    fs::create_dir(folder.join("scene.ron")).unwrap();
    assert!(fixture.library.save(&fixture.scene, folder).is_err());
    fs::remove_dir(folder.join("scene.ron")).unwrap();
    fs::write(folder.join("scene.ron"), document).unwrap();
    assert!(old_layer.exists() && reopened(folder).unwrap() == saved);
}

#[test]
fn every_damage_to_a_layer_is_reported_by_name() {
    let (dir, fixture) = (TestFolder::new(), painted());
    let (folder, file) = (&dir.path("scene"), layer_of(&fixture, &dir.path("scene")));
    fixture.library.save(&fixture.scene, folder).unwrap();
    let (whole, name) = (fs::read(&file).unwrap(), file.file_name().unwrap().to_str().unwrap());
    for at in (0..whole.len()).step_by(17) {
        let mut changed = whole.clone();
        changed[at] ^= 4;
        for damaged in [&whole[..at], &changed] {
            fs::write(&file, damaged).unwrap();
            let error = reopened(folder).unwrap_err().to_string();
            assert!(error.contains(name) && error.contains("damaged"), "{error}");
        }
    }
    fs::write(&file, b"FFP\x02").unwrap();
    assert!(reopened(folder).unwrap_err().to_string().contains("a newer Farfield"));
}

#[test]
fn a_damaged_layer_is_never_overwritten_or_removed() {
    let (dir, fixture) = (TestFolder::new(), painted());
    let (folder, file) = (&dir.path("scene"), layer_of(&fixture, &dir.path("scene")));
    fixture.library.save(&fixture.scene, folder).unwrap();
    fs::write(&file, "damaged").unwrap();
    let is_kept = || layers_in(folder).iter().any(|file| fs::read(file).unwrap() == b"damaged");

    // By an editor that could not read it, with the layer and then without.
    for scene in [&fixture.scene, &Scene::default()] {
        Library::default().save(scene, folder).unwrap();
        assert!(is_kept());
    }
    // By one that had it open all along.
    fixture.library.save(&fixture.scene, folder).unwrap();
    assert!(is_kept() && reopened(folder).is_ok());
}

#[test]
fn a_scene_of_version_1_with_every_feature_keeps_its_ground() {
    let ground = farfield_world::Generator::of(
        &reopened(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/frozen/1.features"))
            .unwrap()
            .land,
    );
    let everywhere = grid(DVec2::ZERO, 13.7, 200);
    let marks = ground
        .coverage(&everywhere)
        .into_iter()
        .flat_map(|marks| marks.surfaces.into_iter().chain([marks.road, marks.water]));
    let bytes: Vec<u8> = ground
        .sample(&everywhere)
        .heights_m
        .into_iter()
        .chain(marks)
        .flat_map(f32::to_le_bytes)
        .collect();
    assert_eq!(&blake3::hash(&bytes).to_hex()[..16], "f594fb693307f081");
}

/// Set in the process that saves until it is killed: the scene's folder.
const SAVING_INTO: &str = "FARFIELD_TEST_SAVING_INTO";

#[test]
fn a_kill_at_any_moment_of_a_save_leaves_one_whole_scene() {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};

    let mut fixture = painted();
    let mut versions = vec![fixture.scene.clone()];
    fixture.stroke(brush(Tool::Lower, 80.0), &[DVec2::ZERO], 0.2);
    fixture.scene.title = "The other one".into();
    versions.push(fixture.scene.clone());
    if let Some(folder) = std::env::var_os(SAVING_INTO) {
        for version in versions.iter().cycle().take(10_000) {
            fixture.library.save(version, Path::new(&folder)).unwrap();
            eprintln!("saved");
        }
        return;
    }

    let (dir, name) = (TestFolder::new(), std::thread::current().name().unwrap().to_owned());
    let (folder, mut found) = (dir.path("scene"), [0; 2]);
    for round in 0..40_u32 {
        let mut saver = Command::new(std::env::current_exe().unwrap());
        saver.args(["--exact", &name, "--nocapture"]).env(SAVING_INTO, &folder);
        let mut saver = saver.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        // After the next save has begun, and for up to twice as long as the last one took.
        let mut saves = BufReader::new(saver.stderr.take().unwrap()).lines();
        saves.next().unwrap().unwrap();
        let began = std::time::Instant::now();
        assert_eq!(saves.next().unwrap().unwrap(), "saved");
        std::thread::sleep(began.elapsed() * (round.wrapping_mul(2_654_435_761) >> 24) / 128);
        saver.kill().and_then(|()| saver.wait()).unwrap();

        let scene = Scene::load(&folder).unwrap();
        found[versions.iter().position(|version| *version == scene).unwrap()] += 1;
        assert!(reopened(&folder).unwrap() == fixture.library.assemble(&scene));
    }
    assert!(found.iter().all(|&count| count > 0), "{found:?}");
}
