//! A blob that is fetched and decoded off the drawing thread.

use std::sync::mpsc::{Receiver, channel};

use anyhow::{Context, Result};
use farfield_formats::stream::BlobId;

use super::loader::Blobs;

pub(super) struct Fetching<T>(Receiver<Result<T>>);

impl<T: Send + 'static> Fetching<T> {
    /// A repaint is asked for once it has ended.
    pub(super) fn begin(
        ctx: &egui::Context,
        blobs: &Blobs,
        blob: BlobId,
        decode: fn(&[u8]) -> Result<T>,
    ) -> Self {
        let ((sender, receiver), ctx, blobs) = (channel(), ctx.clone(), blobs.clone());
        std::thread::spawn(move || {
            // Sending fails only if the result is no longer wanted.
            _ = sender
                .send(blobs(blob).and_then(|bytes| decode(&bytes).with_context(|| blob.path())));
            ctx.request_repaint();
        });
        Self(receiver)
    }

    /// Gives the outcome once.
    pub(super) fn take(&self) -> Option<Result<T>> {
        self.0.try_recv().ok()
    }
}
