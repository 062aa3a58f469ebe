//! Icons, and names for the widgets that show no text.

pub(super) use lucide_icons::Icon;

use egui::epaint::text::{FontInsert, FontPriority, InsertFontFamily};
use egui::{
    Button, FontData, FontFamily, FontId, Rect, Response, RichText, Role, Sense, Ui, Vec2,
    WidgetInfo,
};

const FAMILY: &str = "icons";

pub(super) fn install(ctx: &egui::Context) {
    let family = InsertFontFamily {
        family: FontFamily::Name(FAMILY.into()),
        priority: FontPriority::Highest,
    };
    ctx.add_font(FontInsert::new(
        FAMILY,
        FontData::from_static(lucide_icons::LUCIDE_FONT_BYTES),
        vec![family],
    ));
}

pub(super) fn font(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name(FAMILY.into()))
}

pub(super) fn glyph(icon: Icon, size: f32) -> RichText {
    RichText::new(icon.unicode()).font(font(size))
}

/// Gives a widget the name that tests and screen readers find it by.
pub(super) fn named(response: Response, name: &str) -> Response {
    response.widget_info(|| WidgetInfo::labeled(Role::Button, response.enabled(), name));
    response
}

/// A named widget for a part of `ui` that is painted by hand. No other there may have its name.
pub(super) fn canvas(ui: &Ui, rect: Rect, name: &str, sense: Sense) -> Response {
    let response = ui.interact(rect, ui.scope_id().with(name), sense);
    response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, name));
    response
}

/// A square of that side, which has a frame only while it is on or under the pointer.
pub(super) fn button(ui: &mut Ui, icon: Icon, name: &str, side: f32, is_on: bool) -> Response {
    let padding = std::mem::take(&mut ui.spacing_mut().button_padding);
    let button = Button::selectable(is_on, glyph(icon, (side * 0.62).round()));
    let response = ui.add_sized(Vec2::splat(side), button);
    ui.spacing_mut().button_padding = padding;
    named(response, name)
}
