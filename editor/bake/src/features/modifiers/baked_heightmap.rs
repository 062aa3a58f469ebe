//! From a heightmap's samples to a pyramid, and to a place in the world.

use std::sync::Arc;

use farfield_formats::document::AssetPath;
use farfield_formats::features::modifiers::raster::{
    Channel, FINEST_LEVEL, RasterPyramid, Tile, cell_m,
};
use farfield_formats::features::modifiers::{
    self, HEIGHTMAP_HEIGHT_M, HEIGHTMAP_SIZE_M, RawLayout,
};
use farfield_formats::world::Area;
use glam::{IVec2, vec3};
use image::RgbaImage;
use rayon::prelude::*;

use super::chunks::PackedPyramid;
use super::region::{REACH, RasterRegion};
use crate::thumbnail::{self, lit};
use crate::{Georeference, GridLocation, Heightmap};

/// Floats are kept to this share of their range, and half of it at worst.
const FINE_QUANTUM: f32 = 1.0 / (1 << 18) as f32;

/// Whole numbers with fewer different values than this would show their steps.
const STEPPED_UNDER: f32 = 4096.0;

/// A smoothed sample stays this near its own value, and is then kept to the second share of a step.
const SMOOTHING_STEPS: f32 = 0.4;
const SMOOTHED_QUANTUM: f32 = 0.19;

/// The finest level has three quarters of the samples. Of smoothed ones it only corrects those that
/// the coarser levels miss by more than this, and in whole steps: where ground is that rough, no
/// step shows.
const FINEST_SLACK_STEPS: f32 = 0.75;

/// For a file that does not tell: the distance between its samples, unless that makes it wider than
/// the second, and its mean slope.
const USUAL_SPACING_M: f64 = 16.0;
const USUAL_WIDTH_M: f64 = 16_384.0;
const USUAL_SLOPE: f32 = 0.3;

/// A heightmap as it is sent.
#[derive(Debug, PartialEq)]
pub struct BakedHeightmap {
    /// Columns and rows.
    pub samples: [usize; 2],
    /// Its lowest and highest value, after the file's scale, offset and unit.
    pub range: [f32; 2],
    /// Where it lies on the Earth, if the file tells it.
    pub location: Option<GridLocation>,
    spacing_m: Option<[f64; 2]>,
    is_in_metres: bool,
    /// The mean difference between neighbours, as a share of its range.
    roughness: f32,
    /// [`thumbnail::SIDE_PX`] shares of its range a side.
    preview_heights: Vec<f32>,
    pub(crate) pyramid: RasterPyramid,
    pub(super) packed: Arc<PackedPyramid>,
}

impl BakedHeightmap {
    pub(crate) fn of(file: Heightmap) -> Self {
        let Heightmap {
            width,
            height,
            mut values,
            range: [low, high],
            is_whole,
            scale,
            is_in_metres,
            spacing_m,
            location,
            ..
        } = file;
        let step = if is_whole { common_step(&values, low, scale) / (high - low) } else { 0.0 };
        values.iter_mut().for_each(|value| {
            *value = if high > low {
                ((f64::from(*value) - f64::from(low)) / (f64::from(high) - f64::from(low))) as f32
            } else {
                0.0
            }
        });
        let differences =
            values.windows(2).step_by(7).map(|pair| f64::from((pair[0] - pair[1]).abs()));
        let roughness = (differences.sum::<f64>() * 7.0 / values.len() as f64) as f32;

        let side = thumbnail::SIDE_PX as usize;
        let sample =
            |at: usize| values[at / side * height / side * width + at % side * width / side];
        let preview_heights = (0..side * side).map(sample).collect();

        let size = IVec2::new(width as i32, height as i32);
        let samples = RasterRegion { level: FINEST_LEVEL, first: IVec2::ZERO, size, values };
        let exact =
            LevelTarget { samples: &samples, quantum: step.clamp(FINE_QUANTUM, 1.0), slack: 0.0 };
        let pyramid = if step > 1.0 / STEPPED_UNDER && high > low {
            let smooth = smoothed(&samples, step * SMOOTHING_STEPS);
            let coarse =
                LevelTarget { samples: &smooth, quantum: step * SMOOTHED_QUANTUM, slack: 0.0 };
            pyramid(coarse, LevelTarget { slack: step * FINEST_SLACK_STEPS, ..exact })
        } else {
            pyramid(exact, exact)
        };
        Self {
            samples: [width, height],
            range: [low, high],
            location,
            spacing_m,
            is_in_metres,
            roughness,
            preview_heights,
            packed: Arc::new(PackedPyramid::of(&pyramid)),
            pyramid,
        }
    }

    /// Its heights on a coarse square grid, row by row, each as a share of its range. Then the side of that grid.
    pub fn overview(&self) -> (&[f32], usize) {
        (&self.preview_heights, thumbnail::SIDE_PX as usize)
    }

    /// A hillshade of it, at a thumbnail's size.
    pub(crate) fn preview(&self) -> RgbaImage {
        let side = thumbnail::SIDE_PX;
        let height = |x: u32, y: u32| {
            self.preview_heights[(y.min(side - 1) * side + x.min(side - 1)) as usize]
        };
        RgbaImage::from_fn(side, side, |x, y| {
            let here = height(x, y);
            let normal = vec3(here - height(x + 1, y), height(x, y + 1) - here, 0.04).normalize();
            lit(vec3(0.08, 0.14, 0.06).lerp(vec3(0.6, 0.56, 0.5), here), normal)
        })
    }

    fn own_spacing_m(&self) -> [f64; 2] {
        self.spacing_m
            .unwrap_or([USUAL_SPACING_M.min(USUAL_WIDTH_M / (self.samples[0] - 1) as f64); 2])
    }

    fn own_size_m(&self) -> [f64; 2] {
        [0, 1].map(|axis| self.own_spacing_m()[axis] * (self.samples[axis] - 1) as f64)
    }

    fn scale(&self, georeference: Georeference) -> f64 {
        georeference.region_m.map_or(1.0, |[.., width_m]| width_m / self.own_size_m()[0])
    }

    fn asked_size_m(&self, georeference: Georeference) -> [f32; 2] {
        self.own_size_m().map(|side_m| (side_m * self.scale(georeference)) as f32)
    }

    /// A warning, if [`Self::place`] cannot give it the size that `georeference` or its file asks for.
    pub fn size_warning(&self, file: &AssetPath, georeference: Georeference) -> Option<String> {
        let asked_m = self.asked_size_m(georeference);
        let given_m = asked_m.map(within_limits);
        let ([asked_x, asked_z], [given_x, given_z]) = (asked_m, given_m);
        (given_m != asked_m).then(|| {
            format!(
                "{file}: it is laid over {given_x} x {given_z} m, not {asked_x} x {asked_z} m, \
                 since a heightmap's side must be from {} to {} m",
                HEIGHTMAP_SIZE_M.start(),
                HEIGHTMAP_SIZE_M.end()
            )
        })
    }

    /// Where `georeference` puts it. What that leaves open comes from the file, or else it lies around
    /// `centre_m`, with its lowest part just under `base_m`.
    pub fn place(
        &self,
        file: AssetPath,
        georeference: Georeference,
        centre_m: [f64; 2],
        base_m: f32,
    ) -> modifiers::Heightmap<AssetPath> {
        let size_m = self.asked_size_m(georeference).map(within_limits);
        let spacing_m = self.own_spacing_m()[0] * self.scale(georeference);
        let span_m = (USUAL_SLOPE * spacing_m as f32 / self.roughness.max(1e-9))
            .min(size_m[0] / 4.0)
            .min(9000.0)
            .round();
        let fits =
            self.is_in_metres && self.range.iter().all(|end| HEIGHTMAP_HEIGHT_M.contains(end));
        let heights_m = if fits {
            self.range
        } else {
            [0.0, span_m].map(|over| base_m + over - (span_m * 0.006).ceil())
        };
        modifiers::Heightmap {
            file,
            layout: Some(georeference.layout).filter(|layout| *layout != RawLayout::default()),
            at_m: georeference.region_m.map_or(centre_m, |[x, z, _]| {
                [x + f64::from(size_m[0]) / 2.0, z + f64::from(size_m[1]) / 2.0]
            }),
            size_m,
            turn_deg: 0.0,
            heights_m: georeference.heights_m.unwrap_or(heights_m),
            edge_m: (size_m[0].max(size_m[1]) * 0.15).min(5000.0).round(),
        }
    }
}

fn within_limits(side_m: f32) -> f32 {
    side_m.clamp(*HEIGHTMAP_SIZE_M.start(), *HEIGHTMAP_SIZE_M.end())
}

/// The largest step that all values differ by multiples of: `scale`, or 257 times that where 8 bits
/// were saved as 16.
fn common_step(values: &[f32], low: f32, scale: f32) -> f32 {
    let divisor = |mut a: u32, mut b: u32| {
        while b > 0 {
            (a, b) = (b, a % b);
        }
        a
    };
    let common = values.iter().try_fold(0, |common, value| {
        Some(divisor(common, ((value - low) / scale).round() as u32)).filter(|&common| common != 1)
    });
    // An image of a few flat tones means its steps.
    common.filter(|&common| common == 257 || common == 256).unwrap_or(1) as f32 * scale
}

/// As smooth as they can be within `slack` of their values.
fn smoothed(samples: &RasterRegion, slack: f32) -> RasterRegion {
    let (given, [width, height]) =
        (&samples.values, samples.size.to_array().map(|side| side as usize));
    let (mut now, mut next) = (given.clone(), given.clone());
    for stride in [8, 8, 4, 4, 2, 2, 2, 1, 1, 1, 1, 1] {
        next.par_chunks_mut(width).enumerate().for_each(|(z, row)| {
            // The same distance on either side, so that a slope stays as it is at the edge.
            let down = stride.min(z).min(height - 1 - z) * width;
            for (x, value) in row.iter_mut().enumerate() {
                let (at, across) = (z * width + x, stride.min(x).min(width - 1 - x));
                let mean = (now[at] * 2.0
                    + now[at - across]
                    + now[at + across]
                    + now[at - down]
                    + now[at + down])
                    / 6.0;
                *value = mean.clamp(given[at] - slack, given[at] + slack);
            }
        });
        std::mem::swap(&mut now, &mut next);
    }
    samples.with(now)
}

/// What a level is to come near, and how near.
#[derive(Clone, Copy)]
struct LevelTarget<'a> {
    samples: &'a RasterRegion,
    quantum: f32,
    /// A smaller miss is left.
    slack: f32,
}

/// Each level holds what the ones before miss, as a player will have them, so errors do not add up.
fn pyramid(coarse: LevelTarget, finest: LevelTarget) -> RasterPyramid {
    let area = Area {
        min: [0.0; 2],
        max: (finest.samples.last().as_dvec2() * cell_m(FINEST_LEVEL)).into(),
    };
    let (mut pyramid, mut coarser) =
        (RasterPyramid { area, tiles: Vec::new() }, RasterRegion::new(0, IVec2::ZERO, IVec2::ZERO));
    for level in 0..=FINEST_LEVEL {
        let LevelTarget { samples, quantum, slack } =
            if level == FINEST_LEVEL { finest } else { coarse };
        // Past its edges, the heightmap goes on as it ends.
        let stride = 1 << (FINEST_LEVEL - level);
        let mut known = RasterRegion::new(
            level,
            IVec2::splat(-REACH),
            (samples.last() + stride - 1) / stride + REACH,
        );
        let (mut residuals, width) = (known.clone(), known.size.x as usize);
        let rows = known.values.par_chunks_mut(width).zip(residuals.values.par_chunks_mut(width));
        rows.enumerate().for_each(|(row, (known, residuals))| {
            for (column, (known, residual)) in known.iter_mut().zip(residuals).enumerate() {
                let point = IVec2::new(column as i32, row as i32) - REACH;
                *known = coarser.refined(point);
                let off = samples.at((point * stride).clamp(IVec2::ZERO, samples.last())) - *known;
                if (level == 0 || (point.x | point.y) & 1 == 1) && off.abs() > slack {
                    *residual = (off / quantum).round() * quantum;
                    *known += *residual;
                }
            }
        });
        let coded = residuals.tiles().par_bridge().filter_map(|(square, values)| {
            Some(((Channel::Lift, square), Arc::new(Tile::new(&values, quantum)?)))
        });
        pyramid.tiles.par_extend(coded);
        coarser = known;
    }
    pyramid.tiles.sort_by_key(|(key, _)| *key);
    pyramid
}
