//! A scatter layer's density over one node: how well each place meets its rules.

use farfield_formats::features::plants::{Rules, ScatterRules};
use glam::DVec3;

use super::ground::{GroundPoint, GroundSamples};
use super::water::WaterFields;
use crate::Generator;
use crate::exact::{rotated_x, smooth_step};
use crate::features::planets::Climate;
use crate::noise::ValueNoise;
use crate::noise::hash;
use crate::space::Node;

/// Instances thin out over this share of a limit.
const SOFTNESS: f32 = 0.3;

pub(super) struct DensityField<'a> {
    ground: &'a GroundSamples,
    rules: Rules,
    pub(super) seed: u32,
    /// The lowest that there is, without a sea.
    sea_level_m: f32,
    /// Nothing stands lower: the top of the beach, or the sea itself for what is hardy.
    lowest_m: f32,
    tangents: [f32; 2],
    /// Only a planet has these.
    sines: Option<[f32; 2]>,
    per_ice: f32,
    /// The index of its distances to water, if its rules ask about those.
    water: Option<usize>,
    painted: Option<Vec<f32>>,
    clumps: ValueNoise,
    /// How far the clumps give way to their mean. Those that are smaller than a cell would only alias.
    evenness: f32,
    /// The value of the noise at which a clump ends.
    edge: f32,
}

impl<'a> DensityField<'a> {
    /// The density over the node of `ground`. It adds to `waters` what its rules need.
    pub(super) fn new(
        generator: &Generator,
        ground: &'a GroundSamples,
        waters: &mut WaterFields,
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
        let water = (is_bound || near_m > 0.0 && cell_m <= f64::from(8.0 + 2.0 * sought_m))
            .then(|| waters.reaching(generator, node, sought_m, sea_level_m));
        let seed = hash(id.into(), rules.variation as i32, climate.seed);
        Self {
            seed,
            tangents: rules
                .slopes_deg
                .map(|slope_deg| rotated_x(slope_deg.min(89.99)))
                .map(|way| (way.y / way.x) as f32),
            sines: space.is_round().then(|| {
                rules.latitudes_deg.map(|angle_deg| {
                    if angle_deg < 90.0 { rotated_x(angle_deg).y as f32 } else { 2.0 }
                })
            }),
            lowest_m: sea_level_m + if rules.hardy { 0.0 } else { climate.beach_m },
            per_ice: if rules.hardy { 0.0 } else { climate.per_ice },
            painted: Some(ground.places.painted_density(generator, id))
                .filter(|painted| painted.iter().any(|&density| density != 0.0)),
            clumps: ValueNoise::new(ground.scale_m / f64::from(rules.clump_m), seed),
            evenness: smooth_step((cell_m / f64::from(rules.clump_m)) as f32 * 2.0 - 0.5),
            edge: exceeded_by(rules.cover),
            ground,
            rules,
            sea_level_m,
            water,
        }
    }

    /// From 0 to 1. `moisture` is what is left of that by a planet's deserts, and is asked only where it matters.
    pub(super) fn density(
        &mut self,
        &GroundPoint { shares, location, point, height_m, steepness }: &GroundPoint,
        waters: &WaterFields,
        moisture: &dyn Fn() -> f32,
    ) -> f32 {
        if height_m < self.lowest_m {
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
        if let Some(index) = self.water.filter(|_| share > 0.0) {
            share *= between(
                waters.fields[index].at(shares),
                [near_m, if far_m < *Rules::WATER_M.end() { far_m } else { f32::MAX }],
            );
        }
        if share > 0.0 {
            let level = between(steepness, self.tangents);
            share *= if level > 0.0 { level * self.clumping(point) } else { 0.0 };
        }
        if share > 0.0 {
            share *= moisture();
        }
        let Some(painted) = &self.painted else { return share };
        let painted = self.ground.read(painted, location);
        share * (1.0 - painted.abs()) + painted.max(0.0)
    }

    fn clumping(&mut self, point: DVec3) -> f32 {
        let clumped = if self.evenness < 1.0 {
            smooth_step((self.clumps.at(point) - self.edge) * 3.5 + 0.5)
        } else {
            0.0
        };
        clumped + (self.rules.cover - clumped) * self.evenness
    }
}

/// The value that this share of the clump noise is over. It fits its bell curve with roots alone, which every machine
/// rounds alike.
fn exceeded_by(share: f32) -> f32 {
    let lack = 1.0 - 2.0 * share;
    0.36 * lack / (1.0 - lack * lack).sqrt().sqrt()
}

/// One well inside the limits, and zero outside them.
#[inline(always)]
fn between(value: f32, [least, most]: [f32; 2]) -> f32 {
    let ease =
        |inside: f32, width: f32| if inside > width { 1.0 } else { smooth_step(inside / width) };
    ease(value - least + 1e-9, least.abs() * SOFTNESS) * ease(most - value, most.abs() * SOFTNESS)
}
