//! The bundled server beside nginx on the same folder, and how soon an open page takes a new version.

use std::fs;
use std::process::Command;

use crate::support::chromium::Page;
use crate::support::{TestDir, nginx};
use crate::{percentile, report};

/// A texture, and a mesh that is too large for the server's cache.
const BLOB_SIZES_KB: [usize; 2] = [400, 2000];

/// Replies a second over 500 connections. Any error or timeout stops the benchmark.
fn rate(url: &str) -> f64 {
    let options = ["-t1", "-c500", "-d3s", "--timeout", "3s", "-H", "Accept-Encoding: br", url];
    let output =
        String::from_utf8(Command::new("wrk").args(options).output().unwrap().stdout).unwrap();
    assert!(!output.contains("errors") && !output.contains("Non-2xx"), "{output}");
    output
        .split("Requests/sec:")
        .nth(1)
        .unwrap()
        .split_whitespace()
        .next()
        .unwrap()
        .parse()
        .unwrap()
}

pub(crate) fn run() {
    let dir = TestDir::uncached();
    dir.run("new dunes --from dunes");
    dir.run("publish dunes --out site");
    let (ours, nginx) = (dir.serve("site"), nginx::serve(&dir));
    let pointer = fs::read_to_string(dir.path("site/dunes/current.txt")).unwrap();
    let in_site =
        |path: &str| path.strip_prefix("../").map_or(format!("dunes/{path}"), String::from);
    let named = ["the manifest", "the script", "the module"].map(String::from);
    let blobs = BLOB_SIZES_KB.map(|size_kb| {
        let path = format!("dunes/blobs/{size_kb:024x}");
        fs::write(dir.path("site").join(&path), vec![7; size_kb * 1000]).unwrap();
        (format!("a blob of {size_kb} kB"), path)
    });
    for (what, path) in named.into_iter().zip(pointer.lines().map(in_site)).chain(blobs) {
        let urls = [format!("{}{path}", ours.url), format!("{}worlds/{path}", nginx.url)];
        let turns = [(); 3].map(|()| urls.each_ref().map(|url| 1e6 / rate(url)));
        let [own, peer] = [0, 1].map(|side| percentile(turns.map(|turn| turn[side]).into(), 0.5));
        report(
            &format!("serving {what}: time for each reply"),
            own,
            "µs",
            Some((peer, "nginx", 2.0)),
        );
    }

    let text = fs::read_to_string(dir.path("dunes/scene.ron")).unwrap();
    fs::write(dir.path("dunes/scene.ron"), text.replacen("seed: ", "seed: 1", 1)).unwrap();
    dir.run("publish dunes --out site");
    let page = Page::in_new_browser((640, 360));
    page.open(&format!("{}dunes/", ours.url), "");
    let delay_ms = |turn: usize| {
        page.wait_until_loaded();
        page.eval::<bool>(
            "(window.came = 0, farfield.addEventListener('ready', () => came = Date.now()), true)",
        );
        std::thread::sleep(std::time::Duration::from_millis(1500 + 70 * turn as u64));
        dir.run(&format!("rollback site/dunes --to {}", 1 + turn % 2));
        let changed = fs::metadata(dir.path("site/dunes/current.txt")).unwrap().modified().unwrap();
        page.wait_for("came");
        page.eval::<f64>("came")
            - changed.duration_since(std::time::UNIX_EPOCH).unwrap().as_secs_f64() * 1e3
    };
    let slowest_ms = percentile((0..10).map(delay_ms).collect(), 1.0);
    report(
        "from a new pointer to its first frame, slowest of 10",
        slowest_ms,
        "ms",
        Some((1000.0, "budget", 1.0)),
    );
}
