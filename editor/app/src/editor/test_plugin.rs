//! A placed kind that only tests have, to show that the rest of the editor needs no word about a new
//! one. The document has no list to spare, so its entities are the points of the scene's first path.

use farfield_formats::document::{Modifier, Scene};
use farfield_formats::features::modifiers::{Path, PathKind, Shape};
use farfield_formats::world::{COORDINATE_M, Site};

use super::action::Action;
use super::command::Command;
use super::document::{Edit, Stored};
use super::icons::Icon;
use super::panes::Workspace;
use super::plugin::{
    AddButton, AddMenu, Entity, EntityKind, InspectorContext, KindInfo, Placement, Plugin, Section,
    Transform, add, kind,
};
use super::property_grid::{DragStyle, PropertyGrid};
use crate::editor::state::EditorState;

type Waypoint = [f64; 3];

const SECTION: Section = Section {
    title: "Waypoints",
    folded_in: &[],
    add_name: "Add a waypoint",
    add_button: AddButton::RunsFirst,
    add_menu: AddMenu::at(90),
};

pub(super) struct WaypointsPlugin;

impl Plugin for WaypointsPlugin {
    fn kinds(&self) -> Vec<Box<dyn EntityKind>> {
        vec![kind::<Waypoint>()]
    }
}

impl Stored for Waypoint {
    fn all(scene: &Scene) -> &[Self] {
        if let Some(Modifier { shape: Shape::Path(path), .. }) = scene.features.first() {
            &path.points_m
        } else {
            &[]
        }
    }

    fn list(scene: &mut Scene) -> Option<&mut Vec<Self>> {
        if scene.features.is_empty() {
            let path = Path {
                kind: PathKind::Road,
                points_m: Vec::new(),
                width_m: 8.0,
                bank_m: 30.0,
                height_m: 0.0,
                widths_m: Vec::new(),
            };
            let (name, shape) = (String::new(), Shape::Path(path));
            scene.features.push(Modifier {
                crossing: None,
                name,
                hidden: true,
                pinned: true,
                site_deg: Site::default(),
                shape,
                colour: None,
                epsg: None,
                surface: None,
            });
        }
        if let Shape::Path(path) = &mut scene.features[0].shape {
            Some(&mut path.points_m)
        } else {
            None
        }
    }

    fn name(&self) -> Option<&str> {
        Some("")
    }
}

impl Entity for Waypoint {
    const INFO: &KindInfo = &KindInfo {
        workspace: Workspace::Models,
        placement: Placement::Marker,
        has_order_buttons: true,
        ..KindInfo::list("Waypoint", Icon::MapPin, 90, SECTION)
    };

    fn inspect(
        &self,
        grid: &mut PropertyGrid,
        cx: InspectorContext,
        _: &mut Vec<Action>,
    ) -> Option<Edit> {
        cx.edit(self, |point| {
            grid.vector(("Point", "Where it is"), point, &COORDINATE_M, DragStyle::metres(1.0));
        })
    }

    fn add_commands(_: &EditorState) -> Vec<Command> {
        vec![Command::new("New waypoint", add("Add a waypoint", [6.0, 3.0, 0.0]))]
    }

    fn transform(&self) -> Option<Transform> {
        Some(Transform {
            site_deg: Site::default(),
            position_m: *self,
            on_ground: true,
            rotation_deg: [0.0; 3],
            scale: 1.0,
            stretch: [1.0; 3],
        })
    }

    fn set_transform(&mut self, transform: Transform) {
        *self = transform.position_m;
    }
}

#[cfg(test)]
mod tests {
    use egui::{Event, Key, Modifiers, PointerButton, Pos2, Role, vec2};
    use egui_kittest::Harness;
    use egui_kittest::kittest::{NodeT, Queryable};

    use super::*;
    use crate::editor::action::Destination;
    use crate::editor::{Editor, Environment};

    const SCENE: &str = r#"(version: 1, terrain: (layers: [(height_m: 0)]),
        features: [(hidden: true, shape: Path(kind: Road, points_m: [(-6, 0, 0), (0, 0, 5)], width_m: 8, bank_m: 30, height_m: 0))],
        views: [(eye_m: (0, 16, 30), pitch_deg: -25)],
        objects: [(model: "a.obj", position_m: (0, 0, -10))])"#;

    struct Session(Harness<'static, Editor>);

    impl Session {
        fn open(folder: &std::path::Path) -> Self {
            std::fs::write(folder.join("scene.ron"), SCENE).unwrap();
            std::fs::write(folder.join("a.obj"), "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n").unwrap();
            let [program, site, home] = ["program", "site", "home"].map(|name| folder.join(name));
            let environment = Environment {
                program,
                site,
                home,
                cache: Default::default(),
                system_dialogs: false,
            };
            let mut harness = Harness::builder()
                .with_size([1280.0, 900.0])
                .build_eframe(|creation| Editor::new(&creation.egui_ctx, environment));
            harness.state_mut().leaving = Some(Destination::Scene(folder.into()));
            harness.run_steps(4);
            Self(harness)
        }

        fn scene(&self) -> &Scene {
            self.0.state().scene().unwrap()
        }

        fn points(&self) -> &[Waypoint] {
            Waypoint::all(self.scene())
        }

        fn middle_of(&self, label: &str) -> Pos2 {
            let mut named = self.0.get_all_by_label(label);
            named.find(|node| node.accesskit_node().role() != Role::Label).unwrap().rect().center()
        }

        /// One place makes a click.
        fn drag(&mut self, places: &[Pos2]) {
            let button = |pos, pressed| Event::PointerButton {
                pos,
                button: PointerButton::Primary,
                pressed,
                modifiers: Modifiers::NONE,
            };
            let mut events: Vec<_> =
                places.iter().map(|&place| Event::PointerMoved(place)).collect();
            events.insert(1, button(places[0], true));
            events.push(button(places[places.len() - 1], false));
            events.into_iter().for_each(|event| self.0.event(event));
            self.0.run_steps(6);
        }

        fn click(&mut self, label: &str) {
            self.drag(&[self.middle_of(label)]);
        }

        fn press(&mut self, modifiers: Modifiers, key: Key) {
            self.0.key_press_modifiers(modifiers, key);
            self.0.run_steps(4);
        }
    }

    #[test]
    fn a_new_placed_kind_is_added_picked_moved_copied_reordered_and_removed() {
        let folder = tempfile::tempdir().unwrap();
        let mut session = Session::open(folder.path());
        let opened = session.scene().clone();
        session.click("Add");
        session.click("New waypoint");
        session.press(Modifiers::NONE, Key::End);
        assert_eq!(session.points()[2], [6.0, 0.0, 0.0]);

        let marker = session.middle_of("Move over the ground");
        session.click("Waypoint 1");
        session.drag(&[marker]);
        let handle = session.middle_of("Move along Y");
        session.drag(&[0.0, 20.0, 40.0].map(|way| handle - vec2(0.0, way)));
        let raised = session.points()[2];
        assert!(raised[1] > 1.0 && session.points()[0][1] == 0.0, "{:?}", session.points());

        session.click("Move up");
        session.press(Modifiers::COMMAND, Key::D);
        assert_eq!(session.points()[1..3], [raised, [7.0, raised[1], 0.0]]);

        // Kinds are selected, copied and removed together.
        let counts = |session: &Session| (session.points().len(), session.scene().objects.len());
        for key in [Key::A, Key::C, Key::V] {
            session.press(Modifiers::COMMAND, key);
        }
        assert_eq!(counts(&session), (8, 2));
        session.press(Modifiers::NONE, Key::Delete);
        assert_eq!(counts(&session), (4, 1));
        session.press(Modifiers::COMMAND, Key::Z);
        assert!(session.0.query_by_label("5 objects").is_some());

        (0..6).for_each(|_| session.press(Modifiers::COMMAND, Key::Z));
        assert_eq!(session.scene(), &opened);
    }
}
