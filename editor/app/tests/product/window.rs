//! The real editor, in a window, worked by real events of the mouse and the keys.
//!
//! An editor with no window does the same alongside, and tells where each widget is.

use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use egui::Pos2;
use image::codecs::jpeg::JpegEncoder;

use super::session::Session;
use super::*;

struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).unwrap();
    }
}

/// Names the folder for the manual's screenshots. `./dev pictures` sets it.
const PICTURES_INTO: &str = "FARFIELD_PICTURES_INTO";

pub(crate) struct EditorWindow {
    editor: Process,
    display: String,
    /// The X server keeps its screen in this file: a header, and then rows of blue, green, red and a spare byte.
    screen: PathBuf,
    size: [u32; 2],
    _server: Process,
}

impl EditorWindow {
    /// On a display of its own, which it fills.
    pub(crate) fn open(dir: &TestDir, size @ [width, height]: [u32; 2]) -> Self {
        let mut server = Command::new("Xvfb");
        server
            .args(
                format!("-displayfd 1 -noreset -nolisten tcp -screen 0 {width}x{height}x24 -fbdir")
                    .split(' '),
            )
            .arg(dir.path(""));
        let mut server =
            Process(server.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap());
        let number =
            BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let (display, mut command) = (format!(":{number}"), dir.command(""));
        command.env("DISPLAY", &display).env("XDG_DATA_HOME", dir.path("data"));
        let editor = Process(
            command
                .env("WINIT_X11_SCALE_FACTOR", "1")
                .env_remove("WAYLAND_DISPLAY")
                .spawn()
                .unwrap(),
        );
        let window =
            Self { editor, display, screen: dir.path("Xvfb_screen0"), size, _server: server };
        window.send(&format!("search --sync --onlyvisible --name Farfield windowmove 0 0 windowsize {width} {height} windowfocus"));
        window
    }

    /// Runs xdotool, and waits until the editor has nothing left to do. One that drew while idle would never get there.
    pub(crate) fn send(&self, words: &str) {
        assert!(
            Command::new("xdotool")
                .args(words.split(' '))
                .env("DISPLAY", &self.display)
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

    pub(crate) fn picture(&self) -> RgbImage {
        let (screen, [width, height]) = (fs::read(&self.screen).unwrap(), self.size);
        let pixels = &screen[screen.len() - (width * height) as usize * 4..];
        RgbImage::from_fn(width, height, |x, y| {
            let at = (y * width + x) as usize * 4;
            Rgb([pixels[at + 2], pixels[at + 1], pixels[at]])
        })
    }
}

/// The editor with no window, and perhaps the real one, doing the same.
pub(crate) struct Run {
    pub(crate) window: Option<EditorWindow>,
    pub(crate) twin: Session,
}

impl Run {
    /// Each editor has a directory of its own.
    pub(crate) fn start(dir: Option<&TestDir>, twins: &TestDir, size: [u32; 2]) -> Self {
        Self {
            window: dir.map(|dir| EditorWindow::open(dir, size)),
            twin: Session::sized(twins, size.map(|side| side as f32)),
        }
    }

    /// With the real editor only when screenshots are asked for.
    pub(crate) fn for_images([real, twins]: &[TestDir; 2]) -> Self {
        let mut run =
            Self::start(std::env::var_os(PICTURES_INTO).map(|_| real), twins, [1280, 720]);
        if run.window.is_some() {
            run.click(&["Window", "Built-in file dialog"]);
        }
        run
    }

    /// Saves a screenshot, if they are asked for. It leaves out the status bar, which may name a temporary folder.
    pub(crate) fn photograph(&self, name: &str) {
        let Some((window, folder)) = self.window.as_ref().zip(std::env::var_os(PICTURES_INTO))
        else {
            return;
        };
        // The full picture is begun after a rest.
        window.send("mousemove 1279 719 sleep 1.5");
        let picture = image::imageops::crop_imm(&window.picture(), 0, 0, 1280, 692).to_image();
        let file = fs::File::create(PathBuf::from(folder).join(name)).unwrap();
        picture.write_with_encoder(JpegEncoder::new_with_quality(file, 86)).unwrap();
    }

    /// To the real one alone.
    pub(crate) fn send(&self, words: &str) {
        self.window.iter().for_each(|window| window.send(words));
    }

    pub(crate) fn drag(&mut self, places: &[Pos2]) {
        let to = |place: &Pos2| format!("mousemove {} {} ", place.x.round(), place.y.round());
        self.send(to(&places[0]).trim_end());
        self.send(&format!(
            "mousedown 1 {}mouseup 1",
            places[1..].iter().map(to).collect::<String>()
        ));
        self.twin.drag(places);
    }

    pub(crate) fn click(&mut self, labels: &[&str]) {
        labels.iter().for_each(|label| self.drag(&[self.twin.widget(label).rect().center()]));
    }

    /// Answers the file dialog.
    pub(crate) fn choose(&mut self, field: &str, [real, twins]: [PathBuf; 2]) {
        self.send("key ctrl+a");
        self.send(&format!("type --args 1 {} key Return", real.display()));
        self.twin.enter_path(field, &twins);
    }
}
