//! Reads a published scene: patiently, and trusting nothing that does not match its name.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use farfield_formats::stream::{BlobId, Manifest, POINTER_FILE, Pointer};

use super::Blobs;

const MAX_DOWNLOAD_BYTES: u64 = 1 << 30;

/// A server that is busy or gone is tried for about a minute.
const TRIES: u32 = 24;
const FIRST_PAUSE: Duration = Duration::from_millis(200);

/// For a whole body. It doubles with each one that has taken longer, since that may only show a slow line.
const BODY_PATIENCE: Duration = Duration::from_secs(30);

/// Between two looks at the pointer. A site on HTTPS is taken to be public, where every look is paid for.
const LOCAL_WATCH: Duration = Duration::from_millis(600);
const PUBLIC_WATCH: Duration = Duration::from_secs(30);

/// A published scene.
#[derive(Clone)]
pub struct Source {
    place: Place,
    /// What follows the `?` and the `#` of its link.
    wishes: Vec<(String, String)>,
    /// How many bodies have taken too long.
    timeouts: Arc<AtomicU32>,
}

#[derive(Clone)]
enum Place {
    /// The address ends in a slash. The agent keeps the connections open.
    Http(String, ureq::Agent),
    Folder(PathBuf),
}

impl Source {
    /// Whether `text` is an address on the web, and not a path.
    pub fn is_link(text: &str) -> bool {
        ["http://", "https://"].iter().any(|scheme| text.starts_with(scheme))
    }

    /// `link` is the scene's link or its folder, with or without `index.html`.
    pub fn new(link: &str) -> Self {
        let is_http = Self::is_link(link);
        let is_plain_path = !is_http && Path::new(link).exists();
        let parts = if is_plain_path { None } else { link.split_once(['?', '#']) };
        let (page, wishes) = parts.unwrap_or((link, ""));
        let wishes =
            form_urlencoded::parse(wishes.replace('#', "&").as_bytes()).into_owned().collect();
        let page = page.trim_end_matches("index.html");
        if !is_http {
            return Self { wishes, ..Self::folder(page) };
        }
        let patience = Some(Duration::from_secs(20));
        let config =
            ureq::Agent::config_builder().timeout_connect(patience).timeout_recv_response(patience);
        let place = Place::Http(format!("{}/", page.trim_end_matches('/')), config.build().into());
        Self { place, wishes, timeouts: Arc::default() }
    }

    /// The scene in its folder of a site.
    pub fn folder(folder: impl Into<PathBuf>) -> Self {
        Self { place: Place::Folder(folder.into()), wishes: Vec::new(), timeouts: Arc::default() }
    }

    /// The scene of that name in the same site. `None` if that is no name of one folder.
    pub(super) fn beside(&self, name: &str) -> Option<Self> {
        if name.starts_with('.') || name.contains(['/', '\\', ':']) {
            return None;
        }
        Some(match &self.place {
            Place::Folder(folder) => Self::folder(folder.join("..").join(name)),
            Place::Http(base, _) => {
                let (site, _) = base.trim_end_matches('/').rsplit_once('/')?;
                let escaped: String = form_urlencoded::byte_serialize(name.as_bytes()).collect();
                Self::new(&format!("{site}/{}/", escaped.replace('+', "%20")))
            }
        })
    }

    /// Follows the pointer to the manifest.
    pub fn manifest(&self) -> Result<Manifest> {
        self.manifest_named(self.pointer()?.manifest)
    }

    /// The scene's blobs. A server that is busy or gone is waited for.
    pub fn blobs(self) -> Blobs {
        Arc::new(move |blob| self.blob(blob))
    }

    /// The scene's blobs, for a loader that does its own retrying.
    pub(super) fn blobs_in_one_try(self) -> Blobs {
        Arc::new(move |blob| self.try_blob(blob))
    }

    /// What its link says about that.
    pub(super) fn wish(&self, key: &str) -> Option<&str> {
        self.wishes.iter().rfind(|(known, _)| known == key).map(|(_, value)| value.as_str())
    }

    /// The link of the same version, without further wishes.
    pub(super) fn link(&self) -> String {
        self.locate("")
            + &self.version().map(|number| format!("?version={number}")).unwrap_or_default()
    }

    /// Gives `take` each version that follows `shown`, until it returns false.
    pub(super) fn watch(&self, mut shown: BlobId, take: impl Fn(Result<Manifest>) -> bool) {
        let is_public = matches!(&self.place, Place::Http(base, _) if base.starts_with("https"));
        while self.version().is_none() {
            thread::sleep(if is_public { PUBLIC_WATCH } else { LOCAL_WATCH });
            if let Ok(Pointer { manifest, .. }) = self.pointer()
                && manifest != shown
                // An upload may bring the pointer before its manifest. The next look tries that again.
                && let Ok(bytes) = self.try_blob(manifest)
            {
                shown = manifest;
                if !take(Manifest::decode(&bytes).with_context(|| self.locate(&manifest.path()))) {
                    break;
                }
            }
        }
    }

    pub(super) fn pointer(&self) -> Result<Pointer> {
        let path = self.version().map_or(POINTER_FILE.into(), Pointer::path_of);
        let bytes = self.read(&path).context("no published scene is there")?;
        Pointer::decode(&bytes).with_context(|| self.locate(&path))
    }

    pub(super) fn manifest_named(&self, id: BlobId) -> Result<Manifest> {
        Manifest::decode(&self.blob(id)?).with_context(|| self.locate(&id.path()))
    }

    fn version(&self) -> Option<u32> {
        self.wish("version")?.parse().ok()
    }

    fn blob(&self, id: BlobId) -> Result<Vec<u8>> {
        let mut tries = 0;
        loop {
            match self.try_blob(id) {
                Err(cause) if tries < TRIES && may_pass(&cause) => {
                    thread::sleep(FIRST_PAUSE * (1 << tries.min(4)));
                    tries += 1;
                }
                outcome => return outcome,
            }
        }
    }

    fn try_blob(&self, id: BlobId) -> Result<Vec<u8>> {
        let path = id.path();
        let bytes = self.read(&path)?;
        ensure!(
            blake3::hash(&bytes).as_bytes().starts_with(&id.0),
            "{}: it is damaged",
            self.locate(&path)
        );
        Ok(bytes)
    }

    fn locate(&self, path: &str) -> String {
        match &self.place {
            Place::Http(base, _) => format!("{base}{path}"),
            Place::Folder(folder) => folder.join(path).display().to_string(),
        }
    }

    fn read(&self, path: &str) -> Result<Vec<u8>> {
        let bytes = || -> Result<_> {
            Ok(match &self.place {
                Place::Http(_, agent) => {
                    let patience = BODY_PATIENCE * (1 << self.timeouts.load(Relaxed).min(6));
                    let request =
                        agent.get(self.locate(path)).config().timeout_recv_body(Some(patience));
                    let mut response = request.build().call()?;
                    let body =
                        response.body_mut().with_config().limit(MAX_DOWNLOAD_BYTES).read_to_vec();
                    body.inspect_err(|cause| {
                        self.timeouts
                            .fetch_add(matches!(cause, ureq::Error::Timeout(_)).into(), Relaxed);
                    })?
                }
                Place::Folder(folder) => std::fs::read(folder.join(path))?,
            })
        };
        bytes().with_context(|| self.locate(path))
    }
}

/// Whether the fault is the line's or the server's, and not the file's.
fn may_pass(cause: &anyhow::Error) -> bool {
    use ureq::Error::*;
    matches!(
        cause.downcast_ref(),
        Some(StatusCode(429..) | Io(_) | Timeout(_) | HostNotFound | ConnectionFailed)
    )
}
