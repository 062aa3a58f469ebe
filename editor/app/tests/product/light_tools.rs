//! Lights and the sky's effects in the editor, by their labels.

use egui::{Key, Modifiers};
use farfield_formats::document::{Light, Scene};
use farfield_formats::features::sky_effects::SkyEffects;

use super::place_tools::baked;
use super::session::Session;
use super::*;
use glam::vec3;

fn undo(session: &mut Session, steps: usize) {
    (0..steps).for_each(|_| session.press(Modifiers::COMMAND, Key::Z));
}

#[test]
fn a_light_is_placed_made_a_spot_given_to_a_model_saved_and_undone() {
    let dir = TestDir::new();
    write_yard(&dir, [[0, 0], [40, 0]]);
    let mut session = baked(&dir, "yard");
    let before = session.scene().clone();
    session.click(&["Place a light"]);
    session.drag(&[session.in_view(0.5, 0.9)]);
    let placed = session.scene().lights[0].clone();
    assert!(
        placed.on_ground && placed.position_m[1] == 3.0 && placed.position_m[2] > 5.0,
        "{placed:?}"
    );

    session.enter("Range", "20");
    session.click(&["On at dusk", "Spot light", "Part of", "box.obj"]);
    let attached = &session.scene().lights[0];
    assert_eq!((attached.range_m, attached.at_dusk, attached.cone_deg), (20.0, true, Some(70.0)));
    assert_eq!(attached.model.as_ref(), Some(&before.objects[0].model));
    session.wait_for("2 objects have this light");

    session.press(Modifiers::COMMAND, Key::S);
    assert_eq!(Scene::load(&dir.path("yard")).unwrap(), *session.scene());
    let lights = dir.bake_folder("yard").manifest.lights.placed;
    let stays = lights[0]
        .position_m
        .into_iter()
        .zip(placed.position_m)
        .all(|(now, was)| (now - was).abs() < 0.02);
    assert!(lights.len() == 2 && stays, "{lights:?}");

    session.click(&["Part of", "No model"]);
    let Light { model, position_m, .. } = &session.scene().lights[0];
    assert!(model.is_none() && (position_m[2] - placed.position_m[2]).abs() < 0.02);
    undo(&mut session, 6);
    assert_eq!(*session.scene(), before);
}

#[test]
fn a_skys_effects_are_switched_on_set_and_undone() {
    let mut session = Session::sized(&TestDir::new(), [1280.0, 2600.0]);
    session.click(&["File", "New", "Day", "Mist", "Volumetric clouds", "Rain and snow"]);
    for (label, text) in
        [("Mist top", "55"), ("Snow cover", "0.25"), ("Exposure", "1.5"), ("Light shafts", "0.5")]
    {
        session.enter(label, text);
    }
    let SkyEffects { camera, shafts, mist, volumetric_clouds, precipitation } =
        session.scene().skies[0].effects();
    assert_eq!((camera.exposure, shafts, mist.map(|mist| mist.top_m)), (1.5, 0.5, Some(55.0)));
    let precipitation = precipitation.unwrap();
    assert_eq!(
        (precipitation.rain, precipitation.wetness, precipitation.snow_cover),
        (0.5, None, Some(0.25))
    );
    assert!(volumetric_clouds.is_some_and(|clouds| clouds.base_m >= 400.0));
    undo(&mut session, 7);
    assert_eq!(session.scene().skies[0].effects(), SkyEffects::default());
}

#[test]
fn under_a_new_night_sky_a_lamp_post_gets_a_light_in_its_head_and_a_road_one_high_over_it() {
    let dir = TestDir::new();
    let objects =
        r#"(name: "Post", model: "post.obj", position_m: (9, 0, 0)), (model: "road.obj")"#;
    write_plain(
        &dir,
        "street",
        &format!("views: [(eye_m: (0, 16, 30), pitch_deg: -25)], objects: [{objects}]"),
    );
    room::write_blocks(&dir, "street/post.obj", &[[vec3(-0.2, 0.0, -0.2), vec3(0.2, 3.2, 0.2)]]);
    room::write_blocks(
        &dir,
        "street/road.obj",
        &[[vec3(-30.0, 0.0, -30.0), vec3(30.0, 0.1, 30.0)]],
    );
    let mut session = baked(&dir, "street");
    session.click(&[
        "Add a sky",
        "Moonlit night preset",
        "Start with this sky",
        "Add a light",
        "Light",
    ]);
    session.drag(&[session.in_view(0.5, 0.7)]);
    session.click(&["Post", "Add a light", "Light in the selected model"]);
    let Scene { skies, lights, .. } = session.scene();
    assert_eq!(
        (skies[0].name.as_str(), lights[0].position_m[1], lights[1].position_m),
        ("Moonlit night", 3.0, [0.0, 3.0, 0.0])
    );
}
