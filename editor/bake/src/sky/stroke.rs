//! One stroke of the sky's brush, which leaves only the stops that its colours need.

use farfield_formats::world::{Palette, Sky, Stop};
use farfield_world::sky::{Oklab, sample, share_of};
use glam::Vec3;

use super::brush::{SkyBrush, error_without};

/// In Oklab: what rounding to sRGB may change, and what the eye barely tells apart.
const ROUNDING_ERROR: f32 = 0.004;
const VISIBLE_ERROR: f32 = 0.02;

/// The markers of two stops overlap if they are closer than this share of their palette's strip.
const LEAST_GAP: f32 = 0.04;

/// Dabs pile up on a private copy of the sky, so that simplifying the result loses none of them.
#[derive(Clone, Debug)]
pub struct SkyStroke {
    before: Sky,
    dabbed: Sky,
}

impl SkyStroke {
    /// A stroke on `sky` that has no dabs yet.
    pub fn begin(sky: &Sky) -> Self {
        Self { before: sky.clone(), dabbed: sky.clone() }
    }

    /// Adds a dab in that direction, and gives the dome of `sky` the whole stroke so far.
    pub fn dab(&mut self, brush: &SkyBrush, towards: Vec3, sky: &mut Sky) {
        brush.dab(&mut self.dabbed, towards);
        for palette in [Palette::TowardSun, Palette::AwayFromSun] {
            let mut stops = self.dabbed.stops(palette).to_vec();
            while let Some(index) = least_needed(palette, &stops, self.before.stops(palette)) {
                stops.remove(index);
            }
            *sky.stops_mut(palette) = stops;
        }
    }
}

/// The stop to remove next. The first and the last stay, and so does each of `before` that the stroke has not reached.
fn least_needed(palette: Palette, stops: &[Stop], before: &[Stop]) -> Option<usize> {
    let is_painted = |index: usize| {
        let Stop { at, colour } = stops[index];
        sample(before, at).0.distance(Oklab::of(colour).0) > ROUNDING_ERROR
    };
    let is_spare = |&index: &usize| {
        let share = |index: usize| share_of(palette, stops[index].at);
        let overlaps = |other: usize| (share(other) - share(index)).abs() < LEAST_GAP;
        let neighbours = [index - 1, index + 1];
        if is_painted(index) {
            // The band must keep one painted stop, however narrow it is.
            neighbours.into_iter().any(is_painted)
                && (neighbours.into_iter().any(overlaps)
                    || error_without(stops, index) < VISIBLE_ERROR)
        } else {
            // It keeps the paint from spreading, unless an unpainted neighbour can do that.
            before.iter().all(|stop| stop.at != stops[index].at)
                && (!neighbours.into_iter().any(is_painted)
                    || neighbours.into_iter().any(|other| overlaps(other) && !is_painted(other)))
        }
    };
    (1..stops.len().saturating_sub(1))
        .filter(is_spare)
        .min_by(|&a, &b| error_without(stops, a).total_cmp(&error_without(stops, b)))
}
