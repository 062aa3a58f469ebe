//! Grids of heights, from the files that terrain tools and surveys write.

mod colour;
mod exr;
mod geo;
mod hgt;
mod png;
mod raw;
mod raw_probing;
mod raw_sample;
mod raw_width;
mod tiff;
mod voids;

use std::fs;
use std::io::{self, Read};
use std::ops::RangeInclusive;
use std::path::Path;

use farfield_formats::features::modifiers::RawLayout;

use crate::error::InFile;
use crate::{Error, Result, Source};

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
    /// Rows from north to south, in the file's own values. All are finite: voids are filled.
    pub values: Vec<f32>,
    /// The least and the greatest of the file's valid samples. No value is outside them.
    pub range: [f32; 2],
    /// Whether the file's valid samples are whole numbers of an integer type.
    pub is_whole: bool,
    /// Whether the values are real heights, and not shares of a height that the file leaves out.
    pub is_in_metres: bool,
    /// The distance between samples, east to west and north to south, if the file tells it.
    pub spacing_m: Option<[f64; 2]>,
    /// What was repaired, left out or assumed.
    pub warnings: Vec<String>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Number {
    #[default]
    Unsigned,
    Signed,
    Float,
    /// The luminance of whole numbers: a fraction, but never a real height.
    Blend,
}

/// What each reader gives: a heightmap that still has its voids, as NaN.
#[derive(Default)]
struct Grid {
    width: usize,
    height: usize,
    values: Vec<f32>,
    number: Number,
    is_surveyed: bool,
    spacing_m: Option<[f64; 2]>,
    warnings: Vec<String>,
}

impl Heightmap {
    /// The endings that only heightmaps have.
    pub const ENDINGS: &[&str] = &["raw", "r16", "r32", "r8", "tif", "tiff", "hgt", "exr"];

    /// Reads a file with one of the [`Self::ENDINGS`], or else an image. Only a file with no
    /// header heeds `layout`, and if that leaves doubt the error [asks](Error::asks_for_layout).
    pub fn read(file: &Path, layout: RawLayout) -> Result<Self> {
        check_length(file)?;
        let grid = if Source::ends_in(file, &["tif", "tiff"]) {
            tiff::read(file).in_file(file)
        } else if Source::ends_in(file, &["exr"]) {
            exr::read(file).in_file(file)
        } else if Source::ends_in(file, &["hgt"]) {
            hgt::read(file).in_file(file)
        } else if Source::ends_in(file, Self::ENDINGS) {
            raw::read(file, layout)
        } else {
            png::read(file)
        };
        Self::of(grid?).in_file(file)
    }

    /// Whether it has one of the [`Self::ENDINGS`], or is a PNG that is 16-bit or all grey.
    pub fn is_one(file: &Path) -> bool {
        Source::ends_in(file, Self::ENDINGS) || png::is_png_of_heights(file)
    }

    fn of(grid: Grid) -> Checked<Self> {
        let Grid { width, height, mut values, number, is_surveyed, spacing_m, mut warnings } = grid;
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
        let is_whole = matches!(number, Number::Unsigned | Number::Signed);
        let is_in_metres = is_surveyed
            || number == Number::Signed
            || (number == Number::Float && (range[0] < -1.0 || range[1] > 1.0));
        Ok(Self { width, height, values, range, is_whole, is_in_metres, spacing_m, warnings })
    }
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

fn check_sides(width: usize, height: usize) -> Checked<()> {
    if SIDES.contains(&width) && SIDES.contains(&height) {
        return Ok(());
    }
    let (least, most) = SIDES.into_inner();
    let advice = if width.max(height) > most { "; crop it, or scale it down" } else { "" };
    Err(format!("it is {width} x {height}, and a side must be from {least} to {most}{advice}")
        .into())
}
