//! Where a scatter layer's instances stand.
//!
//! Each cell of one level of the quadtree has one candidate, which its hash moves about, and keeps or
//! drops by the density there. So an instance belongs to one node of every level, and to no order of work.

mod canopy;
mod density;
mod ground;
mod reach;
mod water;

pub use canopy::Canopy;
pub use reach::reaches_m;

use bytemuck::{Pod, Zeroable};
use farfield_formats::features::plants::{Rules, ScatterLayer, ScatterRules};
use farfield_formats::{hook, wire_struct};
use glam::{DMat3, DQuat, DVec2, DVec3};

use crate::exact::rotated_x;
use crate::features::footprints::Obstacle;
use crate::features::fresh_water::WaterSample;
use crate::features::planets::Climate;
use crate::noise::ValueNoise;
use crate::noise::{hash, signed_unit};
use crate::space::{Node, Space, cube};
use crate::terrain::NodePoints;
use crate::tile::LIGHT_SIDE;
use crate::{Generator, Land, Runnable};
use density::DensityField;
use ground::{GroundSamples, scale_m};
use water::WaterFields;

/// How many levels a light map's cells lie under its tile.
const LIGHT_DEPTH: u8 = (LIGHT_SIDE - 1).ilog2() as u8;

/// One placed plant, rock or model.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct ScatterInstance {
    /// In its scatter cell's [frame](frame_of).
    pub root_m: [f32; 3],
    /// What its size is multiplied by.
    pub size: f32,
    /// How far across the scatter cell it is.
    pub shares: [f32; 2],
    /// About its own Y, in radians.
    pub heading: f32,
    /// From -1 to 1.
    pub tint: f32,
    /// The quaternion that takes its own axes to the scatter cell's.
    pub rotation: [f32; 4],
}

/// The first level whose nodes are no wider than that.
fn level_under(space: &Space, size_m: f32) -> u8 {
    (0..27).find(|&level| space.size_m(Node { level, x: 0, z: 0 }) <= size_m.into()).unwrap_or(27)
}

/// From one instance to the next, where all rules are met.
pub fn spacing_m(rules: &Rules) -> f32 {
    100.0 / rules.per_hectare.sqrt()
}

/// Rocks, and plants that keep to the water's edge as reeds do, stand on gravel and in the shallows. Others keep to the bank.
fn most_wetness(rules: &Rules) -> f32 {
    const WATERSIDE_M: f32 = 8.0;
    let wades = rules.hardy || rules.water_m[1] <= WATERSIDE_M;
    if wades { WaterSample::EDGE + 0.04 } else { WaterSample::GREEN.midpoint(WaterSample::GRAVEL) }
}

/// The quadtree levels of the candidates' cells and of the ground samples.
fn levels(space: &Space, rules: &Rules) -> [u8; 2] {
    let cell_m = (spacing_m(rules) * 0.9).min(32.0);
    [cell_m, (2.0 * cell_m).clamp(1.0, 8.0)].map(|size_m| level_under(space, size_m))
}

/// The quadtree level of a layer's scatter cells. A few cells of that size reach as far as the layer is seen.
pub fn cell_level(space: &Space, layer: &ScatterLayer) -> u8 {
    let ([cell, ground], rules) = (levels(space, &layer.scatter.rules), &layer.scatter.rules);
    let suits = level_under(space, (layer.extent_m[1] * rules.sizes[1] * 80.0).max(32.0));
    suits.max(cell.saturating_sub(8)).max(ground.saturating_sub(LIGHT_DEPTH))
}

/// The side of one of a layer's scatter cells.
pub fn cell_side_m(space: &Space, layer: &ScatterLayer) -> f32 {
    space.size_m(Node { level: cell_level(space, layer), x: 0, z: 0 }) as f32
}

/// A scatter cell's origin and axes, in the world's own. Y is up at its middle.
pub fn frame_of(space: &Space, node: Node) -> (DVec3, DMat3) {
    let middle = NodePoints::point(space, node, DVec2::splat(0.5));
    if !space.is_round() {
        return (middle, DMat3::IDENTITY);
    }
    let [x, z] = cube::tangents(middle);
    (middle * space.radius_m(), DMat3::from_cols(x, middle, z))
}

/// Every other bit of a place on the Z-order curve.
fn even_bits(index: u32) -> i32 {
    (0..16).fold(0, |bits, bit| bits | (index >> (2 * bit) & 1) << bit) as i32
}

/// The instances of one scatter cell, with neighbours mostly together. It may be no smaller than 32 m, and no
/// larger than those of the [`cell_level`].
pub fn place_instances(
    generator: &Generator,
    node: Node,
    scatter: &ScatterRules,
    climate: &Climate,
) -> Vec<ScatterInstance> {
    let (space, rules) = (generator.space(), &scatter.rules);
    let [candidate_level, ground_level] = levels(space, rules);
    let ground = GroundSamples::new(generator, node, ground_level, 1, None);
    let (mut waters, depth) = (WaterFields::new(ground_level, None), candidate_level - node.level);
    let mut field = DensityField::new(generator, &ground, &mut waters, scatter, climate);
    // A candidate's chance, for each square metre of a cell of the ground samples.
    let per_m2 = rules.per_hectare / 1e4 * (1_u64 << (2 * ground_level)) as f32
        / (1_u64 << (2 * candidate_level)) as f32;
    let random = |key: u32, which: i32| signed_unit(hash(which, key as i32, key));

    let (mut kept, mut points) = (Vec::new(), Vec::new());
    for index in 0..1_u32 << (2 * depth) {
        let [column, row] = [index, index >> 1].map(even_bits);
        let key = hash((node.x << depth) + column, (node.z << depth) + row, field.seed);
        let jitter = DVec2::new(random(key, 1).into(), random(key, 2).into()) * 0.42 + 0.5;
        let in_node = |in_cell: DVec2| {
            (DVec2::new(column.into(), row.into()) + in_cell) / f64::from(1_u32 << depth)
        };
        let mut shares = in_node(jitter);
        let [across, down] = ground.spans_m(ground.locate(shares).at);
        let mut needed =
            (random(key, 3) * 0.5 + 0.5) / (across.cross(down).length() as f32 * per_m2);
        let way_to_row_m = || {
            let middle = NodePoints::point(space, node, in_node(DVec2::splat(0.5)));
            generator.way_to_row_m(scatter.id, middle, spacing_m(rules).into())
        };
        // In rows, each cell has the plant whose place lies in it, if any does.
        if let Some(way_m) = hook!(Areas, way_to_row_m()).flatten() {
            let cells = f64::from(1_u32 << candidate_level) / f64::from(1_u32 << ground_level);
            let in_cell = DVec2::from(
                [across, down].map(|span_m| way_m.dot(span_m) / span_m.length_squared()),
            ) * cells;
            (shares, needed) =
                (in_node(in_cell + 0.5), if in_cell.abs().max_element() < 0.5 { 0.5 } else { 1.0 });
        }
        if needed < 1.0 {
            let point = NodePoints::point(space, node, shares);
            let moisture =
                || if space.is_round() && !rules.hardy { climate.moisture(point) } else { 1.0 };
            let density = field.density(&ground.at(shares, point), &waters, &moisture);
            if needed < density {
                kept.push((key, shares, density));
                points.push(point);
            }
        }
    }

    let (origin_m, axes) = frame_of(space, node);
    let root_heights_m = generator.root_heights_m(
        &points,
        (spacing_m(rules) * 0.3).min(2.5).into(),
        most_wetness(rules),
    );
    let mut tints = ValueNoise::new(ground.scale_m / f64::from(rules.clump_m), field.seed ^ 1);
    let instance = |(index, root_m): (usize, Option<f32>)| {
        let ((key, shares, density), point) = (kept[index], points[index]);
        let height_m = root_m
            .filter(|&height_m| climate.sea_level_m.is_none_or(|level_m| height_m > level_m))?;
        let up = if space.is_round() { point } else { DVec3::Y };
        let leaning = (axes.transpose()
            * (up - ground.rise(ground.locate(shares)) * f64::from(rules.lean)))
        .normalize();
        let half_deg = random(key, 4) * rules.turn * 90.0;
        let half = rotated_x(half_deg);
        // In f64, since each platform's vectors round an f32 quaternion in their own way.
        let rotation = DQuat::from_xyzw(leaning.z, 0.0, -leaning.x, 1.0 + leaning.y).normalize()
            * DQuat::from_xyzw(0.0, half.y, 0.0, half.x);
        // Instances at the edge of a clump are smaller.
        let grown = (random(key, 5) * 0.5 + 0.5) * (0.5 + 0.5 * density);
        Some(ScatterInstance {
            root_m: (axes.transpose()
                * (point * scale_m(space) + up * f64::from(height_m) - origin_m))
                .as_vec3()
                .into(),
            size: rules.sizes[0] + (rules.sizes[1] - rules.sizes[0]) * grown,
            shares: shares.as_vec2().into(),
            heading: (2.0 * half_deg).to_radians(),
            tint: (0.5 * random(key, 6) + 0.8 * tints.at(point)).clamp(-1.0, 1.0) * rules.tint,
            rotation: rotation.as_quat().into(),
        })
    };
    root_heights_m.into_iter().enumerate().filter_map(instance).collect()
}

/// [`place_instances`] as a job. The result is the bytes of the instances.
#[derive(Clone, Debug, PartialEq)]
pub struct ScatterJob {
    /// The ground, with the data that lies under the scatter cell.
    pub land: Land,
    /// The scatter cell.
    pub node: Node,
    /// The layer.
    pub scatter: ScatterRules,
    /// The world's climate.
    pub climate: Climate,
    /// The layer's [`ScatterLayer::extent_m`].
    pub extent_m: [f32; 2],
    /// What its things keep off.
    pub obstacles: Vec<Obstacle>,
}

wire_struct!(ScatterJob { land, node, scatter, climate, extent_m, obstacles in Footprints });

impl Runnable for ScatterJob {
    fn run(&self) -> Vec<u8> {
        let mut instances =
            place_instances(&Generator::of(&self.land), self.node, &self.scatter, &self.climate);
        let is_blocked = |plant: &ScatterInstance| {
            self.obstacles.iter().any(|each| each.blocks(plant, self.extent_m))
        };
        hook!(Footprints, instances.retain(|plant| !is_blocked(plant)));
        bytemuck::cast_slice(&instances).to_vec()
    }
}
