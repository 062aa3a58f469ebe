//! Which part of an object a ray meets.

use farfield_bake::Part;
use farfield_world::space::Ray;

use crate::editor::preview::RoughModel;
use crate::editor::state::EditorState;

/// The smallest part of an object whose box holds the point at which the ray meets the object.
pub(in crate::editor) fn part_along<'a>(
    state: &'a EditorState,
    index: usize,
    ray: &Ray,
) -> Option<&'a Part> {
    let object = &state.scene().objects[index];
    let model = state.preview.library.model(&object.model)?;
    let (instance, _) = state.preview.instance_in(index, &state.viewport.controls.space())?;
    let standing = RoughModel::standing(&instance, object.stretch);
    let (distance_m, _) = RoughModel::of(model).meeting(ray, &standing)?;
    let point = standing.inverse().transform_point3(ray.at(distance_m));
    let size = |part: &Part| part.bounds[0].distance(part.bounds[1]);
    // A rough level strays a little from the boxes.
    let holds = |part: &&Part| {
        point.clamp(part.bounds[0], part.bounds[1]).distance(point) <= size(part) * 0.01
    };
    model.parts.iter().filter(holds).min_by(|a, b| size(a).total_cmp(&size(b)))
}
