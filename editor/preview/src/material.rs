//! Draws one material on a shape, with the player's own shaders. Only the editor uses this, so the
//! web player does not carry it.

mod shapes;

pub use shapes::{Blank, displace};

use farfield_formats::features::materials::{Map, Material};
use farfield_formats::features::relief::Method;
use farfield_formats::world::Sky;
use farfield_shaders::{CASTER, Flags, MODEL};
use farfield_world::sky::{Lamp, Light, Weather, direction};
use glam::{Vec3, vec2};

use crate::gpu::{Pass, Instances, Program, Programs, Texture, Gpu, GpuError, Rect};
use crate::{PreviewMesh, Staging};
use crate::materials::{BoundMaterial, self};
use crate::models::mesh::instance_data;
use crate::shadows::Shadows;
use crate::sky::{bind_light, palette_texture};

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
    programs: Programs,
    shadows: Shadows,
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
            programs: Programs::default(),
            shadows: Shadows::new(gpu, Shadows::side_for(1080))?,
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
    pub fn set_map(
        &mut self,
        map: Map,
        picture: Option<([usize; 2], &[u8])>,
    ) -> Result<(), GpuError> {
        self.maps[map as usize] =
            picture.map(|(size, rgba)| Texture::tiling(&self.gpu, size, rgba)).transpose()?;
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
        let placing = materials::outline(&material.finish)
            .and(Flags::DISPLACED.when(rendering == Rendering::Displaced));
        let lighting =
            materials::features(&material).and(Flags::SHADOWS).and(Flags::HEAT.when(heat));
        let [caster, model] = [CASTER.with(placing), MODEL.with(placing.and(lighting))]
            .map(|shader| programs.need(gpu, &shader));
        let (caster, model, eye_m) = (caster?, model?, staging.camera.eye_m * f64::from(scale));
        let placed = Instances::new(
            gpu,
            vec![instance_data(-eye_m.as_vec3(), scale, staging.rotation, 1.0, [1.0; 2])],
        )?;
        let draw = |pass: &mut Pass, program: &mut Program| {
            bound.bind(program);
            program.set("u_displacement", displacement);
            shape.parts.iter().for_each(|part| part.draw(pass, program, (&placed, 0..1)));
        };

        let (middle_m, radius_m) = ((middle * scale).as_dvec3(), f64::from(radius * scale));
        shadows.fit(middle_m, to_sun, CASCADES.map(|radii| (middle_m, radii * radius_m)));
        shadows.draw(gpu, &mut |pass, cascade| {
            shadows.bind_caster(cascade, programs.get(caster));
            draw(pass, programs.get(caster).set("u_shift", (eye_m - middle_m).as_vec3()));
        });

        let Light { key, fill, ambient } = weather.light();
        let light = Light {
            key: Lamp { direction: to_sun, ..key },
            fill: Lamp { light: Vec3::ZERO, ..fill },
            ambient,
        };
        let (mut pass, program) = (gpu.begin(rect), programs.get(model));
        pass.clear(Vec3::from(ground).extend(0.0));
        bind_light(program, &light, direction(weather.sunward_deg, 0.0), palettes);
        program.texture("u_noise", &self.white);
        shadows.bind(program, eye_m);
        program
            .set(
                "u_clip_from_offset",
                staging.camera.clip_from_offset(rect.aspect(), staging.near * scale),
            )
            .set("u_pixel_m", staging.camera.pixel_m(rect.size[1]))
            .set("u_floor", f32::MIN);
        draw(&mut pass, program);
        Ok(())
    }
}

/// Its bodies are all up, so that there is a light to drag.
fn lit_by(gpu: &Gpu, sky: &Sky) -> Result<(Weather, Texture), GpuError> {
    let mut sky = sky.clone();
    sky.bodies.iter_mut().for_each(|body| body.elevation_deg = body.elevation_deg.max(20.0));
    let weather = Weather::of(&sky);
    palette_texture(gpu, &weather).map(|palettes| (weather, palettes))
}
