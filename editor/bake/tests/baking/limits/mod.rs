//! Small files that describe a great deal: they are refused early, or take work in step with their size.

mod cache;
mod gltf;
mod images;
mod meshes;

use std::fmt::Display;

/// What `work` returns, and the most bytes that it had allocated at once on this thread.
fn with_peak_bytes<T>(work: impl FnOnce() -> T) -> (T, u64) {
    let mut result = None;
    let peak = allocation_counter::measure(|| result = Some(work())).bytes_max;
    (result.unwrap(), peak)
}

/// Asserts that `read` fails with `words` in its error, and takes under 32 MB to do so.
#[track_caller]
pub(crate) fn assert_refused_early<T, E: Display>(
    words: &str,
    read: impl FnOnce() -> Result<T, E>,
) {
    let (result, peak) = with_peak_bytes(read);
    let error = result.err().expect("it was accepted").to_string();
    assert!(error.contains(words), "{error}");
    assert!(peak < 32 << 20, "{peak} bytes for: {error}");
}
