//! Placed models.

use farfield_formats::stream::{Instance, Manifest, Mesh};
use farfield_world::sky::linear;
use farfield_world::space::Bounds;
use glam::{DVec3, Mat3, Mat4, Quat, Vec2, Vec3};

use crate::assets::{Assets, Key};
use crate::camera::Frustum;
use crate::frame::Frame;
use crate::gpu::{Gpu, GpuError, Indices, Layering, Pass, Program, Vertices};

/// A model smaller than this on screen is neither fetched nor drawn.
const SMALLEST_PX: f32 = 1.0;

pub(crate) struct GpuMesh(Vec<GpuPart>);

struct GpuPart {
    material: usize,
    vertices: Vertices,
    indices: Indices,
}

impl GpuMesh {
    pub(crate) fn new(gpu: &Gpu, mesh: &Mesh) -> Result<Self, GpuError> {
        let mut parts = Vec::new();
        for part in &mesh.parts {
            parts.push(GpuPart {
                material: part.material as usize,
                vertices: Vertices::new(gpu, part.vertices.as_flattened())?,
                indices: Indices::new(gpu, &part.indices)?,
            });
        }
        Ok(Self(parts))
    }
}

fn turn_and_scale(instance: &Instance) -> Mat3 {
    Mat3::from_quat(Quat::from_array(instance.rotation)) * instance.scale
}

/// The box around one placement of a model with these lowest and highest corners.
pub fn instance_bounds(corners: [[f32; 3]; 2], instance: &Instance) -> Bounds {
    let ([min, max], linear) = (corners.map(Vec3::from), turn_and_scale(instance));
    let centre = DVec3::from(instance.position_m) + (linear * ((min + max) / 2.0)).as_dvec3();
    let half = (linear.abs() * ((max - min) / 2.0)).as_dvec3();
    Bounds { min: centre - half, max: centre + half }
}

#[derive(Default)]
pub(crate) struct Models {
    /// Compiled only for a world that has models.
    program: Option<Program>,
    /// Indices of a model and of one of its instances.
    visible: Vec<(usize, usize)>,
}

impl Models {
    pub(crate) fn clear(&mut self) {
        self.visible.clear();
    }

    /// Finds what is in view and asks for it. Returns the distance to the nearest.
    pub(crate) fn update(
        &mut self,
        gpu: &Gpu,
        world: &Manifest,
        frustum: &Frustum,
        assets: &mut Assets,
    ) -> Result<f64, GpuError> {
        self.clear();
        let mut nearest_m = f64::MAX;
        for (model_index, model) in world.models.iter().enumerate() {
            let mut largest_px = 0.0_f32;
            for (index, instance) in model.instances.iter().enumerate() {
                let bounds = instance_bounds(model.bounds, instance);
                let distance_m = bounds.distance_to(frustum.camera.eye_m);
                let size_px = (bounds.min.distance(bounds.max) * frustum.focal_px
                    / (distance_m + 0.1)) as f32;
                if size_px >= SMALLEST_PX
                    && (frustum.sees(&bounds) || frustum.sees_reflected(&bounds))
                {
                    self.visible.push((model_index, index));
                    (largest_px, nearest_m) = (largest_px.max(size_px), nearest_m.min(distance_m));
                }
            }
            if largest_px > 0.0 {
                assets.want(Key::Mesh(model.mesh), largest_px * 2.0);
                for texture in model.materials.iter().filter_map(|material| material.texture) {
                    assets.want_picture(&world.textures[texture as usize], largest_px);
                }
            }
        }
        if self.program.is_none() && !world.models.is_empty() {
            self.program = Some(Program::new(gpu, &farfield_shaders::MODEL)?);
        }
        Ok(nearest_m)
    }

    pub(crate) fn draw(&mut self, pass: &mut Pass, frame: &Frame) {
        let Some(program) = &mut self.program else { return };
        frame.bind(program);
        for &(model, instance) in &self.visible {
            let model = &frame.world.models[model];
            let (instance, Some(mesh)) =
                (&model.instances[instance], frame.assets.mesh(model.mesh))
            else {
                continue;
            };
            let position_m = DVec3::from(instance.position_m);
            let mut offset_from_model = Mat4::from_mat3(turn_and_scale(instance));
            offset_from_model.w_axis = (position_m - frame.camera.eye_m).as_vec3().extend(1.0);
            let [horizon, open_sky] = frame.terrain.light_at(position_m);
            let sunlit = ((frame.light.to_sun.y - horizon) / 0.06 + 0.5).clamp(0.0, 1.0);
            program
                .set("u_offset_from_model", offset_from_model)
                .set("u_exposure", Vec2::new(sunlit, open_sky));

            for part in &mesh.0 {
                let Some(material) = model.materials.get(part.material) else { continue };
                let picture = material.texture.map(|index| &frame.world.textures[index as usize]);
                let texture = picture.and_then(|picture| frame.assets.picture(picture));
                let stand_in = picture
                    .filter(|_| texture.is_none())
                    .map_or(Vec3::ONE, |picture| linear(picture.average));
                program.set("u_colour", linear(material.colour) * stand_in);
                program.texture("u_texture", texture.unwrap_or(&frame.assets.white));

                pass.draw(
                    program,
                    Layering::TwoSided,
                    &part.vertices,
                    part.indices.all_triangles(),
                );
            }
        }
    }
}
