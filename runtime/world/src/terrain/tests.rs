use farfield_formats::features::modifiers::{
    BakedModifier, Landform, Path, PathKind, Shape, Stamp,
};
use farfield_formats::world::{Band, Basis, Erosion, Fractal, Layer, Mask, Terraces};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

const BASES: [Basis; 4] = [Basis::Simplex, Basis::Perlin, Basis::DiamondSquare, Basis::Craters];
const EARTH: Option<Sphere> = Some(Sphere { radius_m: 6_371_000.0, roughness: 1.0 });

fn earth_if(is_round: bool) -> Option<Sphere> {
    if is_round { EARTH } else { None }
}

fn terrain(layer: Layer) -> Terrain {
    Terrain { seed: 42, layers: vec![layer] }
}

fn with_everything(basis: Basis, fractal: Fractal) -> Layer {
    Layer {
        basis,
        fractal,
        levels: 12,
        stretch: 1.5,
        warp: 0.4,
        damping: 1.0,
        plains: 0.3,
        mask: Some(Mask { cover: 0.7, ..Mask::default() }),
        terraces: Some(Terraces::default()),
        erosion: Some(Erosion::default()),
        ..Layer::default()
    }
}

fn heights(terrain: &Terrain, origin_m: [f64; 2], step_m: f64, side: usize) -> Vec<f32> {
    Generator::new(terrain).sample(&Grid { origin_m, step_m, count: [side; 2] }).heights_m
}

fn spread(heights: &[f32]) -> f32 {
    heights.iter().copied().fold(f32::MIN, f32::max)
        - heights.iter().copied().fold(f32::MAX, f32::min)
}

fn bends(row: &[f32]) -> impl Iterator<Item = f32> {
    row.windows(3).map(|three| (three[0] - 2.0 * three[1] + three[2]).abs())
}

prop_compose! {
    fn any_layer()(
        basis in prop::sample::select(&BASES[..]),
        fractal in prop::sample::select(&[Fractal::Fbm, Fractal::Ridged][..]),
        resolution_log in 0.0..5.3_f32,
        levels in Layer::LEVELS,
        lacunarity in Layer::LACUNARITY,
        smoothness in Layer::SMOOTHNESS,
        plain: bool,
    ) -> Layer {
        let rest = if plain { Layer { basis, fractal, ..Layer::default() } } else { with_everything(basis, fractal) };
        Layer { resolution_m: 10_f32.powf(resolution_log), levels, lacunarity, smoothness, ..rest }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 96, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn every_vector_width_gives_the_bits_of_the_scalar_reference(layer in any_layer(), x in -1e7..1e7_f64, z in -1e7..1e7_f64, is_round: bool) {
        let (generator, grid) = (Generator::on(earth_if(is_round), &terrain(layer)), Grid { origin_m: [x, z], step_m: 7.3, count: [19, 3] });
        let bits = |level| -> Vec<u32> {
            let samples = Generator { level, ..generator.clone() }.sample(&grid);
            samples.heights_m.iter().map(|height| height.to_bits()).collect()
        };
        #[cfg(target_arch = "x86_64")]
        let narrower = [Level::new().as_sse4_2().map(Level::Sse4_2), Level::new().as_avx2().map(Level::Avx2)];
        #[cfg(not(target_arch = "x86_64"))]
        let narrower = [None];
        for level in narrower.into_iter().flatten().chain([Level::baseline(), Level::new()]) {
            prop_assert_eq!(bits(level), bits(Level::fallback()), "{:?}", level);
        }
    }

    #[test]
    fn a_height_depends_on_its_position_alone(layer in any_layer(), x in -1_000_000..1_000_000, step in prop::sample::select(&[0.5, 1.0, 3.3, 16.0, 128.0][..]), is_round: bool) {
        let generator = Generator::on(earth_if(is_round), &terrain(layer));
        for count in [[9, 5], [1, 21], [21, 1]] {
            let grid = Grid { origin_m: [f64::from(x / 128 * 128), -256.0], step_m: step, count };
            for (index, height) in generator.sample(&grid).heights_m.into_iter().enumerate() {
                let [x, z] = grid.point(index % count[0], index / count[0]);
                prop_assert!(height.is_finite());
                prop_assert_eq!(height, generator.height_at(x, z));
            }
        }
    }

    #[test]
    fn scattered_places_have_the_heights_that_each_has_alone(layer in any_layer(), places in prop::collection::vec([-1e5..1e5_f64, -1e5..1e5_f64], 0..40), is_round: bool) {
        let generator = Generator::on(earth_if(is_round), &terrain(layer));
        let alone: Vec<_> = places.iter().map(|&[x, z]| generator.height_at(x, z)).collect();
        prop_assert_eq!(generator.heights_at(&places), alone);
    }

    #[test]
    fn a_layer_stays_in_its_span(layer in any_layer(), is_round: bool) {
        let layer = Layer { mask: None, terraces: None, erosion: None, height_m: 100.0, lift_m: 30.0, ..layer };
        let step_m = f64::from(layer.resolution_m / 8.0).ceil();
        let grid = Grid { origin_m: [0.0; 2], step_m, count: [24; 2] };
        prop_assert!(Generator::on(earth_if(is_round), &terrain(layer)).sample(&grid).heights_m.iter().all(|height| (-70.01..=130.01).contains(height)));
    }
}

/// These numbers are part of the format: if one changes, every published world does.
#[test]
fn a_seed_keeps_its_terrain() {
    let fingerprint = |sphere, basis, fractal| {
        let grid = Grid { origin_m: [-1_000_000.0, 4096.0], step_m: 256.0, count: [65; 2] };
        let heights = Generator::on(sphere, &terrain(with_everything(basis, fractal)))
            .sample(&grid)
            .heights_m;
        heights.iter().fold(0_u32, |hash, height| {
            hash.rotate_left(5).wrapping_mul(0x0100_0193) ^ height.to_bits()
        })
    };
    let found = |sphere| {
        BASES.map(|basis| {
            [Fractal::Fbm, Fractal::Ridged].map(|fractal| fingerprint(sphere, basis, fractal))
        })
    };
    assert_eq!(
        [found(None), found(EARTH)],
        [
            [
                [3770194476, 802885032],
                [1203379465, 278351530],
                [137833034, 541116619],
                [934038426, 2865481494]
            ],
            [
                [662393977, 2892666995],
                [1692486086, 3578426348],
                [1524495342, 1835151178],
                [4124641581, 1619484237]
            ]
        ]
    );
}

#[test]
fn a_band_confines_a_layer_to_high_ground_or_to_low() {
    let base = Layer::default();
    let under = heights(&terrain(base.clone()), [0.0; 2], 256.0, 65);
    for (none_m, whole_m) in [(0.0, 50.0), (50.0, 0.0)] {
        let lifted = Layer {
            height_m: 0.0,
            lift_m: 1000.0,
            band: Some(Band { none_m, whole_m }),
            ..base.clone()
        };
        let both =
            heights(&Terrain { seed: 42, layers: vec![base.clone(), lifted] }, [0.0; 2], 256.0, 65);
        for (under, both) in under.iter().zip(both) {
            let share = crate::exact::smooth_step((under - none_m) / (whole_m - none_m));
            assert!((both - under - 1000.0 * share).abs() < 0.01, "{under} became {both}");
        }
    }
}

#[test]
fn seeds_and_variations_give_other_terrain() {
    for basis in BASES {
        let layer = Layer { basis, ..Layer::default() };
        let of = |terrain: Terrain| heights(&terrain, [0.0; 2], 512.0, 33);
        let first = of(terrain(layer.clone()));
        assert!(spread(&first) > 200.0, "{basis:?} spans {}", spread(&first));
        assert_ne!(first, of(Terrain { seed: 43, ..terrain(layer.clone()) }));
        assert_ne!(first, of(terrain(Layer { variation: 1, ..layer })));
    }
}

#[test]
fn layers_add_up_and_one_that_is_off_adds_nothing() {
    let (low, high) =
        (Layer::default(), Layer { variation: 1, basis: Basis::Perlin, ..Layer::default() });
    let at = |layers| Generator::new(&Terrain { seed: 1, layers }).height_at(10.0, 20.0);
    assert_eq!(at(vec![low.clone(), high.clone()]), at(vec![low.clone()]) + at(vec![high.clone()]));
    assert_eq!(at(vec![low.clone(), Layer { enabled: false, ..high }]), at(vec![low]));
}

/// In f32 a coordinate there has steps of 6 cm, and the ground would be a staircase.
#[test]
fn the_ground_is_as_smooth_1000_km_out_as_at_the_origin() {
    for basis in [Basis::Simplex, Basis::Perlin] {
        let layer = Layer {
            basis,
            resolution_m: 20.0,
            height_m: 10.0,
            levels: 1,
            warp: 0.5,
            ..Layer::default()
        };
        let row = &heights(&terrain(layer), [1e6, -1e6], 0.01, 300)[..300];
        assert!(spread(row) > 0.05);
        assert!(bends(row).all(|bend| bend < 3e-4), "{basis:?}: {:?}", bends(row).reduce(f32::max));
    }
}

#[test]
fn erosion_and_crests_do_not_tear_the_ground() {
    for basis in [Basis::Simplex, Basis::Perlin] {
        let layer = Layer { terraces: None, levels: 4, ..with_everything(basis, Fractal::Ridged) };
        let grid = Grid { origin_m: [0.0; 2], step_m: 0.01, count: [1_000_000, 1] };
        let row = Generator::new(&terrain(layer)).sample(&grid);
        let largest_step_m =
            row.heights_m.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f32::max);
        assert!(spread(&row.ribs) > 1.0);
        assert!(largest_step_m < 0.1, "{basis:?} steps {largest_step_m} m in 1 cm");
    }
}

/// With plain means each coarse point is a spike, whose tip gets sharper the closer one looks.
#[test]
fn diamond_square_is_round_at_the_points_of_its_coarse_lattice() {
    let layer =
        Layer { basis: Basis::DiamondSquare, resolution_m: 256.0, levels: 1, ..Layer::default() };
    let generator = Generator::new(&terrain(layer));
    let change_of_slope = |step_m: f64| {
        let across = |point: i32| Grid {
            origin_m: [f64::from(point) * 256.0 - step_m, 0.0],
            step_m,
            count: [3, 1],
        };
        let bend = |point| bends(&generator.sample(&across(point)).heights_m).sum::<f32>();
        (0..100).map(bend).sum::<f32>() / step_m as f32
    };
    assert!(change_of_slope(1.0) < change_of_slope(32.0) / 3.0);
}

#[test]
fn a_mask_covers_about_its_share() {
    for (cover, expected) in
        [(0.0, 0.0..=0.0), (0.2, 0.1..=0.3), (0.5, 0.4..=0.6), (1.0, 1.0..=1.0)]
    {
        let mask = Some(Mask { size_m: 1000.0, cover, softness: 0.1 });
        let plateau = heights(
            &terrain(Layer { height_m: 0.0, lift_m: 1.0, mask, ..Layer::default() }),
            [0.0; 2],
            300.0,
            100,
        );
        let share = plateau.iter().sum::<f32>() / plateau.len() as f32;
        assert!(expected.contains(&share), "cover {cover} gave {share}");
    }
}

#[test]
fn terraces_gather_heights_on_their_benches() {
    let on_benches = |terraces| {
        let heights =
            heights(&terrain(Layer { terraces, ..Layer::default() }), [0.0; 2], 100.0, 100);
        heights.iter().filter(|height| (*height / 50.0).rem_euclid(1.0) < 0.2).count() as f32
            / heights.len() as f32
    };
    assert!(on_benches(None) < 0.25);
    assert!(on_benches(Some(Terraces { step_m: 50.0, sharpness: 1.0 })) > 0.7);
}

#[test]
fn every_vector_width_gives_stamps_and_paths_the_same_bits() {
    let stamps =
        [Landform::Mountain, Landform::Valley, Landform::Crater, Landform::Mesa, Landform::Volcano]
            .map(|kind| {
                Shape::Stamp(Stamp { kind, stretch: 1.3, turn_deg: 20.0, ..Stamp::default() })
            });
    let paths = [PathKind::Road, PathKind::River, PathKind::Ridge].map(|kind| {
        let points_m = vec![[-900.0, 5.0, 0.0], [0.0, 40.0, 300.0], [200.0, 9.0, -700.0]];
        Shape::Path(Path {
            kind,
            points_m,
            width_m: 300.1,
            bank_m: 100.0,
            height_m: 20.0,
            widths_m: Vec::new(),
        })
    });
    let grid = Grid { origin_m: [-1100.0; 2], step_m: 51.7, count: [43; 2] };
    #[cfg(target_arch = "x86_64")]
    let narrower =
        [Level::new().as_sse4_2().map(Level::Sse4_2), Level::new().as_avx2().map(Level::Avx2)];
    #[cfg(not(target_arch = "x86_64"))]
    let narrower = [None];
    let bare = Generator::new(&terrain(Layer::default()));
    for shape in stamps.into_iter().chain(paths) {
        let modifier = BakedModifier {
            site_deg: Site::default(),
            bumps: Vec::new(),
            shape,
            replaces: false,
            overlay: None,
        };
        let samples = |level| {
            let mut generator = Generator { level, ..bare.clone() };
            generator.add(&modifier);
            generator.sample(&grid)
        };
        let reference = samples(Level::fallback());
        assert!(reference != bare.sample(&grid));
        for level in narrower.into_iter().flatten().chain([Level::baseline(), Level::new()]) {
            assert!(samples(level) == reference, "{level:?}, {:?}", modifier.shape);
        }
    }
}
