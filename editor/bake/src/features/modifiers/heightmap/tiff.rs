//! The first band of the first image in a TIFF, one strip or tile at a time.

use std::fs::{self, File};
use std::io::{BufReader, ErrorKind};
use std::path::Path;

use tiff::TiffError;
use tiff::decoder::{ChunkType, Decoder, DecodingResult, Limits};
use tiff::tags::{CompressionMethod, Tag};

use super::{ALL_VOID, Checked, Grid, MAX_BYTES, Number, SIDES, check_sides, geo, voids};
use crate::images::DEFLATE_RATIO;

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
    read_chunks(tiff, fs::metadata(file)?.len(), &mut grid)?;
    voids::mark(&mut grid.values);
    place.turn_north_up(&mut grid);
    Ok(grid)
}

/// The type of the samples. It refuses 8-bit floats, on which the decoder would panic.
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

/// The most bytes that one byte of a chunk can decode to.
fn best_ratio(tiff: &mut Tiff) -> Checked<u64> {
    let code = first_of(tiff, Tag::Compression)?.unwrap_or(1);
    match CompressionMethod::from_u16_exhaustive(code) {
        CompressionMethod::None => Ok(1),
        // A run has up to 128 bytes in two.
        CompressionMethod::PackBits => Ok(64),
        CompressionMethod::Deflate | CompressionMethod::OldDeflate => Ok(DEFLATE_RATIO),
        // A code of 12 bits stands for up to 4,096 bytes.
        CompressionMethod::LZW => Ok(2731),
        other => Err(format!(
            "its compression, {other:?}, is not supported; save it plain, or with LZW, Deflate or \
             PackBits"
        )
        .into()),
    }
}

/// A strip or a tile, and the part of the grid that it covers.
struct Chunk {
    index: usize,
    x: usize,
    y: usize,
    columns: usize,
    rows: usize,
}

fn read_chunks(mut tiff: Tiff, file_bytes: u64, grid: &mut Grid) -> Checked<()> {
    let no_data = tiff.find_tag(Tag::GdalNodata).map_err(plainly)?;
    let no_data = no_data.and_then(|text| text.into_string().ok()?.trim().parse().ok());
    let (kind, offsets, lengths) = match tiff.get_chunk_type() {
        ChunkType::Strip => ("strip", Tag::StripOffsets, Tag::StripByteCounts),
        ChunkType::Tile => ("tile", Tag::TileOffsets, Tag::TileByteCounts),
    };
    let (offsets, lengths) = (tiff.get_tag_u64_vec(offsets)?, tiff.get_tag_u64_vec(lengths)?);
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
    let pixel_bytes = bands * usize::from(colour.bit_depth() / 8);
    let row_bytes = chunk_width * pixel_bytes;
    let (width, height) = (grid.width, grid.height);
    let across = width.div_ceil(chunk_width);
    let count = (across * height.div_ceil(chunk_height)).min(offsets.len()).min(lengths.len());
    // A sparse file leaves out the chunks that are all void.
    let stored = (0..count).filter(|&index| lengths[index] > 0).map(|index| {
        let (x, y) = (index % across * chunk_width, index / across * chunk_height);
        Chunk {
            index,
            x,
            y,
            columns: chunk_width.min(width - x),
            rows: chunk_height.min(height - y),
        }
    });

    if stored.clone().next().is_none() {
        return Err(ALL_VOID.into());
    }
    let best_ratio = best_ratio(&mut tiff)?;
    for Chunk { index, columns, rows, .. } in stored.clone() {
        // Some writers state wrong lengths, so a chunk may have all that is left of the file.
        let left = file_bytes.saturating_sub(offsets[index]);
        if (columns * rows) as u64 * pixel_bytes as u64 > left * best_ratio {
            return Err(format!(
                "{kind} {index}: it is cut short: {columns} x {rows} samples cannot be in the \
                 {left} bytes that are left of the file; copy or export it again"
            )
            .into());
        }
    }

    let mut samples = DecodingResult::U8(Vec::new());
    for Chunk { index, x, y, columns, rows } in stored {
        tiff.read_chunk_to_buffer(&mut samples, index as u32, row_bytes)
            .map_err(|fault| format!("{kind} {index}: {}", plainly(fault)))?;
        // The grid is allocated only once a chunk has proved to be sound.
        grid.values.reserve_exact(width * height - grid.values.len());
        grid.values.resize((y + rows) * width, f32::NAN);
        for (row, targets) in grid.values[y * width..].chunks_mut(width).enumerate() {
            let first = row * chunk_width * bands;
            copy_band(&samples, first, bands, no_data, &mut targets[x..x + columns]);
        }
    }
    grid.values.resize(width * height, f32::NAN);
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
