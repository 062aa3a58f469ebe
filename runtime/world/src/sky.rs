//! The sky's colours, and the light that they give.

use farfield_formats::world::{Sky, Srgb, Stop};
use glam::{Vec3, vec3};

use crate::tile::Texel;

/// Texels in each row of the [`dome`].
pub const DOME_WIDTH: usize = 128;

/// A colour in linear light.
pub fn linear(Srgb(bytes): Srgb) -> Vec3 {
    // The plain power that the shaders undo, so that an unlit colour comes out as it was picked.
    Vec3::from(bytes.map(|byte| (f32::from(byte) / 255.0).powf(2.2)))
}

/// The unit vector for a compass bearing and an angle above the horizon.
pub fn direction(bearing_deg: f32, elevation_deg: f32) -> Vec3 {
    let ((east, north), (up, level)) =
        (bearing_deg.to_radians().sin_cos(), elevation_deg.to_radians().sin_cos());
    vec3(east * level, up, -north * level)
}

/// A palette's colour at an angle above the horizon. Beyond its ends it keeps their colours.
pub fn palette_at(stops: &[Stop], elevation_deg: f32) -> Srgb {
    let nearest = |sign: f32| {
        let gap = |stop: &Stop| (stop.elevation_deg - elevation_deg) * sign;
        stops.iter().filter(|stop| gap(stop) >= 0.0).min_by(|a, b| gap(a).total_cmp(&gap(b)))
    };
    match (nearest(-1.0), nearest(1.0)) {
        (Some(below), Some(above)) if above.elevation_deg > below.elevation_deg => {
            let t =
                (elevation_deg - below.elevation_deg) / (above.elevation_deg - below.elevation_deg);
            let mix =
                |from: u8, to: u8| (f32::from(from) * (1.0 - t) + f32::from(to) * t + 0.5) as u8;
            Srgb([0, 1, 2].map(|channel| mix(below.colour.0[channel], above.colour.0[channel])))
        }
        (below, above) => below.or(above).map_or(Srgb([0; 3]), |stop| stop.colour),
    }
}

/// Both palettes as a texture: the row away from the sun, then the row towards it. A column is the
/// root of the elevation's share of a right angle, which gives the horizon most of them.
pub fn dome(sky: &Sky) -> Vec<Texel> {
    let texel = |stops: &[Stop], column: usize| {
        // A little blur: the eye finds a line wherever a gradient changes pace.
        let mut sum = [0_u16; 3];
        for tap in -4..=4 {
            let root =
                (column as f32 + tap as f32 * (column as f32 / 32.0)) / (DOME_WIDTH - 1) as f32;
            let Srgb(colour) = palette_at(stops, root * root * 90.0);
            sum = [0, 1, 2].map(|channel| sum[channel] + u16::from(colour[channel]));
        }
        let [r, g, b] = sum.map(|total| ((total + 4) / 9) as u8);
        [r, g, b, 255]
    };
    let rows = [&sky.away_from_sun, &sky.toward_sun].into_iter();
    rows.flat_map(|stops| (0..DOME_WIDTH).map(move |column| texel(stops, column))).collect()
}

/// What the sky sheds on the ground, in linear light.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Light {
    /// Of unit length.
    pub to_sun: Vec3,
    /// On a surface that faces the sun.
    pub sun: Vec3,
    /// On level, open ground, from the dome.
    pub ambient: Vec3,
}

impl Light {
    /// The light of `sky`.
    pub fn of(sky: &Sky) -> Self {
        // Elevations that split the dome into bands which light level ground equally.
        const BANDS_DEG: [f32; 4] = [20.7, 37.8, 52.2, 69.3];
        let mean = |stops| {
            BANDS_DEG.iter().map(|&band| linear(palette_at(stops, band))).sum::<Vec3>() / 4.0
        };
        let dome = (mean(&sky.toward_sun) + mean(&sky.away_from_sun)) / 2.0;
        // Clouds and sunlit land make real shade less blue than the sky.
        let ambient = dome.lerp(Vec3::splat(dome.dot(vec3(0.3, 0.5, 0.2))), 0.25) * sky.ambient;
        let risen = ((sky.sun.elevation_deg + 1.0) / 2.0).clamp(0.0, 1.0);
        Self {
            to_sun: direction(sky.sun.azimuth_deg, sky.sun.elevation_deg),
            sun: linear(sky.sun.colour) * sky.sun.strength * risen,
            ambient,
        }
    }
}
