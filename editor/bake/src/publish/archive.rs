//! A site as one file, for hosts that take an upload.

use std::fs;
use std::io::{Cursor, Read, Write};
use std::path::Path;

use farfield_formats::document::write_atomically;
use farfield_formats::stream::POINTER_FILE;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::files::{hash_in, plain_name};
use super::history::{read_pointer, version_in};
use super::{API_FILES, PAGE_FILE, PLAYER_FOLDER, THUMBNAIL_FILE, lock, published_scenes};
use crate::error::InFile;
use crate::{Error, Result, Source};

/// Packs what was published into `site`, and nothing else that lies there. Returns the archive's size.
pub fn zip_site(site: &Path, file: &Path, progress: &dyn Fn(f32)) -> Result<u64> {
    let scenes = published_scenes(site).in_file(site)?;
    if scenes.is_empty() {
        return Err(Error::new(site, "no scene has been published there"));
    }
    if !is_replaceable(file) {
        return Err(Error::new(file, "it is no archive, and is left alone: choose another name"));
    }
    let _lock = lock(site)?;
    let mut names = files_in(site, "", |name| name == PAGE_FILE || API_FILES.contains(&name))?;
    let is_hashed = |name: &str| hash_in(name).is_some();
    names.extend(files_in(site, &format!("{PLAYER_FOLDER}/"), is_hashed)?);
    for (scene, _) in &scenes {
        let is_own = |name: &str| {
            plain_name(name) == PAGE_FILE || [THUMBNAIL_FILE, POINTER_FILE].contains(&name)
        };
        let versions = site.join(scene).join("versions");
        let is_version =
            |name: &str| version_in(name).is_some() && read_pointer(&versions.join(name)).is_ok();
        names.extend(files_in(site, &format!("{scene}/"), is_own)?);
        names.extend(files_in(site, &format!("{scene}/versions/"), is_version)?);
        names.extend(files_in(site, &format!("{scene}/blobs/"), is_hashed)?);
    }
    names.sort();

    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (index, name) in names.iter().enumerate() {
        progress(index as f32 / names.len() as f32);
        let content = fs::read(site.join(name)).in_file(&site.join(name))?;
        archive
            .start_file(name, SimpleFileOptions::default().unix_permissions(0o644))
            .in_file(file)?;
        archive.write_all(&content).in_file(file)?;
    }
    let bytes = archive.finish().in_file(file)?.into_inner();
    write_atomically(file, &bytes).in_file(file)?;
    Ok(bytes.len() as u64)
}

/// Whether `file` is absent, empty or an archive. A mistyped `--out` must not overwrite anything else.
fn is_replaceable(file: &Path) -> bool {
    let mut start = [0; 2];
    let has_content = fs::File::open(file).and_then(|mut old| old.read_exact(&mut start)).is_ok();
    !has_content || start == *b"PK" || Source::ends_in(file, &["zip"])
}

/// The paths in the site of the published files that lie directly in `folder`, which is empty or
/// ends in a slash. Links are passed over, since a publish writes none.
fn files_in(site: &Path, folder: &str, is_published: impl Fn(&str) -> bool) -> Result<Vec<String>> {
    let (path, mut names) = (site.join(folder), Vec::new());
    let mut step = site.to_path_buf();
    for part in folder.split_terminator('/') {
        step.push(part);
        if !step.symlink_metadata().is_ok_and(|about| about.is_dir()) {
            return Ok(names);
        }
    }
    for entry in fs::read_dir(&path).in_file(&path)? {
        let entry = entry.in_file(&path)?;
        if let Some(name) = entry.file_name().to_str().filter(|name| is_published(name))
            && entry.file_type().in_file(&entry.path())?.is_file()
        {
            names.push(format!("{folder}{name}"));
        }
    }
    Ok(names)
}
