//! One asset's thumbnail and name, and what the mouse does with it.

use egui::{Align2, Color32, FontId, Image, Rect, Response, Sense, TextureHandle, Ui, Vec2, vec2};

use super::DraggedAsset;
use crate::editor::action::{Action, Purpose};
use crate::editor::icons::{self, Icon};
use crate::editor::plugin::{AssetRef, AssetType};
use crate::editor::theme::WARNING;

const PICTURE: f32 = 72.0;
pub(super) const TILE: Vec2 = vec2(PICTURE + 12.0, PICTURE + 26.0);

pub(super) struct Tile {
    pub(super) asset_type: &'static AssetType,
    pub(super) asset: AssetRef,
    pub(super) name: String,
    pub(super) is_missing: bool,
}

impl Tile {
    pub(super) fn ui(
        &self,
        ui: &mut Ui,
        thumbnail: Option<&TextureHandle>,
        actions: &mut Vec<Action>,
    ) {
        let (name, &AssetType { noun, icon, help, drop, .. }) =
            (self.name.as_str(), self.asset_type);
        let (rect, response) = ui.allocate_exact_size(TILE, Sense::click_and_drag());
        let response = icons::named(response, &format!("{noun} {name}"));
        let response = response.on_hover_text(format!(
            "{}\n{help}",
            self.asset.file().map_or(name.into(), ToString::to_string)
        ));
        let (visuals, painter) = (ui.visuals(), ui.painter_at(rect));
        if response.hovered() || response.has_focus() {
            painter.rect_filled(rect, 5, visuals.widgets.inactive.bg_fill);
        }
        let picture = Rect::from_min_size(rect.min + vec2(6.0, 5.0), Vec2::splat(PICTURE));
        painter.rect_filled(picture, 4, Color32::from_rgb(66, 70, 78));
        match thumbnail {
            Some(thumbnail) => Image::new(thumbnail).corner_radius(4).paint_at(ui, picture),
            None => {
                let (icon, colour) = if self.is_missing {
                    (Icon::TriangleAlert, WARNING)
                } else {
                    (icon, Color32::GRAY)
                };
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

        if let Some(drop) = drop {
            response.dnd_set_drag_payload(DraggedAsset { asset: self.asset.clone(), drop });
            if response.dragged()
                && let Some((at, thumbnail)) = response.interact_pointer_pos().zip(thumbnail)
            {
                let over_all =
                    ui.ctx().layer_painter(egui::LayerId::new(egui::Order::Tooltip, response.id));
                let whole = Rect::from_min_size(egui::Pos2::ZERO, Vec2::splat(1.0));
                over_all.image(
                    thumbnail.id(),
                    Align2::CENTER_BOTTOM.anchor_size(at, picture.size()),
                    whole,
                    Color32::from_white_alpha(200),
                );
            }
        }
        self.take_clicks(&response, actions);
    }

    fn take_clicks(&self, response: &Response, actions: &mut Vec<Action>) {
        let placing = || (self.asset_type.place?)(&self.asset);
        if response.double_clicked()
            && let Some(place) = placing()
        {
            actions.push(place);
        } else if response.clicked() {
            actions.push(match &self.asset {
                AssetRef::File(source) => Action::SelectUsers(source.path().clone()),
                AssetRef::Entity(id) => Action::Select(*id),
            });
        }
        if self.asset.file().is_none() && self.asset_type.uses.is_empty() {
            return;
        }
        response.context_menu(|ui| {
            let uses = self
                .asset_type
                .uses
                .iter()
                .filter_map(|own| Some((own.label, (own.action)(&self.asset)?)));
            let placing = placing().map(|place| ("Place in view", place));
            let usual = self.asset.file().map(|file| {
                [
                    ("Select what uses it", Action::SelectUsers(file.clone())),
                    ("Replace with another file…", Action::Choose(Purpose::Relink(file.clone()))),
                ]
            });
            for (label, action) in
                placing.into_iter().chain(uses).chain(usual.into_iter().flatten())
            {
                actions.extend(ui.button(label).clicked().then_some(action));
            }
        });
    }
}
