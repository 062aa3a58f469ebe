//! The sun on models and their shadows, through `farfield render`.

use super::*;

/// From 40 m straight up, with north at the top, a pixel is 10 cm of the ground.
const FROM_ABOVE: &str = "eye_m: (0, 40, 0), pitch_deg: -89, fov_deg: 28.07";

/// With the sun 45° up in the west. `slab.obj` is 2 m square and level, and `holed.obj` is the same
/// with its eastern half cut out.
fn draw(dir: &TestDir, view: &str, fields: &str) -> RgbImage {
    let light = "skies: [(clouds: [], glare: 0, bodies: [(azimuth_deg: 270, elevation_deg: 45, strength: 1.5)])]";
    let ground =
        r##"ground: (zones: [(surface: (pattern: Snow, dark: "#909090", light: "#909090"))])"##;
    write_plain(dir, "yard", &format!("views: [({view})], {light}, {ground}, {fields}"));
    let slab = "v -1 0 -1\nv -1 0 1\nv 1 0 1\nv 1 0 -1\nvt 0 1\nvt 0 0\nvt 1 0\nvt 1 1\nf 1/1 2/2 3/3 4/4\n";
    ["slab.obj", "holed.obj"]
        .iter()
        .for_each(|name| fs::write(dir.path("yard").join(name), slab).unwrap());
    let holes = image::RgbaImage::from_fn(64, 64, |x, _| {
        image::Rgba([200, 200, 200, if x < 32 { 255 } else { 0 }])
    });
    holes.save(dir.path("yard/holed.png")).unwrap();
    render(dir, "yard", (200, 200))
}

/// The red of the ground at that X and Z, as [`FROM_ABOVE`] sees it.
fn red_at(picture: &RgbImage, x_m: f32, z_m: f32) -> u8 {
    picture[((100.0 + x_m * 10.0) as u32, (107.0 + z_m * 10.0) as u32)][0]
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn models_shade_the_ground_and_each_other_but_not_themselves_or_through_their_holes() {
    let dir = TestDir::new();
    let objects = r#"objects: [
        (model: "slab.obj", position_m: (-4, 4, -6)),
        (model: "holed.obj", position_m: (-4, 4, -2)),
        (model: "slab.obj", position_m: (-4, 4, 4)), (model: "slab.obj", position_m: (0, 0.1, 4), scale: 2.5),
        (model: "slab.obj", position_m: (-24, 30, 0)),
    ]"#;
    let picture = draw(&dir, FROM_ABOVE, objects);
    let (lit, lit_slab) = (red_at(&picture, 3.0, -6.0), red_at(&picture, 1.9, 4.0));
    let is_shaded = |x_m, z_m| red_at(&picture, x_m, z_m) < lit - 40;
    assert!(
        is_shaded(0.0, -6.0)
            && is_shaded(0.7, -6.7)
            && !is_shaded(1.4, -6.0)
            && !is_shaded(-1.4, -6.0)
    );
    assert!(is_shaded(-0.5, -2.0) && !is_shaded(0.5, -2.0), "the hole lets the sun by");
    assert!(is_shaded(6.0, 0.0), "a model that is out of view casts into it");
    assert!(red_at(&picture, 0.0, 4.0) < lit_slab - 40);
    assert!(
        (20..60).all(|step| red_at(&picture, 1.9, step as f32 / 10.0).abs_diff(lit_slab) < 4),
        "no stripes"
    );
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn a_lit_slope_has_no_stripes_near_or_far() {
    let dir = TestDir::new();
    for scale in [1.0, 30.0, 900.0] {
        let fields = format!(
            r#"materials: [(name: "m", finish: (roughness: 1))], objects: [(model: "slab.obj", position_m: (0, {scale}, 0), rotation_deg: (20, 0, -25), scale: {scale}, materials: {{"default": "m"}})]"#
        );
        let picture = draw(
            &dir,
            &format!("eye_m: (0, {}, 0), pitch_deg: -89, fov_deg: 20", scale * 4.0),
            &fields,
        );
        let reds = || picture.pixels().map(|pixel| pixel[0]);
        assert!(reds().max().unwrap() - reds().min().unwrap() < 12, "at scale {scale}");
    }
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn a_finish_glows_glints_and_mirrors_the_sky() {
    let dir = TestDir::new();
    let slab = |heading_deg: f32, finish: &str| {
        let view =
            format!("eye_m: (0, 2, 0), heading_deg: {heading_deg}, pitch_deg: -45, fov_deg: 10");
        let fields = format!(
            r#"materials: [(name: "m", finish: ({finish}))], objects: [(model: "slab.obj", position_m: (0, 0.1, 0), scale: 5, materials: {{"default": "m"}})]"#
        );
        draw(&dir, &view, &fields)[(100, 100)].0
    };
    let [r, g, b] =
        slab(90.0, r##"colour: "#000000", roughness: 1, metalness: 1, emission: "#a05020""##);
    assert!(r.abs_diff(0xa0) < 4 && g.abs_diff(0x50) < 4 && b.abs_diff(0x20) < 6, "{r}, {g}, {b}");

    let [toward, away, matt] =
        [(270.0, 0.2), (90.0, 0.2), (270.0, 1.0)].map(|(heading_deg, roughness)| {
            slab(heading_deg, &format!(r##"colour: "#404040", roughness: {roughness}"##))[0]
        });
    assert!(toward > 230 && away < 100 && matt < 100, "{toward}, {away}, {matt}");

    let [r, _, b] = slab(90.0, "roughness: 0, metalness: 1");
    assert!(b > r + 80, "a mirror shows the blue sky, and not {r}, {b}");
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn a_tower_rises_out_of_a_hills_shadow_where_the_suns_ray_meets_it() {
    // The hill is 60 m high and 200 m to the west, so with the sun at 10° its shadow ends 25 m up the tower.
    let fields = r#"features: [(shape: Stamp(kind: Mesa, at_m: (-260, 0, 0), radius_m: 100, height_m: 60, ruggedness: 0))],
        skies: [(clouds: [], bodies: [(azimuth_deg: 270, elevation_deg: 10)])], objects: [(model: "blocks.obj")],
        views: [(eye_m: (-80, 30, 0), heading_deg: 90, pitch_deg: 0, fov_deg: 53.13, mode: Fly)]"#;
    let tower = [[glam::vec3(0.0, 0.0, -10.0), glam::vec3(10.0, 70.0, 10.0)]];
    let picture = room::draw_place(&TestDir::new(), &tower, fields);
    let [low, high] =
        [15.0, 38.0].map(|height_m: f32| picture[(100, (175.0 - 2.5 * height_m) as u32)][0]);
    assert!(high > 220 && low < 150, "{low} and {high}");
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn the_edge_of_an_eaves_shadow_is_twice_as_wide_as_its_teeth() {
    let house = [
        [glam::vec3(-9.0, 0.0, -1.0), glam::vec3(9.0, 3.0, 0.0)],
        [glam::vec3(-9.0, 3.0, -1.0), glam::vec3(9.0, 3.1, 0.6)],
    ];
    let fields = r#"skies: [(clouds: [], bodies: [(azimuth_deg: 150, elevation_deg: 40)])], objects: [(model: "blocks.obj")],
        views: [(eye_m: (0, 2.4, 3), pitch_deg: 0, fov_deg: 20, mode: Fly)]"#;
    let picture = room::draw_place(&TestDir::new(), &house, fields);
    let [shade, sun] = [10, 190].map(|y| f32::from(picture[(100, y)][0]));
    // The row at which a column has got that share of the way from the shade to the sun.
    let row_at = |x, share: f32| {
        (0..200).filter(|&y| f32::from(picture[(x, y)][0]) < shade + (sun - shade) * share).count()
    };
    let (edges, width): (Vec<_>, _) =
        ((0..200).map(|x| row_at(x, 0.5)).collect(), row_at(100, 0.95) - row_at(100, 0.05));
    let (lowest, highest) = (edges.iter().max().unwrap(), edges.iter().min().unwrap());
    assert!((60..140).contains(lowest) && 2 * (lowest - highest) <= width, "{width} and {edges:?}");
}
