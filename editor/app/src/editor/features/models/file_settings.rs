//! How a model's file is read and simplified.

use egui::{Button, DragValue};
use farfield_bake::BakedModel;
use farfield_formats::document::{Lod, Metric, Object, Up};
use glam::DVec3;

use crate::editor::action::Action;
use crate::editor::document::{Edit, set};
use crate::editor::icons;
use crate::editor::plugin::InspectorContext;
use crate::editor::property_grid::{PropertyGrid, field};
use crate::placement::{LengthUnit, fitted_scale, own_box, remember, rounded_m};

/// The unit and the up axis, which set the object's scale and tilt. Its foot stays where it is. Returns the edit by
/// which the scene remembers them for its file.
pub(super) fn conventions(
    grid: &mut PropertyGrid,
    object: &mut Object,
    model: &BakedModel,
    cx: InspectorContext,
    after: &mut Vec<Action>,
) -> Option<Edit> {
    let (before, was_unit) = (object.clone(), LengthUnit::of(object.scale));
    let mut settings = cx.scene.models.get(&object.model.file()).cloned().unwrap_or_default();
    let units = LengthUnit::ALL.map(|unit| (Some(unit), unit.name()));
    let mut unit = was_unit;
    grid.choice(
        ("Unit", "What one unit of the file is"),
        &mut unit,
        &[&units[..], &[(None, "As scaled")]].concat(),
    );
    if let Some(unit) = unit.filter(|_| unit != was_unit) {
        (object.scale, settings.unit_m) = (unit.metres(), Some(unit.metres()));
        // It may now be a speck, or around the camera.
        after.push(Action::Frame);
    }

    let was_up = if object.rotation_deg[0] == Up::Z.tilt_deg() { Up::Z } else { Up::Y };
    let mut up = was_up;
    grid.choice(
        ("Up axis", "The axis that points up in the file"),
        &mut up,
        &[(Up::Y, "Y"), (Up::Z, "Z")],
    );
    if up != was_up {
        (object.rotation_deg[0], settings.up) = (up.tilt_deg(), Some(up));
    }
    if grid.buttons([("Scale to fit the view", true)]).is_some() {
        object.scale = scale_to_fit(object, cx).unwrap_or(object.scale);
    }

    let foot = |object: &Object| {
        let own = own_box(object, model.bounds);
        own.centre().with_y(own.min.y)
    };
    if *object != before {
        let mut foot_m = DVec3::from(object.position_m) + foot(&before);
        // It has been sunk into a slope by a share of its size.
        if object.on_ground && foot_m.y < 0.0 {
            foot_m.y *= f64::from(object.scale / before.scale);
        }
        let position_m = foot_m - foot(object);
        object.position_m = rounded_m(position_m);
    }
    let mut all = (*object != before).then(|| cx.scene.models.clone())?;
    remember(&mut all, &object.model, settings);
    (all != cx.scene.models).then(|| set!(models = all))
}

/// Whether the lights of a model's file shine, if it has any.
pub(super) fn lights(
    grid: &mut PropertyGrid,
    object: &Object,
    model: &BakedModel,
    cx: InspectorContext,
) -> Option<Edit> {
    let count = Some(model.lights.len()).filter(|&count| count > 0)?;
    let mut settings = cx.scene.models.get(&object.model.file()).cloned().unwrap_or_default();
    let mut shine = !settings.ignore_lights;
    grid.switch(
        ("Its own lights", &format!("Its file has {count}. Every object of that file shares this")),
        &mut shine,
    );
    (shine == settings.ignore_lights).then(|| {
        let mut all = cx.scene.models.clone();
        settings.ignore_lights = !shine;
        remember(&mut all, &object.model, settings);
        set!(models = all)
    })
}

fn scale_to_fit(object: &Object, cx: InspectorContext) -> Option<f32> {
    let (controls, index) = (&cx.state.viewport.controls, cx.scene.index_in::<Object>(cx.id)?);
    let (_, bounds) = cx.state.preview.instance_in(index, &controls.space())?;
    let foot_m = bounds.centre().with_y(bounds.min.y);
    Some(fitted_scale(object.scale, (bounds.max - bounds.min).max_element(), foot_m, controls))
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
            let remove = ui.add_enabled(before.len() > 1, Button::new("Delete"));
            let remove = icons::named(remove, &format!("Delete level {rank}"));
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
