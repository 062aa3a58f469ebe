//! What a publish would replace: somebody's own files, or another scene's link.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Component, Path, PathBuf};

use farfield_formats::document::{DATA_FOLDERS, scene_file};
use farfield_formats::stream::{POINTER_FILE, Pointer};
use serde::{Deserialize, Serialize};

use super::files::write_if_changed;
use super::history::read_pointer;
use super::{History, PAGE_FILE, PageSettings, THUMBNAIL_FILE, pages};
use crate::error::InFile;
use crate::{Blob, Error, Result};

/// In a published scene's folder: its [`Provenance`].
const SOURCE_FILE: &str = ".source";

/// The scene that a link played until one from another folder was published under the same name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Takeover {
    /// The version that still plays it.
    pub version: u32,
}

/// The folder that each version was published from, as a hash. It goes by version, since a rollback
/// changes which one the link plays.
#[derive(Serialize, Deserialize)]
struct Provenance {
    usual: String,
    /// The versions that came from elsewhere.
    others: BTreeMap<u32, String>,
}

impl Provenance {
    fn read(file: &Path) -> Option<Self> {
        serde_json::from_slice(&fs::read(file).ok()?).ok()
    }

    fn of(&self, version: u32) -> &str {
        self.others.get(&version).unwrap_or(&self.usual)
    }
}

/// Fails if publishing at `site/name/` would mix a site with a scene's sources, or replace a file
/// that Farfield did not write.
pub(super) fn check(site: &Path, name: &str) -> Result<()> {
    let folder = site.join(name);
    let is_of_a_scene = |place: &Path| {
        let place = place.canonicalize().unwrap_or_else(|_| place.into());
        let holds_sources = DATA_FOLDERS.iter().any(|name| place.ends_with(name));
        let home = if holds_sources { place.parent() } else { None };
        scene_file(&place).exists() || home.is_some_and(|home| scene_file(home).exists())
    };
    for (place, what, advice) in [
        (site, "the site", "publish into another folder"),
        (&folder, "the scene's part of the site", "publish elsewhere, or under another name"),
    ] {
        if is_of_a_scene(place) {
            let cause = format!("{what} would be written into a scene's own folder: {advice}");
            return Err(Error::new(place, cause));
        }
    }
    let is_our_page = |folder: &Path| {
        let html = fs::read(folder.join(PAGE_FILE)).ok()?;
        Some(pages::is_our_page(&String::from_utf8_lossy(&html)))
    };
    let mut foreign: Vec<PathBuf> = [site, &folder]
        .into_iter()
        .filter(|place| is_our_page(place) == Some(false))
        .map(|place| place.join(PAGE_FILE))
        .collect();
    if is_our_page(&folder).is_none() && read_pointer(&folder.join(POINTER_FILE)).is_err() {
        foreign.extend([THUMBNAIL_FILE, POINTER_FILE].map(|name| folder.join(name)));
    }
    foreign.iter().find(|file| file.exists()).map_or(Ok(()), |file| {
        let cause =
            "Farfield did not write this file and will not replace it: publish into another folder";
        Err(Error::new(file, cause))
    })
}

/// The scene that `pointer` is about to replace, if that came from another folder.
pub(super) fn takeover(
    site: &Path,
    page_settings: PageSettings,
    history: &History,
    pointer: &Pointer,
) -> Option<Takeover> {
    let folder = site.join(page_settings.name);
    let current = history.versions().ok()?.into_iter().find(|version| version.is_current)?;
    let page = fs::read_to_string(folder.join(PAGE_FILE)).unwrap_or_default();
    let is_retitled = pages::title_of(&page).is_some_and(|title| title != page_settings.heading());
    let source = source_id(site, page_settings.source?)?;
    // A site from release 1, or out of a zip, has only the title to tell scenes apart by.
    let is_another = Provenance::read(&folder.join(SOURCE_FILE))
        .map_or(is_retitled, |provenance| provenance.of(current.number) != source);
    let differs = current.pointer.manifest != pointer.manifest || is_retitled;
    (is_another && differs).then_some(Takeover { version: current.number })
}

/// Notes which folder that version was published from.
pub(super) fn record_source(site: &Path, page_settings: PageSettings, version: u32) -> Result<()> {
    let Some(id) = page_settings.source.and_then(|source| source_id(site, source)) else {
        return Ok(());
    };
    let file = site.join(page_settings.name).join(SOURCE_FILE);
    let mut provenance = Provenance::read(&file)
        .unwrap_or_else(|| Provenance { usual: id.clone(), others: BTreeMap::new() });
    provenance.others.insert(version, id);
    provenance.others.retain(|_, id| *id != provenance.usual);
    write_if_changed(&file, &serde_json::to_vec(&provenance).in_file(&file)?)
}

/// A hash of the way from the site to the source. The two may move together, and a visitor learns no path.
fn source_id(site: &Path, source: &Path) -> Option<String> {
    let (site, source) = (site.canonicalize().ok()?, source.canonicalize().ok()?);
    let shared = site.components().zip(source.components()).take_while(|(a, b)| a == b).count();
    let up = site.components().skip(shared).map(|_| Component::ParentDir);
    let steps = up.chain(source.components().skip(shared));
    let way: Vec<_> = steps.map(|step| step.as_os_str().to_string_lossy()).collect();
    Some(Blob::new(way.join("/").as_bytes()).id.hex())
}
