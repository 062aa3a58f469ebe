//! A first visit to each sample in Chromium, at 2 Mbit/s and 100 ms.

use farfield_samples::{PLANETS, PRESETS, SAMPLES, Sample};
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
    for Sample { name, .. } in SAMPLES {
        desk.run(&format!("new {name} --from {name}"));
        desk.run(&format!("publish {name} --out site"));
    }
    for (kind, name, presets) in [("flat", "valley", &PRESETS[..]), ("planet", "planet", &PLANETS)]
    {
        let player = player_bytes(&desk.path("site"), name) as f64;
        report(
            &format!("{kind}: web player, Brotli"),
            player,
            "B",
            Some((143_004.0, "three.js viewer", 1.0)),
        );
        let largest =
            presets.iter().map(|preset| desk.bake(preset.name).manifest.encode().len()).max();
        report(
            &format!("{kind}: largest preset, with its sky"),
            largest.unwrap() as f64,
            "B",
            Some((1000.0, "budget", 1.0)),
        );
    }

    let server = desk.serve("site");
    SAMPLES.iter().for_each(|sample| visit(&server.url, sample.name));
}

fn visit(site: &str, name: &str) {
    let page = Page::new((1280, 860));
    let throttle = serde_json::json!({ "offline": false, "latency": 100, "downloadThroughput": 250_000, "uploadThroughput": 250_000 });
    page.tab.call_method(serde_json::from_str::<Network::Enable>("{}").unwrap()).unwrap();
    page.tab
        .call_method(serde_json::from_value::<Network::EmulateNetworkConditions>(throttle).unwrap())
        .unwrap();
    page.open(&format!("{site}{name}/"), STOPWATCH);
    page.wait_for("marks.length == 2");
    assert_eq!(page.complaints(), [""; 0]);
    let [[first_ms, first_bytes], [full_ms, full_bytes]]: [[f64; 2]; 2] = page.eval("marks");
    report(
        &format!("{name}: bytes before the first picture"),
        first_bytes,
        "B",
        Some((170_000.0, "budget", 1.0)),
    );
    report(&format!("{name}: time to the first picture, software GL"), first_ms, "ms", None);
    report(&format!("{name}: bytes of the full picture"), full_bytes, "B", None);
    report(&format!("{name}: time to the full picture, software GL"), full_ms, "ms", None);
}
