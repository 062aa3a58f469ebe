//! Where a model, a heightmap or a map goes when it is imported: on the ground, in view, and at its true size.

mod drapes;
mod heightmaps;
mod land_use;
mod materials;
mod objects;
mod primitives;
mod real_places;
mod sizing;
mod splitting;
mod spot;
mod surfaces;
mod vectors;

pub(crate) use drapes::lay_drape;
pub(crate) use heightmaps::lay_heightmap;
pub(crate) use land_use::{LandUse, free_layer_ids};
pub(crate) use materials::assign_by_name;
pub(crate) use objects::{
    FITTING_SHARES, NewObjects, Surroundings, fitted_scale, place, sinking_m,
};
pub(crate) use primitives::{roof_on, suit_steps};
pub(crate) use real_places::{fit_world, wants_fitting};
pub(crate) use sizing::{LengthUnit, NewModel, Sizing, remember, template};
pub(crate) use splitting::split;
pub(crate) use spot::best_spot;
pub(crate) use surfaces::{NewSurface, free_surface_ids, preset_names};
pub(crate) use vectors::lay_vectors;

use std::path::Path;

use farfield_bake::{rotation_of, stretched};
use farfield_engine::{Controls, instance_bounds};
use farfield_formats::document::{AssetPath, Object, Primitive};
use farfield_formats::features::models::Instance;
use farfield_formats::world::COORDINATE_M;
use farfield_world::space::Bounds;
use glam::{DVec2, DVec3, Vec2, Vec3Swizzles};

/// The box around an object whose model has these corners, counted from its position.
pub(crate) fn own_box(object: &Object, bounds: [[f64; 3]; 2]) -> Bounds {
    let rotation = rotation_of(object.rotation_deg).into();
    instance_bounds(
        stretched(bounds, object.stretch),
        &Instance { position_m: [0.0; 3], rotation, scale: object.scale },
    )
}

/// The angles of an object that is stood up again after leaning with a slope, and is not turned about the vertical.
pub(crate) fn upright_deg([x, _, z]: [f32; 3]) -> [f32; 3] {
    [x, 0.0, z].map(|angle_deg| (angle_deg / 90.0).round() * 90.0 + 0.0)
}

/// X and Z of the ground in the middle of the view, and how far away that is. With no ground there, it is under the eye.
fn ground_in_view_m(controls: &Controls) -> (DVec2, f64) {
    let ray = controls.camera.ray(Vec2::ZERO, 1.0);
    let distance_m = controls.floor().along(&ray).unwrap_or(0.0);
    let eye_m = DVec3::from(controls.view(String::new()).eye_m);
    ((eye_m + ray.direction * distance_m).xz(), distance_m)
}

/// To a millimetre, and within the world.
pub(crate) fn rounded_m(position_m: DVec3) -> [f64; 3] {
    // Adding zero turns -0 into 0.
    let rounded = (position_m * 1000.0).round() / 1000.0 + 0.0;
    rounded.to_array().map(|axis| axis.clamp(*COORDINATE_M.start(), *COORDINATE_M.end()))
}

/// What a file is called: its name without the ending, or the name of its part.
pub(crate) fn stem_of(file: &AssetPath) -> String {
    if let Some(primitive) = Primitive::of(file) {
        return primitive.noun().into();
    }
    let whole =
        || Path::new(&file.to_string()).file_stem().unwrap_or_default().to_string_lossy().into();
    file.part().map_or_else(whole, Into::into)
}

/// The width, the height and the depth of a box, to three digits of the longest.
pub(crate) fn size_text(Bounds { min, max }: Bounds) -> String {
    let decimals = (2.0 - (max - min).max_element().log10().floor()).clamp(0.0, 6.0) as usize;
    let [x, y, z] = (max - min).to_array();
    format!("{x:.decimals$} × {y:.decimals$} × {z:.decimals$} m")
}

/// The nearest number of two significant digits.
pub(crate) fn round_number(number: f32) -> f32 {
    format!("{number:.1e}")
        .parse()
        .unwrap_or(number)
        .clamp(*Object::SCALE.start(), *Object::SCALE.end())
}
