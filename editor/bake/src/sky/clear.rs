//! A clear sky from the scattering of air and haze, and the absorption of ozone (Nishita et al. 1993).
//! Lengths are in kilometres, and the coefficients are those that Hillaire 2020 lists for the Earth.

use std::f32::consts::PI;

use farfield_formats::world::{Body, Sky, Srgb, Stop};
use farfield_world::sky::{Oklab, direction};
use glam::{Vec3, vec3};

const GROUND: f32 = 6360.0;
const TOP: f32 = 6460.0;
const AIR: Vec3 = vec3(0.005_802, 0.013_558, 0.0331);
const HAZE: f32 = 0.004;
const OZONE: Vec3 = vec3(0.000_65, 0.001_881, 0.000_085);
const STEPS: usize = 48;

/// Light that has scattered more than once, as a share of the sun's, taken to come evenly from all sides.
const AGAIN: Vec3 = vec3(0.014, 0.02, 0.03);

const EYE: Vec3 = vec3(0.0, GROUND + 0.3, 0.0);
const ELEVATIONS_DEG: [f32; 8] = [0.0, 2.0, 5.0, 10.0, 18.0, 30.0, 50.0, 90.0];

/// What air and haze scatter at a place, and what all three take out.
fn medium(place: Vec3) -> (Vec3, f32, Vec3) {
    let height = (place.length() - GROUND).max(0.0);
    let (air, haze) = (AIR * (-height / 8.0).exp(), HAZE * (-height / 1.2).exp());
    (air, haze, air + haze * 1.1 + OZONE * (1.0 - (height - 25.0).abs() / 15.0).max(0.0))
}

/// Places along a ray to the top of the air, each with the length that it stands for. They are
/// closest where it starts.
fn steps(from: Vec3, along: Vec3) -> impl Iterator<Item = (Vec3, f32)> {
    let middle = -from.dot(along);
    let length = middle + (TOP * TOP - from.length_squared() + middle * middle).max(0.0).sqrt();
    (0..STEPS).map(move |step| {
        let share = (step as f32 + 0.5) / STEPS as f32;
        (from + along * length * share * share, length * 2.0 * share / STEPS as f32)
    })
}

/// What is left of the sun at a place. Under the ground, the thickest air goes on.
fn sunlight(place: Vec3, to_sun: Vec3) -> Vec3 {
    (-steps(place, to_sun)
        .map(|(place, length)| {
            medium(place).2 * length * if place.length() < GROUND { 20.0 } else { 1.0 }
        })
        .sum::<Vec3>())
    .exp()
}

fn radiance(along: Vec3, to_sun: Vec3) -> Vec3 {
    let cosine = along.dot(to_sun);
    let from_air = 3.0 / (16.0 * PI) * (1.0 + cosine * cosine);
    // Henyey and Greenstein 1941, with g = 0.7.
    let from_haze = 0.51 / (4.0 * PI * (1.49 - 1.4 * cosine).powf(1.5));
    let again = AGAIN
        * sunlight(Vec3::Y * (GROUND + 25.0), to_sun).powf(0.5)
        * (0.25 + 1.5 * to_sun.y).max(0.02);
    let (mut seen, mut clear) = (Vec3::ZERO, Vec3::ONE);
    for (place, length) in steps(EYE, along) {
        let (air, haze, lost) = medium(place);
        let added =
            sunlight(place, to_sun) * (air * from_air + haze * from_haze) + again * (air + haze);
        let through = (-lost * length).exp();
        seen += clear * added * (1.0 - through) / lost.max(Vec3::splat(1e-9));
        clear *= through;
    }
    seen
}

/// Gives `sky` the palettes of clear air under its first body, which it gets if it has none.
pub fn as_clear_sky(sky: &mut Sky) {
    if sky.bodies.is_empty() {
        sky.bodies.push(Body::default());
    }
    let sun_deg = sky.bodies[0].elevation_deg;
    // Past this, nothing is left to compute but how dark it is.
    let to_sun = direction(0.0, sun_deg.max(-7.0));
    let sides = [25.0, 180.0].map(|bearing_deg| {
        ELEVATIONS_DEG.map(|at| radiance(direction(bearing_deg, at + 0.5), to_sun))
    });
    // As an eye adapts, but not wholly, so that dusk is darker than noon.
    let brightness = sides
        .iter()
        .flat_map(|side| &side[3..])
        .map(|light| light.dot(vec3(0.3, 0.5, 0.2)))
        .sum::<f32>()
        / 10.0;
    let exposure = 0.36 / brightness
        * (brightness / 0.02).min(1.0).powf(0.3)
        * (0.4 * (sun_deg + 7.0).clamp(-14.0, 0.0)).exp();
    let shown = |light: Vec3| Oklab::of_light(1.0 - (-light * exposure * 1.15).exp()).srgb();
    [sky.toward_sun, sky.away_from_sun] = sides.map(|side| {
        ELEVATIONS_DEG
            .into_iter()
            .zip(side)
            .map(|(at, light)| Stop { at, colour: shown(light) })
            .collect()
    });

    let tint = |at: f32| {
        // The eye discounts some of it.
        let left = sunlight(EYE, direction(0.0, at + 0.5)).powf(0.6);
        Stop { at, colour: Oklab::of_light(left / left.x.sqrt()).srgb() }
    };
    sky.sunlight = [0.0, 2.0, 6.0, 15.0, 45.0].map(tint).into();
    (sky.ambient_light, sky.fog, sky.cloud_light) = Default::default();
    sky.bodies[0].colour = Srgb::hex(0xff_fff8);
    sky.stars = ((-sun_deg - 3.0) / 12.0).clamp(0.0, 0.8);
}
