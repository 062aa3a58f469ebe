//! Thumbnails, made one at a time in the background for the tiles that are in sight.

use egui::{ColorImage, TextureHandle, TextureOptions};
use farfield_bake::{BakeContext, Cache, MapsId, Source};
use farfield_formats::document::Lod;
use farfield_formats::world::Srgb;
use image::RgbaImage;

use super::Item;
use crate::editor::document::Document;
use crate::editor::preview::Preview;
use crate::editor::task::Task;

/// Past this, the oldest are dropped.
const KEPT: usize = 400;

/// All that a thumbnail depends on.
#[derive(Clone, PartialEq)]
enum Likeness {
    /// With when it was baked, if it has been.
    File(Source, Option<u64>),
    Material(MapsId, Srgb, [f32; 2]),
}

#[derive(Default)]
pub(super) struct Portraits {
    made: Vec<(Likeness, Option<TextureHandle>)>,
    making: Option<(Likeness, Task<Option<RgbaImage>>)>,
}

impl Portraits {
    /// `None` until it is made, and for what has none.
    pub(super) fn of(
        &mut self,
        ctx: &egui::Context,
        item: &Item,
        (document, preview): (&Document, &Preview),
        cache: &Cache,
    ) -> Option<&TextureHandle> {
        if let Some((likeness, picture)) = Task::finished(&mut self.making) {
            let load = |picture: RgbaImage| {
                let size = [picture.width() as usize, picture.height() as usize];
                ctx.load_texture(
                    "portrait",
                    ColorImage::from_rgba_premultiplied(size, &picture),
                    TextureOptions::LINEAR,
                )
            };
            self.made.push((likeness, picture.ok().flatten().map(load)));
            self.made.drain(..self.made.len().saturating_sub(KEPT));
        }
        let (source, material) = match item {
            Item::Model(file) => (Some(Source::Model(file.clone())), None),
            Item::Picture(source) => (Some(source.clone()), None),
            Item::Material(index) => {
                (None, Some(preview.library.material(&document.scene().materials[*index])))
            }
        };
        let likeness = match (&source, &material) {
            (Some(source), _) => {
                Likeness::File(source.clone(), preview.arrivals.get(source).copied())
            }
            (_, Some(material)) => Likeness::Material(
                material.maps_id(),
                material.settings.finish.colour,
                material.settings.finish.tiling,
            ),
            (None, None) => return None,
        };
        if let Some(index) = self.made.iter().position(|(made, _)| *made == likeness) {
            return self.made[index].1.as_ref();
        }
        let asset = source.as_ref().and_then(|source| preview.library.assets.get(source));
        // What the scene uses is being baked anyway.
        let is_awaited = asset.is_none()
            && source.as_ref().is_some_and(|source| preview.sources.contains(source));
        if self.making.is_none() && !is_awaited {
            let (asset, folder) = (asset.cloned(), document.folder().to_owned());
            let make = move |context: BakeContext| {
                let asset = asset.or_else(|| source?.bake(&folder, &Lod::default(), context).ok());
                Ok(material.map(|material| material.portrait()).or_else(|| asset?.portrait()))
            };
            self.making = Some((likeness, Task::baking(ctx, cache, make)));
        }
        None
    }
}
