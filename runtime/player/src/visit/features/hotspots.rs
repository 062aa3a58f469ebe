//! Places the labels of hotspots in the picture, so that none covers another.

use farfield_formats::stream::Manifest;
use glam::{DVec3, Vec2};

use crate::visit::sight::Sight;

/// A label is this high with its stem, and stands centred on its point.
pub const LABEL_HEIGHT: f32 = 44.0;

/// A label that shows counts as this much nearer, and a new one needs this much more room. Without those, two that
/// just touch would flicker.
const INCUMBENT_SHARE: f32 = 0.8;
const NEWCOMER_MARGIN: f32 = 6.0;

/// A label that shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PlacedLabel {
    /// An index into the manifest's `hotspots`.
    pub hotspot: usize,
    /// The point that it stands on, from the picture's top left.
    pub at: Vec2,
}

#[derive(Default)]
pub(in crate::visit) struct LabelLayout {
    /// For each hotspot, whether its label showed last time.
    shown: Vec<bool>,
}

struct Candidate {
    label: PlacedLabel,
    point_m: DVec3,
    /// The lowest goes first: what is meant to be read from furthest away, such as a town's name, and then the nearest.
    rank: [f32; 2],
}

impl LabelLayout {
    pub(in crate::visit) fn lay_out(
        &mut self,
        world: &Manifest,
        sight: &Sight,
        widths: &[f32],
    ) -> Vec<PlacedLabel> {
        self.shown.resize(world.hotspots.len(), false);
        let width = |label: &PlacedLabel| widths.get(label.hotspot).copied().unwrap_or(0.0);
        let mut placed = Vec::<PlacedLabel>::new();
        for Candidate { label, point_m, .. } in self.candidates(world, sight) {
            let margin = if self.shown[label.hotspot] { 0.0 } else { NEWCOMER_MARGIN };
            let overlaps = |other: &PlacedLabel| {
                let apart = (label.at - other.at).abs() - margin;
                apart.x < width(&label).midpoint(width(other)) && apart.y < LABEL_HEIGHT
            };
            // Rays cost most, so they come last.
            if !placed.iter().any(overlaps) && !sight.is_hidden(point_m) {
                placed.push(label);
            }
        }
        self.shown.fill(false);
        placed.iter().for_each(|label| self.shown[label.hotspot] = true);
        placed
    }

    /// Those that are in range and in the picture, by rank.
    fn candidates(&self, world: &Manifest, sight: &Sight) -> Vec<Candidate> {
        let (controls, mut candidates) = (sight.controls, Vec::<Candidate>::new());
        for (index, hotspot) in world.hotspots.iter().enumerate() {
            let point_m = controls.space().to_point(hotspot.position_m.into());
            let (distance_m, [near_m, far_m]) =
                (point_m.distance(controls.camera.eye_m) as f32, hotspot.range_m);
            if (near_m..=far_m).contains(&distance_m)
                && hotspot.object.is_none_or(|id| controls.colliders.is_shown(id))
                && let Some(at) = sight.project(point_m)
                && at.cmpge(Vec2::ZERO).all()
                && at.cmple(sight.size).all()
            {
                let rank =
                    [-far_m, distance_m * if self.shown[index] { INCUMBENT_SHARE } else { 1.0 }];
                // Inserting takes far less code than a sort, and there are few.
                let place = candidates.partition_point(|other| other.rank <= rank);
                candidates.insert(
                    place,
                    Candidate { label: PlacedLabel { hotspot: index, at }, point_m, rank },
                );
            }
        }
        candidates
    }
}
