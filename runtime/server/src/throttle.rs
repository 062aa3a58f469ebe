//! A slow link, for trying a world as a distant visitor gets it.

use std::io::{self, Read};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

/// Replies take turns on the link in pieces of this size.
const PIECE_BYTES: usize = 2048;

/// A sender that wakes this much too late keeps its place, or sleeping would slow a fast link.
const SLACK: Duration = Duration::from_millis(5);

/// What a link is like.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Throttle {
    /// How fast it is. It must be at least 1.
    pub bits_per_s: f64,
    /// How long a reply takes to begin.
    pub latency: Duration,
}

pub(crate) struct ThrottledLink {
    throttle: Throttle,
    free_at: Mutex<Instant>,
}

impl ThrottledLink {
    pub(crate) fn new(throttle: Throttle) -> Self {
        Self { throttle, free_at: Mutex::new(Instant::now()) }
    }

    /// Waits out the latency, and gives the body at the link's pace.
    pub(crate) fn throttle_body(&self, body: impl Read) -> impl Read {
        thread::sleep(self.throttle.latency);
        ThrottledBody { link: self, body }
    }

    /// When bytes that are ready `now` will have gone through.
    fn reserve(&self, bytes: usize, now: Instant) -> Instant {
        let mut free_at = self.free_at.lock().unwrap_or_else(PoisonError::into_inner);
        let start = if now > *free_at + SLACK { now } else { *free_at };
        *free_at =
            start + Duration::from_secs_f64(bytes as f64 * 8.0 / self.throttle.bits_per_s.max(1.0));
        *free_at
    }
}

struct ThrottledBody<'a, Body> {
    link: &'a ThrottledLink,
    body: Body,
}

impl<Body: Read> Read for ThrottledBody<'_, Body> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let most = buffer.len().min(PIECE_BYTES);
        let (bytes, now) = (self.body.read(&mut buffer[..most])?, Instant::now());
        thread::sleep(self.link.reserve(bytes, now).saturating_duration_since(now));
        Ok(bytes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn replies_share_the_line_and_an_idle_line_saves_nothing_up() {
        let link = ThrottledLink::new(Throttle { bits_per_s: 2e6, latency: Duration::ZERO });
        let start = Instant::now() + Duration::from_secs(1);
        let after_ms = |bytes, ready_ms| {
            (link.reserve(bytes, start + Duration::from_millis(ready_ms)) - start).as_millis()
        };
        let ends_ms = [after_ms(125_000, 0), after_ms(125_000, 0), after_ms(62_500, 9000)];
        assert_eq!(ends_ms, [500, 1000, 9250]);
    }
}
