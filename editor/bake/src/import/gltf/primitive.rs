//! One primitive's triangles, put where its node is.

use glam::{DMat3, DMat4, DVec2, DVec3, Vec2, Vec3};
use gltf_json::Root;
use gltf_json::mesh::{Mode, Primitive, Semantic};
use gltf_json::validation::Checked::Valid;

use super::Checked;
use super::container::Container;
use super::material::Materials;
use crate::model::to_srgb;
use crate::{Corner, Mesh, Triangle};

pub(super) fn has_faces(primitive: &Primitive) -> bool {
    matches!(primitive.mode, Valid(Mode::Triangles | Mode::TriangleStrip | Mode::TriangleFan))
}

/// From the counts alone. Spare vertices count too, since they take memory.
pub(super) fn most_triangles(root: &Root, primitive: &Primitive) -> usize {
    let count = |index: Option<_>| {
        index
            .and_then(|index| root.get(index))
            .map_or(0, |found: &gltf_json::Accessor| found.count.0 as usize)
    };
    let vertices = count(primitive.attributes.get(&Valid(Semantic::Positions)).copied());
    let corners = vertices.max(count(primitive.indices));
    match primitive.mode {
        Valid(Mode::Triangles) => corners / 3,
        _ if has_faces(primitive) => corners,
        _ => 0,
    }
}

pub(super) fn add(
    container: &Container,
    primitive: &Primitive,
    transform: DMat4,
    materials: &mut Materials,
    mesh: &mut Mesh,
) -> Checked<()> {
    let Some(&positions) =
        primitive.attributes.get(&Valid(Semantic::Positions)).filter(|_| has_faces(primitive))
    else {
        return Ok(());
    };
    let positions = container.read::<3>(positions)?;
    let count = positions.len();
    let used = materials.use_one(
        primitive.material,
        primitive.attributes.contains_key(&Valid(Semantic::Colors(0))),
    )?;
    let normals = attribute::<3>(container, primitive, Semantic::Normals, count)?;
    let uvs = attribute::<2>(container, primitive, Semantic::TexCoords(used.uv_set), count)?;
    let colours = attribute::<3>(container, primitive, Semantic::Colors(0), count)?;

    // The cofactors turn normals as the inverse would, and still exist for a flattened node.
    let DMat3 { x_axis: x, y_axis: y, z_axis: z } = DMat3::from_mat4(transform);
    let is_mirrored = x.cross(y).dot(z) < 0.0;
    let turn =
        DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y)) * if is_mirrored { -1.0 } else { 1.0 };
    let first = mesh.positions.len();
    let vertices: Vec<Corner> = (0..count)
        .map(|index| Corner {
            position: (first + index) as u32,
            normal: normals.get(index).map_or(Vec3::ZERO, |&normal| {
                (turn * DVec3::from(normal)).normalize_or_zero().as_vec3()
            }),
            uv: uvs.get(index).map_or(Vec2::ZERO, |&uv| {
                used.placement.transform_point2(DVec2::from(uv).as_vec2())
            }),
            colour: colours.get(index).map_or([u8::MAX; 3], |colour| colour.map(to_srgb)),
        })
        .collect();
    mesh.positions
        .extend(positions.into_iter().map(|place| transform.transform_point3(place.into())));

    let indices = indices(container, primitive, count)?;
    let triangles: Box<dyn Iterator<Item = [usize; 3]>> = match primitive.mode {
        Valid(Mode::TriangleStrip) => Box::new(
            (2..indices.len()).map(|last| [last - 2, last - 1 + last % 2, last - last % 2]),
        ),
        Valid(Mode::TriangleFan) => Box::new((2..indices.len()).map(|last| [0, last - 1, last])),
        _ if indices.len() % 3 > 0 => {
            return Err(format!("its {} corners do not make whole triangles", indices.len()));
        }
        _ => Box::new((0..indices.len()).step_by(3).map(|first| [first, first + 1, first + 2])),
    };
    mesh.triangles.extend(triangles.map(|[a, b, c]| Triangle {
        corners:
            if is_mirrored { [a, c, b] } else { [a, b, c] }.map(|corner| vertices[indices[corner]]),
        material: used.index,
    }));
    Ok(())
}

/// Empty if the primitive does not have it.
fn attribute<const N: usize>(
    container: &Container,
    primitive: &Primitive,
    semantic: Semantic,
    count: usize,
) -> Checked<Vec<[f64; N]>> {
    let Some(&index) = primitive.attributes.get(&Valid(semantic)) else { return Ok(Vec::new()) };
    let values = container.read(index)?;
    if values.len() < count {
        return Err(format!(
            "accessors[{index}] has {} elements for {count} vertices",
            values.len()
        ));
    }
    Ok(values)
}

fn indices(container: &Container, primitive: &Primitive, count: usize) -> Checked<Vec<usize>> {
    let Some(accessor) = primitive.indices else { return Ok((0..count).collect()) };
    let check = |(place, [index]): (usize, [f64; 1])| match (0.0..count as f64).contains(&index) {
        true => Ok(index as usize),
        false => Err(format!(
            "accessors[{accessor}]: index {place} is {index}, but there are only {count} vertices"
        )),
    };
    container.read(accessor)?.into_iter().enumerate().map(check).collect()
}
