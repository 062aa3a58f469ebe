//! The list of features. Each is a folder with the same name as in the other layers.
//!
//! A folder implements [`Plugin`] once, and `Stored` and `Entity` for each of its kinds. `sea` is the
//! smallest example, and `test_plugin.rs` has the least that a placed kind needs.

mod actions;
mod hotspots;
mod lights;
mod materials;
mod models;
mod modifiers;
mod navigation;
mod planets;
mod plants;
mod scatter_survey;
mod sea;
mod sounds;

use super::plugin::Plugin;

pub(super) const ALL: &[&dyn Plugin] = &[
    &modifiers::ModifiersPlugin,
    &plants::PlantsPlugin,
    &scatter_survey::ScatterSurveyPlugin,
    &models::ModelsPlugin,
    &lights::LightsPlugin,
    &materials::MaterialsPlugin,
    &sea::SeaPlugin,
    &planets::PlanetsPlugin,
    &navigation::NavigationPlugin,
    &hotspots::HotspotsPlugin,
    &actions::ActionsPlugin,
    &sounds::SoundsPlugin,
];
