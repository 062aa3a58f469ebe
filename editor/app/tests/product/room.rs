//! Models made of boxes, and pictures whose pixels can be read as light.

use glam::{Vec3, vec3};

use super::*;

/// A box's lowest and highest corner.
pub(crate) type Block = [Vec3; 2];

/// Ground with no pattern in it, and an albedo of about 0.28.
pub(crate) const GREY_GROUND: &str =
    r##"ground: (zones: [(surface: (pattern: Snow, dark: "#909090", light: "#909090"))])"##;

/// A sky that gives no light at all.
pub(crate) const BLACK_SKY: &str = r##"toward_sun: [(0, "#000000")], away_from_sun: [(0, "#000000")], bodies: [], clouds: [], visibility_m: 500000"##;

/// Four walls and a roof, 6 m square and 3 m high inside. The east wall has a door of that width in its middle.
pub(crate) fn room(wall_m: f32, door_m: f32) -> Vec<Block> {
    let (inner, outer, jamb) = (3.0, 3.0 + wall_m, door_m / 2.0);
    vec![
        [vec3(-outer, -1.0, -outer), vec3(-inner, 3.0, outer)],
        [vec3(-inner, -1.0, -outer), vec3(outer, 3.0, -inner)],
        [vec3(-inner, -1.0, inner), vec3(outer, 3.0, outer)],
        [vec3(inner, -1.0, -inner), vec3(outer, 3.0, -jamb)],
        [vec3(inner, -1.0, jamb), vec3(outer, 3.0, inner)],
        [vec3(-outer, 3.0, -outer), vec3(outer, 3.0 + wall_m, outer)],
    ]
}

/// Writes them as one model, whose material is called `default`.
pub(crate) fn write_blocks(dir: &TestDir, file: &str, blocks: &[Block]) {
    let mut lines = Vec::new();
    for (index, [low, high]) in blocks.iter().enumerate() {
        for bits in 0..8 {
            let corner = Vec3::select([1, 2, 4].map(|bit| bits & bit > 0).into(), *high, *low);
            lines.push(format!("v {} {} {}", corner.x, corner.y, corner.z));
        }
        for face in
            [[1, 3, 4, 2], [5, 6, 8, 7], [1, 2, 6, 5], [3, 7, 8, 4], [1, 5, 7, 3], [2, 4, 8, 6]]
        {
            lines.push(format!(
                "f {}",
                face.map(|corner| (corner + 8 * index).to_string()).join(" ")
            ));
        }
    }
    fs::write(dir.path(file), lines.join("\n")).unwrap();
}

/// Writes the scene `place` with these fields and `blocks.obj`, and draws its first view.
pub(crate) fn draw_place(dir: &TestDir, blocks: &[Block], fields: &str) -> RgbImage {
    write_plain(dir, "place", fields);
    write_blocks(dir, "place/blocks.obj", blocks);
    render(dir, "place", (200, 200))
}

/// The linear light of each channel, as the mean of the pixels around one. It holds under the tone curve's knee, at 0.55.
pub(crate) fn light_at(picture: &RgbImage, x: u32, y: u32) -> Vec3 {
    let pixels = (0..25).map(|index| picture[(x + index % 5 - 2, y + index / 5 - 2)]);
    pixels
        .map(|Rgb(bytes)| Vec3::from(bytes.map(|byte| (f32::from(byte) / 255.0).powf(2.2))))
        .sum::<Vec3>()
        / 25.0
}
