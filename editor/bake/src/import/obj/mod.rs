//! Wavefront OBJ and MTL. tobj does the reading, between a pass that cleans and checks the text
//! and one that triangulates and shades what it returns.

mod faces;
mod geometry;
mod library;
mod statements;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use farfield_formats::stream::Mesh;
use farfield_formats::world::Srgb;

use super::{Finder, PICTURE_ENDINGS};
use crate::error::InFile;
use crate::{Error, Result};

const UNPAINTED: Srgb = Srgb::hex(0xb4_b0a8);

pub(crate) struct Model {
    pub(crate) mesh: Mesh,
    /// Only those that the mesh uses.
    pub(crate) materials: Vec<Material>,
    /// The model's own file, then its material libraries.
    pub(crate) files: Vec<PathBuf>,
    pub(crate) warnings: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Material {
    Plain(Srgb),
    Textured(PathBuf),
    MissingTexture,
}

pub(crate) fn read(file: &Path, finder: &Finder) -> Result<Model> {
    let clean = geometry::clean(&statements::read_text(file)?, file)?;
    let options =
        tobj::LoadOptions { ignore_points: true, ignore_lines: true, ..Default::default() };
    let (objects, _) =
        tobj::load_obj_buf(&mut clean.text.as_bytes(), &options, |_| Ok(Default::default()))
            .in_file(file)?;
    let mut model = Model {
        mesh: faces::build(&objects, &clean.runs),
        materials: Vec::new(),
        files: vec![file.into()],
        warnings: Vec::new(),
    };
    if model.mesh.parts.is_empty() {
        return Err(Error::new(file, "it has no faces with any area"));
    }

    let mut defined = HashMap::new();
    for (line, names) in &clean.libraries {
        // One name with spaces in it, or several names.
        let whole = finder.find(names, &[file]).map(|found| vec![(names.as_str(), Some(found))]);
        for (name, found) in whole.unwrap_or_else(|| {
            names.split_whitespace().map(|name| (name, finder.find(name, &[file]))).collect()
        }) {
            match found {
                Some(found) if model.files.contains(&found) => {}
                Some(found) => {
                    defined.extend(library::read(&found, &mut model.warnings)?);
                    model.files.push(found);
                }
                None => model.warnings.push(
                    Error::on_line(
                        file,
                        *line,
                        format!("the material library {name:?} was not found"),
                    )
                    .to_string(),
                ),
            }
        }
    }

    // Models that are shared without their library often come with one picture of their name.
    let stem = file.file_stem().unwrap_or_default().to_string_lossy();
    let namesake =
        PICTURE_ENDINGS.iter().find_map(|ending| finder.find(&format!("{stem}.{ending}"), &[file]));
    let fallback = namesake
        .filter(|_| clean.has_uvs && defined.is_empty())
        .map_or(Material::Plain(UNPAINTED), Material::Textured);
    for name in &clean.materials {
        let material = defined
            .get(name)
            .map(|entry: &library::Entry| entry.resolve(file, finder, &mut model.warnings));
        if material.is_none() && !name.is_empty() && !defined.is_empty() {
            model.warnings.push(
                Error::new(file, format!("no library defines the material {name:?}")).to_string(),
            );
        }
        model.materials.push(material.unwrap_or_else(|| fallback.clone()));
    }
    if clean.has_colours {
        model.warnings.push(Error::new(file, "its vertex colours are not used").to_string());
    }
    Ok(model)
}
