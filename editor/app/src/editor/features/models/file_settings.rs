//! How a model's file is read and simplified.

use egui::{Button, DragValue};
use farfield_formats::document::{Lod, Metric, Object};
use glam::DVec3;

use crate::editor::icons;
use crate::editor::property_grid::{PropertyGrid, field};
use crate::placement::{LengthUnit, Up, own_box, rounded_m};

const UNITS: [(Option<LengthUnit>, &str); 6] = [
    (Some(LengthUnit::Metre), "Metres"),
    (Some(LengthUnit::Centimetre), "Centimetres"),
    (Some(LengthUnit::Millimetre), "Millimetres"),
    (Some(LengthUnit::Inch), "Inches"),
    (Some(LengthUnit::Foot), "Feet"),
    (None, "As scaled"),
];

/// The unit and the up axis, which set the object's scale and tilt. Its foot stays where it is.
pub(super) fn conventions(grid: &mut PropertyGrid, object: &mut Object, bounds: [[f64; 3]; 2]) {
    let foot = |object: &Object| {
        let own = own_box(object, bounds);
        own.centre().with_y(own.min.y)
    };
    let before = object.clone();
    let mut unit =
        UNITS.iter().filter_map(|(unit, _)| *unit).find(|unit| unit.metres() == object.scale);
    grid.choice(("Unit", "What one unit of the file is"), &mut unit, &UNITS);
    object.scale = unit.map_or(object.scale, LengthUnit::metres);

    let was_up = if object.rotation_deg[0] == Up::Z.tilt_deg() { Up::Z } else { Up::Y };
    let mut up = was_up;
    grid.choice(
        ("Up axis", "The axis that points up in the file"),
        &mut up,
        &[(Up::Y, "Y"), (Up::Z, "Z")],
    );
    if up != was_up {
        object.rotation_deg[0] = up.tilt_deg();
    }
    if *object != before {
        let position_m = DVec3::from(object.position_m) + foot(&before) - foot(object);
        object.position_m = rounded_m(position_m);
    }
}

pub(super) fn lod(grid: &mut PropertyGrid, lod: &mut Lod) {
    let metrics = [(Metric::Quadric, "Quadric"), (Metric::Curvature, "Curvature")];
    grid.choice(
        ("Metric", "Quadric keeps closest to the shape. Curvature spends triangles on bends"),
        field!(lod.metric),
        &metrics,
    );
    grid.switch(
        ("Normal guard", "Never joins vertices that face apart, which keeps thin parts"),
        &mut lod.normal_guard,
    );

    let before =
        if lod.levels.is_empty() { Lod::USUAL_LEVELS.to_vec() } else { lod.levels.clone() };
    let (mut levels, mut removed) = (before.clone(), None);
    for (rank, percent) in levels.iter_mut().enumerate() {
        // It stays between its neighbours.
        let most = rank.checked_sub(1).map_or(*Lod::PERCENT.end(), |finer| before[finer] * 0.99);
        let least = before.get(rank + 1).map_or(*Lod::PERCENT.start(), |coarser| coarser * 1.01);
        grid.row((&format!("Level {rank}"), "The share of the triangles that it keeps"), |ui| {
            let speed = *percent / 100.0;
            let field = DragValue::new(percent)
                .range(least..=most)
                .clamp_existing_to_range(false)
                .speed(speed)
                .max_decimals(3)
                .suffix(" %");
            let field = ui.add_sized([100.0, 20.0], field.update_while_editing(false));
            let remove = ui.add_enabled(before.len() > 1, Button::new("Drop"));
            let remove = icons::named(remove, &format!("Drop level {rank}"));
            removed = removed.or(remove.clicked().then_some(rank));
            let changed = field.changed() || remove.clicked();
            (field, changed)
        });
    }
    removed.map(|rank| levels.remove(rank));

    let next = before[before.len() - 1] / 2.0;
    let has_room = before.len() < Lod::MOST_LEVELS && Lod::PERCENT.contains(&next);
    match grid.buttons([("Add a level", has_room), ("Usual levels", !lod.levels.is_empty())]) {
        Some(0) => lod.levels = [&before[..], &[next]].concat(),
        Some(_) => lod.levels.clear(),
        None if levels != before => lod.levels = levels,
        None => {}
    }
    grid.note("The chain goes on from the last to about 100 triangles. Every object of this file shares it.");
}
