//! SRTM tiles: one degree square, with samples on all four edges.

use std::fs;
use std::path::Path;

use super::geo::metres_per_degree;
use super::{Checked, Grid, Number, check_sides, read_exactly};

pub(super) fn read(file: &Path) -> Checked<Grid> {
    let length = fs::metadata(file)?.len() as usize;
    let side = (length / 2).isqrt();
    if side * side * 2 != length {
        return Err(format!(
            "its {length} bytes are not a square of 16-bit samples: it may be cut short"
        )
        .into());
    }
    check_sides(side, side)?;
    let bytes = read_exactly(file, length)?;
    let height = |&pair| match i16::from_be_bytes(pair) {
        i16::MIN => f32::NAN,
        height => height.into(),
    };
    let spacing_m = southern_edge_deg(file)
        .map(|edge| metres_per_degree(edge + 0.5).map(|metres| metres / (side - 1) as f64));
    let unplaced = "its name has no place like N46E007, so the distance between samples is unknown";
    Ok(Grid {
        width: side,
        height: side,
        values: bytes.as_chunks().0.iter().map(height).collect(),
        number: Number::Signed,
        is_surveyed: true,
        spacing_m,
        warnings: spacing_m.is_none().then(|| unplaced.into()).into_iter().collect(),
    })
}

fn southern_edge_deg(file: &Path) -> Option<f64> {
    let name = file.file_stem()?.to_string_lossy().to_uppercase().replace('_', "");
    name.as_bytes().windows(5).find_map(|place| {
        let &[
            side @ (b'N' | b'S'),
            tens @ b'0'..=b'9',
            ones @ b'0'..=b'9',
            b'E' | b'W',
            b'0'..=b'9',
        ] = place
        else {
            return None;
        };
        let degrees = f64::from((tens - b'0') * 10 + (ones - b'0'));
        Some(if side == b'S' { -degrees } else { degrees })
            .filter(|edge| (-90.0..90.0).contains(edge))
    })
}
