//! The three cameras.
#![cfg(test)]

use farfield_engine::{Controls, Input, Itinerary};
use farfield_formats::features::planets::Planet;
use farfield_formats::stream::Manifest;
use farfield_formats::world::{CameraMode, Site, View};
use glam::{DVec3, Vec2, Vec3, vec2};

fn controls(mode: CameraMode, pitch_deg: f32) -> Controls {
    Controls::new(&Manifest {
        views: vec![View { mode, pitch_deg, ..View::default() }],
        ..Manifest::default()
    })
}

fn altitude_m(controls: &Controls) -> f64 {
    controls.camera.eye_m.y - controls.floor().height_m(controls.camera.eye_m)
}

/// The distance that the last of the frames covers.
fn hold(controls: &mut Controls, input: Input, frames: usize) -> f64 {
    let mut last_m = 0.0;
    for _ in 0..frames {
        let from = controls.camera.eye_m;
        controls.update(&input, 1.0 / 60.0);
        last_m = from.distance(controls.camera.eye_m);
        assert!(altitude_m(controls) > 0.99);
    }
    last_m
}

#[test]
fn orbiting_and_zooming_keep_the_point_that_is_looked_at() {
    let mut orbit = controls(CameraMode::Orbit, -50.0);
    let ray = orbit.camera.ray(Vec2::ZERO, 1.0);
    let distance_m = orbit.floor().along(&ray).unwrap();
    hold(&mut orbit, Input { rotation: vec2(0.02, 0.0), zoom: 0.2, ..Input::default() }, 20);
    let now_m = orbit.camera.eye_m.distance(ray.at(distance_m));
    assert!(orbit.camera.ray(Vec2::ZERO, 1.0).at(now_m).distance(ray.at(distance_m)) < 0.1);
    assert!(now_m < distance_m * 0.6 && (orbit.camera.heading_deg - 56.0).abs() < 0.1);
}

#[test]
fn panning_drags_the_ground_with_the_pointer() {
    let mut orbit = controls(CameraMode::Orbit, -50.0);
    let before = orbit.camera;
    hold(&mut orbit, Input { pan: vec2(0.1, 0.0), ..Input::default() }, 1);
    assert!(orbit.camera.eye_m.x < before.eye_m.x - 20.0);
    assert_eq!(
        (orbit.camera.heading_deg, orbit.camera.pitch_deg),
        (before.heading_deg, before.pitch_deg)
    );
}

#[test]
fn flight_gathers_speed_banks_into_turns_and_comes_to_rest() {
    let (mut flight, ahead) =
        (controls(CameraMode::Fly, 0.0), Input { travel: Vec3::Z, ..Input::default() });
    assert!(hold(&mut flight, ahead, 3) * 5.0 < hold(&mut flight, ahead, 120));
    hold(&mut flight, Input { steer: 1.0, ..ahead }, 60);
    assert!(flight.camera.roll_deg > 15.0 && flight.camera.heading_deg > 60.0);
    hold(&mut flight, Input::default(), 600);
    assert!(!flight.update(&Input::default(), 0.016) && flight.camera.roll_deg == 0.0);
}

#[test]
fn a_dive_ends_above_the_ground() {
    let mut flight = controls(CameraMode::Fly, -80.0);
    hold(&mut flight, Input { travel: Vec3::Z, boost: true, ..Input::default() }, 600);
    assert!(altitude_m(&flight) < 1.01);
}

#[test]
fn walking_follows_the_ground_at_eye_height() {
    let mut walk = controls(CameraMode::Walk, 40.0);
    hold(&mut walk, Input { travel: Vec3::Z + Vec3::Y, ..Input::default() }, 600);
    assert!(
        (altitude_m(&walk) - 1.7).abs() < 1e-6 && (-41.0..-38.0).contains(&walk.camera.eye_m.z)
    );
}

#[test]
fn a_view_and_the_camera_keep_their_height_over_a_new_terrain() {
    let (mut orbit, mut world) = (controls(CameraMode::Orbit, -10.0), Manifest::default());
    world.terrain.layers[0].lift_m = 3000.0;
    orbit.follow_floor(Controls::new(&world).floor().clone());
    assert_eq!(orbit.view("Start".into()), View::default());
    assert!(orbit.camera.eye_m.distance(Controls::new(&world).camera.eye_m) < 1e-6);
}

fn over_a_planet(view: View) -> Controls {
    Controls::new(&Manifest {
        planet: Some(Planet::default()),
        views: vec![view],
        ..Manifest::default()
    })
}

fn in_planet(controls: &Controls, point_m: DVec3) -> DVec3 {
    controls.space().to_planet(point_m)
}

#[test]
fn a_dive_from_orbit_slows_as_the_ground_nears_and_ends_over_it() {
    let mut dive = over_a_planet(View {
        eye_m: [0.0, 2e7, 0.0],
        pitch_deg: -70.0,
        mode: CameraMode::Fly,
        ..View::default()
    });
    for _ in 0..60 * 40 {
        let (before_m, from_m) = (altitude_m(&dive), in_planet(&dive, dive.camera.eye_m));
        hold(&mut dive, Input { travel: Vec3::Z, ..Input::default() }, 1);
        assert!(
            from_m.distance(in_planet(&dive, dive.camera.eye_m)) < before_m * 0.1 + 1.5,
            "at {before_m} m"
        );
    }
    assert!(altitude_m(&dive) < 2.0);
}

#[test]
fn level_flight_goes_straight_over_a_pole() {
    let view = View {
        site_deg: Site([89.0, 30.0]),
        eye_m: [0.0, 9000.0, 0.0],
        pitch_deg: 0.0,
        mode: CameraMode::Fly,
        ..View::default()
    };
    let mut flight = over_a_planet(view);
    let altitude_m = flight.camera.eye_m.y;
    hold(&mut flight, Input { travel: Vec3::Z, ..Input::default() }, 60 * 40);
    let View { site_deg: Site([north, east]), heading_deg, .. } = flight.view(String::new());
    assert!(
        (88.5..89.5).contains(&north)
            && (east + 150.0).abs() < 0.1
            && (heading_deg - 180.0).abs() < 0.1,
        "{north}, {east}, {heading_deg}"
    );
    assert_eq!((flight.camera.eye_m.y, flight.camera.heading_deg), (altitude_m, 0.0));
}

#[test]
fn on_a_planet_zooming_keeps_what_is_looked_at_and_a_saved_view_returns_there() {
    let mut orbit = over_a_planet(View {
        site_deg: Site([40.0, -70.0]),
        eye_m: [0.0, 9e6, 0.0],
        heading_deg: 50.0,
        pitch_deg: -75.0,
        ..View::default()
    });
    let looked_at = |controls: &Controls| {
        let ray = controls.camera.ray(Vec2::ZERO, 1.0);
        in_planet(controls, ray.at(controls.floor().along(&ray).unwrap()))
    };
    let before = looked_at(&orbit);
    hold(&mut orbit, Input { rotation: vec2(0.01, 0.0), ..Input::default() }, 10);
    let spun = looked_at(&orbit);
    hold(&mut orbit, Input { zoom: 1.0, ..Input::default() }, 35);
    let (spun_m, strayed_m, altitude_m) =
        (before.distance(spun), looked_at(&orbit).distance(spun), orbit.camera.eye_m.y);
    assert!(
        spun_m > 5e5 && strayed_m < 100.0 && altitude_m < 4e4,
        "{spun_m}, {strayed_m}, {altitude_m}"
    );
    assert!(looked_at(&over_a_planet(orbit.view(String::new()))).distance(spun) < 100.0);
    assert!(!orbit.update(&Input::default(), 0.1), "a camera that is left alone rests");
}

#[test]
fn a_tour_rests_at_every_view_and_neither_jumps_nor_digs_on_the_way() {
    for planet in [None, Some(Planet::default())] {
        let view = |east: f32, heading_deg, mode| View {
            site_deg: Site([0.0, east / 100.0]),
            eye_m: [f64::from(east) * 900.0, 30.0, 0.0],
            heading_deg,
            mode,
            ..View::default()
        };
        let views = vec![
            view(0.0, 350.0, CameraMode::Orbit),
            view(4.0, 20.0, CameraMode::Walk),
            view(-3.0, 200.0, CameraMode::Fly),
        ];
        let world = Manifest { planet, views: views.clone(), ..Manifest::default() };
        let (mut controls, mut tour) = (Controls::new(&world), farfield_engine::Tour::default());
        let mut stops = views.iter().chain(&views[..1]).peekable();
        for _ in 0..3000 {
            let (before, space) = (controls.camera, controls.space());
            tour.advance(
                &mut controls,
                Itinerary { plan: &world.tour_plan(), views: &views, cuts: false },
                0.02,
            );
            let step_m = space.adopt(&controls.space(), controls.camera.eye_m) - before.eye_m;
            let turn_deg = before.forward().angle_between(controls.camera.forward()).to_degrees();
            assert!(step_m.length() < 100.0 && turn_deg < 2.0, "{step_m}, {turn_deg}");
            assert!(altitude_m(&controls) > 1.5);
            stops.next_if(|view| {
                let mut there = Controls::new(&world);
                there.go_to(view);
                (there.camera, there.mode) == (controls.camera, controls.mode)
            });
        }
        assert_eq!(stops.next(), None);
    }
}
