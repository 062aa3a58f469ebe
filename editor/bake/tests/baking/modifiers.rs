//! Stamps and paths, their order, and what stands on them.

use farfield_bake::Tool;
use farfield_formats::features::modifiers::{Landform, Path, PathKind, Shape, Stamp};
use farfield_formats::world::Basis;
use farfield_world::features::modifiers::centre_line;
use glam::{DVec2, Vec3Swizzles, dvec2};

use super::paint_fixture::*;
use super::*;

fn stamped(stamp: Stamp) -> PaintFixture {
    PaintFixture::new(plain()).with(false, Shape::Stamp(stamp))
}

fn path(kind: PathKind, heights_m: [f64; 4]) -> Path {
    let places = [[0.0, 0.0], [400.0, 150.0], [700.0, -100.0], [1200.0, 0.0]];
    let points_m = places.iter().zip(heights_m).map(|(&[x, z], y)| [x, y, z]).collect();
    Path { kind, points_m, width_m: 20.0, bank_m: 60.0, height_m: 2.0, widths_m: Vec::new() }
}

#[test]
fn each_landform_has_its_profile_and_ends_smoothly_inside_its_radius() {
    let profile = |kind| {
        let mut fixture = stamped(Stamp { kind, ruggedness: 0.0, ..Stamp::default() });
        [0.0, 120.0, 550.0, 1000.0]
            .map(|x_m| (fixture.height_at(dvec2(x_m, 0.0)) / 50.0).round() as i32)
    };
    assert_eq!(profile(Landform::Mountain), [10, 8, 3, 0]);
    assert_eq!(profile(Landform::Valley), [-10, -10, -5, 0]);
    assert_eq!(profile(Landform::Crater), [-6, -6, 4, 0]);
    assert_eq!(profile(Landform::Mesa), [10, 10, 10, 0]);
    assert_eq!(profile(Landform::Volcano), [9, 10, 3, 0]);
    for kind in
        [Landform::Mountain, Landform::Valley, Landform::Crater, Landform::Mesa, Landform::Volcano]
    {
        let mut fixture = stamped(Stamp { kind, ruggedness: 1.0, ..Stamp::default() });
        let heights = fixture.heights(&grid(DVec2::ZERO, 8.0, 257));
        let at_foot =
            heights.windows(2).filter(|pair| pair.contains(&0.0)).map(|pair| pair[0] - pair[1]);
        assert!(most(at_foot) < 3.0 && fixture.published_bytes() < 60, "{kind:?}");
    }
}

#[test]
fn a_stamp_moves_turns_and_scales_without_changing_its_form() {
    let first = Stamp { stretch: 2.0, ..Stamp::default() };
    let moved = Stamp {
        at_m: [1e6, 0.0, -300.0],
        turn_deg: 90.0,
        radius_m: 2000.0,
        height_m: 1500.0,
        ..first
    };
    for place in [dvec2(100.0, -600.0), dvec2(-250.0, 40.0)] {
        let there_m = stamped(moved).height_at(dvec2(1e6, -300.0) + place.perp() * 2.0);
        assert!(there_m > 50.0 && (there_m - 3.0 * stamped(first).height_at(place)).abs() < 0.05);
    }
}

#[test]
fn a_road_keeps_to_its_points_and_is_level_across() {
    let road = path(PathKind::Road, [10.0, 30.0, 20.0, 60.0]);
    for seed in 0..10 {
        let ground = PaintFixture::new(crags(seed)).with(true, Shape::Path(road.clone())).ground();
        assert!(
            most(road.points_m.iter().map(|&[x, y, z]| ground.height_at(x, z) - y as f32)) < 0.1
        );
        for ends in centre_line(&road).windows(2) {
            let (at, across) =
                (ends[0].midpoint(ends[1]).xz(), (ends[1] - ends[0]).xz().perp().normalize());
            let [left, right, beyond] = [-8.0, 8.0, 30.0].map(|out_m| at + across * out_m);
            assert!(
                (ground.height_at(left.x, left.y) - ground.height_at(right.x, right.y)).abs() < 0.5
            );
            assert_eq!(
                [at, beyond].map(|place| ground.coverage(&grid(place, 0.5, 1))[0].road),
                [1.0, 0.0]
            );
        }
    }
}

#[test]
fn a_river_has_water_that_never_runs_uphill_whichever_end_was_drawn_first() {
    for heights_m in [[90.0, 40.0, 70.0, 5.0], [5.0, 70.0, 40.0, 90.0]] {
        let river = path(PathKind::River, heights_m);
        let ground = PaintFixture::new(crags(4)).with(true, Shape::Path(river.clone())).ground();
        let mut line = centre_line(&river);
        if heights_m[0] < heights_m[3] {
            line.reverse();
        }
        let water: Vec<f32> = line.iter().map(|at| ground.height_at(at.x, at.z)).collect();
        assert!(water.windows(2).all(|pair| pair[1] < pair[0] + 0.05), "{water:?}");
        assert!(line.iter().all(|at| ground.coverage(&grid(at.xz(), 0.5, 1))[0].water == 1.0));
    }
}

#[test]
fn a_ridge_stands_along_its_curve() {
    let ridge = Path { width_m: 300.0, height_m: 100.0, ..path(PathKind::Ridge, [0.0; 4]) };
    let mut fixture = PaintFixture::new(plain()).with(false, Shape::Path(ridge.clone()));
    assert!(centre_line(&ridge).iter().all(|at| fixture.height_at(at.xz()) > 30.0));
    assert_eq!(fixture.height_at(dvec2(400.0, 320.0)), 0.0);
}

#[test]
fn later_modifiers_are_laid_on_earlier_ones_and_hidden_ones_on_none() {
    let road = Shape::Path(path(PathKind::Road, [0.0; 4]));
    let mut fixture = stamped(Stamp::default()).with(true, road);
    assert!(fixture.height_at(DVec2::ZERO).abs() < 0.01);
    fixture.scene.features.reverse();
    assert!(fixture.height_at(DVec2::ZERO) > 450.0);
    fixture.scene.features[1].hidden = true;
    assert_eq!(
        (fixture.height_at(DVec2::ZERO), fixture.baked().manifest.modifiers.len()),
        (0.0, 1)
    );
}

#[test]
fn an_object_on_the_ground_follows_it_and_a_free_one_stays() {
    let (dir, mut fixture) =
        (TestFolder::new(), PaintFixture::blank(hills(Basis::Simplex, 1), true));
    let Imported { source, asset } =
        dir.import(&dir.write("a.obj", format!("{SQUARE}f 1 2 3 4"))).unwrap();
    fixture
        .scene
        .objects
        .extend([true, false].map(|on_ground| Object { on_ground, ..placed(&source) }));
    fixture.library.assets.insert(source, asset);
    let before_m = fixture.height_at(DVec2::ONE);
    fixture.stroke(brush(Tool::Raise, 100.0), &[DVec2::ZERO], 1.0);
    let heights_m: Vec<_> = fixture.baked().manifest.models[0]
        .instances
        .iter()
        .map(|instance| instance.position_m[1] as f32)
        .collect();
    assert_eq!(heights_m, [fixture.height_at(DVec2::ONE), 0.0]);
    assert!(heights_m[0] > before_m + 15.0);
}
