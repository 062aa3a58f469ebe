//! The sizes of the models that need no file.

use farfield_formats::document::{Object, Primitive};

use super::rounded_m;

/// The height of a step that is easy to climb.
const RISE_M: f32 = 0.18;

/// The width, the height and the depth of a new one.
pub(super) fn usual_size_m(primitive: Primitive) -> [f32; 3] {
    match primitive {
        Primitive::Box => [6.0, 3.0, 4.5],
        Primitive::Cylinder => [1.0, 3.0, 1.0],
        Primitive::Cone => [2.0, 2.0, 2.0],
        Primitive::Roof => [6.6, 2.1, 5.1],
        Primitive::Stairs(steps) => [2.0, RISE_M * f32::from(steps), 0.3 * f32::from(steps)],
        Primitive::Arch => [4.0, 4.0, 0.6],
    }
}

/// Gives stairs whose height is no longer `before_m` as many steps as are easy to climb.
pub(crate) fn suit_steps(object: &mut Object, before_m: f32) {
    let height_m = object.stretch[1] * object.scale;
    if matches!(Primitive::of(&object.model), Some(Primitive::Stairs(_))) && height_m != before_m {
        let steps = (height_m / RISE_M).round().clamp(1.0, Primitive::MOST_STEPS.into());
        object.model = Primitive::Stairs(steps as u8).variant(Primitive::variant_of(&object.model));
    }
}

/// `roof` with the place and the size that cover `walls`. `None` unless it is a roof or a cone, and they are an upright box or cylinder.
pub(crate) fn roof_on(roof: &Object, walls: &Object) -> Option<Object> {
    const EAVES_M: f32 = 0.3;
    let (Primitive::Box | Primitive::Cylinder, [0.0, turn_deg, 0.0]) =
        (Primitive::of(&walls.model)?, walls.rotation_deg)
    else {
        return None;
    };
    let pitch = match Primitive::of(&roof.model)? {
        Primitive::Roof => 0.42,
        Primitive::Cone => 0.9,
        Primitive::Box | Primitive::Cylinder | Primitive::Stairs(_) | Primitive::Arch => {
            return None;
        }
    };
    let ([x, y, z], [width_m, height_m, depth_m]) =
        (walls.position_m, walls.stretch.map(|side| side * walls.scale));
    // The ridge runs along the longer side.
    let [long_m, short_m] =
        [width_m.max(depth_m), width_m.min(depth_m)].map(|side_m| side_m + 2.0 * EAVES_M);
    Some(Object {
        group: walls.group.clone(),
        site_deg: walls.site_deg,
        position_m: rounded_m([x, y + f64::from(height_m), z].into()),
        on_ground: walls.on_ground,
        rotation_deg: [0.0, (turn_deg + if depth_m > width_m { 90.0 } else { 0.0 }) % 360.0, 0.0],
        scale: 1.0,
        stretch: [long_m, short_m * pitch, short_m]
            .map(|side_m| side_m.min(*Object::STRETCH.end())),
        ..roof.clone()
    })
}
