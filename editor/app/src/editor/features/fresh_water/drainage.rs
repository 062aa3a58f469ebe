//! Rivers and lakes from the seed. Its entity is there even in a scene without them, to switch them on.

use anyhow::{Context, Result, ensure};
use egui::{CursorIcon, Ui};
use farfield_bake::{TakenOver, take_over};
use farfield_formats::document::{Lake, River, Scene};
use farfield_formats::features::drainage::Drainage;
use farfield_formats::world::SHARE;
use glam::{DVec2, Vec3Swizzles};

use super::{TITLE, colour_fields};
use crate::editor::action::Action;
use crate::editor::document::{Edit, Stored, set};
use crate::editor::icons::Icon;
use crate::editor::plugin::{
    Entity, InspectorContext, KindInfo, Listing, ViewContext, ViewportTool, fresh_name,
};
use crate::editor::property_grid::{PropertyGrid, Unit, edited, field};
use crate::editor::resources::Resources;
use crate::editor::state::{EditorState, ToolId};
use crate::editor::viewport::Projection;

pub(super) const TAKE_OVER: ViewportTool = ViewportTool {
    id: ToolId("take over a river"),
    hint: "Click a generated river to edit it by hand · Esc cancels",
    ui: pick_river,
    settings: None,
};

/// How far a click may miss a river, in points of the screen.
const REACH_POINTS: f32 = 14.0;

impl Stored for Option<Drainage> {
    fn all(scene: &Scene) -> &[Self] {
        std::slice::from_ref(&scene.drainage)
    }
}

impl Entity for Option<Drainage> {
    const INFO: &KindInfo = &KindInfo {
        listing: Listing::Under(TITLE),
        ..KindInfo::single("Drainage", Icon::Network, 33)
    };

    fn inspect(
        &self,
        grid: &mut PropertyGrid,
        cx: InspectorContext,
        after: &mut Vec<Action>,
    ) -> Option<Edit> {
        let drainage = edited(self, |drainage| {
            if cx.scene.planet.is_some() {
                return grid.note("Only a flat world gets rivers from its seed. On a planet, add lakes and rivers by hand.");
            }
            let help =
                "Streams gather into rivers, fill lakes and reach the sea, all over the world";
            grid.optional(("Rivers from the seed", help), drainage, |grid, drainage| {
                fields(grid, drainage, after);
            });
        });
        colour_fields(grid, cx.scene).or(drainage.map(|drainage| set!(drainage = drainage)))
    }
}

fn fields(grid: &mut PropertyGrid, drainage: &mut Drainage, after: &mut Vec<Action>) {
    grid.number(
        ("Wetness", "From a few rivers in a dry land to a stream in every gully"),
        field!(drainage.wetness),
        SHARE,
        Unit::Plain,
    );
    grid.number(
        ("River size", "Multiplies their width"),
        field!(drainage.river_size),
        Drainage::RIVER_SIZE,
        Unit::Plain,
    );
    let help = "Multiplies their width. At zero there are only those that rivers end in";
    grid.number(("Lake size", help), field!(drainage.lake_size), Drainage::LAKE_SIZE, Unit::Plain);
    grid.number(
        ("Meanders", "How far rivers swing where their valleys leave room"),
        field!(drainage.meanders),
        SHARE,
        Unit::Plain,
    );
    let begin = || Action::change(|state| state.use_tool(Some(TAKE_OVER.id)));
    after.extend(grid.buttons([("Take over a river", true)]).map(|_| begin()));
}

fn pick_river(ui: &Ui, projection: &Projection, view: &mut ViewContext, _: &mut Resources) {
    let Some(point_m) = projection.pointed_at(view.viewport.controls.floor()) else { return };
    ui.ctx().set_cursor_icon(CursorIcon::Crosshair);
    if projection.response.clicked() {
        let reach_m = projection.metres_per_point(point_m) * REACH_POINTS;
        view.actions
            .push(Action::run(move |state, _| add_taken_over(point_m.xz(), reach_m, state)));
    }
}

fn add_taken_over(at_m: DVec2, reach_m: f32, state: &mut EditorState) -> Result<()> {
    let TakenOver { river, lakes } = take_over(&state.preview.land, at_m, reach_m)
        .context("There is no generated river there")?;
    let (scene, mut all_lakes) = (state.scene(), state.scene().lakes.clone());
    for lake in lakes {
        all_lakes.push(Lake { name: fresh_name("Lake", &all_lakes), ..lake });
    }
    let has_room =
        all_lakes.len() <= *Lake::COUNT.end() && scene.rivers.len() < *River::COUNT.end();
    ensure!(has_room, "The scene has no room for that river and its lakes");
    let (river, index) =
        (River { name: fresh_name("River", &scene.rivers), ..river }, scene.rivers.len());
    let edits = vec![
        Edit::append(scene, all_lakes.split_off(scene.lakes.len())),
        Edit::append(scene, vec![river]),
    ];
    state.apply("Take over a river", Edit::Together(edits))?;
    state.selection.select(state.scene().ids::<River>()[index]);
    state.tool = None;
    Ok(())
}
