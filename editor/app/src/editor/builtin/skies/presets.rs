//! The skies to start from, as pictures.

use std::sync::LazyLock;

use egui::{Button, Grid, Image, TextureHandle, Ui, vec2};
use farfield_formats::document::Scene;
use farfield_formats::world::Sky;
use farfield_samples::{SKIES, SKY_THUMBNAILS};

use super::{day, files};
use crate::editor::action::Action;
use crate::editor::icons;
use crate::editor::textures::load_image;

const COLUMNS: usize = 3;

pub(super) static PRESET_SKIES: LazyLock<Vec<Sky>> = LazyLock::new(|| {
    Scene::parse(SKIES.document, SKIES.name.as_ref()).expect("the samples are valid").skies
});

fn load(ctx: &egui::Context) -> Vec<(Sky, TextureHandle)> {
    let with_image = |(sky, jpeg): (&Sky, &[u8])| {
        let picture = image::load_from_memory(jpeg).expect("the thumbnails are JPEG").into_rgb8();
        (sky.clone(), load_image(ctx, &sky.name, &picture))
    };
    PRESET_SKIES.iter().zip(SKY_THUMBNAILS).map(with_image).collect()
}

/// Shows the presets, and returns the one that was clicked.
pub(super) fn presets(ui: &mut Ui) -> Option<Sky> {
    let id = egui::Id::unique("sky presets");
    let presets: Vec<(Sky, TextureHandle)> =
        ui.data(|data| data.get_temp(id)).unwrap_or_else(|| load(ui.ctx()));
    let mut chosen = None;
    Grid::new(id).show(ui, |ui| {
        for row in presets.chunks(COLUMNS) {
            for (sky, texture) in row {
                ui.vertical(|ui| {
                    let button = ui.add(Button::image(
                        Image::new((texture.id(), vec2(144.0, 81.0))).corner_radius(3),
                    ));
                    let button = icons::named(button, &format!("{} preset", sky.name));
                    chosen = chosen.take().or(button.clicked().then(|| sky.clone()));
                    ui.label(&sky.name);
                });
            }
            ui.end_row();
        }
    });
    ui.data_mut(|data| data.insert_temp(id, presets));
    chosen
}

pub(super) fn add(preset: Sky) -> Action {
    day::add_preset(preset, &PRESET_SKIES)
}

pub(super) fn add_menu(ui: &mut Ui, actions: &mut Vec<Action>) {
    actions.extend(presets(ui).map(add));
    ui.separator();
    actions.extend(ui.button("From a file…").clicked().then(files::ask_to_add));
}
