//! Samples with no header: takes what is stated, infers the rest, and asks if that is not clear.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use farfield_formats::features::modifiers::{ByteOrder, RawLayout, RawSample};

use super::raw_probing::probes;
use super::raw_sample::{self, Reading, size_of_sample};
use super::{Checked, Grid, Number, SIDES, check_sides, raw_width, read_exactly, voids};
use crate::error::InFile;
use crate::{Error, Result, Source};

/// Smaller numbers in a name, as in `tile_2x3`, may well count something else.
const LEAST_BINDING_SIDE: usize = 32;

/// How much of a large file is read to tell the size of its samples.
const EXCERPTS: usize = 256;
const EXCERPT_BYTES: usize = 4096;

pub(super) fn read(file: &Path, layout: RawLayout) -> Result<Grid> {
    let length = fs::metadata(file).in_file(file)?.len() as usize;
    let ask = |doubt: String| Error::of_unclear_layout(file, doubt);
    let stated_width = layout.width.map(|width| width as usize);
    let named = if stated_width.is_none() { size_in_name(file) } else { None };
    let by_ending = [("r8", 1), ("r16", 2), ("r32", 4)]
        .into_iter()
        .find_map(|(ending, size)| Source::ends_in(file, &[ending]).then_some(size));
    let known_size = layout.sample.map(size_of_sample).or(by_ending);
    let sizes = sample_sizes(length, known_size, stated_width).in_file(file)?;
    let fitting = named.and_then(|[width, height]| {
        sizes.iter().find(|&&size| width * height * size == length).map(|&size| (width, size))
    });
    // A grid that is too large may have as many bytes as one that is allowed.
    if let (Some([width, height]), Some(_)) = (named, fitting) {
        check_sides(width, height).in_file(file)?;
    } else if known_size.is_none()
        && stated_width.is_none()
        && let Some(side) = side_of_oversized_square(file, length).in_file(file)?
    {
        check_sides(side, side)
            .map_err(|fault| ask(format!("to judge by its samples, {fault}")))?;
    }

    let bytes = read_exactly(file, length).in_file(file)?;
    let size = match known_size.or(fitting.map(|(_, size)| size)) {
        Some(size) => size,
        None => raw_sample::size(&bytes, &sizes).map_err(ask)?,
    };

    let mut warnings = Vec::new();
    let order = match layout.order {
        Some(order) => order,
        None if size == 1 => ByteOrder::Little,
        None => raw_sample::order(&bytes, size, &mut warnings).map_err(ask)?,
    };
    let sample = layout.sample.map_or_else(|| raw_sample::kind(&bytes, size, order), Ok);
    let reading = Reading { sample: sample.map_err(ask)?, order };
    let mut values = reading.values(&bytes);
    drop(bytes);
    voids::mark(&mut values);

    let width = match (stated_width.or(fitting.map(|(width, _)| width)), named) {
        (Some(width), _) => width,
        (None, Some([width, height])) if width.min(height) >= LEAST_BINDING_SIDE => {
            return Err(ask(format!(
                "its name says {width} x {height}, but it has {} samples: it is cut short, or is {}",
                values.len(),
                raw_width::likely_sizes(&values)
            )));
        }
        _ => raw_width::infer(&values, &mut warnings).map_err(ask)?,
    };
    let number = match reading.sample {
        RawSample::U8 | RawSample::U16 => Number::Unsigned,
        RawSample::I16 => Number::Signed,
        RawSample::F32 => Number::Float,
    };
    let height = values.len() / width;
    check_sides(width, height).in_file(file)?;
    Ok(Grid { width, height, values, number, warnings, ..Grid::default() })
}

/// The side of the square that the file holds, if that is over the limit. It reads only excerpts.
fn side_of_oversized_square(file: &Path, length: usize) -> io::Result<Option<usize>> {
    let side_for = |size: usize| {
        Some((length / size).isqrt())
            .filter(|&side| side * side * size == length && side > *SIDES.end())
    };
    if [1, 2, 4].into_iter().all(|size| side_for(size).is_none()) {
        return Ok(None);
    }
    let (mut source, mut excerpts) = (File::open(file)?, vec![0; EXCERPTS * EXCERPT_BYTES]);
    let starts = probes(length / EXCERPT_BYTES, EXCERPTS).map(|block| block * EXCERPT_BYTES);
    for (start, excerpt) in starts.zip(excerpts.chunks_mut(EXCERPT_BYTES)) {
        source.seek(SeekFrom::Start(start as u64))?;
        source.read_exact(excerpt)?;
    }
    Ok(raw_sample::size_by_content(&excerpts).and_then(side_for))
}

/// The sizes of a sample, in bytes, that agree with what is known and that make a grid.
fn sample_sizes(
    length: usize,
    known: Option<usize>,
    stated_width: Option<usize>,
) -> Checked<Vec<usize>> {
    let makes_grid = |size: usize| {
        let is_allowed = |width| stated_width.is_none_or(|stated| stated == width);
        length.is_multiple_of(size) && raw_width::possible(length / size).any(is_allowed)
    };
    let sizes: Vec<_> = [1, 2, 4]
        .into_iter()
        .filter(|&size| known.is_none_or(|known| known == size) && makes_grid(size))
        .collect();
    if sizes.is_empty() {
        let bits = known.map_or("8-, 16- or 32".into(), |size| (size * 8).to_string());
        let wide = stated_width.map(|width| format!(" {width} wide")).unwrap_or_default();
        let (least, most) = SIDES.into_inner();
        let cause = if length > most * most * known.unwrap_or(1) {
            "it may be too large, so crop it or scale it down"
        } else {
            "it may be cut short, or have a header"
        };
        let fault = format!(
            "its {length} bytes make no grid{wide} of {bits}-bit samples with sides from {least} \
             to {most}: {cause}"
        );
        return Err(fault.into());
    }
    Ok(sizes)
}

/// The last `WxH` in the name that is not a length, as `8x8km` is.
fn size_in_name(file: &Path) -> Option<[usize; 2]> {
    let name = file.file_stem()?.to_string_lossy().to_lowercase();
    let is_digit = |letter: char| letter.is_ascii_digit();
    name.rmatch_indices(['x', '×']).find_map(|(at, cross)| {
        let (before, after) = (&name[..at], &name[at + cross.len()..]);
        let (lead, unit) = (before.trim_end_matches(is_digit), after.trim_start_matches(is_digit));
        let width: u16 = before[lead.len()..].parse().ok()?;
        let height: u16 = after[..after.len() - unit.len()].parse().ok()?;
        // In `512x256x16` the last number is a depth.
        let is_depth = lead.strip_suffix('x').is_some_and(|lead| lead.ends_with(is_digit));
        let is_length = unit.starts_with("km") || unit.starts_with('m');
        (!is_depth && !is_length).then_some([width.into(), height.into()])
    })
}
