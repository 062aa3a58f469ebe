//! Bakes ambient occlusion into tints, by tracing rays through a tree of boxes.

use glam::{Quat, Vec3};

use crate::material::rgb;
use crate::mesh::{Face, Mesh};
use crate::shapes::around;

const RAYS: usize = 96;

/// The tint of a point that sees no sky. Light bounces, so it is warm rather than black.
const DEEPEST: Vec3 = rgb(0x5c_554e);

/// Only what lies within `reach_m` of a point shades it.
pub(crate) fn bake(mesh: &mut Mesh, reach_m: f32) {
    let tree = Tree::new(&mut mesh.faces.iter().flat_map(Face::triangles).collect::<Vec<_>>());
    mesh.stain(|position, normal| {
        let openness = |normal: Vec3| {
            let frame = Quat::from_rotation_arc(Vec3::Y, normal);
            let escapes = |&ray: &usize| {
                // A sunflower spiral on a disc, lifted to the dome, weights rays by their cosine.
                let area = (ray as f32 + 0.5) / RAYS as f32;
                let direction = around(ray as f32 * 0.618_034, area.sqrt(), (1.0 - area).sqrt());
                !tree.blocks(position + normal * 0.04, frame * direction * reach_m)
            };
            (0..RAYS).filter(escapes).count() as f32 / RAYS as f32
        };
        // Sails and leaves show both sides, and the inside of a solid never wins.
        let open = openness(normal).max(openness(-normal));
        // A corner that is buried in another part would blacken the whole of its face.
        DEEPEST.lerp(Vec3::ONE, if open < 0.04 { 0.45 } else { open })
    });
}

enum Tree {
    Leaf([Vec3; 3]),
    Fork { low: Vec3, high: Vec3, halves: Box<[Tree; 2]> },
}

impl Tree {
    fn new(triangles: &mut [[Vec3; 3]]) -> Self {
        if let [only] = triangles {
            return Self::Leaf(*only);
        }
        let points = || triangles.as_flattened().iter().copied();
        let low = points().fold(Vec3::INFINITY, Vec3::min);
        let high = points().fold(Vec3::NEG_INFINITY, Vec3::max);
        let axis = (high - low).max_position();
        let middle = |[a, b, c]: &[Vec3; 3]| (a + b + c)[axis];
        triangles.sort_by(|a, b| middle(a).total_cmp(&middle(b)));
        let (first, second) = triangles.split_at_mut(triangles.len() / 2);
        Self::Fork { low, high, halves: Box::new([Self::new(first), Self::new(second)]) }
    }

    /// Whether anything lies between `from` and `from + span`.
    fn blocks(&self, from: Vec3, span: Vec3) -> bool {
        match *self {
            Self::Fork { low, high, ref halves } => {
                let (to_low, to_high) = ((low - from) / span, (high - from) / span);
                let enters = to_low.min(to_high).max_element().max(0.0);
                let leaves = to_low.max(to_high).min_element().min(1.0);
                enters <= leaves && halves.iter().any(|half| half.blocks(from, span))
            }
            // Cramer's rule gives the crossing's barycentric coordinates and its share of the span.
            Self::Leaf([a, b, c]) => {
                let (normal, sweep) = ((b - a).cross(c - a), (a - from).cross(span));
                let scale = span.dot(normal).recip();
                let (u, v) = (sweep.dot(c - a) * scale, -sweep.dot(b - a) * scale);
                let share = (a - from).dot(normal) * scale;
                u >= 0.0 && v >= 0.0 && u + v <= 1.0 && (0.0..=1.0).contains(&share)
            }
        }
    }
}
