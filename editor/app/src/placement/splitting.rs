//! Splits an object whose model is a kit into an object for each piece.

use std::collections::{BTreeMap, BTreeSet};

use farfield_bake::{BakedModel, Part, Piece, Similarity, rotation_of};
use farfield_formats::document::{AssetPath, ImportSettings, Object};
use farfield_formats::features::models::Instance;
use farfield_world::Floor;
use glam::{DVec3, EulerRot, Quat, Vec3};

use super::sizing::remember;
use super::{own_box, rounded_m};

/// The objects that take the place of `kit`. Each stays where it is, and pieces that are instances of each other share a
/// model. `settings` are the scene's `models`, which come to list the parts.
pub(crate) fn split(
    kit: &Object,
    model: &BakedModel,
    floor: &Floor,
    settings: &mut BTreeMap<AssetPath, ImportSettings>,
) -> Vec<Object> {
    let mut own = settings.get(&kit.model).cloned().unwrap_or_default();
    let shown: BTreeSet<_> = model.pieces.iter().map(|piece| piece.shows.clone()).collect();
    own.parts = shown.into_iter().collect();
    remember(settings, &kit.model, own);

    let space = floor.space();
    let ground_under = |bounds: [[f64; 3]; 2]| {
        let middle_m = DVec3::from(kit.position_m) + own_box(kit, bounds).centre();
        floor.height_m(space.adopt_place(&space.moved_to(kit.site_deg), middle_m))
    };
    let kit_ground_m = ground_under(model.bounds);
    let object_of = |piece: &Piece| {
        let within = parts_within(&model.parts, &piece.name);
        let mut object = object_for(piece, within, kit);
        if let (true, Some(part)) = (kit.on_ground, within.first()) {
            // Its height now counts from the ground under its own middle.
            object.position_m[1] += kit_ground_m - ground_under(part.bounds.map(Into::into));
        }
        Object { position_m: rounded_m(object.position_m.into()), ..object }
    };
    model.pieces.iter().map(object_of).collect()
}

/// The part of that name, and then those that lie within it.
fn parts_within<'a>(parts: &'a [Part], name: &str) -> &'a [Part] {
    let Some(first) = parts.iter().position(|part| part.name == name) else { return &[] };
    let inner = parts[first + 1..].iter().take_while(|part| part.depth > parts[first].depth);
    &parts[first..=first + inner.count()]
}

fn object_for(piece: &Piece, within: &[Part], kit: &Object) -> Object {
    let rotation = rotation_of(kit.rotation_deg).into();
    // The kit's stretch moves each piece, and stretches it along whichever of its own axes lies nearest.
    let (stretch, turn) = (Vec3::from(kit.stretch), piece.placement.rotation);
    let own_stretch = DVec3::AXES.map(|axis| stretch[(turn * axis).abs().max_position()]);
    let placement = Similarity {
        translation: piece.placement.translation * stretch.as_dvec3(),
        ..piece.placement
    };
    let Instance { position_m, rotation, scale } =
        placement.within(&Instance { position_m: kit.position_m, rotation, scale: kit.scale });
    let (y, x, z) = Quat::from_array(rotation).to_euler(EulerRot::YXZ);
    let is_turned = !piece.placement.rotation.is_near_identity();
    // Adding zero turns -0 into 0.
    let turned_deg = [x, y, z].map(|angle| (angle.to_degrees() * 1000.0).round() / 1000.0 + 0.0);
    let mut materials = kit.materials.clone();
    materials.retain(|name, _| piece.materials.contains(name));
    let mut part_materials = kit.part_materials.clone();
    part_materials.retain(|name, _| within.iter().any(|part| part.name == *name));
    // A piece with materials of its own names its own parts, which the model of another does not have.
    let shares_a_model = part_materials.is_empty() || piece.shows == piece.name;
    let own_material = part_materials.get(&piece.name).cloned();
    if !shares_a_model {
        part_materials =
            own_material.map(|material| (piece.shows.clone(), material)).into_iter().collect();
    }
    Object {
        name: piece.name.clone(),
        model: kit.model.with_part(&piece.shows),
        position_m,
        rotation_deg: if is_turned { turned_deg } else { kit.rotation_deg },
        scale: scale.clamp(*Object::SCALE.start(), *Object::SCALE.end()),
        stretch: own_stretch,
        materials,
        part_materials,
        ..kit.clone()
    }
}
