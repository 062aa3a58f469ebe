//! The first band of the first image in a TIFF, one strip or tile at a time.

use std::fs::File;
use std::io::{BufReader, ErrorKind};
use std::path::Path;

use tiff::TiffError;
use tiff::decoder::{ChunkType, Decoder, DecodingResult, Limits};
use tiff::tags::Tag;

use super::{Checked, Grid, MAX_BYTES, Number, SIDES, check_sides, geo, voids};

pub(super) type Tiff = Decoder<BufReader<File>>;

pub(super) fn read(file: &Path) -> Checked<Grid> {
    let mut tiff = Decoder::new(BufReader::new(File::open(file)?)).map_err(plainly)?;
    let (width, height) =
        tiff.dimensions().map(|(width, height)| (width as usize, height as usize))?;
    check_sides(width, height)?;
    let mut grid = Grid { width, height, number: number_of(&mut tiff)?, ..Grid::default() };
    let bands = first_of(&mut tiff, Tag::SamplesPerPixel)?.unwrap_or(1);
    if bands > 1 {
        grid.warnings.push(format!("it has {bands} bands, and only the first was read"));
    }
    // The decoder drops extra bands of a colour image before it undoes the prediction.
    if bands != tiff.colortype()?.num_samples() && first_of(&mut tiff, Tag::Predictor)? > Some(1) {
        return Err("colour with both extra bands and a predictor cannot be read".into());
    }
    let place = geo::Place::of(&mut tiff, &mut grid)
        .map_err(|fault| format!("its GeoTIFF tags: {fault}"))?;
    read_chunks(tiff, &mut grid)?;
    voids::mark(&mut grid.values);
    place.turn_north_up(&mut grid);
    Ok(grid)
}

/// Also keeps from the decoder the 8-bit floats that it panics on.
fn number_of(tiff: &mut Tiff) -> Checked<Number> {
    let format = first_of(tiff, Tag::SampleFormat)?.unwrap_or(1);
    match (format, first_of(tiff, Tag::BitsPerSample)?.unwrap_or(1)) {
        (1, 8 | 16 | 32 | 64) => Ok(Number::Unsigned),
        (2, 8 | 16 | 32 | 64) => Ok(Number::Signed),
        (3, 16 | 32 | 64) => Ok(Number::Float),
        (_, bits) => Err(format!(
            "its {bits}-bit samples of format {format} cannot be read; \
             integers of 8, 16, 32 or 64 bits and floats of 16, 32 or 64 can"
        )
        .into()),
    }
}

fn first_of(tiff: &mut Tiff, tag: Tag) -> Checked<Option<u16>> {
    Ok(tiff.find_tag_unsigned_vec(tag).map_err(plainly)?.and_then(|all| all.first().copied()))
}

fn read_chunks(mut tiff: Tiff, grid: &mut Grid) -> Checked<()> {
    let no_data = tiff.find_tag(Tag::GdalNodata).map_err(plainly)?;
    let no_data = no_data.and_then(|text| text.into_string().ok()?.trim().parse().ok());
    let (kind, lengths) = match tiff.get_chunk_type() {
        ChunkType::Strip => ("strip", tiff.get_tag_u64_vec(Tag::StripByteCounts)?),
        ChunkType::Tile => ("tile", tiff.get_tag_u64_vec(Tag::TileByteCounts)?),
    };
    let (chunk_width, chunk_height) = tiff.chunk_dimensions();
    let (chunk_width, chunk_height) = (chunk_width as usize, chunk_height as usize);
    if chunk_width > *SIDES.end() {
        return Err(
            format!("its tiles are {chunk_width} wide, and the limit is {}", SIDES.end()).into()
        );
    }
    // One strip may hold all of the image.
    let mut limits = Limits::default();
    limits.decoding_buffer_size = MAX_BYTES as usize;
    limits.intermediate_buffer_size = MAX_BYTES as usize;
    let mut tiff = tiff.with_limits(limits);

    // Where each band has chunks of its own, those of the first come first.
    let is_planar = first_of(&mut tiff, Tag::PlanarConfiguration)? == Some(2);
    let colour = tiff.colortype()?;
    let bands = if is_planar { 1 } else { colour.num_samples().into() };
    // Tiles are read with their padding. To drop it the decoder would go row by row, and then
    // tiff 0.11 takes some sound LZW streams to be cut short.
    let row_bytes = chunk_width * bands * usize::from(colour.bit_depth() / 8);
    let mut chunk = DecodingResult::U8(Vec::new());
    let across = grid.width.div_ceil(chunk_width);
    let count = across * grid.height.div_ceil(chunk_height);
    grid.values.reserve_exact(grid.width * grid.height);
    for (index, &length) in lengths.iter().enumerate().take(count) {
        let (x, y) = (index % across * chunk_width, index / across * chunk_height);
        let (columns, rows) = (chunk_width.min(grid.width - x), chunk_height.min(grid.height - y));
        grid.values.resize((y + rows) * grid.width, f32::NAN);
        // A sparse file leaves out the chunks that are all void.
        if length == 0 {
            continue;
        }
        tiff.read_chunk_to_buffer(&mut chunk, index as u32, row_bytes)
            .map_err(|fault| format!("{kind} {index}: {}", plainly(fault)))?;
        for (row, targets) in grid.values[y * grid.width..].chunks_mut(grid.width).enumerate() {
            let first = row * chunk_width * bands;
            copy_band(&chunk, first, bands, no_data, &mut targets[x..x + columns]);
        }
    }
    Ok(())
}

fn copy_band(
    chunk: &DecodingResult,
    first: usize,
    bands: usize,
    no_data: Option<f64>,
    targets: &mut [f32],
) {
    macro_rules! copy {
        ($samples:expr, $no_data:expr, $widen:expr) => {{
            let band = $samples.iter().skip(first).step_by(bands);
            for (target, sample) in targets.iter_mut().zip(band.copied().map($widen)) {
                *target = if Some(sample) == $no_data { f32::NAN } else { sample as f32 };
            }
        }};
    }
    // The tag is decimal text, which matches a short float only once it is rounded to one.
    let rounded = no_data.map(|value| f64::from(value as f32));
    match chunk {
        DecodingResult::U8(samples) => copy!(samples, no_data, f64::from),
        DecodingResult::I8(samples) => copy!(samples, no_data, f64::from),
        DecodingResult::U16(samples) => copy!(samples, no_data, f64::from),
        DecodingResult::I16(samples) => copy!(samples, no_data, f64::from),
        DecodingResult::U32(samples) => copy!(samples, no_data, f64::from),
        DecodingResult::I32(samples) => copy!(samples, no_data, f64::from),
        DecodingResult::U64(samples) => copy!(samples, no_data, |sample| sample as f64),
        DecodingResult::I64(samples) => copy!(samples, no_data, |sample| sample as f64),
        DecodingResult::F16(samples) => copy!(samples, rounded, f64::from),
        DecodingResult::F32(samples) => copy!(samples, rounded, f64::from),
        DecodingResult::F64(samples) => copy!(samples, no_data, f64::from),
    }
}

pub(super) fn plainly(fault: TiffError) -> String {
    match fault {
        TiffError::IoError(cause) if cause.kind() == ErrorKind::UnexpectedEof => {
            "it is cut short".into()
        }
        fault => fault.to_string(),
    }
}
