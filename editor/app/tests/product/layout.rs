//! The window: its start page, panels, themes, fields, menus and search.

use egui::{Key, Modifiers, Rect, Role, vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use farfield_player::Source;

use super::session::Session;
use super::*;

fn in_yard(dir: &TestDir) -> Session {
    write_yard(dir, [[0, 0]]);
    Session::open(dir, "yard")
}

#[test]
fn a_first_world_is_published_in_two_clicks() {
    let dir = TestDir::new();
    let mut session = Session::new(&dir);
    session.click(&["Open dunes", "Publish"]);
    let world = Source::new(&session.wait_for("http://127.0.0.1:")).manifest().unwrap();
    assert_eq!(world.terrain.seed, session.scene().terrain.seed);
}

#[test]
fn recent_scenes_are_listed_and_one_that_has_moved_says_so_and_still_opens() {
    let dir = TestDir::new();
    drop(in_yard(&dir));
    let mut session = Session::new(&dir);
    session.click(&["Reopen yard"]);
    assert_eq!(session.scene().objects.len(), 1);

    fs::rename(dir.path("yard"), dir.path("moved yard")).unwrap();
    session.click(&["File", "Samples", "Reopen yard"]);
    assert!(session.has("Moved or removed") && session.has("Dismiss"));
    session.click(&["Forget yard", "Open a scene…"]);
    assert!(!session.has("Reopen yard"));
    session.0.get_by_label("The scene's folder, or its scene.ron").focus();
    session.press(Modifiers::COMMAND, Key::A);
    session.0.event(egui::Event::Text(dir.path("home/recent/").display().to_string()));
    session.0.run_steps(2);
    session.click(&["Up one folder", "Up one folder", "moved yard", "Open scene", "Box 0"]);
    session.wait_for("8 triangles");
    assert!(session.has("No problems"));
}

#[test]
fn panels_are_docked_resized_closed_remembered_and_reset() {
    let dir = TestDir::new();
    let mut session = in_yard(&dir);
    let usual = session.widget("Viewport").rect();
    let edge = usual.right_center() + vec2(0.5, 0.0);
    session.drag(&[edge, edge - vec2(50.0, 0.0), edge - vec2(100.0, 0.0)]);
    let (tab, under) = (
        session.widget("History").rect().left_center() + vec2(15.0, 0.0),
        egui::pos2(100.0, 840.0),
    );
    session.drag(&[tab, tab.lerp(under, 0.2), tab.lerp(under, 0.5), under, under, under]);
    session.click(&["Window", "Assets panel"]);
    let places = |session: &Session| {
        ["Viewport", "Step 0: As opened"].map(|label| session.widget(label).rect())
    };
    let [viewport, history] = places(&session);
    assert!(
        (viewport.right() - usual.right() + 100.0).abs() < 30.0
            && viewport.height() < usual.height() * 0.8,
        "{viewport}"
    );
    assert!(history.right() < viewport.left() && history.top() > 400.0, "{history}");

    drop(session);
    let mut session = Session::open(&dir, "yard");
    assert_eq!(places(&session), [viewport, history]);
    session.click(&["Sky workspace"]);
    assert!(
        session.has("Paint the sky") && !session.has("Step 0: As opened") && !session.has("Box 0")
    );
    session.press(Modifiers::COMMAND, Key::Num1);
    assert_eq!(places(&session), [viewport, history]);
    session.click(&["Window", "Reset the layout"]);
    assert_eq!(session.widget("Viewport").rect(), usual);
    session.click(&["Window", "Outliner panel"]);
    assert!(session.widget("Viewport").rect().left() < 2.0);
}

#[test]
fn preferences_that_are_damaged_anywhere_never_stop_the_editor() {
    let (dir, file) = (TestDir::new(), "home/preferences.ron");
    in_yard(&dir).click(&["Window", "Messages panel"]);
    let text = fs::read_to_string(dir.path(file)).unwrap();
    for (from, to) in [
        ("Viewport", "Assets"),
        ("active:(0)", "active:(9)"),
        ("zoom:1.0", "zoom:0.0"),
        ("fraction:0.75", "fraction:NaN"),
        ("Horizontal", "Vertical("),
        ("[Outliner]", "[]"),
    ] {
        assert!(text.contains(from), "{from} is not in {text}");
        fs::write(dir.path(file), text.replacen(from, to, 1)).unwrap();
        let session = Session::open(&dir, "yard");
        assert!(session.widget("Viewport").rect().width() > 600.0 && session.has("Box 0"), "{to}");
    }
}

#[test]
fn the_theme_and_the_size_are_remembered_and_one_key_hides_the_interface() {
    let dir = TestDir::new();
    let mut session = in_yard(&dir);
    let fill = |session: &Session| session.0.ctx.global_style().visuals.panel_fill;
    assert!(fill(&session).is_opaque() && fill(&session).g() < 60);
    session.click(&["Window", "Theme", "Translucent"]);
    assert!(!fill(&session).is_opaque());
    session.press(Modifiers::SHIFT, Key::Space);
    assert!(!session.has("Publish") && session.widget("Viewport").rect().width() > 1270.0);
    session.press(Modifiers::SHIFT, Key::Space);
    session.click(&["Window", "Theme", "Light"]);
    session.press(Modifiers::COMMAND, Key::Plus);
    let light = fill(&session);
    assert!(light.g() > 200);

    let session = Session::new(&dir);
    // The harness chooses the dark style, whatever the editor has.
    session.0.ctx.set_theme(egui::Theme::Light);
    assert_eq!((fill(&session), session.0.ctx.zoom_factor()), (light, 1.1));
}

#[test]
fn at_1280_by_720_no_control_is_cut_off_at_the_side_and_the_view_has_room() {
    let dir = TestDir::new();
    dir.run("new all --from materials");

    let mut session = Session::sized(&dir, [1280.0, 720.0]);

    session.drop_file(dir.path("all"));
    session.wait_for("Opened all");
    let window = Rect::from_min_size(egui::Pos2::ZERO, vec2(1280.0, 720.0));
    for query in [
        "workspace terrain",
        "brush erode",
        "workspace sky",
        "workspace materials",
        "workspace models",
        "budget panel",
    ] {
        session.command(query);
        let is_control = |role| {
            matches!(
                role,
                Role::Button | Role::Slider | Role::SpinButton | Role::ComboBox | Role::TextInput
            )
        };
        for node in session.0.query_all_by(|node| is_control(node.role())) {
            let bounds = node.accesskit_node().bounding_box().unwrap();
            assert!(
                bounds.x0 >= -1.0 && bounds.x1 <= f64::from(window.right()) + 1.0,
                "{query}: {node:?} at {bounds:?}"
            );
        }
        let view = if session.has("Viewport") { "Viewport" } else { "Material preview" };
        let view = session.widget(view).accesskit_node().bounding_box().unwrap();
        assert!(
            view.width() * view.height() > f64::from(window.area()) * 0.25 && view.y0 < 100.0,
            "{query}: {view:?}"
        );
    }
}

#[test]
fn a_field_shows_its_unit_and_its_range_and_resets() {
    let dir = TestDir::new();
    let mut session = in_yard(&dir);
    session.click(&["Scene"]);
    assert!(!session.has("Reset View distance"));
    session.enter("View distance", "900");
    session.widget("View distance").hover();
    session.wait_for("From 500 m to 100000 m; usually 20000 m");
    session.click(&["Reset View distance"]);
    assert_eq!(session.scene().drawing, Default::default());
    session.click(&["Edit", "Undo reset view distance"]);
    assert_eq!(session.scene().drawing.view_distance_m, 900.0);
}

#[test]
fn the_menus_show_their_keys_and_the_search_finds_all_that_they_and_the_toolbars_offer() {
    let dir = TestDir::new();
    let mut session = in_yard(&dir);
    session.click(&["Box 0"]);
    session.wait_for("8 triangles");
    let buttons = |session: &Session| -> Vec<(String, Rect)> {
        let all =
            session.0.query_all_by(|node| matches!(node.role(), Role::Button | Role::CheckBox));
        all.filter_map(|node| Some((node.accesskit_node().label()?, node.rect()))).collect()
    };
    let (closed, viewport) = (buttons(&session), session.widget("Viewport").rect());
    let in_toolbars =
        closed.iter().filter(|(_, rect)| viewport.with_min_y(34.0).contains_rect(*rect));
    let is_menu_or_handle = |label: &String| {
        ["Overlays", "Snap steps"].contains(&label.as_str()) || label.starts_with("Move ")
    };
    let mut labels: Vec<String> = in_toolbars
        .map(|(label, _)| label.clone())
        .filter(|label| !is_menu_or_handle(label))
        .collect();
    assert!(labels.len() > 20, "{labels:?}");
    for menu in ["File", "Edit", "Add", "Tools", "View", "Window"] {
        session.click(&[menu]);
        labels.extend(
            buttons(&session)
                .into_iter()
                .filter(|button| !closed.contains(button))
                .map(|(label, _)| label),
        );
        if menu == "Edit" {
            let keys = |label| {
                session.widget(label).accesskit_node().data().keyboard_shortcut().map(String::from)
            };
            assert_eq!(
                ["Duplicate", "Rename"].map(keys),
                ["Ctrl+D", "F2"].map(|keys| Some(keys.into()))
            );
        }
        session.press(Modifiers::NONE, Key::Escape);
    }
    assert!(labels.len() > 95, "{labels:?}");
    session.press(Modifiers::NONE, Key::F3);
    for label in labels {
        session.press(Modifiers::COMMAND, Key::A);
        session.0.event(egui::Event::Text(label.clone()));
        session.0.run_steps(2);
        assert!(
            session.0.query_all_by_label_contains(&format!("› {label}")).next().is_some(),
            "{label}"
        );
    }
}

#[test]
fn an_idle_editor_asks_for_no_frames_whatever_panel_is_open() {
    let dir = TestDir::new();
    let mut session = in_yard(&dir);
    session.click(&["Models workspace", "Budget"]);
    session.wait_for("box.obj: ");
    session.command("new seed");
    session.wait_for("Autosaved");
    session.0.remove_cursor();
    let is_idle = |session: &Session| {
        session
            .0
            .output()
            .viewport_output
            .values()
            .all(|it| it.repaint_delay == std::time::Duration::MAX)
    };
    session.wait_until(|session| is_idle(session) && !session.has("Weighing…"));
}

#[test]
fn the_tool_strip_names_the_brushes_and_leaves_the_hud_clear() {
    let dir = TestDir::new();
    write_yard(&dir, [[0, 0]]);
    for (size, has_names) in [([1366.0, 768.0], true), ([860.0, 520.0], false)] {
        let mut session = Session::sized(&dir, size).opening(&dir, "yard");
        session.click(&["Models workspace", "HUD"]);
        let hud = session.0.get_by_label_contains("tiles ready").rect();
        let tools = ["Scale", "Smooth", "Erase", "Ruler"].map(|tool| {
            let mut buttons = session.0.query_all_by_role_and_label(Role::Button, tool);
            buttons.next().unwrap().rect()
        });
        let view = session.widget("Viewport").rect();
        assert!(
            tools.iter().all(|tool| tool.right() < hud.left() && view.contains_rect(*tool)),
            "{size:?}"
        );
        let is_written = |shape: &egui::epaint::ClippedShape| matches!(&shape.shape, egui::Shape::Text(text) if text.galley.text() == "Crumble");
        assert_eq!(session.0.output().shapes.iter().any(is_written), has_names);
    }
}

#[test]
fn at_1366_by_768_the_levels_have_room_and_a_materials_maps_need_no_scrolling() {
    let dir = TestDir::new();
    dir.run("new all --from models");
    let mut session = Session::sized(&dir, [1366.0, 768.0]).opening(&dir, "all");
    session.click(&["Models workspace"]);
    let usual = session.widget("Viewport").rect();
    session.press(Modifiers::NONE, Key::L);
    session.wait_for("LOD 6 ·");
    session.settle();
    let top = |text| session.0.get_by_label_contains(text).rect().top();
    assert!(top("LOD 6 ·") - top("LOD 0 ·") > 200.0, "a row of previews is that tall");
    let [last_column, plot] =
        ["Used past", "Error against bytes"].map(|it| session.0.get_by_label(it).rect());
    assert!(last_column.right() < plot.left() && plot.right() < usual.right());
    session.click(&["Back to the scene"]);
    assert_eq!(session.widget("Viewport").rect(), usual);

    dir.run("new samples --from materials");
    let mut session = Session::sized(&dir, [1366.0, 768.0]).opening(&dir, "samples");
    session.click(&["Materials workspace"]);
    assert!(session.widget("Occlusion map").rect().bottom() < 600.0);
}

#[test]
fn the_published_link_moves_no_panel() {
    let dir = TestDir::new();
    let mut session = in_yard(&dir);
    let places =
        |session: &Session| ["Viewport", "Box 0", "Seed"].map(|it| session.widget(it).rect());
    let before = places(&session);
    session.click(&["Publish"]);
    session.wait_for("Copy link");
    session.settle();
    assert!(
        places(&session) == before && before[0].contains_rect(session.widget("Copy link").rect())
    );
}

#[test]
fn on_a_mac_hints_and_tooltips_say_cmd() {
    let dir = TestDir::new();
    let mut session = in_yard(&dir);
    session.click(&["Raise"]);
    session.wait_for("Ctrl reverses");
    session.0.ctx.set_os(egui::os::OperatingSystem::Mac);
    session.wait_for("Cmd reverses");
    for (button, tooltip) in
        [("Set height", "Cmd-click"), ("Snap", "Cmd does"), ("Search", "Cmd+K")]
    {
        session.widget(button).hover();
        session.wait_for(tooltip);
        assert!(session.0.query_all_by_label_contains("Ctrl").next().is_none());
    }
}
