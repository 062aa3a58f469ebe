//! How the eye adapts between the open and a dark place.

/// The eye does not adapt to shade that has more than this share of the light in the open.
const BRIGHT: f32 = 0.4;

/// It makes up for less than all of the darkness, so that a room still looks dimmer than the street.
const STRENGTH: f32 = 0.7;

const MOST_STOPS: f32 = 2.5;

/// How many stops it goes in a second, towards the dark and towards the light.
const OPENING_PER_S: f32 = 1.5;
const CLOSING_PER_S: f32 = 3.0;

/// By how many stops the picture is brightened.
#[derive(Default)]
pub(super) struct Adaptation {
    pub(super) stops: f32,
    wanted: f32,
}

impl Adaptation {
    /// `level` is the light at the eye over that in the open, and `share` is how much of the adaptation the sky asks for.
    pub(super) fn follow(&mut self, level: f32, share: f32, elapsed_s: f32) {
        self.wanted = (STRENGTH * (BRIGHT / level).log2()).clamp(0.0, MOST_STOPS) * share;
        let (least, most) =
            (self.stops - CLOSING_PER_S * elapsed_s, self.stops + OPENING_PER_S * elapsed_s);
        self.stops = self.wanted.max(least).min(most);
    }

    pub(super) fn is_settled(&self) -> bool {
        self.stops == self.wanted
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_eye_opens_slowly_in_the_dark_closes_faster_and_rests_in_the_open() {
        let mut eye = Adaptation::default();
        let mut frames_to_settle = |level| {
            let count = (1..).find(|_| {
                eye.follow(level, 1.0, 0.1);
                eye.is_settled()
            });
            (count, eye.stops)
        };
        assert_eq!(frames_to_settle(0.5), (Some(1), 0.0));
        assert_eq!(frames_to_settle(0.0), (Some(17), MOST_STOPS));
        assert_eq!(frames_to_settle(1.0), (Some(9), 0.0));
    }
}
