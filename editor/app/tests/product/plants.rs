//! Scatter layers as they are drawn, on real GL.

use farfield_engine::{Gpu, Lane, Reply, Work};
use farfield_formats::features::modifiers::{BakedModifier, Shape, Stamp};
use farfield_formats::stream::Manifest;
use farfield_formats::world::Clouds;
use farfield_world::Generator;
use farfield_world::features::planets::Climate;
use farfield_world::features::plants::{PlantLimits, cell_level, frame_of, place_instances};
use farfield_world::memory::MemoryLimits;
use farfield_world::space::Node;
use glam::{DVec3, Vec3};

use super::visit::{Visit, world};
use super::*;

const SNOW: &str =
    r##"ground: (zones: [(surface: (pattern: Snow, dark: "#b0b0b0", light: "#b0b0b0"))])"##;
const SUN_BEHIND: &str =
    "skies: [(clouds: [], visibility_m: 500000, bodies: [(azimuth_deg: 130, elevation_deg: 35)])]";

/// Magenta trees on grey ground.
fn orchard(rules: &str) -> Manifest {
    let kind = r##"Plant(colour: "#c010c0", bark: "#c010c0")"##;
    world(&format!(
        "{SNOW}, {SUN_BEHIND}, scatter: [(id: 0, kind: {kind}, rules: (cover: 1, tint: 0, {rules}))]"
    ))
}

/// With the middle of one of its trees, which has no other near it.
fn lone_tree() -> (Visit, DVec3) {
    let world = orchard("per_hectare: 0.01, sizes: (1, 1)");
    let (generator, stand) = (Generator::new(&world.terrain), world.scatter_layers[0]);
    let in_plot = |x| {
        let node = Node { level: cell_level(generator.space(), &stand), x, z: 0 };
        Some(
            frame_of(generator.space(), node).0
                + Vec3::from(
                    place_instances(&generator, node, &stand.scatter, &Climate::of(&world))
                        .first()?
                        .root_m,
                )
                .as_dvec3(),
        )
    };
    let root_m = (0..).find_map(in_plot).unwrap();
    (Visit::new(world), root_m + DVec3::Y * 7.5)
}

fn look(visit: &mut Visit, at_m: DVec3, distance_m: f64, pitch_deg: f32) {
    (visit.camera.heading_deg, visit.camera.pitch_deg) = (0.0, pitch_deg);
    visit.camera.eye_m = at_m - visit.camera.forward().as_dvec3() * distance_m;
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn a_hundred_thousand_trees_take_under_150_draws_with_instancing_and_without() {
    let [instanced, batched] = [Gpu::clone, Gpu::without_instancing].map(|gpu| {
        let mut world = orchard("per_hectare: 310");
        (world.drawing.view_distance_m, world.drawing.pixel_error) = (3000.0, 16.0);
        let mut visit = Visit::with(world.clone(), gpu);
        (visit.size_px, visit.camera.eye_m.y, visit.camera.fov_deg) = ([1280, 720], 45.0, 55.0);
        let (picture, planted) = (visit.loaded(), visit.engine.stats());
        world.scatter_layers.clear();
        visit.engine.set_world(world);
        visit.loaded();
        let draws = planted.draw_calls - visit.engine.stats().draw_calls;
        assert!(
            planted.plants > 100_000 && draws < 150 && magenta_pixels(&picture) > 1280 * 720 / 3,
            "{draws} draws of {planted:?}"
        );
        (picture, draws)
    });
    assert!(difference(&instanced.0, &batched.0) < 0.2 && instanced.1 < batched.1);
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn a_tree_keeps_its_size_and_colour_from_its_full_mesh_to_its_impostor() {
    let (mut visit, middle_m) = lone_tree();
    visit.size_px = [400, 400];
    let seen = (0..22).map(|step| {
        let distance_m = 18.0 * 1.08_f64.powi(step);
        look(&mut visit, middle_m, distance_m, -8.0);
        let picture = visit.loaded();
        let own: Vec<f64> = picture
            .pixels()
            .filter(|Rgb([r, g, _])| u32::from(*r) > 2 * u32::from(*g))
            .map(|pixel| pixel[0].into())
            .collect();
        [own.len() as f64 * distance_m * distance_m, own.iter().sum::<f64>() / own.len() as f64]
    });
    let seen: Vec<_> = seen.collect();
    let agree =
        |a: [f64; 2], b: [f64; 2], share: f64| (0..2).all(|at| (a[at] / b[at] - 1.0).abs() < share);
    assert!(
        seen.windows(2).all(|pair| agree(pair[0], pair[1], 0.08)) && agree(seen[0], seen[21], 0.2),
        "{seen:.0?}"
    );
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn a_forest_goes_on_as_a_tint_beyond_its_last_tree() {
    let mut visit = Visit::new(orchard("per_hectare: 120"));
    (visit.camera.eye_m.y, visit.camera.pitch_deg) = (160.0, -22.0);
    let picture = visit.loaded();
    // The last trees are 850 m away, in row 52.
    let rows: Vec<f64> = (20..120)
        .map(|y| (0..320).map(|x| f64::from(picture[(x, y)][0])).sum::<f64>() / 320.0)
        .collect();
    assert!(magenta_pixels(&image::imageops::crop_imm(&picture, 0, 20, 320, 20).to_image()) > 6000);
    assert!(
        rows.chunks(5)
            .map(|rows| rows.iter().sum::<f64>() / 5.0)
            .collect::<Vec<_>>()
            .windows(2)
            .all(|pair| (pair[0] - pair[1]).abs() < 8.0),
        "{rows:.0?}"
    );
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn a_tree_casts_a_shadow_near_and_far_and_takes_that_of_a_hill() {
    let (mut visit, middle_m) = lone_tree();
    let is_shade = |Rgb([r, g, b]): &&Rgb<u8>| *g > 40 && *g < 130 && b > r;
    for (distance_m, least) in [(25.0, 800), (120.0, 40)] {
        look(&mut visit, middle_m, distance_m, -40.0);
        assert!(visit.loaded().pixels().filter(is_shade).count() > least, "from {distance_m} m");
    }

    let brightness = |picture: RgbImage| {
        picture
            .pixels()
            .filter(|Rgb([r, g, _])| r / 2 > *g)
            .map(|pixel| u32::from(pixel[0]))
            .sum::<u32>()
    };
    let mut shaded = orchard("per_hectare: 0.01, sizes: (1, 1)");
    let hill = Stamp {
        at_m: (middle_m + DVec3::new(460.0, 0.0, 385.0)).with_y(0.0).into(),
        radius_m: 500.0,
        height_m: 1500.0,
        ..Stamp::default()
    };
    shaded.modifiers.push(BakedModifier {
        site_deg: Default::default(),
        bumps: Vec::new(),
        shape: Shape::Stamp(hill),
        replaces: false,
        overlay: None,
    });
    let mut in_shade = Visit::new(shaded);
    for distance_m in [18.0, 70.0] {
        let [lit, dim] = [&mut visit, &mut in_shade].map(|visit| {
            look(visit, middle_m, distance_m, -8.0);
            brightness(visit.loaded())
        });
        assert!(dim > 0 && dim * 10 < lit * 7, "{dim} against {lit}");
    }
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn a_crown_sways_in_the_wind_and_its_foot_does_not() {
    let moved = |wind_m_per_s| {
        let ((mut visit, middle_m), mut world) =
            (lone_tree(), orchard("per_hectare: 0.01, sizes: (1, 1)"));
        world.skies[0].clouds = vec![Clouds { cover: 0.0, wind_m_per_s, ..Default::default() }];
        visit.engine.set_world(world);
        look(&mut visit, middle_m, 19.0, 0.0);
        let (before, after) = (visit.loaded(), visit.at(1.7));
        [10..90, 160..170].map(|rows| {
            before
                .enumerate_pixels()
                .filter(|(x, y, pixel)| {
                    rows.contains(y)
                        && (150..170).contains(x)
                        && pixel[1].abs_diff(after[(*x, *y)][1]) > 60
                })
                .count()
        })
    };
    let (calm, windy) = (moved(0.0), moved(30.0));
    assert!(calm == [0; 2] && windy[0] > 50 && windy[1] < 12, "{calm:?}, {windy:?}");
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn plants_follow_edits_of_their_rules_and_of_the_ground() {
    let mut world = orchard("per_hectare: 60, heights_m: (40, 900)");
    let mut visit = Visit::new(world.clone());
    (visit.camera.eye_m.y, visit.camera.pitch_deg) = (220.0, -45.0);
    assert_eq!(magenta_pixels(&visit.loaded()), 0);
    let hill =
        Stamp { at_m: [0.0, 0.0, -200.0], radius_m: 400.0, height_m: 90.0, ..Stamp::default() };
    world.modifiers.push(BakedModifier {
        site_deg: Default::default(),
        bumps: Vec::new(),
        shape: Shape::Stamp(hill),
        replaces: false,
        overlay: None,
    });
    for edit in [
        |_| {},
        |world| world.scatter_layers[0].scatter.rules.per_hectare = 9.0,
        |world| world.terrain.layers[0].lift_m = 30.0,
    ] as [fn(&mut Manifest); 3]
    {
        edit(&mut world);
        visit.engine.set_world(world.clone());
        let (edited, mut fresh) = (visit.loaded(), Visit::new(world.clone()));
        fresh.camera = visit.camera;
        assert!(magenta_pixels(&edited) > 300 && difference(&edited, &fresh.loaded()) < 0.5);
    }
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn plants_are_sown_in_a_flight_that_outruns_the_tiles() {
    let mut visit = Visit::new(orchard("per_hectare: 60"));
    visit.camera.eye_m.y = 30.0;
    for frame in 0..120 {
        visit.camera.eye_m.z -= 120.0;
        visit.update(f64::from(frame));
        if let Some(request) = visit.engine.next_request(Lane::Compute) {
            let Work::Run(job) = request.work else { panic!("it is no job") };
            visit.engine.deliver(request.ticket, Reply::Bytes(job.run()));
        }
    }
    let stats = visit.engine.stats();
    assert!(stats.plants > 100 && stats.pending > 10, "{stats:?}");
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn an_imported_model_is_scattered_near_and_far() {
    let dir = TestDir::new();
    write_model(&dir);
    let layer = r#"scatter: [(id: 0, kind: Model("box.obj"), rules: (cover: 1, per_hectare: 90, sizes: (3, 4)))]"#;
    write_plain(
        &dir,
        "boxes",
        &format!("{SNOW}, {SUN_BEHIND}, {layer}, views: [(eye_m: (0, 9, 0), pitch_deg: -20)]"),
    );
    ["box.obj", "box.mtl", "paint.png"].iter().for_each(|file| {
        _ = fs::copy(dir.path(file), dir.path(&format!("boxes/{file}"))).unwrap();
    });
    let picture = render(&dir, "boxes", (960, 540));
    let [far, near] = [(70, 60), (330, 200)].map(|(top, rows)| {
        magenta_pixels(&image::imageops::crop_imm(&picture, 0, top, 960, rows).to_image())
    });
    assert!(far > 5000 && near > 3000, "{far} and {near}");
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn impostors_keep_their_leaves_in_the_small_atlases_of_a_world_that_is_short_of_memory() {
    const SPRUCES: &str = r##"(
        id: 0,
        kind: Plant(
            height_m: 21, branches: 95, twigs: 0, leaves: 4, bare: 0.12, spread: 0.17, cone: 1,
            angle_deg: 88, leaf: Needles, leaf_size: 0.125, colour: "#c010c0",
        ),
        rules: (per_hectare: 20, cover: 1, tint: 0),
    )"##;
    let leaf_pixels = |memory_mb, atlas_side| {
        // Layers that grow nowhere still take their atlases.
        let idle = |id| format!("(id: {id}, kind: Rock(), rules: (heights_m: (900, 999))),");
        let idle: String = (1..12).map(idle).collect();
        let mut world = world(&format!(
            "{SNOW}, {SUN_BEHIND}, drawing: (view_distance_m: 3000), scatter: [{SPRUCES}, {idle}]"
        ));
        world.drawing.memory_mb = memory_mb;
        assert_eq!(PlantLimits::of(&world, &MemoryLimits::of(&world)).atlas_side, atlas_side);
        let mut visit = Visit::new(world);
        (visit.camera.eye_m.y, visit.camera.pitch_deg) = (120.0, -25.0);
        magenta_pixels(&visit.loaded()) as f64
    };
    let [small, full] = [leaf_pixels(64, 256), leaf_pixels(512, 1024)];
    assert!((0.8..1.25).contains(&(small / full)), "{small} against {full}");
}
