//! What a frame of each sample costs at each quality, beside release 1 on High. The player takes a graphics card's path.

use crate::release_1::{Sites, compare};
use crate::report;
use crate::support::chromium::{Page, Renderer};
use crate::support::spy::{self, TURN_DEG, WINDOW};

/// The slowest targets are drawn once in so many frames. In release 1 all frames are alike.
const TIMED_FRAMES: [usize; 2] = [4, 1];

/// Each quality, and the share of release 1's time that it may take.
const QUALITIES: [(&str, f64); 3] = [("high", 0.8), ("medium", 0.8), ("low", 0.2)];

/// Mesa is far too slow at multisampling and at anisotropic filtering. A player that knew the renderer would leave both off.
const AS_IN_SOFTWARE: &str = "{
    const {getContext} = HTMLCanvasElement.prototype;
    HTMLCanvasElement.prototype.getContext = function (kind, options) {
        return getContext.call(this, kind, {...options, antialias: false});
    };
    const gl = WebGLRenderingContext.prototype, {getExtension, getSupportedExtensions} = gl;
    gl.getExtension = function (name) { return /anisotropic/.test(name) ? null : getExtension.call(this, name); };
    gl.getSupportedExtensions = function () { return getSupportedExtensions.call(this).filter((name) => !/anisotropic/.test(name)); };
}";

/// After `hold(true)` the page gets no frames, so that its waves take no time from the page that is being timed.
const HOLDS_FRAMES: &str = "{
    const request = requestAnimationFrame, held = [];
    let isHeld = false;
    window.requestAnimationFrame = (callback) => isHeld ? held.push(callback) : request(callback);
    window.hold = (holds) => {
        if (!holds) held.splice(0).forEach((callback) => request(callback));
        return isHeld = holds;
    };
}";

#[derive(serde::Deserialize)]
struct Frame {
    ms: f64,
}

pub(crate) fn run(sites: &Sites) {
    for name in crate::release_1::SAMPLES {
        let [ours, theirs] = sites.links(name);
        let their_page = warmed_up(&format!("{theirs}?quality=high"));
        for (quality, allowed) in QUALITIES {
            let our_page = warmed_up(&format!("{ours}?quality={quality}"));
            compare(
                &format!("{name} on {quality}: a frame, software GL"),
                &[(&our_page, TIMED_FRAMES[0]), (&their_page, TIMED_FRAMES[1])],
                allowed,
                |&(page, frames)| frame_ms(page, frames, TURN_DEG),
            );
        }
    }
}

pub(crate) fn run_counts(sites: &Sites) {
    for name in crate::release_1::SAMPLES {
        let [ours, theirs] = sites.links(name);
        let before = spy::count(&format!("{theirs}?quality=high"));
        for (quality, _) in QUALITIES {
            let now = spy::count(&format!("{ours}?quality={quality}"));
            for (what, now, before, allowed) in [
                ("GL calls", now.calls, before.calls, spy::call_budget(name) / before.calls),
                ("triangles", now.triangles, before.triangles, f64::INFINITY),
                ("texture reads a pixel", now.reads, before.reads, f64::INFINITY),
                ("programs linked", now.programs, before.programs, f64::INFINITY),
            ] {
                let peer = Some((before, "release 1", allowed));
                report(&format!("{name} on {quality}: {what}"), now, "", peer);
            }
        }
    }
}

/// A page that has drawn one frame, in which the driver compiles. That frame jumps, so that it draws every target.
fn warmed_up(link: &str) -> Page {
    let page = spy::loaded(
        Page::drawn_by(Renderer::Llvmpipe, WINDOW),
        link,
        &[AS_IN_SOFTWARE, HOLDS_FRAMES].concat(),
    );
    frame_ms(&page, 1, -3.0);
    page
}

/// The mean time until GL has finished a frame, over so many frames of a turn. The camera then goes back.
fn frame_ms(page: &Page, count: usize, step_deg: f64) -> f64 {
    let turn = format!("spy.turn({count}, {step_deg}).finally(() => spy.skipsDraws = true)");
    let frames: Vec<Frame> =
        page.eval(&format!("(hold(false), spy.skipsDraws = false, await {turn})"));
    page.eval::<Vec<Frame>>(&format!("await spy.turn(1, {})", -step_deg * count as f64));
    page.eval::<bool>("hold(true)");
    frames.iter().map(|frame| frame.ms).sum::<f64>() / count as f64
}
