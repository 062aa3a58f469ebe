//! The sky at one moment: a state, or any blend of states.

use farfield_formats::world::{Body, Palette, Sky};
use glam::{Vec2, Vec3, Vec3Swizzles, vec3};

use super::{Oklab, direction, linear, place_of, sample};
use crate::tile::Texel;

/// Columns, and a row for each [`Palette`].
pub const TABLE_SIZE: [usize; 2] = [128, Palette::ALL.len()];
const WIDTH: usize = TABLE_SIZE[0];

const LUMINANCE: Vec3 = vec3(0.3, 0.5, 0.2);

/// How bright linear light looks. `colour.glsl` has the same weights.
pub fn luminance(light: Vec3) -> f32 {
    light.dot(LUMINANCE)
}

/// A sun or a moon.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CelestialBody {
    /// Its bearing and its angle above the horizon.
    pub angles_deg: Vec2,
    /// The width of its disc.
    pub size_deg: f32,
    /// In linear light, as it arrives through the air.
    pub colour: Vec3,
    /// Of its light, were it high in the sky.
    pub strength: f32,
    /// Only a moon has one.
    pub phase: Option<f32>,
    /// Under one while it comes or goes in a blend.
    pub opacity: f32,
}

impl CelestialBody {
    fn of(body: &Body, sky: &Sky) -> Self {
        let Body { azimuth_deg, elevation_deg, size_deg, colour, strength, phase } = *body;
        let colour = linear(colour) * sample(&sky.sunlight, elevation_deg).light();
        Self {
            angles_deg: Vec2::new(azimuth_deg, elevation_deg),
            size_deg,
            colour,
            strength,
            phase,
            opacity: 1.0,
        }
    }

    /// Of unit length.
    pub fn direction(&self) -> Vec3 {
        direction(self.angles_deg.x, self.angles_deg.y)
    }

    /// It fades as its disc sets.
    fn lamp(&self) -> DirectionalLight {
        let risen = (self.angles_deg.y / self.size_deg.max(2.0) + 0.5).clamp(0.0, 1.0);
        DirectionalLight {
            direction: self.direction(),
            light: self.colour * self.strength * self.opacity * risen,
            radius: self.size_deg.to_radians() / 2.0,
        }
    }

    fn blend(&self, other: &Self, share: f32) -> Self {
        let mut turn_deg = other.angles_deg - self.angles_deg;
        turn_deg.x -= (turn_deg.x / 360.0 + 0.5).floor() * 360.0;
        Self {
            angles_deg: self.angles_deg + turn_deg * share,
            size_deg: mix(self.size_deg, other.size_deg, share),
            colour: self.colour.lerp(other.colour, share),
            strength: mix(self.strength, other.strength, share),
            phase: self.phase.zip(other.phase).map(|(from, to)| mix(from, to, share)),
            opacity: mix(self.opacity, other.opacity, share),
        }
    }
}

/// The tone curve of `colour.glsl`, since the clouds' palette is as it appears on screen.
fn as_shown(light: Vec3) -> Vec3 {
    const KNEE: f32 = 0.55;
    let over = (light - KNEE).max(Vec3::ZERO);
    light - over + over * (1.0 - KNEE) / (1.0 - KNEE + over)
}

fn mix(from: f32, to: f32, share: f32) -> f32 {
    from + (to - from) * share
}

/// Light from one direction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DirectionalLight {
    /// Of unit length.
    pub direction: Vec3,
    /// On a surface that faces it, in linear light.
    pub light: Vec3,
    /// Of its disc, in radians.
    pub radius: f32,
}

/// What the sky sheds on the ground, in linear light.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Light {
    /// The brightest body. Only it casts shadows.
    pub key: DirectionalLight,
    /// The light of all the others, from where the brightest of those is.
    pub fill: DirectionalLight,
    /// On open ground that faces down, sideways and up.
    pub ambient: [Vec3; 3],
}

/// A layer of cloud.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Layer {
    /// Its cover, its softness, and its height in metres.
    pub shape: Vec3,
    /// Along X and Z.
    pub wind_m_per_s: Vec2,
}

/// The sky at one moment. Its fields are those of [`Sky`].
#[derive(Clone, Debug, PartialEq)]
#[expect(missing_docs, reason = "each is the field of its name")]
pub struct Weather {
    /// Every palette, sampled.
    table: Vec<Oklab>,
    /// How far the haze takes the fog's colours, and not the dome's.
    fog: f32,
    /// The bearing of the dome's sunward side.
    pub sunward_deg: f32,
    pub orbs: Vec<CelestialBody>,
    pub clouds: [Layer; 2],
    pub stars: f32,
    pub glare: f32,
    pub visibility_m: f32,
    pub haze_height_m: f32,
    ambient: f32,
}

impl Weather {
    /// Palettes with no stops are worked out from the dome and the bodies.
    pub fn of(sky: &Sky) -> Self {
        let layer = |index: usize| {
            let given = sky.clouds.get(index);
            let clouds = given.copied().unwrap_or_default();
            let height_m = given.map_or([1600.0, 6000.0][index], |clouds| clouds.height_m);
            Layer {
                shape: vec3(given.map_or(0.0, |clouds| clouds.cover), clouds.softness, height_m),
                wind_m_per_s: direction(clouds.wind_deg, 0.0).xz() * clouds.wind_m_per_s,
            }
        };
        let mut weather = Self {
            table: Vec::new(),
            fog: f32::from(!sky.fog.is_empty()),
            sunward_deg: sky.bodies.first().map_or(0.0, |body| body.azimuth_deg),
            orbs: sky.bodies.iter().map(|body| CelestialBody::of(body, sky)).collect(),
            clouds: [layer(0), layer(1)],
            stars: sky.stars,
            glare: sky.glare,
            visibility_m: sky.visibility_m,
            haze_height_m: sky.haze_height_m,
            ambient: sky.ambient,
        };

        let dome = |at: f32| {
            (sample(&sky.toward_sun, at).light() + sample(&sky.away_from_sun, at).light()) / 2.0
        };
        // Elevations that split the dome into bands which light level ground equally.
        let above = [20.7, 37.8, 52.2, 69.3].into_iter().map(dome).sum::<Vec3>() / 4.0;
        // Clouds and sunlit land make real shade less blue than the sky.
        let above = above.lerp(Vec3::splat(above.dot(LUMINANCE)), 0.25);
        let [key, fill] = weather.lamps();
        let (horizon, direct) = (dome(2.0), key.light + fill.light);
        // What is not sky is mostly sunlit land, which sends back a little warm light.
        let below = (direct * (0.1 + key.direction.y.max(0.0)) / sky.ambient.max(0.5) + above)
            * vec3(0.11, 0.1, 0.07);
        let following = |palette| match palette {
            Palette::Ambient => [below, below.lerp(above, 0.7), above],
            Palette::Fog => [horizon; 3],
            Palette::Clouds => [0.02, 0.14, 0.42]
                .map(|share| as_shown(above * 0.75 + horizon * 0.12 + direct * share)),
            _ => [Vec3::ONE; 3],
        };
        for palette in Palette::ALL {
            let (stops, [first, middle, last]) =
                (sky.stops(palette), following(palette).map(Oklab::of_light));
            weather.table.extend((0..WIDTH).map(|column| {
                let share = column as f32 / (WIDTH - 1) as f32;
                let followed =
                    middle.mix(if share < 0.5 { first } else { last }, (share * 2.0 - 1.0).abs());
                if stops.is_empty() { followed } else { sample(stops, place_of(palette, share)) }
            }));
        }
        // A little blur: the eye finds a line wherever a gradient changes pace.
        for row in weather.table.chunks_mut(WIDTH).take(2) {
            for _ in 0..10 {
                let mut before = row[0];
                for column in 1..WIDTH - 1 {
                    let around = before.mix(row[column + 1], 0.5);
                    (before, row[column]) = (row[column], row[column].mix(around, 0.5));
                }
            }
        }
        weather
    }

    /// That share of the way to `other`. The first sun of each is the same sun, and so on, and the
    /// same for moons. Those that are left over fade.
    pub fn blend(&self, other: &Self, share: f32) -> Self {
        let (mut orbs, mut unmatched) = (Vec::new(), other.orbs.clone());
        for orb in &self.orbs {
            let partner =
                unmatched.iter().position(|other| other.phase.is_some() == orb.phase.is_some());
            orbs.push(orb.blend(
                &partner.map_or(CelestialBody { opacity: 0.0, ..*orb }, |index| {
                    unmatched.remove(index)
                }),
                share,
            ));
        }
        orbs.extend(
            unmatched.iter().map(|orb| CelestialBody { opacity: orb.opacity * share, ..*orb }),
        );
        let layer = |index: usize| {
            let (from, to) = (self.clouds[index], other.clouds[index]);
            Layer {
                shape: from.shape.lerp(to.shape, share),
                wind_m_per_s: from.wind_m_per_s.lerp(to.wind_m_per_s, share),
            }
        };
        let turn_deg = other.sunward_deg - self.sunward_deg;
        Self {
            table: self
                .table
                .iter()
                .zip(&other.table)
                .map(|(from, to)| from.mix(*to, share))
                .collect(),
            fog: mix(self.fog, other.fog, share),
            sunward_deg: self.sunward_deg
                + (turn_deg - (turn_deg / 360.0 + 0.5).floor() * 360.0) * share,
            orbs,
            clouds: [layer(0), layer(1)],
            stars: mix(self.stars, other.stars, share),
            glare: mix(self.glare, other.glare, share),
            // Distances span orders of magnitude, so they go by their ratio.
            visibility_m: self.visibility_m * (other.visibility_m / self.visibility_m).powf(share),
            haze_height_m: self.haze_height_m
                * (other.haze_height_m / self.haze_height_m).powf(share),
            ambient: mix(self.ambient, other.ambient, share),
        }
    }

    /// The colour that share of the way along a palette's strip.
    pub fn colour(&self, palette: Palette, share: f32) -> Oklab {
        self.table
            [palette as usize * WIDTH + (share.clamp(0.0, 1.0) * (WIDTH - 1) as f32 + 0.5) as usize]
    }

    fn lamps(&self) -> [DirectionalLight; 2] {
        let (mut lamps, mut all) = (
            [DirectionalLight { direction: Vec3::Y, light: Vec3::ZERO, radius: 0.0 }; 2],
            Vec3::ZERO,
        );
        for lamp in self.orbs.iter().map(CelestialBody::lamp) {
            let outshines =
                |other: &DirectionalLight| lamp.light.dot(LUMINANCE) > other.light.dot(LUMINANCE);
            if outshines(&lamps[0]) {
                lamps = [lamp, lamps[0]];
            } else if outshines(&lamps[1]) {
                lamps[1] = lamp;
            }
            all += lamp.light;
        }
        [lamps[0], DirectionalLight { light: all - lamps[0].light, ..lamps[1] }]
    }

    /// What it sheds on the ground.
    pub fn light(&self) -> Light {
        let [key, fill] = self.lamps();
        Light {
            key,
            fill,
            ambient: [0.0, 0.5, 1.0]
                .map(|share| self.colour(Palette::Ambient, share).light() * self.ambient),
        }
    }

    /// The palettes as a texture of [`TABLE_SIZE`], in sRGB. The fog's alpha is how far it is used.
    /// In the other rows alpha is what rounding has lost of the lightness, from -0.5 to 0.5 of a level.
    pub fn texels(&self) -> Vec<Texel> {
        let texel = |(index, colour): (usize, &Oklab)| {
            let (levels, is_fog) = (colour.levels(), index / WIDTH == Palette::Fog as usize);
            let whole = (levels + 0.5).floor();
            let alpha = if is_fog { self.fog } else { (levels - whole).dot(LUMINANCE) + 0.5 };
            whole.extend(alpha * 255.0 + 0.5).to_array().map(|level| level as u8)
        };
        self.table.iter().enumerate().map(texel).collect()
    }
}

/// The states on either side of an hour, and its share of the way between them. The day goes round.
/// `None` if no state has an hour.
pub fn around_hour(skies: &[Sky], hour: f32) -> Option<([usize; 2], f32)> {
    // One measure for both sides, so that rounding cannot put a state on neither.
    let since = |(index, sky): (usize, &Sky)| {
        let gap = hour - sky.hour?;
        Some((index, gap - (gap / 24.0).floor() * 24.0))
    };
    let states = || skies.iter().enumerate().filter_map(since);
    let (before, since) = states().min_by(|a, b| a.1.total_cmp(&b.1))?;
    let (after, longest) = states().max_by(|a, b| a.1.total_cmp(&b.1))?;
    Some(([before, after], since / (since + 24.0 - longest)))
}
