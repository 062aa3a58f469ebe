//! Selecting objects, and all that is done to them.

use egui::{Event, Key, Modifiers, OutputCommand, Pos2, vec2};
use egui_kittest::kittest::Queryable;
use farfield_engine::Controls;
use farfield_formats::document::{Object, Scene};
use farfield_formats::world::CameraMode;
use glam::DVec3;

use super::session::{Session, drag_events};
use super::*;

/// With three boxes in a row, all baked, in the Models workspace.
fn yard(dir: &TestDir) -> Session {
    write_yard(dir, [[-8, 0], [0, 0], [8, 0]]);
    let mut session = Session::open(dir, "yard");
    session.click(&["Models workspace"]);
    session.wait_for("8 triangles");
    session
}

/// Where the start view shows a point.
fn seen(session: &Session, dir: &TestDir, point_m: [f64; 3]) -> Pos2 {
    let (camera, rect) = (
        Controls::new(&dir.bake_folder("yard").manifest).camera,
        session.widget("Viewport").rect(),
    );
    let at = camera.on_screen(point_m.into(), rect.aspect_ratio()).unwrap();
    rect.center() + vec2(at.x, -at.y) * rect.size() / 2.0
}

fn pull(session: &mut Session, modifiers: Modifiers, handle: &str, way: egui::Vec2) {
    let from = session.widget(handle).rect().center();
    session.drag_with(modifiers, &[0.0, 0.3, 0.7, 1.0].map(|share| from + way * share));
}

/// The middle of its foot.
fn foot_m(object: &Object) -> DVec3 {
    let middle =
        farfield_bake::rotation_of(object.rotation_deg) * glam::vec3(0.5, 0.0, 0.5) * object.scale;
    DVec3::from(object.position_m) + middle.as_dvec3()
}

fn names(scene: &Scene) -> Vec<&str> {
    scene.objects.iter().map(|object| object.name.as_str()).collect()
}

#[test]
fn clicks_and_boxes_select_and_what_is_selected_is_deleted_and_comes_back() {
    let dir = TestDir::new();
    let mut session = yard(&dir);
    let [left, middle, right] = [-8.0, 0.0, 8.0].map(|x| seen(&session, &dir, [x - 1.0, 2.5, 2.0]));
    session.drag(&[right]);
    session.drag_with(Modifiers::SHIFT, &[left]);
    session.press(Modifiers::NONE, Key::Delete);
    assert_eq!(names(session.scene()), ["Box 1"]);
    session.press(Modifiers::COMMAND, Key::Z);
    assert!(session.has("2 objects"));

    session.drag(&[session.in_view(0.9, 0.9)]);
    assert!(!session.has("Move along X"));
    session.drag_with(
        Modifiers::COMMAND,
        &[session.in_view(0.95, 0.1), middle, middle + vec2(-30.0, 80.0)],
    );
    session.press(Modifiers::NONE, Key::H);
    let hidden = |session: &Session| {
        session.scene().objects.iter().map(|object| object.hidden).collect::<Vec<_>>()
    };
    assert_eq!(hidden(&session), [false, true, true]);
    session.drag(&[middle]);
    assert!(!session.has("Remove"));
    session.click(&["Show Box 2"]);
    session.press(Modifiers::COMMAND, Key::S);
    assert_eq!(dir.bake_folder("yard").manifest.models[0].instances.len(), 2);
    session.press(Modifiers::ALT, Key::H);
    assert_eq!(hidden(&session), [false; 3]);

    session.click(&["Box 0"]);
    session.drag_with(Modifiers::SHIFT, &[session.widget("Box 2").rect().center()]);
    assert!(session.has("3 objects"));
    session.drag_with(Modifiers::COMMAND, &[session.widget("Box 1").rect().center()]);
    session.enter("Position Y", "7");
    assert_eq!(
        session.scene().objects.iter().map(|object| object.position_m[1]).collect::<Vec<_>>(),
        [7.0, 0.0, 7.0]
    );
}

#[test]
fn a_click_goes_through_the_gaps_in_a_model() {
    let dir = TestDir::new();
    write_yard(&dir, [[0, 0]]);
    let posts = "v 0 0 0\nv .1 0 0\nv 0 1 0\nv 1 0 0\nv .9 0 0\nv 1 1 0\nf 1 2 3\nf 4 6 5\n";
    fs::write(dir.path("yard/gate.obj"), posts).unwrap();
    let gate = r#"objects: [(name: "Gate", model: "gate.obj", position_m: (-5, 0, 6), scale: 10),"#;
    let text = fs::read_to_string(dir.path("yard/scene.ron")).unwrap().replace("objects: [", gate);
    fs::write(dir.path("yard/scene.ron"), text).unwrap();
    let mut session = Session::open(&dir, "yard");
    session.click(&["Gate"]);
    session.wait_for("2 triangles");
    for (point_m, name) in [([0.0, 3.5, 2.0], "Box 0"), ([-4.7, 2.0, 6.0], "Gate")] {
        session.drag(&[seen(&session, &dir, point_m)]);
        assert_eq!(session.0.get_by_label("Name").value().unwrap(), name);
    }
}

#[test]
fn the_gizmo_moves_turns_and_scales_and_each_drag_is_one_step() {
    let dir = TestDir::new();
    let mut session = yard(&dir);
    session.click(&["Box 1"]);
    let object = |session: &Session| session.scene().objects[1].clone();
    let (start, five_east) =
        (object(&session), seen(&session, &dir, [5.0, 0.0, 0.0]) - seen(&session, &dir, [0.0; 3]));

    pull(&mut session, Modifiers::NONE, "Move along X", five_east + vec2(0.0, 1.0));
    assert!(foot_m(&object(&session)).abs_diff_eq(DVec3::X * 5.0, 0.05), "{:?}", object(&session));
    session.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(object(&session), start);

    let way = seen(&session, &dir, [-3.2, 0.0, 6.1]) - seen(&session, &dir, [0.0; 3]);
    pull(&mut session, Modifiers::COMMAND, "Move over the ground", way);
    assert_eq!(foot_m(&object(&session)), DVec3::new(-3.0, 0.0, 6.0));

    session.click(&["Snap", "Snap steps"]);
    session.enter("Turn by", "45");
    session.press(Modifiers::NONE, Key::Escape);
    session.press(Modifiers::NONE, Key::E);
    // The near side of the ring goes east, as it does in a turn that is counter-clockwise from above.
    pull(&mut session, Modifiers::NONE, "Rotate about Y", vec2(70.0, 10.0));
    assert_eq!(object(&session).rotation_deg, [0.0, 45.0, 0.0]);
    session.press(Modifiers::NONE, Key::R);
    pull(&mut session, Modifiers::NONE, "Scale along Y", vec2(0.0, -84.0));
    assert_eq!((object(&session).scale, object(&session).stretch), (4.0, [1.0, 2.0, 1.0]));
    session.press(Modifiers::COMMAND, Key::Z);
    pull(&mut session, Modifiers::NONE, "Scale evenly", vec2(60.0, -60.0));
    assert_eq!((object(&session).scale, object(&session).stretch), (8.0, [1.0; 3]));
    assert!(foot_m(&object(&session)).abs_diff_eq(DVec3::new(-3.0, 0.0, 6.0), 0.01));

    session.click(&["Move"]);
    pull(&mut session, Modifiers::NONE, "Move along Y", vec2(0.0, -60.0));
    assert!(object(&session).position_m[1] >= 2.0 && object(&session).position_m[1].fract() == 0.0);
    session.enter("Turn X", "90");
    session.press(Modifiers::NONE, Key::End);
    assert_eq!((object(&session).position_m[1], object(&session).on_ground), (8.0, true));

    session.click(&["History"]);
    for step in ["1: Move", "2: Rotate", "3: Scale", "4: Move", "5: Turn X", "6: Drop to ground"] {
        assert!(session.has(&format!("Step {step}")), "{step}");
    }
}

#[test]
fn a_group_turns_about_its_middle_and_escape_takes_a_drag_back() {
    let dir = TestDir::new();
    let mut session = yard(&dir);
    session.press(Modifiers::COMMAND, Key::A);
    session.click(&["Rotate"]);
    pull(&mut session, Modifiers::COMMAND, "Rotate about Y", vec2(140.0, 10.0));
    for (object, z) in session.scene().objects.iter().zip([8.0, 0.0, -8.0]) {
        assert!(foot_m(object).abs_diff_eq(DVec3::Z * z, 0.01), "{object:?}");
    }

    let (turned, from) =
        (session.scene().clone(), session.widget("Rotate about Z").rect().center());
    session.0.hover_at(from);
    session.0.drag_at(from);
    session.0.hover_at(from + vec2(40.0, 30.0));
    session.0.run_steps(4);
    assert_ne!(session.scene(), &turned);
    session.press(Modifiers::NONE, Key::Escape);
    session.0.hover_at(from + vec2(60.0, 30.0));
    session.0.drop_at(from);
    session.click(&["History"]);
    assert!(session.scene() == &turned && !session.has("Step 2: Rotate"));
}

#[test]
fn a_drag_goes_all_the_way_when_it_falls_within_one_slow_frame() {
    let dir = TestDir::new();
    let mut session = yard(&dir);
    session.click(&["Box 1"]);
    let way = seen(&session, &dir, [5.0, 0.0, 0.0]) - seen(&session, &dir, [0.0; 3]);
    let from = session.widget("Move along X").rect().center();
    let events = drag_events(Modifiers::NONE, &[from, from + way / 2.0, from + way]);
    session.0.input_mut().events.extend(events);
    session.0.run_steps(6);
    let moved = &session.scene().objects[1];
    assert!(foot_m(moved).abs_diff_eq(DVec3::X * 5.0, 0.05), "{moved:?}");
}

#[test]
fn on_a_planet_the_gizmo_works_along_the_ground_where_the_object_is() {
    let dir = TestDir::new();
    write_yard(&dir, []);
    let site = "site_deg: (55, 120)";
    let scene = format!(
        "(version: 1, planet: (), terrain: (layers: [(height_m: 0)]), views: [({site}, eye_m: (0, 16, 30), pitch_deg: -25)],
        objects: [(model: \"assets/box.obj\", {site}, position_m: (-2, 0, -2), scale: 4, on_ground: true)])"
    );
    fs::write(dir.path("yard/scene.ron"), scene).unwrap();
    let mut session = Session::open(&dir, "yard");
    session.click(&["box"]);
    session.wait_for("8 triangles");
    pull(&mut session, Modifiers::COMMAND, "Move along X", vec2(100.0, 0.0));
    let [x, y, z] = session.scene().objects[0].position_m;
    assert!((1.0..6.0).contains(&x) && x.fract() == 0.0 && (y, z) == (0.0, -2.0), "{x} {y} {z}");
}

#[test]
fn objects_are_renamed_duplicated_and_pasted_into_another_scene_with_their_files() {
    let dir = TestDir::new();
    let mut session = yard(&dir);
    session.press(Modifiers::NONE, Key::F2);
    session.0.event(Event::Text("Well".into()));
    session.press(Modifiers::NONE, Key::Enter);
    session.press(Modifiers::COMMAND, Key::D);
    assert_eq!(names(session.scene()), ["Well", "Well 2", "Box 1", "Box 2"]);
    assert_eq!(foot_m(&session.scene().objects[1]), DVec3::X * -4.0);
    session.command("add brick");
    session.click(&["In the scene"]);
    let (tile, target) =
        (session.widget("Material Brick").rect().center(), seen(&session, &dir, [8.0, 2.0, 2.0]));
    session.drag(&[tile, tile.lerp(target, 0.5), target, target]);
    assert_eq!(session.scene().objects[3].materials["paint"], "Brick");

    session.0.event(Event::Cut);
    session.0.step();
    let copied =
        session.0.output().platform_output.commands.iter().find_map(|command| match command {
            OutputCommand::CopyText(text) => Some(text.clone()),
            _ => None,
        });
    session.click(&["Edit", "Paste"]);
    assert_eq!(
        (names(session.scene())[3], foot_m(&session.scene().objects[3])),
        ("Box 2", DVec3::X * 8.0)
    );

    session.click(&["File", "New", "Discard changes"]);
    fs::remove_dir_all(dir.path("yard")).unwrap();
    session.0.event(Event::Paste(copied.unwrap().replace('\n', "\r\n")));
    session.wait_for("8 triangles");
    assert_eq!((names(session.scene()), session.scene().materials.len()), (vec!["Box 2"], 1));
    assert!(session.has("No problems") && session.has("Move along Y"));

    session.0.event(Event::Paste("a shopping list".into()));
    session.wait_for("there is nothing to paste");
}

#[test]
fn every_named_entity_is_copied_pasted_and_renamed() {
    let dir = TestDir::new();
    let mut session = Session::in_valley(&dir);
    session.command("add cobble");
    for name in ["Day", "Ranges", "Glen", "Spruce", "Cobble", "shore"] {
        let before = session.scene().clone();
        session.command(&format!("select {name}"));
        session.click(&["Edit", "Copy", "Edit", "Paste", "Edit", "Rename"]);
        session.0.event(Event::Text("Mine".into()));
        session.press(Modifiers::NONE, Key::Enter);
        assert!(session.has("Mine") && session.scene().to_text().contains("\"Mine\""), "{name}");
        session.press(Modifiers::NONE, Key::Delete);
        assert_eq!(session.scene(), &before);
    }
}

#[test]
fn a_model_is_dragged_from_the_assets_even_when_no_object_uses_it() {
    let dir = TestDir::new();
    write_yard(&dir, []);
    let mut session = Session::open(&dir, "yard");
    session.click(&["Models workspace"]);
    session.wait_for("Model box");
    for (count, place_m) in [(1, [6.0, 0.0, -4.0]), (2, [-9.0, 0.0, 3.0])] {
        let (tile, target) =
            (session.widget("Model box").rect().center(), seen(&session, &dir, place_m));
        session.drag(&[tile, tile.lerp(target, 0.5), target, target]);
        session.wait_until(|session| session.scene().objects.len() == count);
        let object = &session.scene().objects[count - 1];
        assert!(foot_m(object).abs_diff_eq(place_m.into(), 0.3) && object.on_ground, "{object:?}");
    }
    assert_eq!(session.scene().objects[0].scale, session.scene().objects[1].scale);
    session.enter("Filter the assets", "tree");
    assert!(!session.has("Model box"));
}

#[test]
fn a_material_that_is_dragged_with_shift_goes_on_the_part_under_the_pointer() {
    let dir = TestDir::new();
    write_yard(&dir, [[0, 0]]);
    let slabs = "v 0 1 0\nv 0 1 1\nv 1 1 1\nv 1 1 0\nv 2 1 0\nv 2 1 1\nv 3 1 1\nv 3 1 0\n";
    fs::write(
        dir.path("yard/assets/box.obj"),
        format!("{slabs}o West\nf 1 2 3 4\no East\nf 5 6 7 8\n"),
    )
    .unwrap();
    let mut session = Session::open(&dir, "yard");
    session.command("Cobble");
    session.click(&["Box 0", "Models workspace", "List materials"]);
    session.wait_for("Split into 2 parts");
    let (tile, target) =
        (session.widget("Material Cobble").rect().center(), seen(&session, &dir, [8.0, 4.0, 0.0]));
    session.drag_with(Modifiers::SHIFT, &[tile, tile.lerp(target, 0.5), target, target]);
    let object = &session.scene().objects[0];
    assert_eq!(
        (&object.part_materials, object.materials.len()),
        (&[("East".into(), "Cobble".into())].into(), 0)
    );
}

#[test]
fn play_and_the_tour_leave_the_camera_and_the_scene_as_they_were() {
    let dir = TestDir::new();
    let mut session = yard(&dir);
    session.press(Modifiers::NONE, Key::F);
    session.click(&["Save this view", "Box 0", "Play"]);
    let before = session.scene().clone();
    assert!(
        session.wait_for("Esc stops").starts_with("Drag to orbit") && !session.has("Move along X")
    );
    session.press(Modifiers::NONE, Key::Num2);
    session.wait_for("W A S D to walk");
    for key in [Key::Delete, Key::H, Key::C, Key::C] {
        session.press(Modifiers::NONE, key);
    }
    session.wait_for("W A S D to fly");
    session.click(&["Tour"]);
    for stop in ["View 1 of 3: Start", "View 2 of 3: Path", "View 3 of 3: View 3", "View 1 of 3"] {
        session.wait_for(stop);
    }
    session.press(Modifiers::NONE, Key::Escape);
    assert_eq!(session.scene(), &before);

    // The camera is back at the view that was saved, so that one is moved to the front.
    session.click(&["View", "Start visitors here"]);
    let views = &session.scene().views;
    assert_eq!(
        (views.len(), views[0].name.as_str(), views[0].mode),
        (3, "View 3", CameraMode::Orbit)
    );
}

#[test]
fn ten_thousand_objects_get_widgets_only_where_they_are_in_sight() {
    let dir = TestDir::new();
    write_yard(&dir, (0..10_000).map(|index| [index % 100 * 6, index / 100 * -6]));
    let mut session = Session::open(&dir, "yard");
    session.command("select Box 9876");
    session.wait_for("8 triangles");
    assert!(session.widget("Box 9876").rect().bottom() < 900.0);
    assert!(session.0.query_all_by_label_contains("Box ").count() < 60);
    session.press(Modifiers::COMMAND, Key::A);
    session.press(Modifiers::COMMAND, Key::D);
    assert!(session.has("10000 objects") && session.scene().objects.len() == 20_000);
}

#[test]
fn an_object_can_be_undone_or_deleted_in_the_middle_of_its_drag() {
    let dir = TestDir::new();
    let mut session = yard(&dir);
    for (modifiers, key) in [(Modifiers::NONE, Key::Delete), (Modifiers::COMMAND, Key::Z)] {
        session.click(&["Box 2"]);
        session.press(Modifiers::COMMAND, Key::D);
        let from = session.widget("Move along Y").rect().center();
        session.0.hover_at(from);
        session.0.drag_at(from);
        for step in 1..4 {
            let pressed =
                Event::Key { key, physical_key: None, pressed: true, repeat: false, modifiers };
            session.0.step();
            session
                .0
                .input_mut()
                .events
                .extend([Event::PointerMoved(from - vec2(0.0, step as f32 * 20.0))]);
            session.0.input_mut().events.extend(vec![pressed; if step == 2 { 1 } else { 0 }]);
        }
        session.0.drop_at(from);
        session.0.run_steps(3);
        assert!(session.scene().objects[..3].iter().all(|object| object.position_m[1] == 0.0));
    }
}
