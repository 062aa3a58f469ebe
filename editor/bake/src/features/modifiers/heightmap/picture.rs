//! Where a map or an aerial picture lies, which it tells as a heightmap does.

use std::path::Path;

use super::format::Format;
use super::sidecars::Sidecars;
use super::{GridLocation, Heightmap, image, tiff};
use crate::error::InFile;
use crate::import::Finder;
use crate::{Result, Source};

impl GridLocation {
    /// That of a picture's pixels, from its GeoTIFF tags or its world file.
    pub(crate) fn of_picture(file: &Path) -> Result<Option<Self>> {
        let finder = Finder::anywhere();
        let sidecars = &mut Sidecars::of(file, &finder);
        let mut grid = match Format::of_lone(file)? {
            Format::Tiff => tiff::header(file, sidecars)?,
            Format::Image => {
                let mut grid = image::header(file).in_file(file)?;
                sidecars.place(&mut grid)?;
                sidecars.describe(&mut grid)?;
                grid
            }
            Format::Asc | Format::Bil | Format::Exr | Format::Hgt | Format::Raw | Format::Xyz => {
                return Ok(None);
            }
        };
        grid.locate();
        Ok(grid.location)
    }

    /// Whether a file is in colours that are no heights, and says where it lies.
    pub(crate) fn is_of_a_picture(file: &Path) -> bool {
        let finder = Finder::anywhere();
        match Format::of_lone(file) {
            _ if !Source::ends_in(file, Source::IMAGE_ENDINGS) => false,
            Ok(Format::Tiff) => Heightmap::is_georeferenced(file) && tiff::is_texture(file),
            Ok(Format::Image) => {
                Sidecars::of(file, &finder).has_world_file() && !image::holds_heights(file)
            }
            Ok(_) | Err(_) => false,
        }
    }
}
