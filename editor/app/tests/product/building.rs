//! Groups, prefabs, stamps, repeats, shapes and areas, made with the mouse.

use egui::{Key, Modifiers, Pos2, vec2};
use farfield_engine::{Camera, Controls};
use farfield_formats::document::{Object, Primitive, Scene, Sides};
use farfield_formats::features::areas::Planting;
use farfield_formats::features::modifiers::Shape;
use glam::DVec3;

use super::session::Session;
use super::*;

const HOUSE: &str = r#"
    (name: "Walls", model: "primitive:box", position_m: (-8, 0, 0), on_ground: true, stretch: (6, 3, 4)),
    (name: "Roof", model: "primitive:roof", position_m: (-8, 3, 0), on_ground: true, stretch: (6, 2, 4)),"#;

/// A flat place with those fields, in the Models workspace.
struct Plot {
    session: Session,
    camera: Camera,
}

impl Plot {
    fn new(dir: &TestDir, fields: &str) -> Self {
        write_plain(
            dir,
            "plot",
            &format!("views: [(eye_m: (0, 22, 30), pitch_deg: -36)], {fields}"),
        );
        let mut session = Session::open(dir, "plot");
        session.click(&["Models workspace"]);
        Self { session, camera: Controls::new(&dir.bake_folder("plot").manifest).camera }
    }

    /// With a house of two shapes and a light, as the group "Group".
    fn with_house(dir: &TestDir) -> Self {
        let lamp = r#"lights: [(name: "Lamp", position_m: (-8, 2, 2.5), on_ground: true)]"#;
        let mut plot = Self::new(
            dir,
            &format!(r#"objects: [{HOUSE}], {lamp}, hotspots: [(name: "Inn", object: "Roof")]"#),
        );
        plot.session.press(Modifiers::COMMAND, Key::A);
        plot.session.press(Modifiers::COMMAND, Key::G);
        plot
    }

    fn scene(&self) -> &Scene {
        self.session.scene()
    }

    fn seen(&self, point_m: [f64; 3]) -> Pos2 {
        let rect = self.session.widget("Viewport").rect();
        let at = self.camera.on_screen(point_m.into(), rect.aspect_ratio()).unwrap();
        rect.center() + vec2(at.x, -at.y) * rect.size() / 2.0
    }

    /// Each in turn.
    fn click(&mut self, points_m: &[[f64; 3]]) {
        for &point_m in points_m {
            self.session.drag(&[self.seen(point_m)]);
        }
    }

    fn drag(&mut self, from: Pos2, to: Pos2) {
        self.session.drag(&[0.0, 0.3, 0.7, 1.0].map(|share| from.lerp(to, share)));
    }

    /// Takes a handle to where a point shows.
    fn pull(&mut self, handle: &str, to_m: [f64; 3]) {
        self.drag(self.session.widget(handle).rect().center(), self.seen(to_m));
    }

    fn key(&mut self, key: Key) {
        self.session.press(Modifiers::NONE, key);
    }

    fn object(&self, name: &str) -> &Object {
        self.scene()
            .objects
            .iter()
            .find(|object| object.name == name)
            .unwrap_or_else(|| panic!("no {name} in {:#?}", self.scene().objects))
    }
}

#[track_caller]
fn assert_near(found_m: [f64; 3], wanted_m: [f64; 3], within_m: f64) {
    assert!(
        DVec3::from(found_m).distance(wanted_m.into()) <= within_m,
        "{found_m:?} is not {wanted_m:?}"
    );
}

#[test]
fn a_group_is_picked_moved_copied_and_deleted_as_one_and_a_second_click_goes_into_it() {
    let dir = TestDir::new();
    let mut plot = Plot::with_house(&dir);
    assert_eq!(
        (plot.scene().groups.len(), plot.scene().lights[0].group.as_deref()),
        (1, Some("Group"))
    );
    assert!(
        plot.scene().groups[0].rigid
            && plot.session.has("Unfold Group")
            && !plot.session.has("Walls")
    );
    plot.session.enter("Name", "House");
    assert_eq!(plot.object("Roof").group.as_deref(), Some("House"));

    plot.click(&[[10.0, 0.0, 8.0], [-10.0, 1.0, 2.0]]);
    assert!(plot.session.has("Rigid"));
    plot.session.press(Modifiers::COMMAND, Key::D);
    assert_near(plot.object("Roof 2").position_m, [-2.0, 3.0, 0.0], 1e-3);
    assert_eq!(plot.object("Walls 2").group.as_deref(), Some("House 2"));
    assert_eq!(
        (&*plot.scene().lights[1].name, plot.scene().hotspots[1].object.as_deref()),
        ("Lamp 2", Some("Roof 2"))
    );

    plot.pull("Move over the ground", [6.0, 0.0, 0.5]);
    let way_m = DVec3::from(plot.object("Walls 2").position_m) - DVec3::new(-2.0, 0.0, 0.0);
    assert!((way_m.x - 8.0).abs() < 0.3, "{way_m}");
    assert_near(
        plot.scene().lights[1].position_m,
        (DVec3::new(-2.0, 2.0, 2.5) + way_m).into(),
        0.01,
    );
    plot.key(Key::Delete);
    assert_eq!(
        (plot.scene().groups.len(), plot.scene().objects.len(), plot.scene().lights.len()),
        (1, 2, 1)
    );

    plot.click(&[[-10.0, 1.0, 2.0], [-6.0, 2.5, 2.0]]);
    assert!(
        plot.session.has("Size X") && plot.session.has("Fold House") && plot.session.has("Lamp")
    );
}

#[test]
fn stamped_copies_follow_their_prefab_and_outlive_it() {
    let dir = TestDir::new();
    let mut plot = Plot::with_house(&dir);
    plot.session.click(&["Stamp copies"]);
    plot.session.enter("Random turn", "40");
    plot.click(&[[2.0, 0.0, 0.0], [12.0, 0.0, 0.0], [2.0, 0.0, -14.0]]);
    plot.key(Key::Escape);
    let copies = plot.scene().prefabs.clone();
    assert_eq!(
        copies.iter().map(|copy| &*copy.name).collect::<Vec<_>>(),
        ["Group 2", "Group 3", "Group 4"]
    );
    assert_near(copies[1].position_m, [12.0, 0.0, 0.0], 0.2);
    assert!(
        copies
            .iter()
            .all(|copy| copy.rotation_deg[1].abs() <= 40.0 && (0.9..=1.1).contains(&copy.scale))
    );
    assert!(copies.iter().any(|copy| copy.rotation_deg != copies[0].rotation_deg));

    plot.session.press(Modifiers::COMMAND, Key::S);
    let baked = dir.bake_folder("plot");
    assert_eq!(
        (baked.placed.len(), baked.manifest.lights.placed.len(), baked.manifest.hotspots.len()),
        (8, 4, 4)
    );

    plot.session.click(&["Unpack"]);
    assert_eq!(
        (plot.scene().prefabs.len(), plot.scene().groups.len(), plot.scene().objects.len()),
        (2, 2, 4)
    );
    plot.click(&[[12.0, 1.0, 0.0]]);
    plot.session.click(&["Select the original"]);
    plot.key(Key::Delete);
    assert_eq!(plot.scene().prefabs, copies[1..2]);
    assert_near(plot.object("Walls").position_m, copies[0].position_m, 0.6);
}

#[test]
fn a_copy_of_a_prefab_is_pasted_with_its_original_only_where_that_is_lacking() {
    let dir = TestDir::new();
    let mut plot = Plot::with_house(&dir);
    plot.session.click(&["Stamp copies"]);
    plot.click(&[[2.0, 0.0, 0.0]]);
    plot.key(Key::Escape);
    plot.session.click(&["Edit", "Copy", "Edit", "Paste"]);
    assert_eq!(
        (plot.scene().prefabs.len(), plot.scene().groups.len(), plot.scene().objects.len()),
        (2, 1, 2)
    );

    plot.session.press(Modifiers::COMMAND, Key::A);
    plot.key(Key::Delete);
    plot.session.click(&["Edit", "Paste"]);
    assert_eq!((plot.scene().prefabs.len(), plot.scene().objects.len()), (1, 2));
    assert!(plot.scene().groups[0].hidden);
}

#[test]
fn rows_are_dragged_into_a_group_and_out_and_stay_where_they_stand_on_a_slope() {
    let dir = TestDir::new();
    let barrel =
        r#"(name: "Barrel", model: "primitive:cylinder", position_m: (8, 0, 0), on_ground: true)"#;
    let hill = "features: [(shape: Pin((at_m: (8, 4, 0), radius_m: 10)))]";
    let mut plot = Plot::new(&dir, &format!("objects: [{HOUSE} {barrel}], {hill}"));
    plot.session.click(&["Walls"]);
    plot.session.press(Modifiers::COMMAND, Key::G);
    let row = |plot: &Plot, name| plot.session.widget(name).rect().center();
    plot.drag(row(&plot, "Barrel"), row(&plot, "Group"));
    assert_eq!(plot.object("Barrel").group.as_deref(), Some("Group"));
    assert!(
        plot.object("Barrel").position_m[1] > 3.0,
        "its height counts from the ground under the group"
    );

    plot.session.click(&["Rigid"]);
    assert_near(plot.object("Barrel").position_m, [8.0, 0.0, 0.0], 0.01);
    plot.session.click(&["Rigid", "Unfold Group"]);
    plot.drag(row(&plot, "Barrel"), row(&plot, "Objects"));
    assert_eq!(plot.object("Barrel").group, None);
    assert_near(plot.object("Barrel").position_m, [8.0, 0.0, 0.0], 0.01);
    plot.session.press(Modifiers::COMMAND.plus(Modifiers::SHIFT), Key::G);
    assert!(plot.scene().groups.is_empty() && plot.object("Walls").group.is_none());
}

#[test]
fn things_land_on_decks_come_off_them_and_lean_with_a_roof() {
    let dir = TestDir::new();
    let deck = r#"(name: "Deck", model: "primitive:box", position_m: (6, 0, 0), on_ground: true, stretch: (8, 2, 8))"#;
    let mut plot = Plot::new(&dir, &format!("objects: [{HOUSE} {deck}]"));
    plot.session.click(&["Add an object", "Shape", "Cylinder"]);
    plot.click(&[[6.0, 2.0, 1.0]]);
    assert_near(plot.object("Cylinder").position_m, [6.0, 2.0, 1.0], 0.1);

    plot.pull("Move over the ground", [0.0, 0.0, 8.0]);
    assert_near(plot.object("Cylinder").position_m, [0.0, 0.0, 8.0], 0.1);
    plot.session.click(&["Align"]);
    plot.pull("Move over the ground", [-8.0, 4.0, 1.0]);
    assert_near(plot.object("Cylinder").position_m, [-8.0, 4.0, 1.0], 0.1);
    assert!(
        (plot.object("Cylinder").rotation_deg[0] - 45.0).abs() < 0.1,
        "{:?}",
        plot.object("Cylinder")
    );
}

#[test]
fn a_roof_fits_the_box_that_it_is_put_on_and_takes_a_built_in_material() {
    let dir = TestDir::new();
    let barn = r#"(model: "primitive:box", position_m: (2, 0, 1), on_ground: true, rotation_deg: (0, 20, 0), stretch: (5, 3, 9))"#;
    let mut plot = Plot::new(&dir, &format!("objects: [{barn}]"));
    plot.session.click(&["Add", "Shape", "Roof"]);
    plot.click(&[[3.0, 3.0, 2.0]]);
    plot.session.click(&["default", "Planks"]);
    let roof = plot.object("Roof");
    assert_eq!(
        (roof.position_m, roof.rotation_deg[1], roof.stretch[0], roof.stretch[2]),
        ([2.0, 3.0, 1.0], 110.0, 9.6, 5.6)
    );
    assert!(plot.scene().material(&roof.materials["default"]).is_some());
}

#[test]
fn a_move_snaps_to_the_grid_or_to_a_neighbour() {
    let dir = TestDir::new();
    let shed = r#"(name: "Shed", model: "primitive:box", position_m: (6.3, 0, 5.4), on_ground: true, stretch: (2, 2, 2))"#;
    let mut plot = Plot::new(&dir, &format!("objects: [{HOUSE} {shed}]"));
    plot.session.click(&["Shed", "Snap steps", "Snap to the grid"]);
    plot.key(Key::Escape);
    plot.pull("Move over the ground", [2.2, 0.0, 3.8]);
    assert_near(plot.object("Shed").position_m, [2.0, 0.0, 4.0], 1e-9);

    plot.session.click(&["Snap steps", "Snap to other objects"]);
    plot.key(Key::Escape);
    plot.pull("Move over the ground", [-3.8, 0.0, 1.2]);
    assert_near(plot.object("Shed").position_m, [-4.0, 0.0, 1.0], 1e-3);
}

#[test]
fn duplicate_goes_along_the_own_axis_and_then_repeats_the_last_move_and_turn() {
    let dir = TestDir::new();
    let mut plot = Plot::new(
        &dir,
        r#"objects: [(name: "Wall", model: "primitive:box", rotation_deg: (0, 90, 0), stretch: (3, 2, 0.4))]"#,
    );
    plot.session.press(Modifiers::COMMAND, Key::D);
    assert_near(plot.object("Wall 2").position_m, [0.0, 0.0, -3.0], 1e-3);
    plot.session.enter("Turn Y", "0");
    for _ in 0..2 {
        plot.session.press(Modifiers::COMMAND, Key::D);
    }
    assert_near(plot.object("Wall 3").position_m, [3.0, 0.0, -3.0], 1e-3);
    assert_near(plot.object("Wall 4").position_m, [3.0, 0.0, 0.0], 1e-3);
    assert_eq!(plot.object("Wall 3").rotation_deg[1], -90.0);
}

#[test]
fn one_axis_is_stretched_by_its_handle_or_its_field_and_stairs_gain_steps() {
    let dir = TestDir::new();
    let mut plot = Plot::new(&dir, "");
    plot.session.click(&["Add", "Shape", "Stairs"]);
    plot.click(&[[0.0; 3]]);
    let before = plot.object("Stairs").clone();
    plot.key(Key::R);
    let from = plot.session.widget("Scale along X").rect().center();
    plot.drag(from, from + vec2(84.0, 0.0));
    let [x, y, z] = plot.object("Stairs").stretch;
    assert!((x / before.stretch[0] - 2.0).abs() < 0.05 && [y, z] == before.stretch[1..], "{x}");

    plot.session.enter("Size Y", "3.6");
    assert_eq!(Primitive::of(&plot.object("Stairs").model), Some(Primitive::Stairs(20)));
}

#[test]
fn a_wall_is_drawn_around_a_yard_and_its_corners_can_be_dragged() {
    let dir = TestDir::new();
    let mut plot = Plot::new(&dir, "");
    plot.session.click(&["Add an object", "Wall"]);
    plot.click(&[
        [-8.0, 0.0, -4.0],
        [8.0, 0.0, -4.0],
        [8.0, 0.0, 8.0],
        [-8.0, 0.0, 8.0],
        [-8.0, 0.0, -4.0],
    ]);
    assert!(plot.scene().repeats[0].closed && plot.scene().repeats[0].points_m.len() == 4);
    assert!(plot.session.has("28 copies of Box"));

    plot.pull("Point 2", [12.0, 0.0, -4.0]);
    assert!(plot.session.has("30 copies of Box"));
    plot.click(&[[0.0, 0.0, 3.0]]);
    assert!(!plot.session.has("End to end"));
    plot.click(&[[-4.0, 1.0, 8.2]]);
    assert!(plot.session.has("End to end"));
}

#[test]
fn an_object_lines_the_road_that_is_clicked_and_follows_it_when_that_is_renamed() {
    let dir = TestDir::new();
    let road = r#"features: [(name: "Street", shape: Path((kind: Road, points_m: [(-30, 0, 0), (30, 0, 0)], width_m: 6)))]"#;
    let post = r#"objects: [(name: "Post", model: "primitive:cylinder", position_m: (0, 0, 9), stretch: (0.2, 3, 0.2))]"#;
    let mut plot = Plot::new(&dir, &format!("{road}, {post}"));
    plot.session.click(&["Repeat along a path"]);
    plot.click(&[[4.0, 0.0, 1.0]]);
    let repeat = &plot.scene().repeats[0];
    assert_eq!(
        (repeat.along.as_deref(), repeat.sides, repeat.offset_m),
        (Some("Street"), Sides::Alternate, 3.6)
    );
    assert!(plot.scene().objects.is_empty() && plot.session.has("6 copies of Cylinder"));

    plot.session.click(&["Unfold Features", "Street"]);
    plot.session.enter("Name", "High Street");
    assert_eq!(plot.scene().repeats[0].along.as_deref(), Some("High Street"));
    plot.session.click(&["Width varies"]);
    plot.session.enter("Width at 2", "12");
    plot.session.click(&["Surface", "Cobbles"]);
    let Shape::Path(path) = &plot.scene().features[0].shape else { panic!() };
    assert_eq!(path.widths_m, [6.0, 12.0]);
    assert!(
        plot.scene()
            .surface_named("Cobbles")
            .is_some_and(|surface| plot.scene().material(&surface.material.unwrap()).is_some())
    );
}

#[test]
fn a_light_in_a_shape_goes_with_its_repeat_and_not_with_other_shapes_of_its_kind() {
    let dir = TestDir::new();
    let cylinder = |name, x| {
        format!(
            r#"(name: "{name}", model: "primitive:cylinder", position_m: ({x}, 0, 0), stretch: (0.2, 3, 0.2)),"#
        )
    };
    let mut plot =
        Plot::new(&dir, &format!("objects: [{}{}]", cylinder("Post", 0), cylinder("Chimney", 5)));
    plot.session.click(&["Add", "Light in the selected model"]);
    assert!(
        plot.session.has("One object has this light.")
            && plot.scene().lights[0].position_m[1] > 0.9
    );
    plot.session.click(&["Post", "Repeat along a path"]);
    plot.click(&[[-12.0, 0.0, 4.0], [12.0, 0.0, 4.0]]);
    plot.session.press(Modifiers::COMMAND, Key::S);
    let baked = dir.bake_folder("plot");
    assert_eq!((baked.placed.len(), baked.manifest.lights.placed.len()), (4, 3));
}

#[test]
fn a_field_comes_with_its_surface_and_its_crop_in_one_step() {
    let dir = TestDir::new();
    let mut plot = Plot::new(&dir, "");
    let before = plot.scene().clone();
    plot.session.click(&["Add", "Area", "Field"]);
    plot.click(&[[-10.0, 0.0, -4.0], [10.0, 0.0, -4.0], [8.0, 0.0, 4.0], [-8.0, 0.0, 4.0]]);
    plot.key(Key::Enter);
    let (field, Shape::Area(polygon)) =
        (&plot.scene().features[0], &plot.scene().features[0].shape)
    else {
        panic!()
    };
    assert_eq!(
        (field.surface.as_deref(), polygon.plants),
        (Some("Straw"), Planting::Only(plot.scene().scatter[0].id))
    );
    assert_eq!((polygon.points_m.len(), polygon.rows.unwrap().turn_deg), (4, 90.0));
    plot.session.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(*plot.scene(), before);
}

#[test]
fn a_dozen_painted_surfaces_and_a_new_zone_leave_the_summits_as_they_were() {
    let dir = TestDir::new();
    let mut plot = Plot::new(&dir, "ground: (zones: [(top_m: 100), (surface: (pattern: Snow))])");
    let ground = plot.scene().ground.clone();
    for name in [
        "Dirt",
        "Gravel",
        "Cobbles",
        "Boards",
        "Asphalt",
        "Soil",
        "Mud",
        "Lawn",
        "Heather",
        "Dry grass",
        "Red earth",
        "Bare rock",
    ] {
        plot.session.click(&["Add", "Painted surface", name]);
    }
    assert_eq!((plot.scene().surfaces.len(), &plot.scene().ground), (12, &ground));
    assert!(plot.session.has("Material brush"));
    plot.session.click(&["Add", "Ground zone"]);
    assert!(
        plot.scene().ground.zones[1..].iter().all(|zone| zone.surface == ground.zones[1].surface)
    );
}

#[test]
fn a_model_that_only_lies_in_assets_can_be_scattered() {
    let dir = TestDir::new();
    write_yard(&dir, []);
    let mut session = Session::open(&dir, "yard");
    session.click(&["Models workspace"]);
    session.wait_for("Model box");
    session.click(&["Add plants or rocks", "Copies of box"]);
    session.wait_until(|session| !session.scene().scatter.is_empty());
    assert!(session.scene().objects.is_empty() && session.scene().scatter[0].model().is_some());
}

#[test]
fn objects_their_materials_and_all_of_the_add_menu_are_in_sight_in_a_small_window() {
    let dir = TestDir::new();
    write_plain(
        &dir,
        "long",
        &format!("features: [{}], objects: [{HOUSE}]", "(shape: Pin()),".repeat(60)),
    );
    let mut session = Session::sized(&dir, [1366.0, 768.0]).opening(&dir, "long");
    assert!(session.widget("Roof").rect().bottom() < 768.0);
    session.click(&["Roof", "Add"]);
    for last in ["Edit default", "For visitors"] {
        assert!(session.widget(last).rect().bottom() < 740.0, "{last}");
    }
}
