//! One file of a scene, baked.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use farfield_formats::document::{AssetPath, Scene};
use farfield_formats::world::Srgb;

use crate::import::{Finder, obj};
use crate::texture::Texture;
use crate::{Blob, Result};

/// A file that a scene uses, and what for.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Source {
    /// Placed as an object.
    Model(AssetPath),
    /// Laid on the ground.
    Picture(AssetPath),
}

/// What baking a [`Source`] gives.
#[derive(Clone, Debug, PartialEq)]
pub struct Asset {
    pub(crate) content: Content,
    /// What was missing or passed over.
    pub warnings: Vec<String>,
    /// The files that it was made from.
    pub files: Vec<PathBuf>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Content {
    Model(Model),
    Picture(Texture),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Model {
    pub(crate) mesh: Blob,
    pub(crate) bounds: [[f32; 3]; 2],
    pub(crate) triangles: usize,
    pub(crate) materials: Vec<(Srgb, Option<Texture>)>,
}

impl Source {
    /// Each once, in a fixed order.
    pub fn all_of(scene: &Scene) -> BTreeSet<Self> {
        let pictures =
            scene.ground.surfaces().filter_map(|surface| surface.image.clone()).map(Self::Picture);
        let models: BTreeSet<_> = scene.objects.iter().map(|object| &object.model).collect();
        pictures.chain(models.into_iter().cloned().map(Self::Model)).collect()
    }

    /// Its path in the scene.
    pub fn path(&self) -> &AssetPath {
        let (Self::Model(path) | Self::Picture(path)) = self;
        path
    }

    /// Reads nothing outside the scene's `folder`, whatever the files in it refer to.
    pub fn bake(&self, folder: &Path) -> Result<Asset> {
        let finder = Finder::confined_to(folder)?;
        let file = finder.admit(&self.path().under(folder))?;
        match self {
            Self::Model(_) => Asset::model(&file, &finder),
            Self::Picture(_) => Asset::picture(&file),
        }
    }
}

impl Asset {
    pub(crate) fn picture(file: &Path) -> Result<Self> {
        Ok(Self {
            content: Content::Picture(Texture::read(file)?),
            warnings: Vec::new(),
            files: vec![file.into()],
        })
    }

    pub(crate) fn model(file: &Path, finder: &Finder) -> Result<Self> {
        let obj::Model { mesh, materials, mut files, mut warnings } = obj::read(file, finder)?;
        let mut textures = HashMap::new();
        let mut bake_texture = |picture: PathBuf| {
            let read = |picture: &PathBuf| {
                files.push(picture.clone());
                Texture::read(picture).unwrap_or_else(|error| {
                    warnings.push(error.to_string());
                    Texture::stand_in()
                })
            };
            textures.entry(picture).or_insert_with_key(read).clone()
        };
        let materials = materials.into_iter().map(|material| match material {
            obj::Material::Plain(colour) => (colour, None),
            obj::Material::Textured(picture) => (Srgb([u8::MAX; 3]), Some(bake_texture(picture))),
            obj::Material::MissingTexture => (Srgb([u8::MAX; 3]), Some(Texture::stand_in())),
        });
        let model = Model {
            materials: materials.collect(),
            bounds: mesh.bounds().map(|[x, y, z, ..]| [x, y, z]),
            triangles: mesh.parts.iter().map(|part| part.indices.len() / 3).sum(),
            mesh: Blob::new(mesh.encode()),
        };
        Ok(Self { content: Content::Model(model), warnings, files })
    }

    /// A model's lowest and highest corner, in its own units.
    pub fn bounds(&self) -> Option<[[f32; 3]; 2]> {
        self.as_model().map(|model| model.bounds)
    }

    /// How many triangles a model has.
    pub fn triangles(&self) -> Option<usize> {
        self.as_model().map(|model| model.triangles)
    }

    pub(crate) fn as_model(&self) -> Option<&Model> {
        match &self.content {
            Content::Model(model) => Some(model),
            Content::Picture(_) => None,
        }
    }
}
