//! The fields of a terrain modifier.

use egui::{DragValue, Label};
use farfield_bake::Library;
use farfield_formats::document::{AssetPath, Crossing, Modifier};
use farfield_formats::features::modifiers::{
    EDGE_M, HEIGHTMAP_HEIGHT_M, HEIGHTMAP_SIZE_M, Heightmap, Landform, MODIFIER_SIZE_M, Path,
    PathKind, Shape, Stamp,
};
use farfield_formats::world::{ALTITUDE_M, COORDINATE_M, SHARE};
use farfield_world::Generator;

use super::placing::DRAW;
use super::{areas, coordinates};
use crate::editor::action::Action;
use crate::editor::document::{Edit, EntityId};
use crate::editor::features::fresh_water::offer_upgrade;
use crate::editor::plugin::InspectorContext;
use crate::editor::property_grid::{DragStyle, Field, PropertyGrid, Unit, field};
use crate::editor::surface_fields::surface_choice;
use crate::editor::width_fields::width_fields;

const HEIGHT_MODE: &str = "Height mode";

pub(super) fn fields(
    grid: &mut PropertyGrid,
    modifier: &mut Modifier,
    cx: InspectorContext,
    after: &mut Vec<Action>,
) {
    let library = &cx.state.preview.library;
    offer_upgrade(grid, modifier, cx.id, after);
    grid.text(("Name", "Only the editor shows it"), &mut modifier.name);
    grid.switch(
        ("Hidden", "A hidden feature changes nothing, and is not published"),
        &mut modifier.hidden,
    );
    grid.site(&mut modifier.site_deg, cx.scene);
    let is_line = matches!(&modifier.shape, Shape::Path(path) if path.kind == PathKind::Line);
    if !is_line && !matches!(modifier.shape, Shape::Area(_)) {
        height_mode(grid, modifier, cx, after);
    }
    cover(grid, modifier, cx);
    let y_help =
        if modifier.pinned { "Y is its true height" } else { "Y counts from the ground under it" };
    match &mut modifier.shape {
        Shape::Paint(file) => {
            grid.note(match file.as_ref().map(|file| (file, library.painting(file))) {
                None => "Nothing is painted yet. Take a brush from the side of the view.".into(),
                Some((_, Some(_))) => {
                    "The brushes paint into this layer while it is selected.".into()
                }
                Some((file, None)) => format!("{file} has not been read."),
            });
        }
        Shape::Pin(pin) => {
            grid.vector(("Position", y_help), &mut pin.at_m, &COORDINATE_M, DragStyle::metres(1.0));
            grid.number(("Radius", "How far the ground follows. A pinned one reaches further if it would make a needle"), field!(pin.radius_m), MODIFIER_SIZE_M, Unit::Metres);
        }
        Shape::Stamp(own) => stamp(grid, own, y_help),
        Shape::Path(own) => path(grid, own, y_help, after),
        Shape::Area(polygon) => areas::fields(grid, polygon, cx),
        Shape::Heightmap(map) => {
            heightmap(grid, map, library);
            coordinates::fields(grid, modifier, cx, after);
        }
    }
}

fn height_mode(
    grid: &mut PropertyGrid,
    modifier: &mut Modifier,
    cx: InspectorContext,
    after: &mut Vec<Action>,
) {
    let library = &cx.state.preview.library;
    let mut pinned = modifier.pinned;
    let help = "A pinned feature keeps its heights when the seed or the terrain changes. An additive one rides on the terrain";
    let modes = [(true, "Pinned: keeps its heights"), (false, "Additive: follows the terrain")];
    grid.choice((HEIGHT_MODE, help), &mut pinned, &modes);
    if pinned && !modifier.pinned && matches!(modifier.shape, Shape::Paint(Some(_))) {
        after.push(pin_paint(cx.id));
    } else if pinned != modifier.pinned {
        rebase(modifier, &library.stack.ground_under(cx.index));
    }
}

/// The surface of an area or a road, or the colour of a line.
fn cover(grid: &mut PropertyGrid, modifier: &mut Modifier, cx: InspectorContext) {
    let caption = ("Surface", "A painted surface or a material that covers it");
    match &modifier.shape {
        Shape::Area(_) => {
            surface_choice(grid, caption, "As around it", &mut modifier.surface, cx.scene);
        }
        Shape::Path(Path { kind: PathKind::Road, .. }) => {
            surface_choice(grid, caption, "Plain track", &mut modifier.surface, cx.scene);
            let crossings = [
                (Some(Crossing::Auto), "Bridge or ford"),
                (Some(Crossing::Bridge), "Bridge"),
                (Some(Crossing::Ford), "Ford"),
                (None, "Causeway over the sea"),
            ];
            let help =
                "How it gets over water. By itself it fords small streams, and bridges the rest";
            grid.choice(("Crossing", help), &mut modifier.crossing, &crossings);
        }
        Shape::Path(Path { kind: PathKind::Line, .. }) => {
            let mut colour = modifier.colour.unwrap_or(Modifier::LINE_COLOUR);
            grid.colour(
                ("Colour", "It shows from any distance"),
                Field::new(&mut colour, Modifier::LINE_COLOUR),
            );
            modifier.colour = Some(colour).filter(|&colour| {
                colour != Modifier::LINE_COLOUR || modifier.colour == Some(colour)
            });
        }
        Shape::Path(_)
        | Shape::Paint(_)
        | Shape::Pin(_)
        | Shape::Stamp(_)
        | Shape::Heightmap(_) => {}
    }
}

/// Pins a painted layer where it now is, which takes a new painting.
fn pin_paint(id: EntityId) -> Action {
    Action::run(move |state, _| {
        let (scene, library) = (state.document.history.scene(), &mut state.preview.library);
        let Some(index) = scene.index_of(id) else { return Ok(()) };
        let mut layer = Modifier { pinned: true, ..scene.features[index].clone() };
        if let Some(painting) = library.stack.painting(index) {
            let pinned = painting.pinned_on(&library.stack.ground_under(index));
            layer.shape = Shape::Paint(Some(library.keep(pinned)));
        }
        state.apply(HEIGHT_MODE, Edit::replace(id, layer))
    })
}

/// Switches between pinned and additive, and leaves the modifier where it is.
fn rebase(modifier: &mut Modifier, under: &Generator) {
    modifier.pinned = !modifier.pinned;
    let sign = if modifier.pinned { 1.0 } else { -1.0 };
    let shift = |[x, y, z]: &mut [f64; 3]| {
        *y = ((*y + sign * f64::from(under.height_at(*x, *z))) * 100.0).round() / 100.0;
    };
    match &mut modifier.shape {
        Shape::Paint(_) | Shape::Area(_) => {}
        Shape::Pin(pin) => shift(&mut pin.at_m),
        Shape::Stamp(stamp) => shift(&mut stamp.at_m),
        Shape::Path(path) => path.points_m.iter_mut().for_each(shift),
        Shape::Heightmap(map) => {
            // As a stamp, it stands on the ground with its lowest part.
            let base_m = if modifier.pinned {
                under.height_at(map.at_m[0], map.at_m[1]).round()
            } else {
                -map.heights_m[0]
            };
            map.heights_m = map.heights_m.map(|height_m| height_m + base_m);
        }
    }
}

fn stamp(grid: &mut PropertyGrid, stamp: &mut Stamp, y_help: &str) {
    use Landform::*;
    grid.section("Shape");
    let kinds = [
        (Mountain, "Mountain"),
        (Valley, "Valley"),
        (Crater, "Crater"),
        (Mesa, "Mesa"),
        (Volcano, "Volcano"),
    ];
    grid.choice(("Landform", "What it is"), field!(stamp.kind), &kinds);
    grid.number(
        ("Radius", "Half its length"),
        field!(stamp.radius_m),
        MODIFIER_SIZE_M,
        Unit::Metres,
    );
    grid.number(
        ("Height", "How high it is, or how deep"),
        field!(stamp.height_m),
        ALTITUDE_M,
        Unit::Metres,
    );
    grid.number(
        ("Stretch", "How many times longer than wide it is"),
        field!(stamp.stretch),
        Stamp::STRETCH,
        Unit::Plain,
    );
    grid.number(
        ("Ruggedness", "How deep its gullies are"),
        field!(stamp.ruggedness),
        SHARE,
        Unit::Plain,
    );
    grid.seed(("Variation", "Picks its outline and its gullies"), "Another", &mut stamp.variation);
    grid.section("Place");
    grid.vector(("Position", y_help), &mut stamp.at_m, &COORDINATE_M, DragStyle::metres(1.0));
    grid.number(
        ("Turn", "Clockwise from above"),
        field!(stamp.turn_deg),
        -180.0..=180.0,
        Unit::Degrees,
    );
}

fn path(grid: &mut PropertyGrid, path: &mut Path, y_help: &str, after: &mut Vec<Action>) {
    grid.section("Shape");
    let kinds = [
        (PathKind::Road, "Road"),
        (PathKind::River, "Painted river"),
        (PathKind::Ridge, "Ridge"),
        (PathKind::Line, "Line"),
    ];
    // Only old scenes have painted rivers.
    let kinds = Vec::from_iter(
        kinds.into_iter().filter(|&(kind, _)| kind != PathKind::River || kind == path.kind),
    );
    grid.choice(("Kind", "What the curve makes"), &mut path.kind, &kinds);
    grid.number(
        ("Width", "Of the track, the water, or the ridge's foot"),
        field!(path.width_m),
        MODIFIER_SIZE_M,
        Unit::Metres,
    );
    if matches!(path.kind, PathKind::Road | PathKind::River) {
        grid.number(
            ("Banks", "How far the ground on either side takes to meet it"),
            field!(path.bank_m),
            MODIFIER_SIZE_M,
            Unit::Metres,
        );
    }
    match path.kind {
        PathKind::Road | PathKind::Line => {}
        PathKind::River => grid.number(
            ("Sunk by", "How far the water lies under its points"),
            &mut path.height_m,
            0.0..=200.0,
            Unit::Metres,
        ),
        PathKind::Ridge => grid.number(
            ("Height", "How far the crest stands over its points"),
            &mut path.height_m,
            ALTITUDE_M,
            Unit::Metres,
        ),
    }
    if path.kind != PathKind::Line {
        width_fields(grid, &mut path.widths_m, path.points_m.len(), path.width_m, MODIFIER_SIZE_M);
    }
    grid.section("Points");
    grid.note(format!("In metres. {y_help}."));
    for (index, point_m) in path.points_m.iter_mut().enumerate() {
        path_point(grid, index + 1, point_m);
    }
    after.extend(
        grid.buttons([("Add points", path.points_m.len() < Path::MOST_POINTS)])
            .map(|_| Action::change(|state| state.use_tool(Some(DRAW)))),
    );
}

/// One row for all three axes, since a path may have hundreds of points.
fn path_point(grid: &mut PropertyGrid, number: usize, point_m: &mut [f64; 3]) {
    const NUMBER_WIDTH: f32 = 22.0;
    grid.ui.horizontal(|ui| {
        (ui.spacing_mut().item_spacing.x, ui.spacing_mut().button_padding.x) = (3.0, 2.0);
        ui.add_sized([NUMBER_WIDTH, 20.0], Label::new(number.to_string()));
        let width = (ui.available_width() / 3.0 - ui.spacing().item_spacing.x).floor();
        for (axis, value_m) in ["X", "Y", "Z"].into_iter().zip(point_m) {
            let field = DragValue::new(value_m)
                .range(COORDINATE_M)
                .speed(if axis == "Y" { 0.2 } else { 1.0 })
                .max_decimals(2)
                .prefix(format!("{axis} "))
                .update_while_editing(false);
            let (field, name) =
                (ui.add_sized([width, 20.0], field), format!("Point {number} {axis}"));
            ui.ctx().accesskit_node_builder(field.id, |node| node.set_label(name.as_str()));
            if field.changed() {
                grid.changed = Some(name);
            }
        }
    });
}

fn heightmap(grid: &mut PropertyGrid, map: &mut Heightmap<AssetPath>, library: &Library) {
    grid.section("Heights");
    grid.note(match library.heightmap(map) {
        Some(baked) => format!(
            "{}: {} × {}, from {} to {}",
            map.file, baked.samples[0], baked.samples[1], baked.range[0], baked.range[1]
        ),
        None => format!("{} has not been read.", map.file),
    });
    grid.number(
        ("Lowest", "What the file's lowest value stands for"),
        &mut map.heights_m[0],
        HEIGHTMAP_HEIGHT_M,
        Unit::Metres,
    );
    grid.number(
        ("Highest", "What the file's highest value stands for"),
        &mut map.heights_m[1],
        HEIGHTMAP_HEIGHT_M,
        Unit::Metres,
    );
    grid.section("Place");
    for (axis, at_m) in ["X", "Z"].into_iter().zip(&mut map.at_m) {
        grid.coordinate(
            (&format!("Middle {axis}"), "Where its middle lies"),
            at_m,
            &COORDINATE_M,
            DragStyle::metres(2.0),
        );
    }
    let width_m = map.size_m[0];
    grid.number(
        ("Width", "From its first column to its last. Its length keeps in proportion"),
        &mut map.size_m[0],
        HEIGHTMAP_SIZE_M,
        Unit::Metres,
    );
    map.size_m[1] = (map.size_m[1] * (map.size_m[0] / width_m))
        .clamp(*HEIGHTMAP_SIZE_M.start(), *HEIGHTMAP_SIZE_M.end());
    grid.number(
        ("Length", "From its first row to its last"),
        &mut map.size_m[1],
        HEIGHTMAP_SIZE_M,
        Unit::Metres,
    );
    grid.number(
        ("Turn", "Clockwise from above"),
        Field::new(&mut map.turn_deg, 0.0),
        -180.0..=180.0,
        Unit::Degrees,
    );
    grid.number(
        ("Edge", "The width of the band around it in which it blends into the ground"),
        &mut map.edge_m,
        EDGE_M,
        Unit::Metres,
    );
}
