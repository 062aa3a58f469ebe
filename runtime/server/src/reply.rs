//! Answers one request.

use std::fs::File;
use std::io;
use std::mem::ManuallyDrop;
use std::path::Path;
use std::time::UNIX_EPOCH;

use tiny_http::{Header, Method, Request, Response, ResponseBox};

use crate::route::{Route, inside, route};

/// tiny_http has already read a body of up to this length, and cannot trip over it.
const BUFFERED_BODY_BYTES: usize = 1024;

/// Each with the ending of its precompressed files, best first.
const ENCODINGS: [(&str, &str); 2] = [("br", "br"), ("gzip", "gz")];

/// The length of a content hash in a file's name.
const HASH_DIGITS: usize = 24;

/// Answers a request that declares a large body, and passes on any other.
pub(crate) fn refuse_body(request: Request) -> Option<Request> {
    if request.body_length().is_none_or(|length| length <= BUFFERED_BODY_BYTES) {
        return Some(request);
    }
    // Dropping such a request allocates its declared length, which can abort the process. The
    // only way round is to take its stream and never drop that, at the cost of a socket.
    let request = ManuallyDrop::new(request);
    let refuse = move || {
        let refusal = plain(413, "This server takes no uploads.");
        std::mem::forget(ManuallyDrop::into_inner(request).upgrade("none", refusal));
    };
    if let Err(cause) = std::thread::Builder::new().spawn(refuse) {
        eprintln!("warning: a request was dropped: {cause}");
    }
    None
}

pub(crate) fn answer(site: &Path, request: Request) {
    let response = match (request.method(), route(site, request.url())) {
        (Method::Get | Method::Head, Route::File(path)) => {
            file(site, &path, &request).unwrap_or_else(|_| plain(500, "This file cannot be read."))
        }
        (Method::Get | Method::Head, Route::Redirect(location)) => {
            plain(302, "").with_header(header("Location", &location))
        }
        (Method::Get | Method::Head, Route::NotFound) => plain(404, "Nothing is published here."),
        _ => plain(405, "This server is read-only.").with_header(header("Allow", "GET, HEAD")),
    };
    // An error means that the visitor has gone, and there is nobody left to tell.
    _ = request.respond(response);
}

fn file(site: &Path, path: &Path, request: &Request) -> io::Result<ResponseBox> {
    let packed = (ENCODINGS.into_iter())
        .filter(|(encoding, _)| accepts(request, encoding))
        .find_map(|(encoding, ending)| {
            Some((encoding, inside(site, &path.with_added_extension(ending))?))
        });
    let content = File::open(packed.as_ref().map_or(path, |(_, path)| path))?;
    let metadata = content.metadata()?;
    let modified = metadata.modified()?.duration_since(UNIX_EPOCH).unwrap_or_default();
    let tag = format!("\"{:x}-{:x}\"", modified.as_nanos(), metadata.len());

    let mut response =
        if listed(request, "If-None-Match").any(|known| known.trim_start_matches("W/") == tag) {
            Response::empty(304).boxed()
        } else {
            // By default anything over 32 KB goes out in chunks, without a length.
            Response::from_file(content).with_chunked_threshold(usize::MAX).boxed()
        };
    let caching =
        if is_named_by_hash(path) { "public, max-age=31536000, immutable" } else { "no-cache" };
    let headers = [
        ("Content-Type", media_type(path)),
        ("Cache-Control", caching),
        ("ETag", &tag),
        ("Vary", "Accept-Encoding"),
        ("X-Content-Type-Options", "nosniff"),
    ];
    for (name, value) in
        headers.into_iter().chain(packed.map(|(encoding, _)| ("Content-Encoding", encoding)))
    {
        response.add_header(header(name, value));
    }
    Ok(response)
}

/// The comma-separated values of a header.
fn listed<'a>(request: &'a Request, name: &'static str) -> impl Iterator<Item = &'a str> {
    let headers = request.headers().iter().filter(move |header| header.field.equiv(name));
    headers.flat_map(|header| header.value.as_str().split(',')).map(str::trim)
}

fn accepts(request: &Request, encoding: &str) -> bool {
    listed(request, "Accept-Encoding").any(|offer| {
        let (name, weight) = offer.split_once(';').unwrap_or((offer, ""));
        let refused =
            weight.trim().strip_prefix("q=").is_some_and(|weight| weight.parse() == Ok(0.0));
        name.trim().eq_ignore_ascii_case(encoding) && !refused
    })
}

fn is_named_by_hash(path: &Path) -> bool {
    let stem = path.file_stem().unwrap_or_default().as_encoded_bytes();
    stem.len() == HASH_DIGITS && stem.iter().all(u8::is_ascii_hexdigit)
}

fn media_type(path: &Path) -> &'static str {
    match path.extension().and_then(|ending| ending.to_str()) {
        Some("html") => "text/html; charset=utf-8",
        Some("txt") => "text/plain; charset=utf-8",
        Some("js") => "text/javascript",
        Some("css") => "text/css",
        Some("wasm") => "application/wasm",
        Some("png") => "image/png",
        Some("jpg" | "jpeg") => "image/jpeg",
        _ => "application/octet-stream",
    }
}

fn plain(status: u16, text: &str) -> ResponseBox {
    Response::from_string(text).with_status_code(status).boxed()
}

fn header(name: &str, value: &str) -> Header {
    Header::from_bytes(name, value).expect("our headers are ASCII")
}
