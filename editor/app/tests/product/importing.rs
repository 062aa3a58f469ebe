//! Importing what people really have, at its true size, from the command line and in the editor.

use egui::{Key, Modifiers};
use farfield_formats::document::{Channel, Role, Scene, Up};
use farfield_formats::features::materials::Filter;
use farfield_formats::features::modifiers::Shape;
use serde_json::{Value, json};

use super::corpus::corpus;
use super::panels::panels;
use super::session::Session;
use super::*;

fn scene_of(dir: &TestDir, name: &str) -> Scene {
    Scene::load(&dir.path(name)).unwrap()
}

/// A magenta panel of 0.9 m that glows, and so is magenta from any side and in any light.
fn write_chair(dir: &TestDir) {
    let material = json!({ "name": "Cloth", "doubleSided": true, "emissiveFactor": [0.8, 0, 0.8], "pbrMetallicRoughness": { "baseColorFactor": [0, 0, 0, 1] } });
    let document =
        json!({ "nodes": [{ "mesh": 0, "scale": [0.9, 0.9, 0.9] }], "materials": [material] });
    fs::write(dir.path("chair.gltf"), panels(1, document)).unwrap();
}

/// Three panels, of which two are instances of each other.
fn write_kit(dir: &TestDir) {
    let nodes = json!([
        { "name": "Wall", "mesh": 0, "scale": [3, 3, 3] },
        { "name": "Post", "mesh": 1, "translation": [5, 0, 0] },
        { "name": "Post.001", "mesh": 1, "translation": [8, 0, 2], "rotation": [0, 0.6, 0, 0.8], "scale": [2, 2, 2] },
    ]);
    let black = json!({ "baseColorFactor": [0, 0, 0, 1] });
    let materials = [[0.8, 0.0, 0.8], [0.6, 0.0, 0.7]]
        .map(|glow| json!({ "doubleSided": true, "emissiveFactor": glow, "pbrMetallicRoughness": black }));
    fs::write(dir.path("kit.gltf"), panels(1, json!({ "nodes": nodes, "materials": materials })))
        .unwrap();
}

fn write_sign(dir: &TestDir, name: &str, height: f32) {
    fs::write(dir.path(name), format!("v 0 0 0\nv {height} 0 0\nv 0 {height} 0\nf 1 2 3\n"))
        .unwrap();
}

fn write_set(dir: &TestDir) -> [&'static str; 4] {
    let names = [
        "Tiles_1K_NormalDX.png",
        "Tiles_1K_Displacement.png",
        "Tiles_1K_NormalGL.png",
        "Tiles_1K_Color.png",
    ];
    for name in names {
        RgbImage::from_fn(8, 8, |x, _| {
            Rgb(if name.contains("Disp") { [x as u8; 3] } else { [128, 128, 255] })
        })
        .save(dir.path(name))
        .unwrap();
    }
    names
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn a_model_keeps_its_size_and_the_command_line_says_how_to_see_it() {
    let dir = TestDir::new();
    write_chair(&dir);
    dir.run("new hills");
    let advice = dir.warnings("import hills chair.gltf");
    assert!(advice.contains("chair is 0.900 × 0.900 × 0.000 m"), "{advice}");
    assert_eq!(scene_of(&dir, "hills").objects[0].scale, 1.0);
    let command = advice.split('`').nth(1).unwrap().strip_prefix("farfield ").unwrap();
    dir.run(&format!("{command} --size 160x90"));
    let seen = magenta_pixels(&image::open(dir.path("close.png")).unwrap().into_rgb8());
    assert!(seen > 500, "{seen}");

    dir.run("import hills chair.gltf --fit");
    assert!(scene_of(&dir, "hills").objects[1].scale > 10.0);
    assert!(magenta_pixels(&render(&dir, "hills", (160, 90))) > 200);
}

#[test]
fn a_guess_is_told_shared_by_a_kit_and_kept_for_every_copy() {
    let dir = TestDir::new();
    write_plain(&dir, "yard", "");
    for (name, height) in [("cup.obj", 12.0), ("door.obj", 210.0), ("wall.obj", 300.0)] {
        write_sign(&dir, name, height);
    }
    let advice = dir.warnings("import yard cup.obj door.obj wall.obj");
    assert!(
        advice.contains("cup.obj states no unit, and is taken to be in centimetres"),
        "{advice}"
    );
    let mut scene = scene_of(&dir, "yard");
    assert_eq!(scene.objects.iter().map(|object| object.scale).collect::<Vec<_>>(), [0.01; 3]);
    let [door, wall] = [1, 2].map(|index| scene.objects[index].position_m);
    assert!(
        (2.1..4.0).contains(&(wall[0] - door[0])),
        "they stand side by side: {door:?} {wall:?}"
    );

    scene.objects.clear();
    scene.save(&dir.path("yard")).unwrap();
    assert!(!dir.warnings("import yard cup.obj").contains("is taken"));
    dir.run("import yard door.obj --unit in --up z");
    dir.run("import yard door.obj");
    let sizing: Vec<_> = scene_of(&dir, "yard")
        .objects
        .iter()
        .map(|each| (each.scale, each.rotation_deg[0]))
        .collect();
    assert_eq!(sizing, [(0.01, 0.0), (0.0254, -90.0), (0.0254, -90.0)]);
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn a_kit_that_is_split_looks_as_it_did() {
    let dir = TestDir::new();
    write_kit(&dir);
    let hills = "(version: 1, terrain: (layers: [(height_m: 6, resolution_m: 60)]), skies: [(clouds: [])], views: [(eye_m: (0, 14, 0), pitch_deg: -20)])";
    let [whole, split] = [("whole", ""), ("split", "--split")].map(|(name, flag)| {
        fs::create_dir(dir.path(name)).unwrap();
        fs::write(dir.path(name).join("scene.ron"), hills).unwrap();
        dir.run(&format!("import {name} kit.gltf {flag}"));
        render(&dir, name, (640, 360))
    });
    assert_same_picture(&split, &whole, 0.05);
    let models: Vec<_> =
        scene_of(&dir, "split").objects.iter().map(|object| object.model.to_string()).collect();
    assert_eq!(models, ["Wall", "Post", "Post"].map(|part| format!("assets/kit/kit.gltf#{part}")));
    assert!(fs::read_to_string(dir.path("split/scene.ron")).unwrap().contains("version: 2"));
}

#[test]
fn small_models_that_are_imported_in_turn_stand_together() {
    let dir = TestDir::new();
    write_chair(&dir);
    dir.run("new hills --from hills");
    (0..3).for_each(|_| drop(dir.run("import hills chair.gltf")));
    let places: Vec<_> = scene_of(&dir, "hills")
        .objects
        .iter()
        .map(|each| glam::DVec3::from(each.position_m))
        .collect();
    for (a, b) in [(0, 1), (1, 2), (0, 2)] {
        assert!((0.9..4.0).contains(&places[a].distance(places[b])), "{places:?}");
    }
}

#[test]
fn one_bad_file_among_several_fails_the_command_and_loses_none_of_the_others() {
    let dir = TestDir::new();
    write_plain(&dir, "yard", "");
    write_chair(&dir);
    fs::write(dir.path("cut.gltf"), "{\"asset\":").unwrap();
    let output = dir.command("import yard cut.gltf chair.gltf").output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(
        !output.status.success()
            && said.contains("cut.gltf")
            && said.contains("other files were imported"),
        "{said}"
    );
    assert_eq!(scene_of(&dir, "yard").objects.len(), 1);
    assert_eq!(fs::read_dir(dir.path("yard/assets")).unwrap().count(), 1);
}

#[test]
fn a_model_takes_the_texture_set_that_is_delivered_beside_it() {
    let dir = TestDir::new();
    write_plain(&dir, "yard", "");
    fs::create_dir_all(dir.path("hut/textures")).unwrap();
    let document = json!({ "nodes": [{ "mesh": 0 }, { "mesh": 1 }], "materials": [{ "name": "M_Tiles" }, { "name": "Glass" }] });
    fs::write(dir.path("hut/hut.gltf"), panels(1, document)).unwrap();
    for name in write_set(&dir) {
        fs::rename(dir.path(name), dir.path("hut/textures").join(name)).unwrap();
    }
    dir.run("import yard hut");
    let scene = scene_of(&dir, "yard");
    assert_eq!(
        scene.objects[0].materials,
        [("M_Tiles".into(), scene.materials[0].name.clone())].into()
    );
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn the_editor_goes_to_a_small_model_and_its_copies_keep_their_size() {
    let dir = TestDir::new();
    write_chair(&dir);
    write_plain(&dir, "yard", "views: [(eye_m: (0, 300, 0), pitch_deg: -30)]");
    let mut session = Session::open(&dir, "yard");
    session.drop_file(dir.path("chair.gltf"));
    session.wait_for("Placed chair in view, at scale 1.");
    session.command("View from the camera");
    let (chair, eye_m) = (&session.scene().objects[0], session.scene().views[1].eye_m);
    let distance_m = glam::DVec3::from(eye_m).distance(chair.position_m.into());
    assert!(distance_m < 5.0, "{distance_m}");

    session.click(&["chair", "Scale to fit the view", "Unit", "Feet"]);
    assert_eq!(session.scene().models.values().next().unwrap().unit_m, Some(0.3048));
    session.press(Modifiers::NONE, Key::Delete);
    session.drop_file(dir.path("chair.gltf"));
    session.wait_for("at scale 0.3048");
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn the_editor_splits_a_kit_gives_a_part_a_material_and_undoes_both() {
    let dir = TestDir::new();
    write_kit(&dir);
    write_plain(&dir, "yard", r#"materials: [(name: "Paint")]"#);
    let mut session = Session::sized(&dir, [1400.0, 1500.0]).opening(&dir, "yard");
    session.drop_file(dir.path("kit.gltf"));
    session.wait_for("Placed kit");
    let whole = session.scene().clone();
    session.click(&["Materials of parts", "Wall", "Paint"]);
    assert_eq!(session.scene().objects[0].part_materials, [("Wall".into(), "Paint".into())].into());
    session.click(&["default 2", "Paint", "Split into 3 parts"]);
    let objects = &session.scene().objects;
    assert_eq!(objects.iter().map(|object| object.materials.len()).collect::<Vec<_>>(), [0, 1, 1]);
    assert_eq!(
        objects.iter().map(|object| object.part_materials.len()).collect::<Vec<_>>(),
        [1, 0, 0]
    );
    assert_eq!(session.scene().models.values().next().unwrap().parts, ["Post", "Wall"]);
    (0..3).for_each(|_| session.press(Modifiers::COMMAND, Key::Z));
    assert_eq!(*session.scene(), whole);
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn the_file_dialog_takes_a_whole_set_and_the_panel_edits_its_material() {
    let dir = TestDir::new();
    let names = write_set(&dir);
    write_plain(&dir, "yard", "");
    let mut session = Session::sized(&dir, [1400.0, 2200.0]).opening(&dir, "yard");
    session.press(Modifiers::COMMAND, Key::I);
    session.type_into("The file to import", &dir.path(names[3]).display().to_string());
    session.widget(names[2]).click_modifiers(Modifiers::SHIFT);
    session.wait_for("4 files are chosen");
    session.click(&["Import file"]);
    session.wait_until(|session| !session.scene().materials.is_empty());
    let [material] = &session.scene().materials[..] else {
        panic!("{:?}", session.scene().materials)
    };
    let roles: Vec<_> = material.maps.iter().map(|(role, _)| role).collect();
    assert_eq!(
        (roles, material.relief.green_down),
        (vec![Role::Colour, Role::Height, Role::Normal], false)
    );
    assert!(session.scene().features.is_empty());

    session.click(&["Transparent", "Unlit", "Single-sided", "Filter", "Nearest", "Second UV set"]);
    session.enter("Offset across", "0.25");
    let material = &session.scene().materials[0];
    assert!(
        material.finish.unlit
            && material.finish.single_sided
            && material.finish.filter == Filter::Nearest
    );
    assert_eq!(material.transparency.map(|each| each.opacity), Some(0.5));
    assert_eq!(
        (material.transforms.colour.second_set, material.transforms.colour.offset),
        (true, [0.25, 0.0])
    );
}

/// A test folder with a copy of the corpus's files as people bring them, in `found`.
fn with_found_files() -> Option<TestDir> {
    let dir = TestDir::new();
    support::copy_folder(&corpus("as-found")?, &dir.path("found"));
    Some(dir)
}

#[test]
fn the_models_as_found_have_their_right_values() {
    let Some(dir) = with_found_files() else { return };
    let inspect = |file: &str| {
        serde_json::from_str::<Value>(&dir.run(&format!("inspect found/{file} --json"))).unwrap()
    };
    let size_of = |report: &Value| {
        [0, 1, 2]
            .map(|axis| [1, 0].map(|end| report["bounds"][end][axis].as_f64().unwrap()))
            .map(|[max, min]| ((max - min) * 100.0).round() / 100.0)
    };
    for (file, triangles) in [
        ("draco", 1944),
        ("meshopt", 2653),
        ("fbx/sword_1handed.fbx", 300),
        ("ply", 1000),
        ("stl", 704),
        ("dae", 12),
        ("zip/model.zip", 2),
        ("gltf-valid/decimal.gltf", 1),
        ("gltf-valid/emptyscene.gltf", 1),
        ("gltf-valid/pointer.gltf", 1),
        ("obj-missing-vt", 12),
        ("instancing", 3),
    ] {
        assert_eq!(inspect(file)["triangles"], triangles, "{file}");
    }
    assert_eq!(
        size_of(&inspect("fbx/sword_1handed.fbx")),
        size_of(&inspect("fbx/sword_1handed.gltf"))
    );
    assert_eq!(
        ["zip/model.zip", "fbx/sword_1handed.fbx", "ktx2"]
            .map(|file| inspect(file)["textures"].clone()),
        [2, 1, 3]
    );
    assert_eq!(inspect("instancing")["bounds"][1], json!([5.0, 1.0, 3.0]));
    assert_eq!(size_of(&inspect("morph-default-weights")), [1.0, 1.5, 0.0]);
    assert_eq!(size_of(&inspect("skin-armature-scale")), [0.5, 1.8, 0.3]);
    assert_eq!(inspect("lights-punctual")["lights"], 1);

    for folder in ["blend-glass", "obj-glass", "glass-table", "transmission"] {
        write_plain(&dir, folder, "");
        dir.run(&format!("import {folder} found/{folder}"));
        let materials = dir.bake_folder(folder).manifest.materials;
        let is_clear = |material: &farfield_formats::features::materials::Material| {
            material
                .transparency
                .is_some_and(|each| each.density() < 0.9 || material.finish.cutoff > 0)
        };
        assert!(materials.iter().any(is_clear), "{folder}: {materials:?}");
    }
    for folder in ["utm-scan", "zup-scan"] {
        dir.run(&format!("new {folder}"));
        dir.run(&format!("import {folder} found/{folder}"));
        let (scene, baked) = (scene_of(&dir, folder), dir.bake_folder(folder));
        let placed = baked.placed[0].as_ref().unwrap();
        let bounds = farfield_engine::instance_bounds(placed.bounds, &placed.instance);
        assert!(
            (bounds.max - bounds.min).abs_diff_eq([100.0, 12.0, 100.0].into(), 0.5),
            "{folder}: {bounds:?}"
        );
        assert!(
            bounds.centre().distance(scene.views[0].eye_m.into()) < 3000.0,
            "{folder}: {bounds:?}"
        );
        assert_eq!(scene.models.values().next().unwrap().up, Some(Up::Z));
    }
}

#[test]
fn the_texture_sets_as_found_make_their_right_materials_together_or_one_by_one() {
    let Some(dir) = with_found_files() else { return };
    let materials_of = |folder: &str| {
        let mut files: Vec<_> = fs::read_dir(dir.path("found").join(folder))
            .unwrap()
            .map(|entry| entry.unwrap().file_name())
            .collect();
        files.sort();
        let [mut together, mut apart] = [
            vec![String::new()],
            files.iter().rev().map(|file| file.display().to_string()).collect(),
        ]
        .map(|steps| {
            write_plain(&dir, "yard", "");
            steps
                .iter()
                .for_each(|file| drop(dir.run(&format!("import yard found/{folder}/{file}"))));
            let scene = scene_of(&dir, "yard");
            assert!(scene.features.is_empty(), "{folder}");
            let name_only = |_, path: &farfield_formats::document::AssetPath| {
                path.to_string().rsplit('/').next().map(String::from)
            };
            scene
                .materials
                .iter()
                .map(|material| material.map_images(name_only))
                .collect::<Vec<_>>()
        });
        [&mut together, &mut apart]
            .into_iter()
            .for_each(|all| all.sort_by(|a, b| a.name.cmp(&b.name)));
        assert_eq!(together, apart, "{folder}");
        together
    };
    let roles = |material: &farfield_formats::document::Material<String>| {
        material.maps.iter().map(|(role, _)| role.name()).collect::<Vec<_>>().join(" ")
    };
    let bricks = materials_of("normal-dx-then-gl");
    assert!(
        bricks.len() == 1
            && bricks[0].maps.normal.as_ref().unwrap().contains("GL")
            && !bricks[0].relief.green_down
    );
    let three = materials_of("texture-names");
    assert_eq!(
        three.iter().map(roles).collect::<Vec<_>>(),
        [
            "colour height roughness",
            "colour roughness metalness occlusion",
            "colour roughness metalness occlusion"
        ]
    );
    assert!(three[0].channels.gloss && three[1].channels.metalness == Channel::Blue);
    assert_eq!(
        materials_of("exr-tiff-textures").iter().map(roles).collect::<Vec<_>>(),
        ["colour height normal roughness"]
    );
    assert_eq!(materials_of("occlusion-png").iter().map(roles).collect::<Vec<_>>(), ["occlusion"]);
}

#[test]
fn the_heightmaps_as_found_are_laid_with_their_right_heights() {
    let Some(dir) = with_found_files() else { return };
    for (arguments, width_m) in [
        ("geotiff-scale", None),
        ("geotiff-compound-feet", Some(128.0 * 3.048)),
        ("geotiff-zstd", Some(640.0)),
        ("geotiff-lerc", Some(640.0)),
        ("bil", Some(640.0)),
        ("esri-asc", Some(6400.0)),
        ("terrarium", None),
        ("terrarium/1638.png --encoding terrarium", None),
    ] {
        write_plain(&dir, "yard", "");
        dir.run(&format!("import yard found/{arguments}"));
        let Shape::Heightmap(map) = scene_of(&dir, "yard").features.remove(0).shape else {
            panic!("{arguments}")
        };
        assert!(
            (map.heights_m[0] - 200.0).abs().max((map.heights_m[1] - 500.0).abs()) < 1.0,
            "{arguments}: {map:?}"
        );
        assert!(
            width_m.is_none_or(|width_m: f32| (map.size_m[0] - width_m).abs() < 0.1),
            "{arguments}: {map:?}"
        );
        assert!(dir.bake_folder("yard").manifest.modifiers.len() == 1);
    }
    let raw = dir.run("inspect found/gimp-raw-data/gimp.data --as heightmap");
    assert_eq!(raw.trim(), "A heightmap of 129 x 129 samples, from 0 to 65535");
}
