use serde::{Deserialize, Serialize};

use super::{ROTATION_DEG, SHARE, Srgb};
use crate::check::{Check, Checked, Range, list, within};
use crate::features::grading::CameraSettings;
use crate::features::mist::Mist;
use crate::features::precipitation::Precipitation;
use crate::features::volumetric_clouds::VolumetricClouds;
use crate::omitted::is_default;

/// One state of the sky: the dome, what is in it, and the light and haze that it gives the ground.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Sky {
    /// What views and visitors call it.
    pub name: String,
    /// Its place in the [`Day`], if it has one.
    pub hour: Option<f32>,
    /// [`Palette::TowardSun`].
    pub toward_sun: Vec<Stop>,
    /// [`Palette::AwayFromSun`].
    pub away_from_sun: Vec<Stop>,
    /// [`Palette::Sunlight`].
    pub sunlight: Vec<Stop>,
    /// [`Palette::Ambient`].
    pub ambient_light: Vec<Stop>,
    /// [`Palette::Fog`].
    pub fog: Vec<Stop>,
    /// [`Palette::Clouds`].
    pub cloud_light: Vec<Stop>,
    /// Suns and moons. The dome's two sides go by the first.
    pub bodies: Vec<Body>,
    /// The first layer is heaped, and the second is a veil.
    pub clouds: Vec<Clouds>,
    /// How brightly they shine.
    pub stars: f32,
    /// Multiplies the ambient light.
    pub ambient: f32,
    /// How much a sun in plain sight dazzles.
    pub glare: f32,
    /// The distance over which low air hides about two thirds of what lies behind it.
    pub visibility_m: f32,
    /// The height over which that haze thins by two thirds.
    pub haze_height_m: f32,
    /// How lit surfaces are turned into a picture.
    #[serde(skip_serializing_if = "is_default")]
    pub camera: CameraSettings,
    /// How strongly shafts of light spread from the sun, past whatever stands before it.
    #[serde(skip_serializing_if = "is_default")]
    pub shafts: f32,
    /// Mist in the valleys.
    #[serde(skip_serializing_if = "is_default")]
    pub mist: Option<Mist>,
    /// Clouds at a true height.
    #[serde(skip_serializing_if = "is_default")]
    pub volumetric_clouds: Option<VolumetricClouds>,
    /// Rain and snow.
    #[serde(skip_serializing_if = "is_default")]
    pub precipitation: Option<Precipitation>,
}

#[expect(missing_docs, reason = "each is the range of the field of its name")]
impl Sky {
    pub const HOUR: Range = 0.0..=24.0;
    pub const BODIES: Range<usize> = 0..=1000;
    pub(crate) const CLOUDS: Range<usize> = 0..=2;
    pub const AMBIENT: Range = 0.0..=4.0;
    pub const VISIBILITY_M: Range = 100.0..=500_000.0;
    pub const HAZE_HEIGHT_M: Range = 50.0..=10_000.0;
}

impl Sky {
    /// How many states a world may have.
    pub const STATES: Range<usize> = 1..=64;

    /// That palette's stops.
    pub fn stops(&self, palette: Palette) -> &Vec<Stop> {
        [
            &self.toward_sun,
            &self.away_from_sun,
            &self.sunlight,
            &self.ambient_light,
            &self.fog,
            &self.cloud_light,
        ][palette as usize]
    }

    /// That palette's stops, to change.
    pub fn stops_mut(&mut self, palette: Palette) -> &mut Vec<Stop> {
        match palette {
            Palette::TowardSun => &mut self.toward_sun,
            Palette::AwayFromSun => &mut self.away_from_sun,
            Palette::Sunlight => &mut self.sunlight,
            Palette::Ambient => &mut self.ambient_light,
            Palette::Fog => &mut self.fog,
            Palette::Clouds => &mut self.cloud_light,
        }
    }
}

impl Default for Sky {
    fn default() -> Self {
        let dome = |colours: [u32; 4]| {
            [0.0, 8.0, 28.0, 90.0]
                .into_iter()
                .zip(colours)
                .map(|(at, rgb)| (at, Srgb::hex(rgb)).into())
                .collect()
        };
        Self {
            name: "Day".into(),
            hour: None,
            toward_sun: dome([0xee_e6d8, 0xc9_dcec, 0x7f_b0e6, 0x37_6cc0]),
            away_from_sun: dome([0xc4_d5e6, 0x9f_c2e8, 0x5c_94da, 0x37_6cc0]),
            sunlight: Vec::new(),
            ambient_light: Vec::new(),
            fog: Vec::new(),
            cloud_light: Vec::new(),
            bodies: vec![Body::default()],
            clouds: vec![Clouds::default()],
            stars: 0.0,
            ambient: 1.0,
            glare: 0.5,
            visibility_m: 30_000.0,
            haze_height_m: 2200.0,
            camera: CameraSettings::default(),
            shafts: 0.0,
            mist: None,
            volumetric_clouds: None,
            precipitation: None,
        }
    }
}

impl Check for Sky {
    fn check(&self) -> Checked {
        within("hour", self.hour.unwrap_or(0.0), Self::HOUR)?;
        for palette in Palette::ALL {
            let stops = self.stops(palette);
            list(palette.field(), stops, usize::from(palette.is_dome())..=Stop::MOST)?;
            stops
                .iter()
                .try_for_each(|stop| within(palette.field(), stop.at, 0.0..=palette.span()))?;
        }
        list("bodies", &self.bodies, Self::BODIES)?;
        list("clouds", &self.clouds, Self::CLOUDS)?;
        within("stars", self.stars, SHARE)?;
        within("ambient", self.ambient, Self::AMBIENT)?;
        within("glare", self.glare, SHARE)?;
        within("visibility_m", self.visibility_m, Self::VISIBILITY_M)?;
        within("haze_height_m", self.haze_height_m, Self::HAZE_HEIGHT_M)?;
        self.effects().check()
    }
}

/// One of a sky's gradients. Any but the dome's may have no stops, and then follows the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Palette {
    /// The dome on the sun's side as it appears on screen, by degrees above the horizon.
    TowardSun,
    /// The dome on the side away from the sun, by degrees above the horizon.
    AwayFromSun,
    /// What the air leaves of a body's light, by that body's degrees above the horizon.
    Sunlight,
    /// The light in the shade, from a surface that faces down (0) to one that faces up (1).
    Ambient,
    /// The haze, from where it is thin (0) to where it gives way to the dome (1).
    Fog,
    /// From a cloud's darkest base (0) to its brightest edge (1).
    Clouds,
}

impl Palette {
    /// Every one.
    pub const ALL: [Self; 6] = [
        Self::TowardSun,
        Self::AwayFromSun,
        Self::Sunlight,
        Self::Ambient,
        Self::Fog,
        Self::Clouds,
    ];

    /// Whether it is one of the first two.
    pub fn is_dome(self) -> bool {
        (self as u8) < 2
    }

    /// Where its last stop may be.
    pub fn span(self) -> f32 {
        if (self as u8) < 3 { 90.0 } else { 1.0 }
    }

    fn field(self) -> &'static str {
        ["toward_sun", "away_from_sun", "sunlight", "ambient_light", "fog", "cloud_light"]
            [self as usize]
    }
}

/// One colour of a palette, written as a pair. Stops may come in any order.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "(f32, Srgb)", into = "(f32, Srgb)")]
pub struct Stop {
    /// Its place, as its [`Palette`] counts.
    pub at: f32,
    /// The colour there.
    pub colour: Srgb,
}

impl Stop {
    /// How many a palette may have.
    pub const MOST: usize = 24;
}

impl From<(f32, Srgb)> for Stop {
    fn from((at, colour): (f32, Srgb)) -> Self {
        Self { at, colour }
    }
}

impl From<Stop> for (f32, Srgb) {
    fn from(stop: Stop) -> Self {
        (stop.at, stop.colour)
    }
}

impl Check for Stop {
    /// Its range is its palette's.
    fn check(&self) -> Checked {
        Ok(())
    }
}

/// A sun, or with a phase a moon.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Body {
    /// Its compass bearing: 0 is north, 90 is east.
    pub azimuth_deg: f32,
    /// Its angle above the horizon.
    pub elevation_deg: f32,
    /// The width of its disc.
    pub size_deg: f32,
    /// The colour of its disc and its light.
    pub colour: Srgb,
    /// At 1, a surface that faces it shows its own colour.
    pub strength: f32,
    /// From new (0) through full (0.5) to new again. It changes the disc, and not the strength.
    pub phase: Option<f32>,
}

#[expect(missing_docs, reason = "each is the range of the field of its name")]
impl Body {
    pub const ELEVATION_DEG: Range = -90.0..=90.0;
    pub const SIZE_DEG: Range = 0.2..=40.0;
    pub const STRENGTH: Range = 0.0..=10.0;
}

impl Default for Body {
    fn default() -> Self {
        Self {
            azimuth_deg: 250.0,
            elevation_deg: 28.0,
            size_deg: 1.1,
            colour: Srgb::hex(0xff_eed6),
            strength: 2.4,
            phase: None,
        }
    }
}

impl Check for Body {
    fn check(&self) -> Checked {
        within("azimuth_deg", self.azimuth_deg, ROTATION_DEG)?;
        within("elevation_deg", self.elevation_deg, Self::ELEVATION_DEG)?;
        within("size_deg", self.size_deg, Self::SIZE_DEG)?;
        within("strength", self.strength, Self::STRENGTH)?;
        within("phase", self.phase.unwrap_or(0.0), SHARE)
    }
}

/// A layer of cloud.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Clouds {
    /// From a clear sky to an overcast one.
    pub cover: f32,
    /// From crisp edges to mist.
    pub softness: f32,
    /// Over the eye, wherever that is.
    pub height_m: f32,
    /// How fast it drifts.
    pub wind_m_per_s: f32,
    /// The compass bearing that it drifts towards.
    pub wind_deg: f32,
}

#[expect(missing_docs, reason = "each is the range of the field of its name")]
impl Clouds {
    pub const HEIGHT_M: Range = 200.0..=12_000.0;
    pub const WIND_M_PER_S: Range = 0.0..=200.0;
}

impl Default for Clouds {
    fn default() -> Self {
        Self { cover: 0.4, softness: 0.3, height_m: 1600.0, wind_m_per_s: 14.0, wind_deg: 70.0 }
    }
}

impl Check for Clouds {
    fn check(&self) -> Checked {
        within("cover", self.cover, SHARE)?;
        within("softness", self.softness, SHARE)?;
        within("height_m", self.height_m, Self::HEIGHT_M)?;
        within("wind_m_per_s", self.wind_m_per_s, Self::WIND_M_PER_S)?;
        within("wind_deg", self.wind_deg, ROTATION_DEG)
    }
}

/// How the states that have an hour follow each other.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Day {
    /// How long all 24 hours take.
    pub length_s: f32,
    /// Whether it is playing when a visit begins.
    pub plays: bool,
    /// Where the clouds are when a visit begins.
    pub cloud_seed: u32,
}

impl Day {
    /// The range of `length_s`.
    pub const LENGTH_S: Range = 5.0..=86_400.0;
}

impl Default for Day {
    fn default() -> Self {
        Self { length_s: 120.0, plays: false, cloud_seed: 0 }
    }
}

impl Check for Day {
    fn check(&self) -> Checked {
        within("length_s", self.length_s, Self::LENGTH_S)
    }
}
