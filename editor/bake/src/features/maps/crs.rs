//! Coordinate reference systems, by their EPSG codes.

use glam::DVec2;
use proj4rs::Proj;
use proj4rs::transform::transform;

/// A coordinate reference system. Its points are an easting and a northing, or a longitude and a latitude in degrees.
#[derive(Clone, Debug)]
pub struct Crs {
    /// Its code.
    pub epsg: u16,
    projection: Proj,
}

impl Crs {
    /// The code of the longitudes and latitudes that satellite navigation gives.
    pub const WGS_84: u16 = 4326;

    /// National grids that elevation maps often come in without saying so.
    const COMMON_GRIDS: [u16; 14] =
        [21781, 2056, 27700, 2154, 28992, 31287, 31370, 2193, 3067, 3006, 5514, 2180, 3035, 3857];

    /// `None` for a code that is not known, or whose projection is not supported.
    pub fn of(epsg: u16) -> Option<Self> {
        Some(Self { epsg, projection: Proj::from_epsg_code(epsg).ok()? })
    }

    /// That of satellite navigation.
    pub fn wgs_84() -> Self {
        Self::of(Self::WGS_84).expect("it is in the table")
    }

    /// The systems that a map of the place at that longitude and latitude is likely to be in: its UTM zone and those beside it,
    /// and some national grids.
    pub(super) fn likely_at(place_deg: DVec2) -> impl Iterator<Item = Self> {
        let zone = ((place_deg.x + 180.0) / 6.0) as u16;
        let first = if place_deg.y < 0.0 { 32_701 } else { 32_601 };
        [zone, zone + 59, zone + 1]
            .map(|zone| first + zone % 60)
            .into_iter()
            .chain(Self::COMMON_GRIDS)
            .filter_map(Self::of)
    }

    /// One of its points in another system. `None` where either has no such point.
    pub fn convert(&self, point: DVec2, to: &Self) -> Option<DVec2> {
        if self.epsg == to.epsg {
            return Some(point);
        }
        let point = if self.projection.is_latlong() { point.map(f64::to_radians) } else { point };
        let mut point = (point.x, point.y, 0.0);
        transform(&self.projection, &to.projection, &mut point).ok()?;
        let point = DVec2::new(point.0, point.1);
        Some(if to.projection.is_latlong() { point.map(f64::to_degrees) } else { point })
            .filter(|point| point.is_finite())
    }
}
