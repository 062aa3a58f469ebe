//! A model as it is sent: the chain of each of its meshes, and the materials that its file gives it.

use std::collections::BTreeMap;
use std::sync::Arc;

use farfield_formats::document::Up;
use farfield_formats::features::models::mesh::Level;
use farfield_formats::stream::BlobId;
use glam::DVec3;
use rayon::prelude::*;

use super::instancing::{InstancedMesh, SlotKey};
use super::model::Material;
use super::model_file::ModelFile;
use super::textures::{BakedMaterials, TextureMemo};
use crate::features::collision::CollisionChain;
use crate::features::materials::Texture;
use crate::{
    BakeContext, BakedSlot, Blob, Conventions, Light, LodChain, ModelSettings, Part, Piece, Result,
    Similarity,
};

/// A model as it is sent. Its lengths are in its file's own units, and count from its origin.
#[derive(Debug, PartialEq)]
pub struct BakedModel {
    /// What it was baked with.
    pub settings: ModelSettings,
    /// How its file is to be understood, unless the scene says otherwise.
    pub conventions: Conventions,
    /// The lowest and the highest corner.
    pub bounds: [[f64; 3]; 2],
    /// At least one. Most models have no more, and place it once, where it is.
    pub meshes: Vec<Arc<BakedMesh>>,
    /// Those of all of its meshes.
    pub slots: Vec<Arc<BakedSlot>>,
    /// What can be given a material of its own.
    pub parts: Vec<Part>,
    /// What it can be split into.
    pub pieces: Vec<Piece>,
    /// Those of its file. A part has none.
    pub lights: Vec<Light>,
}

/// One progressive mesh of a model.
#[derive(Debug, PartialEq)]
pub struct BakedMesh {
    /// The geometry.
    pub chain: LodChain,
    /// The lowest and the highest corner, in its own space. The chain's positions count from the first.
    pub bounds: [[f64; 3]; 2],
    /// Indexed by the parts of its levels.
    pub slots: Vec<Arc<BakedSlot>>,
    /// From its own space to the model's, for each of its instances.
    pub placements: Vec<Similarity>,
    /// One for each link of the chain.
    pub(crate) blobs: Vec<Blob>,
    pub(crate) collision: Option<CollisionChain>,
}

/// A model whose geometry is not simplified yet. It needs its file's meshes no longer, which halves the memory.
pub(super) struct UnbakedModel {
    /// With no meshes and no slots.
    model: BakedModel,
    meshes: Vec<InstancedMesh>,
    slots: BTreeMap<SlotKey, SlotSource>,
    textures: Arc<TextureMemo>,
}

struct SlotSource {
    material: Material,
    parts: Vec<String>,
}

impl UnbakedModel {
    /// The part of `file` that has that name, or else all of it.
    pub(super) fn of(
        file: &ModelFile,
        part: Option<&str>,
        settings: &ModelSettings,
    ) -> Result<Self> {
        let ModelFile { graph, hierarchy, conventions, textures } = file;
        let top = part.map(|part| file.node_named(part)).transpose()?;
        let meshes = file.meshes(top, settings)?;
        let origin = file.origin_of(top, settings) + DVec3::from(settings.origin);
        let bounds = top.map_or(hierarchy.whole_bounds(), |top| hierarchy.bounds_of(top));
        let up = settings.up.unwrap_or(conventions.up);
        let lights = graph.lights.iter().filter(|_| top.is_none());
        let model = BakedModel {
            settings: settings.clone(),
            conventions: *conventions,
            bounds: bounds.unwrap_or_default().map(|corner| (corner - origin).into()),
            meshes: Vec::new(),
            slots: Vec::new(),
            parts: hierarchy.parts(top, origin),
            pieces: if top.is_none() { hierarchy.pieces(graph, up, origin) } else { Vec::new() },
            lights: lights
                .map(|light| Light { position: light.position - origin, ..light.clone() })
                .collect(),
        };
        let source_of = |&key: &SlotKey| {
            let around = std::iter::successors(key.part, |&node| graph.nodes[node].parent);
            let names = around.filter_map(|node| hierarchy.names[node].clone());
            let parts = names.filter(|name| settings.separate_parts.contains(name)).collect();
            (
                key,
                SlotSource { material: graph.materials[usize::from(key.material)].clone(), parts },
            )
        };
        let slots = meshes.iter().flat_map(|mesh| &mesh.slots).map(source_of).collect();
        Ok(Self { model, meshes, slots, textures: textures.clone() })
    }

    /// The materials of its slots.
    fn materials(&self) -> impl Iterator<Item = &Material> {
        self.slots.values().map(|slot| &slot.material)
    }

    /// An image that cannot be read does not fail the model: the reason is returned beside it.
    pub(super) fn bake(self, context: BakeContext) -> (BakedModel, Vec<String>) {
        let (chains, BakedMaterials { materials, failures }) = rayon::join(
            || self.chains(context),
            || self.textures.bake(&self.materials().collect::<Vec<_>>(), context.cache),
        );
        let Self { model, meshes, slots, .. } = self;
        let areas = areas_of(&meshes);
        let slots = slots.into_iter().zip(materials).map(|((key, source), material)| {
            let ([area, uv_area], SlotSource { material: source, parts }) = (areas[&key], source);
            let repeat_size = (uv_area > 0.0 && area > 0.0).then(|| (area / uv_area).sqrt() as f32);
            let name = source.name.clone();
            let is_solid = material.is_solid();
            (
                key,
                Arc::new(BakedSlot { name, parts, material, is_solid, area, repeat_size, source }),
            )
        });
        let slots: BTreeMap<_, _> = slots.collect();
        let meshes = meshes.into_par_iter().zip(chains).map(|(mesh, chain)| {
            let slots: Vec<_> = mesh.slots.iter().map(|key| slots[key].clone()).collect();
            Arc::new(BakedMesh::of(mesh, chain, slots, model.settings.origin.into(), context))
        });
        let meshes = meshes.collect();
        (BakedModel { meshes, slots: slots.into_values().collect(), ..model }, failures)
    }

    fn chains(&self, context: BakeContext) -> Vec<LodChain> {
        let size_of = |each: &InstancedMesh| each.mesh.triangles.len();
        let largest = self.meshes.iter().map(size_of).max();
        let chain_of = |each: &InstancedMesh| {
            // The others are done by the time that the largest is, and still hear that the work is given up.
            let share = f32::from(Some(size_of(each)) == largest);
            context.cache.chain(&each.mesh, &self.model.settings.lod, |done| {
                (context.progress)(done * share);
            })
        };
        self.meshes.par_iter().map(chain_of).collect()
    }
}

/// For each slot, the area of its faces, and the area of their texture coordinates.
fn areas_of(meshes: &[InstancedMesh]) -> BTreeMap<SlotKey, [f64; 2]> {
    let mut areas = BTreeMap::<_, [f64; 2]>::new();
    for InstancedMesh { mesh, slots, .. } in meshes {
        for (key, [surface, texture]) in slots.iter().zip(mesh.areas()) {
            let sum = areas.entry(*key).or_default();
            *sum = [sum[0] + surface, sum[1] + texture];
        }
    }
    areas
}

impl BakedModel {
    /// The axis that points up in it.
    pub fn up(&self) -> Up {
        self.settings.up.unwrap_or(self.conventions.up)
    }

    /// How many triangles its finest levels draw.
    pub fn triangles(&self) -> usize {
        let of = |mesh: &Arc<BakedMesh>| {
            mesh.chain.links.last().map_or(0, |finest| finest.triangles) * mesh.placements.len()
        };
        self.meshes.iter().map(of).sum()
    }

    /// The blobs of its meshes, then those of its own textures.
    pub(crate) fn blob_ids(&self) -> impl Iterator<Item = BlobId> {
        let textures = self.slots.iter().flat_map(|slot| slot.material.textures.iter().flatten());
        let levels = self.meshes.iter().flat_map(|mesh| &mesh.blobs);
        levels.map(|blob| blob.id).chain(textures.flat_map(Texture::blob_ids))
    }
}

impl BakedMesh {
    /// `origin` is moved to zero here, after simplifying, so that a model keeps its chain when it is recentred.
    fn of(
        InstancedMesh { mesh, mut placements, .. }: InstancedMesh,
        chain: LodChain,
        slots: Vec<Arc<BakedSlot>>,
        origin: DVec3,
        context: BakeContext,
    ) -> Self {
        let mut bounds = mesh.bounds();
        drop(mesh);
        if placements == [Similarity::IDENTITY] {
            bounds = bounds.map(|corner| corner - origin);
        } else {
            placements.iter_mut().for_each(|placement| placement.translation -= origin);
        }
        Self {
            collision: CollisionChain::of(&chain, &slots, context.cache),
            bounds: bounds.map(Into::into),
            blobs: chain.links.iter().map(|link| Blob::new(&link.bytes[..])).collect(),
            chain,
            slots,
            placements,
        }
    }

    /// The finest level that is handled in a few milliseconds at all of its placements: enough to click on, or for a
    /// thumbnail. Its origin is in the mesh's own space.
    pub fn rough_level(&self) -> Level {
        let most = 8000.min(200_000 / self.placements.len());
        let quick = self.chain.links.iter().rposition(|link| link.triangles <= most);
        Level { origin: self.bounds[0], ..self.chain.decode(quick.unwrap_or(0)) }
    }
}
