//! A layer of brush strokes.

use std::cell::RefCell;

use farfield_formats::sheet::{Area, Channel, FADE_M, Sheet};
use glam::DVec2;

use super::pages::{Pages, Source};
use super::{Marks, Nature, Relief, Spots};
use crate::exact::smooth_step;

#[derive(Clone)]
pub(super) struct Painted {
    sheet: Sheet,
    /// For each channel, its pages. One that calms has those of the smoothed ground too.
    channels: RefCell<Vec<(Channel, [Pages; 2])>>,
}

impl Painted {
    pub(super) fn new(sheet: &Sheet) -> Self {
        let channels = sheet.channels().map(|channel| (channel, Default::default()));
        Self { sheet: sheet.clone(), channels: RefCell::new(channels.collect()) }
    }

    pub(super) fn shape(&self, spots: &Spots, relief: &mut Relief, nature: Nature) {
        let level = spots.level(relief.resolution_m);
        let Area { min, max } = self.sheet.area;
        // Backwards, so that a broad calm has the last word over a fine one.
        for (channel, [own, smoothed]) in self.channels.borrow_mut().iter_mut().rev() {
            if matches!(channel, Channel::Surface(_) | Channel::Growth(_)) {
                continue;
            }
            spots.visit(self.sheet.area, &mut |index, point| {
                let value = own.at(Source::Sheet(&self.sheet, *channel), level, point);
                let Channel::Calm(calm_level) = *channel else {
                    let inside_m =
                        (point - DVec2::from(min)).min(DVec2::from(max) - point).min_element();
                    return relief.heights_m[index] += value * (inside_m / FADE_M).min(1.0) as f32;
                };
                // Rounding leaves a trace far around each stroke, which is not worth following.
                let share = ((value - 0.02) / 0.96).min(1.0);
                if share > 0.0 {
                    let smooth_m = match level > calm_level {
                        true => smoothed.at(Source::Nature(nature, calm_level), level, point),
                        false => relief.natural_m[index],
                    };
                    let change_m = (smooth_m - relief.calmed_m[index]) * share;
                    relief.calmed_m[index] += change_m;
                    relief.heights_m[index] += change_m * relief.wild[index];
                    relief.ribs[index] *= 1.0 - share;
                }
            });
        }
    }

    pub(super) fn sow(&self, spots: &Spots, id: u8, growth: &mut [f32]) {
        let (level, mut channels) = (spots.level(spots.step_m()), self.channels.borrow_mut());
        for (channel, [pages, _]) in
            channels.iter_mut().filter(|(channel, _)| *channel == Channel::Growth(id))
        {
            spots.visit(self.sheet.area, &mut |index, point| {
                let value = pages.at(Source::Sheet(&self.sheet, *channel), level, point);
                let share = smooth_step((value.abs() - 0.05) / 0.85);
                growth[index] += (value.signum() - growth[index]) * share;
            });
        }
    }

    pub(super) fn mark(&self, spots: &Spots, marks: &mut [Marks]) {
        let (level, mut channels) = (spots.level(spots.step_m()), self.channels.borrow_mut());
        if !channels.iter().any(|(channel, _)| matches!(channel, Channel::Surface(_))) {
            return;
        }
        spots.visit(self.sheet.area, &mut |index, point| {
            let mut painted = [0.0; 5];
            for (channel, [pages, _]) in channels.iter_mut() {
                if let Channel::Surface(surface) = *channel {
                    let value = pages.at(Source::Sheet(&self.sheet, *channel), level, point);
                    painted[usize::from(surface)] = ((value - 0.03) / 0.94).clamp(0.0, 1.0);
                }
            }
            let sum: f32 = painted.iter().sum();
            for (under, over) in marks[index].surfaces.iter_mut().zip(painted) {
                *under = *under * (1.0 - sum.min(1.0)) + over / sum.max(1.0);
            }
        });
    }
}
