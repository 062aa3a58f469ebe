//! Draws one level of a model on its own.

use farfield_engine::camera::Camera;
use farfield_engine::features::materials::BoundMaterial;
use farfield_engine::features::models::{GpuPart, instance_data};
use farfield_engine::gpu::{
    Gpu, GpuError, Indices, Instances, Program, Rect, RenderState, Texture,
};
use farfield_formats::features::materials::{Map, Material};
use farfield_formats::features::models::mesh::Level;
use farfield_world::features::models::PackedPart;
use glam::{Quat, Vec3, Vec4};

/// Lines are drawn this much nearer than they are, so that their faces do not hide them.
const LINE_PULL: f32 = 1.002;

/// Edges of a level to draw in one colour.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Edges {
    /// In sRGB, with its opacity.
    pub colour: [f32; 4],
    /// For each part of the level, two indices for each edge.
    pub indices: Vec<Vec<u16>>,
}

/// A level on the GPU.
pub struct PreviewMesh {
    pub(crate) parts: Vec<GpuPart>,
    edges: Vec<(Vec4, Vec<Indices>)>,
    is_painted: bool,
}

impl PreviewMesh {
    /// Unless it `is_painted`, it shows only the colours of its vertices.
    pub fn new(
        gpu: &Gpu,
        level: &Level,
        edges: &[&Edges],
        is_painted: bool,
    ) -> Result<Self, GpuError> {
        let parts = level.parts.iter().map(|part| {
            let (vertices, indices) =
                (bytemuck::cast_slice(&part.vertices), bytemuck::cast_slice(&part.indices));
            GpuPart::new(gpu, PackedPart { material: part.material as usize, vertices, indices }, 1)
        });
        let edges = edges.iter().map(|Edges { colour, indices }| {
            let buffers = indices.iter().zip(&level.parts).map(|(indices, part)| {
                assert!(indices.iter().all(|&index| usize::from(index) < part.vertices.len()));
                Indices::new(gpu, indices)
            });
            Ok((Vec4::from(*colour), buffers.collect::<Result<_, _>>()?))
        });
        Ok(Self {
            parts: parts.collect::<Result<_, _>>()?,
            edges: edges.collect::<Result<_, GpuError>>()?,
            is_painted,
        })
    }
}

/// How a mesh is seen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Staging {
    /// Its eye counts from the model's lowest corner, as the model is turned, in the model's units.
    pub camera: Camera,
    /// The near plane.
    pub near: f32,
    /// How the model is turned.
    pub rotation: Quat,
    /// From the level before (0) to this one (1).
    pub morph: f32,
}

/// A model's materials, under a light that follows the camera.
pub struct ModelPreview {
    gpu: Gpu,
    program: Program,
    materials: Vec<Material>,
    textures: Vec<Texture>,
    white: Texture,
}

impl ModelPreview {
    /// The materials' colour maps are indices into `pictures`: each a size in powers of two, and RGBA.
    pub fn new<'a>(
        gpu: &Gpu,
        materials: &[Material],
        pictures: impl Iterator<Item = ([usize; 2], &'a [u8])>,
    ) -> Result<Self, GpuError> {
        Ok(Self {
            gpu: gpu.clone(),
            program: Program::new(gpu, &farfield_shaders::editor::MODEL_PREVIEW)?,
            materials: materials.to_vec(),
            textures: pictures
                .map(|(size, rgba)| Texture::tiling(gpu, size, rgba))
                .collect::<Result<_, _>>()?,
            white: Texture::tiling(gpu, [1, 1], &[u8::MAX; 4])?,
        })
    }

    /// Fills `rect` of the bound framebuffer, with the mesh on a ground of that sRGB colour.
    pub fn draw(
        &mut self,
        mesh: &PreviewMesh,
        staging: &Staging,
        ground: [f32; 3],
        rect: Rect,
    ) -> Result<(), GpuError> {
        let Staging { camera, near, rotation, morph } = *staging;
        let placed = Instances::new(
            &self.gpu,
            vec![instance_data(-camera.eye_m.as_vec3(), 1.0, rotation, morph, [1.0; 2])],
        )?;
        let (mut pass, [right, up, forward]) = (self.gpu.begin(rect), camera.axes());
        pass.clear(Vec3::from(ground).extend(1.0));
        pass.set_state(RenderState::TWO_SIDED);
        let program = self.program.bind();
        program
            .set("u_clip_from_offset", camera.clip_from_offset(rect.aspect(), near))
            .set("u_to_light", (up * 0.7 - right * 0.6 - forward * 0.6).normalize())
            .set("u_line", Vec4::ZERO);
        let unpainted = Material::default();
        for part in &mesh.parts {
            let material = match self.materials.get(part.slot) {
                Some(own) if mesh.is_painted => own,
                _ => &unpainted,
            };
            let texture = material.maps[Map::Colour as usize]
                .and_then(|index| self.textures.get(index as usize));
            let textures = [texture.unwrap_or(&self.white); Map::ALL.len()];
            BoundMaterial { material, textures, stand_ins: [Vec3::ONE; 2] }.bind(program);
            part.draw(&mut pass, program, &placed, 0..1);
        }
        program.set("u_clip_from_offset", camera.clip_from_offset(rect.aspect(), near * LINE_PULL));
        pass.set_state(RenderState::TRANSPARENT);
        for (colour, buffers) in &mesh.edges {
            program.set("u_line", *colour);
            for (indices, part) in buffers.iter().zip(&mesh.parts) {
                pass.draw_instances(program, &part.mesh, indices.all_lines(), &placed, 0..1);
            }
        }
        Ok(())
    }
}
