//! The fields of the selected objects.

use std::sync::Arc;

use farfield_bake::BakedModel;
use farfield_formats::document::{Lod, Object, Primitive};
use farfield_formats::world::{COORDINATE_M, ROTATION_DEG};
use glam::DVec3;

use super::lod::{self, OpenLodInspector};
use super::{file_settings, placing, slots};
use crate::editor::action::{Action, Purpose};
use crate::editor::action_list::ActionList;
use crate::editor::document::{Edit, EntityId, set};
use crate::editor::features::{repeats, stamping};
use crate::editor::plugin::InspectorContext;
use crate::editor::property_grid::{DragStyle, Field, PropertyGrid, Unit, edited};
use crate::editor::references::{NamedEntity, Target, supplying_materials};
use crate::editor::state::EditorState;
use crate::placement::{own_box, rounded_m, size_text, suit_steps};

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
    let lod_fields = |lod: &mut Lod| {
        // A shape has too few triangles to lose any.
        if shows_levels || Primitive::of(&before.model).is_none() {
            grid.section("Levels of detail");
            file_settings::lod(grid, lod);
        }
    };
    let lods = edited(&cx.scene.lod_of(&before.model), lod_fields).map(|lod| {
        let mut lods = cx.scene.lods.clone();
        lods.remove(&before.model);
        lods.extend((lod != Lod::default()).then(|| (before.model.clone(), lod)));
        set!(lods = lods)
    });
    let for_visitors = || edited(before, |object| visitor_fields(grid, object, cx, after));
    let for_visitors = (!shows_levels).then(for_visitors).flatten();
    let edit_of = |now: Object| {
        let first =
            remembered.take().into_iter().chain(supplying_materials(&now.materials, cx.scene));
        Edit::Together(first.chain([with_the_others(before, now, cx)]).collect())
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
    buttons(grid, model, cx, after);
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
    grid.triple(
        ("Turn", "About each axis"),
        Field::new(&mut object.rotation_deg, [0.0; 3]),
        &ROTATION_DEG,
        DragStyle::degrees(0.5),
    );
    let height_m = object.stretch[1] * object.scale;
    let scales = object.scale.min(0.001)..=object.scale.max(1000.0);
    grid.number(
        ("Scale", "Metres for each unit of the model"),
        Field::new(&mut object.scale, 1.0),
        scales,
        Unit::Factor,
    );

    if let Some(model) = model {
        grid.size(
            &mut object.stretch,
            object.scale,
            model.bounds,
            Primitive::of(&object.model).is_none().then_some(1.0),
        );
    }
    suit_steps(object, height_m);
    grid.switch(
        ("Levels ground", "Flattens the ground under it, with a bank around"),
        &mut object.levels_ground,
    );
    grid.switch(("Clears plants", "Keeps plants and rocks out of it"), &mut object.clears_plants);
    if let Some(model) = model {
        slots::materials(grid, object, model, cx, after);
    }

    let primitive = Primitive::of(&object.model);
    match primitive {
        Some(Primitive::Stairs(mut steps)) => {
            grid.number(
                ("Steps", "Changing its height sets this again"),
                &mut steps,
                1..=Primitive::MOST_STEPS,
                Unit::Plain,
            );
            object.model = Primitive::Stairs(steps).variant(Primitive::variant_of(&object.model));
        }
        Some(_) => {}
        None => {
            grid.section("Model");
            grid.note(object.model.to_string());
        }
    }
    let mut remembered = None;
    match model {
        Some(_) if primitive.is_some() => {}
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
    remembered
}

fn buttons(
    grid: &mut PropertyGrid,
    model: Option<&Arc<BakedModel>>,
    cx: InspectorContext,
    after: &mut Vec<Action>,
) {
    let (is_alone, pieces) =
        (cx.state.selection.placed().len() == 1, model.map_or(0, |model| model.pieces.len()));
    let split = format!("Split into {pieces} parts");
    let usual = [
        ("Frame", true, Action::Frame),
        ("Make a copy", true, Action::Duplicate),
        ("Drop to ground", true, Action::DropToGround),
        ("Stamp copies", is_alone, stamping::stamp_selected()),
        ("Repeat along a path", is_alone, repeats::repeat_selected()),
        ("Inspect levels", true, lod::toggle()),
    ];
    let all = usual
        .into_iter()
        .chain((pieces > 0).then(|| (split.as_str(), true, placing::split_kit(cx.id))));
    let (buttons, actions): (Vec<_>, Vec<_>) =
        all.map(|(label, is_enabled, action)| ((label, is_enabled), action)).unzip();
    after.extend(grid.buttons(buttons).and_then(|pressed| actions.into_iter().nth(pressed)));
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
    let floor = state.viewport.controls.floor();
    if std::mem::replace(&mut object.on_ground, on_ground) != on_ground
        && let Some(foot_m) =
            state.preview.library.foot_m(object, floor.space(), &state.preview.groups)
    {
        // It stays where it is: only what its height counts from changes.
        object.position_m[1] += floor.height_m(foot_m) * if on_ground { -1.0 } else { 1.0 };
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
        for axis in (0..3).filter(|&axis| now.stretch[axis] != before.stretch[axis]) {
            other.stretch[axis] = now.stretch[axis];
        }
        if now.levels_ground != before.levels_ground {
            other.levels_ground = now.levels_ground;
        }
        if now.clears_plants != before.clears_plants {
            other.clears_plants = now.clears_plants;
        }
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
