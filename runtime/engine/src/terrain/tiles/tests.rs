//! The tile manager, on a simulated clock and link.

use std::cell::Cell;
use std::collections::{HashMap, HashSet, VecDeque};
use std::sync::LazyLock;

use farfield_formats::world::Layer;
use farfield_world::memory::TILE_BYTES;
use farfield_world::tile::{BrushDelta, LightMap, Texel, Tile};
use farfield_world::{Generator, Job, Runnable};
use glam::vec2;

use super::*;
use crate::camera::{Camera, Frustum};
use crate::gpu::GpuError;
use crate::terrain::select::Selection;

const LINK_BYTES_PER_S: f64 = 2e6 / 8.0;
const LATENCY_S: f64 = 0.1;
const CONNECTIONS: usize = 6;

/// Generated tiles cost no bytes at all. Charging them this much makes the link the bottleneck.
const TILE_WIRE_BYTES: f64 = 16_000.0;

/// What each reading of the frame's clock, and so each step of preparation, is taken to cost.
const STEP_MS: f64 = 0.4;
const BUDGET_MS: f64 = 2.0;

const FINEST_LEVEL: u8 = 8;

const REACH_M: f32 = 20_000.0;

/// Tiles in the default 256 MB, less the meshes' share.
const CAPACITY: usize = 224_000_000 / TILE_BYTES;

/// Counts how often it was lit.
pub(crate) struct FakeMaps(Cell<u32>);

impl Maps for FakeMaps {
    type Device = ();

    fn upload((): &(), _: &Tile) -> Result<Self, GpuError> {
        Ok(Self(Cell::new(1)))
    }

    fn relight(&self, _: &LightMap) {
        self.0.set(self.0.get() + 1);
    }

    fn apply_deltas(&self, _: &[Texel], _: std::ops::Range<usize>, _: &[Texel]) {}
}

/// One real tile stands in for all, since a long flight passes tens of thousands.
fn canned(job: &Job) -> Vec<u8> {
    static TILE: LazyLock<Vec<u8>> = LazyLock::new(|| {
        let terrain =
            Terrain { seed: 1, layers: vec![Layer { height_m: 20.0, ..Layer::default() }] };
        let tiles = Tiles::<FakeMaps> {
            to_sun: [1.0, 0.0, 0.0],
            ..Tiles::new(Recipe { terrain, ..Recipe::default() })
        };
        tiles.job(TileWork::Tile, Node { level: 3, x: 0, z: 0 }).run()
    });
    if job.downcast().is_some_and(|job: &TileJob| job.work != TileWork::Light) {
        TILE.clone()
    } else {
        job.run()
    }
}

fn node_of(job: &Job) -> Node {
    job.downcast::<TileJob>().expect("the job is for a tile").node
}

pub(crate) struct Simulation {
    pub(crate) tiles: Tiles<FakeMaps>,
    pub(crate) camera: Camera,
    pub(crate) work: fn(&Job) -> Vec<u8>,
    velocity: DVec3,
    clock_s: f64,
    outbox: Outbox,
    /// Each with the time when it arrives.
    under_way: VecDeque<(f64, Ticket, Job)>,
    requested: Vec<Node>,
    cancelled: Vec<Node>,
    most_steps: u32,
}

impl Simulation {
    pub(crate) fn new() -> Self {
        Self {
            tiles: Tiles { capacity: CAPACITY, ..Tiles::new(Recipe::default()) },
            camera: Camera {
                eye_m: DVec3::new(500.0, 120.0, 700.0),
                pitch_deg: -12.0,
                fov_deg: 50.0,
                ..Camera::default()
            },
            work: canned,
            velocity: DVec3::ZERO,
            clock_s: 0.0,
            outbox: Outbox::default(),
            under_way: VecDeque::new(),
            requested: Vec::new(),
            cancelled: Vec::new(),
            most_steps: 0,
        }
    }

    pub(crate) fn sectors(&self) -> Sectors {
        let space = self
            .tiles
            .recipe
            .space_at(Site::default())
            .rotated(self.camera.attitude, self.camera.eye_m);
        let frustum = Frustum::new(&self.camera, [1280, 720], REACH_M)
            .over(space, self.tiles.floor_m(&space));
        Sectors::new(frustum, self.velocity, self.tiles.capacity)
    }

    pub(crate) fn selection(&self, pixel_error: f32) -> Selection {
        Selection::new(&self.tiles, &self.sectors(), pixel_error, &Selection::default(), usize::MAX)
    }

    fn frame(&mut self, elapsed_s: f64) {
        self.clock_s += elapsed_s;
        self.camera.eye_m += self.velocity * elapsed_s;
        while let Some((_, ticket, job)) =
            self.under_way.pop_front_if(|(due_s, ..)| *due_s <= self.clock_s)
        {
            self.tiles.deliver(ticket, Reply::Bytes((self.work)(&job)));
        }

        let steps = Cell::new(0);
        let now_ms = || f64::from(steps.replace(steps.get() + 1) + 1) * STEP_MS;
        let budget = Budget { now_ms: &now_ms, clock_s: self.clock_s, end_ms: BUDGET_MS };
        self.tiles.prepare(&(), &budget, &mut self.outbox);
        self.most_steps = self.most_steps.max(steps.get());
        self.tiles.plan(&self.sectors(), &mut self.outbox);

        for cancelled in std::mem::take(&mut self.outbox.cancelled) {
            // One that was evicted for a new request may have been answered since.
            let index = self.under_way.iter().position(|(_, ticket, _)| *ticket == cancelled);
            self.cancelled
                .extend(index.and_then(|index| Some(node_of(&self.under_way.remove(index)?.2))));
        }
        while self.under_way.len() < CONNECTIONS {
            let Some(Request { ticket, work: Work::Run(job) }) =
                self.tiles.next_request(&mut self.outbox)
            else {
                break;
            };
            let link_free_s = self.under_way.back().map_or(0.0, |(due_s, ..)| *due_s);
            self.requested.push(node_of(&job));
            self.under_way.push_back((
                link_free_s.max(self.clock_s + LATENCY_S) + TILE_WIRE_BYTES / LINK_BYTES_PER_S,
                ticket,
                job,
            ));
        }
    }

    fn run_until(&mut self, done: impl Fn(&Self) -> bool) {
        for _ in 0..5000 {
            self.frame(0.05);
            if done(self) {
                return;
            }
        }
        panic!("it never got there");
    }

    pub(crate) fn settle(&mut self) {
        self.run_until(|simulation| simulation.tiles.pending() == 0);
    }

    fn in_state(&self, state: TileState) -> HashSet<Node> {
        self.tiles.states().filter(|(.., found)| *found == state).map(|(node, ..)| node).collect()
    }

    /// The level of the tile that is drawn where each of a fan of rays meets the level ground.
    fn levels_in_view(&self) -> Vec<Option<u8>> {
        let selection = self.selection(4.0);
        let tiles: HashMap<Node, u8> =
            selection.patches.iter().map(|patch| (patch.node, patch.tile.level)).collect();
        let screen = (0..9 * 24).map(|index| {
            vec2((index % 9) as f32 / 4.0 - 1.0, (index / 9) as f32 / 12.0 - 1.0) * 0.99
        });
        let rays = screen.map(|point| self.camera.ray(point, 16.0 / 9.0));
        let on_ground = rays.filter_map(|ray| {
            let distance_m = ray.origin.y / -ray.direction.y;
            (0.0..f64::from(REACH_M)).contains(&distance_m).then(|| ray.at(distance_m))
        });
        let far_ahead = self.camera.eye_m
            + self.camera.forward().as_dvec3().with_y(0.0).normalize() * f64::from(REACH_M - 1.0);
        on_ground
            .chain([far_ahead])
            .map(|point| selection.covering(Node::under(point, 12)).map(|patch| tiles[&patch]))
            .collect()
    }
}

#[test]
fn a_flight_of_1000_km_with_sharp_turns_shows_no_hole_and_holds_its_memory_flat() {
    const FRAME_S: f64 = 0.1;
    let mut flight = Simulation::new();
    flight.run_until(|flight| flight.tiles.covers_view(f32::MAX));

    let (mut held, mut slots, mut sharp_frames) = (Vec::new(), Vec::new(), 0);
    let frames = (1_000_000.0 / 300.0 / FRAME_S) as usize;
    for frame in 0..frames {
        // Every 12 s a turn of up to 170° from one frame to the next.
        if frame % 120 == 0 {
            flight.camera.heading_deg = [40.0, 130.0, 20.0, -60.0, 110.0, 45.0][frame / 120 % 6];
            flight.velocity = flight.camera.forward().as_dvec3().with_y(0.0).normalize() * 300.0;
        }
        flight.frame(FRAME_S);
        let levels = flight.levels_in_view();
        assert!(
            levels.len() > 100 && levels.iter().all(Option::is_some),
            "a hole in frame {frame}"
        );
        sharp_frames += usize::from(levels[4] >= Some(5));
        held.push(flight.tiles.held());
        slots.push(flight.tiles.slots.len());
    }
    let most = |counts: &[usize]| *counts.iter().max().unwrap();
    assert_eq!([most(&held[..frames / 10]), most(&held[frames / 10..])], [CAPACITY; 2]);
    assert!(most(&slots) < 2 * CAPACITY);
    assert!(
        sharp_frames * 100 > frames * 95,
        "the nearest ground was sharp in {sharp_frames} of {frames} frames"
    );
    assert!(flight.cancelled.len() > 100);
    assert!(f64::from(flight.most_steps) * STEP_MS <= BUDGET_MS + STEP_MS);
}

#[test]
fn a_descent_from_orbit_shows_no_hole_and_ends_sharp_with_nothing_from_beyond_the_horizon() {
    let mut flight = Simulation::new();
    flight.tiles.recipe.sphere = Some(Sphere { radius_m: 6_371_000.0, roughness: 1.0 });
    // Over a corner of the cube.
    let attitude = flight.tiles.recipe.space_at(Site([35.26, 45.0])).attitude_at(glam::DVec2::ZERO);
    flight.camera = Camera { eye_m: DVec3::Y * 2e7, pitch_deg: -89.0, attitude, ..flight.camera };
    flight.run_until(|flight| flight.tiles.covers_view(f32::MAX));
    while flight.camera.eye_m.y > 22.0 {
        flight.camera.eye_m.y *= 0.97;
        let dip_deg = (6_371_000.0 / (6_371_000.0 + flight.camera.eye_m.y)).acos().to_degrees();
        flight.camera.pitch_deg = -10.0 - dip_deg as f32;
        flight.frame(0.1);
        let (selection, space) = (flight.selection(4.0), flight.sectors().frustum.space);
        let rays = (0..81).map(|index| {
            flight.camera.ray(vec2((index % 9) as f32, (index / 9) as f32) / 4.1 - 0.98, 16.0 / 9.0)
        });
        let on_ground = rays.filter_map(|ray| {
            let middle_m = (space.centre_m() - ray.origin).dot(ray.direction);
            let half_m = (space.radius_m().powi(2)
                - ray.at(middle_m).distance_squared(space.centre_m()))
            .sqrt();
            (middle_m - half_m > 0.0).then(|| ray.at(middle_m - half_m))
        });
        let covered: Vec<_> =
            on_ground.map(|point_m| selection.covering(space.node_under(point_m, 22))).collect();
        assert!(
            !covered.is_empty() && covered.iter().all(Option::is_some),
            "a hole from {} m",
            flight.camera.eye_m.y
        );
        assert!(flight.tiles.held() <= CAPACITY && selection.patches.len() < 600);
    }
    flight.settle();
    let (patches, frustum) = (flight.selection(4.0).patches, flight.sectors().frustum);
    assert_eq!(patches.iter().map(|patch| patch.tile.level).max(), Some(16));
    assert!(
        patches
            .iter()
            .all(|patch| frustum.extent(patch.node, patch.range_m).distance_m < 350_000.0)
    );
}

#[test]
fn coarse_tiles_come_first_and_none_is_made_twice() {
    let mut still = Simulation::new();
    still.settle();
    for (index, node) in still.requested.iter().enumerate() {
        let earlier = &still.requested[..index];
        // The first roots are sketched, and lit later.
        let repeats = earlier.iter().filter(|&other| other == node).count();
        assert!(
            repeats <= usize::from(node.level == 0)
                && node.parent().is_none_or(|parent| earlier.contains(&parent)),
            "{node:?}"
        );
    }
    assert_eq!(still.levels_in_view()[4], Some(FINEST_LEVEL));
}

#[test]
fn speed_prefetches_ahead() {
    let farthest_fine_tile_m = |speed: f64| {
        let mut simulation = Simulation::new();
        simulation.settle();
        simulation.velocity = DVec3::NEG_Z * speed;
        simulation.frame(0.0);
        let fine = simulation.tiles.states().filter(|(node, ..)| node.level == FINEST_LEVEL);
        fine.map(|(node, _)| simulation.camera.eye_m.z - node.area().min[1]).fold(0.0, f64::max)
    };
    assert!(farthest_fine_tile_m(300.0) > farthest_fine_tile_m(0.0) + 300.0);
}

#[test]
fn work_beside_the_view_is_paused_and_resumes_without_a_second_request() {
    let mut simulation = Simulation::new();
    simulation.run_until(|simulation| simulation.requested.len() > 100);
    simulation.camera.heading_deg = 115.0;
    (0..20).for_each(|_| simulation.frame(0.05));
    let paused = simulation.in_state(TileState::Paused);
    assert!(!paused.is_empty());

    simulation.camera.heading_deg = 0.0;
    simulation.requested.clear();
    simulation.settle();
    assert!(paused.is_subset(&simulation.in_state(TileState::Ready)));
    assert!(simulation.requested.iter().all(|node| !paused.contains(node)));
}

#[test]
fn work_left_far_behind_is_cancelled_and_its_late_reply_ignored() {
    let mut simulation = Simulation::new();
    simulation.run_until(|simulation| simulation.requested.len() > 100);
    let (_, ticket, job) = &simulation.under_way[CONNECTIONS - 1];
    let (ticket, node, result) = (*ticket, node_of(job), canned(job));
    simulation.camera.eye_m.x += 500_000.0;
    simulation.frame(0.0);
    assert_eq!(simulation.cancelled.len(), CONNECTIONS);

    simulation.tiles.deliver(ticket, Reply::Bytes(result));
    simulation.settle();
    assert!(simulation.tiles.resident(node).is_none());
}

#[test]
fn eviction_spares_the_ground_around_the_camera_and_takes_the_oldest() {
    let mut simulation = Simulation::new();
    simulation.settle();
    let (left_behind, start_m) = (simulation.in_state(TileState::Ready), simulation.camera.eye_m);
    simulation.tiles.capacity = left_behind.len() * 5 / 2;
    simulation.camera.eye_m = start_m + 100_000.0 * DVec3::X;
    simulation.settle();
    let underfoot = Node::under(simulation.camera.eye_m + DVec3::NEG_Z * 150.0, FINEST_LEVEL);
    let is_resident =
        |simulation: &Simulation, node: &Node| simulation.tiles.resident(*node).is_some();
    let survivors = |simulation: &Simulation| {
        left_behind.iter().filter(|node| is_resident(simulation, node)).count()
    };
    let looked_at = simulation.in_state(TileState::Ready);
    simulation.camera.heading_deg = 180.0;
    simulation.settle();
    assert!((1..left_behind.len()).contains(&survivors(&simulation)));
    assert!(looked_at.iter().all(|node| is_resident(&simulation, node)));

    // With less room, the distance at its back goes too, but not the ground just behind it.
    simulation.tiles.capacity = simulation.in_state(TileState::Ready).len() + 100;
    simulation.settle();
    assert!(
        survivors(&simulation) == 0 && !looked_at.iter().all(|node| is_resident(&simulation, node))
    );
    assert!(is_resident(&simulation, &underfoot));
}

#[test]
fn too_little_memory_coarsens_the_view_instead_of_churning() {
    let mut simulation = Simulation::new();
    simulation.tiles.capacity = 20;
    simulation.settle();
    assert!(simulation.tiles.held() <= 20 && simulation.requested.len() < 40);
    assert!(simulation.levels_in_view().iter().all(Option::is_some));
}

#[test]
fn a_moved_sun_relights_each_tile_once_while_it_stays_on_screen() {
    let mut simulation = Simulation::new();
    simulation.settle();
    let (ready, before) = (simulation.in_state(TileState::Ready), simulation.levels_in_view());
    let lightings =
        |simulation: &Simulation, node| simulation.tiles.resident(node).unwrap().maps.0.get();
    let at_first = |node: Node| 1 + u32::from(node.level == 0);
    assert!(ready.iter().all(|&node| lightings(&simulation, node) == at_first(node)));
    simulation.tiles.to_sun = [0.0, 0.0, 1.0];
    simulation.run_until(|simulation| {
        assert_eq!(simulation.levels_in_view(), before);
        simulation.tiles.pending() == 0
    });
    assert!(ready.iter().all(|&node| lightings(&simulation, node) == at_first(node) + 1));
}

#[test]
fn a_damaged_tile_is_reported_and_its_parent_stands_in() {
    let mut simulation = Simulation::new();
    simulation.work = |job| if node_of(job).level == 2 { vec![0; 10] } else { canned(job) };
    simulation.settle();
    assert_eq!(simulation.outbox.messages[0], "A tile could not be loaded: it is damaged");
    assert!(simulation.levels_in_view().iter().all(|level| matches!(level, Some(0 | 1))));
}

#[test]
fn a_tile_that_was_paused_while_its_touches_were_forgotten_takes_the_next_ones() {
    let mut simulation = Simulation::new();
    simulation.tiles.deltas.are_allowed = true;
    let budget = Budget { now_ms: &|| 0.0, clock_s: 0.0, end_ms: 1.0 };
    let [level, raised] = [0.0, 5.0].map(|lift_m| {
        let layers = vec![Layer { height_m: 0.0, lift_m, ..Layer::default() }];
        Generator::new(&Terrain { seed: 1, layers })
    });
    let delta = BrushDelta::between(&level, &raised, Area::around(glam::DVec2::ZERO, 30_000.0));
    simulation.tiles.deltas.list.extend(vec![delta.clone(); 4]);
    simulation.tiles.deltas.settle();
    simulation.run_until(|simulation| simulation.requested.len() > 100);
    simulation.camera.heading_deg = 115.0;
    simulation.settle();
    let paused = *simulation.in_state(TileState::Paused).iter().min().unwrap();
    assert!(!simulation.tiles.apply_deltas(&budget) && simulation.tiles.deltas.list.is_empty());

    simulation.camera.heading_deg = 0.0;
    simulation.settle();
    assert!(!simulation.tiles.apply_deltas(&budget));
    let top_m =
        |tiles: &Tiles<_>| tiles.resident(paused).unwrap().heights.range_m(paused, paused)[1];
    let before_m = top_m(&simulation.tiles);
    simulation.tiles.deltas.list.push(delta);
    assert!(simulation.tiles.apply_deltas(&budget));
    assert!((top_m(&simulation.tiles) - before_m - 5.0).abs() < 0.01);
}
