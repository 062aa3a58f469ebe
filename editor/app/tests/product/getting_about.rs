//! Finding one's way in the viewport: the camera's moves, the instruments and the ruler.

use egui::{Event, Key, Modifiers, MouseWheelUnit, PointerButton, Pos2, TouchPhase, vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use glam::DVec2;

use super::session::{Session, drag_events};
use super::*;

const FLAT: &str = "views: [(eye_m: (100, 400, 200), heading_deg: 70, pitch_deg: -40)]";
const ROUND: &str = "planet: (radius_m: 100000), views: [(site_deg: (50, -30), eye_m: (0, 4000, 0), heading_deg: 70, pitch_deg: -40)]";
const FROM_SPACE: &str = "planet: (radius_m: 100000), views: [(site_deg: (50, -30), eye_m: (0, 120000, 0), heading_deg: 70, pitch_deg: -89)]";

/// One degree of a great circle on those planets.
const DEGREE_M: f64 = 100_000.0 * std::f64::consts::PI / 180.0;

fn on_a_plain(fields: &str) -> Session {
    let dir = TestDir::new();
    write_plain(&dir, "plain", fields);
    Session::open(&dir, "plain")
}

fn numbers(text: &str) -> Vec<f64> {
    text.split([' ', '°']).filter_map(|word| word.parse().ok()).collect()
}

fn read_out(session: &mut Session, at: Pos2) -> String {
    session.0.hover_at(at);
    session.wait_for(" · height ")
}

/// Metres to the east and the north, by the read-out. On a planet they hold only between places that are close.
fn place_m(session: &mut Session, at: Pos2) -> DVec2 {
    let text = read_out(session, at);
    let [first, second, ..] = numbers(&text)[..] else { panic!("{text}") };
    if text.starts_with('X') {
        return DVec2::new(first, -second);
    }
    assert!(text.contains("° N") && text.contains("° W"), "{text}");
    DVec2::new(-second * 50_f64.to_radians().cos(), first) * DEGREE_M
}

fn scroll(session: &mut Session, at: Pos2, notches: f32) {
    session.0.hover_at(at);
    session.0.event(Event::MouseWheel {
        unit: MouseWheelUnit::Line,
        delta: vec2(0.0, notches),
        phase: TouchPhase::Move,
        source: egui::MouseWheelSource::Wheel,
        modifiers: Modifiers::NONE,
    });
    session.0.run_steps(12);
}

fn double_click(session: &mut Session, at: Pos2) {
    let click = drag_events(Modifiers::NONE, &[at]);
    session.0.input_mut().events.extend([&click[..], &click[1..]].concat());
    session.0.run_steps(12);
}

fn drag_by(session: &mut Session, button: PointerButton, modifiers: Modifiers) {
    let places = [0.5, 0.55, 0.6].map(|across| session.in_view(across, 0.5));
    session.0.event(Event::ModifiersChanged(modifiers));
    for mut event in drag_events(modifiers, &places) {
        if let Event::PointerButton { button: own, .. } = &mut event {
            *own = button;
        }
        session.0.event(event);
    }
    session.0.event(Event::ModifiersChanged(Modifiers::NONE));
    session.settle();
}

fn facing(session: &Session) -> String {
    session.widget("Face north").value().unwrap()
}

#[test]
fn a_zoom_keeps_the_ground_under_the_pointer() {
    for fields in [FLAT, ROUND, FROM_SPACE] {
        let mut session = on_a_plain(fields);
        let at = session.in_view(0.7, 0.4);
        let (before_m, height_m) = (place_m(&mut session, at), session.camera().eye_m[1]);
        for (notches, shares) in [(6.0, 0.2..0.5), (-6.0, 0.95..1.05)] {
            scroll(&mut session, at, notches);
            let moved_m = place_m(&mut session, at).distance(before_m);
            let share = session.camera().eye_m[1] / height_m;
            assert!(
                moved_m < height_m * 0.01 && shares.contains(&share),
                "{fields}: {moved_m}, {share}"
            );
        }
    }
}

#[test]
fn a_zoom_and_a_flight_stop_at_an_object() {
    let dir = TestDir::new();
    write_yard(&dir, [[0, 0]]);
    let mut session = Session::open(&dir, "yard");
    session.click(&["Box 0"]);
    session.wait_for("8 triangles");
    let on_its_face = session.in_view(0.5, 0.52);
    session.click(&["Sea"]);
    scroll(&mut session, on_its_face, 60.0);
    let [_, y, z] = session.camera().eye_m;
    assert!(y > 2.0 && (2.0..3.5).contains(&z), "its face is at Z = 2, and the eye at {y}, {z}");

    session.press(Modifiers::NONE, Key::Num1);
    double_click(&mut session, on_its_face);
    let z = session.camera().eye_m[2];
    assert!((z - (2.0 + 28.0 * 0.3)).abs() < 0.3, "{z}");
}

#[test]
fn a_double_click_flies_there_unless_a_tool_has_the_button() {
    for fields in [FLAT, ROUND, FROM_SPACE] {
        let mut session = on_a_plain(fields);
        let (at, before) = (session.in_view(0.7, 0.4), session.camera());
        // The first click puts the pin down, and ends that tool.
        for tool in ["ruler", "add pin"] {
            session.command(tool);
            double_click(&mut session, at);
            assert_eq!(session.camera(), before, "{tool}");
        }
        session.press(Modifiers::COMMAND, Key::Z);
        let target_m = place_m(&mut session, at);
        double_click(&mut session, at);
        let middle = session.in_view(0.5, 0.5);
        let miss_m = place_m(&mut session, middle).distance(target_m);
        let share = session.camera().eye_m[1] / before.eye_m[1];
        assert!(miss_m < before.eye_m[1] * 0.01 && share < 0.45, "{fields}: {miss_m}, {share}");
    }
}

#[test]
fn the_top_view_has_north_up_and_a_true_scale_bar_and_goes_back() {
    for fields in [FLAT, ROUND] {
        let mut session = on_a_plain(fields);
        let (middle, before) = (session.in_view(0.5, 0.5), session.camera());
        let middle_m = place_m(&mut session, middle);
        assert_eq!(facing(&session), "Facing 70°");
        session.click(&["Top"]);
        assert!(place_m(&mut session, middle).distance(middle_m) < before.eye_m[1] * 0.01);
        let up_m = place_m(&mut session, middle - vec2(0.0, 100.0)) - middle_m;
        assert!(up_m.x.abs() < up_m.y * 0.03 && facing(&session) == "Facing 0°", "{up_m}");

        let bar = session.0.get_by_label_contains("Scale bar of");
        let (text, bar) = (bar.accesskit_node().label().unwrap(), bar.rect());
        let stated_m = numbers(&text)[0] * if text.ends_with("km") { 1000.0 } else { 1.0 };
        let [left_m, right_m] =
            [bar.left_center(), bar.right_center()].map(|at| place_m(&mut session, at));
        assert!(
            (left_m.distance(right_m) / stated_m - 1.0).abs() < 0.05,
            "{text}: {left_m}, {right_m}"
        );

        session.press(Modifiers::NONE, Key::T);
        let back = session.camera();
        assert!(
            (back.heading_deg - 70.0).abs() < 0.1 && (back.pitch_deg + 40.0).abs() < 0.1,
            "{back:?}"
        );
        session.click(&["Face north"]);
        assert!(place_m(&mut session, middle).distance(middle_m) < before.eye_m[1] * 0.02);
        assert_eq!(facing(&session), "Facing 0°");
    }
}

#[test]
fn the_read_out_and_the_ruler_give_positions_heights_and_slopes() {
    let mesa =
        "features: [(shape: Stamp(kind: Mesa, radius_m: 200, height_m: 100, ruggedness: 0))]";
    let view = "views: [(eye_m: (0, 1500, 28), pitch_deg: -89)]";
    let mut session = on_a_plain(&format!("sea: (level_m: 5), {mesa}, {view}"));
    let [top, sea] = [0.5, 0.9].map(|across| session.in_view(across, 0.5));
    let [on_top, at_sea] = [top, sea].map(|at| read_out(&mut session, at));
    assert!(at_sea.ends_with("height 5.0 m · water 5.0 m deep"), "{at_sea}");
    let [from, to] = [&at_sea, &on_top].map(|text| numbers(text));
    assert!(to[0].abs() < 1.0 && (to[2] - 100.0).abs() < 10.0, "{on_top}");

    let before = session.scene().clone();
    session.click(&["Budget", "Ruler"]);
    session.drag(&[sea]);
    session.drag(&[top]);
    session.0.hover_at(session.in_view(0.3, 0.3));
    session.settle();
    let (run_m, rise_m) = ((to[0] - from[0]).hypot(to[1] - from[1]), to[2] - from[2]);
    for (name, expected) in [
        ("Horizontal", run_m),
        ("Rise", rise_m),
        ("Distance", run_m.hypot(rise_m)),
        ("Slope", rise_m.atan2(run_m).to_degrees()),
        ("Bearing", 270.0),
    ] {
        let shown = ruler_figure(&session, name);
        assert!((shown - expected).abs() < 0.3, "{name} is {shown}, and not {expected}");
    }
    assert_eq!(session.scene(), &before);
}

/// The number that stands right of that name.
fn ruler_figure(session: &Session, name: &str) -> f64 {
    let mut texts = session.0.query_all_by_role(egui::Role::Label).filter_map(|node| node.value());
    texts.find(|text| text == name).unwrap();
    numbers(&texts.next().unwrap())[0]
}

#[test]
fn on_a_planet_the_ruler_follows_the_great_circle() {
    let mut session = on_a_plain(FROM_SPACE);
    let ends = [session.in_view(0.25, 0.4), session.in_view(0.8, 0.6)];
    let [from, to] = ends.map(|at| {
        let text = read_out(&mut session, at);
        let east = if text.contains("° W") { -1.0 } else { 1.0 };
        [numbers(&text)[0], numbers(&text)[1] * east].map(f64::to_radians)
    });
    session.press(Modifiers::NONE, Key::M);
    session.drag(&[ends[0], ends[0].lerp(ends[1], 0.5), ends[1]]);
    // Moving the camera turns the planet under it, and leaves the ruler on the ground.
    drag_by(&mut session, PointerButton::Middle, Modifiers::NONE);
    let cosine =
        from[0].sin() * to[0].sin() + from[0].cos() * to[0].cos() * (to[1] - from[1]).cos();
    let shown_km = ruler_figure(&session, "Distance");
    assert!((shown_km - cosine.acos() * 100.0).abs() < 0.1, "{shown_km}");
    assert_eq!(ruler_figure(&session, "Rise"), 0.0);
}

#[test]
fn the_right_button_pans_and_the_middle_one_turns_with_or_without_a_brush() {
    for fields in [FLAT, FROM_SPACE] {
        let mut session = on_a_plain(fields);
        let middle = session.in_view(0.5, 0.5);
        let (start, middle_m) = (session.camera(), place_m(&mut session, middle));
        for (button, modifiers, pans) in [
            (PointerButton::Secondary, Modifiers::NONE, true),
            (PointerButton::Middle, Modifiers::NONE, false),
            (PointerButton::Secondary, Modifiers::SHIFT, false),
        ] {
            let [plain, with_brush] = ["Move", "Raise"].map(|tool| {
                session.press(Modifiers::NONE, Key::Num1);
                session.click(&[tool]);
                drag_by(&mut session, button, modifiers);
                session.camera()
            });
            assert!(plain == with_brush && plain != start, "{fields}: {button:?}");
            let moved_m = place_m(&mut session, middle).distance(middle_m);
            assert_eq!(moved_m > start.eye_m[1] * 0.02, pans, "{fields}: {button:?}, {moved_m}");
        }
        assert!(session.scene().features.is_empty());
    }
}

#[test]
fn a_double_click_takes_a_walker_there_on_foot() {
    let mut session = on_a_plain("views: [(eye_m: (0, 2, 0), pitch_deg: 0, mode: Walk)]");
    let at = session.in_view(0.7, 0.53);
    let target_m = place_m(&mut session, at);
    double_click(&mut session, at);
    let view = session.camera();
    let [x, y, z] = view.eye_m;
    assert!(target_m.length() > 30.0 && DVec2::new(x, -z).distance(target_m) < 4.0, "{view:?}");
    assert!(y < 2.0 && view.mode == farfield_formats::world::CameraMode::Walk, "{view:?}");
}
