//! What cameras bump into, and what a click can hit.

use super::models::ObjectId;
use crate::check::{Checked, require};
use crate::stream::{BlobId, BlobKind, DecodeError, Manifest, Opened, Section};
use crate::{wire, wire_struct};

pub(super) const TITLE: &str = "Collision";

pub(super) fn is_used(world: &Manifest) -> bool {
    !world.collision.meshes.is_empty() || !world.collision.solid_layers.is_empty()
}

/// Which things are solid, and their shapes.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Collision {
    /// For each of the manifest's `models`, its [`CollisionMesh`]. A model that is all leaves has none.
    pub meshes: Vec<Option<BlobId>>,
    /// The objects that are not solid. They can still be clicked.
    pub passable: Vec<ObjectId>,
    /// The ids of the scatter layers whose things are solid.
    pub solid_layers: Vec<u8>,
}

wire_struct!(Collision { meshes, passable, solid_layers });

impl Section for Collision {
    const TAG: [u8; 4] = *b"COLL";
    const VERSION: u8 = 1;

    fn check_in(&self, world: &Manifest) -> Checked {
        require("meshes", self.meshes.len() == world.models.len(), "must match the models")?;
        require("passable", self.passable.iter().all(|&id| world.has(id)), "must name objects")
    }

    fn blobs(&self) -> Vec<BlobId> {
        self.meshes.iter().flatten().copied().collect()
    }
}

const KIND: BlobKind = BlobKind { tag: *b"FFC", version: 2 };

/// One fixed level of a model, with positions alone. It does not change as the drawn model gains detail.
#[derive(Clone, Debug, PartialEq)]
pub struct CollisionMesh {
    /// What its positions count from, relative to the lowest corner of the model's box.
    pub origin: [f32; 3],
    /// A [progressive mesh](super::models::mesh), from its base up to that level.
    pub levels: Vec<Vec<u8>>,
    /// Multiplies its positions, after they have been moved by `origin`.
    pub stretch: [f32; 3],
}

impl Default for CollisionMesh {
    fn default() -> Self {
        Self { origin: [0.0; 3], levels: Vec::new(), stretch: [1.0; 3] }
    }
}

wire_struct!(CollisionMesh { origin, levels, stretch since 2 });

impl CollisionMesh {
    /// Its blob.
    pub fn encode(&self) -> Vec<u8> {
        KIND.seal(&wire::encode(self))
    }

    /// Reads what [`Self::encode`] wrote. The levels are checked when they are decoded.
    pub fn decode(bytes: &[u8]) -> Result<Self, DecodeError> {
        let Opened { version, body } = KIND.open(bytes)?;
        wire::decode(body, version).ok_or(DecodeError::Damaged)
    }
}
