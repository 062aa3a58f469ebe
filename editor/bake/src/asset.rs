//! One file of a scene, baked.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use farfield_formats::document::{AssetPath, Lod, Scatter, Scene};
use farfield_formats::features::materials::Map;
use farfield_formats::features::modifiers::{RawLayout, Shape};

use crate::import::{Finder, read_model};
use crate::model::pictures_of;
use crate::texture::{Picture, Recipe, Texture, Treatment};
use crate::{BakedHeightmap, BakedModel, Cache, Heightmap, Model, Painting, Result};

/// The share of a model's baking time that is taken to go into reading it.
const READING: f32 = 0.3;

/// A file that a scene uses, and what for.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Source {
    /// Placed as an object.
    Model(AssetPath),
    /// Laid on the ground.
    Picture(AssetPath),
    /// One of the textures of a material.
    Map(Recipe<AssetPath>),
    /// Laid into the terrain.
    Heightmap(AssetPath, RawLayout),
    /// A layer of brush strokes.
    Paint(AssetPath),
}

/// What baking takes besides the files.
#[derive(Clone, Copy)]
pub struct BakeContext<'a> {
    /// Where what is slow to make is kept.
    pub cache: &'a Cache,
    /// Hears now and then what share of the work is done, from any thread. It may give the work up
    /// by unwinding, which leaves no file half written.
    pub progress: &'a (dyn Fn(f32) + Sync),
}

/// What baking a [`Source`] gives.
#[derive(Clone, Debug, PartialEq)]
pub struct Asset {
    pub(crate) content: Content,
    /// What was missing or passed over.
    pub warnings: Vec<String>,
    /// Signs that one of its files was cut short. Some whole files have them too.
    pub doubts: Vec<String>,
    /// The files that it was made from.
    pub files: Vec<PathBuf>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Content {
    Model(Arc<BakedModel>),
    Picture(Texture),
    Heightmap(Arc<BakedHeightmap>),
    Paint(Arc<Painting>),
}

impl Source {
    /// Each once, in a fixed order.
    pub fn all_of(scene: &Scene) -> BTreeSet<Self> {
        let pictures =
            scene.ground.surfaces().filter_map(|surface| surface.image.clone()).map(Self::Picture);
        let scattered = scene.scatter.iter().filter_map(Scatter::model);
        let models: BTreeSet<_> =
            scene.objects.iter().map(|object| &object.model).chain(scattered).collect();
        let features = scene.features.iter().filter_map(|feature| Self::of_shape(&feature.shape));
        let maps = scene
            .materials
            .iter()
            .flat_map(|material| Map::ALL.map(|map| Recipe::of(material, map)));
        let models = models.into_iter().cloned().map(Self::Model);
        pictures.chain(maps.flatten().map(Self::Map)).chain(models).chain(features).collect()
    }

    /// The file of a feature of that shape.
    pub(crate) fn of_shape(shape: &Shape<AssetPath>) -> Option<Self> {
        match shape {
            Shape::Heightmap(map) => {
                Some(Self::Heightmap(map.file.clone(), map.layout.unwrap_or_default()))
            }
            other => other.file().cloned().map(Self::Paint),
        }
    }

    /// Its paths in the scene: one, or two for a texture that is made from two pictures.
    pub fn paths(&self) -> impl Iterator<Item = &AssetPath> {
        let paths = match self {
            Self::Model(path)
            | Self::Picture(path)
            | Self::Heightmap(path, _)
            | Self::Paint(path) => [Some(path), None],
            Self::Map(recipe) => recipe.pictures.each_ref().map(Option::as_ref),
        };
        paths.into_iter().flatten()
    }

    /// The first of them.
    pub fn path(&self) -> &AssetPath {
        self.paths().next().expect("a recipe has a picture")
    }

    /// Reads nothing outside the scene's `folder`, whatever the files in it refer to.
    pub fn bake(&self, folder: &Path, lod: &Lod, context: BakeContext) -> Result<Asset> {
        let finder = Finder::confined_to(folder)?;
        let file = finder.admit(&self.path().under(folder))?;
        match self {
            Self::Model(_) => Asset::model(&file, &finder, lod, context),
            Self::Picture(_) => Asset::picture(&file, context.cache),
            Self::Map(Recipe { pictures, treatment }) => {
                let admit = |path: &Option<AssetPath>| {
                    path.as_ref().map(|path| finder.admit(&path.under(folder))).transpose()
                };
                Asset::texture(
                    [admit(&pictures[0])?, admit(&pictures[1])?],
                    *treatment,
                    context.cache,
                )
            }
            Self::Heightmap(_, layout) => Asset::heightmap(&file, *layout, context),
            Self::Paint(_) => Ok(Asset::paint(Painting::read(&file)?)),
        }
    }
}

impl Asset {
    pub(crate) fn of(content: Content, files: Vec<PathBuf>) -> Self {
        Self { content, warnings: Vec::new(), doubts: Vec::new(), files }
    }

    pub(crate) fn picture(file: &Path, cache: &Cache) -> Result<Self> {
        Self::texture([Some(file.into()), None], Treatment::Opaque, cache)
    }

    fn texture(files: [Option<PathBuf>; 2], treatment: Treatment, cache: &Cache) -> Result<Self> {
        let [first, second] =
            files.clone().map(|file| file.map(|file| Picture::File(file).decode()).transpose());
        let texture = cache.texture(&[first?, second?], treatment);
        Ok(Self::of(Content::Picture(texture), files.into_iter().flatten().collect()))
    }

    pub(crate) fn heightmap(file: &Path, layout: RawLayout, context: BakeContext) -> Result<Self> {
        let mut heights = Heightmap::read(file, layout)?;
        (context.progress)(READING);
        let warnings = std::mem::take(&mut heights.warnings);
        Ok(Self {
            warnings,
            ..Self::of(Content::Heightmap(Arc::new(BakedHeightmap::of(heights))), vec![file.into()])
        })
    }

    /// It has no files to copy: a save writes it from memory.
    pub(crate) fn paint(painting: Painting) -> Self {
        Self::of(Content::Paint(Arc::new(painting)), Vec::new())
    }

    pub(crate) fn model(
        file: &Path,
        finder: &Finder,
        lod: &Lod,
        context: BakeContext,
    ) -> Result<Self> {
        let Model { mesh, materials, mut files, mut warnings, mut doubts } =
            read_model(file, finder)?;
        (context.progress)(READING);
        for picture in pictures_of(&materials) {
            if let Picture::File(file) = picture {
                files.push(file.clone());
            }
        }
        let progress = |done: f32| (context.progress)(READING + (1.0 - READING) * done);
        let (model, failures) =
            BakedModel::of(&mesh, materials, lod, BakeContext { progress: &progress, ..context });
        doubts.extend(failures.iter().cloned());
        warnings.extend(failures);
        Ok(Self { content: Content::Model(Arc::new(model)), warnings, doubts, files })
    }

    pub(crate) fn as_texture(&self) -> Option<&Texture> {
        if let Content::Picture(texture) = &self.content { Some(texture) } else { None }
    }

    /// `None` for anything else.
    pub fn as_model(&self) -> Option<&Arc<BakedModel>> {
        if let Content::Model(model) = &self.content { Some(model) } else { None }
    }

    /// `None` for anything else.
    pub fn as_heightmap(&self) -> Option<&Arc<BakedHeightmap>> {
        if let Content::Heightmap(map) = &self.content { Some(map) } else { None }
    }

    pub(crate) fn as_painting(&self) -> Option<&Arc<Painting>> {
        if let Content::Paint(painting) = &self.content { Some(painting) } else { None }
    }
}
