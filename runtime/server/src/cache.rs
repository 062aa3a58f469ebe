//! Microcaching: a crowd asks for the same few files in the same few ways, so a reply is kept for a moment.
//!
//! A hit costs one `stat`. A miss also waits for tiny_http's thread, walks the path and reads the file.

use std::collections::HashMap;
use std::sync::{Arc, PoisonError, RwLock};
use std::time::{Duration, Instant};

use crate::file::{Content, SiteFile};
use crate::message::Message;

const MAX_BYTES: usize = 64 << 20;

/// After this long a request is routed again, which finds a compressed copy or a symbolic link that was added since.
const LIFETIME: Duration = Duration::from_secs(1);

/// Its keys are [checked heads](crate::head::Head::forwarded), which hold all that a reply depends on.
#[derive(Default)]
pub(crate) struct ReplyCache(RwLock<Entries>);

#[derive(Default)]
struct Entries {
    by_head: HashMap<Vec<u8>, Entry>,
    bytes: usize,
}

struct Entry {
    reply: Arc<Message>,
    expires: Instant,
}

impl ReplyCache {
    pub(crate) fn get(&self, head: &[u8]) -> Option<Arc<Message>> {
        let entries = self.0.read().unwrap_or_else(PoisonError::into_inner);
        let entry = entries.by_head.get(head).filter(|entry| Instant::now() < entry.expires)?;
        let reply = entry.reply.clone();
        drop(entries);
        reply.file().is_some_and(SiteFile::is_unchanged).then_some(reply)
    }

    /// Keeps only the replies of files that are in memory, since an open file has one position for all its readers.
    pub(crate) fn insert(&self, head: Vec<u8>, reply: &Arc<Message>) {
        let Some(SiteFile { content: Content::Read(content), .. }) = reply.file() else { return };
        let mut entries = self.0.write().unwrap_or_else(PoisonError::into_inner);
        // No entry lives for long, so a full cache is emptied, and nothing is evicted one by one.
        if entries.bytes > MAX_BYTES {
            *entries = Entries::default();
        }
        entries.bytes += head.len() + reply.head.capacity() + content.len() + size_of::<Message>();
        let expires = Instant::now() + LIFETIME;
        entries.by_head.insert(head, Entry { reply: reply.clone(), expires });
    }
}
