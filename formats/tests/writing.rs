//! Writing a scene while others write it too, and what a write leaves as it was.
#![cfg(test)]

use std::fs;

use farfield_formats::document::{Scene, SceneError, SceneLock, write_atomically};
use tempfile::TempDir;

fn scene_folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("scene.ron"), "(version: 1)").unwrap();
    folder
}

fn retitle(folder: &TempDir, more: &str) {
    let edit = |scene: &mut Scene| {
        scene.title += more;
        Ok::<_, SceneError>(())
    };
    Scene::update(folder.path(), edit).unwrap();
}

#[test]
fn updates_at_once_are_all_kept() {
    let folder = scene_folder();
    std::thread::scope(|scope| {
        for _ in 0..8 {
            scope.spawn(|| (0..5).for_each(|_| retitle(&folder, "x")));
        }
    });
    assert_eq!(Scene::load(folder.path()).unwrap().title, "x".repeat(40));
}

#[test]
fn a_save_by_a_program_that_takes_no_lock_is_merged_with_an_update() {
    let (folder, mut attempts) = (scene_folder(), 0);
    let edit = |scene: &mut Scene| {
        attempts += 1;
        if attempts == 1 {
            fs::write(folder.path().join("scene.ron"), r#"(version: 1, title: "Theirs")"#).unwrap();
        }
        scene.title += " and ours";
        Ok::<_, SceneError>(())
    };
    Scene::update(folder.path(), edit).unwrap();
    assert_eq!(Scene::load(folder.path()).unwrap().title, "Theirs and ours");
}

#[test]
fn a_whole_scene_does_not_replace_one_that_was_saved_since_it_was_locked() {
    let folder = scene_folder();
    let lock = SceneLock::acquire(folder.path()).unwrap();
    fs::write(lock.file(), "theirs").unwrap();
    let refusal = Scene::starter().save_like(lock.found(), &lock).unwrap_err();
    assert!(matches!(refusal, SceneError::Changed { .. }), "{refusal}");
    assert_eq!(fs::read_to_string(lock.file()).unwrap(), "theirs");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
#[cfg(unix)]
fn a_save_keeps_the_documents_mode_and_its_link() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = scene_folder();
    let (link, target) = (folder.path().join("scene.ron"), folder.path().join("kept.ron"));
    fs::rename(&link, &target).and_then(|()| symlink("kept.ron", &link)).unwrap();
    for mode in [0o600, 0o664, 0o755] {
        fs::set_permissions(&target, PermissionsExt::from_mode(mode)).unwrap();
        retitle(&folder, "x");
        assert_eq!(target.metadata().unwrap().permissions().mode() & 0o777, mode);
    }
    assert!(link.is_symlink() && Scene::read(&target).unwrap().0.title == "xxx");
}

#[test]
fn the_drafts_of_killed_runs_are_swept_up_and_those_of_living_ones_are_not() {
    let folder = scene_folder();
    let draft = |name: &str| {
        let file = folder.path().join(name);
        fs::create_dir_all(file.parent().unwrap()).and_then(|()| fs::write(&file, "half")).unwrap();
        file
    };
    let dead = ["", "paint/", "assets/boat/maps/", "exports/"]
        .map(|place| draft(&format!("{place}.farfield-draft-dead")));
    let living = draft(".farfield-draft-living");
    let writer = fs::File::open(&living).unwrap();
    writer.lock().unwrap();

    retitle(&folder, "x");
    write_atomically(&folder.path().join("exports/heights.r32"), b"").unwrap();
    assert_eq!(dead.map(|file| file.exists()), [false; 4]);
    assert!(living.exists());
}
