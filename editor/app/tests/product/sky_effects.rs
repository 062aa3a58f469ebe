//! A sky's camera, mist, clouds at a true height, rain and snow, as they are drawn.

use glam::{Vec3, vec3};

use super::room::{BLACK_SKY, Block, GREY_GROUND, draw_place, light_at, room};
use super::*;

const LEVEL_VIEW: &str = "eye_m: (0, 2, 0), pitch_deg: 0, mode: Fly";
const OBJECT: &str = r#"objects: [(model: "blocks.obj")]"#;

/// Pixels of [`LEVEL_VIEW`].
const SKY: (u32, u32) = (100, 20);
const GROUND: (u32, u32) = (100, 180);

fn draw(view: &str, sky: &str, blocks: &[Block]) -> RgbImage {
    let objects = if blocks.is_empty() { "" } else { OBJECT };
    draw_place(
        &TestDir::new(),
        blocks,
        &format!("views: [({view})], {GREY_GROUND}, skies: [({sky})], {objects}"),
    )
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn the_camera_grades_the_land_and_leaves_the_sky_as_it_was_painted() {
    let sky = r##"clouds: [], toward_sun: [(0, "#4080c0")], away_from_sun: [(0, "#4080c0")], glare: 0, bodies: [(azimuth_deg: 180, strength: 0.5)]"##;
    let land = |camera: &str| {
        let picture = draw(LEVEL_VIEW, &format!("{sky}, camera: ({camera})"), &[]);
        let painted = picture[SKY]
            .0
            .into_iter()
            .zip([0x40, 0x80, 0xc0])
            .all(|(found, picked)| found.abs_diff(picked) <= 2);
        assert!(painted, "{camera} gives {:?}", picture[SKY]);
        light_at(&picture, GROUND.0, GROUND.1)
    };
    let plain = land("");
    assert!((land("exposure: 1") / plain).abs_diff_eq(Vec3::splat(2.0), 0.1));
    let grey = land("saturation: 0");
    assert!(
        plain.z > 1.2 * plain.x && grey.max_element() < 1.03 * grey.min_element(),
        "{plain} and {grey}"
    );
    let (warm, magenta) = (land("temperature: 1") / plain, land("tint: 1") / plain);
    assert!(
        warm.x > 1.3 && warm.z < 0.7 && magenta.y < 0.9 && magenta.x > 1.1,
        "{warm} and {magenta}"
    );
    // This ground is lighter than the middle grey.
    assert!(land("contrast: 1.5").y > 1.2 * plain.y);
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn bloom_spreads_what_is_bright_and_leaves_what_is_not() {
    let beside = |strength: f32, bloom: f32| {
        let fields = format!(
            r##"views: [({LEVEL_VIEW})], skies: [({BLACK_SKY}, camera: (bloom: {bloom}))], objects: [(model: "blocks.obj", materials: {{"default": "m"}})],
            materials: [(name: "m", finish: (emission: "#ffffff", emission_strength: {strength}))]"##
        );
        let picture = draw_place(
            &TestDir::new(),
            &[[vec3(-0.5, 1.5, -10.1), vec3(0.5, 2.5, -10.0)]],
            &fields,
        );
        [(100, 100), (118, 100)].map(|pixel| picture[pixel][1])
    };
    let ([_, without], [_, with], [dim, beside_dim]) =
        (beside(5.0, 0.0), beside(5.0, 0.5), beside(0.3, 0.5));
    assert!(
        without < 3 && with > 25 && beside_dim < 5 && dim.abs_diff(147) < 4,
        "{without}, {with}, {dim} and {beside_dim}"
    );
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn shafts_fall_through_a_gap_towards_the_sun_and_not_behind_what_hides_it() {
    let wall = [
        [vec3(-30.0, 0.0, -21.0), vec3(30.0, 4.5, -20.0)],
        [vec3(1.5, 4.5, -21.0), vec3(30.0, 30.0, -20.0)],
    ];
    let added = |azimuth_deg: f32| {
        let [with, without] = [1, 0].map(|shafts| {
            draw(LEVEL_VIEW, &format!("clouds: [], glare: 0, shafts: {shafts}, bodies: [(azimuth_deg: {azimuth_deg}, elevation_deg: 14)]"), &wall)
        });
        [(70, 95), (160, 60)].map(|(x, y)| light_at(&with, x, y).x - light_at(&without, x, y).x)
    };
    let [under_the_gap, behind_the_tower] = added(6.0);
    assert!(
        under_the_gap > 0.05 && behind_the_tower < under_the_gap / 4.0,
        "{under_the_gap} and {behind_the_tower}"
    );
    assert_eq!(added(180.0), [0.0; 2]);
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn mist_hides_what_lies_in_it_by_its_visibility_and_not_what_stands_over_it() {
    // A glowing tower under a black sky, so the mist adds no light of its own.
    let through = |mist: &str, eye_m: f32| {
        let fields = format!(
            r##"views: [(eye_m: (0, {eye_m}, 0), pitch_deg: 0, mode: Fly)], skies: [({BLACK_SKY}, {mist})], objects: [(model: "blocks.obj", materials: {{"default": "m"}})],
            materials: [(name: "m", finish: (emission: "#ffffff", emission_strength: 0.5))]"##
        );
        light_at(
            &draw_place(
                &TestDir::new(),
                &[[vec3(-40.0, 0.0, -201.0), vec3(40.0, 200.0, -200.0)]],
                &fields,
            ),
            100,
            100,
        )
        .y
    };
    let (clear, mist) = (through("", 10.0), "mist: (top_m: 60, fade_m: 4, visibility_m: 200)");
    let [inside, over] = [10.0, 110.0].map(|eye_m| through(mist, eye_m) / clear);
    assert!((inside - (-1.0_f32).exp()).abs() < 0.02 && over > 0.98, "{inside} and {over}");
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn a_sheet_of_cloud_hides_the_ground_from_above_and_a_tower_rises_through_it() {
    let tower = [[vec3(-100.0, 0.0, -900.0), vec3(100.0, 1500.0, -700.0)]];
    let from = |eye_m: f32, pitch_deg: f32| {
        let fields = format!(
            r##"views: [(eye_m: (0, {eye_m}, 0), pitch_deg: {pitch_deg}, mode: Fly)], ground: (zones: [(surface: (dark: "#00c000", light: "#00c000"))]),
            skies: [(clouds: [], volumetric_clouds: (cover: 1, base_m: 400, thickness_m: 300))], objects: [(model: "blocks.obj", materials: {{"default": "m"}})],
            materials: [(name: "m", finish: (colour: "#ff00ff"))]"##
        );
        draw_place(&TestDir::new(), &tower, &fields)
    };
    let green_pixels = |picture: &RgbImage| {
        picture.pixels().filter(|Rgb([r, g, b])| r.max(b).saturating_add(30) < *g).count()
    };
    let is_tower = |Rgb([r, g, b]): Rgb<u8>| g.saturating_add(30) < r.min(b);
    let (above, inside, below) = (from(900.0, -15.0), from(480.0, 0.0), from(100.0, 15.0));
    assert!(
        green_pixels(&above) < 400 && is_tower(above[(100, 40)]) && !is_tower(above[(100, 180)])
    );
    assert!(green_pixels(&inside) + magenta_pixels(&inside) < 400);
    assert!(
        green_pixels(&below) > 4000 && is_tower(below[(100, 140)]) && !is_tower(below[(100, 15)])
    );
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn rain_darkens_and_snow_whitens_the_open_ground_and_neither_gets_under_a_roof() {
    let ground = |eye_x_m: f32, precipitation: &str| {
        let view = format!("eye_m: ({eye_x_m}, 1.5, 0), pitch_deg: -89, mode: Fly");
        let sky = format!("clouds: [], bodies: [], precipitation: ({precipitation})");
        light_at(&draw(&view, &sky, &room(0.2, 2.0)), 100, 100).y
    };
    let [[wet, white], [wet_inside, white_inside]] = [12.0, 0.0].map(|x_m| {
        ["wetness: 0.5", "snow_cover: 1"].map(|weather| ground(x_m, weather) / ground(x_m, ""))
    });
    assert!(wet < 0.85 && white > 2.0, "{wet} and {white}");
    assert!(
        (wet_inside - 1.0).abs() < 0.03 && (white_inside - 1.0).abs() < 0.03,
        "{wet_inside} and {white_inside}"
    );
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn drops_and_flakes_fall_in_the_open_and_neither_indoors_nor_over_the_clouds() {
    let marked_pixels = |eye_x_m: f32, precipitation: &str| {
        let view = format!("eye_m: ({eye_x_m}, 1.5, 0), heading_deg: 270, mode: Fly");
        let [with, without] = [precipitation, ""].map(|own| {
            draw(
                &view,
                &format!("clouds: [], precipitation: (wetness: 0, snow_cover: 0, {own})"),
                &room(0.2, 1.0),
            )
        });
        with.pixels().zip(without.pixels()).filter(|(a, b)| a[0].abs_diff(b[0]) > 8).count()
    };
    for weather in ["rain: 1", "snow: 1"] {
        let [outside, inside] = [12.0, 2.0].map(|x_m| marked_pixels(x_m, weather));
        assert!(outside > 200 && inside == 0, "{weather}: {outside} and {inside}");
    }
    let [above, dry] = ["precipitation: (rain: 1, wetness: 0)", ""].map(|rain| {
        draw("eye_m: (0, 2000, 0), mode: Fly", &format!("volumetric_clouds: (), {rain}"), &[])
    });
    assert!(difference(&above, &dry) < 0.05, "it rains over the clouds");
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn the_rim_of_a_new_scenes_sea_leaves_no_specks_in_the_sky() {
    let dir = TestDir::new();
    dir.run("new fresh");
    let mut scene = farfield_formats::document::Scene::load(&dir.path("fresh")).unwrap();
    let view = &mut scene.views[0];
    (view.eye_m, view.heading_deg, view.pitch_deg) = ([0.0, 1200.0, 0.0], 300.0, -5.0);
    scene.save(&dir.path("fresh")).unwrap();
    let picture = render(&dir, "fresh", (1280, 720));
    let is_speck = |&(x, y): &(u32, u32)| {
        [y - 2, y + 2].iter().all(|&other| picture[(x, y)][2] + 20 < picture[(x, other)][2])
    };
    let specks: Vec<_> =
        (0..1280).flat_map(|x| (300..339).map(move |y| (x, y))).filter(is_speck).collect();
    assert_eq!(specks, []);
}
