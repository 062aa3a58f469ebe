//! The sky's panel and its tools in the viewport, by their labels.

use egui::{Key, Modifiers, vec2};
use egui_kittest::kittest::Queryable;
use farfield_formats::document::Scene;
use farfield_formats::world::{Sky, Srgb};
use farfield_world::sky::colour_at;

use super::session::Session;
use super::*;

fn on_the_sky(dir: &TestDir) -> Session {
    let mut session = Session::new(dir);
    session.click(&["File", "New", "Day"]);
    session
}

fn sky(session: &Session) -> &Sky {
    &session.scene().skies[0]
}

fn undo(session: &mut Session, steps: usize) {
    (0..steps).for_each(|_| session.press(Modifiers::COMMAND, Key::Z));
}

#[test]
fn stops_are_added_dragged_recoloured_and_removed_each_in_one_step() {
    let mut session = on_the_sky(&TestDir::new());
    let (before, strip) =
        (sky(&session).clone(), session.0.get_by_label("Towards the sun strip").rect());
    session.drag(&[strip.lerp_inside([0.8, 0.2])]);
    let added = sky(&session).toward_sun[3];
    assert!(
        (added.at - 57.6).abs() < 0.5 && added.colour == colour_at(&before.toward_sun, added.at),
        "{added:?}"
    );

    let marker = session.0.get_by_label("Towards the sun stop 4").rect().center();
    session.drag(&[0.0, 0.05, 0.1].map(|share| marker - vec2(strip.width() * share, 0.0)));
    session.enter("Stop colour", "#102030");
    let moved = sky(&session).toward_sun[3];
    assert!((moved.at - 44.1).abs() < 0.5 && moved.colour == Srgb::hex(0x10_2030), "{moved:?}");
    session.click(&["Remove the stop"]);
    assert_eq!(sky(&session), &before);
    undo(&mut session, 3);
    assert_eq!(sky(&session).toward_sun[3], added);

    session.click(&["Automatic fog"]);
    assert_eq!(sky(&session).fog.len(), 3);
    session.click(&["Automatic fog"]);
    assert!(sky(&session).fog.is_empty());
}

#[test]
fn the_brush_paints_where_it_is_dragged_and_the_sun_follows_its_ring() {
    let mut session = on_the_sky(&TestDir::new());
    // The camera looks north and 10° down, through 50°. The sun is out of view, and is pulled in.
    let (ring, goal) =
        (session.0.get_by_label("Drag sun").rect().center(), session.in_view(0.5, 0.05));
    session.drag(&[ring, ring.lerp(goal, 0.5), goal]);
    let (before, sun) = (sky(&session).clone(), sky(&session).bodies[0]);
    assert!(
        sun.azimuth_deg.min(360.0 - sun.azimuth_deg) < 0.3
            && (sun.elevation_deg - 12.8).abs() < 0.3,
        "{sun:?}"
    );

    session.click(&["Paint the sky"]);
    session.enter("Paint", "#ff0000");
    session.drag(
        &(0..12).map(|step| session.in_view(0.4 + step as f32 * 0.02, 0.05)).collect::<Vec<_>>(),
    );
    let painted = &sky(&session).toward_sun;
    assert!(
        colour_at(painted, 12.8).0[2] < 60
            && colour_at(painted, 40.0) == colour_at(&before.toward_sun, 40.0),
        "{painted:?}"
    );
    undo(&mut session, 1);
    assert_eq!(sky(&session), &before);
}

#[test]
fn presets_join_the_day_which_is_scrubbed_and_played() {
    let mut session = on_the_sky(&TestDir::new());
    session.click(&["Add a sky", "Dawn preset", "Add a sky", "Sunset preset"]);
    session.wait_for("18:12");
    let track = session.0.get_by_label("Day timeline").rect();
    let before = session.scene().clone();
    session.drag(&[track.lerp_inside([0.3, 0.5]), track.center()]);
    session.wait_for("12:00");
    session.click(&["Play the day"]);
    session.wait_for("13:");
    assert_eq!(session.scene(), &before, "the hour that shows is no part of the scene");

    let marker = session.0.get_by_label("Hour of Dawn").rect().center();
    let goal = egui::pos2(track.lerp_inside([0.375, 0.0]).x, marker.y);
    session.drag(&[marker, marker.lerp(goal, 0.5), goal]);
    assert_eq!(session.scene().skies[1].hour, Some(9.0));
}

#[test]
fn a_sky_starts_from_clear_air_or_a_photograph_and_goes_to_other_scenes() {
    let dir = TestDir::new();
    let mut session = on_the_sky(&dir);
    session.click(&["Clear air"]);
    assert_eq!(sky(&session).sunlight.len(), 5);
    RgbImage::from_pixel(8, 8, MAGENTA).save(dir.path("photo.png")).unwrap();
    session.click(&["A photograph…"]);
    session.enter_path("The photograph's file", &dir.path("photo.png"));
    session.wait_until(|session| colour_at(&sky(session).toward_sun, 5.0) == Srgb(MAGENTA.0));

    session.0.get_by_label("Save for other scenes…").click_accesskit();
    session.0.run_steps(4);
    session.enter_path("The file to save it as", &dir.path("pink"));
    session.drop_file(dir.path("pink.sky"));
    session.wait_for("Day 2");
    dir.run("new other");
    dir.run("import other pink.sky");
    let saved = Sky { name: "Day 2".into(), ..sky(&session).clone() };
    assert!(
        session.scene().skies[1] == saved
            && Scene::load(&dir.path("other")).unwrap().skies[1] == saved
    );
}

#[test]
fn views_follow_a_sky_that_is_renamed_or_removed() {
    let mut session = Session::new(&TestDir::new());
    session.0.get_by_label("Open skies").click_accesskit();
    session.0.run_steps(4);
    session.click(&["Dawn"]);
    session.enter("Name", "Noon");
    assert_eq!(session.scene().views[1].sky.as_deref(), Some("Noon 2"));
    session.click(&["Remove"]);
    assert_eq!((session.scene().skies.len(), &session.scene().views[1].sky), (9, &None));
}

#[test]
fn strokes_up_and_down_the_sky_leave_few_stops_and_none_on_top_of_another() {
    let mut session = on_the_sky(&TestDir::new());
    let before = sky(&session).away_from_sun.clone();
    session.click(&["Paint the sky"]);
    for colour in ["#ff0000", "#ffc040"] {
        session.enter("Paint", colour);
        let wave = |step| {
            session.in_view(0.3 + step as f32 * 0.01, 0.15 + (step as f32 * 0.3).sin() * 0.13)
        };
        session.drag(&(0..50).map(wave).collect::<Vec<_>>());
        let stops = &sky(&session).away_from_sun;
        let marker =
            |index| session.widget(&format!("Away from the sun stop {index}")).rect().center().x;
        let markers: Vec<_> = (1..=stops.len()).map(marker).collect();
        assert!(
            stops.len() <= 8 && markers.windows(2).all(|pair| pair[1] - pair[0] >= 10.0),
            "{stops:?}"
        );
        assert!(
            colour_at(stops, 8.0).0[2] < 90 && colour_at(stops, 60.0) == colour_at(&before, 60.0)
        );
    }
}

#[test]
fn a_day_that_is_made_of_presets_has_a_daytime() {
    let hours = |session: &Session| -> Vec<(String, Option<f32>)> {
        session.scene().skies.iter().map(|sky| (sky.name.clone(), sky.hour)).collect()
    };
    let mut session = on_the_sky(&TestDir::new());
    session.click(&["Add a sky", "Sunset preset"]);
    assert_eq!(hours(&session), [("Day".into(), Some(12.0)), ("Sunset".into(), Some(18.2))]);
    undo(&mut session, 1);
    assert_eq!(hours(&session), [("Day".into(), None)]);

    session.click(&["Day", "A preset", "Moonlit night preset"]);
    session.click(&["Add a sky", "Sunset preset", "Add a sky", "Dawn preset"]);
    assert_eq!(hours(&session)[2..], [("Noon".into(), Some(12.0)), ("Dawn".into(), Some(6.2))]);
}
