//! One file of a scene, baked.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use farfield_formats::document::{AssetPath, Lod, Scene};
use farfield_formats::stream;
use farfield_formats::world::{RawLayout, Shape};
use rayon::prelude::*;

use crate::import::{Finder, read_model};
use crate::model::Material;
use crate::texture::{self, Picture, Texture};
use crate::{BakedHeightmap, Blob, Cache, Chain, Heightmap, Model, Painting, Result};

/// The share of a model's baking time that is taken to go into reading it.
const READING: f32 = 0.3;

/// A file that a scene uses, and what for.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Source {
    /// Placed as an object.
    Model(AssetPath),
    /// Laid on the ground.
    Picture(AssetPath),
    /// Laid into the terrain.
    Heightmap(AssetPath, RawLayout),
    /// A layer of brush strokes.
    Paint(AssetPath),
}

/// What baking takes besides the files.
#[derive(Clone, Copy)]
pub struct Oven<'a> {
    /// Where what is slow to make is kept.
    pub cache: &'a Cache,
    /// Hears now and then what share of the work is done, from any thread.
    pub progress: &'a (dyn Fn(f32) + Sync),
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
    Model(Arc<BakedModel>),
    Picture(Texture),
    Heightmap(Arc<BakedHeightmap>),
    Paint(Arc<Painting>),
}

/// A model as it is sent.
#[derive(Debug, PartialEq)]
pub struct BakedModel {
    /// What the chain was built with.
    pub lod: Lod,
    /// The geometry.
    pub chain: Chain,
    /// The lowest and the highest corner, in the model's own units.
    pub bounds: [[f64; 3]; 2],
    /// Their textures are indices into [`Self::pictures`].
    pub materials: Vec<stream::Material>,
    pub(crate) textures: Vec<Texture>,
    /// One for each link of the chain.
    pub(crate) blobs: Vec<Blob>,
}

impl BakedModel {
    /// The sharpest level of each texture, as PNG or JPEG.
    pub fn pictures(&self) -> impl Iterator<Item = &[u8]> {
        self.textures.iter().filter_map(|texture| Some(&*texture.levels.last()?.0.bytes))
    }
}

impl Source {
    /// Each once, in a fixed order.
    pub fn all_of(scene: &Scene) -> BTreeSet<Self> {
        let pictures =
            scene.ground.surfaces().filter_map(|surface| surface.image.clone()).map(Self::Picture);
        let models: BTreeSet<_> = scene.objects.iter().map(|object| &object.model).collect();
        let features = scene.features.iter().filter_map(|feature| Self::of_shape(&feature.shape));
        pictures.chain(models.into_iter().cloned().map(Self::Model)).chain(features).collect()
    }

    pub(crate) fn of_shape(shape: &Shape<AssetPath>) -> Option<Self> {
        match shape {
            Shape::Heightmap(map) => {
                Some(Self::Heightmap(map.file.clone(), map.layout.unwrap_or_default()))
            }
            other => other.file().cloned().map(Self::Paint),
        }
    }

    /// Its path in the scene.
    pub fn path(&self) -> &AssetPath {
        let (Self::Model(path)
        | Self::Picture(path)
        | Self::Heightmap(path, _)
        | Self::Paint(path)) = self;
        path
    }

    /// Reads nothing outside the scene's `folder`, whatever the files in it refer to.
    pub fn bake(&self, folder: &Path, lod: &Lod, oven: Oven) -> Result<Asset> {
        let finder = Finder::confined_to(folder)?;
        let file = finder.admit(&self.path().under(folder))?;
        match self {
            Self::Model(_) => Asset::model(&file, &finder, lod, oven),
            Self::Picture(_) => Asset::picture(&file, oven.cache),
            Self::Heightmap(_, layout) => Asset::heightmap(&file, *layout, oven),
            Self::Paint(_) => Ok(Asset::paint(Painting::read(&file)?)),
        }
    }
}

impl Asset {
    pub(crate) fn picture(file: &Path, cache: &Cache) -> Result<Self> {
        Ok(Self {
            content: Content::Picture(cache.texture(&Picture::File(file.into()).decode()?, false)),
            warnings: Vec::new(),
            files: vec![file.into()],
        })
    }

    pub(crate) fn heightmap(file: &Path, layout: RawLayout, oven: Oven) -> Result<Self> {
        let mut heights = Heightmap::read(file, layout)?;
        (oven.progress)(READING);
        let warnings = std::mem::take(&mut heights.warnings);
        Ok(Self {
            content: Content::Heightmap(Arc::new(BakedHeightmap::of(heights))),
            warnings,
            files: vec![file.into()],
        })
    }

    /// It has no files to copy: a save writes it from memory.
    pub(crate) fn paint(painting: Painting) -> Self {
        Self {
            content: Content::Paint(Arc::new(painting)),
            warnings: Vec::new(),
            files: Vec::new(),
        }
    }

    pub(crate) fn model(file: &Path, finder: &Finder, lod: &Lod, oven: Oven) -> Result<Self> {
        let Model { mesh, materials, mut files, mut warnings } = read_model(file, finder)?;
        (oven.progress)(READING);
        for picture in materials.iter().flat_map(Material::pictures) {
            if let Picture::File(file) = picture {
                files.push(file.clone());
            }
        }

        // One material stands for all that make the same texture.
        let mut textured: Vec<&Material> = Vec::new();
        let sizes = mesh.repeat_sizes();
        let sent = materials.iter().enumerate().map(|(index, material)| {
            let texture = material.pictures().next().map(|_| {
                textured.iter().position(|other| same_texture(material, other)).unwrap_or_else(
                    || {
                        textured.push(material);
                        textured.len() - 1
                    },
                ) as u32
            });
            let Material { colour, wrap, cutoff, .. } = *material;
            // A palette covers no area, and must be sharp however small the model is.
            let repeat_size =
                sizes.get(index).filter(|&&size| size > 0.0).map_or(f32::MAX, |&size| size as f32);
            stream::Material { colour, texture, wrap, cutoff, repeat_size }
        });
        let sent: Vec<_> = sent.collect();
        let (chain, (textures, failures)): (_, (Vec<_>, Vec<_>)) = rayon::join(
            || {
                oven.cache
                    .chain(&mesh, lod, |done| (oven.progress)(READING + (1.0 - READING) * done))
            },
            || textured.par_iter().map(|material| texture_of(material, oven.cache)).unzip(),
        );
        warnings.extend(failures.concat());

        let model = BakedModel {
            lod: lod.clone(),
            bounds: mesh.bounds().map(Into::into),
            blobs: chain.links.iter().map(|link| Blob::new(&link.bytes[..])).collect(),
            chain,
            materials: sent,
            textures,
        };
        Ok(Self { content: Content::Model(Arc::new(model)), warnings, files })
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

fn same_texture(a: &Material, b: &Material) -> bool {
    a.picture == b.picture && a.mask == b.mask && (a.cutoff > 0) == (b.cutoff > 0)
}

/// A picture that cannot be read gives a warning, and the model is still worth having.
fn texture_of(material: &Material, cache: &Cache) -> (Texture, Vec<String>) {
    let mut warnings = Vec::new();
    let mut decode =
        |picture: &Picture| picture.decode().map_err(|error| warnings.push(error.to_string())).ok();
    let white = || image::RgbImage::from_pixel(1, 1, Material::WHITE.0.into()).into();
    let mut picture = material
        .picture
        .as_deref()
        .map_or_else(white, |picture| decode(picture).unwrap_or_else(texture::stand_in));
    if let Some(mask) = material.mask.as_deref().and_then(decode) {
        picture = texture::masked(picture, &mask);
    }
    (cache.texture(&picture, material.cutoff > 0), warnings)
}
