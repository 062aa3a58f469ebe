//! The headers that a site's file is sent with, by any host.

use std::path::Path;

/// The length of a content hash in a file's name.
const HASH_DIGITS: usize = 24;

/// The `Content-Type` of a file.
pub fn media_type(path: &Path) -> &'static str {
    match path.extension().and_then(|ending| ending.to_str()) {
        Some("html") => "text/html; charset=utf-8",
        Some("txt" | "ts") => "text/plain; charset=utf-8",
        Some("js") => "text/javascript",
        Some("css") => "text/css",
        Some("wasm") => "application/wasm",
        Some("png") => "image/png",
        Some("jpg" | "jpeg") => "image/jpeg",
        _ => "application/octet-stream",
    }
}

/// The `Cache-Control` of a file. One that is named by its hash never changes, and any other is asked about each time.
pub fn cache_control(path: &Path) -> &'static str {
    let stem = path.file_stem().unwrap_or_default().as_encoded_bytes();
    let is_named_by_hash = stem.len() == HASH_DIGITS && stem.iter().all(u8::is_ascii_hexdigit);
    if is_named_by_hash { "public, max-age=31536000, immutable" } else { "no-cache" }
}
