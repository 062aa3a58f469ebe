//! The built-in materials' maps, and the promise that a cone makes.
#![cfg(test)]

use farfield_formats::features::materials::{Map, Material};
use farfield_formats::features::procedural_materials::BuiltIn;
use farfield_formats::features::relief::Method;
use farfield_world::features::procedural_materials::ProceduralTexture;
use farfield_world::features::relief::add_cones;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn texture_of(kind: BuiltIn, map: Map, change: impl Fn(&mut Material)) -> ProceduralTexture {
    let mut material = Material { built_in: Some(kind), ..Material::default() };
    change(&mut material);
    ProceduralTexture::of(&material, map).unwrap()
}

#[test]
fn built_in_maps_repeat_without_a_seam_and_use_their_range() {
    const SIDE: usize = 256;
    for (kind, map) in
        BuiltIn::ALL.into_iter().flat_map(|kind| [(kind, Map::Colour), (kind, Map::Height)])
    {
        let texels = texture_of(kind, map, |_| {}).sized(SIDE as u16).generate();
        for [along, across] in [[1, SIDE], [SIDE, 1]] {
            let step_after = |line: usize| -> u32 {
                let red = |line: usize, at: usize| texels[line % SIDE * across + at * along][0];
                (0..SIDE).map(|at| u32::from(red(line, at).abs_diff(red(line + 1, at)))).sum()
            };
            let mut steps: Vec<u32> = (0..SIDE - 1).map(step_after).collect();
            steps.sort_unstable();
            // It is no greater than those along the courses, which are the greatest tenth.
            let (seam, usual) = (step_after(SIDE - 1), steps[SIDE * 9 / 10]);
            assert!(seam < usual * 5 / 4, "{kind:?} {map:?}: {seam} against {usual}");
        }
        let reds = || texels.iter().map(|texel| texel[0]);
        assert!(reds().max().unwrap() - reds().min().unwrap() > 100, "{kind:?} {map:?}");
    }
}

#[test]
fn the_colour_that_stands_in_is_the_mean() {
    let pairs = BuiltIn::ALL.map(|kind| {
        let texture = texture_of(kind, Map::Colour, |_| {});
        let texels = texture.generate();
        let mean = |channel: usize| {
            texels.iter().map(|texel| usize::from(texel[channel])).sum::<usize>() / texels.len()
        };
        ([0, 1, 2].map(|channel| mean(channel) as u8), texture.average().0)
    });
    let is_near = |(mean, stated): &([u8; 3], [u8; 3])| {
        (0..3).all(|channel| mean[channel].abs_diff(stated[channel]) < 3)
    };
    assert!(pairs.iter().all(is_near), "{pairs:x?}");
}

#[test]
fn heights_can_be_inverted_and_have_cones_only_for_cone_stepping() {
    let [plain, changed] = [
        texture_of(BuiltIn::Cobble, Map::Height, |_| {}),
        texture_of(BuiltIn::Cobble, Map::Height, |material| {
            (material.relief.inverted, material.relief.method) = (true, Method::ConeStep);
        }),
    ]
    .map(ProceduralTexture::generate);
    assert!(plain.iter().zip(&changed).all(|(plain, changed)| plain[0].abs_diff(!changed[0]) <= 1));
    assert!(plain.iter().all(|texel| texel[1] == 0) && changed.iter().all(|texel| texel[1] > 0));
}

/// In repeats, for a rise from black to white.
fn ratio(texel: [u8; 4]) -> f32 {
    (f32::from(texel[1]) / 255.0).powi(2)
}

#[test]
fn a_cone_stops_at_a_ridge_one_texel_wide_and_reaches_over_a_slope() {
    let with_cones = |height: fn(usize) -> u8| {
        let mut texels: Vec<_> =
            (0..256 * 256).map(|index| [height(index % 256), 0, 0, 0]).collect();
        add_cones(&mut texels, 256);
        texels
    };
    let ridge = with_cones(|x| if x == 200 { 255 } else { 0 });
    for (x, away) in [(190, 10.0), (100, 100.0), (250, 50.0), (10, 66.0)] {
        assert!(
            (0.6..=1.0).contains(&(ratio(ridge[x]) * 256.0 / away)),
            "{x}: {}",
            ratio(ridge[x]) * 256.0
        );
    }
    // A plain cone would stop at the foot of the hill, 8 texels away, and this goes on to its top.
    let hill =
        with_cones(
            |x| if (100..160).contains(&x) { 200 + (30 - x.abs_diff(130)) as u8 } else { 0 },
        );
    assert!(ratio(hill[92]) * 256.0 > 25.0, "{}", ratio(hill[92]) * 256.0);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_cone_holds_a_place_where_the_relief_falls_away(
        spikes in prop::collection::vec((0..512_usize, any::<u8>()), 0..40),
        width in prop::sample::select(vec![8, 32, 512]),
    ) {
        let mut texels = vec![[20, 0, 0, 0]; 512];
        spikes.into_iter().for_each(|(index, height)| texels[index][0] = height);
        add_cones(&mut texels, width as usize);
        let rows = 512 / width;
        let at = |x: i32, y: i32| texels[(y.rem_euclid(rows) * width + x.rem_euclid(width)) as usize];
        for (x, y) in (0..512).map(|index| (index % width, index / width)) {
            for (right, down) in (-width..=width).flat_map(|right| (-rows..=rows).map(move |down| (right, down))) {
                let height = at(x + right, y + down)[0];
                let falls = at(x + right + right.signum(), y + down)[0].min(at(x + right, y + down + down.signum())[0]) < height;
                let rise = (f32::from(height) - f32::from(at(x, y)[0])) / 255.0;
                let distance = (right as f32 / width as f32).hypot(down as f32 / rows as f32);
                prop_assert!(!falls || rise * ratio(at(x, y)) <= distance, "from {x}, {y} by {right}, {down}");
            }
        }
    }
}
