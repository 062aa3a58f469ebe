//! MTL files: each material's colour, colour map and cut-out.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use farfield_formats::stream::Wrap;
use farfield_formats::world::Srgb;
use glam::{Affine2, Vec2};

use super::statements::{numbers, read_text, statements};
use crate::error::InFile;
use crate::import::Finder;
use crate::model::{Material, to_srgb};
use crate::texture::Picture;
use crate::{Error, Result};

/// OBJ has no say in where alpha becomes a hole.
pub(super) const CUTOFF: u8 = 128;

pub(super) struct Entry {
    library: PathBuf,
    material: tobj::Material,
}

/// A colour that cannot be read is a warning: the model is still worth having.
pub(super) fn read(file: &Path, warnings: &mut Vec<String>) -> Result<Vec<(String, Entry)>> {
    // tobj panics on a colour of one number, and on much else that is not needed here.
    let mut clean = String::new();
    for statement in statements(&read_text(file)?) {
        let (keyword, rest) = statement.parts();
        match keyword.to_lowercase().as_str() {
            _ if rest.is_empty() => {}
            "newmtl" => clean += &format!("newmtl {rest}\n"),
            "map_kd" => clean += &format!("map_Kd {rest}\n"),
            "map_d" => clean += &format!("map_d {rest}\n"),
            "kd" => match numbers(rest).as_deref() {
                Ok([grey]) => clean += &format!("Kd {grey} {grey} {grey}\n"),
                Ok([r, g, b, ..]) => clean += &format!("Kd {r} {g} {b}\n"),
                unusable => {
                    let cause =
                        unusable.err().map_or("a colour needs 1 or 3 numbers", String::as_str);
                    warnings.push(Error::on_line(file, statement.line, cause).to_string());
                }
            },
            _ => {}
        }
    }
    let (materials, _) = tobj::load_mtl_buf(&mut clean.as_bytes()).in_file(file)?;
    Ok(materials
        .into_iter()
        .map(|material| (material.name.clone(), Entry { library: file.into(), material }))
        .collect())
}

/// A map's statement: options such as `-s 1 1 1` or `-clamp on`, and then a file's name.
struct Map<'a> {
    name: &'a str,
    scale: Vec2,
    offset: Vec2,
    wrap: Wrap,
}

impl<'a> Map<'a> {
    fn parse(text: &'a str) -> Self {
        let first_word = |text| {
            str::split_once(text, char::is_whitespace)
                .map(|(word, after)| (word, after.trim_start()))
        };
        let mut map = Self { name: text, scale: Vec2::ONE, offset: Vec2::ZERO, wrap: Wrap::Repeat };
        while let Some((option, after)) = first_word(map.name) {
            let most_values = match option {
                "-o" | "-s" | "-t" => 3,
                "-mm" => 2,
                "-blendu" | "-blendv" | "-bm" | "-boost" | "-cc" | "-clamp" | "-colorspace"
                | "-imfchan" | "-texres" | "-type" => 1,
                _ => break,
            };
            map.name = after;
            for index in 0..most_values {
                let Some((word, after)) = first_word(map.name) else { break };
                match (option, index, numbers(word).as_deref()) {
                    ("-s", 0 | 1, Ok(&[number])) => map.scale[index] = number as f32,
                    ("-o", 0 | 1, Ok(&[number])) => map.offset[index] = number as f32,
                    ("-clamp", ..) if word == "on" => map.wrap = Wrap::Clamp,
                    (_, 1.., Err(_)) => break,
                    _ => {}
                }
                map.name = after;
            }
        }
        map
    }

    /// Its options count V from the bottom, and a mesh from the top.
    fn placement(&self) -> Affine2 {
        let down = 1.0 - self.scale.y - self.offset.y;
        Affine2::from_scale_angle_translation(self.scale, 0.0, self.offset.with_y(down))
    }
}

impl Entry {
    /// The material, and what becomes of the texture coordinates of its faces.
    pub(super) fn resolve(
        &self,
        model: &Path,
        finder: &Finder,
        warnings: &mut Vec<String>,
    ) -> (Material, Affine2) {
        let tobj::Material { diffuse, diffuse_texture, dissolve_texture, .. } = &self.material;
        let [map, mask] =
            [diffuse_texture, dissolve_texture].map(|text| text.as_deref().map(Map::parse));
        let mut find = |Map { name, .. }: &Map| {
            let found = finder.find(name, &[&self.library, model]).map(Picture::File);
            let lost = Error::new(&self.library, format!("the texture {name:?} was not found"));
            warnings.extend(found.is_none().then(|| lost.to_string()));
            found
        };
        let picture = map.as_ref().map(|map| find(map).unwrap_or(Picture::Missing));
        // Blender names the colour map again, and means its alpha.
        let other_mask =
            mask.as_ref().filter(|mask| map.as_ref().is_none_or(|map| map.name != mask.name));
        let colour = diffuse.map_or(Material::UNPAINTED, |colour| Srgb(colour.map(to_srgb)));
        let material = Material {
            // A map takes the place of the colour: exporters write any grey, or black, beside one.
            colour: if picture.is_some() { Material::WHITE } else { colour },
            picture: picture.map(Arc::new),
            mask: other_mask.and_then(find).map(Arc::new),
            cutoff: CUTOFF,
            wrap: [map.as_ref().map_or(Wrap::Repeat, |map| map.wrap); 2],
        };
        (material, map.or(mask).map_or(Affine2::IDENTITY, |map| map.placement()))
    }
}
