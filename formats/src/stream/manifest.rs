use serde::{Deserialize, Serialize};

use super::{BlobId, DecodeError, seal, unseal};
use crate::check::{Check, Checked, field, require};
use crate::sheet::SheetLink;
use crate::world::{Drawing, Ground, Injection, Sea, Sky, Srgb, Terrain, View};

const KIND: &[u8; 3] = b"FFW";

/// All that a player needs for its first picture, and the names of what it may fetch later.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Manifest {
    /// The heights.
    pub terrain: Terrain,
    /// What is laid on them, in order.
    pub features: Vec<Injection<SheetLink>>,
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
    pub levels: Vec<TextureLevel>,
}

/// A picture at one size.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct TextureLevel {
    /// The file.
    pub blob: BlobId,
    /// Its longer side, in texels.
    pub side: u16,
}

/// A progressive mesh and its uses.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Model {
    /// From the base to the finest.
    pub levels: Vec<MeshLevel>,
    /// The lowest and the highest corner, in the model's own units. The mesh counts from the first.
    pub bounds: [[f64; 3]; 2],
    /// Indexed by the parts of the mesh.
    pub materials: Vec<Material>,
    /// Where it stands.
    pub instances: Vec<Instance>,
}

/// One step of a [progressive mesh](crate::mesh).
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct MeshLevel {
    /// What it adds to the level before.
    pub blob: BlobId,
    /// How far it strays from the whole mesh, in the model's own units.
    pub error: f32,
}

/// The surface of one part of a mesh.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Material {
    /// Multiplies the texture.
    pub colour: Srgb,
    /// An index into the manifest's `textures`. Its colours are multiplied by its alpha.
    pub texture: Option<u32>,
    /// What lies past the texture's edges, across and down.
    pub wrap: [Wrap; 2],
    /// Where the texture's alpha is under this, there is no surface.
    pub cutoff: u8,
    /// How many of the model's units one repeat of the texture covers.
    pub repeat_size: f32,
}

/// What a texture shows past its edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Wrap {
    /// Itself again.
    #[default]
    Repeat,
    /// The texel at the edge.
    Clamp,
    /// Its mirror image.
    Mirror,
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
        field("features", &self.features)?;
        field("ground", &self.ground)?;
        field("sea", &self.sea)?;
        field("sky", &self.sky)?;
        field("drawing", &self.drawing)?;
        field("views", &self.views)?;
        let materials = self.models.iter().flat_map(|model| &model.materials);
        let in_bounds = (self.ground.surfaces().map(|surface| surface.image))
            .chain(materials.map(|material| material.texture))
            .all(|index| index.is_none_or(|index| (index as usize) < self.textures.len()));
        let has_levels = self.models.iter().all(|model| (1..=64).contains(&model.levels.len()));
        require("models", has_levels, "must each have from 1 to 64 levels")?;
        require("textures", in_bounds, "lacks one that is used")
    }
}
