//! What is pinned stays under any seed, and what is additive rides on the ground.

use farfield_bake::{Brush, Tool};
use farfield_formats::features::modifiers::{Landform, Pin, Shape, Stamp};
use farfield_formats::world::{Basis, Terrain};
use farfield_world::Generator;
use glam::{DVec2, Vec3Swizzles, dvec2};
use rayon::prelude::*;

use super::paint_fixture::*;

const AT: DVec2 = dvec2(5000.0, -2000.0);

fn generators() -> impl Iterator<Item = Terrain> {
    BASES.map(|basis| hills(basis, 1000)).into_iter().chain([crags(1000)])
}

/// Calls `check` with the ground on 100 other seeds. None may bring a needle or a rim: a bend or a
/// step that is sharper than the seed's own and the modifier's own together, and half that again.
fn on_every_seed(mut first: PaintFixture, check: impl Fn(&Generator) + Sync) {
    let (near, far) = (grid(AT, 16.0, 81), grid(AT + dvec2(14_000.0, 0.0), 100.0, 5));
    let first_heights = first.heights(&near);
    let [own_bend, own_step] = [bends, steps].map(|of| most(of(&first_heights)));
    (0..100).into_par_iter().for_each(|seed| {
        let mut fixture = first.clone();
        fixture.scene.terrain.seed = seed;
        let (ground, case) =
            (fixture.ground(), format!("{:?}, seed {seed}", fixture.scene.terrain.layers[0].basis));
        check(&ground);
        let (heights, natural) = (ground.sample(&near).heights_m, fixture.natural(&near));
        let [bend, step] = [bends, steps].map(|of| most(of(&heights)) - most(of(&natural)));
        assert!(bend < own_bend * 1.5, "{case}: bends by {bend} m more, against {own_bend} m");
        assert!(step < own_step * 1.5, "{case}: steps by {step} m more, against {own_step} m");

        // Beside the modifier, the finest relief is the new seed's.
        let finest = |heights: &[f32]| bends(&bends(heights))[..77 * 8].to_vec();
        let off_from = |other: &[f32]| mean(minus(&finest(&heights), &finest(other)));
        assert!(off_from(&natural) < off_from(&first_heights) / 3.0, "{case}");
        assert_eq!(ground.sample(&far).heights_m, fixture.natural(&far), "{case}");
    });
}

/// The stroke's pins must hold, and `places` between them must stay to within `slack_m` on average:
/// what lies between pins is the seed's.
fn painted(brush: Brush, way: &[DVec2], seconds: f32, places: &[DVec2], slack_m: f32) {
    for terrain in generators() {
        let mut fixture = PaintFixture::blank(terrain, true);
        fixture.stroke(brush, way, seconds);
        let first = fixture.ground();
        let pins: Vec<_> =
            fixture.library.stack.painting(0).unwrap().pins().map(|pin| pin.xz()).collect();
        assert!(places.iter().all(|place| pins.iter().any(|pin| pin.distance(*place) < 64.0)));
        let heights = |ground: &Generator| {
            [&pins[..], places]
                .map(|all| all.iter().map(|at| ground.height_at(at.x, at.y)).collect::<Vec<_>>())
        };
        let kept = heights(&first);
        on_every_seed(fixture, |ground| {
            let now = heights(ground);
            let (pins_m, places_m) =
                (most(minus(&now[0], &kept[0])), mean(minus(&now[1], &kept[1])));
            assert!(
                pins_m < 0.25 && places_m < slack_m,
                "they moved by {pins_m} m and {places_m} m"
            );
        });
    }
}

#[test]
fn a_painted_valley_stays() {
    let way: Vec<_> = (-4..=4)
        .map(|step| AT + dvec2(f64::from(step) * 70.0, f64::from(step * step) * 5.0))
        .collect();
    painted(brush(Tool::Lower, 200.0), &way, 0.4, &way, 10.0);
}

#[test]
fn a_painted_peak_stays() {
    painted(
        Brush { falloff: 1.0, ..brush(Tool::Raise, 350.0) },
        &[AT],
        3.0,
        &[AT, AT + 100.0, AT - 150.0],
        25.0,
    );
}

#[test]
fn a_painted_plateau_stays_level() {
    let places: Vec<_> = (-5..=5).map(|step| AT + dvec2(21.3, -13.1) * f64::from(step)).collect();
    painted(
        Brush { falloff: 0.5, ..brush(Tool::SetHeight(250.0), 350.0) },
        &[AT],
        2.0,
        &places,
        0.15,
    );
}

#[test]
fn smoothed_ground_stays_smooth() {
    let (mut fixture, middle) = (PaintFixture::blank(crags(1000), true), grid(AT, 5.0, 41));
    fixture.stroke(brush(Tool::Smooth, 400.0), &[AT], 2.0);
    let smooth = fixture.heights(&middle);
    for seed in 0..10 {
        fixture.scene.terrain.seed = seed;
        assert!(most(minus(&fixture.heights(&middle), &smooth)) < 0.5, "seed {seed}");
    }
}

#[test]
fn one_pin_stands_on_a_hill_and_not_on_a_needle() {
    let pin = Shape::Pin(Pin { at_m: [AT.x, 700.0, AT.y], radius_m: 20.0 });
    for terrain in generators() {
        on_every_seed(PaintFixture::new(terrain).with(true, pin.clone()), |ground| {
            assert!((ground.height_at(AT.x, AT.y) - 700.0).abs() < 0.02);
        });
    }
}

#[test]
fn a_pinned_stamp_keeps_its_summit() {
    let mesa = Stamp {
        kind: Landform::Mesa,
        at_m: [AT.x, 100.0, AT.y],
        radius_m: 400.0,
        height_m: 150.0,
        ..Stamp::default()
    };
    for terrain in generators() {
        on_every_seed(PaintFixture::new(terrain).with(true, Shape::Stamp(mesa)), |ground| {
            assert!((ground.height_at(AT.x, AT.y) - 250.0).abs() < 2.0);
        });
    }
}

#[test]
fn pins_near_each_other_all_hold() {
    for seed in 0..100 {
        let places = [[0.0, 400.0, 0.0], [700.0, -50.0, 100.0], [200.0, 120.0, 500.0]];
        let pin = |at_m| Shape::Pin(Pin { at_m, radius_m: 300.0 });
        let mut fixture = places
            .into_iter()
            .fold(PaintFixture::new(crags(seed)), |fixture, at_m| fixture.with(true, pin(at_m)));
        let misses = places.map(|[x, y, z]| fixture.height_at(dvec2(x, z)) - y as f32);
        assert!(most(misses) < 0.05, "seed {seed}: {misses:?}");
    }
}

#[test]
fn an_additive_layer_adds_the_same_to_any_seed() {
    let (mut fixture, around) =
        (PaintFixture::blank(hills(Basis::Perlin, 1), false), grid(AT, 20.0, 21));
    fixture.stroke(brush(Tool::Raise, 150.0), &[AT], 1.0);
    let [first, second] = [1, 2].map(|seed| {
        fixture.scene.terrain.seed = seed;
        minus(&fixture.heights(&around), &fixture.natural(&around))
    });
    assert!(most(minus(&first, &second)) < 0.001 && most(first) > 30.0);
}

#[test]
fn going_back_to_a_seed_gives_its_ground_to_the_bit() {
    let (mut fixture, around) = (PaintFixture::blank(crags(1), true), grid(AT, 20.0, 21));
    fixture.stroke(brush(Tool::Flatten, 150.0), &[AT], 1.0);
    let [first, other, again] = [1, 2, 1].map(|seed| {
        fixture.scene.terrain.seed = seed;
        fixture.heights(&around)
    });
    assert!(first == again && first != other);
}
