//! Publishing, as both the editor and the command line do it.

use std::path::Path;

use anyhow::Result;
use farfield_bake::{Baked, Cache, PlayerFiles, Published};
use farfield_formats::document::Scene;
use farfield_player::WebPlayer;

pub(crate) fn publish(scene: &Scene, baked: &Baked, name: &str, site: &Path) -> Result<Published> {
    let WebPlayer { script, module } =
        if scene.planet.is_some() { WebPlayer::PLANET } else { WebPlayer::FLAT };
    Ok(farfield_bake::publish(baked, site, name, &scene.title, PlayerFiles { script, module })?)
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
