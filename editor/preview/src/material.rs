//! Draws one material on a shape, with the player's own shaders.

use farfield_engine::camera::ViewKind;
use farfield_engine::features::materials::{self, BoundMaterial};
use farfield_engine::features::models::instance_data;
use farfield_engine::features::shadows::{Cascade, ShadowMap};
use farfield_engine::features::transparency::{BlendPass, blend_passes};
use farfield_engine::gpu::{
    Gpu, GpuError, Instances, Pass, Program, ProgramCache, Rect, RenderState, Texture,
};
use farfield_engine::sky::{bind_light, palette_texture};
use farfield_formats::features::materials::{Map, Material};
use farfield_formats::features::relief::Method;
use farfield_formats::world::Sky;
use farfield_shaders::Flags;
use farfield_shaders::features::models::{MODEL, MODEL_SHADOW};
use farfield_world::sky::{DirectionalLight, Light, Weather, direction};
use glam::{Vec3, vec2};

use crate::model::{PreviewMesh, Staging};
use crate::shapes::RgbaView;

/// The cascades' half widths, in radii of the shape.
const CASCADES: [f64; 4] = [0.3, 0.6, 1.3, 1.4];

/// Where the relief in a picture comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rendering {
    /// The shader makes it up.
    Mapped(Method),
    /// The vertices move. The shape must come from [`displace`].
    Displaced,
}

/// What one picture shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Showing {
    /// Its indices of maps are not used.
    pub material: Material,
    /// It takes the place of the material's own method.
    pub rendering: Rendering,
    /// Whether to colour each pixel by the heights that it reads. Its alpha is then their count.
    pub heat: bool,
    /// Of unit length. It takes the place of the sky's sun.
    pub to_sun: Vec3,
    /// The camera, and how the shape is turned.
    pub staging: Staging,
    /// The middle of the shape, where the camera's eye counts from, and the radius around it.
    pub sphere: (Vec3, f32),
    /// Metres for each unit of the shape.
    pub scale: f32,
}

/// A material's maps, and the light of a sky.
pub struct MaterialPreview {
    gpu: Gpu,
    programs: ProgramCache,
    shadows: ShadowMap,
    sky: (Weather, Texture),
    /// For each [`Map`].
    maps: [Option<Texture>; Map::ALL.len()],
    white: Texture,
}

impl MaterialPreview {
    /// It has no maps yet.
    pub fn new(gpu: &Gpu, sky: &Sky) -> Result<Self, GpuError> {
        Ok(Self {
            gpu: gpu.clone(),
            programs: ProgramCache::default(),
            shadows: ShadowMap::new(gpu, ShadowMap::side_for(1080))?,
            sky: lit_by(gpu, sky)?,
            maps: Default::default(),
            white: Texture::tiling(gpu, [1, 1], &[u8::MAX; 4])?,
        })
    }

    /// Takes its light from this one from now on.
    pub fn set_sky(&mut self, sky: &Sky) -> Result<(), GpuError> {
        self.sky = lit_by(&self.gpu, sky)?;
        Ok(())
    }

    /// `picture` is a size in powers of two, and RGBA. Heights must have their cones.
    pub fn set_map(&mut self, map: Map, image: Option<RgbaView>) -> Result<(), GpuError> {
        self.maps[map as usize] = image
            .map(|RgbaView { size, rgba }| Texture::tiling(&self.gpu, size, rgba))
            .transpose()?;
        Ok(())
    }

    /// Fills `rect` of the bound framebuffer, with the shape on a ground of that sRGB colour.
    pub fn draw(
        &mut self,
        shape: &PreviewMesh,
        showing: &Showing,
        ground: [f32; 3],
        rect: Rect,
    ) -> Result<(), GpuError> {
        let Showing {
            mut material,
            rendering,
            heat,
            to_sun,
            staging,
            sphere: (middle, radius),
            scale,
        } = *showing;
        let method =
            if let Rendering::Mapped(method) = rendering { method } else { Method::Normals };
        (material.relief.method, material.built_in) = (method, None);
        material.maps = self.maps.each_ref().map(|texture| texture.as_ref().map(|_| 0));
        let textures = self.maps.each_ref().map(|texture| texture.as_ref().unwrap_or(&self.white));
        let bound = BoundMaterial { material: &material, textures, stand_ins: [Vec3::ONE; 2] };
        let displacement = vec2(material.relief.scale, material.relief.bias_in_force());

        let Self { gpu, programs, shadows, sky: (weather, palettes), .. } = self;
        let placing = materials::mapping_flags(&material)
            .and(Flags::DISPLACED.when(rendering == Rendering::Displaced));
        let lighting = materials::model_flags(&material)
            .and(Flags::SHADOWS)
            .and(Flags::SOFT_SHADOWS)
            .and(Flags::HEAT_MAP.when(heat));
        let caster = programs.wait_for(gpu, &MODEL_SHADOW.with(placing))?;
        let eye_m = staging.camera.eye_m * f64::from(scale);
        let placed = Instances::new(
            gpu,
            vec![instance_data(-eye_m.as_vec3(), scale, staging.rotation, 1.0, [1.0; 2])],
        )?;
        let draw = |pass: &mut Pass, program: &mut Program| {
            bound.bind(program);
            program.set("u_displacement", displacement);
            shape.parts.iter().for_each(|part| part.draw(pass, program, &placed, 0..1));
        };

        let (middle_m, radius_m) = ((middle * scale).as_dvec3(), f64::from(radius * scale));
        let cascades = CASCADES.map(|radii| Cascade { middle_m, half_width_m: radii * radius_m });
        shadows.fit(middle_m, to_sun, cascades, [true; 4]);
        shadows.draw(&mut |view| {
            let (mut pass, ViewKind::Shadow(shadow)) = (gpu.begin(view.rect), view.kind) else {
                return;
            };
            pass.clear(view.clear_colour);
            let program = (programs.get(caster).bind())
                .set("u_clip_from_offset", view.clip_from_offset)
                .set("u_depth_from_offset", shadow.depth_from_offset)
                .set("u_shift", (eye_m - middle_m).as_vec3());
            if materials::casts_shadow(&material) {
                pass.set_state(RenderState::TWO_SIDED);
                draw(&mut pass, program);
            }
        });

        let Light { key, fill, ambient } = weather.light();
        let light = Light {
            key: DirectionalLight { direction: to_sun, ..key },
            fill: DirectionalLight { light: Vec3::ZERO, ..fill },
            ambient,
        };
        gpu.begin(rect).clear(Vec3::from(ground).extend(0.0));
        if material.transparency.is_some() {
            draw_chequer(gpu, rect, Vec3::from(ground) + 0.25);
        }
        let mut pass = gpu.begin(rect);
        let clip_from_offset = staging.camera.clip_from_offset(rect.aspect(), staging.near * scale);
        for BlendPass { flags, state } in passes_of(&material) {
            let model = programs.wait_for(gpu, &MODEL.with(placing.and(lighting).and(flags)))?;
            let program = programs.get(model);
            bind_light(program.bind(), &light, direction(weather.sunward_deg, 0.0), palettes);
            program.texture("u_noise", &self.white);
            shadows.bind(program, eye_m);
            program
                .set("u_clip_from_offset", clip_from_offset)
                .set("u_pixel_m", staging.camera.pixel_m(rect.size[1]))
                .set("u_floor", f32::MIN);
            pass.set_state(state);
            draw(&mut pass, program);
        }
        Ok(())
    }
}

/// Gives a transparent material something to show through it.
fn draw_chequer(gpu: &Gpu, Rect { corner, size }: Rect, colour: Vec3) {
    const SIDE_PX: u32 = 48;
    let [columns, rows] = size.map(|side| side.div_ceil(SIDE_PX));
    let cells = (0..rows).flat_map(|y| (0..columns).map(move |x| [x, y]));
    for cell in cells.filter(|[x, y]| (x + y) % 2 == 0) {
        let offset = cell.map(|index| index * SIDE_PX);
        let square = Rect {
            corner: [0, 1].map(|axis| corner[axis] + offset[axis] as i32),
            size: [0, 1].map(|axis| SIDE_PX.min(size[axis] - offset[axis])),
        };
        gpu.begin(square).clear(colour.extend(0.0));
    }
}

/// The draw of a material's opaque pixels, if it has any, and then those that blend the rest.
fn passes_of(material: &Material) -> impl Iterator<Item = BlendPass> {
    let opaque =
        materials::opaque_state(material).map(|state| BlendPass { flags: Flags::NONE, state });
    let blended = material.transparency.map(|_| blend_passes(material));
    opaque.into_iter().chain(blended.into_iter().flatten())
}

/// Its bodies are raised, so that there is a light to drag. A sun that has set stays down if a moon is up.
fn lit_by(gpu: &Gpu, sky: &Sky) -> Result<(Weather, Texture), GpuError> {
    let mut sky = sky.clone();
    if sky.bodies.iter().any(|body| body.elevation_deg > 0.0) {
        sky.bodies.retain(|body| body.elevation_deg > 0.0);
    }
    sky.bodies.iter_mut().for_each(|body| body.elevation_deg = body.elevation_deg.max(20.0));
    let weather = Weather::of(&sky);
    palette_texture(gpu, &weather).map(|palettes| (weather, palettes))
}
