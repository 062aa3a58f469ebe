//! An editor with no window, driven by its labels.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use egui::{Event, Key, Modifiers, PointerButton, Pos2, Role};
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};
use farfield::{Editor, Environment};
use farfield_formats::document::Scene;

use super::*;

pub(crate) struct Session(pub(crate) Harness<'static, Editor>);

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

impl Session {
    pub(crate) fn new(desk: &Desk) -> Self {
        let environment = Environment {
            program: support::FARFIELD.into(),
            site: desk.path("site"),
            home: desk.path("home"),
            cache: farfield_bake::Cache::default(),
            system_dialogs: false,
        };
        Self(
            Harness::builder()
                .with_size([1280.0, 900.0])
                .build_eframe(|creation| Editor::new(&creation.egui_ctx, environment)),
        )
    }

    pub(crate) fn in_valley(desk: &Desk) -> Self {
        let mut session = Self::new(desk);
        session.click(&["Open valley"]);
        session
    }

    pub(crate) fn scene(&self) -> &Scene {
        self.0.state().scene().unwrap()
    }

    /// Each in turn. A menu's entries are found without their shortcuts.
    pub(crate) fn click(&mut self, labels: &[&str]) {
        for label in labels {
            let exact = self
                .0
                .query_all_by_label(label)
                .find(|node| node.accesskit_node().role() != Role::Label);
            let with_shortcut = format!("{label} Ctrl");
            exact.unwrap_or_else(|| self.0.get_by_label_contains(&with_shortcut)).click();
            self.0.run_steps(4);
        }
    }

    pub(crate) fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.0.key_press_modifiers(modifiers, key);
        self.0.run_steps(4);
    }

    /// Types over a field's content, a character at a time.
    pub(crate) fn enter(&mut self, label: &str, text: &str) {
        self.0.get_by_label(label).focus();
        self.0.run_steps(2);
        self.press(Modifiers::COMMAND, Key::A);
        for character in text.chars() {
            self.0.event(Event::Text(character.into()));
            self.0.step();
        }
        self.press(Modifiers::NONE, Key::Enter);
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
        let button = |pos, pressed| Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        };
        let moves = places[1..].iter().map(|&place| Event::PointerMoved(place));
        let events =
            [Event::PointerMoved(places[0]), button(places[0], true)].into_iter().chain(moves);
        for event in events.chain([button(places[places.len() - 1], false)]) {
            self.0.event(event);
            self.0.step();
        }
        self.0.run_steps(4);
    }

    /// The whole label of the widget that comes to have this text in it.
    pub(crate) fn wait_for(&mut self, text: &str) -> String {
        let began = Instant::now();
        loop {
            self.0.run_steps(3);
            if let Some(node) = self.0.query_all_by_label_contains(text).next() {
                return node.accesskit_node().label().or_else(|| node.value()).unwrap();
            }
            assert!(
                began.elapsed() < Duration::from_secs(120),
                "{text:?} never appeared in {:#?}",
                self.0
            );
            std::thread::sleep(Duration::from_millis(20));
        }
    }
}
