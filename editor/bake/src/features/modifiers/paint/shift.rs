//! Brings the ground to thousands of painted pins, by pull-push on ever finer B-spline lattices.
//!
//! Each control point takes the mean residual of the pins under it. So a residual that they all share moves
//! them as one, and ends in a long slope well outside them, not in a rim.

use std::collections::BTreeMap;

use farfield_formats::features::modifiers::raster::{Channel, RasterPyramid, cell_m, level_for};
use glam::{DVec2, IVec2};

use crate::features::modifiers::pinning::HeightConstraint;
use crate::features::modifiers::region::{RasterRegion, spline, spline_shares};

/// The coarsest lattice has cells of at least this for each metre of the worst residual, which slopes
/// by 30° at most.
const CELL_PER_RESIDUAL: f32 = 1.3;

const SWEEPS: usize = 2;

/// Values at some points of a level, kept in blocks.
pub(super) struct SparseLevel {
    level: u8,
    blocks: BTreeMap<[i32; 2], RasterRegion>,
}

impl SparseLevel {
    const BLOCK: i32 = 32;

    pub(super) fn new(level: u8) -> Self {
        Self { level, blocks: BTreeMap::new() }
    }

    pub(super) fn add(&mut self, point: IVec2, value: f32) {
        let first = point & !(Self::BLOCK - 1);
        let blank = || RasterRegion::new(self.level, first, first + Self::BLOCK - 1);
        let block = self.blocks.entry(first.into()).or_insert_with(blank);
        block.index_of(point).inspect(|&index| block.values[index] += value);
    }

    pub(super) fn blocks(&self) -> impl Iterator<Item = &RasterRegion> {
        self.blocks.values()
    }
}

/// Adds all of the residuals but their finest part to the pyramid. Residuals under `slack_m` are left.
pub(super) fn spread(
    mut constraints: Vec<HeightConstraint>,
    slack_m: f32,
    pyramid: &mut RasterPyramid,
) {
    let worst_m =
        constraints.iter().map(|constraint| constraint.residual_m.abs()).fold(0.0, f32::max);
    let finest = level_for(
        constraints.iter().map(|constraint| constraint.spacing_m).fold(f32::MAX, f32::min).into(),
    );
    let coarsest = level_for((worst_m * CELL_PER_RESIDUAL).into());
    for level in coarsest..=finest {
        let mut rises = SparseLevel::new((level + 2).min(finest));
        let per_cell = 1 << (rises.level - level);
        let steps = || {
            (1 - 2 * per_cell..2 * per_cell)
                .map(|step| (step, spline(step as f32 / per_cell as f32)))
        };
        for (control, height_m) in (0..SWEEPS).flat_map(|_| fit(&mut constraints, level, slack_m)) {
            for ((x, across), (z, down)) in steps().flat_map(|x| steps().map(move |z| (x, z))) {
                rises.add(
                    IVec2::from(control) * per_cell + IVec2::new(x, z),
                    height_m * across * down,
                );
            }
        }
        rises.blocks().for_each(|block| block.add_to(pyramid, Channel::Shift));
    }
}

/// The heights of one lattice's control points. What they take up is taken off the residuals.
fn fit(constraints: &mut [HeightConstraint], level: u8, slack_m: f32) -> BTreeMap<[i32; 2], f32> {
    let mut sums: BTreeMap<[i32; 2], [f32; 2]> = BTreeMap::new();
    // A lattice that is finer than a constraint's spacing would make a needle of it.
    for constraint in
        constraints.iter().filter(|constraint| f64::from(constraint.spacing_m) <= cell_m(level))
    {
        for (control, share) in controls_over(constraint.at_m, level) {
            let [residual_m, shares] = sums.entry(control).or_default();
            (*residual_m, *shares) = (*residual_m + constraint.residual_m * share, *shares + share);
        }
    }
    let means =
        sums.into_iter().map(|(control, [residual_m, shares])| (control, residual_m / shares));
    let heights: BTreeMap<_, _> = means.filter(|(_, height_m)| height_m.abs() > slack_m).collect();
    for constraint in constraints {
        let rises = controls_over(constraint.at_m, level)
            .filter_map(|(control, share)| Some(heights.get(&control)? * share));
        constraint.residual_m -= rises.sum::<f32>();
    }
    heights
}

/// The control points whose splines cover a place, each with its weight there, which is never zero.
fn controls_over(at_m: DVec2, level: u8) -> impl Iterator<Item = ([i32; 2], f32)> {
    let shares = spline_shares(at_m / cell_m(level)).filter(|(_, share)| *share > 0.0);
    shares.map(|(control, share)| (control.into(), share))
}
