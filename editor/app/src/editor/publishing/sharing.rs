//! The card with a published scene's link, and the window for sharing it.

use egui::{
    Align, Align2, Area, Button, Color32, Id, Layout, OpenUrl, Rect, Role, Sense, Ui, Vec2,
    WidgetInfo, vec2,
};
use qrcode::QrCode;

use super::public::PublicSite;
use super::{KEPT_VERSIONS, Publication, Publisher, copy_button, deploying};
use crate::editor::action::{Action, Purpose, Sharing, ZipScope};
use crate::editor::log::Log;
use crate::site::human_age;

const QR_SIDE: f32 = 170.0;
const CARD_WIDTH: f32 = 490.0;

/// Leaves the viewport's hint and read-out in sight.
const CARD_LIFT: f32 = 60.0;

impl Publisher {
    /// The card floats at the bottom of `view`, where it moves no panel and covers no field. It can be dragged aside.
    pub(in crate::editor) fn ui(
        &mut self,
        ctx: &egui::Context,
        view: Rect,
        log: &mut Log,
        actions: &mut Vec<Action>,
    ) {
        self.take_outcome(log);
        let Some(shown) = &self.shown else { return };
        let (is_shared, is_idle) = (self.is_shared(), self.running.is_none());
        let style = ctx.global_style();
        let green = Color32::from_rgb(0x20, 0xb0, 0x60);
        let fill = style.visuals.panel_fill.to_opaque().lerp_to_gamma(green, 0.2);
        let frame = egui::Frame::popup(&style).fill(fill).inner_margin(10);
        let rows = |ui: &mut Ui| {
            ui.set_width(CARD_WIDTH);
            ui.horizontal_wrapped(|ui| {
                ui.strong("Your world is at");
                ui.hyperlink(&shown.link);
            });
            ui.horizontal_wrapped(|ui| {
                if ui.button("Open in browser").clicked() {
                    ui.ctx().open_url(OpenUrl::new_tab(&shown.link));
                }
                copy_button(ui, "Copy link", &shown.link, log);
                self.shows_sharing ^= ui.button("QR code and versions…").clicked();
                self.shows_sharing |= ui.button("Put it on the web…").clicked();
            });
            ui.horizontal(|ui| {
                let reach =
                    if is_shared { "for everyone on this network" } else { "on this computer" };
                ui.weak(format!("It plays {reach} while the editor is open."));
                let close = Button::new(if is_shared { "Stop serving" } else { "Close" });
                // It cancels the work in hand, which nobody expects of Close.
                let close = |ui: &mut Ui| ui.add_enabled(is_shared || is_idle, close).clicked();
                ui.with_layout(Layout::right_to_left(Align::Center), close).inner
            })
            .inner
        };
        let card = Area::new(Id::unique("link"))
            .pivot(Align2::CENTER_BOTTOM)
            .movable(true)
            .default_pos(view.center_bottom() - vec2(0.0, CARD_LIFT))
            .show(ctx, |ui| frame.show(ui, rows).inner);

        let window = egui::Window::new("Sharing")
            .collapsible(false)
            .resizable(false)
            .open(&mut self.shows_sharing);
        window.default_pos(view.center_top() + vec2(-220.0, 0.0)).show(ctx, |ui| {
            ui.set_width(420.0);
            ui.add_enabled_ui(is_idle, |ui| {
                shown.reach_ui(ui, is_shared, shown.public_link(&self.public), actions);
                ui.separator();
                deploying::ui(ui, &mut self.public, shown, log, actions);
                ui.separator();
                shown.versions_ui(ui, &self.public, log, actions);
            });
        });
        if card.inner {
            self.hide_link(log);
        }
    }
}

impl Publication {
    fn reach_ui(
        &self,
        ui: &mut Ui,
        is_shared: bool,
        public_link: Option<String>,
        actions: &mut Vec<Action>,
    ) {
        // A phone can do nothing with a link to this computer alone.
        let public_link = public_link.filter(|_| !is_shared);
        ui.horizontal_top(|ui| {
            qr_code(ui, public_link.as_ref().unwrap_or(&self.link));
            ui.vertical(|ui| {
                let mut shares = is_shared;
                if ui.checkbox(&mut shares, "Share on this network").changed() {
                    actions.push(Action::Share(Sharing::OnLan(shares)));
                }
                ui.weak(if is_shared {
                    "Anyone on this network can open every scene that you have published. Scan the code with a phone."
                } else if public_link.is_some() {
                    "The code leads to the public link. Scan it with a phone."
                } else {
                    "Only this computer can open the link. A phone needs this switch."
                });
                ui.add_space(10.0);
                let picture = ui.button("Update the thumbnail and publish");
                if picture.on_hover_text("Draws the start view as the thumbnail that the gallery and link previews show").clicked() {
                    actions.push(Action::Publish { draws_frame: true });
                }
                let zip = ui.button("Export the site as a zip…");
                if zip.on_hover_text("Every scene that you have published, for any web host").clicked() {
                    actions.push(Action::Choose(Purpose::Zip(ZipScope::Site)));
                }
                let zip = ui.button("Export this scene as a zip…");
                if zip.on_hover_text("Its current version alone, as itch.io takes it").clicked() {
                    actions.push(Action::Choose(Purpose::Zip(ZipScope::Scene)));
                }
            });
        });
    }

    fn versions_ui(
        &self,
        ui: &mut Ui,
        public: &PublicSite,
        log: &mut Log,
        actions: &mut Vec<Action>,
    ) {
        let deployed =
            public.deployed(&self.name).and_then(|scene| scene.version.zip(scene.link.as_ref()));
        egui::ScrollArea::vertical().max_height(130.0).show(ui, |ui| {
            for version in self.versions.iter().rev() {
                let (number, link) =
                    (version.number, format!("{}?version={}", self.link, version.number));
                ui.horizontal(|ui| {
                    ui.hyperlink_to(format!("Version {number}"), &link);
                    ui.weak(human_age(version));
                    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                        match deployed.filter(|&(current, _)| number <= current) {
                            Some((_, link)) => {
                                copy_button(
                                    ui,
                                    "Copy its public link",
                                    &format!("{link}?version={number}"),
                                    log,
                                );
                            }
                            None => copy_button(ui, "Copy its local link", &link, log),
                        }
                        if version.is_current {
                            ui.strong("Current");
                        } else if ui.button(format!("Go back to {number}")).clicked() {
                            actions.push(Action::Share(Sharing::RollBack(number)));
                        }
                    });
                });
            }
        });
        if self.versions.iter().rev().skip(KEPT_VERSIONS).any(|version| !version.is_current) {
            ui.menu_button("Remove old versions…", |ui| {
                ui.label(format!("The current one and the newest {KEPT_VERSIONS} stay. Links to the others stop working."));
                actions.extend(ui.button("Remove them").clicked().then_some(Action::Share(Sharing::Prune)));
            });
        }
    }
}

fn qr_code(ui: &mut Ui, link: &str) {
    const MARGIN: usize = 4;
    let Ok(code) = QrCode::new(link) else { return };
    // Whole pixels, or seams would show between the cells.
    let (cells, scale) = ((code.width() + 2 * MARGIN) as f32, ui.pixels_per_point());
    let cell = (QR_SIDE * scale / cells).floor().max(1.0) / scale;
    // Its place has one size whatever the link, so that the buttons below do not move.
    let (rect, response) = ui.allocate_exact_size(Vec2::splat(QR_SIDE), Sense::hover());
    let corner = rect.min + Vec2::splat(((QR_SIDE - cell * cells) / 2.0 * scale).floor() / scale);
    response.widget_info(|| WidgetInfo::labeled(Role::Image, true, "The link as a QR code"));
    let mut mesh = egui::Mesh::default();
    mesh.add_colored_rect(rect, Color32::WHITE);
    for (index, colour) in code.to_colors().into_iter().enumerate() {
        let [x, y] = [index % code.width(), index / code.width()]
            .map(|place| (place + MARGIN) as f32 * cell);
        if colour == qrcode::Color::Dark {
            mesh.add_colored_rect(
                Rect::from_min_size(corner + vec2(x, y), Vec2::splat(cell)),
                Color32::BLACK,
            );
        }
    }
    ui.painter().add(mesh);
}
