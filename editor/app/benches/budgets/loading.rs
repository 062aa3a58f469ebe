//! The size of each web player, and a first visit to each sample in Chromium, at 2 Mbit/s and 100 ms.

use farfield_formats::features::{Feature, FeatureSet};
use farfield_player::WebPlayer;
use farfield_samples::{PLANETS, PRESETS, SAMPLES, Sample};
use headless_chrome::protocol::cdp::Network;

use crate::report;
use crate::support::chromium::{Mark, Page, STOPWATCH};
use crate::support::{
    FIRST_GROUND_BYTES, PLAYER_BUDGET_BYTES, TestDir, deferred_bytes, sent_bytes,
};

/// With a glTF loader, a meshopt decoder, orbit controls and a sky, in version 0.187.
const THREE_JS_BYTES: f64 = 143_004.0;

pub(crate) fn run() {
    let three_js = (THREE_JS_BYTES, "three.js viewer", PLAYER_BUDGET_BYTES as f64 / THREE_JS_BYTES);
    let sets = [
        ("no feature", FeatureSet::NONE),
        ("every feature of a flat world", FeatureSet::ALL.without(Feature::Planets)),
        ("every feature", FeatureSet::ALL),
    ];
    for (name, set) in sets {
        report(
            &format!("web player with {name}"),
            sent_bytes(WebPlayer(set)) as f64,
            "B",
            Some(three_js),
        );
        report("  and after the first ground", deferred_bytes(WebPlayer(set)) as f64, "B", None);
    }
    let dir = TestDir::uncached();
    for (kind, presets) in [("flat", &PRESETS[..]), ("planet", &PLANETS)] {
        let largest =
            presets.iter().map(|preset| dir.bake(preset.name).manifest.encode().len()).max();
        report(
            &format!("largest {kind} preset, with its sky"),
            largest.unwrap() as f64,
            "B",
            Some((1000.0, "budget", 1.0)),
        );
    }

    for Sample { name, .. } in SAMPLES {
        dir.run(&format!("new {name} --from {name}"));
        dir.run(&format!("publish {name} --out site"));
    }
    let server = dir.serve("site");
    SAMPLES.iter().for_each(|sample| visit(&server.url, sample.name));
}

/// In a new browser, on a line of 2 Mbit/s and 100 ms.
pub(crate) fn throttled_page() -> Page {
    let page = Page::in_new_browser((1280, 720));
    let throttle = serde_json::json!({ "offline": false, "latency": 100, "downloadThroughput": 250_000, "uploadThroughput": 250_000 });
    page.tab.call_method(serde_json::from_str::<Network::Enable>("{}").unwrap()).unwrap();
    page.tab
        .call_method(serde_json::from_value::<Network::EmulateNetworkConditions>(throttle).unwrap())
        .unwrap();
    page
}

fn visit(site: &str, name: &str) {
    let page = throttled_page();
    page.open(&format!("{site}{name}/"), STOPWATCH);
    page.wait_for("marks.length == 3");
    assert_eq!(page.complaints(), [""; 0]);
    let [first, ground, full]: [Mark; 3] = page.eval("marks");
    report(
        &format!("{name}: first picture"),
        first.bytes,
        "B",
        Some((FIRST_GROUND_BYTES as f64, "budget", 1.0)),
    );
    report("  round trips", first.trips, "", Some((3.0, "budget", 1.0)));
    report("  time, software GL", first.ms, "ms", None);
    report("  time until it has ground", ground.ms, "ms", None);
    report(&format!("{name}: full picture"), full.bytes, "B", None);
    report("  round trips", full.trips, "", None);
    report("  time, software GL", full.ms, "ms", None);
}
