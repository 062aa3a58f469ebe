//! The sky of the moment: which state it is in, and how it moves on.

mod uniforms;

pub use uniforms::{bind_light, palette_texture};

use farfield_formats::hook;
use farfield_formats::stream::Manifest;
use farfield_world::exact::smooth_step;
use farfield_world::sky::{DirectionalLight, Light, Weather, around_hour, rays_to};
use farfield_world::space::Ray;
use glam::{DVec2, DVec3, Mat3};

use crate::gpu::{Gpu, GpuError, Texture};
use crate::terrain::Terrain;

/// How long the way from one state to another takes.
const BLEND_S: f32 = 2.0;

/// The rays to a small disc are spread this far, in radians, so that its glare does not wink out.
const LEAST_SPREAD: f32 = 0.012;

/// Which sky to show.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SkyChoice {
    /// By its index in the manifest.
    State(usize),
    /// The blend of the states on either side of that hour.
    Hour(f32),
}

/// The sky of the moment, and the light that it gives.
pub struct SkyState {
    pub(crate) choice: SkyChoice,
    /// Whether the hour moves on.
    pub(crate) plays: bool,
    /// Each state that has been shown since the last edit.
    states: Vec<Option<Weather>>,
    /// What was showing when the choice was made, and the share of the way that has been gone since.
    leaving: Option<(Weather, f32)>,
    is_outdated: bool,
    /// For each state, its share of what is showing. It is empty until the first blend.
    shares: Vec<f32>,
    /// Those of `leaving`.
    left_shares: Vec<f32>,
    pub(crate) weather: Weather,
    /// As it is painted, and as it falls where the eye is.
    pub(crate) home_light: Light,
    /// The sun or the moon, whichever lights the scene.
    pub light: Light,
    /// Takes the directions of a planet's home to those of the eye.
    pub(crate) from_home: Mat3,
    /// How far the painted sky has taken the place of a planet's air.
    pub(crate) landed: f32,
    pub(crate) palettes: Texture,
    /// How far the heaped clouds have drifted, and how far the veil has along its wind.
    heaps_m: DVec2,
    veil_m: f64,
    /// For the key light and the fill, the share of the rays to it that is free.
    pub(crate) in_sight: [f32; 2],
}

impl SkyState {
    pub(crate) fn new(gpu: &Gpu, world: &Manifest) -> Result<Self, GpuError> {
        let weather = Weather::of(&world.skies[0]);
        Ok(Self {
            choice: SkyChoice::State(0),
            plays: world.day.plays,
            states: Vec::new(),
            leaving: None,
            is_outdated: false,
            shares: Vec::new(),
            left_shares: Vec::new(),
            light: weather.light(),
            home_light: weather.light(),
            from_home: Mat3::IDENTITY,
            landed: 1.0,
            palettes: palette_texture(gpu, &weather)?,
            weather,
            heaps_m: DVec2::ZERO,
            veil_m: 0.0,
            in_sight: [0.0; 2],
        })
    }

    /// The states have been edited.
    pub(crate) fn forget(&mut self) {
        (self.states, self.is_outdated) = (Vec::new(), true);
    }

    pub(crate) fn choose(&mut self, choice: SkyChoice, blends: bool) {
        if std::mem::replace(&mut self.choice, choice) != choice {
            (self.leaving, self.is_outdated) = (blends.then(|| (self.weather.clone(), 0.0)), true);
        }
    }

    pub(crate) fn is_blending(&self) -> bool {
        self.leaving.is_some()
    }

    /// The share that the state of that index has in what is showing.
    pub(crate) fn share_of(&self, index: usize) -> f32 {
        self.shares.get(index).copied().unwrap_or(f32::from(index == 0))
    }

    /// Whether the painted sky shows, and has any cloud in it.
    pub(crate) fn has_clouds(&self) -> bool {
        self.landed > 0.0 && self.weather.clouds.iter().any(|layer| layer.shape.x > 0.0)
    }

    /// Whether any cloud drifts.
    pub(crate) fn has_wind(&self) -> bool {
        self.weather
            .clouds
            .iter()
            .any(|layer| layer.shape.x * layer.wind_m_per_s.length_squared() > 0.0)
    }

    /// Moves the day and a blend on by `elapsed_s`, and the clouds by `wind_s`. True if more has
    /// changed than where the clouds are. It takes a few hundred blends of colours, and one small upload.
    pub(crate) fn update(&mut self, world: &Manifest, elapsed_s: f32, wind_s: f64) -> bool {
        let [heaps, veil] = self.weather.clouds.map(|layer| layer.wind_m_per_s.as_dvec2() * wind_s);
        (self.heaps_m, self.veil_m) = (self.heaps_m + heaps, self.veil_m + veil.length());
        if self.plays {
            self.plays = hook!(SkyBlending, self.play(world, elapsed_s)).is_some() && self.plays;
        }
        if !std::mem::take(&mut self.is_outdated) && self.leaving.is_none() {
            return false;
        }
        if hook!(SkyBlending, self.blend(world, elapsed_s)).is_none() {
            (self.weather, self.leaving) = (Weather::of(&world.skies[0]), None);
        }
        self.home_light = self.weather.light();
        uniforms::rewrite(&self.palettes, &self.weather);
        true
    }

    fn blend(&mut self, world: &Manifest, elapsed_s: f32) {
        self.states.resize(world.skies.len(), None);
        let (pair, share) = match self.choice {
            SkyChoice::State(index) => ([index.min(world.skies.len() - 1); 2], 0.0),
            SkyChoice::Hour(hour) => around_hour(&world.skies, hour).unwrap_or(([0; 2], 0.0)),
        };
        let [from, to] = pair.map(|index| {
            self.states[index].get_or_insert_with(|| Weather::of(&world.skies[index])).clone()
        });
        self.weather = from.blend(&to, share);
        if self.leaving.as_ref().is_some_and(|&(_, gone)| gone == 0.0) {
            self.left_shares = (0..world.skies.len()).map(|index| self.share_of(index)).collect();
        }
        self.shares = vec![0.0; world.skies.len()];
        self.shares[pair[0]] += 1.0 - share;
        self.shares[pair[1]] += share;
        if let Some((_, gone)) = &mut self.leaving {
            *gone += elapsed_s / BLEND_S;
        }
        self.leaving.take_if(|(_, gone)| *gone >= 1.0);
        if let Some((left, gone)) = &self.leaving {
            let eased = smooth_step(*gone);
            self.weather = left.blend(&self.weather, eased);
            for (share, left) in self.shares.iter_mut().zip(&self.left_shares) {
                *share = left + (*share - left) * eased;
            }
        }
    }

    fn play(&mut self, world: &Manifest, elapsed_s: f32) {
        match self.choice {
            SkyChoice::Hour(hour) => {
                let hour = hour + elapsed_s * 24.0 / world.day.length_s;
                (self.choice, self.is_outdated) =
                    (SkyChoice::Hour(hour - (hour / 24.0).floor() * 24.0), true);
            }
            // From a state that has no hour, it joins the day at the first that has.
            SkyChoice::State(index) => match world
                .skies
                .iter()
                .skip(index)
                .take(1)
                .chain(&world.skies)
                .find_map(|sky| sky.hour)
            {
                Some(hour) => self.choose(SkyChoice::Hour(hour), true),
                None => self.plays = false,
            },
        }
    }

    /// Has the light fall as it is painted. A planet then moves it to where the eye is.
    pub(crate) fn reset_light(&mut self) {
        (self.light, self.from_home, self.landed) = (self.home_light, Mat3::IDENTITY, 1.0);
    }

    /// Casts the rays that the glare goes by.
    pub(crate) fn look_from(&mut self, eye_m: DVec3, terrain: &Terrain) {
        self.in_sight = [self.light.key, self.light.fill].map(|lamp| {
            rays(&lamp, eye_m, terrain).filter(|(_, blocked_m)| blocked_m.is_none()).count() as f32
                / 9.0
        });
    }
}

/// The 3 x 3 rays to a light, if it shines, each with how far it gets before the terrain blocks it.
/// One that points under the horizon meets the rim of the world, or a planet's sea.
pub fn rays(
    lamp: &DirectionalLight,
    eye_m: DVec3,
    terrain: &Terrain,
) -> impl Iterator<Item = (Ray, Option<f64>)> {
    let count = if lamp.light.max_element() > 0.0 { 9 } else { 0 };
    rays_to(lamp.direction, lamp.radius.max(LEAST_SPREAD)).into_iter().take(count).map(
        move |direction| {
            let ray = Ray { origin: eye_m, direction: direction.as_dvec3() };
            let blocked_m = terrain.shown().cast(&terrain.space, &ray).map(|hit| hit.distance_m);
            let over_m = eye_m.y - f64::from(terrain.sea_level_m().unwrap_or(f32::MIN));
            let dip_cosine = if terrain.space.is_round() {
                1.0 / (1.0 + over_m / terrain.space.radius_m())
            } else {
                1.0
            };
            let has_set = direction.y < 0.0
                && f64::from(1.0 - direction.y * direction.y) < dip_cosine * dip_cosine;
            (ray, blocked_m.or(has_set.then_some(f64::INFINITY)))
        },
    )
}
