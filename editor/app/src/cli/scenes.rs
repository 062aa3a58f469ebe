//! The commands that make, change and bake a scene.

use anyhow::{Context, Result, ensure};
use farfield_bake::{Library, Region, scene_name};
use farfield_engine::Controls;
use farfield_formats::document::{SCENE_FILE, Scene, scene_folder};
use farfield_samples::Sample;
use serde::Serialize;

use super::arguments::{Check, Export, Import, New, Publish, Zone};
use super::{bake, progress_bar, warn, with_oven};
use crate::placement::{Up, place};
use crate::site::{self, human_bytes};

pub(super) fn new(New { dir, from }: &New) -> Result<()> {
    let (folder, file) = (scene_folder(dir), scene_folder(dir).join(SCENE_FILE));
    ensure!(!file.exists(), "{}: a scene is already there", file.display());
    match from.as_deref().and_then(Sample::named) {
        Some(sample) => sample.write_into(folder).with_context(|| file.display().to_string())?,
        None => Scene::starter().save(folder)?,
    }
    println!("Created {}", file.display());
    Ok(())
}

pub(super) fn import(Import { scene, file, up, unit, zone }: &Import) -> Result<()> {
    let folder = scene_folder(scene);
    let mut scene = Scene::load(folder)?;
    let zones = scene.ground.zones.len();
    let surface = zone.map(|zone| match zone {
        Zone::Number(number) => number
            .checked_sub(1)
            .filter(|&index| index < zones)
            .with_context(|| format!("--zone must be from 1 to {zones}, or `cliff`")),
        Zone::Cliff => Ok(zones),
    });
    let surface = surface.transpose()?;

    let imported = with_oven("Importing", |oven| farfield_bake::import(folder, file, oven))?;
    warn(&imported.asset.warnings);
    let path = imported.source.path();
    if let Some(model) = imported.asset.as_model() {
        // The models that are there already only tell the new one where not to stand.
        let mut library = Library::default();
        let others =
            with_oven("Baking", |oven| Library::bake_each(library.lacking(&scene), folder, oven));
        library
            .assets
            .extend(others.into_iter().filter_map(|(source, asset)| Some((source, asset.ok()?))));
        let world = library.assemble(&scene).manifest;
        let up = up.unwrap_or_else(|| Up::guess(path, model.bounds));
        let object = place(path, model.bounds, (up, *unit), &Controls::new(&world), &world);
        let turned = if object.rotation_deg == [0.0; 3] { "" } else { ", with its Z axis up" };
        let report = format!("Placed {path} in the first view at scale {}{turned}", object.scale);
        scene.objects.push(object);
        scene.save(folder)?;
        println!("{report}");
    } else if let Some(surface) = surface.and_then(|index| scene.ground.surface_mut(index)) {
        surface.image = Some(path.clone());
        scene.save(folder)?;
        println!("Laid {path} on the ground");
    } else {
        println!(
            "Added {path}. To lay it on the ground, import it with --zone, or name it as a surface's `image`"
        );
    }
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

pub(super) fn publish(Publish { scene, out }: &Publish) -> Result<()> {
    let folder = scene_folder(scene);
    let (scene, name) = (Scene::load(folder)?, scene_name(folder)?);
    let published = site::publish(&scene, &bake(&scene, folder)?, &name, out)?;
    let sizes = [published.scene_bytes, published.player_bytes].map(human_bytes);
    println!(
        "Published {} ({} of scene, {} of player)",
        out.join(name).display(),
        sizes[0],
        sizes[1]
    );
    println!("To play it: farfield serve {}", out.display());
    Ok(())
}

pub(super) fn export(
    Export { scene, out, region: [x, z, size_m], samples }: &Export,
) -> Result<()> {
    let scene = Scene::load(scene_folder(scene))?;
    let (region, bar) =
        (Region { corner_m: [*x, *z], size_m: *size_m, samples: *samples }, progress_bar(*samples));
    let [low, high] =
        farfield_bake::export(&scene.terrain, region, out, |rows| bar.set_position(rows as u64))?;
    drop(bar);
    println!("Wrote {}: {samples} x {samples} heights from {low} m to {high} m", out.display());
    Ok(())
}
