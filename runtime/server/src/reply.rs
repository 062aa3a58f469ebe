//! Answers one request.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;

use tiny_http::{Header, Method, Request, Response, ResponseBox};

use crate::range::{Part, part_of};
use crate::route::{Route, inside, route};
use crate::throttle::ThrottledLink;

/// tiny_http has already read a body of up to this length, and cannot trip over it.
const BUFFERED_BODY_BYTES: usize = 1024;

/// The most that a reply gathers before it writes.
const GATHERED_BYTES: usize = 256 << 10;

/// The content encodings, best first, each with the ending of its precompressed files.
const ENCODINGS: [(&str, &str); 2] = [("br", "br"), ("gzip", "gz")];

/// The length of a content hash in a file's name.
const HASH_DIGITS: usize = 24;

pub(crate) struct Site {
    /// Canonical.
    pub(crate) folder: PathBuf,
    pub(crate) link: Option<ThrottledLink>,
}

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

pub(crate) fn answer(site: &Site, request: Request) {
    let response = match (request.method(), route(&site.folder, request.url())) {
        (Method::Get | Method::Head, Route::File(path)) => match file(site, &path, &request) {
            // An error means that the visitor has gone, and there is nobody left to tell.
            Ok(response) => return drop(send(response, request, site.link.is_none())),
            Err(_) => plain(500, "This file cannot be read."),
        },
        (Method::Get | Method::Head, Route::Redirect(location)) => {
            plain(302, "").with_header(header("Location", &location))
        }
        (Method::Get | Method::Head, Route::NotFound) => plain(404, "Nothing is published here."),
        _ => plain(405, "This server is read-only.").with_header(header("Allow", "GET, HEAD")),
    };
    _ = request.respond(response);
}

/// tiny_http would write the head, and then each 8 kB, with a call of its own. A slow link gathers nothing.
fn send(response: Response<impl Read>, request: Request, gathers: bool) -> io::Result<()> {
    let whole = response.data_length().unwrap_or(0).saturating_add(16 << 10);
    let (version, is_head) = (request.http_version().clone(), *request.method() == Method::Head);
    let capacity = if gathers { whole.min(GATHERED_BYTES) } else { 0 };
    let mut socket = request.into_writer();
    response.raw_print(
        BufWriter::with_capacity(capacity, &mut socket),
        version,
        &[],
        is_head,
        None,
    )?;
    socket.flush()
}

fn file<'a>(
    site: &'a Site,
    path: &Path,
    request: &Request,
) -> io::Result<Response<Box<dyn Read + 'a>>> {
    // Ranges count the plain file's bytes.
    let range = value(request, "Range");
    let packed = (ENCODINGS.into_iter())
        .filter(|(encoding, _)| range.is_none() && accepts(request, encoding))
        .find_map(|(encoding, ending)| {
            Some((encoding, inside(&site.folder, path.with_added_extension(ending))?))
        });
    let mut content = File::open(packed.as_ref().map_or(path, |(_, path)| path))?;
    let metadata = content.metadata()?;
    let (modified, length) =
        (metadata.modified()?.duration_since(UNIX_EPOCH).unwrap_or_default(), metadata.len());
    let tag = format!("\"{:x}-{length:x}\"", modified.as_nanos());

    let caching =
        if is_named_by_hash(path) { "public, max-age=31536000, immutable" } else { "no-cache" };
    let mut headers = vec![
        header("Content-Type", media_type(path)),
        header("Cache-Control", caching),
        header("ETag", &tag),
        header("Vary", "Accept-Encoding"),
        header("Accept-Ranges", "bytes"),
        header("X-Content-Type-Options", "nosniff"),
    ];
    headers.extend(packed.map(|(encoding, _)| header("Content-Encoding", encoding)));

    let is_known = |known: &str| known == "*" || known.trim_start_matches("W/") == tag;
    let is_unchanged = value(request, "If-Range").is_none_or(|known| known == tag);
    let range = if is_unchanged { range } else { None };
    let (status, bytes) = match range.map_or(Part::Whole, |range| part_of(length, range)) {
        // tiny_http gives this its length, and sends no body.
        _ if listed(request, "If-None-Match").any(is_known) => (304, 0..length),
        Part::Whole => (200, 0..length),
        Part::Bytes(bytes) => {
            content.seek(SeekFrom::Start(bytes.start))?;
            headers.push(header(
                "Content-Range",
                &format!("bytes {}-{}/{length}", bytes.start, bytes.end - 1),
            ));
            (206, bytes)
        }
        Part::PastTheEnd => {
            headers = vec![header("Content-Range", &format!("bytes */{length}"))];
            (416, 0..0)
        }
    };
    let count = bytes.end - bytes.start;
    let body: Box<dyn Read> = match &site.link {
        Some(link) => Box::new(link.throttle_body(content.take(count))),
        None => Box::new(content.take(count)),
    };
    // By default anything over 32 KB goes out in chunks, without a length.
    Ok(Response::new(status.into(), headers, body, Some(count as usize), None)
        .with_chunked_threshold(usize::MAX))
}

fn value<'a>(request: &'a Request, name: &'static str) -> Option<&'a str> {
    request
        .headers()
        .iter()
        .find(|header| header.field.equiv(name))
        .map(|header| header.value.as_str())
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
        Some("txt" | "ts") => "text/plain; charset=utf-8",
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
