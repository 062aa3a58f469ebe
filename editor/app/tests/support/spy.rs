//! What a frame costs, as `webgl_spy.js` sees it from outside the player. So it measures any release alike.

use super::chromium::{POSE_AS_GRAPHICS_CARD, Page};

/// A prelude that defines `spy`. It draws nothing until `spy.skipsDraws` is cleared.
pub(crate) const SPY: &str = concat!("{", include_str!("webgl_spy.js"), "spy.skipsDraws = true; }");

/// The window that the budgets are for.
pub(crate) const WINDOW: (u32, u32) = (1280, 720);

/// Counting reads takes a real frame, so it is done in a smaller window. The other targets shrink with that.
const READS_WINDOW: (u32, u32) = (640, 360);

/// How far the camera turns in a frame: once round in six seconds.
pub(crate) const TURN_DEG: f64 = 1.0;

/// Enough frames that every target which takes turns is drawn several times.
const COUNTED_FRAMES: usize = 16;

/// The order in which targets take turns repeats after this many frames.
const CYCLE_FRAMES: usize = 4;

#[derive(serde::Deserialize)]
struct Frame {
    calls: f64,
    triangles: f64,
    reads: f64,
}

/// The counts of a scene's first view.
#[derive(Debug)]
pub(crate) struct Counts {
    /// The GL calls and the triangles of the costliest frame of a turn.
    pub(crate) calls: f64,
    pub(crate) triangles: f64,
    /// In all passes of a frame that draws every target, for each pixel of the window. Pixels that fail the depth test
    /// are not counted.
    pub(crate) reads: f64,
    pub(crate) programs: f64,
}

/// Has the player take a graphics card's path on that page, and load its first view.
pub(crate) fn loaded(page: Page, url: &str, prelude: &str) -> Page {
    page.open(url, &[POSE_AS_GRAPHICS_CARD, SPY, prelude].concat());
    page.wait_until_loaded();
    page
}

pub(crate) fn count(url: &str) -> Counts {
    let page = loaded(Page::new(WINDOW), url, "spy.instrumentsShaders = true;");
    let programs = page.eval("spy.programs");
    // The way there loads what the way back shows, so that no count depends on when a tile arrives.
    for _ in 0..4 {
        page.eval::<Vec<Frame>>(&format!("await spy.turn({}, {TURN_DEG})", COUNTED_FRAMES / 4));
        page.wait_until_loaded();
    }
    // A frame's cost depends on its heading and on whose turn it is. With one more frame between two ways back, each
    // heading meets every place in the cycle, wherever that stood at first.
    let back = format!("...await spy.turn({COUNTED_FRAMES}, -{TURN_DEG})");
    let there = format!("await spy.turn({COUNTED_FRAMES}, {TURN_DEG}), await spy.turn(1, 0.001)");
    let ways_back = vec![back; CYCLE_FRAMES].join(&format!(", ...({there}, []), "));
    let frames: Vec<Frame> = page.eval(&format!("[{ways_back}]"));
    let width = "document.querySelector('canvas').width";
    let before: u32 = page.eval(width);
    page.resize(READS_WINDOW);
    page.wait_for(&format!("{width} < {before}"));
    page.wait_until_loaded();
    // After so long a jump no target can be kept.
    let [Frame { reads, .. }] = page.eval("await spy.turn(1, 3, true)");
    assert_eq!(page.complaints(), [""; 0]);
    let most = |figure: fn(&Frame) -> f64| frames.iter().map(figure).fold(0.0, f64::max);
    Counts { calls: most(|it| it.calls), triangles: most(|it| it.triangles), reads, programs }
}

/// The GL calls that a frame of that sample may make.
pub(crate) fn call_budget(sample: &str) -> f64 {
    if sample == "valley" { 1500.0 } else { 3000.0 }
}
