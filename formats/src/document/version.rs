//! The format version that a document states.

use serde::{Deserialize, Serialize};

use super::{AssetPath, Material, Modifier, Object, Primitive, Scatter, Scene};
use crate::features::modifiers::{PathKind, Shape};
use crate::features::navigation::{Navigation, TourSettings};
use crate::features::sea::Sea;
use crate::features::sky_effects::SkyEffects;
use crate::world::{Sky, WaterColours};

/// The newest version that this build reads. A new scene has it.
pub const VERSION: u32 = 2;

/// It belongs to the file and not to the world, so scenes that differ only in it are equal.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(transparent)]
pub(super) struct StatedVersion(pub(super) u32);

impl PartialEq for StatedVersion {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Modifier {
    fn fits_version_1(&self) -> bool {
        let has_an_old_shape = match &self.shape {
            Shape::Heightmap(map) => map.layout.is_none_or(|layout| layout.encoding.is_none()),
            Shape::Path(path) => path.kind != PathKind::Line && path.widths_m.is_empty(),
            Shape::Area(_) => false,
            Shape::Paint(_) | Shape::Pin(_) | Shape::Stamp(_) => true,
        };
        has_an_old_shape
            && self.surface.is_none()
            && self.colour.is_none()
            && self.epsg.is_none()
            && self.crossing.is_none()
    }
}

impl Object {
    fn fits_version_1(&self) -> bool {
        self.solid
            && !self.starts_hidden
            && self.part_materials.is_empty()
            && is_a_whole_file(&self.model)
            && self.stretch == [1.0; 3]
            && !self.levels_ground
            && self.clears_plants
    }
}

fn is_a_whole_file(model: &AssetPath) -> bool {
    model.part().is_none() && Primitive::of(model).is_none()
}

impl Sky {
    pub(super) fn fits_version_1(&self) -> bool {
        self.effects() == SkyEffects::default()
    }
}

impl Scene {
    /// The oldest version that has all the fields that the scene uses. A document keeps its version until it needs a
    /// newer one, so an older Farfield opens it for as long as it can, and then says why it cannot.
    pub(super) fn least_version(&self) -> u32 {
        let fits_version_1 = self.description.is_empty()
            && self.credits.is_empty()
            && self.navigation == Navigation::default()
            && self.tour == TourSettings::default()
            && self.lakes.is_empty()
            && self.rivers.is_empty()
            && self.drainage.is_none()
            && self.fresh_water == WaterColours::default()
            && self.sea.is_none_or(|sea| sea.beach_m.is_none() && sea.sand == Sea::default().sand)
            && self.hotspots.is_empty()
            && self.zones.is_empty()
            && self.lights.is_empty()
            && self.occlusion == 1.0
            && self.skies.iter().all(Sky::fits_version_1)
            && self.sounds.is_empty()
            && self.actions().next().is_none()
            && self.views.iter().all(|view| *view == view.camera_only())
            && self.scatter.iter().all(|layer| layer.solid)
            && self.materials.iter().all(Material::fits_version_1)
            && self.models.is_empty()
            && self.features.iter().all(Modifier::fits_version_1)
            && self.surfaces.is_empty()
            && self.drapes.is_empty()
            && self.groups.is_empty()
            && self.repeats.is_empty()
            && self.scatter.iter().filter_map(Scatter::model).all(is_a_whole_file)
            && self.objects.iter().all(Object::fits_version_1);
        if fits_version_1 { 1 } else { VERSION }
    }
}
