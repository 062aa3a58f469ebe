//! Objects that plants keep off.

use farfield_formats::features::footprints::Footprint;
use farfield_formats::features::models::{Instance, Model};
use farfield_formats::stream::Manifest;
use farfield_formats::wire_struct;
use glam::{DMat3, DVec3, Quat, Vec2, Vec3};

use super::plants::{ScatterInstance, frame_of};
use crate::space::{Node, Space};

/// A plant that is lower grows up to the walls, and in courtyards. A taller one keeps off the whole box.
const LOW_M: f32 = 1.5;

/// A tall plant stands back from an object by this share of the object's height, up to a limit. A tower then has a clearing
/// that it can be seen across, and a fence has none.
const CLEARING_SHARE: f32 = 0.5;
const WIDEST_CLEARING_M: f32 = 12.0;

/// An object's box and its [`Footprint`], in the [frame](frame_of) of a scatter cell.
#[derive(Clone, Debug, PartialEq)]
pub struct Obstacle {
    centre_m: [f32; 3],
    /// Of unit length: along the rows of its footprint, and across them.
    axes: [[f32; 3]; 2],
    /// Half its size along those.
    half_m: [f32; 2],
    half_height_m: f32,
    rows: Vec<u32>,
}

wire_struct!(Obstacle { centre_m, axes, half_m, half_height_m, rows });

/// The middle and the radius of a sphere around all that an instance keeps plants of that radius off.
pub fn clearing_of(model: &Model, instance: &Instance, plant_m: f32) -> (DVec3, f64) {
    let ([min, max], scale) = (model.bounds.map(DVec3::from), f64::from(instance.scale));
    let offset_m = Quat::from_array(instance.rotation).as_dquat() * (min.midpoint(max) * scale);
    let radius_m = min.distance(max) / 2.0 * scale + f64::from(plant_m + WIDEST_CLEARING_M) * 1.5;
    (DVec3::from(instance.position_m) + offset_m, radius_m)
}

impl Obstacle {
    /// Those that may be in the way of plants of radius `plant_m` in a scatter cell.
    pub fn all_in(world: &Manifest, space: &Space, node: Node, plant_m: f32) -> Vec<Self> {
        let ((origin_m, frame), mut found) = (frame_of(space, node), Vec::new());
        for Footprint { model, up_axis, rows } in &world.footprints {
            let model = &world.models[*model as usize];
            // An object that is hidden has no size.
            for instance in model.instances.iter().filter(|instance| instance.scale > 0.0) {
                let (centre_m, radius_m) = clearing_of(model, instance, plant_m);
                let centre_m = frame.transpose() * (centre_m - origin_m);
                if centre_m.with_y(0.0).length() > radius_m + space.size_m(node) {
                    continue;
                }
                let axes = frame.transpose()
                    * DMat3::from_quat(Quat::from_array(instance.rotation).as_dquat());
                let half_m = (DVec3::from(model.bounds[1]) - DVec3::from(model.bounds[0]))
                    * f64::from(instance.scale / 2.0);
                let level = [1, 2].map(|step| (usize::from(*up_axis) + step) % 3);
                found.push(Self {
                    centre_m: centre_m.as_vec3().into(),
                    axes: level.map(|axis| axes.col(axis).as_vec3().into()),
                    half_m: level.map(|axis| half_m[axis] as f32),
                    half_height_m: (axes.abs() * half_m).y as f32,
                    rows: rows.clone(),
                });
            }
        }
        found
    }

    /// Whether it is in the way of a plant whose layer has that radius and height.
    pub(crate) fn blocks(&self, plant: &ScatterInstance, extent_m: [f32; 2]) -> bool {
        let [radius_m, height_m] = extent_m.map(|length_m| length_m * plant.size);
        let (offset_m, half_m) =
            (Vec3::from(plant.root_m) - Vec3::from(self.centre_m), Vec2::from(self.half_m));
        let at_m = Vec2::from(self.axes.map(|axis| offset_m.dot(axis.into())));
        let is_low = height_m < LOW_M;
        let clearing_m = if is_low {
            0.0
        } else {
            (self.half_height_m * 2.0 * CLEARING_SHARE).min(WIDEST_CLEARING_M)
        };
        // The clearing of a building on a slope reaches up the slope, and a little down it.
        let is_level_with_it = offset_m.y < self.half_height_m + clearing_m + 0.1
            && offset_m.y + height_m > -self.half_height_m;
        if !is_level_with_it
            || (at_m.abs() - half_m).max(Vec2::ZERO).length() > radius_m * 0.7 + clearing_m
        {
            return false;
        }
        let side = self.rows.len();
        let [column, row] = ((at_m / half_m + 1.0) * (side as f32 / 2.0))
            .to_array()
            .map(|cell| (cell as usize).min(side - 1));
        !is_low || self.rows[row] >> column & 1 == 1
    }
}
