//! Answers one request.

use std::io;
use std::net::IpAddr;
use std::path::PathBuf;

use tiny_http::{HTTPVersion, Header, Method, Request, Response};

use crate::cache::ReplyCache;
use crate::file::{ENCODINGS, SiteFile};
use crate::head::Refusal;
use crate::headers::{cache_control, media_type};
use crate::message::{Body, Message};
use crate::range::{Part, part_of};
use crate::route::{Route, route};
use crate::throttle::ThrottledLink;

const METHODS: &str = "GET, HEAD";

pub(crate) struct Site {
    /// Canonical.
    pub(crate) folder: PathBuf,
    pub(crate) link: Option<ThrottledLink>,
    pub(crate) cors: bool,
    pub(crate) checks_host: bool,
    pub(crate) cache: ReplyCache,
}

struct Reply {
    status: u16,
    headers: Vec<Header>,
    body: Body,
}

pub(crate) fn answer(site: &Site, request: &Request) -> io::Result<Message> {
    let reply = match request.method() {
        _ if site.checks_host && !value(request, "Host").is_some_and(is_this_computer) => {
            Reply::text(403, "This server answers only to localhost and its loopback address.")
        }
        Method::Get | Method::Head => get(site, request),
        // A browser's preflight, which comes before a request with unusual headers.
        Method::Options if site.cors => Reply::text(204, "")
            .with("Access-Control-Allow-Methods", METHODS)
            .with("Access-Control-Allow-Headers", "*"),
        _ => Reply::text(405, "This server is read-only.").with("Allow", METHODS),
    };
    let sends_body = *request.method() != Method::Head && reply.status != 304;
    reply.print(site, sends_body)
}

pub(crate) fn refuse(site: &Site, refusal: Refusal) -> io::Result<Message> {
    Reply::text(refusal.status(), refusal.text()).print(site, true)
}

/// Whether a `Host` header names this computer, in a way that no DNS server has a say in.
fn is_this_computer(host: &str) -> bool {
    let has_port = |(_, port): &(&str, &str)| port.parse::<u16>().is_ok();
    let name = host.rsplit_once(':').filter(has_port).map_or(host, |(name, _)| name);
    name.eq_ignore_ascii_case("localhost")
        || name.trim_matches(['[', ']']).parse().is_ok_and(|address: IpAddr| address.is_loopback())
}

fn get(site: &Site, request: &Request) -> Reply {
    // Ranges count the plain file's bytes.
    let is_whole = value(request, "Range").is_none();
    let accepted = ENCODINGS.map(|(encoding, _)| is_whole && accepts(request, encoding));
    match route(&site.folder, request.url()) {
        Route::File(path) => match SiteFile::open(&site.folder, path, accepted) {
            Ok(file) => Reply::file(file, request),
            Err(_) => Reply::text(500, "This file cannot be read."),
        },
        Route::Redirect(location) => Reply::text(302, "").with("Location", &location),
        Route::NotFound => Reply::text(404, "Nothing is published here."),
    }
}

impl Reply {
    fn text(status: u16, text: &'static str) -> Self {
        Self { status, headers: Vec::new(), body: Body::Text(text) }
            .with("Content-Type", "text/plain; charset=utf-8")
    }

    fn with(mut self, name: &str, value: &str) -> Self {
        self.headers.push(header(name, value));
        self
    }

    fn file(file: SiteFile, request: &Request) -> Self {
        let (tag, length) = (file.stamp.entity_tag(), file.stamp.length);
        let mut headers = vec![
            header("Content-Type", media_type(&file.plain)),
            header("Cache-Control", cache_control(&file.plain)),
            header("ETag", &tag),
            header("Vary", "Accept-Encoding"),
            header("Accept-Ranges", "bytes"),
            header("X-Content-Type-Options", "nosniff"),
        ];
        headers.extend(file.encoding.map(|encoding| header("Content-Encoding", encoding)));
        let reply = |status, bytes| Self { status, headers, body: Body::File(file, bytes) };

        let is_known = |known: &str| known == "*" || known.trim_start_matches("W/") == tag;
        let is_unchanged = value(request, "If-Range").is_none_or(|known| known == tag);
        let range = value(request, "Range").filter(|_| is_unchanged);
        match range.map_or(Part::Whole, |range| part_of(length, range)) {
            _ if listed(request, "If-None-Match").any(is_known) => reply(304, 0..length),
            Part::Whole => reply(200, 0..length),
            Part::Bytes(bytes) => {
                let told = format!("bytes {}-{}/{length}", bytes.start, bytes.end - 1);
                reply(206, bytes).with("Content-Range", &told)
            }
            Part::PastTheEnd => {
                Self::text(416, "").with("Content-Range", &format!("bytes */{length}"))
            }
        }
    }

    fn print(mut self, site: &Site, sends_body: bool) -> io::Result<Message> {
        if site.cors {
            // Without the second, a player on another origin cannot count its bytes.
            self = self.with("Access-Control-Allow-Origin", "*").with("Timing-Allow-Origin", "*");
        }
        let length = self.body.length();
        // tiny_http prints only the head, since it would copy the body through a buffer of 8 kB.
        let mut head = Vec::with_capacity(512);
        Response::new(self.status.into(), self.headers, io::empty(), Some(length), None)
            // By default anything over 32 kB goes out in chunks, without a length.
            .with_chunked_threshold(usize::MAX)
            .raw_print(&mut head, HTTPVersion(1, 1), &[], true, None)?;
        Ok(Message { head, body: self.body, sends_body })
    }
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

fn header(name: &str, value: &str) -> Header {
    Header::from_bytes(name, value).expect("our headers are ASCII")
}
