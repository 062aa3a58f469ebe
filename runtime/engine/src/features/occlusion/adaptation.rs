//! How the eye adapts to a place that is darker than the open, or that lamps make far brighter.

/// The eye does not adapt to shade that has more than this share of the light in the open.
const BRIGHT: f32 = 0.4;

/// It makes up for less than all of the darkness, so that a room still looks dimmer than the street.
const STRENGTH: f32 = 0.7;

/// It closes where lamps have raised the light in the shade over this.
const DAZZLING: f32 = 0.16;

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
    /// `level` is the light in the shade at the eye over `open`, which is that in the open. `share` is how much of the
    /// adaptation the sky asks for.
    pub(super) fn follow(&mut self, level: f32, open: f32, share: f32, elapsed_s: f32) {
        // The sun's bounce alone seldom doubles the light of the shade.
        let most_level = (DAZZLING / open).max(2.0);
        let stops = STRENGTH * (level.max(BRIGHT).min(most_level) / level).log2();
        self.wanted = stops.clamp(-MOST_STOPS, MOST_STOPS) * share;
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
                eye.follow(level, 0.02, 1.0, 0.1);
                eye.is_settled()
            });
            (count, eye.stops)
        };
        assert_eq!(frames_to_settle(0.5), (Some(1), 0.0));
        assert_eq!(frames_to_settle(0.0), (Some(17), MOST_STOPS));
        assert_eq!(frames_to_settle(1.0), (Some(9), 0.0));
        assert_eq!(frames_to_settle(7.9), (Some(1), 0.0));
        assert_eq!(frames_to_settle(200.0), (Some(9), -MOST_STOPS));
    }
}
