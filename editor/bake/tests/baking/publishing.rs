use std::collections::BTreeMap;
use std::io::Read;

use farfield_bake::{PlayerFiles, publish};
use farfield_formats::stream::{BlobId, Manifest, POINTER_FILE};

use super::*;

const PLAYER: PlayerFiles = PlayerFiles { script: &[b'j'; 2000], module: &[b'w'; 2000] };

fn baked(desk: &Desk) -> Baked {
    desk.bake(&desk.import(&desk.write("a.obj", format!("{SQUARE}f 1 2 3 4"))).unwrap().source)
}

fn files(site: &Path, folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let content = |path: PathBuf| match path.is_dir() {
        true => files(site, &path),
        false => [(path.strip_prefix(site).unwrap().into(), fs::read(&path).unwrap())].into(),
    };
    entries.flat_map(content).collect()
}

#[test]
fn the_pointer_leads_to_the_manifest_and_that_to_every_blob() {
    let desk = Desk::new();
    let (baked, site) = (baked(&desk), desk.path("site"));
    publish(&baked, &site, "a", "", PLAYER, &|_| {}).unwrap();
    let read = |path: &str| fs::read(site.join("a").join(path)).unwrap();
    let manifest =
        Manifest::decode(&read(&BlobId::from_pointer(&read(POINTER_FILE)).unwrap().path()))
            .unwrap();
    assert_eq!(manifest, baked.manifest);
    let base = read(&manifest.models[0].levels[0].blob.path());
    assert_eq!(farfield_formats::mesh::decode(&[base]).unwrap().triangles().count(), 2);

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
fn a_site_is_reproducible_and_a_new_sky_changes_only_the_pointer() {
    let desk = Desk::new();
    let mut baked = baked(&desk);
    let published = |baked: &Baked, site: &str| {
        publish(baked, &desk.path(site), "a", "A", PLAYER, &|_| {}).unwrap();
        files(&desk.path(site), &desk.path(site))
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
    assert_eq!(changed, [&Path::new("a").join(POINTER_FILE)]);
}

#[test]
fn names_and_titles_stay_text_and_stay_inside() {
    let desk = Desk::new();
    let (baked, site) = (Baked::default(), desk.path("site"));
    assert_eq!(
        publish(&baked, &site, "a&b #1", "</title><script>{module}", PLAYER, &|_| {}).unwrap().link,
        "a%26b%20%231/"
    );
    publish(&baked, &site, "plain", "", PLAYER, &|_| {}).unwrap();
    let [gallery, page] = ["index.html", "a&b #1/index.html"]
        .map(|page| fs::read_to_string(site.join(page)).unwrap());
    assert!(
        gallery.contains(r#"href="a%26b%20%231/">&lt;&#x2F;title&gt;&lt;script&gt;{module}<"#),
        "{gallery}"
    );
    assert!(
        gallery.contains(r#"href="plain/">plain<"#)
            && !gallery.contains("<script")
            && page.matches("<script").count() == 1
    );
    for name in ["../x", "..", "", "farfield-player", "INDEX.html"] {
        assert!(publish(&baked, &site, name, "", PLAYER, &|_| {}).is_err(), "{name}");
    }
}

#[test]
fn somebody_elses_page_is_left_alone() {
    let desk = Desk::new();
    let page = desk.write("site/index.html", "my home page");
    assert!(
        publish(&Baked::default(), &desk.path("site"), "a", "", PLAYER, &|_| {})
            .unwrap_err()
            .to_string()
            .contains("index.html: ")
    );
    assert_eq!(fs::read(page).unwrap(), b"my home page");
}

#[test]
fn an_object_on_the_ground_follows_it() {
    let desk = Desk::new();
    let model = desk
        .import(&desk.write("a.obj", format!("{SQUARE}f 1 2 3 4")))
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
    let placed = farfield_bake::bake(&scene, &desk.path("scene"), OVEN).unwrap().manifest.models[0]
        .instances[0];
    assert_eq!(
        placed.position_m[1],
        3.0 + f64::from(farfield_world::Generator::new(&scene.terrain).height_at(15.0, 25.0))
    );
}
