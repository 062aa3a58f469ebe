//! From a drawn river's points to its stations.

use std::sync::Arc;

use farfield_formats::document::River;
use farfield_formats::features::fresh_water::{Station, Waters};
use farfield_formats::features::sea::Sea;
use farfield_formats::features::splines::curve_through;
use farfield_world::exact::smooth_step;
use farfield_world::features::fresh_water::{Network, join, point_on_curve, station};
use farfield_world::{Floor, Generator, Land};
use glam::{DVec2, DVec3, FloatExt, Vec2, Vec3Swizzles, Vec4Swizzles};

use super::mouths::{Mouth, reach_m};
use super::profile::{Section, find_levels};
use crate::polyline::{resampled, thinned};

/// The ground is sampled at every half width, within this range.
const STEP_M: [f32; 2] = [1.5, 12.0];

/// A spring or an end on dry land narrows to nothing over so many half widths.
const TAPER_HALF_WIDTHS: f32 = 12.0;

/// Banks are narrow for this far above and below a fall.
const CLEFT_M: f32 = 30.0;

#[derive(Clone, Debug, Default)]
pub(super) struct SolvedRiver {
    pub(super) network: Option<Arc<Network>>,
    /// Whether it ends in other water.
    pub(super) has_mouth: bool,
}

/// Places along a river's curve, from its first point to its last. Y is its half width there.
pub fn course_of(river: &River) -> Vec<DVec3> {
    let point =
        |(index, &[x, z]): (usize, &[f64; 2])| [x, f64::from(river.width_at_m(index)) / 2.0, z];
    let mut course = curve_through(&Vec::from_iter(river.points_m.iter().enumerate().map(point)));
    course
        .iter_mut()
        .for_each(|place| place.y = place.y.max(f64::from(*River::WIDTH_M.start()) / 2.0));
    course
}

/// Whether an end of one course lies on another, and not at an end of that too.
fn ends_on(own: &[DVec3], other: &[DVec3]) -> bool {
    let meets = |end: &DVec3, line: &[DVec3]| {
        let reach_m = reach_m(end.y as f32);
        resampled(line, reach_m / 2.0)
            .iter()
            .any(|place| place.xz().distance(end.xz()) < reach_m + place.y)
    };
    let [own_ends, other_ends] =
        [own, other].map(|line| line.first().into_iter().chain(line.last()));
    own_ends.into_iter().any(|end| meets(end, other))
        && !other_ends.into_iter().any(|end| meets(end, own))
}

/// Solves the rivers that `is_chosen`, each after those that it joins, and adds them to `land`.
pub(super) fn solve(
    rivers: &mut [(River, SolvedRiver)],
    is_chosen: impl Fn(&River) -> bool,
    land: &mut Land,
    sea_level_m: Option<f32>,
) {
    let chosen = rivers
        .iter_mut()
        .filter(|(river, _)| !river.hidden && river.points_m.len() > 1 && is_chosen(river));
    let mut waiting: Vec<_> =
        chosen.map(|(river, solved)| (course_of(river), &*river, solved)).collect();
    let boxes: Vec<_> = waiting
        .iter()
        .map(|(course, ..)| crate::polyline::area_of(course).widened(600.0))
        .collect();
    let trunks_of = |own: usize| {
        let is_trunk = |&other: &usize| {
            let is_near = waiting[own].1.site_deg == waiting[other].1.site_deg
                && boxes[own].meets(&boxes[other]);
            other != own && is_near && ends_on(&waiting[own].0, &waiting[other].0)
        };
        Vec::from_iter((0..waiting.len()).filter(is_trunk))
    };
    let trunks: Vec<_> = (0..waiting.len()).map(trunks_of).collect();
    let bare = Generator::of(&Land { waters: Vec::new(), basins: None, ..land.clone() });
    let mut open: Vec<usize> = (0..waiting.len()).collect();
    while !open.is_empty() {
        // In a ring of rivers that end on each other, the first goes first.
        let next =
            open.iter().position(|&own| trunks[own].iter().all(|trunk| !open.contains(trunk)));
        let (course, river, solved) = &mut waiting[open.remove(next.unwrap_or(0))];
        **solved = SolvedRiver::of(
            river,
            course,
            &bare.clone().at_site(river.site_deg),
            land,
            sea_level_m,
        );
        land.waters.extend(solved.network.clone());
    }
}

impl SolvedRiver {
    /// `bare` is the ground with no water, and `land` has the waters that it may meet.
    fn of(
        river: &River,
        course: &[DVec3],
        bare: &Generator,
        land: &Land,
        sea_level_m: Option<f32>,
    ) -> Self {
        let sea = sea_level_m.map(|level_m| Sea { level_m, ..Sea::default() });
        let mut floor = Floor::new(land, sea);
        floor.move_to(*bare.space());
        let narrowest_m = course.iter().map(|place| place.y).fold(f64::MAX, f64::min) as f32;
        let step_m = f64::from(narrowest_m.clamp(STEP_M[0], STEP_M[1]));
        let mut line = resampled(course, step_m);
        if line.len() < 3 {
            return Self::default();
        }
        let end_of = |end: DVec3, before: DVec3| {
            let mouth = Mouth::at(
                end.xz(),
                (end - before).xz().normalize_or_zero(),
                end.y as f32,
                land,
                &floor,
            );
            (mouth.level_m().unwrap_or_else(|| bare.height_at(end.x, end.z)), mouth)
        };
        let (mut source, mut mouth) =
            (end_of(line[0], line[1]), end_of(line[line.len() - 1], line[line.len() - 2]));
        if source.0 < mouth.0 {
            line.reverse();
            std::mem::swap(&mut source, &mut mouth);
        }
        let ((_, source), (_, mouth), end_m) = (source, mouth, line[line.len() - 1].xz());
        let line = resampled(&reaching(line, &source, &mouth), step_m);
        // Lakes that it runs through count, and the rivers that it crosses do not.
        let mut still = land.clone();
        still.waters.retain(|network| network.waters.stations.is_empty());
        let mut still = Floor::new(&Land { basins: None, ..still }, sea);
        still.move_to(*bare.space());
        let mut sections = sections_of(&line, bare, &still);
        find_levels(
            &mut sections,
            source.level_m().unwrap_or(f32::MAX),
            mouth.level_m().unwrap_or(f32::MIN),
        );
        let origin_m = DVec2::from(river.points_m[0]).round();
        let mut stations = stations_of(
            &sections,
            river,
            origin_m,
            [&source, &mouth].map(|end| matches!(end, Mouth::Dry)),
        );
        let shift_m = (end_m - origin_m).as_vec2();
        let trunk = if let Mouth::River(piece) = mouth { Some(piece) } else { None };
        let trunk = trunk.map(|piece| {
            piece.map(|own| Station { at_m: (Vec2::from(own.at_m) + shift_m).into(), ..own })
        });
        join(&mut stations, trunk.as_ref());
        let waters = Waters {
            site_deg: river.site_deg,
            origin_m: origin_m.into(),
            sea_level_m: sea_level_m.unwrap_or(f32::MIN),
            is_outlet: river.takes_over,
            stations,
            lakes: Vec::new(),
        };
        Self {
            network: Some(Arc::new(Network::new(waters))),
            has_mouth: !matches!(mouth, Mouth::Dry),
        }
    }
}

/// A line from its source down, made to begin and to end in the water that is there. It stops short of a river that it joins.
fn reaching(mut line: Vec<DVec3>, source: &Mouth, mouth: &Mouth) -> Vec<DVec3> {
    let (first, last) = (line[0], line[line.len() - 1]);
    let moved = |end: DVec3, to_m: DVec2| DVec3::new(to_m.x, end.y, to_m.y);
    match mouth {
        Mouth::Dry => {}
        Mouth::Still { at_m, .. } => line.push(moved(last, *at_m)),
        Mouth::River(piece) => {
            let middle = point_on_curve(piece, 0.5);
            let is_too_near = |place: &DVec3| {
                place.xz().distance(last.xz() + middle.xy().as_dvec2())
                    < 1.3 * f64::from(middle.w) + 2.0 * place.y + 4.0
            };
            while line.len() > 2 && line.last().is_some_and(is_too_near) {
                line.pop();
            }
        }
    }
    match source {
        Mouth::Dry => {}
        Mouth::Still { at_m, .. } => line.insert(0, moved(first, *at_m)),
        Mouth::River(piece) => {
            line.insert(0, moved(first, first.xz() + point_on_curve(piece, 0.5).xy().as_dvec2()));
        }
    }
    line
}

fn sections_of(line: &[DVec3], bare: &Generator, still: &Floor) -> Vec<Section> {
    let across = |index: usize| {
        let along = line[(index + 1).min(line.len() - 1)] - line[index.saturating_sub(1)];
        let out_m = along.xz().normalize_or_zero().perp() * line[index].y;
        [-1.0, 0.0, 1.0].map(|side| (line[index].xz() + out_m * side).to_array())
    };
    let grounds_m = bare.heights_at(&Vec::from_iter((0..line.len()).flat_map(across)));
    let columns = still.columns_at(&Vec::from_iter(line.iter().map(|place| place.xz().to_array())));
    let section =
        |((place, across_m), column): ((&DVec3, &[f32]), farfield_world::WaterColumn)| Section {
            at_m: place.xz(),
            half_width_m: place.y as f32,
            ground_m: across_m.iter().copied().fold(f32::MAX, f32::min),
            still_m: (column.depth_m() > 0.0).then_some(column.surface_m),
            level_m: 0.0,
        };
    line.iter().zip(grounds_m.chunks(3)).zip(columns).map(section).collect()
}

/// As few stations as follow the sections, with the first listed twice. `tapers` tells of its source and of its mouth.
fn stations_of(
    sections: &[Section],
    river: &River,
    origin_m: DVec2,
    tapers: [bool; 2],
) -> Vec<Station> {
    let widest_m = sections.iter().map(|section| section.half_width_m).fold(0.0, f32::max);
    let ends_m = [sections[0].at_m, sections[sections.len() - 1].at_m];
    let step_m = sections[0].at_m.distance(sections[1].at_m) as f32;
    // Round numbers leave most of their bytes zero, for the compressor.
    let rounded = |number: f32, steps: f32| (number * steps).round() / steps;
    let station = |(index, section): (usize, &Section)| {
        let &Section { at_m, mut half_width_m, ground_m, still_m, level_m } = section;
        for (end_m, _) in ends_m.into_iter().zip(tapers).filter(|(_, tapers)| *tapers) {
            let share = at_m.distance(end_m) as f32 / (TAPER_HALF_WIDTHS * section.half_width_m);
            half_width_m = half_width_m.min(0.3 + share * section.half_width_m);
        }
        // The water that has just fallen scours a pool.
        let above = &sections[index.saturating_sub((3.0 * half_width_m / step_m) as usize + 2)];
        let scour = ((above.level_m - level_m) / above.at_m.distance(at_m).max(1.0) as f32 - 0.6)
            .clamp(0.0, 1.0);
        let is_pool =
            sections.get(index + 1).is_some_and(|next| level_m - next.level_m < 0.3 * step_m);
        half_width_m *= 1.0 + if is_pool { 0.7 * scour } else { 0.0 };
        // Wide banks would turn a cliff into a ramp, so a fall lies in a cleft.
        let reach = (CLEFT_M / step_m) as usize + 1;
        let near = &sections[index.saturating_sub(reach)..sections.len().min(index + reach + 1)];
        let steepest = near
            .array_windows()
            .map(|[from, to]| (from.level_m - to.level_m) / step_m)
            .fold(0.0, f32::max);
        let at_m = (at_m - origin_m).as_vec2();
        let own = station(
            at_m,
            level_m,
            half_width_m,
            if still_m.is_some() { level_m } else { ground_m },
        );
        Station {
            at_m: own.at_m.map(|axis| rounded(axis, 8.0)),
            level_m,
            half_width_m: rounded(half_width_m, 16.0),
            depth_m: rounded(river.depth_m * (half_width_m / widest_m).sqrt(), 16.0).max(0.125),
            bank_m: own.bank_m.lerp(8.0 + half_width_m, smooth_step(steepest - 0.5)).round(),
        }
    };
    let all: Vec<_> = sections.iter().enumerate().map(station).collect();
    let is_close = |first: &Station, last: &Station, own: &Station, share: f32| {
        let (from_m, to_m) = (Vec2::from(first.at_m), Vec2::from(last.at_m));
        let between =
            |of: fn(&Station) -> f32| (of(first) + (of(last) - of(first)) * share - of(own)).abs();
        from_m.distance(to_m) < 20.0 + 4.0 * own.half_width_m
            && from_m.lerp(to_m, share).distance(own.at_m.into()) < 0.3 + 0.15 * own.half_width_m
            && between(|own| own.level_m) < if own.level_m == last.level_m { 0.001 } else { 0.3 }
            && between(|own| own.half_width_m) < 0.15 * own.half_width_m
    };
    [&all[..1], &thinned(&all, is_close)].concat()
}
