//! A model's file, read once for the whole and for each of its parts.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::DVec3;

use super::conventions::Conventions;
use super::import::read_graph;
use super::instancing::{InstancedMesh, meshes_of};
use super::lod::leaves_a_face;
use super::model::{has_colour_map, images_of};
use super::parts::Hierarchy;
use super::scene_graph::{Light, LightKind, SceneGraph};
use super::textures::TextureMemo;
use crate::error::InFile;
use crate::images::ImageSource;
use crate::import::Finder;
use crate::{Error, Mesh, ModelSettings, Result};

/// Past these, the squares of a model's lengths no longer fit in an f32.
const EXTENT: std::ops::RangeInclusive<f64> = 1e-12..=1e12;

const NO_AREA: &str = "it has no faces with any area";

pub(crate) struct ModelFile {
    /// Its materials have names that differ, and their first transforms are in its meshes.
    pub(super) graph: SceneGraph,
    pub(super) hierarchy: Hierarchy,
    pub(super) conventions: Conventions,
    pub(super) textures: Arc<TextureMemo>,
}

impl ModelFile {
    /// Reads a model of any format.
    pub(crate) fn read(file: &Path, finder: &Finder) -> Result<Self> {
        Self::of(read_graph(file, finder)?).in_file(file)
    }

    pub(super) fn of(mut graph: SceneGraph) -> std::result::Result<Self, String> {
        graph.apply_uv_transforms();
        let triangles = graph.meshes.iter().flat_map(|mesh| &mesh.triangles);
        if !triangles.flat_map(|triangle| &triangle.corners).all(|corner| corner.uv.is_finite()) {
            return Err("a texture's scale or offset makes its coordinates infinite".into());
        }
        name_materials(&mut graph);
        graph.separate_loose_parts();
        let hierarchy = Hierarchy::of(&graph);
        let bounds @ [min, max] = hierarchy.whole_bounds().ok_or(NO_AREA)?;
        let extent = (max - min).max_element();
        if extent == 0.0 {
            return Err(NO_AREA.into());
        } else if !EXTENT.contains(&extent) {
            return Err(format!("it is {extent:e} units across, and must be from 1e-12 to 1e12"));
        }
        let conventions = Conventions::of(&graph, bounds);
        let textures = Arc::new(TextureMemo::for_file(&graph.files[0]));
        Ok(Self { graph, hierarchy, conventions, textures })
    }

    pub(super) fn path(&self) -> &Path {
        &self.graph.files[0]
    }

    /// The images that it names and that were found, unless they are inside it.
    pub(crate) fn image_files(&self) -> impl Iterator<Item = PathBuf> {
        images_of(&self.graph.materials).filter_map(|image| match image {
            ImageSource::File(file) => Some(file.clone()),
            ImageSource::Embedded { .. } | ImageSource::Missing => None,
        })
    }

    /// Whether some of its faces have texture coordinates, and no colour map to read by them.
    pub(crate) fn lacks_maps(&self) -> bool {
        let lacks =
            |(material, [_, uv_area]): (_, [f64; 2])| uv_area > 0.0 && !has_colour_map(material);
        self.graph
            .meshes
            .iter()
            .any(|mesh| self.graph.materials.iter().zip(mesh.areas()).any(lacks))
    }

    /// What was missing or passed over, and what will therefore look different.
    pub(super) fn warnings(&self) -> Vec<String> {
        let is_directional = |light: &Light| matches!(light.kind, LightKind::Directional);
        let left_out = "a directional light is left out, since the sky's suns take its place";
        let of_lights = self
            .graph
            .lights
            .iter()
            .any(is_directional)
            .then(|| Error::new(self.path(), left_out).to_string());
        self.graph.warnings.iter().cloned().chain(of_lights).collect()
    }

    /// The node of the part that has that name.
    pub(super) fn node_named(&self, part: &str) -> Result<usize> {
        let missing = || Error::new(self.path(), format!("it has no part named {part:?}"));
        self.hierarchy.node_named(part).ok_or_else(missing)
    }

    /// The point of the file that the meshes of a part count from. Those of the whole count from the file's own origin.
    pub(super) fn origin_of(&self, part: Option<usize>, settings: &ModelSettings) -> DVec3 {
        let up = settings.up.unwrap_or(self.conventions.up);
        part.map_or(DVec3::ZERO, |node| self.hierarchy.origin_of(&self.graph, node, up))
    }

    /// The meshes of one part, or of the whole. There is at least one, and each has a face that survives quantising.
    pub(super) fn meshes(
        &self,
        part: Option<usize>,
        settings: &ModelSettings,
    ) -> Result<Vec<InstancedMesh>> {
        let origin = self.origin_of(part, settings);
        let mut meshes =
            meshes_of(&self.graph, &self.hierarchy, part, origin, settings).in_file(self.path())?;
        let mut last_fault = NO_AREA.into();
        meshes.retain(|each| check_faces(&each.mesh).map_err(|fault| last_fault = fault).is_ok());
        if meshes.is_empty() { Err(Error::new(self.path(), last_fault)) } else { Ok(meshes) }
    }
}

/// Objects name the materials that they replace, so each needs a name of its own.
fn name_materials(graph: &mut SceneGraph) {
    let mut taken = HashSet::new();
    for (index, material) in graph.materials.iter_mut().enumerate() {
        if material.name.is_empty() {
            material.name = "default".into();
        }
        while !taken.insert(material.name.clone()) {
            material.name = format!("{} {}", material.name, index + 1);
        }
    }
}

fn check_faces(mesh: &Mesh) -> std::result::Result<(), String> {
    let [min, max] = mesh.bounds();
    let extent = (max - min).max_element();
    // A face must be a few steps of the finest grid across, or it is welded away.
    let has_area = |triangle| mesh.vector_area(triangle).length() > extent * extent * 1e-14;
    if !EXTENT.contains(&extent) || !mesh.triangles.iter().any(has_area) {
        Err(NO_AREA.into())
    } else if !leaves_a_face(mesh) {
        Err(format!("it is {extent:e} units across, and every face is too thin beside that"))
    } else {
        Ok(())
    }
}
