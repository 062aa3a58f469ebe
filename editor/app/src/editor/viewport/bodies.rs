//! What the viewport's camera collides with, and the world that it shows during a visit.

use farfield_engine::Role;
use farfield_formats::stream::Manifest;
use farfield_formats::world::CameraMode;
use farfield_preview::Wireframe;
use farfield_world::space::Ray;

use super::Viewport;

/// The collision overlay shows what is within this distance, up to so many triangles.
const OVERLAY_REACH_M: f64 = 120.0;
const OVERLAY_TRIANGLES: usize = 150_000;

impl Viewport {
    /// Gives the camera the bodies of the world as it is now. That takes time in a large scene, so it waits until the
    /// camera needs them.
    pub(super) fn renew_bodies(&mut self) {
        if std::mem::take(&mut self.has_stale_bodies) {
            self.controls.set_world(&self.shown.world);
        }
    }

    /// Runs once a frame, before the camera moves.
    pub(super) fn follow_bodies(&mut self) {
        let is_visited = self.controls.role == Role::Visitor;
        if is_visited || self.shows_collision || self.controls.mode == CameraMode::Walk {
            self.renew_bodies();
            self.graphics.lock().lend_bodies(&mut self.controls);
        }
    }

    /// The collision meshes around the camera, if those are to be shown.
    pub(super) fn collision_wireframe(&self) -> Wireframe {
        let (origin_m, space) = (self.controls.camera.eye_m, self.controls.space());
        let around = || {
            self.controls.colliders.triangles_around(
                &space,
                origin_m,
                OVERLAY_REACH_M,
                OVERLAY_TRIANGLES,
            )
        };
        Wireframe { origin_m, triangles: if self.shows_collision { around() } else { Vec::new() } }
    }

    /// Has the camera keep a visitor's rules in that world, and shows it.
    pub(in crate::editor) fn host_visit(&mut self, world: &Manifest) {
        (self.controls.role, self.has_stale_bodies) = (Role::Visitor, false);
        self.controls.set_world(world);
        self.controls.take_sky();
        self.show_visited(world);
    }

    /// Shows the world as a visit has changed it, until [`Self::end_visit`] or the next edit.
    pub(in crate::editor) fn show_visited(&mut self, world: &Manifest) {
        self.send_world(false);
        self.graphics.lock().set_world(world.clone());
    }

    pub(in crate::editor) fn end_visit(&mut self) {
        (self.controls.role, self.playing, self.has_stale_bodies) = (Role::Designer, None, true);
        self.graphics.lock().set_world(self.shown.world.clone());
        self.renew_bodies();
    }

    /// Says how far along a ray the ground is, as it is drawn.
    pub(in crate::editor) fn drawn_ground(&self) -> impl Fn(&Ray) -> Option<f64> + use<> {
        let graphics = self.graphics.clone();
        move |ray| graphics.lock().cast(ray).map(|hit| hit.distance_m)
    }
}
