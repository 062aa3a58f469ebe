//! Water on real GL, and in a browser.

use farfield_formats::features::drainage::Drainage;
use farfield_world::Floor;
use glam::dvec3;

use super::support::chromium::Page;
use super::*;

const SIZE: (u32, u32) = (192, 108);

/// A square lake at -1 m, 200 m wide, whose water has a colour that nothing else has.
const LAKE: &str =
    "lakes: [(level_m: -1, outline_m: [(-100, -100), (100, -100), (100, 100), (-100, 100)])]";
const DYE: &str = r##"fresh_water: (deep: "#e614dc", shallow: "#e614dc", clarity_m: 0.3)"##;

fn share_of_magenta(picture: &RgbImage) -> f64 {
    magenta_pixels(picture) as f64 / f64::from(picture.width() * picture.height())
}

#[test]
fn a_lake_and_a_river_show_from_above_and_from_under_water_on_a_planet_too() {
    let views = r#"(eye_m: (0, 600, 0), pitch_deg: -89, mode: Fly), (name: "under", eye_m: (0, -2, 0), mode: Fly)"#;
    for planet in ["", "planet: (radius_m: 300000, cloud_cover: 0),"] {
        let dir = TestDir::new();
        write_plain(&dir, "lake", &format!("{planet} {LAKE}, {DYE}, views: [{views}]"));
        write_plain(
            &dir,
            "river",
            &format!(
                "{planet} rivers: [(points_m: [(-2000, 0), (2000, 0)], width_m: 60, depth_m: 3)], {DYE}, views: [{views}]"
            ),
        );
        let [lake, river, under] = ["lake", "river", "lake --view under"]
            .map(|what| share_of_magenta(&render(&dir, what, SIZE)));
        // The view is 560 m high, and 995 m wide.
        assert!(
            (0.04..0.1).contains(&lake) && (0.07..0.12).contains(&river) && under > 0.9,
            "{planet} {lake} {river} {under}"
        );
    }
}

#[test]
fn a_lake_over_the_sea_mirrors_what_stands_beside_it() {
    let dir = TestDir::new();
    let tower = r#"objects: [(model: "primitive:box", position_m: (0, 0, -130), scale: 40, materials: {"default": "Dye"})]"#;
    let dye = r##"materials: [(name: "Dye", finish: (colour: "#e614dc", unlit: true))]"##;
    write_plain(
        &dir,
        "lake",
        &format!(
            "{LAKE}, sea: (level_m: -300), {tower}, {dye}, views: [(eye_m: (0, 2, 60), pitch_deg: 0, mode: Fly)]"
        ),
    );
    let picture = render(&dir, "lake", SIZE);
    let [above, below] = [0, SIZE.1 / 2 + 3].map(|top| {
        magenta_pixels(
            &image::imageops::crop_imm(&picture, 0, top, SIZE.0, SIZE.1 / 2 - 3).to_image(),
        )
    });
    assert!(above > 300 && below > above / 4, "{above} and {below}");
}

#[test]
fn foam_gathers_around_a_post_in_a_calm_sea() {
    let dir = TestDir::new();
    let white = [-3, 3].map(|y| {
        let post = format!(r##"objects: [(model: "primitive:cylinder", position_m: (0, {}, 0), scale: 4, materials: {{"default": "Tar"}})]"##, 20 + y);
        let tar = r##"materials: [(name: "Tar", finish: (colour: "#000000"))]"##;
        write_plain(&dir, "sea", &format!("sea: (level_m: 20, waves: 0), {post}, {tar}, views: [(eye_m: (0, 20, 0), pitch_deg: -89, mode: Fly)]"));
        render(&dir, "sea", SIZE).pixels().filter(|Rgb([red, ..])| *red > 130).count()
    });
    assert!(white[0] > 20 && white[1] == 0, "{white:?}");
}

#[test]
fn a_shore_of_grass_gets_a_beach_unless_it_is_told_not_to() {
    let dir = TestDir::new();
    let ground = r##"ground: (zones: [(surface: (pattern: Grass))]), views: [(eye_m: (0, 20, 0), pitch_deg: -80)]"##;
    let shares = ["", "beach_m: 0"].map(|beach| {
        write_plain(
            &dir,
            "shore",
            &format!(r##"{ground}, sea: (level_m: -0.3, sand: "#e614dc", {beach})"##),
        );
        share_of_magenta(&render(&dir, "shore", SIZE))
    });
    assert!(shares[0] > 0.95 && shares[1] == 0.0, "{shares:?}");
}

#[test]
fn a_page_knows_the_height_of_drawn_and_generated_water() {
    let dir = TestDir::new();
    dir.run("new highlands --from highlands");
    let mut scene = farfield_formats::document::Scene::load(&dir.path("highlands")).unwrap();
    scene.scatter.clear();
    (scene.drainage, scene.drawing.view_distance_m) = (Some(Drainage::default()), 3000.0);
    scene.save(&dir.path("highlands")).unwrap();
    dir.run("publish highlands --out site");
    let floor = Floor::new(&dir.bake_folder("highlands").land, scene.sea);
    // The first wet place along a line across the valley is on its generated river.
    let across = (0..2000).map(|step| dvec3(-4200.0 + f64::from(step), 0.0, -3000.0));
    let on_river_m = across.into_iter().find(|&at_m| floor.column(at_m).depth_m() > 0.3).unwrap();
    let [x, z] = scene.lakes[0].at_m;

    let (server, page) = (dir.serve("site"), Page::new((200, 120)));
    page.open(&format!("{}highlands/", server.url), "");
    page.wait_until_loaded();
    for at_m in [dvec3(x, 0.0, z), on_river_m] {
        let (x, z, expected_m) = (at_m.x, at_m.z, floor.height_m(at_m));
        let found_m: [f64; 2] = page.eval(&format!(
            "(farfield.camera = {{position: [{x}, 3, {z}], pitch: -89, mode: 'fly'}}, [farfield.heightAt({x}, {z}), farfield.pick(100, 60).position[1]])"
        ));
        assert!(
            floor.is_wet(at_m) && found_m.iter().all(|own_m| (own_m - expected_m).abs() < 0.1),
            "{found_m:?} and {expected_m}"
        );
    }
    assert_eq!(page.complaints(), [""; 0]);
}
