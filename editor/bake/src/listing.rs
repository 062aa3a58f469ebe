//! Lists each texture and each material of a manifest once, however many things share it.

use std::collections::HashMap;

use farfield_formats::features::materials;
use farfield_formats::stream::BlobId;
use farfield_formats::wire;

use crate::BakedMaterial;
use crate::texture::Texture;

#[derive(Default)]
pub(crate) struct Listing {
    pub(crate) textures: Vec<Texture>,
    pub(crate) materials: Vec<materials::Material>,
    texture_indices: HashMap<BlobId, u32>,
    /// By their bytes in a manifest, since floats do not hash.
    material_indices: HashMap<Vec<u8>, u32>,
}

impl Listing {
    pub(crate) fn texture(&mut self, texture: &Texture) -> u32 {
        *self.texture_indices.entry(texture.sharpest().id).or_insert_with(|| {
            self.textures.push(texture.clone());
            self.textures.len() as u32 - 1
        })
    }

    pub(crate) fn material(&mut self, material: &BakedMaterial) -> u32 {
        let material = material.indexed(|texture| self.texture(texture));
        let bytes = wire::encode(&material);
        *self.material_indices.entry(bytes).or_insert_with(|| {
            self.materials.push(material);
            self.materials.len() as u32 - 1
        })
    }
}
