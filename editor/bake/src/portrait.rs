//! Thumbnails of assets and materials, drawn on the CPU so that any thread can make them.

use farfield_formats::features::materials::Map;
use farfield_formats::features::models::mesh::Shape;
use farfield_formats::world::Srgb;
use farfield_world::sky::linear;
use glam::{Mat3, Vec2, Vec3, Vec3Swizzles, vec2, vec3};
use image::imageops::thumbnail;
use image::{Rgba, RgbaImage};

use crate::asset::Content;
use crate::model::to_srgb;
use crate::{Asset, BakedHeightmap, BakedMaterial, BakedModel};

pub(crate) const PORTRAIT_PX: u32 = 144;

/// Shapes are drawn at this size and then shrunk, which smooths their edges.
const DRAWN_PX: u32 = PORTRAIT_PX * 2;

impl Asset {
    /// A square picture of it, with its colours multiplied by their alpha. A painted layer has none.
    pub fn portrait(&self) -> Option<RgbaImage> {
        let picture = match &self.content {
            Content::Model(model) => of_model(model),
            Content::Picture(texture) => {
                image::load_from_memory(&texture.sharpest().bytes).ok()?.into()
            }
            Content::Heightmap(map) => of_heights(map),
            Content::Paint(_) => return None,
        };
        Some(thumbnail(&picture, PORTRAIT_PX, PORTRAIT_PX))
    }
}

impl BakedMaterial {
    /// The same, on a ball.
    pub fn portrait(&self) -> RgbaImage {
        let paint = Paint::of(self);
        let ball = RgbaImage::from_fn(DRAWN_PX, DRAWN_PX, |x, y| {
            let at = (vec2(x as f32, y as f32) / DRAWN_PX as f32 - 0.5) * vec2(2.2, -2.2);
            let Some(depth) = Some(1.0 - at.length_squared()).filter(|&depth| depth > 0.0) else {
                return Rgba([0; 4]);
            };
            let uv = vec2(at.x.atan2(depth.sqrt()), -at.y.asin()) * 0.3;
            lit(paint.at(uv).unwrap_or_default(), at.extend(depth.sqrt()))
        });
        thumbnail(&ball, PORTRAIT_PX, PORTRAIT_PX)
    }
}

struct Paint {
    colour: Vec3,
    map: Option<RgbaImage>,
    tiling: Vec2,
    cutoff: u8,
}

impl Paint {
    fn of(material: &BakedMaterial) -> Self {
        let finish = material.settings.finish;
        Self {
            colour: linear(finish.colour),
            map: material.picture(Map::Colour).map(|map| thumbnail(&map, DRAWN_PX, DRAWN_PX)),
            tiling: finish.tiling.into(),
            cutoff: finish.cutoff,
        }
    }

    /// In linear light. `None` where it is cut out.
    fn at(&self, uv: Vec2) -> Option<Vec3> {
        let Some(map) = &self.map else { return Some(self.colour) };
        let texel = ((uv * self.tiling).rem_euclid(Vec2::ONE) * DRAWN_PX as f32).to_array();
        let [x, y] = texel.map(|along| (along as u32).min(DRAWN_PX - 1));
        let Rgba([r, g, b, alpha]) = map[(x, y)];
        (alpha >= self.cutoff).then(|| self.colour * linear(Srgb([r, g, b])))
    }
}

/// Under a light from over the viewer's left shoulder.
fn lit(albedo: Vec3, normal: Vec3) -> Rgba<u8> {
    let light = 0.4 + 0.15 * normal.y + 1.2 * normal.dot(vec3(-0.5, 0.6, 0.62)).max(0.0);
    let [r, g, b] = (albedo * light).to_array().map(|channel| to_srgb(channel.into()));
    Rgba([r, g, b, u8::MAX])
}

fn of_model(model: &BakedModel) -> RgbaImage {
    let (level, turn) =
        (model.rough_level(), Mat3::from_rotation_x(0.3) * Mat3::from_rotation_y(-0.6));
    let seen = |shape: &Shape| turn * Vec3::from(shape.position) * vec3(1.0, -1.0, 1.0);
    let shapes =
        level.parts.iter().flat_map(|part| &part.vertices).map(|vertex| seen(&vertex.fine));
    let [min, max] =
        shapes.fold([Vec3::MAX, Vec3::MIN], |[min, max], at| [min.min(at), max.max(at)]);
    let scale = DRAWN_PX as f32 * 0.9 / (max - min).xy().max_element();

    let mut picture = RgbaImage::new(DRAWN_PX, DRAWN_PX);
    let mut depths = vec![f32::MIN; picture.len() / 4];
    for part in &level.parts {
        let Some(slot) = model.slots.get(part.material as usize) else { continue };
        let paint = Paint::of(&slot.material);
        for triangle in part.indices.as_chunks::<3>().0 {
            let shapes = triangle.map(|index| part.vertices[usize::from(index)].fine);
            let corners = shapes
                .map(|shape| (seen(&shape) - min.midpoint(max)) * scale + DRAWN_PX as f32 / 2.0);
            for ([x, y], weights) in covered(corners.map(Vec3::xy)) {
                let blend = |of: [Vec3; 3]| Mat3::from_cols(of[0], of[1], of[2]) * weights;
                let (depth, nearest) = (blend(corners).z, &mut depths[(y * DRAWN_PX + x) as usize]);
                let uv = blend(shapes.map(|shape| Vec2::from(shape.uv).extend(0.0))).xy();
                if let Some(colour) = paint.at(uv).filter(|_| depth > *nearest) {
                    let normal = (turn * blend(shapes.map(|shape| shape.normal().into())))
                        .normalize_or(Vec3::Z);
                    let tint = blend(shapes.map(|shape| linear(Srgb(shape.colour()))));
                    (*nearest, picture[(x, y)]) =
                        (depth, lit(colour * tint, normal * normal.z.signum()));
                }
            }
        }
    }
    picture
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

fn of_heights(map: &BakedHeightmap) -> RgbaImage {
    let height = |x: u32, y: u32| {
        map.miniature[(y.min(PORTRAIT_PX - 1) * PORTRAIT_PX + x.min(PORTRAIT_PX - 1)) as usize]
    };
    RgbaImage::from_fn(PORTRAIT_PX, PORTRAIT_PX, |x, y| {
        let here = height(x, y);
        let normal = vec3(here - height(x + 1, y), height(x, y + 1) - here, 0.04).normalize();
        lit(vec3(0.08, 0.14, 0.06).lerp(vec3(0.6, 0.56, 0.5), here), normal)
    })
}
