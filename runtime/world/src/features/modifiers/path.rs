//! Roads, rivers, ridges and lines.

use farfield_formats::features::modifiers::{Path, PathKind};
use farfield_formats::features::splines::curve_through;
use farfield_formats::world::Area;
use fearless_simd::Level;
use glam::{DVec2, DVec3, Vec2, Vec3Swizzles};

use super::detail::crests_at;
use super::polyline::{Polyline, Projection, Scratch};
use super::{Coverage, Heightfield, SamplePoints, detail_noise};
use crate::exact::smooth_step;

/// The least width of a line, in steps between the points that it is sampled at.
const LEAST_LINE_STEPS: f32 = 2.4;

/// Places along the curve through a path's points, from the first to the last.
pub fn centre_line(path: &Path) -> Vec<DVec3> {
    // A track has a point wherever it bends, and a curve through those would cut its corners wide.
    if path.kind == PathKind::Line && path.points_m.len() > 1 {
        return path.points_m.iter().copied().map(DVec3::from).collect();
    }
    let mut line = curve_through(&path.points_m);
    if let (PathKind::River, [first, .., last]) = (path.kind, &line[..]) {
        let (count, is_reversed, mut lowest) = (line.len(), last.y > first.y, f64::MAX);
        for index in (0..count).map(|step| if is_reversed { count - 1 - step } else { step }) {
            lowest = lowest.min(line[index].y);
            line[index].y = lowest;
        }
    }
    line
}

/// From the centre line to where the ground is left alone.
fn reach_m(path: &Path) -> f32 {
    let has_banks = matches!(path.kind, PathKind::Road | PathKind::River);
    widest_m(path) / 2.0 + if has_banks { path.bank_m } else { 0.0 }
}

fn widest_m(path: &Path) -> f32 {
    (1..path.points_m.len()).map(|point| path.width_at_m(point)).fold(path.width_at_m(0), f32::max)
}

pub(super) fn area_of(path: &Path) -> Area {
    let around = |point: DVec3| Area::around(point.xz(), reach_m(path).into());
    centre_line(path).into_iter().map(around).fold(Area::default(), Area::and)
}

#[derive(Clone)]
pub(super) struct PathSampler {
    path: Path,
    line: Polyline,
}

impl PathSampler {
    pub(super) fn new(path: &Path, level: Level) -> Self {
        // A ridge tapers towards its ends.
        let finds_along = path.kind == PathKind::Ridge || !path.widths_m.is_empty();
        let line = Polyline::new(centre_line(path), finds_along, level);
        Self { path: path.clone(), line }
    }

    /// What [`area_of`] gives for its path.
    pub(super) fn area(&self) -> Area {
        self.line.area().widened(reach_m(&self.path).into())
    }

    /// A place, counted from the path's first point.
    fn local(&self, point: DVec2) -> Vec2 {
        (point - self.line.points[0].xz()).as_vec2()
    }

    /// Noise with about one bump in `size_m`.
    fn noise(&self, seed: u32, point: DVec2, size_m: f32) -> f32 {
        detail_noise(seed, self.local(point) / size_m + Vec2::splat(0.37))
    }

    /// Its width at that share of the way along it.
    fn width_m(&self, along: f32) -> f32 {
        let points = along.max(0.0) * (self.path.points_m.len() - 1) as f32;
        let before = (points as usize).min(self.path.points_m.len() - 2);
        let [from_m, to_m] = [before, before + 1].map(|point| self.path.width_at_m(point));
        from_m + (to_m - from_m) * smooth_step(points - before as f32)
    }

    /// A river narrows and widens, within its width.
    fn half_width_m(&self, point: DVec2, along: f32) -> f32 {
        let Path { kind, width_m, .. } = self.path;
        let wander = || {
            self.noise(1, point, width_m * 4.0) * 0.8 + self.noise(2, point, width_m * 0.6) * 0.25
        };
        self.width_m(along) / 2.0
            * if kind == PathKind::River { (0.75 + 0.45 * wander()).clamp(0.4, 1.0) } else { 1.0 }
    }

    pub(super) fn shape(&self, points: &SamplePoints, field: &mut Heightfield) {
        let Path { kind, width_m, height_m, bank_m, .. } = self.path;
        if kind == PathKind::Line {
            return;
        }
        let (reach_m, mut scratch) = (reach_m(&self.path), std::mem::take(&mut field.scratch));
        self.line.project(points, reach_m, &mut scratch, &mut |projection| {
            let Projection { index, point, distance_m, height_m: line_m, along } = projection;
            if kind == PathKind::Ridge {
                let inward = (1.0 - distance_m / (self.width_m(along) / 2.0)).max(0.0);
                let ribs = crests_at(0, self.local(point) / (width_m * 0.5), 5);
                let taper = 0.45 + 0.55 * smooth_step(along.min(1.0 - along) * 3.0);
                field.heights_m[index] += height_m
                    * taper
                    * inward
                    * inward
                    * (1.6 - 0.6 * inward)
                    * (1.0 + ribs * (0.55 - 0.35 * inward));
                field.ribs[index] +=
                    (ribs * 1.5 - field.ribs[index]) * smooth_step(inward * 2.0) * 0.6;
                return;
            }
            let (half_m, reach_m) =
                (self.half_width_m(point, along), self.width_m(along) / 2.0 + bank_m);
            let (ashore_m, share) = (
                (distance_m - half_m).max(0.0),
                1.0 - smooth_step((distance_m - half_m) / (reach_m - half_m)),
            );
            // A river's banks rise from the water at once, even where the ground beyond is lower.
            let level_m = match kind {
                PathKind::River => {
                    line_m - height_m * (1.0 - smooth_step(ashore_m / (height_m.abs() * 3.0 + 0.5)))
                }
                _ => line_m,
            };
            field.build(index, share, level_m);
        });
        field.scratch = scratch;
    }

    pub(super) fn kind(&self) -> PathKind {
        self.path.kind
    }

    /// Calls `each` with the index of every point that its track, its water or its line covers, and with how much.
    pub(super) fn visit_cover(
        &self,
        points: &SamplePoints,
        scratch: &mut Scratch,
        each: &mut dyn FnMut(usize, f32),
    ) {
        let (kind, step_m) = (self.path.kind, points.step_m() as f32);
        if kind == PathKind::Ridge {
            return;
        }
        // A line is never too narrow for the points to catch, so it shows from any distance.
        let least_half_m =
            if kind == PathKind::Line { step_m * LEAST_LINE_STEPS / 2.0 } else { 0.0 };
        let blur_m = |width_m: f32| step_m.max(width_m * 0.12);
        let widest_m = widest_m(&self.path);
        let reach_m = least_half_m.max(widest_m / 2.0) + blur_m(widest_m);
        self.line.project(
            points,
            reach_m,
            scratch,
            &mut |Projection { index, point, distance_m, along, .. }| {
                // The share of a box as wide as the blur on either side that lies on the path.
                let (half_m, blur_m) = (
                    self.half_width_m(point, along).max(least_half_m),
                    blur_m(self.width_m(along)),
                );
                let covered_m =
                    (half_m - distance_m).min(blur_m) + (half_m + distance_m).min(blur_m);
                each(index, (covered_m / (2.0 * blur_m)).max(0.0));
            },
        );
    }

    pub(super) fn cover(
        &self,
        points: &SamplePoints,
        coverage: &mut [Coverage],
        scratch: &mut Scratch,
    ) {
        if self.path.kind == PathKind::Line {
            return;
        }
        self.visit_cover(points, scratch, &mut |index, cover| {
            let Coverage { road, water, .. } = &mut coverage[index];
            let (own, other) =
                if self.path.kind == PathKind::Road { (road, water) } else { (water, road) };
            (*own, *other) = (own.max(cover), other.min(1.0 - cover));
        });
    }
}
