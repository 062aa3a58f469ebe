//! The water that the end of a drawn river meets.

use farfield_formats::features::fresh_water::Station;
use farfield_formats::world::Area;
use farfield_world::features::fresh_water::point_on_curve;
use farfield_world::{Floor, Land};
use glam::{DVec2, Vec2, Vec3Swizzles, Vec4Swizzles, dvec3};

/// An end that stops this far short of some water is taken to be meant for it, and a little more for a wide river.
const REACH_M: f64 = 14.0;

pub(super) enum Mouth {
    /// It is a spring, or it soaks away.
    Dry,
    /// A lake or the sea, with a place that is well in that.
    Still { at_m: DVec2, level_m: f32 },
    /// The piece of another river, with places that count from the end itself.
    River([Station; 3]),
}

pub(super) fn reach_m(half_width_m: f32) -> f64 {
    REACH_M + 2.0 * f64::from(half_width_m)
}

impl Mouth {
    /// At a place of the floor's space, where the river is heading `onward`. `land` is that of the floor.
    pub(super) fn at(
        end_m: DVec2,
        onward: DVec2,
        half_width_m: f32,
        land: &Land,
        floor: &Floor,
    ) -> Self {
        let reach_m = reach_m(half_width_m);
        let river = nearest_piece(end_m, reach_m, land, floor);
        let river_m = river.map(|piece| point_on_curve(&piece, 0.5).z);
        let places_m: Vec<_> = (0..=12)
            .map(|step| (end_m + onward * (reach_m * f64::from(step) / 12.0)).into())
            .collect();
        let columns = floor.columns_at(&places_m);
        let wet = columns.iter().zip(&places_m).filter(|(column, _)| column.depth_m() > 0.0);
        // It runs on until it is out of the shallows.
        let still =
            wet.clone().find(|(column, _)| column.depth_m() > 0.5).or(wet.clone().next_back());
        match (still, river) {
            (Some((column, &at_m)), _)
                if river_m.is_none_or(|level_m| level_m == column.surface_m) =>
            {
                Self::Still { at_m: at_m.into(), level_m: column.surface_m }
            }
            (_, Some(piece)) => Self::River(piece),
            (_, None) => Self::Dry,
        }
    }

    pub(super) fn level_m(&self) -> Option<f32> {
        match self {
            Self::Dry => None,
            Self::Still { level_m, .. } => Some(*level_m),
            Self::River(piece) => Some(point_on_curve(piece, 0.5).z),
        }
    }
}

/// Of the rivers whose edge is within `reach_m` of a place. Its stations count from that place.
fn nearest_piece(at_m: DVec2, reach_m: f64, land: &Land, floor: &Floor) -> Option<[Station; 3]> {
    let generated = land.basins.iter().flat_map(|basins| basins.over(Area::around(at_m, reach_m)));
    let (mut nearest, mut least_m) = (None, reach_m as f32);
    for network in land.waters.iter().cloned().chain(generated) {
        let (own, site) = (floor.space(), floor.space().moved_to(network.waters.site_deg));
        let there_m = site.adopt_place(own, dvec3(at_m.x, 0.0, at_m.y)).xz();
        network.visit_pieces(&Area::around(there_m, reach_m), &mut |_, piece| {
            let piece = piece.map(|station| {
                let place_m =
                    DVec2::from(network.waters.origin_m) + Vec2::from(station.at_m).as_dvec2();
                let place_m = own.adopt_place(&site, dvec3(place_m.x, 0.0, place_m.y)).xz();
                Station { at_m: (place_m - at_m).as_vec2().into(), ..station }
            });
            let middle = point_on_curve(&piece, 0.5);
            if middle.xy().length() - middle.w < least_m {
                (nearest, least_m) = (Some(piece), middle.xy().length() - middle.w);
            }
        });
    }
    nearest
}
