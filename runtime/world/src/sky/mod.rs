//! The sky's colours, and the light that they give.

mod palette;
mod weather;

pub use palette::{Oklab, colour_at, place_of, sample, share_of};
pub use weather::{
    CelestialBody, DirectionalLight, Layer, Light, TABLE_SIZE, Weather, around_hour, luminance,
};

use farfield_formats::world::Srgb;
use glam::{Vec3, vec3};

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

/// The bearing and the angle above the horizon of a unit vector.
pub fn angles_of(direction: Vec3) -> [f32; 2] {
    [
        direction.x.atan2(-direction.z).to_degrees().rem_euclid(360.0),
        direction.y.clamp(-1.0, 1.0).asin().to_degrees(),
    ]
}

/// Nine directions across a disc of that angular radius, row by row. The share of them that is free
/// is the share of its glare.
pub fn rays_to(middle: Vec3, radius: f32) -> [Vec3; 9] {
    let right = middle.cross(Vec3::Y).normalize_or(Vec3::X) * radius;
    let up = right.cross(middle);
    std::array::from_fn(|index| {
        (middle + right * ((index % 3) as f32 - 1.0) + up * ((index / 3) as f32 - 1.0)).normalize()
    })
}
