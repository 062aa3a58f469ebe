use farfield_formats::world::Area;
use glam::DVec2;

/// Evenly spaced points on the ground, in rows along +X that follow each other along +Z.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    /// X and Z of the first point.
    pub origin_m: [f64; 2],
    /// From one point to the next.
    pub step_m: f64,
    /// Columns and rows; neither is zero.
    pub count: [usize; 2],
}

impl Grid {
    /// A grid of one point.
    pub fn at(origin_m: [f64; 2]) -> Self {
        Self { origin_m, step_m: 0.0, count: [1, 1] }
    }

    /// X and Z of a point.
    pub fn point(&self, column: usize, row: usize) -> [f64; 2] {
        let [x, z] = self.origin_m;
        [x + column as f64 * self.step_m, z + row as f64 * self.step_m]
    }

    /// From its first point to its last.
    pub fn area(&self) -> Area {
        Area { min: self.origin_m, max: self.point(self.count[0] - 1, self.count[1] - 1) }
    }

    /// Calls `each` with the index and the place of every point in `area`, row by row.
    pub fn visit(&self, area: Area, each: &mut dyn FnMut(usize, DVec2)) {
        if !area.meets(&self.area()) {
            return;
        }
        let [columns, rows] = [0, 1].map(|axis| {
            // With no step these are infinite or NaN, and the casts then give the one point.
            let steps_to = |edge: [f64; 2]| (edge[axis] - self.origin_m[axis]) / self.step_m;
            steps_to(area.min).ceil() as usize
                ..=(steps_to(area.max) as usize).min(self.count[axis] - 1)
        });
        for row in rows {
            columns.clone().for_each(|column| {
                each(row * self.count[0] + column, self.point(column, row).into());
            });
        }
    }

    /// The rows of this grid, or the points of this row.
    pub(crate) fn pieces(&self) -> impl Iterator<Item = Self> {
        let [columns, rows] = self.count;
        (0..if rows > 1 { rows } else { columns }).map(move |index| match rows {
            1 => Self::at(self.point(index, 0)),
            _ => Self { origin_m: self.point(0, index), step_m: self.step_m, count: [columns, 1] },
        })
    }
}
