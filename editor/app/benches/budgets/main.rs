//! `./dev bench [PART]...`: each measured figure beside its peer or budget. With no part it runs them all.
#![expect(clippy::unwrap_used, reason = "a benchmark that cannot run should stop")]

mod brush;
mod drainage;
mod editing;
mod features;
mod first_ground;
mod flight;
mod frames;
mod full_picture;
mod generation;
mod growth;
mod light;
mod loading;
mod meshes;
mod release_1;
mod relief;
mod serving;
#[expect(dead_code, reason = "some of it serves only the tests")]
#[path = "../../tests/support/mod.rs"]
mod support;
mod textures;
mod walking;

use std::cell::LazyCell;

fn main() {
    let chosen: Vec<String> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let sites = LazyCell::new(release_1::Sites::publish);
    let parts: [(&str, &dyn Fn()); 19] = [
        ("generation", &generation::run),
        ("flight", &flight::run),
        ("loading", &loading::run),
        ("first-ground", &|| first_ground::run(&sites)),
        ("full-picture", &|| full_picture::run(&sites)),
        ("tiles", &|| full_picture::run_tiles(&sites)),
        ("frames", &|| frames::run(&sites)),
        ("counts", &|| frames::run_counts(&sites)),
        ("drainage", &drainage::run),
        ("light", &light::run),
        ("meshes", &meshes::run),
        ("textures", &textures::run),
        ("growth", &growth::run),
        ("features", &features::run),
        ("walking", &walking::run),
        ("brush", &brush::run),
        ("relief", &relief::run),
        ("editing", &editing::run),
        ("serving", &serving::run),
    ];
    let names = parts.map(|(name, _)| name);
    if let Some(unknown) = chosen.iter().find(|wanted| !names.contains(&wanted.as_str())) {
        eprintln!("error: there is no benchmark {unknown}. There are: {}", names.join(", "));
        std::process::exit(2);
    }
    println!("{:<50}{:>12}{:>12}{:>7}  against", "", "ours", "peer", "ratio");
    for (name, run) in parts {
        if chosen.is_empty() || chosen.iter().any(|wanted| wanted == name) {
            run();
        }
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
