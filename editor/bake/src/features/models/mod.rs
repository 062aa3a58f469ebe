//! Models: reading them, simplifying them into levels of detail, and placing them as objects.

mod baked;
mod batch;
mod conventions;
mod ground_heights;
mod import;
mod instancing;
mod lod;
mod loose_parts;
mod model;
mod model_file;
mod names;
mod parts;
mod placeholder;
mod placing;
mod primitives;
mod projection;
mod scene_graph;
mod settings;
mod similarity;
mod slot;
mod summary;
mod textures;
mod thumbnail;
mod uv_sets;

pub use baked::{BakedMesh, BakedModel};
pub use conventions::Conventions;
pub(crate) use ground_heights::GroundHeightCache;
pub(crate) use import::refusal_by_ending;
pub(super) use lod::{Link, leaves_a_face};
pub use lod::{LodChain, TriangleBvh, level_as_obj};
pub use model::{Corner, Mesh, Model, Triangle};
pub(crate) use model_file::ModelFile;
pub use parts::{Part, Piece};
pub(super) use placeholder::PLACEHOLDER;
pub use placing::{PlacedObject, angles_of, rotation_of, stretched};
pub(super) use placing::{foot_m, instance};
pub(crate) use primitives::FlatMesh;
pub use scene_graph::{Light, LightKind};
pub use settings::ModelSettings;
pub use similarity::Similarity;
pub use slot::BakedSlot;
pub use summary::ModelSummary;

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use farfield_formats::document::{AssetPath, Material, Object, Primitive, Scene};

use super::Content;
use crate::assembly::Assembly;
use crate::asset::READING_SHARE;
use crate::{Asset, BakeContext, Error, Library, Result, Source};
use baked::UnbakedModel;
use batch::Batch;

pub(super) fn sources(scene: &Scene) -> Vec<Source> {
    let repeated = scene.repeats.iter().map(|repeat| &repeat.model);
    files_of(&scene.objects)
        .into_iter()
        .chain(repeated)
        .collect::<BTreeSet<_>>()
        .into_iter()
        .cloned()
        .map(Source::Model)
        .collect()
}

/// The models of some objects. A hundred thousand may share a few files, and neighbours are mostly alike.
pub(super) fn files_of(objects: &[Object]) -> BTreeSet<&AssetPath> {
    objects.chunk_by(|a, b| a.model == b.model).map(|run| &run[0].model).collect()
}

pub(super) fn fill_section(scene: &Scene, library: &mut Library, assembly: &mut Assembly) {
    let batches = Batch::all_of(scene, library);
    let space = assembly.space();
    if !assembly.is_sketch {
        library.ground_heights.clear_if_changed(&assembly.baked);
    }
    let feet_m = batches.iter().flat_map(|batch| batch.feet_m(&space, &assembly.groups)).collect();
    let mut floors_m =
        library.ground_heights.heights_m(feet_m, || assembly.floor()).to_vec().into_iter();

    assembly.baked.placed = vec![None; scene.objects.len()];
    for batch in &batches {
        batch.add_to(assembly, library, &space, &mut floors_m);
    }
}

impl Asset {
    /// Bakes one part of a model's file, or all of it, with the textures of its own materials.
    pub(crate) fn model(
        file: Arc<ModelFile>,
        part: Option<&str>,
        settings: &ModelSettings,
        context: BakeContext,
    ) -> Result<Self> {
        let unbaked = UnbakedModel::of(&file, part, settings)?;
        let graph = &file.graph;
        let (mut files, mut warnings, mut doubts) =
            (graph.files.clone(), file.warnings(), graph.doubts.clone());
        // An import copies these, and another part may need the images that this one does not.
        files.extend(file.image_files());
        drop(file);
        (context.progress)(READING_SHARE);
        let progress = |done: f32| (context.progress)(READING_SHARE + (1.0 - READING_SHARE) * done);
        let (model, failures) = unbaked.bake(BakeContext { progress: &progress, ..context });
        doubts.extend(failures.iter().cloned());
        warnings.extend(failures);
        Ok(Self { content: Content::Model(Arc::new(model)), warnings, doubts, files })
    }

    /// Bakes a model that needs no file.
    pub(crate) fn primitive(
        primitive: Primitive,
        settings: &ModelSettings,
        context: BakeContext,
    ) -> Result<Self> {
        let asset =
            Self::model(ModelFile::of_primitive(primitive).into(), None, settings, context)?;
        Ok(Self { files: Vec::new(), ..asset })
    }

    /// Bakes a mesh that the bake itself has made.
    pub(crate) fn generated(name: &AssetPath, mesh: FlatMesh) -> Result<Self> {
        let context = BakeContext { cache: &crate::Cache::default(), progress: &|_| {} };
        let asset = Self::model(
            ModelFile::of_mesh(name, mesh)
                .map_err(|cause| Error::new(name.as_str().as_ref(), cause))?
                .into(),
            None,
            &ModelSettings::default(),
            context,
        )?;
        Ok(Self { files: Vec::new(), ..asset })
    }

    /// The baked model, if the asset is one.
    pub fn as_model(&self) -> Option<&Arc<BakedModel>> {
        if let Content::Model(model) = &self.content { Some(model) } else { None }
    }
}

impl Library {
    /// The model in that file, or else its placeholder.
    pub fn shown_model(&self, path: &AssetPath) -> Option<&Arc<BakedModel>> {
        self.shown(&Source::Model(path.clone()))?.as_model()
    }

    /// The model in that file, once it is baked.
    pub fn model(&self, path: &AssetPath) -> Option<&Arc<BakedModel>> {
        self.assets.get(&Source::Model(path.clone()))?.as_model()
    }

    /// The material that a model's file gives one of its slots, for the scene in `folder` to hold.
    /// Images that are inside that file are written out beside it.
    pub fn copy_material(&self, path: &AssetPath, slot: &str, folder: &Path) -> Result<Material> {
        let asset = self.assets.get(&Source::Model(path.clone()));
        let found = asset.and_then(|asset| {
            Some((asset.as_model()?.slots.iter().find(|own| own.name == slot)?, &asset.files))
        });
        let (slot, files) = found.ok_or_else(|| {
            Error::new(&path.under(folder), format!("it has no material {slot:?}"))
        })?;
        slot.for_scene(folder, files)
    }
}
