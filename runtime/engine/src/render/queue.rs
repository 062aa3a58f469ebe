//! The draws of a frame, in the order that they are made.

use farfield_shaders::Shader;

use crate::gpu::{ProgramId, RenderState};

/// The parts of a frame, in order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Phase {
    /// Depths from the sun. Only shadow views draw these, and nothing else.
    Shadow,
    /// The clouds of a cloud map. Only cloud views draw these, and nothing else.
    Clouds,
    /// Surfaces that hide what is behind them.
    Opaque,
    /// Layers that are blended over opaque surfaces.
    Decal,
    /// Fills the pixels that nothing has covered.
    Sky,
    /// Blended surfaces, from far to near.
    Transparent,
    /// Reads the scene target, which has all the other phases, and writes the final image.
    Post,
}

impl Phase {
    /// What a benchmark calls it.
    pub(super) fn name(self) -> &'static str {
        ["shadows", "clouds", "opaque", "decals", "sky", "transparent", "post"][self as usize]
    }
}

/// Orders the draws of one phase, from the lowest key. Draws with equal keys keep the order that they were queued in.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct SortKey(u32);

impl SortKey {
    /// For what hides much, so that the depth test saves shading what is behind it.
    pub(crate) const EARLY: Self = Self(0);
    pub(crate) const MIDDLE: Self = Self(u32::MAX / 2);
    /// For the sea, which lies over all the ground and under the mouths of rivers.
    pub(crate) const SEA: Self = Self(u32::MAX - 1);
    /// For what discards pixels, or is blended over the rest of its phase.
    pub(crate) const LATE: Self = Self(u32::MAX);

    /// For decals that are laid in order, over those that come early.
    pub(crate) fn in_order(index: usize) -> Self {
        Self(Self::MIDDLE.0 + index as u32)
    }

    /// For blending: the furthest comes first.
    pub(crate) fn far_to_near(distance_m: f32) -> Self {
        // Positive floats sort like their bits.
        Self(!distance_m.to_bits())
    }
}

/// What a system asks to draw.
#[derive(Clone, Copy)]
pub(crate) struct Draw {
    pub(crate) phase: Phase,
    pub(crate) key: SortKey,
    pub(crate) state: RenderState,
    pub(crate) shader: Shader,
    /// The system's own number for what is drawn. Its `draw` method gets this back.
    pub(crate) item: usize,
}

/// A draw with its program compiled.
pub(super) struct QueuedDraw {
    pub(super) phase: Phase,
    pub(super) key: SortKey,
    pub(super) state: RenderState,
    pub(super) program: ProgramId,
    /// The index of the system that asked for it.
    pub(super) system: usize,
    pub(super) item: usize,
}

/// Draws, sorted by phase and key.
#[derive(Default)]
pub(super) struct DrawQueue(pub(super) Vec<QueuedDraw>);

impl DrawQueue {
    pub(super) fn insert(&mut self, draw: QueuedDraw) {
        let index =
            self.0.partition_point(|other| (other.phase, other.key) <= (draw.phase, draw.key));
        self.0.insert(index, draw);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn draws_go_by_phase_then_by_key_then_as_they_came() {
        let asked = [
            (Phase::Transparent, SortKey::far_to_near(2.0)),
            (Phase::Opaque, SortKey::LATE),
            (Phase::Post, SortKey::EARLY),
            (Phase::Opaque, SortKey::EARLY),
            (Phase::Transparent, SortKey::far_to_near(900.0)),
            (Phase::Opaque, SortKey::EARLY),
            (Phase::Shadow, SortKey::LATE),
        ];
        let mut queue = DrawQueue::default();
        for (item, (phase, key)) in asked.into_iter().enumerate() {
            let (state, program) = (RenderState::OPAQUE, ProgramId::default());
            queue.insert(QueuedDraw { phase, key, state, program, system: 0, item });
        }
        assert_eq!(queue.0.iter().map(|draw| draw.item).collect::<Vec<_>>(), [6, 3, 5, 1, 4, 0, 2]);
    }
}
