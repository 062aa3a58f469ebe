//! The commands that change a site.

use std::io::{self, IsTerminal};
use std::path::Path;

use anyhow::Result;
use farfield_bake::{History, PageSettings, scene_name, zip_scene, zip_site};
use farfield_deploy::Target;
use farfield_formats::document::{Scene, scene_folder};
use farfield_formats::stream::POINTER_FILE;
use farfield_player::WebPlayer;
use serde::Serialize;

use super::arguments::{Deploy, Prune, Publish, Rollback, Versions, Zip};
use super::{bake, print, warn, with_bake_context};
use crate::player_cost::PlayerCost;
use crate::site::{self, human_age, human_bytes};

pub(super) fn publish(Publish { scene, out, name, site_url }: &Publish) -> Result<()> {
    let folder = scene_folder(scene);
    let scene = Scene::load(folder)?;
    let name = name.clone().map_or_else(|| scene_name(folder), Ok)?;
    let baked = bake(&scene, folder)?;
    let page_settings = PageSettings {
        name: &name,
        title: &scene.title,
        source: Some(folder),
        site_url: site_url.as_deref(),
    };
    let published = with_bake_context("Publishing", |context| {
        site::publish(&baked, out, page_settings, context)
    })?;
    if let Some(takeover) = published.takeover {
        let what = site::describe_takeover(&name, takeover);
        warn(&[format!(
            "{what}. To have both, publish this one with --name, and then the earlier one again"
        )]);
    }
    let [scene_size, player_size] =
        [published.scene_bytes, published.player_bytes + published.deferred_bytes].map(human_bytes);
    let (place, version) = (out.join(&name), published.version);
    println!(
        "Published {} as version {version} ({scene_size} of scene, {player_size} of player)",
        place.display()
    );
    let cost = PlayerCost::of(
        WebPlayer::of(&baked.manifest),
        published.player_bytes,
        published.deferred_bytes,
    )?;
    for (name, bytes) in cost.rows() {
        println!("  {:>8}  {name}", human_bytes(bytes));
    }
    let quote = if out.to_string_lossy().contains(' ') { "\"" } else { "" };
    println!("To play it: farfield serve {quote}{}{quote}", out.display());
    Ok(())
}

fn history_of(folder: &Path) -> Result<History> {
    let site =
        if folder.file_name().is_some() { folder.with_file_name("") } else { folder.join("..") };
    Ok(History::of(&Path::new(".").join(site), &scene_name(folder)?)?)
}

#[derive(Serialize)]
struct Listed {
    version: u32,
    current: bool,
    #[serde(skip)]
    age: String,
}

pub(super) fn versions(Versions { published, json }: &Versions) -> Result<()> {
    let versions = history_of(published)?.versions()?;
    anyhow::ensure!(!versions.is_empty(), "{}: no published scene is there", published.display());
    let listed = versions.iter().map(|it| Listed {
        version: it.number,
        current: it.is_current,
        age: human_age(it),
    });
    print(&listed.collect::<Vec<_>>(), *json, |listed| {
        for Listed { version, current, age } in listed {
            println!("?version={version:<4} {age}{}", if *current { ", current" } else { "" });
        }
    })
}

pub(super) fn roll_back(Rollback { published, to }: &Rollback) -> Result<()> {
    let number = history_of(published)?.roll_back(*to)?;
    println!("{} now plays version {number}", published.display());
    Ok(())
}

pub(super) fn prune(Prune { published, keep }: &Prune) -> Result<()> {
    let history = history_of(published)?;
    let freed = human_bytes(history.prune(keep.get())?);
    println!("Freed {freed}. Versions left: {}", history.versions()?.len());
    Ok(())
}

pub(super) fn zip(Zip { site, out }: &Zip) -> Result<()> {
    let scene = site.join(POINTER_FILE).is_file().then(|| history_of(site)).transpose()?;
    let archive = with_bake_context("Packing", |context| match &scene {
        Some(history) => zip_scene(history, out, context.progress),
        None => zip_site(site, out, context.progress),
    })?;
    warn(site::crowding_of(archive).as_slice());
    println!("Wrote {} ({})", out.display(), human_bytes(archive.bytes));
    Ok(())
}

pub(super) fn deploy(
    Deploy { site, target, branch, site_url, prune, json }: &Deploy,
) -> Result<()> {
    let is_swapped = site.to_string_lossy().contains("://");
    anyhow::ensure!(!is_swapped, "the site's folder comes first, and then the target");
    let deploy = farfield_deploy::Deploy {
        target: Target::parse(target, branch.as_deref())?,
        site_url: site_url.clone(),
        prunes: *prune,
        may_prompt: io::stdin().is_terminal(),
    };
    let deployed = with_bake_context("Deploying", |context| {
        farfield_deploy::deploy(site, &deploy, context.progress)
    })?;
    warn(&deployed.warnings);
    print(&deployed, *json, |deployed| {
        println!("{}", site::describe_deploy(&deploy.target, deployed));
        deployed.scenes.iter().flat_map(|scene| &scene.link).for_each(|link| println!("{link}"));
    })
}
