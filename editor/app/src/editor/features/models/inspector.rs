//! The fields of the selected objects.

use farfield_bake::BakedModel;
use farfield_formats::document::{Lod, Material, Object};
use farfield_formats::world::{COORDINATE_M, ROTATION_DEG};
use glam::DVec3;

use super::file_settings;
use super::lod::{self, OpenLodInspector};
use crate::editor::action::{Action, Purpose};
use crate::editor::action_list::ActionList;
use crate::editor::document::{Edit, EntityId, set};
use crate::editor::icons;
use crate::editor::plugin::InspectorContext;
use crate::editor::property_grid::{
    DragStyle, Field, PropertyGrid, Unit, choice_field, edited, name_options,
};
use crate::editor::references::{NamedEntity, Target};
use crate::editor::state::EditorState;
use crate::names::free_name;
use crate::placement::rounded_m;

pub(super) fn fields(
    grid: &mut PropertyGrid,
    before: &Object,
    cx: InspectorContext,
    after: &mut Vec<Action>,
) -> Option<Edit> {
    // Beside the levels, only what changes them is of use.
    let shows_levels = matches!(cx.state.resources.get(), Some(OpenLodInspector(Some(_))));
    let object = if shows_levels {
        None
    } else {
        edited(before, |object| object_fields(grid, object, cx, after))
    };
    grid.section("Levels of detail");
    if !shows_levels && grid.buttons([("Inspect levels", true)]).is_some() {
        after.push(lod::toggle());
    }
    let lods =
        edited(&cx.scene.lod_of(&before.model), |lod| file_settings::lod(grid, lod)).map(|lod| {
            let mut lods = cx.scene.lods.clone();
            lods.remove(&before.model);
            lods.extend((lod != Lod::default()).then(|| (before.model.clone(), lod)));
            set!(lods = lods)
        });
    let for_visitors = || edited(before, |object| visitor_fields(grid, object, cx, after));
    let for_visitors = (!shows_levels).then(for_visitors).flatten();
    object.or(for_visitors).map(|now| with_the_others(before, now, cx)).or(lods)
}

fn object_fields(
    grid: &mut PropertyGrid,
    object: &mut Object,
    cx: InspectorContext,
    after: &mut Vec<Action>,
) {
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
        [0, 1, 2]
            .map(|axis| (model.bounds[1][axis] - model.bounds[0][axis]) * f64::from(object.scale))
    });

    grid.section("Place");
    grid.site(&mut object.site_deg, cx.scene);
    let speed = extent.map_or(0.1, |extent| extent.into_iter().fold(0.0, f64::max) / 100.0);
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
    match model.zip(extent) {
        Some((model, [x, y, z])) => {
            let triangles = model.chain.links.last().map_or(0, |finest| finest.triangles);
            grid.note(format!("{triangles} triangles, {x:.1} × {y:.1} × {z:.1} m"));
            file_settings::conventions(grid, object, model.bounds);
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
    if let Some(model) = model {
        material_slots(grid, object, model, cx, after);
    }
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
        other
    };
    let each = |&id: &EntityId| {
        let object = cx.scene.get::<Object>(id)?;
        Some((id, if id == cx.id { now.clone() } else { alike(object.clone()) }))
    };
    Edit::replace_each(cx.state.selection.placed().iter().filter_map(each))
}

/// What each slot of an object's model is made of.
fn material_slots(
    grid: &mut PropertyGrid,
    object: &mut Object,
    model: &BakedModel,
    cx: InspectorContext,
    after: &mut Vec<Action>,
) {
    grid.section("Materials");
    let options = name_options("Its own", cx.scene.materials.iter().map(|material| &material.name));
    for slot in &model.slots {
        let before = object.materials.remove(&slot.name);
        let mut chosen = before.as_ref();
        grid.row((&slot.name, "A material of the model's file"), |ui| {
            let field = choice_field(ui, ui.available_width() - 46.0, &mut chosen, &options);
            let edit = ui
                .button("Edit")
                .on_hover_text("A model's own material is first copied into the scene");
            if icons::named(edit, &format!("Edit {}", slot.name)).clicked() {
                after.extend(match chosen {
                    Some(name) => cx.scene.find::<Material>(name).map(Action::Select),
                    None => Some(copy_material(cx.id, slot.name.clone())),
                });
            }
            field
        });
        object.materials.extend(chosen.map(|name| (slot.name.clone(), name.clone())));
    }
}

/// Gives the scene the material that an object's file has in a slot, and has the object use that.
fn copy_material(id: EntityId, slot: String) -> Action {
    Action::run(move |state, _| {
        let scene = state.scene();
        let Some(mut object) = scene.get::<Object>(id).cloned() else { return Ok(()) };
        let mut material =
            state.preview.library.copy_material(&object.model, &slot, state.document.folder())?;
        material.name = free_name(&material.name, |name| scene.material(name).is_some());
        object.materials.insert(slot, material.name.clone());
        let edits = vec![Edit::append(scene, vec![material]), Edit::replace(id, object)];
        state.add("Edit material", Edit::Together(edits))
    })
}
