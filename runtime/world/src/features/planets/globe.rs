use farfield_formats::features::planets::Tessellation;
use glam::{DVec2, DVec3};

use crate::exact::rotated_x;
use crate::space::cube;

/// A whole sphere at one level of detail. Its pieces have copies of the vertices where they meet,
/// with the same bits.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Globe {
    /// Unit vectors, in the planet's axes.
    pub vertices: Vec<DVec3>,
    /// Anticlockwise from outside.
    pub triangles: Vec<[usize; 3]>,
}

impl Globe {
    /// A fixed mesh. `None` for chunks.
    pub fn of(tessellation: Tessellation) -> Option<Self> {
        let cells = 1 << tessellation.halvings()?;
        Some(match tessellation {
            Tessellation::Chunks | Tessellation::Cube(_) => Self::cube(cells),
            Tessellation::Icosphere(_) => Self::icosphere(cells),
            Tessellation::LatLong(_) => Self::lat_long(2 * cells),
        })
    }

    /// With so many cells along each edge of the cube.
    pub fn cube(cells: usize) -> Self {
        let mut globe = Self::default();
        for face in 0..6 {
            let along = |steps: f64| (2.0 * steps - cells as f64) / cells as f64;
            globe.add_grid([cells; 2], &|steps| cube::direction(face, steps.map(along)));
        }
        globe
    }

    fn lat_long(rows: usize) -> Self {
        let mut globe = Self::default();
        let step_deg = 180.0 / rows as f64;
        globe.add_grid([2 * rows, rows], &|steps| {
            let (east_deg, south_deg) = (steps.x * step_deg, steps.y * step_deg);
            let [around, down] = [if east_deg < 360.0 { east_deg } else { 0.0 }, south_deg]
                .map(|angle| rotated_x(angle as f32));
            let out = if south_deg < 180.0 { down.y } else { 0.0 };
            DVec3::new(out * around.y, down.x, out * around.x)
        });
        globe
    }

    /// Each pair of the twenty faces is one grid, whose cells' diagonals run along the edge between the two.
    fn icosphere(cells: usize) -> Self {
        let mut globe = Self::default();
        let ring = |step: usize| {
            let around = rotated_x(36.0 * (step % 10) as f32);
            DVec3::new(2.0 * around.y, [1.0, -1.0][step % 2], 2.0 * around.x).normalize()
        };
        for step in 0..10 {
            let (first, last) = (ring(step), ring(step + 2));
            let [right, below] =
                [[DVec3::Y, ring(step + 1)], [ring(step + 1), DVec3::NEG_Y]][step % 2];
            globe.add_grid([cells; 2], &|steps| {
                let (least, most) = (steps.min_element(), steps.max_element());
                let side = if steps.x > steps.y { right } else { below };
                (first * (cells as f64 - most) + last * least + side * (most - least)).normalize()
            });
        }
        globe
    }

    fn add_grid(&mut self, [columns, rows]: [usize; 2], vertex: &dyn Fn(DVec2) -> DVec3) {
        let (start, width) = (self.vertices.len(), columns + 1);
        for index in 0..width * (rows + 1) {
            self.vertices.push(vertex(DVec2::new((index % width) as f64, (index / width) as f64)));
        }
        for cell in 0..columns * rows {
            let first = start + cell / columns * width + cell % columns;
            for triangle in
                [[first, first + width, first + width + 1], [first, first + width + 1, first + 1]]
            {
                // At a pole, one side of a cell has no length.
                let [a, b, c] = triangle.map(|index| self.vertices[index]);
                if b != c && a != c {
                    self.triangles.push(triangle);
                }
            }
        }
    }
}
