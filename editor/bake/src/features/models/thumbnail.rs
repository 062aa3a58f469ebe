//! Rasterises a model for its thumbnail.

use farfield_formats::features::models::mesh::Shape;
use farfield_formats::world::Srgb;
use farfield_world::sky::linear;
use glam::{Mat3, Vec2, Vec3, Vec3Swizzles, vec2, vec3};
use image::RgbaImage;

use crate::BakedModel;
use crate::features::materials::AlbedoSampler;
use crate::thumbnail::{DRAWN_PX, lit};

impl BakedModel {
    /// Draws it from the front and a little above, on a transparent square of [`DRAWN_PX`].
    pub(crate) fn preview(&self) -> RgbaImage {
        let (level, rotation) =
            (self.rough_level(), Mat3::from_rotation_x(0.3) * Mat3::from_rotation_y(-0.6));
        let seen = |shape: &Shape| rotation * Vec3::from(shape.position) * vec3(1.0, -1.0, 1.0);
        let shapes =
            level.parts.iter().flat_map(|part| &part.vertices).map(|vertex| seen(&vertex.fine));
        let [min, max] =
            shapes.fold([Vec3::MAX, Vec3::MIN], |[min, max], at| [min.min(at), max.max(at)]);
        let scale = DRAWN_PX as f32 * 0.9 / (max - min).xy().max_element();

        let mut image = RgbaImage::new(DRAWN_PX, DRAWN_PX);
        let mut depths = vec![f32::MIN; image.len() / 4];
        for part in &level.parts {
            let Some(slot) = self.slots.get(part.material as usize) else { continue };
            let albedo = AlbedoSampler::of(&slot.material);
            for triangle in part.indices.as_chunks::<3>().0 {
                let shapes = triangle.map(|index| part.vertices[usize::from(index)].fine);
                let corners = shapes.map(|shape| {
                    (seen(&shape) - min.midpoint(max)) * scale + DRAWN_PX as f32 / 2.0
                });
                for ([x, y], weights) in covered(corners.map(Vec3::xy)) {
                    let blend = |of: [Vec3; 3]| Mat3::from_cols(of[0], of[1], of[2]) * weights;
                    let (depth, nearest) =
                        (blend(corners).z, &mut depths[(y * DRAWN_PX + x) as usize]);
                    let uv = blend(shapes.map(|shape| Vec2::from(shape.uv).extend(0.0))).xy();
                    if depth > *nearest
                        && let Some(colour) = albedo.at(uv)
                    {
                        let normal = (rotation * blend(shapes.map(|shape| shape.normal().into())))
                            .normalize_or(Vec3::Z);
                        let tint = blend(shapes.map(|shape| linear(Srgb(shape.colour()))));
                        (*nearest, image[(x, y)]) =
                            (depth, lit(colour * tint, normal * normal.z.signum()));
                    }
                }
            }
        }
        image
    }
}

/// The pixels of a triangle, each with the weights of its corners.
fn covered([a, b, c]: [Vec2; 3]) -> impl Iterator<Item = ([u32; 2], Vec3)> {
    let [first, last] = [a.min(b).min(c), a.max(b).max(c)]
        .map(|corner| corner.to_array().map(|along| (along as u32).min(DRAWN_PX - 1)));
    let pixels = (first[1]..=last[1]).flat_map(move |y| (first[0]..=last[0]).map(move |x| [x, y]));
    pixels.filter_map(move |pixel| {
        let [a, b, c] =
            [a, b, c].map(|corner| corner - vec2(pixel[0] as f32, pixel[1] as f32) - 0.5);
        let areas = vec3(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b));
        let weights = areas / areas.element_sum();
        weights.cmpge(Vec3::ZERO).all().then_some((pixel, weights))
    })
}
