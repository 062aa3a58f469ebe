//! What a frame of each sample costs at each quality, beside release 1 on High. The player takes a graphics card's path.

use farfield_samples::{SAMPLES, Sample};

use crate::release_1::{Sites, compare};
use crate::report;
use crate::support::chromium::{Page, Renderer};
use crate::support::spy::{self, TURN_DEG, WINDOW};

/// The slowest targets are drawn once in so many frames. In release 1 all frames are alike.
const TIMED_FRAMES: [usize; 2] = [4, 1];

/// Each quality, and the share of release 1's time that it may take.
const QUALITIES: [(&str, f64); 3] = [("high", 0.5), ("medium", 0.5), ("low", 0.2)];

/// Mesa offers anisotropic filtering and is far too slow at it. A player that knew the renderer would leave it off.
const WITHOUT_ANISOTROPY: &str = "{
    const gl = WebGLRenderingContext.prototype, {getExtension, getSupportedExtensions} = gl;
    gl.getExtension = function (name) { return /anisotropic/.test(name) ? null : getExtension.call(this, name); };
    gl.getSupportedExtensions = function () { return getSupportedExtensions.call(this).filter((name) => !/anisotropic/.test(name)); };
}";

#[derive(serde::Deserialize)]
struct Frame {
    ms: f64,
}

pub(crate) fn run(sites: &Sites) {
    for Sample { name, .. } in SAMPLES {
        let [ours, theirs] = sites.links(name).map(|link| link + "?quality=");
        let theirs = theirs + "high";
        // All the counting comes first, since the connection to a browser closes when it has been idle for long.
        let before = spy::count(&theirs);
        let counts = QUALITIES.map(|(quality, _)| spy::count(&format!("{ours}{quality}")));
        let their_page = warmed_up(&theirs);
        for ((quality, allowed), now) in QUALITIES.into_iter().zip(counts) {
            let our_page = warmed_up(&format!("{ours}{quality}"));
            compare(
                &format!("{name} on {quality}: a frame, software GL"),
                &[(&our_page, TIMED_FRAMES[0]), (&their_page, TIMED_FRAMES[1])],
                allowed,
                |&(page, frames)| frame_ms(page, frames, TURN_DEG),
            );
            let beside = |theirs, allowed| Some((theirs, "release 1", allowed));
            let calls_allowed = spy::call_budget(name) / before.calls;
            report("  GL calls", now.calls, "", beside(before.calls, calls_allowed));
            for (what, now, before) in [
                ("  triangles", now.triangles, before.triangles),
                ("  texture reads for each pixel", now.reads, before.reads),
                ("  programs linked", now.programs, before.programs),
            ] {
                report(what, now, "", beside(before, f64::INFINITY));
            }
        }
    }
}

/// A page that has drawn one frame, in which the driver compiles. That frame jumps, so that it draws every target.
fn warmed_up(link: &str) -> Page {
    let page = spy::loaded(Page::drawn_by(Renderer::Llvmpipe, WINDOW), link, WITHOUT_ANISOTROPY);
    frame_ms(&page, 1, -3.0);
    page
}

/// The mean time until GL has finished a frame, over so many frames of a turn. The camera then goes back.
fn frame_ms(page: &Page, count: usize, step_deg: f64) -> f64 {
    let turn = format!("spy.turn({count}, {step_deg}).finally(() => spy.skipsDraws = true)");
    let frames: Vec<Frame> = page.eval(&format!("(spy.skipsDraws = false, await {turn})"));
    page.eval::<Vec<Frame>>(&format!("await spy.turn(1, {})", -step_deg * count as f64));
    frames.iter().map(|frame| frame.ms).sum::<f64>() / count as f64
}
