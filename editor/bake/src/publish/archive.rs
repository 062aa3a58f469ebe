//! A site, or one of its scenes, as one file, for hosts that take an upload.

use std::fs;
use std::io::{Cursor, Read, Write};
use std::path::Path;

use farfield_formats::document::write_atomically;
use farfield_formats::stream::POINTER_FILE;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::files::{COPY_ENDINGS, hash_in};
use super::history::read_pointer;
use super::listing::read_checked;
use super::packs::{Entry, Packed, pack};
use super::{History, Listing, NO_JEKYLL_FILE, PAGE_FILE, PLAYER_FOLDER, THUMBNAIL_FILE, pages};
use crate::error::InFile;
use crate::{Blob, Error, Result, Source};

/// What itch.io takes. It may count the folders too.
pub const MAX_ARCHIVE_FILES: usize = 1000;

/// What a zip holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Archive {
    /// Its own size.
    pub bytes: u64,
    /// How many files.
    pub files: usize,
}

/// Packs what was published into `site`, and nothing else that lies there.
pub fn zip_site(site: &Path, file: &Path, progress: &dyn Fn(f32)) -> Result<Archive> {
    let (listing, mut entries) = (Listing::of(site)?, Vec::new());
    for listed in &listing.files {
        let content = listing.read(listed, None, None)?.bytes;
        entries.push(Entry { path: listed.path.clone(), content });
        for path in COPY_ENDINGS.map(|ending| format!("{}.{ending}", listed.path)) {
            let copy = site.join(&path);
            if copy.symlink_metadata().is_ok_and(|about| about.is_file()) {
                entries.push(Entry { path, content: fs::read(&copy).in_file(&copy)? });
            }
        }
    }
    write_zip(entries, file, progress)
}

/// Packs a scene's current version with its page at the root, in fewer than [`MAX_ARCHIVE_FILES`].
/// Hosts of such archives compress by themselves, so it has no compressed copies.
pub fn zip_scene(history: &History, file: &Path, progress: &dyn Fn(f32)) -> Result<Archive> {
    const FOLDERS: usize = 2;
    let (_lock, _) = history.hold()?;
    let read = |path: &str| {
        let file = history.folder.join(path);
        if file.is_symlink() {
            return Err(Error::new(&file, "it is a link, and a publish writes none"));
        }
        read_checked(&file)
    };
    let copy = |path: &str| Ok::<_, Error>(Entry { path: path.into(), content: read(path)? });
    let pointer_file = history.folder.join(POINTER_FILE);
    let mut pointer = read_pointer(&pointer_file)?;
    let manifest = pointer.manifest;
    let mut entries = vec![copy(THUMBNAIL_FILE)?, copy(&manifest.path())?];
    for path in pointer.player.iter_mut().chain(&mut pointer.deferred) {
        let name = path.strip_prefix(&format!("../{PLAYER_FOLDER}/"));
        let name = name.filter(|name| hash_in(name).is_some()).ok_or("it is damaged");
        let inside = format!("{PLAYER_FOLDER}/{}", name.in_file(&pointer_file)?);
        entries.push(Entry { content: read(path)?, path: inside.clone() });
        *path = format!("./{inside}");
    }
    let mut page = pages::with_player(&String::from_utf8_lossy(&read(PAGE_FILE)?), &pointer.player);
    entries.push(Entry { path: POINTER_FILE.into(), content: pointer.encode().into() });
    entries.push(Entry { path: NO_JEKYLL_FILE.into(), content: Vec::new() });
    // `?bench` looks for this beside the player's folder. A site from release 1 lacks it.
    let bench = super::API_FILES[2];
    entries
        .extend(read(&format!("../{bench}")).map(|content| Entry { path: bench.into(), content }));

    let others = history.blobs_of(manifest)?.into_iter().filter(|&id| id != manifest);
    let blobs: Vec<_> = others.map(|id| read(&id.path()).map(Blob::new)).collect::<Result<_>>()?;
    let Packed { files, script } = pack(&blobs, MAX_ARCHIVE_FILES - FOLDERS - entries.len() - 1);
    // The player's script is a module, which runs after this one wherever that stands.
    page.extend(script);
    entries.push(Entry { path: PAGE_FILE.into(), content: page.into() });
    entries.extend(files);
    write_zip(entries, file, progress)
}

fn write_zip(mut entries: Vec<Entry>, file: &Path, progress: &dyn Fn(f32)) -> Result<Archive> {
    if !is_replaceable(file) {
        return Err(Error::new(file, "it is no archive, and is left alone: choose another name"));
    }
    entries.sort_by(|a, b| a.path.cmp(&b.path));
    let (mut archive, files) = (ZipWriter::new(Cursor::new(Vec::new())), entries.len());
    for (index, Entry { path, content }) in entries.into_iter().enumerate() {
        progress(index as f32 / files as f32);
        archive
            .start_file(path, SimpleFileOptions::default().unix_permissions(0o644))
            .in_file(file)?;
        archive.write_all(&content).in_file(file)?;
    }
    let bytes = archive.finish().in_file(file)?.into_inner();
    write_atomically(file, &bytes).in_file(file)?;
    Ok(Archive { bytes: bytes.len() as u64, files })
}

/// Whether `file` is absent, empty or an archive. A mistyped `--out` must not overwrite anything else.
fn is_replaceable(file: &Path) -> bool {
    let mut start = [0; 2];
    let has_content = fs::File::open(file).and_then(|mut old| old.read_exact(&mut start)).is_ok();
    !has_content || start == *b"PK" || Source::ends_in(file, &["zip"])
}
