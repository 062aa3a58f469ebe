use std::io::{self, Write};
use std::path::Path;

/// Replaces `file` in one step, making its folder if need be. A reader, or a crash, finds the
/// old content or the new, never a part.
pub fn write_atomically(file: &Path, content: &[u8]) -> io::Result<()> {
    let folder =
        file.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    std::fs::create_dir_all(folder)?;

    let mut builder = tempfile::Builder::new();
    // Temporary files are private by default, and a web server must be able to read these.
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let mut draft = builder.tempfile_in(folder)?;
    draft.write_all(content)?;
    draft.as_file().sync_all()?;
    draft.persist(file)?;
    Ok(())
}
