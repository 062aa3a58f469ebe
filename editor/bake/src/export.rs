//! Terrain for other programs: a heightmap or a mesh.

use std::fmt::Write;
use std::io::Cursor;
use std::path::Path;

use farfield_formats::document::write_atomically;
use farfield_formats::world::{ByteOrder, COORDINATE_M, RawLayout, RawSample};
use farfield_world::{Generator, Grid, Land};
use glam::vec3;
use image::{ImageBuffer, ImageFormat, Luma};

use crate::error::InFile;
use crate::{Error, Result, Whereabouts};

const MAX_HEIGHTMAP_SIDE: usize = 16_384;

/// The largest grid that stays within the limit of 20 million triangles.
const MAX_MESH_SIDE: usize = 3163;

/// Sampled at a time, between two reports of progress.
const BAND_ROWS: usize = 64;

/// A square of the world, and how finely to sample it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Region {
    /// The lowest X and Z.
    pub corner_m: [f64; 2],
    /// The length of a side. The first and last samples lie on the edges.
    pub size_m: f64,
    /// Along each side.
    pub samples: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    R32,
    R16,
    Png,
    Obj,
    Glb,
}

/// Writes `region` in the format that `file`'s ending names. Returns the lowest and the highest
/// height, which 0 and 65,535 stand for in the 16-bit formats. `progress` hears of each row.
/// Heights get a note beside them, by which an import puts them back in their place.
pub fn export(
    land: &Land,
    region: Region,
    file: &Path,
    mut progress: impl FnMut(usize),
) -> Result<[f32; 2]> {
    let format =
        match file.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
            "r32" => Format::R32,
            "r16" => Format::R16,
            "png" => Format::Png,
            "obj" => Format::Obj,
            "glb" => Format::Glb,
            _ => {
                return Err(Error::new(
                    file,
                    "the name must end in .r32, .r16, .png, .obj or .glb",
                ));
            }
        };
    let (side, limit) = (
        region.samples,
        if matches!(format, Format::Obj | Format::Glb) {
            MAX_MESH_SIDE
        } else {
            MAX_HEIGHTMAP_SIDE
        },
    );
    if !(2..=limit).contains(&side) {
        return Err(Error::new(
            file,
            format!("samples is {side}, but must be from 2 to {limit} for this format"),
        ));
    }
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
    let (generator, mut heights_m) = (Generator::of(land), Vec::with_capacity(side * side));
    for row in (0..side).step_by(BAND_ROWS) {
        let band =
            Grid { origin_m: grid.point(0, row), count: [side, BAND_ROWS.min(side - row)], ..grid };
        heights_m.extend(generator.sample(&band).heights_m);
        progress(row + band.count[1]);
    }
    let [low, high] =
        [f32::min, f32::max].map(|pick| heights_m.iter().copied().reduce(pick).unwrap_or(0.0));
    // Level ground gives NaN, which casts to 0.
    let levels =
        heights_m.iter().map(|height| ((height - low) / (high - low) * 65535.0).round() as u16);

    let bytes = match format {
        Format::R32 => heights_m.iter().flat_map(|height| height.to_le_bytes()).collect(),
        Format::R16 => levels.flat_map(u16::to_le_bytes).collect(),
        Format::Png => png(side as u32, levels.collect()).in_file(file)?,
        Format::Obj => obj(&grid, &heights_m).in_file(file)?.into_bytes(),
        Format::Glb => glb(&grid, &heights_m, [low, high]),
    };
    write_atomically(file, &bytes).in_file(file)?;
    if !matches!(format, Format::Obj | Format::Glb) {
        let sample = [(Format::R32, RawSample::F32), (Format::R16, RawSample::U16)]
            .into_iter()
            .find(|(raw, _)| *raw == format);
        let layout = sample.map(|(_, sample)| RawLayout {
            width: Some(side as u32),
            sample: Some(sample),
            order: Some(ByteOrder::Little),
        });
        let region_m = Some([region.corner_m[0], region.corner_m[1], region.size_m]);
        Whereabouts { region_m, heights_m: Some([low, high]), layout: layout.unwrap_or_default() }
            .note_beside(file)?;
    }
    Ok([low, high])
}

fn png(side: u32, levels: Vec<u16>) -> image::ImageResult<Vec<u8>> {
    let mut bytes = Cursor::new(Vec::new());
    let picture = ImageBuffer::<Luma<u16>, _>::from_raw(side, side, levels)
        .expect("there is a level for each sample");
    picture.write_to(&mut bytes, ImageFormat::Png)?;
    Ok(bytes.into_inner())
}

/// Two for each cell, facing up.
fn triangles(side: usize) -> impl Iterator<Item = [usize; 3]> {
    let firsts =
        (0..side - 1).flat_map(move |row| (0..side - 1).map(move |column| row * side + column));
    firsts.flat_map(move |first| {
        [[first, first + side, first + side + 1], [first, first + side + 1, first + 1]]
    })
}

fn obj(grid: &Grid, heights_m: &[f32]) -> std::result::Result<String, std::fmt::Error> {
    let (side, mut text) = (grid.count[0], String::from("o terrain\ns 1\n"));
    for (index, y) in heights_m.iter().enumerate() {
        let [x, z] = grid.point(index % side, index / side);
        writeln!(text, "v {x} {y} {z}")?;
    }
    for [a, b, c] in triangles(side) {
        writeln!(text, "f {} {} {}", a + 1, b + 1, c + 1)?;
    }
    Ok(text)
}

/// The vertices count from the region's corner and the node moves them there: f32 could not hold
/// a region far from the origin.
fn glb(grid: &Grid, heights_m: &[f32], [low, high]: [f32; 2]) -> Vec<u8> {
    let (side, count) = (grid.count[0], heights_m.len());
    let along = |steps: usize| (steps as f64 * grid.step_m) as f32;
    let mut data = Vec::new();
    for (index, &y) in heights_m.iter().enumerate() {
        let (column, row) = (index % side, index / side);
        let slope = |at: usize, stride: usize| {
            let (back, on) = (usize::from(at > 0), usize::from(at < side - 1));
            (heights_m[index + on * stride] - heights_m[index - back * stride]) / along(back + on)
        };
        let normal = vec3(-slope(column, 1), 1.0, -slope(row, side)).normalize();
        data.extend(
            [along(column), y, along(row), normal.x, normal.y, normal.z]
                .map(f32::to_le_bytes)
                .as_flattened(),
        );
    }
    let vertex_bytes = data.len();
    data.extend(triangles(side).flatten().flat_map(|index| (index as u32).to_le_bytes()));

    const FLOAT: u32 = 5126;
    const UNSIGNED_INT: u32 = 5125;
    let (index_bytes, size) = (data.len() - vertex_bytes, along(side - 1));
    let mut json = serde_json::json!({
        "asset": { "version": "2.0", "generator": "Farfield" },
        "scene": 0,
        "scenes": [{ "nodes": [0] }],
        "nodes": [{ "name": "terrain", "mesh": 0, "translation": [grid.origin_m[0], 0, grid.origin_m[1]] }],
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0, "NORMAL": 1 }, "indices": 2 }] }],
        "buffers": [{ "byteLength": data.len() }],
        "bufferViews": [
            { "buffer": 0, "byteLength": vertex_bytes, "byteStride": 24 },
            { "buffer": 0, "byteOffset": vertex_bytes, "byteLength": index_bytes },
        ],
        "accessors": [
            { "bufferView": 0, "componentType": FLOAT, "count": count, "type": "VEC3", "min": [0, low, 0], "max": [size, high, size] },
            { "bufferView": 0, "byteOffset": 12, "componentType": FLOAT, "count": count, "type": "VEC3" },
            { "bufferView": 1, "componentType": UNSIGNED_INT, "count": index_bytes / 4, "type": "SCALAR" },
        ],
    })
    .to_string()
    .into_bytes();
    json.resize(json.len().next_multiple_of(4), b' ');

    let word = |number: usize| (number as u32).to_le_bytes();
    let header =
        [*b"glTF", word(2), word(28 + json.len() + data.len()), word(json.len()), *b"JSON"];
    [header.as_flattened(), &json, &word(data.len()), b"BIN\0", &data].concat()
}
