//! Publishing, as both the editor and the command line do it.

use std::path::Path;
use std::time::Duration;

use anyhow::Result;
use farfield_bake::{
    Archive, BakeContext, Baked, Cache, MAX_ARCHIVE_FILES, PageSettings, PlayerFiles, Published,
    Takeover, Version,
};
use farfield_deploy::{Deployed, Target};
use farfield_player::{LinkedPlayer, WebPlayer};

/// The web player's files, with those that have been linked for a scene.
pub(crate) fn player_files(linked: &LinkedPlayer) -> PlayerFiles<'_> {
    let LinkedPlayer { module, deferred_module, deferred_script } = linked;
    PlayerFiles {
        script: WebPlayer::SCRIPT,
        module,
        deferred_module,
        deferred_script,
        api: WebPlayer::API,
    }
}

pub(crate) fn publish(
    baked: &Baked,
    site: &Path,
    page_settings: PageSettings,
    context: BakeContext,
) -> Result<Published> {
    let linked = WebPlayer::of(&baked.manifest).link()?;
    Ok(farfield_bake::publish(baked, site, page_settings, player_files(&linked), context)?)
}

/// Says that the link `name` no longer plays the scene that it did.
pub(crate) fn describe_takeover(name: &str, Takeover { version }: Takeover) -> String {
    format!(
        "the link {name}/ played a scene from another folder, and now plays this one. The earlier \
         scene is kept as version {version}"
    )
}

/// A warning, if an archive has more files than some hosts take.
pub(crate) fn crowding_of(Archive { files, .. }: Archive) -> Option<String> {
    (files > MAX_ARCHIVE_FILES).then(|| {
        format!(
            "it has {files} files, and itch.io takes {MAX_ARCHIVE_FILES}: for that, pack one scene"
        )
    })
}

/// Says what a deploy did.
pub(crate) fn describe_deploy(target: &Target, deployed: &Deployed) -> String {
    let Deployed { sent_files, sent_bytes, unchanged_files, removed_files, .. } = *deployed;
    let files = |count| format!("{count} file{}", if count == 1 { "" } else { "s" });
    let sent = match sent_files {
        0 => format!("There is nothing new for {target:#}"),
        _ => format!("Sent {} ({}) to {target:#}", files(sent_files), human_bytes(sent_bytes)),
    };
    let kept = (sent_files > 0 && unchanged_files > 0)
        .then(|| format!(", which had the other {unchanged_files}"));
    let removed = (removed_files > 0).then(|| format!(". Removed {}", files(removed_files)));
    [Some(sent), kept, removed].into_iter().flatten().collect()
}

/// How long ago a version was published.
pub(crate) fn human_age(version: &Version) -> String {
    ago(version.written.and_then(|time| time.elapsed().ok()).unwrap_or_default())
}

/// An age as people say it.
pub(crate) fn ago(age: Duration) -> String {
    match age.as_secs() / 60 {
        0 => "just now".into(),
        minutes @ ..120 => format!("{minutes} min ago"),
        minutes @ ..2880 => format!("{} hours ago", minutes / 60),
        minutes => format!("{} days ago", minutes / 1440),
    }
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
