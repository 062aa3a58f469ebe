//! Where an irradiance volume lies, and what its job is given.

use farfield_formats::features::occlusion::Occlusion;
use farfield_formats::hook;
use farfield_formats::stream::Manifest;
use farfield_world::exact::smooth_step;
use farfield_world::features::models::Placement;
use farfield_world::features::occlusion::{
    CASCADES, Daylight, GROUND_SIDE, GroundSample, IrradianceJob, LAYERS, SIDE,
};
use farfield_world::sky::{linear, luminance};
use farfield_world::space::Space;
use glam::{DQuat, DVec3, Vec3, dvec3};

use crate::features::lights::Lights;
use crate::features::models::{LocalAxes, Occluders};
use crate::features::plants::Plants;
use crate::features::precipitation;
use crate::render::StreamContext;

/// The width of the finest cells, for a camera among models.
const FINEST_CELL_M: f32 = 0.33;

/// Further from the nearest model, the cells are doubled up to this many times.
const MOST_DOUBLINGS: u8 = 2;

/// A volume is made again once the camera has crossed so many of its finest cells.
const STALE_CELLS: f32 = 6.0;

/// Or once the sun has moved by this angle in radians, or some light has changed by this share.
const STALE_LIGHT: f32 = 0.1;

/// The ground's colour counts for this share of what it bounces. The rest is the sky's own light from below, as it was painted.
const GROUND_COLOUR_SHARE: f32 = 0.65;

const SNOW_ALBEDO: f32 = 0.75;

/// The camera and the light that a volume is made for.
#[derive(Clone, Copy)]
pub(super) struct Viewpoint {
    pub(super) space: Space,
    /// In that space.
    pub(super) eye_m: DVec3,
    pub(super) daylight: Daylight,
}

impl Viewpoint {
    pub(super) fn of(StreamContext { sky, frustum, terrain, .. }: &StreamContext) -> Self {
        let (light, eye_m) = (&sky.light, frustum.camera.eye_m);
        let [horizon, _] = terrain.light_at(eye_m);
        let clouded = smooth_step(sky.weather.clouds[0].shape.x * 2.0 - 0.8);
        let sunlit =
            smooth_step((light.key.direction.y - horizon) / 0.06 + 0.5) * (1.0 - 0.8 * clouded);
        let daylight = Daylight {
            to_sun: light.key.direction.into(),
            sun: (light.key.light * sunlit).into(),
            above: light.ambient[2].into(),
            beside: light.ambient[1].into(),
            below: light.ambient[0].into(),
        };
        Self { space: frustum.space, eye_m, daylight }
    }

    /// Whether a volume with such cells that was made for this one will not do for `now`.
    pub(super) fn is_far_from(&self, now: &Self, cell_m: f32) -> bool {
        let (was, is) = (&self.daylight, &now.daylight);
        let change = |from: [f32; 3], to: [f32; 3]| Vec3::from(from).distance(to.into());
        let brightness = luminance(Vec3::from(was.above) + Vec3::from(was.sun));
        self.space.adopt(&now.space, now.eye_m).distance(self.eye_m) as f32
            > STALE_CELLS * cell_m.max(FINEST_CELL_M)
            || change(was.to_sun, is.to_sun) > STALE_LIGHT
            || change(was.sun, is.sun) + change(was.above, is.above)
                > 2.0 * STALE_LIGHT * brightness
    }

    fn axes_at(&self, middle_m: DVec3) -> LocalAxes {
        let rotation = DQuat::from_mat3(&self.space.axes()).conjugate();
        LocalAxes { origin_m: self.space.to_planet(middle_m), rotation }
    }
}

/// Where a volume lies.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Extent {
    pub(super) axes: LocalAxes,
    /// The width of its finest cells.
    pub(super) cell_m: f32,
}

/// A volume whose job waits for its meshes.
pub(super) struct Plan {
    pub(super) extent: Extent,
    pub(super) occluders: Occluders,
    /// It lacks the meshes.
    pub(super) job: IrradianceJob,
}

/// The width of the cells of the smallest grid that would reach a placement.
fn cell_to_reach_m(&Placement { centre_m, radius_m, .. }: &Placement) -> f32 {
    let half_size = Vec3::new(SIDE as f32, LAYERS as f32, SIDE as f32) / 2.0;
    ((Vec3::from(centre_m).abs() - radius_m) / half_size).max_element().max(0.0)
}

impl Plan {
    /// A volume whose cells are as fine as the nearest model needs, and at least `least_cell_m`.
    pub(super) fn around(viewpoint: &Viewpoint, world: &Manifest, least_cell_m: f32) -> Self {
        let mut nearest_m = f32::MAX;
        hook!(
            Models,
            Occluders::find(world, viewpoint.axes_at(viewpoint.eye_m), &mut |placement| {
                nearest_m = nearest_m.min(cell_to_reach_m(placement));
                None
            })
        );
        let mut cell_m = FINEST_CELL_M;
        for _ in 0..MOST_DOUBLINGS {
            cell_m *= if cell_m < least_cell_m.max(nearest_m / 2.0) { 2.0 } else { 1.0 };
        }
        Self::with_cells(viewpoint, world, cell_m)
    }

    /// A volume with its models.
    fn with_cells(viewpoint: &Viewpoint, world: &Manifest, cell_m: f32) -> Self {
        // On whole cells of the coarsest cascade, no grid shifts when the camera moves.
        let coarsest_m = cell_m * (1 << (CASCADES - 1)) as f32;
        let middle_m =
            (viewpoint.eye_m / f64::from(coarsest_m) + 0.5).floor() * f64::from(coarsest_m);
        let axes = viewpoint.axes_at(middle_m);
        let occluders = hook!(
            Models,
            Occluders::find(world, axes, &mut |placement| {
                let own_cell_m = cell_to_reach_m(placement).max(cell_m);
                (own_cell_m < coarsest_m && placement.radius_m > 0.5 * own_cell_m)
                    .then_some(0.15 * own_cell_m)
            })
        );
        let eye_m = (viewpoint.eye_m - middle_m).as_vec3().into();
        Self {
            extent: Extent { axes, cell_m },
            occluders: occluders.unwrap_or_default(),
            job: IrradianceJob {
                cell_m,
                eye_m,
                daylight: viewpoint.daylight,
                ..IrradianceJob::default()
            },
        }
    }

    /// With its plants and its ground too. `None` if nothing would be in it.
    pub(super) fn of(
        viewpoint: &Viewpoint,
        speed_m_per_s: f32,
        context: &StreamContext,
    ) -> Option<Self> {
        let StreamContext { world, terrain, quality, .. } = context;
        let occlusion = world.occlusion.as_ref().filter(|occlusion| occlusion.strength > 0.0)?;
        // A fast camera would leave a small volume before its job had ended.
        let least_cell_m = quality.least_volume_cell_m.max(speed_m_per_s / SIDE as f32 * 2.0);
        let mut plan = Self::around(viewpoint, world, least_cell_m);
        let ground_m = terrain.height_under(context.frustum.camera.eye_m).unwrap_or(f32::MIN);
        let is_among_plants =
            viewpoint.eye_m.y as f32 - ground_m < LAYERS as f32 && least_cell_m <= FINEST_CELL_M;
        if is_among_plants {
            let crowns = |axes| {
                hook!(
                    Plants,
                    Some(context.system::<Plants>()?.crowns(world, &viewpoint.space, axes))
                )
                .flatten()
            };
            if crowns(viewpoint.axes_at(viewpoint.eye_m)).is_some_and(|crowns| !crowns.is_empty()) {
                plan = Self::with_cells(viewpoint, world, FINEST_CELL_M);
                plan.job.ellipsoids = crowns(plan.extent.axes).unwrap_or_default();
            }
        }
        if plan.occluders.is_empty() && plan.job.ellipsoids.is_empty() {
            return None;
        }
        hook!(
            Lights,
            plan.job.lamps = context
                .system::<Lights>()
                .map_or(Vec::new(), |lights| lights.lamps(world, plan.extent.axes))
        );
        plan.add_ground(viewpoint, occlusion, context);
        Some(plan)
    }

    fn add_ground(
        &mut self,
        viewpoint: &Viewpoint,
        occlusion: &Occlusion,
        StreamContext { world, terrain, sky, .. }: &StreamContext,
    ) {
        let snow_cover = hook!(Precipitation, precipitation::snow_cover(world, sky)).unwrap_or(0.0);
        let Viewpoint { space, daylight, .. } = viewpoint;
        let on_level =
            Vec3::from(daylight.above) + Vec3::from(daylight.sun) * daylight.to_sun[1].max(0.0);
        let painted = (Vec3::from(daylight.below) / (on_level + 1e-5)).min(Vec3::splat(0.8));
        let middle_m = space.to_point(self.extent.axes.origin_m);
        for index in 0..CASCADES * GROUND_SIDE * GROUND_SIDE {
            let width_m = f64::from(self.extent.cell_m)
                * (SIDE << (index / GROUND_SIDE / GROUND_SIDE)) as f64;
            let [x, z] = [index, index / GROUND_SIDE]
                .map(|at| (at % GROUND_SIDE) as f64 / (GROUND_SIDE - 1) as f64 - 0.5);
            let point_m = middle_m + dvec3(x, 0.0, z) * width_m;
            let height_m = terrain.height_under(terrain.space.adopt(space, point_m)).unwrap_or(0.0);
            let zones = &world.ground.zones;
            let zone =
                zones.iter().position(|zone| height_m < zone.top_m).unwrap_or(zones.len() - 1);
            let (height_m, colour) = match world.sea {
                Some(sea) if height_m < sea.level_m => (sea.level_m, sea.deep),
                _ => (height_m, occlusion.zones[zone]),
            };
            self.job.ground.push(GroundSample {
                height_m: (space.bend(point_m.with_y(height_m.into())).y - middle_m.y) as f32,
                albedo: painted
                    .lerp(linear(colour), GROUND_COLOUR_SHARE)
                    .lerp(Vec3::splat(SNOW_ALBEDO), snow_cover)
                    .into(),
            });
        }
    }
}
