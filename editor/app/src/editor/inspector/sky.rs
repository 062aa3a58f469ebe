use egui::{Color32, DragValue, Mesh, Role, Sense, Ui, WidgetInfo, pos2, vec2};
use farfield_formats::world::{SHARE, Sky, Srgb, Stop, Sun};
use farfield_world::sky::palette_at;

use super::form::{Form, Unit, colour_field};

pub(super) fn fields(form: &mut Form, sky: &mut Sky) {
    form.number(
        ("Sun bearing", "0 is north and 90 is east"),
        &mut sky.sun.azimuth_deg,
        0.0..=360.0,
        Unit::Degrees,
    );
    form.number(
        ("Sun height", "Its angle above the horizon"),
        &mut sky.sun.elevation_deg,
        Sun::ELEVATION_DEG,
        Unit::Degrees,
    );
    form.number(
        ("Sun strength", "At 1, a surface that faces the sun shows its own colour"),
        &mut sky.sun.strength,
        Sun::STRENGTH,
        Unit::Plain,
    );
    form.colour(("Sunlight", "The colour of the sun's light"), &mut sky.sun.colour);

    form.section("Air");
    form.number(
        ("Ambient", "How strongly the dome lights the shadows"),
        &mut sky.ambient,
        Sky::AMBIENT,
        Unit::Plain,
    );
    form.number(
        ("Visibility", "Less means thicker haze"),
        &mut sky.visibility_m,
        Sky::VISIBILITY_M,
        Unit::Metres,
    );
    form.number(
        ("Cloud cover", "From clear to overcast"),
        &mut sky.clouds.cover,
        SHARE,
        Unit::Plain,
    );
    form.number(
        ("Cloud softness", "From crisp heaps to veils"),
        &mut sky.clouds.softness,
        SHARE,
        Unit::Plain,
    );

    palette(form, ["Towards the sun", "Sunward"], &mut sky.toward_sun);
    palette(form, ["Away from the sun", "Far side"], &mut sky.away_from_sun);
}

fn palette(form: &mut Form, [title, side]: [&str; 2], stops: &mut Vec<Stop>) {
    form.section(title);
    let clicked_deg = strip(form.ui, stops).filter(|_| stops.len() < *Sky::STOPS.end());
    let (removable, mut removed) = (stops.len() > *Sky::STOPS.start(), None);
    for (index, stop) in stops.iter_mut().enumerate() {
        let name = format!("{side} {}", index + 1);
        form.row((&name, "A colour of the dome, and its angle above the horizon"), |ui| {
            let (field, recoloured) = colour_field(ui, &mut stop.colour);
            let angle = DragValue::new(&mut stop.elevation_deg)
                .range(Stop::ELEVATION_DEG)
                .speed(0.2)
                .suffix("°");
            let moved = ui.add_sized([40.0, 20.0], angle.max_decimals(0)).changed();
            let remove = ui
                .add_enabled(removable, egui::Button::new("×").small())
                .on_hover_text("Remove this colour");
            remove.widget_info(|| {
                WidgetInfo::labeled(Role::Button, removable, format!("Remove {name}"))
            });
            removed = removed.or(remove.clicked().then_some(index));
            (field, recoloured || moved || remove.clicked())
        });
    }
    if let Some(index) = removed {
        stops.remove(index);
    }
    if let Some(elevation_deg) = clicked_deg {
        stops.push(Stop { elevation_deg, colour: palette_at(stops, elevation_deg) });
        stops.sort_by(|a, b| a.elevation_deg.total_cmp(&b.elevation_deg));
        form.changed = Some("New colour".into());
    }
}

/// The palette from the horizon to the zenith, spaced as the dome samples it. Returns the
/// elevation that was clicked.
fn strip(ui: &mut Ui, stops: &[Stop]) -> Option<f32> {
    const STEPS: u32 = 64;
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 20.0), Sense::click());
    let elevation_deg = |share: f32| share * share * 90.0;
    let mut mesh = Mesh::default();
    for step in 0..=STEPS {
        let share = step as f32 / STEPS as f32;
        let Srgb([r, g, b]) = palette_at(stops, elevation_deg(share));
        for y in [rect.top(), rect.bottom()] {
            mesh.colored_vertex(
                pos2(rect.left() + share * rect.width(), y),
                Color32::from_rgb(r, g, b),
            );
        }
    }
    (0..2 * STEPS).for_each(|first| mesh.add_triangle(first, first + 1, first + 2));
    ui.painter().add(mesh);
    for stop in stops {
        let x = rect.left() + 3.0 + (stop.elevation_deg / 90.0).sqrt() * (rect.width() - 6.0);
        ui.painter().circle(pos2(x, rect.center().y), 3.0, Color32::WHITE, (1.0, Color32::BLACK));
    }
    let response = response.on_hover_text("From the horizon to the zenith. Click to add a colour");
    let clicked = response.interact_pointer_pos().filter(|_| response.clicked())?;
    Some(elevation_deg(((clicked.x - rect.left()) / rect.width()).clamp(0.0, 1.0)).round())
}
