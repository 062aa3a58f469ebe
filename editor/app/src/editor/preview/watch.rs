//! Hears when another program has saved a file.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::mutex::Mutex;
use notify::event::{AccessKind, AccessMode, ModifyKind};
use notify::{Event, EventKind, RecommendedWatcher, RecursiveMode, Watcher};

/// A save is many events, and often several files. It is over once nothing has happened for this long.
const QUIET: Duration = Duration::from_millis(200);

/// The quiet time for a file that is still open, where the system tells that.
const QUIET_WHILE_OPEN: Duration =
    Duration::from_secs(if cfg!(target_os = "linux") { 3 } else { 0 });

pub(super) struct Watch {
    watcher: RecommendedWatcher,
    /// Folders are watched and not files, since many programs save by renaming a new file.
    folders: BTreeSet<PathBuf>,
    /// Each changed file, and when it may be read.
    due: Arc<Mutex<BTreeMap<PathBuf, Instant>>>,
}

impl Watch {
    pub(super) fn new(ctx: &egui::Context) -> notify::Result<Self> {
        let due = Arc::new(Mutex::new(BTreeMap::new()));
        let (ctx, noted) = (ctx.clone(), due.clone());
        let watcher = notify::recommended_watcher(move |event: notify::Result<Event>| {
            let Ok(Event { kind, paths, .. }) = event else { return };
            let wait = match kind {
                EventKind::Modify(ModifyKind::Data(_)) => QUIET.max(QUIET_WHILE_OPEN),
                EventKind::Access(AccessKind::Close(AccessMode::Write)) => QUIET,
                // Reading a file again is one of these.
                EventKind::Access(_) => return,
                EventKind::Any
                | EventKind::Create(_)
                | EventKind::Modify(_)
                | EventKind::Remove(_)
                | EventKind::Other => QUIET,
            };
            noted.lock().extend(paths.into_iter().map(|path| (path, Instant::now() + wait)));
            ctx.request_repaint_after(wait);
        })?;
        Ok(Self { watcher, folders: BTreeSet::new(), due })
    }

    /// Watches just these from now on. They are canonical. One that fails is not tried again.
    pub(super) fn keep_to(&mut self, folders: BTreeSet<PathBuf>) -> notify::Result<()> {
        let before = std::mem::replace(&mut self.folders, folders);
        // A folder that has been removed is no longer watched anyway.
        before.difference(&self.folders).for_each(|folder| _ = self.watcher.unwatch(folder));
        let added = self.folders.difference(&before);
        added
            .map(|folder| self.watcher.watch(folder, RecursiveMode::NonRecursive))
            .fold(Ok(()), Result::and)
    }

    /// The files that have changed and been left alone since.
    pub(super) fn saved_files(&self, ctx: &egui::Context) -> Vec<PathBuf> {
        let (mut due, now) = (self.due.lock(), Instant::now());
        let saved = due.extract_if(.., |_, due| *due <= now).map(|(file, _)| file).collect();
        due.values().min().inspect(|&&next| ctx.request_repaint_after(next - now));
        saved
    }
}
