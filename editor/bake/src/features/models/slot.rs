//! The faces of a model that share a material.

use std::fs;
use std::path::{Path, PathBuf};

use farfield_formats::document::{self, AssetPath, Object, write_atomically};

use super::model::{Material, has_colour_map};
use crate::error::InFile;
use crate::images::ImageSource;
use crate::{BakedMaterial, Blob, Result};

/// The faces of a model that share a material, whatever its objects replace.
#[derive(Debug, PartialEq)]
pub struct BakedSlot {
    /// The name of its material in the model's file. Only the slots of separate parts share one.
    pub name: String,
    /// The separate parts that it lies within, from the innermost on.
    pub parts: Vec<String>,
    /// The one that the model's file gives it.
    pub material: BakedMaterial,
    /// Whether that material stops a walker and the light.
    pub(crate) is_solid: bool,
    /// In the model's own units, with each instanced mesh counted once.
    pub area: f64,
    /// The length that one unit of its texture coordinates covers. `None` where they cover nothing.
    pub repeat_size: Option<f32>,
    pub(super) source: Material,
}

impl BakedSlot {
    /// Whether its file gives it a colour map, and that was found.
    pub fn has_colour_map(&self) -> bool {
        has_colour_map(&self.source)
    }

    /// The name of the scene's material that `object` has here in the place of the file's own.
    pub fn replacement<'a>(&self, object: &'a Object) -> Option<&'a String> {
        let of_part = self.parts.iter().find_map(|part| object.part_materials.get(part));
        of_part.or_else(|| object.materials.get(&self.name))
    }

    /// Its material, for the scene in `folder` to hold and change. `files` are the model's. Images
    /// that are inside one of those are written out beside it.
    pub(crate) fn for_scene(&self, folder: &Path, files: &[PathBuf]) -> Result<document::Material> {
        let folder = folder.canonicalize().in_file(folder)?;
        let file_of = |image: &ImageSource| match image {
            ImageSource::Missing => Ok(None),
            // An import has read it from where it was before it was copied.
            ImageSource::File(read) => {
                let shared = |file: &&PathBuf| {
                    file.iter().rev().zip(read.iter().rev()).take_while(|(a, b)| a == b).count()
                };
                Ok(files.iter().max_by_key(shared).cloned())
            }
            ImageSource::Embedded { bytes, .. } => {
                let known = image::guess_format(bytes).map(|format| format.extensions_str()[0]);
                let ending =
                    known.unwrap_or(if bytes.starts_with(b"\xabKTX") { "ktx2" } else { "tga" });
                // By its hash, it replaces no other image, and no changes that were made to it.
                let file = files[0]
                    .with_extension(format!("{}.{ending}", &Blob::new(&bytes[..]).id.hex()[..8]));
                if !fs::exists(&file).in_file(&file)? {
                    write_atomically(&file, bytes).in_file(&file)?;
                }
                Result::Ok(Some(file))
            }
        };
        let mut failure = Ok(());
        let material = self.source.map_images(|_, image| {
            let file = file_of(image).map_err(|error| failure = Err(error)).ok()??;
            AssetPath::of(&file, &folder)
        });
        failure.map(|()| document::Material { name: self.name.clone(), ..material })
    }
}
