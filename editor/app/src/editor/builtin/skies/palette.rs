//! A gradient strip, with stops that are added, dragged, recoloured and removed.

use egui::{
    Align, Button, Color32, DragValue, Layout, Mesh, Painter, Rect, Role, Sense, Shape, Stroke, Ui,
    WidgetInfo, pos2, vec2,
};
use farfield_formats::world::{Palette, Srgb, Stop};
use farfield_world::sky::{Weather, colour_at, place_of, share_of};

use crate::editor::icons;
use crate::editor::property_grid::{Caption, PropertyGrid, colour_field};

/// In the order of [`Palette::ALL`].
const CAPTIONS: [Caption; 6] = [
    ("Towards the sun", "The dome on the sun's side, from the horizon to the zenith"),
    ("Away from the sun", "The dome on the far side, from the horizon to the zenith"),
    ("Sunlight", "Tints each sun and moon by its height, from the horizon to the zenith"),
    ("Ambient light", "The light in the shade, from what faces down to what faces up"),
    ("Fog", "The haze, from where it is thin to where it gives way to the dome"),
    ("Cloud light", "From a cloud's darkest base to its brightest edge"),
];

fn colour32(Srgb([r, g, b]): Srgb) -> Color32 {
    Color32::from_rgb(r, g, b)
}

/// Fills `rect` by a function of the share of its width, which gives the top and the bottom there.
pub(super) fn gradient(painter: &Painter, rect: Rect, colours: impl Fn(f32) -> [Srgb; 2]) {
    const STEPS: u32 = 96;
    let mut mesh = Mesh::default();
    for share in (0..=STEPS).map(|step| step as f32 / STEPS as f32) {
        for (colour, down) in colours(share).into_iter().zip([0.0, 1.0]) {
            mesh.colored_vertex(rect.lerp_inside([share, down]), colour32(colour));
        }
    }
    (0..2 * STEPS).for_each(|first| mesh.add_triangle(first, first + 1, first + 2));
    painter.add(mesh);
}

/// `weather` tells what a palette with no stops comes to.
pub(super) fn field(
    grid: &mut PropertyGrid,
    palette: Palette,
    stops: &mut Vec<Stop>,
    weather: &Weather,
) {
    let ((name, help), before) = (CAPTIONS[palette as usize], stops.clone());
    // One stop of all the palettes is chosen at a time.
    let chosen_id = grid.ui.scope_id().with("chosen stop");
    let remembered: Option<(Palette, usize)> = grid.ui.data(|data| data.get_temp(chosen_id));
    let mut chosen = remembered
        .filter(|&(of, index)| of == palette && index < stops.len())
        .map(|(_, index)| index);
    let followed = |share: f32| Stop {
        at: place_of(palette, share),
        colour: weather.colour(palette, share).srgb(),
    };

    grid.ui.add_space(if palette == Palette::TowardSun { 8.0 } else { 0.0 });
    grid.ui.push_id(palette, |ui| {
        ui.horizontal(|ui| {
            ui.strong(name).on_hover_text(help);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let mut follows = stops.is_empty();
                if !palette.is_dome() {
                    let switch = ui
                        .checkbox(&mut follows, "Automatic")
                        .on_hover_text("Follows the dome and the sun");
                    switch.widget_info(|| {
                        WidgetInfo::selected(
                            Role::CheckBox,
                            true,
                            follows,
                            format!("Automatic {}", name.to_lowercase()),
                        )
                    });
                    if switch.changed() {
                        (*stops, chosen) = (
                            if follows { Vec::new() } else { [0.0, 0.5, 1.0].map(followed).into() },
                            None,
                        );
                    }
                }
            });
        });
        let (whole, _) = ui.allocate_exact_size(vec2(ui.available_width(), 30.0), Sense::hover());
        let strip = Rect::from_min_max(whole.min + vec2(6.0, 0.0), whole.max - vec2(6.0, 10.0));
        let shown = |share| {
            if stops.is_empty() {
                followed(share).colour
            } else {
                colour_at(stops, place_of(palette, share))
            }
        };
        gradient(ui.painter(), strip, |share| [shown(share); 2]);

        let response = icons::canvas(ui, strip, &format!("{name} strip"), Sense::click())
            .on_hover_text("Click to add a colour");
        if response.clicked()
            && stops.len() < Stop::MOST
            && let Some(at) = response.interact_pointer_pos()
        {
            if stops.is_empty() {
                stops.extend([0.0, 1.0].map(followed));
            }
            let at = place_under(palette, strip, at.x);
            let index = stops.iter().take_while(|stop| stop.at < at).count();
            stops.insert(index, Stop { at, colour: colour_at(stops, at) });
            chosen = Some(index);
        }
        let removed = markers(ui, palette, strip, stops, &mut chosen);
        let removed = removed.or(chosen.filter(|&index| row(ui, palette, &mut stops[index])));
        if let Some(index) = removed
            && stops.len() > usize::from(palette.is_dome())
        {
            stops.remove(index);
            grid.changed = Some(format!("Remove a colour of {name}"));
            chosen = None;
            ui.data_mut(|data| data.remove::<(Palette, usize)>(chosen_id));
        } else if *stops != before {
            grid.changed = Some(name.into());
        }
    });
    if let Some(index) = chosen {
        grid.ui.data_mut(|data| data.insert_temp(chosen_id, (palette, index)));
    }
}

fn place_under(palette: Palette, strip: Rect, x: f32) -> f32 {
    let (at, steps) = (
        place_of(palette, ((x - strip.left()) / strip.width()).clamp(0.0, 1.0)),
        900.0 / palette.span(),
    );
    (at * steps).round() / steps
}

/// Draws the stops under the strip, and returns the one that was right-clicked.
fn markers(
    ui: &Ui,
    palette: Palette,
    strip: Rect,
    stops: &mut [Stop],
    chosen: &mut Option<usize>,
) -> Option<usize> {
    let ((name, _), mut removed) = (CAPTIONS[palette as usize], None);
    for (index, stop) in stops.iter_mut().enumerate() {
        let tip =
            pos2(strip.lerp_inside([share_of(palette, stop.at), 0.0]).x, strip.bottom() - 7.0);
        let reach = Rect::from_min_max(tip - vec2(6.0, 0.0), tip + vec2(6.0, 17.0));
        let response = ui
            .interact(reach, ui.scope_id().with(index), Sense::click_and_drag())
            .on_hover_text("Drag to move · right-click to remove");
        let response = icons::named(response, &format!("{name} stop {}", index + 1));
        if response.clicked() || response.drag_started() {
            *chosen = Some(index);
        }
        if response.dragged()
            && let Some(at) = response.interact_pointer_pos()
        {
            stop.at = place_under(palette, strip, at.x);
        }
        removed = removed.or(response.secondary_clicked().then_some(index));
        let outline = [(0.0, 0.0), (5.0, 6.0), (5.0, 15.0), (-5.0, 15.0), (-5.0, 6.0)]
            .map(|(x, y)| tip + vec2(x, y));
        let edge = if *chosen == Some(index) || response.hovered() {
            Stroke::new(2.0, Color32::WHITE)
        } else {
            Stroke::new(1.0, Color32::from_gray(150))
        };
        ui.painter().add(Shape::convex_polygon(outline.into(), colour32(stop.colour), edge));
    }
    removed
}

/// The chosen stop's fields. True if it is to be removed.
fn row(ui: &mut Ui, palette: Palette, stop: &mut Stop) -> bool {
    let mut is_removed = false;
    PropertyGrid { ui, changed: None }.row(("Stop colour", "Of the chosen stop"), |ui| {
        let field = colour_field(ui, &mut stop.colour);
        let suffix = if palette.span() > 1.0 { "°" } else { "" };
        let place = DragValue::new(&mut stop.at)
            .range(0.0..=palette.span())
            .speed(palette.span() / 400.0)
            .max_decimals(2)
            .suffix(suffix);
        ui.add_sized([48.0, 20.0], place);
        let remove = ui.add(Button::new("×").small()).on_hover_text("Remove this colour");
        is_removed = icons::named(remove, "Remove the stop").clicked();
        field
    });
    is_removed
}
