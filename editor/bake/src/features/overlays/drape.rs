//! A picture that is laid over the ground, cut into pages. Each page comes in sizes of its own, so only near ones are fetched sharp.

use std::path::Path;
use std::sync::Arc;

use farfield_formats::document::{AssetPath, Drape};
use farfield_formats::features::materials::Filter;
use farfield_formats::features::overlays::DrapedPage;
use farfield_formats::stream::BlobId;
use farfield_world::exact::rotated_x;
use farfield_world::space::Space;
use glam::{DVec2, Vec2, dvec3};
use image::{DynamicImage, RgbaImage};
use rayon::prelude::*;

use crate::assembly::Assembly;
use crate::asset::SharedProgress;
use crate::features::Content;
use crate::features::materials::{Texture, Treatment};
use crate::images::{ImageSource, has_alpha};
use crate::{Asset, BakeContext, GridLocation, Library, Result, Source, thumbnail};

/// Pages are about this wide, or twice that in a picture that would have more than so many of those across.
const PAGE_PX: u32 = 1024;
const MOST_SMALL_PAGES: u32 = 4;

/// A draped picture as it is sent.
#[derive(Debug, PartialEq)]
pub struct BakedDrape {
    /// Its width and its height.
    pub size_px: [u32; 2],
    /// Where it lies on the Earth. This is read only when it is imported.
    pub location: Option<GridLocation>,
    pub(crate) preview: RgbaImage,
    pages: Vec<Page>,
}

#[derive(Debug, PartialEq)]
struct Page {
    /// Its first corner and its last, as shares of the picture's width and height.
    corners: [DVec2; 2],
    texture: Texture,
}

impl BakedDrape {
    pub(crate) fn blob_ids(&self) -> impl Iterator<Item = BlobId> {
        self.pages.iter().flat_map(|page| page.texture.blob_ids())
    }

    /// Its pages where `drape` puts them, with their textures added to the manifest.
    pub(super) fn lay(&self, drape: &Drape, assembly: &mut Assembly) -> Vec<DrapedPage> {
        let (site, x_axis): (Space, _) =
            (assembly.space().moved_to(drape.site_deg), rotated_x(drape.turn_deg));
        let in_world = |corner: DVec2| {
            let place_m = DVec2::from(drape.at_m)
                + x_axis.rotate((corner - 0.5) * Vec2::from(drape.size_m).as_dvec2());
            site.to_planet(site.bend(dvec3(place_m.x, 0.0, place_m.y)))
        };
        let page = |&Page { corners: [min, max], ref texture }: &Page| {
            let corner_m = in_world(min);
            let sides_m = [min.with_x(max.x), min.with_y(max.y)]
                .map(|end| (in_world(end) - corner_m).as_vec3().into());
            DrapedPage {
                texture: assembly.add_texture(texture),
                corner_m: corner_m.into(),
                sides_m,
                opacity: drape.opacity,
            }
        };
        self.pages.iter().map(page).collect()
    }
}

impl Asset {
    pub(crate) fn drape(
        file: &Path,
        location: Option<GridLocation>,
        context: BakeContext,
    ) -> Result<Self> {
        let picture = ImageSource::File(file.into()).read()?.colours().to_rgba8();
        let size_px: [u32; 2] = picture.dimensions().into();
        let page_px = if size_px.iter().any(|&side| side > PAGE_PX * MOST_SMALL_PAGES) {
            2 * PAGE_PX
        } else {
            PAGE_PX
        };
        let [columns, rows] = size_px.map(|side| side.div_ceil(page_px));
        let shared = SharedProgress::new(context, (columns * rows) as usize);
        let page = |index: u32| {
            let [left, right] = [0, 1].map(|edge| (index % columns + edge) * size_px[0] / columns);
            let [top, bottom] = [0, 1].map(|edge| (index / columns + edge) * size_px[1] / rows);
            let corners = [[left, top], [right, bottom]].map(|at_px| {
                DVec2::from(at_px.map(f64::from)) / DVec2::from(size_px.map(f64::from))
            });
            let part = image::imageops::crop_imm(&picture, left, top, right - left, bottom - top)
                .to_image();
            let treatment = if has_alpha(&part) { Treatment::WithAlpha } else { Treatment::Opaque };
            let images = [Some(Arc::new(DynamicImage::from(part).into())), None, None];
            Page {
                corners,
                texture: shared
                    .run(|context| context.cache.texture(&images, treatment, Filter::Linear)),
            }
        };
        let pages = (0..columns * rows).into_par_iter().map(page).collect();
        let preview = image::imageops::thumbnail(&picture, thumbnail::SIDE_PX, thumbnail::SIDE_PX);
        let baked = BakedDrape { size_px, location, preview, pages };
        Ok(Self::of(Content::Drape(Arc::new(baked)), vec![file.into()]))
    }

    /// The baked picture, if the asset is a draped one.
    pub fn as_drape(&self) -> Option<&Arc<BakedDrape>> {
        if let Content::Drape(drape) = &self.content { Some(drape) } else { None }
    }
}

impl Library {
    /// The draped picture in that file, once it is baked.
    pub fn drape(&self, file: &AssetPath) -> Option<&Arc<BakedDrape>> {
        self.assets.get(&Source::Drape(file.clone()))?.as_drape()
    }
}
