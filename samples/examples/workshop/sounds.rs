//! The sounds of the coast.

use std::f32::consts::TAU;
use std::path::Path;

use anyhow::Result;
use glam::ivec3;

use crate::noise::hash;

/// Neither sound has anything over 5 kHz, and a low rate keeps the files small.
const RATE: u32 = 12_000;

const SURF_S: f32 = 8.0;
const BELL_S: f32 = 4.0;

/// A church bell's hum, prime, tierce, quint, nominal and superquint. Each has its pitch as a multiple of the prime's,
/// its strength, and the seconds in which it falls to 1/e.
const PARTIALS: [[f32; 3]; 6] = [
    [0.5, 0.5, 1.6],
    [1.0, 0.8, 1.1],
    [1.2, 0.6, 0.9],
    [1.5, 0.25, 0.6],
    [2.0, 1.0, 0.7],
    [3.0, 0.4, 0.3],
];
const PRIME_HZ: f32 = 330.0;

pub(crate) fn write(assets: &Path) -> Result<()> {
    for (name, samples) in [("surf.wav", surf()), ("bell.wav", bell())] {
        let format = hound::WavSpec {
            channels: 1,
            sample_rate: RATE,
            bits_per_sample: 16,
            sample_format: hound::SampleFormat::Int,
        };
        let mut file = hound::WavWriter::create(assets.join(name), format)?;
        let peak = samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak));
        samples
            .iter()
            .try_for_each(|sample| file.write_sample((sample / peak * 26_000.0) as i16))?;
        file.finalize()?;
    }
    Ok(())
}

/// One wave, as a loop: noise through a low-pass filter that opens as the wave breaks.
fn surf() -> Vec<f32> {
    let (count, mut filtered) = ((SURF_S * RATE as f32) as i32, [0.0; 2]);
    let sample = |index: i32| {
        let phase = (index % count) as f32 / count as f32;
        // It rises quickly and draws back slowly.
        let swell = (0.5 - 0.5 * (TAU * phase.powf(0.6)).cos()).powi(2);
        let opening = 0.1 + 0.35 * swell;
        filtered[0] += (hash(ivec3(index % count, 0, 0)) - 0.5 - filtered[0]) * opening;
        filtered[1] += (filtered[0] - filtered[1]) * opening;
        filtered[1] * (0.6 + 0.4 * swell)
    };
    // The second time round, the filter begins as it ends, so the loop has no seam.
    (0..2 * count).map(sample).collect::<Vec<_>>().split_off(count as usize)
}

fn bell() -> Vec<f32> {
    let sample = |index: u32| {
        let time_s = index as f32 / RATE as f32;
        let partial = |[pitch, strength, decay_s]: [f32; 3]| {
            strength * (-time_s / decay_s).exp() * (TAU * PRIME_HZ * pitch * time_s).sin()
        };
        PARTIALS.map(partial).iter().sum::<f32>()
            * (time_s / 0.003).min(1.0)
            * (BELL_S - time_s).min(1.0)
    };
    (0..(BELL_S * RATE as f32) as u32).map(sample).collect()
}
