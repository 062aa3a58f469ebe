//! The time to the full picture in Chromium, and the time of the tiles that it waits for, beside release 1.

use crate::loading::throttled_page;
use crate::release_1::{Sites, compare};
use crate::support::chromium::{Page, STOPWATCH};
use crate::support::spy;

/// Keeps each job that the player gives to a worker. `replay()` runs those that made a whole tile again, one at a time,
/// and resolves to their mean time. A whole tile is the largest result, and the only one with a sun in its light map.
const KEEP_JOBS: &str = "{
    const post = Worker.prototype.postMessage, jobs = [];
    let worker;
    Worker.prototype.postMessage = function (job, ...rest) {
        if (job instanceof Uint8Array) jobs.push(job.slice());
        post.call(worker = this, job, ...rest);
    };
    window.replay = async () => {
        const timesMs = [];
        for (const job of jobs) {
            const beganMs = performance.now();
            const {data} = await new Promise((resolve) => (worker.onmessage = resolve, post.call(worker, job)));
            const ms = performance.now() - beganMs, light = data.subarray(0, 129 * 129 * 4);
            if (data.length > 700_000 && light.some((byte, index) => index % 4 == 0 && byte)) timesMs.push(ms);
        }
        return timesMs.reduce((sum, ms) => sum + ms) / timesMs.length;
    };
}";

pub(crate) fn run(sites: &Sites) {
    for name in crate::release_1::SAMPLES {
        compare(&format!("{name}: full picture, software GL"), &sites.links(name), 0.6, |link| {
            let page = throttled_page();
            page.open(link, STOPWATCH);
            page.wait_for("marks.length == 3");
            page.eval("marks[2].ms")
        });
    }
}

pub(crate) fn run_tiles(sites: &Sites) {
    let pages =
        sites.links("valley").map(|link| spy::loaded(Page::new(spy::WINDOW), &link, KEEP_JOBS));
    // The waves would take time from the workers.
    pages.iter().for_each(|page| _ = page.eval::<bool>("!!(requestAnimationFrame = () => {})"));
    compare("a tile of valley with its light and tint, wasm", &pages, 0.5, |page| {
        page.eval("await replay()")
    });
}
