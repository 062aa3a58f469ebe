//! A scatter layer: what it places, and where.

use egui::CollapsingHeader;
use farfield_bake::Tool;
use farfield_formats::Range;
use farfield_formats::document::{Scatter, Scene};
use farfield_formats::features::plants::{Kind, Leaf, PLANT_HEIGHT_M, Plant, Rock, Rules};
use farfield_formats::world::{ALTITUDE_M, Layer, SHARE};

use super::presets::SPECIES;
use crate::editor::action::Action;
use crate::editor::features::modifiers::brush::{self, TerrainBrush};
use crate::editor::features::scatter_survey;
use crate::editor::property_grid::{Caption, Field, PropertyGrid, Unit, field};

pub(super) fn fields(
    grid: &mut PropertyGrid,
    layer: &mut Scatter,
    scene: &Scene,
    after: &mut Vec<Action>,
) {
    grid.text(("Name", "Shown in the outliner"), &mut layer.name);
    grid.switch(("Hidden", "A hidden layer places nothing"), &mut layer.hidden);
    grid.switch(("Solid", "Cameras bump into its trunks, large rocks or models"), &mut layer.solid);
    let pressed = grid.buttons([("Paint more", true), ("Paint clear", true)]);
    after.extend(
        pressed.map(|button| paint_with(Tool::Scatter { layer: layer.id, clears: button == 1 })),
    );
    part(grid, "Where", true, |grid| places(grid, &mut layer.rules, scene.planet.is_some()));
    // Under the rules, so that it moves none of them when it comes or goes.
    scatter_survey::explain(grid, layer);
    part(grid, "Variety", false, |grid| variety(grid, &mut layer.rules));
    part(grid, "Shape", true, |grid| match &mut layer.kind {
        Kind::Plant(own) => plant(grid, own),
        Kind::Rock(own) => rock(grid, own),
        Kind::Model(file) => grid.note(file.to_string()),
    });
}

fn paint_with(tool: Tool) -> Action {
    Action::change(move |state| {
        let own = state.resources.get_mut::<TerrainBrush>();
        own.switch_to(tool);
        own.brush.tool = tool;
        state.use_tool(Some(brush::TOOL));
    })
}

/// A section that folds.
fn part(
    grid: &mut PropertyGrid,
    title: &str,
    is_open: bool,
    fields: impl FnOnce(&mut PropertyGrid),
) {
    grid.ui.add_space(6.0);
    CollapsingHeader::new(egui::RichText::new(title).strong())
        .default_open(is_open)
        .show_unindented(grid.ui, |ui| {
            let mut inner = PropertyGrid { ui, changed: None };
            fields(&mut inner);
            grid.changed = inner.changed.or(grid.changed.take());
        });
}

/// A least and a most, each of which pushes the other along.
fn span(
    grid: &mut PropertyGrid,
    labels: [&str; 2],
    help: &str,
    ends: Field<[f32; 2]>,
    range: Range,
    unit: Unit,
) {
    let [mut least, mut most] = ends.each();
    grid.number((labels[0], help), least.again(), range.clone(), unit);
    *most.value = most.value.max(*least.value);
    grid.number((labels[1], help), most.again(), range, unit);
    *least.value = least.value.min(*most.value);
}

fn share(grid: &mut PropertyGrid, caption: Caption, value: Field<f32>) {
    grid.number(caption, value, SHARE, Unit::Plain);
}

fn places(grid: &mut PropertyGrid, rules: &mut Rules, is_round: bool) {
    grid.number(
        ("Per hectare", "How many stand on 100 × 100 m that suit them"),
        field!(rules.per_hectare),
        Rules::PER_HECTARE,
        Unit::Fine,
    );
    share(
        grid,
        (
            "Cover",
            "The share of that ground that their clumps take. With none, they stand only where painted",
        ),
        field!(rules.cover),
    );
    grid.number(
        ("Clump size", "From one clump to the next"),
        field!(rules.clump_m),
        Layer::RESOLUTION_M,
        Unit::Metres,
    );
    span(
        grid,
        ["Lowest", "Highest"],
        "Over the sea",
        field!(rules.heights_m),
        ALTITUDE_M,
        Unit::Metres,
    );
    span(
        grid,
        ["Least slope", "Most slope"],
        "Of the ground",
        field!(rules.slopes_deg),
        Rules::ANGLES_DEG,
        Unit::Degrees,
    );
    span(
        grid,
        ["Water from", "Water within"],
        "The distance to the sea or a river. 2,000 m is no limit",
        field!(rules.water_m),
        Rules::WATER_M,
        Unit::Metres,
    );
    if is_round {
        span(
            grid,
            ["Latitude from", "Latitude to"],
            "North or south",
            field!(rules.latitudes_deg),
            Rules::ANGLES_DEG,
            Unit::Degrees,
        );
        grid.switch(("Hardy", "Stands in deserts and on ice too"), &mut rules.hardy);
    }
    grid.seed(
        ("Layout seed", "Picks where each one stands, within these rules"),
        "Shuffle",
        &mut rules.variation,
    );
}

fn variety(grid: &mut PropertyGrid, rules: &mut Rules) {
    span(
        grid,
        ["Smallest", "Largest"],
        "What the size is multiplied by",
        field!(rules.sizes),
        Rules::SIZES,
        Unit::Fine,
    );
    share(grid, ("Turn", "How far each may be turned about"), field!(rules.turn));
    share(grid, ("Lean", "From upright to square on the ground"), field!(rules.lean));
    share(grid, ("Tint", "How much the colours differ"), field!(rules.tint));
}

fn plant(grid: &mut PropertyGrid, plant: &mut Plant) {
    let mut species = None;
    let options: Vec<_> = [(None, "Choose…")]
        .into_iter()
        .chain(SPECIES.map(|(plant, name)| (Some(plant), name)))
        .collect();
    grid.choice(("Start from", "Replaces all of the shape"), &mut species, &options);
    *plant = species.unwrap_or(*plant);
    grid.number(("Height", "To its top"), field!(plant.height_m), PLANT_HEIGHT_M, Unit::Metres);
    grid.seed(
        ("Shape seed", "Picks one of the plants that the rest describes"),
        "Another",
        &mut plant.seed,
    );
    // Each count stops where the plant would have too many tips.
    type Count = fn(&mut Plant) -> &mut u8;
    let counts: [(Caption, Count, _); 4] = [
        (("Stems", "How many rise from the ground"), |plant| &mut plant.stems, Plant::STEMS),
        (("Branches", "On each stem"), |plant| &mut plant.branches, Plant::BRANCHES),
        (("Twigs", "On each branch"), |plant| &mut plant.twigs, Plant::TWIGS),
        (("Leaves", "Sprays, on each of the last limbs"), |plant| &mut plant.leaves, Plant::LEAVES),
    ];
    for (caption, count, range) in counts {
        let usual = *count(&mut Plant::default());
        grid.number(caption, Field::new(count(plant), usual), range, Unit::Plain);
        while plant.tips() > Plant::MOST_TIPS {
            *count(plant) -= 1;
        }
    }
    grid.number(
        ("Girth", "A stem's radius over its length"),
        field!(plant.girth),
        Plant::GIRTH,
        Unit::Plain,
    );
    share(grid, ("Bend", "How far the limbs curve"), field!(plant.bend));
    share(grid, ("Bare stem", "How much of a stem bears nothing"), field!(plant.bare));
    share(grid, ("Spread", "The longest branch, beside a stem"), field!(plant.spread));
    share(grid, ("Cone", "From a round crown to a pointed one"), field!(plant.cone));
    grid.number(
        ("Angle", "Between a stem and what it bears"),
        field!(plant.angle_deg),
        Plant::ANGLE_DEG,
        Unit::Degrees,
    );
    grid.number(
        ("Droop", "How far branches and leaves hang"),
        field!(plant.droop),
        Plant::DROOP,
        Unit::Plain,
    );
    let leaves = [
        (Leaf::Broad, "Broad"),
        (Leaf::Needles, "Needles"),
        (Leaf::Frond, "Fronds"),
        (Leaf::Blades, "Blades"),
    ];
    grid.choice(("Leaf", "What the sprays are"), field!(plant.leaf), &leaves);
    grid.number(
        ("Leaf size", "A spray's length, beside a stem"),
        field!(plant.leaf_size),
        Plant::LEAF_SIZE,
        Unit::Fine,
    );
    grid.colour(("Leaf colour", "It tints the ground under them too"), field!(plant.colour));
    grid.colour(("Bark", "The colour of the limbs"), field!(plant.bark));
}

fn rock(grid: &mut PropertyGrid, rock: &mut Rock) {
    grid.number(("Height", "To its top"), field!(rock.height_m), PLANT_HEIGHT_M, Unit::Metres);
    grid.seed(
        ("Shape seed", "Picks one of the rocks that the rest describes"),
        "Another",
        &mut rock.seed,
    );
    share(grid, ("Flatness", "From a standing stone to a slab"), field!(rock.flatness));
    share(grid, ("Sharpness", "From a worn boulder to fresh breaks"), field!(rock.sharpness));
    grid.colour(("Stone", "Its colour"), field!(rock.colour));
}
