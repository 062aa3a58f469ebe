use farfield_formats::stream::Manifest;
use farfield_formats::wire_struct;
use glam::{DVec3, Vec2, Vec3Swizzles};

use crate::exact::{rotated_x, smooth_step};
use crate::pattern::{noise_at, threshold};

/// What all of a world's scatter layers go by, besides the ground.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Climate {
    /// The terrain's.
    pub seed: u32,
    /// Nothing stands lower.
    pub sea_level_m: Option<f32>,
    /// Only what is hardy stands less than this over the sea.
    pub beach_m: f32,
    /// One over the sine of the latitude of a planet's ice, or zero.
    pub per_ice: f32,
    /// The noise under which a planet's land is desert.
    pub dryness: f32,
}

wire_struct!(Climate { seed, sea_level_m, beach_m, per_ice, dryness });

impl Climate {
    /// The climate of a world.
    pub fn of(world: &Manifest) -> Self {
        let (ice_deg, deserts) =
            world.planet.map_or((90.0, 0.0), |planet| (planet.ice_deg, planet.deserts));
        Self {
            seed: world.terrain.seed,
            sea_level_m: world.sea_level_m(),
            beach_m: world.sea.and_then(|sea| sea.beach_m).unwrap_or(0.0),
            per_ice: if ice_deg < 90.0 { 1.0 / rotated_x(ice_deg).y as f32 } else { 0.0 },
            dryness: -threshold(deserts, 2.0),
        }
    }

    /// From 0 in a planet's deserts to 1 outside them. It follows `climate_at` in `planet.glsl`.
    pub(crate) fn moisture(&self, up: DVec3) -> f32 {
        let up = up.as_vec3();
        let weights = (up * up * up * up).normalize();
        let [broad, middle, fine] = [0.21, 1.3, 11.0].map(|scale| {
            let point = up * scale;
            let planes = [
                (point.yz(), weights.x),
                (point.zx() + 0.31, weights.y),
                (point.xy() + 0.67, weights.z),
            ];
            planes.iter().fold(Vec2::ZERO, |sum, &(uv, weight)| {
                sum + Vec2::from(noise_at(uv - uv.floor())) * weight
            })
        });
        let off_belt =
            (up.y + 0.07 * broad.y + 0.05 * middle.x + 0.015 * fine.x).abs() * self.per_ice - 0.4;
        let belt = smooth_step(1.0 - off_belt.abs() / 0.35);
        smooth_step(
            (broad.x + 0.3 * middle.y + 0.12 * fine.y + 0.12 - 0.35 * belt - self.dryness) / 0.2,
        )
    }
}
