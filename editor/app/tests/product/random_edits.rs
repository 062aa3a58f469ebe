//! The real engine through seeded runs of strokes, edits, undo, reloads and camera moves, with its
//! jobs answered late and out of order. `FARFIELD_FUZZ=100` runs a hundred times as many.

use farfield_bake::{Brush, Library, Stroke, Tool};
use farfield_engine::Screen;
use farfield_formats::document::Scene;
use farfield_formats::features::modifiers::Shape;
use farfield_formats::world::Site;
use farfield_player::Offscreen;
use farfield_world::Generator;
use farfield_world::features::modifiers::changed_areas;
use farfield_world::tile::BrushDelta;
use glam::{DVec2, Vec3Swizzles, vec2};
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::support::driver::Driver;

const SEEDS: u32 = 4;
const STEPS: usize = 30;

const SCENE: &str = "(
    version: 1,
    terrain: (layers: [(height_m: 30, levels: 2)]),
    features: [(shape: Paint(None))],
    skies: [(clouds: [])],
    drawing: (view_distance_m: 2000, memory_mb: 64),
    views: [(eye_m: (9000, 120, 9000), pitch_deg: -30)],
)";

/// What the editor's viewport does with an engine, and its history with a scene.
struct Editing {
    driver: Driver,
    random: TestRng,
    library: Library,
    scene: Scene,
    undo: Vec<Scene>,
}

impl Editing {
    fn new(offscreen: &Offscreen, seed: u32) -> Self {
        let scene = Scene::parse(SCENE, "scene.ron".as_ref()).unwrap();
        let mut library = Library::default();
        let mut driver = Driver::new(offscreen, &library.assemble(&scene));
        driver.engine.allow_brush_deltas();
        let seed = blake3::hash(&seed.to_le_bytes());
        let random = TestRng::from_seed(RngAlgorithm::ChaCha, seed.as_bytes());
        Self { driver, random, library, scene, undo: Vec::new() }
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.next_u32() as usize % choices.len()]
    }

    /// One frame, after which some of the work under way is done.
    fn frame(&mut self, deltas: Vec<BrushDelta>) {
        self.driver.engine.show_brush_deltas(deltas, &|| 0.0);
        self.driver.frame();
        for _ in 0..self.pick(&[0, 0, 1, 2]).min(self.driver.unanswered.len()) {
            let index = self.random.next_u32() as usize % self.driver.unanswered.len();
            self.driver.answer(index);
        }
    }

    fn settle(&mut self) {
        self.driver.settle();
        self.frame(Vec::new());
    }

    fn stroke(&mut self) {
        let tool = self.pick(&[Tool::Raise, Tool::Lower, Tool::Smooth, Tool::Surface(Some(1))]);
        let radius_m = self.pick(&[30.0, 120.0, 500.0]);
        let brush = Brush { tool, radius_m, strength: 0.3, falloff: 0.8 };
        let camera = self.driver.camera;
        let start_m = (camera.eye_m + camera.forward().as_dvec3() * 150.0).xz();
        let mut stroke = Stroke::begin(&self.library.stack, 0, Site::default(), brush, start_m);
        for dab in 0..self.pick(&[1, 2, 4]) {
            self.frame(stroke.dab(start_m + DVec2::X * f64::from(dab * 20), 0.1));
        }
        self.undo.push(self.scene.clone());
        self.scene.features[0].shape = Shape::Paint(Some(self.library.keep(stroke.finish())));
        self.driver.set_world(&self.library.assemble(&self.scene));
        self.frame(Vec::new());
    }

    /// Goes to another scene. A change in one place is shown by a touch, as an undone stroke is.
    fn go_to(&mut self, scene: Scene) {
        let [before, after] = [&self.scene, &scene].map(|scene| self.library.assemble(scene));
        let areas = changed_areas(&before.manifest.modifiers, &after.manifest.modifiers);
        let deltas = match areas[..] {
            [(_, area)] if scene.terrain == self.scene.terrain => {
                let [before, after] = [&before, &after].map(|baked| Generator::of(&baked.land));
                vec![BrushDelta::between(&before, &after, area)]
            }
            _ => Vec::new(),
        };
        self.scene = scene;
        self.driver.set_world(&after);
        self.frame(deltas);
    }

    /// As an edit in a panel does, or a `scene.ron` that was changed outside.
    fn edit(&mut self) {
        let mut scene = self.scene.clone();
        match self.pick(&[0, 0, 1, 1, 2, 3]) {
            0 => scene.drawing.view_distance_m = self.pick(&[500.0, 2000.0, 8000.0]),
            1 => scene.skies[0].bodies[0].azimuth_deg = self.pick(&[20.0, 140.0, 260.0]),
            2 => scene.terrain.seed += 1,
            _ => scene.features[0].hidden ^= true,
        }
        self.undo.push(self.scene.clone());
        self.go_to(scene);
    }

    fn move_camera(&mut self) {
        let turn_deg = self.pick(&[-115.0, 0.0, 115.0, 115.0]);
        let step_m = DVec2::new(self.pick(&[-90.0, 0.0, 90.0]), self.pick(&[-90.0, 0.0, 90.0]));
        let height_m = self.pick(&[40.0, 120.0, 190.0, 380.0, 760.0]);
        let camera = &mut self.driver.camera;
        camera.heading_deg = (camera.heading_deg + turn_deg).rem_euclid(360.0);
        camera.eye_m = (camera.eye_m.xz() + step_m).extend(height_m).xzy();
        self.frame(Vec::new());
    }

    /// Looks away while work is under way, which pauses some of it, and comes back once all is quiet.
    fn glance(&mut self) {
        let camera = self.driver.camera;
        self.move_camera();
        self.settle();
        self.driver.camera = camera;
        self.frame(Vec::new());
    }

    fn step(&mut self) {
        match self.random.next_u32() % 12 {
            0..3 if !self.scene.features[0].hidden => {
                self.stroke();
                // The tiles that a stroke has outdated are under way for the next few frames.
                if self.pick(&[true, true, false]) {
                    self.glance();
                }
            }
            0..4 => self.edit(),
            4 => self.undo.pop().into_iter().for_each(|scene| self.go_to(scene)),
            5..8 => self.move_camera(),
            8..10 => self.glance(),
            _ => self.settle(),
        }
    }
}

/// How far the ground is along each of a fan of rays.
fn distances_m(driver: &Driver) -> Vec<Option<f64>> {
    let screen = (0..25).map(|index| vec2((index % 5) as f32, (index / 5) as f32) * 0.3 - 0.8);
    let cast = |point| driver.engine.cast(&driver.camera.ray(point, 16.0 / 9.0));
    screen.map(|point| cast(point).map(|hit| hit.distance_m)).collect()
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn any_run_of_edits_ends_with_the_ground_that_a_fresh_engine_shows() {
    let offscreen = Offscreen::new().unwrap();
    let times: u32 = std::env::var("FARFIELD_FUZZ").map_or(1, |times| times.parse().unwrap());
    for seed in 0..SEEDS * times {
        let mut editing = Editing::new(&offscreen, seed);
        (0..STEPS).for_each(|_| editing.step());
        // From this height both engines want the finest tiles, whatever else each has kept.
        editing.driver.camera.pitch_deg = -80.0;
        let eye_m = editing.driver.camera.eye_m;
        let baked = editing.library.assemble(&editing.scene);
        let ground_m = Generator::of(&baked.land).height_at(eye_m.x, eye_m.z);
        editing.driver.camera.eye_m.y = f64::from(ground_m) + 50.0;
        editing.settle();

        let mut fresh = Driver::new(&offscreen, &baked);
        fresh.camera = editing.driver.camera;
        fresh.settle();
        let expected = distances_m(&fresh);
        assert!(expected.iter().all(Option::is_some), "seed {seed}");
        assert_eq!(distances_m(&editing.driver), expected, "seed {seed}");
    }
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn the_first_stroke_of_a_surface_shows_while_it_is_painted() {
    let (offscreen, mut library) = (Offscreen::new().unwrap(), Library::default());
    let mut scene = Scene::parse(SCENE, "scene.ron".as_ref()).unwrap();
    scene.features.clear();
    let mut driver = Driver::new(&offscreen, &library.assemble(&scene));
    let mut screen = Screen::new(driver.engine.gpu()).unwrap();
    driver.engine.allow_brush_deltas();
    let mut picture = |driver: &mut Driver| {
        driver.settle();
        driver.draw(&mut screen, false)
    };
    let before = picture(&mut driver);

    let snow = Tool::Surface(Some(scene.ground.zones.len() as u8 - 1));
    let brush = Brush { tool: snow, radius_m: 150.0, strength: 1.0, falloff: 0.2 };
    let at_m = (driver.camera.eye_m + driver.camera.forward().as_dvec3() * 200.0).xz();
    let mut stroke = Stroke::begin(&library.stack, 0, Site::default(), brush, at_m);
    driver.engine.show_brush_deltas(stroke.dab(at_m, 1.0), &|| 0.0);
    let during = picture(&mut driver);

    let shape = Shape::Paint(Some(library.keep(stroke.finish())));
    scene.features = Scene::parse(SCENE, "scene.ron".as_ref()).unwrap().features;
    scene.features[0].shape = shape;
    driver.set_world(&library.assemble(&scene));
    let after = picture(&mut driver);
    let [whole, left] = [&before, &during].map(|picture| super::difference(picture, &after));
    assert!(whole > 10.0 && left < whole * 0.1, "{left} of {whole}");
}
