//! A lake as an entity.

use egui::Ui;
use farfield_formats::document::{Lake, Scene};
use farfield_formats::features::modifiers::HEIGHTMAP_HEIGHT_M;
use farfield_formats::world::{Area, COORDINATE_M};

use super::lake_handles::{self, FILL, survey_of};
use super::{TITLE, colour_fields};
use crate::editor::action::Action;
use crate::editor::command::Command;
use crate::editor::document::{Edit, EntityId, Stored};
use crate::editor::icons::Icon;
use crate::editor::panes::Workspace;
use crate::editor::plugin::{
    AddButton, AddMenu, Entity, InspectorContext, KindInfo, Section, ViewContext,
};
use crate::editor::property_grid::{DragStyle, PropertyGrid};
use crate::editor::resources::Resources;
use crate::editor::state::EditorState;
use crate::editor::viewport::Projection;

const SECTION: Section = Section {
    title: TITLE,
    folded_in: &[Workspace::Sky, Workspace::Materials, Workspace::Models],
    add_name: "Add a lake or a river",
    add_button: AddButton::ListsAll,
    add_menu: AddMenu::at(12),
};

impl Stored for Lake {
    fn all(scene: &Scene) -> &[Self] {
        &scene.lakes
    }

    fn list(scene: &mut Scene) -> Option<&mut Vec<Self>> {
        Some(&mut scene.lakes)
    }

    fn name(&self) -> Option<&str> {
        Some(&self.name)
    }
}

impl Entity for Lake {
    const INFO: &KindInfo = &KindInfo {
        most: *Self::COUNT.end(),
        ..KindInfo::list("Lake", Icon::Droplet, 34, SECTION)
    };

    fn inspect(
        &self,
        grid: &mut PropertyGrid,
        cx: InspectorContext,
        _: &mut Vec<Action>,
    ) -> Option<Edit> {
        cx.edit(self, |lake| fields(grid, lake, cx)).or(colour_fields(grid, cx.scene))
    }

    fn add_commands(_: &EditorState) -> Vec<Command> {
        vec![Command::new("Lake", Action::change(|state| state.use_tool(Some(FILL.id))))]
    }

    fn name_mut(&mut self) -> Option<&mut String> {
        Some(&mut self.name)
    }

    fn is_hidden(&self) -> Option<bool> {
        Some(self.hidden)
    }

    fn set_hidden(&mut self, hidden: bool) {
        self.hidden = hidden;
    }

    fn frame(id: EntityId) -> Option<Action> {
        Some(Action::change(move |state| {
            let (Some(index), Some(lake)) =
                (state.scene().index_of(id), state.scene().get::<Self>(id))
            else {
                return;
            };
            let water = state.preview.library.waters.lake(index);
            let (site, area) = (
                lake.site_deg,
                water.map_or(Area::around(lake.at_m.into(), 100.0), |own| own.area),
            );
            state.viewport.look_at_area(site, area);
        }))
    }

    fn handles(
        &self,
        ui: &Ui,
        projection: &Projection,
        view: &mut ViewContext,
        resources: &mut Resources,
    ) {
        lake_handles::ui(ui, projection, self, view, resources.get_mut());
    }
}

fn fields(grid: &mut PropertyGrid, lake: &mut Lake, cx: InspectorContext) {
    let survey = survey_of(lake, grid.ui.ctx(), &cx.state.preview);
    grid.text(("Name", "Only the editor shows it"), &mut lake.name);
    grid.switch(("Hidden", "A hidden lake is not published"), &mut lake.hidden);
    grid.site(&mut lake.site_deg, cx.scene);
    for (label, axis) in ["Place X", "Place Z"].into_iter().zip(&mut lake.at_m) {
        grid.coordinate(
            (label, "Any place in its hollow"),
            axis,
            &COORDINATE_M,
            DragStyle::metres(1.0),
        );
    }
    let before_m = lake.level_m.unwrap_or(survey.full_m);
    let mut level_m = before_m;
    grid.coordinate(
        ("Level", "The height of the surface"),
        &mut level_m,
        &HEIGHTMAP_HEIGHT_M,
        DragStyle::metres(0.1),
    );
    if level_m != before_m {
        lake.level_m = Some(level_m);
    }
    if !lake.hidden && cx.state.preview.library.waters.lake(cx.index).is_none() {
        grid.warning("It has no water. Raise its level, or move it into a hollow.");
    } else if level_m > survey.full_m + 0.05 {
        grid.warning(&format!("Its hollow holds water only up to {:.1} m.", survey.full_m));
    }
    if lake.outline_m.is_empty() {
        grid.note(format!(
            "Its hollow is full at {:.1} m, and {:.1} m deep then.",
            survey.full_m,
            survey.full_m - survey.floor_m
        ));
        if grid.buttons([("Fill to the brim", lake.level_m.is_some())]).is_some() {
            lake.level_m = None;
        }
    } else {
        grid.note(
            "The ground had no hollow here, so one is dug. Drag the corners of its outline in the view.",
        );
        if grid.buttons([("Remove the outline", true)]).is_some() {
            lake.outline_m.clear();
        }
    }
}
