//! From a scene's features to the ground that they make, and to what a player fetches of it.

mod imported;
mod paint;
mod parcels;
mod pinning;
mod whereabouts;
mod window;

pub use imported::BakedHeightmap;
pub use paint::{Brush, Painting, Stroke, Tool};
pub use whereabouts::Whereabouts;

use std::sync::Arc;

use farfield_formats::document::{AssetPath, Feature, Scene};
use farfield_formats::sheet::{Sheet, SheetLink};
use farfield_formats::world::{Injection, Planet, Shape, Site, Sphere, Terrain};
use farfield_world::{Generator, Land};
use glam::{DVec3, Vec3Swizzles};

use crate::{Blob, Library};
use parcels::Packed;
use pinning::Want;

/// One feature, fitted to the ground under it.
#[derive(Clone, Debug)]
struct Fitted {
    /// Its place among the scene's features.
    index: usize,
    /// What it was made from.
    source: (Shape<AssetPath>, bool),
    injection: Injection<Sheet>,
    packed: Option<Arc<Packed>>,
    /// As it is now, which differs from its file if the ground has moved under its pins.
    painting: Option<Arc<Painting>>,
    /// Places that later features should leave where they are.
    anchors: Vec<Want>,
}

/// A scene's terrain and its features. After an edit, only those from the first changed one on are
/// fitted again.
#[derive(Clone, Debug, Default)]
pub struct Stack {
    sphere: Option<Sphere>,
    terrain: Terrain,
    fitted: Vec<Fitted>,
}

impl Stack {
    /// Features that are hidden, or whose file is not in the library, are left out.
    pub(crate) fn follow(&mut self, scene: &Scene, library: &Library) {
        let sphere = scene.planet.map(Planet::sphere);
        if self.terrain != scene.terrain || self.sphere != sphere {
            *self = Self { sphere, terrain: scene.terrain.clone(), fitted: Vec::new() };
        }
        let (mut below, mut count) = (Generator::on(sphere, &scene.terrain), 0);
        for (index, feature) in
            scene.features.iter().enumerate().filter(|(_, feature)| !feature.hidden)
        {
            let Some(shape) = library.with_data(&feature.shape) else { continue };
            if self.fitted.get(count).is_none_or(|known| {
                (&known.source.0, known.source.1, known.injection.site_deg)
                    != (&feature.shape, feature.pinned, feature.site_deg)
            }) {
                self.fitted.truncate(count);
                below = below.at_site(feature.site_deg);
                self.fitted.push(self.fit(feature, shape, &below, library));
            }
            self.fitted[count].index = index;
            below.add(&self.fitted[count].injection);
            count += 1;
        }
        self.fitted.truncate(count);
    }

    fn fit(
        &self,
        feature: &Feature,
        mut shape: Shape<Sheet>,
        below: &Generator,
        library: &Library,
    ) -> Fitted {
        let here = below.space();
        let adopted = |site: Site, want: &Want| {
            let place_m =
                here.adopt_place(&here.moved_to(site), DVec3::new(want.at_m.x, 0.0, want.at_m.y));
            Want { at_m: place_m.xz(), ..*want }
        };
        let earlier: Vec<Want> = (self.fitted.iter())
            .flat_map(|fitted| {
                fitted.anchors.iter().map(|want| adopted(fitted.injection.site_deg, want))
            })
            .collect();
        let (mut packed, mut painting) = (None, None);
        let (bumps, anchors) = match &feature.shape {
            Shape::Paint(file) => {
                let saved = file
                    .as_ref()
                    .and_then(|file| library.painting(file))
                    .cloned()
                    .unwrap_or_default();
                let now = painting.insert(
                    saved.refitted(below, &earlier, feature.pinned).map_or(saved, Arc::new),
                );
                (shape, packed) =
                    (Shape::Paint(Some(now.sheet.clone())), Some(Arc::new(Packed::of(&now.sheet))));
                (Vec::new(), if feature.pinned { now.anchors() } else { Vec::new() })
            }
            Shape::Heightmap(map) => {
                packed = library.heightmap(map).map(|baked| baked.packed.clone());
                Default::default()
            }
            Shape::Pin(_) | Shape::Stamp(_) | Shape::Path(_) if feature.pinned => {
                pinning::pin(&shape, below, &earlier)
            }
            Shape::Pin(_) | Shape::Stamp(_) | Shape::Path(_) => {
                (pinning::rest_on(&mut shape, below), Vec::new())
            }
        };
        let injection =
            Injection { site_deg: feature.site_deg, bumps, shape, replaces: feature.pinned };
        Fitted {
            index: 0,
            source: (feature.shape.clone(), feature.pinned),
            injection,
            packed,
            painting,
            anchors,
        }
    }

    /// The whole ground.
    pub(crate) fn land(&self) -> Land {
        self.land_under(usize::MAX)
    }

    /// The ground without the scene's feature of that index, and without those after it.
    fn land_under(&self, index: usize) -> Land {
        let under = self.fitted.iter().take_while(|fitted| fitted.index < index);
        Land {
            sphere: self.sphere,
            terrain: self.terrain.clone(),
            features: under.map(|fitted| fitted.injection.clone()).collect(),
        }
    }

    /// That ground, with places that count from the feature's site.
    pub fn ground_under(&self, index: usize) -> Generator {
        let site = self.injection(index).map(|injection| injection.site_deg);
        Generator::of(&self.land_under(index)).at_site(site.unwrap_or_default())
    }

    /// `None` for a feature that was left out.
    fn of_feature(&self, index: usize) -> Option<&Fitted> {
        self.fitted.iter().find(|fitted| fitted.index == index)
    }

    /// The scene's feature of that index, as it is laid on the ground.
    pub fn injection(&self, index: usize) -> Option<&Injection<Sheet>> {
        self.of_feature(index).map(|fitted| &fitted.injection)
    }

    /// What is painted in the scene's feature of that index.
    pub fn painting(&self, index: usize) -> Option<&Arc<Painting>> {
        self.of_feature(index)?.painting.as_ref()
    }

    /// The blobs of the scene's feature of that index.
    pub(crate) fn blobs(&self, index: usize) -> &[Blob] {
        let packed = self.of_feature(index).and_then(|fitted| fitted.packed.as_ref());
        packed.map_or(&[], |packed| &packed.blobs)
    }

    /// The features as a manifest has them. `add` is given each blob that they name.
    pub(crate) fn publish(&self, mut add: impl FnMut(&Blob)) -> Vec<Injection<SheetLink>> {
        let published = self.fitted.iter().filter_map(|Fitted { injection, packed, .. }| {
            injection.with_file(|sheet| {
                let is_blank = sheet.tiles.is_empty() && matches!(injection.shape, Shape::Paint(_));
                let packed = packed.as_ref().filter(|_| !is_blank)?;
                packed.blobs.iter().for_each(&mut add);
                Some(packed.link)
            })
        });
        published.collect()
    }
}
