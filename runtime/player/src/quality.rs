//! Chooses the level of quality, and how many of a window's pixels are drawn.

use farfield_engine::Quality;

/// Slower frames than this cost a step. It is past a 30 Hz screen's, which would else lose them all.
const SLOW_S: f32 = 0.037;
/// Quicker frames than this win one back.
const QUICK_S: f32 = 0.019;

/// Waves and clouds rest if a still camera's frames are slower than this, which would hold up the visitor's next move.
const SLOW_IDLE_S: f32 = 0.07;

/// Frames are judged together over this long, so that one hitch changes nothing.
const SPELL_S: f32 = 0.6;
const LONGEST_FRAME_S: f32 = 0.2;

/// A camera that has been still for this long gets all the pixels.
const REST_S: f32 = 0.5;

/// The time between two frames in which only waves, wind or the day move.
pub const IDLE_FRAME_S: f32 = 1.0 / 30.0;

/// How a frame is drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Setting {
    /// What the engine spends on each pixel.
    pub quality: Quality,
    /// The share of the window's width and height.
    pub share: f32,
}

/// What the automatic choice goes through as frames are slow.
const STEPS: [Setting; 7] = {
    use Quality::{High, Low, Medium};
    const fn step(quality: Quality, share: f32) -> Setting {
        Setting { quality, share }
    }
    [
        step(High, 1.0),
        step(High, 0.8),
        step(Medium, 0.8),
        step(Medium, 0.64),
        step(Low, 0.64),
        step(Low, 0.5),
        step(Low, 0.38),
    ]
};

impl Setting {
    /// What a visitor gets who asks for that quality.
    pub(crate) fn of(quality: Quality) -> Self {
        Self { quality, share: if quality == Quality::Low { 0.5 } else { 1.0 } }
    }

    /// The size that a window of that size is drawn at.
    pub fn size_px(self, window_px: [u32; 2]) -> [u32; 2] {
        window_px.map(|side| ((side as f32 * self.share) as u32).max(1))
    }
}

/// What a visitor can choose, in the order that a key goes through them. `None` is automatic.
pub(crate) const CHOICES: [Option<Quality>; 4] =
    [None, Some(Quality::High), Some(Quality::Medium), Some(Quality::Low)];

/// Why a frame differs from the last.
#[derive(Clone, Copy, PartialEq)]
pub enum Activity {
    /// The camera or the scene is being moved.
    Moving,
    /// Only time changes the picture.
    Animating,
    /// At most, detail arrives.
    Still,
}

/// Follows the frame time. Terrain and models choose their detail by pixels, so that falls with them.
#[derive(Default)]
pub struct DynamicResolution {
    step: usize,
    /// The step that it never rises above.
    best_step: usize,
    spell_s: f32,
    frames: f32,
    quick_spells: u32,
    /// How often it has had to step down. It grows warier of stepping up, and so does not swing.
    falls: u32,
    /// How much longer the camera must be still to get all the pixels.
    unrest_s: f32,
    is_too_slow_to_animate: bool,
}

impl DynamicResolution {
    /// One that starts at that quality, and goes no higher.
    #[cfg(any(target_arch = "wasm32", test))]
    pub(crate) fn up_to(best: Quality) -> Self {
        let best_step = STEPS.iter().take_while(|step| step.quality > best).count();
        Self { step: best_step, best_step, ..Self::default() }
    }

    /// Takes the time since the last frame.
    pub fn observe(&mut self, elapsed_s: f32, activity: Activity) {
        let (is_moving, was_at_rest) = (activity == Activity::Moving, self.unrest_s <= 0.0);
        self.unrest_s = if is_moving { REST_S } else { self.unrest_s - elapsed_s };
        self.is_too_slow_to_animate &= !is_moving;
        // Frames with all the pixels say nothing of those with fewer.
        if was_at_rest != (self.unrest_s <= 0.0) {
            (self.spell_s, self.frames) = (0.0, 0.0);
        }
        if !is_moving
            && (activity == Activity::Still || !was_at_rest || self.is_too_slow_to_animate)
        {
            return;
        }
        self.spell_s += elapsed_s.min(LONGEST_FRAME_S);
        self.frames += 1.0;
        if self.spell_s < SPELL_S {
            return;
        }
        let frame_s = std::mem::take(&mut self.spell_s) / std::mem::take(&mut self.frames);
        if !is_moving {
            self.is_too_slow_to_animate = frame_s > SLOW_IDLE_S;
            return;
        }
        self.quick_spells = if frame_s < QUICK_S { self.quick_spells + 1 } else { 0 };
        if frame_s > SLOW_S && self.step + 1 < STEPS.len() {
            // Far too slow a frame skips a step, so that a weak machine gets there in a second or two.
            let steps = if frame_s > 3.0 * SLOW_S { 2 } else { 1 };
            (self.step, self.falls) = ((self.step + steps).min(STEPS.len() - 1), self.falls + 1);
        } else if self.quick_spells > 2 << self.falls.min(6) && self.step > self.best_step {
            (self.step, self.quick_spells) = (self.step - 1, 0);
        }
    }

    /// How to draw this frame.
    pub fn setting(&self) -> Setting {
        let step = STEPS[self.step];
        if self.owes_frame() { step } else { Setting { share: 1.0, ..step } }
    }

    /// Whether the picture would get finer by standing still.
    pub fn owes_frame(&self) -> bool {
        self.step > 0 && self.unrest_s > 0.0
    }

    /// Whether waves and clouds should rest until the camera next moves.
    pub fn is_too_slow_to_animate(&self) -> bool {
        self.is_too_slow_to_animate
    }
}

#[cfg(test)]
mod tests {
    use super::Activity::*;
    use super::*;

    /// The settings of each frame, on a 60 Hz screen and a card that takes `full_s` over all the pixels on High.
    fn play(
        resolution: &mut DynamicResolution,
        activity: Activity,
        full_s: f32,
        frames: usize,
    ) -> Vec<Setting> {
        let frame = |_| {
            let setting @ Setting { quality, share } = resolution.setting();
            let cost = [0.5, 0.7, 1.0][quality as usize] * share * share;
            resolution.observe((full_s * cost * 60.0).ceil() / 60.0, activity);
            setting
        };
        (0..frames).map(frame).collect()
    }

    #[test]
    fn a_slow_card_loses_quality_and_pixels_until_it_keeps_up_and_a_quick_one_wins_them_back() {
        let mut resolution = DynamicResolution::default();
        let settled = Setting { quality: Quality::Medium, share: 0.64 };
        assert_eq!(play(&mut resolution, Moving, 0.1, 600)[100..], [settled; 500]);
        assert_eq!(play(&mut resolution, Moving, 0.005, 3000).last(), Some(&STEPS[0]));
    }

    #[test]
    fn neither_a_hitch_nor_a_slow_screen_costs_anything() {
        let mut resolution = DynamicResolution::default();
        for frame in 0..1000 {
            resolution.observe(if frame == 300 { 3.0 } else { 1.0 / 60.0 }, Moving);
            assert_eq!(resolution.setting(), STEPS[0]);
        }
        assert_eq!(play(&mut resolution, Moving, 0.03, 300), [STEPS[0]; 300]);
    }

    #[test]
    fn a_still_camera_gets_every_pixel_and_waves_rest_only_where_that_is_too_slow() {
        for (full_s, rests) in [(0.06, false), (0.5, true)] {
            let mut resolution = DynamicResolution::default();
            assert!(play(&mut resolution, Moving, full_s, 200)[199].share < 1.0);
            let idle = play(&mut resolution, Animating, full_s, 200);
            assert!(idle[40..].iter().all(|setting| setting.share == 1.0), "{idle:?}");
            assert_eq!(
                (resolution.owes_frame(), resolution.is_too_slow_to_animate()),
                (false, rests)
            );
            play(&mut resolution, Moving, full_s, 1);
            assert!(resolution.owes_frame() && !resolution.is_too_slow_to_animate());
        }
    }

    #[test]
    fn a_ceiling_holds_however_quick_frames_are() {
        for best in [Quality::Low, Quality::Medium, Quality::High] {
            let settings = play(&mut DynamicResolution::up_to(best), Moving, 0.001, 2000);
            assert!(settings.iter().all(|setting| setting.quality == best));
        }
    }
}
