//! What a publish would replace: somebody's own files, or another scene's link.

use std::fs;
use std::path::{Component, Path, PathBuf};

use farfield_formats::document::scene_file;
use farfield_formats::stream::{POINTER_FILE, Pointer};

use super::files::write_if_changed;
use super::history::read_pointer;
use super::{Billing, History, PAGE_FILE, THUMBNAIL_FILE, pages};
use crate::{Blob, Error, Result};

/// In a published scene's folder: a hash that stands for the folder it was last published from.
const SOURCE_FILE: &str = ".source";

/// The scene that a link played until one from another folder was published under the same name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Takeover {
    /// What its page was called.
    pub title: String,
    /// The version that still plays it.
    pub version: u32,
}

/// Fails if publishing at `site/name/` would mix a site with a scene's sources, or replace a file
/// that Farfield did not write.
pub(super) fn check(site: &Path, name: &str) -> Result<()> {
    let folder = site.join(name);
    for place in [site, &folder] {
        if scene_file(place).exists() {
            let cause = "this is a scene's own folder, and a site must be kept apart from it: \
                         publish into another folder";
            return Err(Error::new(place, cause));
        }
    }
    let is_our_page = |folder: &Path| {
        let html = fs::read(folder.join(PAGE_FILE)).ok()?;
        Some(pages::is_ours(&String::from_utf8_lossy(&html)))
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
    billing: Billing,
    history: &History,
    pointer: &Pointer,
) -> Option<Takeover> {
    let folder = site.join(billing.name);
    let current = history.versions().ok()?.into_iter().find(|version| version.is_current)?;
    let page = fs::read_to_string(folder.join(PAGE_FILE)).unwrap_or_default();
    let title = pages::title_of(&page).unwrap_or_else(|| billing.name.into());
    let source = source_id(site, billing.source?)?;
    let is_another = match fs::read_to_string(folder.join(SOURCE_FILE)) {
        Ok(recorded) => recorded != source,
        // A site from release 1, or out of a zip, has only the title to tell scenes apart by.
        Err(_) => title != billing.heading(),
    };
    let differs = current.pointer.manifest != pointer.manifest || title != billing.heading();
    (is_another && differs).then_some(Takeover { title, version: current.number })
}

/// Notes which folder the scene was published from.
pub(super) fn record_source(site: &Path, billing: Billing) -> Result<()> {
    let Some(id) = billing.source.and_then(|source| source_id(site, source)) else { return Ok(()) };
    write_if_changed(&site.join(billing.name).join(SOURCE_FILE), id.as_bytes())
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
