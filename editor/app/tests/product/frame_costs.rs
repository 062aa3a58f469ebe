//! What a frame of each sample costs a graphics card. A feature that raises a count raises its ceiling here, on purpose.

use super::support::spy::{self, Counts};
use super::*;

/// The ceilings are a tenth or so over what was last counted. The GL calls must also stay within their budget.
fn assert_within(sample: &str, quality: &str, ceilings: Counts) {
    let dir = TestDir::new();
    dir.run(&format!("new {sample} --from {sample}"));
    dir.run(&format!("publish {sample} --out site"));
    let server = dir.serve("site");
    let counts = spy::count(&format!("{}{sample}/?quality={quality}", server.url));
    let figures = |it: &Counts| [it.calls, it.triangles, it.reads, it.programs];
    // A count that is far under its ceiling means that something is missing from the picture, or from the count.
    let mut pairs = figures(&counts).into_iter().zip(figures(&ceilings));
    assert!(pairs.all(|(count, most)| (most / 2.0..=most).contains(&count)), "{counts:?}");
    assert!(ceilings.calls <= spy::call_budget(sample));
}

macro_rules! ceilings {
    ($($test:ident: $sample:literal on $quality:literal, $calls:literal calls, $triangles:literal triangles,
        $reads:literal reads, $programs:literal programs;)*) => {$(
        #[test]
        #[ignore = "needs Chromium: run ./dev test"]
        fn $test() {
            let [calls, triangles, reads, programs] = [$calls, $triangles, $reads, $programs].map(f64::from);
            assert_within($sample, $quality, Counts { calls, triangles, reads, programs });
        }
    )*};
}

ceilings! {
    valley_on_high: "valley" on "high", 1500 calls, 680_000 triangles, 76 reads, 13 programs;
    valley_on_medium: "valley" on "medium", 1360 calls, 500_000 triangles, 86 reads, 15 programs;
    valley_on_low: "valley" on "low", 800 calls, 290_000 triangles, 15 reads, 14 programs;
    models_on_high: "models" on "high", 2300 calls, 980_000 triangles, 52 reads, 17 programs;
    materials_on_high: "materials" on "high", 2300 calls, 640_000 triangles, 100 reads, 30 programs;
    skies_on_high: "skies" on "high", 1630 calls, 720_000 triangles, 22 reads, 9 programs;
    planet_on_high: "planet" on "high", 335 calls, 72_000 triangles, 87 reads, 6 programs;
    islands_on_high: "islands" on "high", 1900 calls, 1_060_000 triangles, 69 reads, 12 programs;
}
