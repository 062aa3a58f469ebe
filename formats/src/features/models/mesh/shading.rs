//! A level's normals. They are computed from its faces, so only two things are sent: which edges
//! are hard, and the authored normals that differ from the computed ones.

use glam::{IVec2, Vec2, Vec2Swizzles, Vec3, Vec3Swizzles};

use super::fans::{FanFace, Mesh, NONE, others, put_in_order};
use crate::coding::BitModel;
use crate::coding::numbers::IntegerModel;
use crate::features::models::mesh::MeshCoder;

/// An authored normal within about 6° of the computed one is not sent.
const CLOSE_COSINE: f32 = 0.9945;

/// Steps from the middle of the octahedral map to its edge: about 4° each.
const STEPS: f32 = 24.0;

#[derive(Default)]
struct NormalCoder {
    /// At a crease, faces meet in a hard edge if their normals' cosine is under this. With none,
    /// each edge there is sent.
    crease_cosine: Option<f32>,
    has_authored: bool,
    /// By what was said of the edge at its other end (nothing, soft, hard, or that the two faces share none), then by
    /// how much it bends.
    is_hard: [[BitModel; 16]; 4],
    /// By the number of faces that share the normal, and the answer before.
    differs: [[BitModel; 2]; 4],
    differed: bool,
    offsets: IntegerModel,
    /// For each corner that is done, one that stands for all that share its normal.
    leaders: Vec<u32>,
    /// The faces at the current vertex.
    fan: Vec<FanFace>,
    facets: Vec<Facet>,
}

/// A face, as one of its vertices sees it.
#[derive(Clone, Copy)]
struct Facet {
    corner: u32,
    normal: Vec3,
    angle: f32,
    follows_hard_edge: bool,
}

/// A reader gets the normal of each corner.
pub(super) fn code<C: MeshCoder>(coder: &mut C, mesh: &Mesh) -> Vec<Vec3> {
    let cosine =
        coder.raw(8, |input| input.crease_cosine().map_or(0, |cosine| (cosine * 256.0) as u32));
    let has_authored = coder.raw(1, |input| input.has_authored_normals().into()) == 1;
    let mut shading = NormalCoder {
        crease_cosine: (cosine > 0).then_some(cosine as f32 / 256.0),
        has_authored,
        leaders: vec![NONE; mesh.corners.len()],
        ..NormalCoder::default()
    };
    let mut normals = vec![Vec3::ZERO; if C::READS { mesh.corners.len() } else { 0 }];
    for vertex in mesh.preorder() {
        let is_on_crease = mesh.points[vertex as usize].is_on_crease;
        if C::READS || has_authored || is_on_crease && cosine == 0 {
            shading.gather(mesh, vertex, is_on_crease);
            if is_on_crease {
                shading.code_hard_edges(coder, mesh);
            }
            shading.code_normals(coder, vertex, &mut normals);
        }
    }
    normals
}

impl NormalCoder {
    fn gather(&mut self, mesh: &Mesh, vertex: u32, in_order: bool) {
        self.fan.clear();
        self.fan.extend(mesh.fan(vertex));
        if in_order {
            put_in_order(&mut self.fan);
        }
        self.facets.clear();
        self.facets.extend(self.fan.iter().map(|fan_face| {
            let (ahead, behind) = (
                mesh.place(fan_face.ahead) - mesh.place(vertex),
                mesh.place(fan_face.behind) - mesh.place(vertex),
            );
            let normal = ahead.cross(behind).normalize_or_zero();
            Facet {
                corner: fan_face.corner,
                normal,
                angle: angle(ahead, behind),
                follows_hard_edge: false,
            }
        }));
    }

    fn code_hard_edges(&mut self, coder: &mut impl MeshCoder, mesh: &Mesh) {
        for index in 0..self.facets.len() {
            let (before, after) = (
                &self.facets[index.checked_sub(1).unwrap_or(self.facets.len() - 1)],
                &self.facets[index],
            );
            let (cosine, far_end) = (
                before.normal.dot(after.normal),
                [others(before.corner)[1], others(after.corner)[0]],
            );
            self.facets[index].follows_hard_edge =
                self.crease_cosine.map(|limit| cosine < limit).unwrap_or_else(|| {
                    let [end, other_end] = far_end.map(|corner| mesh.corner(corner).vertex);
                    let said = match far_end.map(|corner| self.leaders[corner as usize]) {
                        _ if end != other_end => 3,
                        _ if !mesh.points[end as usize].is_on_crease => 1,
                        [NONE, _] | [_, NONE] => 0,
                        [a, b] => 1 + usize::from(a != b),
                    };
                    let bend = ((1.0 - cosine).max(0.0).sqrt() * 16.0) as usize;
                    coder.bit(&mut self.is_hard[said][bend.min(15)], |input| {
                        input.is_hard(before.corner, after.corner)
                    })
                });
        }
    }

    /// Each run of faces between two hard edges shares a normal.
    fn code_normals(&mut self, coder: &mut impl MeshCoder, vertex: u32, normals: &mut [Vec3]) {
        let mut facets = std::mem::take(&mut self.facets);
        // The faces before the first hard edge belong to the last run.
        for index in 0..facets.iter().position(|facet| facet.follows_hard_edge).unwrap_or(0) {
            facets.push(facets[index]);
        }
        let start = facets.len() - self.fan.len();
        for run in facets[start..].chunk_by(|_, after| !after.follows_hard_edge) {
            let sum: Vec3 = run.iter().map(|facet| facet.normal * facet.angle).sum();
            let mut normal = sum.normalize_or(Vec3::Y);
            if self.has_authored {
                normal = self.code_authored(coder, vertex, run, normal);
            }
            for corner in run.iter().map(|facet| facet.corner as usize) {
                self.leaders[corner] = run[0].corner;
                if let Some(wanted) = normals.get_mut(corner) {
                    *wanted = normal;
                }
            }
        }
        self.facets = facets;
    }

    /// Codes the normal that a `run` of faces shares at `vertex`, if it is not the `computed` one.
    fn code_authored(
        &mut self,
        coder: &mut impl MeshCoder,
        vertex: u32,
        run: &[Facet],
        computed: Vec3,
    ) -> Vec3 {
        let authored = coder.consult(|input| input.authored_normal(vertex, run[0].corner));
        let authored = authored.filter(|normal| normal.dot(computed) < CLOSE_COSINE);
        let model = &mut self.differs[run.len().min(4) - 1][usize::from(self.differed)];
        self.differed = coder.bit(model, |_| authored.is_some());
        if !self.differed {
            return computed;
        }
        // The map is turned to have the computed normal in its middle.
        let (x, y) = computed.any_orthonormal_pair();
        let offset = coder.consult(|_| {
            let local = authored.map(|n| Vec3::new(n.dot(x), n.dot(y), n.dot(computed)));
            local.map_or(IVec2::ZERO, |local| (to_octahedron(local) * STEPS).round().as_ivec2())
        });
        let offset =
            offset.to_array().map(|steps| self.offsets.code(coder, 2, |_| steps) as f32 / STEPS);
        let local = from_octahedron(offset.into());
        (x * local.x + y * local.y + computed * local.z).normalize_or(computed)
    }
}

/// About the angle between two edges. Weighing by it makes a normal the same however the faces
/// around it are cut (Thürmer and Wüthrich 1998).
fn angle(a: Vec3, b: Vec3) -> f32 {
    let cosine = a.dot(b) / (a.length_squared() * b.length_squared()).sqrt().max(1.0);
    // Within 0.01 of the arc cosine, which differs between targets.
    let acute =
        (1.0 - cosine.abs()).max(0.0).sqrt() * (std::f32::consts::FRAC_PI_2 - 0.168 * cosine.abs());
    if cosine < 0.0 { std::f32::consts::PI - acute } else { acute }
}

/// The lower half of the sphere goes to the corners of the square, and comes back the same way.
fn fold(point: Vec2) -> Vec2 {
    (1.0 - point.yx().abs()).copysign(point)
}

fn to_octahedron(normal: Vec3) -> Vec2 {
    let point = normal.xy() / normal.abs().element_sum();
    if normal.z < 0.0 { fold(point) } else { point }
}

fn from_octahedron(point: Vec2) -> Vec3 {
    let z = 1.0 - point.abs().element_sum();
    if z < 0.0 { fold(point) } else { point }.extend(z)
}
