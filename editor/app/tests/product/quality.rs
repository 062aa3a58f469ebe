//! What Low, Medium and High change, and which of them Auto starts on.

use super::support::chromium::{POSE_AS_GRAPHICS_CARD, Page};
use super::support::spy::SPY;
use super::*;

/// Keeps the greatest value that each uniform of one float has been given, until `uniforms` is emptied.
const NOTE_UNIFORMS: &str = "{
    const gl = WebGLRenderingContext.prototype, {getUniformLocation} = gl;
    window.uniforms = {};
    gl.getUniformLocation = function (program, name) {
        const location = getUniformLocation.call(this, program, name);
        return location && Object.assign(location, {name});
    };
    for (const method of ['uniform1fv', 'uniform2fv']) {
        const set = gl[method];
        gl[method] = function (location, values) {
            uniforms[location.name] = Math.max(uniforms[location.name] ?? 0, values.at(-1));
            set.call(this, location, values);
        };
    }
}";

const POSE_AS_PHONE: &str =
    "Object.defineProperty(navigator, 'userAgent', {value: 'Mobile Safari'});";

const GL: &str = "document.querySelector('canvas').getContext('webgl')";

#[derive(Debug, PartialEq, serde::Deserialize)]
struct Spending {
    width: u32,
    is_multisampled: bool,
    cloud_steps: u32,
    shadow_side: u32,
    has_mirror: u32,
}

const HIGH: Spending = Spending {
    width: 600,
    is_multisampled: true,
    cloud_steps: 32,
    shadow_side: 2048,
    has_mirror: 1,
};
const MEDIUM: Spending =
    Spending { is_multisampled: false, cloud_steps: 22, shadow_side: 1024, ..HIGH };
const LOW: Spending = Spending { width: 300, cloud_steps: 14, has_mirror: 0, ..MEDIUM };

fn spending(page: &Page) -> Spending {
    page.wait_until_loaded();
    page.eval(&format!(
        "({{width: {GL}.drawingBufferWidth, is_multisampled: {GL}.getContextAttributes().antialias,
        cloud_steps: uniforms.u_cloud_steps, shadow_side: uniforms.u_shadow_side, has_mirror: uniforms.u_mirror_plane}})"
    ))
}

/// A wooded shore under clouds, published in `site`.
fn published_shore() -> TestDir {
    let dir = TestDir::new();
    fs::create_dir(dir.path("shore")).unwrap();
    let scene = "(version: 1, terrain: (layers: [(height_m: 12, resolution_m: 300, levels: 1)]), sea: (level_m: 0),
        scatter: [(id: 0, kind: Plant(height_m: 9), rules: (cover: 1, per_hectare: 100))], views: [(eye_m: (0, 20, 0))])";
    fs::write(dir.path("shore/scene.ron"), scene).unwrap();
    dir.run("publish shore --out site");
    dir
}

fn visit(link: &str, prelude: &str) -> Page {
    // So high a window has the largest shadow map.
    let page = Page::new((600, 540));
    page.open(link, &[POSE_AS_GRAPHICS_CARD, SPY, NOTE_UNIFORMS, prelude].concat());
    page
}

#[test]
#[ignore = "needs Chromium: run ./dev test"]
fn each_quality_spends_less_on_clouds_shadows_reflections_plants_or_samples() {
    let dir = published_shore();
    let server = dir.serve("site");
    let plants = [("high", HIGH), ("medium", MEDIUM), ("low", LOW)].map(|(quality, expected)| {
        let page = visit(&format!("{}shore/?quality={quality}", server.url), "");
        assert_eq!(spending(&page), expected, "{quality}");
        page.eval::<u32>("farfield.stats().plants")
    });
    assert!(plants.is_sorted_by(|more, fewer| more > fewer) && plants[2] > 0, "{plants:?}");
}

#[test]
#[ignore = "needs Chromium: run ./dev test"]
fn a_phone_starts_on_medium_and_may_still_ask_for_high() {
    let dir = published_shore();
    let server = dir.serve("site");
    let page = visit(&format!("{}shore/", server.url), POSE_AS_PHONE);
    assert_eq!(spending(&page), MEDIUM);
    page.eval::<String>("farfield.quality = 'high'");
    page.wait_for(&format!("{GL}.getContextAttributes().antialias"));
    assert_eq!(spending(&page), HIGH);
    assert_eq!(page.complaints(), [""; 0]);
}

#[test]
#[ignore = "needs Chromium: run ./dev test"]
fn each_lost_context_lowers_the_automatic_quality() {
    let dir = published_shore();
    let server = dir.serve("site");
    let page = visit(&format!("{}shore/", server.url), "");
    assert_eq!(spending(&page), HIGH);
    // A still camera has all its pixels, even on Low.
    for expected in [MEDIUM, Spending { width: 600, ..LOW }] {
        page.eval::<bool>(&format!(
            "({GL}.getExtension('WEBGL_lose_context').loseContext(), uniforms = {{}}, true)"
        ));
        page.wait_for(&format!("!{GL}.isContextLost()"));
        assert_eq!(spending(&page), expected);
    }
}
