//! One whole run of the real editor, in a window, by real events of the mouse and the keys.
//!
//! An editor with no window does the same alongside, and tells where each widget is.
#![cfg(target_os = "linux")]

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use egui::{Key, Modifiers, Pos2, vec2};
use farfield_formats::document::Scene;
use farfield_player::Source;

use super::session::Session;
use super::*;

const SIZE: [f32; 2] = [900.0, 560.0];

struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).unwrap();
    }
}

struct Run<'a> {
    editor: Process,
    display: &'a str,
    twin: Session,
}

impl<'a> Run<'a> {
    fn start(desk: &Desk, twins_desk: &Desk, display: &'a str) -> Self {
        let mut command = desk.command("");
        command.env("DISPLAY", display).env("XDG_DATA_HOME", desk.path("data"));
        let editor = Process(
            command
                .env("WINIT_X11_SCALE_FACTOR", "1")
                .env_remove("WAYLAND_DISPLAY")
                .spawn()
                .unwrap(),
        );
        let run = Self { editor, display, twin: Session::sized(twins_desk, SIZE) };
        run.send(&format!("search --sync --onlyvisible --name Farfield windowmove 0 0 windowsize {} {} windowfocus", SIZE[0], SIZE[1]));
        run
    }

    /// Runs xdotool, and waits until the editor has nothing left to do. One that drew while idle would never get there.
    fn send(&self, words: &str) {
        assert!(
            Command::new("xdotool")
                .args(words.split(' '))
                .env("DISPLAY", self.display)
                .status()
                .unwrap()
                .success()
        );
        let effort = || {
            let stat = fs::read_to_string(format!("/proc/{}/stat", self.editor.0.id())).unwrap();
            stat.split(' ').skip(13).take(2).map(|ticks| ticks.parse::<u64>().unwrap()).sum::<u64>()
        };
        let is_running = || {
            let threads =
                fs::read_dir(format!("/proc/{}/task", self.editor.0.id())).unwrap().flatten();
            threads
                .filter_map(|thread| fs::read_to_string(thread.path().join("stat")).ok())
                .any(|stat| stat.contains(") R ") || stat.contains(") D "))
        };
        let (began, mut calm) = (Instant::now(), 0);
        while calm < 4 {
            assert!(began.elapsed() < Duration::from_secs(300), "the editor never came to rest");
            let before = effort();
            std::thread::sleep(Duration::from_millis(50));
            calm = if effort() == before && !is_running() { calm + 1 } else { 0 };
        }
    }

    fn drag(&mut self, places: &[Pos2]) {
        let to = |place: &Pos2| format!("mousemove {} {}", place.x.round(), place.y.round());
        self.send(&to(&places[0]));
        let moves: String = places[1..].iter().map(|place| format!("{} ", to(place))).collect();
        self.send(&format!("mousedown 1 {moves}mouseup 1"));
        self.twin.drag(places);
    }

    fn click(&mut self, labels: &[&str]) {
        labels.iter().for_each(|label| self.drag(&[self.twin.widget(label).rect().center()]));
    }

    /// Answers the file dialog.
    fn choose(&mut self, field: &str, [real, twins]: [std::path::PathBuf; 2]) {
        self.send("key ctrl+a");
        self.send(&format!("type --args 1 {} key Return", real.display()));
        self.twin.enter_path(field, &twins);
    }

    /// Of the viewport.
    fn picture(&self, desk: &Desk) -> RgbImage {
        // The X server keeps its screen in this file: a header, and then rows of blue, green, red and a spare byte.
        let (screen, view) =
            (fs::read(desk.path("Xvfb_screen0")).unwrap(), self.twin.widget("Viewport").rect());
        let pixels = &screen[screen.len() - (SIZE[0] * SIZE[1]) as usize * 4..];
        RgbImage::from_fn(view.width() as u32, view.height() as u32, |x, y| {
            let at =
                ((y + view.top() as u32) * SIZE[0] as u32 + x + view.left() as u32) as usize * 4;
            Rgb([pixels[at + 2], pixels[at + 1], pixels[at]])
        })
    }
}

#[test]
#[ignore = "needs Xvfb and xdotool: run ./dev test"]
fn from_an_empty_scene_through_a_kill_to_a_published_world() {
    let desks = [Desk::new(), Desk::new()];
    let [desk, twins] = &desks;
    desks.iter().for_each(write_model);
    let screen = format!("{}x{}x24", SIZE[0], SIZE[1]);
    let mut server = Command::new("Xvfb");
    server
        .args([
            "-displayfd",
            "1",
            "-noreset",
            "-nolisten",
            "tcp",
            "-screen",
            "0",
            &screen,
            "-fbdir",
        ])
        .arg(desk.path(""));
    let mut server = Process(server.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap());
    let number = BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let display = format!(":{number}");

    let mut run = Run::start(desk, twins, &display);
    run.click(&["Window", "Built-in file dialog", "New scene", "File", "Import…"]);
    run.choose("The file to import", desks.each_ref().map(|desk| desk.path("box.obj")));
    run.twin.wait_for("8 triangles");
    let outline = |picture: &RgbImage| {
        picture
            .pixels()
            .filter(|Rgb([r, g, b])| *r > 250 && g.abs_diff(158) < 6 && b.abs_diff(38) < 6)
            .count()
    };
    let selected = run.picture(desk);
    assert!(
        magenta_pixels(&selected) > 500 && outline(&selected) > 300,
        "{} {}",
        magenta_pixels(&selected),
        outline(&selected)
    );

    let (before, arrow) =
        (run.twin.scene().objects[0].position_m, run.twin.widget("Move along X").rect().center());
    run.drag(&[arrow, arrow + vec2(20.0, 0.0), arrow + vec2(40.0, 0.0)]);
    let moved = run.twin.scene().objects[0].position_m;
    run.click(&["Raise"]);
    run.drag(&[0.3, 0.35, 0.4].map(|across| run.twin.in_view(across, 0.75)));
    assert_eq!(outline(&run.picture(desk)), 0);
    run.twin.wait_for("Autosaved");
    let has_paint = |draft: fs::DirEntry| {
        Scene::load(&draft.path().join("autosave")).is_ok_and(|scene| scene.features.len() == 1)
    };
    run.twin.wait_until(|_| {
        fs::read_dir(desk.path("data/farfield/editor/drafts")).unwrap().flatten().any(has_paint)
    });
    drop(run);

    let mut run = Run::start(desk, twins, &display);
    run.click(&["Recover untitled"]);
    run.send("key ctrl+s");
    run.twin.press(Modifiers::COMMAND, Key::S);
    run.choose("The folder to save into", desks.each_ref().map(|desk| desk.path("first")));
    run.click(&["Publish"]);
    let saved = Scene::load(&desk.path("first")).unwrap().objects[0].position_m;
    assert!(
        (saved[0] - moved[0]).abs() < (moved[0] - before[0]) * 0.1 && saved[1..] == before[1..],
        "{before:?} {moved:?} {saved:?}"
    );
    let world = Source::folder(desk.path("data/farfield/site/first")).manifest().unwrap();
    assert_eq!((world.features.len(), world.models.len()), (1, 1));
}
