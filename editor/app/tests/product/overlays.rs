//! What is drawn over the ground, and plants that keep off objects.

use super::support::chromium::Page;
use super::*;

const MAGENTA: &str = r##"surfaces: [(name: "Pink", id: 0, surface: (pattern: Snow, dark: "#c010c0", light: "#c010c0"))]"##;
const SIZE: (u32, u32) = (200, 200);

/// From straight above, with that many metres across the picture.
fn from_above(dir: &TestDir, across_m: f64, fields: &str) -> RgbImage {
    let view = format!("views: [(eye_m: (0, {across_m}, 0), pitch_deg: -89, fov_deg: 53.13)]");
    write_plain(dir, "plan", &format!("{view}, {fields}"));
    render(dir, "plan", SIZE)
}

/// Of the picture's pixels from `left` to `right`.
fn magenta_share(picture: &RgbImage, left: u32, right: u32) -> f64 {
    let part =
        image::imageops::crop_imm(picture, left, 0, right - left, picture.height()).to_image();
    magenta_pixels(&part) as f64 / f64::from(part.width() * part.height())
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn an_area_and_a_road_of_changing_width_are_covered_with_their_surface() {
    let dir = TestDir::new();
    let area =
        r#"(surface: "Pink", shape: Area((points_m: [(-50, -25), (0, -25), (0, 25), (-50, 25)])))"#;
    let picture = from_above(&dir, 100.0, &format!("{MAGENTA}, features: [{area}]"));
    let [left, right] = [magenta_share(&picture, 0, 98), magenta_share(&picture, 104, 200)];
    assert!((left - 0.5).abs() < 0.03 && right == 0.0, "{left} and {right}");

    let road = r#"(surface: "Pink", shape: Path((kind: Road, points_m: [(-50, 0, 0), (50, 0, 0)], widths_m: [5, 25])))"#;
    let picture = from_above(&dir, 100.0, &format!("{MAGENTA}, features: [{road}]"));
    let [narrow, wide] = [magenta_share(&picture, 0, 6), magenta_share(&picture, 194, 200)];
    assert!((narrow - 0.05).abs() < 0.02 && (wide - 0.25).abs() < 0.025, "{narrow} and {wide}");
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn a_line_two_metres_wide_shows_from_near_and_from_ten_kilometres() {
    let dir = TestDir::new();
    let line = r##"features: [(colour: "#c010c0", shape: Path((kind: Line, points_m: [(-9000, 0, 3), (9000, 0, 3)], width_m: 2)))]"##;
    for across_m in [50.0, 1000.0, 10_000.0] {
        let width_px = magenta_share(&from_above(&dir, across_m, line), 0, 200) * 200.0;
        assert!((1.0..12.0).contains(&width_px), "{width_px} px across {across_m} m");
    }
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn a_draped_picture_lies_with_its_top_to_the_north() {
    let dir = TestDir::new();
    fs::create_dir_all(dir.path("plan")).unwrap();
    let colour = |x, y| if x < 32 && y < 32 { Rgb([192, 16, 192]) } else { Rgb([128; 3]) };
    RgbImage::from_fn(64, 64, colour).save(dir.path("plan/map.png")).unwrap();
    let picture = from_above(&dir, 100.0, r#"drapes: [(file: "map.png", size_m: (80, 80))]"#);
    // The camera cannot look quite straight down, which moves all a little to the south.
    let north_west = image::imageops::crop_imm(&picture, 18, 20, 84, 88).to_image();
    let [there, all] = [&north_west, &picture].map(magenta_pixels);
    assert!(there == all && all.abs_diff(6400) < 400, "{there} of {all}");
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn trees_keep_off_a_floor_unless_it_lets_them() {
    let dir = TestDir::new();
    let trees = r##"scatter: [(id: 0, kind: Plant(height_m: 6, colour: "#c010c0", bark: "#c010c0"), rules: (cover: 1, tint: 0, per_hectare: 600))]"##;
    for (clears, is_bare) in [(true, true), (false, false)] {
        let floor = format!(
            r#"objects: [(model: "primitive:box", position_m: (-30, 0, 0), stretch: (60, 0.2, 130), clears_plants: {clears})]"#
        );
        let picture = from_above(&dir, 100.0, &format!("{trees}, {floor}"));
        let [on_it, beside] = [magenta_share(&picture, 0, 94), magenta_share(&picture, 110, 200)];
        assert!(beside > 0.1 && (on_it == 0.0) == is_bare, "{on_it} and {beside}");
    }
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn render_looks_at_a_group_or_at_a_copy_of_it_by_name() {
    let dir = TestDir::new();
    let inn =
        r#"groups: [(name: "Inn")], prefabs: [(name: "Far", of: "Inn", position_m: (900, 0, 0))]"#;
    let walls = r#"objects: [(name: "Walls", group: "Inn", model: "primitive:box", scale: 5, materials: {"default": "Pink"})]"#;
    write_plain(
        &dir,
        "plan",
        &format!(r##"{inn}, {walls}, materials: [(name: "Pink", finish: (colour: "#c010c0"))]"##),
    );
    for name in ["Inn", "Far", "Far/Walls"] {
        assert!(
            magenta_pixels(&render(&dir, &format!("plan --object {name}"), SIZE)) > 4000,
            "{name}"
        );
    }
}

#[test]
#[ignore = "needs Chromium and OpenGL: run ./dev test"]
fn a_browser_shows_areas_lines_drapes_repeats_and_cleared_plants_as_render_does() {
    let dir = TestDir::new();
    fs::create_dir_all(dir.path("plan")).unwrap();
    RgbImage::from_fn(256, 256, |x, y| Rgb([x as u8, 40, y as u8]))
        .save(dir.path("plan/map.png"))
        .unwrap();
    let fields = format!(
        r##"{MAGENTA},
        features: [
            (surface: "Pink", shape: Area((points_m: [(-48, -48), (-20, -48), (-20, -20), (-48, -20)]))),
            (colour: "#f0f010", shape: Path((kind: Line, points_m: [(-90, 0, -10), (90, 0, -10)], width_m: 5))),
        ],
        drapes: [(file: "map.png", size_m: (30, 30), at_m: (30, -32))],
        repeats: [(model: "primitive:box", points_m: [(-45, 3), (45, 3)], spacing_m: 12, scale: 6)],
        objects: [(model: "primitive:box", position_m: (-25, 0, 32), stretch: (40, 0.2, 30))],
        scatter: [(id: 0, kind: Plant((height_m: 5, colour: "#1030c0")), rules: (cover: 1, tint: 0, per_hectare: 60))]"##
    );
    let expected = from_above(&dir, 100.0, &fields);
    dir.run("publish plan --out site");
    let (server, page) = (dir.serve("site"), Page::new(SIZE));
    page.open(&format!("{}plan/?quality=high", server.url), "");
    page.wait_until_loaded();
    let shown = browser::screenshot(&page);
    // Each thing has a ninth of the picture, so none can go missing in the average.
    for [x, y] in (0..9).map(|cell| [cell % 3 * 66, cell / 3 * 66]) {
        let [shown, expected] = [&shown, &expected]
            .map(|picture| image::imageops::crop_imm(picture, x, y, 66, 66).to_image());
        let apart = difference(&shown, &expected);
        assert!(apart < 3.0, "{apart} at {x}, {y}");
    }
    assert!(
        magenta_pixels(&shown) > 2000 && page.complaints().is_empty(),
        "{:?}",
        page.complaints()
    );
}
