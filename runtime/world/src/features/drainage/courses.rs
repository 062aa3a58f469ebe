//! From the lattice's straight steps to lines that keep to the floors of their valleys.
//!
//! It is midpoint displacement, in which each new point tries a few places to either side and takes the lowest. A pull to alternate
//! sides makes meanders wherever the ground is too level to decide.

use glam::{DVec2, Vec2};

use super::flow::{FlowGraph, FlowNode};
use super::{RESOLUTION_M, SIDE, STEP_M, Window};
use crate::noise::{hash, signed_unit};

/// The points along each step of the lattice.
pub(super) const POINTS_PER_STEP: usize = 8;

/// The places that a point tries, as shares of the furthest that it may move.
const TRIES: [f32; 5] = [0.0, -0.5, 0.5, -1.0, 1.0];

/// How far a point may move, as a share of the way between its neighbours.
const FREEDOM: f32 = 0.4;

/// A place on a course, and the ground there.
#[derive(Clone, Copy)]
pub(super) struct CoursePoint {
    pub(super) at_m: Vec2,
    pub(super) ground_m: f32,
    /// That of the river.
    pub(super) half_width_m: f32,
}

/// The course from each point of the lattice that carries a river to its receiver.
pub(super) struct Courses {
    /// For each point of the lattice, the index of its first in `points`, if it has any.
    pub(super) firsts: Vec<Option<u32>>,
    pub(super) points: Vec<CoursePoint>,
    /// The points of the lattice that have a course.
    pub(super) nodes: Vec<usize>,
}

/// A point that is being placed.
struct Choice {
    point: usize,
    middle_m: Vec2,
    /// The furthest that it may move, to one side.
    across_m: Vec2,
    /// The share of that at which it would lie on level ground.
    wish: f32,
}

impl Courses {
    pub(super) fn new(graph: &FlowGraph, window: &Window) -> Self {
        let drainage = window.job.drainage;

        let mut courses =
            Self { firsts: vec![None; SIDE * SIDE], points: Vec::new(), nodes: Vec::new() };
        for (index, node) in graph.nodes.iter().enumerate() {
            if node.is_owned && node.has_stream(window) {
                // A river's width goes as the root of its discharge (Leopold and Maddock 1953).
                let half_width_m =
                    (1.2 * drainage.river_size * node.catchment_km2().sqrt()).clamp(0.6, 60.0);
                let point = CoursePoint { at_m: node.at_m, ground_m: node.height_m, half_width_m };
                courses.firsts[index] = Some(courses.points.len() as u32);
                courses.points.extend_from_slice(&[point; POINTS_PER_STEP]);
                courses.nodes.push(index);
            }
        }
        for stride in [8, 4, 2, 1] {
            let choices = courses.choices(graph, stride, window);
            courses.choose(&choices, window);
        }
        courses
    }

    /// For the points that lie an odd number of strides along their step. At the longest stride, those are the lattice's own.
    fn choices(&self, graph: &FlowGraph, stride: usize, window: &Window) -> Vec<Choice> {
        let mut choices = Vec::new();
        for (slot, &index) in self.nodes.iter().enumerate() {
            let FlowNode { receiver, steps, .. } = graph.nodes[index];
            let Some(next) = self.firsts[receiver as usize].filter(|_| receiver as usize != index)
            else {
                continue;
            };
            let first = slot * POINTS_PER_STEP;
            let at_m = |along: usize| {
                self.points[if along < POINTS_PER_STEP { first + along } else { next as usize }]
                    .at_m
            };
            for along in (stride % POINTS_PER_STEP..POINTS_PER_STEP).step_by(2 * stride) {
                let (from_m, to_m) = (at_m(along.saturating_sub(stride)), at_m(along + stride));
                let middle_m = if along == 0 { from_m } else { (from_m + to_m) / 2.0 };
                // A wide river cannot turn tightly, and a narrow one makes no wide swings.
                let widths = stride as f32 * (STEP_M as f32 / POINTS_PER_STEP as f32)
                    / self.points[first].half_width_m;
                let across_m =
                    (to_m - from_m).perp() * FREEDOM * (widths / 5.0 - 0.3).clamp(0.0, 1.0);
                let turns =
                    (steps as usize * POINTS_PER_STEP + POINTS_PER_STEP - 1 - along) / (2 * stride);
                let chance = signed_unit(hash(
                    middle_m.x as i32,
                    middle_m.y as i32,
                    window.job.land.terrain.seed,
                ));
                let swing =
                    if turns.is_multiple_of(2) { 1.0 } else { -1.0 } * (16.0 / widths).min(1.0);
                let wish = (1.2 * swing + 0.8 * chance) * window.job.drainage.meanders;
                choices.push(Choice { point: first + along, middle_m, across_m, wish });
            }
        }
        choices
    }

    fn choose(&mut self, choices: &[Choice], window: &Window) {
        let mut places_m = Vec::new();
        for Choice { middle_m, across_m, .. } in choices {
            for share in TRIES {
                places_m.push(
                    (DVec2::from(window.origin_m) + (middle_m + across_m * share).as_dvec2())
                        .into(),
                );
            }
        }
        let heights_m = window.ground.heights_down_to(&places_m, RESOLUTION_M);
        // The slope that a point would climb to get its wish.
        let pull = 0.03 + 0.1 * window.job.drainage.meanders;
        for (choice, heights_m) in choices.iter().zip(heights_m.chunks(TRIES.len())) {
            let (point, mut least_m) = (&mut self.points[choice.point], f32::MAX);
            for (share, &ground_m) in TRIES.into_iter().zip(heights_m) {
                let cost_m =
                    ground_m + (share - choice.wish).abs() * choice.across_m.length() * pull;
                if cost_m < least_m {
                    (least_m, point.at_m, point.ground_m) =
                        (cost_m, choice.middle_m + choice.across_m * share, ground_m);
                }
            }
        }
    }
}
