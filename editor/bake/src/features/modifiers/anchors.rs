//! Anchors: the places that pinned modifiers hold, and that later ones should leave where they are.

use farfield_formats::world::Area;
use farfield_world::space::Space;
use glam::{DVec3, Vec3Swizzles};

use super::kd_tree::{FoundPlace, KdTree};
use super::pinning::HeightConstraint;

/// The anchors of all modifiers of a scene.
pub(super) struct Anchors {
    /// In the order of their modifiers.
    anchors: Vec<Anchor>,
    modifiers: Vec<ModifierRecord>,
    tree: KdTree,
}

struct Anchor {
    modifier: usize,
    constraint: HeightConstraint,
}

/// A modifier's space, and a summary of the anchors that come before it.
struct ModifierRecord {
    space: Space,
    /// How many anchors the modifiers before it have, and the least spacing among those.
    earlier_count: usize,
    earlier_spacing_m: f32,
}

/// The anchors of the modifiers before one, as places that count from its site.
#[derive(Clone, Copy)]
pub(super) struct EarlierAnchors<'a> {
    all: &'a Anchors,
    record: &'a ModifierRecord,
}

impl Anchors {
    /// Takes each modifier's space and its anchors, in the order that they are laid.
    pub(super) fn new<'a>(each: impl Iterator<Item = (Space, &'a [HeightConstraint])>) -> Self {
        let (mut anchors, mut modifiers, mut earlier_spacing_m) =
            (Vec::new(), Vec::new(), f32::MAX);
        for (modifier, (space, constraints)) in each.enumerate() {
            modifiers.push(ModifierRecord {
                space,
                earlier_count: anchors.len(),
                earlier_spacing_m,
            });
            anchors.extend(constraints.iter().map(|&constraint| Anchor { modifier, constraint }));
            earlier_spacing_m = constraints
                .iter()
                .map(|constraint| constraint.spacing_m)
                .fold(earlier_spacing_m, f32::min);
        }
        let places = anchors
            .iter()
            .map(|anchor| (&modifiers[anchor.modifier].space, anchor.constraint.at_m));
        Self { tree: KdTree::new(places), anchors, modifiers }
    }

    /// The anchors of the modifiers that are laid before the one at that index.
    pub(super) fn before(&self, modifier: usize) -> EarlierAnchors<'_> {
        EarlierAnchors { all: self, record: &self.modifiers[modifier] }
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
    pub(super) fn get(self, index: usize) -> HeightConstraint {
        let Anchor { modifier, constraint } = self.all.anchors[index];
        let (place_m, there) = (
            DVec3::new(constraint.at_m.x, 0.0, constraint.at_m.y),
            &self.all.modifiers[modifier].space,
        );
        HeightConstraint { at_m: self.record.space.adopt_place(there, place_m).xz(), ..constraint }
    }

    pub(super) fn to_vec(self) -> Vec<HeightConstraint> {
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
