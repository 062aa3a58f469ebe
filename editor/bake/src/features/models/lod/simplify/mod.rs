//! Half-edge collapses, cheapest first.
//!
//! Places are collapsed, never single wedges, so no seam can open. A face goes only when two of its
//! corners meet, so a closed surface stays closed.

mod budget;
mod cost;
mod error_quadrics;
mod quadric;
mod queue;
mod topology;

use farfield_formats::document::Metric;
use farfield_formats::features::models::mesh::{Collapse, History};

use super::Link;
use budget::Budget;
use cost::{Candidate, CostEvaluator, MAX_VALENCE, target_wedge};
use error_quadrics::ErrorQuadrics;
use quadric::Quadric;
use queue::{BucketQueue, Rank};
use topology::Topology;

/// Which collapses are refused.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum CollapseRules {
    /// Refuses collapses that flip a face, and those between vertices that face apart.
    Guarded,
    /// Refuses collapses that flip a face.
    Usual,
    /// Past the base nothing is drawn, and the collapses only serve to code it.
    None,
}

/// An examined collapse usually costs about this many times its estimate. Queueing estimates at
/// that spares most vertices a second turn.
const MARK_UP: f32 = 2.0;

/// The mesh so far.
struct State {
    topology: Topology,
    quadrics: ErrorQuadrics,
}

pub(super) struct Simplifier<'a> {
    history: &'a mut History,
    metric: Metric,
    rules: CollapseRules,
    state: State,
    evaluator: CostEvaluator,
    queue: BucketQueue,
    budget: Budget,
    /// The square of the worst so far, in steps.
    error: f32,
    /// The neighbours of the vertex that went last.
    touched: Vec<u32>,
}

impl<'a> Simplifier<'a> {
    pub(super) fn new(history: &'a mut History, metric: Metric) -> Self {
        let (mut topology, vertices) = (Topology::new(history), history.positions.len());
        Self {
            state: State { quadrics: ErrorQuadrics::new(history, &mut topology), topology },
            budget: Budget::for_faces(history.faces.len()),
            history,
            metric,
            rules: CollapseRules::None,
            evaluator: CostEvaluator::new(metric, vertices),
            queue: BucketQueue::new(vertices),
            error: 0.0,
            touched: Vec::new(),
        }
    }

    /// Collapses until no more than `triangles` are left, or the rules allow no more. `progress`
    /// hears now and then how many are left. The link has no bytes yet. `None` if the collapses
    /// would take too long to code, and then the history is of no use.
    pub(super) fn reduce(
        &mut self,
        triangles: usize,
        rules: CollapseRules,
        progress: impl Fn(usize),
    ) -> Option<Link> {
        let vertices = self.history.positions.len();
        if std::mem::replace(&mut self.rules, rules) != rules {
            (0..vertices as u32).for_each(|vertex| self.reconsider(vertex));
        }
        while self.state.topology.faces_left > triangles {
            if self.budget.is_spent() {
                return None;
            }
            let Some((vertex, current)) = self.queue.pop() else { break };
            if let Some(candidate) = self.candidate_if_due(vertex, current) {
                self.collapse(vertex, candidate);
                self.requeue_around(candidate.onto);
                if self.history.collapses.len().is_multiple_of(4096) {
                    progress(self.state.topology.faces_left);
                }
            }
        }
        (!self.budget.is_spent()).then(|| Link {
            bytes: Vec::new(),
            vertices: vertices - self.history.collapses.len(),
            triangles: self.state.topology.faces_left,
            error: self.error.sqrt() * self.history.grid.step,
        })
    }

    fn estimate(&mut self, vertex: u32) -> Option<Rank> {
        let most = if self.rules == CollapseRules::None { usize::MAX } else { MAX_VALENCE };
        let faces = self.state.topology.faces_on(vertex);
        if !(1..=most).contains(&faces) {
            return None;
        }
        self.budget.charge_lookups(faces);
        Some(Rank::of(self.evaluator.estimate(&mut self.state, vertex) * MARK_UP))
    }

    fn reconsider(&mut self, vertex: u32) {
        if let Some(rank) = self.estimate(vertex) {
            self.queue.set(vertex, rank);
        }
    }

    /// A vertex that costs more than the `current` rank goes back into the queue. One that cannot go at all
    /// stays out until a neighbour has gone.
    fn candidate_if_due(&mut self, vertex: u32, current: Rank) -> Option<Candidate> {
        let mut rank = self.estimate(vertex)?;
        if rank.is_due_by(current) {
            let candidate = self.evaluator.best_candidate(&mut self.state, self.rules)?;
            rank = Rank::of(candidate.cost);
            if rank.is_due_by(current) {
                return Some(candidate);
            }
        }
        self.queue.set(vertex, rank);
        None
    }

    /// The evaluator has the vertex's fan.
    fn collapse(&mut self, vertex: u32, Candidate { onto, error, retreat, .. }: Candidate) {
        let Self {
            history,
            state: State { topology, quadrics },
            evaluator: CostEvaluator { fan, visited, .. },
            touched,
            budget,
            ..
        } = self;
        let collapses_before = history.collapses.len();
        self.error = self.error.max(error);
        history.collapses.push(Collapse { vertex, onto: Some(onto) });
        let mut quadric = quadrics.vertex_quadrics[vertex as usize];
        if let Some(outward) = retreat.try_normalize() {
            // Without a plane at its tip, the part would go on shrinking a cheap step at a time.
            let tip = topology.place(vertex).as_dvec3();
            quadric.planes += Quadric::of_plane(outward.as_dvec3(), tip, quadric.area.into());
        }
        quadrics.vertex_quadrics[onto as usize].merge(quadric);

        touched.clear();
        visited.clear();
        for fan_face in fan.iter() {
            let target = target_wedge(fan, fan_face.wedge, onto);
            let merger = &mut history.wedges[fan_face.wedge as usize].merger;
            if target != fan_face.wedge
                && merger.replace((vertex, target)).is_none()
                && quadric.has_attribute_error
            {
                quadrics.merge_wedges(fan_face.wedge, target);
            }
            if fan_face.ends.contains(&onto) {
                history.faces[fan_face.face()].removed_with = vertex;
                topology.remove(fan_face);
            } else {
                topology.move_corner(fan_face, onto, target);
            }
            touched.extend(
                fan_face.ends.into_iter().filter(|&end| end != onto && visited.insert(end)),
            );
        }

        // Vertices that are left with no face go too.
        let bare = touched.iter().filter(|&&other| topology.faces_on(other) == 0);
        history.collapses.extend(bare.map(|&vertex| Collapse { vertex, onto: Some(onto) }));
        if topology.faces_on(onto) == 0 {
            history.collapses.push(Collapse { vertex: onto, onto: None });
        }
        let splits = history.collapses.len() - collapses_before;
        budget.charge_splits(splits, topology.faces_on(onto), fan.len());
    }

    fn requeue_around(&mut self, target: u32) {
        self.reconsider(target);
        let there = self.state.topology.place(target).as_dvec3();
        for index in 0..self.touched.len() {
            let other = self.touched[index];
            if self.metric == Metric::Curvature {
                self.reconsider(other);
            } else {
                // It has one new way to go, and the others are estimated at what they were.
                let planes = self.state.quadrics.vertex_quadrics[other as usize].planes.at(there);
                self.queue.advance(other, Rank::of(planes as f32 * MARK_UP));
            }
        }
    }
}
