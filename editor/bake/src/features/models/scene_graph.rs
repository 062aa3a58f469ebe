//! What every reader of models returns: meshes, the nodes that place them, materials and lights.

use std::path::{Path, PathBuf};

use farfield_formats::world::Srgb;
use farfield_world::space::Bounds;
use glam::{DMat4, DVec3};

use super::model::Material;
use crate::Mesh;

/// The content of a model's file, in its rest pose.
#[derive(Clone, Debug)]
pub(crate) struct SceneGraph {
    /// Each in its own space, with all of its normals. Their triangles' materials are indices into `materials`.
    pub(crate) meshes: Vec<Mesh>,
    /// Each comes after its parent.
    pub(crate) nodes: Vec<Node>,
    /// Their `transforms` start from the corners' own texture coordinates.
    pub(crate) materials: Vec<Material>,
    pub(crate) lights: Vec<Light>,
    /// Whether the file states its unit. The nodes' transforms then lead to metres, with Y up.
    pub(crate) is_in_metres: bool,
    /// The model's own file, then the others that it was read from, images aside.
    pub(crate) files: Vec<PathBuf>,
    /// What was missing or passed over. Each names its file, and says what will look different.
    pub(crate) warnings: Vec<String>,
    /// Signs that one of its files was cut short, though it could be read.
    pub(crate) doubts: Vec<String>,
}

/// A named place in the hierarchy, which may show a mesh. Several nodes may show the same one.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Node {
    /// As the file has it. It may be empty, or the same as another's.
    pub(crate) name: String,
    /// An index into the graph's nodes.
    pub(crate) parent: Option<usize>,
    /// An index into the graph's meshes.
    pub(crate) mesh: Option<usize>,
    /// Its own transform with those of all its ancestors applied. It is finite.
    pub(crate) model_from_node: DMat4,
}

/// A light that a model's file has, in the model's space.
#[derive(Clone, Debug, PartialEq)]
pub struct Light {
    /// As the file has it.
    pub name: String,
    /// Its shape.
    pub kind: LightKind,
    /// Where it is.
    pub position: DVec3,
    /// Where it shines, unless it is a point. Of unit length.
    pub direction: DVec3,
    /// Its hue.
    pub colour: Srgb,
    /// In candela, or in lux for a directional light.
    pub intensity: f32,
    /// The distance past which it gives no light, if the file sets one.
    pub range: Option<f32>,
}

/// The shapes of `KHR_lights_punctual`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LightKind {
    /// It shines all round.
    Point,
    /// It shines in a cone, and fades between two angles from the cone's axis.
    Spot {
        /// Where it begins to fade.
        inner_deg: f32,
        /// Where it ends.
        outer_deg: f32,
    },
    /// It is infinitely far away.
    Directional,
}

/// A mesh on a node.
#[derive(Clone, Copy)]
pub(super) struct ShownMesh {
    pub(super) node: usize,
    pub(super) mesh: usize,
    /// From the mesh's space to the model's.
    pub(super) transform: DMat4,
}

/// The box around two boxes.
pub(super) fn union([min, max]: [DVec3; 2], [other_min, other_max]: [DVec3; 2]) -> [DVec3; 2] {
    [min.min(other_min), max.max(other_max)]
}

impl SceneGraph {
    /// Each node's mesh, if it has one with any triangles.
    pub(super) fn shown(&self) -> impl Iterator<Item = ShownMesh> {
        self.nodes.iter().enumerate().filter_map(|(node, Node { mesh, model_from_node, .. })| {
            let mesh = mesh.filter(|&mesh| !self.meshes[mesh].triangles.is_empty())?;
            Some(ShownMesh { node, mesh, transform: *model_from_node })
        })
    }

    /// For each node, a box around all that shows under it, if anything does. The boxes are tight unless that would take
    /// seconds: they are then those around the meshes' own boxes.
    pub(super) fn subtree_bounds(&self) -> Vec<Option<[DVec3; 2]>> {
        const MOST_POINTS: usize = 200_000_000;
        let points: usize = self.shown().map(|shown| self.meshes[shown.mesh].positions.len()).sum();
        let outline_of = |mesh: &Mesh| -> Vec<DVec3> {
            if points <= MOST_POINTS {
                return mesh.used_positions().collect();
            }
            let [min, max] = mesh.bounds();
            Bounds { min, max }.corners().into()
        };
        let outlines: Vec<_> = self.meshes.iter().map(outline_of).collect();
        let mut bounds = vec![None; self.nodes.len()];
        for ShownMesh { node, mesh, transform } in self.shown() {
            let points = outlines[mesh].iter().map(|&point| [transform.transform_point3(point); 2]);
            bounds[node] = points.reduce(union);
        }
        for (index, node) in self.nodes.iter().enumerate().rev() {
            if let (Some(own), Some(parent)) = (bounds[index], node.parent) {
                bounds[parent] = Some(bounds[parent].map_or(own, |others| union(own, others)));
            }
        }
        bounds
    }

    /// The graph of `file`, with nothing in it yet.
    pub(crate) fn empty(file: &Path) -> Self {
        Self {
            meshes: Vec::new(),
            nodes: Vec::new(),
            materials: Vec::new(),
            lights: Vec::new(),
            is_in_metres: false,
            files: vec![file.into()],
            warnings: Vec::new(),
            doubts: Vec::new(),
        }
    }

    /// Adds a mesh that is in the model's space already, on a node of its own.
    pub(crate) fn add_mesh(&mut self, name: String, mesh: Mesh) {
        let index = Some(self.meshes.len());
        self.meshes.push(mesh);
        self.nodes.push(Node { name, parent: None, mesh: index, model_from_node: DMat4::IDENTITY });
    }
}
