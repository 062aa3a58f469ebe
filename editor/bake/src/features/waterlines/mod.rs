//! Where objects stand in water: each is sliced at the surface, and the slice is covered with convex loops.

mod hull;

use std::collections::BTreeMap;

use farfield_formats::document::Scene;
use farfield_formats::features::models::mesh::Level;
use farfield_formats::features::models::{Instance, Model, ObjectId};
use farfield_formats::features::waterlines::{Waterline, WaterlineBlob};
use farfield_formats::wire;
use farfield_world::Floor;
use farfield_world::space::{Bounds, Space};
use glam::{DVec2, DVec3, Quat, Vec3, Vec3Swizzles, dvec3};

use crate::assembly::Assembly;
use crate::{Blob, Library, Owner};

/// The slice is made this far over the surface, so that what floats on it has one too.
const ABOVE_M: f64 = 0.05;

/// In shallower water there is the foam of the shore.
const LEAST_DEPTH_M: f32 = 0.2;

/// The swell has its full height in this depth. `swell.glsl` has it too.
const SHOALING_M: f32 = 5.0;

/// So many instances are tried, of those that may stand in water.
const MOST_TRIES: usize = 1000;

/// The places of an instance's points, in the world's own space.
fn placer(instance: &Instance, space: Space) -> impl Fn(DVec3) -> DVec3 {
    let Instance { position_m, rotation, scale } = space.show(instance);
    let rotation = Quat::from_array(rotation).as_dquat();
    move |own| space.unbend(DVec3::from(position_m) + rotation * own * f64::from(scale))
}

fn bounds_of(model: &Model, place_of: impl Fn(DVec3) -> DVec3) -> Bounds {
    let [min, max] = model.bounds.map(DVec3::from);
    Bounds { min, max }
        .corners()
        .into_iter()
        .fold(Bounds::EMPTY, |all, own| all.and(&Bounds::at(place_of(own))))
}

pub(super) fn fill_section(_: &Scene, library: &mut Library, assembly: &mut Assembly) {
    // Slicing takes too long for each frame of a drag. The lines move with their objects meanwhile.
    if !assembly.is_sketch {
        let lines = waterlines(assembly);
        library.waterlines = (!lines.is_empty()).then(|| Blob::new(wire::encode(&lines)));
    }
    let blob = library.waterlines.as_ref().map(|blob| assembly.add_blob(blob));
    assembly.baked.manifest.waterlines = blob.map(WaterlineBlob);
}

fn waterlines(assembly: &Assembly) -> Vec<Waterline> {
    let (baked, world) = (&assembly.baked, &assembly.baked.manifest);
    if world.models.is_empty()
        || world.sea.is_none() && baked.land.waters.is_empty() && baked.land.basins.is_none()
    {
        return Vec::new();
    }
    let first_copy = baked.placed.len() - baked.owners.len();
    let (mut floor, mut levels, mut lines, mut tries) =
        (assembly.floor(), BTreeMap::new(), Vec::new(), 0);
    for (index, placed) in baked.placed.iter().enumerate() {
        let is_bridge = index
            .checked_sub(first_copy)
            .is_some_and(|copy| matches!(baked.owners[copy], Owner::Road(_)));
        for &id in placed.iter().flat_map(|placed| &placed.ids) {
            let model = &world.models[id.model as usize];
            let instance = &model.instances[id.instance as usize];
            // On a planet, Y is up only near the site.
            let space = floor
                .space()
                .moved_to(floor.space().site_under(floor.space().show(instance).position_m.into()));
            let place_of = placer(instance, space);
            let bounds = bounds_of(model, &place_of);
            // To ask generated rivers about every object would take too long.
            let is_by_drawn = || {
                baked.land.waters.iter().any(|own| {
                    own.area.contains(
                        space
                            .moved_to(own.waters.site_deg)
                            .adopt_place(&space, bounds.centre())
                            .xz(),
                    )
                })
            };
            let spans = |level_m: f32| {
                (bounds.min.y..bounds.max.y).contains(&(f64::from(level_m) + ABOVE_M))
            };
            if tries == MOST_TRIES
                || !(is_bridge || world.sea_level_m().is_some_and(spans) || is_by_drawn())
            {
                continue;
            }
            tries += 1;
            floor.move_to(space);
            let probes_m = Vec::from_iter(
                bounds
                    .corners()
                    .into_iter()
                    .chain([bounds.centre()])
                    .map(|at_m| at_m.xz().to_array()),
            );
            let wet =
                floor.columns_at(&probes_m).into_iter().rfind(|column| column.depth_m() > 0.0);
            let Some(level_m) =
                wet.map(|column| column.surface_m).filter(|&level_m| spans(level_m))
            else {
                continue;
            };
            let level = levels
                .entry(id.model)
                .or_insert_with(|| assembly.indices.baked_meshes[id.model as usize].rough_level());
            let slice = slice(level, model.stretch.into(), &place_of, f64::from(level_m) + ABOVE_M);
            let loops = hull::loops_around(slice, *Waterline::POINTS.end());
            lines.extend(loops.iter().filter_map(|corners_m| {
                waterline(corners_m, id, instance, &floor, world.sea_level_m())
            }));
        }
    }
    lines.truncate(*Waterline::COUNT.end());
    lines
}

/// X and Z of the ends of each line in which a mesh crosses a height.
fn slice(
    level: &Level,
    stretch: Vec3,
    place_of: impl Fn(DVec3) -> DVec3,
    height_m: f64,
) -> Vec<[DVec2; 2]> {
    let cut = |corners_m: [DVec3; 3]| {
        let edges = (0..3).map(|at| [corners_m[at], corners_m[(at + 1) % 3]]);
        let mut crossing = edges.filter(|[from, to]| (from.y < height_m) != (to.y < height_m));
        let mut next = || {
            crossing
                .next()
                .map(|[from, to]| from.lerp(to, (height_m - from.y) / (to.y - from.y)).xz())
        };
        Some([next()?, next()?])
    };
    let corner_m = |position: [f32; 3]| {
        place_of((DVec3::from(level.origin) + Vec3::from(position).as_dvec3()) * stretch.as_dvec3())
    };
    level
        .triangles()
        .filter_map(|(_, vertices)| cut(vertices.map(|vertex| corner_m(vertex.fine.position))))
        .collect()
}

/// `None` if the loop is not in the water.
fn waterline(
    corners_m: &[DVec2],
    object: ObjectId,
    instance: &Instance,
    floor: &Floor,
    sea_level_m: Option<f32>,
) -> Option<Waterline> {
    let columns = floor.columns_at(&Vec::from_iter(corners_m.iter().map(DVec2::to_array)));
    let deepest = columns
        .into_iter()
        .max_by(|a, b| a.depth_m().total_cmp(&b.depth_m()))
        .filter(|own| own.depth_m() > LEAST_DEPTH_M)?;
    let (space, swell) =
        (floor.space(), farfield_world::exact::smooth_step(deepest.depth_m() / SHOALING_M));
    let point = |at_m: &DVec2| {
        let point_m = space.bend(dvec3(at_m.x, deepest.surface_m.into(), at_m.y));
        let own_m = if space.is_round() { space.to_planet(point_m) } else { point_m }
            - DVec3::from(instance.position_m);
        (own_m / f64::from(Waterline::UNIT_M)).round().as_ivec3().to_array()
    };
    let mut points: Vec<_> = corners_m.iter().map(point).collect();
    points.dedup();
    let exposure = if sea_level_m == Some(deepest.surface_m) { (swell * 255.0) as u8 } else { 0 };
    (points.len() > 2 && points.first() != points.last()).then_some(Waterline {
        object,
        exposure,
        points,
    })
}
