//! The tracks, points and areas of a GPX or a GeoJSON file.

use std::collections::BTreeMap;
use std::fs;
use std::io::Read;
use std::path::Path;

use farfield_formats::document::decode_text;
use farfield_formats::world::Srgb;
use glam::DVec2;

use super::{Crs, geojson, gpx};
use crate::error::InFile;
use crate::{Error, Result, Source};

const MAX_BYTES: u64 = 64 << 20;

/// What a file has to put on a map.
#[derive(Clone, Debug)]
pub struct VectorMap {
    /// What its points are in.
    pub crs: Crs,
    /// There is at least one.
    pub features: Vec<MapFeature>,
    /// What was passed over.
    pub warnings: Vec<String>,
}

/// One thing on a map.
#[derive(Clone, Debug, PartialEq)]
pub struct MapFeature {
    /// It may be empty.
    pub name: String,
    /// Plain text about it.
    pub description: String,
    /// The colour that the file gives it.
    pub colour: Option<Srgb>,
    /// Its other properties that are text, such as OpenStreetMap's `landuse`.
    pub tags: BTreeMap<String, String>,
    /// Where it is.
    pub geometry: Geometry,
}

/// Points are an easting and a northing, or a longitude and a latitude.
#[derive(Clone, Debug, PartialEq)]
pub enum Geometry {
    /// A place.
    Point(DVec2),
    /// At least two points.
    Line(Vec<DVec2>),
    /// At least three corners, of which the last is not the first.
    Polygon(Vec<DVec2>),
}

impl Geometry {
    /// All of its points.
    pub fn points(&self) -> &[DVec2] {
        match self {
            Self::Point(point) => std::slice::from_ref(point),
            Self::Line(points) | Self::Polygon(points) => points,
        }
    }
}

impl MapFeature {
    pub(super) fn of(geometry: Geometry) -> Self {
        let (name, description, colour, tags) = Default::default();
        Self { name, description, colour, tags, geometry }
    }
}

impl VectorMap {
    /// The endings of such files. One that ends in `.json` is told by its content.
    pub const ENDINGS: &[&str] = &["gpx", "geojson"];

    /// Whether a file is one, to judge by its name and its start.
    pub fn is_one(file: &Path) -> bool {
        let is_geojson = || {
            let mut start = Vec::new();
            _ = fs::File::open(file).and_then(|file| file.take(4096).read_to_end(&mut start));
            let text = decode_text(&start);
            ["\"FeatureCollection\"", "\"Feature\"", "\"coordinates\""]
                .iter()
                .any(|word| text.contains(word))
        };
        Source::ends_in(file, Self::ENDINGS) || Source::ends_in(file, &["json"]) && is_geojson()
    }

    /// The content decides which of the two it is.
    pub fn read(file: &Path) -> Result<Self> {
        if fs::metadata(file).in_file(file)?.len() > MAX_BYTES {
            return Err(Error::new(
                file,
                "it is larger than the limit of 64 MB; export less of it",
            ));
        }
        let text = decode_text(&fs::read(file).in_file(file)?);
        let mut map = Self { crs: Crs::wgs_84(), features: Vec::new(), warnings: Vec::new() };
        match text.trim_start().chars().next() {
            Some('<') => gpx::read(&text, &mut map),
            Some('{') => geojson::read(&text, &mut map),
            Some(_) => Err("it is neither GPX nor GeoJSON, which begin with < and with {".into()),
            None => Err("it is empty".into()),
        }
        .in_file(file)?;
        if map.features.is_empty() {
            return Err(Error::new(file, "it has no track, point or area"));
        }
        map.warnings.dedup();
        map.warnings =
            map.warnings.iter().map(|warning| Error::new(file, warning).to_string()).collect();
        Ok(map)
    }
}

/// Checks a longitude and a latitude.
pub(super) fn on_earth(point: DVec2) -> std::result::Result<DVec2, String> {
    if point.x.abs() <= 360.0 && point.y.abs() <= 90.0 {
        return Ok(point);
    }
    Err(format!("longitude {} and latitude {} are no place on Earth", point.x, point.y))
}
