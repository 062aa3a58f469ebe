//! Triplanar projection of a material onto a slot that has no texture coordinates.

use farfield_formats::document::Material;
use farfield_formats::features::materials::{Finish, Map};
use farfield_formats::features::procedural_materials::BuiltIn;

use crate::{BakedMaterial, BakedSlot, Library};

/// The width of one repeat on faces with no texture coordinates, where the material does not say.
const PROJECTED_M: f32 = 2.0;

impl Library {
    /// A scene's material as it lies on a slot of an object of that scale. It is projected if the slot has no texture
    /// coordinates.
    pub fn material_on(&self, material: &Material, slot: &BakedSlot, scale: f32) -> BakedMaterial {
        let mut baked = self.material(material);
        baked.settings.finish.projected_m = projected_m(material, &baked, slot, scale);
        baked
    }
}

/// The width of one repeat of `material` on that slot of an object of that scale, if it is projected
/// there. `baked` is the material's baked form.
pub(super) fn projected_m(
    material: &Material,
    baked: &BakedMaterial,
    slot: &BakedSlot,
    scale: f32,
) -> Option<f32> {
    // Coordinates that pick from a palette cover no area either, and a copy of that material needs them.
    let is_palette = slot.material.file(Map::Colour).is_some()
        && slot.material.file(Map::Colour) == baked.file(Map::Colour);
    let authored_m = baked.settings.finish.projected_m;
    if authored_m.is_some() || slot.repeat_size.is_some() || is_palette {
        return authored_m;
    }
    let life_size_m = material.built_in.map_or(PROJECTED_M, BuiltIn::width_m);
    // On a model that has been scaled up to a landmark, life size would not show.
    let extent_m = slot.area.sqrt() as f32 * scale;
    Some(if extent_m > 40.0 * life_size_m {
        to_two_digits(extent_m / 6.0).min(*Finish::PROJECTED_M.end())
    } else {
        life_size_m
    })
}

/// Objects are drawn together only if their materials are equal, so widths that look alike are made so.
fn to_two_digits(width_m: f32) -> f32 {
    format!("{width_m:.1e}").parse().unwrap_or(width_m)
}
