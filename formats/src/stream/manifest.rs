use serde::{Deserialize, Serialize};

use super::{BlobId, DecodeError, Outfit, ScatterLayer, seal, unseal};
use crate::check::{Check, Checked, field, list, require};
use crate::raster::PyramidLink;
use crate::world::{
    BakedModifier, BuiltIn, Day, Drawing, Finish, Ground, Kind, Method, Planet, Relief,
    SCATTER_LAYERS, Sea, Sky, Sphere, Srgb, Terrain, View,
};

const KIND: &[u8; 3] = b"FFW";

/// All that a player needs for its first picture, and the names of what it may fetch later.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Manifest {
    /// Without one, the world is flat.
    pub planet: Option<Planet>,
    /// The heights.
    pub terrain: Terrain,
    /// What is laid on them, in order.
    #[serde(deserialize_with = "Outfit::read_landscaping")]
    pub modifiers: Vec<BakedModifier<PyramidLink>>,
    /// Its indices are into `textures` and `materials`.
    pub ground: Ground<u32, u32>,
    /// The water, if any.
    pub sea: Option<Sea>,
    /// The states of the sky. A visit begins with the first, unless its view has another.
    pub skies: Vec<Sky>,
    /// How they follow each other.
    pub day: Day,
    /// What to spend on the terrain.
    pub drawing: Drawing,
    /// A visit starts at the first.
    pub views: Vec<View>,
    /// The pictures that the ground and the materials use.
    #[serde(deserialize_with = "Outfit::read_furnishing")]
    pub textures: Vec<Texture>,
    /// Those of the ground and the models.
    #[serde(deserialize_with = "Outfit::read_furnishing")]
    pub materials: Vec<Material>,
    /// The meshes, each with the places where it stands.
    #[serde(deserialize_with = "Outfit::read_furnishing")]
    pub models: Vec<Model>,
    /// What is placed by rule.
    #[serde(deserialize_with = "Outfit::read_landscaping")]
    pub scatter_layers: Vec<ScatterLayer>,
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
    pub slots: Vec<Slot>,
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

/// What one part of a mesh is made of.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Slot {
    /// An index into the manifest's `materials`.
    pub material: u32,
    /// How many of the model's units one unit of its texture coordinates covers.
    pub repeat_size: f32,
}

/// A material, as it is drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Material {
    /// Gives the colours and the heights, where there is no map of them.
    pub built_in: Option<BuiltIn>,
    /// For each [`Map`], an index into the manifest's `textures`.
    pub maps: [Option<u32>; Map::ALL.len()],
    /// How it takes light.
    pub finish: Finish,
    /// How its heights are shown. A map of them is already the right way up.
    pub relief: Relief,
}

impl Material {
    /// Whether it has that map, sent or generated, and its method reads it.
    pub fn uses(&self, map: Map) -> bool {
        let is_sent = |map: Map| self.maps[map as usize].is_some();
        let is_read = match (map, self.relief.method) {
            (Map::Height | Map::Normal, Method::Flat) => false,
            (Map::Height, Method::Normals) => !is_sent(Map::Normal),
            _ => true,
        };
        is_read
            && (is_sent(map) || self.built_in.is_some() && matches!(map, Map::Colour | Map::Height))
    }
}

impl Check for Material {
    fn check(&self) -> Checked {
        field("finish", &self.finish)?;
        field("relief", &self.relief)
    }
}

/// One of a material's textures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Map {
    /// In sRGB, multiplied by its alpha.
    Colour,
    /// The height in red. For cone stepping, green is the root of each cone's ratio.
    Height,
    /// The normal's X and Y in red and green.
    Normal,
    /// Roughness in green, and metalness in blue.
    Gloss,
    /// In sRGB.
    Emission,
}

impl Map {
    /// Every one, in the order of [`Material::maps`].
    pub const ALL: [Self; 5] =
        [Self::Colour, Self::Height, Self::Normal, Self::Gloss, Self::Emission];
}

/// One placement of a model.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Instance {
    /// Where the model's origin is. On a planet, this and the turn are in the planet's own axes.
    pub position_m: [f64; 3],
    /// A unit quaternion: x, y, z, w.
    pub rotation: [f32; 4],
    /// Metres per unit of the model.
    pub scale: f32,
}

impl Default for Manifest {
    fn default() -> Self {
        Self {
            planet: None,
            terrain: Terrain::default(),
            modifiers: Vec::new(),
            ground: Ground::default(),
            sea: None,
            skies: vec![Sky::default()],
            day: Day::default(),
            drawing: Drawing::default(),
            views: Vec::new(),
            textures: Vec::new(),
            materials: Vec::new(),
            models: Vec::new(),
            scatter_layers: Vec::new(),
        }
    }
}

impl Manifest {
    /// The shape of its planet, if it is one.
    pub fn sphere(&self) -> Option<Sphere> {
        self.planet.map(Planet::sphere)
    }

    /// Where a visit begins.
    pub fn start_view(&self) -> View {
        self.views.first().cloned().unwrap_or_default()
    }

    /// The bytes that are published.
    pub fn encode(&self) -> Vec<u8> {
        seal(KIND, self)
    }

    /// Reads what [`Self::encode`] wrote. Every setting of the result is in its range and every
    /// index is in bounds.
    pub fn decode(bytes: &[u8]) -> Result<Self, DecodeError> {
        let manifest: Self = unseal(KIND, bytes)?;
        manifest.check().or(Err(DecodeError::Damaged))?;
        Ok(manifest)
    }
}

impl Check for Manifest {
    fn check(&self) -> Checked {
        field("planet", &self.planet)?;
        field("terrain", &self.terrain)?;
        field("ground", &self.ground)?;
        field("sea", &self.sea)?;
        list("skies", &self.skies, Sky::STATES)?;
        field("day", &self.day)?;
        field("drawing", &self.drawing)?;
        field("views", &self.views)?;
        if Outfit::Landscaped.is_built() {
            field("features", &self.modifiers)?;
            list("stands", &self.scatter_layers, SCATTER_LAYERS)?;
        }
        if Outfit::Furnished.is_built() {
            field("materials", &self.materials)?;
        }
        self.check_indices()
    }
}

impl Manifest {
    fn check_indices(&self) -> Checked {
        let (models, materials) =
            (Outfit::Furnished.only(&self.models), Outfit::Furnished.only(&self.materials));
        let lacks_model = |layer: &ScatterLayer| matches!(layer.kind, Kind::Model(index) if index as usize >= models.len());
        require(
            "models",
            !self.scatter_layers.iter().any(lacks_model),
            "lack one that is scattered",
        )?;
        let is_texture =
            |index: Option<u32>| index.is_none_or(|index| (index as usize) < self.textures.len());
        let is_material = |index: u32| (index as usize) < materials.len();
        let in_bounds = materials.iter().all(|material| material.maps.into_iter().all(is_texture))
            && self.ground.surfaces().all(|surface| {
                is_texture(surface.image) && surface.material.is_none_or(is_material)
            })
            && models.iter().all(|model| model.slots.iter().all(|slot| is_material(slot.material)));
        let has_levels = models.iter().all(|model| (1..=64).contains(&model.levels.len()));
        require("models", has_levels, "must each have from 1 to 64 levels")?;
        require("materials", in_bounds, "or textures lack one that is used")
    }
}
