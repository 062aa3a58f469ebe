//! Materials and their textures. Other features add those that they use to the manifest, so no unused one is sent.

mod baked;
mod recipe;
mod section;
mod texture;
mod thumbnail;

pub use baked::{BakedMaterial, MapsId};
pub(crate) use recipe::{Recipe, Treatment};
pub(super) use section::Indices;
pub(crate) use texture::{Texture, png, png_or_jpeg};
pub(super) use thumbnail::AlbedoSampler;

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use farfield_formats::document::{AssetPath, Material, Scene};
use farfield_formats::features::materials::Map;

use super::Content;
use crate::images::{ImageSource, chequer};
use crate::import::Finder;
use crate::{Asset, Cache, Library, Result, Source};

/// A chequered texture, shown in place of an image that cannot be read.
pub(super) static PLACEHOLDER: LazyLock<Asset> = LazyLock::new(|| {
    let texture = Cache::default().texture(&[Some(chequer()), None], Treatment::Opaque);
    Asset::of(Content::Texture(texture), Vec::new())
});

pub(super) fn sources(scene: &Scene) -> Vec<Source> {
    let recipes_of = |material| Map::ALL.map(|map| Recipe::of(material, map));
    scene.materials.iter().flat_map(recipes_of).flatten().map(Source::Map).collect()
}

impl Asset {
    /// Bakes one image into a texture with no alpha.
    pub(super) fn opaque_texture(file: &Path, cache: &Cache) -> Result<Self> {
        Self::texture([Some(file.into()), None], Treatment::Opaque, cache)
    }

    /// Bakes one texture of a material of the scene in `folder`.
    pub(super) fn material_map(
        recipe: &Recipe<AssetPath>,
        folder: &Path,
        finder: &Finder,
        cache: &Cache,
    ) -> Result<Self> {
        let admit = |path: &AssetPath| finder.admit(&path.under(folder));
        let [first, second] =
            recipe.images.each_ref().map(|path| path.as_ref().map(admit).transpose());
        Self::texture([first?, second?], recipe.treatment, cache)
    }

    fn texture(files: [Option<PathBuf>; 2], treatment: Treatment, cache: &Cache) -> Result<Self> {
        let [first, second] =
            files.clone().map(|file| file.map(|file| ImageSource::File(file).decode()).transpose());
        let texture = cache.texture(&[first?, second?], treatment);
        Ok(Self::of(Content::Texture(texture), files.into_iter().flatten().collect()))
    }

    pub(super) fn as_texture(&self) -> Option<&Texture> {
        if let Content::Texture(texture) = &self.content { Some(texture) } else { None }
    }
}

impl Library {
    /// A scene's material, with those of its textures that are baked.
    pub fn material(&self, material: &Material) -> BakedMaterial {
        BakedMaterial::new(material, |recipe| {
            self.shown(&Source::Map(recipe.clone()))?.as_texture()
        })
    }
}
