use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;

use farfield_bake::{History, PageSettings, PlayerFiles, Published, zip_site};
use farfield_formats::stream::{Manifest, POINTER_FILE, Pointer};

use super::*;

pub(crate) const PLAYER: PlayerFiles = PlayerFiles {
    script: &[b'j'; 2000],
    module: &[b'w'; 2000],
    deferred_module: b"later",
    deferred_script: b"a later script",
    api: [b"api", b"types", b"bench"],
};

pub(crate) fn publish(
    baked: &Baked,
    site: &Path,
    name: &str,
    title: &str,
) -> farfield_bake::Result<Published> {
    farfield_bake::publish(
        baked,
        site,
        PageSettings { name, title, ..PageSettings::default() },
        PLAYER,
        CONTEXT,
    )
}

pub(crate) fn baked(dir: &TestFolder) -> Baked {
    dir.bake(&dir.import(&dir.write("a.obj", format!("{SQUARE}f 1 2 3 4"))).unwrap().source)
}

pub(crate) fn files(site: &Path, folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let content = |path: PathBuf| match path.is_dir() {
        true => files(site, &path),
        false => [(path.strip_prefix(site).unwrap().into(), fs::read(&path).unwrap())].into(),
    };
    entries.flat_map(content).collect()
}

#[test]
fn the_pointer_leads_to_the_manifest_and_that_to_every_blob() {
    let dir = TestFolder::new();
    let (baked, site) = (baked(&dir), dir.path("site"));
    publish(&baked, &site, "a", "").unwrap();
    let read = |path: &str| fs::read(site.join("a").join(path)).unwrap();
    let manifest =
        Manifest::decode(&read(&Pointer::decode(&read(POINTER_FILE)).unwrap().manifest.path()))
            .unwrap();
    assert_eq!(manifest, baked.manifest);
    let base = read(&manifest.models[0].levels[0].blob.path());
    assert_eq!(
        farfield_formats::features::models::mesh::decode(&[base]).unwrap().triangles().count(),
        2
    );

    let all = files(&site, &site);
    let packed: Vec<_> = all
        .iter()
        .filter(|(name, _)| name.extension().is_some_and(|ending| ending == "br"))
        .collect();
    assert!(packed.len() >= 2);
    for (name, bytes) in packed {
        let mut unpacked = Vec::new();
        brotli::Decompressor::new(&bytes[..], 4096).read_to_end(&mut unpacked).unwrap();
        assert_eq!(unpacked, all[&name.with_extension("")]);
    }
}

#[test]
fn a_site_is_reproducible_and_a_new_sky_changes_only_the_pointer_and_the_poster() {
    let dir = TestFolder::new();
    let mut baked = baked(&dir);
    let published = |baked: &Baked, site: &str| {
        publish(baked, &dir.path(site), "a", "A").unwrap();
        files(&dir.path(site), &dir.path(site))
    };
    let first = published(&baked, "one");
    assert_eq!(first, published(&baked, "two"));

    baked.manifest.skies[0].ambient = 2.0;
    let second = published(&baked, "one");
    let changed: Vec<_> = first
        .iter()
        .filter(|(name, bytes)| second[*name] != **bytes)
        .map(|(name, _)| name)
        .collect();
    let expected = [POINTER_FILE, "index.html", "index.html.br", "index.html.gz"]
        .map(|name| Path::new("a").join(name));
    assert_eq!(changed, expected.each_ref());
    let [before, after] = [&first, &second].map(|site| {
        let page = str::from_utf8(&site[&expected[1]]).unwrap();
        let (start, rest) = page.split_once("url(data:image/jpeg;base64,").unwrap();
        [start, rest.split_once(')').unwrap().1]
    });
    assert_eq!(before, after);
    let added = second.keys().filter(|name| !first.contains_key(*name));
    let stems: BTreeSet<_> = added.map(|name| name.with_extension("")).collect();
    assert!(stems.len() == 2 && stems.contains(Path::new("a/versions/2")), "{stems:?}");
}

#[test]
fn names_and_titles_stay_text_and_stay_inside() {
    let dir = TestFolder::new();
    let (baked, site) = (Baked::default(), dir.path("site"));
    assert_eq!(
        publish(&baked, &site, "a&b #1", "</title><script>{module}").unwrap().link,
        "a%26b%20%231/"
    );
    publish(&baked, &site, "plain", "").unwrap();
    let [gallery, page] = ["index.html", "a&b #1/index.html"]
        .map(|page| fs::read_to_string(site.join(page)).unwrap());
    assert!(gallery.contains("<b>&lt;&#x2F;title&gt;&lt;script&gt;{module}<"), "{gallery}");
    assert!(
        gallery.contains(r#"href="a%26b%20%231/"><img src="a%26b%20%231/thumbnail.jpg""#)
            && gallery.contains("<b>plain<")
            // Each has one script of its own.
            && [&gallery, &page].iter().all(|html| html.matches("<script").count() == 1)
    );
    for name in [
        "../x",
        "..",
        "",
        "farfield-player",
        "farfield.js",
        "INDEX.html",
        "index.html.br",
        "farfield.js.GZ",
        "a\nb",
    ] {
        assert!(publish(&baked, &site, name, "").is_err(), "{name}");
    }
}

#[test]
fn somebody_elses_page_is_left_alone() {
    let dir = TestFolder::new();
    let page = dir.write("site/index.html", "my home page");
    assert!(
        publish(&Baked::default(), &dir.path("site"), "a", "")
            .unwrap_err()
            .to_string()
            .contains("index.html: ")
    );
    assert_eq!(fs::read(page).unwrap(), b"my home page");
}

#[test]
fn an_object_on_the_ground_follows_it() {
    let dir = TestFolder::new();
    let model = dir
        .import(&dir.write("a.obj", format!("{SQUARE}f 1 2 3 4")))
        .unwrap()
        .source
        .path()
        .clone();
    let mut scene = Scene::default();
    scene.objects.push(Object {
        position_m: [10.0, 3.0, 20.0],
        on_ground: true,
        scale: 5.0,
        ..Object::of(model)
    });
    let placed = farfield_bake::bake(&scene, &dir.path("scene"), CONTEXT).unwrap().manifest.models
        [0]
    .instances[0];
    assert_eq!(
        placed.position_m[1],
        3.0 + f64::from(farfield_world::Generator::new(&scene.terrain).height_at(15.0, 25.0))
    );
}

#[test]
fn pruning_leaves_exactly_what_the_kept_versions_use() {
    let dir = TestFolder::new();
    let frozen = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/frozen/1.features");
    let painted = farfield_bake::bake(&Scene::load(&frozen).unwrap(), &frozen, CONTEXT).unwrap();
    dir.paint("paint.png", [256, 256], [9, 9, 9]);
    dir.write("b.mtl", "newmtl m\nmap_Kd paint.png");
    let file = dir.write("b.obj", format!("mtllib b.mtl\n{SQUARE}usemtl m\nf 1/1 2/2 3/3"));
    let (textured, site) = (dir.bake(&dir.import(&file).unwrap().source), dir.path("site"));

    let older = PlayerFiles { script: b"an older player", ..PLAYER };
    farfield_bake::publish(
        &baked(&dir),
        &site,
        PageSettings { name: "a", ..PageSettings::default() },
        older,
        CONTEXT,
    )
    .unwrap();
    let numbers = [&painted, &Baked::default(), &textured, &painted]
        .map(|baked| publish(baked, &site, "a", "").unwrap().version);
    assert_eq!(numbers, [2, 3, 4, 2]);
    let history = History::of(&site, "a").unwrap();
    let before = files(&site, &site);
    let freed = history.prune(1).unwrap();
    let listed = |version: &farfield_bake::Version| (version.number, version.is_current);
    assert_eq!(
        history.versions().unwrap().iter().map(listed).collect::<Vec<_>>(),
        [(2, true), (4, false)]
    );

    let (fresh, after) = (dir.path("fresh"), files(&site, &site));
    [textured, painted].iter().for_each(|baked| _ = publish(baked, &fresh, "a", "").unwrap());
    let content = |files: &BTreeMap<PathBuf, Vec<u8>>| {
        let mut files = files.clone();
        files.retain(|name, _| !name.starts_with("a/versions"));
        files
    };
    assert!(content(&after) == content(&files(&fresh, &fresh)));
    let size = |files| content(files).values().map(|bytes| bytes.len() as u64).sum::<u64>();
    assert_eq!(freed, size(&before) - size(&after));
    assert!(
        history
            .roll_back(None)
            .unwrap_err()
            .to_string()
            .ends_with("there is no earlier version; it has [2, 4]")
    );
    assert_eq!((history.roll_back(Some(4)), history.roll_back(None)), (Ok(4), Ok(2)));
}

#[test]
fn a_page_has_preview_tags_and_the_scenes_own_picture_but_nobody_elses() {
    let dir = TestFolder::new();
    let (site, scene) = (dir.path("site"), dir.path("scene"));
    let page_settings = PageSettings {
        name: "a b",
        title: "\"Quoted\"",
        source: Some(&scene),
        site_url: Some("https://example.com/\"w"),
    };
    let publish =
        || farfield_bake::publish(&Baked::default(), &site, page_settings, PLAYER, CONTEXT);
    let own = dir.paint("scene/thumbnail.jpg", [90, 90], [250, 0, 0]);
    publish().unwrap();
    let page = fs::read_to_string(site.join("a b/index.html")).unwrap();
    assert!(page.contains(r#""og:title" content="&quot;Quoted&quot;">"#), "{page}");
    assert!(
        page.contains(r#""og:image" content="https://example.com/&quot;w/a%20b/thumbnail.jpg">"#),
        "{page}"
    );
    let picture = image::open(site.join("a b/thumbnail.jpg")).unwrap().into_rgb8();
    assert!(picture.dimensions() == (800, 450) && picture[(9, 9)][0] > 240);
    #[cfg(unix)]
    {
        fs::rename(&own, dir.path("private.jpg")).unwrap();
        std::os::unix::fs::symlink("../private.jpg", &own).unwrap();
        assert!(publish().unwrap_err().to_string().contains("outside"));
    }
}

#[test]
fn a_zip_is_reproducible_and_holds_nothing_but_the_site() {
    let dir = TestFolder::new();
    dir.write("two/notes.txt", "private");
    let [one, two] = ["one", "two"].map(|site| {
        publish(&baked(&dir), &dir.path(site), "a", "").unwrap();
        zip_site(&dir.path(site), &dir.path("site.zip"), &|_| {}).unwrap();
        fs::read(dir.path("site.zip")).unwrap()
    });
    assert!(one == two);
    zip::ZipArchive::new(std::io::Cursor::new(one)).unwrap().extract(dir.path("out")).unwrap();
    fs::remove_file(dir.path("one/.lock")).unwrap();
    let [unpacked, site] = ["out", "one"].map(|folder| files(&dir.path(folder), &dir.path(folder)));
    assert!(unpacked == site);
}
