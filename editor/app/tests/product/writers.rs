//! Commands that write a scene or a site lose nobody's work, and leave nothing behind.

use std::process::Stdio;

use farfield_formats::document::{Scene, SceneLock};

use super::commands::failure;
use super::*;

fn with_triangles(names: &[&str]) -> TestDir {
    let dir = TestDir::new();
    write_plain(&dir, "w", "");
    for (index, name) in names.iter().enumerate() {
        let text = format!("v 0 0 0\nv 1 0 0\nv 0 {} 0\nf 1 2 3", index + 1);
        fs::create_dir_all(dir.path(name).parent().unwrap()).unwrap();
        fs::write(dir.path(name), text).unwrap();
    }
    dir
}

#[test]
fn imports_at_once_all_arrive_even_from_files_of_one_name() {
    let files = ["a/x.obj", "b/x.obj", "c/x.obj", "y.obj", "z.obj"];
    let dir = with_triangles(&files);
    let start = |file| dir.command(&format!("import w {file}")).stdout(Stdio::null()).spawn();
    for import in files.map(start) {
        assert!(import.unwrap().wait().unwrap().success());
    }
    let objects = Scene::load(&dir.path("w")).unwrap().objects;
    let read = |path| fs::read_to_string(path).unwrap();
    let mut copied: Vec<_> =
        objects.iter().map(|object| read(object.model.under(&dir.path("w")))).collect();
    copied.sort();
    assert_eq!(copied, files.map(|file| read(dir.path(file))));
}

#[test]
#[cfg(unix)]
fn an_edit_that_is_saved_during_an_import_is_kept() {
    let dir = with_triangles(&[]);
    // Reading a named pipe waits for its writer, so the import lasts for as long as the test likes.
    let pipe = dir.path("slow.sky");
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let mut import = dir.command("import w slow.sky").stdout(Stdio::null()).spawn().unwrap();
    let mut writer = fs::File::options().write(true).open(pipe).unwrap();
    write_plain(&dir, "w", "title: \"Mine\", // by hand\n");
    std::io::Write::write_all(&mut writer, br#"(version: 1, skies: [(name: "Dusk")])"#).unwrap();
    drop(writer);
    assert!(import.wait().unwrap().success());

    let scene = Scene::load(&dir.path("w")).unwrap();
    assert_eq!((scene.title.as_str(), scene.skies[1].name.as_str()), ("Mine", "Dusk"));
    assert!(fs::read_to_string(dir.path("w/scene.ron")).unwrap().contains("// by hand"));
}

#[test]
fn an_import_waits_for_another_writer_and_builds_on_what_that_saved() {
    let dir = with_triangles(&["x.obj"]);
    let lock = SceneLock::acquire(&dir.path("w")).unwrap();
    let mut import = dir.command("import w x.obj").stdout(Stdio::null()).spawn().unwrap();
    let mut scene = Scene::load(&dir.path("w")).unwrap();
    scene.title = "Mine".into();
    std::thread::sleep(std::time::Duration::from_millis(300));
    scene.save_like(lock.found(), &lock).unwrap();
    drop(lock);
    assert!(import.wait().unwrap().success());
    let scene = Scene::load(&dir.path("w")).unwrap();
    assert_eq!((scene.title.as_str(), scene.objects.len()), ("Mine", 1));
}

#[test]
fn a_refused_import_leaves_no_copy_and_spares_one_that_was_there() {
    let dir = with_triangles(&["x.obj"]);
    image::GrayImage::from_fn(9, 9, |x, _| [x as u8].into()).save(dir.path("h.png")).unwrap();
    assert!(failure(&dir, "import w h.png --range 0,1e9").contains("heights_m"));
    assert!(!dir.path("w/assets").exists());

    dir.run("import w h.png");
    assert!(failure(&dir, "import w h.png --range 0,1e9").contains("heights_m"));
    assert!(dir.path("w/assets/h/h.png").is_file());
}

#[test]
fn a_region_beyond_the_limit_is_said_to_be_cut() {
    let dir = with_triangles(&[]);
    image::GrayImage::from_fn(9, 9, |x, _| [x as u8].into()).save(dir.path("h.png")).unwrap();
    assert_eq!(dir.warnings("import w h.png --region 0,0,1000000"), "");
    let warning = dir.warnings("import w h.png --region 0,0,4000000");
    assert!(warning.contains("over 1000000 x 1000000 m, not 4000000 x 4000000 m"), "{warning}");
    assert!(failure(&dir, "import w h.png --region 0,0,-5").contains("SIZE over zero"));
}

#[test]
fn an_import_takes_the_place_that_a_killed_one_had_claimed() {
    let dir = with_triangles(&["x.obj"]);
    fs::create_dir_all(dir.path("w/assets/x")).unwrap();
    fs::write(dir.path("w/assets/x/.farfield-draft-abc123"), "half").unwrap();
    assert!(dir.run("import w x.obj").contains("assets/x/x.obj"));
    assert_eq!(fs::read_dir(dir.path("w/assets/x")).unwrap().count(), 1);
}

#[test]
fn a_document_in_capitals_is_the_scene_and_another_file_is_named_as_none() {
    let dir = with_triangles(&["x.obj"]);
    fs::rename(dir.path("w/scene.ron"), dir.path("w/scene.RON")).unwrap();
    dir.run("import w/scene.RON x.obj");
    assert!(dir.run("check w").contains("Objects: 1"));
    assert!(failure(&dir, "new w").contains("already there"));
    let names = fs::read_dir(dir.path("w")).unwrap().map(|entry| entry.unwrap().file_name());
    assert_eq!(names.filter(|name| name != "assets").collect::<Vec<_>>(), ["scene.RON"]);
    assert!(failure(&dir, "check x.obj").contains("x.obj: it is a file, and a scene is a folder"));
}

#[test]
fn a_scene_that_takes_anothers_link_says_so_and_a_name_keeps_them_apart() {
    let dir = TestDir::new();
    write_plain(&dir, "a/world", "");
    write_plain(&dir, "b/world", "sea: ()");
    assert_eq!(dir.warnings("publish a/world --out site"), "");
    let warning = dir.warnings("publish b/world --out site");
    assert!(warning.contains("another folder") && warning.contains("--name"), "{warning}");

    // After a rollback, the link is the first scene's again.
    dir.run("rollback site/world");
    assert!(dir.warnings("publish b/world --out site").contains("kept as version 1"));
    dir.run("rollback site/world");
    assert_eq!(dir.warnings("publish b/world --out site --name coast"), "");
    assert_eq!(dir.warnings("publish a/world --out site"), "");
    let has_sea = |name| {
        let source = farfield_player::Source::folder(dir.path("site").join(name));
        source.manifest().unwrap().sea.is_some()
    };
    assert_eq!(["world", "coast"].map(has_sea), [false, true]);
    assert!(
        failure(&dir, "publish a/world --out site --name ../up").contains("cannot be published")
    );
    assert!(failure(&dir, "publish a/world --out a").contains("a scene's own folder"));
}

#[test]
fn a_site_is_the_same_from_an_empty_cache_and_from_a_full_one() {
    let dir = TestDir::uncached();
    write_yard(&dir, [[0, 0]]);
    let [first, second] = ["first", "second"].map(|site| {
        dir.run(&format!("publish yard --out {site}"));
        dir.run(&format!("zip {site} -o site.zip"));
        fs::read(dir.path("site.zip")).unwrap()
    });
    assert!(first == second);
}
