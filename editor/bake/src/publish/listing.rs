//! The published files of a site, for copying it to a host.

use std::fs;
use std::path::{Path, PathBuf};

use farfield_formats::document::scene_file;
use farfield_formats::stream::POINTER_FILE;

use super::files::{Encoding, hash_in, plain_name};
use super::history::{read_pointer, version_in};
use super::{
    API_FILES, History, NO_JEKYLL_FILE, PAGE_FILE, PLAYER_FOLDER, THUMBNAIL_FILE, lock, pages,
    published_scenes,
};
use crate::error::InFile;
use crate::{Blob, Error, Result};

/// What was published into a site, and nothing else that lies there. No publish changes the site while this lives.
pub struct Listing {
    /// By name.
    pub scenes: Vec<ListedScene>,
    /// By kind, and without their compressed copies.
    pub files: Vec<SiteFile>,
    site: PathBuf,
    _lock: fs::File,
}

/// A scene of a site.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ListedScene {
    /// Its folder.
    pub name: String,
    /// Its address relative to the site's, escaped and ending in a slash.
    pub link: String,
    /// The number of the version that this link plays, unless that version's own file is lost.
    pub version: Option<u32>,
}

/// A published file.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SiteFile {
    /// What it is.
    pub kind: FileKind,
    /// From the site's folder, with slashes.
    pub path: String,
}

/// In the order in which files must reach a host, so that each link plays a whole version at every moment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum FileKind {
    /// A blob or a player's file, which is named by its hash and never changes.
    Hashed,
    /// One that all scenes share, such as `farfield.js`.
    Shared,
    /// A scene's page. It marks the scene's folder as Farfield's, so it comes before the files beside it.
    Page,
    /// A scene's picture.
    Thumbnail,
    /// The pointer of one version.
    Version,
    /// The site's own page.
    Gallery,
    /// A scene's pointer to its current version.
    Pointer,
}

/// A file as it is sent.
pub struct Body {
    /// Its content.
    pub bytes: Vec<u8>,
    /// What that is compressed with.
    pub encoding: Option<Encoding>,
}

impl Listing {
    /// Fails if no scene has been published in `site`.
    pub fn of(site: &Path) -> Result<Self> {
        let names = published_scenes(site).in_file(site)?.into_iter().map(|(name, _)| name);
        let names: Vec<_> = names.collect();
        if names.is_empty() {
            let advice = if site.join(POINTER_FILE).is_file() {
                "this is one scene of a site: give the site's folder, which holds it"
            } else if scene_file(site).is_file() {
                "this is a scene's own folder: publish it, and give the site that that makes"
            } else {
                "no scene has been published there"
            };
            return Err(Error::new(site, advice));
        }
        let _lock = lock(site)?;
        let mut files = vec![SiteFile { kind: FileKind::Shared, path: NO_JEKYLL_FILE.into() }];
        let hashed = |name: &str| {
            (hash_in(name).is_some() && plain_name(name) == name).then_some(FileKind::Hashed)
        };
        files.extend(files_in(site, &format!("{PLAYER_FOLDER}/"), hashed)?);
        files.extend(files_in(site, "", |name| match name {
            PAGE_FILE => Some(FileKind::Gallery),
            _ => API_FILES.contains(&name).then_some(FileKind::Shared),
        })?);
        let mut scenes = Vec::new();
        for name in names {
            files.extend(files_in(site, &format!("{name}/blobs/"), hashed)?);
            files.extend(files_in(site, &format!("{name}/"), |file| match file {
                PAGE_FILE => Some(FileKind::Page),
                THUMBNAIL_FILE => Some(FileKind::Thumbnail),
                _ => (file == POINTER_FILE).then_some(FileKind::Pointer),
            })?);
            let versions = site.join(&name).join("versions");
            files.extend(files_in(site, &format!("{name}/versions/"), |file| {
                let is_version =
                    version_in(file).is_some() && read_pointer(&versions.join(file)).is_ok();
                is_version.then_some(FileKind::Version)
            })?);
            let current = History::of(site, &name).and_then(|history| history.versions());
            let current =
                current.unwrap_or_default().into_iter().find(|version| version.is_current);
            let version = current.map(|version| version.number);
            scenes.push(ListedScene { link: pages::link(&name), name, version });
        }
        files.sort();
        Ok(Self { scenes, files, site: site.into(), _lock })
    }

    /// Lets go of the site.
    pub fn into_scenes(self) -> Vec<ListedScene> {
        self.scenes
    }

    /// Fails if the current version of some scene leads to a file that is not there.
    pub fn check_whole(&self) -> Result<()> {
        for ListedScene { name, .. } in &self.scenes {
            let history = History::of(&self.site, name)?;
            let pointer = read_pointer(&history.folder.join(POINTER_FILE))?;
            let blobs = history.blobs_of(pointer.manifest)?.into_iter().map(|blob| blob.path());
            let mut needed =
                blobs.chain(pointer.player_files().cloned()).map(|path| history.folder.join(path));
            if let Some(missing) = needed.find(|file| !file.is_file()) {
                return Err(Error::new(&missing, "it is missing: publish its scene again"));
            }
        }
        Ok(())
    }

    /// Reads a file, in that `encoding` if that makes it smaller. With a `site_url`, a scene's page gets the full
    /// address of its picture. The gallery loses any scene whose folder has been deleted.
    pub fn read(
        &self,
        SiteFile { kind, path }: &SiteFile,
        encoding: Option<Encoding>,
        site_url: Option<&str>,
    ) -> Result<Body> {
        let file = self.site.join(path);
        // A site from an earlier release lacks that file.
        let mut content = if path == NO_JEKYLL_FILE { Vec::new() } else { read_checked(&file)? };
        if let (FileKind::Page, Some(url), Some((name, _))) = (kind, site_url, path.split_once('/'))
        {
            content = pages::at_site_url(&String::from_utf8_lossy(&content), url, name).into();
        }
        if *kind == FileKind::Gallery
            && let Ok(page) = str::from_utf8(&content)
        {
            let is_listed = |link: &str| self.scenes.iter().any(|scene| scene.link == link);
            content = pages::gallery_of_only(page, is_listed).into();
        }
        let packed = match (kind, encoding) {
            (FileKind::Hashed, Some(encoding)) => encoding.copy_of(&file, &content),
            (FileKind::Page, Some(encoding)) => Some(encoding.compress(&content).in_file(&file)?),
            _ => None,
        };
        Ok(match packed {
            Some(bytes) => Body { bytes, encoding },
            None => Body { bytes: content, encoding: None },
        })
    }
}

/// Fails if the file is named by a hash that is not its own.
pub(super) fn read_checked(file: &Path) -> Result<Vec<u8>> {
    let content = fs::read(file).in_file(file)?;
    let name = file.file_name().and_then(|name| hash_in(name.to_str()?));
    if name.is_some_and(|hash| hash != Blob::new(&content[..]).id.hex()) {
        return Err(Error::new(
            file,
            "it is damaged: publish its scene again, or prune its version",
        ));
    }
    Ok(content)
}

/// The published files that lie directly in `folder`, which is empty or ends in a slash. Links are passed over, since
/// a publish writes none.
fn files_in(
    site: &Path,
    folder: &str,
    kind_of: impl Fn(&str) -> Option<FileKind>,
) -> Result<Vec<SiteFile>> {
    let (path, mut files) = (site.join(folder), Vec::new());
    let mut step = site.to_path_buf();
    for part in folder.split_terminator('/') {
        step.push(part);
        if !step.symlink_metadata().is_ok_and(|about| about.is_dir()) {
            return Ok(files);
        }
    }
    for entry in fs::read_dir(&path).in_file(&path)? {
        let entry = entry.in_file(&path)?;
        if let Some(name) = entry.file_name().to_str()
            && let Some(kind) = kind_of(name)
            && entry.file_type().in_file(&entry.path())?.is_file()
        {
            files.push(SiteFile { kind, path: format!("{folder}{name}") });
        }
    }
    Ok(files)
}
