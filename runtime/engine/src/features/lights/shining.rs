//! The lights of a world as one moment has them.

use std::f32::consts::TAU;

use farfield_formats::features::lights::{Emitter, PlacedLight};
use farfield_formats::stream::Manifest;
use farfield_world::exact::smooth_step;
use farfield_world::sky::{linear, luminance};
use farfield_world::space::Space;
use glam::{DVec3, Vec3, Vec4};

use crate::sky::SkyState;

/// Lights come on while the light on level, white ground falls from the second of these to the first.
const DUSK: [f32; 2] = [0.22, 0.36];

/// From 0 by day to 1 by night.
pub(super) fn dusk(sky: &SkyState) -> f32 {
    let (key, ambient) = (sky.light.key, sky.light.ambient[2]);
    // Away from its home, a planet's air takes the place of the painted sky.
    let skylight = smooth_step(key.direction.y * 5.0 + 0.5).max(sky.landed);
    let daylight = luminance(ambient * skylight + key.light * key.direction.y.max(0.0));
    smooth_step((DUSK[1] - daylight) / (DUSK[1] - DUSK[0]))
}

/// A light that is on.
#[derive(Clone, Copy)]
pub(super) struct Shining {
    /// Its index in the manifest.
    pub(super) index: usize,
    pub(super) emitter: Emitter,
    /// In the camera's space.
    pub(super) position_m: DVec3,
    pub(super) direction: Vec3,
    /// How far it is on.
    pub(super) share: f32,
}

impl Shining {
    pub(super) fn all(world: &Manifest, space: &Space, dusk: f32) -> Vec<Self> {
        let of = |(index, light): (usize, &PlacedLight)| {
            let emitter = world.lights.emitters[light.emitter as usize];
            let is_shown = light.object.is_none_or(|id| {
                world.models[id.model as usize].instances[id.instance as usize].scale > 0.0
            });
            // They do not all come on at once.
            let share = if emitter.at_dusk {
                smooth_step(dusk * 4.0 - 3.0 * scrambled(index))
            } else {
                1.0
            };
            (is_shown && share * emitter.intensity > 0.0).then(|| Self {
                index,
                emitter,
                position_m: space.to_point(light.position_m.into()),
                direction: space.axes().transpose().as_mat3()
                    * light.direction.map_or(Vec3::ZERO, Vec3::from),
                share,
            })
        };
        world.lights.placed.iter().enumerate().filter_map(of).collect()
    }

    /// At one metre, in linear light. `phase` is the time as a share of its loop.
    pub(super) fn light(&self, phase: f32) -> Vec3 {
        // Whole numbers of beats in the loop, of about 1.5, 4 and 9 a second.
        let beat =
            |count: f32| ((phase * count + scrambled(self.index) * count * 0.01) * TAU).sin();
        let flame = 0.25 * beat(367.0) + 0.15 * beat(947.0) + 0.1 * beat(2141.0);
        linear(self.emitter.colour)
            * self.emitter.intensity
            * self.share
            * (1.0 + self.emitter.flicker * flame)
    }

    /// For a spot light, the angles from its axis at which it ends and at which it is full, in radians.
    pub(super) fn cone(&self) -> Option<[f32; 2]> {
        let outer = self.emitter.cone_deg?.to_radians() / 2.0;
        Some([outer, outer * (1.0 - self.emitter.softness)])
    }

    /// Its cone is full where the product of this with a direction and one is over one, and ends where that is zero.
    pub(super) fn cone_plane(&self) -> Vec4 {
        self.cone().map_or(Vec4::W, |angles| {
            let [outer, inner] = angles.map(f32::cos);
            self.direction.extend(-outer) / (inner - outer).max(1e-4)
        })
    }
}

/// A number from 0 to 1 that differs much from one light to the next.
fn scrambled(index: usize) -> f32 {
    (index as u32).wrapping_mul(0x9e37_79b9) as f32 / u32::MAX as f32
}
