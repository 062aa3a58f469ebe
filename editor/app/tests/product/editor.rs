//! The editor, driven by its labels. These need no GL: the viewport's painting is never called.

use egui::{Key, Modifiers, Role};
use egui_kittest::kittest::Queryable;
use farfield_formats::document::{Metric, Scene};
use farfield_formats::wire;
use farfield_formats::world::{Basis, Cracks, Sky, Srgb};
use farfield_player::Source;

use super::session::Session;
use super::*;

#[test]
fn edit_undo_redo_save_reopen_publish() {
    let dir = TestDir::new();
    write_model(&dir);
    let mut session = Session::in_valley(&dir);
    let original = session.scene().clone();

    session.enter("Seed", "1234");
    session.click(&["Day", "Towards the sun stop 1"]);
    session.enter("Stop colour", "#ff8800");
    for file in ["box.mtl", "box.obj", "paint.png"] {
        session.drop_file(dir.path(file));
    }
    session.wait_for("8 triangles");
    let edited = session.scene().clone();
    assert_eq!(
        (edited.terrain.seed, edited.skies[0].toward_sun[0].colour, edited.objects.len()),
        (1234, Srgb::hex(0xff_8800), 1)
    );

    session.click(&["Edit", "Undo import", "Edit", "Undo towards the sun"]);
    session.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(session.scene(), &original);
    assert!(session.0.query_by_label("valley (edited)").is_none());
    session.click(&["Edit", "Redo seed"]);
    session.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
    session.press(Modifiers::COMMAND, Key::Y);
    assert_eq!(session.scene(), &edited);
    session.wait_for("valley (edited)");

    session.press(Modifiers::COMMAND, Key::S);
    session.enter_path("The folder to save into", &dir.path("my world"));
    drop(session);
    fs::remove_file(dir.path("paint.png")).unwrap();

    let mut session = Session::new(&dir);
    session.click(&["Open a scene…"]);
    session.enter_path("The scene's folder, or its scene.ron", &dir.path("my world/scene.ron"));
    assert_eq!(session.scene(), &edited);

    session.click(&["Publish"]);
    let link = session.wait_for("http://127.0.0.1:");
    assert!(link.ends_with("/my%20world/"), "{link}");
    let source = Source::new(&link);
    let world = source.manifest().unwrap();
    assert_eq!(
        (world.terrain.seed, wire::encode(&world.skies)),
        (1234, wire::encode(&edited.skies))
    );
    assert_eq!(world.sky_effects, edited.skies.iter().map(Sky::effects).collect::<Vec<_>>());
    let texture = source.blobs()(world.textures[0].levels[0].blob).unwrap();
    assert_eq!(image::load_from_memory(&texture).unwrap().into_rgb8()[(0, 0)], MAGENTA);
}

#[test]
fn every_kind_of_edit_is_one_step_that_undoes() {
    let dir = TestDir::new();
    write_model(&dir);
    let mut session = Session::in_valley(&dir);
    let mut states = vec![session.scene().clone()];
    let mut step = |act: &dyn Fn(&mut Session), holds: &dyn Fn(&Scene) -> bool| {
        act(&mut session);
        assert!(
            holds(session.scene()) && !states.contains(session.scene()),
            "step {}",
            states.len()
        );
        states.push(session.scene().clone());
    };
    step(&|s| s.click(&["canyon"]), &|scene| {
        scene.terrain.layers[0].name == "Gorges" && scene.terrain.seed == 7
    });
    step(&|s| s.click(&["New seed"]), &|scene| scene.terrain.seed != 7);
    step(&|s| s.click(&["Add a layer"]), &|scene| scene.terrain.layers.len() == 5);
    step(&|s| s.click(&["Noise", "Diamond-square"]), &|scene| {
        scene.terrain.layers[4].basis == Basis::DiamondSquare
    });
    step(&|s| s.enter("Levels", "99"), &|scene| scene.terrain.layers[4].levels == 16);
    step(&|s| s.click(&["Continent mask"]), &|scene| scene.terrain.layers[4].mask.is_some());
    step(&|s| s.click(&["Move up"]), &|scene| scene.terrain.layers[3].name == "Layer 5");
    step(&|s| s.click(&["Zone 1: Grass", "Remove"]), &|scene| scene.ground.zones.len() == 3);
    step(&|s| s.click(&["Sea", "Water"]), &|scene| scene.sea.is_none());
    step(&|s| s.click(&["Day", "Away from the sun stop 2", "Remove the stop"]), &|scene| {
        scene.skies[0].away_from_sun.len() == 3
    });
    step(&|s| s.click(&["Scene", "Crack fixing", "Stitches"]), &|scene| {
        scene.drawing.cracks == Cracks::Stitches
    });
    step(&|s| s.enter("Title", "Far away"), &|scene| scene.title == "Far away");
    step(&|s| s.click(&["Save this view"]), &|scene| scene.views.len() == 10);
    step(&|s| s.click(&["Start here"]), &|scene| scene.views[0].name == "View 10");
    let lay_image = |s: &mut Session| {
        s.click(&["Cliffs", "Use a picture…"]);
        s.enter_path("The picture's file", &dir.path("paint.png"));
        s.wait_for("Laid");
    };
    step(&lay_image, &|scene| scene.ground.cliff.image.is_some());
    let import = |s: &mut Session| {
        s.click(&["File", "Import…"]);
        s.enter_path("The file to import", &dir.path("box.obj"));
        s.wait_for("Placed box");
    };
    step(&import, &|scene| scene.objects.len() == 1);
    step(&|s| s.enter("Turn Y", "45"), &|scene| scene.objects[0].rotation_deg[1] == 45.0);
    step(&|s| s.click(&["Make a copy"]), &|scene| scene.objects.len() == 2);

    for earlier in states.iter().rev().skip(1) {
        session.press(Modifiers::COMMAND, Key::Z);
        assert_eq!(session.scene(), earlier);
    }
}

#[test]
fn looking_at_every_panel_edits_nothing() {
    let dir = TestDir::new();
    let mut session = Session::in_valley(&dir);
    session.click(&[
        "Scene",
        "Day",
        "Paint the sky",
        "Sea",
        "Ranges",
        "Glen",
        "River",
        "Road",
        "Injected",
        "Erode",
        "Move",
        "Zone 4: Snow",
        "Cliffs",
        "shore",
        "HUD",
    ]);
    let [figures, tool] =
        ["tiles ready", "Rotate"].map(|text| session.0.get_by_label_contains(text).rect());
    assert!(figures.left() > tool.right(), "the tool at {tool} covers the HUD at {figures}");
    session.click(&["External view", "Swap views", "Fly"]);
    session.click(&["Overlays", "Wireframe", "Pick a triangle", "Viewport"]);
    session.wait_for("tiles ready");
    assert!(session.0.query_by_label("valley (edited)").is_none());
}

#[test]
fn unsaved_edits_are_never_dropped_unasked() {
    let dir = TestDir::new();
    dir.run("new other");
    let mut session = Session::in_valley(&dir);
    session.enter("Seed", "99");
    session.click(&["File", "New", "Keep editing"]);
    assert_eq!(session.scene().terrain.seed, 99);

    session.click(&["File", "New", "Save changes"]);
    session.enter_path("The folder to save into", &dir.path("other"));
    session.wait_for("another scene is already there");
    assert_eq!(
        (session.scene().terrain.seed, Scene::load(&dir.path("other")).unwrap()),
        (99, Scene::starter())
    );

    session.click(&["File", "New", "Save changes"]);
    session.enter_path("The folder to save into", &dir.path("kept"));
    assert_eq!(
        (session.scene(), Scene::load(&dir.path("kept")).unwrap().terrain.seed),
        (&Scene::starter(), 99)
    );
}

#[test]
fn a_bad_file_is_reported_and_the_open_scene_stays() {
    let dir = TestDir::new();
    fs::write(dir.path("scene.ron"), "(version: 7)").unwrap();
    fs::write(dir.path("bad.obj"), "v 1 2").unwrap();
    let mut session = Session::in_valley(&dir);
    for (file, message) in
        [("scene.ron", "format version 7"), ("bad.obj", "bad.obj:1: a vertex needs 3")]
    {
        session.drop_file(dir.path(file));
        session.wait_for(message);
    }
    assert_eq!((session.scene().title.as_str(), session.scene().objects.len()), ("Valley", 0));
}

#[test]
fn the_lod_inspector_shows_the_chain_and_rebuilds_it_as_it_is_edited() {
    let dir = TestDir::new();
    dir.run("new rocks --from models");
    let mut session = Session::in_valley(&dir);
    session.drop_file(dir.path("rocks/assets/boulder.obj"));
    session.wait_for("Inspect levels");
    session.click(&["Inspect levels"]);
    let triangles = |caption: String| {
        caption.split(' ').nth(3).unwrap().replace(',', "").parse::<f32>().unwrap()
    };
    let [whole, half] = ["LOD 0 ·", "LOD 2 ·"].map(|level| triangles(session.wait_for(level)));
    assert!((half - whole / 2.0).abs() <= 2.0, "{half} of {whole}");
    session.click(&["Wireframe", "Seams", "Heat map", "LOD 3"]);
    assert!(session.0.query_by_label_contains("LOD 0 ·").is_none());
    session.0.get_by_role_and_label(Role::Slider, "Morph").focus();
    (0..20).for_each(|_| session.press(Modifiers::NONE, Key::ArrowRight));
    session.wait_for("LOD 3 to 4 ·");

    session.click(&["Side by side", "Delete level 1", "Normal guard", "Metric", "Curvature"]);
    session.enter("Level 1", "40");
    let lod = session.scene().lods.values().next().unwrap().clone();
    assert_eq!(
        (&lod.levels[..], lod.metric, lod.normal_guard),
        (&[100.0, 40.0, 30.0, 10.0][..], Metric::Curvature, true)
    );
    let even = (whole * 0.4).round() as u32 & !1;
    let grouped =
        if even < 1000 { even.to_string() } else { format!("{},{:03}", even / 1000, even % 1000) };
    session.wait_for(&format!("LOD 1 · {grouped} triangles"));

    (0..4).for_each(|_| session.press(Modifiers::COMMAND, Key::Z));
    assert!(session.scene().lods.is_empty());
    session.click(&["Back to the scene", "Unit", "Centimetres", "Up axis", "Z"]);
    assert_eq!(
        (session.scene().objects[0].scale, session.scene().objects[0].rotation_deg[0]),
        (0.01, -90.0)
    );
}
