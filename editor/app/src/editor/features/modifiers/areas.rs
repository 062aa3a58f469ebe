//! Areas: the tools that draw one, and its fields.

use anyhow::Result;
use egui::{CursorIcon, Key, Ui};
use farfield_formats::document::Modifier;
use farfield_formats::features::areas::{Planting, Polygon, Rows};
use farfield_formats::features::modifiers::{HEIGHTMAP_HEIGHT_M, Path, Shape};
use farfield_formats::world::Site;
use glam::{DVec2, Vec3Swizzles};

use crate::editor::action::Action;
use crate::editor::command::Command;
use crate::editor::document::Edit;
use crate::editor::plugin::{Entity, InspectorContext, ViewContext, ViewportTool, fresh_name};
use crate::editor::point_handles::{closes, sketch, subdivided};
use crate::editor::property_grid::{PropertyGrid, Unit, field};
use crate::editor::resources::Resources;
use crate::editor::site::site_for;
use crate::editor::state::{EditorState, ToolId};
use crate::editor::viewport::Projection;
use crate::placement::LandUse;

pub(super) const TOOL: ViewportTool = ViewportTool {
    id: ToolId("draw an area"),
    hint: "Click each corner · the first corner or Enter finishes · Backspace takes one back · Esc cancels",
    ui: draw,
    settings: None,
};

/// An area that is being drawn. It joins the scene when it is whole.
#[derive(Default)]
struct Draft {
    land_use: Option<LandUse>,
    site_deg: Site,
    corners_m: Vec<DVec2>,
}

pub(super) fn commands() -> [Command; 6] {
    LandUse::DRAWN.map(|land_use| {
        let begin = Action::change(move |state| {
            *state.resources.get_mut() = Draft { land_use: Some(land_use), ..Draft::default() };
            state.use_tool(Some(TOOL.id));
        });
        Command::new(format!("{land_use:?}"), begin).under("Area")
    })
}

fn draw(ui: &Ui, projection: &Projection, view: &mut ViewContext, resources: &mut Resources) {
    let Draft { land_use: Some(land_use), site_deg, corners_m } = resources.get_mut() else {
        return;
    };
    let pointed_m = projection.pointed_at(view.viewport.controls.floor());
    if let Some(point_m) = pointed_m.filter(|_| corners_m.is_empty()) {
        *site_deg = site_for(view, point_m);
    }
    view.viewport.work_at(*site_deg);
    let is_pressed =
        |key| !ui.ctx().text_edit_focused() && ui.input(|input| input.key_pressed(key));
    corners_m.pop_if(|_| is_pressed(Key::Backspace));
    let is_closing = closes(projection, view.viewport, corners_m);
    let next_m =
        pointed_m.map(|point_m| (view.viewport.place_of(point_m).xz() * 10.0).round() / 10.0);
    let next_m = next_m.filter(|_| !is_closing && corners_m.len() < Path::MOST_POINTS);
    let ring_m: Vec<_> =
        corners_m.iter().chain(&next_m).chain(corners_m.first()).copied().collect();
    sketch(ui, projection, view.viewport, subdivided(&ring_m), corners_m);
    ui.ctx().set_cursor_icon(CursorIcon::Crosshair);

    let response = &projection.response;
    if corners_m.len() > 2
        && (is_pressed(Key::Enter) || response.double_clicked() || is_closing && response.clicked())
    {
        let (land_use, site_deg, corners_m) = (*land_use, *site_deg, std::mem::take(corners_m));
        view.actions.push(Action::run(move |state, _| add(land_use, site_deg, &corners_m, state)));
        *view.tool = None;
    } else if response.clicked() {
        corners_m.extend(next_m);
    }
}

fn add(
    land_use: LandUse,
    site_deg: Site,
    corners_m: &[DVec2],
    state: &mut EditorState,
) -> Result<()> {
    let mut scene = state.document.scene().clone();
    let (name, points_m) = (
        fresh_name(&format!("{land_use:?}"), &scene.features),
        corners_m.iter().map(|&corner_m| corner_m.into()).collect(),
    );
    let mut area =
        Modifier { site_deg, ..land_use.area(name, points_m, &mut scene, &state.preview.library) };
    if let (LandUse::Square, Shape::Area(polygon)) = (land_use, &mut area.shape) {
        polygon.level_m = Some(mean_height_m(polygon, scene.features.len(), site_deg, state));
    }
    let old = state.scene();
    let edits = vec![
        Edit::append(old, scene.materials.split_off(old.materials.len())),
        Edit::append(old, scene.surfaces.split_off(old.surfaces.len())),
        Edit::append(old, scene.scatter.split_off(old.scatter.len())),
        Edit::append(old, vec![area]),
    ];
    state.apply(&format!("Add {land_use:?}"), Edit::Together(edits))?;
    state.selection.select(state.scene().ids::<Modifier>()[scene.features.len()]);
    Ok(())
}

/// Of the ground at its corners, under the feature of that index.
fn mean_height_m(polygon: &Polygon, index: usize, site_deg: Site, state: &EditorState) -> f32 {
    let under = state.preview.library.stack.ground_under(index).at_site(site_deg);
    let sum_m: f32 = polygon.points_m.iter().map(|&[x, z]| under.height_at(x, z)).sum();
    (sum_m / polygon.points_m.len().max(1) as f32 * 10.0).round() / 10.0
}

pub(super) fn fields(grid: &mut PropertyGrid, polygon: &mut Polygon, cx: InspectorContext) {
    let (layer, is_alone) = match polygon.plants {
        Planting::Keep | Planting::Clear => (polygon.plants, false),
        Planting::Add(id) => (Planting::Add(id), false),
        Planting::Only(id) => (Planting::Add(id), true),
    };
    let names: Vec<_> = cx
        .scene
        .scatter
        .iter()
        .enumerate()
        .map(|(index, layer)| (Planting::Add(layer.id), layer.label(index)))
        .collect();
    let layers = names.iter().map(|(planting, name)| (*planting, name.as_str()));
    let options: Vec<_> = [(Planting::Keep, "As around it"), (Planting::Clear, "None")]
        .into_iter()
        .chain(layers)
        .collect();
    let (mut chosen, mut is_alone) = (layer, is_alone);
    grid.choice(
        ("Plants", "A scatter layer fills the area, whatever its rules say"),
        &mut chosen,
        &options,
    );
    polygon.plants = chosen;
    if let Planting::Add(id) = chosen {
        grid.switch(("Nothing else", "Other layers keep out of the area"), &mut is_alone);
        polygon.plants = if is_alone { Planting::Only(id) } else { chosen };
    }

    let (had_rows, along_deg) = (polygon.rows.is_some(), LandUse::rows_deg(polygon));
    grid.optional(
        ("Rows", "Furrows in its surface, and lines for its plants to stand in"),
        &mut polygon.rows,
        |grid, rows| {
            rows.turn_deg = if had_rows { rows.turn_deg } else { along_deg };
            grid.number(
                ("Row spacing", "From one to the next"),
                field!(rows.spacing_m),
                Rows::SPACING_M,
                Unit::Metres,
            );
            grid.number(
                ("Row direction", "Clockwise from north"),
                &mut rows.turn_deg,
                -180.0..=180.0,
                Unit::Degrees,
            );
        },
    );

    let mut level_m = polygon.level_m;
    grid.optional(("Levelled", "The ground in it is flat"), &mut level_m, |grid, level_m| {
        *level_m = polygon.level_m.unwrap_or_else(|| {
            mean_height_m(polygon, cx.index, cx.scene.features[cx.index].site_deg, cx.state)
        });
        grid.number(("Level", "Its height"), level_m, HEIGHTMAP_HEIGHT_M, Unit::Metres);
        grid.number(
            ("Banks", "How far the ground around takes to meet it"),
            field!(polygon.bank_m),
            Polygon::BANK_M,
            Unit::Metres,
        );
    });
    polygon.level_m = level_m;
    grid.note("Drag a corner in the view to move it. A small dot adds a corner, and a right click removes one.");
}
