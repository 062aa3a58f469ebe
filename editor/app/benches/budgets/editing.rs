//! The editor's own work for a frame, with ten thousand objects on the ground of `hills`. Nothing is drawn.

use egui::{Event, Key, Modifiers, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use farfield::{Editor, Environment};
use farfield_formats::document::{Object, Scene};
use farfield_player::steady_clock_ms;

use crate::support::{FARFIELD, TestDir};
use crate::{percentile, report};

const FRAME: std::time::Duration = std::time::Duration::from_millis(16);
const BUDGET: Option<(f64, &str, f64)> = Some((16.0, "a frame", 1.0));

fn timed_ms(editor: &mut Harness<Editor>) -> f64 {
    let began_ms = steady_clock_ms();
    editor.step();
    steady_clock_ms() - began_ms
}

/// The median frame of a drag of the widget.
fn drag_ms(editor: &mut Harness<Editor>, label: &str) -> f64 {
    let from = editor.get_all_by_label(label).next().unwrap().rect().center();
    editor.hover_at(from);
    editor.drag_at(from);
    editor.run_steps(2);
    let frame_ms = |step| {
        editor.hover_at(from + vec2(step as f32, 0.0));
        timed_ms(editor)
    };
    let median_ms = percentile((10..50).map(frame_ms).collect(), 0.5);
    editor.drop_at(from);
    editor.run_steps(3);
    median_ms
}

fn press_ms(editor: &mut Harness<Editor>, key: Key) -> f64 {
    editor.key_press_modifiers(Modifiers::COMMAND, key);
    timed_ms(editor) + timed_ms(editor)
}

pub(crate) fn run() {
    for count in [10_000, 100_000] {
        let dir = TestDir::uncached();
        dir.run("new many --from hills");
        std::fs::write(dir.path("many/a.obj"), "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n").unwrap();
        let mut scene = Scene::load(&dir.path("many")).unwrap();
        let object =
            Object { on_ground: true, ..Object::of(String::from("a.obj").try_into().unwrap()) };
        let place = |at: i32| Object {
            position_m: [at % 100 * 7, 0, at / 100 * 7].map(f64::from),
            ..object.clone()
        };
        scene.objects = (0..count).map(place).collect();
        scene.save(&dir.path("many")).unwrap();

        let (site, home) = (dir.path("site"), dir.path("home"));
        let environment = Environment {
            program: FARFIELD.into(),
            site,
            home,
            cache: Default::default(),
            system_dialogs: false,
        };
        let editor = &mut Harness::builder()
            .with_size([1440.0, 860.0])
            .build_eframe(|it| Editor::new(&it.egui_ctx, environment));
        press_ms(editor, Key::O);
        press_ms(editor, Key::A);
        editor.event(Event::Text(dir.path("many").display().to_string()));
        editor.key_press(Key::Enter);
        editor.run_steps(5);
        let budget = if count == 10_000 { BUDGET } else { None };
        let tell = |what: &str, ms: f64, budget| {
            report(&format!("{count} objects: {what}"), ms, "ms", budget);
        };
        tell("dragging the seed", drag_ms(editor, "Seed"), budget);

        press_ms(editor, Key::Num4);
        while editor.query_by_label_contains("1 triangles").is_none() {
            editor.step();
        }
        editor.key_press(Key::F);
        editor.run_steps(3);
        tell(
            "a frame with no edit",
            percentile((0..40).map(|_| timed_ms(editor)).collect(), 0.5),
            budget,
        );
        tell("dragging one", drag_ms(editor, "Move along Y"), budget);
        tell("selecting all", press_ms(editor, Key::A), budget);
        editor.key_press(Key::F);
        editor.run_steps(3);
        tell("dragging all over the ground", drag_ms(editor, "Move over the ground"), budget);
        // Saving is timed over the same frames, so the difference is what it adds.
        tell("an unbound key, with all selected", press_ms(editor, Key::F12), None);
        let began_ms = steady_clock_ms();
        tell("saving", press_ms(editor, Key::S), None);
        let mut longest_ms = 0.0_f64;
        while editor.state().is_saving() {
            std::thread::sleep(FRAME);
            longest_ms = longest_ms.max(timed_ms(editor));
        }
        tell("until it is saved", steady_clock_ms() - began_ms, None);
        // The editor hears of its own file a little later, and reads it.
        for _ in 0..40 {
            std::thread::sleep(FRAME);
            longest_ms = longest_ms.max(timed_ms(editor));
        }
        tell("the longest frame meanwhile", longest_ms, budget);
        tell("undoing", press_ms(editor, Key::Z), None);
    }
}
