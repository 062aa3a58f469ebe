//! Chains and textures that were made before, found by the content that they were made from.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use farfield_formats::document::{Lod, write_atomically};
use image::DynamicImage;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::hashed::{pack, unpack};
use crate::texture::{Texture, Treatment};
use crate::{Chain, Mesh};

/// Raised whenever the same content would bake differently. For chains, a test fails until it is.
const REVISION: u32 = 1;

/// Past this, the entries that were used longest ago are removed.
const MOST_BYTES: u64 = 256 << 20;

const ENDING: &str = "baked";

/// A folder of baked things. Anything in it may be lost or damaged: that costs only time.
#[derive(Clone, Debug, Default)]
pub struct Cache {
    /// Without one, everything is baked afresh.
    pub folder: Option<PathBuf>,
}

impl Cache {
    pub(crate) fn chain(&self, mesh: &Mesh, lod: &Lod, progress: impl Fn(f32)) -> Chain {
        self.recall(|hasher| hash_mesh(hasher, mesh, lod), || Chain::build(mesh, lod, progress))
    }

    pub(crate) fn texture(
        &self,
        pictures: &[Option<DynamicImage>; 2],
        treatment: Treatment,
    ) -> Texture {
        let pictures = pictures.each_ref().map(Option::as_ref);
        let hash = |hasher: &mut blake3::Hasher| {
            let layouts = pictures.map(|picture| {
                picture.map(|picture| (picture.width(), picture.height(), picture.color()))
            });
            hasher.update(format!("{:?}", (layouts, treatment)).as_bytes());
            pictures.iter().flatten().for_each(|picture| _ = hasher.update(picture.as_bytes()));
        };
        self.recall(hash, || treatment.apply(pictures))
    }

    pub(crate) fn recall<T: Serialize + DeserializeOwned>(
        &self,
        hash: impl FnOnce(&mut blake3::Hasher),
        bake: impl FnOnce() -> T,
    ) -> T {
        let Some(folder) = &self.folder else { return bake() };
        let mut hasher = blake3::Hasher::new();
        hash(hasher.update(&REVISION.to_le_bytes()).update(env!("CARGO_PKG_VERSION").as_bytes()));
        let file = folder.join(hasher.finalize().to_hex().as_str()).with_extension(ENDING);
        if let Some(found) = fs::read(&file).ok().and_then(|bytes| unpack(&bytes)) {
            _ = fs::File::options()
                .write(true)
                .open(&file)
                .and_then(|file| file.set_modified(SystemTime::now()));
            return found;
        }
        let baked = bake();
        // A cache that cannot be written is one that is always empty.
        _ = write_atomically(&file, &pack(&baked)).and_then(|()| prune(folder));
        baked
    }
}

fn hash_mesh(hasher: &mut blake3::Hasher, mesh: &Mesh, lod: &Lod) {
    let mut bytes = format!("{:?}", (lod, mesh.has_authored_normals)).into_bytes();
    for some in mesh.triangles.chunks(1024) {
        for triangle in some {
            bytes.extend(triangle.material.to_le_bytes());
            for (corner, place) in triangle.corners.iter().zip(mesh.places(triangle)) {
                bytes.extend(place.to_array().map(f64::to_le_bytes).as_flattened());
                bytes.extend(corner.normal.to_array().map(f32::to_le_bytes).as_flattened());
                bytes.extend(corner.uv.to_array().map(f32::to_le_bytes).as_flattened());
                bytes.extend(corner.colour);
            }
        }
        hasher.update(&bytes);
        bytes.clear();
    }
}

fn prune(folder: &Path) -> std::io::Result<()> {
    let mut entries = Vec::new();
    for entry in fs::read_dir(folder)? {
        let file = entry?.path();
        if file.extension().is_some_and(|ending| ending == ENDING) {
            let about = file.metadata()?;
            entries.push((about.modified()?, about.len(), file));
        }
    }
    entries.sort();
    let mut kept = 0;
    for (_, bytes, file) in entries.into_iter().rev() {
        kept += bytes;
        if kept > MOST_BYTES {
            fs::remove_file(file)?;
        }
    }
    Ok(())
}
