//! Where an edit has changed lakes and rivers. Only the editor uses this.

use std::collections::{BTreeMap, HashSet};

use farfield_formats::features::fresh_water::{Station, Waters};
use farfield_formats::world::{Area, Site};

use super::lake_area;
use super::network::piece_area;

/// Changes that lie in one square of this side are told as one.
const SQUARE_M: f64 = 2048.0;

/// What makes a piece of a river the same as another.
#[derive(PartialEq, Eq, Hash)]
struct PieceKey<'a> {
    site_deg: [u32; 2],
    origin_m: [u64; 2],
    stations: &'a [u8],
}

fn pieces(waters: &Waters) -> impl Iterator<Item = (PieceKey<'_>, &[Station; 3])> {
    let (site_deg, origin_m) =
        (waters.site_deg.0.map(f32::to_bits), waters.origin_m.map(f64::to_bits));
    let whole = waters.stations.array_windows().filter(|piece| !piece.contains(&Station::GAP));
    whole.map(move |piece| {
        (PieceKey { site_deg, origin_m, stations: bytemuck::cast_slice(piece) }, piece)
    })
}

/// The areas in which two lists of waters may make different ground, each with the site that it counts from.
pub fn changed_waters(before: &[&Waters], after: &[&Waters]) -> Vec<(Site, Area)> {
    let mut areas = BTreeMap::<_, (Site, Area)>::new();
    for (these, others) in [(before, after), (after, before)] {
        let known: HashSet<_> =
            others.iter().flat_map(|waters| pieces(waters)).map(|(key, _)| key).collect();
        for waters in these {
            let Waters { site_deg, origin_m, .. } = **waters;
            let rivers = pieces(waters).filter(|(key, _)| !known.contains(key));
            let alike = others
                .iter()
                .filter(|other| (other.site_deg, other.origin_m) == (site_deg, origin_m));
            let known_lakes: Vec<_> = alike.flat_map(|other| &other.lakes).collect();
            let lakes = waters.lakes.iter().filter(|lake| !known_lakes.contains(lake));
            let rivers = rivers.map(|(_, piece)| piece_area(origin_m, piece));
            for area in rivers.chain(lakes.map(|lake| lake_area(origin_m, lake))) {
                let square = (
                    site_deg.0.map(f32::to_bits),
                    area.min.map(|at_m| (at_m / SQUARE_M).floor() as i64),
                );
                let (_, all) = areas.entry(square).or_insert((site_deg, area));
                *all = all.and(area);
            }
        }
    }
    areas.into_values().collect()
}
