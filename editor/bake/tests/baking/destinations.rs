//! What publishing and zipping do with what is already there.

use farfield_bake::{PageSettings, Takeover, zip_site};

use super::publishing::{PLAYER, baked, files, publish};
use super::*;

fn publish_from(dir: &TestFolder, source: &str, title: &str, baked: &Baked) -> Option<Takeover> {
    fs::create_dir_all(dir.path(source)).unwrap();
    let source = dir.path(source);
    let page_settings =
        PageSettings { name: "world", title, source: Some(&source), site_url: None };
    farfield_bake::publish(baked, &dir.path("site"), page_settings, PLAYER, CONTEXT)
        .unwrap()
        .takeover
}

#[test]
fn a_scenes_own_folder_is_never_a_part_of_a_site() {
    let dir = TestFolder::new();
    dir.write("w/scene.ron", "(version: 1)");
    dir.write("w/thumbnail.jpg", "mine");
    dir.write("photos/thumbnail.jpg", "mine too");
    let before = files(&dir.path(""), &dir.path(""));
    for (site, name, cause) in [
        ("", "w", "a scene's own folder"),
        ("w/../.", "w", "a scene's own folder"),
        ("w", "w", "a scene's own folder"),
        ("w/assets", "w", "a scene's own folder"),
        ("", "photos", "thumbnail.jpg: Farfield did not write"),
    ] {
        let error = publish(&Baked::default(), &dir.path(site), name, "").unwrap_err().to_string();
        assert!(error.contains(cause), "{site}/{name}: {error}");
    }
    assert_eq!(files(&dir.path(""), &dir.path("")), before);
    publish(&Baked::default(), &dir.path("w/site"), "w", "").unwrap();
}

#[test]
fn only_a_different_scene_from_another_folder_takes_a_link_over() {
    let dir = TestFolder::new();
    let (bare, furnished) = (Baked::default(), baked(&dir));
    let took = |version| Some(Takeover { version });
    assert_eq!(publish_from(&dir, "a/world", "<A>", &bare), None);
    assert_eq!(publish_from(&dir, "b/world", "<A>", &furnished), took(1));
    assert_eq!(publish_from(&dir, "b/../b/world", "B", &bare), None);
    assert_eq!(publish_from(&dir, "copy/world", "B", &bare), None);

    // A site from release 1 has no record of its sources.
    for (title, expected) in [("B", None), ("C", took(2))] {
        fs::remove_file(dir.path("site/world/.source")).unwrap();
        assert_eq!(publish_from(&dir, "c/world", title, &furnished), expected);
    }
}

#[test]
fn publishing_again_mends_every_file_and_sweeps_up_after_a_killed_run() {
    let dir = TestFolder::new();
    let (baked, site) = (baked(&dir), dir.path("site"));
    let cache = Cache { folder: Some(dir.path("cache")) };
    let page_settings = PageSettings { name: "a", ..PageSettings::default() };
    let again = || {
        let context = BakeContext { cache: &cache, ..CONTEXT };
        let published =
            farfield_bake::publish(&baked, &site, page_settings, PLAYER, context).unwrap();
        (files(&site, &site), published.scene_bytes, published.player_bytes)
    };
    let whole = again();
    let is_copy = |name: &&PathBuf| name.extension().is_some_and(|it| it == "br" || it == "gz");
    let copies: Vec<_> = whole.0.keys().filter(is_copy).map(|name| site.join(name)).collect();
    assert!(copies.len() >= 6);
    let damages: [fn(&mut Vec<u8>); 4] =
        [Vec::clear, |bytes| _ = bytes.pop(), |bytes| bytes.push(7), |bytes| bytes[0] ^= 255];
    for damage in damages {
        for copy in &copies {
            let mut bytes = fs::read(copy).unwrap();
            damage(&mut bytes);
            fs::write(copy, bytes).unwrap();
            assert!(again() == whole, "{}", copy.display());
        }
    }

    copies.iter().for_each(|copy| fs::remove_file(copy).unwrap());
    let incompressible = site.join("a").join(baked.manifest.models[0].levels[0].blob.path());
    fs::write(incompressible.with_added_extension("gz"), "junk").unwrap();
    for folder in ["", "a", "a/blobs", "a/versions", "farfield-player"] {
        fs::write(site.join(folder).join(".farfield-draft-abc123"), "half").unwrap();
    }
    assert!(again() == whole);
}

#[test]
fn a_zip_holds_no_stray_file_and_replaces_no_published_one() {
    let dir = TestFolder::new();
    let site = dir.path("site");
    publish(&baked(&dir), &site, "a", "").unwrap();
    let zip = |file: &str| {
        zip_site(&site, &dir.path(file), &|_| {}).map(|_| fs::read(dir.path(file)).unwrap())
    };
    let clean = zip("clean.zip").unwrap();
    for stray in [
        "a/scene.ron",
        "a/assets/x.obj",
        "a/blobs/notes.txt",
        "a/versions/2024.txt",
        "farfield-player/x.js",
    ] {
        dir.write(&format!("site/{stray}"), "private");
    }
    for _ in 0..2 {
        assert!(zip("site/a/out.zip").unwrap() == clean);
    }
    for precious in ["site/a/index.html", "site/a/scene.ron"] {
        assert!(zip(precious).unwrap_err().to_string().contains("it is no archive"));
    }
    assert!(zip("again.zip").unwrap() == clean);
}
