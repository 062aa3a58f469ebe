//! Carries light through the cells by the method of discrete ordinates (Chandrasekhar 1950).
//!
//! For each of a few directions, one sweep visits every cell after its upstream neighbours, and gives it a blend of what
//! those three hold. The blend blurs the light as it travels, which hides how few the directions are.

use farfield_formats::hook;
use glam::{Vec3, Vec4, vec3};

use super::Daylight;
use super::grid::{self, CELLS, DOWN, LAST, SIZE, STRIDES, UP};
use super::voxels::{Crossing, Voxels};
use crate::features::lights::ShadowedLamp;
use crate::sky::luminance;

/// One octant of the level-symmetric quadrature S2, which the first rounds take, and one of S4.
const FIRST_ORDINATES: &[Vec3] = &[Vec3::splat(0.577_35)];
const LAST_ORDINATES: &[Vec3] = &[
    vec3(0.868_89, 0.350_02, 0.350_02),
    vec3(0.350_02, 0.868_89, 0.350_02),
    vec3(0.350_02, 0.350_02, 0.868_89),
];

/// A room with no opening still has this share of the sky's brightness, so that a visitor can see it.
const LEAST_LIGHT: f32 = 0.14;

/// That light builds up over about this distance from a wall, so corners have less of it (Zhukov et al. 1998).
const LEAST_LIGHT_RANGE_M: f32 = 1.2;

/// What leaves send on, of the light that they stop.
const LEAF_ALBEDO: Vec3 = vec3(0.1, 0.14, 0.06);

/// For each face, the ratio of its light to that in the open, and in the fourth channel how far it is from any surface that it
/// faces, from 0 to 1. Then come the [`RAYS`].
pub(super) type CellLight = [Vec4; 7];

/// The shares that a cell sees of two directions: that of the [`SUN`], and the [`ZENITH`], where rain comes from.
pub(super) const RAYS: usize = 6;
pub(super) const SUN: usize = 0;
pub(super) const ZENITH: usize = 1;

const OPEN: CellLight = [Vec4::ONE; 7];

/// Adds a share of one cell's light to another's.
pub(super) fn add_share(sum: &mut CellLight, other: &CellLight, share: f32) {
    for (sum, other) in sum.iter_mut().zip(other) {
        *sum += other * share;
    }
}

/// The light of each cell of one cascade.
pub(super) struct Irradiance(pub(super) Vec<CellLight>);

impl Irradiance {
    /// Light enters from `coarser`, or else from the open.
    pub(super) fn new(
        voxels: &Voxels,
        daylight: &Daylight,
        lamps: &[ShadowedLamp],
        coarser: Option<&Self>,
    ) -> Self {
        let mut cells = vec![OPEN; CELLS];
        if let Some(Self(coarser)) = coarser {
            for (cell, light) in cells.iter_mut().enumerate() {
                *light = coarser[grid::nearest(grid::in_coarser(grid::middle_of(cell)))];
            }
        }
        let mut solver = Solver::new(voxels, daylight, &cells);
        solver.trace_ray(daylight.to_sun.into(), SUN, &mut cells);
        solver.trace_ray(Vec3::Y, ZENITH, &mut cells);
        let direct = solver.direct_light(daylight, lamps, &cells);
        // The first round knows only what the sun and the lamps light, and each later one what the last has lit too.
        for (round, ordinates) in
            [FIRST_ORDINATES, FIRST_ORDINATES, LAST_ORDINATES].into_iter().enumerate()
        {
            solver.reflect(&direct, (round > 0).then_some(&cells[..]));
            solver.gather(ordinates, round == 2, &mut cells);
        }
        Self(cells)
    }

    /// Blends its border into `coarser`, or else into the open, so that no seam shows between the two.
    pub(super) fn fade_into(&mut self, coarser: Option<&Self>) {
        for (cell, light) in self.0.iter_mut().enumerate() {
            let share = grid::border_share(cell);
            if share == 0.0 {
                continue;
            }
            add_share(light, &light.clone(), -share);
            match coarser {
                Some(Self(coarser)) => grid::each_around(
                    grid::in_coarser(grid::middle_of(cell)),
                    &mut |around, weight| {
                        add_share(light, &coarser[around], weight * share);
                    },
                ),
                None => add_share(light, &OPEN, share),
            }
        }
    }
}

/// What one sweep is given besides its direction.
struct Sources<'a> {
    /// For each crossing, the light that it sends to the cell at its lower end and to that at its upper end.
    reflected: &'a [[Vec4; 2]],
    /// The light of a cell that is full of leaves.
    leaves: Vec4,
    /// What open air builds up to.
    least: Vec4,
}

/// A cell at the grid's surface.
struct BoundaryCell {
    cell: usize,
    /// The light that enters there from above and from below.
    entering: [Vec4; 2],
}

struct Solver<'a> {
    voxels: &'a Voxels,
    /// The light on each face in the open.
    open: [Vec4; 6],
    leaves: Vec4,
    boundary: Vec<BoundaryCell>,
    reflected: Vec<[Vec4; 2]>,
    /// What each cell sees in the direction of the last sweep.
    radiance: Vec<Vec4>,
}

/// The cell at one end of a crossing's link, and the face of that cell which is parallel to the side that it sees.
fn end_of(crossing: &Crossing, end: usize) -> (usize, usize) {
    (crossing.cell + end * STRIDES[crossing.axis], 2 * crossing.axis + 1 - end)
}

impl<'a> Solver<'a> {
    fn new(voxels: &'a Voxels, daylight: &Daylight, entering: &[CellLight]) -> Self {
        // A ratio to no light at all would mean nothing.
        let [above, beside, below] = [daylight.above, daylight.beside, daylight.below]
            .map(|light| (Vec3::from(light) + 1e-5).extend(1.0));
        // A wall sees half of each, which is not quite what was painted for it. Its ratio keeps the painted brightness, and
        // takes the hue of what it sees.
        let brightness = luminance((above + below).truncate()) / 2.0 / luminance(beside.truncate());
        let mut open = [(beside * brightness).with_w(1.0); 6];
        (open[UP], open[DOWN]) = (above, below);
        let mut boundary = Vec::new();
        for (cell, light) in entering.iter().enumerate() {
            if grid::border_share(cell) == 1.0 {
                boundary.push(BoundaryCell {
                    cell,
                    entering: [light[UP] * above, light[DOWN] * below],
                });
            }
        }
        let leaves = (LEAF_ALBEDO * (Vec3::from(daylight.above) + Vec3::from(daylight.sun) * 0.1))
            .extend(0.5);
        let (reflected, radiance) =
            (vec![[Vec4::ZERO; 2]; voxels.crossings.len()], vec![Vec4::ZERO; CELLS]);
        Self { voxels, open, leaves, boundary, reflected, radiance }
    }

    /// Finds the share of one direction that each cell sees. `cells` have the shares that enter.
    fn trace_ray(&mut self, direction: Vec3, ray: usize, cells: &mut [CellLight]) {
        for (radiance, light) in self.radiance.iter_mut().zip(&*cells) {
            *radiance = Vec4::splat(light[RAYS][ray]);
        }
        let dark = Sources { reflected: &self.reflected, leaves: Vec4::ZERO, least: Vec4::ZERO };
        sweep(self.voxels, direction, &dark, &mut self.radiance);
        for (radiance, light) in self.radiance.iter().zip(cells) {
            light[RAYS][ray] = radiance.x;
        }
    }

    /// The light of the sun and of the lamps on both sides of each crossing.
    fn direct_light(
        &self,
        daylight: &Daylight,
        lamps: &[ShadowedLamp],
        cells: &[CellLight],
    ) -> Vec<[Vec4; 2]> {
        let mut direct = self.reflected.clone();
        for (sides, crossing) in direct.iter_mut().zip(&self.voxels.crossings) {
            for (end, side) in sides.iter_mut().enumerate() {
                let (cell, _) = end_of(crossing, end);
                let normal = Vec3::AXES[crossing.axis] * (2.0 * end as f32 - 1.0);
                let sunlit = normal.dot(daylight.to_sun.into()).max(0.0) * cells[cell][RAYS][SUN];
                let mut light = Vec3::from(daylight.sun) * sunlit;
                if !lamps.is_empty() {
                    let position_m = (grid::middle_of(cell) - LAST / 2.0) * self.voxels.cell_m;
                    hook!(
                        Lights,
                        lamps.iter().for_each(|lamp| light += lamp.light_on(position_m, normal))
                    );
                }
                *side = light.extend(0.0);
            }
        }
        direct
    }

    /// Finds what each crossing sends back, of its direct light and of the light in `cells`.
    fn reflect(&mut self, direct: &[[Vec4; 2]], cells: Option<&[CellLight]>) {
        for ((sides, direct), crossing) in
            self.reflected.iter_mut().zip(direct).zip(&self.voxels.crossings)
        {
            for (end, side) in sides.iter_mut().enumerate() {
                let (cell, face) = end_of(crossing, end);
                let ambient = cells.map_or(Vec4::ZERO, |cells| cells[cell][face] * self.open[face]);
                // Slopes would give themselves a contact shade, so the ground gives none.
                *side = (crossing.albedo * (direct[end] + ambient))
                    .with_w(f32::from(crossing.is_ground));
            }
        }
    }

    /// Sweeps each of the ordinates in every octant, and sums what the faces of each cell see. The least light comes only into the
    /// last round. If it bounced, it would fill the corners again.
    fn gather(&mut self, ordinates: &[Vec3], is_last: bool, cells: &mut [CellLight]) {
        for light in &mut *cells {
            light[..RAYS].fill(Vec4::ZERO);
        }
        let cosines: f32 = ordinates.iter().map(|ordinate| 4.0 * ordinate.x).sum();
        let grey = luminance(self.open[UP].truncate()) * LEAST_LIGHT * f32::from(is_last);
        for turn in 0..8 * ordinates.len() {
            let (ordinate, is_negative) =
                (ordinates[turn / 8], [turn & 1, turn >> 1 & 1, turn >> 2 & 1]);
            let direction = ordinate * (1.0 - 2.0 * Vec3::from(is_negative.map(|bit| bit as f32)));
            for BoundaryCell { cell, entering } in &self.boundary {
                self.radiance[*cell] = entering[is_negative[1]];
            }
            // Walls that face different ways get different shares of it, and so can be told apart.
            let least =
                Vec3::splat(grey * (1.0 + direction.dot(vec3(0.45, 0.3, 0.15)))).extend(1.0);
            let sources = Sources { reflected: &self.reflected, leaves: self.leaves, least };
            sweep(self.voxels, direction, &sources, &mut self.radiance);

            let faces = [is_negative[0], 2 + is_negative[1], 4 + is_negative[2]];
            let weights = [0, 1, 2].map(|axis| ordinate[axis] / cosines / self.open[faces[axis]]);
            for (light, &radiance) in cells.iter_mut().zip(&self.radiance) {
                light[faces[0]] += radiance * weights[0];
                light[faces[1]] += radiance * weights[1];
                light[faces[2]] += radiance * weights[2];
            }
        }
    }
}

/// Finds what each inner cell sees in a direction. `radiance` has what enters at the grid's surface.
fn sweep(voxels: &Voxels, direction: Vec3, sources: &Sources, radiance: &mut [Vec4]) {
    let weights = direction.abs() / direction.abs().element_sum();
    let looks_back = direction.to_array().map(|axis| axis < 0.0);
    let in_turn =
        |axis: usize, turn: usize| if looks_back[axis] { turn } else { SIZE[axis] - 1 - turn };
    let build_up = voxels.cell_m / (voxels.cell_m + LEAST_LIGHT_RANGE_M);
    for z in 1..SIZE[2] - 1 {
        for y in 1..SIZE[1] - 1 {
            for x in 1..SIZE[0] - 1 {
                let cell = grid::index_of([in_turn(0, x), in_turn(1, y), in_turn(2, z)]);
                let (along_x, along_y, along_z) = (
                    seen_along::<0>(voxels, cell, looks_back, sources, radiance),
                    seen_along::<1>(voxels, cell, looks_back, sources, radiance),
                    seen_along::<2>(voxels, cell, looks_back, sources, radiance),
                );
                let seen = along_x * weights.x + along_y * weights.y + along_z * weights.z;
                let seen = sources.leaves.lerp(seen, voxels.cells[cell].transmittance);
                radiance[cell] = seen.max(seen.lerp(sources.least, build_up));
            }
        }
    }
}

/// What a cell gets from its upstream neighbour along an axis, or from the surface between the two.
#[inline(always)]
fn seen_along<const AXIS: usize>(
    voxels: &Voxels,
    cell: usize,
    looks_back: [bool; 3],
    sources: &Sources,
    radiance: &[Vec4],
) -> Vec4 {
    let neighbour = if looks_back[AXIS] { cell - STRIDES[AXIS] } else { cell + STRIDES[AXIS] };
    match voxels.cells[cell.min(neighbour)].links[AXIS] as usize {
        0 => radiance[neighbour],
        // The terrain's own maps say how much of the sky it hides, so a ray that rises goes over it.
        number if AXIS != 1 && !looks_back[1] && voxels.crossings[number - 1].is_ground => {
            seen_along::<1>(voxels, cell, looks_back, sources, radiance)
        }
        number => sources.reflected[number - 1][usize::from(looks_back[AXIS])],
    }
}
