//! The vertex and index buffers of the patches that were drawn lately.

use farfield_formats::world::Area;
use farfield_world::space::Node;
use farfield_world::tile::PATCH_DEPTH;

use super::patch::{self, Stride};
use super::select::Selection;
use super::tiles::{Maps, Tiles};
use crate::gpu::{Elements, Gpu, GpuError, Indices, Vertices};
use crate::sorted_map::SortedMap;

pub(crate) const PATCH_BYTES: usize = patch::VERTICES * size_of::<patch::Vertex>();

/// How many frames a mesh outlives its last use, while there is room.
const GRACE_FRAMES: u32 = 240;

/// Meshes that left the view together expire together, and each takes GL calls to free.
const MAX_EXPIRING_IN_A_FRAME: usize = 4;

struct Cached<T> {
    buffer: T,
    idle_frames: u32,
    /// It can still be drawn until it is built again.
    is_outdated: bool,
}

/// What one patch is drawn with.
#[derive(Clone, Copy)]
pub struct PatchMesh<'a> {
    /// Its vertices.
    pub vertices: &'a Vertices,
    /// Its triangles.
    pub indices: &'a Indices,
    /// Whether strips hang from its edges, to hide cracks.
    pub has_skirts: bool,
    /// Which of its vertices are used. A mesh that is not the terrain's own has only [`Stride::Full`].
    pub stride: Stride,
}

impl<'a> PatchMesh<'a> {
    /// The triangles without the skirts.
    pub fn surface(self) -> Elements<'a> {
        self.triangles(false)
    }

    pub(crate) fn triangles(self, wants_skirts: bool) -> Elements<'a> {
        if self.has_skirts {
            self.indices.triangles(self.stride.range(wants_skirts))
        } else {
            self.indices.all_triangles()
        }
    }
}

#[derive(Default)]
pub(crate) struct Meshes {
    vertices: SortedMap<Node, Cached<Vertices>>,
    /// By the level gaps that they are stitched for.
    indices: SortedMap<[u8; 4], Cached<Indices>>,
}

impl Meshes {
    /// Builds what `selection` lacks. Patches within `stitches_within_m` get stitches as well, even if they are not `stitched`.
    /// Beyond `capacity` patches, only those in use are kept.
    pub(crate) fn update<M: Maps>(
        &mut self,
        gpu: &Gpu,
        tiles: &Tiles<M>,
        selection: &Selection,
        stitched: bool,
        stitches_within_m: f32,
        capacity: usize,
    ) -> Result<(), GpuError> {
        for patch in &selection.patches {
            let Some(tile) = tiles.resident(patch.tile) else { continue };
            let vertices =
                || patch::vertices(&selection.space, &tile.heights, patch.tile, patch.node);
            refresh(&mut self.vertices, patch.node, || {
                Vertices::new(gpu, vertices().as_flattened())
            })?;
            for has_stitches in [stitched, stitched || patch.distance_m < stitches_within_m] {
                let gaps = if has_stitches { selection.level_gaps(patch.node) } else { [0; 4] };
                refresh(&mut self.indices, gaps, || {
                    Indices::new(gpu, &patch::indices_of_all_strides(gaps))
                })?;
            }
        }
        age(&mut self.vertices, capacity);
        age(&mut self.indices, usize::MAX);
        Ok(())
    }

    /// The heights of `tile` have changed in `area`.
    pub(crate) fn outdate(&mut self, tile: Node, area: Area) {
        for (node, cached) in self.vertices.iter_mut() {
            cached.is_outdated |= (tile.level..=tile.level + PATCH_DEPTH).contains(&node.level)
                && node.area().meets(&area);
        }
    }

    pub(crate) fn get(
        &self,
        node: Node,
        level_gaps: [u8; 4],
        stride: Stride,
    ) -> Option<PatchMesh<'_>> {
        Some(PatchMesh {
            vertices: &self.vertices.get(node)?.buffer,
            indices: &self.indices.get(level_gaps)?.buffer,
            has_skirts: true,
            stride,
        })
    }

    pub(crate) fn bytes(&self) -> usize {
        self.vertices.len() * PATCH_BYTES
    }
}

fn refresh<K: Ord + Copy, T>(
    cache: &mut SortedMap<K, Cached<T>>,
    key: K,
    make: impl FnOnce() -> Result<T, GpuError>,
) -> Result<(), GpuError> {
    if let Some(cached) = cache.get_mut(key) {
        if std::mem::take(&mut cached.is_outdated) {
            cached.buffer = make()?;
        }
        cached.idle_frames = 0;
    } else {
        cache.get_or_insert(key, Cached { buffer: make()?, idle_frames: 0, is_outdated: false });
    }
    Ok(())
}

fn age<K: Ord + Copy, T>(cache: &mut SortedMap<K, Cached<T>>, capacity: usize) {
    let mut excess = cache.len().saturating_sub(capacity);
    let mut may_expire = MAX_EXPIRING_IN_A_FRAME;
    cache.retain(|_, cached| {
        let expires = cached.idle_frames > GRACE_FRAMES && may_expire > 0;
        let evicted = expires || (cached.idle_frames > 0 && excess > 0);
        may_expire -= usize::from(expires);
        excess = excess.saturating_sub(evicted.into());
        cached.idle_frames += 1;
        !evicted
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn idle_meshes_expire_a_few_in_each_frame_and_those_over_the_capacity_at_once() {
        let mut cache = SortedMap::default();
        for key in 0..20 {
            cache.get_or_insert(
                key,
                Cached { buffer: (), idle_frames: GRACE_FRAMES, is_outdated: false },
            );
        }
        let left = [20, 20, 20, 5, 20, 20].map(|capacity| {
            age(&mut cache, capacity);
            cache.len()
        });
        assert_eq!(left, [20, 16, 12, 5, 1, 0]);
    }
}
