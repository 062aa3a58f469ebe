//! Drawn lakes and rivers, and the roads and models that meet them.

use farfield_bake::{Heights, LakeSurvey, Owner, Region, export, lake_at, take_over};
use farfield_formats::document::{Lake, River};
use farfield_formats::features::fresh_water::Station;
use farfield_formats::world::{Area, Site};
use farfield_world::space::Node;
use farfield_world::tile::Tile;
use farfield_world::{Floor, Generator, WaterColumn};
use glam::{DVec2, dvec2, dvec3};

use super::*;

/// Level ground at 100 m.
const PLAIN: &str = "terrain: (layers: [(height_m: 0, lift_m: 100)])";
const CRATER: &str = "(shape: Stamp(kind: Crater, radius_m: 300, height_m: 60))";

fn scene(fields: &str) -> Scene {
    Scene::parse(&format!("(version: 2, {fields})"), "scene.ron".as_ref()).unwrap()
}

struct World {
    baked: Baked,
    floor: Floor,
}

impl World {
    fn of(scene: &Scene) -> Self {
        let baked = farfield_bake::bake(scene, &TestFolder::new().path("scene"), CONTEXT).unwrap();
        Self { floor: Floor::new(&baked.land, scene.sea), baked }
    }

    fn new(fields: &str) -> Self {
        Self::of(&scene(fields))
    }

    fn at(&self, x: f64, z: f64) -> WaterColumn {
        self.floor.column(dvec3(x, 0.0, z))
    }

    /// At every half metre.
    fn along(&self, from_m: [f64; 2], to_m: [f64; 2]) -> Vec<WaterColumn> {
        let (from_m, to_m) = (DVec2::from(from_m), DVec2::from(to_m));
        let steps = from_m.distance(to_m) * 2.0;
        self.floor.columns_at(&Vec::from_iter(
            (0..=steps as u32).map(|step| from_m.lerp(to_m, f64::from(step) / steps).into()),
        ))
    }

    fn bridges(&self) -> usize {
        self.baked.owners.iter().filter(|owner| matches!(owner, Owner::Road(_))).count()
    }
}

fn never_rises(columns: &[WaterColumn]) -> bool {
    columns.iter().all(|own| own.depth_m() > 0.0)
        && columns.is_sorted_by(|above, below| above.surface_m + 0.01 >= below.surface_m)
}

#[test]
fn each_lake_fills_its_own_hollow_to_its_own_level_on_a_planet_too() {
    for planet in ["", "planet: (radius_m: 200000),"] {
        let other = "(shape: Stamp(kind: Crater, at_m: (2000, 0, 0), radius_m: 300, height_m: 60))";
        let ground = format!("{planet} {PLAIN}, features: [{CRATER}, {other}]");
        let dry = World::new(&ground);
        let level_m = dry.at(60.0, 0.0).bed_m + 6.0;
        let world = World::new(&format!(
            "{ground}, lakes: [(at_m: (60, 0), level_m: {level_m}), (at_m: (2060, 0))]"
        ));
        let survey =
            LakeSurvey::of(&Lake { at_m: [2060.0, 0.0], ..Lake::default() }, &dry.baked.land, None);
        assert_eq!(
            [world.at(60.0, 0.0).surface_m, world.at(2060.0, 0.0).surface_m],
            [level_m, survey.full_m]
        );
        assert!(survey.full_m > level_m + 5.0 && world.at(1000.0, 0.0) == dry.at(1000.0, 0.0));
        let spill_m = survey.spill_m.unwrap();
        assert!((dry.at(spill_m.x, spill_m.y).bed_m - survey.full_m).abs() < 0.2);
        assert!(
            world
                .along([-600.0, 0.0], [600.0, 0.0])
                .iter()
                .all(|own| own.depth_m() == 0.0 || own.surface_m == level_m)
        );
    }
}

#[test]
fn a_click_gives_a_lake_wherever_it_is() {
    for seed in 0..12 {
        let mut scene = scene(&format!(
            "terrain: (seed: {seed}, layers: [(resolution_m: 2500, height_m: 200)])"
        ));
        let lake = lake_at(
            Site::default(),
            dvec2(300.0, -200.0),
            150.0,
            &scene.terrain.clone().into(),
            None,
        );
        scene.lakes.push(lake.clone());
        let world = World::of(&scene);
        let column = world.at(lake.at_m[0], lake.at_m[1]);
        assert!(
            column.depth_m() > 0.5 && world.baked.warnings.is_empty(),
            "seed {seed}: {lake:?} {column:?}"
        );
    }
}

#[test]
fn a_lake_with_no_water_is_named_with_the_cause() {
    let world = World::new(&format!("{PLAIN}, lakes: [(name: \"Mere\", level_m: 90)]"));
    assert_eq!(
        world.baked.warnings,
        ["lakes[0] (Mere) has no water, since the ground at its place is over its level"]
    );
}

#[test]
fn a_river_falls_over_a_cliff_whichever_end_it_is_drawn_from() {
    for points in ["(0, 0), (800, 0)", "(800, 0), (0, 0)"] {
        let mesa = "(shape: Stamp(kind: Mesa, radius_m: 500, height_m: 80, ruggedness: 0))";
        let world = World::new(&format!(
            "{PLAIN}, features: [{mesa}], rivers: [(points_m: [{points}], width_m: 10)]"
        ));
        let course = world.along([60.0, 0.0], [700.0, 0.0]);
        assert!(never_rises(&course));
        assert!(
            course.array_windows().any(|[above, below]| above.surface_m - below.surface_m > 1.0),
            "it has no fall"
        );
        let across = world.along([650.0, -30.0], [650.0, 30.0]);
        let wet = Vec::from_iter(across.iter().filter(|own| own.depth_m() > 0.0));
        assert!(
            (10..=21).contains(&wet.len())
                && wet.iter().all(|own| (own.surface_m - wet[0].surface_m).abs() < 0.02),
            "{across:?}"
        );
    }
}

#[test]
fn a_dug_lake_has_round_corners_and_no_shadow_at_the_edges_of_its_tiles() {
    let outline = "[(-1500, -1500), (1500, -1500), (1500, 1500), (-1500, 1500)]";
    let world = World::new(&format!("{PLAIN}, lakes: [(level_m: 100, outline_m: {outline})]"));
    assert!(world.at(1400.0, 0.0).depth_m() > 0.0 && world.at(1400.0, 1400.0).depth_m() == 0.0);
    for to_sun in [[-0.8, 0.3, -0.5], [0.3, 0.3, 0.9]] {
        let node = Node::under(dvec3(10.0, 0.0, 10.0), 8);
        let tile = Tile::generate(world.floor.ground(), node, None, to_sun);
        assert_eq!(tile.light.texels().iter().map(|[horizon, ..]| *horizon).max(), Some(0));
    }
}

#[test]
fn water_that_cannot_be_made_gets_a_warning_with_the_cause() {
    let lakes = "lakes: [(outline_m: [(0, 0), (90, 0), (0, 90)])]";
    let rivers = "rivers: [(hidden: true), (name: \"Burn\", points_m: [(0, 0)])]";
    assert_eq!(
        World::new(&format!("{PLAIN}, {lakes}, {rivers}")).baked.warnings,
        [
            "lakes[0] has no water, since its `outline_m` needs a `level_m`",
            "rivers[1] (Burn) has no water, since it needs two points that lie apart"
        ]
    );
}

#[test]
fn generated_streams_end_in_a_deep_drawn_lake_and_leave_its_rim_alone() {
    let downs = "(basis: Perlin, resolution_m: 1700, height_m: 330, lift_m: 95, levels: 4, smoothness: 2.7, warp: 0.5, damping: 1, erosion: (size_m: 500, depth: 0.4, levels: 5))";
    let ground =
        format!("terrain: (seed: 3, layers: [{downs}]), sea: (), lakes: [(at_m: (255, -1094))]");
    let (dry, wet) =
        (World::new(&ground), World::new(&format!("{ground}, drainage: (wetness: 0.9)")));
    let lake = dry.at(255.0, -1094.0);
    assert!(lake.depth_m() > 20.0);
    let (mut mouths, basins) = (0, wet.baked.land.basins.as_ref().unwrap());
    for network in basins.over(Area::around(dvec2(255.0, -1094.0), 1.0)) {
        for station in network.waters.stations.iter().filter(|own| **own != Station::GAP) {
            let at_m =
                DVec2::from(network.waters.origin_m) + glam::Vec2::from(station.at_m).as_dvec2();
            if at_m.distance(dvec2(255.0, -1094.0)) < 1000.0
                && dry.at(at_m.x, at_m.y).surface_m == lake.surface_m
            {
                assert!(station.level_m > lake.surface_m - 0.01, "{station:?}");
                mouths += 1;
            }
        }
    }
    assert!(mouths > 0);
    assert!(wet.at(-72.0, -922.0).bed_m > dry.at(-72.0, -922.0).bed_m - 3.0);
}

#[test]
fn a_river_meets_a_lake_and_another_river_at_their_level() {
    let rivers = "(points_m: [(0, 400), (0, 700), (0, 900)], width_m: 4), (points_m: [(-900, 905), (0, 905), (500, 905)], width_m: 14)";
    let lake = "(at_m: (600, 905), level_m: 97, outline_m: [(480, 800), (720, 800), (720, 1000), (480, 1000)])";
    let world = World::new(&format!("{PLAIN}, lakes: [{lake}], rivers: [{rivers}]"));
    let (tributary, trunk) =
        (world.along([0.0, 450.0], [0.0, 905.0]), world.along([-800.0, 905.0], [600.0, 905.0]));
    assert!(never_rises(&tributary) && never_rises(&trunk));
    assert_eq!(trunk.last().unwrap().surface_m, 97.0);
}

#[test]
fn a_river_from_deep_water_leaves_a_level_shore_as_it_is() {
    let basin = "(shape: Area(points_m: [(-900, -900), (0, -900), (0, 900), (-900, 900)], level_m: 276, bank_m: 150))";
    let ground = format!(
        "terrain: (layers: [(height_m: 0, lift_m: 348)]), sea: (level_m: 345), features: [{basin}]"
    );
    let (before, after) = (
        World::new(&ground),
        World::new(&format!("{ground}, rivers: [(points_m: [(-300, 0), (600, 0)], width_m: 20)]")),
    );
    for z in [0.0, 8.0, 15.0, 40.0, 200.0] {
        for (before, after) in before
            .along([-400.0, z], [700.0, z])
            .into_iter()
            .zip(after.along([-400.0, z], [700.0, z]))
        {
            // On land, a bank may stand a little over the ground that it was cut from.
            let most_m = if before.depth_m() > 0.0 { 0.01 } else { 1.0 };
            assert!(
                (-4.5..=most_m).contains(&(after.bed_m - before.bed_m)),
                "{z}: {before:?} became {after:?}"
            );
        }
    }
    assert!(never_rises(&after.along([500.0, 0.0], [-300.0, 0.0])));
}

#[test]
fn a_road_bridges_or_fords_a_river_and_never_dams_it() {
    for (width_m, road_m, crossing, bridges) in [
        (16, 100, "Auto", 1),
        (3, 100, "Auto", 0),
        (16, 103, "Ford", 0),
        (16, 97, "Ford", 0),
        (3, 100, "Bridge", 1),
    ] {
        let road = format!(
            "(pinned: true, crossing: {crossing}, shape: Path(kind: Road, points_m: [(0, {road_m}, -200), (0, {road_m}, 200)], width_m: 5))"
        );
        let world = World::new(&format!(
            "{PLAIN}, features: [{road}], rivers: [(points_m: [(-500, 0), (500, 0)], width_m: {width_m})]"
        ));
        assert!(
            never_rises(&world.along([-300.0, 0.0], [300.0, 0.0])) && world.bridges() == bridges,
            "{width_m} {crossing}"
        );
        if bridges == 0 {
            let way = world.along([0.0, -150.0], [0.0, 150.0]);
            assert!(
                way.iter().all(|own| own.depth_m() < 0.3),
                "{width_m} {crossing}: it is too deep"
            );
            assert!(
                way.array_windows().all(|[a, b]| (a.bed_m - b.bed_m).abs() < 0.25),
                "{width_m} {road_m} {crossing}: it is too steep"
            );
        }
    }
}

#[test]
fn a_road_over_the_sea_is_a_causeway_unless_it_has_a_crossing() {
    let strait =
        "(shape: Area(points_m: [(-900, -40), (900, -40), (900, 40), (-900, 40)], level_m: 90))";
    let world = |crossing: &str| {
        let road = format!(
            "(pinned: true, {crossing} shape: Path(kind: Road, points_m: [(0, 100, -200), (0, 100, 200)]))"
        );
        World::new(&format!("{PLAIN}, sea: (level_m: 97), features: [{strait}, {road}]"))
    };
    let (causeway, bridged) = (world(""), world("crossing: Auto,"));
    assert!(causeway.at(0.0, 0.0).depth_m() == 0.0 && causeway.bridges() == 0);
    assert!(bridged.at(0.0, 0.0).depth_m() > 5.0 && bridged.bridges() == 1);
}

#[test]
fn only_an_object_that_stands_in_the_water_has_a_waterline() {
    let has_foam = |y: f32| {
        let post = format!("(model: \"primitive:cylinder\", position_m: (0, {y}, 0), scale: 4)");
        World::new(&format!("{PLAIN}, sea: (level_m: 110), objects: [{post}]"))
            .baked
            .manifest
            .waterlines
            .is_some()
    };
    assert_eq!([100.0, 108.0, 112.0].map(has_foam), [false, true, false]);
}

const HILLS: &str = "terrain: (seed: 3, layers: [(resolution_m: 14000, height_m: 400, lift_m: 200, levels: 5)]), sea: (), drainage: ()";

/// A place on a large generated river near the origin.
fn on_a_river(world: &World) -> DVec2 {
    let network = world
        .baked
        .land
        .basins
        .as_ref()
        .unwrap()
        .over(Area::around(DVec2::splat(15_000.0), 1.0))
        .remove(0);
    let is_large = |own: &&Station| own.half_width_m > 3.0 && own.level_m > 30.0;
    let places_m =
        network.waters.stations.iter().filter(is_large).map(|own| {
            DVec2::from(network.waters.origin_m) + glam::Vec2::from(own.at_m).as_dvec2()
        });
    places_m
        .into_iter()
        .find(|at_m| (0.2..1.5).contains(&world.at(at_m.x, at_m.y).depth_m()))
        .unwrap()
}

#[test]
fn generated_rivers_go_round_a_stamp() {
    let DVec2 { x, y: z } = on_a_river(&World::new(HILLS));
    let world = World::new(&format!(
        "{HILLS}, features: [(shape: Stamp(at_m: ({x}, 0, {z}), radius_m: 900, height_m: 400))]"
    ));
    assert!(
        world
            .along([x - 120.0, z], [x + 120.0, z])
            .iter()
            .chain(&world.along([x, z - 120.0], [x, z + 120.0]))
            .all(|own| own.depth_m() == 0.0)
    );
}

#[test]
fn a_generated_river_that_is_taken_over_stays_where_it_was_and_can_be_widened() {
    let (mut scene, before) = (scene(HILLS), World::new(HILLS));
    let at_m = on_a_river(&before);
    let taken = take_over(&before.baked.land, at_m, 10.0).unwrap();
    (scene.lakes, scene.rivers) =
        (taken.lakes, vec![River { width_m: 50.0, widths_m: Vec::new(), ..taken.river }]);
    let course_m = scene.rivers[0].points_m.clone();
    let (old, new) = (before.at(at_m.x, at_m.y), World::of(&scene));
    assert!((new.at(at_m.x, at_m.y).surface_m - old.surface_m).abs() < 4.0);
    assert!(
        [DVec2::X, DVec2::Y, -DVec2::X, -DVec2::Y]
            .map(|way| at_m + way * 12.0)
            .iter()
            .all(|near_m| new.at(near_m.x, near_m.y).depth_m() > 0.0)
    );
    // Only the mouths of its tributaries are left along it.
    let count = |world: &World| {
        let has_river = |&&at_m: &&[f64; 2]| {
            let (area, mut is_found) = (Area::around(at_m.into(), 1.0), false);
            for network in world.baked.land.basins.as_ref().unwrap().over(area) {
                let own_m = (DVec2::from(at_m) - DVec2::from(network.waters.origin_m)).as_vec2();
                network.visit_pieces(&area, &mut |_, piece| {
                    is_found |= own_m.distance(piece[1].at_m.into()) < 1.0;
                });
            }
            is_found
        };
        course_m.iter().filter(has_river).count()
    };
    assert!(
        count(&before) == course_m.len() && count(&new) * 8 < course_m.len(),
        "{} of {}",
        count(&new),
        course_m.len()
    );
}

#[test]
fn an_export_has_the_carved_bed_or_the_water() {
    let (dir, world) = (
        TestFolder::new(),
        World::new(&format!("{PLAIN}, rivers: [(points_m: [(-500, 0), (500, 0)], width_m: 16)]")),
    );
    let exported = |heights| -> Vec<f32> {
        let region =
            Region { site_deg: Site::default(), corner_m: [-50.0; 2], size_m: 100.0, samples: 3 };
        export(&world.baked.land, heights, region, &dir.path("out.r32"), |_| {}).unwrap();
        bytemuck::pod_collect_to_vec(&fs::read(dir.path("out.r32")).unwrap())
    };
    let (ground, water) =
        (exported(Heights::Ground), exported(Heights::Water { sea_level_m: None }));
    assert_eq!([ground[4], water[4]], [world.at(0.0, 0.0).bed_m, world.at(0.0, 0.0).surface_m]);
    assert!(
        water[1].is_nan()
            && ground[4] < water[4]
            && ground[1] == Generator::of(&world.baked.land).height_at(0.0, -50.0)
    );
}
