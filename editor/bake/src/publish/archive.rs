//! A site as one file, for hosts that take an upload.

use std::fs;
use std::io::{Cursor, Write};
use std::path::Path;

use farfield_formats::document::write_atomically;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::{API_FILES, PAGE_FILE, PLAYER_FOLDER, lock, published_scenes};
use crate::error::InFile;
use crate::{Error, Result};

/// Packs what was published into `site`, and nothing else that lies there. Returns the archive's size.
pub fn zip_site(site: &Path, file: &Path, progress: &dyn Fn(f32)) -> Result<u64> {
    let scenes = published_scenes(site).in_file(site)?;
    if scenes.is_empty() {
        return Err(Error::new(site, "no scene has been published there"));
    }
    let _lock = lock(site)?;
    let own = [PAGE_FILE, PLAYER_FOLDER].into_iter().chain(API_FILES);
    let mut names = Vec::new();
    for name in own.chain(scenes.iter().map(|(name, _)| name.as_str())) {
        list_files(site, name, &mut names)?;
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

/// Passes over hidden files and links, which a publish does not write.
fn list_files(site: &Path, name: &str, names: &mut Vec<String>) -> Result<()> {
    let path = site.join(name);
    let about = path.symlink_metadata().in_file(&path)?;
    if about.is_file() {
        names.push(name.into());
    } else if about.is_dir() {
        for entry in fs::read_dir(&path).in_file(&path)? {
            let inner = entry.in_file(&path)?.file_name();
            if let Some(inner) = inner.to_str().filter(|inner| !inner.starts_with('.')) {
                list_files(site, &format!("{name}/{inner}"), names)?;
            }
        }
    }
    Ok(())
}
