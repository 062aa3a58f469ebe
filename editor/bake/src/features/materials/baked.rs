//! A material with its textures baked.

use farfield_formats::document::{Material, UvTransforms};
use farfield_formats::features::materials::{self, Map};
use farfield_formats::features::procedural_materials::BuiltIn;
use farfield_formats::features::relief::{Method, Relief};
use farfield_formats::features::transparency::Transparency;
use farfield_formats::stream::BlobId;
use farfield_world::features::procedural_materials::ProceduralTexture;
use farfield_world::features::relief::add_cones;
use image::RgbaImage;

use super::{Recipe, Texture, Treatment};

/// From this alpha on, the texels of a transparent material are drawn as opaque. They then hide each other rightly in
/// any order, which most of a tree or a head of hair needs.
const OPAQUE_ALPHA: u8 = 240;

/// A material as it is sent.
#[derive(Clone, Debug, PartialEq)]
pub struct BakedMaterial {
    /// Its settings, with no indices of maps yet.
    pub settings: materials::Material,
    /// The texture of each [`Map`], if it has one.
    pub(crate) textures: [Option<Texture>; Map::ALL.len()],
}

impl BakedMaterial {
    /// `baked` has the textures that are ready. The material does without the others.
    pub(crate) fn new<'a, Image: Clone>(
        material: &Material<Image>,
        baked: impl Fn(&Recipe<Image>) -> Option<&'a Texture>,
    ) -> Self {
        let mut relief = material.relief;
        let textures = Map::ALL.map(|map| {
            let recipe = Recipe::of(material, map)?;
            let Treatment::Heights { inverted, cones } = recipe.treatment else {
                return baked(&recipe).cloned();
            };
            // The same heights, with cones or without, stand in while the method is changed.
            let heights = baked(&recipe).or_else(|| {
                relief.method = if cones { Method::Relief } else { relief.method };
                baked(&Recipe {
                    treatment: Treatment::Heights { inverted, cones: !cones },
                    ..recipe
                })
            })?;
            let [low, high] = heights.span;
            relief.bias =
                Some((relief.bias_in_force() + relief.scale * low).min(*Relief::BIAS.end()));
            relief.scale *= high - low;
            Some(heights.clone())
        });
        let has_alpha = textures[Map::Colour as usize].as_ref().is_some_and(|map| map.has_alpha);
        let is_dense = material.transparency == Some(Transparency::default());
        let transparency = material.transparency.filter(|_| has_alpha || !is_dense);
        let mut finish = material.finish;
        finish.cutoff = match transparency {
            // A surface with nothing to cut out is cheaper to draw.
            _ if !has_alpha => 0,
            None => finish.cutoff,
            Some(_) if is_dense => OPAQUE_ALPHA,
            Some(_) => 0,
        };
        if material.maps.occlusion.is_none() {
            finish.occlusion_strength = 0.0;
        }
        let has_transforms = material.transforms != UvTransforms::default();
        let settings = materials::Material {
            built_in: material.built_in,
            maps: Default::default(),
            finish,
            relief,
            transparency,
            transforms: has_transforms.then(|| material.transforms.to_array()),
        };
        Self { settings, textures }
    }

    /// Its settings, with an index for each texture that its method reads.
    pub(crate) fn indexed(&self, mut index_of: impl FnMut(&Texture) -> u32) -> materials::Material {
        let whole = materials::Material {
            maps: self.textures.each_ref().map(|texture| texture.as_ref().map(|_| 0)),
            ..self.settings
        };
        let index = |map: Map| {
            if whole.uses(map) {
                self.textures[map as usize].as_ref().map(&mut index_of)
            } else {
                None
            }
        };
        materials::Material { maps: Map::ALL.map(index), ..whole }
    }

    /// The material with nothing blended, for what cannot be sorted. Its alpha is cut at one half.
    pub(crate) fn as_cut_out(&self) -> Self {
        let mut material = self.clone();
        if material.settings.transparency.take().is_some() {
            let colours = self.textures[Map::Colour as usize].as_ref();
            material.settings.finish.cutoff =
                if colours.is_some_and(|map| map.has_alpha) { 128 } else { 0 };
        }
        material
    }

    /// Whether it stops a walker and the light. One that is mostly holes is leaves or grass, and does not.
    pub(crate) fn is_solid(&self) -> bool {
        const LEAST_COVERAGE: f32 = 0.75;
        let colours = self.textures[Map::Colour as usize].as_ref();
        let cutout = colours.filter(|_| self.settings.finish.cutoff > 0);
        let Some(smallest) =
            cutout.and_then(|texture| image::load_from_memory(&texture.levels[0].0.bytes).ok())
        else {
            return true;
        };
        let texels = smallest.into_rgba8();
        // A faint pane of glass is as solid as a dense one.
        let solid_alpha = if self.settings.transparency.is_some() { 40.0 } else { 255.0 };
        let covered: f32 =
            texels.pixels().map(|texel| (f32::from(texel[3]) / solid_alpha).min(1.0)).sum();
        covered >= LEAST_COVERAGE * texels.pixels().len() as f32
    }

    /// The sharpest level of that map, as an image file, unless there is none or it is generated.
    pub fn file(&self, map: Map) -> Option<&[u8]> {
        Some(&self.textures[map as usize].as_ref()?.sharpest().bytes)
    }

    /// That map as a near player has it. Heights come with their cones, whatever the method.
    pub fn image(&self, map: Map) -> Option<RgbaImage> {
        let generated = || {
            let texture = ProceduralTexture::of(&self.settings, map)?
                .sized(ProceduralTexture::SIDES[ProceduralTexture::SIDES.len() - 1]);
            RgbaImage::from_raw(
                texture.side.into(),
                texture.side.into(),
                texture.generate().into_flattened(),
            )
        };
        let decoded =
            |file| image::load_from_memory(file).ok().map(image::DynamicImage::into_rgba8);
        let mut image = self.file(map).map_or_else(generated, decoded)?;
        if map == Map::Height && self.settings.relief.method != Method::ConeStep {
            let width = image.width() as usize;
            add_cones(image.as_chunks_mut().0, width);
        }
        Some(image)
    }

    /// An id that stays the same while only settings change that no [`picture`](Self::picture) depends on.
    pub fn maps_id(&self) -> MapsId {
        let files = self.textures.each_ref().map(|texture| Some(texture.as_ref()?.sharpest().id));
        MapsId(files, self.settings.built_in.map(|kind| (kind, self.settings.relief.inverted)))
    }

    /// What a player fetches of that map at its sharpest.
    pub fn bytes(&self, map: Map) -> usize {
        self.indexed(|_| 0).maps[map as usize].and(self.file(map)).map_or(0, <[u8]>::len)
    }
}

/// Tells the maps of one material from those of another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MapsId([Option<BlobId>; Map::ALL.len()], Option<(BuiltIn, bool)>);
