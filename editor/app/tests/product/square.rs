//! A small place with one of everything that a visitor can meet.

use super::*;

/// A walker starts 20 m south of the door, which is 4 m wide and fills the middle of the picture.
const FIELDS: &str = r#"
    title: "The <i>square</i>",
    description: "A square & its \"door\". {summary}",
    credits: "Made by [the makers](https://example.com/makers).",
    skies: [(name: "Noon", hour: 12, clouds: []), (name: "Night", hour: 23, clouds: [], ambient: 0.2)],
    views: [
        (name: "Start", eye_m: (0, 1.7, 20), pitch_deg: 0, mode: Walk, caption: "You are **here**.", hold_s: 600),
        (name: "Cellar", eye_m: (30, 1.7, 30), in_tour: false),
        (name: "Tower", eye_m: (40, 9, 0), heading_deg: 270, sky: "Night", caption: "From the tower", duration_s: 0.5, hold_s: 600),
    ],
    objects: [
        (name: "Door", model: "assets/box.obj", position_m: (-2, 0, -4), scale: 4, on_click: [Hide("Door"), Show("Lamp"), PlaySound("Bell")]),
        (name: "Lamp", model: "assets/box.obj", position_m: (25, 0, -40), starts_hidden: true),
    ],
    hotspots: [
        (name: "Well <b>", position_m: (-8, 2, 0), picture: "assets/paint.png",
            text: "It is **deep**. <img src=x onerror=alert(1)>\n\n[More](https://example.com/well) and [less](javascript:alert(1))"),
        (name: "Under the well's label", position_m: (-8.2, 2, 0), range_m: (0, 100)),
        (name: "Behind", position_m: (0, 1, -10)),
        (name: "Only from afar", position_m: (0, 20, -70), range_m: (100, 2000)),
        (name: "Wick", object: "Lamp"),
        (name: "Away", position_m: (9, 6, 0), on_click: [OpenLink("https://example.com/away"), OpenScene("harbour")]),
    ],
    zones: [(name: "Porch", position_m: (0, 0, 14), size_m: (8, 4, 0.1), once: true, on_enter: [ShowCard((title: "Welcome")), SetSky("Night")])],
    sounds: [
        (name: "Wind", file: "assets/wind.wav"),
        (name: "Bell", file: "assets/bell.wav", plays: false, loops: false),
        (name: "Brook", file: "assets/brook.wav", position_m: (500, 0, 0)),
    ],"#;

/// A second of one value, as 8-bit mono.
pub(crate) fn wav(sample: u8) -> Vec<u8> {
    let (count, rate) = (8000_u32, 8000_u32.to_le_bytes());
    let format = [&[16, 0, 0, 0, 1, 0, 1, 0][..], &rate, &rate, &[1, 0, 8, 0]].concat();
    let [size, samples] = [count + 36, count].map(u32::to_le_bytes);
    [&b"RIFF"[..], &size, b"WAVEfmt ", &format, b"data", &samples, &vec![sample; count as usize]]
        .concat()
}

/// Writes `square`.
pub(crate) fn write_square(dir: &TestDir) {
    write_yard(dir, []);
    fs::rename(dir.path("yard"), dir.path("square")).unwrap();
    write_plain(dir, "square", FIELDS);
    for (name, sample) in [("wind", 130), ("bell", 131), ("brook", 132)] {
        fs::write(dir.path(&format!("square/assets/{name}.wav")), wav(sample)).unwrap();
    }
}

/// `square`, published in `site`.
pub(crate) fn published_square() -> TestDir {
    let dir = TestDir::new();
    write_square(&dir);
    let warnings = dir.warnings("publish square --out site");
    assert!(warnings.lines().count() == 1 && warnings.contains("javascript:"), "{warnings}");
    dir
}
