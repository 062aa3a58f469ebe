//! Scenes with many modifiers that overlap. The bake and the generator skip what cannot reach a place, and that must
//! change no bit of the ground. The hashes are those of what version 0.1.0 exports.

use std::fmt::Write;

use farfield_bake::{Library, Tool};
use farfield_formats::document::Modifier;
use farfield_formats::features::modifiers::{Path, Shape};
use farfield_formats::world::Site;
use farfield_world::Generator;
use glam::DVec2;

use super::paint_fixture::*;
use super::*;

/// What a scene of many modifiers is like.
#[derive(Clone, Copy)]
struct CrowdedScene {
    is_planet: bool,
    /// One modifier in this many is pinned.
    pinned_every: usize,
}

/// The same numbers on every platform.
struct Lcg(u32);

impl Lcg {
    /// A whole number from `-limit` to `limit`.
    fn within(&mut self, limit: i32) -> i32 {
        self.0 = self.0.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (self.0 >> 8) as i32 % (2 * limit + 1) - limit
    }

    /// The text of `count` points that cross the middle of the world in strides of up to `stride_m`.
    fn points(&mut self, count: i32, stride_m: i32) -> String {
        let [step_x, step_z] = [(); 2].map(|()| self.within(stride_m));
        let [mut x, mut z] = [step_x, step_z].map(|step| self.within(2000) - step * count / 2);
        let mut text = String::new();
        for _ in 0..count {
            write!(text, "({x}, {}, {z}),", 100 + self.within(20)).unwrap();
            (x, z) = (x + step_x + self.within(stride_m), z + step_z + self.within(stride_m));
        }
        text
    }

    fn stamp(&mut self, index: usize, radius_m: i32) -> String {
        format!(
            "Stamp(kind: {}, at_m: ({}, {}, {}), radius_m: {radius_m}, height_m: {}, turn_deg: {}, stretch: {}, \
             variation: {index})",
            ["Mountain", "Valley", "Crater", "Mesa", "Volcano"][index % 5],
            self.within(4000),
            self.within(50),
            self.within(4000),
            self.within(200),
            self.within(360),
            2 + self.within(1),
        )
    }
}

fn scene_of(is_planet: bool, modifiers: &str) -> Scene {
    let planet = if is_planet { "planet: (radius_m: 60000)," } else { "" };
    let layer = "(fractal: Ridged, resolution_m: 4096, height_m: 300, levels: 8)";
    let text = format!(
        "(version: 1, {planet} terrain: (seed: 3, layers: [{layer}]), features: [{modifiers}])"
    );
    Scene::parse(&text, "scene.ron".as_ref()).unwrap()
}

impl CrowdedScene {
    /// Sixty roads, rivers, ridges, stamps and pins within a few kilometres. On a planet they have nine sites.
    fn scene(self) -> Scene {
        let (mut random, mut modifiers) = (Lcg(1), String::new());
        for index in 0..60 {
            let shape = match index % 6 {
                0 => format!("Path(kind: Road, points_m: [{}])", random.points(500, 20)),
                1 => format!("Path(width_m: 7.3, points_m: [{}])", random.points(30, 300)),
                2 => {
                    format!("Path(kind: River, height_m: 2, points_m: [{}])", random.points(60, 90))
                }
                3 => format!(
                    "Path(kind: Ridge, width_m: 700, height_m: 80, points_m: [{}])",
                    random.points(40, 100)
                ),
                4 => random.stamp(index, 900),
                _ => format!(
                    "Pin(at_m: ({}, 250, {}), radius_m: 40)",
                    random.within(3000),
                    random.within(3000)
                ),
            };
            let [north, east] = [(); 2].map(|()| random.within(1) * i32::from(self.is_planet));
            let pinned = (index + 1).is_multiple_of(self.pinned_every);
            write!(modifiers, "(site_deg: ({north}, {east}), pinned: {pinned}, shape: {shape}),")
                .unwrap();
        }
        scene_of(self.is_planet, &modifiers)
    }
}

/// A hash of the heights on a square of 8 km, as `farfield export` writes them to a `.r32` file.
fn hash_of_ground(scene: &Scene, side: usize) -> String {
    let ground = Generator::of(&Library::default().assemble(scene).land);
    let heights_m = ground.sample(&grid(DVec2::ZERO, 8000.0 / (side - 1) as f64, side)).heights_m;
    let bytes: Vec<u8> = heights_m.into_iter().flat_map(f32::to_le_bytes).collect();
    blake3::hash(&bytes).to_hex()[..16].to_owned()
}

#[test]
fn crossing_modifiers_keep_the_ground_of_version_1() {
    let hashes = [false, true].map(|is_planet| {
        [usize::MAX, 5, 1].map(|pinned_every| {
            hash_of_ground(&CrowdedScene { is_planet, pinned_every }.scene(), 201)
        })
    });
    assert_eq!(
        hashes,
        [
            ["85c7f8d030893317", "1e1f1de97a15bb97", "9dffbc1868322d76"],
            ["71e16abd34b7bc4f", "9963623165fbc61a", "bad15a269e54b5b8"]
        ]
    );
}

#[test]
fn a_path_50_km_wide_keeps_the_ground_of_version_1() {
    let hashes = [false, true].map(|is_planet| {
        ["Road", "River", "Ridge"].map(|kind| {
            let points = Lcg(2).points(500, 80);
            let path =
                format!("Path(kind: {kind}, width_m: 50000, height_m: 90, points_m: [{points}])");
            let site = if is_planet { "(2, 3)" } else { "(0, 0)" };
            hash_of_ground(&scene_of(is_planet, &format!("(site_deg: {site}, shape: {path})")), 41)
        })
    });
    assert_eq!(
        hashes,
        [
            ["dcdb73976d80a5fa", "4e3e9345597fa214", "9169f7214118d6cf"],
            ["ae8ae0200bf4036c", "1dea498c04222518", "c6a6532101c62ed6"]
        ]
    );
}

#[test]
fn five_hundred_wide_stamps_keep_the_ground_of_version_1() {
    let hashes = [false, true].map(|is_planet| {
        let mut random = Lcg(3);
        let stamp = |index: usize| {
            let shape = random.stamp(index, [50_000, 8000][index % 2]);
            format!("(pinned: {}, shape: {shape}),", index.is_multiple_of(7))
        };
        hash_of_ground(&scene_of(is_planet, &(0..500).map(stamp).collect::<String>()), 41)
    });
    assert_eq!(hashes, ["f4bec6f9015ad6dd", "6b7099aeb0b7d1b1"]);
}

#[test]
fn an_edit_in_the_middle_gives_what_a_fresh_bake_does() {
    for is_planet in [false, true] {
        let (mut scene, mut library) =
            (CrowdedScene { is_planet, pinned_every: 5 }.scene(), Library::default());
        let before = library.assemble(&scene).manifest;
        scene.features[30].pinned = true;
        scene.features[37].hidden = true;
        let after = library.assemble(&scene).manifest;
        assert!(after == Library::default().assemble(&scene).manifest);
        assert!(
            after.modifiers[..30] == before.modifiers[..30]
                && after.modifiers[30] != before.modifiers[30]
        );
    }
}

/// Puts an additive road on top of the scene, and checks that each of its points rests on the ground below to the bit.
fn lay_road(scene: &mut Scene, library: &mut Library, site_deg: Site, places_m: &[DVec2]) {
    let points_m = places_m.iter().map(|place| [place.x, 0.0, place.y]).collect();
    let shape = Shape::Path(Path { points_m, ..Path::default() });
    scene.features.push(Modifier {
        crossing: None,
        site_deg,
        name: String::new(),
        hidden: false,
        pinned: false,
        shape,
        colour: None,
        epsg: None,
        surface: None,
    });
    library.assemble(scene);
    let index = scene.features.len() - 1;
    let (below, bare) =
        (library.stack.ground_under(index), library.stack.ground_under(0).at_site(site_deg));
    let Shape::Path(road) = &library.stack.modifier(index).unwrap().shape else {
        panic!("it is a path")
    };
    for &[x, y, z] in &road.points_m {
        assert_eq!(y, f64::from(below.height_at(x, z)), "at {x}, {z}");
    }
    assert!(road.points_m.iter().any(|&[x, y, z]| y != f64::from(bare.height_at(x, z))));
}

#[test]
fn an_additive_path_rests_on_paint_wherever_its_points_lie_on_the_lattices() {
    let mut fixture = PaintFixture::blank(crags(1), true);
    fixture.stroke(brush(Tool::Raise, 60.0), &[DVec2::ZERO], 0.5);
    fixture.stroke(brush(Tool::Smooth, 300.0), &[DVec2::splat(50.0)], 0.5);
    fixture.scene.terrain.seed = 2;
    let places_m: Vec<_> = [0.37, 0.5, 1.0, 8.0, 64.0]
        .into_iter()
        .flat_map(|step_m| (-4..=4).map(move |step| DVec2::splat(step_m * f64::from(step))))
        .collect();
    lay_road(&mut fixture.scene, &mut fixture.library, Site::default(), &places_m);
}

#[test]
fn an_additive_path_rests_on_modifiers_of_any_site_even_at_their_antipode() {
    let places_m: Vec<_> =
        (-20..=20).map(|step| DVec2::new(190.0, -70.0) * f64::from(step)).collect();
    let mut scene = CrowdedScene { is_planet: true, pinned_every: 5 }.scene();
    lay_road(&mut scene, &mut Library::default(), Site([0.5, -1.5]), &places_m);

    let mut poles = scene_of(true, "(site_deg: (90, 0), shape: Stamp(radius_m: 20000))");
    lay_road(&mut poles, &mut Library::default(), Site([-90.0, 0.0]), &places_m);
}
