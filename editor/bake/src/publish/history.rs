//! The versions of a published scene.

use std::collections::BTreeSet;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use farfield_formats::document::sweep_drafts;
use farfield_formats::features::modifiers::raster::Chunk;
use farfield_formats::stream::{BlobId, Manifest, POINTER_FILE, Pointer};

use super::files::{hash_in, plain_name, write_if_changed};
use super::{API_FILES, PAGE_FILE, PLAYER_FOLDER, lock, pages, published_scenes};
use crate::error::InFile;
use crate::{Error, Result};

/// One scene of a site, through time.
#[derive(Clone, Debug)]
pub struct History {
    site: PathBuf,
    pub(super) folder: PathBuf,
}

/// Something that was published.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Version {
    /// From 1. It plays at `NAME/?version=NUMBER`.
    pub number: u32,
    /// Whether the scene's own link plays it.
    pub is_current: bool,
    /// When its file was written. No file holds a time, so that a site is the same whenever it is made.
    pub written: Option<SystemTime>,
    pub(super) pointer: Pointer,
}

impl History {
    /// Fails if no scene can have that name.
    pub fn of(site: &Path, name: &str) -> Result<Self> {
        let mut reserved = [PLAYER_FOLDER, PAGE_FILE].into_iter().chain(API_FILES);
        // A server would send a folder of such a name in place of the compressed copy of a file.
        let is_taken = reserved.any(|taken| plain_name(name).eq_ignore_ascii_case(taken));
        let has_drive = cfg!(windows) && name.contains(':');
        let fault = if is_taken {
            Some("the site uses that name itself")
        } else if name.is_empty() || name.starts_with('.') {
            Some("it is empty, or begins with a dot")
        } else if has_drive || name.contains(['/', '\\']) || name.contains(char::is_control) {
            Some("it must be the name of one folder")
        } else {
            None
        };
        if let Some(fault) = fault {
            let cause = format!("a scene cannot be published under the name {name:?}: {fault}");
            return Err(Error::new(site, cause));
        }
        Ok(Self { site: site.into(), folder: site.join(name) })
    }

    /// The scene's address relative to the site's, escaped and ending in a slash.
    pub fn link(&self) -> String {
        pages::link(&self.folder.file_name().unwrap_or_default().to_string_lossy())
    }

    /// From the oldest. None if the scene has not been published.
    pub fn versions(&self) -> Result<Vec<Version>> {
        let current = read_pointer(&self.folder.join(POINTER_FILE)).ok();
        // One that is damaged plays nowhere, and must not stand in the way of a publish.
        let version = |number| {
            let file = self.file_of(number);
            let pointer = read_pointer(&file).ok()?;
            let written = file.metadata().and_then(|about| about.modified()).ok();
            Some(Version {
                number,
                is_current: current.as_ref() == Some(&pointer),
                written,
                pointer,
            })
        };
        Ok(self.numbers()?.into_iter().filter_map(version).collect())
    }

    /// Makes it the current version. What was published before keeps its number.
    pub(super) fn record(&self, pointer: &Pointer) -> Result<u32> {
        let known = self.versions()?.into_iter().find(|version| version.pointer == *pointer);
        let next = self.numbers()?.last().map_or(1, |last| last.saturating_add(1));
        let number = known.map_or(next, |version| version.number);
        for file in [self.file_of(number), self.folder.join(POINTER_FILE)] {
            write_if_changed(&file, pointer.encode().as_bytes())?;
        }
        Ok(number)
    }

    /// Has the scene's link play that version, or else the one before the current. Returns its number.
    pub fn roll_back(&self, number: Option<u32>) -> Result<u32> {
        let (_lock, versions) = self.hold()?;
        let chosen = match number {
            Some(number) => versions.iter().find(|version| version.number == number),
            None => versions.iter().take_while(|version| !version.is_current).last(),
        };
        let Some(chosen) = chosen else {
            let which =
                number.map_or("earlier version".into(), |number| format!("version {number}"));
            let numbers: Vec<_> = versions.iter().map(|version| version.number).collect();
            return Err(Error::new(
                &self.folder,
                format!("there is no {which}; it has {numbers:?}"),
            ));
        };
        self.record(&chosen.pointer)
    }

    /// Removes all versions but the current one and the newest `keep`, of which there is at least one, so that no
    /// number is used twice. Their files go too, unless something else uses them. Returns the bytes that were freed.
    pub fn prune(&self, keep: usize) -> Result<u64> {
        let (_lock, versions) = self.hold()?;
        let (older, newest) = versions.split_at(versions.len().saturating_sub(keep.max(1)));
        let current = read_pointer(&self.folder.join(POINTER_FILE))?;
        let mut blobs = BTreeSet::new();
        for pointer in newest.iter().map(|version| &version.pointer).chain([&current]) {
            blobs.extend(self.blobs_of(pointer.manifest)?);
        }
        // The versions go first: wherever this is stopped, each that is left is whole.
        for version in older.iter().filter(|version| !version.is_current) {
            let file = self.file_of(version.number);
            fs::remove_file(&file).in_file(&file)?;
        }

        let mut players = String::new();
        for (name, page) in published_scenes(&self.site).in_file(&self.site)? {
            let other = Self { site: self.site.clone(), folder: self.site.join(name) };
            let files = other.numbers()?.into_iter().map(|number| other.file_of(number));
            for file in files.chain([other.folder.join(POINTER_FILE)]) {
                players += &String::from_utf8_lossy(&fs::read(&file).in_file(&file)?);
            }
            players += &page;
        }
        let blobs: BTreeSet<_> = blobs.into_iter().map(BlobId::hex).collect();
        let freed = sweep(&self.folder.join("blobs"), |hash| blobs.contains(hash))?;
        Ok(freed + sweep(&self.site.join(PLAYER_FOLDER), |hash| players.contains(hash))?)
    }

    pub(super) fn hold(&self) -> Result<(fs::File, Vec<Version>)> {
        if !self.folder.join(POINTER_FILE).is_file() {
            return Err(Error::new(&self.folder, "no published scene is there"));
        }
        Ok((lock(&self.site)?, self.versions()?))
    }

    fn file_of(&self, number: u32) -> PathBuf {
        self.folder.join(Pointer::path_of(number))
    }

    fn numbers(&self) -> Result<BTreeSet<u32>> {
        let number = |file: PathBuf| version_in(file.file_name()?.to_str()?);
        Ok(files_in(&self.folder.join("versions"))?.into_iter().filter_map(number).collect())
    }

    /// A manifest, and all that it leads to. The parts of one model, texture or heightmap stand together.
    pub(super) fn blobs_of(&self, id: BlobId) -> Result<Vec<BlobId>> {
        let file_of = |id: BlobId| self.folder.join(id.path());
        let read = |id| fs::read(file_of(id)).in_file(&file_of(id));
        let manifest = Manifest::decode(&read(id)?).in_file(&file_of(id))?;
        let (mut blobs, mut seen) = (vec![id], BTreeSet::new());
        let roots = manifest.modifiers.iter().filter_map(|modifier| modifier.shape.file());
        let mut chunks: Vec<_> = roots.map(|pyramid| pyramid.root).collect();
        while let Some(id) = chunks.pop() {
            if seen.insert(id) {
                blobs.push(id);
                let chunk = Chunk::decode(&read(id)?).in_file(&file_of(id))?;
                chunks.extend(chunk.links.iter().map(|link| link.blob));
            }
        }
        blobs.extend(manifest.blobs().into_iter().filter(|&id| seen.insert(id)));
        Ok(blobs)
    }
}

/// The number of the version that a file of that name in `versions/` holds.
pub(super) fn version_in(name: &str) -> Option<u32> {
    name.strip_suffix(".txt")?.parse().ok()
}

pub(super) fn read_pointer(file: &Path) -> Result<Pointer> {
    Pointer::decode(&fs::read(file).in_file(file)?).in_file(file)
}

fn files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    match fs::read_dir(folder) {
        Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(Vec::new()),
        entries => entries
            .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect())
            .in_file(folder),
    }
}

/// Removes the files that are named by a hash which is not used. Returns their size.
fn sweep(folder: &Path, is_used: impl Fn(&str) -> bool) -> Result<u64> {
    sweep_drafts(folder);
    let mut freed = 0;
    for file in files_in(folder)? {
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        if hash_in(&name).is_some_and(|hash| !is_used(hash)) {
            freed += file.metadata().map_or(0, |about| about.len());
            fs::remove_file(&file).in_file(&file)?;
        }
    }
    Ok(freed)
}
