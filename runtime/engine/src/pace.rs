//! When to draw, and how well.
//!
//! A picture that has not changed is not drawn again. Without a graphics card a full picture takes
//! seconds, so there the engine drafts while things change, and draws in full once they stop.

/// How long after the last change the full picture is begun: it cannot be interrupted.
const REST_S: f64 = 0.4;

/// Before the second draft of a view that is only loading. Each takes time from the workers, so the pause
/// doubles with each.
const LOADING_DRAFT_S: f64 = 1.0;

/// The pause is so many times as long once little is left to load, since a draft would only hold up the full picture.
const FINISHING_PATIENCE: f64 = 4.0;

/// A longer gap between two frames means that the renderer was still busy with a draft. The pause counts from its end.
const BUSY_S: f64 = 1.5;

/// How well to draw a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fidelity {
    /// With fewer pixels and triangles.
    Draft,
    /// In full.
    Full,
}

impl Fidelity {
    /// How many times smaller than its place on screen the picture is drawn.
    pub fn shrink(self) -> u32 {
        if self == Self::Draft { 3 } else { 1 }
    }
}

/// Why a picture differs from the last, from least to most pressing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Change {
    None,
    /// Only time has moved it.
    Waves,
    /// Little is left to load.
    Finishing,
    Loading,
    /// The camera has moved, or the world was edited.
    View,
}

#[derive(Default)]
pub(crate) struct Pace {
    changed_s: f64,
    drafted_s: f64,
    last_frame_s: f64,
    /// Whether what is on screen is not yet the full picture.
    pub(crate) owes_frame: bool,
}

impl Pace {
    /// `None` leaves the last picture on screen.
    pub(crate) fn next(&mut self, change: Change, clock_s: f64, drafts: bool) -> Option<Fidelity> {
        if !drafts {
            return (change > Change::None).then_some(Fidelity::Full);
        }
        if clock_s - std::mem::replace(&mut self.last_frame_s, clock_s) > BUSY_S {
            self.drafted_s = clock_s;
        }
        if change == Change::View {
            self.changed_s = clock_s;
        }
        if change >= Change::Finishing {
            self.owes_frame = true;
            let patience = if change == Change::Finishing { FINISHING_PATIENCE } else { 1.0 };
            let pause_s = (LOADING_DRAFT_S + self.drafted_s - self.changed_s) * patience;
            let due = change == Change::View || clock_s - self.drafted_s >= pause_s;
            if due {
                self.drafted_s = clock_s;
            }
            return due.then_some(Fidelity::Draft);
        }
        let due = self.owes_frame && clock_s - self.changed_s >= REST_S;
        self.owes_frame &= !due;
        due.then_some(Fidelity::Full)
    }
}

#[cfg(test)]
mod tests {
    use super::Fidelity::*;
    use super::*;

    fn run<const N: usize>(drafts: bool, frames: [(f64, Change); N]) -> [Option<Fidelity>; N] {
        let mut pace = Pace::default();
        frames.map(|(clock_s, change)| pace.next(change, clock_s, drafts))
    }

    #[test]
    fn a_graphics_card_draws_every_change_in_full_and_nothing_else() {
        let frames = [
            (0.0, Change::View),
            (0.1, Change::Loading),
            (0.2, Change::Waves),
            (0.3, Change::None),
        ];
        assert_eq!(run(false, frames), [Some(Full), Some(Full), Some(Full), None]);
    }

    #[test]
    fn software_drafts_seldom_while_loading_and_ends_on_one_full_picture() {
        let frames = [
            (5.0, Change::View),
            (5.1, Change::Loading),
            (6.1, Change::Loading),
            (7.5, Change::Loading),
            (8.3, Change::Loading),
            (8.4, Change::Waves),
            (9.0, Change::Waves),
        ];
        assert_eq!(
            run(true, frames),
            [Some(Draft), None, Some(Draft), None, Some(Draft), Some(Full), None]
        );
    }

    #[test]
    fn software_is_slow_to_draft_once_little_is_left_to_load() {
        let mut frames = [5.0, 6.2, 7.4, 8.6, 9.5].map(|clock_s| (clock_s, Change::Finishing));
        frames[0].1 = Change::View;
        assert_eq!(run(true, frames), [Some(Draft), None, None, None, Some(Draft)]);
    }

    #[test]
    fn the_time_that_a_draft_takes_is_no_part_of_the_pause_after_it() {
        let frames = [(5.0, Change::View), (9.0, Change::Loading), (9.5, Change::Loading)];
        assert_eq!(run(true, frames), [Some(Draft), None, None]);
    }

    #[test]
    fn software_does_not_begin_a_full_picture_between_two_moves_of_the_mouse() {
        let frames =
            [(5.0, Change::View), (5.1, Change::None), (5.2, Change::View), (5.7, Change::None)];
        assert_eq!(run(true, frames), [Some(Draft), None, Some(Draft), Some(Full)]);
    }
}
