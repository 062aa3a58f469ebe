//! A scatter layer's density over one node: how well each place meets its rules.

use farfield_formats::features::plants::{Rules, ScatterRules};
use glam::{DVec2, DVec3, IVec3};

use super::ground::{GroundSamples, WATER_APRON, scale_m};
use super::level_under;
use crate::Generator;
use crate::exact::{rotated_x, smooth_step};
use crate::features::planets::Climate;
use crate::noise::{hash, signed_unit};
use crate::space::Node;

/// Instances thin out over this share of a limit.
const SOFTNESS: f32 = 0.3;

pub(super) struct DensityField<'a> {
    ground: &'a GroundSamples,
    rules: Rules,
    pub(super) seed: u32,
    /// The lowest that there is, without a sea.
    sea_level_m: f32,
    tangents: [f32; 2],
    /// Only a planet has these.
    sines: Option<[f32; 2]>,
    per_ice: f32,
    water: Option<(GroundSamples, Vec<f32>)>,
    painted: Vec<f32>,
    /// The frequency of the clumps: for each unit of a point, and for each cell of the ground samples.
    clumps: [f64; 2],
    /// The value of the noise at which a clump ends.
    edge: f32,
}

impl<'a> DensityField<'a> {
    /// The density over the node of `ground`. Water is sought in cells of `water_level`, or coarser.
    pub(super) fn new(
        generator: &Generator,
        ground: &'a GroundSamples,
        water_level: u8,
        &ScatterRules { id, rules, .. }: &ScatterRules,
        climate: &Climate,
    ) -> Self {
        let (space, sea_level_m) = (generator.space(), climate.sea_level_m.unwrap_or(f32::MIN));
        let GroundSamples { node, level, .. } = *ground;
        let [near_m, far_m] = rules.water_m;
        let is_bound = far_m < *Rules::WATER_M.end();
        let sought_m = if is_bound { far_m } else { near_m * (1.0 + SOFTNESS) };
        let cell_m = space.size_m(Node { level, ..node });
        // A gap along the shore that is much narrower than a cell would not show.
        let water =
            (is_bound || near_m > 0.0 && cell_m <= f64::from(8.0 + 2.0 * sought_m)).then(|| {
                let level = water_level
                    .min(level_under(space, (sought_m * 2.6 / WATER_APRON as f32).max(1.0)));
                let samples = GroundSamples::new(generator, node, level, WATER_APRON);
                let distances_m = samples.water_m(sea_level_m);
                (samples, distances_m)
            });
        Self {
            seed: hash(id.into(), rules.variation as i32, climate.seed),
            tangents: rules
                .slopes_deg
                .map(|slope_deg| rotated_x(slope_deg.min(89.99)))
                .map(|way| (way.y / way.x) as f32),
            sines: space.is_round().then(|| {
                rules.latitudes_deg.map(|angle_deg| {
                    if angle_deg < 90.0 { rotated_x(angle_deg).y as f32 } else { 2.0 }
                })
            }),
            per_ice: if rules.hardy { 0.0 } else { climate.per_ice },
            painted: ground.places.painted_density(generator, id),
            clumps: [scale_m(space), cell_m].map(|metres| metres / f64::from(rules.clump_m)),
            edge: exceeded_by(rules.cover),
            ground,
            rules,
            sea_level_m,
            water,
        }
    }

    /// From 0 to 1, at these shares of the way across the node, which are at `point`. `moisture` is what
    /// is left of that by a planet's deserts, and is asked only where it matters.
    pub(super) fn density(&self, shares: DVec2, point: DVec3, moisture: &dyn Fn() -> f32) -> f32 {
        let height_m = self.ground.read(&self.ground.heights_m, shares);
        if height_m < self.sea_level_m {
            return 0.0;
        }
        let (Rules { heights_m: [low_m, mut high_m], water_m: [near_m, far_m], .. }, mut share) =
            (self.rules, 1.0);
        if let Some(sines) = self.sines {
            let sine = point.y.abs() as f32;
            let iced = sine * self.per_ice;
            let warmth = 1.0 - iced * iced * iced * iced * iced;
            (share, high_m) =
                (between(sine, sines) * smooth_step(warmth * 3.0 - 1.0), high_m * warmth);
        }
        share *= between(
            height_m - if self.sea_level_m > f32::MIN { self.sea_level_m } else { 0.0 },
            [low_m, high_m],
        );
        if let Some((samples, distances_m)) = &self.water {
            share *= between(
                samples.read(distances_m, shares),
                [near_m, if far_m < *Rules::WATER_M.end() { far_m } else { f32::MAX }],
            );
        }
        if share > 0.0 {
            share *= between(self.ground.rise(shares).length() as f32, self.tangents)
                * self.clumping(point);
        }
        if share > 0.0 {
            share *= moisture();
        }
        let painted = self.ground.read(&self.painted, shares);
        share * (1.0 - painted.abs()) + painted.max(0.0)
    }

    fn clumping(&self, point: DVec3) -> f32 {
        // Clumps that are smaller than a cell would only alias.
        let evenness = smooth_step(self.clumps[1] as f32 * 2.0 - 0.5);
        let clumped = if evenness < 1.0 {
            smooth_step((self.patches(point, 0) - self.edge) * 3.5 + 0.5)
        } else {
            0.0
        };
        clumped + (self.rules.cover - clumped) * evenness
    }

    /// Noise of the clumps' size.
    pub(super) fn patches(&self, point: DVec3, salt: u32) -> f32 {
        let level = |(frequency, weight): (f64, f32)| {
            value_noise((point * self.clumps[0] + 0.37) * frequency, self.seed ^ salt) * weight
        };
        [(1.0, 0.62), (2.7, 0.38), (7.3, 0.24)].map(level).iter().sum()
    }
}

/// The value that this share of the patches is over. It fits their bell curve with roots alone, which every machine
/// rounds alike.
fn exceeded_by(share: f32) -> f32 {
    let lack = 1.0 - 2.0 * share;
    0.36 * lack / (1.0 - lack * lack).sqrt().sqrt()
}

/// One well inside the limits, and zero outside them.
fn between(value: f32, [least, most]: [f32; 2]) -> f32 {
    smooth_step((value - least + 1e-9) / (least.abs() * SOFTNESS))
        * smooth_step((most - value) / (most.abs() * SOFTNESS))
}

fn value_noise(point: DVec3, seed: u32) -> f32 {
    // Where all is positive a cast rounds down, at a fraction of the cost of `floor`.
    const SHIFT: i32 = 1 << 30;
    let point = point + f64::from(SHIFT);
    let shifted = point.as_ivec3();
    let (cell, within) =
        (shifted.wrapping_sub(IVec3::splat(SHIFT)), (point - shifted.as_dvec3()).as_vec3());
    let ease = within * within * (3.0 - 2.0 * within);
    let mix = |low: f32, high: f32, share: f32| low + (high - low) * share;
    let slice = |y: i32| {
        let corner = |x, z| signed_unit(hash(cell.x + x, cell.z + z, hash(cell.y + y, 1, seed)));
        mix(
            mix(corner(0, 0), corner(1, 0), ease.x),
            mix(corner(0, 1), corner(1, 1), ease.x),
            ease.z,
        )
    };
    mix(slice(0), slice(1), ease.y)
}
