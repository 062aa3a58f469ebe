//! Each brush, and what a stroke costs.

use farfield_bake::{Brush, Tool};
use farfield_formats::features::modifiers::Shape;
use farfield_formats::world::Basis;
use farfield_world::space::Node;
use farfield_world::tile::{BrushDelta, CELLS, SIDE, Tile, TileMaps};
use farfield_world::{Generator, Grid};
use glam::{DVec2, dvec2};

use super::paint_fixture::*;

/// Tiles of every level meet here.
const CORNER: DVec2 = dvec2(-32_768.0, 983_040.0);

fn rough() -> PaintFixture {
    PaintFixture::blank(hills(Basis::Simplex, 5), false)
}

/// The heights under the middle half of a 200 m brush, before and after it rests there.
fn rested(mut fixture: PaintFixture, tool: Tool, seconds: f32) -> [Vec<f32>; 2] {
    let middle = grid(CORNER, 4.0, 31);
    let before = fixture.heights(&middle);
    fixture.stroke(Brush { falloff: 0.4, ..brush(tool, 200.0) }, &[CORNER], seconds);
    [before, fixture.heights(&middle)]
}

#[test]
fn raising_and_lowering_mirror_each_other_and_follow_strength_and_falloff() {
    let rise = |brush: Brush, out_m: f64| {
        let mut fixture = PaintFixture::blank(plain(), false);
        fixture.stroke(brush, &[CORNER], 1.0);
        fixture.height_at(CORNER + dvec2(out_m, 0.0))
    };
    let usual = brush(Tool::Raise, 100.0);
    assert!((20.0..23.0).contains(&rise(usual, 0.0)));
    assert_eq!(rise(Brush { tool: Tool::Lower, ..usual }, 30.0), -rise(usual, 30.0));
    assert!((rise(Brush { strength: 0.3, ..usual }, 0.0) * 2.0 - rise(usual, 0.0)).abs() < 0.3);
    assert!(rise(Brush { falloff: 0.2, ..usual }, 75.0) > 2.5 * rise(usual, 75.0));
}

#[test]
fn no_brush_reaches_far_past_its_radius_at_any_size() {
    use Tool::*;
    for tool in [Raise, Lower, Smooth, Flatten, SetHeight(40.0), Roughen, Erode, Crumble] {
        for radius_m in [3.0, 2000.0] {
            let mut fixture = PaintFixture::blank(crags(2), true);
            fixture.stroke(brush(Raise, radius_m), &[CORNER; 4], 1.0);
            let around = grid(CORNER, f64::from(radius_m) / 10.0, 61);
            let before = fixture.heights(&around);
            fixture.stroke(brush(tool, radius_m), &[CORNER], 1.0);
            let change = minus(&fixture.heights(&around), &before);
            let is_far = |index: &usize| {
                DVec2::from(around.point(index % 61, index / 61)).distance(CORNER)
                    > f64::from(radius_m) * 1.5
            };
            let (far_m, most_m) = (
                most((0..61 * 61).filter(is_far).map(|index| change[index])),
                most(change.clone()),
            );
            assert!(
                most_m > radius_m * 0.004 && far_m < 0.07_f32.max(most_m * 0.003),
                "{tool:?} at {radius_m} m: {far_m} m far out, {most_m} m at most"
            );
        }
    }
}

#[test]
fn smoothing_takes_out_detail_and_roughening_puts_some_in() {
    let [before, after] = rested(rough(), Tool::Smooth, 1.5);
    assert!(mean(bends(&after)) < mean(bends(&before)) / 10.0);
    assert!(mean(minus(&after, &before)) < 8.0);
    let [_, after] = rested(PaintFixture::blank(plain(), false), Tool::Roughen, 1.0);
    assert!(
        mean(bends(&after)) > 0.05
            && after.iter().any(|&height| height < -2.0)
            && after.iter().any(|&height| height > 2.0)
    );
}

#[test]
fn flattening_and_setting_a_height_leave_level_ground() {
    let [before, after] = rested(rough(), Tool::Flatten, 2.0);
    let start_m = before[before.len() / 2];
    assert!(most(before.iter().map(|height| height - start_m)) > 5.0);
    assert!(most(after.iter().map(|height| height - start_m)) < 0.1);
    assert!(
        most(rested(rough(), Tool::SetHeight(-77.0), 2.0)[1].iter().map(|height| height + 77.0))
            < 0.1
    );
}

#[test]
fn rain_cuts_a_slope_and_scree_eases_a_cliff() {
    let mut tower = PaintFixture::blank(plain(), false);
    tower.stroke(Brush { falloff: 0.5, ..brush(Tool::Raise, 50.0) }, &[CORNER], 4.0);
    let volume = |heights: &[f32]| heights.iter().sum::<f32>();

    let [before, after] = rested(tower.clone(), Tool::Crumble, 3.0);
    assert!(most(steps(&before)) > 2.0 * 4.0 && most(steps(&after)) < 4.0);
    assert!((0.9..1.01).contains(&(volume(&after) / volume(&before))));

    let [before, after] = rested(tower, Tool::Erode, 0.5);
    let change = minus(&after, &before);
    let at_heights = |low: f32, high: f32| {
        volume(
            &change
                .iter()
                .zip(&before)
                .filter(|(_, was)| (low..high).contains(*was))
                .map(|(change, _)| *change)
                .collect::<Vec<_>>(),
        )
    };
    assert!(at_heights(20.0, 50.0) < -50.0 && at_heights(-1.0, 3.0) > 50.0, "{change:?}");
}

#[test]
fn long_rain_leaves_gullies_and_no_spikes() {
    let mut hill = PaintFixture::blank(plain(), false);
    hill.stroke(Brush { falloff: 1.0, ..brush(Tool::Raise, 100.0) }, &[CORNER], 2.5);
    let [before, after] = rested(hill, Tool::Erode, 1.5);
    assert!(mean(bends(&after)) > 2.0 * mean(bends(&before)));
    let is_spike = |&at: &usize| {
        [at - 1, at + 1, at - 31, at + 31].iter().all(|&near| after[at] > after[near] + 0.5)
    };
    assert!((31..30 * 31).filter(is_spike).count() <= 1, "only the summit may stand out");
}

#[test]
fn a_material_covers_the_last_one_and_leaves_the_heights_alone() {
    let (mut fixture, around) = (rough(), grid(CORNER, 20.0, 21));
    let surfaces = |fixture: &mut PaintFixture, x_m: f64| {
        fixture.ground().coverage(&grid(CORNER + dvec2(x_m, 0.0), 1.0, 1))[0].surfaces
    };
    fixture.stroke(brush(Tool::Surface(Some(1)), 150.0), &[CORNER], 2.0);
    fixture.stroke(brush(Tool::Surface(Some(4)), 20.0), &[CORNER], 2.0);
    assert_eq!(
        [0.0, 40.0, 200.0].map(|x_m| surfaces(&mut fixture, x_m)),
        [[0.0, 0.0, 0.0, 0.0, 1.0], [0.0, 1.0, 0.0, 0.0, 0.0], [0.0; 5]]
    );
    fixture.stroke(brush(Tool::Surface(None), 60.0), &[CORNER], 2.0);
    assert_eq!(surfaces(&mut fixture, 0.0), [0.0; 5]);
    assert_eq!(fixture.heights(&around), fixture.natural(&around));
}

#[test]
fn erasing_brings_back_the_generated_ground() {
    for pinned in [false, true] {
        let (mut fixture, around) =
            (PaintFixture::blank(hills(Basis::Perlin, 1), pinned), grid(CORNER, 5.0, 41));
        for tool in [Tool::Raise, Tool::Flatten, Tool::Surface(Some(2))] {
            fixture.stroke(brush(tool, 60.0), &[CORNER], 1.0);
        }
        fixture.scene.terrain.seed = 2;
        assert!(most(minus(&fixture.heights(&around), &fixture.natural(&around))) > 10.0);
        fixture.stroke(brush(Tool::Erase, 400.0), &[CORNER], 3.0);
        assert!(most(minus(&fixture.heights(&around), &fixture.natural(&around))) < 0.1);
        assert!(fixture.ground().coverage(&around).iter().all(|marks| marks.surfaces == [0.0; 5]));
    }
}

fn tile(ground: &Generator, node: Node) -> Tile {
    Tile::generate(ground, node, None, [1.0, 0.0, 0.0])
}

#[test]
fn painted_tiles_meet_their_neighbours_and_their_parents_and_the_finest_heights() {
    let mut fixture = PaintFixture::blank(crags(1), true);
    for (tool, radius_m) in [(Tool::Raise, 300.0), (Tool::Flatten, 40.0), (Tool::Roughen, 8.0)] {
        fixture.stroke(brush(tool, radius_m), &[CORNER - 30.0, CORNER + 30.0], 0.5);
    }
    let (ground, node) =
        (fixture.ground(), Node::under(glam::dvec3(CORNER.x - 1.0, 0.0, CORNER.y - 1.0), 6));
    let [_, east, _, south] = node.neighbours();
    let [own, east, south, child] =
        [node, east, south, node.children()[3]].map(|node| tile(&ground, node).heights);
    for step in 0..SIDE {
        assert_eq!(
            [own.at(CELLS, step), own.at(step, CELLS)],
            [east.at(0, step), south.at(step, 0)]
        );
        assert_eq!(own.at(128 + step / 2, 252), child.at(step / 2 * 2, 248));
        assert_eq!(
            own.at(step, CELLS),
            ground.height_at(CORNER.x - (CELLS - step) as f64 * 2.0, CORNER.y)
        );
    }
    assert!(own.at(CELLS, CELLS) > fixture.natural(&Grid::at(CORNER.into()))[0] + 20.0);
}

#[test]
fn brush_deltas_show_what_the_tiles_will_have() {
    for (tool, radius_m, level) in
        [(Tool::Raise, 20.0, 8), (Tool::Lower, 2000.0, 2), (Tool::Surface(Some(3)), 100.0, 5)]
    {
        let (mut fixture, node) =
            (rough(), Node::under(glam::dvec3(CORNER.x, 0.0, CORNER.y), level));
        let before = tile(&fixture.ground(), node);
        let deltas = fixture.stroke(
            brush(tool, radius_m),
            &[CORNER, CORNER + f64::from(radius_m) * 2.0],
            0.3,
        );
        let (mut shown, after) = (before.clone(), tile(&fixture.ground(), node));
        let Tile { heights, surface, paint, .. } = &mut shown;
        BrushDelta::apply_all(deltas.iter(), TileMaps { node, heights, surface, paint }, 0.0);

        let off_by = |tile: &Tile| {
            let heights = (0..SIDE * SIDE).map(|at| {
                tile.heights.at(at % SIDE, at / SIDE) - after.heights.at(at % SIDE, at / SIDE)
            });
            let paint =
                tile.paint.iter().zip(&after.paint).map(|(a, b)| f32::from(a[3].abs_diff(b[3])));
            most(heights.chain(paint))
        };
        assert!(
            off_by(&before) > 3.0 && off_by(&shown) < off_by(&before) * 0.05,
            "{tool:?}: {} of {}",
            off_by(&shown),
            off_by(&before)
        );
    }
}

#[test]
fn a_painted_valley_across_a_tile_takes_under_3_kb() {
    for step_m in [1.0, 8.0] {
        let (mut fixture, side_m) = (PaintFixture::blank(crags(3), true), 256.0 * step_m);
        let way: Vec<_> = (0..=16)
            .map(|step| {
                dvec2(f64::from(step) / 16.0, 0.5 + 0.15 * (f64::from(step) * 0.5).sin()) * side_m
            })
            .collect();
        fixture.stroke(brush(Tool::Lower, side_m as f32 / 6.0), &way, 0.2);
        fixture.stroke(brush(Tool::Lower, side_m as f32 / 12.0), &way, 0.1);
        let whole = grid(DVec2::splat(side_m / 2.0), step_m * 4.0, 65);
        assert!(
            most(minus(&fixture.heights(&whole), &fixture.natural(&whole))) > side_m as f32 / 20.0
        );
        assert!(fixture.published_bytes() <= 3000, "{} B at {step_m} m", fixture.published_bytes());
    }
}

#[test]
fn bytes_follow_the_painted_area_and_not_the_distance_between_strokes() {
    let mut fixture = rough();
    assert_eq!(fixture.published_bytes(), 0);
    fixture.stroke(brush(Tool::Raise, 100.0), &[CORNER], 1.0);
    let one = fixture.published_bytes();
    fixture.stroke(brush(Tool::Raise, 100.0), &[-CORNER], 1.0);
    assert!(fixture.published_bytes() < 2 * one && one < 1200, "{one}");

    fixture.scene.features[0].hidden = true;
    assert_eq!(fixture.published_bytes(), 0);
    assert!(matches!(fixture.scene.features[0].shape, Shape::Paint(Some(_))));
}
