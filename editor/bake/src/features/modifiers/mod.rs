//! Terrain modifiers: paint, pins, stamps, paths, areas and heightmaps. `scene.ron` lists them as its `features`.

mod anchors;
mod baked_heightmap;
mod chunks;
mod fitting;
mod georeference;
mod heightmap;
mod kd_tree;
mod paint;
mod pinning;
mod region;
mod saving;
mod solver;
mod stack;

pub use baked_heightmap::BakedHeightmap;
pub use georeference::Georeference;
pub use heightmap::{GridLocation, Heightmap, MapUnit, Mosaic};
pub use paint::{Brush, PaintLayer, Stroke, Tool};
pub(crate) use stack::ModifierStack;

use std::path::Path;
use std::sync::Arc;

use farfield_formats::document::{AssetPath, Scene};
use farfield_formats::features::modifiers::raster::RasterPyramid;
use farfield_formats::features::modifiers::{self, RawLayout, Shape};

use super::Content;
use crate::assembly::Assembly;
use crate::asset::READING_SHARE;
use crate::import::Finder;
use crate::{Asset, BakeContext, Library, Result, Source};

pub(super) fn sources(scene: &Scene) -> Vec<Source> {
    scene.features.iter().filter_map(|modifier| source_of(&modifier.shape)).collect()
}

pub(super) fn fill_section(scene: &Scene, library: &mut Library, assembly: &mut Assembly) {
    let mut stack = std::mem::take(&mut library.stack);
    stack.update(scene, library);
    assembly.baked.land.modifiers = stack.land().modifiers;
    assembly.baked.manifest.modifiers = stack.publish(|blob| _ = assembly.add_blob(blob));
    library.stack = stack;
    for asset in sources(scene).iter().filter_map(|source| library.assets.get(source)) {
        assembly.baked.warnings.extend_from_slice(&asset.warnings);
    }
}

/// The file that holds a shape's data, if it has any.
fn source_of(shape: &Shape<AssetPath>) -> Option<Source> {
    match shape {
        Shape::Heightmap(map) => {
            Some(Source::Heightmap(map.file.clone(), map.layout.unwrap_or_default()))
        }
        other => other.file().cloned().map(Source::Paint),
    }
}

impl Asset {
    /// Reads and bakes a heightmap. `layout` is for a file that does not say how to read it.
    pub(super) fn heightmap(
        file: &Path,
        layout: RawLayout,
        finder: &Finder,
        context: BakeContext,
    ) -> Result<Self> {
        let mut heights = Heightmap::read_with(file, layout, finder)?;
        (context.progress)(READING_SHARE);
        let warnings = std::mem::take(&mut heights.warnings);
        let files = [file.into()].into_iter().chain(heights.sidecars.drain(..)).collect();
        Ok(Self {
            warnings,
            ..Self::of(Content::Heightmap(Arc::new(BakedHeightmap::of(heights))), files)
        })
    }

    /// A painted layer. It has no files to copy: a save writes it from memory.
    pub(super) fn paint(painting: PaintLayer) -> Self {
        Self::of(Content::Paint(Arc::new(painting)), Vec::new())
    }

    /// The baked heightmap, if the asset is one.
    pub fn as_heightmap(&self) -> Option<&Arc<BakedHeightmap>> {
        if let Content::Heightmap(map) = &self.content { Some(map) } else { None }
    }

    fn as_painting(&self) -> Option<&Arc<PaintLayer>> {
        if let Content::Paint(painting) = &self.content { Some(painting) } else { None }
    }
}

impl Library {
    /// The heightmap, once it is baked.
    pub fn heightmap(&self, map: &modifiers::Heightmap<AssetPath>) -> Option<&Arc<BakedHeightmap>> {
        self.assets
            .get(&Source::Heightmap(map.file.clone(), map.layout.unwrap_or_default()))?
            .as_heightmap()
    }

    /// The painted layer of that name, once it is read.
    pub fn painting(&self, path: &AssetPath) -> Option<&Arc<PaintLayer>> {
        self.assets.get(&Source::Paint(path.clone()))?.as_painting()
    }

    /// A shape with its data in place of its file's name. `None` until that file is baked.
    fn with_data(&self, shape: &Shape<AssetPath>) -> Option<Shape<RasterPyramid>> {
        shape.with_file(|file| match shape {
            Shape::Heightmap(map) => Some(self.heightmap(map)?.pyramid.clone()),
            _ => Some(self.painting(file)?.pyramid.clone()),
        })
    }

    /// Adds a painted layer, and returns the name by which a scene can use it. It is only in memory until it is saved.
    pub fn keep(&mut self, painting: PaintLayer) -> AssetPath {
        let path = painting.path();
        self.assets.insert(Source::Paint(path.clone()), Asset::paint(painting));
        path
    }

    /// A library of only its painted layers, which may be in no file yet.
    pub fn paint_alone(&self) -> Self {
        let painted = self.assets.iter().filter(|(source, _)| matches!(source, Source::Paint(_)));
        Self {
            assets: painted.map(|(source, asset)| (source.clone(), asset.clone())).collect(),
            ..Self::default()
        }
    }
}
