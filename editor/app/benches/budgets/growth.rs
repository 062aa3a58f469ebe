//! Commands on ten times the usual input, and on input that is past a limit.

use std::fmt::Write;
use std::fs;
use std::process::Stdio;
use std::time::{Duration, Instant};

use farfield_bake::{Brush, Library, Stroke, Tool};
use farfield_formats::document::Scene;
use farfield_formats::world::Shape;
use glam::DVec2;

use crate::report;
use crate::support::Desk;

const TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";

/// How much more than ten times as much still counts as growing in step. Large inputs miss the caches.
const ALLOWED: f64 = 1.5;

struct Cost {
    seconds: f64,
    /// Only Linux tells it.
    peak_mb: Option<f64>,
    /// Its error, if it failed.
    refusal: Option<String>,
}

pub(crate) fn run() {
    let million = compare("a million triangles, imported", |desk, times| {
        fs::write(desk.path("torus.obj"), torus([1000, 50 * times])).unwrap();
        desk.run("new scene");
        "import scene torus.obj"
    });
    report("  that time again", million.seconds, "s", Some((15.0, "budget", 1.0)));
    million.peak_mb.inspect(|&peak_mb| {
        report("  that memory again", peak_mb, "MB", Some((1000.0, "budget", 1.0)));
    });
    compare("100,000 objects, published", |desk, times| {
        write_objects(desk, 10_000 * times);
        "publish scene --out site"
    });
    compare("100 km² of paint, published", |desk, times| {
        write_paint(desk, 10 * times);
        "publish scene --out site"
    });
    limits();
}

/// `prepare` writes so many times the usual input, and gives the command. Returns the cost of ten times.
fn compare(what: &str, prepare: impl Fn(&Desk, u32) -> &'static str) -> Cost {
    let [usual, large] = [1, 10].map(|times| {
        let desk = Desk::uncached();
        let cost = cost_of(&desk, prepare(&desk, times));
        assert_eq!(cost.refusal, None);
        cost
    });
    let in_step = |usual: f64| Some((usual * 10.0, "ten times a tenth", ALLOWED));
    report(what, large.seconds, "s", in_step(usual.seconds));
    match large.peak_mb.zip(usual.peak_mb) {
        Some((large, usual)) => report("  peak memory", large, "MB", in_step(usual)),
        None => println!("SKIPPED: its peak memory, which is read from Linux's /proc"),
    }
    large
}

fn limits() {
    let desk = Desk::uncached();
    let refuse = |what: &str, line: &str, naming: &str| {
        let Cost { seconds, peak_mb, refusal } = cost_of(&desk, line);
        assert!(refusal.as_ref().is_some_and(|why| why.contains(naming)), "{what}: {refusal:?}");
        report(&format!("refusing {what}"), seconds, "s", None);
        peak_mb.inspect(|&peak_mb| report("  peak memory", peak_mb, "MB", None));
    };
    let empty =
        |name: &str, bytes: u64| fs::File::create(desk.path(name)).unwrap().set_len(bytes).unwrap();

    empty("large.obj", (1 << 30) + 1);
    refuse("a model over 1 GB", "inspect large.obj", "1 GB");
    fs::write(desk.path("many.obj"), TRIANGLE.to_owned() + &"f 1 2 3\n".repeat(20_000_000))
        .unwrap();
    refuse("over 20 million triangles", "inspect many.obj", "20 million");
    image::GrayImage::new(16_385, 4096).save(desk.path("wide.png")).unwrap();
    refuse("a picture over 16,384 a side", "inspect wide.png --as texture", "384");
    refuse("such a heightmap", "inspect wide.png --as heightmap", "384");
    write_objects(&desk, 100_001);
    refuse("over 100,000 objects", "check scene", "100");
    fs::write(desk.path("scene/scene.ron"), "(".repeat(1 << 20)).unwrap();
    refuse("brackets over 64 deep", "check scene", "64 deep");
    empty("scene/scene.ron", (64 << 20) + 1);
    refuse("a scene over 64 MB", "check scene", "64 MB");
}

fn cost_of(desk: &Desk, line: &str) -> Cost {
    let (began, mut peak_kb) = (Instant::now(), None);
    let mut child =
        desk.command(line).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    while child.try_wait().unwrap().is_none() {
        let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
        peak_kb =
            line.and_then(|line| line.split_whitespace().next()?.parse::<f64>().ok()).or(peak_kb);
        std::thread::sleep(Duration::from_millis(2));
    }
    let (seconds, output) = (began.elapsed().as_secs_f64(), child.wait_with_output().unwrap());
    let refusal =
        (!output.status.success()).then(|| String::from_utf8_lossy(&output.stderr).into());
    Cost { seconds, peak_mb: peak_kb.map(|kb| kb / 1000.0), refusal }
}

/// An OBJ of so many quads around and across, with texture coordinates and normals.
fn torus(grid: [u32; 2]) -> String {
    let mut text = String::new();
    for (row, column) in
        (0..=grid[1]).flat_map(|row| (0..=grid[0]).map(move |column| (row, column)))
    {
        let [u, v] = [column as f32 / grid[0] as f32, row as f32 / grid[1] as f32];
        let [(sin, cos), (up, out)] =
            [u.fract(), v.fract()].map(|turns| (turns * std::f32::consts::TAU).sin_cos());
        let tube = 1.0 + 0.03 * (sin * 23.0).sin() * (up * 11.0 + cos * 5.0).sin();
        let [x, y, z] = [(3.0 + tube * out) * cos, tube * up, (3.0 + tube * out) * sin];
        writeln!(
            text,
            "v {x:.6} {y:.6} {z:.6}\nvt {u:.6} {v:.6}\nvn {:.4} {up:.4} {:.4}",
            out * cos,
            out * sin
        )
        .unwrap();
        if row > 0 && column > 0 {
            let last = row * (grid[0] + 1) + column + 1;
            let [a, b, c, d] = [last - grid[0] - 2, last - 1, last, last - grid[0] - 1]
                .map(|i| format!("{i}/{i}/{i}"));
            writeln!(text, "f {a} {b} {c}\nf {a} {c} {d}").unwrap();
        }
    }
    text
}

fn write_objects(desk: &Desk, count: u32) {
    let object = |at: u32| {
        format!(
            "(model: \"a.obj\", position_m: ({}, 0, {}), on_ground: true),\n",
            at % 300 * 9,
            at / 300 * 9
        )
    };
    let objects: String = (0..count).map(object).collect();
    fs::create_dir_all(desk.path("scene")).unwrap();
    fs::write(desk.path("scene/a.obj"), TRIANGLE).unwrap();
    fs::write(desk.path("scene/scene.ron"), format!("(version: 1, objects: [{objects}])")).unwrap();
}

/// Roughens each square kilometre with five strokes.
fn write_paint(desk: &Desk, square_km: u32) {
    let mut scene =
        Scene::parse("(version: 1, features: [(shape: Paint(None))])", "paint".as_ref()).unwrap();
    let (mut library, brush) = (
        Library::default(),
        Brush { tool: Tool::Roughen, radius_m: 130.0, strength: 1.0, falloff: 0.5 },
    );
    for index in 0..square_km * 5 {
        library.assemble(&scene);
        let start_m = DVec2::new(f64::from(index / 50) * 1000.0, f64::from(index % 50) * 200.0);
        let mut stroke = Stroke::begin(&library.stack, (0, Default::default()), brush, start_m);
        (0..10).for_each(|dab| _ = stroke.dab(start_m + DVec2::X * f64::from(dab) * 100.0, 0.2));
        scene.features[0].shape = Shape::Paint(Some(library.keep(stroke.finish())));
    }
    library.save(&scene, &desk.path("scene")).unwrap();
}
