use std::any::Any;

use farfield_shaders::Flags;
use farfield_world::space::{Node, Space};

use super::{Patch, PatchMesh};
use crate::gpu::{NativeSend, Program};

/// Takes the place of the meshes that patches cut from their tiles' heights.
pub trait PatchGeometry: Any + NativeSend {
    /// The mesh of the patch at `node`. With `None` the patch has its usual mesh.
    fn mesh(&self, node: Node) -> Option<PatchMesh<'_>>;

    /// What every shader of patches needs for these meshes.
    fn flags(&self) -> Flags;

    /// Whether only root tiles are made, and each is drawn as one patch.
    fn is_roots_only(&self) -> bool {
        false
    }

    /// Changes the patches that were selected for a frame.
    fn adjust(&self, _patches: &mut Vec<Patch>) {}

    /// Sets the uniforms that all of its patches share.
    fn bind(&self, _program: &mut Program) {}

    /// Sets the uniforms of one patch.
    fn bind_patch(&self, _program: &mut Program, _space: &Space, _node: Node) {}

    /// What its meshes take of the world's memory.
    fn bytes(&self) -> usize {
        0
    }
}
