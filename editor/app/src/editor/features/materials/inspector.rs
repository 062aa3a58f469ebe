//! The fields of a material.

use farfield_formats::document::Material;
use farfield_formats::features::materials::{Filter, Finish};
use farfield_formats::features::relief::{Method, Relief};
use farfield_formats::features::transparency::Transparency;
use farfield_formats::world::{SHARE, Wrap};

use super::maps;
use super::names::{BUILT_IN, METHODS};
use super::uses::repeat_width_m;
use crate::editor::action::Action;
use crate::editor::document::Edit;
use crate::editor::plugin::{InspectorContext, renaming};
use crate::editor::property_grid::{Field, PropertyGrid, Unit, edited, field};
use crate::placement::round_number;

pub(super) fn fields(
    grid: &mut PropertyGrid,
    before: &Material,
    cx: InspectorContext,
    after: &mut Vec<Action>,
) -> Option<Edit> {
    let material = edited(before, |material| {
        grid.name(("Name", "What objects and the ground call it"), &mut material.name);

        let mut kind = material.built_in;
        grid.choice(
            ("Built in", "Colours and heights that the player makes, so they cost no download"),
            &mut kind,
            &BUILT_IN,
        );
        if kind != material.built_in {
            let usual = kind.map(|kind| Material::<()>::built_in(String::new(), kind));
            material.relief.scale = usual.map_or(material.relief.scale, |usual| usual.relief.scale);
            material.built_in = kind;
        }
        maps::fields(grid, material, cx.id, after);
        relief(grid, material, repeat_width_m(cx.scene, &cx.state.preview.library, before));
        finish(grid, &mut material.finish);
        let caption =
            ("Transparent", "What is behind it shows through, as through glass or a veil");
        let was_opaque = material.transparency.is_none();
        grid.optional(caption, &mut material.transparency, transparency);
        let has_alpha = material.finish.cutoff > 0;
        if let Some(new) = material.transparency.as_mut().filter(|_| was_opaque && !has_alpha) {
            // With no alpha to go by, the switch alone would change nothing that shows.
            new.opacity = 0.5;
        }
        tiling(grid, &mut material.finish);
        if material.finish.projected_m.is_none() {
            maps::transforms(grid, material);
        }
    })?;
    renaming::<Material>(cx.scene, cx.id, &material.name).or(Some(Edit::replace(cx.id, material)))
}

fn relief(
    grid: &mut PropertyGrid,
    Material { relief, maps, built_in, .. }: &mut Material,
    width_m: Option<f32>,
) {
    let usual = built_in
        .map_or_else(Relief::default, |kind| Material::<()>::built_in(String::new(), kind).relief);
    grid.section("Relief");
    grid.choice(
        ("Method", "How the heights are shown, from the cheapest to the truest"),
        Field::new(&mut relief.method, usual.method),
        &METHODS,
    );
    if relief.method == Method::Flat {
        return;
    }
    if maps.normal.is_some() {
        grid.number(
            ("Normals", "Multiplies the normal map's slopes"),
            field!(relief.normal_strength),
            Relief::NORMAL_STRENGTH,
            Unit::Plain,
        );
        grid.switch(
            ("Green is down", "For normal maps that were made for DirectX"),
            &mut relief.green_down,
        );
    }
    if maps.height.is_none() && built_in.is_none() {
        grid.note("Give it a height map above, or choose a built-in material.");
        return;
    }
    grid.number(
        ("Scale", "The depth from white to black, in widths of one repeat"),
        Field::new(&mut relief.scale, usual.scale),
        Relief::SCALE,
        Unit::Fine,
    );
    let (mut bias, mut is_linked) = (relief.bias_in_force(), relief.bias.is_none());
    grid.number(
        ("Bias", "Where black lies. Changing it unlinks it from the scale"),
        &mut bias,
        Relief::BIAS,
        Unit::Fine,
    );
    grid.switch(("Link bias", "Keeps the relief centred on the polygon"), &mut is_linked);
    relief.bias = Some(bias).filter(|&bias| !is_linked || bias != relief.bias_in_force());
    grid.switch(("Invert height", "For a depth map, in which white is low"), &mut relief.inverted);
    suggestion(grid, &mut relief.scale, width_m);
    if !relief.method.marches() {
        return;
    }
    if relief.method != Method::ConeStep || relief.self_shadow > 0.0 {
        grid.number(
            ("Steps", "Of a march straight down. A slanting one takes more"),
            field!(relief.steps),
            Relief::STEPS,
            Unit::Plain,
        );
    }
    grid.number(
        ("Most steps", "No march takes more"),
        field!(relief.most_steps),
        Relief::MOST_STEPS,
        Unit::Plain,
    );
    if relief.method != Method::Occlusion {
        grid.number(
            ("Bisections", "How often the last step is halved"),
            field!(relief.bisections),
            Relief::BISECTIONS,
            Unit::Plain,
        );
    }
    grid.number(
        ("Self-shadow", "How much sun the relief keeps from itself. Zero saves a second march"),
        field!(relief.self_shadow),
        SHARE,
        Unit::Plain,
    );
    grid.number(
        ("Softness", "The width of those shadows' edges"),
        field!(relief.softness),
        SHARE,
        Unit::Plain,
    );
}

/// Suggests a scale from a real depth and width. Those are no part of the scene. Until they are typed, they follow it.
fn suggestion(grid: &mut PropertyGrid, scale: &mut f32, width_m: Option<f32>) {
    let id = grid.ui.scope_id().with("suggestion");
    let width_m = round_number(width_m.unwrap_or(1.0));
    let before =
        grid.ui.data(|data| data.get_temp(id)).unwrap_or([round_number(*scale * width_m), width_m]);
    let [mut depth_m, mut width_m]: [f32; 2] = before;
    let mut aside = PropertyGrid { ui: grid.ui, changed: None };
    aside.number(
        ("Real depth", "Of the real relief, from its highest point to its lowest"),
        &mut depth_m,
        0.001..=10.0,
        Unit::Metres,
    );
    aside.number(
        ("Real width", "What one repeat of the texture covers"),
        &mut width_m,
        Finish::PROJECTED_M,
        Unit::Metres,
    );
    if [depth_m, width_m] != before {
        grid.ui.data_mut(|data| data.insert_temp(id, [depth_m, width_m]));
    }
    if grid.buttons([("Suggest scale", true)]).is_some() {
        *scale = ((depth_m / width_m * 1e4).round() / 1e4).min(*Relief::SCALE.end());
    }
}

fn finish(grid: &mut PropertyGrid, finish: &mut Finish) {
    grid.section("Finish");
    grid.colour(("Colour", "Multiplies the colour map"), field!(finish.colour));
    grid.number(
        ("Roughness", "From a mirror to chalk"),
        field!(finish.roughness),
        SHARE,
        Unit::Plain,
    );
    grid.number(
        ("Metalness", "A metal mirrors in its own colour"),
        field!(finish.metalness),
        SHARE,
        Unit::Plain,
    );
    grid.colour(
        ("Emission", "The light that it gives. It lights nothing else"),
        field!(finish.emission),
    );
    if finish.emission.0 != [0; 3] {
        grid.number(
            ("Glow", "Multiplies the emission"),
            field!(finish.emission_strength),
            Finish::EMISSION_STRENGTH,
            Unit::Plain,
        );
        grid.switch(
            ("On at dusk", "The emission is off while the sky is bright"),
            &mut finish.emits_at_dusk,
        );
    }

    grid.switch(
        ("Unlit", "It shows its colours as they are, which suits a scan or baked lighting"),
        &mut finish.unlit,
    );
    grid.switch(("Single-sided", "A face is invisible from behind"), &mut finish.single_sided);
}

fn transparency(grid: &mut PropertyGrid, transparency: &mut Transparency) {
    grid.number(
        ("Opacity", "How much of what is behind it the surface covers. It multiplies the alpha"),
        field!(transparency.opacity),
        SHARE,
        Unit::Plain,
    );
    grid.number(
        ("Transmission", "The light that passes through and takes its colour, as in stained glass"),
        field!(transparency.transmission),
        SHARE,
        Unit::Plain,
    );
}

fn tiling(grid: &mut PropertyGrid, finish: &mut Finish) {
    grid.section("Tiling");
    let mut is_projected = finish.projected_m.is_some();
    grid.switch(
        ("Projected", "From three sides, and not by the mesh's texture coordinates"),
        &mut is_projected,
    );
    finish.projected_m = is_projected.then(|| finish.projected_m.unwrap_or(2.0));
    match &mut finish.projected_m {
        Some(width_m) => {
            grid.number(("Width", "Of one repeat"), width_m, Finish::PROJECTED_M, Unit::Metres);
        }
        None => {
            for (label, repeats) in
                ["Tiling across", "Tiling down"].into_iter().zip(&mut finish.tiling)
            {
                grid.number(
                    (label, "Repeats for each unit of the texture coordinates"),
                    Field::new(repeats, 1.0),
                    Finish::TILING,
                    Unit::Factor,
                );
            }
        }
    }
    let mut wrap = finish.wrap[0];
    let wraps = [(Wrap::Repeat, "Repeat"), (Wrap::Clamp, "Clamp"), (Wrap::Mirror, "Mirror")];
    grid.choice(("Edges", "What lies past the maps' edges"), &mut wrap, &wraps);
    if wrap != finish.wrap[0] {
        finish.wrap = [wrap; 2];
    }
    let filters = [(Filter::Linear, "Smooth"), (Filter::Nearest, "Nearest")];
    grid.choice(
        ("Filter", "Nearest shows each texel as a crisp square"),
        field!(finish.filter),
        &filters,
    );
}
