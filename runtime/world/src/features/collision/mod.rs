//! The solid things of a world, and the rays and sweeps that find them.

mod bvh;
mod colliders;
mod mesh;
mod sweep;

pub use colliders::{Body, Colliders, MeshState, RayHit, Targets};
pub use mesh::TriangleMesh;
pub use sweep::{Capsule, Sliding};
