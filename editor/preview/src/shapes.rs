//! Shapes to try a material on, and any shape with the material's relief as true geometry.

use std::collections::HashMap;
use std::f32::consts::{PI, TAU};

use farfield_formats::features::materials::Finish;
use farfield_formats::features::models::mesh::{Level, Part, Shape, Tangents, Vertex};
use farfield_formats::world::Wrap;
use glam::{Vec2, Vec3, vec2, vec3};

/// A plain shape, on which one repeat is about one unit wide.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Blank {
    /// One repeat, lying level.
    Plane,
    /// One repeat on each side.
    Cube,
    /// Four repeats around, and two from pole to pole.
    Sphere,
}

impl Blank {
    /// Its highest corner. The lowest is the origin.
    pub fn size(self) -> Vec3 {
        match self {
            Self::Plane => vec3(1.0, 0.0, 1.0),
            Self::Cube => Vec3::ONE,
            Self::Sphere => Vec3::splat(4.0 / PI),
        }
    }

    /// Its triangles.
    pub fn level(self) -> Level {
        let middle = self.size() / 2.0;
        let side = |(right, down): (Vec3, Vec3)| {
            let normal = down.cross(right);
            grid(1, |uv| {
                let position =
                    middle + normal * middle + right * (uv.x - 0.5) + down * (uv.y - 0.5);
                Point { position, normal, uv, colour: [u8::MAX; 3], gradients: [right, down] }
            })
        };
        let parts = match self {
            Self::Plane => vec![side((Vec3::X, Vec3::Z))],
            Self::Cube => {
                let walls =
                    [Vec3::X, Vec3::Z, Vec3::NEG_X, Vec3::NEG_Z].map(|right| (right, Vec3::NEG_Y));
                walls
                    .into_iter()
                    .chain([(Vec3::X, Vec3::Z), (Vec3::X, Vec3::NEG_Z)])
                    .map(side)
                    .collect()
            }
            Self::Sphere => vec![grid(64, |share| {
                let ((east, south), (level, up)) =
                    ((share.x * TAU).sin_cos(), (share.y * PI).sin_cos());
                let (normal, right) =
                    (vec3(east * level, up, south * level), vec3(south, 0.0, -east));
                let gradients = [right / level.max(0.05), right.cross(normal)];
                Point {
                    position: middle + normal * middle,
                    normal,
                    uv: share * vec2(4.0, 2.0),
                    colour: [u8::MAX; 3],
                    gradients,
                }
            })],
        };
        Level { origin: [0.0; 3], parts }
    }
}

#[derive(Clone, Copy)]
struct Point {
    position: Vec3,
    normal: Vec3,
    uv: Vec2,
    colour: [u8; 3],
    gradients: [Vec3; 2],
}

impl Point {
    fn of(Vertex { fine, tangents, .. }: &Vertex) -> Self {
        let (position, normal, uv) = (fine.position.into(), fine.normal().into(), fine.uv.into());
        Self { position, normal, uv, colour: fine.colour(), gradients: tangents.gradients() }
    }

    fn halfway_to(&self, other: &Self) -> Self {
        Self {
            position: self.position.midpoint(other.position),
            normal: self.normal.midpoint(other.normal),
            uv: self.uv.midpoint(other.uv),
            colour: [0, 1, 2].map(|channel| self.colour[channel].midpoint(other.colour[channel])),
            gradients: [0, 1].map(|axis| self.gradients[axis].midpoint(other.gradients[axis])),
        }
    }

    fn vertex(&self) -> Vertex {
        let fine = Shape::new(self.position, self.normal.normalize_or_zero(), self.uv, self.colour);
        Vertex { fine, coarse: fine, tangents: Tangents::new(self.gradients) }
    }
}

/// A function of the unit square, in that many cells a side.
fn grid(cells: u16, point: impl Fn(Vec2) -> Point) -> Part {
    let corners = (0..=cells).flat_map(|y| (0..=cells).map(move |x| (x, y)));
    let quads =
        corners.clone().filter(|&(x, y)| x.max(y) < cells).map(|(x, y)| y * (cells + 1) + x);
    Part {
        material: 0,
        vertices: corners
            .map(|(x, y)| point(vec2(x.into(), y.into()) / f32::from(cells)).vertex())
            .collect(),
        indices: quads
            .flat_map(|first| [0, cells + 1, 1, 1, cells + 1, cells + 2].map(|step| first + step))
            .collect(),
    }
}

/// A map of a material, as the CPU reads it.
#[derive(Clone, Copy)]
pub struct RgbaView<'a> {
    /// Its width and height.
    pub size: [usize; 2],
    /// Four bytes for each texel, row by row.
    pub rgba: &'a [u8],
}

/// `shape` cut into about that many `triangles`, for [`Rendering::Displaced`](super::Rendering).
///
/// `heights` is laid on as `finish` says. `scale` is metres for each unit of the shape.
pub fn displace(
    shape: &Level,
    heights: RgbaView,
    finish: &Finish,
    scale: f32,
    triangles: usize,
) -> Level {
    let area = shape.triangles().map(|(_, corners)| {
        let [a, b, c] = corners.map(|corner| Vec3::from(corner.fine.position));
        (b - a).cross(c - a).length() / 2.0
    });
    let mut longest = (4.01 * area.sum::<f32>() / triangles as f32).sqrt();
    // Slivers take far more than their area's share.
    let most = 2 * triangles + 2 * shape.triangles().count();
    let (points, faces) = loop {
        match split(shape, longest, most) {
            Some(mesh) => break mesh,
            None => longest = longest.max(f32::MIN_POSITIVE) * 2.0,
        }
    };
    let vertex = |point: &Point| {
        let mut vertex = point.vertex();
        vertex.coarse.position = relief_at(point, heights, finish, scale).extend(0.0).into();
        vertex
    };
    let part = |faces: &[[usize; 3]]| {
        let (mut part, mut indices) = (Part::default(), HashMap::new());
        for &point in faces.as_flattened() {
            part.indices.push(*indices.entry(point).or_insert_with(|| {
                part.vertices.push(vertex(&points[point]));
                (part.vertices.len() - 1) as u16
            }));
        }
        part
    };
    Level {
        origin: shape.origin,
        parts: faces.chunks(usize::from(u16::MAX) / 3).map(part).collect(),
    }
}

/// Halves every edge that is over `longest`. Both sides of an edge decide alike, so no crack opens.
/// `None` if that makes more than `most` faces.
fn split(shape: &Level, longest: f32, most: usize) -> Option<(Vec<Point>, Vec<[usize; 3]>)> {
    let (mut points, mut waiting, mut faces, mut middles) =
        (Vec::new(), Vec::new(), Vec::new(), HashMap::new());
    for part in &shape.parts {
        waiting.extend(
            part.indices
                .as_chunks()
                .0
                .iter()
                .map(|face: &[u16; 3]| face.map(|index| points.len() + usize::from(index))),
        );
        points.extend(part.vertices.iter().map(Point::of));
    }
    while let Some([a, b, c]) = waiting.pop() {
        if faces.len() > most {
            break;
        }
        let length =
            |[from, to, _]: &[usize; 3]| points[*from].position.distance(points[*to].position);
        let face @ [a, b, c] = [[a, b, c], [b, c, a], [c, a, b]]
            .into_iter()
            .max_by(|x, y| length(x).total_cmp(&length(y)))?;
        if length(&face) <= longest {
            faces.push(face);
            continue;
        }
        let middle = *middles.entry((a.min(b), a.max(b))).or_insert_with(|| {
            points.push(points[a].halfway_to(&points[b]));
            points.len() - 1
        });
        waiting.extend([[a, middle, c], [middle, b, c]]);
    }
    (faces.len() <= most).then_some((points, faces))
}

/// The height at a point, and the width of a repeat there, as `material.glsl` would find them.
fn relief_at(point: &Point, heights: RgbaView, finish: &Finish, scale: f32) -> Vec2 {
    let Some(width_m) = finish.projected_m else {
        let ([u, v], tiling) = (point.gradients, Vec2::from(finish.tiling));
        let repeats = (u.cross(v).dot(point.normal.normalize_or_zero()).abs()
            * tiling.element_product())
        .sqrt();
        return vec2(
            sample(heights, point.uv * tiling, finish.wrap),
            if repeats > 0.0 { 1.0 / repeats } else { 0.0 },
        );
    };
    let (position, facing) = (point.position * scale / width_m, point.normal.abs());
    let weights = (facing - 0.82 * facing.max_element()).max(Vec3::ZERO);
    let from_each_side = Vec3::AXES.map(|axis| {
        let down = vec3(0.0, axis.y - 1.0, axis.y);
        let right = (axis * point.normal.signum()).cross(down);
        sample(heights, vec2(position.dot(right), position.dot(down)), finish.wrap)
    });
    vec2(
        weights.dot(from_each_side.into()) / weights.element_sum().max(f32::MIN_POSITIVE),
        width_m / scale,
    )
}

/// Red, filtered as GL does.
fn sample(RgbaView { size, rgba }: RgbaView, uv: Vec2, wrap: [Wrap; 2]) -> f32 {
    let place = uv * vec2(size[0] as f32, size[1] as f32) - 0.5;
    let texel = |step: [i64; 2]| {
        let [x, y] = [0, 1].map(|axis| {
            let (at, side) =
                ((place[axis].floor() as i64).saturating_add(step[axis]), size[axis] as i64);
            (match wrap[axis] {
                Wrap::Repeat => at.rem_euclid(side),
                Wrap::Clamp => at.clamp(0, side - 1),
                Wrap::Mirror => at.rem_euclid(2 * side).min(2 * side - 1 - at.rem_euclid(2 * side)),
            }) as usize
        });
        f32::from(rgba[(y * size[0] + x) * 4]) / 255.0
    };
    let past = place - place.floor();
    let row = |y| texel([0, y]) * (1.0 - past.x) + texel([1, y]) * past.x;
    row(0) * (1.0 - past.y) + row(1) * past.y
}
