//! The time to the first ground in Chromium, on a first visit and on a repeat visit, beside release 1.

use std::time::Duration;

use crate::loading::throttled_page;
use crate::release_1::{Sites, report_medians};
use crate::support::chromium::STOPWATCH;

const ROUNDS: usize = 5;

/// How long the first visit goes on after its first ground, and then how long the browser rests. It writes its caches
/// in that time.
const PAUSE: Duration = Duration::from_secs(2);

/// Adds to [`STOPWATCH`] the time when GL has finished the first picture with ground. Reading a pixel waits for that.
const UNTIL_FINISHED: &str = "{
    window.finishGl = () => {
        const gl = document.querySelector('canvas').getContext('webgl');
        gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
        return performance.now();
    };
    window.onstage = (times) => {
        if (times.length == 2) window.ground = {submitted_ms: times[1], finished_ms: finishGl()};
    };
}";

#[derive(serde::Deserialize)]
struct Visit {
    submitted_ms: f64,
    finished_ms: f64,
}

struct Visits {
    first: Visit,
    repeat: Visit,
}

pub(crate) fn run(sites: &Sites) {
    for name in crate::release_1::SAMPLES {
        // The two take turns, so that a slow spell of the machine falls on both.
        let round = |_| sites.links(name).map(|link| visit_twice(&link));
        let rounds: Vec<[Visits; 2]> = (0..ROUNDS).map(round).collect();
        let compare = |what: &str, time_ms: fn(&Visits) -> f64, allowed| {
            let times_ms = rounds.iter().map(|round| round.each_ref().map(time_ms));
            report_medians(&format!("{name}: first ground, {what}"), times_ms.collect(), allowed);
        };
        compare("first visit", |visits| visits.first.submitted_ms, 1.0);
        compare("first visit, finished", |visits| visits.first.finished_ms, f64::INFINITY);
        compare("repeat visit", |visits| visits.repeat.submitted_ms, 0.7);
        compare("repeat visit, finished", |visits| visits.repeat.finished_ms, f64::INFINITY);
    }
}

/// Until the first picture with ground is handed to GL, on a first visit.
pub(crate) fn first_visit_ms(url: &str) -> f64 {
    let page = throttled_page();
    page.open(url, &[STOPWATCH, UNTIL_FINISHED].concat());
    page.wait_for("window.ground");
    page.eval::<Visit>("ground").submitted_ms
}

fn visit_twice(url: &str) -> Visits {
    let page = throttled_page();
    let visit = |prelude: &str| {
        page.open(url, prelude);
        page.wait_for("window.ground");
        page.eval::<Visit>("ground")
    };
    let first = visit(&[STOPWATCH, UNTIL_FINISHED].concat());
    std::thread::sleep(PAUSE);
    // The next visit's context would wait for any frame that this one left unfinished, for seconds.
    page.eval::<bool>("(finishGl(), farfield.destroy(), true)");
    page.tab.navigate_to("about:blank").unwrap();
    page.wait_for("!window.farfield");
    std::thread::sleep(PAUSE);
    // The tab still has the stopwatch.
    Visits { first, repeat: visit("") }
}
