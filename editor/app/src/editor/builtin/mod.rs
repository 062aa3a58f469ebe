//! The parts that every scene has. They are plugged in as features are.

mod ground;
mod ruler;
mod settings;
mod skies;
pub(super) mod terrain;
mod views;

use super::plugin::Plugin;

pub(super) const ALL: &[&dyn Plugin] = &[
    &settings::SettingsPlugin,
    &terrain::TerrainPlugin,
    &ground::GroundPlugin,
    &skies::SkiesPlugin,
    &views::ViewsPlugin,
    &ruler::RulerPlugin,
];
