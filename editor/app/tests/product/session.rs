//! An editor with no window, driven by its labels.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use egui::{Event, Key, Modifiers, PointerButton, Pos2, Role};
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};
use farfield::{Editor, Environment};
use farfield_formats::document::Scene;
use farfield_formats::world::View;

use super::*;

pub(crate) struct Session(
    pub(crate) Harness<'static, Editor>,
    #[expect(dead_code, reason = "it keeps the folder, whose loss the editor would report")]
    TestDir,
);

#[derive(Debug)]
struct Dropped(PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        fs::read(&self.0).map_err(|error| error.to_string())
    }
}

/// The left button goes down at the first place, and up at the last.
pub(crate) fn drag_events(modifiers: Modifiers, places: &[Pos2]) -> Vec<Event> {
    let button = |pos, pressed| Event::PointerButton {
        pos,
        button: PointerButton::Primary,
        pressed,
        modifiers,
    };
    let mut events: Vec<_> = places.iter().map(|&place| Event::PointerMoved(place)).collect();
    events.insert(1, button(places[0], true));
    events.push(button(places[places.len() - 1], false));
    events
}

impl Session {
    pub(crate) fn new(dir: &TestDir) -> Self {
        Self::sized(dir, [1280.0, 900.0])
    }

    pub(crate) fn sized(dir: &TestDir, size: [f32; 2]) -> Self {
        let environment = Environment {
            program: support::FARFIELD.into(),
            site: dir.path("site"),
            home: dir.path("home"),
            cache: dir.bake_cache(),
            system_dialogs: false,
        };
        Self(
            Harness::builder()
                .with_size(size)
                .build_eframe(|creation| Editor::new(&creation.egui_ctx, environment)),
            dir.clone(),
        )
    }

    pub(crate) fn in_valley(dir: &TestDir) -> Self {
        let mut session = Self::new(dir);
        session.click(&["Open valley"]);
        session
    }

    pub(crate) fn scene(&self) -> &Scene {
        self.0.state().scene().unwrap()
    }

    /// On the scene in that folder of the test directory.
    pub(crate) fn open(dir: &TestDir, name: &str) -> Self {
        Self::new(dir).opening(dir, name)
    }

    pub(crate) fn opening(mut self, dir: &TestDir, name: &str) -> Self {
        self.drop_file(dir.path(name));
        self.0.run_steps(5);
        self
    }

    /// The widget of that name that is more than text. One in an open menu comes first.
    pub(crate) fn widget<'a>(&'a self, label: &'a str) -> egui_kittest::Node<'a> {
        let named = self.0.query_all_by_label(label);
        let widgets: Vec<_> =
            named.filter(|node| node.accesskit_node().role() != Role::Label).collect();
        let in_menu = |node: &&egui_kittest::Node| {
            let layer = self.0.ctx.layer_id_at(node.rect().center());
            layer.is_some_and(|layer| layer.order == egui::Order::Foreground)
        };
        *widgets
            .iter()
            .rfind(in_menu)
            .or(widgets.first())
            .unwrap_or_else(|| panic!("no {label:?} in {:#?}", self.0))
    }

    pub(crate) fn has(&self, label: &str) -> bool {
        self.0.query_all_by_label(label).next().is_some()
    }

    /// Each in turn.
    pub(crate) fn click(&mut self, labels: &[&str]) {
        for label in labels {
            self.widget(label).click();
            self.settle();
        }
    }

    /// Runs the best match of the command search.
    pub(crate) fn command(&mut self, query: &str) {
        self.press(Modifiers::COMMAND, Key::K);
        self.0.event(Event::Text(query.into()));
        self.0.run_steps(2);
        self.press(Modifiers::NONE, Key::Enter);
    }

    pub(crate) fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.0.key_press_modifiers(modifiers, key);
        self.settle();
    }

    /// Lets the editor answer the input so far, which includes finishing a save.
    pub(crate) fn settle(&mut self) {
        self.0.run_steps(2);
        self.wait_until(|session| !session.0.state().is_saving());
        self.0.run_steps(2);
    }

    /// Types over a field's content, and presses Enter.
    pub(crate) fn enter(&mut self, label: &str, text: &str) {
        self.type_into(label, text);
        self.press(Modifiers::NONE, Key::Enter);
    }

    /// Types over a field's content, a character at a time.
    pub(crate) fn type_into(&mut self, label: &str, text: &str) {
        self.0.get_by_label(label).focus();
        self.0.run_steps(2);
        self.press(Modifiers::COMMAND, Key::A);
        for character in text.chars() {
            self.0.event(Event::Text(character.into()));
            self.0.step();
        }
    }

    pub(crate) fn enter_path(&mut self, label: &str, path: &Path) {
        self.enter(label, path.to_str().unwrap());
    }

    pub(crate) fn drop_file(&mut self, file: PathBuf) {
        self.0.input_mut().dropped_files.push(std::sync::Arc::new(Dropped(file)));
    }

    /// The place that is these shares of the way across the viewport and down it.
    pub(crate) fn in_view(&self, across: f32, down: f32) -> Pos2 {
        self.0.get_by_label("Viewport").rect().lerp_inside([across, down])
    }

    /// With the left button. One place makes a click.
    pub(crate) fn drag(&mut self, places: &[Pos2]) {
        self.drag_with(Modifiers::NONE, places);
    }

    pub(crate) fn drag_with(&mut self, modifiers: Modifiers, places: &[Pos2]) {
        self.0.event(Event::ModifiersChanged(modifiers));
        for event in drag_events(modifiers, places) {
            self.0.event(event);
            self.0.step();
        }
        self.0.event(Event::ModifiersChanged(Modifiers::NONE));
        self.0.run_steps(4);
    }

    /// The viewport's camera, as a view that is saved and then undone.
    pub(crate) fn camera(&mut self) -> View {
        self.command("view from the camera");
        let view = self.scene().views.last().unwrap().clone();
        self.press(Modifiers::COMMAND, Key::Z);
        view
    }

    /// Runs frames until that holds.
    pub(crate) fn wait_until(&mut self, holds: impl Fn(&Self) -> bool) {
        let began = Instant::now();
        while !holds(self) {
            assert!(
                began.elapsed() < Duration::from_secs(120),
                "it never came to hold in {:#?}",
                self.0
            );
            std::thread::sleep(Duration::from_millis(20));
            self.0.run_steps(3);
        }
    }

    /// The whole label of the widget that comes to have this text in it.
    pub(crate) fn wait_for(&mut self, text: &str) -> String {
        // A failure shows this, and so says what never came.
        println!("waiting for {text:?}");
        self.0.run_steps(3);
        self.wait_until(|session| session.0.query_all_by_label_contains(text).next().is_some());
        let node = self.0.query_all_by_label_contains(text).next().unwrap();
        node.accesskit_node().label().or_else(|| node.value()).unwrap()
    }
}
