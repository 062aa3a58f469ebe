//! The fields of a repeat.

use farfield_bake::{Owner, RepeatPath};
use farfield_formats::document::{Object, Repeat, Sides};
use farfield_formats::world::{COORDINATE_M, ROTATION_DEG, SHARE};

use super::{drawing, path};
use crate::editor::action::Action;
use crate::editor::plugin::InspectorContext;
use crate::editor::property_grid::{DragStyle, Field, PropertyGrid, Unit, name_options};
use crate::editor::references::material_names;
use crate::placement::stem_of;

pub(super) fn fields(
    grid: &mut PropertyGrid,
    repeat: &mut Repeat,
    cx: InspectorContext,
    after: &mut Vec<Action>,
) {
    grid.text(("Name", "Only the editor shows it"), &mut repeat.name);
    grid.switch(("Hidden", "A hidden repeat is neither drawn nor published"), &mut repeat.hidden);
    grid.note(format!(
        "{} copies of {}",
        cx.state.preview.owned_by(Owner::Repeat(cx.index)).len(),
        stem_of(&repeat.model)
    ));
    material_fields(grid, repeat, cx);
    path_fields(grid, repeat, cx, after);
    layout_fields(grid, repeat, cx);
    copy_fields(grid, repeat, cx);
}

fn material_fields(grid: &mut PropertyGrid, repeat: &mut Repeat, cx: InspectorContext) {
    let model = cx.state.preview.library.model(&repeat.model);
    let names = material_names(cx.scene);
    for slot in model.iter().flat_map(|model| &model.slots) {
        let before = repeat.materials.remove(&slot.name);
        let (mut chosen, options) = (before.as_ref(), name_options("Its own", names.iter()));
        let label = if model.as_ref().is_some_and(|model| model.slots.len() == 1) {
            "Material"
        } else {
            &slot.name
        };
        grid.choice(
            (label, "A material of the scene, in the place of the model's own"),
            &mut chosen,
            &options,
        );
        repeat.materials.extend(chosen.map(|name| (slot.name.clone(), name.clone())));
    }
}

fn path_fields(
    grid: &mut PropertyGrid,
    repeat: &mut Repeat,
    cx: InspectorContext,
    after: &mut Vec<Action>,
) {
    grid.section("Path");
    let before = repeat.along.clone();
    let (mut chosen, options) = (
        before.as_ref(),
        name_options("Its own path", path::roads(cx.scene).map(|(feature, _)| &feature.name)),
    );
    grid.choice(
        ("Along", "It follows a road, a river or a line when that changes"),
        &mut chosen,
        &options,
    );
    if chosen != before.as_ref() {
        match path::roads(cx.scene).find(|(feature, _)| Some(&feature.name) == chosen) {
            Some(road) => path::follow(repeat, road, &cx.state.preview.library),
            None => leave_road(repeat, cx),
        }
    }
    if repeat.along.is_none() {
        grid.switch(
            ("Curved", "The path is a curve through its points, and has no corners"),
            &mut repeat.curved,
        );
        grid.switch(("Closed", "The path goes back to its first point"), &mut repeat.closed);
        after.extend(
            grid.buttons([("Add points", true)])
                .map(|_| Action::change(|state| state.use_tool(Some(drawing::EXTEND.id)))),
        );
    }
}

/// The road's points become its own.
fn leave_road(repeat: &mut Repeat, cx: InspectorContext) {
    if let Some(road) = RepeatPath::of(repeat, cx.scene).filter(|road| !road.points_m.is_empty()) {
        (repeat.site_deg, repeat.curved, repeat.closed) = (road.site_deg, road.is_curved, false);
        (repeat.position_m, repeat.turn_deg) =
            ([road.points_m[0].x, repeat.position_m[1], road.points_m[0].y], 0.0);
        repeat.points_m =
            road.points_m.iter().map(|&place_m| path::point_at(repeat, place_m)).collect();
    }
    repeat.along = None;
}

fn layout_fields(grid: &mut PropertyGrid, repeat: &mut Repeat, cx: InspectorContext) {
    grid.section("Layout");
    let mut is_joined = repeat.spacing_m.is_none();
    grid.switch(
        ("End to end", "The copies meet, as the pieces of a fence or a wall do"),
        &mut is_joined,
    );
    let usual_m = path::usual_spacing_m(path::size_m(repeat, &cx.state.preview.library));
    repeat.spacing_m = (!is_joined).then(|| repeat.spacing_m.unwrap_or(usual_m));
    match &mut repeat.spacing_m {
        Some(spacing_m) => grid.number(
            ("Spacing", "It is evened out, so that both ends have a copy"),
            spacing_m,
            Repeat::SPACING_M,
            Unit::Metres,
        ),
        None => grid
            .switch(("Stepped", "The pieces stay level, and step up a slope"), &mut repeat.stepped),
    }
    grid.number(
        ("Offset", "How far from the path they stand"),
        Field::new(&mut repeat.offset_m, 0.0),
        Repeat::OFFSET_M,
        Unit::Metres,
    );
    let sides = [
        (Sides::Left, "Left"),
        (Sides::Right, "Right"),
        (Sides::Both, "Both"),
        (Sides::Alternate, "Left and right in turn"),
    ];
    grid.choice(
        ("Sides", "For someone who walks the path from its first point"),
        &mut repeat.sides,
        &sides,
    );
    grid.number(
        ("Jitter", "How far each may stray from its place"),
        Field::new(&mut repeat.jitter_m, 0.0),
        Repeat::JITTER_M,
        Unit::Fine,
    );
    grid.number(
        ("Random turn", "How far each may turn either way"),
        Field::new(&mut repeat.jitter_deg, 0.0),
        Repeat::JITTER_DEG,
        Unit::Degrees,
    );
    grid.number(
        ("Random size", "By what share each may be larger or smaller"),
        Field::new(&mut repeat.jitter_size, 0.0),
        SHARE,
        Unit::Plain,
    );
    grid.seed(("Jitter seed", "Picks how each one strays"), "Shuffle", &mut repeat.seed);
}

fn copy_fields(grid: &mut PropertyGrid, repeat: &mut Repeat, cx: InspectorContext) {
    grid.section("Each copy");
    grid.coordinate(
        ("Height", "Of its bottom. On the ground, it counts from there"),
        &mut repeat.position_m[1],
        &COORDINATE_M,
        DragStyle::metres(0.02),
    );
    let mut on_ground = repeat.on_ground;
    grid.switch(("On the ground", "Otherwise all copies are at one height"), &mut on_ground);
    if std::mem::replace(&mut repeat.on_ground, on_ground) != on_ground {
        let (floor, path) = (cx.state.viewport.floor(), RepeatPath::of(repeat, cx.scene));
        let first_m = path.and_then(|path| path.points_m.first().copied()).unwrap_or_default();
        let ground_m = floor.height_m(glam::dvec3(first_m.x, 0.0, first_m.y)).round();
        repeat.position_m[1] += if on_ground { -ground_m } else { ground_m };
    }
    let caption =
        ("Turn", "Its X axis then runs along the path, and its Z axis points to the path");
    grid.triple(
        caption,
        Field::new(&mut repeat.rotation_deg, [0.0; 3]),
        &ROTATION_DEG,
        DragStyle::degrees(0.5),
    );
    grid.number(
        ("Scale", "Metres for each unit of the model"),
        &mut repeat.scale,
        Object::SCALE,
        Unit::Factor,
    );
    let model = cx.state.preview.library.model(&repeat.model);
    model.iter().for_each(|model| grid.size(&mut repeat.stretch, repeat.scale, model.bounds, None));
    grid.switch(("Solid", "Cameras bump into them"), &mut repeat.solid);
    grid.switch(("Levels ground", "Flattens the ground under each"), &mut repeat.levels_ground);
    grid.switch(("Clears plants", "Keeps plants and rocks out of them"), &mut repeat.clears_plants);
}
