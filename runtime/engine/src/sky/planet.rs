//! The sky of a planet, as `planet.glsl` takes it.
//!
//! A state is painted for the planet's home. High up, and where the sun stands much higher or lower
//! than it does there, the light that the air scatters takes its place.

use std::f64::consts::TAU;

use farfield_formats::features::planets::Planet;
use farfield_formats::stream::Manifest;
use farfield_world::exact::smooth_step;
use farfield_world::features::planets::Climate;
use farfield_world::pattern::threshold;
use farfield_world::sky::linear;
use farfield_world::space::Space;
use glam::{DVec3, Mat4, Vec3, Vec4, vec2, vec3};

use super::Sky;
use crate::gpu::Program;

/// The optical depth straight up, of what a density of one scatters most.
const ZENITH_DEPTH: f32 = 0.2;

/// The shares of the air's height between which the painted sky gives way.
const LANDING: [f32; 2] = [0.05, 0.16];

/// Above this sine of its height, one daylight is much like another.
const FULL_DAY: f32 = 0.35;

impl Sky {
    /// Returns the direction to the sun in the planet's axes.
    pub(super) fn stand_on(&mut self, planet: &Planet, space: &Space, over_sea_m: f32) -> Vec3 {
        let (home, to_sun) =
            (space.moved_to(planet.home_deg).axes(), self.home_light.key.direction);
        self.from_home = (space.axes().transpose() * home).as_mat3();
        self.light.key.direction = self.from_home * to_sun;
        self.light.fill.direction = self.from_home * self.light.fill.direction;

        let aloft = (over_sea_m / planet.air_height_m - LANDING[0]) / (LANDING[1] - LANDING[0]);
        let amiss = (self.light.key.direction.y.min(FULL_DAY) - to_sun.y.min(FULL_DAY)).abs();
        self.landed = smooth_step(1.0 - aloft)
            * smooth_step((0.25 - amiss) / 0.2)
            * smooth_step(planet.air_density * 4.0);
        home.as_mat3() * to_sun
    }

    /// `is_outside` leaves out the air and the clouds, and lights all of the planet as its home.
    pub(super) fn bind_planet(
        &self,
        program: &mut Program,
        (world @ Manifest { sea, .. }, planet): (&Manifest, &Planet),
        (space, eye_m): (&Space, DVec3),
        is_outside: bool,
    ) {
        let radius_m = space.radius_m() + f64::from(sea.map_or(0.0, |sea| sea.level_m));
        let depth = linear(planet.air_colour) * planet.air_density * ZENITH_DEPTH;
        // Both repeat, so that they stay precise.
        let turns = self.shell_turns + f64::from(world.day.cloud_seed) * 0.137;
        let [turned, slid] = [turns, turns / 2.0].map(|turns| turns - turns.floor());
        let Climate { per_ice, dryness, .. } = Climate::of(world);
        program
            .set("u_planet", ((eye_m - space.centre_m()).extend(1.0) / radius_m).as_vec4())
            .set("u_planet_from_offset", Mat4::from_mat3(space.axes().as_mat3()))
            .set("u_air", depth.extend(planet.air_height_m / radius_m as f32))
            .set(
                "u_shell",
                vec3(threshold(planet.cloud_cover, 2.0), (turned * TAU) as f32, slid as f32),
            )
            .set("u_landed", if is_outside { 1.0 } else { self.landed })
            .set("u_climate", vec2(per_ice, dryness))
            .set("u_sea_bed", sea.map_or(Vec4::ZERO, |sea| linear(sea.deep).extend(1.0)));
    }
}
