//! What the deferred features ask of an engine.

use farfield_formats::features::models::ObjectId;
use farfield_formats::stream::DecodeError;
use farfield_world::features::collision::Colliders;
use farfield_world::space::Space;
use glam::DVec3;

use super::Engine;
use crate::features;
use crate::pace::Change;
use crate::render::CollideContext;

impl Engine {
    /// In a web player whose deferred code has just come, reads the sections of `manifest` that need it, and starts
    /// their systems.
    pub fn read_deferred(&mut self, manifest: &[u8]) -> Result<(), DecodeError> {
        self.world.read_deferred(manifest)?;
        features::start_systems(&self.world, &mut self.systems);
        self.change = self.change.max(Change::Finishing);
        // The new systems have drawn no target and asked for nothing yet, so the picture must not count as finished.
        self.has_stale_targets = true;
        Ok(())
    }

    /// Shows or hides an object. Does nothing if there is no such object.
    pub fn set_shown(&mut self, id: ObjectId, is_shown: bool) {
        if self.world.has(id) {
            self.world.set_shown(id, is_shown);
            self.edition += 1;
            self.invalidate();
        }
    }

    /// Brings the colliders of a camera at `eye_m` up to date with what has loaded.
    pub(crate) fn collide(&self, space: &Space, eye_m: DVec3, colliders: &mut Colliders) {
        let mut context =
            CollideContext { world: &self.world, assets: &self.assets, space, eye_m, colliders };
        self.systems.iter().for_each(|system| system.collide(&mut context));
    }
}
