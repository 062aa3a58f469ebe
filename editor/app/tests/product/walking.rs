//! Walks through baked models and generated woods, with the engine that streams them.

use farfield_bake::Baked;
use farfield_engine::{Controls, Input};
use farfield_formats::world::{CameraMode, View};
use farfield_player::Offscreen;
use glam::{DVec2, DVec3, Vec3, Vec3Swizzles, dvec2};

use super::support::driver::Driver;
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

/// Gives the X and Z in the world of a place in that object's own model.
fn places_of(baked: &Baked, object: usize) -> impl Fn(f64, f64) -> DVec2 {
    let id = baked.ids_of(object)[0];
    let instance = baked.manifest.models[id.model as usize].instances[id.instance as usize];
    let rotation = glam::Quat::from_array(instance.rotation).as_dquat();
    move |x, z| {
        (DVec3::from(instance.position_m)
            + rotation * DVec3::new(x, 0.0, z) * f64::from(instance.scale))
        .xz()
    }
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn the_abbey_is_entered_by_its_door_and_the_lighthouse_has_steps_and_a_railing() {
    let (offscreen, mut baked) = (Offscreen::new().unwrap(), TestDir::new().bake("models"));
    baked.manifest.scatter_layers.clear();
    let [lighthouse, abbey] = [1, 2].map(|object| places_of(&baked, object));
    let mut walk = Walk::new(&offscreen, &baked);
    let on_foot = |DVec2 { x, y }| [x, 1.7, y];

    walk.start_at(on_foot(abbey(-14.0, 0.0)));
    assert!(walk.reaches(abbey(-8.0, 0.0)) && walk.reaches(abbey(9.0, 0.0)), "{}", walk.eye_m());
    assert!(!walk.reaches(abbey(14.0, 0.0)), "the east wall");
    walk.start_at(on_foot(abbey(-14.0, 2.5)));
    assert!(!walk.reaches(abbey(-10.0, 2.5)), "the wall beside the door");

    walk.start_at(on_foot(lighthouse(0.0, 6.5)));
    assert!(!walk.reaches(lighthouse(0.0, 0.0)), "the door is shut");
    assert!(walk.height_m() > 0.15, "on its steps: {}", walk.height_m());

    walk.controls.go_to(baked.manifest.views.iter().find(|view| view.name == "gallery").unwrap());
    walk.load();
    let gallery_m = walk.eye_m().y;
    assert!(walk.height_m() > 23.0, "{}", walk.height_m());
    for turn in 1..=16 {
        let (sin, cos) = (f64::from(turn) * std::f64::consts::TAU / 16.0).sin_cos();
        assert!(walk.reaches(lighthouse(2.6 * sin, 2.6 * cos)), "{turn}: {}", walk.eye_m());
        assert!(
            !walk.reaches(lighthouse(5.0 * sin, 5.0 * cos))
                && (walk.eye_m().y - gallery_m).abs() < 0.1,
            "{turn}"
        );
    }
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn a_room_in_the_air_holds_a_walker_from_before_it_has_loaded() {
    let Some(folder) = corpus::corpus("interior") else { return };
    let dir = TestDir::new();
    let room = r#"objects: [(model: "room.glb", position_m: (0, 20, 0))], views: [(eye_m: (3, 21.8, 3), mode: Walk)]"#;
    write_plain(&dir, "gallery", room);
    fs::copy(folder.join("vr-gallery.glb"), dir.path("gallery/room.glb")).unwrap();
    let (offscreen, baked) = (Offscreen::new().unwrap(), dir.bake_folder("gallery"));
    let mut walk = Walk::new(&offscreen, &baked);
    assert!(!walk.reaches(dvec2(3.0, 0.0)) && walk.eye_m() == DVec3::new(3.0, 21.8, 3.0));
    walk.load();
    for [x, z] in [[1.0, -1.0], [-1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]] {
        assert!(walk.reaches(dvec2(x, z) * 3.0), "{}", walk.eye_m());
        assert!(
            !walk.reaches(dvec2(x, z) * 9.0) && (walk.height_m() - 20.0).abs() < 0.1,
            "{}",
            walk.eye_m()
        );
    }
    let bytes = baked.blobs[&baked.manifest.collision.meshes[0].unwrap()].len();
    assert!(bytes < 3000, "its collision mesh takes {bytes} B");
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn trunks_and_large_rocks_turn_a_walker_aside_and_bushes_and_pebbles_do_not() {
    let (dir, offscreen) = (TestDir::new(), Offscreen::new().unwrap());
    for (world, layer, blocks) in [
        ("", "kind: Plant(height_m: 15)", true),
        ("planet: (),", "kind: Plant(height_m: 15)", true),
        ("", "kind: Rock(height_m: 2)", true),
        ("", "kind: Plant(height_m: 15), solid: false", false),
        ("", "kind: Plant(height_m: 1.2, stems: 6, branches: 4, twigs: 0, girth: 0.015)", false),
        ("", "kind: Rock(height_m: 0.2)", false),
    ] {
        let rules = "rules: (per_hectare: 1500, cover: 1, hardy: true)";
        write_plain(
            &dir,
            "wood",
            &format!(
                "{world} drawing: (view_distance_m: 500), scatter: [(id: 0, {layer}, {rules})]"
            ),
        );
        let mut walk = Walk::new(&offscreen, &dir.bake_folder("wood"));
        // In a smaller picture, pebbles would be too small to be made.
        walk.driver.size_px = [1280, 720];
        walk.start_at([0.0, 1.7, 0.0]);
        assert!(walk.driver.frame().plants > 0, "{world} {layer}");
        let mut swerve_m = 0.0_f64;
        for _ in 0..300 {
            walk.controls.update(&Input { travel: Vec3::Z, ..Input::default() }, 1.0 / 30.0);
            walk.controls.follow(&mut walk.driver.engine);
            swerve_m = swerve_m.max(walk.eye_m().x.abs()).max(walk.height_m());
        }
        let gone_m = -walk.eye_m().z;
        assert_eq!(
            swerve_m > 0.05 || gone_m < 39.0,
            blocks,
            "{world} {layer}: {swerve_m}, {gone_m}"
        );
        assert!(
            world.is_empty() || gone_m > 1.0,
            "on the planet it starts inside a trunk, and gets out"
        );
    }
}

#[test]
fn a_baked_aerial_view_keeps_its_height_for_a_visitor_who_must_walk_until_the_first_step() {
    let world = visit::world("navigation: (modes: [Walk]), views: [(eye_m: (0, 15, 0))]");
    let mut controls = Controls::new(&world);
    let step = Input { travel: Vec3::Z, ..Input::default() };
    for (input, height_m) in [(Input::default(), 15.0), (step, 1.7)] {
        controls.keep_to_modes(&input);
        controls.update(&input, 0.016);
        assert_eq!((controls.mode, controls.camera.eye_m.y), (CameraMode::Walk, height_m));
    }
}
