//! Palettes from a brush, from a photograph and from physics.

use farfield_bake::{SkyBrush, as_clear_sky, take_dome_from};
use farfield_formats::world::{Sky, Srgb, Stop};
use farfield_world::sky::{colour_at, direction};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

fn apart(Srgb(a): Srgb, Srgb(b): Srgb) -> u8 {
    (0..3).map(|channel| a[channel].abs_diff(b[channel])).max().unwrap()
}

fn is_valid(sky: &Sky) -> bool {
    let mut scene = Scene::default();
    scene.skies = vec![sky.clone()];
    scene.validate().is_ok()
}

#[test]
fn a_clear_sky_is_blue_at_noon_red_at_sunset_and_dark_at_night() {
    let [noon, sunset, night] = [60.0, 0.5, -30.0].map(|elevation_deg| {
        let mut sky = Sky::default();
        sky.bodies[0].elevation_deg = elevation_deg;
        as_clear_sky(&mut sky);
        assert!(is_valid(&sky));
        sky
    });
    let [zenith, horizon] = [90.0, 0.0].map(|at| colour_at(&noon.away_from_sun, at).0);
    assert!(
        zenith.is_sorted() && zenith[2] - zenith[0] > 50 && horizon[0] > zenith[0] + 50,
        "{zenith:?}, {horizon:?}"
    );
    let [glow, far_side] =
        [&sunset.toward_sun, &sunset.away_from_sun].map(|stops| colour_at(stops, 2.0).0);
    assert!(
        glow[0] > glow[2].saturating_add(60) && glow[0] > far_side[0],
        "{glow:?}, {far_side:?}"
    );
    assert!(colour_at(&sunset.toward_sun, 90.0).0.is_sorted());
    let [low, high] = [0.0, 45.0].map(|at| colour_at(&noon.sunlight, at).0);
    assert!(low[2] < low[0] / 2 && high[2] > 215, "{low:?}, {high:?}");
    assert!(
        night.stars > 0.5
            && night.toward_sun.iter().all(|stop| stop.colour.0.iter().all(|&level| level < 60)),
        "{night:?}"
    );
}

#[test]
fn a_photograph_gives_its_sky_and_not_its_land_or_its_clouds() {
    let (dir, mut sky) = (TestFolder::new(), Sky::default());
    let [bright, dim] = [0xf8_b060, 0xa0_80a0].map(|rgb| {
        [(0.0, rgb), (1.0, 0x30_50a0)].map(|(at, rgb)| Stop { at, colour: Srgb::hex(rgb) })
    });
    let pixel = |x: u32, y: u32| match (x, y) {
        (_, 200..) => [20, 60, 10],
        (20..70, 80..110) => [255; 3],
        _ => colour_at(if x < 200 { &dim } else { &bright }, 1.0 - y as f32 / 200.0).0,
    };
    image::RgbImage::from_fn(400, 300, |x, y| pixel(x, y).into())
        .save(dir.path("dusk.jpg"))
        .unwrap();
    take_dome_from(&dir.path("dusk.jpg"), &mut sky).unwrap();
    for (found, meant) in [(&sky.toward_sun, bright), (&sky.away_from_sun, dim)] {
        for share in [0.0, 0.5, 1.0] {
            assert!(
                apart(colour_at(found, share * 40.0), colour_at(&meant, share)) < 14,
                "{share}: {found:?}"
            );
        }
    }
    let error = take_dome_from(&dir.write("no.png", "text"), &mut sky).unwrap_err();
    assert!(is_valid(&sky) && error.to_string().contains("no.png"));
    take_dome_from(&dir.paint("dot.png", [1, 1], [9, 90, 200]), &mut sky).unwrap();
    assert!(is_valid(&sky) && apart(colour_at(&sky.toward_sun, 10.0), Srgb([9, 90, 200])) < 2);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_dab_colours_its_band_on_its_side_and_nothing_else(at_deg in 0.0_f32..60.0, radius_deg in 2.0_f32..20.0, colour: [u8; 3]) {
        let (before, brush) = (Sky::default(), SkyBrush { colour: Srgb(colour), radius_deg, strength: 0.5 });
        let (mut sky, towards) = (before.clone(), direction(before.bodies[0].azimuth_deg, at_deg));
        (0..14).for_each(|_| brush.dab(&mut sky, towards));
        prop_assert!(sky.toward_sun.iter().any(|stop| apart(stop.colour, brush.colour) < 12 && (stop.at - at_deg).abs() < radius_deg * 0.3));
        prop_assert_eq!(&sky.away_from_sun, &before.away_from_sun);
        for at in (0..=90).map(|at| at as f32).filter(|at| (at - at_deg).abs() > radius_deg * 1.3) {
            prop_assert!(apart(colour_at(&sky.toward_sun, at), colour_at(&before.toward_sun, at)) <= 1, "at {at}");
        }
    }

    #[test]
    fn any_painting_leaves_a_valid_sky(dabs in prop::collection::vec((0.0_f32..360.0, -5.0_f32..90.0, 1.0_f32..45.0), 60)) {
        let mut sky = Sky::default();
        for (bearing_deg, at_deg, radius_deg) in dabs {
            SkyBrush { colour: Srgb([bearing_deg as u8, 0, 99]), radius_deg, strength: 0.3 }.dab(&mut sky, direction(bearing_deg, at_deg));
        }
        prop_assert!(is_valid(&sky));
    }
}
