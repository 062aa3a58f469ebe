//! Joins a scene's settings and its baked assets into a manifest.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use farfield_formats::annotations::Annotations;
use farfield_formats::document::{GroupTree, Object, Scene};
use farfield_formats::features::areas::Polygon;
use farfield_formats::features::models::ObjectId;
use farfield_formats::features::modifiers::{BakedModifier, Shape};
use farfield_formats::stream::{BlobId, Manifest};
use farfield_formats::world::Site;
use farfield_world::space::Space;
use farfield_world::{Floor, Land};

use crate::features::{self, SectionIndices};
use crate::{Blob, Library, Owner, PlacedObject};

/// A scene as a player takes it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Baked {
    /// The world.
    pub manifest: Manifest,
    /// Its words, which are among the blobs too.
    pub annotations: Annotations,
    /// Its ground, with all of its data.
    pub land: Land,
    /// All that the manifest leads to.
    pub blobs: BTreeMap<BlobId, Arc<[u8]>>,
    /// The objects that the scene's prefabs, roads and repeats show. Their indices follow those of the scene's own.
    pub copies: Vec<Object>,
    /// For each of the `copies`, what it comes from.
    pub owners: Vec<Owner>,
    /// For each of the scene's objects that shows, and then for each of the `copies`, where it is.
    pub placed: Vec<Option<PlacedObject>>,
    /// The warnings of all the scene's assets and features.
    pub warnings: Vec<String>,
}

impl Baked {
    /// The instances that show the scene's object of that index. One that is hidden or not baked yet has none.
    pub fn ids_of(&self, index: usize) -> &[ObjectId] {
        self.placed[index].as_ref().map_or(&[], |placed| &placed.ids)
    }
}

/// A scene that is being assembled. Each feature in turn fills its section.
pub(crate) struct Assembly {
    /// The result so far.
    pub(crate) baked: Baked,
    pub(crate) indices: SectionIndices,
    /// The scene's groups, and one for each instance of a prefab.
    pub(crate) groups: GroupTree,
    /// Whether a feature may reuse what it found on earlier ground. See [`Library::sketch`].
    pub(crate) is_sketch: bool,
}

impl Library {
    /// Makes the scene's manifest. Anything whose file is not in the library is left out.
    pub fn assemble(&mut self, scene: &Scene) -> Baked {
        Assembly::new(scene).finish(scene, self)
    }

    /// A quicker [`Self::assemble`], for use during a drag: objects that have not moved keep their heights, even if
    /// the ground has changed, and so do generated rivers.
    pub fn sketch(&mut self, scene: &Scene) -> Baked {
        Assembly { is_sketch: true, ..Assembly::new(scene) }.finish(scene, self)
    }
}

impl Assembly {
    /// Begins with the settings that every world has.
    fn new(scene: &Scene) -> Self {
        // A player has no use for names, or for layers that are off.
        let mut terrain = scene.terrain.clone();
        terrain.layers.retain(|layer| layer.enabled);
        terrain.layers.iter_mut().for_each(|layer| layer.name.clear());
        let manifest =
            Manifest { terrain, day: scene.day, drawing: scene.drawing, ..Manifest::default() };
        let baked = Baked { manifest, land: scene.terrain.clone().into(), ..Baked::default() };
        Self {
            baked,
            indices: SectionIndices::default(),
            groups: GroupTree::default(),
            is_sketch: false,
        }
    }

    fn finish(mut self, scene: &Scene, library: &mut Library) -> Baked {
        features::fill_sections(scene, library, &mut self);
        self.baked
    }

    /// Includes a blob in what is published, and returns the name by which a section refers to it.
    pub(crate) fn add_blob(&mut self, blob: &Blob) -> BlobId {
        self.baked.blobs.insert(blob.id, blob.bytes.clone());
        blob.id
    }

    /// Lays an area on top of the modifiers so far.
    pub(crate) fn add_area(&mut self, site_deg: Site, polygon: Polygon) {
        let Baked { land, manifest, .. } = &mut self.baked;
        land.modifiers.push(BakedModifier {
            site_deg,
            shape: Shape::Area(polygon.clone()),
            ..BakedModifier::default()
        });
        manifest.modifiers.push(BakedModifier {
            site_deg,
            shape: Shape::Area(polygon),
            ..BakedModifier::default()
        });
    }

    /// Passes `found` on. If there is none, it warns that `user`, such as "the hotspot stands on", has lost its target.
    pub(crate) fn or_warn<T>(
        &mut self,
        found: Option<T>,
        user: &str,
        kind: &str,
        name: &str,
    ) -> Option<T> {
        if found.is_none() {
            self.warn(match name {
                "" => format!("{user} no {kind}, and is left out"),
                _ => format!(
                    "{user} the {kind} {name:?}, which is missing or hidden, and is left out"
                ),
            });
        }
        found
    }

    pub(crate) fn warn(&mut self, warning: String) {
        // Thousands of copies of an object may share the fault.
        if self.baked.warnings.last() != Some(&warning) {
            self.baked.warnings.push(warning);
        }
    }

    /// The indices of the scene's objects that have that name and are not hidden. It warns if there are none.
    pub(crate) fn objects_named(&mut self, scene: &Scene, name: &str, user: &str) -> Vec<usize> {
        let by_name = self.indices.objects.get_or_insert_with(|| {
            let mut by_name = HashMap::<_, Vec<_>>::new();
            for (index, object) in scene.objects.iter().enumerate() {
                if !object.hidden && !object.name.is_empty() {
                    by_name.entry(object.name.clone()).or_default().push(index);
                }
            }
            by_name
        });
        let found = by_name.get(name).cloned();
        self.or_warn(found, user, "object", name).unwrap_or_default()
    }

    /// The world's own space.
    pub(crate) fn space(&self) -> Space {
        Space::at(self.baked.land.sphere, Site::default())
    }

    /// The surface that things rest on, as far as the sections so far have made it.
    pub(crate) fn floor(&self) -> Floor {
        Floor::new(&self.baked.land, self.baked.manifest.sea)
    }
}
