//! Thin things in motion, which the blending of frames keeps steady.

use farfield_engine::{Gpu, Quality, Screen};
use farfield_player::Offscreen;
use glam::{DVec3, dvec3, vec3};

use super::browser::screenshot;
use super::room::write_blocks;
use super::support::chromium::Page;
use super::support::driver::Driver;
use super::support::spy;
use super::*;

/// A black rope, 0.6 pixels thick, that crosses the picture at a slant before a white sky.
const ROPE: &str = r##"views: [(eye_m: (0, 50, 0), pitch_deg: 30, fov_deg: 20, mode: Fly)],
    skies: [(toward_sun: [(0, "#ffffff")], away_from_sun: [(0, "#ffffff")], bodies: [], clouds: [], visibility_m: 500000)],
    materials: [(name: "m", finish: (colour: "#000000", unlit: true))],
    objects: [(model: "blocks.obj", position_m: (0, 55, -8.66), rotation_deg: (0, 0, 5), materials: {"default": "m"})]"##;

/// Its frames are not multisampled, so only their blending can smooth them.
struct Film {
    driver: Driver,
    screen: Screen,
}

impl Film {
    fn of_rope(gpu: &Gpu, fields: &str, quality: Quality) -> Self {
        let dir = TestDir::new();
        write_plain(&dir, "place", &format!("{fields}{ROPE}"));
        write_blocks(&dir, "place/blocks.obj", &[[vec3(-9.0, 0.0, 0.0), vec3(9.0, 0.017, 0.017)]]);
        let mut driver = Driver::on(gpu.clone(), &dir.bake_folder("place"));
        driver.engine.set_quality(quality);
        driver.settle();
        Self { driver, screen: Screen::new(gpu).unwrap() }
    }

    /// The last of so many frames, between which the camera takes that step.
    fn after(&mut self, frames: usize, step_m: DVec3) -> RgbImage {
        let frame = |_| {
            self.driver.camera.eye_m += step_m;
            self.driver.frame();
            self.driver.draw(&mut self.screen, false)
        };
        (0..frames).map(frame).reduce(|_, later| later).unwrap()
    }
}

/// How much of the rope the column with the least of it shows, over the mean of all. It is 1 for a rope with no gaps.
fn evenness(picture: &RgbImage) -> f32 {
    let white = picture[(0, 0)][1] - 2;
    let darkness = |x| {
        (0..picture.height())
            .map(|y| f32::from(white.saturating_sub(picture[(x, y)][1])))
            .sum::<f32>()
    };
    let columns: Vec<f32> = (10..picture.width() - 10).map(darkness).collect();
    columns.iter().copied().fold(f32::MAX, f32::min) * columns.len() as f32
        / columns.iter().sum::<f32>()
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn a_rope_that_is_thinner_than_a_pixel_has_no_gaps_while_the_camera_moves() {
    let offscreen = Offscreen::new().unwrap();
    let (gpu, step_m) = (offscreen.gpu(), dvec3(0.0, 0.02, 0.0));
    let [flat, round, fallback] =
        [(gpu, ""), (gpu, "planet: (radius_m: 1000),"), (&gpu.without_depth_textures(), "")].map(
            |(gpu, fields)| {
                evenness(&Film::of_rope(gpu, fields, Quality::Medium).after(20, step_m))
            },
        );
    assert!(flat > 0.4 && round > 0.4 && fallback < 0.1, "{flat}, {round} and {fallback}");
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn a_fast_move_leaves_only_a_faint_trail_and_a_stop_leaves_none() {
    let offscreen = Offscreen::new().unwrap();
    let [mut blended, mut plain] = [offscreen.gpu(), &offscreen.gpu().without_depth_textures()]
        .map(|gpu| Film::of_rope(gpu, "", Quality::Medium));
    let mut pictures_after = |last_step_m| {
        [&mut blended, &mut plain].map(|film| {
            film.after(5, dvec3(0.0, 0.02, 0.0));
            film.after(1, last_step_m)
        })
    };
    let [at_rest, expected] = pictures_after(DVec3::ZERO);
    assert!(at_rest == expected);
    let [moved, expected] = pictures_after(dvec3(0.0, 0.4, 0.0));
    let is_far_from_rope = |&(x, y): &(u32, u32)| {
        (0..20 * 5).all(|at| expected[(x + at % 20 - 10, y + at / 20 - 2)][1] > 230)
    };
    let sky = (10..150).flat_map(|x| (2..88).map(move |y| (x, y))).filter(is_far_from_rope);
    let trail = sky.map(|pixel| expected[pixel][1].abs_diff(moved[pixel][1])).max().unwrap();
    assert!((1..30).contains(&trail), "{trail}");
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn high_blends_frames_in_motion_and_through_a_pause_and_not_at_rest() {
    let offscreen = Offscreen::new().unwrap();
    let mut film = Film::of_rope(offscreen.gpu(), "", Quality::High);
    let moving = evenness(&film.after(20, dvec3(0.0, 0.02, 0.0)));
    let paused = evenness(&film.after(1, DVec3::ZERO));
    film.driver.settle();
    let resting = evenness(&film.after(1, DVec3::ZERO));
    assert!(moving > 0.4 && paused > 0.1 && resting < 0.05, "{moving}, {paused} and {resting}");
}

#[test]
#[ignore = "needs Chromium: run ./dev test"]
fn a_multisampled_canvas_shows_the_blended_frames_and_comes_to_rest() {
    let dir = published_yard();
    let server = dir.serve("site");
    let page = spy::loaded(Page::new((400, 240)), &format!("{}yard/?quality=high", server.url), "");
    let programs: u32 = page.eval("spy.programs");
    let [samples, magenta]: [u32; 2] = page.eval(
        "await (spy.skipsDraws = false, spy.turn(12, 0.1)).then(() => {
            const gl = document.querySelector('canvas').getContext('webgl'), rgba = new Uint8Array(400 * 240 * 4);
            gl.readPixels(0, 0, 400, 240, gl.RGBA, gl.UNSIGNED_BYTE, rgba);
            const magenta = rgba.filter((red, at) => at % 4 == 0 && rgba[at + 1] + 50 < Math.min(red, rgba[at + 2]));
            return [gl.getParameter(gl.SAMPLES), magenta.length];
        })",
    );
    page.wait_until_loaded();
    let at_rest = magenta_pixels(&screenshot(&page)) as u32;
    assert!(
        samples > 1 && at_rest > 500 && magenta.abs_diff(at_rest) < at_rest / 8,
        "{samples}, {magenta} and {at_rest}"
    );
    assert_eq!((page.eval::<u32>("spy.programs"), page.complaints()), (programs + 1, Vec::new()));
}
