//! The texture of a spray of leaves.

use farfield_formats::features::plants::Leaf;
use glam::{Vec2, Vec4, vec2};

use super::random;
use crate::pattern::{SIDE, with_mipmaps};
use crate::tile::Texel;

/// A stalk up the middle, with shoots on either side, and leaves along all of them.
struct Spray {
    shoots: u32,
    /// How far up the stalk the last one begins.
    reach: f32,
    /// From its foot to its tip, for the first and for the last.
    first: Vec2,
    last: Vec2,
    width: f32,
    leaves: u32,
    /// Its length and half width.
    leaf: Vec2,
}

impl Spray {
    fn of(leaf: Leaf) -> Self {
        let (shoots, reach, first, last, width, leaves, leaf) = match leaf {
            Leaf::Broad => (8, 0.62, [0.34, 0.2], [0.12, 0.24], 0.004, 6, [0.14, 0.036]),
            Leaf::Needles => (16, 0.82, [0.42, 0.32], [0.07, 0.13], 0.008, 34, [0.05, 0.007]),
            Leaf::Frond => (60, 0.9, [0.52, 0.1], [0.24, 0.09], 0.008, 0, [0.0; 2]),
            Leaf::Blades => (17, 0.0, [0.42, 0.3], [0.12, 0.98], 0.013, 0, [0.0; 2]),
        };
        Self {
            shoots,
            reach,
            first: first.into(),
            last: last.into(),
            width,
            leaves,
            leaf: leaf.into(),
        }
    }
}

/// Signed texels with their mipmaps, from the stalk's foot on: the tone in red, and the cover in alpha.
pub fn leaves(leaf: Leaf) -> Vec<Texel> {
    let (spray, mut texels) = (Spray::of(leaf), vec![Vec4::NEG_W; SIDE * SIDE]);
    for shoot in 0..=spray.shoots {
        let (share, side) = (shoot as f32 / spray.shoots as f32, (shoot % 2) as f32 * 2.0 - 1.0);
        let along = spray.first.lerp(spray.last, share * share)
            * vec2(side, 1.0)
            * (0.9 + 0.1 * random(shoot, 1));
        let (foot, way) = match leaf {
            Leaf::Blades => (
                vec2(0.5 + 0.22 * random(shoot, 2), -0.25),
                along * vec2(random(shoot, 3), 1.0) + Vec2::Y * 0.25,
            ),
            _ if shoot == spray.shoots => (vec2(0.5, -0.1), Vec2::Y),
            _ => (vec2(0.5, 0.06 + share * spray.reach), along),
        };
        let tone = if spray.leaves > 0 { -0.8 } else { 0.5 * random(shoot, 4) };
        paint(
            &mut texels,
            foot,
            way,
            if shoot == spray.shoots { 0.012 } else { spray.width },
            tone,
        );
        for index in 1..=spray.leaves {
            let (key, share) = (shoot * 64 + index, index as f32 / spray.leaves as f32);
            let splay = ((index % 2) as f32 * 2.0 - 1.0) * (1.3 - share) + 0.3 * random(key, 5);
            let blade = way.normalize().rotate(vec2(1.0, splay).normalize()) * spray.leaf.x;
            paint(
                &mut texels,
                foot + way * share,
                blade,
                spray.leaf.y,
                0.45 * random(key, 6) + 0.5 * share - 0.25,
            );
        }
    }
    with_mipmaps(texels)
}

/// A pointed oval, whose halves differ in tone.
fn paint(texels: &mut [Vec4], foot: Vec2, way: Vec2, half_width: f32, tone: f32) {
    let [first, last] = [foot.min(foot + way) - half_width, foot.max(foot + way) + half_width]
        .map(|corner| (corner * SIDE as f32).to_array().map(|at| (at as usize).clamp(1, SIDE - 2)));
    for row in first[1]..=last[1] {
        for column in first[0]..=last[0] {
            let from_foot = vec2(column as f32, row as f32) / SIDE as f32 - foot;
            let (along, across) =
                (from_foot.dot(way) / way.length_squared(), from_foot.perp_dot(way) / way.length());
            let cover = ((half_width * 4.0 * along * (1.0 - along) - across.abs()) * SIDE as f32
                + 0.5)
                .clamp(0.0, 1.0);
            let texel = &mut texels[row * SIDE + column];
            *texel = texel.lerp(
                Vec4::new(tone + 0.12 * across.signum() + 0.3 * (along - 0.5), 0.0, 0.0, 1.0),
                cover,
            );
        }
    }
}
