//! `farfield bench` and `?bench`, which give the same report.

use serde::Deserialize;

use super::support::chromium::Page;
use super::*;

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Report {
    renderer: String,
    quality: String,
    size: [u32; 2],
    frames: u32,
    frame_ms: FrameTimes,
    triangles: u32,
    draw_calls: u32,
    gpu_ms: Option<Vec<PhaseTime>>,
    compile_ms: Vec<CompileTime>,
}

#[derive(Debug, Deserialize)]
struct FrameTimes {
    p50: f64,
    p90: f64,
    p99: f64,
    max: f64,
}

#[derive(Debug, Deserialize)]
struct PhaseTime {
    phase: String,
    ms: f64,
}

#[derive(Debug, Deserialize)]
struct CompileTime {
    shader: String,
    ms: f64,
}

/// It must be the report of three frames of `yard` on Medium.
fn check(json: &str) -> Report {
    let report: Report = serde_json::from_str(json).unwrap();
    let FrameTimes { p50, p90, p99, max } = report.frame_ms;
    assert!(p50 > 0.0 && [p50, p90, p99, max].is_sorted(), "{report:?}");
    assert_eq!((&*report.quality, report.size, report.frames), ("medium", [320, 180], 3));
    assert!(!report.renderer.is_empty() && report.triangles > 1000 && report.draw_calls > 5);
    for shader in ["sky", "ground", "model", "fxaa"] {
        let is_listed = |time: &CompileTime| time.shader == shader && time.ms >= 0.0;
        assert!(report.compile_ms.iter().any(is_listed), "{shader}: {report:?}");
    }
    report
}

const HEADINGS: [&str; 7] = [
    "Renderer: ",
    "is software",
    " a second)",
    "3 frames of 320 x 180 on medium",
    "99th",
    "GPU time",
    "Compile time",
];

#[test]
#[ignore = "needs Mesa, which has timers: run ./dev test"]
fn the_command_reports_on_a_scene_or_a_site_as_text_or_json() {
    let dir = published_yard();
    let options = "--size 320x180 --frames 3 --quality medium";
    let phases = check(&dir.run(&format!("bench yard {options} --json"))).gpu_ms.unwrap();
    let mut names: Vec<_> = phases.iter().map(|time| &*time.phase).collect();
    names.sort_unstable();
    assert_eq!(names, ["clouds", "opaque", "post", "shadows", "sky", "transparent"]);
    assert!(phases.iter().map(|time| time.ms).sum::<f64>() > 0.0);

    let server = dir.serve("site");
    for published in ["site/yard".into(), format!("{}yard/", server.url)] {
        let text = dir.run(&format!("bench {published} {options}"));
        assert!(HEADINGS.iter().all(|heading| text.contains(heading)), "{text}");
    }
    assert!(!dir.command("bench yard --frames 0").output().unwrap().status.success());
}

#[test]
#[ignore = "needs Chromium: run ./dev test"]
fn a_link_reports_as_text_or_json() {
    let dir = published_yard();
    let server = dir.serve("site");
    let shown = |query: &str| {
        let page = Page::new((320, 180));
        page.open(&format!("{}yard/?{query}", server.url), "");
        page.wait_for("window.farfieldBench");
        let complaints = page.complaints();
        // The player itself also complains of a name that it lacks.
        let lacked = ["ultra", "nope"].into_iter().filter(|name| query.ends_with(name)).count();
        assert_eq!(complaints.len(), lacked, "{complaints:?}");
        page.eval::<String>("document.querySelector('#bench').innerText")
    };
    check(&shown("bench=json&frames=3&quality=medium"));
    let text = shown("bench&frames=3&quality=Medium");
    assert!(HEADINGS.iter().all(|heading| text.contains(heading)), "{text}");
    for (mistake, cause) in [
        ("frames=many", "frames must be a whole number"),
        ("quality=ultra", "quality must be one of low, medium, high"),
        ("view=nope", "there is no view \"nope\""),
    ] {
        let text = shown(&format!("bench=json&{mistake}"));
        assert!(text.contains(cause), "{text}");
    }
}
