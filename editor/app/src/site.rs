//! Publishing, as both the editor and the command line do it.

use std::path::Path;

use anyhow::Result;
use farfield_bake::{Baked, Cache, PlayerFiles, Published};
use farfield_formats::document::Scene;
use farfield_player::WebPlayer;

/// The player that a scene of that kind loads.
pub(crate) fn player(is_planet: bool) -> PlayerFiles<'static> {
    let WebPlayer { script, module } = if is_planet { WebPlayer::PLANET } else { WebPlayer::FLAT };
    PlayerFiles { script, module }
}

pub(crate) fn publish(
    scene: &Scene,
    baked: &Baked,
    name: &str,
    site: &Path,
    progress: &dyn Fn(f32),
) -> Result<Published> {
    Ok(farfield_bake::publish(
        baked,
        site,
        name,
        &scene.title,
        player(scene.planet.is_some()),
        progress,
    )?)
}

/// Where baked models and textures are kept from one run to the next.
pub(crate) fn user_cache() -> Cache {
    Cache { folder: dirs::cache_dir().map(|cache| cache.join("farfield/baked")) }
}

/// A size as people say it.
pub(crate) fn human_bytes(bytes: u64) -> String {
    match bytes {
        ..1000 => format!("{bytes} B"),
        1000..1_000_000 => format!("{:.1} kB", bytes as f64 / 1e3),
        _ => format!("{:.1} MB", bytes as f64 / 1e6),
    }
}
