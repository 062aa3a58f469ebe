//! Round worlds.

use serde::{Deserialize, Serialize};

use crate::check::{Check, Checked, Range, field, within};
use crate::stream::{Manifest, Section};
use crate::world::{SHARE, Site, Srgb};
use crate::{wire_enum, wire_struct};

pub(super) const TITLE: &str = "Planet";

pub(super) fn is_used(world: &Manifest) -> bool {
    world.planet.is_some()
}

/// How a planet is cut into triangles. All but the first are one fixed mesh, of that many halvings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Tessellation {
    /// A quadtree on each face of a cube, as fine as the view needs.
    #[default]
    Chunks,
    /// A cube, with an even grid on each face.
    Cube(u8),
    /// An icosahedron.
    Icosphere(u8),
    /// Parallels and meridians.
    LatLong(u8),
}

impl Tessellation {
    /// How often a fixed mesh may be halved. One more would not fit 16-bit indices.
    pub const HALVINGS: Range<u8> = 2..=6;

    /// `None` for chunks.
    pub fn halvings(self) -> Option<u8> {
        match self {
            Self::Chunks => None,
            Self::Cube(halvings) | Self::Icosphere(halvings) | Self::LatLong(halvings) => {
                Some(halvings)
            }
        }
    }
}

/// The part of a [`Planet`] that its heights depend on.
#[derive(Clone, Copy, Debug, PartialEq)]
#[expect(missing_docs, reason = "each is the planet's field of its name")]
pub struct Sphere {
    pub radius_m: f32,
    pub roughness: f32,
}

/// What makes a world round.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Planet {
    /// From the centre to height zero.
    pub radius_m: f32,
    /// Multiplies the heights of all layers.
    pub roughness: f32,
    /// How it is drawn.
    pub mesh: Tessellation,
    /// Where the skies are seen as they are painted.
    pub home_deg: Site,
    /// The latitude at which the highest zone has come down to the sea, and the sea freezes.
    /// At 90 latitude makes no difference.
    pub ice_deg: f32,
    /// Roughly the share of the land where the lowest zone takes the place of the second.
    pub deserts: f32,
    /// Where the air ends.
    pub air_height_m: f32,
    /// One is as much air as the Earth has. With none, the sky is black from the ground too.
    pub air_density: f32,
    /// What the air scatters.
    pub air_colour: Srgb,
    /// Roughly the share of the globe that the shell of cloud covers.
    pub cloud_cover: f32,
    /// How fast that turns.
    pub cloud_deg_per_s: f32,
}

#[expect(missing_docs, reason = "each is the range of the field of its name")]
impl Planet {
    pub const RADIUS_M: Range = 1000.0..=1e7;
    pub const ROUGHNESS: Range = 0.0..=4.0;
    pub const ICE_DEG: Range = 1.0..=90.0;
    pub const AIR_HEIGHT_M: Range = 100.0..=1e6;
    pub const AIR_DENSITY: Range = 0.0..=4.0;
    pub const CLOUD_DEG_PER_S: Range = 0.0..=2.0;

    /// All that its heights depend on.
    pub fn sphere(self) -> Sphere {
        Sphere { radius_m: self.radius_m, roughness: self.roughness }
    }
}

impl Default for Planet {
    fn default() -> Self {
        Self {
            radius_m: 6_371_000.0,
            roughness: 1.0,
            mesh: Tessellation::Chunks,
            home_deg: Site::default(),
            ice_deg: 68.0,
            deserts: 0.3,
            air_height_m: 120_000.0,
            air_density: 1.0,
            air_colour: Srgb::hex(0x74_aeff),
            cloud_cover: 0.4,
            cloud_deg_per_s: 0.1,
        }
    }
}

impl Check for Planet {
    fn check(&self) -> Checked {
        within("radius_m", self.radius_m, Self::RADIUS_M)?;
        within("roughness", self.roughness, Self::ROUGHNESS)?;
        self.mesh
            .halvings()
            .map_or(Ok(()), |halvings| within("mesh", halvings, Tessellation::HALVINGS))?;
        field("home_deg", &self.home_deg)?;
        within("ice_deg", self.ice_deg, Self::ICE_DEG)?;
        within("deserts", self.deserts, SHARE)?;
        within("air_height_m", self.air_height_m, Self::AIR_HEIGHT_M)?;
        within("air_density", self.air_density, Self::AIR_DENSITY)?;
        within("cloud_cover", self.cloud_cover, SHARE)?;
        within("cloud_deg_per_s", self.cloud_deg_per_s, Self::CLOUD_DEG_PER_S)
    }
}

wire_struct!(Planet {
    radius_m,
    roughness,
    mesh,
    home_deg,
    ice_deg,
    deserts,
    air_height_m,
    air_density,
    air_colour,
    cloud_cover,
    cloud_deg_per_s
});
wire_enum!(Tessellation { Chunks, Cube(value), Icosphere(value), LatLong(value) });
wire_struct!(Sphere { radius_m, roughness });

impl Section for Option<Planet> {
    const TAG: [u8; 4] = *b"PLNT";
    const VERSION: u8 = 1;

    fn check_in(&self, _: &Manifest) -> Checked {
        self.check()
    }
}
