//! The kinds of file that a scene can use, and which feature handles each.

use std::path::Path;
use std::sync::Arc;

use farfield_formats::document::{AssetPath, Primitive};
use farfield_formats::features::modifiers::RawLayout;
use farfield_formats::stream::BlobId;
use image::RgbaImage;

use super::materials::{self, Recipe, Texture};
use super::models::{self, ModelFile};
use crate::annotations::BakedPicture;
use crate::import::Finder;
use crate::{
    Asset, BakeContext, BakedDrape, BakedHeightmap, BakedModel, Blob, Error, GridLocation,
    Heightmap, ModelSettings, PaintLayer, Result, VectorMap,
};

/// A file that a scene uses, and what for.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Source {
    /// A model, placed as an object or scattered.
    Model(AssetPath),
    /// An image that covers the ground.
    Image(AssetPath),
    /// One of the textures of a material.
    Map(Recipe<AssetPath>),
    /// A heightmap, which modifies the terrain.
    Heightmap(AssetPath, RawLayout),
    /// A layer of brush strokes.
    Paint(AssetPath),
    /// The picture of a card.
    Picture(AssetPath),
    /// A picture that is laid over the ground.
    Drape(AssetPath),
    /// A recording.
    Sound(AssetPath),
}

/// The baked form of a [`Source`].
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Content {
    Model(Arc<BakedModel>),
    Texture(Texture),
    Heightmap(Arc<BakedHeightmap>),
    Paint(Arc<PaintLayer>),
    Picture(BakedPicture),
    Drape(Arc<BakedDrape>),
    Sound(Blob),
}

/// What a file is imported as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ImportKind {
    /// A [`Source::Model`].
    Model,
    /// A [`Source::Image`].
    Image,
    /// A [`Source::Heightmap`].
    Heightmap,
    /// A [`Source::Picture`]. No file is taken for one by its ending.
    Picture,
    /// A [`Source::Drape`].
    Drape,
    /// A [`Source::Sound`].
    Sound,
}

impl Source {
    /// The endings of the files that can be a [`Source::Model`].
    pub const MODEL_ENDINGS: &[&str] = AssetPath::MODEL_ENDINGS;
    /// The endings of the files that can be a [`Source::Image`].
    pub const IMAGE_ENDINGS: &[&str] =
        &["png", "jpg", "jpeg", "tga", "bmp", "webp", "tif", "tiff", "exr", "hdr", "ktx2"];
    /// The endings of the files that can be a [`Source::Sound`].
    pub const SOUND_ENDINGS: &[&str] = &["wav", "mp3", "ogg"];

    /// Its paths in the scene: one, or up to three for a texture that is made from several images.
    pub fn paths(&self) -> impl Iterator<Item = &AssetPath> {
        let paths = match self {
            Self::Model(path)
            | Self::Image(path)
            | Self::Heightmap(path, _)
            | Self::Picture(path)
            | Self::Sound(path)
            | Self::Drape(path)
            | Self::Paint(path) => [Some(path), None, None],
            Self::Map(recipe) => recipe.images.each_ref().map(Option::as_ref),
        };
        paths.into_iter().flatten()
    }

    /// The first of its [`paths`](Self::paths).
    pub fn path(&self) -> &AssetPath {
        self.paths().next().expect("a recipe has an image")
    }

    /// Reads and bakes the file. It reads nothing outside the scene's `folder`, whatever the file refers to.
    pub fn bake(
        &self,
        folder: &Path,
        settings: &ModelSettings,
        context: BakeContext,
    ) -> Result<Asset> {
        if let (Self::Model(_), Some(primitive)) = (self, Primitive::of(self.path())) {
            return Asset::primitive(primitive, settings, context);
        }
        let finder = Finder::confined_to(folder)?;
        let file = finder.admit(&self.path().under(folder))?;
        match self {
            Self::Model(path) => Asset::model(
                ModelFile::read(&file, &finder)?.into(),
                path.part(),
                settings,
                context,
            ),
            Self::Image(_) => Asset::opaque_texture(&file, context.cache),
            Self::Map(recipe) => Asset::material_map(recipe, folder, &finder, context.cache),
            Self::Heightmap(_, layout) => Asset::heightmap(&file, *layout, &finder, context),
            Self::Paint(_) => Ok(Asset::paint(PaintLayer::read(&file)?)),
            Self::Picture(_) => Asset::picture(&file),
            Self::Sound(_) => Asset::sound(&file),
            Self::Drape(_) => Asset::drape(&file, None, context),
        }
    }

    /// What the editor shows while the file cannot be read: a chequered box or texture, or nothing.
    pub(crate) fn placeholder(&self) -> Option<&'static Asset> {
        match self {
            Self::Model(_) => Some(&models::PLACEHOLDER),
            Self::Image(_) => Some(&materials::PLACEHOLDER),
            Self::Map(recipe) if recipe.treatment.is_colour() => Some(&materials::PLACEHOLDER),
            Self::Map(_)
            | Self::Heightmap(..)
            | Self::Paint(_)
            | Self::Picture(_)
            | Self::Drape(_)
            | Self::Sound(_) => None,
        }
    }
}

impl Content {
    /// Whether it was baked with other settings than these, and must be baked again.
    pub(crate) fn is_stale(&self, settings: &ModelSettings) -> bool {
        matches!(self, Self::Model(model) if model.settings != *settings)
    }

    /// The blobs that a player fetches of it. `None` for a modifier's data, whose blobs are known only once the
    /// modifier is fitted to the ground.
    pub(crate) fn blob_ids(&self) -> Option<Vec<BlobId>> {
        match self {
            Self::Model(model) => Some(model.blob_ids().collect()),
            Self::Texture(texture) => Some(texture.blob_ids().collect()),
            Self::Picture(BakedPicture { blob, .. }) | Self::Sound(blob) => Some(vec![blob.id]),
            Self::Drape(drape) => Some(drape.blob_ids().collect()),
            Self::Heightmap(_) | Self::Paint(_) => None,
        }
    }

    /// An image of it, of any size, to shrink into a thumbnail.
    pub(crate) fn preview(&self) -> Option<RgbaImage> {
        match self {
            Self::Model(model) => Some(model.preview()),
            Self::Texture(texture) => texture.preview(),
            Self::Heightmap(map) => Some(map.preview()),
            Self::Picture(picture) => {
                image::load_from_memory(&picture.blob.bytes).ok().map(Into::into)
            }
            Self::Drape(drape) => Some(drape.preview.clone()),
            Self::Paint(_) | Self::Sound(_) => None,
        }
    }
}

impl ImportKind {
    /// Tells a file's kind by its ending, and a picture from a heightmap by its content.
    pub fn of(file: &Path) -> Result<Self> {
        if Source::ends_in(file, Source::MODEL_ENDINGS) {
            Ok(Self::Model)
        } else if Source::ends_in(file, Source::SOUND_ENDINGS) {
            Ok(Self::Sound)
        } else if GridLocation::is_of_a_picture(file) {
            Ok(Self::Drape)
        } else if Heightmap::is_one(file) || Heightmap::is_sidecar(file) {
            Ok(Self::Heightmap)
        } else if Source::ends_in(file, Source::IMAGE_ENDINGS) {
            Ok(Self::Image)
        } else if let Some(refusal) = models::refusal_by_ending(file) {
            Err(refusal)
        } else {
            let known = [
                Source::MODEL_ENDINGS,
                Source::IMAGE_ENDINGS,
                Heightmap::ENDINGS,
                Source::SOUND_ENDINGS,
                VectorMap::ENDINGS,
            ]
            .concat()
            .join(", ");
            Err(Error::of_unclear_kind(
                file,
                format!("its name does not tell what it is; these do: {known}"),
            ))
        }
    }

    /// Bakes a file that is in no scene yet. The files that it refers to may be anywhere.
    pub(crate) fn bake(
        self,
        file: &Path,
        layout: RawLayout,
        context: BakeContext,
    ) -> Result<Asset> {
        match self {
            Self::Model => {
                let file = ModelFile::read(file, &Finder::anywhere())?;
                Asset::model(file.into(), None, &ModelSettings::default(), context)
            }
            Self::Image => Asset::opaque_texture(file, context.cache),
            Self::Heightmap => Asset::heightmap(file, layout, &Finder::anywhere(), context),
            Self::Picture => Asset::picture(file),
            Self::Sound => Asset::sound(file),
            Self::Drape => Asset::drape(file, GridLocation::of_picture(file)?, context),
        }
    }

    /// How a scene refers to a file of this kind at `path`.
    pub(crate) fn source(self, path: AssetPath, layout: RawLayout) -> Source {
        match self {
            Self::Model => Source::Model(path),
            Self::Image => Source::Image(path),
            Self::Heightmap => Source::Heightmap(path, layout),
            Self::Picture => Source::Picture(path),
            Self::Sound => Source::Sound(path),
            Self::Drape => Source::Drape(path),
        }
    }
}
