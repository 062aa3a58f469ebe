//! A first visit to `valley` in Chromium, at 2 Mbit/s and 100 ms.

use headless_chrome::protocol::cdp::Network;

use crate::report;
use crate::support::chromium::Page;
use crate::support::{Desk, player_bytes};

/// Notes the time and the bytes when ground is first drawn, and when the picture is final.
const STOPWATCH: &str = "{
    window.marks = [];
    const timer = setInterval(() => {
        const stats = window.farfield?.stats();
        if (stats?.triangles > 1 && (marks.length == 0 || stats.pending == 0)) marks.push([performance.now(), stats.bytes]);
        if (marks.length == 2) clearInterval(timer);
    }, 10);
}";

pub(crate) fn run() {
    let desk = Desk::new();
    desk.run("new valley --from valley");
    desk.run("publish valley --out site");
    let manifest = farfield_player::Source::Folder(desk.path("site/valley")).manifest().unwrap();
    report(
        "web player, Brotli",
        player_bytes(&desk.path("site")) as f64,
        "B",
        Some((143_004.0, "three.js viewer", 1.0)),
    );
    report("valley's manifest", manifest.encode().len() as f64, "B", Some((1000.0, "budget", 1.0)));

    let (server, page) = (desk.serve("site"), Page::new((1280, 860)));
    let throttle = serde_json::json!({ "offline": false, "latency": 100, "downloadThroughput": 250_000, "uploadThroughput": 250_000 });
    page.tab.call_method(serde_json::from_str::<Network::Enable>("{}").unwrap()).unwrap();
    page.tab
        .call_method(serde_json::from_value::<Network::EmulateNetworkConditions>(throttle).unwrap())
        .unwrap();
    page.open(&format!("{}valley/", server.url), STOPWATCH);
    page.wait_for("marks.length == 2");
    assert_eq!(page.complaints(), [""; 0]);
    let [[first_ms, first_bytes], [full_ms, _]]: [[f64; 2]; 2] = page.eval("marks");
    report("bytes before the first picture", first_bytes, "B", Some((170_000.0, "budget", 1.0)));
    report("time to the first picture, software GL", first_ms, "ms", None);
    report("time to the full picture, software GL", full_ms, "ms", None);
}
