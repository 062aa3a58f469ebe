//! Writes a baked scene into a site: plain files that any web server can serve.

mod pages;

use std::io::Write;
use std::path::Path;
use std::{fs, io};

use farfield_formats::document::write_atomically;
use farfield_formats::stream::POINTER_FILE;

use crate::error::InFile;
use crate::{Baked, Blob, Error, Result};

/// The scenes of a site share their players, so a visitor fetches each once.
const PLAYER_FOLDER: &str = "farfield-player";
const PAGE_FILE: &str = "index.html";

/// The web player. It is passed in because the player is built on top of this crate's peers.
#[derive(Clone, Copy, Debug)]
pub struct PlayerFiles<'a> {
    /// The JavaScript module.
    pub script: &'a [u8],
    /// The WebAssembly module.
    pub module: &'a [u8],
}

/// What [`publish`] wrote.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Published {
    /// The scene's address relative to the site's, escaped and ending in a slash.
    pub link: String,
    /// The manifest and all of its blobs, as they are sent.
    pub scene_bytes: u64,
    /// The player and the page, as they are sent.
    pub player_bytes: u64,
}

/// The name that the scene in `folder` is published under.
pub fn scene_name(folder: &Path) -> Result<String> {
    // A link keeps its own name; `.` and `..` have none until they are resolved.
    let named = if folder.file_name().is_some() {
        folder.into()
    } else {
        folder.canonicalize().in_file(folder)?
    };
    Ok(named
        .file_name()
        .ok_or("a scene's folder needs a name")
        .in_file(folder)?
        .to_string_lossy()
        .into())
}

/// Publishes `baked` at `site/name/`. The pointer is written last, so a visitor gets the earlier
/// version or this one, whole. `progress` hears what share is done, and may unwind to give up.
pub fn publish(
    baked: &Baked,
    site: &Path,
    name: &str,
    title: &str,
    player: PlayerFiles,
    progress: &dyn Fn(f32),
) -> Result<Published> {
    let reserved = [PLAYER_FOLDER, PAGE_FILE].iter().any(|taken| name.eq_ignore_ascii_case(taken));
    if reserved || name.is_empty() || name.starts_with('.') || name.contains(['/', '\\']) {
        return Err(Error::new(
            site,
            format!("a scene cannot be published under the name {name:?}: rename its folder"),
        ));
    }
    let folder = site.join(name);
    for page in [site.join(PAGE_FILE), folder.join(PAGE_FILE)] {
        if fs::read(&page).is_ok_and(|html| !pages::is_ours(&String::from_utf8_lossy(&html))) {
            return Err(Error::new(
                &page,
                "Farfield did not write this page and will not replace it: publish into another folder",
            ));
        }
    }

    let manifest = Blob::new(baked.manifest.encode());
    let mut scene_bytes = 0;
    let blobs = || baked.blobs.iter().chain([(&manifest.id, &manifest.bytes)]);
    let (mut done, all) =
        (0, blobs().map(|(_, bytes)| bytes.len()).sum::<usize>() + player.module.len());
    for (id, bytes) in blobs() {
        progress(done as f32 / all as f32);
        done += bytes.len();
        scene_bytes += write_immutable(&folder.join(id.path()), &[bytes])?;
    }
    let mut player_bytes = 0;
    let mut write_player = |parts: &[&[u8]], ending: &str| {
        let path = format!("{PLAYER_FOLDER}/{}.{ending}", Blob::new(parts.concat()).id.hex());
        player_bytes += write_immutable(&site.join(&path), parts)?;
        Result::Ok(format!("../{path}"))
    };
    let (script, module) =
        (write_player(&[player.script], "js")?, write_player(&streams_of(player.module), "wasm")?);
    let page = pages::scene(if title.is_empty() { name } else { title }, &script, &module);

    progress(1.0);
    write_if_changed(&folder.join(PAGE_FILE), page.as_bytes())?;
    write_if_changed(&folder.join(POINTER_FILE), manifest.id.to_pointer().as_bytes())?;
    write_if_changed(
        &site.join(PAGE_FILE),
        pages::gallery(&published_scenes(site).in_file(site)?).as_bytes(),
    )?;
    Ok(Published {
        link: pages::link(name),
        scene_bytes,
        player_bytes: player_bytes + page.len() as u64,
    })
}

/// The name and the page of each, in order.
fn published_scenes(site: &Path) -> io::Result<Vec<(String, String)>> {
    let mut scenes = Vec::new();
    for entry in fs::read_dir(site)? {
        let folder = entry?.path();
        if let (Some(name), true, Ok(page)) = (
            folder.file_name(),
            folder.join(POINTER_FILE).is_file(),
            fs::read_to_string(folder.join(PAGE_FILE)),
        ) {
            scenes.push((name.to_string_lossy().into(), page));
        }
    }
    scenes.sort();
    Ok(scenes)
}

fn holds(file: &Path, content: &[u8]) -> bool {
    fs::read(file).is_ok_and(|there| there == content)
}

fn write_if_changed(file: &Path, content: &[u8]) -> Result<()> {
    if holds(file, content) { Ok(()) } else { write_atomically(file, content).in_file(file) }
}

/// Writes a file that is named by its hash, with Brotli and gzip copies where they are worth
/// having. Returns the size of the smallest.
fn write_immutable(file: &Path, parts: &[&[u8]]) -> Result<u64> {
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

fn sent_parts(parts: &[&[u8]]) -> u64 {
    let content = parts.concat();
    let copies = [brotli(parts), gzip(&content)].into_iter().flatten();
    let worthwhile = copies.filter(|packed| is_worth_it(packed, &content));
    worthwhile.map(|packed| packed.len()).fold(content.len(), usize::min) as u64
}

impl PlayerFiles<'_> {
    /// Its size as it is sent, with a page and a pointer.
    pub fn sent_bytes(&self) -> u64 {
        let id = Blob::new([]).id;
        let [script, module] =
            ["js", "wasm"].map(|ending| format!("../{PLAYER_FOLDER}/{}.{ending}", id.hex()));
        let plain = pages::scene("", &script, &module).len() + id.to_pointer().len();
        sent_bytes(self.script) + sent_parts(&streams_of(self.module)) + plain as u64
    }
}

/// The module's streams, each with the length that it begins with.
fn streams_of(mut module: &[u8]) -> Vec<&[u8]> {
    let next = || {
        let length = module
            .first_chunk()
            .map_or(usize::MAX, |&length| (u32::from_le_bytes(length) as usize).saturating_add(4));
        module.split_off(..length.min(module.len())).filter(|stream| !stream.is_empty())
    };
    std::iter::from_fn(next).collect()
}

/// Each part gets codes of its own.
fn brotli(parts: &[&[u8]]) -> io::Result<Vec<u8>> {
    // The best quality packs about half a megabyte a second.
    let quality = if parts.iter().all(|part| part.len() < 2 << 20) { 11 } else { 6 };
    let mut encoder = brotli::CompressorWriter::new(Vec::new(), 1 << 16, quality, 22);
    for (index, part) in parts.iter().enumerate() {
        if index > 0 {
            encoder.flush()?;
        }
        encoder.write_all(part)?;
    }
    Ok(encoder.into_inner())
}

fn gzip(content: &[u8]) -> io::Result<Vec<u8>> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    encoder.write_all(content)?;
    encoder.finish()
}
