//! Lakes and rivers: those that are drawn, and those that follow from the seed.

mod drainage;
mod lake;
mod lake_handles;
mod river;
mod river_handles;
mod upgrade;

pub(super) use upgrade::offer_upgrade;

use egui::Color32;
use farfield_formats::document::{Lake, River, Scene};
use farfield_formats::features::drainage::Drainage;
use farfield_formats::world::WaterColours;

use crate::editor::command::Command;
use crate::editor::document::{Edit, set};
use crate::editor::plugin::{EntityKind, Plugin, ViewportTool, kind};
use crate::editor::property_grid::{PropertyGrid, Unit, edited, field};
use crate::editor::state::EditorState;

/// The title of their section of the outliner.
const TITLE: &str = "Lakes and rivers";
const HANDLE_COLOUR: Color32 = Color32::from_rgb(110, 235, 225);

pub(super) struct FreshWaterPlugin;

impl Plugin for FreshWaterPlugin {
    fn kinds(&self) -> Vec<Box<dyn EntityKind>> {
        vec![kind::<Option<Drainage>>(), kind::<Lake>(), kind::<River>()]
    }

    fn tools(&self) -> &'static [ViewportTool] {
        &[lake_handles::FILL, river_handles::BEGIN, river_handles::EXTEND, drainage::TAKE_OVER]
    }

    fn tools_menu(&self, state: &EditorState) -> Vec<Command> {
        upgrade::command(state.scene()).into_iter().collect()
    }
}

/// The colours that all lakes and rivers share.
fn colour_fields(grid: &mut PropertyGrid, scene: &Scene) -> Option<Edit> {
    grid.section("All lakes and rivers");
    let colours = edited(&scene.fresh_water, |water| {
        grid.number(
            ("Clarity", "The depth at which the bed fades"),
            field!(water.clarity_m),
            WaterColours::CLARITY_M,
            Unit::Metres,
        );
        grid.colour(
            ("Shallows", "The tint of the bed, seen through a little water"),
            field!(water.shallow),
        );
        grid.colour(("Depths", "The colour where the bed is out of sight"), field!(water.deep));
    });
    colours.map(|colours| set!(fresh_water = colours))
}
