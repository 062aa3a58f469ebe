//! A drawn river as an entity.

use egui::Ui;
use farfield_formats::document::{River, Scene};
use farfield_formats::features::modifiers::Path;

use super::river_handles::{self, BEGIN, EXTEND};
use super::{TITLE, colour_fields};
use crate::editor::action::Action;
use crate::editor::command::Command;
use crate::editor::document::{Edit, EntityId, Stored};
use crate::editor::icons::Icon;
use crate::editor::plugin::{Entity, InspectorContext, KindInfo, Listing, ViewContext};
use crate::editor::property_grid::{PropertyGrid, Unit, field};
use crate::editor::resources::Resources;
use crate::editor::state::EditorState;
use crate::editor::viewport::Projection;
use crate::editor::width_fields::width_fields;

impl Stored for River {
    fn all(scene: &Scene) -> &[Self] {
        &scene.rivers
    }

    fn list(scene: &mut Scene) -> Option<&mut Vec<Self>> {
        Some(&mut scene.rivers)
    }

    fn name(&self) -> Option<&str> {
        Some(&self.name)
    }
}

impl Entity for River {
    const INFO: &KindInfo = &KindInfo {
        listing: Listing::Under(TITLE),
        fewest: 0,
        most: *Self::COUNT.end(),
        ..KindInfo::single("River", Icon::Waves, 35)
    };

    fn inspect(
        &self,
        grid: &mut PropertyGrid,
        cx: InspectorContext,
        after: &mut Vec<Action>,
    ) -> Option<Edit> {
        cx.edit(self, |river| fields(grid, river, cx, after)).or(colour_fields(grid, cx.scene))
    }

    fn add_commands(_: &EditorState) -> Vec<Command> {
        vec![Command::new("River", Action::change(|state| state.use_tool(Some(BEGIN.id))))]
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
            let water = state
                .scene()
                .index_of(id)
                .and_then(|index| state.preview.library.waters.river(index));
            if let Some((site, area)) = water.map(|own| (own.waters.site_deg, own.area)) {
                state.viewport.look_at_area(site, area);
            }
        }))
    }

    fn handles(
        &self,
        ui: &Ui,
        projection: &Projection,
        view: &mut ViewContext,
        resources: &mut Resources,
    ) {
        river_handles::ui(ui, projection, self, view, resources.get_mut());
    }
}

fn fields(
    grid: &mut PropertyGrid,
    river: &mut River,
    cx: InspectorContext,
    after: &mut Vec<Action>,
) {
    grid.text(("Name", "Only the editor shows it"), &mut river.name);
    grid.switch(
        ("Hidden", "A hidden river changes nothing, and is not published"),
        &mut river.hidden,
    );
    grid.site(&mut river.site_deg, cx.scene);
    grid.number(("Width", "Of the water"), field!(river.width_m), River::WIDTH_M, Unit::Metres);
    grid.number(
        ("Depth", "In its middle, where it is widest"),
        field!(river.depth_m),
        River::DEPTH_M,
        Unit::Metres,
    );
    if cx.scene.drainage.is_some() {
        grid.switch(
            ("Takes over", "Generated streams end in it, and make no river of their own along it"),
            &mut river.takes_over,
        );
    }
    let waters = &cx.state.preview.library.waters;
    grid.note(match (waters.river(cx.index), waters.has_mouth(cx.index)) {
        (None, _) => "It needs two points that lie apart, and must not be hidden.",
        (Some(_), true) => {
            "It runs from its higher end, and cuts through ground that rises in its way."
        }
        (Some(_), false) => {
            "It soaks away at its lower end. Lead it into a lake, another river or the sea."
        }
    });
    let extend = || Action::change(|state| state.use_tool(Some(EXTEND.id)));
    after.extend(
        grid.buttons([("Add points", river.points_m.len() < Path::MOST_POINTS)]).map(|_| extend()),
    );
    width_fields(grid, &mut river.widths_m, river.points_m.len(), river.width_m, River::WIDTH_M);
}
