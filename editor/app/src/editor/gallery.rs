//! The first screen: recent scenes and unsaved work, beside samples and presets to start from.

use std::path::{Path, PathBuf};

use egui::{
    Align, Button, CentralPanel, Frame, Image, Layout, Panel, RichText, ScrollArea, TextureHandle,
    Ui, vec2,
};
use farfield_formats::document::scene_file;
use farfield_samples::{SAMPLES, Sample};

use super::action::{Action, Destination, Purpose, WindowAction};
use super::document::Recovery;
use super::icons::{self, Icon};
use super::log::Log;
use super::recent::Recent;
use super::textures::load_image;
use super::theme::{ACCENT, primary_button};
use crate::site::ago;

const PAGE_WIDTH: f32 = 1200.0;
const GAP: f32 = 14.0;

struct RecentScene {
    folder: PathBuf,
    is_there: bool,
    picture: Option<TextureHandle>,
}

pub(super) struct Gallery {
    samples: Vec<(Sample, TextureHandle)>,
    recent: Vec<RecentScene>,
}

impl Gallery {
    pub(super) fn new(ctx: &egui::Context, recent: &Recent) -> Self {
        let sample = |sample: Sample| {
            let picture =
                image::load_from_memory(sample.thumbnail).expect("the thumbnails are ours");
            (sample, load_image(ctx, sample.name, &picture.thumbnail(640, 360).into_rgb8()))
        };
        let scene = |folder: &PathBuf| RecentScene {
            folder: folder.clone(),
            is_there: scene_file(folder).is_file(),
            picture: recent.picture(folder).map(|picture| load_image(ctx, "recent", &picture)),
        };
        Self {
            samples: Sample::all().map(sample).collect(),
            recent: recent.scenes.iter().map(scene).collect(),
        }
    }

    pub(super) fn ui(
        &self,
        ui: &mut Ui,
        recoveries: &[Recovery],
        log: &mut Log,
        actions: &mut Vec<Action>,
    ) {
        let side = Frame::NONE.fill(ui.visuals().faint_bg_color.to_opaque()).inner_margin(18);
        Panel::left("start").frame(side).exact_size(290.0).resizable(false).show(ui, |ui| {
            ScrollArea::vertical().show(ui, |ui| self.own_scenes(ui, recoveries, actions));
        });
        CentralPanel::default().frame(Frame::NONE.fill(ui.visuals().panel_fill.to_opaque())).show(
            ui,
            |ui| {
                let width = PAGE_WIDTH.min(ui.available_width() - 3.0 * GAP);
                let page = ui.max_rect().shrink2(vec2((ui.available_width() - width) / 2.0, 0.0));
                ui.scope_builder(egui::UiBuilder::new().max_rect(page), |ui| {
                    ScrollArea::vertical().show(ui, |ui| {
                        ui.add_space(GAP);
                        super::problems::failures(ui, log);
                        self.samples(ui, width, actions);
                        ui.add_space(GAP);
                    });
                });
            },
        );
    }

    fn own_scenes(&self, ui: &mut Ui, recoveries: &[Recovery], actions: &mut Vec<Action>) {
        ui.label(RichText::new("Farfield").size(32.0).strong());
        ui.weak("Shape an endless world, press Publish, and open it from a link.");
        ui.add_space(GAP);
        ui.horizontal(|ui| {
            let size = vec2((ui.available_width() - 6.0) / 2.0, 30.0);
            if ui.add_sized(size, primary_button("New scene")).clicked() {
                actions.push(Action::Leave(Destination::Untitled(None)));
            }
            if ui.add_sized(size, Button::new("Open a scene…")).clicked() {
                actions.push(Action::Choose(Purpose::Open));
            }
        });
        for recovery in recoveries {
            ui.add_space(GAP);
            Frame::group(ui.style()).stroke((1.0, ui.visuals().warn_fg_color)).show(ui, |ui| {
                ui.set_width(ui.available_width());
                offer(ui, recovery, actions);
            });
        }
        ui.add_space(GAP);
        ui.strong("Recent");
        if self.recent.is_empty() {
            ui.weak("The scenes that you save or open are listed here.");
        }
        self.recent.iter().for_each(|scene| recent_row(ui, scene, actions));
    }

    fn samples(&self, ui: &mut Ui, width: f32, actions: &mut Vec<Action>) {
        ui.spacing_mut().item_spacing = vec2(GAP, 3.0);
        let (samples, presets) = self.samples.split_at(SAMPLES.len());
        for (title, cards, columns) in
            [("Start from a sample", samples, 4), ("Or from a landscape or a planet", presets, 5)]
        {
            ui.heading(title);
            ui.add_space(6.0);
            let card_width = ((width + GAP) / columns as f32 - GAP).floor();
            for row in cards.chunks(columns) {
                ui.horizontal_top(|ui| {
                    row.iter().for_each(|each| card(ui, each, card_width, actions));
                });
                ui.add_space(GAP - 4.0);
            }
        }
    }
}

/// Asks what becomes of the work that an editor left when it died.
pub(super) fn offer(
    ui: &mut Ui,
    Recovery { draft, origin, age }: &Recovery,
    actions: &mut Vec<Action>,
) {
    ui.strong(format!("Unsaved work on {}", origin.name));
    ui.weak(format!("The editor stopped before it was saved, {}.", ago(*age)));
    ui.horizontal(|ui| {
        if icons::named(ui.add(primary_button("Recover")), &format!("Recover {}", origin.name))
            .clicked()
        {
            actions.push(Action::Leave(Destination::Recovery(draft.folder.clone())));
        }
        if ui.button("Discard it").clicked() {
            actions.push(Action::Window(WindowAction::DiscardRecovery(draft.folder.clone())));
        }
    });
}

fn recent_row(
    ui: &mut Ui,
    RecentScene { folder, is_there, picture }: &RecentScene,
    actions: &mut Vec<Action>,
) {
    let name = folder.file_name().unwrap_or_default().to_string_lossy();
    let (rect, row) =
        ui.allocate_exact_size(vec2(ui.available_width(), 49.0), egui::Sense::click());
    let row =
        icons::named(row, &format!("Reopen {name}")).on_hover_text(folder.display().to_string());
    if row.hovered() || row.has_focus() {
        ui.painter().rect_filled(rect, 4, ui.visuals().widgets.inactive.bg_fill);
    }
    if row.clicked() {
        actions.push(Action::Leave(Destination::Scene(folder.clone())));
    }
    let (left, right) = rect.shrink(2.0).split_left_right_at_x(rect.left() + 82.0);
    match picture {
        Some(picture) => Image::new(picture).corner_radius(3).paint_at(ui, left),
        None => {
            _ = ui.painter().rect_filled(
                left,
                3,
                ui.visuals().widgets.noninteractive.bg_stroke.color,
            );
        }
    }
    let mut ui = ui.new_child(
        egui::UiBuilder::new()
            .max_rect(right.shrink2(vec2(8.0, 4.0)))
            .layout(Layout::right_to_left(Align::Center)),
    );
    if (!is_there || ui.rect_contains_pointer(rect))
        && icons::button(&mut ui, Icon::X, &format!("Forget {name}"), 18.0, false)
            .on_hover_text("Take it off this list")
            .clicked()
    {
        actions.push(Action::Window(WindowAction::ForgetRecent(folder.clone())));
    }
    ui.vertical(|ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        let place = if *is_there { short_place(folder) } else { "Moved or removed".into() };
        for text in [RichText::new(&*name).strong(), RichText::new(place).small().weak()] {
            ui.add(egui::Label::new(text).truncate().show_tooltip_when_elided(false));
        }
    });
}

/// The folder that it is in, with `~` for the home folder.
fn short_place(folder: &Path) -> String {
    let parent = folder.parent().unwrap_or(folder);
    let in_home = dirs::home_dir()
        .and_then(|home| Some(Path::new("~").join(parent.strip_prefix(home).ok()?)));
    in_home.as_deref().unwrap_or(parent).display().to_string()
}

fn card(
    ui: &mut Ui,
    (sample, thumbnail): &(Sample, TextureHandle),
    width: f32,
    actions: &mut Vec<Action>,
) {
    ui.vertical(|ui| {
        ui.set_width(width);
        let picture = Image::new(thumbnail)
            .fit_to_exact_size(vec2(width, width * 9.0 / 16.0))
            .corner_radius(6)
            .sense(egui::Sense::click());
        let picture = ui.add(picture).on_hover_cursor(egui::CursorIcon::PointingHand);
        if picture.hovered() || picture.has_focus() {
            ui.painter().rect_stroke(picture.rect, 6, (2.0, ACCENT), egui::StrokeKind::Inside);
        }
        if icons::named(picture, &format!("Open {}", sample.name)).clicked() {
            actions.push(Action::Leave(Destination::Untitled(Some(*sample))));
        }
        ui.label(RichText::new(sample.name).size(15.0).strong());
        ui.weak(sample.summary);
    });
}
