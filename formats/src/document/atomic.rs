//! Replaces a file in one step, by way of a draft beside it.

use std::collections::BTreeSet;
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use tempfile::NamedTempFile;

/// How the name of a file begins while it is being written.
const DRAFT: &str = ".farfield-draft-";

/// Where the file system has no locks, a draft of this age is taken for abandoned.
const ABANDONED_AFTER: Duration = Duration::from_secs(60);

/// The folders that this process has written into. A sweep lists its folder, so each is swept once.
static SWEPT: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

/// Replaces `file` in one step, making its folder if need be. A reader, or a crash, finds the
/// old content or the new, never a part. A file that is there keeps its permissions.
pub fn write_atomically(file: &Path, content: &[u8]) -> io::Result<()> {
    write_draft(file, content)?.persist(file)?;
    Ok(())
}

/// Writes `content` beside `file`, ready to be renamed over it. The draft is removed if it is dropped.
pub(super) fn write_draft(file: &Path, content: &[u8]) -> io::Result<NamedTempFile> {
    let folder =
        file.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    // A rename would pass over both. On Windows, the mark means nothing on a folder.
    let is_read_only = |path: &Path| path.metadata().is_ok_and(|it| it.permissions().readonly());
    if is_read_only(file) {
        return Err(io::Error::new(ErrorKind::PermissionDenied, "it is read-only"));
    } else if cfg!(unix) && is_read_only(folder) {
        return Err(io::Error::new(ErrorKind::PermissionDenied, "its folder is read-only"));
    }
    let is_first_write = SWEPT.lock().unwrap_or_else(PoisonError::into_inner).insert(folder.into());
    if is_first_write {
        sweep_drafts(folder);
    }

    let mut draft = locked_draft(folder)?;
    if let Some(earlier) = file.metadata().ok().filter(fs::Metadata::is_file) {
        // Some file systems, such as FAT, have no permissions to set.
        _ = draft.as_file().set_permissions(earlier.permissions());
    }
    // The draft's own errors would name it, and the user never sees it.
    draft.as_file_mut().write_all(content)?;
    draft.as_file().sync_all()?;
    Ok(draft)
}

/// An empty draft. Its lock tells a sweep that its writer is alive.
fn locked_draft(folder: &Path) -> io::Result<NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    // Temporary files are private by default, and a web server must be able to read these.
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    loop {
        let draft = builder.prefix(DRAFT).tempfile_in(folder)?;
        // Another process may sweep the draft away in the moment before it is locked.
        if draft.as_file().lock().is_err() || draft.path().exists() {
            return Ok(draft);
        }
    }
}

/// Removes the drafts that killed runs of [`write_atomically`] have left in `folder`.
pub fn sweep_drafts(folder: &Path) {
    fs::read_dir(folder).into_iter().flatten().flatten().for_each(|entry| sweep(&entry));
}

/// Removes abandoned drafts from `folder` and from every folder inside it. It follows no links.
pub fn sweep_drafts_under(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            sweep_drafts_under(&entry.path());
        } else {
            sweep(&entry);
        }
    }
}

fn sweep(entry: &fs::DirEntry) {
    let is_draft = entry.file_name().to_string_lossy().starts_with(DRAFT)
        && entry.file_type().is_ok_and(|kind| kind.is_file());
    let Some(draft) = is_draft.then(|| File::open(entry.path()).ok()).flatten() else { return };
    let is_abandoned = match draft.try_lock() {
        Ok(()) => true,
        Err(TryLockError::WouldBlock) => false,
        Err(TryLockError::Error(_)) => {
            let written = draft.metadata().and_then(|about| about.modified());
            written.ok().and_then(|time| time.elapsed().ok()) > Some(ABANDONED_AFTER)
        }
    };
    if is_abandoned {
        // A draft that cannot be removed costs only its space.
        _ = fs::remove_file(entry.path());
    }
}
