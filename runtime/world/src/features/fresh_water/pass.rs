//! Lakes and rivers as one pass over the terrain, after its modifiers.

use std::sync::Arc;

use farfield_formats::features::fresh_water::Waters;
use glam::{DVec2, dvec3};

use super::channel::{Channel, Profile, add_piece};
use super::lake::lake_area;
use super::{Network, WaterSample, lake_field};
use crate::exact::smooth_step;
use crate::features::modifiers::ProjectedQuery;
use crate::noise::ValueNoise;
use crate::space::Space;
use crate::terrain::{Query, TerrainPass};
use crate::{Generator, Samples};

/// How far a lake's rim stands over its water, at least.
const RIM_M: f32 = 0.25;

/// A river that is this little over a lake or the sea has become part of that.
const MOUTH_M: f32 = 0.2;

/// Ground that is this far over the water beside it is no greener for that.
const GREEN_M: f32 = 14.0;

/// The length of the longest bars and bays.
const BARS_M: f64 = 30.0;

/// No stream is drawn narrower than so many cells, or it would fall between the points.
const LEAST_CELLS: f32 = 1.5;

#[derive(Clone, Default)]
pub(crate) struct WaterPass {
    /// Each with the space of its site.
    networks: Vec<(Space, Arc<Network>)>,
    #[cfg(not(target_arch = "wasm32"))]
    pub(crate) basins: Option<Arc<crate::features::drainage::BasinCache>>,
}

impl Generator {
    /// Carves more rivers and lakes. It must have all of its modifiers.
    pub fn add_waters(&mut self, network: &Arc<Network>) {
        let space = self.space().moved_to(network.waters.site_deg);
        self.pass_mut::<WaterPass>().networks.push((space, network.clone()));
    }
}

/// The waters near one point.
#[derive(Clone, Copy, Default)]
struct Nearby {
    channel: Channel,
    /// The [`lake_field`] of the lake that it is most in, and that one's level.
    lake: f32,
    lake_level_m: f32,
}

/// The waters near each point of a query.
struct NearbyWaters<'a> {
    query: ProjectedQuery<'a>,
    /// Empty until there are any.
    nearby: Vec<Nearby>,
    cell_m: f32,
    sea_level_m: f32,
}

impl NearbyWaters<'_> {
    fn add(&mut self, space: &Space, network: &Network) {
        let Self { query, nearby, cell_m, .. } = self;
        let (points, least_bank_m) = (query.points_in(space), 2.0 * LEAST_CELLS * *cell_m);
        let Waters { origin_m, ref lakes, sea_level_m, .. } = network.waters;
        let area = points.area.widened(least_bank_m.into());
        if !network.area.meets(&area) {
            return;
        }
        self.sea_level_m = sea_level_m;
        let mut visit = |area, each: &dyn Fn(&mut Nearby, DVec2)| {
            points.visit(area, &mut |index, place_m| {
                if nearby.is_empty() {
                    nearby.resize(points.len(), Nearby::default());
                }
                each(&mut nearby[index], place_m);
            });
        };
        for lake in lakes {
            visit(lake_area(origin_m, lake), &|own, place_m| {
                let field = lake_field(lake, (place_m - DVec2::from(origin_m)).as_vec2());
                if field > own.lake {
                    (own.lake, own.lake_level_m) = (field, lake.level_m);
                }
            });
        }
        network.visit_pieces(&area, &mut |_, piece| {
            add_piece(
                piece,
                origin_m,
                least_bank_m,
                points,
                &mut |area, add| visit(area, &|own, place_m| add(&mut own.channel, place_m)),
                &|way| {
                    let way = dvec3(way.x.into(), 0.0, way.y.into());
                    (if space.is_round() { space.axes() * way } else { way }).as_vec3()
                },
            );
        });
    }

    /// Changes the ground at one point, and tells of the water there. `built` is how much of it is a road or levelled.
    fn settle(
        &self,
        &Nearby { lake, lake_level_m, .. }: &Nearby,
        river: Option<Profile>,
        built: f32,
        ground_m: &mut f32,
    ) -> WaterSample {
        let (within_rim, offshore) = (smooth_step(2.0 * lake - 1.0), smooth_step(4.0 * lake - 4.0));
        *ground_m += (lake_level_m + RIM_M - *ground_m).max(0.0) * within_rim * (1.0 - offshore);
        let mut water = WaterSample::DRY;
        if let Some(mut river) = river {
            river.level_m += (lake_level_m - river.level_m).max(0.0) * within_rim;
            let is_over = |still_m: f32| smooth_step((river.level_m - still_m) / MOUTH_M);
            let runs = is_over(self.sea_level_m) * (1.0 - offshore * (1.0 - is_over(lake_level_m)));
            // What is built keeps its heights up to the water's edge.
            let spared = built * built * built * smooth_step(river.ashore_m / 4.0);
            let change_m =
                (river.level_m + river.rise_m - *ground_m) * river.share * (1.0 - spared);
            *ground_m += change_m * if change_m > 0.0 { runs } else { 1.0 };
            water = river_sample(&river, *ground_m, self.cell_m);
            water.flow *= runs;
        }
        let depth_m = lake_level_m - *ground_m;
        if lake >= 1.0 {
            water.level_m = water.level_m.max(lake_level_m);
        }
        if lake > 0.0 {
            let depth_m = if lake < 1.0 { -depth_m.abs() } else { depth_m };
            let green = smooth_step(lake) * smooth_step(1.0 + depth_m / GREEN_M);
            let gravel = within_rim * smooth_step(2.0 + depth_m * 6.0);
            water.wetness = water.wetness.max(WaterSample::wetness_of(green, gravel, depth_m));
            if depth_m > water.depth_m && depth_m > -1.0 - self.cell_m {
                (water.depth_m, water.opacity) = (depth_m, 1.0);
            }
        }
        water
    }
}

/// For points that are `cell_m` apart.
fn river_sample(river: &Profile, ground_m: f32, cell_m: f32) -> WaterSample {
    let &Profile { level_m, half_width_m, ashore_m, gravel_m, flow, .. } = river;
    let mut depth_m = level_m - ground_m;
    let green = river.share * smooth_step(1.0 + depth_m / GREEN_M);
    if ashore_m >= 0.0 {
        depth_m = depth_m.min(-0.1 * ashore_m);
    }
    let drawn_half_m = half_width_m.max(cell_m * LEAST_CELLS / 2.0);
    let (narrowness, outside_m) =
        (half_width_m / drawn_half_m, ashore_m + half_width_m - drawn_half_m);
    let gravel = smooth_step(1.0 + gravel_m - ashore_m) * narrowness;
    let wetness = WaterSample::wetness_of(green, gravel, depth_m);
    if narrowness < 1.0 {
        depth_m = depth_m.max(-outside_m / drawn_half_m * river.depth_m);
    }
    WaterSample {
        level_m: if ashore_m < 0.0 { level_m } else { f32::MIN },
        depth_m: if outside_m < cell_m * LEAST_CELLS { depth_m } else { f32::MIN },
        opacity: (narrowness * narrowness.sqrt()).sqrt(),
        flow,
        wetness,
    }
}

impl TerrainPass for WaterPass {
    fn shape(&self, generator: &Generator, query: Query, resolution_m: f64, samples: &mut Samples) {
        let mut all = NearbyWaters {
            query: ProjectedQuery::new(generator.space(), query),
            nearby: Vec::new(),
            cell_m: resolution_m as f32,
            sea_level_m: f32::MIN,
        };
        self.networks.iter().for_each(|(space, network)| all.add(space, network));
        #[cfg(not(target_arch = "wasm32"))]
        if let (Some(basins), Query::Grid(grid)) = (&self.basins, query) {
            let area = grid.area().widened(resolution_m * f64::from(2.0 * LEAST_CELLS));
            basins.over(area).iter().for_each(|network| all.add(generator.space(), network));
        }
        let mut noise = ValueNoise::new(1.0 / BARS_M, 0);
        for (index, nearby) in all.nearby.iter().enumerate() {
            let river = nearby.channel.profile(&mut |at_m| noise.at(dvec3(at_m.x, 0.0, at_m.y)));
            let built = samples.built.get(index).copied().unwrap_or(0.0);
            samples.water.push(if river.is_some() || nearby.lake > 0.0 {
                all.settle(nearby, river, built, &mut samples.heights_m[index])
            } else {
                WaterSample::DRY
            });
        }
    }

    #[cfg(not(target_arch = "wasm32"))]
    fn boxed_clone(&self) -> Box<dyn TerrainPass> {
        Box::new(self.clone())
    }
}
