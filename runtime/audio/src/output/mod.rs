//! Sends a mixer's frames to the system's default device.

#[cfg(target_os = "linux")]
mod alsa;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::Result;

use crate::Mixer;

/// How many frames are mixed at a time: 23 ms.
const BLOCK_FRAMES: usize = 1024;

/// An open device. It plays until it is dropped.
pub struct Speakers {
    mixer: Arc<Mutex<Mixer>>,
    #[cfg(not(target_os = "linux"))]
    _device: tinyaudio::OutputDevice,
}

fn lock(mixer: &Mutex<Mixer>) -> MutexGuard<'_, Mixer> {
    mixer.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Speakers {
    /// Fails if the machine has no sound.
    #[cfg(target_os = "linux")]
    pub fn open() -> Result<Self> {
        let (device, mixer) = (alsa::Device::open()?, Arc::<Mutex<Mixer>>::default());
        let source = Arc::downgrade(&mixer);
        std::thread::spawn(move || {
            let mut block = [[0.0; 2]; BLOCK_FRAMES];
            while source.upgrade().map(|mixer| lock(&mixer).fill(&mut block)).is_some()
                && device.write(&block)
            {}
        });
        Ok(Self { mixer })
    }

    /// Fails if the machine has no sound.
    #[cfg(not(target_os = "linux"))]
    pub fn open() -> Result<Self> {
        let mixer = Arc::<Mutex<Mixer>>::default();
        let (source, sample_rate) = (mixer.clone(), crate::SAMPLE_RATE as usize);
        let format = tinyaudio::OutputDeviceParameters {
            sample_rate,
            channels_count: 2,
            channel_sample_count: BLOCK_FRAMES,
        };
        let device = tinyaudio::run_output_device(format, move |samples| {
            lock(&source).fill(samples.as_chunks_mut().0)
        });
        Ok(Self { mixer, _device: device.map_err(|cause| anyhow::anyhow!("{cause}"))? })
    }

    /// What it plays. The device waits while this is held.
    pub fn mixer(&self) -> MutexGuard<'_, Mixer> {
        lock(&self.mixer)
    }
}
