//! A road as a row of close places, whose heights can be changed and which can be cut.

use std::ops::Range;

use farfield_formats::features::modifiers::Path;
use farfield_world::features::modifiers::centre_line;
use glam::DVec3;

use crate::polyline::{length_m, resampled, thinned};

/// From one place to the next, unless that would make more than so many.
const STEP_M: f64 = 1.0;
const MOST_PLACES: f64 = 100_000.0;

/// The banks of a road's last stretch before a bridge are no wider, or they would fill the water.
const APPROACH_BANK_M: f32 = 6.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct RoadPlace {
    pub(super) at_m: DVec3,
    pub(super) width_m: f32,
}

pub(super) struct Road {
    pub(super) places: Vec<RoadPlace>,
    pub(super) step_m: f64,
}

impl Road {
    pub(super) fn along(path: &Path) -> Self {
        let line = centre_line(path);
        let step_m = STEP_M.max(length_m(&line) / MOST_PLACES);
        // The same curve, with its width for Y.
        let point = |(index, &[x, _, z]): (usize, &[f64; 3])| [x, path.width_at_m(index).into(), z];
        let widths = centre_line(&Path {
            points_m: path.points_m.iter().enumerate().map(point).collect(),
            ..path.clone()
        });
        let places = resampled(&line, step_m).into_iter().zip(resampled(&widths, step_m));
        Self {
            places: places
                .map(|(at_m, wide)| RoadPlace { at_m, width_m: (wide.y as f32).max(1.0) })
                .collect(),
            step_m,
        }
    }

    /// How many places a length has.
    pub(super) fn steps(&self, length_m: f64) -> usize {
        (length_m / self.step_m).ceil() as usize
    }

    /// Gives each place the height that `pick` takes of its own and of a limit. That is `height_m` along a run, and changes by `grade`
    /// with the distance from there.
    pub(super) fn bend_to(
        &mut self,
        run: Range<usize>,
        height_m: f64,
        grade: f64,
        pick: fn(f64, f64) -> f64,
    ) {
        // Further away it would cut a mountain road down, or raise one that runs downhill.
        const REACH_M: f64 = 60.0;
        for (index, place) in self.places.iter_mut().enumerate() {
            let away_m = run.start.saturating_sub(index).max((index + 1).saturating_sub(run.end))
                as f64
                * self.step_m;
            let change_m = pick(place.at_m.y, height_m + grade * away_m) - place.at_m.y;
            place.at_m.y += change_m * (2.0 - 2.0 * away_m / REACH_M).clamp(0.0, 1.0);
        }
    }

    /// The paths that are left of `whole` between some gaps, in the order that they are laid.
    pub(super) fn pieces(&self, whole: &Path, gaps: &[Range<usize>]) -> Vec<Path> {
        let (count, reach) =
            (self.places.len(), self.steps(f64::from(whole.bank_m + whole.width_m)));
        let starts = [0].into_iter().chain(gaps.iter().map(|gap| gap.end - 1));
        let ends = gaps.iter().map(|gap| gap.start + 1).chain([count]);
        let (mut roads, mut approaches) = (Vec::new(), Vec::new());
        let approach = Path { bank_m: whole.bank_m.min(APPROACH_BANK_M), ..whole.clone() };
        for (start, end) in starts.zip(ends) {
            let (first, last) = (
                if start > 0 { start + reach } else { 0 },
                if end < count { end.saturating_sub(reach) } else { end },
            );
            if first + 1 >= last {
                approaches.extend(self.paths(start..end, &approach));
                continue;
            }
            roads.extend(self.paths(first..last, whole));
            // An approach runs on over the round end of the road's own banks.
            approaches.extend(
                (start > 0)
                    .then(|| self.paths(start..(first + reach / 2).min(end), &approach))
                    .into_iter()
                    .flatten(),
            );
            let from = last.saturating_sub(reach / 2).max(start);
            approaches.extend(
                (end < count).then(|| self.paths(from..end, &approach)).into_iter().flatten(),
            );
        }
        [roads, approaches].concat()
    }

    /// Paths through a run of places, which are otherwise `like` another.
    fn paths(&self, run: Range<usize>, like: &Path) -> Vec<Path> {
        let is_close = |first: &RoadPlace, last: &RoadPlace, own: &RoadPlace, share: f32| {
            let miss_m = first.at_m.lerp(last.at_m, share.into()) - own.at_m;
            miss_m.length() < 0.8 && miss_m.y.abs() < 0.2
        };
        let kept = thinned(&self.places[run], is_close);
        let path = |first: usize| {
            let places = &kept[first..kept.len().min(first + Path::MOST_POINTS)];
            let widths_m = places.iter().map(|place| (place.width_m * 8.0).round() / 8.0);
            Path {
                // Sixteenths leave most of the bytes zero, for the compressor.
                points_m: places
                    .iter()
                    .map(|place| ((place.at_m * 16.0).round() / 16.0).into())
                    .collect(),
                widths_m: widths_m.filter(|_| !like.widths_m.is_empty()).collect(),
                ..like.clone()
            }
        };
        (0..kept.len().saturating_sub(1)).step_by(Path::MOST_POINTS - 1).map(path).collect()
    }
}
