//! True distances between surfaces.

use farfield_formats::features::models::mesh::Level;
use glam::{DVec3, Vec3A};

use crate::Mesh;

/// Triangles in each leaf of the tree.
const LEAF: usize = 4;

/// Triangles in a tree of boxes, for finding the nearest.
pub struct TriangleBvh {
    /// In the order given.
    triangles: Vec<[Vec3A; 3]>,
    /// Each box holds a run of these, and its two children hold the halves of that run.
    order: Vec<u32>,
    /// The children of box `n` are `2n + 1` and `2n + 2`.
    boxes: Vec<[Vec3A; 2]>,
}

/// The point of a surface that is nearest to another.
#[derive(Clone, Copy, Debug)]
pub struct Nearest {
    /// The triangle that it lies on, counted in the order of the mesh or the level.
    pub triangle: usize,
    /// How far that is.
    pub distance: f32,
}

/// A box of the tree, and the run of `order` that it holds.
#[derive(Clone, Copy)]
struct Subtree {
    node: usize,
    start: usize,
    count: usize,
}

impl Subtree {
    fn root(count: usize) -> Self {
        Self { node: 0, start: 0, count }
    }

    fn halves(self) -> [Self; 2] {
        let Self { node, start, count } = self;
        [
            Self { node: 2 * node + 1, start, count: count / 2 },
            Self { node: 2 * node + 2, start: start + count / 2, count: count - count / 2 },
        ]
    }
}

impl TriangleBvh {
    /// Counts from the mesh's lowest corner, as its levels do.
    pub fn of_mesh(mesh: &Mesh) -> Self {
        let [origin, _] = mesh.bounds();
        let local = |place: DVec3| (place - origin).as_vec3a();
        Self::new(mesh.triangles.iter().map(|triangle| mesh.places(triangle).map(local)).collect())
    }

    /// The level as it is when fully morphed.
    pub fn of_level(level: &Level) -> Self {
        let triangles =
            level.triangles().map(|(_, corners)| corners.map(|corner| corner.fine.position.into()));
        Self::new(triangles.collect())
    }

    /// There must be at least one.
    pub fn new(triangles: Vec<[Vec3A; 3]>) -> Self {
        let boxes = vec![[Vec3A::ZERO; 2]; triangles.len().div_ceil(LEAF).next_power_of_two() * 2];
        let mut surface = Self { order: (0..triangles.len() as u32).collect(), triangles, boxes };
        surface.build(Subtree::root(surface.order.len()));
        surface
    }

    fn build(&mut self, subtree @ Subtree { node, start, count }: Subtree) {
        let (triangles, run) = (&self.triangles, &mut self.order[start..][..count]);
        let corners = run.iter().flat_map(|&triangle| triangles[triangle as usize]);
        let [min, max] =
            corners.fold([Vec3A::MAX, Vec3A::MIN], |[min, max], at| [min.min(at), max.max(at)]);
        self.boxes[node] = [min, max];
        if count > LEAF {
            let axis = (max - min).max_position();
            let middle = |triangle: &u32| {
                triangles[*triangle as usize].iter().map(|at| at[axis]).sum::<f32>()
            };
            run.select_nth_unstable_by(count / 2, |a, b| middle(a).total_cmp(&middle(b)));
            for half in subtree.halves() {
                self.build(half);
            }
        }
    }

    /// The point that is nearest to `point`.
    pub fn nearest(&self, point: Vec3A) -> Nearest {
        let mut best = Nearest { triangle: 0, distance: f32::MAX };
        self.search(point, Subtree::root(self.order.len()), &mut best);
        Nearest { distance: best.distance.sqrt(), ..best }
    }

    /// Improves `best` with the triangles of `subtree`. During the search, the distance in `best` is squared.
    fn search(
        &self,
        point: Vec3A,
        subtree @ Subtree { start, count, .. }: Subtree,
        best: &mut Nearest,
    ) {
        if count <= LEAF {
            for triangle in self.order[start..][..count].iter().map(|&index| index as usize) {
                let distance =
                    nearest_on_triangle(point, self.triangles[triangle]).distance_squared(point);
                if distance < best.distance {
                    *best = Nearest { triangle, distance };
                }
            }
            return;
        }
        let halves = subtree.halves();
        let reach = halves.map(|Subtree { node, .. }| {
            let [min, max] = self.boxes[node];
            point.max(min).min(max).distance_squared(point)
        });
        for half in if reach[0] < reach[1] { [0, 1] } else { [1, 0] } {
            if reach[half] < best.distance {
                self.search(point, halves[half], best);
            }
        }
    }

    /// Points spread evenly by area, each with its triangle. They are the same every time.
    pub fn samples(&self, count: usize) -> Vec<(usize, Vec3A)> {
        // Roberts' sequence: steps by the inverse powers of the plastic number fill a square evenly.
        const STEPS: [f64; 2] = [0.754_877_666_2, 0.569_840_291];
        let area = |&[a, b, c]: &[Vec3A; 3]| f64::from((b - a).cross(c - a).length());
        let each = self.triangles.iter().map(area).sum::<f64>() / count as f64;
        let (mut samples, mut covered) = (Vec::with_capacity(count), 0.0);
        for (index, triangle @ &[a, b, c]) in self.triangles.iter().enumerate() {
            covered += area(triangle);
            while (samples.len() as f64 + 0.5) * each < covered {
                let [s, t] = STEPS.map(|step| (0.5 + step * samples.len() as f64).fract() as f32);
                let [s, t] = if s + t > 1.0 { [1.0 - s, 1.0 - t] } else { [s, t] };
                samples.push((index, a + (b - a) * s + (c - a) * t));
            }
        }
        samples
    }

    /// The root of the mean squared distance to `other` and back, from `samples` points each way.
    pub fn rms_distance(&self, other: &Self, samples: usize) -> f32 {
        let squares = [(self, other), (other, self)].into_iter().flat_map(|(from, to)| {
            from.samples(samples)
                .into_iter()
                .map(|(_, point)| f64::from(to.nearest(point).distance).powi(2))
        });
        (squares.sum::<f64>() / (2 * samples) as f64).sqrt() as f32
    }

    /// For each triangle, the furthest that its middle is from `whole`, or that a part of `whole`
    /// which it stands for is from it. The parts are up to `samples` of the corners of `whole`.
    pub fn worst_distances(&self, whole: &Self, samples: usize) -> Vec<f32> {
        let from_middle = |&[a, b, c]: &[Vec3A; 3]| whole.nearest((a + b + c) / 3.0).distance;
        let mut worst: Vec<f32> = self.triangles.iter().map(from_middle).collect();
        let corners = whole.triangles.as_flattened();
        for &corner in corners.iter().step_by((corners.len() / samples) | 1) {
            let Nearest { triangle, distance } = self.nearest(corner);
            worst[triangle] = worst[triangle].max(distance);
        }
        worst
    }
}

pub(super) fn nearest_on_triangle(point: Vec3A, [a, b, c]: [Vec3A; 3]) -> Vec3A {
    let normal = (b - a).cross(c - a);
    let edges = [(a, b), (b, c), (c, a)];
    if edges.iter().all(|&(from, to)| (to - from).cross(point - from).dot(normal) > 0.0) {
        return point - normal * (normal.dot(point - a) / normal.length_squared());
    }
    let [p, q, r] = edges.map(|(from, to)| {
        let along =
            (point - from).dot(to - from) / from.distance_squared(to).max(f32::MIN_POSITIVE);
        from.lerp(to, along.clamp(0.0, 1.0))
    });
    nearer(point, nearer(point, p, q), r)
}

pub(super) fn nearer(to: Vec3A, p: Vec3A, q: Vec3A) -> Vec3A {
    if p.distance_squared(to) < q.distance_squared(to) { p } else { q }
}
