//! Sampling a node's points, in either kind of world.

use farfield_formats::hook;
use glam::{DVec2, DVec3};

use super::{Coverage, CoverageKind, Generator, Query, Samples};
use crate::Grid;
use crate::space::{Node, Space, cube};

/// Points of the ground, about a step apart.
pub(crate) struct NodePoints {
    /// A planet has only its count and its step.
    grid: Grid,
    /// Each at height zero, in the world's own axes. On a planet they are of unit length.
    pub(crate) points: Vec<DVec3>,
}

impl NodePoints {
    /// The point that is these shares of the way across a node.
    pub(crate) fn point(space: &Space, node: Node, shares: DVec2) -> DVec3 {
        match space.is_round() {
            true => cube::folded_direction(cube::face_of(node), cube::on_face(node, shares)),
            false => node.position_m(shares.into(), 0.0),
        }
    }

    /// Row by row, with so many columns and rows. `first` and `step` are shares of the node.
    pub(crate) fn across(
        space: &Space,
        node: Node,
        first: DVec2,
        step: f64,
        count: [usize; 2],
    ) -> Self {
        let mut points = Vec::with_capacity(count[0] * count[1]);
        for row in 0..count[1] {
            let shares = |column: usize| first + DVec2::new(column as f64, row as f64) * step;
            points.extend((0..count[0]).map(|column| Self::point(space, node, shares(column))));
        }
        let (origin_m, step_m) = ([points[0].x, points[0].z], space.size_m(node) * step);
        Self { grid: Grid { origin_m, step_m, count }, points }
    }

    pub(crate) fn step_m(&self) -> f64 {
        self.grid.step_m
    }

    pub(crate) fn query(&self, space: &Space) -> Query<'_> {
        if space.is_round() {
            Query::Directions { directions: &self.points, step_m: self.grid.step_m }
        } else {
            Query::Grid(&self.grid)
        }
    }

    /// The height of the ground or of the fresh water on it, and what covers that. Detail that is finer than `resolution_m` may be
    /// left out.
    pub(crate) fn ground(
        &self,
        generator: &Generator,
        resolution_m: f64,
    ) -> (Vec<f32>, Vec<Coverage>) {
        let Samples { mut heights_m, water, .. } = match generator.space.is_round() {
            true => generator.sample_toward(&self.points, resolution_m),
            false => generator.sample_down_to(&self.grid, resolution_m),
        };
        let mut coverage = self.coverage(generator);
        hook!(
            FreshWater,
            for (index, water) in water.iter().enumerate() {
                coverage[index].flood(&mut heights_m[index], water);
            }
        );
        (heights_m, coverage)
    }

    pub(crate) fn coverage(&self, generator: &Generator) -> Vec<Coverage> {
        generator.coverage_of(self.query(&generator.space), CoverageKind::All)
    }

    /// What is painted of the scatter layer with that id, from -1 to 1.
    pub(crate) fn painted_density(&self, generator: &Generator, id: u8) -> Vec<f32> {
        generator.painted_density(self.query(&generator.space), id)
    }
}

impl Generator {
    /// The height at each of some [points](NodePoints::point), unless a road or a painted river is within `clearance_m`, or the
    /// ground there is wetter than `most_wetness`.
    pub(crate) fn root_heights_m(
        &self,
        points: &[DVec3],
        clearance_m: f64,
        most_wetness: f32,
    ) -> Vec<Option<f32>> {
        let mut root_heights_m = Vec::new();
        // A planet's vectors take any points, and a plane's only those of a row.
        for run in points.chunks(if self.space.is_round() { 256 } else { 1 }) {
            let grid = Grid::at([run[0].x, run[0].z]);
            let samples = if self.space.is_round() {
                self.sample_toward(run, 0.0)
            } else {
                self.sample(&grid)
            };
            let places =
                NodePoints { grid: Grid { step_m: clearance_m, ..grid }, points: run.to_vec() };
            let coverage = places.coverage(self);
            for (index, coverage) in coverage.iter().enumerate() {
                let is_too_wet =
                    samples.water.get(index).is_some_and(|own| own.wetness > most_wetness);
                let is_free = coverage.road + coverage.water <= 0.0 && !is_too_wet;
                root_heights_m.push(is_free.then(|| samples.heights_m[index]));
            }
        }
        root_heights_m
    }
}
