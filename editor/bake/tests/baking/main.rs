//! Importing, publishing and exporting, through files.
#![cfg(test)]

mod exporting;
mod importing;
mod publishing;

use std::fs;
use std::path::{Path, PathBuf};

use farfield_bake::{Baked, Imported, Source};
use farfield_formats::document::{Object, Scene};
use farfield_formats::stream::Mesh;
use glam::Vec3;
use tempfile::TempDir;

const SQUARE: &str = "v 0 0 0\nv 0 0 2\nv 2 0 2\nv 2 0 0\nvt 0 0\nvt 0 1\nvt 1 1\nvt 1 0\n";

/// A scene's folder, and files beside it to import.
struct Desk(TempDir);

impl Desk {
    fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        fs::create_dir(desk.path("scene")).unwrap();
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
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
        farfield_bake::import(&self.path("scene"), file)
    }

    /// Bakes a scene of that one model, from the scene's own copy.
    fn bake(&self, source: &Source) -> Baked {
        let model = source.path().clone();
        let object = Object {
            name: String::new(),
            model,
            position_m: [0.0; 3],
            on_ground: false,
            rotation_deg: [0.0; 3],
            scale: 1.0,
        };
        let mut scene = Scene::default();
        scene.objects.push(object);
        farfield_bake::bake(&scene, &self.path("scene"), |_| {}).unwrap()
    }

    fn mesh_of(&self, file: &Path) -> Mesh {
        let baked = self.bake(&self.import(file).unwrap().source);
        Mesh::decode(&baked.blobs[&baked.manifest.models[0].mesh]).unwrap()
    }
}

/// Each triangle's normal, as long as its area.
fn faces(mesh: &Mesh) -> impl Iterator<Item = Vec3> {
    mesh.parts.iter().flat_map(|part| {
        let corners = part.indices.as_chunks::<3>().0.iter();
        let corners = corners.map(|triangle| {
            triangle.map(|index| Vec3::from_slice(&part.vertices[usize::from(index)]))
        });
        corners.map(|[a, b, c]| (b - a).cross(c - a) / 2.0)
    })
}

fn area(mesh: &Mesh) -> f32 {
    faces(mesh).map(Vec3::length).sum()
}
