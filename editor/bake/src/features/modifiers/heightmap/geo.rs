//! Where a GeoTIFF lies on the Earth: which way is north, and how far apart its samples are.

use glam::DVec2;
use tiff::decoder::ifd::Value;
use tiff::tags::Tag;

use super::tiff::{Tiff, plainly};
use super::{Checked, Grid};

/// The ellipsoid of WGS 84.
const EQUATOR_RADIUS_M: f64 = 6_378_137.0;
const ECCENTRICITY_SQUARED: f64 = 0.006_694_379_990_14;

const MODEL_TYPE_KEY: u16 = 1024;
const GEOGRAPHIC_SYSTEM_KEY: u16 = 2048;
const ANGLE_UNIT_KEY: u16 = 2054;
const PROJECTION_KEY: u16 = 3072;
const LENGTH_UNIT_KEY: u16 = 3076;
const HEIGHT_UNIT_KEY: u16 = 4099;

const GEOGRAPHIC_MODEL: u16 = 2;
const WEB_MERCATOR: u16 = 3857;
const METRE: u16 = 9001;
const FOOT: u16 = 9002;
const SURVEY_FOOT: u16 = 9003;
const KILOMETRE: u16 = 9036;
const RADIAN: u16 = 9101;
const DEGREE: u16 = 9102;
const ARC_SECOND: u16 = 9104;

/// In the map's own units, with x to the east and y to the north.
#[derive(Default)]
pub(super) struct Place {
    column_step: DVec2,
    row_step: DVec2,
    centre: Option<DVec2>,
}

impl Place {
    /// Reads the GeoTIFF tags, and sets the spacing of `grid`. A plain TIFF has steps of zero.
    pub(super) fn of(tiff: &mut Tiff, grid: &mut Grid) -> Checked<Self> {
        let keys = tiff.find_tag_unsigned_vec(Tag::GeoKeyDirectoryTag).map_err(plainly)?;
        let mut numbers = |tag| {
            let found = tiff.find_tag(tag).and_then(|tag| tag.map(Value::into_f64_vec).transpose());
            found.map(Option::unwrap_or_default).map_err(plainly)
        };
        let (scale, ties) = (numbers(Tag::ModelPixelScaleTag)?, numbers(Tag::ModelTiepointTag)?);
        let matrix = numbers(Tag::ModelTransformationTag)?;
        grid.is_surveyed = keys.is_some() || scale.len() + ties.len() + matrix.len() > 0;

        // The tie joins a place in the raster to one on the map.
        let (column_step, row_step, tie) = match (&scale[..], &matrix[..]) {
            (&[x, y, ..], _) => {
                let tie = ties.first_chunk().map(|&[column, row, _, x, y]| [column, row, x, y]);
                (DVec2::new(x, 0.0), DVec2::new(0.0, -y), tie)
            }
            (_, &[xx, xy, _, x, yx, yy, _, y, ..]) => {
                (DVec2::new(xx, yx), DVec2::new(xy, yy), Some([0.0, 0.0, x, y]))
            }
            _ => return Ok(Self::default()),
        };
        let centre = tie.map(|[column, row, x, y]| {
            DVec2::new(x, y)
                + column_step * (grid.width as f64 / 2.0 - column)
                + row_step * (grid.height as f64 / 2.0 - row)
        });
        let place = Self { column_step, row_step, centre };
        grid.spacing_m = (place.metres_per_unit(&keys.unwrap_or_default(), &mut grid.warnings))
            .map(|unit| [column_step, row_step].map(|step| (step * unit).length()))
            .filter(|spacing| spacing.iter().all(|metres| metres.is_normal()));
        if grid.spacing_m.is_none() {
            grid.warnings.push("its scale, unit or latitude is unusable, so the distance between samples is unknown".into());
        }
        if column_step.y.abs() > column_step.x.abs() * 1e-3 {
            grid.warnings.push("its grid is turned from north, and was not turned back".into());
        }
        Ok(place)
    }

    fn metres_per_unit(&self, keys: &[u16], warnings: &mut Vec<String>) -> Option<DVec2> {
        // After a header, each entry is its key, where its value is (0 for here), a count, a value.
        let entries = || keys.as_chunks::<4>().0.iter().skip(1);
        let key = |key| entries().find(|entry| entry[..2] == [key, 0]).map(|entry| entry[3]);
        if matches!(key(HEIGHT_UNIT_KEY).or(key(LENGTH_UNIT_KEY)), Some(FOOT | SURVEY_FOOT)) {
            warnings.push("its heights seem to be in feet, and were not converted".into());
        }
        let fits_degrees = |centre: DVec2| centre.x.abs() <= 360.0 && centre.y.abs() <= 90.0;
        let is_in_angles = match key(MODEL_TYPE_KEY) {
            Some(model) => model == GEOGRAPHIC_MODEL,
            None if key(PROJECTION_KEY).or(key(LENGTH_UNIT_KEY)).is_some() => false,
            None if key(GEOGRAPHIC_SYSTEM_KEY).is_some() => true,
            None if self.column_step.length() < 0.01 && self.centre.is_some_and(fits_degrees) => {
                warnings.push("it names no unit, and its scale was taken to be in degrees".into());
                true
            }
            None => false,
        };
        if is_in_angles {
            let degrees = match key(ANGLE_UNIT_KEY).unwrap_or(DEGREE) {
                DEGREE => 1.0,
                RADIAN => 1_f64.to_degrees(),
                ARC_SECOND => 1.0 / 3600.0,
                _ => return None,
            };
            let latitude_deg = self.centre?.y * degrees;
            return (latitude_deg.abs() < 90.0)
                .then(|| DVec2::from(metres_per_degree(latitude_deg)) * degrees);
        }
        if key(PROJECTION_KEY) == Some(WEB_MERCATOR) {
            // Its metres are true only at the equator.
            return Some(DVec2::splat(1.0 / (self.centre?.y / EQUATOR_RADIUS_M).cosh()));
        }
        Some(DVec2::splat(match key(LENGTH_UNIT_KEY).unwrap_or(METRE) {
            METRE => 1.0,
            FOOT => 0.3048,
            SURVEY_FOOT => 1200.0 / 3937.0,
            KILOMETRE => 1000.0,
            _ => return None,
        }))
    }

    pub(super) fn turn_north_up(&self, grid: &mut Grid) {
        let (starts_south, starts_east) = (self.row_step.y > 0.0, self.column_step.x < 0.0);
        // This mirrors the rows too.
        if starts_south {
            grid.values.reverse();
        }
        if starts_south != starts_east {
            grid.values.chunks_mut(grid.width).for_each(<[f32]>::reverse);
        }
    }
}

/// Along the parallel, and along the meridian.
pub(super) fn metres_per_degree(latitude_deg: f64) -> [f64; 2] {
    let (sin, cos) = latitude_deg.to_radians().sin_cos();
    let squash = 1.0 - ECCENTRICITY_SQUARED * sin * sin;
    let normal_m = EQUATOR_RADIUS_M / squash.sqrt();
    [normal_m * cos, normal_m * (1.0 - ECCENTRICITY_SQUARED) / squash].map(f64::to_radians)
}
