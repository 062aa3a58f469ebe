//! Rows of labelled fields, which remember the label of the one that changed.

mod field;
mod triples;

pub(super) use field::{Field, Usual, field};

use egui::{
    Align, ComboBox, DragValue, Layout, Response, Slider, SliderClamping, TextEdit, Ui,
    emath::Numeric, vec2,
};
use farfield_formats::Range;
use farfield_formats::document::Scene;
use farfield_formats::world::{Site, Srgb};

use crate::editor::icons::{self, Icon};
use crate::editor::key_names;

const LABEL_WIDTH: f32 = 106.0;
const RESET_WIDTH: f32 = 16.0;
const VALUE_WIDTH: f32 = 68.0;
const ROW_HEIGHT: f32 = 20.0;

/// A field's label and its tooltip.
pub(in crate::editor) type Caption<'a> = (&'a str, &'a str);

/// How a number is shown.
#[derive(Clone, Copy)]
pub(in crate::editor) enum Unit {
    Plain,
    Degrees,
    Pixels,
    Megabytes,
    Hours,
    Speed,
    /// On a logarithmic slider.
    Seconds,
    /// On a logarithmic slider, since lengths span many orders of magnitude.
    Metres,
    /// On a logarithmic slider.
    Factor,
    /// On a logarithmic slider, for a number that is mostly some hundredths, and may be zero.
    Fine,
}

/// How a number without a slider is dragged and shown.
#[derive(Clone, Copy)]
pub(in crate::editor) struct DragStyle {
    /// What one point of dragging adds.
    speed: f64,
    suffix: &'static str,
}

impl DragStyle {
    pub(in crate::editor) fn metres(speed: f64) -> Self {
        Self { speed, suffix: " m" }
    }

    pub(in crate::editor) fn plain(speed: f64) -> Self {
        Self { suffix: "", ..Self::metres(speed) }
    }

    pub(in crate::editor) fn degrees(speed: f64) -> Self {
        Self { speed, suffix: "°" }
    }
}

pub(in crate::editor) struct PropertyGrid<'a> {
    pub(in crate::editor) ui: &'a mut Ui,
    /// Names the step in the history.
    pub(in crate::editor) changed: Option<String>,
}

impl PropertyGrid<'_> {
    pub(in crate::editor) fn section(&mut self, title: &str) {
        self.ui.add_space(8.0);
        self.ui.strong(title);
    }

    pub(in crate::editor) fn note(&mut self, text: impl Into<String>) {
        self.ui.weak(key_names::localised(&text.into()));
    }

    /// A note on why a setting shows nothing.
    pub(in crate::editor) fn warning(&mut self, text: &str) {
        self.ui.colored_label(self.ui.visuals().warn_fg_color, text);
    }

    /// `widgets` returns the response of the one that the label names, and whether any changed.
    pub(in crate::editor) fn row(
        &mut self,
        caption: Caption,
        widgets: impl FnOnce(&mut Ui) -> (Response, bool),
    ) {
        self.row_of(caption, "", Field::from(&mut ()), |ui, ()| widgets(ui));
    }

    /// A row for one value, with a button that resets it while it is not the usual one. `more` ends the tooltip.
    fn row_of<T: PartialEq>(
        &mut self,
        (label, help): Caption,
        more: &str,
        Field { value, usual }: Field<T>,
        widgets: impl FnOnce(&mut Ui, &mut T) -> (Response, bool),
    ) {
        let explain = |ui: &mut Ui| {
            ui.label(key_names::localised(help));
            if !more.is_empty() {
                ui.weak(more);
            }
        };
        let mut reset_to = usual.filter(|usual| usual != value);
        let heading = |ui: &mut Ui| {
            ui.set_min_width(LABEL_WIDTH);
            ui.spacing_mut().item_spacing.x = 0.0;
            let reset = |ui: &mut Ui| {
                icons::button(ui, Icon::RotateCcw, &format!("Reset {label}"), RESET_WIDTH, false)
                    .on_hover_text("Reset")
                    .clicked()
            };
            if reset_to.is_some() && !reset(ui) {
                reset_to = None;
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add(egui::Label::new(label).truncate())
            })
            .inner
        };
        let row = |ui: &mut Ui| {
            let name = ui
                .allocate_ui_with_layout(
                    vec2(LABEL_WIDTH, ROW_HEIGHT),
                    Layout::right_to_left(Align::Center),
                    heading,
                )
                .inner;
            let (field, changed) = widgets(ui, value);
            field.labelled_by(name.on_hover_ui(explain).id).on_hover_ui(explain);
            changed
        };
        if self.ui.push_id((label, help), |ui| ui.horizontal(row).inner).inner {
            self.changed = Some(label.into());
        }
        if let Some(usual) = reset_to {
            (*value, self.changed) = (usual, Some(format!("Reset {}", label.to_lowercase())));
        }
    }

    pub(in crate::editor) fn number<'v, T: Numeric>(
        &mut self,
        caption: Caption,
        field: impl Into<Field<'v, T>>,
        range: Range<T>,
        unit: Unit,
    ) {
        let (suffix, logarithmic) = match unit {
            Unit::Plain => ("", false),
            Unit::Degrees => ("°", false),
            Unit::Pixels => (" px", false),
            Unit::Hours => (" h", false),
            Unit::Speed => (" m/s", false),
            Unit::Seconds => (" s", true),
            Unit::Megabytes => (" MB", true),
            Unit::Metres => (" m", true),
            Unit::Factor | Unit::Fine => ("", true),
        };
        let field = field.into();
        self.row_of(caption, &limits(&range, field.usual, suffix), field, |ui, value| {
            // A row that is wider than its panel would widen that, frame after frame.
            let text = shortest(value.to_f64()) + suffix;
            let text = ui.painter().layout_no_wrap(
                text,
                egui::TextStyle::Button.resolve(ui.style()),
                egui::Color32::WHITE,
            );
            let value_width =
                VALUE_WIDTH.max(text.size().x.ceil() + 2.0 * ui.spacing().button_padding.x + 6.0);
            ui.spacing_mut().slider_width =
                (ui.available_width() - value_width - ui.spacing().item_spacing.x).max(20.0);
            let smallest = if matches!(unit, Unit::Fine) { 0.002 } else { 1.0 };
            let slider = Slider::new(value, range.clone())
                .logarithmic(logarithmic)
                .smallest_positive(smallest);
            let slid = ui.add(slider.clamping(SliderClamping::Edits).show_value(false)).changed();

            let span = if logarithmic {
                value.to_f64().abs().max(0.1)
            } else {
                range.end().to_f64() - range.start().to_f64()
            };
            let field = DragValue::new(value)
                .range(range)
                .clamp_existing_to_range(false)
                .speed(span / 300.0)
                .suffix(suffix);
            let field = ui.add_sized(
                [value_width, ROW_HEIGHT],
                field.custom_formatter(|number, _| shortest(number)).update_while_editing(false),
            );
            let changed = slid || field.changed();
            (field, changed)
        });
    }

    /// Three numbers, named by the label and their axis.
    pub(in crate::editor) fn vector<'v, T: Numeric>(
        &mut self,
        (label, help): Caption,
        field: impl Into<Field<'v, [T; 3]>>,
        range: &Range<T>,
        drag: DragStyle,
    ) {
        for (axis, number) in ["X", "Y", "Z"].into_iter().zip(field.into().each()) {
            self.coordinate((&format!("{label} {axis}"), help), number, range, drag);
        }
    }

    /// A number whose range is too wide for a slider.
    pub(in crate::editor) fn coordinate<'v, T: Numeric>(
        &mut self,
        caption: Caption,
        field: impl Into<Field<'v, T>>,
        range: &Range<T>,
        DragStyle { speed, suffix }: DragStyle,
    ) {
        let field = field.into();
        self.row_of(caption, &limits(range, field.usual, suffix), field, |ui, value| {
            let field = DragValue::new(value)
                .range(range.clone())
                .speed(speed)
                .max_decimals(if T::INTEGRAL { 0 } else { 2 })
                .suffix(suffix);
            reported(
                ui.add_sized([ui.available_width(), ROW_HEIGHT], field.update_while_editing(false)),
            )
        });
    }

    /// A number that picks a random result, with a button that tries another.
    pub(in crate::editor) fn seed(&mut self, caption: Caption, roll_label: &str, seed: &mut u32) {
        self.row(caption, |ui| {
            let field = ui.add_sized(
                [VALUE_WIDTH, ROW_HEIGHT],
                DragValue::new(seed).speed(0.1).update_while_editing(false),
            );
            let rolled = ui.button(roll_label).clicked();
            if rolled {
                *seed = another_seed(*seed);
            }
            let changed = rolled || field.changed();
            (field, changed)
        });
    }

    pub(in crate::editor) fn text(&mut self, caption: Caption, text: &mut String) {
        self.row(caption, |ui| {
            reported(ui.add(TextEdit::singleline(text).desired_width(f32::INFINITY)))
        });
    }

    /// Text of several lines.
    pub(in crate::editor) fn paragraphs(&mut self, caption: Caption, text: &mut String) {
        self.row(caption, |ui| {
            reported(ui.add(TextEdit::multiline(text).desired_rows(3).desired_width(f32::INFINITY)))
        });
    }

    /// Text that others refer to. It changes only once it has been typed, and is never empty.
    pub(in crate::editor) fn name(&mut self, caption: Caption, name: &mut String) {
        self.row(caption, |ui| {
            let id = ui.next_auto_id().with("name");
            let mut draft =
                ui.data(|data| data.get_temp::<String>(id)).unwrap_or_else(|| name.clone());
            let field =
                ui.add(TextEdit::singleline(&mut draft).id(id).desired_width(f32::INFINITY));
            let is_done = field.lost_focus() && !draft.trim().is_empty();
            if is_done {
                *name = draft.trim().into();
            }
            if field.has_focus() {
                ui.data_mut(|data| data.insert_temp(id, draft));
            } else {
                ui.data_mut(|data| data.remove::<String>(id));
            }
            (field, is_done)
        });
    }

    pub(in crate::editor) fn switch(&mut self, caption: Caption, on: &mut bool) {
        self.row(caption, |ui| reported(ui.checkbox(on, "")));
    }

    pub(in crate::editor) fn choice<'v, T: Copy + PartialEq + 'v>(
        &mut self,
        caption: Caption,
        field: impl Into<Field<'v, T>>,
        options: &[(T, &str)],
    ) {
        self.row_of(caption, "", field.into(), |ui, value| {
            choice_field(ui, ui.available_width(), value, options)
        });
    }

    pub(in crate::editor) fn colour<'v>(
        &mut self,
        caption: Caption,
        field: impl Into<Field<'v, Srgb>>,
    ) {
        self.row_of(caption, "", field.into(), colour_field);
    }

    /// What an entity's X and Z count from. A flat world has no such fields.
    pub(in crate::editor) fn site(&mut self, site: &mut Site, scene: &Scene) {
        if scene.planet.is_some() {
            self.latitude_and_longitude(site);
        }
    }

    pub(in crate::editor) fn latitude_and_longitude(&mut self, Site([north, east]): &mut Site) {
        let drag = DragStyle::degrees(0.01);
        self.coordinate(
            ("Latitude", "North of the equator. X and Z count from here"),
            north,
            &Site::LATITUDE_DEG,
            drag,
        );
        self.coordinate(("Longitude", "To the east"), east, &Site::LONGITUDE_DEG, drag);
    }

    /// A section that can be switched off, and the fields that it has when on.
    pub(in crate::editor) fn optional<T: Default>(
        &mut self,
        (title, help): Caption,
        value: &mut Option<T>,
        fields: impl FnOnce(&mut Self, &mut T),
    ) {
        self.ui.add_space(8.0);
        let mut on = value.is_some();
        if self
            .ui
            .checkbox(&mut on, egui::RichText::new(title).strong())
            .on_hover_text(key_names::localised(help))
            .changed()
        {
            (*value, self.changed) = (on.then(T::default), Some(title.into()));
        }
        if let Some(value) = value {
            fields(self, value);
        }
    }

    /// The index of the button that was pressed. Each comes with whether it is enabled.
    pub(in crate::editor) fn buttons<'a>(
        &mut self,
        buttons: impl AsRef<[(&'a str, bool)]>,
    ) -> Option<usize> {
        let buttons = buttons.as_ref();
        let clicks = self.ui.horizontal_wrapped(|ui| {
            let show = |&(label, enabled): &(&str, bool)| {
                ui.add_enabled(enabled, egui::Button::new(label)).clicked()
            };
            Vec::from_iter(buttons.iter().map(show))
        });
        let pressed = clicks.inner.iter().position(|&clicked| clicked)?;
        self.changed = Some(buttons[pressed].0.into());
        Some(pressed)
    }
}

/// Lets `change` work on a copy, and returns that if it came out different.
pub(in crate::editor) fn edited<T: Clone + PartialEq>(
    original: &T,
    change: impl FnOnce(&mut T),
) -> Option<T> {
    let mut copy = original.clone();
    change(&mut copy);
    (copy != *original).then_some(copy)
}

/// The options of a choice among names, after that of none.
pub(in crate::editor) fn name_options<'a>(
    none: &'a str,
    names: impl Iterator<Item = &'a String>,
) -> Vec<(Option<&'a String>, &'a str)> {
    [(None, none)].into_iter().chain(names.map(|name| (Some(name), name.as_str()))).collect()
}

/// A step of 1 to 99,999, so that it is short to read and never the same again.
pub(in crate::editor) fn another_seed(seed: u32) -> u32 {
    let random = std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), seed);
    ((u64::from(seed) + 1 + random % 99_999) % 100_000) as u32
}

fn limits<T: Numeric>(range: &Range<T>, usual: Option<T>, suffix: &str) -> String {
    let text = |number: T| shortest(number.to_f64()) + suffix;
    let usual = usual.map(|usual| format!("; usually {}", text(usual))).unwrap_or_default();
    format!("From {} to {}{usual}", text(*range.start()), text(*range.end()))
}

fn reported(response: Response) -> (Response, bool) {
    let changed = response.changed();
    (response, changed)
}

/// As few digits as give the same f32: clicking in and out of a field must not round its value.
fn shortest(number: f64) -> String {
    (number as f32).to_string()
}

pub(in crate::editor) fn choice_field<T: Copy + PartialEq>(
    ui: &mut Ui,
    width: f32,
    value: &mut T,
    options: &[(T, &str)],
) -> (Response, bool) {
    let (before, current) =
        (*value, options.iter().find(|(option, _)| option == value).map_or("", |(_, name)| name));
    let list = ComboBox::from_id_salt("choice")
        .width(width)
        .truncate()
        .selected_text(current)
        .show_ui(ui, |ui| {
            for (option, name) in options {
                ui.selectable_value(value, *option, *name);
            }
        });
    (list.response, *value != before)
}

/// A swatch that opens a picker, and the colour as text.
pub(in crate::editor) fn colour_field(ui: &mut Ui, colour: &mut Srgb) -> (Response, bool) {
    let before = *colour;
    ui.color_edit_button_srgb(&mut colour.0);
    // While it is being typed, the text need not be a colour yet.
    let id = ui.next_auto_id().with("hex");
    let has_focus = ui.memory(|memory| memory.has_focus(id));
    let draft = if has_focus { ui.data(|data| data.get_temp::<String>(id)) } else { None };
    let mut text = draft.unwrap_or_else(|| colour.to_string());
    let field = ui.add(
        TextEdit::singleline(&mut text)
            .id(id)
            .desired_width(VALUE_WIDTH)
            .font(egui::TextStyle::Monospace),
    );
    if field.changed() {
        *colour =
            Srgb::parse(&format!("#{}", text.trim().trim_start_matches('#'))).unwrap_or(*colour);
    }
    ui.data_mut(|data| data.insert_temp(id, text));
    (field, *colour != before)
}
