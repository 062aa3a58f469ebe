//! What is to be imported, and the work of reading and copying it.

use std::path::{Path, PathBuf};

use anyhow::anyhow;
use farfield_bake::{
    BakeContext, CopyGuard, Georeference, ImportHints, ImportKind, ImportPlan, Imported,
    ImportedSet, PendingImport, PendingSet, Scratch, Source, TextureSet, VectorMap,
};
use farfield_formats::document::{AssetPath, Material, Role};
use glam::DVec3;

use crate::editor::document::{EditorScene, EntityId};

#[derive(Clone)]
pub(in crate::editor) enum Subject {
    /// Any mix of files, folders and zips, with the scene's materials. It is sorted into requests of the other kinds.
    Unsorted(Vec<PathBuf>, Vec<Material>),
    File(PathBuf, ImportKind),
    /// Models that are placed side by side.
    Models(Vec<PathBuf>),
    /// A model that is in the scene's folder already, and is not baked.
    Asset(AssetPath),
    TextureSet(TextureSet),
    /// GPX or GeoJSON. Its features go into the scene, and the file does not.
    VectorMap(PathBuf),
}

/// What a model is read for.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::editor) enum ModelUse {
    Place,
    Stamp,
    Repeat,
    Scatter,
}

#[derive(Clone)]
pub(in crate::editor) struct Request {
    pub(in crate::editor) subject: Subject,
    /// The surface of the ground that a picture is for.
    pub(in crate::editor) target: Option<EntityId>,
    pub(in crate::editor) georeference: Georeference,
    /// Where a model is to stand, if the user has said.
    pub(in crate::editor) point_m: Option<DVec3>,
    pub(in crate::editor) model_use: ModelUse,
    /// The file whose place it takes.
    pub(in crate::editor) replaces: Option<AssetPath>,
    /// The names of the materials that came with a model.
    pub(in crate::editor) materials: Vec<String>,
    /// Holds its files, if they came in a zip.
    pub(in crate::editor) scratch: Scratch,
}

/// What has been copied into the scene's folder, and has yet to be put to use.
pub(in crate::editor) struct ImportedFiles {
    pub(in crate::editor) request: Request,
    /// One file, or any number of models.
    pub(in crate::editor) baked: Vec<Imported>,
    pub(in crate::editor) texture_set: Option<ImportedSet>,
    pub(in crate::editor) vector_map: Option<VectorMap>,
    pub(in crate::editor) copies: Vec<CopyGuard>,
    /// Why each of several models could not be read.
    pub(in crate::editor) failures: Vec<anyhow::Error>,
}

pub(super) enum Outcome {
    Sorted(Box<ImportPlan>),
    Imported(Box<ImportedFiles>),
}

impl ImportedFiles {
    /// Its path in the scene, if it is a picture for the ground.
    pub(in crate::editor) fn picture(&self) -> Option<&AssetPath> {
        if let Source::Image(path) = &self.baked.first()?.source { Some(path) } else { None }
    }
}

impl From<Subject> for Request {
    fn from(subject: Subject) -> Self {
        Self {
            subject,
            target: None,
            georeference: Georeference::default(),
            point_m: None,
            model_use: ModelUse::Place,
            replaces: None,
            materials: Vec::new(),
            scratch: Scratch::default(),
        }
    }
}

impl Request {
    pub(in crate::editor) fn new(file: PathBuf, kind: ImportKind) -> Self {
        Subject::File(file, kind).into()
    }

    /// For a picture that goes on the ground if `target` is a surface of that, and else becomes a map of a material.
    /// Without a target or a role, its name tells them.
    pub(in crate::editor) fn picture(
        file: PathBuf,
        target: Option<EntityId>,
        role: Option<Role>,
        scene: &EditorScene,
    ) -> Self {
        if target.is_some_and(|id| !id.is::<Material>()) {
            return Self { target, ..Self::new(file, ImportKind::Image) };
        }
        let material =
            target.and_then(|id| scene.get::<Material>(id)).map(|material| material.name.as_str());
        Subject::TextureSet(TextureSet::chosen(&file, material, role, false, &scene.materials))
            .into()
    }

    /// The requests that carry out a plan, but for its skies. Models come last, since they stand on the heightmaps and
    /// may take the materials.
    pub(super) fn all_of(plan: ImportPlan) -> Vec<Self> {
        let materials: Vec<_> = plan.texture_sets.iter().map(|set| set.name.clone()).collect();
        let files = |files: Vec<PathBuf>, kind| {
            files.into_iter().map(move |file| Subject::File(file, kind))
        };
        let subjects = (plan.texture_sets.into_iter().map(Subject::TextureSet))
            .chain(files(plan.sounds, ImportKind::Sound))
            .chain(files(plan.heightmaps, ImportKind::Heightmap))
            .chain(plan.vector_maps.into_iter().map(Subject::VectorMap))
            .chain(files(plan.drapes, ImportKind::Drape))
            .chain((!plan.models.is_empty()).then_some(Subject::Models(plan.models)));
        let request = |subject: Subject| Self {
            materials: materials.clone(),
            scratch: plan.scratch.clone(),
            ..subject.into()
        };
        subjects.map(request).collect()
    }

    /// What the status bar calls it.
    pub(in crate::editor) fn name(&self) -> String {
        let name_of = |file: &PathBuf| file.file_name().unwrap_or_default().display().to_string();
        match &self.subject {
            Subject::Unsorted(files, _) | Subject::Models(files) => match &files[..] {
                [only] => name_of(only),
                all => format!("{} files", all.len()),
            },
            Subject::File(file, _) | Subject::VectorMap(file) => name_of(file),
            Subject::Asset(path) => path.to_string(),
            Subject::TextureSet(set) => set.name.clone(),
        }
    }

    /// An error as its user is to read it.
    pub(super) fn explain(&self, error: &farfield_bake::Error) -> anyhow::Error {
        anyhow!(self.scratch.tidy(&error.to_string()))
    }

    pub(super) fn run(
        &self,
        folder: &Path,
        context: BakeContext,
    ) -> farfield_bake::Result<Outcome> {
        let (request, texture_set, (baked, copies, failures)) =
            (self.clone(), None, Default::default());
        let mut files =
            ImportedFiles { request, baked, texture_set, vector_map: None, copies, failures };
        let mut pending = Vec::new();
        match &self.subject {
            Subject::Unsorted(paths, materials) => {
                let hints = ImportHints { materials, ..ImportHints::default() };
                return ImportPlan::of(paths, hints).map(|plan| Outcome::Sorted(plan.into()));
            }
            Subject::File(file, kind) => {
                if *kind == ImportKind::Heightmap {
                    files.request.georeference = self.georeference.or_noted_for(file)?;
                }
                pending.push(PendingImport::read(
                    file,
                    *kind,
                    files.request.georeference.layout,
                    context,
                )?);
            }
            Subject::Models(models) => {
                for read in PendingImport::read_all(models, ImportKind::Model, context) {
                    pending.extend(
                        read.map_err(|error| files.failures.push(self.explain(&error))).ok(),
                    );
                }
            }
            Subject::VectorMap(file) => files.vector_map = Some(VectorMap::read(file)?),
            Subject::Asset(path) => {
                let source = Source::Model(path.clone());
                let asset = source.bake(folder, &Default::default(), context)?;
                files.baked.push(Imported { source, asset });
            }
            Subject::TextureSet(set) => {
                let pending = PendingSet::read(set.clone())?;
                // An import that is given up by now has had nothing copied.
                (context.progress)(1.0);
                let (set, guard) = pending.copy_into(folder)?;
                (files.texture_set, files.copies) = (Some(set), vec![guard]);
            }
        }
        for pending in pending {
            let (mut imported, guard) = pending.copy_into(folder)?;
            imported
                .asset
                .warnings
                .iter_mut()
                .for_each(|warning| *warning = self.scratch.tidy(warning));
            files.baked.push(imported);
            files.copies.push(guard);
        }
        Ok(Outcome::Imported(Box::new(files)))
    }
}
