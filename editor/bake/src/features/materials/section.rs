//! The manifest's textures and materials. Each is listed once, however many things share it.

use std::collections::HashMap;

use farfield_formats::features::textures::{self, TextureLevel};
use farfield_formats::stream::BlobId;
use farfield_formats::wire;

use super::Texture;
use crate::BakedMaterial;
use crate::assembly::Assembly;

/// The index in the manifest of each texture and material so far.
#[derive(Default)]
pub(crate) struct Indices {
    /// Keyed by their sharpest level.
    textures: HashMap<BlobId, u32>,
    /// Keyed by their bytes in a manifest, since floats do not hash.
    materials: HashMap<Vec<u8>, u32>,
}

impl Assembly {
    /// Adds a texture to the manifest, unless it is there, and returns its index.
    pub(crate) fn add_texture(&mut self, texture: &Texture) -> u32 {
        let next = self.baked.manifest.textures.len() as u32;
        let index = *self.indices.materials.textures.entry(texture.sharpest().id).or_insert(next);
        if index == next {
            let levels = (texture.levels.iter())
                .map(|(blob, side)| TextureLevel { blob: self.add_blob(blob), side: *side })
                .collect();
            self.baked
                .manifest
                .textures
                .push(textures::Texture { average: texture.average, levels });
        }
        index
    }

    /// Adds a material and its textures to the manifest, unless it is there, and returns its index.
    pub(crate) fn add_material(&mut self, material: &BakedMaterial) -> u32 {
        let material = material.indexed(|texture| self.add_texture(texture));
        let section = &mut self.baked.manifest.materials;
        *self.indices.materials.materials.entry(wire::encode(&material)).or_insert_with(|| {
            section.push(material);
            section.len() as u32 - 1
        })
    }
}
