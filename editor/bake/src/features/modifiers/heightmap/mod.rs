//! Grids of heights, from the files that terrain tools and surveys write.

mod asc;
mod bil;
mod colour;
mod crs;
mod encoding;
mod envi;
mod epsg;
mod exr;
mod format;
mod gdal_metadata;
mod geo;
mod grid;
mod hgt;
mod image;
mod keywords;
mod lattice;
mod mosaic;
mod picture;
mod prj;
mod raw;
mod raw_probing;
mod raw_sample;
mod raw_width;
mod sidecars;
mod tiff;
mod voids;
mod web_tile;
mod xyz;

pub use crs::MapUnit;
pub use geo::GridLocation;
pub use mosaic::Mosaic;

use std::fs;
use std::io::{self, Read};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use farfield_formats::features::modifiers::RawLayout;

use crate::error::InFile;
use crate::import::Finder;
use crate::{Error, Result, Source};
use format::Format;
use grid::{Grid, Number};
use sidecars::Sidecars;

const SIDES: RangeInclusive<usize> = 2..=16_384;

/// The largest grid of f32, and room for its headers and tables.
const MAX_BYTES: u64 = (1 << 30) + (1 << 26);

const ALL_VOID: &str = "it has no heights: every sample is a void";

/// The fault is yet to be given its file's name.
type Checked<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The heights in a file.
#[derive(Clone, Debug, PartialEq)]
pub struct Heightmap {
    /// Samples from west to east: from 2 to 16,384.
    pub width: usize,
    /// Samples from north to south: from 2 to 16,384.
    pub height: usize,
    /// Rows from north to south, after the file's scale, offset and unit. All are finite: voids are filled.
    pub values: Vec<f32>,
    /// The least and the greatest of the valid values. No value is outside them.
    pub range: [f32; 2],
    /// Whether the file's valid samples are whole numbers.
    pub is_whole: bool,
    /// The difference in value between two samples that differ by 1 in the file.
    pub scale: f32,
    /// Whether the values are real heights, and not shares of a height that the file leaves out.
    pub is_in_metres: bool,
    /// The distance between samples, east to west and north to south, if the file tells it.
    pub spacing_m: Option<[f64; 2]>,
    /// Where it lies on the Earth, if the file tells it and its rows run along the map's x axis.
    pub location: Option<GridLocation>,
    /// The files beside it that were read too, such as a `.hdr` or a `.prj`.
    pub sidecars: Vec<PathBuf>,
    /// What was repaired, left out or assumed.
    pub warnings: Vec<String>,
}

impl Heightmap {
    /// The endings of heightmaps, apart from those of plain images. A TIFF or an EXR may be a texture too.
    pub const ENDINGS: &[&str] = &[
        "raw", "r16", "r32", "r8", "tif", "tiff", "hgt", "exr", "asc", "xyz", "bil", "bip", "bsq",
        "flt",
    ];

    /// Reads a file of any name. What is in no known format is taken for samples with no header, and
    /// if `layout` leaves doubt about those the error [asks](Error::asks_for_layout).
    pub fn read(file: &Path, layout: RawLayout) -> Result<Self> {
        Self::read_with(file, layout, &Finder::anywhere())
    }

    /// Reads `file`, and those of its sidecars that `finder` admits.
    pub(super) fn read_with(file: &Path, layout: RawLayout, finder: &Finder) -> Result<Self> {
        let mut sidecars = Sidecars::of(file, finder);
        let grid = read_grid(file, layout, &mut sidecars)?;
        Self::of(grid, sidecars.used).in_file(file)
    }

    /// Whether a file holds heights, to judge by its ending and its content but not by the rest of
    /// its name. An image does if it is georeferenced, or in Terrain-RGB or Terrarium, or a grey
    /// PNG, TIFF or EXR.
    pub fn is_one(file: &Path) -> bool {
        match Format::of_lone(file) {
            Ok(Format::Tiff) => Self::is_georeferenced(file) || !tiff::is_texture(file),
            Ok(Format::Exr) => !exr::is_texture(file),
            Ok(Format::Image) => image::holds_heights(file),
            Ok(Format::Asc | Format::Bil | Format::Hgt) => true,
            Ok(Format::Xyz) => Source::ends_in(file, Self::ENDINGS) || xyz::starts_as_grid(file),
            Ok(Format::Raw) | Err(_) => Source::ends_in(file, Self::ENDINGS),
        }
    }

    /// Whether a file, or a sidecar of it, says where on a map it lies. It reads only headers.
    pub fn is_georeferenced(file: &Path) -> bool {
        match Format::of_lone(file) {
            Ok(Format::Tiff | Format::Bil) => read_header(file).is_ok_and(|grid| grid.is_surveyed),
            Ok(Format::Asc | Format::Hgt) => true,
            Ok(Format::Xyz) => xyz::starts_as_grid(file),
            Ok(Format::Exr | Format::Image | Format::Raw) | Err(_) => false,
        }
    }

    /// Whether a file only describes a heightmap beside it, as a `.prj` does. A `.hdr` that is a
    /// Radiance image does not.
    pub fn is_sidecar(file: &Path) -> bool {
        sidecars::is_one(file)
    }

    fn of(grid: Grid, sidecars: Vec<PathBuf>) -> Checked<Self> {
        let Grid { width, height, mut values, number, spacing_m, location, mut warnings, .. } =
            grid;
        let voids = values.iter().filter(|value| value.is_nan()).count();
        if voids == values.len() {
            return Err(ALL_VOID.into());
        }
        // `min` and `max` pass over NaN.
        let range = values.iter().fold([f32::MAX, f32::MIN], |[least, most], &value| {
            [least.min(value), most.max(value)]
        });
        if voids > 0 {
            voids::fill(&mut values, width, range);
            let all = values.len();
            warnings.push(format!(
                "voids were filled from their surroundings: {voids} of {all} samples"
            ));
        }
        let is_in_metres = grid.is_surveyed
            || number == Number::Signed
            || (number == Number::Float && (range[0] < -1.0 || range[1] > 1.0));
        Ok(Self {
            width,
            height,
            values,
            range,
            is_whole: number.is_whole(),
            scale: grid.scaling.scale.abs() as f32,
            is_in_metres,
            spacing_m,
            location,
            sidecars,
            warnings,
        })
    }
}

/// The scaled heights, north up, with their voids.
fn read_grid(file: &Path, layout: RawLayout, sidecars: &mut Sidecars) -> Result<Grid> {
    check_length(file)?;
    let mut grid = match Format::of(file, layout, sidecars)? {
        Format::Asc => asc::read(file, sidecars),
        Format::Bil => bil::read(file, sidecars),
        Format::Exr => exr::read(file).in_file(file),
        Format::Hgt => hgt::read(file).in_file(file),
        Format::Image => image::read(file, layout.encoding),
        Format::Raw => raw::read(file, layout),
        Format::Tiff => tiff::read(file, layout.encoding, sidecars),
        Format::Xyz => xyz::read(file, sidecars),
    }?;
    grid.locate();
    grid.turn_north_up();
    grid.apply_scaling();
    Ok(grid)
}

/// A grid's size and location, with no values unless the format has no other way to tell those.
/// The grid is empty for a format that is never georeferenced.
fn read_header(file: &Path) -> Result<Grid> {
    let finder = Finder::anywhere();
    let sidecars = &mut Sidecars::of(file, &finder);
    let mut grid = match Format::of(file, RawLayout::default(), sidecars)? {
        Format::Asc => asc::header(file, sidecars),
        Format::Bil => bil::header(file, sidecars),
        Format::Hgt => hgt::header(file).in_file(file),
        Format::Image => image::header(file).in_file(file),
        Format::Tiff => tiff::header(file, sidecars),
        Format::Xyz => check_length(file).and_then(|()| xyz::read(file, sidecars)),
        Format::Exr | Format::Raw => Ok(Grid::default()),
    }?;
    grid.locate();
    Ok(grid)
}

fn check_length(file: &Path) -> Result<()> {
    if fs::metadata(file).in_file(file)?.len() > MAX_BYTES {
        return Err(Error::new(file, "it is larger than the limit of 1 GB"));
    }
    Ok(())
}

/// Reads a file whose `length` has been checked. It fails if the file has shrunk since.
fn read_exactly(file: &Path, length: usize) -> io::Result<Vec<u8>> {
    let mut bytes = vec![0; length];
    fs::File::open(file)?.read_exact(&mut bytes)?;
    Ok(bytes)
}

/// The start of a file: enough for any header of text, and for many lines after it.
fn read_start(file: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    fs::File::open(file)?.take(1 << 14).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn check_sides(width: usize, height: usize) -> Checked<()> {
    if SIDES.contains(&width) && SIDES.contains(&height) {
        return Ok(());
    }
    let (least, most) = SIDES.into_inner();
    let advice = if width.max(height) > most { "; crop it, or scale it down" } else { "" };
    Err(format!("it is {width} x {height}, and a side must be from {least} to {most}{advice}")
        .into())
}
