//! The fields of the terrain, and of one of its layers.

use farfield_formats::document::Scene;
use farfield_formats::world::{
    ALTITUDE_M, Basis, Erosion, Fractal, Layer, Mask, SHARE, Terraces, Terrain,
};
use farfield_samples::{PLANETS, PRESETS, Sample};

use super::edited;
use super::field::field;
use super::form::{Form, Unit};
use crate::editor::action::{Action, Selection};
use crate::editor::document::Edit;

pub(super) fn whole(form: &mut Form, scene: &Scene, after: &mut Vec<Action>) -> Option<Edit> {
    let reseeded = edited(&scene.terrain, |terrain| {
        form.seed(
            ("Seed", "Each seed is another world of the same kind"),
            "New seed",
            &mut terrain.seed,
        );
    });

    presets(form, if scene.planet.is_some() { &PLANETS } else { &PRESETS }, after);

    form.section("Layers");
    form.note("Each adds a fractal to those above it in the list.");
    for (index, layer) in scene.terrain.layers.iter().enumerate() {
        let summary = format!(
            "{}: {:?} {:?}, {} m high",
            layer.name,
            layer.fractal,
            layer.basis,
            layer.height_m.abs() * 2.0
        );
        if form.ui.link(summary).clicked() {
            after.push(Action::Select(Selection::Layer(index)));
        }
    }
    reseeded.map(Edit::Terrain)
}

/// A button for each. They are all flat, or all planets.
pub(super) fn presets(form: &mut Form, presets: &[Sample], after: &mut Vec<Action>) {
    form.section("Presets");
    form.note("A preset replaces the layers, the ground and the sea. The seed and the sky stay.");
    let clicks = form.ui.horizontal_wrapped(|ui| {
        presets.iter().filter(|preset| ui.button(preset.name).clicked()).last()
    });
    after.extend(clicks.inner.map(|preset| Action::Preset(*preset)));
}

pub(super) fn layer(form: &mut Form, terrain: &mut Terrain, index: usize, after: &mut Vec<Action>) {
    let layer = &mut terrain.layers[index];
    form.text(("Name", "Only the editor shows it"), &mut layer.name);
    form.switch(("Enabled", "A layer that is off adds nothing"), &mut layer.enabled);
    form.seed(
        ("Variation", "Changes this layer and leaves the others"),
        "Another",
        &mut layer.variation,
    );
    fractal(form, layer);

    form.optional(
        ("Continent mask", "Confines the layer to parts of the world"),
        &mut layer.mask,
        |form, mask| {
            form.number(
                ("Spacing", "Layers with the same spacing share their continents"),
                field!(mask.size_m),
                Layer::RESOLUTION_M,
                Unit::Metres,
            );
            form.number(
                ("Cover", "Roughly the share of the world that the layer covers"),
                field!(mask.cover),
                SHARE,
                Unit::Plain,
            );
            form.number(
                ("Softness", "The width of the fade at the edge"),
                field!(mask.softness),
                Mask::SOFTNESS,
                Unit::Plain,
            );
        },
    );
    form.optional(
        (
            "By height",
            "Confines the layer to the high ground of the layers before it, or to the low",
        ),
        &mut layer.band,
        |form, band| {
            form.number(
                ("None at", "The height where there is none of it"),
                field!(band.none_m),
                ALTITUDE_M,
                Unit::Metres,
            );
            form.number(
                ("Whole at", "The height where it is whole"),
                field!(band.whole_m),
                ALTITUDE_M,
                Unit::Metres,
            );
        },
    );
    form.optional(
        ("Terraces", "Cuts the terrain so far into steps"),
        &mut layer.terraces,
        |form, terraces| {
            form.number(
                ("Step", "The height from one bench to the next"),
                field!(terraces.step_m),
                Terraces::STEP_M,
                Unit::Metres,
            );
            form.number(
                ("Sharpness", "From untouched slopes to benches between sheer cliffs"),
                field!(terraces.sharpness),
                SHARE,
                Unit::Plain,
            );
        },
    );
    form.optional(
        ("Erosion", "Carves branching gullies down the slopes of simplex and Perlin layers"),
        &mut layer.erosion,
        |form, erosion| {
            form.number(
                ("Gully size", "The spacing of the largest gullies"),
                field!(erosion.size_m),
                Erosion::SIZE_M,
                Unit::Metres,
            );
            form.number(
                ("Depth", "How steep their walls are"),
                field!(erosion.depth),
                SHARE,
                Unit::Plain,
            );
            form.number(
                ("Branchings", "How often they branch, each time at half the size"),
                field!(erosion.levels),
                Erosion::LEVELS,
                Unit::Plain,
            );
        },
    );

    form.ui.add_space(8.0);
    if let Some(pressed) =
        form.buttons([("Move up", index > 0), ("Move down", index + 1 < terrain.layers.len())])
    {
        let other = index + 2 * pressed - 1;
        terrain.layers.swap(index, other);
        after.push(Action::Select(Selection::Layer(other)));
    }
}

fn fractal(form: &mut Form, layer: &mut Layer) {
    form.section("Fractal");
    let bases = [
        (Basis::Simplex, "Simplex"),
        (Basis::Perlin, "Perlin"),
        (Basis::DiamondSquare, "Diamond-square"),
        (Basis::Craters, "Craters"),
    ];
    form.choice(("Noise", "What the layer is made of"), field!(layer.basis), &bases);
    form.choice(
        ("Sum", "fBm rolls, and ridged makes crests"),
        field!(layer.fractal),
        &[(Fractal::Fbm, "fBm"), (Fractal::Ridged, "Ridged")],
    );
    form.number(
        ("Resolution", "The spacing of the largest forms"),
        field!(layer.resolution_m),
        Layer::RESOLUTION_M,
        Unit::Metres,
    );
    form.number(
        ("Height", "How far the layer reaches above and below its middle. Below zero, crests become canyons"),
        field!(layer.height_m),
        Layer::HEIGHT_M,
        Unit::Metres,
    );
    form.number(
        ("Lift", "The height of that middle"),
        field!(layer.lift_m),
        ALTITUDE_M,
        Unit::Metres,
    );
    form.number(
        ("Levels", "How many ever finer levels are summed"),
        field!(layer.levels),
        Layer::LEVELS,
        Unit::Plain,
    );
    form.number(
        ("Smoothness", "Each level is this many times lower than the one before"),
        field!(layer.smoothness),
        Layer::SMOOTHNESS,
        Unit::Plain,
    );
    form.number(
        ("Plains", "Flattens the low half into valley floors"),
        field!(layer.plains),
        SHARE,
        Unit::Plain,
    );
    // Diamond-square is bound to its grid.
    if layer.basis != Basis::DiamondSquare {
        form.number(
            ("Lacunarity", "Each level is this many times finer than the one before"),
            field!(layer.lacunarity),
            Layer::LACUNARITY,
            Unit::Plain,
        );
        form.number(("Warp", "Bends the forms"), field!(layer.warp), SHARE, Unit::Plain);
        form.number(
            ("Stretch", "Lengthens the forms from north to south"),
            field!(layer.stretch),
            Layer::STRETCH,
            Unit::Plain,
        );
        form.number(
            ("Damping", "Smooths steep slopes, and leaves level ground rough"),
            field!(layer.damping),
            Layer::DAMPING,
            Unit::Plain,
        );
    }
}
