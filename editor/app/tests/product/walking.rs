//! Walks through baked models and generated woods, with the engine that streams them.

use farfield_bake::Baked;
use farfield_engine::{Controls, Input};
use farfield_formats::world::{CameraMode, View};
use farfield_player::Offscreen;
use glam::{DVec2, DVec3, Vec3, Vec3Swizzles, dvec2};

use super::driver::Driver;
use super::*;

struct Walk {
    driver: Driver,
    controls: Controls,
}

impl Walk {
    /// Nothing has loaded yet.
    fn new(offscreen: &Offscreen, baked: &Baked) -> Self {
        Self { driver: Driver::new(offscreen, baked), controls: Controls::new(&baked.manifest) }
    }

    fn load(&mut self) {
        self.driver.camera = self.controls.camera;
        self.driver.settle();
        self.controls.follow(&mut self.driver.engine);
    }

    /// The height counts from the ground.
    fn start_at(&mut self, eye_m: [f64; 3]) {
        self.controls.go_to(&View { eye_m, mode: CameraMode::Walk, ..View::default() });
        self.load();
    }

    fn eye_m(&self) -> DVec3 {
        self.controls.camera.eye_m
    }

    /// Of the feet, over the ground.
    fn height_m(&self) -> f64 {
        self.eye_m().y - 1.7 - self.controls.floor().height_m(self.eye_m())
    }

    /// Heads for that X and Z for as long as the way should take, and a second more. True if it gets there.
    fn reaches(&mut self, goal_m: DVec2) -> bool {
        let frames = (goal_m.distance(self.eye_m().xz()) / 4.0 + 1.0) * 30.0;
        (0..frames as u32).any(|_| {
            let way_m = goal_m - self.eye_m().xz();
            self.controls.camera.heading_deg = way_m.x.atan2(-way_m.y).to_degrees() as f32;
            self.controls.update(&Input { travel: Vec3::Z, ..Input::default() }, 1.0 / 30.0);
            self.controls.follow(&mut self.driver.engine);
            goal_m.distance(self.eye_m().xz()) < 0.15
        })
    }
}
