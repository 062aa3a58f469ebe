//! `./dev bench [generation] [flight] [loading] [first-ground] [meshes] [growth] [features] [brush] [relief] [editing] [serving]`: each measured figure beside its peer or budget.
#![expect(clippy::unwrap_used, reason = "a benchmark that cannot run should stop")]

mod brush;
mod editing;
mod features;
mod first_ground;
mod flight;
mod generation;
mod growth;
mod loading;
mod meshes;
mod relief;
mod serving;
#[expect(dead_code, reason = "some of it serves only the tests")]
#[path = "../../tests/support/mod.rs"]
mod support;

fn main() {
    let chosen: Vec<String> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let parts: [(&str, fn()); 11] = [
        ("generation", generation::run),
        ("flight", flight::run),
        ("loading", loading::run),
        ("first-ground", first_ground::run),
        ("meshes", meshes::run),
        ("growth", growth::run),
        ("features", features::run),
        ("brush", brush::run),
        ("relief", relief::run),
        ("editing", editing::run),
        ("serving", serving::run),
    ];
    println!("{:<50}{:>12}{:>12}{:>7}  against", "", "ours", "peer", "ratio");
    for (_, run) in parts
        .into_iter()
        .filter(|(name, _)| chosen.is_empty() || chosen.iter().any(|wanted| wanted == name))
    {
        run();
    }
}

/// `peer` is a figure in the same unit, its name, and the ratio to it that the budget allows.
fn report(what: &str, ours: f64, unit: &str, peer: Option<(f64, &str, f64)>) {
    let figure = |value: f64| {
        format!(
            "{value:.*} {unit}",
            if ["B", ""].contains(&unit) || value >= 100.0 {
                0
            } else {
                2 + usize::from(value < 1.0)
            }
        )
    };
    let comparison = peer.map(|(theirs, name, allowed)| {
        format!(
            "{:>12}{:>7.2}  {name}{}",
            figure(theirs),
            ours / theirs,
            if ours > theirs * allowed { ": OVER BUDGET" } else { "" }
        )
    });
    println!("{what:<50}{:>12}{}", figure(ours), comparison.unwrap_or_default());
}

fn percentile(mut values: Vec<f64>, share: f64) -> f64 {
    values.sort_by(f64::total_cmp);
    values[((values.len() - 1) as f64 * share).round() as usize]
}

fn median_ms(rounds: usize, mut work: impl FnMut()) -> f64 {
    let once = |_| {
        let began = std::time::Instant::now();
        work();
        began.elapsed().as_secs_f64() * 1000.0
    };
    percentile((0..rounds).map(once).collect(), 0.5)
}

/// Serves a baked scene's blobs from memory.
fn blobs_of(baked: &farfield_bake::Baked) -> farfield_player::Blobs {
    let blobs = baked.blobs.clone();
    std::sync::Arc::new(move |id| Ok(blobs[&id].to_vec()))
}
