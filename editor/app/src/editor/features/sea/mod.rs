//! The sea. Its entity is there even in a dry world, to switch the water on.

mod lowland;

use farfield_formats::document::Scene;
use farfield_formats::features::sea::Sea;
use farfield_formats::world::{ALTITUDE_M, SHARE, WaterColours};

use crate::editor::action::Action;
use crate::editor::document::{Edit, Stored, set};
use crate::editor::icons::Icon;
use crate::editor::plugin::{Entity, EntityKind, InspectorContext, KindInfo, Plugin, kind};
use crate::editor::property_grid::{PropertyGrid, Unit, edited, field};
use crate::editor::state::EditorState;
use lowland::Lowland;

pub(super) struct SeaPlugin;

impl Plugin for SeaPlugin {
    fn kinds(&self) -> Vec<Box<dyn EntityKind>> {
        vec![kind::<Option<Sea>>()]
    }
}

impl Stored for Option<Sea> {
    fn all(scene: &Scene) -> &[Self] {
        std::slice::from_ref(&scene.sea)
    }
}

impl Entity for Option<Sea> {
    const INFO: &KindInfo = &KindInfo::single("Sea", Icon::Droplets, 2);

    fn inspect(
        &self,
        grid: &mut PropertyGrid,
        cx: InspectorContext,
        _: &mut Vec<Action>,
    ) -> Option<Edit> {
        edited(self, |sea| fields(grid, sea, cx.state)).map(|sea| set!(sea = sea))
    }
}

fn fields(grid: &mut PropertyGrid, sea: &mut Option<Sea>, state: &EditorState) {
    let was_dry = sea.is_none();
    grid.optional(("Water", "Fills the terrain up to one level"), sea, |grid, sea| {
        let lowland = Lowland::in_view(grid.ui.ctx(), state, was_dry);
        if let Some(lowland) = lowland.filter(|lowland| was_dry && lowland.hides(sea)) {
            sea.level_m = lowland.flooding_level_m;
        }
        grid.number(
            ("Level", "The height of the surface"),
            field!(sea.level_m),
            ALTITUDE_M,
            Unit::Metres,
        );
        if let Some(lowland) = lowland.filter(|lowland| lowland.hides(sea)) {
            grid.warning(&format!(
                "No water shows here: the lowest ground in view is at about {:.0} m.",
                lowland.lowest_m
            ));
            if grid.buttons([("Raise it into view", true)]).is_some() {
                sea.level_m = lowland.flooding_level_m;
            }
        }
        grid.number(
            ("Waves", "From a mirror to a heavy swell with surf"),
            field!(sea.waves),
            SHARE,
            Unit::Plain,
        );
        grid.number(
            ("Clarity", "The depth at which the bed fades"),
            field!(sea.clarity_m),
            WaterColours::CLARITY_M,
            Unit::Metres,
        );
        grid.colour(
            ("Shallows", "The tint of the bed, seen through a little water"),
            field!(sea.shallow),
        );
        grid.colour(("Depths", "The colour where the bed is out of sight"), field!(sea.deep));
        let shown_m =
            sea.beach_m.or(state.preview.world.sea.and_then(|shown| shown.beach_m)).unwrap_or(0.0);
        let mut beach_m = shown_m;
        grid.number(
            ("Beach", "How high over the sea its sand reaches. At zero it has none"),
            &mut beach_m,
            Sea::BEACH_M,
            Unit::Metres,
        );
        if beach_m != shown_m {
            sea.beach_m = Some(beach_m);
        }
        grid.colour(("Sand", "The colour of the beach"), field!(sea.sand));
    });
}
