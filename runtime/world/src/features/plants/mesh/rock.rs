use std::f32::consts::{PI, TAU};

use farfield_formats::features::plants::Rock;
use glam::{Vec2, Vec3, vec3};

use super::{Mesh, Vertex, random, random_way};

const BREAKS: i32 = 18;

/// A ball of `rows` parallels.
pub(super) fn carve(rock: &Rock, rows: u16) -> Mesh {
    let (power, width) = (5.0 + 70.0 * rock.sharpness * rock.sharpness, 0.55 + 1.3 * rock.flatness);
    let stretch = vec3(width * 1.2, 1.0, width * 0.9);
    let mut mesh = Mesh::default();
    mesh.add_grid([rows * 3 / 2, rows], &|shares| {
        let [around, down] = [shares.x * TAU, shares.y * PI].map(Vec2::from_angle);
        let way = vec3(around.x * down.y, down.x, around.y * down.y);
        // A soft minimum of the distances to the breaks, whose gradient is the normal.
        let (mut sum, mut normal) = (1.0, way);
        for index in 0..BREAKS {
            let face =
                random_way(rock.seed, index).normalize() * (1.6 + 0.35 * random(rock.seed, index));
            let nearness = face.dot(way).max(1e-3);
            (sum, normal) =
                (sum + nearness.powf(power), normal + face * nearness.powf(power - 1.0));
        }
        let position = way * sum.powf(-1.0 / power) * stretch + Vec3::Y * 0.15;
        Vertex {
            position_m: position.into(),
            exposure: (0.45 + 1.2 * position.y).clamp(0.3, 1.0),
            normal: (normal / sum / stretch).normalize().into(),
            flex: 0.0,
            // From the side and from above at once, which stretches least and has no seam.
            uv: [0.45 * (position.x + 0.6 * position.y), 0.45 * (position.z - 0.8 * position.y)],
            phase: 0.0,
            leafiness: 0.0,
        }
    });
    mesh
}
