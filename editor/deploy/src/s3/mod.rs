//! S3-compatible storage. It sends each object as it was stored, so each is stored with its headers.

mod client;
mod settings;

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::channel;
use std::thread;

use anyhow::Result;
use base64::prelude::{BASE64_STANDARD, Engine};
use farfield_bake::Encoding;
use farfield_server::{cache_control, media_type};
use md5::{Digest, Md5};

use crate::host::{Files, Fingerprint, Host, Upload, hex};
use crate::target::Place;
use client::Client;
use settings::Settings;

/// Most files are small, so the time goes in round trips.
const PARALLEL_REQUESTS: usize = 6;

/// What a request costs besides its body, for reckoning progress.
const REQUEST_BYTES: usize = 10_000;

pub(crate) struct Storage {
    client: Client,
    prefix: String,
    encoding: Encoding,
}

impl Storage {
    pub(crate) fn open(Place { bucket, prefix }: &Place, site_url: Option<&str>) -> Result<Self> {
        let client = Client::new(bucket, Settings::read(|name| std::env::var(name).ok())?)?;
        let address = site_url.unwrap_or(client.bucket.base_url().as_str());
        let encoding =
            if address.starts_with("https:") { Encoding::Brotli } else { Encoding::Gzip };
        Ok(Self { client, prefix: prefix.clone(), encoding })
    }

    fn key(&self, path: &str) -> String {
        [&self.prefix, path].concat()
    }

    fn put(&self, Upload { path, body, .. }: &Upload) -> Result<()> {
        let mut headers = vec![
            ("content-type", media_type(Path::new(path)).into()),
            ("cache-control", cache_control(Path::new(path)).into()),
            // The signature does not cover the body. With this, the server refuses one that was damaged on its way.
            ("content-md5", BASE64_STANDARD.encode(Md5::digest(&body.bytes))),
        ];
        headers.extend(body.encoding.map(|encoding| ("content-encoding", encoding.name().into())));
        self.client.put(&self.key(path), &headers, &body.bytes)
    }
}

impl Host for Storage {
    fn list(&self) -> Result<Files> {
        let mut files = Files::new();
        self.client.list(&self.prefix, |key, bytes, tag| {
            let fingerprint = Fingerprint { bytes, digest: tag.to_lowercase() };
            files.extend(key.strip_prefix(&self.prefix).map(|path| (path.into(), fingerprint)));
        })?;
        Ok(files)
    }

    fn read(&self, path: &str) -> Result<Vec<u8>> {
        self.client.get(&self.key(path))
    }

    fn fingerprint(&self, bytes: &[u8]) -> Fingerprint {
        Fingerprint { bytes: bytes.len() as u64, digest: hex(&Md5::digest(bytes)) }
    }

    fn encoding(&self) -> Option<Encoding> {
        Some(self.encoding)
    }

    fn apply(&self, uploads: &[Upload], removals: &[String], progress: &dyn Fn(f32)) -> Result<()> {
        let cost = |upload: &Upload| upload.body.bytes.len() + REQUEST_BYTES;
        let all = uploads.iter().map(cost).sum::<usize>() + removals.len() * REQUEST_BYTES;
        let mut done = 0;
        let mut advance = |bytes| {
            done += bytes;
            progress(done as f32 / all as f32);
        };
        progress(0.0);
        for of_a_kind in uploads.chunk_by(|a, b| a.kind == b.kind) {
            in_parallel(of_a_kind, |upload| self.put(upload), |upload| advance(cost(upload)))?;
        }
        in_parallel(
            removals,
            |path| self.client.delete(&self.key(path)),
            |_| advance(REQUEST_BYTES),
        )
    }

    fn public_address(&self) -> Option<String> {
        None
    }

    fn own_address(&self) -> Option<String> {
        Some(self.client.bucket.object_url(&self.prefix).into())
    }

    fn serves_at_once(&self) -> bool {
        true
    }

    /// A bucket knows no folders.
    fn page_name(&self) -> &'static str {
        "index.html"
    }
}

/// Does `work` on each item, and calls `finished` on this thread. No more is begun once either fails or unwinds.
fn in_parallel<Item: Sync>(
    items: &[Item],
    work: impl Fn(&Item) -> Result<()> + Sync,
    mut finished: impl FnMut(&Item),
) -> Result<()> {
    let next = AtomicUsize::new(0);
    thread::scope(|scope| {
        let (sender, outcomes) = channel();
        for _ in 0..PARALLEL_REQUESTS.min(items.len()) {
            let (sender, next, work) = (sender.clone(), &next, &work);
            scope.spawn(move || {
                while let Some(item) = items.get(next.fetch_add(1, Relaxed))
                    && sender.send(work(item).map(|()| item)).is_ok()
                {}
            });
        }
        drop(sender);
        outcomes.into_iter().try_for_each(|outcome| outcome.map(&mut finished))
    })
}
