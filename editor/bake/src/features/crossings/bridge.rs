//! A masonry bridge, made to measure: a row of arches under a deck with parapets.

use std::hash::{DefaultHasher, Hash, Hasher};

use farfield_formats::document::{AssetPath, Material, Object, Scene};
use farfield_formats::features::procedural_materials::BuiltIn;
use farfield_formats::world::Site;
use farfield_world::WaterColumn;
use farfield_world::space::Space;
use glam::{DVec2, DVec3, Vec3Swizzles, dvec2, dvec3};

use super::road::RoadPlace;
use crate::assembly::Assembly;
use crate::features::models::FlatMesh;
use crate::{Asset, Library, Owner, Source};

/// The scene's material of this name covers its bridges. Without one, they are of rubble stone.
const MATERIAL: &str = "Bridge";

/// The models of bridges have names that begin so. No file has, since they have no ending.
const PREFIX: &str = "bridge:";

/// The height and the thickness of a parapet.
const PARAPET_M: [f64; 2] = [0.9, 0.45];

/// From the deck to the crown of an arch.
const CROWN_M: f64 = 0.55;

/// The deck lies this far over the road at its ends, so that the two do not flicker.
const LIFT_M: f64 = 0.06;

/// Straight pieces around an arch.
const ARCH_PIECES: usize = 12;

#[derive(Clone, Debug)]
pub(crate) struct Bridge {
    site_deg: Site,
    /// Evenly spaced places along the middle of its deck.
    deck_m: Vec<DVec3>,
    width_m: f64,
    /// The lowest of the water and of the bed under it.
    water_m: f64,
    bed_m: f64,
}

/// Where the bridge is cut across.
#[derive(Clone, Copy)]
struct Cut {
    /// The share of the way along.
    along: f64,
    /// The height of its underside.
    soffit_m: f64,
}

impl Bridge {
    /// From the first of some places of a road to the last, over those columns. Its middle is higher than `clear_m`.
    pub(super) fn along(
        site_deg: Site,
        places: &[RoadPlace],
        columns: &[WaterColumn],
        clear_m: f64,
    ) -> Self {
        let (first_m, last_m) = (places[0].at_m, places[places.len() - 1].at_m);
        let length_m =
            crate::polyline::length_m(&Vec::from_iter(places.iter().map(|place| place.at_m)));
        let camber_m = (clear_m + 1.2 - first_m.y.midpoint(last_m.y)).max(0.3).min(0.04 * length_m);
        let deck = |(index, place): (usize, &RoadPlace)| {
            let along = index as f64 / (places.len() - 1).max(1) as f64;
            place.at_m.with_y(
                first_m.lerp(last_m, along).y + LIFT_M + 4.0 * camber_m * along * (1.0 - along),
            )
        };
        let lowest_m = |of: fn(&WaterColumn) -> f32| {
            f64::from(columns.iter().map(of).fold(f32::MAX, f32::min))
        };
        Self {
            site_deg,
            deck_m: places.iter().enumerate().map(deck).collect(),
            width_m: places.iter().map(|place| place.width_m).fold(0.0, f32::max).into(),
            water_m: lowest_m(|column| column.surface_m),
            bed_m: lowest_m(|column| column.bed_m),
        }
    }

    fn deck_at_m(&self, along: f64) -> DVec3 {
        let at = along.clamp(0.0, 1.0) * (self.deck_m.len() - 1) as f64;
        let before = (at as usize).min(self.deck_m.len() - 2);
        self.deck_m[before].lerp(self.deck_m[before + 1], at - before as f64)
    }

    /// An abutment, and then an arch and a pier in turn. A pier's face is two cuts at one place.
    fn cuts(&self) -> Vec<Cut> {
        let length_m = crate::polyline::length_m(&self.deck_m);
        let (abutment_m, footing_m) = ((0.15 * length_m).min(3.5), self.bed_m - 1.5);
        let widest_m =
            (2.2 * (self.deck_at_m(0.5).y - self.water_m)).max(length_m / 40.0).clamp(13.0, 80.0);
        let arches = ((length_m - 2.0 * abutment_m) / widest_m).ceil().max(1.0);
        let bay_m = (length_m - 2.0 * abutment_m) / arches;
        let pier_m = if arches > 1.0 { 0.15 * bay_m } else { 0.0 };
        let solid = |at_m: f64| Cut { along: at_m / length_m, soffit_m: footing_m };
        let mut cuts = vec![solid(0.0)];
        for arch in 0..arches as usize {
            let (middle_m, half_m) =
                (abutment_m + bay_m * (arch as f64 + 0.5), (bay_m - pier_m) / 2.0);
            cuts.push(solid(middle_m - half_m));
            for piece in 0..=ARCH_PIECES {
                let way =
                    DVec2::from_angle(std::f64::consts::PI * piece as f64 / ARCH_PIECES as f64);
                let along = (middle_m - half_m * way.x) / length_m;
                let crown_m = self.deck_at_m(along).y - CROWN_M;
                let rise_m = (crown_m - self.water_m).clamp(0.2, half_m);
                cuts.push(Cut {
                    along,
                    soffit_m: (crown_m - rise_m * (1.0 - way.y)).max(footing_m),
                });
            }
            cuts.push(solid(middle_m + half_m));
        }
        cuts.push(solid(length_m));
        cuts
    }

    /// Its origin is the start of its deck, and its axes are those of what stands upright there.
    fn mesh(&self, space: &Space) -> FlatMesh {
        let (site, origin_m) = (space.moved_to(self.site_deg), self.deck_m[0]);
        let to_own = if site.is_round() {
            site.attitude_at(origin_m.xz()).inverse() * glam::DQuat::from_mat3(&site.axes())
        } else {
            glam::DQuat::IDENTITY
        };
        let (inner_m, outer_m) = (self.width_m / 2.0, self.width_m / 2.0 + PARAPET_M[1]);
        let ring = |&Cut { along, soffit_m }: &Cut| {
            let deck_m = self.deck_at_m(along);
            let right = (self.deck_at_m(along + 0.02) - self.deck_at_m(along - 0.02))
                .xz()
                .normalize_or(DVec2::X)
                .perp();
            let top_m = deck_m.y + PARAPET_M[0];
            let half = [
                dvec2(outer_m, soffit_m),
                dvec2(outer_m, top_m),
                dvec2(inner_m, top_m),
                dvec2(inner_m, deck_m.y),
            ];
            let corners = half
                .into_iter()
                .chain(half.into_iter().rev().map(|corner| corner * dvec2(-1.0, 1.0)));
            let point = |corner: DVec2| {
                let place_m = deck_m.xz() + right * corner.x;
                to_own * (site.bend(dvec3(place_m.x, corner.y, place_m.y)) - site.bend(origin_m))
            };
            Vec::from_iter(corners.map(point))
        };
        let (rings, mut mesh) = (Vec::from_iter(self.cuts().iter().map(ring)), FlatMesh::default());
        for [from, to] in rings.array_windows() {
            for (side, next) in (0..from.len()).map(|side| (side, (side + 1) % from.len())) {
                mesh.quad([from[side], to[side], to[next], from[next]]);
            }
        }
        for (end, is_first) in [(&rings[0], true), (&rings[rings.len() - 1], false)] {
            for mut corners in [[0, 1, 2, 3], [4, 5, 6, 7], [0, 3, 4, 7]] {
                if !is_first {
                    corners.reverse();
                }
                mesh.quad(corners.map(|corner| end[corner]));
            }
        }
        mesh
    }

    fn model(&self, space: &Space) -> AssetPath {
        let mut hasher = DefaultHasher::new();
        let numbers = self.deck_m.iter().flat_map(DVec3::to_array).chain([
            self.width_m,
            self.water_m,
            self.bed_m,
            space.radius_m(),
        ]);
        numbers.for_each(|number| number.to_bits().hash(&mut hasher));
        format!("{PREFIX}{:016x}", hasher.finish()).try_into().expect("it has no folders")
    }
}

/// Adds an object to `scene` for each bridge, and gives the library their models in the place of those of earlier bridges.
pub(in crate::features) fn add_objects(
    scene: &mut Scene,
    library: &mut Library,
    assembly: &mut Assembly,
) {
    let (space, mut known) = (assembly.space(), std::collections::BTreeMap::new());
    known.extend(library.assets.extract_if(
        ..,
        |source, _| matches!(source, Source::Model(path) if path.as_str().starts_with(PREFIX)),
    ));
    let bridges = std::mem::take(&mut assembly.indices.bridges);
    if !bridges.is_empty() && scene.material(MATERIAL).is_none() {
        scene.materials.push(Material::built_in(MATERIAL.into(), BuiltIn::Cobble));
    }
    for (road, bridge) in bridges.into_iter().filter(|(_, bridge)| bridge.deck_m.len() > 1) {
        let source = Source::Model(bridge.model(&space));
        let Some(asset) = known
            .remove(&source)
            .or_else(|| Asset::generated(source.path(), bridge.mesh(&space)).ok())
        else {
            continue;
        };
        let slots = asset.as_model().into_iter().flat_map(|model| &model.slots);
        scene.objects.push(Object {
            site_deg: bridge.site_deg,
            position_m: bridge.deck_m[0].into(),
            materials: slots.map(|slot| (slot.name.clone(), MATERIAL.into())).collect(),
            ..Object::of(source.path().clone())
        });
        assembly.baked.owners.push(Owner::Road(road));
        library.assets.insert(source, asset);
    }
}
