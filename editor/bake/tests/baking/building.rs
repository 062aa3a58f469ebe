//! Prefabs, repeats and levelled ground, as a player gets them.

use farfield_formats::stream::Manifest;
use farfield_world::Floor;
use glam::{DVec3, Quat, Vec3Swizzles, dvec3};

use super::*;

const HILLS: &str = "terrain: (layers: [(resolution_m: 200, height_m: 20)])";

fn positions_m(baked: &Baked) -> Vec<DVec3> {
    baked.placed.iter().flatten().map(|placed| placed.instance.position_m.into()).collect()
}

#[test]
fn a_copy_of_a_prefab_has_its_objects_lights_and_actions_turned_and_scaled_with_it() {
    let fields = r#"terrain: (layers: []),
        groups: [(name: "Inn", position_m: (10, 0, 0), hidden: true)],
        prefabs: [(of: "Inn", position_m: (100, 0, 0), rotation_deg: (0, 90, 0), scale: 2)],
        objects: [(name: "Door", group: "Inn", model: "primitive:box", position_m: (13, 1, 0), on_click: [Hide("Door")])],
        lights: [(group: "Inn", position_m: (10, 2, 4))]"#;
    let baked = TestFolder::new().bake_text(fields).unwrap();
    assert_eq!(baked.warnings, [""; 0]);
    assert!(
        matches!(positions_m(&baked)[..], [door_m] if door_m.abs_diff_eq(dvec3(100.0, 2.0, -6.0), 1e-3))
    );
    assert!(
        DVec3::from(baked.manifest.lights.placed[0].position_m)
            .abs_diff_eq(dvec3(108.0, 4.0, 0.0), 1e-3)
    );
    assert_eq!(baked.manifest.actions.groups, [baked.placed[1].as_ref().unwrap().ids.to_vec()]);
}

#[test]
fn prefabs_that_hold_each_other_end_with_a_warning() {
    let fields = r#"groups: [(name: "a"), (name: "b")], prefabs: [(of: "a", group: "b"), (of: "b", group: "a")]"#;
    let warnings = TestFolder::new().bake_text(fields).unwrap().warnings;
    assert!(warnings.iter().any(|warning| warning.contains("holds itself")), "{warnings:?}");
}

#[test]
fn the_members_of_a_rigid_group_stand_on_one_ground_and_those_of_a_loose_one_on_their_own() {
    for rigid in [true, false] {
        let object = |x| {
            format!(
                r#"(group: "g", model: "primitive:box", position_m: ({x}, 0, 0), on_ground: true)"#
            )
        };
        let fields = format!(
            r#"{HILLS}, groups: [(name: "g", rigid: {rigid})], objects: [{}, {}]"#,
            object(-40),
            object(30)
        );
        let places_m = positions_m(&TestFolder::new().bake_text(&fields).unwrap());
        assert_eq!(places_m[0].y == places_m[1].y, rigid);
    }
}

#[test]
fn the_pieces_of_a_fence_meet_over_hills_and_are_sent_as_a_rule() {
    let fields = format!(
        r#"{HILLS}, repeats: [(model: "primitive:box", points_m: [(0, 0), (601, 0)], stretch: (2, 1, 0.1))]"#
    );
    let baked = TestFolder::new().bake_text(&fields).unwrap();
    let (floor, pieces) = (Floor::new(&baked.land, None), baked.placed.iter().flatten());
    let ends_m = pieces.map(|piece| {
        let along_m = Quat::from_array(piece.instance.rotation).as_dquat()
            * DVec3::X
            * piece.bounds[1][0]
            * f64::from(piece.instance.scale);
        [-along_m, along_m].map(|way_m| DVec3::from(piece.instance.position_m) + way_m)
    });
    let ends_m: Vec<_> = ends_m.collect();
    assert_eq!(ends_m.len(), 301);
    assert!(ends_m.windows(2).all(|pair| pair[0][1].distance(pair[1][0]) < 0.02));
    assert!(ends_m.iter().all(|[end_m, _]| (end_m.y - floor.height_m(*end_m)).abs() < 0.02));

    let sent = baked.manifest.encode();
    let lone = TestFolder::new()
        .bake_text(&format!(r#"{HILLS}, objects: [(model: "primitive:box")]"#))
        .unwrap()
        .manifest
        .encode();
    assert!(sent.len() - lone.len() < 2 * ends_m.len(), "{} and {}", sent.len(), lone.len());
    assert_eq!(Manifest::decode(&sent).unwrap().models, baked.manifest.models);
}

#[test]
fn copies_line_both_sides_of_a_road_and_stray_no_further_than_their_jitter() {
    let road = r#"features: [(name: "Road", shape: Path((kind: Road, points_m: [(0, 0, 0), (100, 0, 0)])))]"#;
    let repeat = r#"repeats: [(model: "primitive:cone", along: "Road", spacing_m: 10, offset_m: 5, sides: Both, jitter_m: 0.5)]"#;
    let places_m = positions_m(&TestFolder::new().bake_text(&format!("{road}, {repeat}")).unwrap());
    let strays_m = places_m.iter().map(|place_m| {
        (place_m.xz()
            - dvec3((place_m.x / 10.0).round() * 10.0, 0.0, 5.0 * place_m.z.signum()).xz())
        .abs()
    });
    let most_m = strays_m.map(|stray_m| stray_m.max_element()).fold(0.0, f64::max);
    assert!((0.2..=0.5).contains(&most_m), "{most_m}");
    assert_eq!(
        (places_m.len(), places_m.iter().filter(|place_m| place_m.z < 0.0).count()),
        (22, 11)
    );
}

#[test]
fn an_object_levels_the_ground_under_it_and_leaves_the_rest() {
    let floor_of = |levels: bool| {
        let house = format!(
            r#"(model: "primitive:box", position_m: (30, 0, 20), on_ground: true, stretch: (12, 4, 8), levels_ground: {levels})"#
        );
        let baked = TestFolder::new().bake_text(&format!("{HILLS}, objects: [{house}]")).unwrap();
        (Floor::new(&baked.land, None), positions_m(&baked)[0])
    };
    let [(natural, _), (levelled, house_m)] = [false, true].map(floor_of);
    let gap_m = |floor: &Floor| {
        let corners_m = [(-6.0, -4.0), (6.0, -4.0), (6.0, 4.0), (-6.0, 4.0)]
            .map(|(x, z)| house_m + dvec3(x, 0.0, z));
        corners_m
            .map(|corner_m| (floor.height_m(corner_m) - house_m.y).abs())
            .into_iter()
            .fold(0.0, f64::max)
    };
    assert!(
        gap_m(&natural) > 0.3 && gap_m(&levelled) < 0.01,
        "{} and {}",
        gap_m(&natural),
        gap_m(&levelled)
    );
    assert_eq!(natural.height_m(house_m + 60.0), levelled.height_m(house_m + 60.0));
}
