//! When the web player draws on a graphics card, and what it never waits for.

use super::browser::screenshot;
use super::support::chromium::{POSE_AS_GRAPHICS_CARD, Page};
use super::support::spy::SPY;
use super::*;

const WINDOW: (u32, u32) = (400, 240);

/// A screen that refreshes every `tickMs`, however long frames really take. `await ticks(n)` lets so many pass, and
/// gives the number of frames that were drawn in them.
const SIMULATED_SCREEN: &str = "{
    const ask = requestAnimationFrame;
    let nowMs = 0, waiting = [];
    window.tickMs = 1000 / 120;
    window.requestAnimationFrame = (callback) => waiting.push(callback);
    ask(function tick() {
        nowMs += tickMs;
        waiting.splice(0).forEach((callback) => callback(nowMs));
        ask(tick);
    });
    window.ticks = async (count) => {
        const before = farfield.stats().frames;
        while (count--) await new Promise(ask);
        return farfield.stats().frames - before;
    };
}";

/// A driver that compiles the sky at once, and all else only once `isReleased` is set. `waits` counts the calls that
/// would have blocked the page until then.
const SLOW_COMPILER: &str = "{
    const gl = WebGLRenderingContext.prototype, NAME = 'KHR_parallel_shader_compile', COMPLETION = 0x91b1;
    const {getExtension, linkProgram} = gl, slow = new Set();
    Object.assign(window, {isReleased: false, waits: 0, slowPrograms: 0});
    gl.getExtension = function (name) { return name == NAME ? {COMPLETION_STATUS_KHR: COMPLETION} : getExtension.call(this, name); };
    gl.linkProgram = function (program) {
        const stages = this.getAttachedShaders(program);
        if (!stages.some((stage) => this.getShaderSource(stage).includes('u_stars'))) {
            [program, ...stages].forEach((object) => slow.add(object));
            slowPrograms++;
        }
        linkProgram.call(this, program);
    };
    for (const name of ['getProgramParameter', 'getShaderParameter', 'getProgramInfoLog', 'getShaderInfoLog', 'getUniformLocation', 'useProgram']) {
        const method = gl[name];
        gl[name] = function (object, ...rest) {
            const isReady = isReleased || !slow.has(object);
            if (rest[0] === COMPLETION) return isReady;
            waits += !isReady;
            return method.call(this, object, ...rest);
        };
    }
}";

/// The width that the canvas is drawn at, as a share of its width on the page.
pub(super) const SHARE: &str =
    "(({width, clientWidth}) => width / clientWidth)(document.querySelector('canvas'))";

/// Has `check` look at a loaded page whose waves never rest.
fn by_the_sea(check: impl FnOnce(&Page)) {
    let dir = TestDir::new();
    let views =
        "views: [(eye_m: (0, 30, 0)), (name: \"Far\", eye_m: (900, 30, 0), heading_deg: 180)]";
    write_plain(&dir, "bay", &format!("sea: (level_m: 5), {views}"));
    dir.run("publish bay --out site");
    let (server, page) = (dir.serve("site"), Page::new(WINDOW));
    let prelude = [POSE_AS_GRAPHICS_CARD, SIMULATED_SCREEN, SPY].concat();
    page.open(&format!("{}bay/", server.url), &prelude);
    page.wait_until_loaded();
    check(&page);
    assert_eq!(page.complaints(), [""; 0]);
}

#[test]
#[ignore = "needs Chromium: run ./dev test"]
fn waves_alone_are_drawn_30_times_a_second_and_a_moving_camera_at_every_refresh() {
    by_the_sea(|page| {
        let idle: u32 = page.eval("await ticks(120)");
        assert!((29..=31).contains(&idle), "{idle}");
        let moving: u32 = page.eval(
            "(setInterval(() => farfield.camera = {heading: farfield.camera.heading + 0.1}), await ticks(60))",
        );
        assert!(moving > 45, "{moving}");
    });
}

#[test]
#[ignore = "needs Chromium: run ./dev test"]
fn nothing_is_drawn_while_the_world_is_scrolled_out_of_view() {
    by_the_sea(|page| {
        let frames_at = |shift: &str| {
            let element = "document.querySelector('canvas').parentElement";
            page.eval::<u32>(&format!(
                "({element}.style.transform = 'translateY({shift})', await ticks(10), farfield.camera = {{}}, await ticks(40))"
            ))
        };
        assert_eq!(frames_at("-200vh"), 0);
        assert!(frames_at("0") >= 9);
    });
}

#[test]
#[ignore = "needs Chromium: run ./dev test"]
fn a_still_camera_gets_every_pixel_on_a_slow_card_although_the_waves_move() {
    by_the_sea(|page| {
        page.eval::<bool>("(tickMs = 60, farfield.tours = true)");
        page.wait_for(&format!("{SHARE} < 0.5"));
        page.eval::<bool>("farfield.tours = false");
        page.wait_for(&format!("{SHARE} == 1"));
        page.wait_until_loaded();
        let (frames, share): (u32, f64) = page.eval(&format!("[await ticks(40), {SHARE}]"));
        assert!(frames > 30 && share == 1.0, "{frames} frames at {share}");
    });
}

#[test]
#[ignore = "needs Chromium: run ./dev test"]
fn a_chosen_quality_is_kept_however_slow_or_quick_frames_are() {
    by_the_sea(|page| {
        for (quality, tick_ms, expected) in [("high", 100, 1.0), ("low", 10, 0.5)] {
            page.eval::<bool>(&format!(
                "(farfield.quality = '{quality}', tickMs = {tick_ms}, farfield.tours = true)"
            ));
            let (frames, share): (u32, f64) = page.eval(&format!("[await ticks(60), {SHARE}]"));
            assert!(frames > 45 && share == expected, "{quality}: {frames} frames at {share}");
        }
    });
}

#[test]
#[ignore = "needs Chromium and OpenGL: run ./dev test"]
fn the_sky_shows_while_the_other_shaders_compile_together_and_nothing_waits_for_them() {
    let dir = published_yard();
    let (server, page) = (dir.serve("site"), Page::new(WINDOW));
    page.open(&format!("{}yard/", server.url), &[POSE_AS_GRAPHICS_CARD, SLOW_COMPILER].concat());
    page.wait_for("farfield.stats().frames && farfield.stats().tilesReady && slowPrograms > 2");
    let [triangles, pending]: [u32; 2] =
        page.eval("[farfield.stats().triangles, farfield.stats().pending]");
    assert!((1..32).contains(&triangles) && pending > 0, "{triangles}, {pending}");
    assert_eq!(page.eval::<u32>("(isReleased = true, waits)"), 0);
    page.wait_until_loaded();
    assert_same_picture(&screenshot(&page), &render(&dir, "yard", WINDOW), 3.0);
    assert_eq!(page.complaints(), [""; 0]);
}
