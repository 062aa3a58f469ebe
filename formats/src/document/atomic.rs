use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::time::Duration;

/// How the name of a file begins while it is being written.
const DRAFT: &str = ".farfield-draft-";

/// Replaces `file` in one step, making its folder if need be. A reader, or a crash, finds the
/// old content or the new, never a part.
pub fn write_atomically(file: &Path, content: &[u8]) -> io::Result<()> {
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

    let mut builder = tempfile::Builder::new();
    // Temporary files are private by default, and a web server must be able to read these.
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let mut draft = builder.prefix(DRAFT).tempfile_in(folder)?;
    // Its own errors would name the draft, which the user never sees.
    draft.as_file_mut().write_all(content)?;
    draft.as_file().sync_all()?;
    draft.persist(file)?;
    Ok(())
}

/// Removes what killed runs of [`write_atomically`] have left in `folder` over a minute ago.
pub fn sweep_drafts(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let age = entry.metadata().ok().and_then(|about| about.modified().ok()?.elapsed().ok());
        if entry.file_name().to_string_lossy().starts_with(DRAFT)
            && age > Some(Duration::from_secs(60))
        {
            // One that stays costs only its space.
            _ = fs::remove_file(entry.path());
        }
    }
}
