//! The small files beside a heightmap that tell its layout, its place and its units.

use std::fs;
use std::path::{Path, PathBuf};

use farfield_formats::document::decode_text;
use glam::dvec2;

use super::geo::GeoTransform;
use super::keywords::parse_number;
use super::{Grid, bil, gdal_metadata, prj, read_start};
use crate::error::InFile;
use crate::import::Finder;
use crate::{Error, Result, Source};

const MAX_BYTES: u64 = 16 << 20;

const WORLD_ENDINGS: &[&str] =
    &["tfw", "tifw", "tiffw", "wld", "pgw", "pngw", "jgw", "jpgw", "jpegw"];

pub(super) struct Sidecar {
    pub(super) file: PathBuf,
    pub(super) text: String,
}

impl Sidecar {
    fn passed_over(&self, cause: &str) -> String {
        let name = self.file.file_name().unwrap_or_default().display();
        format!("{name} was passed over, so its size may be wrong: {cause}")
    }
}

/// Finds the sidecars of one heightmap, and remembers those that were used.
pub(super) struct Sidecars<'a> {
    heightmap: &'a Path,
    finder: &'a Finder,
    pub(super) used: Vec<PathBuf>,
}

impl<'a> Sidecars<'a> {
    pub(super) fn of(heightmap: &'a Path, finder: &'a Finder) -> Self {
        Self { heightmap, finder, used: Vec::new() }
    }

    /// The file with `ending`, in lower or upper case, after the heightmap's ending or in its place.
    /// It does not list the folder, which may hold thousands of tiles.
    fn find(&self, ending: &str) -> Option<PathBuf> {
        let names = [ending.to_string(), ending.to_uppercase()].map(|ending| {
            [self.heightmap.with_added_extension(&ending), self.heightmap.with_extension(&ending)]
        });
        names.as_flattened().iter().find_map(|file| self.finder.admit(file).ok())
    }

    fn read(&mut self, ending: &str) -> Result<Option<Sidecar>> {
        let Some(file) = self.find(ending) else { return Ok(None) };
        if fs::metadata(&file).in_file(&file)?.len() > MAX_BYTES {
            return Err(Error::new(&file, "it is larger than the limit of 16 MB for a sidecar"));
        }
        let text = decode_text(&fs::read(&file).in_file(&file)?);
        self.used.push(file.clone());
        Ok(Some(Sidecar { file, text }))
    }

    pub(super) fn has_header(&self) -> bool {
        self.find("hdr").is_some_and(|file| is_header(&file))
    }

    pub(super) fn has_world_file(&self) -> bool {
        WORLD_ENDINGS.iter().any(|ending| self.find(ending).is_some())
    }

    pub(super) fn header(&mut self) -> Result<Option<Sidecar>> {
        self.read("hdr")
    }

    /// Fills in what `grid` lacks from a `.prj`, and from the `.aux.xml` in which GDAL keeps what a
    /// format has no place for.
    pub(super) fn describe(&mut self, grid: &mut Grid) -> Result<()> {
        if let Some(Sidecar { text, .. }) = self.read("aux.xml")?
            && !gdal_metadata::read_auxiliary(&text, grid)
        {
            // Most hold only the statistics of a program that has shown the map.
            self.used.pop();
        }
        if grid.crs.unit.is_none()
            && grid.transform.is_some()
            && let Some(sidecar) = self.read("prj")?
        {
            match prj::parse(&sidecar.text) {
                Some(crs) => grid.crs = grid.crs.or(crs),
                None => grid.warnings.push(sidecar.passed_over("it names no system with a unit")),
            }
        }
        Ok(())
    }

    /// Gives `grid` the transform in a picture's world file, if there is one.
    pub(super) fn place(&mut self, grid: &mut Grid) -> Result<()> {
        let found = WORLD_ENDINGS.iter().find_map(|ending| self.read(ending).transpose());
        let Some(world) = found.transpose()? else { return Ok(()) };
        let words = world.text.split_whitespace().take(6);
        if let [xx, yx, xy, yy, x, y] = words.map_while(parse_number).collect::<Vec<_>>()[..] {
            let (column_step, row_step) = (dvec2(xx, yx), dvec2(xy, yy));
            grid.transform = Some(GeoTransform { first: Some(dvec2(x, y)), column_step, row_step });
        } else {
            grid.warnings.push(world.passed_over("it does not have six numbers"));
        }
        Ok(())
    }
}

pub(super) fn is_one(file: &Path) -> bool {
    let is_auxiliary = Source::ends_in(file, &["xml"])
        && file.file_stem().is_some_and(|stem| Source::ends_in(stem.as_ref(), &["aux"]));
    is_auxiliary
        || Source::ends_in(file, WORLD_ENDINGS)
        || Source::ends_in(file, &["prj"])
        || (Source::ends_in(file, &["hdr"]) && is_header(file))
}

fn is_header(file: &Path) -> bool {
    read_start(file).is_ok_and(|start| bil::is_header(&decode_text(&start)))
}
