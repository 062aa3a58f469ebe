//! One asset's thumbnail and name, and what the mouse does with it.

use egui::{Align2, Color32, FontId, Image, Rect, Sense, TextureHandle, Ui, Vec2, vec2};

use super::Item;
use crate::editor::action::{Action, Purpose, Selection};
use crate::editor::icons::{self, Icon};
use crate::editor::theme::WARNING;

const PICTURE: f32 = 72.0;
pub(super) const TILE: Vec2 = vec2(PICTURE + 12.0, PICTURE + 26.0);

pub(super) fn tile(
    ui: &mut Ui,
    (item, name): (&Item, &str),
    portrait: Option<&TextureHandle>,
    is_missing: bool,
    actions: &mut Vec<Action>,
) {
    let (kind, icon, help) = match item {
        Item::Model(_) => {
            ("Model", Icon::Box, "Drag it into the view, or double-click to place it")
        }
        Item::Material(_) => {
            ("Material", Icon::Palette, "Drag it onto an object, or click to edit it")
        }
        Item::Picture(_) => ("Picture", Icon::Image, "Click to select what uses it"),
    };
    let (rect, response) = ui.allocate_exact_size(TILE, Sense::click_and_drag());
    let file = item.source().map(|source| source.path().clone());
    let response = icons::named(response, &format!("{kind} {name}"));
    let response = response.on_hover_text(format!(
        "{}\n{help}",
        file.as_ref().map_or(name.into(), ToString::to_string)
    ));
    let (visuals, painter) = (ui.visuals(), ui.painter_at(rect));
    if response.hovered() || response.has_focus() {
        painter.rect_filled(rect, 5, visuals.widgets.inactive.bg_fill);
    }
    let picture = Rect::from_min_size(rect.min + vec2(6.0, 5.0), Vec2::splat(PICTURE));
    painter.rect_filled(picture, 4, Color32::from_rgb(66, 70, 78));
    match portrait {
        Some(portrait) => Image::new(portrait).corner_radius(4).paint_at(ui, picture),
        None => {
            let (icon, colour) =
                if is_missing { (Icon::TriangleAlert, WARNING) } else { (icon, Color32::GRAY) };
            painter.text(
                picture.center(),
                Align2::CENTER_CENTER,
                icon.unicode(),
                icons::font(26.0),
                colour,
            );
        }
    }
    let mut job = egui::text::LayoutJob::simple_singleline(
        name.into(),
        FontId::proportional(11.5),
        visuals.text_color(),
    );
    job.wrap = egui::text::TextWrapping::truncate_at_width(TILE.x - 4.0);
    let galley = painter.layout_job(job);
    painter.galley(
        picture.center_bottom() + vec2(-galley.size().x / 2.0, 3.0),
        galley,
        Color32::PLACEHOLDER,
    );

    if !matches!(item, Item::Picture(_)) {
        response.dnd_set_drag_payload(item.clone());
        if let Some((at, portrait)) =
            response.interact_pointer_pos().filter(|_| response.dragged()).zip(portrait)
        {
            let over_all =
                ui.ctx().layer_painter(egui::LayerId::new(egui::Order::Tooltip, response.id));
            let whole = Rect::from_min_size(egui::Pos2::ZERO, Vec2::splat(1.0));
            over_all.image(
                portrait.id(),
                Align2::CENTER_BOTTOM.anchor_size(at, picture.size()),
                whole,
                Color32::from_white_alpha(200),
            );
        }
    }
    match (item, &file) {
        (Item::Model(file), _) if response.double_clicked() => {
            actions.push(Action::Place(file.clone(), None));
        }
        (Item::Material(index), _) if response.clicked() => {
            actions.push(Action::Select(Selection::Material(*index)));
        }
        (_, Some(file)) if response.clicked() => actions.push(Action::SelectUsers(file.clone())),
        _ => {}
    }
    let Some(file) = file else { return };
    response.context_menu(|ui| {
        let placing = matches!(item, Item::Model(_))
            .then(|| ("Place in view", Action::Place(file.clone(), None)));
        let usual = [
            ("Select what uses it", Action::SelectUsers(file.clone())),
            ("Replace with another file…", Action::Choose(Purpose::Relink(file.clone()))),
        ];
        for (label, action) in placing.into_iter().chain(usual) {
            actions.extend(ui.button(label).clicked().then_some(action));
        }
    });
}
