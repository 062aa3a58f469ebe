//! Turns a generated river into one that is drawn.

use farfield_formats::document::{Lake, River};
use farfield_formats::features::fresh_water::{Station, Waters};
use farfield_formats::features::modifiers::Path;
use farfield_formats::world::Area;
use farfield_world::features::fresh_water::lake_field;
use farfield_world::{Generator, Land};
use glam::{DVec2, Vec2};

use crate::simplified;

/// How far the drawn river may stray from the generated one.
const TOLERANCE_M: f64 = 5.0;

/// A generated river from its source to its mouth, and the lakes that it runs through.
#[derive(Clone, Debug, PartialEq)]
pub struct TakenOver {
    /// The river as a drawn one, with no name yet.
    pub river: River,
    /// Its lakes as drawn ones, with no names yet.
    pub lakes: Vec<Lake>,
}

fn distance_m(station: &Station, at_m: Vec2) -> f32 {
    Vec2::from(station.at_m).distance(at_m) - station.half_width_m
}

/// The index of the station that is nearest to a place, among the first `count`, and how far its edge is.
fn nearest(waters: &Waters, count: usize, at_m: Vec2) -> Option<(usize, f32)> {
    let stations =
        waters.stations[..count].iter().enumerate().filter(|(_, own)| **own != Station::GAP);
    stations.map(|(index, own)| (index, distance_m(own, at_m))).min_by(|a, b| a.1.total_cmp(&b.1))
}

/// The generated river of `land` that passes within `reach_m` of a place, if any does.
pub fn take_over(land: &Land, at_m: DVec2, reach_m: f32) -> Option<TakenOver> {
    // Stations lie up to so far apart.
    const SPACING_M: f32 = 30.0;
    let networks = land.basins.as_ref()?.over(Area::around(at_m, reach_m.into()));
    let found = networks.iter().filter_map(|network| {
        let waters = &network.waters;
        Some((
            waters,
            nearest(
                waters,
                waters.stations.len(),
                (at_m - DVec2::from(waters.origin_m)).as_vec2(),
            )?,
        ))
    });
    let (waters, (clicked, _)) = found
        .filter(|(_, (_, gap_m))| *gap_m < reach_m + SPACING_M)
        .min_by(|a, b| a.1.1.total_cmp(&b.1.1))?;
    let source_of = |index: usize| {
        waters.stations[..index]
            .iter()
            .rposition(|own| *own == Station::GAP)
            .map_or(0, |gap| gap + 1)
    };
    let (mut course, mut next) = (Vec::<Station>::new(), Some(source_of(clicked)));
    while let Some(first) = next {
        course.extend(waters.stations[first..].iter().take_while(|own| **own != Station::GAP));
        // A stream joins only one that is listed before it.
        let trunk = nearest(waters, source_of(first), course.last()?.at_m.into());
        let joins = |&(index, gap_m): &(usize, f32)| {
            gap_m < SPACING_M / 2.0
                && waters.stations[index].level_m < course[course.len() - 1].level_m + 5.0
        };
        next = trunk
            .filter(joins)
            .map(|(index, _)| index + 1)
            .filter(|&index| waters.stations.get(index).is_some_and(|own| *own != Station::GAP));
    }
    let place_m =
        |station: &Station| DVec2::from(waters.origin_m) + Vec2::from(station.at_m).as_dvec2();
    let places_m: Vec<_> = course.iter().map(place_m).collect();
    let points_m = simplified(&places_m, TOLERANCE_M, Path::MOST_POINTS);
    let width_m = |point_m: &DVec2| {
        let half_m = places_m
            .iter()
            .position(|own_m| own_m == point_m)
            .map_or(1.0, |index| course[index].half_width_m);
        ((half_m * 20.0).round() / 10.0).clamp(*River::WIDTH_M.start(), *River::WIDTH_M.end())
    };
    let widths_m: Vec<_> = points_m.iter().map(width_m).collect();
    let rounded = |point_m: DVec2| ((point_m * 10.0).round() / 10.0).to_array();
    let river = River {
        width_m: widths_m.iter().copied().fold(0.0, f32::max),
        depth_m: (course.iter().map(|own| own.depth_m).fold(0.1, f32::max) * 10.0).round() / 10.0,
        points_m: points_m.into_iter().map(rounded).collect(),
        widths_m,
        takes_over: true,
        ..River::default()
    };
    let ground = Generator::of(&Land { waters: Vec::new(), basins: None, ..land.clone() });
    let lakes = waters.lakes.iter().filter_map(|mask| {
        let inside_m = course
            .iter()
            .filter(|own| lake_field(mask, own.at_m.into()) > 1.0)
            .map(|own| rounded(place_m(own)));
        let at_m = inside_m
            .min_by(|a, b| ground.height_at(a[0], a[1]).total_cmp(&ground.height_at(b[0], b[1])))?;
        Some(Lake { at_m, level_m: Some((mask.level_m * 10.0).floor() / 10.0), ..Lake::default() })
    });
    Some(TakenOver { river, lakes: lakes.collect() })
}
