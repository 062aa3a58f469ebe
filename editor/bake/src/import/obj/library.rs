//! MTL files: each material's colour and colour map.

use std::path::{Path, PathBuf};

use farfield_formats::world::Srgb;

use super::statements::{numbers, read_text, statements};
use super::{Material, UNPAINTED};
use crate::error::InFile;
use crate::import::Finder;
use crate::{Error, Result};

pub(super) struct Entry {
    library: PathBuf,
    material: tobj::Material,
}

/// A colour that cannot be read is a warning: the model is still worth having.
pub(super) fn read(file: &Path, warnings: &mut Vec<String>) -> Result<Vec<(String, Entry)>> {
    // tobj panics on a colour of one number, and keeps a map's options in its name.
    let mut clean = String::new();
    for statement in statements(&read_text(file)?) {
        let (keyword, rest) = statement.parts();
        match keyword.to_lowercase().as_str() {
            "newmtl" if !rest.is_empty() => clean += &format!("newmtl {rest}\n"),
            "map_kd" if !without_options(rest).is_empty() => {
                clean += &format!("map_Kd {}\n", without_options(rest));
            }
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

/// The file name that ends a map's statement, after options such as `-s 1 1 1` or `-clamp on`.
fn without_options(mut rest: &str) -> &str {
    let first_word = |text| {
        str::split_once(text, char::is_whitespace).map(|(word, after)| (word, after.trim_start()))
    };
    while let Some((option, after)) = first_word(rest) {
        let most_values = match option {
            "-o" | "-s" | "-t" => 3,
            "-mm" => 2,
            "-blendu" | "-blendv" | "-bm" | "-boost" | "-cc" | "-clamp" | "-colorspace"
            | "-imfchan" | "-texres" | "-type" => 1,
            _ => break,
        };
        rest = after;
        for index in 0..most_values {
            rest = first_word(rest)
                .filter(|(value, _)| index == 0 || numbers(value).is_ok())
                .map_or(rest, |(_, after)| after);
        }
    }
    rest
}

impl Entry {
    /// A map takes the place of the colour: exporters write any grey, or black, beside one.
    pub(super) fn resolve(
        &self,
        model: &Path,
        finder: &Finder,
        warnings: &mut Vec<String>,
    ) -> Material {
        let Some(name) = &self.material.diffuse_texture else {
            let to_srgb =
                |linear: f64| (linear.clamp(0.0, 1.0).powf(1.0 / 2.2) * 255.0).round() as u8;
            return Material::Plain(
                self.material.diffuse.map_or(UNPAINTED, |colour| Srgb(colour.map(to_srgb))),
            );
        };
        finder.find(name, &[&self.library, model]).map(Material::Textured).unwrap_or_else(|| {
            warnings.push(
                Error::new(&self.library, format!("the texture {name:?} was not found"))
                    .to_string(),
            );
            Material::MissingTexture
        })
    }
}
