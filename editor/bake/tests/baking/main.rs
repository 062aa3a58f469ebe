//! Importing, simplifying, painting, publishing and exporting, through files.
#![cfg(test)]

mod building;
mod corpus;
mod crowding;
mod deliveries;
mod destinations;
mod exporting;
mod gltf;
mod heightmaps;
mod importing;
mod kits;
mod laying;
mod lights;
mod limits;
mod maps;
mod materials;
mod model_formats;
mod modifiers;
mod mutation;
mod paint_fixture;
mod painting;
mod panels;
mod pinning;
mod places;
mod plant_limits;
mod publishing;
mod saving;
mod shapes;
mod simplifying;
mod skies;
mod textures;
mod water;

use std::fs;
use std::path::{Path, PathBuf};

use corpus::{corpus, find_corpus};
use farfield_bake::{
    BakeContext, Baked, Cache, ImportKind, Imported, Mesh, Model, PendingImport, Source,
};
use farfield_formats::document::{Object, Scene};
use farfield_formats::features::materials::{Map, Material};
use farfield_formats::features::modifiers::RawLayout;
use farfield_formats::stream::Manifest;
use glam::Vec3;
use tempfile::TempDir;

const SQUARE: &str = "v 0 0 0\nv 0 0 2\nv 2 0 2\nv 2 0 0\nvt 0 0\nvt 0 1\nvt 1 1\nvt 1 0\n";

const CONTEXT: BakeContext = BakeContext { cache: &Cache { folder: None }, progress: &|_| {} };

#[test]
fn a_missing_part_of_the_corpus_fails_under_ci() {
    let dir = TestFolder::new();
    let (shared, file) = (dir.path("shared"), dir.write("shared/corpus/meshes/a.obj", ""));
    assert_eq!(find_corpus(&shared, "meshes", true).unwrap().as_deref(), file.parent());
    assert_eq!(find_corpus(&shared, "maps", true).unwrap_err(), "../shared/corpus/maps is missing");
}

/// A scene's folder, and files beside it to import.
struct TestFolder(TempDir);

impl TestFolder {
    fn new() -> Self {
        let dir = Self(tempfile::tempdir().unwrap());
        fs::create_dir(dir.path("scene")).unwrap();
        dir
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        // Ext4 waits for the disk when a file is overwritten, and some tests do that thousands of times.
        _ = fs::remove_file(self.path(name));
        fs::write(self.path(name), content).unwrap();
        self.path(name)
    }

    fn paint(&self, name: &str, size: [u32; 2], colour: [u8; 3]) -> PathBuf {
        image::RgbImage::from_pixel(size[0], size[1], colour.into())
            .save(self.write(name, ""))
            .unwrap();
        self.path(name)
    }

    fn import(&self, file: &Path) -> farfield_bake::Result<Imported> {
        self.import_as(file, ImportKind::of(file)?, RawLayout::default())
    }

    fn import_as(
        &self,
        file: &Path,
        kind: ImportKind,
        layout: RawLayout,
    ) -> farfield_bake::Result<Imported> {
        let pending = PendingImport::read(file, kind, layout, CONTEXT)?;
        let (imported, copies) = pending.copy_into(&self.path("scene"))?;
        copies.keep();
        Ok(imported)
    }

    /// Bakes a scene of that one model, from the scene's own copy.
    fn bake(&self, source: &Source) -> Baked {
        let mut scene = Scene::default();
        scene.objects.push(placed(source));
        farfield_bake::bake(&scene, &self.path("scene"), CONTEXT).unwrap()
    }

    /// Bakes the scene that has these fields.
    fn bake_text(&self, fields: &str) -> farfield_bake::Result<Baked> {
        let scene = Scene::parse(&format!("(version: 1, {fields})"), "scene.ron".as_ref())?;
        farfield_bake::bake(&scene, &self.path("scene"), CONTEXT)
    }

    /// Bakes a scene whose cliffs are of a material with these fields.
    fn bake_material(&self, fields: &str) -> farfield_bake::Result<Baked> {
        self.bake_text(&format!(
            r#"ground: (cliff: (material: "m")), materials: [(name: "m", {fields})]"#
        ))
    }

    fn mesh_of(&self, file: &Path) -> Mesh {
        Model::read(file).unwrap().mesh
    }
}

/// The model at the origin.
fn placed(source: &Source) -> Object {
    Object::of(source.path().clone())
}

/// Each triangle's normal, as long as its area.
fn faces(mesh: &Mesh) -> impl Iterator<Item = Vec3> {
    mesh.triangles.iter().map(|triangle| mesh.vector_area(triangle).as_vec3())
}

/// What that slot of the first model is made of.
fn material_of(manifest: &Manifest, slot: usize) -> Material {
    manifest.materials[manifest.models[0].slots[slot].material as usize]
}

/// The sharpest level of one of a material's maps.
fn map_of(baked: &Baked, material: &Material, map: Map) -> image::RgbaImage {
    let texture = &baked.manifest.textures[material.maps[map as usize].unwrap() as usize];
    image::load_from_memory(&baked.blobs[&texture.levels.last().unwrap().blob])
        .unwrap()
        .into_rgba8()
}
