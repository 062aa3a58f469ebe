//! The shape of one model, plant or rock.

use farfield_formats::features::models::mesh::Vertex;
use farfield_formats::features::plants::Kind;
use glam::{Vec3, Vec3A};

use super::bvh::Bvh;
use crate::features::models::PackedPart;
use crate::features::plants::Mesh;
use crate::space::Bounds;

/// A stem's vertices flex by no more than this. Those of branches soon flex by more.
const STEM_FLEX: f32 = 0.041;

/// Solid triangles, in their own units.
#[derive(Clone, Default)]
pub struct TriangleMesh {
    pub(super) triangles: Vec<[Vec3A; 3]>,
    pub(super) tree: Bvh,
    pub(super) bounds: Bounds,
    /// Whether faces stop only what comes from their front. A tree may grow where a walker stands, and must let it out.
    pub(super) is_one_sided: bool,
}

impl TriangleMesh {
    /// They are solid from both sides. It builds their hierarchy, in time O(n log n).
    pub fn new(triangles: Vec<[Vec3A; 3]>) -> Self {
        let (mut boxes, mut bounds) = (Vec::new(), Bounds::EMPTY);
        for [a, b, c] in &triangles {
            let own = Bounds { min: a.min(b.min(*c)).as_dvec3(), max: a.max(b.max(*c)).as_dvec3() };
            bounds = bounds.and(&own);
            boxes.push(own);
        }
        Self { tree: Bvh::new(&boxes), triangles, bounds, is_one_sided: false }
    }

    /// From the result of a [`MeshJob`](crate::features::models::MeshJob), moved by `origin` and then
    /// stretched. `None` if that is damaged.
    pub fn of_parts(mut parts: &[u8], origin: Vec3, stretch: Vec3) -> Option<Self> {
        let mut triangles = Vec::new();
        loop {
            let (part, rest) = PackedPart::first_of(parts)?;
            // A vertex begins with its position.
            let corner = |index: [u8; 2]| {
                let at = usize::from(u16::from_le_bytes(index)) * size_of::<Vertex>();
                let position: [f32; 3] =
                    bytemuck::cast(*part.vertices.get(at..)?.first_chunk::<12>()?);
                Some((Vec3A::from(position) + Vec3A::from(origin)) * Vec3A::from(stretch))
            };
            for &[a, b, c] in part.indices.as_chunks().0.as_chunks().0 {
                triangles.push([corner(a)?, corner(b)?, corner(c)?]);
            }
            if rest.is_empty() {
                return Some(Self::new(triangles));
            }
            parts = rest;
        }
    }

    /// The stems of a plant as they are drawn, or the simpler mesh of a rock.
    pub fn of_generated<Model>(kind: &Kind<Model>) -> Self {
        let [full, simple] = Mesh::levels(kind);
        let Mesh { vertices, indices } = if matches!(kind, Kind::Rock(_)) { simple } else { full };
        let mut triangles = Vec::new();
        for corners in indices.as_chunks::<3>().0 {
            let corners = corners.map(|index| &vertices[usize::from(index)]);
            if corners.iter().all(|vertex| vertex.leafiness == 0.0 && vertex.flex <= STEM_FLEX) {
                let [a, b, c] = corners.map(|vertex| Vec3A::from(vertex.position_m));
                let faces_out = (b - a).cross(c - a).dot(corners[0].normal.into()) > 0.0;
                triangles.push(if faces_out { [a, b, c] } else { [a, c, b] });
            }
        }
        Self { is_one_sided: true, ..Self::new(triangles) }
    }

    /// About the memory that it takes: for each triangle, its corners and its share of the hierarchy.
    pub fn bytes(&self) -> usize {
        self.triangles.len() * 96
    }
}
