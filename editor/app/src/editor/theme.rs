use egui::{Color32, CornerRadius, FontId, Stroke, TextStyle, Theme, vec2};

pub(super) const ACCENT: Color32 = Color32::from_rgb(0x2f, 0x7d, 0xd1);
pub(super) const WARNING: Color32 = Color32::from_rgb(0xf0, 0xbe, 0x50);
pub(super) const ERROR: Color32 = Color32::from_rgb(0xff, 0x7b, 0x72);

/// Quiet greys, so that the colours on screen are the scene's.
pub(super) fn apply(ctx: &egui::Context) {
    ctx.set_theme(Theme::Dark);
    ctx.style_mut_of(Theme::Dark, |style| {
        let grey = |level: u8| Color32::from_rgb(level, level + 2, level + 6);
        style.text_styles.insert(TextStyle::Heading, FontId::proportional(17.0));
        style.text_styles.insert(TextStyle::Small, FontId::proportional(11.0));
        style.spacing.item_spacing = vec2(6.0, 5.0);
        style.spacing.button_padding = vec2(7.0, 3.0);
        style.spacing.slider_rail_height = 4.0;
        style.interaction.selectable_labels = false;

        let visuals = &mut style.visuals;
        (visuals.panel_fill, visuals.window_fill, visuals.extreme_bg_color) =
            (grey(32), grey(38), grey(20));
        visuals.selection.bg_fill = ACCENT;
        visuals.selection.stroke = Stroke::new(1.0, Color32::WHITE);
        visuals.hyperlink_color = Color32::from_rgb(0x7c, 0xc0, 0xff);
        visuals.slider_trailing_fill = true;
        let widgets = &mut visuals.widgets;
        widgets.noninteractive.fg_stroke.color = grey(190);
        widgets.noninteractive.bg_stroke.color = grey(52);
        widgets.inactive.fg_stroke.color = grey(215);
        for (widget, level) in [
            (&mut widgets.inactive, 54),
            (&mut widgets.hovered, 70),
            (&mut widgets.active, 82),
            (&mut widgets.open, 62),
        ] {
            (widget.bg_fill, widget.weak_bg_fill, widget.corner_radius) =
                (grey(level), grey(level), CornerRadius::same(4));
        }
    });
}

/// The button that a screen leads to.
pub(super) fn primary_button(text: &str) -> egui::Button<'_> {
    egui::Button::new(egui::RichText::new(text).color(Color32::WHITE)).fill(ACCENT)
}
