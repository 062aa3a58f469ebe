//! Which overlay covers each area, road and line.

use farfield_formats::document::{AssetPath, Modifier, PaintedSurface, Scene};
use farfield_formats::features::modifiers::{PathKind, Shape};
use farfield_formats::features::overlays::{Stripes, ZONE_SURFACES};
use farfield_formats::features::planets::Planet;
use farfield_formats::world::{Srgb, Surface};
use farfield_world::exact::rotated_x;
use farfield_world::space::Space;
use glam::dvec3;

/// The ids from here on are those that no brush paints.
pub(super) const FIRST_UNPAINTED: u8 = ZONE_SURFACES + *PaintedSurface::ID.end() + 1;

/// What an overlay with a mask shows.
#[derive(Clone, PartialEq)]
pub(super) enum Fill {
    Surface(Surface<AssetPath>, Option<Stripes>),
    Line(Srgb),
}

/// The overlays of a scene that have masks.
pub(crate) struct MaskPlan {
    pub(super) overlays: Vec<(u8, Fill)>,
    /// For each of the scene's modifiers, the id of its overlay.
    pub(crate) ids: Vec<Option<u8>>,
    /// How many modifiers have none, since the ids are used up.
    pub(super) left_out: usize,
}

impl MaskPlan {
    /// Modifiers that look alike share an overlay.
    pub(crate) fn of(scene: &Scene) -> Self {
        let painted = scene
            .surfaces
            .iter()
            .map(|each| (each.channel(), Fill::Surface(each.surface.clone(), None)));
        let (mut plan, mut free) = (
            Self { overlays: painted.collect(), ids: Vec::new(), left_out: 0 },
            FIRST_UNPAINTED..=u8::MAX,
        );
        for modifier in &scene.features {
            let id = fill_of(modifier, scene).and_then(|fill| {
                let known = plan.overlays.iter().find(|(_, own)| *own == fill).map(|&(id, _)| id);
                let id =
                    known.or_else(|| free.next().inspect(|&id| plan.overlays.push((id, fill))));
                plan.left_out += usize::from(id.is_none());
                id
            });
            plan.ids.push(id);
        }
        plan
    }
}

fn fill_of(modifier: &Modifier, scene: &Scene) -> Option<Fill> {
    let surface = || scene.surface_named(modifier.surface.as_ref()?);
    match &modifier.shape {
        _ if modifier.hidden => None,
        Shape::Path(path) if path.kind == PathKind::Line => {
            Some(Fill::Line(modifier.colour.unwrap_or(Modifier::LINE_COLOUR)))
        }
        Shape::Path(path) if path.kind == PathKind::Road => Some(Fill::Surface(surface()?, None)),
        Shape::Area(polygon) => {
            let site = Space::at(scene.planet.map(Planet::sphere), modifier.site_deg);
            let furrows = polygon.rows.zip(polygon.points_m.first()).map(|(rows, &[x, z])| {
                let per_m = rotated_x(rows.turn_deg) / f64::from(rows.spacing_m);
                let per_m = site.attitude_at([x, z].into()) * dvec3(per_m.x, 0.0, per_m.y);
                Stripes {
                    origin_m: site.to_planet(site.bend(dvec3(x, 0.0, z))).into(),
                    per_m: per_m.as_vec3().into(),
                }
            });
            Some(Fill::Surface(surface()?, furrows))
        }
        Shape::Paint(_)
        | Shape::Pin(_)
        | Shape::Stamp(_)
        | Shape::Path(_)
        | Shape::Heightmap(_) => None,
    }
}
