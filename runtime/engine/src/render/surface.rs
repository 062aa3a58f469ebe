//! One surface of the ground, as `add_surface` in the shaders takes it.

use farfield_formats::world::Surface;
use farfield_world::features::GeneratedTexture;
use farfield_world::sky::linear;
use glam::Vec4;

use super::{SurfaceImage, repeats_per_m};
use crate::assets::Assets;
use crate::gpu::Texture;

/// The second scale of each surface is nine times the first. The shader's rotation of it shrinks it five times, which
/// this makes up for.
const FAR_SCALE: f32 = 9.0 * 5.0;

/// What a surface's texture is. `surface.glsl` has the same numbers.
#[derive(Clone, Copy)]
enum SurfaceKind {
    Pattern,
    Image,
    Material,
}

pub(crate) struct BoundSurface<'a> {
    pub(crate) texture: &'a Texture,
    /// Two colours, each with the repeats per metre of one of the two scales.
    pub(crate) dark: Vec4,
    pub(crate) light: Vec4,
    pub(crate) kind: f32,
}

impl<'a> BoundSurface<'a> {
    /// `image` takes the place of the surface's pattern.
    pub(crate) fn of(
        surface: &Surface<u32, u32>,
        image: Option<SurfaceImage>,
        assets: &'a Assets,
    ) -> Self {
        let (texture, [dark, light], kind) = match image {
            Some(SurfaceImage { texture, mean, tint, is_material }) => {
                match texture.and_then(|key| assets.texture(key)) {
                    Some(texture) if is_material => (texture, [mean, tint], SurfaceKind::Material),
                    Some(texture) => (texture, [mean, tint], SurfaceKind::Image),
                    None => (&assets.blanks()[0], [mean * tint; 2], SurfaceKind::Pattern),
                }
            }
            None => {
                let texture = assets.generated(GeneratedTexture::Surface(surface.pattern));
                (texture, [surface.dark, surface.light].map(linear), SurfaceKind::Pattern)
            }
        };
        Self {
            texture,
            dark: dark.extend(repeats_per_m(surface.size_m)),
            light: light.extend(repeats_per_m(surface.size_m * FAR_SCALE)),
            kind: f32::from(kind as u8),
        }
    }
}
