//! Stands new objects on the ground, side by side and in view.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use farfield_engine::Controls;
use farfield_formats::document::{AssetPath, ImportSettings, Object, Scene};
use farfield_formats::stream::Manifest;
use farfield_world::Floor;
use farfield_world::space::Bounds;
use glam::{DVec2, DVec3, Vec2, Vec3Swizzles, dvec2, dvec3};

use super::sizing::{NewModel, SizedObject, Sizing, remember, size_all};
use super::spot::{best_spot, spot_beside};
use super::{own_box, round_number, rounded_m, size_text};

/// The shares of the view's height within which a thing shows well.
pub(crate) const FITTING_SHARES: RangeInclusive<f32> = 0.15..=0.6;

/// The share of the view's height that a thing is scaled to, if it is to fit.
const SCALED_SHARE: f32 = 0.28;

/// How far ahead a small model floats when no ground is in view.
const MIDAIR_M: f64 = 50.0;

/// A chosen point that is higher over the ground than this lies on an object.
const ON_A_DECK_M: f64 = 0.1;

/// Where new objects are seen from.
#[derive(Clone, Copy)]
pub(crate) struct Surroundings<'a> {
    pub(crate) scene: &'a Scene,
    pub(crate) world: &'a Manifest,
    pub(crate) controls: &'a Controls,
    /// The box around the scene's last object, in the camera's space.
    pub(crate) last: Option<Bounds>,
}

/// Objects that are ready to be added to a scene.
pub(crate) struct NewObjects {
    pub(crate) objects: Vec<Object>,
    /// What takes the place of the scene's `models`.
    pub(crate) settings: BTreeMap<AssetPath, ImportSettings>,
    /// The size of each object, for its user to read.
    pub(crate) sizes: Vec<String>,
    /// A sentence for each thing that was guessed.
    pub(crate) guesses: Vec<String>,
    /// Around all of them, in the camera's space.
    pub(crate) bounds: Bounds,
}

/// An object for each model. They stand around `point_m` of the camera's space, or else where they show well.
pub(crate) fn place(
    models: &[NewModel],
    said: Sizing,
    point_m: Option<DVec3>,
    Surroundings { scene, world, controls, last }: Surroundings,
) -> NewObjects {
    let mut sized = size_all(models, said, scene);
    let extent_m = lay_out(&sized).size_m.max_element();
    let beside_last = || spot_beside(&last.filter(|_| !said.fits)?, extent_m, controls, world);
    let in_view = || best_spot(controls, world, Some(extent_m).filter(|_| !said.fits));
    let is_chosen = point_m.is_some() && models.len() == 1;
    let spot = point_m.or_else(beside_last).or_else(in_view);
    let midair_m = if said.fits { MIDAIR_M } else { MIDAIR_M.max(extent_m * 1.5) };
    let point_m = spot.unwrap_or_else(|| controls.camera.ray(Vec2::ZERO, 1.0).at(midair_m));
    if said.fits {
        for SizedObject { object, .. } in &mut sized {
            object.scale = fitted_scale(object.scale, extent_m, point_m, controls);
        }
    }

    let Layout { offsets_m, size_m } = lay_out(&sized);
    let half_m = size_m.with_y(0.0) / 2.0;
    let bounds = Bounds { min: point_m - half_m, max: point_m + half_m.with_y(size_m.y) };
    let (objects, sizes, guesses) = Default::default();
    let mut new = NewObjects { objects, settings: scene.models.clone(), sizes, guesses, bounds };
    for (mut each, offset_m) in sized.into_iter().zip(offsets_m) {
        each.object.on_ground = spot.is_some();
        put_foot_at(&mut each, point_m + dvec3(offset_m.x, 0.0, offset_m.y), is_chosen, controls);
        let SizedObject { object, bounds, settings, guesses, .. } = each;
        remember(&mut new.settings, &object.model, settings);
        new.guesses.extend(guesses.iter().map(|guess| format!("{} {guess}", object.model)));
        new.sizes.push(size_text(own_box(&object, bounds)));
        new.objects.push(object);
    }
    new
}

/// The scale at which a thing at `point_m` shows well, if it is `extent_m` across at `scale`.
pub(crate) fn fitted_scale(scale: f32, extent_m: f64, point_m: DVec3, controls: &Controls) -> f32 {
    let share = extent_m as f32 / controls.camera.view_height_m(point_m);
    if FITTING_SHARES.contains(&share) { scale } else { round_number(scale * SCALED_SHARE / share) }
}

struct Layout {
    /// Of each object's foot, from the middle of them all.
    offsets_m: Vec<DVec2>,
    size_m: DVec3,
}

/// Puts the objects in rows that fill about a square.
fn lay_out(sized: &[SizedObject]) -> Layout {
    let size_of = |each: &SizedObject| {
        let Bounds { min, max } = own_box(&each.object, each.bounds);
        max - min
    };
    let sizes: Vec<DVec3> = sized.iter().map(size_of).collect();
    let gap_m = sizes.iter().map(|size| size.max_element()).sum::<f64>() / sizes.len() as f64 * 0.3;
    let row_m =
        sizes.iter().map(|size| (size.xz().max_element() + gap_m).powi(2)).sum::<f64>().sqrt();
    let (mut corner, mut whole, mut middles) = (DVec2::ZERO, DVec3::ZERO, Vec::new());
    for size in sizes {
        if corner.x > row_m {
            corner = dvec2(0.0, whole.z + gap_m);
        }
        middles.push(corner + size.xz() / 2.0);
        whole = whole.max(size + dvec3(corner.x, 0.0, corner.y));
        corner.x += size.x + gap_m;
    }
    Layout {
        offsets_m: middles.into_iter().map(|at| at - whole.xz() / 2.0).collect(),
        size_m: whole,
    }
}

fn put_foot_at(
    SizedObject { object, bounds, is_ground, .. }: &mut SizedObject,
    point_m: DVec3,
    is_chosen: bool,
    controls: &Controls,
) {
    let (Bounds { min, max }, here) = (own_box(object, *bounds), controls.space());
    let mut foot_m = here.unbend(point_m);
    object.site_deg = here.site_under(point_m);
    let on_site_m = here.moved_to(object.site_deg).adopt_place(&here, foot_m);
    if object.on_ground {
        let (size, height_at) = (max - min, |at: DVec3| controls.floor().height_m(at));
        let rise_at =
            |(x, z): (f64, f64)| height_at(foot_m + size * dvec3(x, 0.0, z)) - height_at(foot_m);
        foot_m.y = if *is_ground {
            // A scan is a ground of its own, which the terrain must not poke through.
            let shares = || (-4..=4).map(|step| f64::from(step) / 8.0);
            shares().flat_map(|x| shares().map(move |z| (x, z))).map(rise_at).fold(0.0, f64::max)
        } else if foot_m.y - height_at(foot_m) > ON_A_DECK_M && is_chosen {
            foot_m.y - height_at(foot_m)
        } else {
            sinking_m(size, foot_m, controls.floor())
        };
    }
    object.position_m = rounded_m(on_site_m.with_y(foot_m.y) - min.midpoint(max).with_y(min.y));
}

/// The height at which most of the footprint of a thing of that size touches the ground at a place, so that it does not overhang a
/// slope. It is zero or less.
pub(crate) fn sinking_m(size_m: DVec3, place_m: DVec3, floor: &Floor) -> f64 {
    let rise_at = |(x, z): (f64, f64)| {
        floor.height_m(place_m + size_m * dvec3(x, 0.0, z)) - floor.height_m(place_m)
    };
    let around = [(0.3, 0.0), (-0.3, 0.0), (0.0, 0.3), (0.0, -0.3)].map(rise_at);
    around.into_iter().fold(0.0, f64::min).max(-size_m.y * 0.15)
}
