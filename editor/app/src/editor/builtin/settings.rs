//! The scene as a whole: its title and its words, and how it is drawn.

use farfield_formats::document::{AssetPath, Scene};
use farfield_formats::world::{Cracks, Drawing, SHARE};

use crate::editor::action::Action;
use crate::editor::action_list::{MARKDOWN_HELP, shows};
use crate::editor::document::{Edit, Stored, set};
use crate::editor::icons::Icon;
use crate::editor::plugin::{Entity, EntityKind, InspectorContext, KindInfo, Plugin, kind};
use crate::editor::property_grid::{Field, PropertyGrid, Unit, edited, field};

pub(super) struct SettingsPlugin;

impl Plugin for SettingsPlugin {
    fn kinds(&self) -> Vec<Box<dyn EntityKind>> {
        vec![kind::<Scene>()]
    }
}

impl Stored for Scene {
    fn all(scene: &Scene) -> &[Self] {
        std::slice::from_ref(scene)
    }
}

impl Entity for Scene {
    const INFO: &KindInfo = &KindInfo::single("Scene", Icon::Settings2, 0);

    fn inspect(
        &self,
        grid: &mut PropertyGrid,
        _: InspectorContext,
        _: &mut Vec<Action>,
    ) -> Option<Edit> {
        let title = edited(&self.title, |title| {
            grid.text(("Title", "Heads the published page"), title);
        });
        let description = edited(&self.description, |description| {
            grid.paragraphs(
                ("Description", "Says what the world is, on its page and in previews of its link"),
                description,
            );
        });
        let credits =
            edited(&self.credits, |credits| grid.paragraphs(("Credits", MARKDOWN_HELP), credits));
        let ground = edited(&self.ground, |ground| {
            grid.colour(("Roads", "The colour of every road"), field!(ground.road));
        });
        let occlusion = edited(&self.occlusion, |occlusion| {
            let caption = (
                "Occlusion",
                "How far models and plants darken the shade around them, and bounce light into it",
            );
            grid.number(caption, Field::new(occlusion, 1.0), SHARE, Unit::Plain);
        });
        let drawing = edited(&self.drawing, |drawing| drawing_fields(grid, drawing));
        (title.map(|title| set!(title = title)))
            .or(description.map(|description| set!(description = description)))
            .or(credits.map(|credits| set!(credits = credits)))
            .or(ground.map(|ground| set!(ground.road = ground.road)))
            .or(occlusion.map(|occlusion| set!(occlusion = occlusion)))
            .or(drawing.map(|drawing| set!(drawing = drawing)))
    }

    fn uses(&self, file: &AssetPath) -> bool {
        shows(&self.on_start, file)
    }
}

fn drawing_fields(grid: &mut PropertyGrid, drawing: &mut Drawing) {
    grid.section("Drawing");
    grid.number(
        ("View distance", "How far the terrain is drawn"),
        field!(drawing.view_distance_m),
        Drawing::VIEW_DISTANCE_M,
        Unit::Metres,
    );
    grid.number(
        (
            "Pixel error",
            "How far the drawn ground may lie from the true one. Less takes more triangles",
        ),
        field!(drawing.pixel_error),
        Drawing::PIXEL_ERROR,
        Unit::Pixels,
    );
    grid.number(
        (
            "Model error",
            "How far a drawn model may lie from the true one. Less fetches and draws finer levels",
        ),
        field!(drawing.model_error),
        Drawing::MODEL_ERROR,
        Unit::Pixels,
    );
    let cracks = [
        (Cracks::Skirts, "Skirts, with morphing"),
        (Cracks::Stitches, "Stitches"),
        (Cracks::Open, "None"),
    ];
    grid.choice(
        ("Crack fixing", "How patches of different detail are joined"),
        field!(drawing.cracks),
        &cracks,
    );
    grid.number(
        (
            "Tile memory",
            "What a player may fill with terrain. More allows sharper ground on large screens",
        ),
        field!(drawing.memory_mb),
        Drawing::MEMORY_MB,
        Unit::Megabytes,
    );
}
