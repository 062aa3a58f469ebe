//! Sounds. A file is sent as it is, once it is known to decode.

use std::fs;
use std::path::Path;

use farfield_audio::Clip;
use farfield_formats::annotations::Recording;
use farfield_formats::document::{Scene, Sound};
use farfield_formats::features::sounds::BakedSound;

use super::Content;
use crate::assembly::Assembly;
use crate::error::InFile;
use crate::placing::Placer;
use crate::{Asset, Blob, Error, Library, Result, Source};

const MOST_BYTES: u64 = 32_000_000;

/// A WAV file that is larger gets a warning: at 2 Mbit/s it takes four seconds.
const LARGE_WAV_BYTES: usize = 1_000_000;

pub(super) fn sources(scene: &Scene) -> Vec<Source> {
    scene.sounds.iter().map(|sound| Source::Sound(sound.file.clone())).collect()
}

pub(super) fn fill_section(scene: &Scene, library: &mut Library, assembly: &mut Assembly) {
    let placer = Placer::default();
    for sound in scene.sounds.iter().filter(|sound| !sound.hidden) {
        let &Sound { volume, plays, loops, site_deg, position_m, on_ground, range_m, .. } = sound;
        let Some(Asset { content: Content::Sound(blob), warnings, .. }) =
            library.assets.get(&Source::Sound(sound.file.clone()))
        else {
            continue;
        };
        assembly.add_media(blob);
        let position_m = position_m.map(|at_m| {
            placer
                .place(assembly, site_deg, at_m, on_ground, sound.group.as_deref())
                .position_m
                .into()
        });
        let baked = &mut assembly.baked;
        baked.warnings.extend(
            warnings
                .iter()
                .filter(|warning| !baked.warnings.contains(warning))
                .cloned()
                .collect::<Vec<_>>(),
        );
        baked.manifest.sounds.push(BakedSound { position_m, range_m, volume });
        baked.annotations.recordings.push(Recording {
            name: sound.name.clone(),
            blob: blob.id,
            plays,
            loops,
        });
    }
}

fn read(file: &Path) -> Result<(Vec<u8>, Clip)> {
    if fs::metadata(file).in_file(file)?.len() > MOST_BYTES {
        return Err(Error::new(file, "it is larger than the limit of 32 MB for a sound"));
    }
    let bytes = fs::read(file).in_file(file)?;
    let clip = Clip::decode(&bytes).map_err(|cause| Error::new(file, format!("{cause:#}")))?;
    Ok((bytes, clip))
}

/// Decodes a WAV, MP3 or Ogg Vorbis file.
pub fn read_sound(file: &Path) -> Result<Clip> {
    read(file).map(|(_, clip)| clip)
}

impl Asset {
    pub(super) fn sound(file: &Path) -> Result<Self> {
        let (bytes, _) = read(file)?;
        let is_wasteful = bytes.starts_with(b"RIFF") && bytes.len() > LARGE_WAV_BYTES;
        let warning = is_wasteful.then(|| {
            let megabytes = bytes.len() as f64 / 1e6;
            format!(
                "{}: visitors will fetch {megabytes:.1} MB. As MP3 it would take about a tenth",
                file.display()
            )
        });
        Ok(Self {
            warnings: Vec::from_iter(warning),
            ..Self::of(Content::Sound(Blob::new(bytes)), vec![file.into()])
        })
    }
}
