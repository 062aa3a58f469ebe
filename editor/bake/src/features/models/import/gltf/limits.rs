//! How large a scene would be once it is flattened, and whether that is allowed.
//!
//! A few bytes of JSON can describe more geometry than any memory holds: nodes repeat meshes,
//! primitives repeat accessors, and an accessor with no buffer view is as long as it says. So what
//! the buffers do not hold has lower limits than what they do.

use rustc_hash::FxHashSet;

use super::Checked;
use super::accessor::Array;
use super::geometry::Geometry;
use crate::Mesh;

/// How much repetition may add to what the buffers hold. `docs/models.md` gives the memory.
const MOST_REPEATED: Size = Size { triangles: 10_000_000, vertices: 30_000_000 };

/// The limit on positions and indices that no buffer holds. They are all zero, so they make no surface.
const MOST_UNBACKED: usize = 1_000_000;

#[derive(Clone, Copy, Default)]
pub(super) struct Size {
    pub(super) triangles: usize,
    /// Vertices that no triangle uses count too, since they take memory.
    pub(super) vertices: usize,
}

/// A mesh, and how many nodes show it.
pub(super) struct Instanced<'a> {
    pub(super) geometry: Geometry<'a>,
    pub(super) instances: usize,
}

/// The size of all instances together, if that is within the limits. It reads only the counts.
pub(super) fn flattened_size(meshes: &[Instanced], buffer_bytes: usize) -> Checked<Size> {
    check_unbacked(meshes)?;
    let total = meshes.iter().map(Instanced::size).fold(Size::default(), |sum, size| Size {
        triangles: sum.triangles.saturating_add(size.triangles),
        vertices: sum.vertices.saturating_add(size.vertices),
    });
    if total.triangles > Mesh::MOST_TRIANGLES {
        return Err(Mesh::TOO_MANY.into());
    }
    if total.vertices > Mesh::MOST_VERTICES {
        return Err(format!(
            "the model has {} vertices, and the limit is {} million; remove those that no triangle \
             uses, or split the model",
            total.vertices,
            Mesh::MOST_VERTICES / 1_000_000
        ));
    }
    let stored = stored_size(meshes, buffer_bytes);
    check_repeated(meshes, "triangles", |size| size.triangles, total, stored)?;
    check_repeated(meshes, "vertices", |size| size.vertices, total, stored)?;
    Ok(total)
}

impl Instanced<'_> {
    fn size(&self) -> Size {
        let Geometry { positions, primitives, .. } = &self.geometry;
        let triangles: usize = primitives.iter().map(|primitive| primitive.triangles()).sum();
        let vertices: usize = positions.iter().map(|array| array.count).sum();
        Size {
            triangles: triangles.saturating_mul(self.instances),
            vertices: vertices.saturating_mul(self.instances),
        }
    }
}

fn check_unbacked(meshes: &[Instanced]) -> Checked<()> {
    let mut unbacked = 0_usize;
    for Instanced { geometry, instances } in meshes {
        let indices = geometry.primitives.iter().filter_map(|primitive| primitive.indices.as_ref());
        for array in geometry.positions.iter().chain(indices) {
            unbacked = unbacked.saturating_add(array.unbacked().saturating_mul(*instances));
            if unbacked > MOST_UNBACKED {
                let Array { accessor, count, .. } = **array;
                return Err(format!(
                    "meshes[{}]: accessors[{accessor}] has {count} elements and no bufferView, \
                     which takes the model past the limit of {} million positions and indices that \
                     no buffer holds; export it again with its buffers",
                    geometry.index,
                    MOST_UNBACKED / 1_000_000
                ));
            }
        }
    }
    Ok(())
}

/// What the buffers hold: each accessor counts once.
fn stored_size(meshes: &[Instanced], buffer_bytes: usize) -> Size {
    let mut stored = Size::default();
    let (mut seen_positions, mut seen_corners) = (FxHashSet::default(), FxHashSet::default());
    for Instanced { geometry, .. } in meshes {
        for array in &geometry.positions {
            if seen_positions.insert(array.accessor.value()) {
                stored.vertices += array.count;
            }
        }
        for primitive in &geometry.primitives {
            // One list of indices may serve many lists of positions, as in the tiles of a terrain.
            let accessors = [&primitive.positions, primitive.corners()];
            if seen_corners.insert(accessors.map(|array| array.accessor.value())) {
                stored.triangles += primitive.triangles();
            }
        }
    }
    // Different accessors may name the same bytes, but nothing is stored in less than one.
    Size {
        triangles: stored.triangles.min(buffer_bytes),
        vertices: stored.vertices.min(buffer_bytes),
    }
}

/// `count` picks the number of `what` from a size.
fn check_repeated(
    meshes: &[Instanced],
    what: &str,
    count: fn(Size) -> usize,
    total: Size,
    stored: Size,
) -> Checked<()> {
    let (repeated, most) = (count(total) - count(stored), count(MOST_REPEATED));
    match meshes.iter().max_by_key(|mesh| count(mesh.size())) {
        Some(largest) if repeated > most => Err(format!(
            "meshes[{}]: nodes and primitives repeat {repeated} {what}, with the most in this \
             mesh, and the limit is {} million; export the mesh once, and place or scatter its \
             copies in the scene",
            largest.geometry.index,
            most / 1_000_000
        )),
        _ => Ok(()),
    }
}
