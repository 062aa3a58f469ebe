//! Quiet greys, so that the colours on screen are the scene's.

use egui::{Color32, CornerRadius, FontId, Stroke, Style, TextStyle, Visuals, vec2};
use serde::{Deserialize, Serialize};

pub(super) const ACCENT: Color32 = Color32::from_rgb(0x2f, 0x7d, 0xd1);

/// Over a picture, whatever the theme.
pub(super) const WARNING: Color32 = Color32::from_rgb(0xf0, 0xbe, 0x50);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Theme {
    #[default]
    Dark,
    Light,
    /// The world fills the window, and shows through the panels.
    Translucent,
}

impl Theme {
    pub(super) const ALL: [Self; 3] = [Self::Dark, Self::Light, Self::Translucent];

    pub(super) fn apply(self, ctx: &egui::Context) {
        let base = if self == Self::Light { egui::Theme::Light } else { egui::Theme::Dark };
        ctx.set_theme(base);
        ctx.style_mut_of(base, |style| {
            style.text_styles.insert(TextStyle::Heading, FontId::proportional(17.0));
            style.text_styles.insert(TextStyle::Small, FontId::proportional(11.0));
            style.spacing.item_spacing = vec2(6.0, 5.0);
            style.spacing.button_padding = vec2(7.0, 3.0);
            style.spacing.slider_rail_height = 4.0;
            style.spacing.menu_margin = 8.into();
            style.spacing.scroll.floating_allocated_width = 7.0;
            style.spacing.scroll.bar_width = 7.0;
            style.interaction.selectable_labels = false;
            style.visuals = self.visuals(base.default_visuals());
        });
    }

    fn visuals(self, mut visuals: Visuals) -> Visuals {
        let grey = |dark: u8, light: u8| {
            let level = if self == Self::Light { light } else { dark };
            Color32::from_rgb(level, level + 2, level + 6)
        };
        (visuals.panel_fill, visuals.window_fill) = (grey(32, 234), grey(38, 236));
        (visuals.extreme_bg_color, visuals.faint_bg_color) = (grey(20, 249), grey(24, 216));
        visuals.selection.bg_fill = ACCENT;
        visuals.selection.stroke = Stroke::new(1.0, Color32::WHITE);
        visuals.slider_trailing_fill = true;
        visuals.weak_text_color = Some(grey(140, 98));
        [visuals.hyperlink_color, visuals.warn_fg_color, visuals.error_fg_color] = match self {
            Self::Light => [[0x12, 0x5c, 0xb0], [0x8f, 0x5c, 0x00], [0xc0, 0x26, 0x1c]],
            Self::Dark | Self::Translucent => {
                [[0x7c, 0xc0, 0xff], [0xf0, 0xbe, 0x50], [0xff, 0x7b, 0x72]]
            }
        }
        .map(|[r, g, b]| Color32::from_rgb(r, g, b));
        let widgets = &mut visuals.widgets;
        widgets.noninteractive.fg_stroke.color = grey(190, 48);
        widgets.noninteractive.bg_stroke.color = grey(52, 198);
        widgets.inactive.fg_stroke.color = grey(215, 32);
        for (widget, fill) in [
            (&mut widgets.inactive, grey(54, 210)),
            (&mut widgets.hovered, grey(70, 198)),
            (&mut widgets.active, grey(82, 184)),
            (&mut widgets.open, grey(62, 204)),
        ] {
            (widget.bg_fill, widget.weak_bg_fill, widget.corner_radius) =
                (fill, fill, CornerRadius::same(4));
        }
        if self == Self::Translucent {
            visuals.panel_fill = grey(16, 0).gamma_multiply(0.74);
            visuals.faint_bg_color = grey(10, 0).gamma_multiply(0.8);
            visuals.weak_text_color = Some(grey(175, 0));
            widgets.noninteractive.fg_stroke.color = grey(225, 0);
            for (widget, alpha) in
                [(&mut widgets.inactive, 30), (&mut widgets.hovered, 50), (&mut widgets.active, 70)]
            {
                widget.bg_fill = Color32::from_white_alpha(alpha);
                widget.weak_bg_fill = widget.bg_fill;
            }
        }
        visuals
    }
}

/// Flat panels with a hairline between them.
pub(super) fn dock_style(style: &Style) -> egui_dock::Style {
    let (mut dock, visuals) = (egui_dock::Style::from_egui(style), &style.visuals);
    let line = visuals.widgets.noninteractive.bg_stroke.color;
    (dock.dock_area_padding, dock.main_surface_border_stroke) = (None, Stroke::NONE);
    (dock.separator.width, dock.separator.extra, dock.separator.extra_interact_width) =
        (1.0, 90.0, 6.0);
    (dock.separator.color_idle, dock.separator.color_hovered, dock.separator.color_dragged) =
        (line, ACCENT, ACCENT);
    (dock.tab_bar.bg_fill, dock.tab_bar.hline_color) =
        (visuals.faint_bg_color, Color32::TRANSPARENT);
    (dock.tab_bar.corner_radius, dock.tab_bar.height) = (CornerRadius::ZERO, 26.0);
    (dock.buttons.show_tab_bar_color, dock.buttons.show_tab_bar_size) = (Color32::TRANSPARENT, 0.0);
    dock.overlay.overlay_type = egui_dock::OverlayType::HighlightedAreas;
    dock.buttons.close_tab_color = visuals.weak_text_color().gamma_multiply(0.6);
    let tab = &mut dock.tab;
    tab.tab_body.bg_fill = visuals.panel_fill;
    (tab.tab_body.stroke, tab.tab_body.corner_radius) = (Stroke::NONE, CornerRadius::ZERO);
    tab.tab_body.inner_margin = 8.into();
    for (look, is_active) in [
        (&mut tab.active, true),
        (&mut tab.focused, true),
        (&mut tab.active_with_kb_focus, true),
        (&mut tab.focused_with_kb_focus, true),
        (&mut tab.inactive, false),
        (&mut tab.inactive_with_kb_focus, false),
        (&mut tab.hovered, false),
    ] {
        (look.outline_color, look.corner_radius) = (Color32::TRANSPARENT, CornerRadius::ZERO);
        (look.bg_fill, look.text_color) = match is_active {
            true => (visuals.panel_fill, visuals.strong_text_color()),
            false => (Color32::TRANSPARENT, visuals.weak_text_color()),
        };
    }
    tab.hovered.text_color = visuals.strong_text_color();
    dock
}

/// The button that a screen leads to.
pub(super) fn primary_button(text: &str) -> egui::Button<'_> {
    egui::Button::new(egui::RichText::new(text).color(Color32::WHITE)).fill(ACCENT)
}
