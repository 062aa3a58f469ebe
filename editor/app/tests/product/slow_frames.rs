//! Input that piles up behind a busy viewport does what it would have done one event at a time.

use egui::{Event, Key, Modifiers, Pos2, vec2};
use egui_kittest::kittest::Queryable;

use super::session::{Session, drag_events};
use super::*;

fn in_yard(dir: &TestDir) -> Session {
    write_yard(dir, [[-8, 0], [0, 0], [8, 0]]);
    let mut session = Session::open(dir, "yard");
    session.click(&["Box 1"]);
    session.wait_for("8 triangles");
    session
}

fn click(at: Pos2) -> Vec<Event> {
    drag_events(Modifiers::NONE, &[at])
}

fn centre(session: &Session, label: &str) -> Pos2 {
    session.widget(label).rect().center()
}

fn holding(modifiers: Modifiers, events: Vec<Event>) -> Vec<Event> {
    let [down, up] = [modifiers, Modifiers::NONE].map(|now| vec![Event::ModifiersChanged(now)]);
    [down, events, up].concat()
}

fn tap(modifiers: Modifiers, key: Key) -> Vec<Event> {
    let event = |pressed| Event::Key { key, physical_key: None, pressed, repeat: false, modifiers };
    holding(modifiers, [true, false].map(event).into())
}

/// As a keyboard sends it: each character between the press and the release of its key.
fn typed(text: &str) -> Vec<Event> {
    let character = |character: char| {
        let key = Key::from_name(&character.to_string()).unwrap();
        let mut events = tap(Modifiers::NONE, key);
        events.insert(2, Event::Text(character.into()));
        events
    };
    text.chars().flat_map(character).collect()
}

/// All of the events arrive in one frame, and every frame takes a second.
fn in_one_frame(session: &mut Session, events: &[Vec<Event>]) {
    session.0.input_mut().events.extend(events.concat());
    for _ in 0..40 {
        slow_frame(session);
    }
}

fn slow_frame(session: &mut Session) {
    session.0.ctx.request_repaint();
    session.0.input_mut().time = Some(session.0.ctx.input(|input| input.time) + 1.0);
    session.0.step();
}

#[test]
fn all_that_is_typed_reaches_the_field_that_was_clicked_or_tabbed_to() {
    let mut session = in_yard(&TestDir::new());
    let (x, away) = (centre(&session, "Position X"), centre(&session, "Box 0"));
    let tab = tap(Modifiers::NONE, Key::Tab);
    in_one_frame(
        &mut session,
        &[
            click(x),
            typed("12"),
            tab.clone(),
            typed("45"),
            tab,
            typed("67"),
            tap(Modifiers::NONE, Key::Enter),
        ],
    );
    assert_eq!(session.scene().objects[1].position_m, [12.0, 45.0, 67.0]);

    let name = centre(&session, "Name");
    in_one_frame(
        &mut session,
        &[click(name), tap(Modifiers::COMMAND, Key::A), typed("hut"), click(away)],
    );
    assert_eq!(session.scene().objects[1].name, "hut");
    assert!(session.scene().objects.iter().all(|object| !object.hidden), "H was no command");
}

#[test]
fn select_all_goes_to_a_field_that_has_only_just_been_given_the_focus() {
    let mut session = in_yard(&TestDir::new());
    let (all, enter) = (tap(Modifiers::COMMAND, Key::A), tap(Modifiers::NONE, Key::Enter));
    let (x, tab) = (centre(&session, "Position X"), tap(Modifiers::NONE, Key::Tab));
    in_one_frame(&mut session, &[click(x), tab, all.clone(), typed("45"), enter.clone()]);
    in_one_frame(&mut session, &[tap(Modifiers::NONE, Key::F2), all, typed("shed"), enter]);
    let heights_m: Vec<_> = session.scene().objects.iter().map(|it| it.position_m[1]).collect();
    assert!(heights_m == [0.0, 45.0, 0.0] && !session.has("3 objects"), "{heights_m:?}");
    assert_eq!(session.scene().objects[1].name, "shed");

    session.click(&["Edit"]);
    let rename = click(centre(&session, "Rename"));
    let (all, enter) = (tap(Modifiers::COMMAND, Key::A), tap(Modifiers::NONE, Key::Enter));
    in_one_frame(&mut session, &[rename, all, typed("barn"), enter]);
    assert!(session.scene().objects[1].name == "barn" && !session.has("3 objects"));
}

#[test]
fn a_click_goes_to_the_menu_or_the_search_that_has_only_just_been_opened() {
    let mut session = in_yard(&TestDir::new());
    session.click(&["Edit"]);
    let [menu, item] = ["Edit", "Duplicate"].map(|label| centre(&session, label));
    session.press(Modifiers::NONE, Key::Escape);
    let shaky = drag_events(Modifiers::NONE, &[menu, menu + vec2(1.0, 0.0)]);
    in_one_frame(&mut session, &[shaky, click(item), click(menu), click(item)]);
    assert_eq!(session.scene().objects.len(), 5);

    let search = centre(&session, "Search");
    in_one_frame(&mut session, &[click(search), typed("delete"), tap(Modifiers::NONE, Key::Enter)]);
    assert_eq!(session.scene().objects.len(), 4);
}

#[test]
fn a_click_keeps_the_modifier_that_was_let_go_just_after_it() {
    let mut session = in_yard(&TestDir::new());
    let other = drag_events(Modifiers::COMMAND, &[centre(&session, "Box 2")]);
    in_one_frame(&mut session, &[holding(Modifiers::COMMAND, other)]);
    assert!(session.has("2 objects"));
}

#[test]
fn slow_frames_make_no_long_press_of_a_click_and_no_two_clicks_of_a_double_one() {
    let mut session = in_yard(&TestDir::new());
    let row = centre(&session, "Box 2");
    in_one_frame(&mut session, &[drag_events(Modifiers::NONE, &[row, row + vec2(1.0, 0.0)])]);
    assert_eq!(session.0.get_by_label("Name").value().as_deref(), Some("Box 2"));

    let at = session.in_view(0.8, 0.6);
    let (before, twice) = (session.camera(), [click(at), click(at + vec2(1.0, 0.0))]);
    in_one_frame(&mut session, &twice);
    assert!(session.camera().eye_m[1] < before.eye_m[1] / 2.0, "it has flown there");
}
