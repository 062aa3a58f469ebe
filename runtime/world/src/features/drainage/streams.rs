//! From courses to trees of streams, with their lakes and their levels.

use std::ops::Range;

use farfield_formats::features::fresh_water::{Station, Waters};

use super::courses::{CoursePoint, Courses, POINTS_PER_STEP};
use super::flow::FlowGraph;
use super::lakes::Lake;
use super::{SIDE, Window};
use crate::features::fresh_water::{FloodQueue, join, lake_field, point_on_curve, station};

/// How far a river's surface lies under the ground that it finds.
const FREEBOARD_M: f32 = 0.7;

/// A stream joins another once there is less than this between their edges. Two that ran closer would share their banks.
const CAPTURE_M: f32 = 18.0;

/// A hollow gets a lake if the river would otherwise cut this deep to leave it.
const LAKE_CUT_M: f32 = 9.0;

/// A lake that is shallower is left out.
const LEAST_LAKE_DEPTH_M: f32 = 2.0;

/// So many hollows of a basin are tried for a lake, those of its longest streams first.
const MOST_LAKE_TRIES: usize = 90;

#[derive(Clone, Copy)]
struct StreamPoint {
    course: CoursePoint,
    level_m: f32,
    /// An index into the lakes.
    lake: Option<usize>,
}

/// From one source to where it ends.
struct Stream {
    points: Range<usize>,
    /// The point of an earlier stream that it runs into. With none, its last point is in a lake or the sea.
    joins: Option<usize>,
}

#[derive(Default)]
pub(super) struct Streams {
    points: Vec<StreamPoint>,
    /// Each comes after the one that it joins.
    streams: Vec<Stream>,
    lakes: Vec<Lake>,
}

impl Streams {
    /// Follows each source down, the furthest from its outlet first.
    pub(super) fn trace(graph: &FlowGraph, courses: &Courses, window: &Window) -> Self {
        let (mut sources, mut is_fed) = (FloodQueue::default(), vec![false; graph.nodes.len()]);
        courses.nodes.iter().for_each(|&index| is_fed[graph.nodes[index].receiver as usize] = true);
        for &index in courses.nodes.iter().filter(|&&index| !is_fed[index]) {
            sources.push(-(graph.nodes[index].steps as f32), index);
        }
        let (mut all, mut laid) = (Self::default(), vec![None; courses.points.len()]);
        while let Some(source) = sources.pop() {
            all.follow(source, &mut laid, graph, courses, window);
        }
        all.find_levels(window);
        all.add_lakes(graph, window);
        while all.find_levels(window) {}
        all
    }

    /// Adds the stream from a source, unless it is only a stub or would end on dry ground. `laid` tells which of the streams' points
    /// each point of the courses has become.
    fn follow(
        &mut self,
        mut index: usize,
        laid: &mut [Option<u32>],
        graph: &FlowGraph,
        courses: &Courses,
        window: &Window,
    ) -> Option<()> {
        let (mut own, mut along) = (Vec::new(), 0);
        let joins = loop {
            let (at, node) = (courses.firsts[index]? as usize + along, &graph.nodes[index]);
            let point = &courses.points[at];
            if let Some(other) = self.laid_near(point, index, laid, courses) {
                break Some(other);
            }
            own.push(at);
            let is_outlet = node.receiver as usize == index;
            if is_outlet && !node.is_flooded {
                self.lakes.push(Lake::fill(point, true, &self.lakes, graph, window)?);
            }
            if is_outlet || point.ground_m < window.job.sea_level_m - FREEBOARD_M {
                break None;
            }
            along = (along + 1) % POINTS_PER_STEP;
            index = if along == 0 { node.receiver as usize } else { index };
        };
        own.get(3)?;
        let first = self.points.len();
        for at in own {
            laid[at] = Some(self.points.len() as u32);
            self.points.push(StreamPoint { course: courses.points[at], level_m: 0.0, lake: None });
        }
        if joins.is_none() && graph.nodes[index].is_flooded {
            // That point has the height of the water itself.
            self.points.last_mut()?.course.ground_m += FREEBOARD_M;
        }
        self.streams.push(Stream { points: first..self.points.len(), joins });
        Some(())
    }

    /// The point of an earlier stream that is nearest to `own`, if any is near enough to capture it. `index` is the point of the
    /// lattice whose course has `own`.
    fn laid_near(
        &self,
        own: &CoursePoint,
        index: usize,
        laid: &[Option<u32>],
        courses: &Courses,
    ) -> Option<usize> {
        let (mut nearest, mut least_m) = (None, CAPTURE_M + own.half_width_m);
        for near in 0..25 {
            let index = (index + near / 5 * SIDE + near % 5).wrapping_sub(2 * SIDE + 2);
            let Some(&Some(first)) = courses.firsts.get(index) else { continue };
            for &point in laid[first as usize..][..POINTS_PER_STEP].iter().flatten() {
                let other = &self.points[point as usize].course;
                let gap_m = other.at_m.distance(own.at_m) - other.half_width_m;
                if gap_m < least_m {
                    (nearest, least_m) = (Some(point as usize), gap_m);
                }
            }
        }
        nearest
    }

    /// Gives each point the lowest level that its water has had. A lake that a stream comes into from below sinks to meet it.
    /// Returns whether any did, since that changes the levels after it.
    fn find_levels(&mut self, window: &Window) -> bool {
        let mut has_sunk = false;
        self.points.iter_mut().for_each(|point| point.level_m = f32::MAX);
        for Stream { points, joins } in self.streams.iter().rev() {
            let (mut level_m, mut half_width_m) = (f32::MAX, 0.0_f32);
            for point in &mut self.points[points.clone()] {
                let mut own_m = (point.course.ground_m - FREEBOARD_M).max(window.job.sea_level_m);
                level_m = level_m.min(point.level_m);
                if let Some(Lake { mask, is_terminal, .. }) =
                    point.lake.map(|lake| &mut self.lakes[lake])
                {
                    if level_m < mask.level_m && !*is_terminal {
                        (mask.level_m, has_sunk) = (level_m, true);
                    }
                    own_m = own_m.max(mask.level_m);
                }
                (level_m, half_width_m) =
                    (level_m.min(own_m), half_width_m.max(point.course.half_width_m));
                (point.level_m, point.course.half_width_m) = (level_m, half_width_m);
            }
            if let Some(other) = *joins {
                let point = &mut self.points[other];
                point.level_m = point.level_m.min(level_m);
                point.course.half_width_m = point.course.half_width_m.max(half_width_m);
            }
        }
        has_sunk
    }

    /// Fills the hollows that the streams would cut deepest to leave.
    fn add_lakes(&mut self, graph: &FlowGraph, window: &Window) {
        let mut tries = if window.job.drainage.lake_size > 0.0 { MOST_LAKE_TRIES } else { 0 };
        let mut pit = None;
        for StreamPoint { course, level_m, .. } in &self.points {
            let cut_m = course.ground_m - FREEBOARD_M - level_m;
            if cut_m <= 0.0 {
                pit = Some(course);
            } else if let Some(pit) = pit.take_if(|_| cut_m > LAKE_CUT_M && tries > 0) {
                tries -= 1;
                self.lakes.extend(Lake::fill(pit, false, &self.lakes, graph, window));
            }
        }
        for point in &mut self.points {
            point.lake =
                self.lakes.iter().position(|lake| lake_field(&lake.mask, point.course.at_m) > 0.5);
        }
    }

    pub(super) fn into_waters(self, window: &Window) -> Waters {
        let sea_level_m = window.job.sea_level_m;
        let mut waters = Waters { origin_m: window.origin_m, sea_level_m, ..Waters::default() };
        // For each point, the index of its station.
        let mut indices = Vec::new();
        for Stream { points, joins } in &self.streams {
            let (points, stations) = (&self.points[points.clone()], &mut waters.stations);
            let Some(last) = points.last() else { continue };
            let trunk =
                joins.and_then(|other| stations[indices[other] - 1..].first_chunk().copied());
            // Water that is lower than what it runs into is backed up.
            let least_m = match (trunk, last.lake) {
                (Some(trunk), _) => point_on_curve(&trunk, 0.5).z,
                (None, Some(lake)) => self.lakes[lake].mask.level_m,
                (None, None) => last.course.ground_m - FREEBOARD_M,
            };
            stations.push(Station::GAP);
            for (along, StreamPoint { course, level_m, .. }) in points.iter().enumerate() {
                // A stream begins as a trickle.
                let half_width_m =
                    course.half_width_m.min(0.35 + 0.15 * along as f32 * along as f32);
                let own = station(course.at_m, level_m.max(least_m), half_width_m, course.ground_m);
                stations.extend_from_slice(&[own; 2][..if along == 0 { 2 } else { 1 }]);
                indices.push(stations.len() - 1);
            }
            join(stations, trunk.as_ref());
        }
        for Lake { mask, floor_m, is_terminal } in self.lakes {
            if is_terminal || mask.level_m > floor_m + LEAST_LAKE_DEPTH_M {
                waters.lakes.push(mask);
            }
        }
        waters
    }
}
