//! From a scene's modifiers to the ground that they make, and to what a player fetches of it.

use std::sync::Arc;

use farfield_formats::document::{AssetPath, Scene};
use farfield_formats::features::modifiers::raster::{PyramidLink, RasterPyramid};
use farfield_formats::features::modifiers::{BakedModifier, Shape};
use farfield_formats::features::planets::{Planet, Sphere};
use farfield_formats::world::Terrain;
use farfield_world::{Generator, Land};

use super::chunks::PackedPyramid;
use super::fitting::Unfitted;
use super::pinning::{HeightConstraint, StillWater};
use super::source_of;
use crate::features::overlays::MaskPlan;
use crate::{Blob, Library, PaintLayer, Source};

/// One modifier, fitted to the ground under it.
#[derive(Clone, Debug)]
pub(super) struct Fitted {
    /// Its index among the scene's modifiers.
    pub(super) index: usize,
    /// The shape that it was made from, as the scene has it.
    pub(super) source: Shape<AssetPath>,
    pub(super) pinned: bool,
    pub(super) bridged: Vec<StillWater>,
    pub(super) modifier: BakedModifier<RasterPyramid>,
    pub(super) packed: Option<Arc<PackedPyramid>>,
    /// A paint layer as it is now, which differs from its file if the ground has moved under its pins.
    pub(super) painting: Option<Arc<PaintLayer>>,
    /// Places that later modifiers should leave where they are.
    pub(super) anchors: Vec<HeightConstraint>,
}

/// A scene's terrain and its modifiers. After an edit, only those from the first changed one on are
/// fitted again.
#[derive(Clone, Debug, Default)]
pub struct ModifierStack {
    pub(super) sphere: Option<Sphere>,
    pub(super) terrain: Terrain,
    pub(super) fitted: Vec<Fitted>,
}

impl ModifierStack {
    /// Modifiers that are hidden, or whose file is not in the library, are left out.
    pub(super) fn update(&mut self, scene: &Scene, library: &Library) {
        let sphere = scene.planet.map(Planet::sphere);
        if self.terrain != scene.terrain || self.sphere != sphere {
            *self = Self { sphere, terrain: scene.terrain.clone(), fitted: Vec::new() };
        }
        let (mut kept, mut changed) = (0, Vec::new());
        for (index, modifier) in
            scene.features.iter().enumerate().filter(|(_, modifier)| !modifier.hidden)
        {
            let Some(shape) = library.with_data(&modifier.shape) else { continue };
            let bridged = StillWater::under(modifier, scene);
            let is_same = |known: &Fitted| {
                known.bridged == bridged
                    && (&known.source, known.pinned, known.modifier.site_deg)
                        == (&modifier.shape, modifier.pinned, modifier.site_deg)
            };
            if changed.is_empty() && self.fitted.get(kept).is_some_and(is_same) {
                self.fitted[kept].index = index;
                kept += 1;
            } else {
                changed.push(Unfitted::new(index, modifier, shape, bridged, library));
            }
        }
        self.fitted.truncate(kept);
        if !changed.is_empty() {
            self.extend(changed, library);
        }
        let overlays = MaskPlan::of(scene).ids;
        self.fitted.iter_mut().for_each(|fitted| fitted.modifier.overlay = overlays[fitted.index]);
    }

    /// The whole ground.
    pub(super) fn land(&self) -> Land {
        self.land_under(usize::MAX)
    }

    /// The ground without the scene's modifier of that index, and without those after it.
    pub(super) fn land_under(&self, index: usize) -> Land {
        let under = self.fitted.iter().take_while(|fitted| fitted.index < index);
        Land {
            sphere: self.sphere,
            terrain: self.terrain.clone(),
            modifiers: under.map(|fitted| fitted.modifier.clone()).collect(),
            ..Land::default()
        }
    }

    /// The ground under the scene's modifier of that index, with places that count from the modifier's site.
    pub fn ground_under(&self, index: usize) -> Generator {
        let site = self.modifier(index).map(|modifier| modifier.site_deg);
        Generator::of(&self.land_under(index)).at_site(site.unwrap_or_default())
    }

    /// `None` for a modifier that was left out.
    fn fitted_at(&self, index: usize) -> Option<&Fitted> {
        self.fitted.iter().find(|fitted| fitted.index == index)
    }

    /// The scene's modifier of that index, as it is laid on the ground.
    pub fn modifier(&self, index: usize) -> Option<&BakedModifier<RasterPyramid>> {
        self.fitted_at(index).map(|fitted| &fitted.modifier)
    }

    /// What is painted in the scene's modifier of that index.
    pub fn painting(&self, index: usize) -> Option<&Arc<PaintLayer>> {
        self.fitted_at(index)?.painting.as_ref()
    }

    /// The file of each of the scene's modifiers that has one, with the blobs that are published of it.
    pub(crate) fn blobs_by_source(&self, scene: &Scene) -> impl Iterator<Item = (Source, &[Blob])> {
        scene.features.iter().enumerate().filter_map(|(index, modifier)| {
            let packed = self.fitted_at(index).and_then(|fitted| fitted.packed.as_ref());
            Some((source_of(&modifier.shape)?, packed.map_or(&[][..], |packed| &packed.blobs)))
        })
    }

    /// The modifiers as a manifest has them. `add` is given each blob that they name.
    pub(super) fn publish(&self, mut add: impl FnMut(&Blob)) -> Vec<BakedModifier<PyramidLink>> {
        let published = self.fitted.iter().filter_map(|Fitted { modifier, packed, .. }| {
            modifier.with_file(|pyramid| {
                let is_blank =
                    pyramid.tiles.is_empty() && matches!(modifier.shape, Shape::Paint(_));
                if is_blank {
                    return None;
                }
                let packed = packed.as_ref()?;
                packed.blobs.iter().for_each(&mut add);
                Some(packed.link)
            })
        });
        published.collect()
    }
}
