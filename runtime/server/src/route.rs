//! From a request's target to a file of the site, and never to one outside it.

use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');
const ESCAPED_IN_QUERY: &AsciiSet = &ESCAPED.remove(b'%').remove(b'=').remove(b'&').remove(b'+');

pub(crate) enum Route {
    File(PathBuf),
    /// A folder, asked for without the slash that its page's relative links need. The location is
    /// escaped, so it is safe in a header.
    Redirect(String),
    NotFound,
}

/// `site` must be canonical.
pub(crate) fn route(site: &Path, target: &str) -> Route {
    let (path, query) = target.split_at(target.find('?').unwrap_or(target.len()));
    let Ok(path) = percent_decode_str(path).decode_utf8() else { return Route::NotFound };
    let names = || path.split('/').filter(|name| !name.is_empty());
    // A leading dot covers `..`, files that are still being written, and folders such as `.git`.
    let is_hidden = |name: &str| name.starts_with('.') || name.contains('\\');
    // Windows has other names for those: `GIT~1`, and streams after a colon.
    let is_alias = |name: &str| cfg!(windows) && name.contains(['~', ':']);
    if !path.starts_with('/') || names().any(|name| is_hidden(name) || is_alias(name)) {
        return Route::NotFound;
    }
    let index = path.ends_with('/').then_some("index.html");
    let file = names()
        .chain(index)
        .try_fold(site.to_path_buf(), |folder, name| inside(site, folder.join(name)));
    match (file, names().next_back()) {
        (Some(file), _) if file.is_file() => Route::File(file),
        (Some(folder), Some(name)) if folder.is_dir() && !path.ends_with('/') => {
            let query = query
                .strip_prefix('?')
                .map(|query| format!("?{}", utf8_percent_encode(query, ESCAPED_IN_QUERY)));
            Route::Redirect(format!(
                "./{}/{}",
                utf8_percent_encode(name, ESCAPED),
                query.unwrap_or_default()
            ))
        }
        _ => Route::NotFound,
    }
}

/// `path`, whose folder must be canonical, with its link followed: if it exists and is still in the site.
pub(crate) fn inside(site: &Path, path: PathBuf) -> Option<PathBuf> {
    let real =
        if path.symlink_metadata().ok()?.is_symlink() { path.canonicalize().ok()? } else { path };
    Some(real).filter(|real| real.starts_with(site))
}
