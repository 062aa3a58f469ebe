//! Adds up the sounds that are playing.

use std::collections::BTreeMap;
use std::f32::consts::FRAC_PI_4;
use std::sync::Arc;

use crate::Clip;

/// Frames a second of what a [`Mixer`] makes.
pub const SAMPLE_RATE: u32 = 44_100;

/// Each frame takes a gain this share of the way to its target, which is a time constant of 80 ms. A sudden change would click.
const GLIDE: f32 = 1.0 / (0.08 * SAMPLE_RATE as f32);

/// How a sound is heard.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Level {
    /// What its samples are multiplied by.
    pub gain: f32,
    /// From -1, left, to 1.
    pub pan: f32,
}

impl Level {
    /// For the left and the right, by the equal-power law. Neither ear gets more than the gain, so nothing clips.
    fn of_each_ear(self) -> [f32; 2] {
        let (sin, cos) = ((self.pan + 1.0) * FRAC_PI_4).sin_cos();
        [cos, sin].map(|share| (share / FRAC_PI_4.cos()).min(1.0) * self.gain)
    }
}

struct Voice {
    clip: Arc<Clip>,
    loops: bool,
    /// In the clip's frames.
    position: f64,
    gains: [f32; 2],
    targets: [f32; 2],
}

impl Voice {
    /// Adds its next frames to `out`. False once it has ended.
    fn add_to(&mut self, out: &mut [[f32; 2]]) -> bool {
        let frames = &self.clip.frames;
        let (length, step) =
            (frames.len() as f64, f64::from(self.clip.rate) / f64::from(SAMPLE_RATE));
        for frame in out {
            if self.position >= length {
                if !self.loops {
                    return false;
                }
                self.position %= length;
            }
            let (at, share) = (self.position as usize, self.position.fract() as f32);
            for (ear, sample) in frame.iter_mut().enumerate() {
                let [this, next] =
                    [at, (at + 1) % frames.len()].map(|at| f32::from(frames[at][ear]) / 32_768.0);
                self.gains[ear] += (self.targets[ear] - self.gains[ear]) * GLIDE;
                *sample += (this + (next - this) * share) * self.gains[ear];
            }
            self.position += step;
        }
        true
    }
}

/// The sounds that are playing, each under a number of the caller's choosing.
#[derive(Default)]
pub struct Mixer {
    voices: BTreeMap<usize, Voice>,
}

impl Mixer {
    /// Plays a clip from its beginning, in the place of whatever had that number.
    pub fn play(&mut self, number: usize, clip: Arc<Clip>, loops: bool, level: Level) {
        let gains = level.of_each_ear();
        self.voices.insert(number, Voice { clip, loops, position: 0.0, gains, targets: gains });
    }

    /// Does nothing if it is not playing.
    pub fn stop(&mut self, number: usize) {
        self.voices.remove(&number);
    }

    /// Has a sound glide to another level.
    pub fn set_level(&mut self, number: usize, level: Level) {
        if let Some(voice) = self.voices.get_mut(&number) {
            voice.targets = level.of_each_ear();
        }
    }

    /// Writes the next frames, each sample from -1 to 1.
    pub fn fill(&mut self, out: &mut [[f32; 2]]) {
        out.fill([0.0; 2]);
        self.voices.retain(|_, voice| voice.add_to(out));
        out.as_flattened_mut().iter_mut().for_each(|sample| *sample = sample.clamp(-1.0, 1.0));
    }
}
