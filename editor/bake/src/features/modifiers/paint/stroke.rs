//! One drag of a brush.

use std::collections::HashMap;

use farfield_formats::features::modifiers::raster::{Channel, RasterPyramid, cell_m};
use farfield_formats::features::modifiers::{BakedModifier, Shape};
use farfield_formats::world::{Area, Site};
use farfield_world::features::modifiers::{channel_values, detail_noise};
use farfield_world::tile::BrushDelta;
use farfield_world::{Generator, Land};
use glam::{DVec2, IVec2};
use rand_pcg::Pcg32;
use rand_pcg::rand_core::Rng;

use super::{Brush, LatticePoint, PIN_SLACK_M, PaintLayer, Tool, erosion, place_of};
use crate::features::modifiers::ModifierStack;
use crate::features::modifiers::region::{REACH, RasterRegion};

/// At full strength, a brush gives this much ink in a second, and this much on the way of a radius.
const INK_PER_S: f32 = 1.2;
const INK_PER_RADIUS: f32 = 0.8;

/// What one unit of ink raises the ground by, in radii.
const RISE: f32 = 0.3;

/// How fast ink brings the ground, or a surface, to what the brush wants.
const PULL: f32 = 9.0;

/// A longer move is painted in pieces, so that no region grows large.
const LONGEST_RADII: f64 = 2.0;

/// One point in 16 is pinned, which leaves the finer relief to the seed.
const PIN_LEVELS: u8 = 2;

/// A stroke in progress. Dropping it leaves the layer as it was.
pub struct Stroke {
    brush: Brush,
    painting: PaintLayer,
    /// The ground under the layer, the modifiers over it, and the whole as it was last shown.
    below: Generator,
    above: Vec<BakedModifier<RasterPyramid>>,
    shown: Generator,
    /// The ground under the layer again, as its settings, and the site of the layer.
    under: Land,
    site: Site,
    /// Where the brush is.
    at_m: DVec2,
    first_height_m: f32,
    random: Pcg32,
    noise_seed: u32,
    /// The ink that each point of the brush's lattice has had.
    ink: HashMap<IVec2, f32>,
    area: Area,
}

impl Stroke {
    /// Begins a stroke in the scene's modifier of that index, which must be a visible layer of paint at that site.
    pub fn begin(
        stack: &ModifierStack,
        layer: usize,
        site: Site,
        brush: Brush,
        at_m: DVec2,
    ) -> Self {
        let (under, whole) = (stack.land_under(layer), stack.land());
        let painting =
            stack.painting(layer).map_or_else(PaintLayer::default, |now| (**now).clone());
        let mut below = Generator::on(whole.sphere, &whole.terrain).at_site(site).remembering();
        let mut shown = below.clone();
        under.modifiers.iter().for_each(|modifier| below.add(modifier));
        whole.modifiers.iter().for_each(|modifier| shown.add(modifier));
        let mut random = Pcg32::new(at_m.x.to_bits(), at_m.y.to_bits());
        Self {
            first_height_m: painting.laid_on(&below).height_at(at_m.x, at_m.y),
            above: whole.modifiers[stack.land_under(layer + 1).modifiers.len()..].to_vec(),
            shown,
            under,
            site,
            noise_seed: random.next_u32(),
            ink: HashMap::new(),
            area: Area::default(),
            brush,
            painting,
            below,
            at_m,
            random,
        }
    }

    /// What it paints with.
    pub fn tool(&self) -> Tool {
        self.brush.tool
    }

    /// The whole ground, with the stroke so far.
    pub fn land(&self) -> Land {
        let shape = Shape::Paint(Some(self.painting.pyramid.clone()));
        let mut land = self.under.clone();
        land.modifiers.push(BakedModifier {
            site_deg: self.site,
            shape,
            ..BakedModifier::default()
        });
        land.modifiers.extend_from_slice(&self.above);
        land
    }

    /// Moves the brush over so many seconds. Returns what that has changed.
    pub fn dab(&mut self, to_m: DVec2, elapsed_s: f32) -> Vec<BrushDelta> {
        let (from_m, longest_m) = (self.at_m, LONGEST_RADII * f64::from(self.brush.radius_m));
        // A jump across a ridge, to far ground behind it, is no part of the stroke.
        let pieces = (from_m.distance(to_m) / longest_m).ceil().max(1.0);
        let (from_m, pieces) = if pieces > 24.0 { (to_m, 1.0) } else { (from_m, pieces) };
        self.at_m = to_m;
        let on_way = |piece: u32| from_m.lerp(to_m, f64::from(piece) / pieces);
        (0..pieces as u32)
            .map(|piece| self.paint(on_way(piece), on_way(piece + 1), elapsed_s / pieces as f32))
            .collect()
    }

    fn paint(&mut self, from_m: DVec2, to_m: DVec2, elapsed_s: f32) -> BrushDelta {
        let (brush, radius_m) = (self.brush, f64::from(self.brush.radius_m));
        let radii = (from_m.distance(to_m) / radius_m) as f32;
        let spots = (radii * 6.0).ceil().max(1.0);
        let each = brush.strength * (elapsed_s * INK_PER_S + radii * INK_PER_RADIUS) / spots;
        let area = Area::around(from_m, radius_m).and(Area::around(to_m, radius_m));
        let ink = RasterRegion::over(brush.level(), area, |place| {
            let spot = |spot: u32| from_m.lerp(to_m, (f64::from(spot) + 0.5) / f64::from(spots));
            (0..spots as u32).map(|index| brush.weight(place.distance(spot(index)))).sum::<f32>()
                * each
        });
        for (point, amount) in ink.points().zip(&ink.values).filter(|(_, amount)| **amount > 0.0) {
            *self.ink.entry(point).or_default() += amount;
        }
        self.apply(&ink);

        let changed = area.widened(cell_m(ink.level) * f64::from(REACH));
        self.area = self.area.and(changed);
        let mut ground = self.painting.laid_on(&self.below);
        self.above.iter().for_each(|modifier| ground.add(modifier));
        let before = std::mem::replace(&mut self.shown, ground);
        BrushDelta::between(&before, &self.shown, changed)
    }

    fn apply(&mut self, ink: &RasterRegion) {
        let (Brush { tool, radius_m, .. }, cell) = (self.brush, cell_m(ink.level) as f32);
        let scaled = |factor: f32| ink.with(ink.values.iter().map(|amount| amount * factor));
        let pull = ink.with(ink.values.iter().map(|&amount| pull_of(amount)));
        let channels: Vec<Channel> = self.painting.pyramid.channels().collect();
        let level_at = |height_m: f32| {
            move |heights: &RasterRegion| heights.with(vec![height_m; heights.values.len()])
        };
        match tool {
            Tool::Raise => self.lift(&scaled(RISE * radius_m)),
            Tool::Lower => self.lift(&scaled(-RISE * radius_m)),
            Tool::Flatten => self.level_to(&pull, level_at(self.first_height_m)),
            Tool::SetHeight(height_m) => self.level_to(&pull, level_at(height_m)),
            Tool::Smooth => self
                .level_to(&pull, |heights| blurred(heights, (radius_m / cell / 4.0).ceil() as i32)),
            Tool::Roughen => {
                let noise = |point: IVec2| {
                    let octave = |level: u32| {
                        detail_noise(
                            self.noise_seed ^ level,
                            point.as_vec2() * 0.045 * (1 << level) as f32 + 0.3,
                        ) / (1 << level) as f32
                    };
                    (0..4).map(octave).sum::<f32>() * 7.0 * cell
                };
                self.lift(&ink.with(
                    ink.points().zip(&ink.values).map(|(point, amount)| amount * noise(point)),
                ));
                channels
                    .into_iter()
                    .filter(|channel| matches!(channel, Channel::Calm(_)))
                    .for_each(|channel| self.blend(channel, &pull, 0.0));
            }
            Tool::Erode | Tool::Crumble => {
                let before = self.heights(ink);
                let mut in_cells = before.with(before.values.iter().map(|height| height / cell));
                match tool {
                    Tool::Erode => {
                        erosion::hydraulic(&mut in_cells, &scaled(3.0), &mut self.random);
                    }
                    _ => erosion::thermal(&mut in_cells, &pull),
                }
                // What has run out of the brush is lost, which leaves no wall at its edge.
                let most = ink.values.iter().copied().fold(f32::MIN_POSITIVE, f32::max);
                let changes = in_cells
                    .values
                    .iter()
                    .zip(&before.values)
                    .map(|(after, before)| after * cell - before);
                self.lift(
                    &ink.with(
                        changes
                            .zip(&ink.values)
                            .map(|(change, amount)| change * (amount / most * 3.0).min(1.0)),
                    ),
                );
            }
            Tool::Erase => channels
                .into_iter()
                .filter(|channel| *channel != Channel::Shift)
                .for_each(|channel| self.blend(channel, &pull, 0.0)),
            Tool::Scatter { layer, clears } => {
                self.blend(Channel::Growth(layer), &pull, if clears { -1.0 } else { 1.0 });
            }
            Tool::Surface(chosen) => {
                let others = channels.into_iter().filter(
                    |channel| matches!(channel, Channel::Surface(other) if Some(*other) != chosen),
                );
                others.for_each(|channel| self.blend(channel, &pull, 0.0));
                chosen
                    .into_iter()
                    .for_each(|surface| self.blend(Channel::Surface(surface), &pull, 1.0));
            }
        }
    }

    /// The heights of the ground with this layer on it, at the region's points.
    fn heights(&self, region: &RasterRegion) -> RasterRegion {
        region.with(self.painting.laid_on(&self.below).sample_coarsely(&region.grid()).heights_m)
    }

    fn lift(&mut self, metres: &RasterRegion) {
        metres.add_to(&mut self.painting.pyramid, Channel::Lift);
    }

    /// Moves a channel by these shares of the way to `target`.
    fn blend(&mut self, channel: Channel, pull: &RasterRegion, target: f32) {
        let pyramid = &mut self.painting.pyramid;
        let now = channel_values(pyramid, channel, &pull.grid());
        pull.fade_finer(pyramid, channel);
        pull.with(now.into_iter().zip(&pull.values).map(|(now, share)| (target - now) * share))
            .add_to(pyramid, channel);
    }

    /// Moves the ground by these shares of the way to a smooth `target`, and takes out as much of
    /// all that is finer than the lattice.
    fn level_to(
        &mut self,
        pull: &RasterRegion,
        target: impl FnOnce(&RasterRegion) -> RasterRegion,
    ) {
        let before = self.heights(pull);
        let target = target(&before);
        self.blend(Channel::Calm(pull.level), pull, 1.0);
        [Channel::Lift, Channel::Shift]
            .into_iter()
            .for_each(|channel| pull.fade_finer(&mut self.painting.pyramid, channel));
        let now = self.heights(pull);
        let change = |index: usize| {
            before.values[index]
                + (target.values[index] - before.values[index]) * pull.values[index]
                - now.values[index]
        };
        self.lift(&pull.with((0..pull.values.len()).map(change)));
    }

    /// The layer with this stroke in it.
    pub fn finish(self) -> PaintLayer {
        let Self { brush, mut painting, below, ink, area, .. } = self;
        let (level, coarse_level) = (brush.level(), brush.level().saturating_sub(PIN_LEVELS));
        match brush.tool {
            Tool::Surface(_) | Tool::Scatter { .. } => {}
            Tool::Erase => painting.pins.retain(|&point, _| {
                ink.get(&(place_of(point) / cell_m(level)).round().as_ivec2())
                    .is_none_or(|&amount| pull_of(amount) < 0.8)
            }),
            tool => {
                let (calms, shift) = (
                    matches!(tool, Tool::Smooth | Tool::Flatten | Tool::SetHeight(_)),
                    level - coarse_level,
                );
                for (&point, &amount) in &ink {
                    // What was made smooth or level stays so.
                    if calms && pull_of(amount) > 0.5 {
                        painting.pins.insert(LatticePoint::new(level, point), 0.0);
                    }
                    if (point >> shift) << shift == point
                        && amount * RISE * brush.radius_m > PIN_SLACK_M.min(brush.radius_m * 0.005)
                    {
                        painting.pins.insert(LatticePoint::new(coarse_level, point >> shift), 0.0);
                    }
                }
            }
        }
        if painting.pins.is_empty() {
            painting.pyramid.tiles.retain(|((channel, _), _)| *channel != Channel::Shift);
        }
        painting.encode_dirty_tiles();
        painting.record_pins(&below, area);
        painting
    }
}

/// The share of the way to what the brush wants that so much ink takes the ground.
fn pull_of(ink: f32) -> f32 {
    1.0 - (-PULL * ink).exp()
}

/// A box blur, along the rows and then down the columns. It keeps a slope as it is at the edges.
fn blurred(heights: &RasterRegion, radius: i32) -> RasterRegion {
    [IVec2::X, IVec2::Y].into_iter().fold(heights.clone(), |heights, axis| {
        heights.with(heights.points().map(|point| {
            let reach = radius.min((point - heights.first).min(heights.last() - point).dot(axis));
            (-reach..=reach).map(|step| heights.at(point + axis * step)).sum::<f32>()
                / (2 * reach + 1) as f32
        }))
    })
}
