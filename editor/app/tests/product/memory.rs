//! Terrain, plants and assets stay within `memory_mb`. [`Driver`] checks that in every frame.

use farfield_bake::Baked;
use farfield_formats::features::materials::Map;
use farfield_formats::stream::BlobId;
use farfield_player::Offscreen;
use farfield_world::Generator;
use glam::{DVec3, dvec3};

use super::support::driver::Driver;
use super::*;

const LEAST_MEMORY: &str = "drawing: (view_distance_m: 3000, memory_mb: 64)";

fn plain(dir: &TestDir, fields: &str) -> Baked {
    write_plain(dir, "plain", &format!("{LEAST_MEMORY}, {fields}"));
    dir.bake_folder("plain")
}

/// Layers of that kind, seen from head height.
fn planted(kind: &str, rules: &str, layers: u8) -> Baked {
    let layer = |id| format!("(id: {id}, kind: {kind}, rules: (cover: 1, {rules})),");
    let layers: String = (0..layers).map(layer).collect();
    plain(&TestDir::new(), &format!("scatter: [{layers}], views: [(eye_m: (0, 2, 0))]"))
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn vast_plants_dense_plants_and_many_layers_are_drawn_within_memory() {
    let offscreen = Offscreen::new().unwrap();
    let worlds = [
        planted("Plant()", "sizes: (1000, 1000)", 1),
        planted("Plant()", "per_hectare: 100000", 1),
        planted("Rock()", "per_hectare: 2000", 12),
    ];
    for baked in worlds {
        let mut driver = Driver::new(&offscreen, &baked);
        let stats = driver.settle();
        assert!(stats.plants > 0 && stats.tiles_ready >= 16, "{stats:?}");
        assert!(!baked.warnings.is_empty(), "{stats:?}");
    }
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn plants_reach_less_far_where_memory_is_short_and_all_the_way_once_it_is_not() {
    let (offscreen, mut baked) =
        (Offscreen::new().unwrap(), planted("Plant()", "per_hectare: 150", 1));
    let mut driver = Driver::new(&offscreen, &baked);
    driver.size_px = [1920, 1080];
    let short = driver.settle();
    assert!((0.2..0.95).contains(&short.plant_reach) && short.plant_density == 1.0, "{short:?}");

    baked.manifest.drawing.memory_mb = 160;
    driver.set_world(&baked);
    let ample = driver.settle();
    assert!(ample.plant_reach == 1.0 && ample.plants > short.plants, "{ample:?}");
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn the_least_pixel_error_and_the_longest_view_fit_too() {
    let dir = TestDir::new();
    let drawing = "drawing: (view_distance_m: 100000, pixel_error: 0.5, memory_mb: 64)";
    let text = format!("(version: 1, terrain: (layers: [(height_m: 900)]), {drawing})");
    fs::create_dir(dir.path("far")).unwrap();
    fs::write(dir.path("far/scene.ron"), text).unwrap();
    let offscreen = Offscreen::new().unwrap();
    let mut driver = Driver::new(&offscreen, &dir.bake_folder("far"));
    driver.size_px = [3840, 2160];
    let stats = driver.settle();
    assert!(stats.memory_bytes > 56_000_000, "{stats:?}");
    // With no plants, the HUD has no shortfall to tell of.
    assert_eq!([stats.plant_reach, stats.plant_density], [1.0; 2]);
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn without_instancing_a_model_is_held_no_more_often_than_it_is_placed() {
    let (offscreen, dir) = (Offscreen::new().unwrap(), TestDir::new());
    let extra_bytes = |objects: i32| {
        write_yard(&dir, (0..objects).map(|index| [5 * index, 0]));
        let (gpu, baked) = (offscreen.gpu(), dir.bake_folder("yard"));
        let [instanced, batched] = [gpu.clone(), gpu.without_instancing()]
            .map(|gpu| Driver::on(gpu, &baked).settle().memory_bytes);
        batched - instanced
    };
    let [one, two, three] = [1, 2, 3].map(extra_bytes);
    assert!(one < two - one && two - one == three - two, "{one}, {two} and {three} bytes more");
}

/// Boxes 20 m wide, each with its own texture of 1,024 texels a side, which takes 5.6 MB.
fn boxes(places_m: &[DVec3]) -> Baked {
    let dir = TestDir::new();
    write_yard(&dir, []);
    let (mut objects, mut materials) = (String::new(), String::new());
    for (index, DVec3 { x, y, z }) in places_m.iter().enumerate() {
        let texture =
            RgbImage::from_fn(1024, 1024, |u, _| Rgb([index as u8 * 9, u as u8 & 128, 0]));
        texture.save(dir.path(&format!("yard/assets/{index}.bmp"))).unwrap();
        materials += &format!(r#"(name: "{index}", maps: (colour: "assets/{index}.bmp")),"#);
        objects += &format!(
            r#"(model: "assets/box.obj", position_m: ({x}, {y}, {z}), scale: 20, materials: {{"paint": "{index}"}}),"#
        );
    }
    let views = "views: [(eye_m: (10, 10, 32))]";
    let fields = format!("{LEAST_MEMORY}, {views}, objects: [{objects}], materials: [{materials}]");
    write_plain(&dir, "yard", &fields);
    dir.bake_folder("yard")
}

/// The levels of the texture of the box at that place, from small to large.
fn texture_at(baked: &Baked, place_m: DVec3) -> Vec<BlobId> {
    let world = &baked.manifest;
    let model =
        world.models.iter().find(|model| model.instances[0].position_m == place_m.to_array());
    let material = world.materials[model.unwrap().slots[0].material as usize];
    let texture = &world.textures[material.maps[Map::Colour as usize].unwrap() as usize];
    texture.levels.iter().map(|level| level.blob).collect()
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn textures_that_are_left_behind_are_evicted_and_come_back() {
    let places_m: Vec<_> = (0..4).map(|index| DVec3::X * 30.0 * f64::from(index)).collect();
    let (offscreen, baked) = (Offscreen::new().unwrap(), boxes(&places_m));
    let mut driver = Driver::new(&offscreen, &baked);
    (driver.size_px, driver.camera.fov_deg) = ([360, 360], 15.0);
    for place_m in places_m.iter().chain(&places_m[..1]) {
        driver.camera.eye_m.x = place_m.x + 10.0;
        driver.settle();
    }
    let fetches = |place_m| {
        let sharpest = *texture_at(&baked, place_m).last().unwrap();
        driver.fetched.iter().filter(|&&blob| blob == sharpest).count()
    };
    assert_eq!(places_m.iter().copied().map(fetches).collect::<Vec<_>>(), [2, 1, 1, 1]);
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn more_textures_in_view_than_fit_are_sharp_from_the_nearest_and_fetched_once() {
    let places_m: Vec<_> = (0..9).map(|index| DVec3::NEG_Z * f64::from(index)).collect();
    let (offscreen, baked) = (Offscreen::new().unwrap(), boxes(&places_m));
    let mut driver = Driver::new(&offscreen, &baked);
    (driver.size_px, driver.camera.fov_deg) = ([360, 360], 15.0);
    driver.settle();
    let sharpness = |place_m| {
        let levels = texture_at(&baked, place_m);
        levels.iter().rev().position(|blob| driver.fetched.contains(blob)).unwrap()
    };
    let below_the_sharpest: Vec<_> = places_m.iter().copied().map(sharpness).collect();
    assert!(below_the_sharpest.is_sorted(), "{below_the_sharpest:?}");
    assert_eq!([below_the_sharpest[0], below_the_sharpest[8]], [0, 1]);
    let distinct: std::collections::BTreeSet<_> = driver.fetched.iter().collect();
    assert_eq!(distinct.len(), driver.fetched.len());
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn imported_ground_that_is_left_behind_is_evicted_and_comes_back_the_same() {
    let dir = TestDir::new();
    dir.run("new alpine --from alpine");
    dir.run("export alpine -o peaks.r32 --region 0,0,8192 --samples 2049");
    write_plain(&dir, "plain", LEAST_MEMORY);
    dir.run("import plain peaks.r32 --edge 1");
    let (offscreen, baked) = (Offscreen::new().unwrap(), dir.bake_folder("plain"));
    let (mut driver, ground) = (Driver::new(&offscreen, &baked), Generator::of(&baked.land));
    let mut height_at = |[x, z]: [f64; 2]| {
        driver.camera.eye_m = dvec3(x, f64::from(ground.height_at(x, z)) + 20.0, z);
        driver.settle();
        driver.engine.height_under(driver.camera.eye_m).unwrap()
    };
    let tour = [[1.0, 1.0], [4.0, 1.0], [7.0, 1.0], [7.0, 4.0], [7.0, 7.0], [4.0, 7.0], [1.0, 7.0]];
    let heights_m: Vec<_> =
        tour.iter().chain(&tour[..1]).map(|km| height_at(km.map(|km| km * 1000.0))).collect();
    assert_eq!(heights_m[0], heights_m[tour.len()]);
    let distinct: std::collections::BTreeSet<_> = driver.fetched.iter().collect();
    assert!(distinct.len() < driver.fetched.len(), "nothing was evicted");
}
