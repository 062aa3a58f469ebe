//! Point and spot lights, as they are drawn.

use farfield_engine::{Controls, Target};
use farfield_player::Offscreen;
use glam::{Vec3, vec3};

use super::browser::screenshot;
use super::room::{BLACK_SKY, Block, GREY_GROUND, draw_place, light_at, room, write_blocks};
use super::support::chromium::Page;
use super::support::driver::Driver;
use super::*;

/// From 40 m straight up, with north at the top, a pixel is 10 cm of the ground.
const FROM_ABOVE: &str = "views: [(eye_m: (0, 40, 0), pitch_deg: -89, fov_deg: 28.07)]";

const WHITE: &str = r##"colour: "#ffffff", glow: 0"##;

fn at_night(blocks: &[Block], fields: &str) -> RgbImage {
    draw_place(
        &TestDir::new(),
        blocks,
        &format!("{FROM_ABOVE}, {GREY_GROUND}, skies: [({BLACK_SKY})], {fields}"),
    )
}

fn ground_at(picture: &RgbImage, x_m: f32, z_m: f32) -> f32 {
    light_at(picture, (100.0 + x_m * 10.0) as u32, (107.0 + z_m * 10.0) as u32).y
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn a_point_light_follows_the_inverse_square_and_the_cosine_and_ends_at_its_range() {
    let picture = at_night(
        &[],
        &format!("lights: [({WHITE}, position_m: (0, 3, 0), on_ground: true, range_m: 9)]"),
    );
    let law = |x_m: f32| {
        let squared = x_m * x_m + 9.0;
        (9.0 / 4.0_f32).powi(2) * 3.0 / squared.powf(1.5) * (1.0 - (squared / 81.0).powi(2)).powi(2)
    };
    // The ground's own grain varies by a tenth.
    for x_m in [0.0, 2.0, 4.0, 6.0] {
        let albedo = ground_at(&picture, x_m, 0.0) / law(x_m);
        assert!((0.22..0.33).contains(&albedo), "{albedo} at {x_m} m");
    }
    assert!(ground_at(&picture, 9.0, 0.0) < 1e-4);
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn a_spot_light_lights_its_cone_and_turns() {
    let spot = |turn_deg: f32| {
        at_night(
            &[],
            &format!(
                "lights: [({WHITE}, position_m: (0, 5, 0), cone_deg: 40, softness: 0.1, rotation_deg: (0, 0, {turn_deg}), range_m: 20)]"
            ),
        )
    };
    let (down, east) = (spot(0.0), spot(45.0));
    assert!(
        ground_at(&down, 1.2, 0.0) > 0.1
            && ground_at(&down, 2.3, 0.0) < 1e-3
            && ground_at(&down, 5.0, 0.0) < 1e-3
    );
    assert!(ground_at(&east, 5.0, 0.0) > 0.05 && ground_at(&east, 0.0, 0.0) < 1e-3);
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn a_lamp_shines_out_of_its_door_and_not_through_its_walls_however_near_it_hangs() {
    let house = |light: &str| {
        at_night(
            &room(0.02, 1.2),
            &format!(
                r#"objects: [(model: "blocks.obj")], lights: [({WHITE}, range_m: 15, {light})]"#
            ),
        )
    };
    for x_m in [0.0, -2.75] {
        let picture = house(&format!("position_m: ({x_m}, 2, 0)"));
        assert!(ground_at(&picture, 4.5, 0.0) > 0.005, "the door, from {x_m}");
        for [out_x_m, out_z_m] in [[-3.7, 0.0], [-6.0, 1.0], [0.0, 3.7], [0.0, -3.7], [4.5, 2.5]] {
            assert!(
                ground_at(&picture, out_x_m, out_z_m) < 5e-4,
                "{out_x_m}, {out_z_m} from {x_m}"
            );
        }
    }
    assert!(ground_at(&house("position_m: (0, 2, 0), shadows: false"), -3.7, 0.0) > 0.03);
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn each_copy_that_shows_has_its_models_light_and_a_lantern_does_not_block_its_own() {
    let lantern = [[Vec3::splat(-0.3), Vec3::splat(0.3)]];
    let copy = |x_m: f32, more: &str| {
        format!(r#"(model: "blocks.obj", position_m: ({x_m}, 2, 0), {more})"#)
    };
    let objects =
        [copy(-6.0, ""), copy(0.0, "starts_hidden: true"), copy(6.0, "rotation_deg: (0, 90, 0)")]
            .join(",");
    let picture = at_night(
        &lantern,
        &format!(
            r#"objects: [{objects}], lights: [({WHITE}, model: "blocks.obj", range_m: 4.5, strength: 4)]"#
        ),
    );
    let [west, middle, east] = [-6.0, 0.0, 6.0].map(|x_m| ground_at(&picture, x_m, 1.0));
    assert!(west > 0.05 && east > 0.05 && middle < 1e-3, "{west}, {middle} and {east}");
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn a_lamp_post_blocks_its_light_neither_from_its_pole_nor_from_its_head_nor_as_part_of_a_street() {
    let post = [
        [vec3(-0.06, 0.0, -0.06), vec3(0.06, 2.8, 0.06)],
        [vec3(-0.24, 2.8, -0.24), vec3(0.24, 3.25, 0.24)],
    ];
    let street = [&post[..], &[[vec3(-9.0, 0.0, 8.0), vec3(9.0, 3.0, 9.0)]]].concat();
    for (blocks, height_m) in [(&post[..], 1.6), (&post, 3.0), (&street, 3.0)] {
        let light = format!(r#"({WHITE}, model: "blocks.obj", position_m: (0, {height_m}, 0))"#);
        let picture =
            at_night(blocks, &format!(r#"objects: [(model: "blocks.obj")], lights: [{light}]"#));
        assert!(ground_at(&picture, 2.5, 0.0) > 0.08, "{} blocks, at {height_m} m", blocks.len());
    }
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn the_eye_closes_in_a_room_that_a_lamp_would_burn_out() {
    let [adapted, burnt] = [1, 0].map(|adaptation| {
        let sky = format!(r##"toward_sun: [(0, "#203050")], away_from_sun: [(0, "#203050")], bodies: [], clouds: [], camera: (adaptation: {adaptation})"##);
        let fields = format!(r#"views: [(eye_m: (1, 1.5, 0), heading_deg: 270, mode: Fly)], skies: [({sky})], objects: [(model: "blocks.obj")], lights: [(position_m: (0, 2, 1))]"#);
        draw_place(&TestDir::new(), &room(0.2, 1.0), &fields)[(100, 100)][0]
    });
    assert!((130..175).contains(&adapted) && burnt > 200, "{adapted} and {burnt}");
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn what_waits_for_dusk_is_off_by_day_and_on_by_night() {
    let pane = [[vec3(4.0, 0.0, -1.0), vec3(6.0, 0.1, 1.0)]];
    let draw = |sky: &str, is_there: bool| {
        let (strength, dir) = (f32::from(is_there), TestDir::new());
        let fields = format!(
            r##"{FROM_ABOVE}, {GREY_GROUND}, skies: [({sky})], lights: [({WHITE}, position_m: (-5, 2, 0), range_m: 6, at_dusk: true, strength: {strength})],
            materials: [(name: "m", finish: (colour: "#000000", emission: "#a0a0a0", emission_strength: {strength}, emits_at_dusk: true))],
            objects: [(model: "blocks.obj", materials: {{"default": "m"}})]"##
        );
        draw_place(&dir, &pane, &fields)
    };
    assert!(difference(&draw("clouds: []", true), &draw("clouds: []", false)) < 0.05);
    let night = draw(BLACK_SKY, true);
    assert!(ground_at(&night, -5.0, 0.0) > 0.05 && ground_at(&night, 5.0, 0.0) > 0.3);
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn a_light_glints_on_metal_on_wet_ground_and_on_water_and_lights_plants() {
    // The middle of the picture mirrors the light, which is out of view.
    let brightest = |sky: &str, fields: &str| {
        let view = "views: [(eye_m: (0, 3, 6), pitch_deg: -18.4, fov_deg: 10, mode: Fly)]";
        let ground =
            r##"ground: (zones: [(surface: (pattern: Snow, dark: "#303030", light: "#303030"))])"##;
        let light = format!("lights: [({WHITE}, position_m: (0, 3, -6), range_m: 20)]");
        let floor = [[vec3(-2.0, 0.0, -2.0), vec3(2.0, 1.0, 2.0)]];
        let picture = draw_place(
            &TestDir::new(),
            &floor,
            &format!("{view}, {ground}, skies: [({BLACK_SKY}, {sky})], {light}, {fields}"),
        );
        f32::from(picture.pixels().map(|pixel| pixel[1]).max().unwrap())
    };
    let dry = brightest("", "");
    let metal = r#"materials: [(name: "m", finish: (metalness: 1, roughness: 0.3))], objects: [(model: "blocks.obj", materials: {"default": "m"})]"#;
    let shrubs = "scatter: [(id: 0, kind: Plant(height_m: 1, colour: \"#c0f0c0\"), rules: (cover: 1, per_hectare: 30000))]";
    for (what, found) in [
        ("metal", brightest("", metal)),
        ("wet ground", brightest("precipitation: (wetness: 0.6)", "")),
        ("water", brightest("", "sea: (level_m: 1, waves: 0.05)")),
        ("plants", brightest("", shrubs)),
    ] {
        assert!(found > 1.5 * dry, "{what} shows {found}, and dry ground {dry}");
    }
}

/// `count` lights in rows of 25, which stand 8 m apart and go north from the camera.
fn avenue(count: u16) -> String {
    let light = |index: u16| {
        format!(
            "(position_m: ({}, 3, {}), range_m: 8)",
            (f32::from(index % 25) - 12.0) * 8.0,
            -8.0 * f32::from(index / 25)
        )
    };
    format!("lights: [{}]", (0..count).map(light).collect::<Vec<_>>().join(","))
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn five_hundred_lights_take_one_more_draw_and_the_far_ones_are_glowing_points() {
    let (dir, offscreen) = (TestDir::new(), Offscreen::new().unwrap());
    let draw_calls = [0, 500].map(|count| {
        write_plain(
            &dir,
            "place",
            &format!("views: [(eye_m: (0, 8, 10))], skies: [({BLACK_SKY})], {}", avenue(count)),
        );
        let mut driver = Driver::new(&offscreen, &dir.bake_folder("place"));
        driver.settle();
        let target = Target::new(offscreen.gpu(), driver.size_px).unwrap();
        target.while_bound(|| driver.engine.draw(target.rect()));
        driver.engine.stats().draw_calls
    });
    assert_eq!(draw_calls[1], draw_calls[0] + 1);

    let far = "views: [(eye_m: (0, 30, 2000), pitch_deg: 0, fov_deg: 20, mode: Fly)], lights: [(position_m: (0, 30, 0))]";
    let picture = draw_place(&dir, &[], &format!("skies: [({BLACK_SKY})], {far}"));
    let lit: Vec<_> = picture.enumerate_pixels().filter(|(_, _, pixel)| pixel[0] > 20).collect();
    assert!(
        (1..30).contains(&lit.len())
            && lit.iter().all(|(x, y, _)| x.abs_diff(100) < 4 && y.abs_diff(100) < 4),
        "{lit:?}"
    );
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn only_a_light_that_flickers_keeps_a_still_scene_drawing() {
    let (dir, offscreen) = (TestDir::new(), Offscreen::new().unwrap());
    let is_animated = [0, 1].map(|flicker| {
        write_plain(&dir, "place", &format!("lights: [(position_m: (0, 3, -9), flicker: {flicker})], views: [(eye_m: (0, 2, 0))]"));
        let mut driver = Driver::new(&offscreen, &dir.bake_folder("place"));
        driver.settle();
        driver.engine.is_animated()
    });
    assert_eq!(is_animated, [false, true]);
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn a_context_with_few_samplers_has_the_nearest_lights_and_a_planet_has_them_as_a_flat_world_does() {
    let (dir, offscreen) = (TestDir::new(), Offscreen::new().unwrap());
    let fields = format!(
        r#"{FROM_ABOVE}, {GREY_GROUND}, skies: [({BLACK_SKY})], lights: [(position_m: (-4, 3, 0), on_ground: true), (position_m: (4, 4, 2), on_ground: true, cone_deg: 60)]"#
    );
    let full = draw_place(&dir, &[], &fields);
    let baked = dir.bake_folder("place");
    let mut driver = Driver::on(offscreen.gpu().with_few_samplers(), &baked);
    (driver.size_px, driver.camera) = ([200, 200], Controls::new(&baked.manifest).camera);
    driver.settle();
    let target = Target::new(offscreen.gpu(), driver.size_px).unwrap();
    let pixels = target.while_bound(|| {
        driver.engine.draw(target.rect());
        offscreen.gpu().read_pixels(driver.size_px)
    });
    let few = image::DynamicImage::from(image::RgbaImage::from_raw(200, 200, pixels).unwrap())
        .into_rgb8();
    assert!(
        ground_at(&full, -4.0, 0.0) > 0.1 && difference(&few, &full) < 1.5,
        "{}",
        difference(&few, &full)
    );

    let site = "site_deg: (40, 70)";
    let on_planet = format!(
        r#"planet: (home_deg: (40, 70)), {}, {GREY_GROUND}, skies: [({BLACK_SKY})], objects: [(model: "blocks.obj", {site}, on_ground: true)],
        lights: [({WHITE}, {site}, position_m: (0, 2, 0), on_ground: true, range_m: 15)]"#,
        FROM_ABOVE.replace("eye_m", &format!("{site}, eye_m"))
    );
    let picture = draw_place(&dir, &room(0.02, 1.2), &on_planet);
    let [door, wall] = [4.5, -4.5].map(|x_m| ground_at(&picture, x_m, 0.0));
    assert!(door > 0.01 && wall < door / 10.0, "{door} and {wall}");
}

#[test]
#[ignore = "needs Chromium: run ./dev test"]
fn a_browser_draws_a_rainy_night_with_every_effect_as_render_does() {
    let dir = TestDir::new();
    let effects = "camera: (exposure: 0.5, bloom: 0.5), mist: (top_m: 2, visibility_m: 80), precipitation: (rain: 0.5), volumetric_clouds: (base_m: 200)";
    let fields = format!(
        r##"views: [(eye_m: (10, 1.7, 2), heading_deg: 280, mode: Fly)], {GREY_GROUND}, objects: [(model: "blocks.obj")],
        skies: [(toward_sun: [(0, "#304060")], away_from_sun: [(0, "#304060")], bodies: [], clouds: [], {effects})],
        lights: [(position_m: (0, 2, 0)), (position_m: (5, 3, -4), colour: "#ff40ff")]"##
    );
    write_plain(&dir, "place", &fields);
    write_blocks(&dir, "place/blocks.obj", &room(0.2, 1.5));
    let expected = render(&dir, "place", (320, 180));
    dir.run("publish place --out site");
    let (server, page) = (dir.serve("site"), Page::new((320, 180)));
    page.open(&format!("{}place/", server.url), "");
    page.wait_until_loaded();
    assert_same_picture(&screenshot(&page), &expected, 2.5);
    assert_eq!(page.complaints(), [""; 0]);
}
