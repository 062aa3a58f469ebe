//! 257 x 257 heights on one thread, natively and in one of the player's workers.

use std::hint::black_box;
use std::time::Instant;

use farfield_formats::world::{Basis, Layer, Terrain};
use farfield_world::Job;
use farfield_world::space::Node;

use crate::support::Desk;
use crate::support::chromium::Page;
use crate::{percentile, report, valley};

const RUNS: usize = 101;

/// Diamond-square as it is usually written: one array, means of four, and `Math.random`.
const PLAIN_DIAMOND_SQUARE: &str = "() => {
    const n = 257, h = new Float32Array(n * n);
    for (let step = 256, scale = 1; step > 1; step /= 2, scale /= 2) {
        const half = step / 2;
        for (let z = half; z < n; z += step) for (let x = half; x < n; x += step) {
            const above = (z - half) * n + x, below = (z + half) * n + x;
            h[z * n + x] = (h[above - half] + h[above + half] + h[below - half] + h[below + half]) / 4 + (Math.random() - 0.5) * scale;
        }
        for (let z = 0; z < n; z += half) for (let x = (z + half) % step; x < n; x += step) {
            let sum = 0, count = 0;
            if (x > 0) { sum += h[z * n + x - half]; count++; }
            if (x < n - 1) { sum += h[z * n + x + half]; count++; }
            if (z > 0) { sum += h[(z - half) * n + x]; count++; }
            if (z < n - 1) { sum += h[(z + half) * n + x]; count++; }
            h[z * n + x] = sum / count + (Math.random() - 0.5) * scale;
        }
    }
    return h;
}";

fn native_ms<T>(work: impl Fn() -> T) -> f64 {
    let time = |_| {
        let began = Instant::now();
        black_box(work());
        began.elapsed().as_secs_f64() * 1000.0
    };
    percentile((0..RUNS).map(time).collect(), 0.5)
}

/// A page's clock is coarse, so each reading spans ten calls. They are queued together, so that a
/// worker does not wait for the page in between.
fn browser_ms(page: &Page, call: &str) -> f64 {
    let script = format!(
        "await (async (call, times = []) => {{
            for (let run = 0; run < 21; run++) {{
                const began = performance.now();
                await Promise.all(Array.from({{length: 10}}, call));
                times.push((performance.now() - began) / 10);
            }}
            return times;
        }})({call})"
    );
    percentile(page.eval(&script), 0.5)
}

pub(crate) fn run() {
    let heights = |basis, levels| {
        let layer =
            Layer { basis, levels, resolution_m: 256.0, smoothness: 2.0, ..Layer::default() };
        Job::Heights {
            terrain: Terrain { seed: 1, layers: vec![layer] },
            origin_m: [0.0; 2],
            step_m: 1.0,
            side: 257,
        }
    };
    let tile = Job::Tile {
        terrain: valley().terrain,
        node: Node { level: 5, x: 2, z: -8 },
        sea_level_m: Some(0.0),
        to_sun: [-0.87, -0.5],
    };
    let jobs = [
        heights(Basis::Simplex, 8),
        heights(Basis::Perlin, 8),
        heights(Basis::DiamondSquare, 9),
        tile,
    ];
    let native = jobs.each_ref().map(|job| native_ms(|| job.run()));
    let simdnoise = native_ms(|| {
        simdnoise::NoiseBuilder::fbm_2d(257, 257).with_freq(1.0 / 256.0).with_octaves(8).generate()
    });

    let desk = Desk::new();
    let (server, page) = (desk.serve(""), Page::new((200, 200)));
    page.open(&format!("{}dunes/", server.url), "");
    page.wait_until_loaded();
    page.lend_worker(&jobs);
    let wasm = [0, 1, 2, 3].map(|index| browser_ms(&page, &format!("() => runJob({index})")));
    let javascript = browser_ms(&page, PLAIN_DIAMOND_SQUARE);

    report("simplex fBm, 8 levels, native", native[0], "ms", Some((simdnoise, "simdnoise", 1.0)));
    report("simplex fBm, 8 levels, wasm", wasm[0], "ms", Some((native[0], "native", 2.5)));
    report("Perlin fBm, 8 levels, native", native[1], "ms", None);
    report("Perlin fBm, 8 levels, wasm", wasm[1], "ms", None);
    report("diamond-square, native", native[2], "ms", Some((javascript, "plain JavaScript", 1.0)));
    report("diamond-square, wasm", wasm[2], "ms", Some((javascript, "plain JavaScript", 1.0)));
    report("a tile of valley with its maps, native", native[3], "ms", None);
    report("a tile of valley with its maps, wasm", wasm[3], "ms", None);
}
