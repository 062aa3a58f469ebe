//! How many of a window's pixels are drawn.

/// Slower frames than this cost pixels. It is past a 30 Hz screen's, which would else lose them all.
const SLOW_S: f32 = 0.037;
/// Quicker frames than this win them back.
const QUICK_S: f32 = 0.019;

/// Frames are judged together over this long, so that one hitch changes nothing.
const SPELL_S: f32 = 0.6;
const LONGEST_FRAME_S: f32 = 0.2;

/// A picture that has been still for this long is drawn in full.
const REST_S: f32 = 0.5;

/// The share of the width and the height at each step.
const SHARES: [f32; 5] = [1.0, 0.8, 0.64, 0.5, 0.38];
const LOW_STEP: usize = 3;

/// What a visitor can choose.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Quality {
    #[default]
    Auto,
    High,
    Low,
}

impl Quality {
    pub(crate) const ALL: [Self; 3] = [Self::Auto, Self::High, Self::Low];
}

/// Follows the frame time. Terrain and models choose their detail by pixels, so that falls with them.
#[derive(Default)]
pub(crate) struct DynamicResolution {
    pub(crate) quality: Quality,
    step: usize,
    spell_s: f32,
    frames: f32,
    quick_spells: u32,
    /// How often it has had to step down. It grows warier of stepping up, and so does not swing.
    falls: u32,
    still_s: f32,
}

impl DynamicResolution {
    /// `changes` says whether this frame's picture differs from the last by more than loading.
    pub(crate) fn observe(&mut self, elapsed_s: f32, changes: bool) {
        self.still_s = if changes { 0.0 } else { self.still_s + elapsed_s };
        if !changes || self.quality != Quality::Auto {
            return;
        }
        self.spell_s += elapsed_s.min(LONGEST_FRAME_S);
        self.frames += 1.0;
        if self.spell_s < SPELL_S {
            return;
        }
        let frame_s = std::mem::take(&mut self.spell_s) / std::mem::take(&mut self.frames);
        self.quick_spells = if frame_s < QUICK_S { self.quick_spells + 1 } else { 0 };
        if frame_s > SLOW_S && self.step + 1 < SHARES.len() {
            (self.step, self.falls) = (self.step + 1, self.falls + 1);
        } else if self.quick_spells > 2 << self.falls.min(6) && self.step > 0 {
            (self.step, self.quick_spells) = (self.step - 1, 0);
        }
    }

    pub(crate) fn share(&self) -> f32 {
        match self.quality {
            Quality::Low => SHARES[LOW_STEP],
            _ if self.owes_frame() => SHARES[self.step],
            _ => 1.0,
        }
    }

    /// Whether the picture would get finer by standing still.
    pub(crate) fn owes_frame(&self) -> bool {
        self.quality == Quality::Auto && self.step > 0 && self.still_s < REST_S
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The shares of each frame, on a 60 Hz screen and a card that takes `full_s` over all the pixels.
    fn play(resolution: &mut DynamicResolution, full_s: f32, frames: usize) -> Vec<f32> {
        let frame = |_| {
            let share = resolution.share();
            resolution.observe((full_s * share * share * 60.0).ceil() / 60.0, true);
            share
        };
        (0..frames).map(frame).collect()
    }

    #[test]
    fn a_slow_card_loses_pixels_until_it_keeps_up_and_a_quick_one_wins_them_back() {
        let mut resolution = DynamicResolution::default();
        assert_eq!(play(&mut resolution, 0.1, 600)[100..], [0.5; 500]);
        assert_eq!(play(&mut resolution, 0.005, 3000).last(), Some(&1.0));
    }

    #[test]
    fn neither_a_hitch_nor_a_slow_screen_costs_pixels() {
        let mut resolution = DynamicResolution::default();
        for frame in 0..1000 {
            resolution.observe(if frame == 300 { 3.0 } else { 1.0 / 60.0 }, true);
            assert_eq!(resolution.share(), 1.0);
        }
        assert_eq!(play(&mut resolution, 0.03, 300), [1.0; 300]);
    }

    #[test]
    fn a_still_picture_is_drawn_in_full_and_a_choice_is_kept() {
        let mut resolution = DynamicResolution::default();
        play(&mut resolution, 0.1, 200);
        resolution.observe(1.0, false);
        assert_eq!((resolution.share(), resolution.owes_frame()), (1.0, false));
        for (quality, full_s, share) in [(Quality::High, 1.0, 1.0), (Quality::Low, 0.001, 0.5)] {
            resolution.quality = quality;
            assert_eq!(play(&mut resolution, full_s, 900), [share; 900]);
        }
    }
}
