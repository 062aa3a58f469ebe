use farfield_formats::document::Scene;
use farfield_formats::stream::Pointer;
use farfield_samples::Sample;

use super::support::FIRST_GROUND_BYTES;
use super::*;

pub(crate) fn failure(dir: &TestDir, line: &str) -> String {
    let output =
        dir.command(line).env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").output().unwrap();
    assert!(matches!(output.status.code(), Some(1 | 2)), "farfield {line}: {output:?}");
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn every_sample_is_within_its_budget() {
    let dir = TestDir::new();
    for Sample { name, document, .. } in Sample::all() {
        dir.run(&format!("new {name} --from {name}"));
        dir.run(&format!("publish {name}/scene.ron --out site"));
        let size = |path: &str| dir.path(&format!("site/{name}/{path}")).metadata().unwrap().len();
        let pointer =
            Pointer::decode(&fs::read(dir.path(&format!("site/{name}/current.txt"))).unwrap());
        let world = size("current.txt") + size(&pointer.unwrap().manifest.path());
        let budget = if document.contains("objects:") || document.contains("features:") {
            8000
        } else if document.contains("scatter:") {
            1800
        } else {
            1000
        };
        let more_skies = Scene::parse(document, name.as_ref()).unwrap().skies.len() as u64 - 1;
        assert!(world <= budget + 300 * more_skies, "{name} takes {world} bytes");
        let code = support::player_bytes(&dir.path("site"), name) + size("index.html.br");
        assert!(
            (20_000..=FIRST_GROUND_BYTES - world).contains(&code),
            "the player of {name} takes {code} bytes"
        );
    }
}

#[test]
fn completions_know_the_commands_and_their_flags() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        let script = TestDir::new().run(&format!("completions {shell}"));
        assert!(["publish", "normal-guard"].iter().all(|word| script.contains(word)), "{shell}");
    }
}

#[test]
fn check_reports_the_views_and_what_was_imported() {
    let dir = published_valley();
    let report: serde_json::Value = serde_json::from_str(&dir.run("check valley --json")).unwrap();
    assert_eq!(
        report["views"],
        serde_json::json!([
            "lake", "glen", "river", "shore", "air", "sun", "pass", "evening", "clouds"
        ])
    );
    assert_eq!((&report["name"], &report["objects"]), (&"valley".into(), &1.into()));
}

#[test]
fn a_model_with_z_up_is_stood_upright() {
    let dir = TestDir::new();
    fs::write(dir.path("spire.obj"), "v -1 -1 0\nv 1 1 0\nv 0 0 5\nf 1 2 3").unwrap();
    fs::write(dir.path("field.obj"), "v 0 -1 0\nv 0 1 9\nv 9 0 0\nf 1 2 3").unwrap();
    for line in ["new a", "import a spire.obj", "import a spire.obj --up y", "import a field.obj"] {
        dir.run(line);
    }
    let objects = Scene::load(&dir.path("a")).unwrap().objects;
    assert_eq!([0, 1, 2].map(|index| objects[index].rotation_deg[0]), [-90.0, 0.0, 0.0]);
    assert_ne!(objects[0].position_m[0], objects[1].position_m[0]);
}

#[test]
fn a_unit_sets_the_scale() {
    let dir = TestDir::new();
    write_model(&dir);
    dir.run("new a");
    dir.run("import a box.obj --unit ft");
    assert_eq!(Scene::load(&dir.path("a")).unwrap().objects[0].scale, 0.3048);
}

fn json(dir: &TestDir, line: &str) -> serde_json::Value {
    serde_json::from_str(&dir.run(&format!("{line} --json"))).unwrap()
}

#[test]
fn inspect_tells_what_was_read() {
    let dir = TestDir::new();
    write_model(&dir);
    fs::copy(dir.path("box.obj"), dir.path("box.txt")).unwrap();
    let report = json(&dir, "inspect box.obj");
    let expected = serde_json::json!([8, 4.0, [[0.0, 0.0, 0.0], [1.0, 1.0, 1.0]], 1, []]);
    assert_eq!(
        serde_json::json!(
            ["triangles", "area", "bounds", "textures", "warnings"].map(|key| &report[key])
        ),
        expected
    );
    assert_eq!(json(&dir, "inspect box.txt --as model"), report);
    assert_eq!(json(&dir, "inspect paint.png"), serde_json::json!({ "width": 100, "height": 60 }));

    fs::write(dir.path("paint.png"), "half written").unwrap();
    let report = json(&dir, "inspect box.obj");
    assert!(
        report["textures"] == 0 && report["warnings"][0].as_str().unwrap().contains("paint.png")
    );
}

#[test]
fn lod_writes_the_stream_and_the_levels_that_it_decodes_to() {
    let dir = TestDir::new();
    dir.run("new a --from models");
    let names = |folder: &str| fs::read_dir(dir.path(folder)).unwrap().count();
    let usual = json(&dir, "lod a/assets/lighthouse.obj --out out --metric curvature");
    assert_eq!(names("out") - 1, usual["levels"].as_array().unwrap().len());

    let (report, model) = (
        json(&dir, "lod a/assets/lighthouse.obj --out out --levels 10,100,50"),
        json(&dir, "inspect a/assets/lighthouse.obj"),
    );
    let levels = report["levels"].as_array().unwrap();
    assert_eq!((names("out"), names("out/stream")), (4, levels.len()));
    let stream: Vec<_> = levels
        .iter()
        .rev()
        .map(|level| fs::read(dir.path("out").join(level["stream"].as_str().unwrap())).unwrap())
        .collect();
    assert_eq!(report["bytes"], stream.concat().len());
    assert_eq!(
        levels[0]["triangles"],
        farfield_formats::features::models::mesh::decode(&stream).unwrap().triangles().count()
    );
    for (rank, share) in [1.0, 0.5, 0.1].into_iter().enumerate() {
        let written = json(&dir, &format!("inspect out/lod{rank}.obj"));
        let ratio = |pointer| {
            written.pointer(pointer).unwrap().as_f64().unwrap()
                / model.pointer(pointer).unwrap().as_f64().unwrap()
        };
        assert!(
            (ratio("/triangles") / share - 1.0).abs() < 0.02
                && (ratio("/bounds/1/1") - 1.0).abs() < 0.1,
            "{written}"
        );
    }
    assert!(
        failure(&dir, "lod out/lod0.obj --out out").contains("the model itself would be replaced")
    );
}

#[test]
fn serve_with_no_site_lists_the_samples() {
    let dir = TestDir::new();
    let server = dir.serve("");
    assert!(server.url.starts_with("http://127.0.0.1:"));
    let gallery = ureq::get(&server.url).call().unwrap().body_mut().read_to_string().unwrap();
    assert!(Sample::all().all(|sample| gallery.contains(&format!("href=\"{}/\"", sample.name))));
}

#[test]
fn export_takes_a_negative_corner() {
    let dir = TestDir::new();
    dir.run("new a --from hills");
    dir.run("export a -o a.r32 --region -512,-512,1024 --samples 33");
    assert_eq!(dir.path("a.r32").metadata().unwrap().len(), 33 * 33 * 4);
}

#[test]
fn failures_name_their_cause_and_change_nothing() {
    let dir = published_valley();
    let document = fs::read(dir.path("valley/scene.ron")).unwrap();
    fs::create_dir(dir.path("bad")).unwrap();
    fs::write(dir.path("bad/scene.ron"), "(version: 1,\n terrain: (layers: [(levels: 40)]))")
        .unwrap();
    let cases = [
        ("check bad", "scene.ron:2:30: terrain.layers[0].levels is 40"),
        ("publish nowhere --out site", "nowhere/scene.ron: "),
        ("chek", "chek/scene.ron: "),
        ("new valley", "already there"),
        ("new b --from vally", "valley"),
        ("import valley gone.obj", "gone.obj: "),
        ("import valley paint.png --zone 9", "from 1 to 4"),
        ("render valley -o a.png --view top", "no view \"top\"; the views are [\"lake\""),
        ("render valley -o a.gif", "a.gif: "),
        ("render valley -o a.png --size 0x9", "1280x720"),
        ("inspect bad/scene.ron", "--as"),
        ("lod box.obj --out o --levels 150", "--levels is 150, but must be from 0.001 to 100"),
        ("lod box.obj --out o --metric best", "quadric, curvature"),
        ("play valley", "no published scene"),
        ("serve nowhere", "nowhere: "),
        #[cfg(target_os = "linux")]
        ("", "farfield serve"),
    ];
    for (line, cause) in cases {
        let message = failure(&dir, line);
        assert!(message.contains(cause), "farfield {line}: {message}");
    }
    assert_eq!(fs::read(dir.path("valley/scene.ron")).unwrap(), document);

    fs::remove_file(dir.path("valley/assets/box/box.obj")).unwrap();
    assert!(failure(&dir, "check valley").contains("assets/box/box.obj: "));
}

#[test]
fn the_scenes_in_the_manual_are_valid() {
    let examples: Vec<_> =
        include_str!("../../../../docs/scene.md").split("```ron\n").skip(1).collect();
    assert!(!examples.is_empty());
    for example in examples {
        Scene::parse(example.split("```").next().unwrap(), "docs/scene.md".as_ref()).unwrap();
    }
}
