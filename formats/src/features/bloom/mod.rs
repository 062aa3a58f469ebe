//! The glow around the brightest parts of the picture, and the shafts that spread from the sun. Their settings are among
//! the [sky's effects](super::sky_effects).

use crate::stream::Manifest;

pub(super) const TITLE: &str = "Bloom and light shafts";

pub(super) fn is_used(world: &Manifest) -> bool {
    world.sky_effects.iter().any(|effects| effects.camera.bloom + effects.shafts > 0.0)
}
