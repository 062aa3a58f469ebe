//! Cameras among solid things, on slopes and within boundaries.
#![cfg(test)]

use std::sync::Arc;

use farfield_engine::{Controls, Input, Itinerary, Tour, TourProgress};
use farfield_formats::features::collision::Collision;
use farfield_formats::features::models::{Instance, Model, ObjectId};
use farfield_formats::features::navigation::{Boundary, Navigation};
use farfield_formats::features::planets::Planet;
use farfield_formats::features::sea::Sea;
use farfield_formats::stream::{BlobId, Manifest};
use farfield_formats::world::{CameraMode, Layer, Site, Terrain, View};
use farfield_world::features::collision::{MeshState, TriangleMesh};
use farfield_world::space::Space;
use glam::{DVec3, Vec2, Vec3, Vec3A, vec2, vec3a};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

type Triangles = Vec<[Vec3A; 3]>;

const AHEAD: Input = Input {
    rotation: Vec2::ZERO,
    pan: Vec2::ZERO,
    zoom: 0.0,
    travel: Vec3::Z,
    steer: 0.0,
    boost: false,
    jump: false,
};
const FRAME_RATES: [f32; 4] = [4.0, 15.0, 60.0, 240.0];

/// The lowest corner of the one model. A mesh counts from there.
const CORNER_M: f32 = -60.0;

fn quad([a, b, c, d]: [Vec3A; 4]) -> Triangles {
    vec![[a, b, c], [a, c, d]]
}

fn block(min: [f32; 3], max: [f32; 3]) -> Triangles {
    let corner =
        |bits: usize| Vec3A::from([0, 1, 2].map(|axis| [min, max][bits >> axis & 1][axis]));
    [[0, 1, 3, 2], [4, 5, 7, 6], [0, 1, 5, 4], [2, 3, 7, 6], [0, 2, 6, 4], [1, 3, 7, 5]]
        .into_iter()
        .flat_map(|face| quad(face.map(corner)))
        .collect()
}

/// Across the way north, with no thickness.
fn wall(z: f32) -> Triangles {
    quad([vec3a(-50.0, -1.0, z), vec3a(50.0, -1.0, z), vec3a(50.0, 20.0, z), vec3a(-50.0, 20.0, z)])
}

/// It rises to the north from 2 m ahead, to a landing 3 m high.
fn ramp(slope_deg: f32) -> Triangles {
    let top_z = -2.0 - 3.0 / slope_deg.to_radians().tan();
    let slope = quad([
        vec3a(-9.0, 0.0, -2.0),
        vec3a(9.0, 0.0, -2.0),
        vec3a(9.0, 3.0, top_z),
        vec3a(-9.0, 3.0, top_z),
    ]);
    [slope, block([-9.0, 0.0, -50.0], [9.0, 3.0, top_z])].concat()
}

/// Level ground with one object at the origin, whose mesh has yet to come.
fn yard(planet: Option<Planet>, view: View) -> Manifest {
    let site = Space::at(planet.map(Planet::sphere), view.site_deg);
    let instance = Instance {
        position_m: site.to_planet(DVec3::ZERO).into(),
        rotation: site.attitude_at(Default::default()).as_quat().into(),
        scale: 1.0,
    };
    let bounds = [[CORNER_M.into(); 3], [(-CORNER_M).into(); 3]];
    Manifest {
        planet,
        terrain: Terrain {
            layers: vec![Layer { height_m: 0.0, ..Layer::default() }],
            ..Terrain::default()
        },
        views: vec![view],
        models: vec![Model {
            levels: Vec::new(),
            bounds,
            slots: Vec::new(),
            instances: vec![instance],
            stretch: [1.0; 3],
        }],
        collision: Collision { meshes: vec![Some(BlobId([0; 12]))], ..Collision::default() },
        ..Manifest::default()
    }
}

fn deliver(controls: &mut Controls, triangles: &Triangles) {
    let mesh = TriangleMesh::new(
        triangles.iter().map(|corners| corners.map(|corner| corner - CORNER_M)).collect(),
    );
    controls.colliders.set_mesh(0, MeshState::Ready(Arc::new(mesh)));
    controls.update(&Input::default(), 0.016);
}

/// Facing north from over the origin.
fn at(height_m: f64, mode: CameraMode) -> View {
    View { eye_m: [0.0, height_m, 0.0], pitch_deg: 0.0, mode, ..View::default() }
}

fn among(triangles: &Triangles, view: View) -> Controls {
    let mut controls = Controls::new(&yard(None, view));
    deliver(&mut controls, triangles);
    controls
}

fn walker(triangles: &Triangles) -> Controls {
    among(triangles, at(1.7, CameraMode::Walk))
}

/// Returns the highest that the eye has been.
fn hold(controls: &mut Controls, input: Input, seconds: f32, frame_rate: f32) -> f64 {
    let frame = |_| {
        controls.update(&input, 1.0 / frame_rate);
        controls.camera.eye_m.y
    };
    (0..(seconds * frame_rate) as u32).map(frame).fold(f64::MIN, f64::max)
}

/// Where the feet are after walking north for three seconds, and then resting.
fn feet_after_a_walk(controls: &mut Controls, frame_rate: f32) -> DVec3 {
    hold(controls, AHEAD, 3.0, frame_rate);
    hold(controls, Input::default(), 3.0, frame_rate);
    assert!(!controls.update(&Input::default(), 0.016), "a walker that is left alone rests");
    controls.camera.eye_m - DVec3::Y * 1.7
}

#[test]
fn stairs_are_climbed_and_a_higher_step_is_not() {
    let stairs = |rise_m: f32, count: u8| -> Triangles {
        (1..=count)
            .flat_map(|step| {
                block(
                    [-2.0, 0.0, -50.0],
                    [2.0, rise_m * f32::from(step), -1.0 - 0.25 * f32::from(step)],
                )
            })
            .collect()
    };
    for frame_rate in FRAME_RATES {
        for (rise_m, count, height_m) in
            [(0.2, 15, 3.0), (0.25, 8, 2.0), (0.39, 1, 0.39), (0.55, 1, 0.0)]
        {
            let feet_m = feet_after_a_walk(&mut walker(&stairs(rise_m, count)), frame_rate);
            assert!((feet_m.y - height_m).abs() < 0.001, "{rise_m} m at {frame_rate} Hz: {feet_m}");
            assert_eq!(feet_m.z < -8.0, height_m > 0.0, "{rise_m} m at {frame_rate} Hz: {feet_m}");
        }
    }
}

#[test]
fn the_eye_glides_up_a_step() {
    let mut controls = walker(&block([-2.0, 0.0, -50.0], [2.0, 0.35, -2.0]));
    for _ in 0..120 {
        let before_m = controls.camera.eye_m.y;
        controls.update(&AHEAD, 1.0 / 60.0);
        assert!((0.0..0.07).contains(&(controls.camera.eye_m.y - before_m + 1e-6)));
    }
    assert!((controls.camera.eye_m.y - 2.05).abs() < 0.001);
}

#[test]
fn a_ramp_is_climbed_up_to_the_steepest_slope_and_jumping_gains_nothing_on_a_steeper_one() {
    for frame_rate in FRAME_RATES {
        assert!((feet_after_a_walk(&mut walker(&ramp(48.0)), frame_rate).y - 3.0).abs() < 0.001);
        let mut barred = walker(&ramp(56.0));
        let highest_m = hold(&mut barred, Input { jump: true, ..AHEAD }, 8.0, frame_rate);
        assert!(highest_m < 2.7 && barred.camera.eye_m.z > -3.0, "{highest_m} at {frame_rate} Hz");
    }
}

#[test]
fn a_walker_slides_along_a_wall_and_stops_in_a_corner() {
    let mut controls = walker(&[wall(-3.0), block([6.0, 0.0, -9.0], [7.0, 4.0, 9.0])].concat());
    controls.camera.heading_deg = 45.0;
    hold(&mut controls, AHEAD, 4.0, 60.0);
    assert!(
        controls.camera.eye_m.distance(DVec3::new(5.7, 1.7, -2.7)) < 0.02,
        "{}",
        controls.camera.eye_m
    );
}

#[test]
fn a_doorway_lets_a_walker_through_unless_it_is_too_narrow_or_too_low() {
    let doorway = |width_m: f32, height_m: f32| {
        let side = |sign: f32| block([sign * width_m / 2.0, 0.0, -3.3], [sign * 20.0, 4.0, -3.0]);
        [side(-1.0), side(1.0), block([-1.0, height_m, -3.3], [1.0, 4.0, -3.0])].concat()
    };
    for (width_m, height_m, passes) in [(0.65, 1.85, true), (0.55, 2.0, false), (1.0, 1.7, false)] {
        // It comes a little off the middle, and the jamb guides it in.
        let mut controls = among(
            &doorway(width_m, height_m),
            View { eye_m: [0.12, 1.7, 0.0], ..at(1.7, CameraMode::Walk) },
        );
        assert_eq!(
            feet_after_a_walk(&mut controls, 60.0).z < -5.0,
            passes,
            "{width_m} by {height_m}"
        );
    }
}

#[test]
fn a_jump_is_as_high_at_any_frame_rate_and_a_ceiling_stops_it() {
    let jump = |controls: &mut Controls, frame_rate: f32| {
        controls.update(&Input { jump: true, ..Input::default() }, 1.0 / frame_rate);
        let highest_m = hold(controls, Input::default(), 2.0, frame_rate) - 1.7;
        assert!((controls.camera.eye_m.y - 1.7).abs() < 1e-6);
        highest_m
    };
    for frame_rate in [15.0, 60.0, 240.0] {
        assert!((jump(&mut walker(&wall(-9.0)), frame_rate) - 0.73).abs() < 0.02);
    }
    assert!(
        (jump(&mut walker(&block([-5.0, 2.1, -5.0], [5.0, 2.2, 5.0])), 240.0) - 0.3).abs() < 0.01
    );
    let mut grounded = Controls::new(&Manifest {
        navigation: Some(Navigation { jumps: false, ..Navigation::default() }),
        ..yard(None, at(1.7, CameraMode::Walk))
    });
    deliver(&mut grounded, &wall(-9.0));
    assert!(jump(&mut grounded, 60.0).abs() < 1e-6);
}

/// Planks 4 m up, with gaps between them, from 1 m behind the origin to 8 m ahead.
fn bridge() -> Triangles {
    (0..30_u8)
        .flat_map(|plank| {
            let z = 1.0 - 0.3 * f32::from(plank);
            block([-1.0, 3.95, z - 0.22], [1.0, 4.0, z])
        })
        .collect()
}

#[test]
fn a_walker_waits_for_a_floor_crosses_it_and_falls_off_its_end_on_a_planet_too() {
    for planet in [None, Some(Planet::default())] {
        let view = View { site_deg: Site([40.0, -70.0]), ..at(5.7, CameraMode::Walk) };
        let mut controls = Controls::new(&yard(planet, view));
        let start = controls.camera;
        hold(&mut controls, AHEAD, 2.0, 60.0);
        assert_eq!((controls.camera, start.eye_m.y), (start, 5.7));

        deliver(&mut controls, &bridge());
        for _ in 0..100 {
            controls.update(&AHEAD, 1.0 / 60.0);
            assert!((controls.camera.eye_m.y - 5.7).abs() < 0.001, "{}", controls.camera.eye_m);
        }
        let feet_m = feet_after_a_walk(&mut controls, 60.0);
        assert!(feet_m.y.abs() < 0.001 && feet_m.z < -15.0, "{feet_m}");
    }
}

#[test]
fn a_walker_stops_at_the_box_of_a_pending_mesh_and_can_go_back() {
    let mut controls =
        Controls::new(&yard(None, View { eye_m: [0.0, 1.7, 66.0], ..at(1.7, CameraMode::Walk) }));
    hold(&mut controls, AHEAD, 3.0, 60.0);
    assert!((61.0..61.5).contains(&controls.camera.eye_m.z), "{}", controls.camera.eye_m);
    hold(&mut controls, Input { travel: -Vec3::Z, ..AHEAD }, 1.0, 60.0);
    assert!(controls.camera.eye_m.z > 63.0);
}

#[test]
fn what_is_hidden_or_not_solid_holds_nobody() {
    let id = ObjectId { model: 0, instance: 0 };
    let mut controls = among(&bridge(), at(5.7, CameraMode::Walk));
    controls.colliders.set_shown(id, false);
    hold(&mut controls, Input::default(), 2.0, 60.0);
    assert!((controls.camera.eye_m.y - 1.7).abs() < 1e-6);

    let mut world = yard(None, at(1.7, CameraMode::Walk));
    world.collision.passable.push(id);
    let mut controls = Controls::new(&world);
    deliver(&mut controls, &wall(-3.0));
    assert!(feet_after_a_walk(&mut controls, 60.0).z < -10.0);
}

#[test]
fn a_door_that_appears_around_a_walker_lets_it_out_but_a_wall_that_it_starts_beside_holds() {
    for (thickness_m, z) in [(0.08, -0.04), (0.08, -0.07), (0.4, -0.2)] {
        let door = block([-1.0, 0.0, z], [1.0, 2.0, z + thickness_m]);
        assert!(feet_after_a_walk(&mut walker(&door), 60.0).z < -8.0, "{thickness_m} m at {z}");
    }
    let thick_wall = block([-9.0, 0.0, -0.2], [9.0, 3.0, -0.1]);
    assert!(feet_after_a_walk(&mut walker(&thick_wall), 60.0).z > -0.01);
}

#[test]
fn a_visitor_who_must_walk_looks_about_from_an_aerial_view_and_comes_down_with_the_first_step() {
    let navigation = Some(Navigation { modes: vec![CameraMode::Walk], ..Navigation::default() });
    let mut controls =
        Controls::new(&Manifest { navigation, ..yard(None, at(15.0, CameraMode::Orbit)) });
    deliver(&mut controls, &wall(-9.0));
    for (input, height_m) in [(Input { rotation: Vec2::X, ..Input::default() }, 15.0), (AHEAD, 1.7)]
    {
        controls.keep_to_modes(&input);
        controls.update(&input, 0.016);
        assert_eq!((controls.mode, controls.camera.eye_m.y), (CameraMode::Walk, height_m));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_input_at_any_frame_rate_takes_a_camera_out_of_a_closed_room(
        mode in prop::sample::select(&CameraMode::ALL[..]),
        frames in prop::collection::vec(([-1.0..1.0_f32, -1.0..1.0, -1.0..1.0], [-0.5..0.5_f32, -0.5..0.5], -3.0..3.0_f32, any::<[bool; 2]>(), 0.001..2.0_f32), 60),
    ) {
        let room = [block([-4.0, 3.0, -4.0], [4.0, 6.5, 4.0]), block([1.0, 3.0, 1.0], [2.0, 3.9, 2.0]), quad([vec3a(-4.0, 3.0, -1.0), vec3a(-1.0, 3.0, -4.0), vec3a(-3.0, 6.5, -4.0), vec3a(-4.0, 6.5, -3.0)])];
        let mut controls = among(&room.concat(), at(4.7, mode));
        for (travel, turn, zoom, [boost, jump], elapsed_s) in frames {
            controls.update(&Input { travel: travel.into(), rotation: turn.into(), zoom, boost, jump, ..AHEAD }, elapsed_s);
            let eye_m = controls.camera.eye_m;
            prop_assert!(eye_m.x.abs().max(eye_m.z.abs()) < 3.71 && (3.29..6.5).contains(&eye_m.y), "{mode:?}: {eye_m}");
        }
    }
}

#[test]
fn terrain_that_is_too_steep_is_not_climbed() {
    let crags = Layer { resolution_m: 60.0, height_m: 40.0, levels: 2, ..Layer::default() };
    let steepest_climb = |steepest_deg| {
        let mut controls = Controls::new(&Manifest {
            terrain: Terrain { layers: vec![crags.clone()], ..Terrain::default() },
            navigation: Some(Navigation { steepest_deg, ..Navigation::default() }),
            views: vec![at(1.7, CameraMode::Walk)],
            ..Manifest::default()
        });
        let climb_deg = |step: u16| {
            // A walker who has slid into a hollow stays there, so it starts anew every two seconds.
            if step.is_multiple_of(8) {
                let eye_m = [f64::from(step), 1.7, 0.0];
                controls.go_to(&View {
                    eye_m,
                    heading_deg: step.into(),
                    ..at(1.7, CameraMode::Walk)
                });
            }
            let from_m = controls.camera.eye_m;
            hold(&mut controls, Input { steer: 0.2, ..AHEAD }, 0.25, 60.0);
            let way_m = controls.camera.eye_m - from_m;
            if way_m.length() > 0.3 {
                way_m.y.atan2(way_m.with_y(0.0).length()).to_degrees()
            } else {
                0.0
            }
        };
        (0..400).map(climb_deg).fold(0.0, f64::max)
    };
    let (free_deg, held_deg) = (steepest_climb(90.0), steepest_climb(30.0));
    assert!(free_deg > 50.0 && (15.0..32.0).contains(&held_deg), "{free_deg} and {held_deg}");
}

#[test]
fn visitors_stay_within_overlapping_boundaries_and_under_their_ceiling() {
    for planet in [None, Some(Planet::default())] {
        let circle = |z| Boundary {
            at_m: [0.0, z],
            radius_m: 30.0,
            ceiling_m: Some(20.0),
            ..Boundary::default()
        };
        let navigation = Some(Navigation {
            boundaries: vec![circle(0.0), circle(-50.0)],
            ..Navigation::default()
        });
        let world =
            Manifest { navigation, models: Vec::new(), ..yard(planet, at(5.0, CameraMode::Fly)) };
        let mut controls = Controls::new(&world);
        hold(&mut controls, Input { travel: Vec3::Z + Vec3::Y, boost: true, ..AHEAD }, 5.0, 30.0);
        assert!(
            controls.camera.eye_m.distance(DVec3::new(0.0, 20.0, -80.0)) < 0.1,
            "{}",
            controls.camera.eye_m
        );
        assert!(!controls.return_to_boundaries());

        // From a view outside, a visitor can only come nearer.
        controls.go_to(&View {
            eye_m: [100.0, 5.0, 0.0],
            heading_deg: 90.0,
            ..at(5.0, CameraMode::Fly)
        });
        hold(&mut controls, AHEAD, 2.0, 30.0);
        assert!((controls.camera.eye_m.x - 100.0).abs() < 0.01, "{}", controls.camera.eye_m);
        assert!(controls.return_to_boundaries() && (controls.camera.eye_m.x - 30.0).abs() < 0.01);
    }
}

/// The camera's way through one flight of a tour, from the first of two views to the second.
fn flight(controls: &mut Controls, world: &Manifest) -> Vec<DVec3> {
    let (mut tour, plan) = (Tour::default(), world.tour_plan());
    tour.step_to(1);
    let way = std::iter::from_fn(|| {
        let progress = tour.advance(
            controls,
            Itinerary { plan: &plan, views: &world.views, cuts: false },
            0.02,
        );
        (progress != TourProgress::SetsOut(0)).then_some(controls.camera.eye_m)
    });
    way.collect()
}

#[test]
fn a_tour_flies_over_a_wall_and_cuts_into_a_closed_room() {
    let mut world = yard(None, at(2.0, CameraMode::Fly));
    world.views.push(View { eye_m: [0.0, 2.0, -30.0], ..at(2.0, CameraMode::Fly) });
    let mut controls = Controls::new(&world);
    deliver(&mut controls, &block([-50.0, 0.0, -16.0], [50.0, 8.0, -14.0]));
    let way = flight(&mut controls, &world);
    let over: Vec<_> = way.iter().filter(|eye_m| (-16.0..-14.0).contains(&eye_m.z)).collect();
    assert!(!over.is_empty() && over.iter().all(|eye_m| eye_m.y > 8.0), "{over:?}");

    controls.go_to(&world.views[0]);
    deliver(&mut controls, &block([-4.0, 0.1, -34.0], [4.0, 4.0, -26.0]));
    assert!(flight(&mut controls, &world).iter().all(|eye_m| eye_m.z == -30.0));
}

#[test]
fn a_tour_clears_narrow_ridges_without_skimming_them() {
    for seed in 0..8 {
        let ridges = Layer { resolution_m: 250.0, height_m: 150.0, levels: 3, ..Layer::default() };
        let views = [0.0, -3000.0]
            .map(|z| View { eye_m: [0.0, 3.0, z], ..at(3.0, CameraMode::Fly) })
            .into();
        let world = Manifest {
            terrain: Terrain { seed, layers: vec![ridges] },
            views,
            ..Manifest::default()
        };
        let mut controls = Controls::new(&world);
        let way = flight(&mut controls, &world);
        let lowest_m = way
            .iter()
            .map(|&eye_m| eye_m.y - controls.floor().height_m(eye_m))
            .fold(f64::MAX, f64::min);
        assert!(lowest_m > 1.5, "seed {seed}: {lowest_m}");
    }
}

#[test]
fn an_upright_window_keeps_the_width_of_a_wide_one() {
    let camera = walker(&wall(-9.0)).camera;
    let edge = |aspect: f32| camera.fitted_to(aspect).ray(vec2(1.0, 0.0), aspect).direction;
    assert!(
        edge(0.75).distance(edge(16.0 / 9.0)) < 1e-4
            && edge(390.0 / 844.0).distance(edge(16.0 / 9.0)) < 1e-4
    );
    assert!(camera.fitted_to(1.0) == camera && edge(0.99).distance(edge(1.0)) < 0.01);
}

fn in_water(depth_m: f32) -> Controls {
    let sea = Some(Sea { level_m: depth_m, ..Sea::default() });
    let mut controls = Controls::new(&Manifest { sea, ..yard(None, at(1.7, CameraMode::Walk)) });
    deliver(&mut controls, &wall(-1000.0));
    controls
}

#[test]
fn a_walker_wades_more_slowly_and_swims_with_its_head_above_water() {
    let [dry, wading, swimming] =
        [-1.0, 0.8, 20.0].map(|depth_m| feet_after_a_walk(&mut in_water(depth_m), 60.0));
    assert!(
        dry.y.abs() < 0.01 && wading.y.abs() < 0.01 && (swimming.y + 1.7 - 20.35).abs() < 0.01,
        "{dry} {wading} {swimming}"
    );
    assert!(
        (0.4..0.7).contains(&(wading.z / dry.z)) && (0.4..0.5).contains(&(swimming.z / dry.z)),
        "{dry} {wading} {swimming}"
    );
}

#[test]
fn a_swimmer_dives_as_far_as_the_bed_and_comes_up_again() {
    for frame_rate in FRAME_RATES {
        let mut controls = in_water(5.0);
        hold(&mut controls, Input { travel: Vec3::NEG_Y, ..AHEAD }, 5.0, frame_rate);
        assert!(
            (controls.camera.eye_m.y - 1.7).abs() < 0.05,
            "{frame_rate}: {}",
            controls.camera.eye_m
        );
        hold(&mut controls, Input { travel: Vec3::Y, ..AHEAD }, 5.0, frame_rate);
        assert!(
            (controls.camera.eye_m.y - 5.35).abs() < 0.05,
            "{frame_rate}: {}",
            controls.camera.eye_m
        );
    }
}
