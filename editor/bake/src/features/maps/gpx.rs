//! GPX 1.0 and 1.1: waypoints, routes and tracks. Heights and times are passed over, since a track lies on the ground.

use farfield_formats::world::Srgb;
use glam::{DVec2, dvec2};
use roxmltree::{Document, Node, ParsingOptions};

use super::vector_map::on_earth;
use super::{Geometry, MapFeature, VectorMap};

/// GPX nests five deep, and extensions a few more. The parser recurses for each level.
const MAX_DEPTH: usize = 64;

pub(super) fn read(text: &str, map: &mut VectorMap) -> Result<(), String> {
    // A declaration must come first, so blank lines before it are moved behind it, which keeps the numbers of the lines.
    let (body, blank) = (text.trim_start(), &text[..text.len() - text.trim_start().len()]);
    let text = match body.strip_prefix("<?xml").and_then(|rest| rest.split_once("?>")) {
        Some((_, rest)) => format!("{blank}{rest}"),
        None => text.into(),
    };
    if is_too_deep(&text) {
        return Err(format!("its elements are nested more than {MAX_DEPTH} deep"));
    }
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    let document = Document::parse_with_options(text.trim_end_matches(['\0', '\u{1a}']), options)
        .map_err(|fault| format!("it is not sound XML: {fault}"))?;
    let root = document.root_element();
    if root.tag_name().name() != "gpx" {
        return Err(format!(
            "it is XML, but begins with <{}> and not with <gpx>",
            root.tag_name().name()
        ));
    }
    for node in root.children() {
        let lines = match node.tag_name().name() {
            "wpt" => {
                map.features.push(feature_of(node, Geometry::Point(point_of(node)?)));
                continue;
            }
            "rte" => vec![points_in(node, "rtept")?],
            "trk" => children(node, "trkseg")
                .map(|segment| points_in(segment, "trkpt"))
                .collect::<Result<_, _>>()?,
            _ => continue,
        };
        map.features.extend(
            lines
                .into_iter()
                .filter(|line| line.len() > 1)
                .map(|line| feature_of(node, Geometry::Line(line))),
        );
    }
    Ok(())
}

fn is_too_deep(text: &str) -> bool {
    let mut depth = 0_usize;
    text.split('<').skip(1).any(|tag| {
        let is_empty = tag.split('>').next().is_some_and(|inside| inside.ends_with('/'));
        match tag.chars().next() {
            Some('/') => depth = depth.saturating_sub(1),
            Some('?' | '!') => {}
            _ => depth += usize::from(!is_empty),
        }
        depth > MAX_DEPTH
    })
}

fn children<'a, 'input>(
    node: Node<'a, 'input>,
    name: &'static str,
) -> impl Iterator<Item = Node<'a, 'input>> {
    node.children().filter(move |child| child.tag_name().name() == name)
}

fn points_in(node: Node, name: &'static str) -> Result<Vec<DVec2>, String> {
    children(node, name).map(point_of).collect()
}

fn point_of(node: Node) -> Result<DVec2, String> {
    // Some programs write the decimal comma of their language.
    let angle_deg = |name: &str| {
        let text = node
            .attribute(name)
            .ok_or_else(|| format!("<{}> has no {name}", node.tag_name().name()))?;
        text.trim()
            .replace(',', ".")
            .parse::<f64>()
            .map_err(|_| format!("{name}={text:?} is no number"))
    };
    let point =
        angle_deg("lon").and_then(|longitude| on_earth(dvec2(longitude, angle_deg("lat")?)));
    point.map_err(|fault| {
        format!("line {}: {fault}", node.document().text_pos_at(node.range().start).row)
    })
}

fn feature_of(node: Node, geometry: Geometry) -> MapFeature {
    let text_of = |name| Some(children(node, name).next()?.text()?.trim().to_owned());
    let styles = children(node, "extensions").flat_map(|extensions| extensions.descendants());
    let colour = styles.filter(|style| style.tag_name().name() == "color").find_map(|style| {
        Srgb::parse(&format!("#{}", style.text()?.trim().trim_start_matches('#')))
    });
    let description = text_of("desc").or_else(|| text_of("cmt")).unwrap_or_default();
    MapFeature {
        name: text_of("name").unwrap_or_default(),
        description,
        colour,
        ..MapFeature::of(geometry)
    }
}
