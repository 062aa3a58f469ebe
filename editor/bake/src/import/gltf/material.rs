//! Each material's base colour, its picture, and its cut-out.

use std::collections::HashMap;
use std::sync::Arc;

use farfield_formats::stream::Wrap;
use farfield_formats::world::Srgb;
use glam::Affine2;
use gltf_json::material::AlphaMode;
use gltf_json::texture::{Info, WrappingMode};
use gltf_json::validation::Checked::Valid;
use gltf_json::{Image, Index};

use super::container::{Container, Data};
use super::{Checked, entry};
use crate::model::{Material, to_srgb};
use crate::texture::Picture;

/// What a primitive needs to know of its material.
#[derive(Clone, Copy)]
pub(super) struct Used {
    pub(super) index: u16,
    pub(super) uv_set: u32,
    pub(super) placement: Affine2,
}

/// The materials that have been used so far.
pub(super) struct Materials<'a> {
    container: &'a Container<'a>,
    list: Vec<Material>,
    used: HashMap<(Option<usize>, bool), Used>,
    pictures: HashMap<usize, Arc<Picture>>,
    notes: Vec<String>,
}

impl<'a> Materials<'a> {
    pub(super) fn new(container: &'a Container<'a>) -> Self {
        Self {
            container,
            list: Vec::new(),
            used: HashMap::new(),
            pictures: HashMap::new(),
            notes: Vec::new(),
        }
    }

    /// The materials, and what there is to warn of.
    pub(super) fn finish(self) -> (Vec<Material>, Vec<String>) {
        (self.list, self.notes)
    }

    pub(super) fn use_one(
        &mut self,
        source: Option<Index<gltf_json::Material>>,
        has_colours: bool,
    ) -> Checked<Used> {
        let key = (source.map(|index| index.value()), has_colours && source.is_none());
        if let Some(&used) = self.used.get(&key) {
            return Ok(used);
        }
        let index = u16::try_from(self.list.len()).or(Err(Material::TOO_MANY))?;
        let mut used = Used { index, uv_set: 0, placement: Affine2::IDENTITY };
        let material = match source {
            Some(source) => {
                let found = entry(&self.container.root.materials, "materials", source)?;
                let place = format!("materials[{source}]");
                self.convert(found, &place, &mut used)
                    .map_err(|fault| format!("{place}: {fault}"))?
            }
            None => {
                Material::plain(if has_colours { Material::WHITE } else { Material::UNPAINTED })
            }
        };
        self.list.push(material);
        self.used.insert(key, used);
        Ok(used)
    }

    fn convert(
        &mut self,
        source: &gltf_json::Material,
        place: &str,
        used: &mut Used,
    ) -> Checked<Material> {
        let (metal, gloss) = (
            &source.pbr_metallic_roughness,
            source.extensions.as_ref().and_then(|all| all.pbr_specular_glossiness.as_ref()),
        );
        let ([r, g, b, alpha], info) = gloss
            .map_or((metal.base_color_factor.0, &metal.base_color_texture), |gloss| {
                (gloss.diffuse_factor.0, &gloss.diffuse_texture)
            });
        let cutoff = match source.alpha_mode {
            Valid(AlphaMode::Mask) => source.alpha_cutoff.map_or(0.5, |cutoff| cutoff.0) / alpha,
            Valid(AlphaMode::Blend) => {
                self.notes.push(format!("{place} is translucent, and is drawn as a cut-out"));
                0.5
            }
            _ => 0.0,
        };
        let colour = Srgb([r, g, b].map(|channel| to_srgb(channel.into())));
        let mut material =
            Material { cutoff: (cutoff * 255.0).round() as u8, ..Material::plain(colour) };
        if let Some(info) = info {
            self.add_texture(info, &mut material, used)?;
        }
        Ok(material)
    }

    fn add_texture(
        &mut self,
        info: &Info,
        material: &mut Material,
        used: &mut Used,
    ) -> Checked<()> {
        let root = &self.container.root;
        let texture = entry(&root.textures, "textures", info.index)?;
        let transform = info.extensions.as_ref().and_then(|all| all.texture_transform.as_ref());
        used.uv_set = transform.and_then(|transform| transform.tex_coord).unwrap_or(info.tex_coord);
        // Its angle is counter-clockwise with V pointing down.
        used.placement = transform.map_or(Affine2::IDENTITY, |given| {
            Affine2::from_scale_angle_translation(
                given.scale.0.into(),
                -given.rotation.0,
                given.offset.0.into(),
            )
        });
        if let Some(index) = texture.sampler {
            let sampler = entry(&root.samplers, "samplers", index)?;
            material.wrap = [sampler.wrap_s, sampler.wrap_t].map(|mode| match mode {
                Valid(WrappingMode::ClampToEdge) => Wrap::Clamp,
                Valid(WrappingMode::MirroredRepeat) => Wrap::Mirror,
                _ => Wrap::Repeat,
            });
        }

        let webp = texture
            .extensions
            .as_ref()
            .and_then(|all| all.others.get("EXT_texture_webp")?["source"].as_u64());
        let image = webp.map_or(texture.source, |index| Index::new(index as u32));
        if !self.pictures.contains_key(&image.value()) {
            let picture = self.picture(image).unwrap_or_else(|fault| {
                self.notes.push(format!("textures[{}]: {fault}", info.index));
                Picture::Missing
            });
            self.pictures.insert(image.value(), Arc::new(picture));
        }
        material.picture = self.pictures.get(&image.value()).cloned();
        Ok(())
    }

    fn picture(&self, index: Index<Image>) -> Checked<Picture> {
        let image = self.container.root.get(index).ok_or("it names no image that the file has")?;
        let data = match (&image.uri, image.buffer_view) {
            (_, Some(view)) => Data::Inline(self.container.view(view)?.0.to_vec()),
            (Some(uri), None) => self.container.locate(uri)?,
            (None, None) => return Err(format!("images[{index}] has no data")),
        };
        Ok(match data {
            Data::File(file) => Picture::File(file),
            Data::Inline(bytes) => Picture::Embedded {
                file: self.container.files[0].clone(),
                place: format!("images[{index}]"),
                bytes,
            },
        })
    }
}
