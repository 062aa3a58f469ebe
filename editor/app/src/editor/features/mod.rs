//! The list of features. Each is a folder with the same name as in the other layers.
//!
//! A folder implements [`Plugin`] once, and `Stored` and `Entity` for each of its kinds. `sea` is the
//! smallest example, and `test_plugin.rs` has the least that a placed kind needs.

mod actions;
mod fresh_water;
mod groups;
mod hotspots;
mod lights;
mod maps;
mod materials;
mod models;
mod modifiers;
mod navigation;
mod overlays;
mod planets;
mod plants;
mod repeats;
mod scatter_survey;
mod sea;
mod sounds;
mod stamping;

use super::plugin::Plugin;

pub(super) const ALL: &[&dyn Plugin] = &[
    &modifiers::ModifiersPlugin,
    &plants::PlantsPlugin,
    &scatter_survey::ScatterSurveyPlugin,
    &models::ModelsPlugin,
    &groups::GroupsPlugin,
    &repeats::RepeatsPlugin,
    &stamping::StampingPlugin,
    &overlays::OverlaysPlugin,
    &maps::MapsPlugin,
    &lights::LightsPlugin,
    &materials::MaterialsPlugin,
    &sea::SeaPlugin,
    &fresh_water::FreshWaterPlugin,
    &planets::PlanetsPlugin,
    &navigation::NavigationPlugin,
    &hotspots::HotspotsPlugin,
    &actions::ActionsPlugin,
    &sounds::SoundsPlugin,
];
