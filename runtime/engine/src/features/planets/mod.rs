//! What a planet adds to the sky, as `atmosphere.glsl` takes it, and its fixed meshes.
//!
//! A state of the sky is painted for the planet's home. High up, and where the sun stands much higher or lower than it
//! does there, the light that the air scatters takes its place.

pub mod fixed_mesh;

use std::f64::consts::TAU;

use farfield_formats::features::planets::Tessellation;
use farfield_formats::stream::Manifest;
use farfield_world::exact::smooth_step;
use farfield_world::features::planets::Climate;
use farfield_world::pattern::threshold;
use farfield_world::sky::linear;
use glam::{Mat4, Vec4, vec2, vec3};

use crate::camera::{View, ViewKind, wrapped};
use crate::gpu::{GpuError, Program};
use crate::render::{SceneView, Status, StreamContext, System, UpdateContext};
use crate::terrain::Terrain;
use fixed_mesh::FixedMesh;

/// The optical depth straight up, of what a density of one scatters most.
const ZENITH_DEPTH: f32 = 0.2;

/// The shares of the air's height between which the painted sky gives way.
const LANDING: [f32; 2] = [0.05, 0.16];

/// Above this sine of its height, one daylight is much like another.
const FULL_DAY: f32 = 0.35;

#[derive(Default)]
pub(super) struct Planet {
    /// How often the shell of cloud has gone round.
    shell_revolutions: f64,
}

impl System for Planet {
    fn update(&mut self, context: &mut UpdateContext) {
        let UpdateContext { world, terrain, sky, frustum, .. } = context;
        let mesh = world.planet.map_or(Tessellation::Chunks, |planet| planet.mesh);
        FixedMesh::follow(mesh, terrain);
        let Some(planet) = world.planet else { return };
        self.shell_revolutions += f64::from(planet.cloud_deg_per_s) * context.wind_s / 360.0;

        let (space, to_sun) = (&frustum.space, sky.home_light.key.direction);
        let home = space.moved_to(planet.home_deg).axes();
        sky.from_home = (space.axes().transpose() * home).as_mat3();
        sky.light.key.direction = sky.from_home * to_sun;
        sky.light.fill.direction = sky.from_home * sky.light.fill.direction;
        context.to_sun = home.as_mat3() * to_sun;

        let over_sea_m = frustum.camera.eye_m.y as f32 - world.sea_level_m().unwrap_or(0.0);
        let aloft = (over_sea_m / planet.air_height_m - LANDING[0]) / (LANDING[1] - LANDING[0]);
        let amiss = (sky.light.key.direction.y.min(FULL_DAY) - to_sun.y.min(FULL_DAY)).abs();
        sky.landed = smooth_step(1.0 - aloft)
            * smooth_step((0.25 - amiss) / 0.2)
            * smooth_step(planet.air_density * 4.0);
    }

    fn stream(&mut self, context: &mut StreamContext) -> Result<(), GpuError> {
        FixedMesh::build_if_ready(context.gpu, context.terrain)
    }

    fn bind(
        &self,
        program: &mut Program,
        SceneView { world, terrain, sky, .. }: SceneView,
        view: &View,
    ) {
        let (Some(planet), space) = (world.planet, &terrain.space) else { return };
        let radius_m = space.radius_m() + f64::from(world.sea_level_m().unwrap_or(0.0));
        let depth = linear(planet.air_colour) * planet.air_density * ZENITH_DEPTH;
        // Both repeat, so that they stay precise.
        let revolutions = self.shell_revolutions + f64::from(world.day.cloud_seed) * 0.137;
        let [turned, slid] = [revolutions, revolutions / 2.0].map(|count| count - count.floor());
        let Climate { per_ice, dryness, .. } = Climate::of(world);
        // An external view leaves out the air and the clouds, and lights all of the planet as its home.
        let landed = if view.kind == ViewKind::External { 1.0 } else { sky.landed };
        program
            .set(
                "u_planet",
                ((view.camera.eye_m - space.centre_m()).extend(1.0) / radius_m).as_vec4(),
            )
            .set("u_planet_from_offset", Mat4::from_mat3(space.axes().as_mat3()))
            .set("u_plane_eye", wrapped(view.plane_eye_m(space)))
            .set("u_air", depth.extend(planet.air_height_m / radius_m as f32))
            .set(
                "u_shell",
                vec3(threshold(planet.cloud_cover, 2.0), (turned * TAU) as f32, slid as f32),
            )
            .set("u_landed", landed)
            .set("u_climate", vec2(per_ice, dryness))
            .set("u_sea_bed", world.sea.map_or(Vec4::ZERO, |sea| linear(sea.deep).extend(1.0)));
    }

    fn report(&self, world: &Manifest, _: &Terrain, status: &mut Status) {
        status.is_animated |=
            world.planet.is_some_and(|planet| planet.cloud_cover * planet.cloud_deg_per_s > 0.0);
    }
}
