//! The format version that a document states.

use serde::{Deserialize, Serialize};

use super::{AssetPath, Material, Scatter, Scene};
use crate::features::modifiers::Shape;
use crate::features::navigation::{Navigation, TourSettings};
use crate::features::sky_effects::SkyEffects;
use crate::world::Sky;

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

fn has_encoding(shape: &Shape<AssetPath>) -> bool {
    matches!(shape, Shape::Heightmap(map) if map.layout.is_some_and(|layout| layout.encoding.is_some()))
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
            && !self.features.iter().any(|feature| has_encoding(&feature.shape))
            && self.scatter.iter().filter_map(Scatter::model).all(|model| model.part().is_none())
            && self.objects.iter().all(|object| {
                object.solid
                    && !object.starts_hidden
                    && object.part_materials.is_empty()
                    && object.model.part().is_none()
            });
        if fits_version_1 { 1 } else { VERSION }
    }
}
