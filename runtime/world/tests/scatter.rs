//! Where scattered things stand, and what generated ones are made of.
#![cfg(test)]

use farfield_formats::features::modifiers::{BakedModifier, Path, PathKind, Shape};
use farfield_formats::features::planets::Planet;
use farfield_formats::features::plants::{Kind, Plant, Rock, Rules, ScatterRules};
use farfield_formats::stream::Manifest;
use farfield_formats::world::{Layer, Site, Srgb, Terrain};
use farfield_world::features::planets::Climate;
use farfield_world::features::plants::{Canopy, Mesh, ScatterInstance, frame_of, place_instances};
use farfield_world::space::{Node, Space};
use farfield_world::tile::TexelGround;
use farfield_world::{Generator, Land};
use glam::{DVec2, DVec3, Quat, Vec3, Vec3Swizzles};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// It is 1,024 m wide, and has both sea and hills.
const CELL: Node = Node { level: 5, x: -1, z: 0 };
const CORNER: Site = Site([35.264_39, 45.0]);

fn everywhere() -> Rules {
    Rules {
        per_hectare: 200.0,
        cover: 1.0,
        slopes_deg: [0.0, 90.0],
        hardy: true,
        ..Rules::default()
    }
}

fn scatter(rules: Rules) -> ScatterRules {
    ScatterRules { id: 3, rules, shade_m2: 40.0, colour: Srgb::hex(0x40_8020) }
}

struct Field {
    generator: Generator,
    climate: Climate,
}

impl Field {
    fn new(
        planet: Option<Planet>,
        height_m: f32,
        shapes: Vec<Shape<farfield_formats::features::modifiers::raster::RasterPyramid>>,
    ) -> Self {
        let terrain = Terrain {
            seed: 9,
            layers: vec![Layer {
                resolution_m: 700.0,
                height_m,
                lift_m: 20.0,
                levels: 2,
                ..Layer::default()
            }],
        };
        let world = Manifest {
            planet,
            terrain: terrain.clone(),
            sea: Some(Default::default()),
            ..Manifest::default()
        };
        let modifiers = shapes
            .into_iter()
            .map(|shape| BakedModifier {
                site_deg: CORNER,
                bumps: Vec::new(),
                shape,
                replaces: false,
                overlay: None,
            })
            .collect();
        Self {
            generator: Generator::of(&Land {
                sphere: world.sphere(),
                terrain,
                modifiers,
                ..Land::default()
            })
            .at_site(CORNER),
            climate: Climate::of(&world),
        }
    }

    fn hills() -> Self {
        Self::new(None, 120.0, Vec::new())
    }

    /// The instances in those nodes, each with its place.
    fn scatter(&self, nodes: &[Node], rules: Rules) -> Vec<(DVec3, ScatterInstance)> {
        let space = self.generator.space();
        let in_node = |&node: &Node| {
            let (origin_m, axes) = frame_of(space, node);
            place_instances(&self.generator, node, &scatter(rules), &self.climate).into_iter().map(
                move |instance| {
                    let point_m = origin_m + axes * Vec3::from(instance.root_m).as_dvec3();
                    (
                        if space.is_round() {
                            space.unbend(space.to_point(point_m))
                        } else {
                            point_m
                        },
                        instance,
                    )
                },
            )
        };
        nodes.iter().flat_map(in_node).collect()
    }

    fn places(&self, rules: Rules) -> Vec<DVec3> {
        self.scatter(&[CELL], rules).into_iter().map(|(place_m, _)| place_m).collect()
    }

    fn height_m(&self, place_m: DVec2) -> f64 {
        self.generator.height_at(place_m.x, place_m.y).into()
    }

    /// The nodes of a level that meet at the origin: four, or three at a cube's corner.
    fn around_origin(&self, level: u8) -> Vec<Node> {
        let ways = (0..12).map(|step| DVec2::from_angle(f64::from(step) * 0.5 + 0.1) * 20.0);
        let mut nodes: Vec<_> = ways
            .map(|way| self.generator.space().node_under(DVec3::new(way.x, 0.0, way.y), level))
            .collect();
        nodes.sort();
        nodes.dedup();
        nodes
    }
}

fn span(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::MAX, f64::MIN], |[least, most], value| [least.min(value), most.max(value)])
}

#[test]
fn the_same_instances_are_placed_in_any_order_and_any_size_of_cell() {
    let rules = Rules {
        water_m: [10.0, 150.0],
        cover: 0.6,
        clump_m: 100.0,
        slopes_deg: [2.0, 30.0],
        ..everywhere()
    };
    for (field, level) in
        [(Field::hills(), 6), (Field::new(Some(Planet::default()), 120.0, Vec::new()), 14)]
    {
        let cells = field.around_origin(level);
        let quarters: Vec<_> = cells.iter().flat_map(|cell| cell.children()).rev().collect();
        let [whole, pieces] = [cells, quarters].map(|nodes| {
            let mut instances = field.scatter(&nodes, rules);
            instances
                .sort_by(|a, b| (a.1.heading, a.0.x).partial_cmp(&(b.1.heading, b.0.x)).unwrap());
            instances
        });
        assert!(
            whole.len() > 1000 && whole.len() == pieces.len(),
            "{} and {}",
            whole.len(),
            pieces.len()
        );
        for (a, b) in whole.iter().zip(&pieces) {
            assert!(
                a.0.distance(b.0) < 0.001 && (a.1.size, a.1.tint) == (b.1.size, b.1.tint),
                "{a:?} and {b:?}"
            );
        }
    }
}

#[test]
fn borders_have_no_doubles_and_no_gaps_and_the_density_is_as_asked() {
    for (planet, level) in [(None, 6), (Some(Planet::default()), 14)] {
        let field = Field::new(planet, 0.0, Vec::new());
        let instances = field
            .scatter(&field.around_origin(level), Rules { per_hectare: 2000.0, ..everywhere() });
        let mut near: Vec<DVec2> = instances
            .iter()
            .map(|(place_m, _)| place_m.xz())
            .filter(|place_m| place_m.length() < 200.0)
            .collect();
        assert!(
            (near.len() as f64 / (0.2 * std::f64::consts::PI * 4e4) - 1.0).abs() < 0.03,
            "{}",
            near.len()
        );
        // Narrow wedges, some of which lie along the borders.
        let mut wedges = [0; 72];
        near.iter().for_each(|place_m| {
            wedges[((place_m.to_angle().to_degrees() + 362.5) / 5.0) as usize % 72] += 1;
        });
        assert!(wedges.iter().all(|count| (295..405).contains(count)), "{wedges:?}");
        near.sort_by(|a, b| a.x.total_cmp(&b.x));
        let is_alone = |index: usize| {
            near[index + 1..]
                .iter()
                .take_while(|next| next.x < near[index].x + 0.1)
                .all(|next| next.distance(near[index]) > 0.1)
        };
        assert!((0..near.len()).all(is_alone));
    }
}

#[test]
fn instances_are_on_the_ground_and_never_in_the_sea() {
    for (field, level) in
        [(Field::hills(), 6), (Field::new(Some(Planet::default()), 120.0, Vec::new()), 14)]
    {
        let instances = field.scatter(&field.around_origin(level), everywhere());
        assert!(
            instances
                .iter()
                .step_by(7)
                .all(|(place_m, _)| (place_m.y - field.height_m(place_m.xz())).abs() < 0.01)
        );
        assert!((0.0..1.0).contains(&span(instances.iter().map(|(place_m, _)| place_m.y))[0]));
    }
}

#[test]
fn heights_and_slopes_are_kept_to_and_reached() {
    let field = Field::hills();
    let [low_m, high_m] = span(
        field
            .places(Rules { heights_m: [20.0, 50.0], ..everywhere() })
            .iter()
            .map(|place_m| place_m.y),
    );
    assert!((19.8..22.0).contains(&low_m) && (46.0..50.2).contains(&high_m), "{low_m} to {high_m}");

    // The rule reads slopes from samples 8 m apart, and this from samples 2 m apart.
    let slope_deg = |place_m: &DVec3| {
        let rise = DVec2::AXES
            .map(|way| field.height_m(place_m.xz() + way) - field.height_m(place_m.xz() - way));
        (DVec2::from(rise).length() / 2.0).atan().to_degrees()
    };
    let [least, most] = span(
        field.places(Rules { slopes_deg: [10.0, 25.0], ..everywhere() }).iter().map(slope_deg),
    );
    assert!((7.5..11.5).contains(&least) && (23.0..26.0).contains(&most), "{least} to {most}");
}

#[test]
fn the_distance_from_the_sea_is_kept_to() {
    let field = Field::hills();
    let to_sea_m = |place_m: &DVec3| {
        let is_wet = |radius_m: &f64| {
            (0..64).any(|step| {
                field
                    .height_m(place_m.xz() + DVec2::from_angle(f64::from(step) * 0.098) * *radius_m)
                    < 0.0
            })
        };
        (1..60).map(|step| f64::from(step) * 2.0).find(is_wet).unwrap_or(f64::MAX)
    };
    let [least_m, most_m] = span(
        field
            .places(Rules { water_m: [20.0, 60.0], per_hectare: 30.0, ..everywhere() })
            .iter()
            .map(to_sea_m),
    );
    assert!(
        (17.0..26.0).contains(&least_m) && (50.0..66.0).contains(&most_m),
        "{least_m} to {most_m}"
    );
}

#[test]
fn roads_and_rivers_stay_clear_and_a_river_counts_as_water() {
    let way = |kind, z_m| {
        Shape::Path(Path {
            kind,
            width_m: 10.0,
            points_m: vec![[-2000.0, 0.0, z_m], [2000.0, 0.0, z_m]],
            height_m: 1.0,
            ..Path::default()
        })
    };
    for (planet, level) in [(None, 6), (Some(Planet::default()), 14)] {
        let field =
            Field::new(planet, 0.0, vec![way(PathKind::Road, 100.0), way(PathKind::River, -100.0)]);
        let from_m = |rules, z_m: f64| {
            span(
                field
                    .scatter(&field.around_origin(level), rules)
                    .iter()
                    .map(|(place_m, _)| (place_m.z - z_m).abs()),
            )
        };
        assert!(
            (5.0..8.0).contains(&from_m(everywhere(), 100.0)[0])
                && (2.0..8.0).contains(&from_m(everywhere(), -100.0)[0])
        );
        assert!(
            (30.0..55.0)
                .contains(&from_m(Rules { water_m: [0.0, 40.0], ..everywhere() }, -100.0)[1])
        );
    }
}

#[test]
fn clumps_take_their_share_and_the_tint_of_the_ground_follows_them() {
    let field = Field::new(None, 0.0, Vec::new());
    let count = |cover| field.places(Rules { cover, clump_m: 60.0, ..everywhere() }).len() as f32;
    let covers = [0.05, 0.25, 0.5, 0.75, 0.95];
    let shares = covers.map(|cover| count(cover) / count(1.0));
    assert!(
        count(0.0) == 0.0 && (0..5).all(|at| (shares[at] - covers[at]).abs() < 0.04),
        "{shares:?}"
    );

    let rules = Rules { cover: 0.3, clump_m: 200.0, ..everywhere() };
    let texels = Canopy { layers: vec![scatter(rules)], climate: field.climate }
        .texels(&field.generator, &TexelGround::new(&field.generator, CELL));
    let under = |instance: &ScatterInstance| {
        texels[(instance.shares[1] * 128.0).round() as usize * 129
            + (instance.shares[0] * 128.0).round() as usize]
    };
    let instances = field.scatter(&[CELL], rules);
    assert!(
        instances.iter().filter(|(_, instance)| under(instance)[3] > 40).count() * 100
            > instances.len() * 95
    );
    assert!(
        texels.iter().filter(|texel| texel[3] == 0).count() > 129 * 129 / 3
            && texels.iter().all(|[r, g, ..]| (2 * r).abs_diff(*g) < 2)
    );
}

#[test]
fn sizes_turns_leans_and_tints_vary_within_their_settings() {
    let field = Field::hills();
    let spans = |rules| {
        let instances = field.scatter(&[CELL], rules);
        let parts: [fn(&ScatterInstance) -> f32; 4] = [
            |instance| instance.size,
            |instance| instance.heading.to_degrees(),
            |instance| instance.tint,
            |instance| (Quat::from_array(instance.rotation) * Vec3::Y).y,
        ];
        parts.map(|part| {
            span(instances.iter().map(|(_, instance)| part(instance).into()))
                .map(|end| (end * 10.0).round() / 10.0)
        })
    };
    assert_eq!(
        spans(Rules { sizes: [2.0, 3.0], turn: 0.5, tint: 0.0, ..everywhere() }),
        [[2.0, 3.0], [-90.0, 90.0], [0.0; 2], [1.0; 2]]
    );
    let [.., turns, tints, ups] = spans(Rules { turn: 0.0, tint: 0.6, lean: 1.0, ..everywhere() });
    assert!(
        turns == [0.0; 2]
            && tints.iter().all(|tint| (0.5..=0.6).contains(&tint.abs()))
            && tints[0] < 0.0
            && ups[0] < 0.9,
        "{tints:?}, {ups:?}"
    );
}

#[test]
fn on_a_planet_latitude_ice_and_deserts_count() {
    let count = |deserts, north_deg, rules| {
        let field = Field::new(
            Some(Planet { deserts, ice_deg: 60.0, ..Planet::default() }),
            0.0,
            Vec::new(),
        );
        let node = Space::at(Some(Planet::default().sphere()), Site([north_deg, 10.0]))
            .node_under(DVec3::ZERO, 16);
        field.scatter(&[node], rules).len()
    };
    let (tropical, tender) = (
        Rules { latitudes_deg: [0.0, 25.0], ..everywhere() },
        Rules { hardy: false, ..everywhere() },
    );
    assert!(count(0.0, -5.0, tropical) > 300 && count(0.0, -26.0, tropical) == 0);
    assert!(
        count(0.0, 5.0, tender) > 300
            && count(0.0, 61.0, tender) == 0
            && count(1.0, 5.0, tender) == 0
    );
    assert!(count(1.0, 80.0, everywhere()) > 300);
}

/// These numbers are part of the format: if one changes, every published forest does.
#[test]
fn a_seed_keeps_its_forest() {
    let fingerprint = |field: Field, level| {
        let rules = Rules { water_m: [5.0, 200.0], lean: 0.5, ..Rules::default() };
        let instances = place_instances(
            &field.generator,
            field.around_origin(level)[0],
            &scatter(rules),
            &field.climate,
        );
        let hash = bytemuck::cast_slice(&instances)
            .iter()
            .fold(0_u32, |hash, &word: &u32| hash.rotate_left(5).wrapping_mul(0x0100_0193) ^ word);
        (instances.len(), hash)
    };
    let planet = Planet { deserts: 0.0, ..Planet::default() };
    assert_eq!(
        [
            fingerprint(Field::hills(), 5),
            fingerprint(Field::new(Some(planet), 120.0, Vec::new()), 14)
        ],
        [(3418, 3_845_463_936), (1257, 2_547_217_755)]
    );
}

fn is_sound(mesh: &Mesh) -> bool {
    let numbers: &[f32] = bytemuck::cast_slice(&mesh.vertices);
    numbers.iter().all(|number| number.is_finite())
        && mesh.vertices.len() < 1 << 16
        && mesh.indices.iter().all(|&index| usize::from(index) < mesh.vertices.len())
}

#[test]
fn each_species_has_its_height_and_a_simpler_mesh_of_the_same_size() {
    let plants = [Plant::BROADLEAF, Plant::CONIFER, Plant::PALM, Plant::BUSH, Plant::GRASS]
        .map(|plant| (Kind::<()>::Plant(plant), plant.height_m));
    for (kind, height_m) in plants.into_iter().chain([(Kind::Rock(Rock::default()), 0.8)]) {
        let [full, simple] = Mesh::levels(&kind);
        assert!(
            (full.extent_m()[1] - height_m).abs() < 1e-4
                && simple.indices.len() * 2 <= full.indices.len(),
            "{kind:?}"
        );
        assert!(
            (0..2).all(|axis| (simple.extent_m()[axis] / full.extent_m()[axis] - 1.0).abs() < 0.2),
            "{kind:?}"
        );
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_plant_is_a_sound_mesh(
        base in prop::sample::select(&[Plant::BROADLEAF, Plant::CONIFER, Plant::PALM, Plant::GRASS][..]),
        (stems, branches, twigs, leaves) in (Plant::STEMS, prop_oneof![Just(0), Plant::BRANCHES], Plant::TWIGS, Plant::LEAVES),
        [bend, bare, spread, cone, girth, droop] in prop::array::uniform6(prop_oneof![Just(0.0), Just(1.0), 0.0..1.0_f32]),
        (seed, angle_deg) in (any::<u32>(), prop_oneof![Just(0.0), Plant::ANGLE_DEG]),
    ) {
        let mut plant = Plant { seed, stems, branches, twigs, leaves, bend, bare, spread, cone, girth: girth * 0.1, droop, angle_deg, ..base };
        while plant.tips() > Plant::MOST_TIPS {
            (plant.branches, plant.leaves) = (plant.branches - plant.branches / 8, plant.leaves.saturating_sub(1));
        }
        let rock = Rock { seed, flatness: bend, sharpness: bare, ..Rock::default() };
        prop_assert!([Kind::<()>::Plant(plant), Kind::Rock(rock)].iter().flat_map(Mesh::levels).all(|mesh| is_sound(&mesh)));
    }
}
