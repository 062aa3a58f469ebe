//! Writes a site's files, and their compressed copies.

use std::io::Write;
use std::path::Path;
use std::{fs, io};

use brotli::enc::StandardAlloc;
use brotli::enc::backward_references::BrotliEncoderMode::{
    BROTLI_FORCE_MSB_PRIOR, BROTLI_MODE_GENERIC,
};
use brotli::enc::encode::BrotliEncoderOperation::{
    BROTLI_OPERATION_FINISH, BROTLI_OPERATION_FLUSH,
};
use brotli::enc::encode::BrotliEncoderStateStruct;
use farfield_formats::document::write_atomically;

use crate::Result;
use crate::error::InFile;

fn holds(file: &Path, content: &[u8]) -> bool {
    fs::read(file).is_ok_and(|there| there == content)
}

pub(super) fn write_if_changed(file: &Path, content: &[u8]) -> Result<()> {
    if holds(file, content) { Ok(()) } else { write_atomically(file, content).in_file(file) }
}

/// Writes a text whose name stays, with its Brotli and gzip copies. Returns the size of the first.
pub(super) fn write_text(file: &Path, content: &[u8]) -> Result<u64> {
    let [small, common] = [brotli(&[content]), gzip(content)].map(|packed| packed.in_file(file));
    let small = small?;
    write_if_changed(&file.with_added_extension("br"), &small)?;
    write_if_changed(&file.with_added_extension("gz"), &common?)?;
    write_if_changed(file, content).map(|()| small.len() as u64)
}

/// Writes a file that is named by its hash, with Brotli and gzip copies where they are worth
/// having. Returns the size of the smallest.
pub(super) fn write_immutable(file: &Path, parts: &[&[u8]]) -> Result<u64> {
    let content = &parts.concat();
    let copies = ["br", "gz"].map(|ending| file.with_added_extension(ending));
    // The plain file comes last, so where it is whole the copies are there too.
    if !holds(file, content) {
        for (copy, packed) in copies.iter().zip([brotli(parts), gzip(content)]) {
            let packed = packed.in_file(copy)?;
            if is_worth_it(&packed, content) {
                write_atomically(copy, &packed).in_file(copy)?;
            }
        }
        write_atomically(file, content).in_file(file)?;
    }
    Ok(copies
        .iter()
        .filter_map(|copy| Some(copy.metadata().ok()?.len()))
        .fold(content.len() as u64, u64::min))
}

fn is_worth_it(packed: &[u8], content: &[u8]) -> bool {
    packed.len() * 100 < content.len() * 95
}

/// The size of a blob as it is sent.
pub fn sent_bytes(blob: &[u8]) -> u64 {
    sent_parts(&[blob])
}

pub(super) fn sent_parts(parts: &[&[u8]]) -> u64 {
    let content = parts.concat();
    let copies = [brotli(parts), gzip(&content)].into_iter().flatten();
    let worthwhile = copies.filter(|packed| is_worth_it(packed, &content));
    worthwhile.map(|packed| packed.len()).fold(content.len(), usize::min) as u64
}

/// The module's streams, each with the length that it begins with.
pub(super) fn streams_of(mut module: &[u8]) -> Vec<&[u8]> {
    let next = || {
        let length = module
            .first_chunk()
            .map_or(usize::MAX, |&length| (u32::from_le_bytes(length) as usize).saturating_add(4));
        module.split_off(..length.min(module.len())).filter(|stream| !stream.is_empty())
    };
    std::iter::from_fn(next).collect()
}

/// Each part gets codes of its own. All but the last are a module's instructions, whose bytes are best
/// foretold by the high bits of the one before. The encoder would take them for text.
fn brotli(parts: &[&[u8]]) -> io::Result<Vec<u8>> {
    let mut encoder = BrotliEncoderStateStruct::new(StandardAlloc::default());
    // The best quality packs about half a megabyte a second.
    encoder.params.quality = if parts.iter().all(|part| part.len() < 2 << 20) { 11 } else { 6 };
    let (mut packed, mut piece) = (Vec::new(), vec![0; 1 << 16]);
    for (index, part) in parts.iter().enumerate() {
        let (mode, step) = match index + 1 == parts.len() {
            true => (BROTLI_MODE_GENERIC, BROTLI_OPERATION_FINISH),
            false => (BROTLI_FORCE_MSB_PRIOR, BROTLI_OPERATION_FLUSH),
        };
        encoder.params.mode = mode;
        let (mut left, mut taken) = (part.len(), 0);
        loop {
            let (mut room, mut given) = (piece.len(), 0);
            if !encoder.compress_stream(
                step,
                &mut left,
                part,
                &mut taken,
                &mut room,
                &mut piece,
                &mut given,
                &mut None,
                &mut |_, _, _, _| {},
            ) {
                return Err(io::Error::other("it cannot be compressed"));
            }
            packed.extend(&piece[..given]);
            if left == 0 && !encoder.has_more_output() {
                break;
            }
        }
    }
    Ok(packed)
}

fn gzip(content: &[u8]) -> io::Result<Vec<u8>> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    encoder.write_all(content)?;
    encoder.finish()
}
