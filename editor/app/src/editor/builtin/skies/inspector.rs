//! The fields of one state of the sky.

use farfield_bake::as_clear_sky;
use farfield_formats::world::{Body, Clouds, Palette, SHARE, Sky, Srgb};
use farfield_world::sky::Weather;

use super::painting::body_name;
use super::presets::presets;
use super::{effects, files, palette};
use crate::editor::action::Action;
use crate::editor::document::{Edit, EntityId, set};
use crate::editor::plugin::{InspectorContext, renaming};
use crate::editor::property_grid::{PropertyGrid, Unit, edited, field};

pub(super) fn fields(
    grid: &mut PropertyGrid,
    sky: &Sky,
    cx: InspectorContext,
    after: &mut Vec<Action>,
) -> Option<Edit> {
    if let Some(name) =
        edited(&sky.name, |name| grid.name(("Name", "What views and visitors call it"), name))
    {
        return renaming::<Sky>(cx.scene, cx.id, &name);
    }
    let pressed =
        grid.buttons([("Save for other scenes…", true), ("Start with this sky", cx.index > 0)]);
    let mut edit = cx.edit(sky, |sky| {
        state(grid, sky, cx.id, after);
        let controls = &cx.state.viewport.controls;
        effects::fields(grid, sky, &|| {
            controls.floor().height_m(cx.state.spot_in_view().place_m(&controls.space())) as f32
        });
    });
    grid.section("All skies");
    let seed = edited(&cx.scene.day.cloud_seed, |seed| {
        grid.seed(
            ("Arrangement", "Where the clouds of every sky are when a visit begins"),
            "Other clouds",
            seed,
        );
    });
    match pressed {
        Some(0) => after.push(files::ask_to_save(cx.id, &sky.name)),
        Some(_) => edit = Some(Edit::Reorder { id: cx.id, index: 0 }),
        None => {}
    }
    if edit.is_some() {
        // Selecting it again has the viewport leave the day's hour and show the change.
        after.push(Action::Select(cx.id));
    }
    seed.map(|seed| set!(day.cloud_seed = seed)).or(edit)
}

fn state(grid: &mut PropertyGrid, sky: &mut Sky, id: EntityId, after: &mut Vec<Action>) {
    let mut has_hour = sky.hour.is_some();
    grid.switch(("In the day", "Puts it on the timeline under the view"), &mut has_hour);
    sky.hour = has_hour.then(|| sky.hour.unwrap_or(12.0));
    if let Some(hour) = &mut sky.hour {
        grid.number(("Hour", "When the day passes through this sky"), hour, Sky::HOUR, Unit::Hours);
    }
    grid.section("Start from");
    grid.ui.horizontal_wrapped(|ui| {
        if let Some(preset) = ui.menu_button("A preset", presets).inner.flatten() {
            *sky = Sky { name: sky.name.clone(), hour: sky.hour, ..preset };
            grid.changed = Some("Preset".into());
        }
        if ui
            .button("Clear air")
            .on_hover_text("The colours of a real clear sky, with the sun where it is now")
            .clicked()
        {
            as_clear_sky(sky);
            grid.changed = Some("Clear air".into());
        }
        after.extend(ui.button("A photograph…").clicked().then(|| files::ask_for_photograph(id)));
    });

    let weather = Weather::of(sky);
    for which in Palette::ALL {
        palette::field(grid, which, sky.stops_mut(which), &weather);
    }
    bodies(grid, &mut sky.bodies);

    grid.section("Air");
    grid.number(
        ("Ambient", "Multiplies the light in the shade"),
        field!(sky.ambient),
        Sky::AMBIENT,
        Unit::Plain,
    );
    grid.number(
        ("Visibility", "Less means thicker haze"),
        field!(sky.visibility_m),
        Sky::VISIBILITY_M,
        Unit::Metres,
    );
    grid.number(
        ("Haze height", "The height over which the haze thins"),
        field!(sky.haze_height_m),
        Sky::HAZE_HEIGHT_M,
        Unit::Metres,
    );
    grid.number(
        ("Glare", "How much a sun in plain sight dazzles"),
        field!(sky.glare),
        SHARE,
        Unit::Plain,
    );
    grid.number(
        ("Light shafts", "Rays that spread from the sun, past ridges and trees"),
        field!(sky.shafts),
        SHARE,
        Unit::Plain,
    );
    grid.number(("Stars", "How brightly they shine"), field!(sky.stars), SHARE, Unit::Plain);
    clouds(grid, &mut sky.clouds);
}

fn bodies(grid: &mut PropertyGrid, bodies: &mut Vec<Body>) {
    let mut removed = None;
    for index in 0..bodies.len() {
        let (name, body) = (body_name(bodies, index), &mut bodies[index]);
        let label = |field: &str| format!("{name} {field}");
        grid.section(&name);
        grid.number(
            (&label("bearing"), "0 is north and 90 is east. It can be dragged in the view"),
            field!(body.azimuth_deg),
            0.0..=360.0,
            Unit::Degrees,
        );
        grid.number(
            (&label("height"), "Its angle above the horizon"),
            field!(body.elevation_deg),
            Body::ELEVATION_DEG,
            Unit::Degrees,
        );
        grid.number(
            (&label("size"), "The width of its disc"),
            field!(body.size_deg),
            Body::SIZE_DEG,
            Unit::Degrees,
        );
        grid.number(
            (&label("light"), "At 1, a surface that faces it shows its own colour"),
            field!(body.strength),
            Body::STRENGTH,
            Unit::Plain,
        );
        if let Some(phase) = &mut body.phase {
            grid.number(
                (&label("phase"), "From new through full, at 0.5, to new again"),
                phase,
                SHARE,
                Unit::Plain,
            );
        }
        grid.colour((&label("colour"), "Of its disc and its light"), field!(body.colour));
        removed = removed.or(grid
            .buttons([(format!("Remove {}", name.to_lowercase()).as_str(), true)])
            .map(|_| index));
    }
    removed.map(|index| bodies.remove(index));
    grid.ui.add_space(6.0);
    let (has_room, last) =
        (bodies.len() < *Sky::BODIES.end(), bodies.last().copied().unwrap_or_default());
    let beside = Body {
        azimuth_deg: (last.azimuth_deg + 18.0) % 360.0,
        elevation_deg: last.elevation_deg.clamp(10.0, 70.0),
        ..Body::default()
    };
    match grid.buttons([("Add a sun", has_room), ("Add a moon", has_room)]) {
        Some(0) => bodies.push(Body { strength: 1.0, ..beside }),
        Some(_) => bodies.push(Body {
            size_deg: 3.0,
            colour: Srgb::hex(0xdc_e4f4),
            strength: 0.1,
            phase: Some(0.35),
            ..beside
        }),
        None => {}
    }
}

fn clouds(grid: &mut PropertyGrid, layers: &mut Vec<Clouds>) {
    for (index, (title, name, height_m)) in
        [("Heaped clouds", "Cloud", 1600.0), ("High veil", "Veil", 6000.0)].into_iter().enumerate()
    {
        let (label, absent) = (
            |field: &str| format!("{name} {field}"),
            Clouds { cover: 0.0, height_m, ..Clouds::default() },
        );
        let before = layers.get(index).copied().unwrap_or(absent);
        let mut layer = before;
        grid.section(title);
        grid.number(
            (&label("cover"), "From clear to overcast"),
            field!(layer.cover),
            SHARE,
            Unit::Plain,
        );
        if before.cover > 0.0 {
            grid.number(
                (&label("softness"), "From crisp edges to mist"),
                field!(layer.softness),
                SHARE,
                Unit::Plain,
            );
            grid.number(
                (&label("height"), "Over the eye"),
                field!(layer.height_m),
                Clouds::HEIGHT_M,
                Unit::Metres,
            );
            grid.number(
                (&label("wind"), "Animate shows it"),
                field!(layer.wind_m_per_s),
                Clouds::WIND_M_PER_S,
                Unit::Speed,
            );
            grid.number(
                (&label("course"), "The bearing that it drifts towards"),
                field!(layer.wind_deg),
                0.0..=360.0,
                Unit::Degrees,
            );
        }
        if layer != before {
            layers.resize(layers.len().max(index + 1), Clouds { cover: 0.0, ..Clouds::default() });
            layers[index] = layer;
        }
    }
}
