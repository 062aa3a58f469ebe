//! Writes a baked scene into a site: plain files that any web server can serve.

mod archive;
mod destination;
mod files;
mod history;
mod listing;
mod packs;
mod pages;
mod poster;
mod ray_cast;
mod split_streams;
mod thumbnail;

pub use archive::{Archive, MAX_ARCHIVE_FILES, zip_scene, zip_site};
pub use destination::Takeover;
pub use files::{Encoding, quickly_compressed_bytes, sent_bytes};
pub use history::{History, Version};
pub use listing::{Body, FileKind, ListedScene, Listing, SiteFile};
pub use pages::is_our_page;
pub use poster::poster;
pub use thumbnail::{THUMBNAIL_FILE, THUMBNAIL_PX};

use std::path::Path;
use std::{fs, io};

use farfield_formats::annotations::Annotations;
use farfield_formats::document::{sweep_drafts, sweep_drafts_under};
use farfield_formats::stream::{BlobId, POINTER_FILE, Pointer};

use crate::error::InFile;
use crate::{BakeContext, Baked, Blob, Error, Result};
use files::{module_parts, sent_parts, write_if_changed, write_immutable, write_text};

/// The scenes of a site that use the same features share a player, so a visitor fetches it once.
const PLAYER_FOLDER: &str = "farfield-player";
const PAGE_FILE: &str = "index.html";
/// The JavaScript API, its types, and the benchmark.
const API_FILES: [&str; 3] = ["farfield.js", "farfield.d.ts", "farfield-bench.js"];
/// Without this empty file, GitHub Pages leaves out every scene whose name begins with an underscore.
const NO_JEKYLL_FILE: &str = ".nojekyll";
const LOCK_FILE: &str = ".lock";

/// The web player. It is passed in because the player is built on top of this crate's peers.
#[derive(Clone, Copy, Debug)]
pub struct PlayerFiles<'a> {
    /// The JavaScript module.
    pub script: &'a [u8],
    /// The WebAssembly module.
    pub module: &'a [u8],
    /// The WebAssembly module that is fetched after the first ground.
    pub deferred_module: &'a [u8],
    /// The JavaScript module that is fetched with it.
    pub deferred_script: &'a [u8],
    /// The module that other pages embed a scene with, its type declarations, and the module that `?bench` loads.
    pub api: [&'a [u8]; 3],
}

/// How a scene appears in a site.
#[derive(Clone, Copy, Debug, Default)]
pub struct PageSettings<'a> {
    /// Its folder there.
    pub name: &'a str,
    /// Heads its page. If it is empty, the name does.
    pub title: &'a str,
    /// The scene's own folder, which may have a [`THUMBNAIL_FILE`].
    pub source: Option<&'a Path>,
    /// Where the site will be. Most link previews show a picture only if the page has its full address.
    pub site_url: Option<&'a str>,
}

impl PageSettings<'_> {
    fn heading(&self) -> &str {
        if self.title.is_empty() { self.name } else { self.title }
    }
}

/// What [`publish`] wrote.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Published {
    /// The scene's address relative to the site's, escaped and ending in a slash.
    pub link: String,
    /// Its number in the scene's history.
    pub version: u32,
    /// The manifest, all of its blobs and the poster, as they are sent.
    pub scene_bytes: u64,
    /// What a first picture takes of the player, and the rest of the page, as they are sent.
    pub player_bytes: u64,
    /// The rest of the player, as it is sent.
    pub deferred_bytes: u64,
    /// The scene that had this link until now, if it was another.
    pub takeover: Option<Takeover>,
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
/// version or this one, whole.
pub fn publish(
    baked: &Baked,
    site: &Path,
    page_settings: PageSettings,
    player: PlayerFiles,
    BakeContext { cache, progress }: BakeContext,
) -> Result<Published> {
    let history = History::of(site, page_settings.name)?;
    let folder = site.join(page_settings.name);
    destination::check(site, page_settings.name)?;
    let thumbnail = thumbnail::of(baked, page_settings.source)?;
    let poster = poster(&baked.manifest, &baked.land, page_settings.source)?;
    let _lock = lock(site)?;
    sweep_drafts(site);
    for own in [&site.join(PLAYER_FOLDER), &folder] {
        sweep_drafts_under(own);
    }

    let manifest = Blob::new(baked.manifest.encode());
    let mut scene_bytes = 0;
    let blobs = || baked.blobs.iter().chain([(&manifest.id, &manifest.bytes)]);
    let (mut done, all) =
        (0, blobs().map(|(_, bytes)| bytes.len()).sum::<usize>() + player.module.len());
    for (id, bytes) in blobs() {
        progress(done as f32 / all as f32);
        done += bytes.len();
        scene_bytes += write_immutable(&folder.join(id.path()), &[bytes], cache)?;
    }
    let deferred = player.deferred_files();
    let pointer = player.pointer_to(manifest.id, &deferred);
    let mut player_bytes = 0;
    for (path, parts) in
        pointer.player.iter().zip([vec![player.script], module_parts(player.module)])
    {
        player_bytes += write_immutable(&site.join(path.trim_start_matches("../")), &parts, cache)?;
    }
    let mut deferred_bytes = 0;
    for (path, parts) in pointer.deferred.iter().zip(&deferred) {
        let parts = slices(parts);
        deferred_bytes +=
            write_immutable(&site.join(path.trim_start_matches("../")), &parts, cache)?;
    }
    let page = pages::scene(page_settings, &baked.annotations, &pointer, &poster);
    let takeover = destination::takeover(site, page_settings, &history, &pointer);

    progress(1.0);
    for (name, content) in API_FILES.iter().zip(player.api) {
        write_if_changed(&site.join(name), content)?;
    }
    if !site.join(NO_JEKYLL_FILE).exists() {
        write_if_changed(&site.join(NO_JEKYLL_FILE), &[])?;
    }
    // The page marks the folder as Farfield's, so it comes before the thumbnail.
    let page_bytes = write_text(&folder.join(PAGE_FILE), page.as_bytes())?;
    let poster_bytes = sent_bytes(&poster);
    scene_bytes += poster_bytes;
    player_bytes += page_bytes.saturating_sub(poster_bytes);
    write_if_changed(&folder.join(THUMBNAIL_FILE), &thumbnail)?;
    let version = history.record(&pointer)?;
    destination::record_source(site, page_settings, version)?;
    let gallery = pages::gallery(&published_scenes(site).in_file(site)?);
    write_if_changed(&site.join(PAGE_FILE), gallery.as_bytes())?;
    Ok(Published {
        link: pages::link(page_settings.name),
        version,
        scene_bytes,
        player_bytes,
        deferred_bytes,
        takeover,
    })
}

/// Waits until nobody else is changing the site. The system lets go of it when a process dies.
fn lock(site: &Path) -> Result<fs::File> {
    let file = site.join(LOCK_FILE);
    fs::create_dir_all(site).in_file(site)?;
    // Windows locks only a file that is open for reading or for writing in place.
    let lock =
        fs::File::options().create(true).read(true).append(true).open(&file).in_file(&file)?;
    match lock.lock() {
        Err(cause) if cause.kind() != io::ErrorKind::Unsupported => Err(Error::new(&file, cause)),
        _ => Ok(lock),
    }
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

fn slices(parts: &[Vec<u8>]) -> Vec<&[u8]> {
    parts.iter().map(Vec::as_slice).collect()
}

impl PlayerFiles<'_> {
    /// The module and the script, each in the parts that are compressed apart.
    fn deferred_files(&self) -> [Vec<Vec<u8>>; 2] {
        [split_streams::split(self.deferred_module), vec![self.deferred_script.to_vec()]]
    }

    fn pointer_to(&self, manifest: BlobId, [module, script]: &[Vec<Vec<u8>>; 2]) -> Pointer {
        let path = |content: &[u8], ending| {
            format!("../{PLAYER_FOLDER}/{}.{ending}", Blob::new(content).id.hex())
        };
        Pointer {
            manifest,
            player: [path(self.script, "js"), path(self.module, "wasm")],
            deferred: vec![path(&module.concat(), "wasm"), path(&script.concat(), "js")],
        }
    }

    /// The size of what is fetched after the first ground, as it is sent.
    pub fn deferred_bytes(&self) -> u64 {
        self.deferred_files().iter().map(|parts| sent_parts(&slices(parts))).sum()
    }

    /// The size of what a first picture takes, as it is sent, with a pointer and a page that has no poster.
    pub fn sent_bytes(&self) -> u64 {
        let pointer = self.pointer_to(Blob::new([]).id, &self.deferred_files());
        let page = sent_bytes(
            pages::scene(PageSettings::default(), &Annotations::default(), &pointer, &[])
                .as_bytes(),
        );
        sent_bytes(self.script)
            + sent_parts(&module_parts(self.module))
            + page
            + pointer.encode().len() as u64
    }
}
