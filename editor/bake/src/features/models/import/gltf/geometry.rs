//! One of the document's meshes: opened once, and copied into the model for each of its nodes.

use std::rc::Rc;

use glam::DMat4;
use gltf_json::Root;
use rustc_hash::FxHashMap;

use super::accessor::{Accessors, Array};
use super::material::Materials;
use super::primitive::Primitive;
use super::{Checked, Fault};
use crate::Mesh;

/// A mesh, without the primitives that add nothing. So the time that an instance takes follows from
/// its triangles and vertices, which have limits.
pub(super) struct Geometry<'a> {
    /// Its index among the document's meshes.
    pub(super) index: usize,
    /// Each once, however many primitives share it. None is empty.
    pub(super) positions: Vec<Rc<Array<'a>>>,
    /// Each has a triangle.
    pub(super) primitives: Vec<Primitive<'a>>,
    /// For each accessor among the positions, how many vertices come before its own.
    first_vertices: FxHashMap<usize, usize>,
}

impl<'a> Geometry<'a> {
    /// The document must have a mesh of that index.
    pub(super) fn open(
        root: &Root,
        index: usize,
        accessors: &mut Accessors<'a>,
        materials: &mut Materials,
    ) -> Checked<Self> {
        let mut geometry = Self {
            index,
            positions: Vec::new(),
            primitives: Vec::new(),
            first_vertices: FxHashMap::default(),
        };
        let mut vertices = 0;
        for (number, source) in root.meshes[index].primitives.iter().enumerate() {
            let opened = Primitive::open(number, source, accessors, materials);
            let Some(primitive) = opened.map_err(|fault| geometry.locate(number, &fault))? else {
                continue;
            };
            let positions = &primitive.positions;
            geometry.first_vertices.entry(positions.accessor.value()).or_insert_with(|| {
                geometry.positions.extend((positions.count > 0).then(|| positions.clone()));
                vertices += positions.count;
                vertices - positions.count
            });
            if primitive.triangles() > 0 {
                geometry.primitives.push(primitive);
            }
        }
        Ok(geometry)
    }

    pub(super) fn add_instance(&self, transform: DMat4, mesh: &mut Mesh) -> Checked<()> {
        let first = mesh.positions.len();
        for array in &self.positions {
            let place = |vertex| transform.transform_point3(array.get::<3>(vertex).into());
            mesh.positions.extend((0..array.count).map(place));
        }
        for primitive in &self.primitives {
            let first = first + self.first_vertices[&primitive.positions.accessor.value()];
            primitive
                .add(transform, first, &mut mesh.triangles)
                .map_err(|fault| self.locate(primitive.number, &fault))?;
        }
        Ok(())
    }

    fn locate(&self, primitive: usize, fault: &str) -> Fault {
        format!("meshes[{}].primitives[{primitive}]: {fault}", self.index)
    }
}
