//! Which basins an edit has put out of date.

use farfield_formats::features::drainage::Drainage;
use farfield_formats::features::fresh_water::Waters;
use farfield_formats::features::modifiers::BakedModifier;
use farfield_formats::features::modifiers::raster::PyramidLink;
use farfield_formats::stream::Manifest;
use farfield_world::features::drainage::shapes_rivers;
use farfield_world::features::fresh_water::changed_waters;
use farfield_world::features::modifiers::changed_areas;

use crate::features::fresh_water::{Networks, outdate};
use crate::request::Outbox;
use crate::terrain::Terrain;
use crate::terrain::tiles::Recipe;

/// All that the basins were solved from.
#[derive(Default)]
pub(super) struct BasinInputs {
    recipe: Recipe,
    drainage: Option<Drainage>,
    modifiers: Vec<BakedModifier<PyramidLink>>,
    outlets: Vec<Waters>,
}

impl BasinInputs {
    /// After a local edit a basin keeps its rivers until it has been solved again. On a new terrain they would lie anywhere.
    pub(super) fn follow(&mut self, world: &Manifest, terrain: &mut Terrain, outbox: &mut Outbox) {
        if self.recipe != terrain.tiles.recipe || world.drainage.is_none() {
            self.recipe = terrain.tiles.recipe.clone();
            for slot in std::mem::take(&mut Networks::of(terrain).basins) {
                outbox.cancelled.extend(slot.ticket);
                outdate(terrain, slot.network.as_slice(), &[]);
            }
        }
        let modifiers = world.modifiers.iter().filter(|modifier| shapes_rivers(&modifier.shape));
        let outlets = world.fresh_water.drawn.iter().filter(|waters| waters.is_outlet);
        let mut changed = Vec::new();
        if !modifiers.clone().eq(&self.modifiers) {
            let before = std::mem::replace(&mut self.modifiers, modifiers.cloned().collect());
            changed.extend(changed_areas(&before, &self.modifiers));
        }
        if !outlets.clone().eq(&self.outlets) {
            changed.extend(changed_waters(
                &Vec::from_iter(&self.outlets),
                &Vec::from_iter(outlets.clone()),
            ));
            self.outlets = outlets.cloned().collect();
        }
        let has_new_settings =
            std::mem::replace(&mut self.drainage, world.drainage) != world.drainage;
        for slot in &mut Networks::of(terrain).basins {
            slot.is_due |= has_new_settings
                || changed.iter().any(|(_, area)| area.meets(&slot.basin.window()));
        }
    }
}
