//! The command line.

mod arguments;
mod scenes;
mod showing;

use std::path::Path;
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;
use farfield_bake::{Baked, Source};
use farfield_formats::document::Scene;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use arguments::{Arguments, Command};

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let Arguments { scene, command } = Arguments::parse();
    let outcome = match command {
        None => crate::editor::run(scene.as_deref()),
        Some(Command::New(arguments)) => scenes::new(&arguments),
        Some(Command::Import(arguments)) => scenes::import(&arguments),
        Some(Command::Check(arguments)) => scenes::check(&arguments),
        Some(Command::Publish(arguments)) => scenes::publish(&arguments),
        Some(Command::Export(arguments)) => scenes::export(&arguments),
        Some(Command::Serve(arguments)) => showing::serve(&arguments),
        Some(Command::Play(arguments)) => showing::play(&arguments),
        Some(Command::Render(arguments)) => showing::render(&arguments),
    };
    outcome.map_or_else(
        |error| {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

/// Shows on a terminal only, and clears itself.
fn progress_bar(steps: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:30} {percent:>3}% {wide_msg}")
        .expect("the template is valid");
    ProgressBar::new(steps as u64).with_style(style).with_finish(ProgressFinish::AndClear)
}

/// Bakes with progress, and prints the warnings.
fn bake(scene: &Scene, folder: &Path) -> Result<Baked> {
    let bar = progress_bar(Source::all_of(scene).len() + 1);
    let baked = farfield_bake::bake(scene, folder, |source| {
        bar.set_message(source.path().to_string());
        bar.inc(1);
    })?;
    drop(bar);
    warn(&baked.warnings);
    Ok(baked)
}

fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
}
