//! Finds the bumps that take up a modifier's residuals, and leave earlier anchors where they are. A residual is
//! how far the ground still is from a pin.
//!
//! The residual is taken up by the widest bumps first, and by finer ones only as far as it differs from
//! pin to pin. So a pin stands on a hill as wide as it is high, not on a needle, and the generated
//! detail stays.
//!
//! Each stage is a Gauss-Seidel relaxation. An anchor that no bump has moved has no residual and changes nothing, so
//! only those that a bump reaches are ever looked up. The order of every sweep and every sum is part of a scene's
//! terrain.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Bound;

use farfield_formats::features::modifiers::Bump;
use farfield_formats::world::Area;
use farfield_world::features::modifiers::bump_share;
use glam::{DVec2, IVec2};
use rustc_hash::{FxHashMap, FxHashSet};

use super::anchors::EarlierAnchors;
use super::pinning::{HeightConstraint, OWN_BUMP_SPACINGS, bump};

/// The widest bumps have this radius for each metre of the worst residual, which slopes by 23° at most.
const REACH_PER_RESIDUAL: f32 = 4.0;

/// A bump that is lower than this share of its radius is left to finer ones.
const WORTHWHILE: f32 = 1.0 / 40.0;

const SWEEPS: usize = 5;

/// The bumps that bring the residual at each of `own` within `tolerance_m`.
pub(super) fn solve(
    own: &[HeightConstraint],
    earlier: EarlierAnchors,
    tolerance_m: f32,
) -> Vec<Bump> {
    let mut constraints = Constraints::new(own, earlier);
    let least_spacing_m =
        own.iter().map(|constraint| constraint.spacing_m).fold(earlier.least_spacing_m(), f32::min);
    let mut radius_m = own.iter().map(|constraint| constraint.residual_m.abs()).fold(0.0, f32::max)
        * REACH_PER_RESIDUAL;
    let mut bumps = Vec::new();
    while radius_m > least_spacing_m * OWN_BUMP_SPACINGS {
        bumps.extend(spread(&mut constraints, radius_m, (radius_m * WORTHWHILE).max(tolerance_m)));
        radius_m /= 2.0;
    }
    bumps.extend(meet(&mut constraints, tolerance_m));
    bumps
}

/// A modifier's own constraints, then the earlier anchors. An index counts through both.
struct Constraints<'a> {
    own: &'a [HeightConstraint],
    earlier: EarlierAnchors<'a>,
    /// For each anchor, whether it is left out because one of `own` takes its place.
    is_covered: Vec<bool>,
    /// What is left of each residual.
    residuals_m: Vec<f32>,
    /// The indices of all that may have a residual.
    disturbed: BTreeSet<usize>,
}

/// How much of a bump's height is at one constraint.
struct BumpWeight {
    constraint: usize,
    share: f32,
}

/// A bump whose height is being found, and the constraints under it.
struct TrialBump {
    bump: Bump,
    under: Vec<BumpWeight>,
}

impl<'a> Constraints<'a> {
    fn new(own: &'a [HeightConstraint], earlier: EarlierAnchors<'a>) -> Self {
        let mut is_covered = vec![false; earlier.count()];
        for constraint in own {
            let around = Area::around(constraint.at_m, constraint.bump_radius_m().into());
            earlier.visit(around, |anchor| {
                is_covered[anchor] = is_covered[anchor] || constraint.covers(&earlier.get(anchor));
            });
        }
        let mut residuals_m: Vec<f32> =
            own.iter().map(|constraint| constraint.residual_m).collect();
        residuals_m.resize(own.len() + earlier.count(), 0.0);
        Self { own, earlier, is_covered, residuals_m, disturbed: (0..own.len()).collect() }
    }

    fn get(&self, index: usize) -> HeightConstraint {
        self.own.get(index).copied().unwrap_or_else(|| self.earlier.get(index - self.own.len()))
    }

    /// The indices, in order, of all constraints in `area` and of some that lie near it.
    fn near(&self, area: Area) -> Vec<usize> {
        let is_inside = |index: &usize| area.contains(self.own[*index].at_m);
        let mut indices: Vec<usize> = (0..self.own.len()).filter(is_inside).collect();
        self.earlier.visit(area, |anchor| {
            if !self.is_covered[anchor] {
                indices.push(self.own.len() + anchor);
            }
        });
        indices.sort_unstable();
        indices
    }

    fn raise(&mut self, unknown: &mut TrialBump, rise_m: f32) {
        unknown.bump.height_m += rise_m;
        for &BumpWeight { constraint, share } in &unknown.under {
            if self.residuals_m[constraint] == 0.0 {
                self.disturbed.insert(constraint);
            }
            self.residuals_m[constraint] -= rise_m * share;
        }
    }
}

impl TrialBump {
    /// `near` has the index and the place of each constraint that may be under it.
    fn new(bump: Bump, near: impl Iterator<Item = (usize, DVec2)>) -> Self {
        let shares = near
            .map(|(constraint, at_m)| BumpWeight { constraint, share: bump_share(&bump, at_m) });
        Self { bump, under: shares.filter(|under| under.share > 0.0).collect() }
    }
}

/// Column and row of a square that is half as wide as the radius of a level's bumps.
type Cell = [i32; 2];

/// The constraints in each cell of one level. They are looked up a block of cells at a time, when first needed.
struct SpatialHash {
    radius_m: f32,
    members: FxHashMap<Cell, Vec<Member>>,
    loaded_blocks: FxHashSet<IVec2>,
    /// The cells whose constraints may have a residual.
    disturbed: FxHashSet<Cell>,
    /// The cells with a bump that may reach a residual.
    active: BTreeSet<Cell>,
}

struct Member {
    index: usize,
    constraint: HeightConstraint,
}

impl SpatialHash {
    /// How many cells a bump reaches from its own.
    const REACH: i32 = 2;

    /// Cells along a block's side.
    const BLOCK: i32 = 8;

    fn side_m(&self) -> f64 {
        f64::from(self.radius_m / 2.0)
    }

    fn cell_of(&self, at_m: DVec2) -> Cell {
        (at_m / self.side_m()).floor().as_ivec2().into()
    }

    /// The cells within reach of one, in order.
    fn around([x, z]: Cell) -> impl Iterator<Item = Cell> {
        let steps = |at: i32| at.saturating_sub(Self::REACH)..=at.saturating_add(Self::REACH);
        steps(x).flat_map(move |x| steps(z).map(move |z| [x, z]))
    }

    fn members(&self, cell: Cell) -> &[Member] {
        self.members.get(&cell).map_or(&[], Vec::as_slice)
    }

    fn load_around(&mut self, constraints: &Constraints, cell: Cell) {
        let block_of = |cell: IVec2| cell.div_euclid(IVec2::splat(Self::BLOCK));
        for corner in [[-1, -1], [-1, 1], [1, -1], [1, 1]] {
            let block =
                block_of(IVec2::from(cell).saturating_add(IVec2::from(corner) * Self::REACH));
            if !self.loaded_blocks.insert(block) {
                continue;
            }
            let block_m = self.side_m() * f64::from(Self::BLOCK);
            for index in
                constraints.near(Area::around((block.as_dvec2() + 0.5) * block_m, block_m * 0.501))
            {
                let constraint = constraints.get(index);
                let cell = self.cell_of(constraint.at_m);
                if block_of(cell.into()) == block {
                    self.members.entry(cell).or_default().push(Member { index, constraint });
                }
            }
        }
    }

    /// Makes active every bump that may reach the constraint of that index.
    fn disturb(&mut self, constraints: &Constraints, index: usize) {
        let cell = self.cell_of(constraints.get(index).at_m);
        if !self.disturbed.insert(cell) {
            return;
        }
        self.load_around(constraints, cell);
        for near in Self::around(cell) {
            let is_finer = |member: &Member| self.radius_m > member.constraint.bump_radius_m();
            if self.members(near).iter().any(is_finer) {
                self.active.insert(near);
            }
        }
    }

    /// The bump in the middle of the constraints of an active cell.
    fn unknown(&mut self, constraints: &Constraints, cell: Cell) -> TrialBump {
        self.load_around(constraints, cell);
        let members = self.members(cell);
        let middle_m = members.iter().map(|member| member.constraint.at_m).sum::<DVec2>()
            / members.len() as f64;
        let near = Self::around(cell).flat_map(|near| self.members(near));
        TrialBump::new(
            bump(middle_m, self.radius_m, 0.0),
            near.map(|near| (near.index, near.constraint.at_m)),
        )
    }
}

/// The first key of `set` after `last`, or its very first. A sweep that steps so meets keys that are added ahead of it.
fn next_after<Key: Copy + Ord>(set: &BTreeSet<Key>, last: Option<Key>) -> Option<Key> {
    set.range((last.map_or(Bound::Unbounded, Bound::Excluded), Bound::Unbounded)).next().copied()
}

fn risen<Key>(unknowns: BTreeMap<Key, TrialBump>) -> Vec<Bump> {
    unknowns.into_values().map(|unknown| unknown.bump).filter(|bump| bump.height_m != 0.0).collect()
}

/// One level of bumps: one for each cluster of constraints, as high as the mean residual under it if that is over
/// `least_m`.
fn spread(constraints: &mut Constraints, radius_m: f32, least_m: f32) -> Vec<Bump> {
    let mut cells = SpatialHash {
        radius_m,
        members: FxHashMap::default(),
        loaded_blocks: FxHashSet::default(),
        disturbed: FxHashSet::default(),
        active: BTreeSet::new(),
    };
    constraints.disturbed.iter().for_each(|&index| cells.disturb(constraints, index));
    let mut unknowns = BTreeMap::new();
    for _ in 0..SWEEPS {
        let mut last = None;
        while let Some(cell) = next_after(&cells.active, last) {
            last = Some(cell);
            let unknown = unknowns.entry(cell).or_insert_with(|| cells.unknown(constraints, cell));
            let under = unknown.under.iter();
            let rise_m = under
                .clone()
                .map(|under| under.share * constraints.residuals_m[under.constraint])
                .sum::<f32>()
                / under.map(|under| under.share).sum::<f32>();
            if unknown.bump.height_m != 0.0 {
                constraints.raise(unknown, rise_m);
            } else if rise_m.abs() > least_m {
                constraints.raise(unknown, rise_m);
                unknown.under.iter().for_each(|under| cells.disturb(constraints, under.constraint));
            }
        }
    }
    risen(unknowns)
}

/// A bump on each place that still has a residual.
fn meet(constraints: &mut Constraints, tolerance_m: f32) -> Vec<Bump> {
    let mut unknowns = BTreeMap::new();
    for _ in 0..2 * SWEEPS {
        let mut last = None;
        while let Some(index) = next_after(&constraints.disturbed, last) {
            last = Some(index);
            let residual_m = constraints.residuals_m[index];
            if residual_m.abs() > tolerance_m {
                let unknown = unknowns.entry(index).or_insert_with(|| {
                    let constraint @ HeightConstraint { at_m, .. } = constraints.get(index);
                    let bump = bump(at_m, constraint.bump_radius_m(), 0.0);
                    // The bump's middle is rounded to a quarter of a metre, and its share is found in f32.
                    let near = constraints
                        .near(Area::around(at_m, f64::from(bump.radius_m) * 1.001 + 0.25));
                    TrialBump::new(
                        bump,
                        near.into_iter().map(|near| (near, constraints.get(near).at_m)),
                    )
                });
                // Shared with those too near to be told apart, or they would pull against each other.
                let shares = unknown.under.iter().map(|under| under.share);
                let crowd: f32 = shares.filter(|&share| share > 0.5).sum();
                constraints.raise(unknown, residual_m / crowd.max(1.0));
            }
        }
    }
    risen(unknowns)
}
