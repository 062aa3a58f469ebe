//! What it costs to collapse a vertex onto each of its neighbours, and whether that is allowed.

use farfield_formats::document::Metric;
use glam::Vec3A;

use super::topology::{FanFace, VisitedSet};
use super::{CollapseRules, State};
use crate::features::models::lod::measure::{nearer, nearest_on_triangle};

/// Vertices with more faces wait for their neighbours to go, which keeps time linear.
pub(super) const MAX_VALENCE: usize = 40;

/// A face may turn by about 78° at most.
const FLIP_COSINE: f32 = 0.2;

/// A face may lean by about 60° from the surface at most: a sliver that stands on edge shows as a fin.
const LEAN_COSINE: f32 = 0.5;

// Weights in the cost, tuned for the least distance from public test meshes.
const GAP_WEIGHT: f32 = 0.3;
const TOPOLOGY_WEIGHT: f32 = 0.02;
/// Among equals, short edges go first, which keeps flat parts even.
const LENGTH_WEIGHT: f32 = 1e-7;

/// A gap that costs this many times what the planes charge is one that they cannot see.
const UNSEEN_BY_PLANES: f32 = 3.0;

/// A way to collapse a vertex.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub(super) onto: u32,
    pub(super) cost: f32,
    /// The square of how far it would be seen to move the surface, in steps.
    pub(super) error: f32,
    /// Where a thin part shrinks: from the new faces to where the vertex was. Else zero.
    pub(super) retreat: Vec3A,
}

/// The wedge that `wedge` merges into in a collapse onto `onto`. One that does not touch the edge lies across a seam,
/// and keeps its own attributes, so no face ever shows a part of the texture that is another's.
pub(super) fn target_wedge(fan: &[FanFace], wedge: u32, onto: u32) -> u32 {
    let mut own = fan.iter().take(MAX_VALENCE).filter(|fan_face| fan_face.wedge == wedge);
    own.find_map(|fan_face| fan_face.wedge_on(onto)).unwrap_or(wedge)
}

/// Finds the best collapse of one vertex at a time.
pub(super) struct CostEvaluator {
    metric: Metric,
    vertex: u32,
    pub(super) fan: Vec<FanFace>,
    /// One for each neighbour that has not been examined.
    estimates: Vec<Candidate>,
    neighbours: usize,
    // Room to work in.
    pub(super) visited: VisitedSet,
    wedges: Vec<u32>,
    facets: Vec<Facet>,
    other_fan: Vec<FanFace>,
}

/// A face of the fan, from the vertex.
#[derive(Clone, Copy)]
struct Facet {
    ends: [Vec3A; 2],
    normal: Vec3A,
}

impl CostEvaluator {
    pub(super) fn new(metric: Metric, vertices: usize) -> Self {
        Self {
            metric,
            vertex: 0,
            fan: Vec::new(),
            estimates: Vec::new(),
            neighbours: 0,
            visited: VisitedSet::new(vertices),
            wedges: Vec::new(),
            facets: Vec::new(),
            other_fan: Vec::new(),
        }
    }

    /// Takes up a vertex that has faces, and returns the least that the metric charges for it.
    pub(super) fn estimate(
        &mut self,
        State { topology, quadrics }: &mut State,
        vertex: u32,
    ) -> f32 {
        self.vertex = vertex;
        topology.gather(vertex, &mut self.fan);
        let fan = &self.fan[..self.fan.len().min(MAX_VALENCE)];
        let (quadric, here) = (&quadrics.vertex_quadrics[vertex as usize], topology.place(vertex));
        self.facets.clear();
        self.facets.extend(fan.iter().map(|fan_face| {
            let ends =
                [topology.place(fan_face.ends[0]) - here, topology.place(fan_face.ends[1]) - here];
            Facet { ends, normal: ends[0].cross(ends[1]) }
        }));
        self.wedges.clear();
        if quadric.has_attribute_error {
            for fan_face in fan {
                if !self.wedges.contains(&fan_face.wedge) {
                    self.wedges.push(fan_face.wedge);
                }
            }
        }

        self.estimates.clear();
        self.visited.clear();
        let (area, mut least) = (quadric.area.max(1.0), f32::MAX);
        for end in 0..2 {
            for (fan_face, facet) in fan.iter().zip(&self.facets) {
                let (onto, edge) = (fan_face.ends[end], facet.ends[end]);
                if !self.visited.insert(onto) {
                    continue;
                }
                let there = (here + edge).as_dvec3();
                let wedge_errors = self
                    .wedges
                    .iter()
                    .map(|&w| quadrics.attribute_error(w, target_wedge(fan, w, onto), there));
                let (attribute_error, planes) =
                    (wedge_errors.sum::<f64>().abs() as f32, quadric.planes.at(there).abs() as f32);
                let sweep = area * edge.length_squared();
                let shape = match self.metric {
                    Metric::Quadric => planes,
                    Metric::Curvature => sweep * curvature(fan, &self.facets, onto).powi(2),
                };
                let cost = shape + attribute_error + sweep * LENGTH_WEIGHT;
                self.estimates.push(Candidate {
                    onto,
                    cost,
                    error: (planes + attribute_error) / area,
                    retreat: Vec3A::ZERO,
                });
                least = least.min(cost);
            }
        }
        self.neighbours = self.estimates.len();
        least
    }

    /// The best collapse of that vertex that the rules allow.
    pub(super) fn best_candidate(
        &mut self,
        state: &mut State,
        rules: CollapseRules,
    ) -> Option<Candidate> {
        let mut best: Option<Candidate> = None;
        while let Some(cheapest) =
            (0..self.estimates.len()).min_by_key(|&i| self.estimates[i].cost.to_bits())
        {
            // Looking closer only ever adds to a cost.
            let (estimate, to_beat) = (
                self.estimates.swap_remove(cheapest),
                best.map_or(f32::INFINITY, |best| best.cost),
            );
            if best.is_some() && estimate.cost >= to_beat {
                break;
            }
            let candidate = if rules == CollapseRules::None {
                Some(estimate)
            } else {
                self.examine(state, rules, estimate)
            };
            let Some(mut candidate) = candidate.filter(|candidate| candidate.cost <= to_beat)
            else {
                continue;
            };
            if self.harms_topology(state, candidate.onto) {
                let length = state
                    .topology
                    .place(self.vertex)
                    .distance(state.topology.place(candidate.onto));
                let area = state.quadrics.vertex_quadrics[self.vertex as usize].area.max(1.0);
                candidate.cost += TOPOLOGY_WEIGHT * area * length * length;
            }
            best = Some(candidate).filter(|candidate| candidate.cost <= to_beat).or(best);
        }
        best
    }

    /// Refuses a collapse, or adds to its cost how far it leaves the surface from the vertex. Planes
    /// overstate that on a curve, and miss it where a thin part shrinks along itself.
    fn examine(
        &self,
        State { topology, quadrics }: &State,
        rules: CollapseRules,
        Candidate { onto, cost, error, .. }: Candidate,
    ) -> Option<Candidate> {
        let (quadric, target) = (
            &quadrics.vertex_quadrics[self.vertex as usize],
            &quadrics.vertex_quadrics[onto as usize],
        );
        if rules == CollapseRules::Guarded && quadric.normal.dot(target.normal) < 0.0 {
            return None;
        }
        let there = topology.place(onto) - topology.place(self.vertex);
        let (mut nearest, mut area, mut removed) = (there, 0.0, 0);
        for (fan_face, &Facet { ends: [ahead, behind], normal }) in
            self.fan.iter().zip(&self.facets)
        {
            area += normal.length() / 2.0;
            if fan_face.ends.contains(&onto) {
                removed += 1;
                continue;
            }
            let after = (ahead - there).cross(behind - there);
            let [a, b] = [
                &quadrics.vertex_quadrics[fan_face.ends[0] as usize],
                &quadrics.vertex_quadrics[fan_face.ends[1] as usize],
            ];
            if flips(
                normal,
                after,
                (target.normal + a.normal + b.normal) / (target.area + a.area + b.area),
            ) {
                return None;
            }
            // A face is no nearer than its plane.
            if after.dot(there).powi(2) < nearest.length_squared() * after.length_squared() {
                nearest = nearer(
                    Vec3A::ZERO,
                    nearest,
                    nearest_on_triangle(Vec3A::ZERO, [there, ahead, behind]),
                );
            }
        }
        let gap = if self.metric == Metric::Quadric {
            GAP_WEIGHT * area * nearest.length_squared()
        } else {
            0.0
        };
        (removed < topology.faces_left).then_some(Candidate {
            onto,
            cost: cost + gap,
            // A thin part is missed only as much as it covers.
            error: error.max(nearest.length_squared()).min(quadric.area.max(area)),
            retreat: if gap > UNSEEN_BY_PLANES * cost { -nearest } else { Vec3A::ZERO },
        })
    }

    /// Whether the collapse would pinch a sound surface, crowd a vertex, or pull a border inwards.
    fn harms_topology(&mut self, State { topology, .. }: &mut State, onto: u32) -> bool {
        let shared = self
            .fan
            .iter()
            .take(MAX_VALENCE)
            .filter(|fan_face| fan_face.ends.contains(&onto))
            .count();
        let is_on_border = self.neighbours > self.fan.len();
        if topology.faces_on(onto).max(self.fan.len()) > MAX_VALENCE || is_on_border && shared > 1 {
            return true;
        }
        // Where pyramids meet, there is nothing sound to keep.
        if self.neighbours < self.fan.len() {
            return false;
        }
        // The link condition (Dey et al. 1999): only the faces on the edge join both its ends.
        topology.gather(onto, &mut self.other_fan);
        self.visited.clear();
        self.other_fan
            .iter()
            .flat_map(|fan_face| fan_face.ends)
            .for_each(|end| _ = self.visited.insert(end));
        self.fan
            .iter()
            .flat_map(|fan_face| fan_face.ends)
            .filter(|&end| self.visited.remove(end))
            .count()
            > shared
    }
}

/// Whether a face turns over: at once, or bit by bit against the mean normal of the `surface`.
fn flips(before: Vec3A, after: Vec3A, surface: Vec3A) -> bool {
    if before == Vec3A::ZERO {
        return after.dot(surface) < 0.0;
    }
    let (was, is) = (before.length(), after.length());
    // Where the surface faces many ways, its mean normal is short and says little.
    let turns_under = after.dot(surface) < LEAN_COSINE * surface.length_squared() * is
        && after.dot(surface) * was < before.dot(surface) * is
        && surface.length_squared() > 0.5;
    before.dot(after) <= FLIP_COSINE * was * is || turns_under
}

/// From 0 to 1: how far the face that is furthest from those on the edge is turned from them.
fn curvature(fan: &[FanFace], facets: &[Facet], onto: u32) -> f32 {
    let on_edge = || fan.iter().zip(facets).filter(|(fan_face, _)| fan_face.ends.contains(&onto));
    let bend = |facet: &Facet| {
        let cosine =
            |side: &Facet| facet.normal.normalize_or_zero().dot(side.normal.normalize_or_zero());
        on_edge().map(|(_, side)| (1.0 - cosine(side)) / 2.0).fold(1.0, f32::min)
    };
    facets.iter().map(bend).fold(0.0, f32::max)
}
