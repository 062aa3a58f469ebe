//! Placed models, as a job takes them that works out how they block light.

use farfield_formats::features::models::mesh::{Level, decode};
use farfield_formats::features::occlusion::{Opacity, Reflector};
use farfield_formats::{hook, wire_struct};
use glam::{Mat3, Quat, Vec3};

use crate::sky::linear;

/// One level of a model, and the places where it stands.
#[derive(Clone, Debug, PartialEq)]
pub struct OccluderMesh {
    /// Every level from the base up to that one.
    pub levels: Vec<Vec<u8>>,
    /// For each of its slots.
    pub reflectors: Vec<Reflector>,
    /// Multiplies its positions.
    pub stretch: [f32; 3],
    /// Its copies.
    pub placements: Vec<Placement>,
}

/// One copy of a mesh.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placement {
    /// Where the mesh counts from.
    pub origin_m: [f32; 3],
    /// A unit quaternion.
    pub rotation: [f32; 4],
    /// Metres per unit of the mesh.
    pub scale: f32,
    /// The middle of a sphere that holds it.
    pub centre_m: [f32; 3],
    /// The radius of that sphere.
    pub radius_m: f32,
    /// Half the sides of a box that holds it, which is turned as it is.
    pub half_size_m: [f32; 3],
}

wire_struct!(OccluderMesh { levels, reflectors, stretch, placements });
wire_struct!(Placement { origin_m, rotation, scale, centre_m, radius_m, half_size_m });

/// A placed triangle.
pub(crate) struct Triangle {
    pub(crate) corners_m: [Vec3; 3],
    pub(crate) opacity: Opacity,
    /// In linear light.
    pub(crate) albedo: Vec3,
}

pub(crate) struct DecodedMesh<'a> {
    source: &'a OccluderMesh,
    level: Level,
}

impl<'a> DecodedMesh<'a> {
    /// A damaged mesh has no triangles. Drawing it reports the damage.
    pub(crate) fn all_of(sources: &'a [OccluderMesh]) -> Vec<Self> {
        let of = |source: &'a OccluderMesh| Self {
            source,
            level: decode(&source.levels).unwrap_or_default(),
        };
        hook!(Models, sources.iter().map(of).collect()).unwrap_or_default()
    }

    /// Gives `visit` each triangle that is not clear, of each copy that `is_wanted`.
    pub(crate) fn each_triangle(
        &self,
        is_wanted: &dyn Fn(&Placement) -> bool,
        visit: &mut dyn FnMut(&Triangle),
    ) {
        for placement in self.source.placements.iter().filter(|placement| is_wanted(placement)) {
            let axes = Mat3::from_quat(Quat::from_array(placement.rotation)) * placement.scale;
            for part in &self.level.parts {
                let reflector = self.source.reflectors.get(part.material as usize);
                let Some(&Reflector { albedo, opacity }) = reflector else { continue };
                let albedo = linear(albedo);
                for corners in
                    part.indices.as_chunks::<3>().0.iter().filter(|_| opacity != Opacity::Clear)
                {
                    let shapes = corners.map(|index| &part.vertices[usize::from(index)].fine);
                    // A square is near enough to the power of 2.2.
                    let tint = Vec3::from(shapes[0].colour().map(f32::from)) / 255.0;
                    visit(&Triangle {
                        corners_m: shapes.map(|shape| {
                            axes * (Vec3::from(shape.position) * Vec3::from(self.source.stretch))
                                + Vec3::from(placement.origin_m)
                        }),
                        opacity,
                        albedo: albedo * tint * tint,
                    });
                }
            }
        }
    }
}
