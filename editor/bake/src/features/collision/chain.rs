//! A model's solid faces, simplified with no regard for its textures.

use std::sync::Arc;

use farfield_formats::document::Lod;
use farfield_formats::features::collision::CollisionMesh;
use glam::{DVec3, Vec3};

use crate::features::models::leaves_a_face;
use crate::{BakedSlot, Blob, Cache, Corner, LodChain, Mesh, Triangle};

/// How far a collision mesh may lie from its model. A doorway narrows by twice this at most.
const TOLERANCE_M: f32 = 0.05;

/// It starts from the finest level of the drawn chain that has no more. That bounds the time of the bake, and of
/// building the mesh's hierarchy in a player.
const MOST_TRIANGLES: usize = 100_000;

/// The levels that a collision mesh is chosen from, once the model's scale is known.
#[derive(Debug, PartialEq)]
pub(crate) struct CollisionChain {
    chain: LodChain,
    /// Its lowest corner, from the model's.
    origin: [f32; 3],
}

impl CollisionChain {
    /// `None` for a model that is all leaves.
    pub(crate) fn of(drawn: &LodChain, slots: &[Arc<BakedSlot>], cache: &Cache) -> Option<Self> {
        let level =
            drawn.links.iter().rposition(|link| link.triangles <= MOST_TRIANGLES).unwrap_or(0);
        let is_solid: Vec<bool> = slots.iter().map(|slot| slot.is_solid).collect();
        let mut mesh = Mesh::default();
        for (_, vertices) in
            drawn.decode(level).triangles().filter(|&(slot, _)| is_solid[slot as usize])
        {
            let corners = vertices.map(|vertex| {
                mesh.positions.push(Vec3::from(vertex.fine.position).as_dvec3());
                // With all attributes alike, there is no seam to keep and next to nothing to code.
                Corner { normal: Vec3::Y, ..Corner::at(mesh.positions.len() as u32 - 1) }
            });
            mesh.triangles.push(Triangle { corners, material: 0 });
        }
        if mesh.area() <= 0.0 || !leaves_a_face(&mesh) {
            return None;
        }
        let origin: DVec3 = mesh.bounds()[0];
        Some(Self {
            chain: cache.chain(&mesh, &Lod::default(), |_| {}),
            origin: origin.as_vec3().into(),
        })
    }

    /// The coarsest level that is within the tolerance at that scale and that stretch.
    pub(super) fn blob_for(&self, scale: f32, stretch: [f32; 3]) -> Blob {
        let links = &self.chain.links;
        let level = links
            .iter()
            .position(|link| link.error * scale * Vec3::from(stretch).max_element() <= TOLERANCE_M)
            .unwrap_or(links.len() - 1);
        let levels = links[..=level].iter().map(|link| link.bytes.clone()).collect();
        Blob::new(CollisionMesh { origin: self.origin, levels, stretch }.encode())
    }
}
