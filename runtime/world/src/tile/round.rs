//! The maps of a planet's tile.

use glam::{DVec2, DVec3, Vec2, Vec3};

use super::{CELLS, LIGHT_SIDE, SIDE, Texel, TexelGround, shore_range_m, surface};
use crate::space::{Node, Space, cube};
use crate::{Generator, Samples};

const LIGHT_CELLS: usize = LIGHT_SIDE - 1;

/// How many of its cells a ring reaches beyond the tile, and how much coarser the next one is.
const APRON: usize = 16;
const GROWTH: usize = 4;

/// How far the ground keeps the sky's light off.
const AMBIENT_REACH_M: f32 = 2000.0;

/// Through a node's samples and one more on every side, row by row. At the cube's edges those are points of the next
/// face, so both sides find a normal from the same four.
pub(super) fn directions(node: Node) -> Vec<DVec3> {
    let side = SIDE + 2;
    let shares = |index: usize| {
        (DVec2::new((index % side) as f64, (index / side) as f64) - 1.0) / CELLS as f64
    };
    (0..side * side)
        .map(|index| {
            cube::folded_direction(cube::face_of(node), cube::on_face(node, shares(index)))
        })
        .collect()
}

/// `directions` and `samples` reach one beyond the tile on every side.
pub(super) fn surface(
    space: &Space,
    node: Node,
    directions: &[DVec3],
    samples: &Samples,
    sea_level_m: f32,
) -> Vec<Texel> {
    const WIDTH: usize = SIDE + 2;
    let point = |at: usize| directions[at] * (space.radius_m() + f64::from(samples.heights_m[at]));
    let texel = |index: usize| {
        let at = (index / SIDE + 1) * WIDTH + index % SIDE + 1;
        let spans = [point(at + 1) - point(at - 1), point(at + WIDTH) - point(at - WIDTH)];
        texel(
            space,
            node,
            directions[at],
            spans,
            samples.ribs[at],
            samples.heights_m[at] - sea_level_m,
        )
    };
    (0..SIDE * SIDE).map(texel).collect()
}

/// The ground at `up` runs along `spans`, with its columns and with its rows.
pub(super) fn texel(
    space: &Space,
    node: Node,
    up: DVec3,
    spans: [DVec3; 2],
    ribs: f32,
    over_sea_m: f32,
) -> Texel {
    let (normal, south) =
        (spans[1].cross(spans[0]), cube::FACES[cube::face_of(node)].x_axis.cross(up));
    let fall = (DVec2::new(normal.dot(up.cross(south)), normal.dot(south))
        / (normal.dot(up) * south.length()))
    .as_vec2();
    // Over kilometres even mountains are nearly level. Their gentle slopes are steepened, so that they still show.
    let emphasis = (space.size_m(node) as f32 / (300.0 * CELLS as f32)).sqrt().clamp(1.0, 6.0);
    let fall = fall * (emphasis / (1.0 + (emphasis - 1.0) * fall.length() / 0.4)).max(1.0);
    let lean = fall / (1.0 + fall.length_squared()).sqrt();
    surface::with_shore(lean, ribs, over_sea_m / shore_range_m(space, node))
}

/// The heights in and around a tile, on a lattice that its neighbours share.
struct Ring {
    /// Its first point and its step, in cells of the light map.
    origin: Vec2,
    step: f32,
    side: usize,
    heights_m: Vec<f32>,
}

impl Ring {
    /// `own_m` are those of the light map's texels, or none.
    fn new(generator: &Generator, node: Node, step: usize, own_m: &[f32], floor_m: f32) -> Self {
        let (_, place) = node.within(node.ancestor(0));
        let origin =
            Vec2::from(place.map(|nodes| -((nodes * LIGHT_CELLS % step + APRON * step) as f32)));
        let side = LIGHT_CELLS.div_ceil(step) + 1 + 2 * APRON;
        let known = |index: usize| {
            let [column, row] = [index % side, index / side].map(|at| at.wrapping_sub(APRON));
            (column.max(row) < LIGHT_SIDE)
                .then(|| own_m.get(row * LIGHT_SIDE + column).copied())
                .flatten()
        };
        let toward = |index: usize| {
            let cells = origin.as_dvec2()
                + DVec2::new((index % side) as f64, (index / side) as f64) * step as f64;
            cube::direction(cube::face_of(node), cube::on_face(node, cells / LIGHT_CELLS as f64))
        };
        let lacking: Vec<_> =
            (0..side * side).filter(|&index| known(index).is_none()).map(toward).collect();
        let step_m = generator.space().size_m(node) / CELLS as f64 * step as f64;
        let mut made = generator.sample_toward(&lacking, step_m).surfaces_m().into_iter();
        let height_m = |index| {
            known(index)
                .or_else(|| made.next())
                .filter(|&height_m| height_m > floor_m)
                .unwrap_or(floor_m)
        };
        Self {
            origin,
            step: step as f32,
            side,
            heights_m: (0..side * side).map(height_m).collect(),
        }
    }

    fn height_m(&self, cells: Vec2) -> f32 {
        let place = (cells - self.origin) / self.step;
        let [column, row] = [place.x, place.y].map(|at| (at as usize).min(self.side - 2));
        let along = |at: usize| {
            self.heights_m[at]
                + (self.heights_m[at + 1] - self.heights_m[at]) * (place.x - column as f32)
        };
        let (near, far) = (along(row * self.side + column), along((row + 1) * self.side + column));
        near + (far - near) * (place.y - row as f32)
    }
}

/// For each texel of the light map: the tangent of the horizon towards the sun, and the share of open sky.
///
/// The sun has another bearing at each, so there are no parallel lines to sweep. Each texel marches, in
/// growing steps, through ever coarser rings. Shadows fall on `floor_m` where the ground is lower.
pub(super) fn horizons(
    generator: &Generator,
    &TexelGround { node, heights_m: ref own_m, .. }: &TexelGround,
    floor_m: f32,
    to_sun: Vec3,
) -> [Vec<f32>; 2] {
    let radius_m = generator.space().radius_m();
    let cell_m = (generator.space().size_m(node) / LIGHT_CELLS as f64) as f32;
    // As far as a ridge of 750 m shows over the curve.
    let sun_reach_m = (radius_m * 1500.0).sqrt().min(radius_m * 0.3) as f32;
    let (mut rings, mut step) = (vec![Ring::new(generator, node, 1, own_m, floor_m)], 1);
    // Near a corner of the cube, a way can cross half as many cells again.
    let ring_reach_m = |step: f32| step * cell_m * APRON as f32 / 1.5;
    while ring_reach_m(step as f32) < sun_reach_m {
        step *= GROWTH;
        rings.push(Ring::new(generator, node, step, &[], floor_m));
    }
    let stops = |growth: f32, reach_m: f32| {
        let distances = std::iter::successors(Some(cell_m), |last_m| {
            Some((last_m * growth).max(last_m + cell_m))
        });
        let stop = |distance_m: f32| {
            Some((distance_m, rings.iter().find(|ring| distance_m <= ring_reach_m(ring.step))?))
        };
        distances
            .take_while(|&distance_m| distance_m <= reach_m)
            .map_while(stop)
            .collect::<Vec<_>>()
    };
    let (sunward, around) =
        (stops(1.25, sun_reach_m), stops(2.5, AMBIENT_REACH_M.min(sun_reach_m)));

    let (mut tangents, mut open_sky) = (Vec::new(), Vec::new());
    for index in 0..LIGHT_SIDE * LIGHT_SIDE {
        let cells = DVec2::new((index % LIGHT_SIDE) as f64, (index / LIGHT_SIDE) as f64);
        let [up, right, below] = [DVec2::ZERO, DVec2::X, DVec2::Y].map(|next| {
            cube::direction(
                cube::face_of(node),
                cube::on_face(node, (cells + next) / LIGHT_CELLS as f64),
            )
        });
        let [across, down] = [right, below].map(|next| (next - up) * radius_m);
        let (cells, foot_m) = (cells.as_vec2(), rings[0].height_m(cells.as_vec2()));
        let horizon = |way: DVec3, stops: &[(f32, &Ring)]| {
            let per_m = (DVec2::new(way.dot(up.cross(down)), way.dot(across.cross(up)))
                / across.dot(up.cross(down)))
            .as_vec2();
            stops.iter().fold(0.0, |steepest, &(distance_m, ring)| {
                let rise_m = ring.height_m(cells + per_m * distance_m) - foot_m;
                let tangent = rise_m / distance_m - distance_m * (0.5 / radius_m as f32);
                if tangent > steepest { tangent } else { steepest }
            })
        };
        tangents.push(horizon(
            to_sun.as_dvec3().reject_from_normalized(up).normalize_or_zero(),
            &sunward,
        ));
        let [x, z] = cube::tangents(up);
        open_sky.push(
            [x, -x, z, -z]
                .map(|way| horizon(way, &around))
                .iter()
                .map(|tangent| 0.25 / (1.0 + tangent * tangent))
                .sum(),
        );
    }
    [tangents, open_sky]
}
