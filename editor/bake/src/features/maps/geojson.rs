//! GeoJSON (RFC 7946), and the `crs` member of the version before it, which many programs still write.

use farfield_formats::world::Srgb;
use glam::{DVec2, dvec2};
use serde_json::Value;

use super::vector_map::on_earth;
use super::{Crs, Geometry, MapFeature, VectorMap};

type Checked<T> = Result<T, String>;

const NAME_KEYS: [&str; 4] = ["name", "title", "label", "ref"];

pub(super) fn read(text: &str, map: &mut VectorMap) -> Checked<()> {
    let root: Value = serde_json::from_str(text.trim_end_matches(['\0', '\u{1a}']))
        .map_err(|fault| format!("it is not sound JSON: {fault}"))?;
    if let Some(name) =
        root["crs"]["properties"]["name"].as_str().filter(|name| !name.ends_with("CRS84"))
    {
        let code = name.rsplit(':').next().and_then(|code| code.parse().ok());
        map.crs = code.and_then(Crs::of).ok_or_else(|| {
            format!("its coordinate system {name:?} is not known; export it in WGS 84")
        })?;
    }
    add(&root, &Value::Null, map)
}

/// Adds any object of GeoJSON. `properties` are those of the feature that it is in.
fn add(object: &Value, properties: &Value, map: &mut VectorMap) -> Checked<()> {
    let each_of = |key: &str, map: &mut VectorMap| {
        list(&object[key], key)?.iter().enumerate().try_for_each(|(index, inner)| {
            add(inner, properties, map).map_err(|fault| format!("{key}[{index}]: {fault}"))
        })
    };
    let kind = object["type"].as_str().ok_or("it has no \"type\", so it is not GeoJSON")?;
    match kind {
        "FeatureCollection" => return each_of("features", map),
        "GeometryCollection" => return each_of("geometries", map),
        "Feature" if object["geometry"].is_null() => return Ok(()),
        "Feature" => return add(&object["geometry"], &object["properties"], map),
        _ => {}
    }
    let coordinates = &object["coordinates"];
    let (kind, parts) = match kind.strip_prefix("Multi") {
        Some(kind) => (kind, list(coordinates, "coordinates")?),
        None => (kind, std::slice::from_ref(coordinates)),
    };
    for part in parts {
        let geometry = geometry_of(kind, part, map)?;
        map.features.extend(geometry.map(|geometry| feature_of(geometry, properties)));
    }
    Ok(())
}

/// `None` for one with too few points to show.
fn geometry_of(kind: &str, coordinates: &Value, map: &mut VectorMap) -> Checked<Option<Geometry>> {
    let is_in_degrees = map.crs.epsg == Crs::WGS_84;
    let points = |line: &Value| {
        list(line, "coordinates")?
            .iter()
            .map(|point| point_of(point, is_in_degrees))
            .collect::<Checked<Vec<_>>>()
    };
    Ok(match kind {
        "Point" => Some(Geometry::Point(point_of(coordinates, is_in_degrees)?)),
        "LineString" => {
            Some(points(coordinates)?).filter(|line| line.len() > 1).map(Geometry::Line)
        }
        "Polygon" => {
            let [outline, holes @ ..] = list(coordinates, "coordinates")? else { return Ok(None) };
            if !holes.is_empty() {
                map.warnings.push("the holes in its areas are filled".into());
            }
            let mut corners = points(outline)?;
            let first = corners.first().copied();
            corners.pop_if(|last| Some(*last) == first);
            Some(corners).filter(|corners| corners.len() > 2).map(Geometry::Polygon)
        }
        other => return Err(format!("{other:?} is no type of GeoJSON")),
    })
}

fn list<'a>(value: &'a Value, name: &str) -> Checked<&'a [Value]> {
    value.as_array().map(Vec::as_slice).ok_or_else(|| format!("its \"{name}\" must be a list"))
}

fn point_of(value: &Value, is_in_degrees: bool) -> Checked<DVec2> {
    let number =
        |axis: usize| value[axis].as_f64().or_else(|| value[axis].as_str()?.trim().parse().ok());
    let (x, y) =
        number(0).zip(number(1)).ok_or("a position must be a list of two or three numbers")?;
    if is_in_degrees {
        on_earth(dvec2(x, y)).map_err(|fault| fault + "; export it in WGS 84, or with its \"crs\"")
    } else {
        Ok(dvec2(x, y))
    }
}

fn feature_of(geometry: Geometry, properties: &Value) -> MapFeature {
    let texts =
        properties.as_object().into_iter().flatten().filter_map(|(key, value)| {
            Some((key.to_lowercase(), value.as_str()?.trim().to_owned()))
        });
    let mut feature = MapFeature { tags: texts.collect(), ..MapFeature::of(geometry) };
    let mut first_of = |keys: &[&str]| {
        keys.iter().find_map(|&key| feature.tags.remove(key).filter(|text| !text.is_empty()))
    };
    feature.name = first_of(&NAME_KEYS).unwrap_or_default();
    feature.description = first_of(&["description", "desc"]).unwrap_or_default();
    feature.colour = first_of(&["stroke", "colour", "color"]).and_then(|text| Srgb::parse(&text));
    feature
}
