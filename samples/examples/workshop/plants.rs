//! Ivy and long grass, as textures cut out by their alpha and the cards that carry them.

use std::f32::consts::TAU;

use glam::{Quat, Vec2, Vec3, vec2, vec3};
use image::{DynamicImage, Rgba, RgbaImage};

use crate::material::{Finish, Material, rgb};
use crate::mesh::Mesh;
use crate::noise::{chance, ramp, scatter};
use crate::shapes::around;

/// `paint` gives the colour at a point of the unit square, or nothing where it is clear.
pub(crate) fn cut_out(paint: fn(Vec2) -> Option<Vec3>) -> DynamicImage {
    const SIDE: u32 = 256;
    let texel = |x, y| {
        // Filtering mixes clear texels into the edges, so they are green too.
        let colour = paint(vec2(x as f32, (SIDE - 1 - y) as f32) / SIDE as f32)
            .map_or(rgb(0x64_7c38).extend(0.0), |colour| colour.extend(1.0));
        // Few levels compress well.
        Rgba(colour.to_array().map(|channel| ((channel * 51.0) as u8).min(51) * 5))
    };
    RgbaImage::from_fn(SIDE, SIDE, texel).into()
}

/// A spray of five-lobed leaves, darker the deeper they lie.
pub(crate) fn ivy_leaves(uv: Vec2) -> Option<Vec3> {
    (0..85).find_map(|depth| {
        let key = Vec3::X * depth as f32;
        let centre = around(depth as f32 * 0.618, 0.41 * chance(key, 0).sqrt(), 0.0);
        let from_centre = uv - 0.5 - vec2(centre.x, centre.z);
        let from_tip = from_centre.angle_to(Vec2::from_angle(scatter(key).x - TAU / 4.0));
        let off_vein = (from_tip * 2.8).sin().abs();
        let size =
            (0.045 + 0.025 * chance(key, 1)) * (1.0 + 0.25 * from_tip.cos() - 0.3 * off_vein);
        let green = rgb(0x4c_7434).lerp(rgb(0x94_ac4c), chance(key, 2).powi(2));
        let shade = 1.1 - depth as f32 * 0.005 + 0.18 * ramp(0.25, 0.0, off_vein);
        (from_centre.length() < size).then_some(green * (shade + 0.06 * from_tip.signum()))
    })
}

/// A tuft, green at the root and dry at the tips.
pub(crate) fn grass_blades(uv: Vec2) -> Option<Vec3> {
    (0..70).find_map(|blade| {
        let key = Vec3::Y * blade as f32;
        let Vec3 { x: root, y: lean, z: vigour } = scatter(key);
        let up = uv.y / (0.72 + 0.25 * vigour - 0.2 * root.abs());
        let x = 0.5 + root * 0.28 + (root + lean) * 0.11 * up * up;
        let colour = rgb(0x5c_7430).lerp(rgb(0xd0_c474), up * (0.4 + 0.6 * chance(key, 0)));
        (uv.y > 0.02 && (uv.x - x).abs() < 0.011 * (1.0 - up * up)).then_some(colour)
    })
}

/// A spray of ivy that hangs out from a wall.
pub(crate) fn ivy(mesh: &mut Mesh, on_wall: Vec3, normal: Vec3) {
    let centre = on_wall + normal * (0.1 + 0.2 * chance(on_wall, 3)) + scatter(on_wall) * 0.12;
    let outward = (normal + scatter(centre) * 0.45 + Vec3::Y * 0.25).normalize();
    let right = Vec3::Y.cross(outward).normalize_or(Vec3::X) * (0.45 + 0.25 * chance(centre, 4));
    let right = Quat::from_axis_angle(outward, scatter(on_wall).y * 0.6) * right;
    card(mesh, Material::Ivy.tinted(0xd8_dcd8), centre, right, outward.cross(right));
}

/// Two crossed cards, which lean so that they catch the sky's light as the ground does.
pub(crate) fn tuft(mesh: &mut Mesh, root: Vec3, height_m: f32) {
    for turns in [0.0, 0.27] {
        let right = around(turns + chance(root, 5), height_m * 0.75, 0.0);
        let up = (Vec3::Y + scatter(root + right) * vec3(0.35, 0.1, 0.35)) * height_m / 2.0;
        card(mesh, Material::Grass.tinted(0xff_ffff), root + up, right, up);
    }
}

fn card(mesh: &mut Mesh, finish: Finish, centre: Vec3, right: Vec3, up: Vec3) {
    let corner = |uv: Vec2| (centre + right * (uv.x * 2.0 - 1.0) + up * (uv.y * 2.0 - 1.0), uv);
    mesh.face(finish.varied(centre).flat(), [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y].map(corner));
}
