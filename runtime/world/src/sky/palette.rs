//! Gradients, blended in Oklab (Ottosson 2020): the way from orange to blue then keeps its lightness.

use farfield_formats::world::{Palette, Srgb, Stop};
use glam::{Mat3, Vec3};

use super::linear;

/// Each array is a row.
const CONES_FROM_LINEAR: [[f32; 3]; 3] = [
    [0.412_221_5, 0.536_332_5, 0.051_446],
    [0.211_903_5, 0.680_699_5, 0.107_397],
    [0.088_302_5, 0.281_718_8, 0.629_978_7],
];
const LINEAR_FROM_CONES: [[f32; 3]; 3] = [
    [4.076_741_7, -3.307_711_6, 0.230_969_9],
    [-1.268_438, 2.609_757_4, -0.341_319_4],
    [-0.004_196_1, -0.703_418_6, 1.707_614_7],
];

/// A colour as the cube roots of its three cone responses. Oklab's L, a and b are a linear map of
/// these, so a blend of them is the same blend.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Oklab(pub Vec3);

impl Oklab {
    /// From linear light, which may be brighter than white.
    pub fn of_light(light: Vec3) -> Self {
        Self(Mat3::from_cols_array_2d(&CONES_FROM_LINEAR).transpose_mul_vec3(light).powf(1.0 / 3.0))
    }

    /// From a picked colour.
    pub fn of(colour: Srgb) -> Self {
        Self::of_light(linear(colour))
    }

    /// In linear light.
    pub fn light(self) -> Vec3 {
        Mat3::from_cols_array_2d(&LINEAR_FROM_CONES)
            .transpose_mul_vec3(self.0 * self.0 * self.0)
            .max(Vec3::ZERO)
    }

    /// From 0 to 255, not rounded.
    pub(super) fn levels(self) -> Vec3 {
        self.light().min(Vec3::ONE).powf(1.0 / 2.2) * 255.0
    }

    /// The nearest colour that can be picked.
    pub fn srgb(self) -> Srgb {
        Srgb((self.levels() + 0.5).to_array().map(|level| level as u8))
    }

    /// That share of the way to `other`.
    pub fn mix(self, other: Self, share: f32) -> Self {
        Self(self.0.lerp(other.0, share))
    }
}

/// The colour at a place. Beyond its ends a palette keeps their colours, and with no stops it is white.
pub fn sample(stops: &[Stop], at: f32) -> Oklab {
    let nearest = |sign: f32| {
        let gap = |stop: &Stop| (stop.at - at) * sign;
        stops.iter().filter(|stop| gap(stop) >= 0.0).min_by(|a, b| gap(a).total_cmp(&gap(b)))
    };
    match (nearest(-1.0), nearest(1.0)) {
        (Some(below), Some(above)) if above.at > below.at => Oklab::of(below.colour)
            .mix(Oklab::of(above.colour), (at - below.at) / (above.at - below.at)),
        (below, above) => below.or(above).map_or(Oklab(Vec3::ONE), |stop| Oklab::of(stop.colour)),
    }
}

/// A palette's colour at a place, as [`sample`] finds it, in sRGB.
pub fn colour_at(stops: &[Stop], at: f32) -> Srgb {
    sample(stops, at).srgb()
}

/// The place that lies this share of the way along a palette's strip. Angles go by its square, which
/// gives the horizon most of the room.
pub fn place_of(palette: Palette, share: f32) -> f32 {
    if palette.span() > 1.0 { share * share * palette.span() } else { share }
}

/// The inverse of [`place_of`].
pub fn share_of(palette: Palette, at: f32) -> f32 {
    if palette.span() > 1.0 { (at / palette.span()).sqrt() } else { at }
}
