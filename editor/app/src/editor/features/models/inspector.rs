//! The fields of the selected objects.

use farfield_formats::document::{Lod, Object};
use farfield_formats::world::{COORDINATE_M, ROTATION_DEG};
use glam::DVec3;

use super::lod::{self, OpenLodInspector};
use super::{file_settings, placing, slots};
use crate::editor::action::{Action, Purpose};
use crate::editor::action_list::ActionList;
use crate::editor::document::{Edit, EntityId, set};
use crate::editor::plugin::InspectorContext;
use crate::editor::property_grid::{DragStyle, Field, PropertyGrid, Unit, edited};
use crate::editor::references::{NamedEntity, Target};
use crate::editor::state::EditorState;
use crate::placement::{own_box, rounded_m, size_text};

pub(super) fn fields(
    grid: &mut PropertyGrid,
    before: &Object,
    cx: InspectorContext,
    after: &mut Vec<Action>,
) -> Option<Edit> {
    // Beside the levels, only what changes them is of use.
    let shows_levels = matches!(cx.state.resources.get(), Some(OpenLodInspector(Some(_))));
    let mut remembered = None;
    let object = if shows_levels {
        None
    } else {
        edited(before, |object| remembered = object_fields(grid, object, cx, after))
    };
    grid.section("Levels of detail");
    let lods =
        edited(&cx.scene.lod_of(&before.model), |lod| file_settings::lod(grid, lod)).map(|lod| {
            let mut lods = cx.scene.lods.clone();
            lods.remove(&before.model);
            lods.extend((lod != Lod::default()).then(|| (before.model.clone(), lod)));
            set!(lods = lods)
        });
    let for_visitors = || edited(before, |object| visitor_fields(grid, object, cx, after));
    let for_visitors = (!shows_levels).then(for_visitors).flatten();
    let edit_of = |now: Object| match remembered.take() {
        Some(remembered) => Edit::Together(vec![remembered, with_the_others(before, now, cx)]),
        None => with_the_others(before, now, cx),
    };
    object.or(for_visitors).map(edit_of).or(remembered.take()).or(lods)
}

/// Returns an edit of the settings of the object's file, if the fields make one.
fn object_fields(
    grid: &mut PropertyGrid,
    object: &mut Object,
    cx: InspectorContext,
    after: &mut Vec<Action>,
) -> Option<Edit> {
    if cx.state.selection.placed().len() > 1 {
        grid.note("These are the fields of the last that was picked. A change goes to them all.");
    }
    let entity = NamedEntity { scene: cx.scene, id: cx.id, after };
    Target::Object.name_field(
        grid,
        ("Name", "What actions, hotspots and scripts call it"),
        &mut object.name,
        entity,
    );
    grid.switch(("Hidden", "A hidden object is neither drawn nor published"), &mut object.hidden);
    let model = cx.state.preview.library.model(&object.model);
    let extent = model.map(|model| {
        (DVec3::from(model.bounds[1]) - DVec3::from(model.bounds[0])).max_element()
            * f64::from(object.scale)
    });

    grid.section("Place");
    grid.site(&mut object.site_deg, cx.scene);
    let speed = extent.map_or(0.1, |extent| extent / 100.0);
    grid.vector(
        ("Position", "Where the model's origin is. On the ground, Y counts from there"),
        &mut object.position_m,
        &COORDINATE_M,
        DragStyle::metres(speed),
    );
    let mut on_ground = object.on_ground;
    grid.switch(("On the ground", "Follows the terrain when that changes"), &mut on_ground);
    set_on_ground(object, on_ground, cx.state);
    grid.vector(
        ("Turn", "About each axis"),
        Field::new(&mut object.rotation_deg, [0.0; 3]),
        &ROTATION_DEG,
        DragStyle::degrees(0.5),
    );
    let scales = object.scale.min(0.001)..=object.scale.max(1000.0);
    grid.number(
        ("Scale", "Metres for each unit of the model"),
        Field::new(&mut object.scale, 1.0),
        scales,
        Unit::Factor,
    );

    grid.section("Model");
    grid.note(object.model.to_string());
    let mut remembered = None;
    match model {
        Some(model) => {
            // Its size is told as it stands, whichever way it is turned about the vertical.
            let upright =
                Object { rotation_deg: [object.rotation_deg[0], 0.0, 0.0], ..object.clone() };
            let size = size_text(own_box(&upright, model.bounds));
            grid.note(format!("{} triangles, {size}", model.triangles()));
            let lights = file_settings::lights(grid, object, model, cx);
            remembered = file_settings::conventions(grid, object, model, cx, after).or(lights);
        }
        None => {
            grid.note("Not loaded");
            let relink = Action::Choose(Purpose::Relink(object.model.clone()));
            after.extend(grid.buttons([("Relink…", true)]).map(|_| relink));
        }
    }
    let pressed = grid.buttons([("Frame", true), ("Make a copy", true), ("Drop to ground", true)]);
    after.extend(pressed.and_then(|index| {
        [Action::Frame, Action::Duplicate, Action::DropToGround].into_iter().nth(index)
    }));
    let pieces = model.map_or(0, |model| model.pieces.len());
    let split = format!("Split into {pieces} parts");
    let buttons = [("Inspect levels", true), (split.as_str(), true)];
    match grid.buttons(&buttons[..if pieces > 0 { 2 } else { 1 }]) {
        Some(0) => after.push(lod::toggle()),
        Some(_) => after.push(placing::split_kit(cx.id)),
        None => {}
    }
    if let Some(model) = model {
        slots::materials(grid, object, model, cx, after);
    }
    remembered
}

fn visitor_fields(
    grid: &mut PropertyGrid,
    object: &mut Object,
    cx: InspectorContext,
    after: &mut Vec<Action>,
) {
    grid.section("For visitors");
    grid.switch(("Solid", "Cameras bump into it, and walkers can stand on it"), &mut object.solid);
    grid.switch(
        ("Starts hidden", "It is published, and shows once an action or a script says so"),
        &mut object.starts_hidden,
    );
    let caption = ("On a click", "What happens when a visitor clicks it");
    let list = ActionList {
        caption,
        scene: cx.scene,
        owner: cx.id,
        own_object: Some(&object.name),
        find: |scene, index| &mut scene.objects[index].on_click,
    };
    list.ui(grid, &mut object.on_click, after);
}

fn set_on_ground(object: &mut Object, on_ground: bool, state: &EditorState) {
    let (controls, library) = (&state.viewport.controls, &state.preview.library);
    if on_ground != object.on_ground {
        // It stays where it is: only what its height counts from changes.
        let height_m = |object: &Object| {
            library
                .place(object, controls.floor())
                .map_or(0.0, |(instance, _)| controls.space().unbend(instance.position_m.into()).y)
        };
        let before_m = height_m(object);
        object.on_ground = on_ground;
        object.position_m[1] += before_m - height_m(object);
    }
}

/// The edit that takes the active object from `before` to `now`, and changes the other selected ones alike.
fn with_the_others(before: &Object, now: Object, cx: InspectorContext) -> Edit {
    let alike = |mut other: Object| {
        if now.on_ground != before.on_ground {
            set_on_ground(&mut other, now.on_ground, cx.state);
        } else if now.position_m != before.position_m
            && (now.scale, now.rotation_deg) == (before.scale, before.rotation_deg)
        {
            let way_m = DVec3::from(now.position_m) - DVec3::from(before.position_m);
            other.position_m = rounded_m(DVec3::from(other.position_m) + way_m);
        }
        for (axis, angle_deg) in other.rotation_deg.iter_mut().enumerate() {
            *angle_deg =
                (*angle_deg + (now.rotation_deg[axis] - before.rotation_deg[axis])) % 360.0;
        }
        other.scale = (other.scale * (now.scale / before.scale))
            .clamp(*Object::SCALE.start(), *Object::SCALE.end());
        if now.hidden != before.hidden {
            other.hidden = now.hidden;
        }
        if now.solid != before.solid {
            other.solid = now.solid;
        }
        if now.starts_hidden != before.starts_hidden {
            other.starts_hidden = now.starts_hidden;
        }
        if now.on_click != before.on_click {
            other.on_click.clone_from(&now.on_click);
        }
        if now.name != before.name {
            other.name.clone_from(&now.name);
        }
        if now.materials != before.materials && other.model == now.model {
            other.materials.clone_from(&now.materials);
        }
        if now.part_materials != before.part_materials && other.model == now.model {
            other.part_materials.clone_from(&now.part_materials);
        }
        other
    };
    let each = |&id: &EntityId| {
        let object = cx.scene.get::<Object>(id)?;
        Some((id, if id == cx.id { now.clone() } else { alike(object.clone()) }))
    };
    Edit::replace_each(cx.state.selection.placed().iter().filter_map(each))
}
