use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};
use farfield_formats::stream::{BlobId, Manifest, POINTER_FILE};

use super::Blobs;

const MAX_DOWNLOAD_BYTES: u64 = 1 << 30;

/// A published scene.
#[derive(Clone)]
pub enum Source {
    /// On a server.
    Http {
        /// The scene's address, ending in a slash.
        base: String,
        /// Keeps the connections open.
        agent: ureq::Agent,
    },
    /// In its folder of a site.
    Folder(PathBuf),
}

impl Source {
    /// `place` is the scene's link or its folder, with or without `index.html`.
    pub fn new(place: &str) -> Self {
        if !["http://", "https://"].iter().any(|scheme| place.starts_with(scheme)) {
            return Self::Folder(place.trim_end_matches("index.html").into());
        }
        let page = place.split(['?', '#']).next().unwrap_or(place);
        let patience = Some(Duration::from_secs(20));
        let config =
            ureq::Agent::config_builder().timeout_connect(patience).timeout_recv_response(patience);
        Self::Http {
            base: format!("{}/", page.trim_end_matches("index.html").trim_end_matches('/')),
            agent: config.build().into(),
        }
    }

    /// Follows the pointer to the current manifest.
    pub fn manifest(&self) -> Result<Manifest> {
        let pointer = self.read(POINTER_FILE).context("no published scene is there")?;
        let path =
            BlobId::from_pointer(&pointer).with_context(|| self.locate(POINTER_FILE))?.path();
        Manifest::decode(&self.read(&path)?).with_context(|| self.locate(&path))
    }

    /// The scene's blobs.
    pub fn blobs(self) -> Blobs {
        Arc::new(move |blob| self.read(&blob.path()))
    }

    fn locate(&self, path: &str) -> String {
        match self {
            Self::Http { base, .. } => format!("{base}{path}"),
            Self::Folder(folder) => folder.join(path).display().to_string(),
        }
    }

    fn read(&self, path: &str) -> Result<Vec<u8>> {
        let bytes = || -> Result<_> {
            Ok(match self {
                Self::Http { agent, .. } => agent
                    .get(self.locate(path))
                    .call()?
                    .body_mut()
                    .with_config()
                    .limit(MAX_DOWNLOAD_BYTES)
                    .read_to_vec()?,
                Self::Folder(folder) => std::fs::read(folder.join(path))?,
            })
        };
        bytes().with_context(|| self.locate(path))
    }
}
