//! The list of features. Each is a folder with the same name as in the other layers.

mod materials;
mod models;
mod modifiers;
mod planets;
mod plants;
mod sea;

use super::plugin::Plugin;

pub(super) const ALL: &[&dyn Plugin] = &[
    &modifiers::ModifiersPlugin,
    &plants::PlantsPlugin,
    &models::ModelsPlugin,
    &materials::MaterialsPlugin,
    &sea::SeaPlugin,
    &planets::PlanetsPlugin,
];
