//! Decoding and mixing. Each file in `tones` is a quarter of a second of 441 Hz at half of full scale, on the left alone.
#![cfg(test)]

use std::io::Cursor;
use std::sync::Arc;

use farfield_audio::{Clip, Level, Mixer, SAMPLE_RATE};
use hound::{SampleFormat, WavSpec, WavWriter};

const COMPRESSED: [&[u8]; 2] = [include_bytes!("tones/left.mp3"), include_bytes!("tones/left.ogg")];

/// The same tone as the files have.
fn wav(bits: u16, sample_format: SampleFormat, rate: u32, seconds: f32) -> Vec<u8> {
    let spec = WavSpec { channels: 2, sample_rate: rate, bits_per_sample: bits, sample_format };
    let mut file = Cursor::new(Vec::new());
    let mut writer = WavWriter::new(&mut file, spec).unwrap();
    for frame in 0..(rate as f32 * seconds) as u32 {
        for sample in
            [(frame as f32 / rate as f32 * 441.0 * std::f32::consts::TAU).sin() / 2.0, 0.0]
        {
            match sample_format {
                SampleFormat::Float => writer.write_sample(sample),
                SampleFormat::Int => {
                    writer.write_sample((sample * (1_u32 << (bits - 1)) as f32) as i32)
                }
            }
            .unwrap();
        }
    }
    writer.finalize().unwrap();
    file.into_inner()
}

#[test]
fn each_kind_of_file_gives_the_same_tone() {
    let formats = [8, 16, 24, 32]
        .map(|bits| (bits, SampleFormat::Int))
        .into_iter()
        .chain([(32, SampleFormat::Float)]);
    let plain: Vec<_> = formats.map(|(bits, format)| wav(bits, format, 22_050, 0.25)).collect();
    for (index, file) in plain.iter().map(Vec::as_slice).chain(COMPRESSED).enumerate() {
        let clip = Clip::decode(file).unwrap();
        let [left, right] = [0, 1].map(|ear| {
            let energy: f32 =
                clip.frames.iter().map(|frame| (f32::from(frame[ear]) / 32_768.0).powi(2)).sum();
            (energy / clip.frames.len() as f32).sqrt()
        });
        let seconds = clip.duration_s();
        assert!(
            (seconds - 0.25).abs() < 0.02 && (left - 0.35).abs() < 0.03 && right < 0.01,
            "{index}: {seconds} s, {left}, {right}"
        );
    }
}

#[test]
fn what_is_no_sound_or_past_a_limit_is_refused_and_a_cut_file_never_panics() {
    for (file, cause) in [
        (b"a note".to_vec(), "not a WAV, MP3 or Ogg Vorbis file"),
        (wav(8, SampleFormat::Int, 8000, 0.0), "holds no sound"),
        (wav(8, SampleFormat::Int, 4000, 0.1), "from 8,000 to 96,000"),
        (wav(8, SampleFormat::Int, 8000, 301.0), "limit of 5 minutes"),
    ] {
        let refusal = format!("{:#}", Clip::decode(&file).unwrap_err());
        assert!(refusal.contains(cause), "{refusal}");
    }
    for file in [&wav(16, SampleFormat::Int, 8000, 0.25)[..], COMPRESSED[0], COMPRESSED[1]] {
        for end in (0..file.len()).step_by(37) {
            assert!(Clip::decode(&file[..end]).ok().is_none_or(|clip| clip.duration_s() < 0.35));
        }
    }
}

#[test]
fn a_mixer_adds_its_voices_at_their_own_rates_and_drops_those_that_have_ended() {
    let steady = |rate| Arc::new(Clip { frames: vec![[8192; 2]; rate as usize / 10], rate });
    let (mut mixer, mut out) = (Mixer::default(), vec![[0.0; 2]; SAMPLE_RATE as usize / 5]);
    mixer.play(0, steady(8000), false, Level { gain: 1.0, pan: -1.0 });
    mixer.play(1, steady(48_000), true, Level { gain: 0.5, pan: 0.0 });
    mixer.fill(&mut out);
    let rounded = |frame: [f32; 2]| frame.map(|sample| (sample * 1000.0).round() as i32);
    assert_eq!([4400, 4420].map(|frame| rounded(out[frame])), [[375, 125], [125, 125]]);

    mixer.set_level(1, Level { gain: 0.0, pan: 0.0 });
    mixer.fill(&mut out);
    assert!(out[0][0] > 0.12 && out[out.len() - 1][0] < 0.02, "a level glides");
    mixer.stop(1);
    mixer.fill(&mut out);
    assert_eq!(out[0], [0.0; 2]);
}
