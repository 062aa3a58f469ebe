//! How loud each sound is at the camera, and which side it comes from.

use farfield_engine::Controls;
use farfield_formats::features::sounds::BakedSound;
use farfield_formats::stream::Manifest;

/// A sound that is nearer comes more and more from both sides, so that it does not leap across as the visitor passes.
const HEAD_M: f32 = 2.0;

/// The far ear still hears this share of a sound at the side.
const FAR_EAR: f32 = 0.25;

/// How one sound is heard.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SoundLevel {
    /// What its samples are multiplied by.
    pub gain: f32,
    /// From -1, left, to 1.
    pub pan: f32,
}

pub(in crate::visit) fn levels(world: &Manifest, controls: &Controls) -> Vec<SoundLevel> {
    let [right, ..] = controls.camera.axes();
    let level = |&BakedSound { position_m, range_m, volume }: &BakedSound| {
        let Some(position_m) = position_m else { return SoundLevel { gain: volume, pan: 0.0 } };
        let way_m =
            (controls.space().to_point(position_m.into()) - controls.camera.eye_m).as_vec3();
        let nearness = (1.0 - way_m.length() / range_m).max(0.0);
        let pan = way_m.dot(right) / way_m.length().max(HEAD_M) * (1.0 - FAR_EAR);
        SoundLevel { gain: volume * nearness * nearness, pan }
    };
    world.sounds.iter().map(level).collect()
}
