//! Scatter layers: where their instances stand, the meshes of generated plants and rocks, and the memory that they
//! take.

mod memory;
mod mesh;
mod scatter;

pub(super) use memory::reserved_bytes;
pub use memory::{ATLAS_SIDES, INSTANCE_BYTES, PlantLimits, full_cell_bytes};
pub use mesh::{Mesh, Vertex, leaves};
pub use scatter::{
    Canopy, ScatterInstance, ScatterJob, cell_level, cell_side_m, frame_of, place_instances,
    reaches_m, spacing_m,
};
