//! Terrain for other programs: a heightmap or a mesh.

mod globe;
mod mesh;

pub use globe::export_planet;

use std::io::Cursor;
use std::path::Path;

use farfield_formats::document::write_atomically;
use farfield_formats::features::modifiers::{ByteOrder, RawLayout, RawSample};
use farfield_formats::world::{COORDINATE_M, Site};
use farfield_world::{Generator, Grid, Land, Samples};
use glam::DVec3;
use image::{ImageBuffer, ImageFormat, Luma};

use crate::error::InFile;
use crate::import::ending_of;
use crate::{Error, Georeference, Result};
use mesh::Mesh;

const MAX_HEIGHTMAP_SIDE: usize = 16_384;

/// The largest grid that stays within the limit of 20 million triangles.
const MAX_MESH_SIDE: usize = 3163;

/// Sampled at a time, between two reports of progress.
const BAND_ROWS: usize = 64;

/// A square of the world, and how finely to sample it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Region {
    /// On a planet, what X and Z count from.
    pub site_deg: Site,
    /// The lowest X and Z.
    pub corner_m: [f64; 2],
    /// The length of a side. The first and last samples lie on the edges.
    pub size_m: f64,
    /// Along each side.
    pub samples: usize,
}

/// Which heights are written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Heights {
    /// Those of the ground, under water too.
    Ground,
    /// Those of the surface of the sea, of lakes and of rivers, with NaN where it is dry.
    Water {
        /// That of the world's sea, if it has one.
        sea_level_m: Option<f32>,
    },
}

impl Heights {
    fn of(self, Samples { heights_m, water, .. }: Samples) -> Vec<f32> {
        let Self::Water { sea_level_m } = self else { return heights_m };
        let surface_m = |(index, ground_m): (usize, f32)| {
            let level_m = water
                .get(index)
                .map_or(f32::MIN, |own| own.level_m)
                .max(sea_level_m.unwrap_or(f32::MIN));
            if level_m > ground_m { level_m } else { f32::NAN }
        };
        heights_m.into_iter().enumerate().map(surface_m).collect()
    }

    fn check_for(self, format: Format, file: &Path) -> Result<()> {
        if self != Self::Ground && format != Format::R32 {
            return Err(Error::new(
                file,
                "the name must end in .r32, since no other format can tell dry ground from water",
            ));
        }
        Ok(())
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    R32,
    R16,
    Png,
    Obj,
    Glb,
}

/// Heights in rows of `width` samples.
struct HeightRows<'a> {
    heights_m: &'a [f32],
    width: usize,
}

impl Format {
    /// The format that `file`'s ending names, if it can take so many samples. `limits` are the most for a heightmap and
    /// for a mesh.
    fn of(file: &Path, samples: usize, limits: [usize; 2]) -> Result<Self> {
        let format = match ending_of(file).as_str() {
            "r32" => Self::R32,
            "r16" => Self::R16,
            "png" => Self::Png,
            "obj" => Self::Obj,
            "glb" => Self::Glb,
            _ => {
                return Err(Error::new(
                    file,
                    "the name must end in .r32, .r16, .png, .obj or .glb",
                ));
            }
        };
        let limit = limits[usize::from(format.is_mesh())];
        if !(2..=limit).contains(&samples) {
            return Err(Error::new(
                file,
                format!("samples is {samples}, but must be from 2 to {limit} for this format"),
            ));
        }
        Ok(format)
    }

    fn is_mesh(self) -> bool {
        matches!(self, Self::Obj | Self::Glb)
    }

    /// Writes rows of heights, or else the mesh. Returns the lowest and the highest.
    fn write(
        self,
        file: &Path,
        HeightRows { heights_m, width }: HeightRows,
        mesh: impl FnOnce() -> Mesh,
        region_m: Option<[f64; 3]>,
    ) -> Result<[f32; 2]> {
        let [low, high] =
            [f32::min, f32::max].map(|pick| heights_m.iter().copied().reduce(pick).unwrap_or(0.0));
        // Level ground gives NaN, which casts to 0.
        let levels =
            heights_m.iter().map(|height| ((height - low) / (high - low) * 65535.0).round() as u16);
        let bytes = match self {
            Self::R32 => heights_m.iter().flat_map(|height| height.to_le_bytes()).collect(),
            Self::R16 => levels.flat_map(u16::to_le_bytes).collect(),
            Self::Png => png(width as u32, levels.collect()).in_file(file)?,
            Self::Obj => mesh().obj().in_file(file)?.into_bytes(),
            Self::Glb => mesh().glb(),
        };
        write_atomically(file, &bytes).in_file(file)?;
        if !self.is_mesh() {
            let sample = [(Self::R32, RawSample::F32), (Self::R16, RawSample::U16)]
                .into_iter()
                .find(|(raw, _)| *raw == self);
            let layout = sample.map(|(_, sample)| RawLayout {
                width: Some(width as u32),
                sample: Some(sample),
                order: Some(ByteOrder::Little),
                encoding: None,
            });
            Georeference {
                region_m,
                heights_m: Some([low, high]).filter(|_| !low.is_nan()),
                layout: layout.unwrap_or_default(),
            }
            .note_beside(file)?;
        }
        Ok([low, high])
    }
}

/// Writes `region` in the format that `file`'s ending names. Returns the lowest and the highest
/// height, which 0 and 65,535 stand for in the 16-bit formats. They are NaN if there is no water to write.
/// `progress` hears of each row.
/// Heights get a note beside them, by which an import puts them back in their place.
pub fn export(
    land: &Land,
    heights: Heights,
    region: Region,
    file: &Path,
    mut progress: impl FnMut(usize),
) -> Result<[f32; 2]> {
    let (format, side) =
        (Format::of(file, region.samples, [MAX_HEIGHTMAP_SIDE, MAX_MESH_SIDE])?, region.samples);
    heights.check_for(format, file)?;
    let mut edges = region.corner_m.into_iter().flat_map(|low| [low, low + region.size_m]);
    if !(region.size_m > 0.0 && edges.all(|edge| COORDINATE_M.contains(&edge))) {
        return Err(Error::new(
            file,
            "the region must have a size above 0, and lie within 10,000 km of the origin",
        ));
    }

    let grid = Grid {
        origin_m: region.corner_m,
        step_m: region.size_m / (side - 1) as f64,
        count: [side; 2],
    };
    let (generator, mut heights_m) =
        (Generator::of(land).at_site(region.site_deg), Vec::with_capacity(side * side));
    for row in (0..side).step_by(BAND_ROWS) {
        let band =
            Grid { origin_m: grid.point(0, row), count: [side, BAND_ROWS.min(side - row)], ..grid };
        heights_m.extend(heights.of(generator.sample(&band)));
        progress(row + band.count[1]);
    }
    let region_m = Some([region.corner_m[0], region.corner_m[1], region.size_m]);
    format.write(
        file,
        HeightRows { heights_m: &heights_m, width: side },
        || mesh_of(&grid, &heights_m),
        region_m,
    )
}

fn png(width: u32, levels: Vec<u16>) -> image::ImageResult<Vec<u8>> {
    let mut bytes = Cursor::new(Vec::new());
    let image = ImageBuffer::<Luma<u16>, _>::from_raw(width, levels.len() as u32 / width, levels)
        .expect("there is a level for each sample");
    image.write_to(&mut bytes, ImageFormat::Png)?;
    Ok(bytes.into_inner())
}

/// Two triangles for each cell, facing up.
fn mesh_of(grid: &Grid, heights_m: &[f32]) -> Mesh {
    let (side, point) =
        (grid.count[0] as u32, |[x, z]: [f64; 2], y: f32| DVec3::new(x, y.into(), z));
    let firsts = (0..side - 1).flat_map(|row| (0..side - 1).map(move |column| row * side + column));
    let place = |index: usize| grid.point(index % grid.count[0], index / grid.count[0]);
    Mesh {
        origin_m: point(grid.origin_m, 0.0),
        positions_m: heights_m
            .iter()
            .enumerate()
            .map(|(index, &y)| point(place(index), y))
            .collect(),
        triangles: firsts
            .flat_map(|first| {
                [[first, first + side, first + side + 1], [first, first + side + 1, first + 1]]
            })
            .collect(),
    }
}
