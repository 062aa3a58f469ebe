use serde::{Deserialize, Serialize};

use super::{BlobId, DecodeError, seal, unseal};
use crate::check::{Check, Checked, field, require};
use crate::world::{Drawing, Ground, Sea, Sky, Srgb, Terrain, View};

const KIND: &[u8; 3] = b"FFW";

/// All that a player needs for its first picture, and the names of what it may fetch later.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Manifest {
    /// The heights.
    pub terrain: Terrain,
    /// Its images are indices into `textures`.
    pub ground: Ground<u32>,
    /// The water, if any.
    pub sea: Option<Sea>,
    /// The dome and the light.
    pub sky: Sky,
    /// What to spend on the terrain.
    pub drawing: Drawing,
    /// A visit starts at the first.
    pub views: Vec<View>,
    /// The pictures that the ground and the materials use.
    pub textures: Vec<Texture>,
    /// The meshes, each with the places where it stands.
    pub models: Vec<Model>,
}

/// A picture, as PNG or JPEG blobs whose sides are powers of two.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Texture {
    /// Stands in until a level arrives.
    pub average: Srgb,
    /// From small to large.
    pub levels: Vec<BlobId>,
}

/// A mesh and its uses.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Model {
    /// The blob of its [`Mesh`](super::Mesh).
    pub mesh: BlobId,
    /// The lowest and the highest corner, in the model's own units.
    pub bounds: [[f32; 3]; 2],
    /// Indexed by the parts of the mesh.
    pub materials: Vec<Material>,
    /// Where it stands.
    pub instances: Vec<Instance>,
}

/// The surface of one part of a mesh.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Material {
    /// Multiplies the texture.
    pub colour: Srgb,
    /// An index into the manifest's `textures`.
    pub texture: Option<u32>,
}

/// One placement of a model.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Instance {
    /// Where the model's origin is.
    pub position_m: [f64; 3],
    /// A unit quaternion: x, y, z, w.
    pub rotation: [f32; 4],
    /// Metres per unit of the model.
    pub scale: f32,
}

impl Manifest {
    /// Where a visit begins.
    pub fn start_view(&self) -> View {
        self.views.first().cloned().unwrap_or_default()
    }

    /// The bytes that are published.
    pub fn encode(&self) -> Vec<u8> {
        seal(KIND, self)
    }

    /// Reads what [`Self::encode`] wrote. Every setting of the result is in its range and every
    /// texture index is in bounds.
    pub fn decode(bytes: &[u8]) -> Result<Self, DecodeError> {
        let manifest: Self = unseal(KIND, bytes)?;
        manifest.check().or(Err(DecodeError::Damaged))?;
        Ok(manifest)
    }
}

impl Check for Manifest {
    fn check(&self) -> Checked {
        field("terrain", &self.terrain)?;
        field("ground", &self.ground)?;
        field("sea", &self.sea)?;
        field("sky", &self.sky)?;
        field("drawing", &self.drawing)?;
        field("views", &self.views)?;
        let materials = self.models.iter().flat_map(|model| &model.materials);
        let in_bounds = (self.ground.surfaces().map(|surface| surface.image))
            .chain(materials.map(|material| material.texture))
            .all(|index| index.is_none_or(|index| (index as usize) < self.textures.len()));
        require("textures", in_bounds, "lacks one that is used")
    }
}
