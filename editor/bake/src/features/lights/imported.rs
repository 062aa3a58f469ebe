//! From the lights of a model's file to those of a scene.

use farfield_formats::document::Light;
use farfield_formats::features::lights::Emitter;

use super::Source;
use crate::LightKind;

/// A light with no range of its own ends where it has faded to this.
const FAINTEST: f32 = 0.02;

/// And no further away than this.
const LONGEST_RANGE_M: f32 = 40.0;

/// Exporters differ by thousands of times in what they write for the same lamp: a viewer's samples have a few candela, and
/// Blender's default light has 54,000. The root brings those near enough that each lights its model.
fn intensity_of(candela: f32) -> f32 {
    (candela.sqrt() * 0.6).min(60.0)
}

/// For an object of that scale. `None` for a directional light, whose place the sky's suns take.
pub(super) fn source_of(light: &crate::Light, scale: f32) -> Option<Source> {
    let (cone_deg, softness) = match light.kind {
        LightKind::Directional => return None,
        LightKind::Point => (None, 0.0),
        LightKind::Spot { inner_deg, outer_deg } => {
            let cone_deg =
                (2.0 * outer_deg).clamp(*Emitter::CONE_DEG.start(), *Emitter::CONE_DEG.end());
            (Some(cone_deg), (1.0 - 2.0 * inner_deg / cone_deg).clamp(0.0, 1.0))
        }
    };
    let intensity = intensity_of(light.intensity);
    let usual_m = (intensity / FAINTEST).sqrt().min(LONGEST_RANGE_M);
    let range_m = light.range.map_or(usual_m, |range| range * scale);
    let range_m = range_m.clamp(*Emitter::RANGE_M.start(), *Emitter::RANGE_M.end());
    let emitter = Emitter {
        colour: light.colour,
        intensity,
        range_m,
        cone_deg,
        softness,
        ..Light::default().emitter()
    };
    (intensity > 0.0).then_some(Source {
        emitter,
        position: light.position,
        direction: light.direction.as_vec3(),
    })
}
