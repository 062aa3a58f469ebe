//! Which level each placed model shows, and how it gets from one to the next.

use farfield_formats::features::models::MeshLevel;

/// A coarser level is taken back only once its error is this far under the tolerance.
const HYSTERESIS: f32 = 0.7;

/// How long a morph over one level takes. Longer ones go faster.
const MORPH_S: f32 = 0.3;

/// The state of one instance.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Detail {
    /// The level that it should have.
    pub(super) wanted: usize,
    /// The level that it has, or a place between two. `None` while it is not drawn.
    pub(super) shown: Option<f32>,
}

impl Detail {
    /// Wants the coarsest level whose error is within the tolerance, which is in the model's units.
    pub(super) fn choose(&mut self, levels: &[MeshLevel], tolerance: f32) {
        let coarsest = |limit: f32| {
            levels.iter().position(|level| level.error <= limit).unwrap_or(levels.len() - 1)
        };
        self.wanted = self.wanted.max(coarsest(tolerance)).min(coarsest(tolerance * HYSTERESIS));
    }

    /// Moves towards the wanted level, as far as the `ready` levels go. True until it is there.
    pub(super) fn morph(&mut self, ready: usize, elapsed_s: f32) -> bool {
        let Some(finest) = ready.checked_sub(1) else {
            self.shown = None;
            return false;
        };
        let target = self.wanted.min(finest) as f32;
        // What has just come into view has nothing to morph from.
        let from = self.shown.map_or(target, |shown| shown.min(finest as f32));
        let step = (target - from).abs().max(1.0) * elapsed_s / MORPH_S;
        self.shown = Some(target.max(from - step).min(from + step));
        from != target
    }

    /// The level to draw, and how far it is from the one before (0) to itself (1).
    pub(super) fn level_and_morph(&self) -> Option<(usize, f32)> {
        self.shown.map(|shown| (shown.ceil() as usize, 1.0 - (shown.ceil() - shown)))
    }
}

#[cfg(test)]
mod tests {
    use farfield_formats::stream::BlobId;

    use super::*;

    #[test]
    fn the_coarsest_good_level_is_chosen_and_a_wavering_camera_keeps_it() {
        let levels = [8.0, 2.0, 0.5].map(|error| MeshLevel { blob: BlobId([0; 12]), error });
        let mut detail = Detail::default();
        let chosen = [9.0, 7.9, 8.1, 7.9, 11.0, 12.0, 0.1, 2.1, 3.0].map(|tolerance| {
            detail.choose(&levels, tolerance);
            detail.wanted
        });
        assert_eq!(chosen, [0, 1, 1, 1, 1, 0, 2, 2, 1]);
    }

    #[test]
    fn it_morphs_without_jumps_and_no_further_than_has_arrived() {
        let mut detail = Detail { wanted: 2, shown: None };
        assert!(!detail.morph(0, 0.1) && detail.level_and_morph().is_none());
        assert!(!detail.morph(1, 0.1) && detail.level_and_morph() == Some((0, 1.0)));
        assert!(detail.morph(2, MORPH_S / 4.0) && detail.level_and_morph() == Some((1, 0.25)));

        for wanted in [2, 0] {
            detail.wanted = wanted;
            let steps = std::iter::from_fn(|| {
                let before = detail.shown?;
                detail.morph(3, 0.016).then_some(detail.shown? - before)
            });
            assert!(steps.take(100).all(|step| step != 0.0 && step.abs() < 0.11));
            assert_eq!(detail.level_and_morph(), Some((wanted, 1.0)));
        }
    }
}
