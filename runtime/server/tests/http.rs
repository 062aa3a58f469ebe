//! A real server on loopback, spoken to over raw sockets.
#![cfg(test)]

use std::collections::HashMap;
use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use farfield_server::{Options, Server, Timeouts};
use tempfile::TempDir;

const BLOB: &str = "a b/blobs/0123456789abcdef01234567";

struct Site {
    folder: TempDir,
    address: String,
}

struct Reply {
    status: u16,
    headers: HashMap<String, String>,
    body: Vec<u8>,
}

impl Site {
    fn new() -> Self {
        Self::with(Options::default())
    }

    fn with(options: Options) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let site = folder.path().join("site");
        fs::create_dir_all(site.join("a b/blobs")).unwrap();
        let (brotli, gzip) = (format!("{BLOB}.br"), format!("{BLOB}.gz"));
        let files = [
            ("../secret.txt", "secret"),
            (".hidden", "secret"),
            ("a b/index.html", "page"),
            (BLOB, "plain"),
            (&brotli, "brotli"),
            (&gzip, "gzip"),
        ];
        files.iter().for_each(|(name, content)| fs::write(site.join(name), content).unwrap());
        fs::write(site.join("large.wasm"), vec![7; 32 << 20]).unwrap();

        let server = Server::bind(&site, "127.0.0.1", 0, options).unwrap();
        let address = server.url().trim_start_matches("http://").trim_end_matches('/').to_owned();
        std::thread::spawn(move || server.run());
        Self { folder, address }
    }

    fn send(&self, request: &str, headers: &str) -> BufReader<TcpStream> {
        self.send_raw(&format!("{request} HTTP/1.1\r\nHost: test\r\n{headers}\r\n"))
    }

    fn send_raw(&self, text: &str) -> BufReader<TcpStream> {
        let mut socket = TcpStream::connect(&self.address).unwrap();
        socket.set_read_timeout(Some(Duration::from_secs(30))).unwrap();
        socket.write_all(text.as_bytes()).unwrap();
        BufReader::new(socket)
    }

    fn ask(&self, request: &str, headers: &str) -> Reply {
        read_reply(&mut self.send(request, headers), !request.starts_with("HEAD"))
    }
}

fn read_reply(socket: &mut BufReader<TcpStream>, with_body: bool) -> Reply {
    let head: Vec<String> =
        socket.lines().map(Result::unwrap).take_while(|line| !line.is_empty()).collect();
    let headers: HashMap<_, _> = head[1..]
        .iter()
        .map(|line| line.split_once(": ").unwrap())
        .map(|(name, value)| (name.to_lowercase(), value.to_owned()))
        .collect();
    let mut body = vec![
        0;
        if with_body && !head[0].contains("304") {
            headers.get("content-length").map_or(0, |length| length.parse().unwrap())
        } else {
            0
        }
    ];
    socket.read_exact(&mut body).unwrap();
    Reply { status: head[0][9..12].parse().unwrap(), headers, body }
}

fn blob_request() -> String {
    format!("GET /{}", BLOB.replace(' ', "%20"))
}

#[test]
fn a_folder_gives_its_page_and_gains_its_slash() {
    let site = Site::new();
    let page = site.ask("GET /a%20b/?view=x", "");
    assert_eq!((page.status, &*page.body), (200, &b"page"[..]));
    assert_eq!(
        [&page.headers["content-type"], &page.headers["cache-control"]],
        ["text/html; charset=utf-8", "no-cache"]
    );
    assert_eq!(
        site.ask("GET /a%20b?view=x%0d%0a<", "").headers["location"],
        "./a%20b/?view=x%0d%0a%3C"
    );
}

#[test]
fn the_best_accepted_encoding_is_sent() {
    let site = Site::new();
    for (accepted, body, encoding) in [
        ("gzip, br", "brotli", Some("br")),
        ("br;q=0, gzip", "gzip", Some("gzip")),
        ("identity", "plain", None),
    ] {
        let reply = site.ask(&blob_request(), &format!("Accept-Encoding: {accepted}\r\n"));
        assert_eq!(
            (&*reply.body, reply.headers.get("content-encoding").map(String::as_str)),
            (body.as_bytes(), encoding)
        );
        assert!(reply.headers["cache-control"].contains("immutable"));
    }
}

#[test]
fn an_unchanged_file_is_not_sent_again() {
    let site = Site::new();
    let known = format!("If-None-Match: {}\r\n", site.ask("GET /a%20b/", "").headers["etag"]);
    assert_eq!(site.ask("GET /a%20b/", &known).status, 304);
    fs::write(site.folder.path().join("site/a b/index.html"), "new page").unwrap();
    assert_eq!(site.ask("GET /a%20b/", &known).body, b"new page");
}

#[test]
fn a_large_file_has_a_length() {
    let reply = Site::new().ask("HEAD /large.wasm", "");
    assert_eq!(
        [&reply.headers["content-length"], &reply.headers["content-type"]],
        ["33554432", "application/wasm"]
    );
}

#[test]
fn nothing_outside_the_site_is_served_and_nothing_is_written() {
    let site = Site::new();
    #[cfg(unix)]
    std::os::unix::fs::symlink("../secret.txt", site.folder.path().join("site/link")).unwrap();
    for target in [
        "/../secret.txt",
        "/%2e%2e/secret.txt",
        "/a%20b/..%2f..%2fsecret.txt",
        "/..%5csecret.txt",
        "/link",
        "/.hidden",
        "/%00",
        "/%ff",
        "*",
    ] {
        assert_eq!(site.ask(&format!("GET {target}"), "").status, 404, "{target}");
    }
    assert_eq!(site.ask("DELETE /a%20b/index.html", "").status, 405);
}

/// Whether the server closes the connection with nothing more to say.
fn is_closed(socket: &mut BufReader<TcpStream>) -> bool {
    socket.read(&mut [0]).unwrap() == 0
}

#[test]
fn uploads_and_heads_that_are_large_or_malformed_are_refused_and_closed() {
    let site = Site::new();
    let long = |bytes| format!("Cookie: {}\r\n", "x".repeat(bytes));
    for (request, headers, status) in [
        ("POST /", "Content-Length: 9000000000000000\r\n".into(), 413),
        ("GET /", "Content-Length: 1025\r\nExpect: 100-continue\r\n".into(), 413),
        ("POST /", "Content-Length: 1024\r\n".into(), 405),
        ("PUT /", "Transfer-Encoding: chunked\r\n".into(), 413),
        ("GET /", long(16 << 10), 431),
        ("GET /", long(4 << 20), 431),
        ("GET /", "A: b\r\n".repeat(101), 431),
        (&format!("GET /{}", "x".repeat(16 << 10)), String::new(), 431),
        ("GET /", "No colon\r\n".into(), 400),
        ("GET /\u{e9}", String::new(), 400),
        ("GET / /", String::new(), 400),
    ] {
        let mut socket = site.send(request, &headers);
        assert_eq!(read_reply(&mut socket, true).status, status, "{request:.9} {headers:.40}");
        assert!(is_closed(&mut socket));
    }
    let ordinary = long(15 << 10) + "Content-Length: 0\r\nReferer: /\u{e9}\r\nExpect: wonders\r\n";
    assert_eq!(site.ask(&blob_request(), &ordinary).body, b"plain");
}

#[test]
fn idle_connections_heads_that_never_end_and_readers_that_take_nothing_are_closed() {
    let short = Duration::from_millis(400);
    let timeouts = Timeouts { idle: short, head: short, write: short };
    let site = Site::with(Options { timeouts, ..Options::default() });
    let (mut silent, mut answered) = (site.send_raw(""), site.send(&blob_request(), ""));
    let mut stalled = site.send("GET /large.wasm", "");
    assert_eq!(read_reply(&mut answered, true).body, b"plain");
    assert!(is_closed(&mut silent) && is_closed(&mut answered));

    // No pause between two bytes is as long as any timeout, and they never reach the limit on size.
    let mut dripping = site.send_raw("GET / HTTP/1.1\r\nCookie: ");
    let mut tap = dripping.get_ref().try_clone().unwrap();
    let drip = std::thread::spawn(move || {
        while tap.write_all(b"x").is_ok() {
            std::thread::sleep(short / 10);
        }
    });
    assert_eq!(read_reply(&mut dripping, true).status, 408);
    drip.join().unwrap();

    std::thread::sleep(short * 3);
    assert!(stalled.read_to_end(&mut Vec::new()).unwrap() < 32 << 20);
}

#[test]
fn requests_in_pieces_or_all_at_once_are_answered_in_order_until_one_closes() {
    let site = Site::new();
    let mut socket = site.send_raw(&format!("{} HTTP/1.1\r\n\r\nGET /a%20", blob_request()));
    assert_eq!(read_reply(&mut socket, true).body, b"plain");
    let rest = "b/ HTTP/1.1\r\n\r\nGET /large.wasm HTTP/1.1\r\nRange: bytes=-3\r\n\r\n\
        GET /none HTTP/1.1\r\nConnection: TE, Close\r\n\r\n";
    socket.get_mut().write_all(rest.as_bytes()).unwrap();
    let replies = [(); 3].map(|()| read_reply(&mut socket, true));
    assert_eq!(replies.each_ref().map(|reply| reply.status), [200, 206, 404]);
    assert!(replies[0].body == b"page" && replies[1].body == [7; 3] && is_closed(&mut socket));

    let mut old = site.send_raw("GET /large.wasm HTTP/1.0\r\n\r\n");
    assert!(read_reply(&mut old, true).body == vec![7; 32 << 20] && is_closed(&mut old));
}

#[test]
fn a_file_that_was_just_sent_is_not_sent_once_it_has_changed_or_gone() {
    let site = Site::new();
    assert_eq!(site.ask(&blob_request(), "").status, 200);
    let file = site.folder.path().join("site").join(BLOB);
    fs::write(&file, "something else").unwrap();
    assert_eq!(site.ask(&blob_request(), "").body, b"something else");
    fs::remove_file(file).unwrap();
    assert_eq!(site.ask(&blob_request(), "").status, 404);
}

#[test]
fn a_foreign_host_is_refused_only_where_that_is_asked_for() {
    let (open, checked) =
        (Site::new(), Site::with(Options { checks_host: true, ..Options::default() }));
    let status = |site: &Site, host: &str| {
        let mut socket = site.send_raw(&format!("GET /a%20b/ HTTP/1.1\r\n{host}\r\n\r\n"));
        read_reply(&mut socket, true).status
    };
    for own in ["localhost", "LocalHost:80", "127.0.0.1:4780", "[::1]", "[::1]:4780"] {
        assert_eq!(status(&checked, &format!("Host: {own}")), 200, "{own}");
    }
    for foreign in ["Host: example.test", "Host: localhost.test:80", "Host: 127.0.0.1.test", "A: b"]
    {
        assert_eq!([&checked, &open].map(|site| status(site, foreign)), [403, 200], "{foreign}");
    }
}

#[test]
fn other_origins_may_read_only_where_that_is_asked_for() {
    let (closed, open) = (Site::new(), Site::with(Options { cors: true, ..Options::default() }));
    for (request, status) in [(&*blob_request(), 200), ("GET /none", 404), ("OPTIONS /", 204)] {
        let reply = open.ask(request, "");
        assert_eq!((reply.status, &*reply.headers["access-control-allow-origin"]), (status, "*"));
        assert!(!closed.ask(request, "").headers.contains_key("access-control-allow-origin"));
    }
}

#[test]
fn every_connection_of_a_burst_is_answered_while_the_others_stay_open() {
    for burst in [6, 6, 6, 6, 6, 6, 40] {
        let site = Site::new();
        let mut sockets: Vec<_> = (0..burst).map(|_| site.send(&blob_request(), "")).collect();
        assert!(sockets.iter_mut().all(|socket| read_reply(socket, true).body == b"plain"));
    }
}

#[test]
fn readers_that_stall_hold_up_nobody() {
    let site = Site::new();
    let _stalled: Vec<_> = (0..12).map(|_| site.send("GET /large.wasm", "")).collect();
    assert_eq!(site.ask(&blob_request(), "").body, b"plain");
}

#[test]
fn a_busy_port_and_a_missing_folder_are_named() {
    let site = Site::new();
    let port = site.address.rsplit(':').next().unwrap().parse().unwrap();
    let refusal = |folder: &std::path::Path| {
        Server::bind(folder, "127.0.0.1", port, Options::default()).err().unwrap().to_string()
    };
    assert!(refusal(site.folder.path()).starts_with(&format!("port {port} is in use")));
    assert!(refusal("nowhere".as_ref()).starts_with("nowhere: "));
}

#[test]
fn a_range_gives_those_bytes_of_the_plain_file() {
    let site = Site::new();
    for (range, status, body, told) in [
        ("bytes=1-3", 206, "lai", Some("bytes 1-3/5")),
        ("bytes=3-", 206, "in", Some("bytes 3-4/5")),
        ("bytes=-2", 206, "in", Some("bytes 3-4/5")),
        ("bytes=-9", 206, "plain", Some("bytes 0-4/5")),
        ("bytes=4-18446744073709551615", 206, "n", Some("bytes 4-4/5")),
        ("bytes=5-", 416, "", Some("bytes */5")),
        ("bytes=-0", 416, "", Some("bytes */5")),
        ("bytes=3-1", 200, "plain", None),
        ("bytes=0-0,2-3", 200, "plain", None),
        ("bytes=1-3\r\nIf-Range: \"older\"", 200, "plain", None),
    ] {
        let reply =
            site.ask(&blob_request(), &format!("Accept-Encoding: br\r\nRange: {range}\r\n"));
        let found =
            (reply.status, &*reply.body, reply.headers.get("content-range").map(String::as_str));
        assert_eq!(found, (status, body.as_bytes(), told), "{range}");
    }
}

#[test]
fn five_hundred_connections_are_held_and_each_is_answered_twice() {
    let site = Site::new();
    // The server raises the process's limit on descriptors as it starts.
    site.ask(&blob_request(), "");
    let mut sockets: Vec<_> = (0..500).map(|_| site.send(&blob_request(), "")).collect();
    for socket in &mut sockets {
        assert_eq!(read_reply(socket, true).body, b"plain");
        socket.get_mut().write_all(b"GET /a%20b/ HTTP/1.1\r\nHost: test\r\n\r\n").unwrap();
    }
    assert!(sockets.iter_mut().all(|socket| read_reply(socket, true).body == b"page"));
}

#[test]
fn readers_that_vanish_or_never_finish_asking_hold_up_nobody() {
    let site = Site::new();
    let mumble = |_| {
        let mut socket = TcpStream::connect(&site.address).unwrap();
        socket.write_all(b"GET /large.wasm HTTP/1.1\r\nHos").unwrap();
        socket
    };
    let _mumbling: Vec<_> = (0..20).map(mumble).collect();
    for _ in 0..20 {
        assert_eq!(read_reply(&mut site.send("GET /large.wasm", ""), false).status, 200);
    }
    assert_eq!(site.ask(&blob_request(), "").body, b"plain");
}

#[test]
#[cfg(unix)]
fn links_lead_only_to_what_is_in_the_site() {
    let site = Site::new();
    let link = |target: &str, name: &str| {
        std::os::unix::fs::symlink(target, site.folder.path().join("site").join(name)).unwrap();
    };
    link("..", "out");
    link("a b", "in");
    link("../../secret.txt", "a b/index.html.br");
    assert_eq!(site.ask("GET /out/secret.txt", "").status, 404);
    assert_eq!(site.ask("GET /in/", "Accept-Encoding: br\r\n").body, b"page");
}
