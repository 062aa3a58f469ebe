//! Between a scene's places and the coordinates of its elevation map.

use farfield_formats::document::Scene;
use farfield_formats::features::modifiers::Shape;
use farfield_formats::world::Site;
use farfield_world::features::modifiers::Placement;
use glam::{DVec2, dvec2};

use super::Crs;
use crate::{GridLocation, Library, MapUnit};

/// The coordinates that a georeferenced heightmap gives the ground under it and around it. They follow it when it is moved,
/// turned or scaled.
#[derive(Clone, Debug)]
pub struct MapFrame {
    /// The heightmap's index among the scene's features.
    pub feature: usize,
    /// On a planet, what its places count from.
    pub site_deg: Site,
    /// `None` if neither the file nor the scene names one that is known.
    pub crs: Option<Crs>,
    /// Whether its coordinates are a longitude and a latitude.
    pub is_in_degrees: bool,
    placement: Placement,
    /// The coordinates of its north-west sample, and from there to the south-east one.
    corner: DVec2,
    diagonal: DVec2,
}

impl GridLocation {
    /// The coordinates at a column and a row. They are in degrees if they are angles.
    pub fn coordinates_at(&self, sample: DVec2) -> DVec2 {
        let unit = if let MapUnit::Degrees(degrees) = self.unit { degrees } else { 1.0 };
        (DVec2::from(self.origin) + sample * dvec2(self.step[0], -self.step[1])) * unit
    }

    /// Its coordinate system, if that is known. Angles with no code are taken for those of WGS 84.
    pub fn crs(&self) -> Option<Crs> {
        self.epsg
            .and_then(Crs::of)
            .or_else(|| matches!(self.unit, MapUnit::Degrees(_)).then(Crs::wgs_84))
    }
}

impl MapFrame {
    /// One for each heightmap of the scene that is baked, and says where it lies.
    pub fn all_of(scene: &Scene, library: &Library) -> Vec<Self> {
        let frames = scene.features.iter().enumerate().filter_map(|(feature, modifier)| {
            let Shape::Heightmap(map) = &modifier.shape else { return None };
            let baked = library.heightmap(map)?;
            let (location, last) =
                (baked.location?, DVec2::from(baked.samples.map(|count| count as f64 - 1.0)));
            let corner = location.coordinates_at(DVec2::ZERO);
            Some(Self {
                feature,
                site_deg: modifier.site_deg,
                crs: modifier.epsg.map_or_else(|| location.crs(), Crs::of),
                is_in_degrees: matches!(location.unit, MapUnit::Degrees(_)),
                placement: Placement::of(map),
                corner,
                diagonal: location.coordinates_at(last) - corner,
            })
        });
        frames.collect()
    }

    /// The map's coordinates at X and Z of a place.
    pub fn coordinates_at(&self, place_m: DVec2) -> DVec2 {
        self.corner + self.placement.shares(place_m) * self.diagonal
    }

    /// The longitude and the latitude there, if the map's system is known.
    pub fn degrees_at(&self, place_m: DVec2) -> Option<DVec2> {
        self.crs.as_ref()?.convert(self.coordinates_at(place_m), &Crs::wgs_84())
    }

    /// X and Z of a point of `from`, or without that of the map's own system. `None` if it cannot be converted.
    pub fn place_of(&self, point: DVec2, from: Option<&Crs>) -> Option<DVec2> {
        let own = from.map_or(Some(point), |from| from.convert(point, self.crs.as_ref()?))?;
        Some(self.placement.in_world((own - self.corner) / self.diagonal))
    }

    /// How far outside the map a place lies, in lengths of its sides. It is zero on the map.
    pub fn outside_by(&self, place_m: DVec2) -> f64 {
        ((self.placement.shares(place_m) - 0.5).abs() - 0.5).max_element().max(0.0)
    }

    /// The middle of the map.
    pub fn centre_m(&self) -> DVec2 {
        self.placement.in_world(DVec2::splat(0.5))
    }

    /// The same frame in the first likely system that puts one of some points of `from` on the map.
    pub fn guessed_from(&self, points: &[DVec2], from: &Crs) -> Option<Self> {
        Crs::likely_at(from.convert(*points.first()?, &Crs::wgs_84())?).find_map(|crs| {
            let frame = Self { crs: Some(crs), ..self.clone() };
            let is_on_map = |&point: &DVec2| {
                frame
                    .place_of(point, Some(from))
                    .is_some_and(|place_m| frame.outside_by(place_m) == 0.0)
            };
            points.iter().step_by(points.len() / 50 + 1).any(is_on_map).then_some(frame)
        })
    }
}
