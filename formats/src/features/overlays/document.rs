use serde::{Deserialize, Serialize};

use super::{LAST_PAINTED_SURFACE, ZONE_SURFACES};
use crate::check::{Check, Checked, Range, field, require, within};
use crate::document::limits::{NAME_CHARACTERS, text};
use crate::document::{AssetPath, Material, Scene, is_default, is_one, one};
use crate::features::modifiers::HEIGHTMAP_SIZE_M;
use crate::features::procedural_materials::BuiltIn;
use crate::world::{COORDINATE_M, ROTATION_DEG, SHARE, Site, Surface};

/// A surface that shows only where a brush, an area or a road puts it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PaintedSurface {
    /// What areas and roads call it.
    pub name: String,
    /// Ties it to its brush strokes.
    pub id: u8,
    /// What it looks like.
    #[serde(default)]
    pub surface: Surface<AssetPath>,
}

impl PaintedSurface {
    /// How many a scene may have.
    pub const COUNT: Range<usize> = 0..=32;
    /// The range of `id`.
    pub const ID: Range<u8> = 0..=LAST_PAINTED_SURFACE - ZONE_SURFACES;

    /// What the brush and its overlay call it.
    pub fn channel(&self) -> u8 {
        ZONE_SURFACES + self.id
    }
}

impl Check for PaintedSurface {
    fn check(&self) -> Checked {
        require("name", !self.name.trim().is_empty(), "must not be empty")?;
        text("name", &self.name, NAME_CHARACTERS)?;
        within("id", self.id, Self::ID)?;
        field("surface", &self.surface)
    }
}

/// A map or an aerial picture, laid over the ground.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Drape {
    /// What the editor calls it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub name: String,
    /// The picture.
    pub file: AssetPath,
    /// One that is hidden is neither drawn nor published.
    #[serde(default, skip_serializing_if = "is_default")]
    pub hidden: bool,
    /// On a planet, what X and Z count from.
    #[serde(default, skip_serializing_if = "is_default")]
    pub site_deg: Site,
    /// X and Z of its middle.
    #[serde(default)]
    pub at_m: [f64; 2],
    /// Its width and its length.
    pub size_m: [f32; 2],
    /// Clockwise from above. At zero, its top is to the north.
    #[serde(default, skip_serializing_if = "is_default")]
    pub turn_deg: f32,
    /// How much it hides the ground.
    #[serde(default = "one", skip_serializing_if = "is_one")]
    pub opacity: f32,
}

impl Drape {
    /// How many a scene may have.
    pub const COUNT: Range<usize> = 0..=16;
}

impl Check for Drape {
    fn check(&self) -> Checked {
        field("site_deg", &self.site_deg)?;
        self.at_m.iter().try_for_each(|&axis| within("at_m", axis, COORDINATE_M))?;
        self.size_m.iter().try_for_each(|&side| within("size_m", side, HEIGHTMAP_SIZE_M))?;
        within("turn_deg", self.turn_deg, ROTATION_DEG)?;
        within("opacity", self.opacity, SHARE)
    }
}

impl Material {
    /// The [`Surface::size_m`] at which it has its life size, if that is known.
    pub fn ground_size_m(&self) -> Option<f32> {
        let (life_size_m, sizes_m) = (
            self.finish.projected_m.or(self.built_in.map(BuiltIn::width_m))?,
            Surface::<AssetPath>::SIZE_M,
        );
        Some(life_size_m.clamp(*sizes_m.start(), *sizes_m.end()))
    }
}

impl Scene {
    /// The surfaces of the zones, of the cliffs, and then those that are only painted.
    pub fn all_surfaces(&self) -> impl Iterator<Item = &Surface<AssetPath>> {
        self.ground.surfaces().chain(self.surfaces.iter().map(|painted| &painted.surface))
    }

    /// What an area or a road means by that name: a painted surface, or else a material at life size.
    pub fn surface_named(&self, name: &str) -> Option<Surface<AssetPath>> {
        let painted = self.surfaces.iter().find(|each| each.name == name).map(|each| &each.surface);
        let material = || {
            let plain = Surface::default();
            let size_m = self.material(name)?.ground_size_m().unwrap_or(plain.size_m);
            Some(Surface { size_m, material: Some(name.into()), ..plain })
        };
        painted.cloned().or_else(material)
    }
}
