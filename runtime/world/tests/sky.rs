//! Palettes, the light of a sky, and blends of skies.
#![cfg(test)]

use farfield_formats::world::{Body, Palette, Sky, Srgb, Stop};
use farfield_world::sky::{Oklab, Weather, angles_of, around_hour, colour_at, direction};
use glam::Vec3;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn stops(list: &[(f32, u32)]) -> Vec<Stop> {
    list.iter().map(|&(at, rgb)| Stop { at, colour: Srgb::hex(rgb) }).collect()
}

fn plain(rgb: u32, bodies: &[Body]) -> Sky {
    Sky {
        toward_sun: stops(&[(0.0, rgb)]),
        away_from_sun: stops(&[(0.0, rgb)]),
        bodies: bodies.into(),
        ..Sky::default()
    }
}

fn sun(azimuth_deg: f32, elevation_deg: f32, strength: f32) -> Body {
    Body { azimuth_deg, elevation_deg, strength, colour: Srgb::hex(0xff_ffff), ..Body::default() }
}

#[test]
fn a_palette_passes_through_its_stops_in_any_order_and_keeps_its_ends() {
    let palette = stops(&[(60.0, 0x00_00ff), (10.0, 0xff_8000), (30.0, 0x20_4060)]);
    let found = [0.0, 10.0, 30.0, 60.0, 90.0].map(|at| colour_at(&palette, at));
    assert_eq!(found, [0xff_8000, 0xff_8000, 0x20_4060, 0x00_00ff, 0x00_00ff].map(Srgb::hex));
}

#[test]
fn stops_blend_in_oklab() {
    // Half of Oklab's lightness is an eighth of the light. Half of each byte would be 128.
    assert_eq!(colour_at(&stops(&[(0.0, 0), (1.0, 0xff_ffff)]), 0.5), Srgb([99; 3]));
    // Between red (L 0.628, a 0.225, b 0.126) and blue (0.452, -0.032, -0.312), by its definition.
    let middle = Oklab::of(Srgb::hex(0xff_0000)).mix(Oklab::of(Srgb::hex(0x00_00ff)), 0.5).0;
    let lab = [
        [0.210_454, 0.793_618, -0.004_072],
        [1.977_998, -2.428_592, 0.450_594],
        [0.025_904, 0.782_772, -0.808_676],
    ]
    .map(|row| middle.dot(row.into()));
    assert!(Vec3::from(lab).abs_diff_eq(Vec3::new(0.540, 0.096, -0.093), 0.002), "{lab:?}");
}

#[test]
fn the_brightest_body_is_the_key_and_the_others_add_up_to_the_fill() {
    let light = Weather::of(&plain(
        0x80_8080,
        &[sun(0.0, 40.0, 1.0), sun(90.0, 30.0, 3.0), sun(180.0, 50.0, 0.5), sun(10.0, -20.0, 9.0)],
    ))
    .light();
    assert_eq!(
        (light.key.direction, light.fill.direction),
        (direction(90.0, 30.0), direction(0.0, 40.0))
    );
    assert!(
        light.key.light.abs_diff_eq(Vec3::splat(3.0), 0.001)
            && light.fill.light.abs_diff_eq(Vec3::splat(1.5), 0.001)
    );
}

#[test]
fn light_follows_the_dome_until_it_has_a_palette_of_its_own() {
    let mut sky = plain(0x20_40e0, &[sun(0.0, 5.0, 1.0)]);
    let up = |sky: &Sky| Weather::of(sky).light().ambient[2];
    assert!(up(&sky).z > 3.0 * up(&sky).x);
    (sky.ambient_light, sky.sunlight) =
        (stops(&[(0.0, 0), (1.0, 0xff_0000)]), stops(&[(5.0, 0x00_ff00), (30.0, 0xff_ffff)]));
    assert!(
        up(&sky).abs_diff_eq(Vec3::X, 0.001)
            && Weather::of(&sky).light().key.light.abs_diff_eq(Vec3::Y, 0.001)
    );
}

#[test]
fn a_blend_runs_smoothly_from_one_state_to_the_other() {
    let moon = Body { phase: Some(0.5), ..sun(100.0, 30.0, 0.5) };
    let day = Weather::of(&plain(0xc0_d0f0, &[sun(350.0, 40.0, 2.0)]));
    let night = Weather::of(&Sky {
        stars: 1.0,
        clouds: Vec::new(),
        ..plain(0x08_1020, &[moon, sun(30.0, -20.0, 2.0)])
    });
    let blends: Vec<_> = (0..=400).map(|step| day.blend(&night, step as f32 / 400.0)).collect();
    assert!(blends[0].texels() == day.texels() && blends[400].texels() == night.texels());
    assert!(blends[400].light().key.light.abs_diff_eq(night.light().key.light, 1e-5));

    // The sun takes the short way, through north, and the moon fades in where it is.
    let [sun, moon] = &blends[200].orbs[..] else { panic!("{:?}", blends[200].orbs) };
    assert!(
        sun.direction().abs_diff_eq(direction(10.0, 10.0), 1e-4)
            && (moon.opacity, moon.angles_deg.x) == (0.5, 100.0)
    );
    assert_eq!((blends[200].stars, blends[200].clouds[0].shape.x), (0.5, 0.2));
    for pair in blends.windows(2) {
        let [before, after] = [0, 1]
            .map(|index| (pair[index].light(), pair[index].colour(Palette::TowardSun, 0.5).0));
        let direct = |light: farfield_world::sky::Light| light.key.light + light.fill.light;
        assert!(
            before.1.distance(after.1) < 0.005
                && direct(before.0).abs_diff_eq(direct(after.0), 0.16)
        );
    }
}

#[test]
fn the_day_goes_round_through_the_states_that_have_an_hour() {
    let skies =
        [Some(18.0), None, Some(6.0), Some(12.0)].map(|hour| Sky { hour, ..Sky::default() });
    for (hour, pair, share) in [
        (6.0, [2, 3], 0.0),
        (7.5, [2, 3], 0.25),
        (5.999_99, [0, 2], 1.0),
        (21.0, [0, 2], 0.25),
        (0.0, [0, 2], 0.5),
        (24.0, [0, 2], 0.5),
    ] {
        let found = around_hour(&skies, hour).unwrap();
        assert!(found.0 == pair && (found.1 - share).abs() < 1e-4, "{hour}: {found:?}");
    }
    assert_eq!(
        (around_hour(&skies[..2], 18.0).unwrap().0, around_hour(&skies[1..2], 3.0)),
        ([0, 0], None)
    );
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_colour_comes_back_from_oklab(colour in any::<[u8; 3]>()) {
        // Near black, one level is less light than f32 tells apart beside a bright channel.
        let back = Oklab::of(Srgb(colour)).srgb().0;
        prop_assert!((0..3).all(|channel| back[channel].abs_diff(colour[channel]) <= u8::from(colour[channel] < 2)), "{back:?}");
    }

    #[test]
    fn angles_come_back_from_a_direction(bearing_deg in 1.0_f32..359.0, elevation_deg in -88.0_f32..88.0) {
        let [bearing, elevation] = angles_of(direction(bearing_deg, elevation_deg));
        prop_assert!((bearing - bearing_deg).abs().max((elevation - elevation_deg).abs()) < 0.01);
    }
}
