//! ALSA, which also leads to PipeWire and PulseAudio. It is loaded when a sound first plays. The crates for this link
//! it at build time, and Farfield would then neither build nor start on a machine without it.
#![expect(unsafe_code, reason = "it calls a C library")]

use std::ffi::{c_char, c_int, c_long, c_uint, c_ulong, c_void};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use libloading::Library;

use crate::SAMPLE_RATE;

// From `alsa/pcm.h`.
const PLAYBACK: c_int = 0;
const FLOAT_LITTLE_ENDIAN: c_int = 14;
const INTERLEAVED: c_int = 3;

const LATENCY_US: c_uint = 80_000;

type Pcm = *mut c_void;
type Open = unsafe extern "C" fn(*mut Pcm, *const c_char, c_int, c_int) -> c_int;
type SetParams = unsafe extern "C" fn(Pcm, c_int, c_int, c_uint, c_uint, c_int, c_uint) -> c_int;
type Write = unsafe extern "C" fn(Pcm, *const c_void, c_ulong) -> c_long;
type Recover = unsafe extern "C" fn(Pcm, c_int, c_int) -> c_int;
type Close = unsafe extern "C" fn(Pcm) -> c_int;
type SetErrorHandler = unsafe extern "C" fn(extern "C" fn()) -> c_int;

/// ALSA's own handler prints eight lines on a machine with no sound card. In C a callee may ignore its arguments.
extern "C" fn ignore_error() {}

pub(super) struct Device {
    pcm: Pcm,
    write: Write,
    recover: Recover,
    close: Close,
    /// Keeps those functions loaded.
    _library: Library,
}

// SAFETY: a handle may move between threads, as long as only one uses it at a time. `Device` is not `Sync`.
unsafe impl Send for Device {}

impl Device {
    pub(super) fn open() -> Result<Self> {
        // SAFETY: each function has the type that ALSA's header declares, and the library outlives every call.
        unsafe {
            let library = Library::new("libasound.so.2")
                .context("ALSA's library, libasound, is not installed")?;
            let open = *library.get::<Open>(b"snd_pcm_open")?;
            let set_params = *library.get::<SetParams>(b"snd_pcm_set_params")?;
            let write = *library.get::<Write>(b"snd_pcm_writei")?;
            let recover = *library.get::<Recover>(b"snd_pcm_recover")?;
            let close = *library.get::<Close>(b"snd_pcm_close")?;
            library.get::<SetErrorHandler>(b"snd_lib_error_set_handler")?(ignore_error);
            let mut pcm = std::ptr::null_mut();
            ensure!(
                open(&raw mut pcm, c"default".as_ptr(), PLAYBACK, 0) >= 0,
                "there is no sound device"
            );
            let device = Self { pcm, write, recover, close, _library: library };
            let status =
                set_params(pcm, FLOAT_LITTLE_ENDIAN, INTERLEAVED, 2, SAMPLE_RATE, 1, LATENCY_US);
            ensure!(status >= 0, "the sound device does not take stereo at {SAMPLE_RATE} Hz");
            Ok(device)
        }
    }

    /// Blocks until the device has room. False if it has gone.
    pub(super) fn write(&self, frames: &[[f32; 2]]) -> bool {
        let began = Instant::now();
        // SAFETY: the handle is open, and the pointer leads to as many frames as are stated.
        let is_alive = unsafe {
            let status = (self.write)(self.pcm, frames.as_ptr().cast(), frames.len() as c_ulong);
            status >= 0 || (self.recover)(self.pcm, status as c_int, 1) >= 0
        };
        // A device that discards its sound never blocks, and would have this thread take a whole core.
        let half_its_length =
            Duration::from_secs_f64(frames.len() as f64 / f64::from(SAMPLE_RATE) / 2.0);
        std::thread::sleep(half_its_length.saturating_sub(began.elapsed()));
        is_alive
    }
}

impl Drop for Device {
    fn drop(&mut self) {
        // SAFETY: the handle is open, and is not used again.
        unsafe { (self.close)(self.pcm) };
    }
}
