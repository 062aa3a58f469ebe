//! Anchors: the places that pinned features hold, and that later ones should leave where they are.

use farfield_formats::world::Area;
use farfield_world::space::Space;
use glam::{DVec3, Vec3Swizzles};

use super::kd_tree::{FoundPlace, KdTree};
use super::pinning::Want;

/// The anchors of all features of a scene.
pub(super) struct Anchors {
    /// In the order of their features.
    anchors: Vec<Anchor>,
    features: Vec<FeatureRecord>,
    tree: KdTree,
}

struct Anchor {
    feature: usize,
    want: Want,
}

/// A feature's space, and a summary of the anchors that come before it.
struct FeatureRecord {
    space: Space,
    /// How many anchors the features before it have, and the least spacing among those.
    earlier_count: usize,
    earlier_spacing_m: f32,
}

/// The anchors of the features before one, as places that count from its site.
#[derive(Clone, Copy)]
pub(super) struct EarlierAnchors<'a> {
    all: &'a Anchors,
    record: &'a FeatureRecord,
}

impl Anchors {
    /// Takes each feature's space and its anchors, in the order that they are laid.
    pub(super) fn new<'a>(each: impl Iterator<Item = (Space, &'a [Want])>) -> Self {
        let (mut anchors, mut features, mut earlier_spacing_m) = (Vec::new(), Vec::new(), f32::MAX);
        for (feature, (space, wants)) in each.enumerate() {
            features.push(FeatureRecord { space, earlier_count: anchors.len(), earlier_spacing_m });
            anchors.extend(wants.iter().map(|&want| Anchor { feature, want }));
            earlier_spacing_m =
                wants.iter().map(|want| want.spacing_m).fold(earlier_spacing_m, f32::min);
        }
        let places =
            anchors.iter().map(|anchor| (&features[anchor.feature].space, anchor.want.at_m));
        Self { tree: KdTree::new(places), anchors, features }
    }

    /// The anchors of the features that are laid before the one at that index.
    pub(super) fn before(&self, feature: usize) -> EarlierAnchors<'_> {
        EarlierAnchors { all: self, record: &self.features[feature] }
    }
}

impl EarlierAnchors<'_> {
    pub(super) fn count(self) -> usize {
        self.record.earlier_count
    }

    pub(super) fn least_spacing_m(self) -> f32 {
        self.record.earlier_spacing_m
    }

    /// The anchor of that index, which is below [`Self::count`].
    pub(super) fn get(self, index: usize) -> Want {
        let Anchor { feature, want } = self.all.anchors[index];
        let (place_m, there) =
            (DVec3::new(want.at_m.x, 0.0, want.at_m.y), &self.all.features[feature].space);
        Want { at_m: self.record.space.adopt_place(there, place_m).xz(), ..want }
    }

    pub(super) fn to_vec(self) -> Vec<Want> {
        (0..self.count()).map(|index| self.get(index)).collect()
    }

    /// Calls `each`, in no order, with the index of every anchor in `area` and of some that lie near it.
    pub(super) fn visit(self, area: Area, mut each: impl FnMut(usize)) {
        self.all.tree.visit(&self.record.space, area, |FoundPlace { index, .. }| {
            if index < self.count() {
                each(index);
            }
        });
    }
}
