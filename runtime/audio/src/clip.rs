//! Decodes WAV, MP3 and Ogg Vorbis files.

use std::io::Cursor;

use anyhow::{Context, Result, bail, ensure};

/// The rates that every browser must take.
const RATES: std::ops::RangeInclusive<u32> = 8000..=96_000;

const TOO_LONG: &str = "it is longer than the limit of 5 minutes";

/// A decoded recording.
#[derive(Clone, Debug, PartialEq)]
pub struct Clip {
    /// Left and right. A mono file has both alike, and of more channels only the first two are kept.
    pub frames: Vec<[i16; 2]>,
    /// Frames a second.
    pub rate: u32,
}

impl Clip {
    /// A player holds a whole recording in memory, decoded.
    pub const MOST_SECONDS: u32 = 300;

    /// Tells the kind of file by its content. It stops as soon as the recording is known to be too long.
    pub fn decode(file: &[u8]) -> Result<Self> {
        let clip = match file {
            [b'R', b'I', b'F', b'F', ..] => wav(file).context("it cannot be read as WAV")?,
            [b'O', b'g', b'g', b'S', ..] => {
                vorbis(file).context("it cannot be read as Ogg Vorbis")?
            }
            _ if nanomp3::detect(file) => mp3(file).context("it cannot be read as MP3")?,
            _ => bail!("it is not a WAV, MP3 or Ogg Vorbis file"),
        };
        ensure!(!clip.frames.is_empty(), "it holds no sound");
        Ok(clip)
    }

    /// Its length.
    pub fn duration_s(&self) -> f32 {
        self.frames.len() as f32 / self.rate as f32
    }

    fn empty(rate: u32) -> Result<Self> {
        ensure!(
            RATES.contains(&rate),
            "it has {rate} samples a second, and must have from 8,000 to 96,000"
        );
        Ok(Self { frames: Vec::new(), rate })
    }

    fn append(&mut self, interleaved: &[i16], channels: usize) -> Result<()> {
        ensure!(channels > 0, "it has no channel");
        let frames = interleaved.chunks_exact(channels);
        ensure!(
            self.frames.len() + frames.len() <= (Self::MOST_SECONDS * self.rate) as usize,
            TOO_LONG
        );
        self.frames.extend(frames.map(|frame| [frame[0], frame[1 % channels]]));
        Ok(())
    }
}

fn wav(file: &[u8]) -> Result<Clip> {
    let mut reader = hound::WavReader::new(Cursor::new(file))?;
    let hound::WavSpec { channels, sample_rate, bits_per_sample, sample_format } = reader.spec();
    let mut clip = Clip::empty(sample_rate)?;
    // A program that records to a pipe cannot know the length, and states the largest. So samples are read while there are any.
    let samples: Vec<i16> = match sample_format {
        hound::SampleFormat::Float => reader
            .samples::<f32>()
            .map_while(Result::ok)
            .map(|sample| (sample * f32::from(i16::MAX)) as i16)
            .collect(),
        hound::SampleFormat::Int => {
            let to_16_bits =
                |sample: i32| ((i64::from(sample) << 16) >> bits_per_sample.min(32)) as i16;
            reader.samples::<i32>().map_while(Result::ok).map(to_16_bits).collect()
        }
    };
    clip.append(&samples, channels.into())?;
    Ok(clip)
}

fn vorbis(file: &[u8]) -> Result<Clip> {
    let mut reader = lewton::inside_ogg::OggStreamReader::new(Cursor::new(file))?;
    let mut clip = Clip::empty(reader.ident_hdr.audio_sample_rate)?;
    while let Some(samples) = reader.read_dec_packet_itl()? {
        clip.append(&samples, reader.ident_hdr.audio_channels.into())?;
    }
    Ok(clip)
}

fn mp3(file: &[u8]) -> Result<Clip> {
    let mut reader = nanomp3::SliceReader::<i16>::new(file);
    let channels = if reader.channels() == Some(nanomp3::Channels::Mono) { 1 } else { 2 };
    let mut clip = Clip::empty(reader.sample_rate())?;
    while let Some(samples) = reader.read_frame()? {
        clip.append(samples, channels)?;
    }
    Ok(clip)
}
