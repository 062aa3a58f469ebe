//! Writes a site's files, and their compressed copies.

use std::io::{Read, Write};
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
use flate2::read::MultiGzDecoder;

use crate::error::InFile;
use crate::{Cache, Result};

/// What the names of a file's Brotli and gzip copies end in.
pub(super) const COPY_ENDINGS: [&str; 2] = ["br", "gz"];

/// How a file is compressed for sending.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// The smaller. Browsers take it only over HTTPS.
    Brotli,
    /// Every browser takes it.
    Gzip,
}

impl Encoding {
    /// As a `Content-Encoding` header has it.
    pub fn name(self) -> &'static str {
        ["br", "gzip"][self as usize]
    }

    /// The copy that lies beside `file`, if it has one that holds `content`.
    pub(super) fn copy_of(self, file: &Path, content: &[u8]) -> Option<Vec<u8>> {
        let copy = fs::read(file.with_added_extension(COPY_ENDINGS[self as usize])).ok()?;
        let is_whole = match self {
            Self::Brotli => unpacks_to(brotli::Decompressor::new(&copy[..], 1 << 16), content),
            Self::Gzip => unpacks_to(MultiGzDecoder::new(&copy[..]), content),
        };
        is_whole.then_some(copy)
    }

    pub(super) fn compress(self, content: &[u8]) -> io::Result<Vec<u8>> {
        match self {
            Self::Brotli => brotli(&[content]),
            Self::Gzip => gzip(content),
        }
    }
}

/// The name of the file that `name` would be a compressed copy of, or else `name` itself.
pub(super) fn plain_name(name: &str) -> &str {
    let is_of_a_copy =
        |ending: &str| COPY_ENDINGS.iter().any(|known| ending.eq_ignore_ascii_case(known));
    name.rsplit_once('.')
        .filter(|(_, ending)| is_of_a_copy(ending))
        .map_or(name, |(plain, _)| plain)
}

/// The hash that a blob or a player's file is named by. `None` for any other name.
pub(super) fn hash_in(name: &str) -> Option<&str> {
    let plain = plain_name(name);
    let hash = plain.strip_suffix(".js").or(plain.strip_suffix(".wasm")).unwrap_or(plain);
    (hash.len() == 24 && hash.bytes().all(|digit| digit.is_ascii_hexdigit())).then_some(hash)
}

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
/// having. Whichever of the three is missing or damaged is written again. Returns the size of the smallest.
pub(super) fn write_immutable(file: &Path, parts: &[&[u8]], cache: &Cache) -> Result<u64> {
    let content = &parts.concat();
    let copies = COPY_ENDINGS.map(|ending| file.with_added_extension(ending));
    let found = [Encoding::Brotli, Encoding::Gzip].map(|encoding| encoding.copy_of(file, content));
    let packed = if found.iter().all(Option::is_some) { found } else { compress(parts, cache) };
    for (copy, packed) in copies.iter().zip(&packed) {
        match packed {
            Some(packed) => write_if_changed(copy, packed)?,
            None if copy.exists() => fs::remove_file(copy).in_file(copy)?,
            None => {}
        }
    }
    write_if_changed(file, content)?;
    Ok(smallest(content.len(), &packed))
}

fn unpacks_to(mut decoder: impl Read, content: &[u8]) -> bool {
    let mut unpacked = vec![0; content.len()];
    // The Brotli decoder reports bytes after the end of its stream only at the second read past it.
    decoder.read_exact(&mut unpacked).is_ok()
        && unpacked == content
        && (0..2).all(|_| decoder.read(&mut [0]).is_ok_and(|count| count == 0))
}

/// A file's copies in the order of [`COPY_ENDINGS`], or `None` for one that is not worth having.
type Copies = [Option<Vec<u8>>; 2];

/// The best Brotli takes a second for the player alone, so the result is cached.
fn compress(parts: &[&[u8]], cache: &Cache) -> Copies {
    let hash = |hasher: &mut blake3::Hasher| {
        hasher.update(b"compressed copies");
        for part in parts {
            hasher.update(&part.len().to_le_bytes()).update(part);
        }
    };
    cache.recall(hash, || {
        let content = parts.concat();
        let is_worth_it = |packed: &Vec<u8>| packed.len() * 100 < content.len() * 95;
        [brotli(parts), gzip(&content)].map(|packed| packed.ok().filter(is_worth_it))
    })
}

fn smallest(plain_bytes: usize, copies: &Copies) -> u64 {
    copies.iter().flatten().map(Vec::len).fold(plain_bytes, usize::min) as u64
}

/// The size of a blob as it is sent.
pub fn sent_bytes(blob: &[u8]) -> u64 {
    sent_parts(&[blob])
}

pub(super) fn sent_parts(parts: &[&[u8]]) -> u64 {
    smallest(parts.iter().map(|part| part.len()).sum(), &compress(parts, &Cache::default()))
}

/// A rough size of a file with Brotli, in a small part of the time that [`sent_bytes`] takes.
pub fn quickly_compressed_bytes(content: &[u8]) -> u64 {
    // A module's shaders repeat their includes from far back, which only a deeper search finds.
    let sizes = module_parts(content).into_iter().zip([5, 5, 9]).map(|(part, quality)| {
        let mut encoder = brotli::CompressorWriter::new(Vec::new(), 1 << 16, quality, 22);
        encoder.write_all(part).map_or(part.len(), |()| encoder.into_inner().len())
    });
    sizes.sum::<usize>() as u64
}

/// A WebAssembly module in three parts: its declarations, its code, and its data with its shaders.
pub(super) fn module_parts(module: &[u8]) -> Vec<&[u8]> {
    let code = wasmparser::Parser::new(0).parse_all(module).find_map(|payload| match payload {
        Ok(wasmparser::Payload::CodeSectionStart { range, .. }) => Some(range),
        _ => None,
    });
    let parts = code.filter(|code| code.end <= module.len());
    parts.map_or(vec![module], |code| {
        vec![&module[..code.start], &module[code.clone()], &module[code.end..]]
    })
}

/// Each part gets codes of its own. Those between the first and the last are a module's instructions, whose bytes are best
/// foretold by the high bits of the one before. The encoder would take them for text.
fn brotli(parts: &[&[u8]]) -> io::Result<Vec<u8>> {
    let mut encoder = BrotliEncoderStateStruct::new(StandardAlloc::default());
    // The best quality packs about half a megabyte a second.
    encoder.params.quality = if parts.iter().all(|part| part.len() < 2 << 20) { 11 } else { 6 };
    let (mut packed, mut piece) = (Vec::new(), vec![0; 1 << 16]);
    for (index, part) in parts.iter().enumerate() {
        let step =
            if index + 1 == parts.len() { BROTLI_OPERATION_FINISH } else { BROTLI_OPERATION_FLUSH };
        let is_code = index > 0 && index + 1 < parts.len();
        encoder.params.mode = if is_code { BROTLI_FORCE_MSB_PRIOR } else { BROTLI_MODE_GENERIC };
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
