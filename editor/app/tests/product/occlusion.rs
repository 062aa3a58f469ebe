//! The light in the shade: against a ray tracer, and as it is drawn.

use std::f32::consts::TAU;

use farfield_engine::Work;
use farfield_player::Offscreen;
use farfield_world::Runnable;
use farfield_world::features::occlusion::{IrradianceJob, Volume};
use glam::{Vec3, dvec3, vec3};

use super::room::{Block, GREY_GROUND, draw_place, light_at, room, write_blocks};
use super::support::driver::Driver;
use super::*;

const UP: usize = 2;
const DOWN: usize = 3;

const OVERCAST: &str =
    r##"skies: [(clouds: [], bodies: [], ambient_light: [(0, "#404040"), (1, "#b0b0b0")])]"##;

fn painted(colour: &str) -> String {
    format!(
        r#"materials: [(name: "m", finish: (colour: "{colour}"))], objects: [(model: "blocks.obj", materials: {{"default": "m"}})]"#
    )
}

/// Settles, and returns the last irradiance job that the engine asked for on the way.
fn last_job(driver: &mut Driver) -> Option<IrradianceJob> {
    let mut last = None;
    while driver.frame().pending > 0 {
        while let Some(request) = driver.unanswered.first() {
            if let Work::Run(job) = &request.work {
                last = job.downcast::<IrradianceJob>().cloned().or(last);
            }
            driver.answer(0);
        }
    }
    last
}

/// A volume that the engine has made around a camera near the origin, which is then the volume's middle.
struct Solved {
    job: IrradianceJob,
    result: Vec<u8>,
}

impl Solved {
    fn of(blocks: &[Block], fields: &str) -> Self {
        let (dir, offscreen) = (TestDir::new(), Offscreen::new().unwrap());
        write_plain(&dir, "place", &format!("views: [(eye_m: (0, 1.2, 0), mode: Fly)], {fields}"));
        write_blocks(&dir, "place/blocks.obj", blocks);
        let job = last_job(&mut Driver::new(&offscreen, &dir.bake_folder("place"))).unwrap();
        assert_eq!(job.eye_m, [0.0, 1.2, 0.0]);
        Self { result: job.run(), job }
    }

    fn ratio(&self, position_m: Vec3, face: usize) -> Vec3 {
        Volume::of(&self.result).unwrap().ratio(position_m, self.job.cell_m, self.job.scale(), face)
    }

    /// The middle of the cell that holds a point.
    fn snapped(&self, position_m: Vec3) -> Vec3 {
        ((position_m / self.job.cell_m).floor() + 0.5) * self.job.cell_m
    }
}

/// The cosine-weighted share of the sky that a level surface sees, by 2,000 rays.
fn traced_sky(origin: Vec3, blocks: &[Block]) -> f32 {
    const RAYS: u16 = 2000;
    let escapes = |&ray: &u16| {
        let (area, (sine, cosine)) = (
            (f32::from(ray) + 0.5) / f32::from(RAYS),
            (f32::from(ray) * 0.618_034 * TAU).sin_cos(),
        );
        let direction = vec3(cosine * area.sqrt(), (1.0 - area).sqrt(), sine * area.sqrt());
        blocks.iter().all(|block| {
            let [to_low, to_high] = block.map(|corner| (corner - origin) / direction);
            to_low.min(to_high).max_element().max(0.0) > to_low.max(to_high).min_element()
        })
    };
    (0..RAYS).filter(escapes).count() as f32 / f32::from(RAYS)
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn the_share_of_the_sky_agrees_with_a_ray_tracer_in_a_corner_under_an_arcade_and_by_a_tower() {
    let blocks = [
        [vec3(-5.0, 0.0, -5.0), vec3(5.0, 2.2, -4.9)],
        [vec3(-5.0, 0.0, -5.0), vec3(-4.9, 2.2, 5.0)],
        [vec3(-5.0, 2.2, -5.0), vec3(5.0, 2.4, -2.0)],
        [vec3(3.0, 0.0, 2.0), vec3(6.0, 12.0, 5.0)],
    ];
    let solved = Solved::of(&blocks, &format!("{OVERCAST}, {}", painted("#000000")));
    let places = (0..18 * 18_u16).map(|index| {
        vec3(f32::from(index % 18) / 2.0 - 4.4, 0.5, f32::from(index / 18) / 2.0 - 4.4)
    });
    let outdoors =
        places.map(|place| solved.snapped(place)).filter(|place| place.x < 2.8 || place.z < 1.8);
    let pairs: Vec<[f32; 2]> =
        outdoors.map(|place| [solved.ratio(place, UP).y, traced_sky(place, &blocks)]).collect();
    let errors = || pairs.iter().map(|[found, traced]| (found - traced).abs());
    let (mean, worst) = (errors().sum::<f32>() / pairs.len() as f32, errors().fold(0.0, f32::max));
    println!("over {} places the error is {mean} on average, and {worst} at worst", pairs.len());
    // Most of that is meant: the darkest places are lifted by 0.13, so that a closed room can be seen.
    assert!(mean < 0.085 && worst < 0.17, "{mean} on average, and {worst} at worst");
    let traced = || pairs.iter().map(|[_, traced]| *traced);
    assert!(
        traced().any(|share| share < 0.1) && traced().any(|share| share > 0.8),
        "the places are too much alike"
    );
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn shade_takes_the_colour_of_the_sunlit_ground_under_it() {
    let canopy = [[vec3(-1.0, 2.0, -1.0), vec3(1.0, 2.2, 1.0)]];
    let under_canopy = |colour: &str| {
        let ground =
            format!(r#"ground: (zones: [(surface: (dark: "{colour}", light: "{colour}"))])"#);
        Solved::of(&canopy, &format!("{ground}, {}", painted("#808080")))
            .ratio(vec3(0.0, 1.7, 0.0), DOWN)
    };
    let (red, green) = (under_canopy("#c02020"), under_canopy("#20c020"));
    assert!(red.x > 3.0 * red.y && green.y > 3.0 * green.x, "{red} and {green}");
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn a_closed_room_with_thin_walls_lets_no_sun_in_and_its_walls_and_corners_can_be_told_apart() {
    let fields = format!(
        "views: [(eye_m: (1, 1.5, 1), heading_deg: 315, fov_deg: 80, mode: Fly)], {GREY_GROUND}, {}",
        painted("#e0e0e0")
    );
    let picture = draw_place(&TestDir::new(), &room(0.01, 0.0), &fields);
    let brightest = picture.pixels().map(|pixel| pixel[1]).max().unwrap();
    assert!((60..170).contains(&brightest), "{brightest}");
    let [west, corner, north, floor] =
        [(30, 100), (104, 100), (170, 100), (100, 185)].map(|(x, y)| light_at(&picture, x, y));
    assert!(west.y > 1.15 * north.y && north.y > 1.1 * corner.y, "{west}, {north} and {corner}");
    assert!(floor.z < 1.25 * floor.x, "the floor is sky blue: {floor}");
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn no_daylight_leaks_into_the_corner_beside_a_door_however_thick_the_walls_are() {
    for wall_m in [0.02, 0.25] {
        let fields = format!(
            "views: [(eye_m: (-2, 1.5, -2), heading_deg: 135, pitch_deg: 0, fov_deg: 20, mode: Fly)], {GREY_GROUND}, {OVERCAST}, {}",
            painted("#e0e0e0")
        );
        let picture = draw_place(&TestDir::new(), &room(wall_m, 1.0), &fields);
        let row: Vec<u8> = (0..200).map(|x| picture[(x, 100)][1]).collect();
        let (in_corner, beside) = (row[70..130].iter().max().unwrap(), row[20].max(row[180]));
        assert!(*in_corner <= beside + 2, "walls of {wall_m} m: {row:?}");
    }
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn the_eye_adapts_indoors_unless_the_sky_says_not_to_and_occlusion_can_be_turned_off() {
    let wall = |camera: &str, occlusion: f32| {
        let fields = format!(
            "views: [(eye_m: (1, 1.5, 0), heading_deg: 270, mode: Fly)], skies: [(clouds: [], camera: ({camera}))], occlusion: {occlusion}, {}",
            painted("#e0e0e0")
        );
        light_at(&draw_place(&TestDir::new(), &room(0.2, 0.0), &fields), 100, 100).y
    };
    let (adapted, dark, flat) = (wall("", 1.0), wall("adaptation: 0", 1.0), wall("", 0.0));
    assert!(adapted > 1.6 * dark && flat > 4.0 * dark, "{adapted}, {dark} and {flat}");
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn the_ground_darkens_where_a_thing_stands_on_it_and_far_from_there_stays_as_it_was() {
    let block = [[vec3(-1.0, 0.0, -1.0), vec3(1.0, 1.0, 1.0)]];
    let [with, without] = [1, 0].map(|occlusion| {
        let view = "views: [(eye_m: (0, 2.5, 5), pitch_deg: -25, fov_deg: 70, mode: Fly)]";
        draw_place(
            &TestDir::new(),
            &block,
            &format!(
                "{view}, {GREY_GROUND}, {OVERCAST}, occlusion: {occlusion}, {}",
                painted("#606060")
            ),
        )
    });
    let [at_foot, in_the_open] =
        [(100, 122), (20, 60)].map(|(x, y)| light_at(&with, x, y).y / light_at(&without, x, y).y);
    assert!(at_foot < 0.85 && (0.95..1.05).contains(&in_the_open), "{at_foot} and {in_the_open}");
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn a_volume_is_made_again_when_an_object_or_the_camera_moves_and_not_when_the_camera_turns() {
    let (dir, offscreen) = (TestDir::new(), Offscreen::new().unwrap());
    let bake_at = |x_m: f32| {
        write_plain(
            &dir,
            "place",
            &format!(
                r#"views: [(eye_m: (0, 1.2, 0), mode: Fly)], {OVERCAST}, objects: [(model: "blocks.obj", position_m: ({x_m}, 0, 0))]"#
            ),
        );
        write_blocks(&dir, "place/blocks.obj", &[[vec3(-1.0, 2.0, -1.0), vec3(1.0, 2.2, 1.0)]]);
        dir.bake_folder("place")
    };
    let sky_at_origin =
        |job: IrradianceJob| Solved { result: job.run(), job }.ratio(vec3(0.0, 1.7, 0.0), UP).y;
    let mut driver = Driver::new(&offscreen, &bake_at(0.0));
    assert!(sky_at_origin(last_job(&mut driver).unwrap()) < 0.5);
    driver.camera.heading_deg += 120.0;
    assert_eq!(last_job(&mut driver), None);
    driver.set_world(&bake_at(7.0));
    assert!(sky_at_origin(last_job(&mut driver).unwrap()) > 0.9);
    driver.camera.eye_m += dvec3(3.0, 0.0, 0.0);
    assert!(last_job(&mut driver).is_some());
    driver.camera.eye_m.x += 5000.0;
    assert_eq!(last_job(&mut driver), None, "nothing is near");
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn the_floor_of_a_wood_is_darker_for_the_crowns_over_it() {
    let floor = |occlusion: f32| {
        let wood = "scatter: [(id: 0, kind: Plant(height_m: 9, bare: 0.4, spread: 0.5), rules: (cover: 1, per_hectare: 150))]";
        let sky = OVERCAST.replace("clouds: []", "clouds: [], camera: (adaptation: 0)");
        let view = "views: [(eye_m: (0, 1.5, 0), pitch_deg: -80, mode: Fly)]";
        light_at(
            &draw_place(
                &TestDir::new(),
                &[],
                &format!("{wood}, {view}, {sky}, {GREY_GROUND}, occlusion: {occlusion}"),
            ),
            100,
            100,
        )
        .y
    };
    let (with, without) = (floor(1.0), floor(0.0));
    assert!((0.2..0.75).contains(&(with / without)), "{with} and {without}");
}
