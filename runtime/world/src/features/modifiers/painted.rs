//! A layer of brush strokes.

use std::cell::RefCell;

use farfield_formats::features::modifiers::raster::{Channel, FADE_M, RasterPyramid};
use farfield_formats::features::overlays::ZONE_SURFACES;
use farfield_formats::world::Area;
use glam::DVec2;

use super::pages::{PageSource, Pages};
use super::{Coverage, GeneratedHeights, Heightfield, SamplePoints};
use crate::exact::smooth_step;

/// Rounding leaves a trace far around each stroke, and keeps its middle short of one.
fn surface_share(value: f32) -> f32 {
    ((value - 0.03) / 0.94).clamp(0.0, 1.0)
}

#[derive(Clone)]
pub(super) struct PaintSampler {
    pyramid: RasterPyramid,
    /// For each channel, its pages. One that calms has those of the smoothed ground too.
    channels: RefCell<Vec<(Channel, [Pages; 2])>>,
}

impl PaintSampler {
    pub(super) fn new(pyramid: &RasterPyramid) -> Self {
        let channels = pyramid.channels().map(|channel| (channel, Default::default()));
        Self { pyramid: pyramid.clone(), channels: RefCell::new(channels.collect()) }
    }

    pub(super) fn shape(
        &self,
        points: &SamplePoints,
        field: &mut Heightfield,
        generated: GeneratedHeights,
    ) {
        let level = points.level(field.resolution_m);
        let Area { min, max } = self.pyramid.area;
        // Backwards, so that a broad calm has the last word over a fine one.
        for (channel, [own, smoothed]) in self.channels.borrow_mut().iter_mut().rev() {
            if matches!(channel, Channel::Surface(_) | Channel::Growth(_)) {
                continue;
            }
            points.visit(self.pyramid.area, &mut |index, point| {
                let value =
                    own.at(PageSource::RasterPyramid(&self.pyramid, *channel), level, point);
                let Channel::Calm(calm_level) = *channel else {
                    let inside_m =
                        (point - DVec2::from(min)).min(DVec2::from(max) - point).min_element();
                    return field.heights_m[index] += value * (inside_m / FADE_M).min(1.0) as f32;
                };
                // Rounding leaves a trace far around each stroke, which is not worth following.
                let share = ((value - 0.02) / 0.96).min(1.0);
                if share > 0.0 {
                    let smooth_m = match level > calm_level {
                        true => smoothed.at(
                            PageSource::GeneratedHeights(generated, calm_level),
                            level,
                            point,
                        ),
                        false => field.generated_m[index],
                    };
                    let change_m = (smooth_m - field.calmed_m[index]) * share;
                    field.calmed_m[index] += change_m;
                    field.heights_m[index] += change_m * field.generated_share[index];
                    field.ribs[index] *= 1.0 - share;
                }
            });
        }
    }

    pub(super) fn paint_density(&self, points: &SamplePoints, id: u8, density: &mut [f32]) {
        let (level, mut channels) = (points.level(points.step_m()), self.channels.borrow_mut());
        for (channel, [pages, _]) in
            channels.iter_mut().filter(|(channel, _)| *channel == Channel::Growth(id))
        {
            points.visit(self.pyramid.area, &mut |index, point| {
                let value =
                    pages.at(PageSource::RasterPyramid(&self.pyramid, *channel), level, point);
                let share = smooth_step((value.abs() - 0.05) / 0.85);
                density[index] += (value.signum() - density[index]) * share;
            });
        }
    }

    /// Calls `each` with every painted surface in turn: its channel, the index of a point, and how much it covers that.
    pub(super) fn visit_surfaces(
        &self,
        points: &SamplePoints,
        each: &mut dyn FnMut(u8, usize, f32),
    ) {
        let level = points.level(points.step_m());
        for (channel, [pages, _]) in self.channels.borrow_mut().iter_mut() {
            let Channel::Surface(surface) = *channel else { continue };
            points.visit(self.pyramid.area, &mut |index, point| {
                let value =
                    pages.at(PageSource::RasterPyramid(&self.pyramid, *channel), level, point);
                each(surface, index, surface_share(value));
            });
        }
    }

    pub(super) fn cover(&self, points: &SamplePoints, coverage: &mut [Coverage]) {
        let (level, mut channels) = (points.level(points.step_m()), self.channels.borrow_mut());
        if !channels.iter().any(|(channel, _)| matches!(channel, Channel::Surface(_))) {
            return;
        }
        points.visit(self.pyramid.area, &mut |index, point| {
            let mut painted = [0.0; 5];
            for (channel, [pages, _]) in channels.iter_mut() {
                if let Channel::Surface(surface @ ..ZONE_SURFACES) = *channel {
                    let value =
                        pages.at(PageSource::RasterPyramid(&self.pyramid, *channel), level, point);
                    painted[usize::from(surface)] = surface_share(value);
                }
            }
            let sum: f32 = painted.iter().sum();
            for (under, over) in coverage[index].surfaces.iter_mut().zip(painted) {
                *under = *under * (1.0 - sum.min(1.0)) + over / sum.max(1.0);
            }
        });
    }
}
