//! What each level costs and how good it is, as a table and as a plot.

use egui::{Align, Color32, Grid, Layout, RichText, ScrollArea, Ui};
use egui_plot::{GridMark, HoverPosition, Line, Plot, Points};
use farfield_bake::BakedMesh;
use farfield_formats::document::Scene;

use crate::editor::budget::sending_s;
use crate::editor::numbers::grouped;
use crate::editor::theme::ACCENT;
use crate::site::human_bytes;

/// Switch distances are given for a picture this high.
const SCREEN_PX: f32 = 1080.0;

const NARROWEST_PLOT: f32 = 200.0;

const COLUMNS: [(&str, &str); 8] = [
    ("Vertices", "Different places, however many seams run through them"),
    ("Triangles", "How many are drawn"),
    ("Bytes", "What the level adds to the download"),
    ("In all", "With every coarser level, and without the textures"),
    ("Error", "About the furthest that it strays from the model, at this object's scale"),
    ("2 Mbit/s", "The time to download it all on a slow line"),
    ("16 Mbit/s", "The time to download it all on an ordinary line"),
    (
        "Used past",
        "From this far, it is within the scene's model error on a screen 1080 pixels high",
    ),
];

struct Row {
    vertices: usize,
    triangles: usize,
    bytes: usize,
    total_bytes: usize,
    error_m: f32,
    used_beyond_m: f32,
}

/// A row for each level, from the finest on.
pub(super) struct Figures(Vec<Row>);

impl Figures {
    /// For an object of that `scale`, seen as from the scene's first view.
    pub(super) fn of(model: &BakedMesh, scale: f32, scene: &Scene) -> Self {
        let fov_deg = scene.views.first().cloned().unwrap_or_default().fov_deg;
        let focal_px = SCREEN_PX / 2.0 / (fov_deg / 2.0).to_radians().tan();
        let mut total_bytes = 0;
        let rows = model.chain.links.iter().map(|link| {
            total_bytes += link.bytes.len();
            Row {
                vertices: link.vertices,
                triangles: link.triangles,
                bytes: link.bytes.len(),
                total_bytes,
                error_m: link.error * scale,
                used_beyond_m: link.error * scale * focal_px / scene.drawing.model_error,
            }
        });
        let mut rows: Vec<_> = rows.collect();
        rows.reverse();
        Self(rows)
    }

    /// Returns the level that was clicked, counted from the finest.
    pub(super) fn ui(&self, ui: &mut Ui, current: Option<usize>) -> Option<usize> {
        ui.horizontal_top(|ui| {
            // The table has all the width that it needs, and the plot what is left.
            let table = ScrollArea::both().auto_shrink([true, false]);
            let clicked = table.show(ui, |ui| self.table(ui, current)).inner;
            if ui.available_width() >= NARROWEST_PLOT {
                ui.add_space(6.0);
                self.plot(ui, current);
            }
            clicked
        })
        .inner
    }

    fn table(&self, ui: &mut Ui, current: Option<usize>) -> Option<usize> {
        let (mut clicked, right) = (None, Layout::right_to_left(Align::Center));
        ui.spacing_mut().button_padding.y = 0.0;
        ui.spacing_mut().interact_size.y = 16.0;
        Grid::new("levels").striped(true).spacing([9.0, 2.0]).min_col_width(48.0).show(ui, |ui| {
            ui.label("");
            for (title, help) in COLUMNS {
                ui.with_layout(right, |ui| ui.strong(title).on_hover_text(help));
            }
            ui.end_row();
            for (rank, row) in self.0.iter().enumerate() {
                if ui.selectable_label(current == Some(rank), format!("LOD {rank}")).clicked() {
                    clicked = Some(rank);
                }
                for cell in row.cells() {
                    ui.with_layout(right, |ui| ui.label(cell));
                }
                ui.end_row();
            }
        });
        clicked
    }

    /// Both axes are logarithmic, so a level with no error is not on it.
    fn plot(&self, ui: &mut Ui, current: Option<usize>) {
        let point = |row: &Row| {
            (row.error_m > 0.0)
                .then(|| [row.total_bytes as f64, row.error_m.into()].map(f64::log10))
        };
        let points: Vec<[f64; 2]> = self.0.iter().filter_map(point).collect();
        let (bytes, error) = (
            |log: f64| human_bytes(10_f64.powf(log).round() as u64),
            |log: f64| length(10_f32.powf(log as f32)),
        );
        let marks = |input: egui_plot::GridInput| {
            let decades = input.bounds.0.floor() as i32..=input.bounds.1.ceil() as i32;
            let values = decades
                .flat_map(|decade| [0.0, 3_f64.log10()].map(|within| f64::from(decade) + within));
            let values = values.filter(|value| (input.bounds.0..=input.bounds.1).contains(value));
            values.map(|value| GridMark { value, step_size: 1.0 }).collect()
        };
        ui.vertical(|ui| {
            ui.label(RichText::new("Error against bytes").strong());
            Plot::new("error against bytes")
                .allow_drag(false)
                .allow_zoom(false)
                .allow_scroll(false)
                .allow_boxed_zoom(false)
                .allow_axis_zoom_drag(false)
                .set_margin_fraction(egui::vec2(0.08, 0.12))
                .grid_color(Color32::from_gray(70))
                .x_grid_spacer(marks)
                .y_grid_spacer(marks)
                .y_axis_min_width(46.0)
                .x_axis_formatter(|mark, _| bytes(mark.value))
                .y_axis_formatter(|mark, _| error(mark.value))
                .label_formatter(|hover| match hover {
                    HoverPosition::NearDataPoint { position, .. } => {
                        Some(format!("{} for {}", error(position.y), bytes(position.x)))
                    }
                    HoverPosition::Elsewhere { .. } => None,
                })
                .show(ui, |plot| {
                    plot.line(Line::new("Chain", points.clone()).color(ACCENT).width(1.5));
                    plot.points(Points::new("Levels", points).color(ACCENT).radius(3.5));
                    let chosen: Vec<_> =
                        current.and_then(|rank| point(self.0.get(rank)?)).into_iter().collect();
                    plot.points(Points::new("Shown", chosen).color(Color32::WHITE).radius(4.5));
                });
        });
    }
}

impl Row {
    fn cells(&self) -> [String; COLUMNS.len()] {
        let seconds = |mbit| format!("{:.3} s", sending_s(self.total_bytes as u64, mbit));
        [
            grouped(self.vertices),
            grouped(self.triangles),
            human_bytes(self.bytes as u64),
            human_bytes(self.total_bytes as u64),
            length(self.error_m),
            seconds(2),
            seconds(16),
            length(self.used_beyond_m),
        ]
    }
}

/// To two digits or so, in the unit that suits it.
pub(super) fn length(metres: f32) -> String {
    let (number, unit) = match metres {
        0.0 => return "0".into(),
        ..0.00999 => (metres * 1000.0, "mm"),
        ..0.999 => (metres * 100.0, "cm"),
        ..999.0 => (metres, "m"),
        _ => (metres / 1000.0, "km"),
    };
    format!("{number:.*} {unit}", usize::from(number < 9.95) + usize::from(number < 0.995))
}
