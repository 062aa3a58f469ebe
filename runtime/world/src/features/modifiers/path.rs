//! Roads, rivers and ridges.

use farfield_formats::features::modifiers::{Path, PathKind};
use farfield_formats::world::Area;
use fearless_simd::Level;
use glam::{DVec2, DVec3, Vec2, Vec3Swizzles};

use super::detail::crests_at;
use super::polyline::{Polyline, Projection, Scratch};
use super::{Coverage, Heightfield, SamplePoints, detail_noise};
use crate::exact::smooth_step;

/// Straight pieces between two of a path's points.
const PIECES: usize = 12;

/// Places along the curve through a path's points, from the first to the last.
pub fn centre_line(path: &Path) -> Vec<DVec3> {
    let point = |index: usize| DVec3::from(path.points_m[index.min(path.points_m.len() - 1)]);
    let mut line = Vec::with_capacity(path.points_m.len() * PIECES);
    for index in 1..path.points_m.len() {
        let [before, from, to, after] =
            [point(index.saturating_sub(2)), point(index - 1), point(index), point(index + 1)];
        // Catmull-Rom, with each tangent cut to its span, so that a short span makes no loop.
        let length = |a: DVec3, b: DVec3| a.xz().distance(b.xz()) + 0.001;
        let tangent = |a, b, c| (c - a) * (length(from, to) / (length(a, b) + length(b, c)));
        let (leaving, arriving) = (tangent(before, from, to), tangent(from, to, after));
        line.extend((usize::from(index > 1)..=PIECES).map(|piece| {
            let (t, rest) = (piece as f64 / PIECES as f64, 1.0 - piece as f64 / PIECES as f64);
            from + (to - from) * (t * t * (3.0 - 2.0 * t))
                + (leaving * rest - arriving * t) * (t * rest)
        }));
    }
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
    path.width_m / 2.0 + if path.kind == PathKind::Ridge { 0.0 } else { path.bank_m }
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
        // Only a ridge tapers towards its ends.
        let line = Polyline::new(centre_line(path), path.kind == PathKind::Ridge, level);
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

    /// A river narrows and widens, within its width.
    fn half_width_m(&self, point: DVec2) -> f32 {
        let Path { kind, width_m, .. } = self.path;
        let wander = || {
            self.noise(1, point, width_m * 4.0) * 0.8 + self.noise(2, point, width_m * 0.6) * 0.25
        };
        width_m / 2.0
            * if kind == PathKind::River { (0.75 + 0.45 * wander()).clamp(0.4, 1.0) } else { 1.0 }
    }

    pub(super) fn shape(&self, points: &SamplePoints, field: &mut Heightfield) {
        let Path { kind, width_m, height_m, .. } = self.path;
        let (reach_m, mut scratch) = (reach_m(&self.path), std::mem::take(&mut field.scratch));
        self.line.project(points, reach_m, &mut scratch, &mut |projection| {
            let Projection { index, point, distance_m, height_m: line_m, along } = projection;
            if kind == PathKind::Ridge {
                let inward = 1.0 - distance_m / reach_m;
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
            let half_m = self.half_width_m(point);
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
            field.cover(index, share, level_m, 0.0);
        });
        field.scratch = scratch;
    }

    pub(super) fn cover(
        &self,
        points: &SamplePoints,
        coverage: &mut [Coverage],
        scratch: &mut Scratch,
    ) {
        let (kind, blur_m) =
            (self.path.kind, (points.step_m() as f32).max(self.path.width_m * 0.12));
        if kind == PathKind::Ridge {
            return;
        }
        self.line.project(
            points,
            self.path.width_m / 2.0 + blur_m,
            scratch,
            &mut |Projection { index, point, distance_m, .. }| {
                // The share of a box as wide as the blur on either side that lies on the path.
                let half_m = self.half_width_m(point);
                let cover = (((half_m - distance_m).min(blur_m)
                    + (half_m + distance_m).min(blur_m))
                    / (2.0 * blur_m))
                    .max(0.0);
                let Coverage { road, water, .. } = &mut coverage[index];
                let (own, other) =
                    if kind == PathKind::Road { (road, water) } else { (water, road) };
                (*own, *other) = (own.max(cover), other.min(1.0 - cover));
            },
        );
    }
}
