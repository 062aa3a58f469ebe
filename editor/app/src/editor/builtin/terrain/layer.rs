//! One layer of the generated terrain.

use farfield_formats::document::Scene;
use farfield_formats::world::{
    ALTITUDE_M, Basis, Erosion, Fractal, Layer, Mask, SHARE, Terraces, Terrain,
};

use crate::editor::action::Action;
use crate::editor::command::Command;
use crate::editor::document::{Edit, EditorScene, EntityId, Stored};
use crate::editor::icons::Icon;
use crate::editor::panes::Workspace;
use crate::editor::plugin::{AddButton, AddMenu, Entity, InspectorContext, KindInfo, Section, add};
use crate::editor::property_grid::{PropertyGrid, Unit, field};
use crate::editor::state::EditorState;

const SECTION: Section = Section {
    title: "Terrain",
    folded_in: &[Workspace::Sky, Workspace::Materials, Workspace::Models],
    add_name: "Add a layer",
    add_button: AddButton::RunsFirst,
    add_menu: AddMenu { starts_section: true, ..AddMenu::at(50) },
};

impl Stored for Layer {
    fn all(scene: &Scene) -> &[Self] {
        &scene.terrain.layers
    }

    fn list(scene: &mut Scene) -> Option<&mut Vec<Self>> {
        Some(&mut scene.terrain.layers)
    }

    fn name(&self) -> Option<&str> {
        Some(&self.name)
    }
}

impl Entity for Layer {
    const INFO: &KindInfo = &KindInfo {
        most: *Terrain::LAYERS.end(),
        has_order_buttons: true,
        duplicates_at_end: true,
        paste_order: 50,
        ..KindInfo::list("Layer", Icon::Layers, 20, SECTION)
    };

    fn inspect(
        &self,
        grid: &mut PropertyGrid,
        cx: InspectorContext,
        _: &mut Vec<Action>,
    ) -> Option<Edit> {
        cx.edit(self, |layer| fields(grid, layer))
    }

    fn add_commands(state: &EditorState) -> Vec<Command> {
        let scene = state.scene();
        let name = format!("Layer {}", scene.terrain.layers.len() + 1);
        let layer = Layer { name, resolution_m: 800.0, height_m: 50.0, ..Layer::default() };
        vec![Command::new("Terrain layer", add("Add a layer", layer))]
    }

    fn name_mut(&mut self) -> Option<&mut String> {
        Some(&mut self.name)
    }

    fn is_hidden(&self) -> Option<bool> {
        Some(!self.enabled)
    }

    fn set_hidden(&mut self, hidden: bool) {
        self.enabled = !hidden;
    }

    /// Each layer gets noise of its own.
    fn prepare(layers: &mut [Self], state: &EditorState) {
        let next = state.scene().terrain.layers.iter().map(|layer| layer.variation.wrapping_add(1));
        let next = next.max().unwrap_or(0);
        for (layer, step) in layers.iter_mut().zip(0..) {
            layer.variation = next.wrapping_add(step);
        }
    }

    fn duplicate(&self) -> Self {
        Self { name: format!("{} copy", self.name), ..self.clone() }
    }

    fn fallback(scene: &EditorScene) -> EntityId {
        scene.single::<Terrain>()
    }
}

fn fields(grid: &mut PropertyGrid, layer: &mut Layer) {
    grid.text(("Name", "Only the editor shows it"), &mut layer.name);
    grid.switch(("Enabled", "A layer that is off adds nothing"), &mut layer.enabled);
    grid.seed(
        ("Variation", "Changes this layer and leaves the others"),
        "Another",
        &mut layer.variation,
    );
    fractal(grid, layer);

    grid.optional(
        ("Continent mask", "Confines the layer to parts of the world"),
        &mut layer.mask,
        |grid, mask| {
            grid.number(
                ("Spacing", "Layers with the same spacing share their continents"),
                field!(mask.size_m),
                Layer::RESOLUTION_M,
                Unit::Metres,
            );
            grid.number(
                ("Cover", "Roughly the share of the world that the layer covers"),
                field!(mask.cover),
                SHARE,
                Unit::Plain,
            );
            grid.number(
                ("Softness", "The width of the fade at the edge"),
                field!(mask.softness),
                Mask::SOFTNESS,
                Unit::Plain,
            );
        },
    );
    grid.optional(
        (
            "By height",
            "Confines the layer to the high ground of the layers before it, or to the low",
        ),
        &mut layer.band,
        |grid, band| {
            grid.number(
                ("None at", "The height where there is none of it"),
                field!(band.none_m),
                ALTITUDE_M,
                Unit::Metres,
            );
            grid.number(
                ("Whole at", "The height where it is whole"),
                field!(band.whole_m),
                ALTITUDE_M,
                Unit::Metres,
            );
        },
    );
    grid.optional(
        ("Terraces", "Cuts the terrain so far into steps"),
        &mut layer.terraces,
        |grid, terraces| {
            grid.number(
                ("Step", "The height from one bench to the next"),
                field!(terraces.step_m),
                Terraces::STEP_M,
                Unit::Metres,
            );
            grid.number(
                ("Sharpness", "From untouched slopes to benches between sheer cliffs"),
                field!(terraces.sharpness),
                SHARE,
                Unit::Plain,
            );
        },
    );
    grid.optional(
        ("Erosion", "Carves branching gullies down the slopes of simplex and Perlin layers"),
        &mut layer.erosion,
        |grid, erosion| {
            grid.number(
                ("Gully size", "The spacing of the largest gullies"),
                field!(erosion.size_m),
                Erosion::SIZE_M,
                Unit::Metres,
            );
            grid.number(
                ("Depth", "How steep their walls are"),
                field!(erosion.depth),
                SHARE,
                Unit::Plain,
            );
            grid.number(
                ("Branchings", "How often they branch, each time at half the size"),
                field!(erosion.levels),
                Erosion::LEVELS,
                Unit::Plain,
            );
        },
    );
}

fn fractal(grid: &mut PropertyGrid, layer: &mut Layer) {
    grid.section("Fractal");
    let bases = [
        (Basis::Simplex, "Simplex"),
        (Basis::Perlin, "Perlin"),
        (Basis::DiamondSquare, "Diamond-square"),
        (Basis::Craters, "Craters"),
    ];
    grid.choice(("Noise", "What the layer is made of"), field!(layer.basis), &bases);
    grid.choice(
        ("Sum", "fBm rolls, and ridged makes crests"),
        field!(layer.fractal),
        &[(Fractal::Fbm, "fBm"), (Fractal::Ridged, "Ridged")],
    );
    grid.number(
        ("Resolution", "The spacing of the largest forms"),
        field!(layer.resolution_m),
        Layer::RESOLUTION_M,
        Unit::Metres,
    );
    grid.number(
        ("Height", "How far the layer reaches above and below its middle. Below zero, crests become canyons"),
        field!(layer.height_m),
        Layer::HEIGHT_M,
        Unit::Metres,
    );
    grid.number(
        ("Lift", "The height of that middle"),
        field!(layer.lift_m),
        ALTITUDE_M,
        Unit::Metres,
    );
    grid.number(
        ("Levels", "How many ever finer levels are summed"),
        field!(layer.levels),
        Layer::LEVELS,
        Unit::Plain,
    );
    grid.number(
        ("Smoothness", "Each level is this many times lower than the one before"),
        field!(layer.smoothness),
        Layer::SMOOTHNESS,
        Unit::Plain,
    );
    grid.number(
        ("Plains", "Flattens the low half into valley floors"),
        field!(layer.plains),
        SHARE,
        Unit::Plain,
    );
    // Diamond-square is bound to its grid.
    if layer.basis != Basis::DiamondSquare {
        grid.number(
            ("Lacunarity", "Each level is this many times finer than the one before"),
            field!(layer.lacunarity),
            Layer::LACUNARITY,
            Unit::Plain,
        );
        grid.number(("Warp", "Bends the forms"), field!(layer.warp), SHARE, Unit::Plain);
        grid.number(
            ("Stretch", "Lengthens the forms from north to south"),
            field!(layer.stretch),
            Layer::STRETCH,
            Unit::Plain,
        );
        grid.number(
            ("Damping", "Smooths steep slopes, and leaves level ground rough"),
            field!(layer.damping),
            Layer::DAMPING,
            Unit::Plain,
        );
    }
}
