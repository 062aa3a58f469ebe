//! Scatter layers in the editor.

use egui::{Key, Modifiers};
use egui_kittest::kittest::Queryable;
use farfield_formats::features::plants::{Kind, Leaf, Plant};
use farfield_world::Generator;
use farfield_world::features::planets::Climate;
use farfield_world::features::plants::place_instances;
use farfield_world::space::Node;

use super::session::Session;
use super::*;

fn on_a_plain(dir: &TestDir) -> Session {
    write_plain(dir, "plain", "views: [(eye_m: (256, 500, 256), pitch_deg: -89)]");
    let mut session = Session::new(dir);
    session.click(&["Open a scene…"]);
    session.enter_path("The scene's folder, or its scene.ron", &dir.path("plain"));
    session
}

/// Of each saved layer: how many stand within 10 m of the middle of the view, and over 150 m from it.
fn counts(dir: &TestDir, session: &mut Session) -> Vec<[usize; 2]> {
    session.press(Modifiers::COMMAND, Key::S);
    let baked = dir.bake_folder("plain");
    let count = |layer: &farfield_formats::features::plants::ScatterLayer| {
        let instances = place_instances(
            &Generator::of(&baked.land),
            Node { level: 6, x: 0, z: 0 },
            &layer.scatter,
            &Climate::of(&baked.manifest),
        );
        [0.0..10.0, 150.0..1000.0].map(|ring| {
            instances
                .iter()
                .filter(|instance| {
                    ring.contains(&instance.root_m[0].hypot(instance.root_m[2] + 8.7))
                })
                .count()
        })
    };
    baked.manifest.scatter_layers.iter().map(count).collect()
}

#[test]
fn a_layer_is_added_shaped_previewed_copied_and_undone() {
    let dir = TestDir::new();
    let mut session = on_a_plain(&dir);
    let bare = session.scene().clone();
    session.click(&["Add plants or rocks", "Conifers", "Where", "Paint more", "Preview"]);
    session.enter("Height", "33");
    session.enter("Twigs", "10");
    let Kind::Plant(plant) = session.scene().scatter[0].kind else { panic!("it is no plant") };
    assert!(
        (plant.leaf, plant.height_m, plant.twigs) == (Leaf::Needles, 33.0, 3)
            && plant.tips() <= Plant::MOST_TIPS,
        "{plant:?}"
    );
    assert!(
        ["Raise", "Plant brush"].iter().all(|label| session.0.query_by_label(label).is_none())
            && session.0.query_by_label("Viewport").is_some()
    );

    session.press(Modifiers::COMMAND, Key::D);
    assert_eq!(session.scene().scatter.iter().map(|layer| layer.id).collect::<Vec<_>>(), [0, 1]);
    (0..4).for_each(|_| session.press(Modifiers::COMMAND, Key::Z));
    assert_eq!(session.scene(), &bare);
}

#[test]
fn the_brush_fills_and_clears_its_own_layer_and_a_new_layer_inherits_no_strokes() {
    let dir = TestDir::new();
    let mut session = on_a_plain(&dir);
    let stroke = |session: &mut Session| {
        session.drag(
            &[0.47, 0.5, 0.53, 0.5, 0.47, 0.5, 0.53].map(|across| session.in_view(across, 0.5)),
        );
    };
    for (name, cover) in [("Bushes", "1"), ("Palms", "0")] {
        session.click(&["Add plants or rocks", name]);
        [("Lowest", "-5"), ("Cover", cover), ("Per hectare", "600")]
            .iter()
            .for_each(|(label, text)| session.enter(label, text));
    }
    let before = counts(&dir, &mut session);
    assert!(before[0][0] > 8 && before[1] == [0; 2], "{before:?}");

    session.click(&["Paint more"]);
    stroke(&mut session);
    session.click(&["Bushes", "Paint clear"]);
    stroke(&mut session);
    let after = counts(&dir, &mut session);
    assert!(after[0] == [0, before[0][1]] && after[1][0] > 8 && after[1][1] == 0, "{after:?}");

    session.click(&["Remove", "Add plants or rocks", "Rocks"]);
    assert_eq!(session.scene().scatter.iter().map(|layer| layer.id).collect::<Vec<_>>(), [1, 2]);
}

#[test]
fn an_imported_model_can_be_scattered_and_is_published_once() {
    let dir = TestDir::new();
    write_model(&dir);
    let mut session = on_a_plain(&dir);
    session.drop_file(dir.path("box.obj"));
    session.wait_for("Inspect levels");
    session.click(&["Add plants or rocks", "Copies of box"]);
    assert!(counts(&dir, &mut session)[0][1] > 5);
    let world = dir.bake_folder("plain").manifest;
    assert!(
        world.models.len() == 1
            && world.scatter_layers[0].kind == Kind::Model(0)
            && world.scatter_layers[0].scatter.colour.0[0] > 200
    );
}

#[test]
fn a_layer_that_places_nothing_names_the_rules_that_are_why() {
    let dir = TestDir::new();
    let is_explained =
        |session: &Session| session.0.query_by_label_contains("None found").is_some();
    for planet in ["", "planet: (deserts: 0),"] {
        write_plain(
            &dir,
            "plain",
            &format!("{planet} views: [(eye_m: (256, 500, 256), pitch_deg: -89)]"),
        );
        let mut session = Session::new(&TestDir::new()).opening(&dir, "plain");
        session.click(&["Add plants or rocks", "Bushes"]);
        assert_eq!(
            session.wait_for("None found"),
            "None found in view. The ground is under “Lowest”, 3 m."
        );
        session.enter("Least slope", "20");
        assert!(session.wait_for("flatter than “Least slope”, 20°").contains("“Lowest”"));
        session.enter("Lowest", "-5");
        session.enter("Least slope", "0");
        session.wait_until(|session| !is_explained(session));
        for (label, barren, fertile) in
            [("Water within", "50", "2000"), ("Cover", "0", "1"), ("Per hectare", "0.01", "50")]
        {
            session.enter(label, barren);
            session.wait_for(&format!("“{label}”"));
            session.enter(label, fertile);
            session.wait_until(|session| !is_explained(session));
        }
    }
}
