//! The commands that make, check and bake a scene.

use anyhow::{Context, Result, ensure};
use farfield_bake::{Heights, Region, scene_name};
use farfield_formats::document::{Scene, SceneLock, scene_folder};
use farfield_samples::Sample;
use serde::Serialize;

use super::arguments::{Check, Export, New};
use super::{bake, progress_bar};
use crate::site::human_bytes;

pub(super) fn new(New { dir, from }: &New) -> Result<()> {
    let lock = SceneLock::acquire(scene_folder(dir))?;
    let (folder, file) = (lock.folder(), lock.file());
    ensure!(!file.exists(), "{}: a scene is already there", file.display());
    match from.as_deref().and_then(Sample::named) {
        Some(sample) => sample.write_into(folder).with_context(|| file.display().to_string())?,
        None => drop(Scene::starter().save_like(&[], &lock)?),
    }
    println!("Created {}", file.display());
    Ok(())
}

#[derive(Serialize)]
struct Report<'a> {
    name: String,
    views: Vec<&'a str>,
    objects: usize,
    /// The manifest and its blobs, before compression.
    bytes: usize,
    warnings: Vec<String>,
}

pub(super) fn check(Check { scene, json }: &Check) -> Result<()> {
    let folder = scene_folder(scene);
    let scene = Scene::load(folder)?;
    let baked = bake(&scene, folder)?;
    let report = Report {
        name: scene_name(folder)?,
        views: scene.views.iter().map(|view| view.name.as_str()).collect(),
        objects: scene.objects.len(),
        bytes: baked.manifest.encode().len()
            + baked.blobs.values().map(|blob| blob.len()).sum::<usize>(),
        warnings: baked.warnings,
    };
    if *json {
        println!("{}", serde_json::to_string_pretty(&report)?);
    } else {
        let Report { name, views, objects, bytes, .. } = report;
        println!(
            "{name} is valid. Views: {}. Objects: {objects}. Baked: {}",
            views.len(),
            human_bytes(bytes as u64)
        );
    }
    Ok(())
}

pub(super) fn export(
    &Export { ref scene, ref out, region, site, samples, water }: &Export,
) -> Result<()> {
    let folder = scene_folder(scene);
    let (Scene { planet, terrain, features, sea, lakes, rivers, drainage, .. }, mut ground) =
        (Scene::load(folder)?, Scene::default());
    (ground.planet, ground.terrain, ground.features) = (planet, terrain, features);
    (ground.sea, ground.lakes, ground.rivers, ground.drainage) = (sea, lakes, rivers, drainage);
    let heights = if water {
        Heights::Water { sea_level_m: sea.map(|sea| sea.level_m) }
    } else {
        Heights::Ground
    };
    let (land, bar, planet) =
        (bake(&ground, folder)?.land, progress_bar(samples), planet.unwrap_or_default());
    let (what, [low, high]) = match region {
        Some([x, z, size_m]) => {
            let region = Region {
                site_deg: site.unwrap_or(planet.home_deg),
                corner_m: [x, z],
                size_m,
                samples,
            };
            (
                format!("{samples} x {samples}"),
                farfield_bake::export(&land, heights, region, out, |rows| {
                    bar.set_position(rows as u64);
                })?,
            )
        }
        None => {
            let progress = |share: f32| bar.set_position((share * samples as f32) as u64);
            (
                "the planet's".into(),
                farfield_bake::export_planet(&land, heights, planet.mesh, samples, out, progress)?,
            )
        }
    };
    drop(bar);
    if low.is_nan() {
        println!(
            "Wrote {}: {what} heights, all of them NaN, since there is no water there",
            out.display()
        );
    } else {
        println!("Wrote {}: {what} heights from {low} m to {high} m", out.display());
    }
    Ok(())
}
