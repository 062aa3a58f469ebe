//! The cells of ground that a model takes up, which low plants keep off.

use farfield_formats::document::Scene;
use farfield_formats::features::footprints::Footprint;
use glam::{DVec3, Vec2, Vec3, vec2};

use crate::assembly::Assembly;
use crate::{BakedMesh, Library};

/// What reaches down to within this height of a model's bottom stands among the grass.
const LOW_M: f32 = 1.6;

/// About the side of a cell.
const CELL_M: f32 = 0.5;
/// A row of so many takes four bytes of the manifest, which the first picture waits for.
const MOST_CELLS: usize = 28;

/// How a batch of objects stands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ModelOrientation {
    /// An index into the manifest's `models`.
    pub(crate) model: u32,
    /// The model's own axis that is nearest to the upright.
    pub(crate) up_axis: usize,
    /// Whether that axis points down.
    pub(crate) is_upside_down: bool,
    /// Metres for each unit along each of its axes.
    pub(crate) scales: Vec3,
}

/// The footprints of the last assembly. Each takes a decoding of its mesh.
#[derive(Clone, Debug, Default)]
pub(crate) struct FootprintCache(Vec<(GridKey, Vec<u32>)>);

#[derive(Clone, Copy, Debug, PartialEq)]
struct GridKey {
    mesh: farfield_formats::stream::BlobId,
    up_axis: usize,
    is_upside_down: bool,
    side: usize,
    /// How many sixteenths of the model's height are low.
    low_sixteenths: u8,
}

pub(super) fn fill_section(_: &Scene, library: &mut Library, assembly: &mut Assembly) {
    if assembly.baked.manifest.scatter_layers.is_empty() {
        return;
    }
    let known = std::mem::take(&mut library.footprints.0);
    for &ModelOrientation { model, up_axis, is_upside_down, scales } in
        &assembly.indices.orientations
    {
        let mesh = &assembly.indices.baked_meshes[model as usize];
        let size_m = size_of(mesh) * scales;
        let width_m = size_m[(up_axis + 1) % 3].max(size_m[(up_axis + 2) % 3]);
        let side = ((width_m / CELL_M) as usize).next_power_of_two().min(MOST_CELLS);
        let low_sixteenths = (LOW_M / size_m[up_axis] * 16.0).ceil().min(16.0) as u8;
        let key = GridKey { mesh: mesh.blobs[0].id, up_axis, is_upside_down, side, low_sixteenths };
        let found = known.iter().chain(&library.footprints.0).find(|(own, _)| *own == key);
        let rows = found.map_or_else(|| rasterise(mesh, key), |(_, rows)| rows.clone());
        library.footprints.0.push((key, rows.clone()));
        assembly.baked.manifest.footprints.push(Footprint { model, up_axis: up_axis as u8, rows });
    }
}

fn size_of(mesh: &BakedMesh) -> Vec3 {
    (DVec3::from(mesh.bounds[1]) - DVec3::from(mesh.bounds[0])).as_vec3().max(Vec3::splat(1e-12))
}

/// A cell is taken up if something low stands in it. So is one that has a roof over it and walls on either side, since many
/// houses have no floor. That leaves the grass in a courtyard, and under a tree.
fn rasterise(
    mesh: &BakedMesh,
    GridKey { up_axis, is_upside_down, side, low_sixteenths, .. }: GridKey,
) -> Vec<u32> {
    let (mut low, mut covered, size) = (vec![0_u32; side], vec![0_u32; side], size_of(mesh));
    for (_, vertices) in mesh.rough_level().triangles() {
        let shares = vertices.map(|vertex| Vec3::from(vertex.fine.position) / size);
        let cells = shares
            .map(|share| vec2(share[(up_axis + 1) % 3], share[(up_axis + 2) % 3]) * side as f32);
        let heights =
            shares.map(|share| if is_upside_down { 1.0 - share[up_axis] } else { share[up_axis] });
        // Points over the triangle, under a cell apart, find a wall as well as a floor.
        let longest = (0..3)
            .map(|corner| cells[corner].distance(cells[(corner + 1) % 3]))
            .fold(0.0, f32::max);
        let steps = (longest * 1.5) as usize + 1;
        for (first, second) in
            (0..=steps).flat_map(|first| (0..=steps - first).map(move |second| (first, second)))
        {
            let weights = Vec3::from(
                [first, second, steps - first - second].map(|count| count as f32 / steps as f32),
            );
            let at: Vec2 = cells[0] * weights.x + cells[1] * weights.y + cells[2] * weights.z;
            let [column, row] = at.to_array().map(|cell| (cell as usize).min(side - 1));
            covered[row] |= 1 << column;
            low[row] |=
                u32::from(weights.dot(heights.into()) * 16.0 <= f32::from(low_sixteenths) + 0.01)
                    << column;
        }
    }
    let between_walls = |row: usize| {
        let [before, after] =
            [&low[..row], &low[row + 1..]].map(|rows| rows.iter().fold(0, |all, bits| all | bits));
        let span = u32::MAX.checked_shr(low[row].leading_zeros()).unwrap_or(0)
            & u32::MAX.checked_shl(low[row].trailing_zeros()).unwrap_or(0);
        before & after | span
    };
    let rows: Vec<u32> =
        (0..side).map(|row| low[row] | covered[row] & between_walls(row)).collect();
    if rows.iter().all(|bits| bits.count_ones() as usize == side) { vec![1] } else { rows }
}
