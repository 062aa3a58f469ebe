//! 257 x 257 heights on one thread, natively and in one of the player's workers.

use std::hint::black_box;
use std::time::Instant;

use farfield_formats::features::Feature;
use farfield_formats::world::{Basis, Layer, Terrain};
use farfield_player::WebPlayer;
use farfield_world::features::plants::{Canopy, ScatterJob};
use farfield_world::space::Node;
use farfield_world::tile::{TileJob, TileWork};
use farfield_world::{HeightsJob, Job};

use crate::support::TestDir;
use crate::support::chromium::Page;
use crate::{percentile, report};

/// Contenders take turns, so that each meets the same share of the machine's other work.
const ROUNDS: usize = 15;
const RUNS_A_ROUND: usize = 10;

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

/// Gives the mean time of one round's runs, in milliseconds.
type Contender<'a> = Box<dyn Fn() -> f64 + 'a>;

fn native<'a, T>(work: impl Fn() -> T + 'a) -> Contender<'a> {
    Box::new(move || {
        let began = Instant::now();
        (0..RUNS_A_ROUND).for_each(|_| drop(black_box(work())));
        began.elapsed().as_secs_f64() * 1000.0 / RUNS_A_ROUND as f64
    })
}

/// `run_ms` is an expression that does one run, and gives its time.
fn in_browser<'a>(page: &'a Page, run_ms: &str) -> Contender<'a> {
    let round = format!(
        "await (async (sum) => {{ for (let run = 0; run < {RUNS_A_ROUND}; run++) sum += {run_ms}; return sum; }})(0)"
    );
    Box::new(move || page.eval::<f64>(&round) / RUNS_A_ROUND as f64)
}

/// The median round of each.
fn race<const N: usize>(contenders: [Contender; N]) -> [f64; N] {
    let rounds: Vec<[f64; N]> =
        (0..ROUNDS).map(|_| contenders.each_ref().map(|round| round())).collect();
    std::array::from_fn(|index| percentile(rounds.iter().map(|round| round[index]).collect(), 0.5))
}

pub(crate) fn run() {
    let heights = |basis, levels| {
        let layer =
            Layer { basis, levels, resolution_m: 256.0, smoothness: 2.0, ..Layer::default() };
        Job::from(HeightsJob {
            land: Terrain { seed: 1, layers: vec![layer] }.into(),
            origin_m: [0.0; 2],
            step_m: 1.0,
            side: 257,
        })
    };
    let dir = TestDir::uncached();
    let valley = dir.bake("valley");
    let (node, sea_level_m) = (Node { level: 5, x: 2, z: -8 }, valley.manifest.sea_level_m());
    let tile = |canopy| {
        Job::from(TileJob {
            work: TileWork::Tile,
            land: valley.land.clone(),
            node,
            sea_level_m,
            to_sun: [-0.87, 0.0, -0.5],
            canopy,
        })
    };
    let canopy = Canopy::of(&valley.manifest);
    let spruce = ScatterJob {
        extent_m: [2.0, 10.0],
        obstacles: Vec::new(),
        land: valley.land.clone(),
        node,
        scatter: canopy.layers[0],
        climate: canopy.climate,
    };
    let jobs = [
        heights(Basis::Simplex, 8),
        heights(Basis::Perlin, 8),
        heights(Basis::DiamondSquare, 9),
        tile(Canopy::default()),
        tile(canopy),
        spruce.into(),
    ];
    let (server, page) = (dir.serve(""), Page::in_new_browser((200, 60)));
    page.open(&format!("{}islands/", server.url), "");
    page.wait_until_loaded();
    let WebPlayer(features) = WebPlayer::of(&valley.manifest);
    page.lend_worker(WebPlayer(features.with(Feature::Perlin).with(Feature::DiamondSquare)), &jobs);
    page.eval::<bool>(&format!("!!(window.plainDiamondSquare = {PLAIN_DIAMOND_SQUARE})"));
    let [simplex, perlin, diamond_square, grounds @ ..] =
        jobs.each_ref().map(|job| native(|| job.run()));
    let in_wasm = |index: usize| in_browser(&page, &format!("(await runJob({index})).ms"));

    let simdnoise = native(|| {
        simdnoise::NoiseBuilder::fbm_2d(257, 257).with_freq(1.0 / 256.0).with_octaves(8).generate()
    });
    let [ours, wasm, peer] = race([simplex, in_wasm(0), simdnoise]);
    report("simplex fBm, 8 levels, native", ours, "ms", Some((peer, "simdnoise", 1.0)));
    report("simplex fBm, 8 levels, wasm", wasm, "ms", Some((ours, "native, allowing 2.5", 2.5)));

    let [ours, wasm] = race([perlin, in_wasm(1)]);
    report("Perlin fBm, 8 levels, native", ours, "ms", None);
    report("Perlin fBm, 8 levels, wasm", wasm, "ms", None);

    let javascript =
        in_browser(&page, "-performance.now() + (plainDiamondSquare(), performance.now())");
    let [ours, wasm, peer] = race([diamond_square, in_wasm(2), javascript]);
    report("diamond-square, native", ours, "ms", Some((peer, "plain JavaScript", 1.0)));
    report("diamond-square, wasm", wasm, "ms", Some((peer, "plain JavaScript", 1.0)));

    let names = [
        "a tile of valley with its maps",
        "the same with the tint of its plants",
        "a square kilometre of its spruce",
    ];
    for (index, (name, job)) in names.into_iter().zip(grounds).enumerate() {
        let [ours, wasm] = race([job, in_wasm(3 + index)]);
        report(&format!("{name}, native"), ours, "ms", None);
        report(&format!("{name}, wasm"), wasm, "ms", None);
    }
}
