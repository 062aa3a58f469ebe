//! A known height field, drawn by each method and as dense geometry.

use std::f32::consts::TAU;

use farfield_engine::{Camera, Gpu, Target};
use farfield_formats::features::materials::{Map, Material};
use farfield_formats::features::relief::Relief;
use farfield_formats::world::Sky;
use farfield_preview::{
    Blank, MaterialPreview, PreviewMesh, Rendering, RgbaView, Showing, Staging, displace,
};
use farfield_world::features::relief::add_cones;
use glam::{Quat, Vec2, Vec3, vec2, vec3};
use image::{Rgba, RgbaImage};

const SIDE: u32 = 512;

/// From the plane's normal.
pub(crate) const ANGLES_DEG: [f32; 3] = [0.0, 45.0, 75.0];

/// Rounded hills with level tops, and ripples on them.
pub(crate) fn hills(uv: Vec2) -> f32 {
    let wave = |turns: Vec2| (uv.dot(turns) * TAU).sin();
    (0.52 + 0.5 * wave(vec2(2.0, 1.0)) * wave(vec2(-1.0, 2.0))).min(0.92)
        + 0.02 * wave(vec2(9.0, 5.0))
}

/// Every place has a colour that those around it lack.
pub(crate) fn patches(uv: Vec2) -> Vec3 {
    vec3(uv.x * 5.0, uv.y * 5.0, (uv.x + uv.y) * 3.0).map(|turns| 0.42 + 0.3 * (turns * TAU).sin())
}

pub(crate) fn image_of(colour: impl Fn(Vec2) -> Vec3) -> RgbaImage {
    let texel = |x, y| {
        Rgba(
            colour((vec2(x as f32, y as f32) + 0.5) / SIDE as f32)
                .extend(1.0)
                .to_array()
                .map(|share| (share * 255.0).round() as u8),
        )
    };
    RgbaImage::from_fn(SIDE, SIDE, texel)
}

/// The middle of a plane, with the relief on it.
pub(crate) struct Trial {
    gpu: Gpu,
    preview: MaterialPreview,
    plain: PreviewMesh,
    displaced: PreviewMesh,
    pub(crate) material: Material,
    pub(crate) to_sun: Vec3,
    pub(crate) width_px: u32,
    pub(crate) heat: bool,
}

impl Trial {
    /// The sun is so high that nothing shades anything.
    pub(crate) fn new(
        gpu: &Gpu,
        height: impl Fn(Vec2) -> f32,
        colour: impl Fn(Vec2) -> Vec3,
    ) -> Self {
        let (mut heights, size) = (image_of(|uv| Vec3::splat(height(uv))), [SIDE as usize; 2]);
        add_cones(heights.as_chunks_mut().0, size[0]);
        let material = Material {
            relief: Relief { scale: 0.06, self_shadow: 0.0, ..Relief::default() },
            ..Material::default()
        };
        let mut sky = Sky::default();
        sky.bodies[0].strength = 1.2;
        let (mut preview, plane) = (MaterialPreview::new(gpu, &sky).unwrap(), Blank::Plane.level());
        preview.set_map(Map::Height, Some(RgbaView { size, rgba: &heights })).unwrap();
        preview.set_map(Map::Colour, Some(RgbaView { size, rgba: &image_of(colour) })).unwrap();
        let dense = displace(
            &plane,
            RgbaView { size, rgba: &heights },
            &material.finish,
            1.0,
            2 * size[0] * size[1],
        );
        let [plain, displaced] =
            [plane, dense].map(|level| PreviewMesh::new(gpu, &level, &[], true).unwrap());
        Self {
            gpu: gpu.clone(),
            preview,
            plain,
            displaced,
            material,
            to_sun: vec3(0.4, 1.0, 0.2).normalize(),
            width_px: 384,
            heat: false,
        }
    }

    /// The camera looks north, and sees none of the plane's edges.
    pub(crate) fn draw(&mut self, rendering: Rendering, angle_deg: f32) -> RgbaImage {
        const DISTANCE: f32 = 2.0;
        let (middle, squash) = (Blank::Plane.size() / 2.0, angle_deg.to_radians().cos());
        let fov_deg = 2.0 * (0.28 * squash / DISTANCE).atan().to_degrees();
        let mut camera = Camera { pitch_deg: angle_deg - 90.0, fov_deg, ..Camera::default() };
        camera.eye_m = (middle - camera.forward() * DISTANCE).as_dvec3();
        let staging = Staging { camera, near: 1.0, rotation: Quat::IDENTITY, morph: 1.0 };
        let Self { material, to_sun, heat, .. } = *self;
        let showing = Showing {
            material,
            rendering,
            heat,
            to_sun,
            staging,
            sphere: (middle, middle.length()),
            scale: 1.0,
        };

        let size = [self.width_px, (self.width_px as f32 * squash) as u32];
        let (target, shape) = (
            Target::new(&self.gpu, size).unwrap(),
            if rendering == Rendering::Displaced { &self.displaced } else { &self.plain },
        );
        let pixels = target.while_bound(|| {
            self.preview.draw(shape, &showing, [1.0, 0.0, 1.0], target.rect()).unwrap();
            self.gpu.read_pixels(size)
        });
        self.gpu.check().unwrap();
        RgbaImage::from_raw(size[0], size[1], pixels).unwrap()
    }

    /// How many heights a pixel reads, on average.
    pub(crate) fn reads(&mut self, rendering: Rendering, angle_deg: f32) -> f64 {
        self.heat = true;
        let counts = self.draw(rendering, angle_deg);
        self.heat = false;
        counts.pixels().map(|pixel| f64::from(pixel[3])).sum::<f64>() / counts.pixels().len() as f64
    }
}

/// The mean difference of a channel, out of 255.
pub(crate) fn error(found: &RgbaImage, truth: &RgbaImage) -> f64 {
    let apart = |(a, b): (&Rgba<u8>, &Rgba<u8>)| {
        (0..3).map(|channel| f64::from(a[channel].abs_diff(b[channel]))).sum::<f64>()
    };
    found.pixels().zip(truth.pixels()).map(apart).sum::<f64>() / (3 * truth.pixels().len()) as f64
}
