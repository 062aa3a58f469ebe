//! GPX and GeoJSON as people save them, and coordinate systems.

use farfield_bake::{Crs, Geometry, VectorMap};
use glam::dvec2;

use super::*;

fn read(name: &str, content: impl AsRef<[u8]>) -> farfield_bake::Result<VectorMap> {
    VectorMap::read(&TestFolder::new().write(name, content))
}

#[test]
fn a_gpx_is_read_in_any_encoding_with_each_segment_as_a_line() {
    let segment = r#"<trkseg><trkpt lat="47" lon="8"/><trkpt lat="47.5" lon="8.25"/></trkseg>"#;
    let text = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-16\"?>\r\n<gpx><trk><name>Höhenweg</name>{segment}{segment}</trk></gpx>"
    );
    let utf_16: Vec<u8> =
        [0xfeff].into_iter().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    let latin: Vec<u8> = text.chars().map(|letter| letter as u8).collect();
    for bytes in [text.clone().into_bytes(), utf_16, latin] {
        let features = read("walk.gpx", bytes).unwrap().features;
        assert_eq!((features.len(), &*features[1].name), (2, "Höhenweg"));
        assert_eq!(features[1].geometry, Geometry::Line(vec![dvec2(8.0, 47.0), dvec2(8.25, 47.5)]));
    }
}

#[test]
fn a_geojson_may_name_its_system_and_hold_several_parts_and_holes() {
    let ring = "[[2600000, 1200000], [2600100, 1200000], [2600100, 1200100], [2600000, 1200000]]";
    let crs = r#""crs": {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::2056"}}"#;
    let map = read(
        "plots.json",
        format!(
            r#"{{"type": "MultiPolygon", {crs}, "coordinates": [[{ring}, {ring}], [{ring}]]}}"#
        ),
    )
    .unwrap();
    assert_eq!(
        (map.crs.epsg, map.features.len(), map.features[0].geometry.points().len()),
        (2056, 2, 3)
    );
    assert!(map.warnings[0].contains("holes"), "{:?}", map.warnings);
}

#[test]
fn a_fault_is_told_with_its_file_and_its_place() {
    for (name, text, cause) in [
        (
            "a.gpx",
            "<gpx>\n<wpt lat=\"north\" lon=\"8\"/></gpx>",
            "line 2: lat=\"north\" is no number",
        ),
        ("b.gpx", "<gpx><trk>", "not sound XML"),
        ("c.gpx", "<gpx/>", "no track, point or area"),
        (
            "d.geojson",
            r#"{"type": "FeatureCollection", "features": [{"type": "Point", "coordinates": [600000, 200000]}]}"#,
            "features[0]: longitude 600000",
        ),
    ] {
        let error = read(name, text).unwrap_err().to_string();
        assert!(error.contains(name) && error.contains(cause), "{error}");
    }
}

#[test]
fn national_grids_and_utm_agree_with_known_points() {
    // The origin of the Swiss grid, and the equator on the central meridian of zone 32.
    for (epsg, degrees, on_grid_m) in [
        (2056, dvec2(7.438_639, 46.951_083), dvec2(2_600_000.0, 1_200_000.0)),
        (32632, dvec2(9.0, 0.0), dvec2(500_000.0, 0.0)),
    ] {
        let found_m = Crs::wgs_84().convert(degrees, &Crs::of(epsg).unwrap()).unwrap();
        assert!(found_m.distance(on_grid_m) < 2.0, "{epsg}: {found_m}");
    }
}
