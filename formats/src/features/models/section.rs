//! The manifest's models.

use crate::check::{Checked, require};
use crate::stream::{BlobId, Manifest, Section};
use crate::wire_struct;

/// A progressive mesh and its uses.
#[derive(Clone, Debug, PartialEq)]
pub struct Model {
    /// From the base to the finest.
    pub levels: Vec<MeshLevel>,
    /// The lowest and the highest corner, in the model's own units. The mesh counts from the first.
    pub bounds: [[f64; 3]; 2],
    /// Multiplies the mesh's positions. `bounds` and the levels' errors allow for it.
    pub stretch: [f32; 3],
    /// Indexed by the parts of the mesh.
    pub slots: Vec<Slot>,
    /// Where it stands.
    pub instances: Vec<Instance>,
}

impl Default for Model {
    fn default() -> Self {
        let (levels, bounds, slots, instances) = Default::default();
        Self { levels, bounds, stretch: [1.0; 3], slots, instances }
    }
}

/// One step of a [progressive mesh](super::mesh).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MeshLevel {
    /// What it adds to the level before.
    pub blob: BlobId,
    /// How far it strays from the whole mesh, in the model's own units.
    pub error: f32,
}

/// What one part of a mesh is made of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Slot {
    /// An index into the manifest's `materials`.
    pub material: u32,
    /// How many of the model's units one unit of its texture coordinates covers.
    pub repeat_size: f32,
}

/// One placement of a model.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Instance {
    /// Where the model's origin is. On a planet, this and the turn are in the planet's own axes.
    pub position_m: [f64; 3],
    /// A unit quaternion: x, y, z, w.
    pub rotation: [f32; 4],
    /// Metres per unit of the model.
    pub scale: f32,
}

/// Names one instance of one of a manifest's models.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ObjectId {
    /// An index into the manifest's `models`.
    pub model: u32,
    /// An index into that model's `instances`.
    pub instance: u32,
}

impl Manifest {
    /// Whether it has that object.
    pub fn has(&self, id: ObjectId) -> bool {
        let model = self.models.get(id.model as usize);
        model.is_some_and(|model| (id.instance as usize) < model.instances.len())
    }
}

wire_struct!(ObjectId { model, instance });
wire_struct!(Model { levels, bounds, slots, instances, stretch since 2 });
wire_struct!(MeshLevel { blob, error });
wire_struct!(Slot { material, repeat_size });
wire_struct!(Instance { position_m, rotation, scale });

impl Section for Vec<Model> {
    const TAG: [u8; 4] = *b"MDLS";
    const VERSION: u8 = 2;

    fn check_in(&self, world: &Manifest) -> Checked {
        for model in self {
            require("levels", (1..=64).contains(&model.levels.len()), "must be from 1 to 64")?;
            let is_known = |slot: &Slot| (slot.material as usize) < world.materials.len();
            require("slots", model.slots.iter().all(is_known), "must name materials")?;
        }
        Ok(())
    }

    fn blobs(&self) -> Vec<BlobId> {
        self.iter().flat_map(|model| &model.levels).map(|level| level.blob).collect()
    }
}
