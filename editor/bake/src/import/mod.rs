//! Brings a file, and those that it refers to, into a scene's folder.

mod copying;
mod finder;
mod gltf;
mod normals;
mod obj;

pub use copying::CopyGuard;
pub(crate) use finder::Finder;

use std::fs;
use std::path::{Path, PathBuf};

use farfield_formats::document::{AssetPath, Lod};
use farfield_formats::features::modifiers::RawLayout;

use crate::error::InFile;
use crate::{Asset, BakeContext, Error, Heightmap, Model, Result, Source};

const MAX_BYTES: u64 = 1 << 30;

/// Past these, the squares of a model's lengths no longer fit in an f32.
const EXTENT: std::ops::RangeInclusive<f64> = 1e-12..=1e12;

/// A file that now belongs to a scene.
#[derive(Clone, Debug)]
pub struct Imported {
    /// How the scene refers to it.
    pub source: Source,
    /// Its baked form.
    pub asset: Asset,
}

impl Source {
    /// The endings of the files that can be a [`Source::Model`].
    pub const MODEL_ENDINGS: &[&str] = &["obj", "gltf", "glb"];
    /// The endings of the files that can be a [`Source::Picture`].
    pub const PICTURE_ENDINGS: &[&str] = &["png", "jpg", "jpeg", "tga", "bmp", "webp"];

    /// Whether the file's name ends in one of `endings`, in any letter case.
    pub fn ends_in(file: &Path, endings: &[&str]) -> bool {
        endings.contains(&ending_of(file).as_str())
    }
}

/// In lower case.
pub(crate) fn ending_of(file: &Path) -> String {
    file.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn read_limited(file: &Path) -> Result<Vec<u8>> {
    if fs::metadata(file).in_file(file)?.len() > MAX_BYTES {
        return Err(Error::new(file, "it is larger than the limit of 1 GB"));
    }
    fs::read(file).in_file(file)
}

/// The model has a triangle with some area, and all of its numbers are finite.
pub(crate) fn read_model(file: &Path, finder: &Finder) -> Result<Model> {
    // A file of another name is told by how it begins.
    let is_gltf = match ending_of(file).as_str() {
        "obj" => false,
        "gltf" | "glb" => true,
        _ => matches!(
            read_limited(file)?.trim_ascii_start(),
            [b'{', ..] | [b'g', b'l', b'T', b'F', ..]
        ),
    };
    let model = if is_gltf { gltf::read(file, finder) } else { obj::read(file, finder) }?;
    let (mesh, [min, max]) = (&model.mesh, model.mesh.bounds());
    let extent = (max - min).max_element();
    // A face must be a few steps of the finest grid across, or it is welded away.
    let has_area = |triangle| mesh.vector_area(triangle).length() > extent * extent * 1e-14;
    let mut corners = mesh.triangles.iter().flat_map(|triangle| &triangle.corners);
    if !mesh.triangles.iter().any(has_area) {
        Err(Error::new(file, "it has no faces with any area"))
    } else if !EXTENT.contains(&extent) {
        Err(Error::new(
            file,
            format!("it is {extent:e} units across, and must be from 1e-12 to 1e12"),
        ))
    } else if !corners.all(|corner| corner.uv.is_finite()) {
        Err(Error::new(file, "a texture's scale or offset makes its coordinates infinite"))
    } else if !crate::lod::leaves_a_face(mesh) {
        Err(Error::new(
            file,
            format!("it is {extent:e} units across, and every face is too thin beside that"),
        ))
    } else {
        Ok(model)
    }
}

/// What a file is taken for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A [`Source::Model`].
    Model,
    /// A [`Source::Picture`].
    Picture,
    /// A [`Source::Heightmap`].
    Heightmap,
}

impl Kind {
    /// By its ending. A PNG that is grey, or has 16 bits, is taken for a heightmap.
    pub fn of(file: &Path) -> Result<Self> {
        if Source::ends_in(file, Source::MODEL_ENDINGS) {
            Ok(Self::Model)
        } else if Heightmap::is_one(file) {
            Ok(Self::Heightmap)
        } else if Source::ends_in(file, Source::PICTURE_ENDINGS) {
            Ok(Self::Picture)
        } else {
            let known = [Source::MODEL_ENDINGS, Source::PICTURE_ENDINGS, Heightmap::ENDINGS]
                .concat()
                .join(", ");
            Err(Error::new(file, format!("its name does not tell what it is; these do: {known}")))
        }
    }
}

/// A file that has been read and baked, and is not in any scene yet. Reading is the slow part of an
/// import, so it is done before the scene is locked.
#[derive(Clone, Debug)]
pub struct PendingImport {
    file: PathBuf,
    kind: Kind,
    layout: RawLayout,
    asset: Asset,
}

impl PendingImport {
    /// `layout` is for a heightmap with no header.
    pub fn read(file: &Path, kind: Kind, layout: RawLayout, context: BakeContext) -> Result<Self> {
        let asset = match kind {
            Kind::Model => Asset::model(file, &Finder::anywhere(), &Lod::default(), context),
            Kind::Picture => Asset::picture(file, context.cache),
            Kind::Heightmap => Asset::heightmap(file, layout, context),
        }?;
        // A caller that gives up here has had nothing copied.
        (context.progress)(1.0);
        Ok(Self { file: file.into(), kind, layout, asset })
    }

    /// Copies the file into `assets/` of the scene in `folder`, unless it is in that folder with all
    /// that it names. Nothing that is there is overwritten.
    pub fn copy_into(&self, folder: &Path) -> Result<(Imported, CopyGuard)> {
        let (file, mut asset) = (&self.file, self.asset.clone());
        let in_scene = |file: &PathBuf| {
            AssetPath::of(&file.canonicalize().ok()?, &folder.canonicalize().ok()?)
        };
        let (path, guard) = match asset.files.iter().map(in_scene).collect::<Option<Vec<_>>>() {
            Some(mut paths) => {
                asset.files[0] = file.canonicalize().in_file(file)?;
                (paths.swap_remove(0), CopyGuard::default())
            }
            None => copying::copy_in(folder, file, &mut asset.files)?,
        };
        let source = match self.kind {
            Kind::Model => Source::Model(path),
            Kind::Picture => Source::Picture(path),
            Kind::Heightmap => Source::Heightmap(path, self.layout),
        };
        Ok((Imported { source, asset }, guard))
    }
}
