//! A whole planet for other programs.

use std::collections::HashMap;
use std::f64::consts::{FRAC_PI_2, PI};
use std::path::Path;

use farfield_formats::features::planets::Tessellation;
use farfield_world::features::planets::Globe;
use farfield_world::{Generator, Land};
use glam::DVec3;

use super::{Format, HeightRows, Heights, MAX_HEIGHTMAP_SIDE, Mesh};
use crate::{Error, Result};

/// The largest cube that stays within the limit of 20 million triangles.
const MAX_CUBE_SIDE: usize = 1291;

/// Sampled at a time, between two reports of progress.
const BATCH: usize = 1 << 16;

/// Writes an equirectangular heightmap of `samples` rows from the north, and twice as many columns from
/// 180° west, each sampled at its middle. Or it writes a closed mesh around the origin: the planet's
/// fixed one, or a cube with `samples` along each edge. `progress` hears the share that is done.
/// Returns the lowest and the highest height.
pub fn export_planet(
    land: &Land,
    heights: Heights,
    tessellation: Tessellation,
    samples: usize,
    file: &Path,
    mut progress: impl FnMut(f32),
) -> Result<[f32; 2]> {
    let format = Format::of(file, samples, [MAX_HEIGHTMAP_SIDE / 2, MAX_CUBE_SIDE])?;
    heights.check_for(format, file)?;
    let Some(radius_m) = land.sphere.map(|sphere| f64::from(sphere.radius_m)) else {
        return Err(Error::new(
            file,
            "a flat world has no end: say which part to write, with --region",
        ));
    };
    let globe = format
        .is_mesh()
        .then(|| welded(Globe::of(tessellation).unwrap_or_else(|| Globe::cube(samples - 1))));
    let (count, step) = match &globe {
        Some(globe) => {
            (globe.vertices.len(), FRAC_PI_2 / (globe.vertices.len() as f64 / 6.0).sqrt())
        }
        None => (2 * samples * samples, PI / samples as f64),
    };
    let direction = |index: usize| match &globe {
        Some(globe) => globe.vertices[index],
        None => {
            let [east, south] =
                [index % (2 * samples), index / (2 * samples)].map(|at| (at as f64 + 0.5) * step);
            DVec3::new(-south.sin() * east.sin(), south.cos(), -south.sin() * east.cos())
        }
    };
    let (generator, mut heights_m) = (Generator::of(land), Vec::with_capacity(count));
    for first in (0..count).step_by(BATCH) {
        let directions: Vec<_> = (first..count.min(first + BATCH)).map(direction).collect();
        heights_m.extend(heights.of(generator.sample_toward(&directions, step * radius_m)));
        progress(heights_m.len() as f32 / count as f32);
    }
    let mesh = || {
        let Globe { vertices, triangles } = globe.unwrap_or_default();
        Mesh {
            origin_m: DVec3::ZERO,
            positions_m: vertices
                .iter()
                .zip(&heights_m)
                .map(|(up, &height_m)| up * (radius_m + f64::from(height_m)))
                .collect(),
            triangles: triangles
                .iter()
                .map(|triangle| triangle.map(|index| index as u32))
                .collect(),
        }
    };
    format.write(file, HeightRows { heights_m: &heights_m, width: 2 * samples }, mesh, None)
}

/// With one vertex for each place.
fn welded(globe: Globe) -> Globe {
    let (mut known, mut vertices) = (HashMap::new(), Vec::new());
    let mut weld = |up: &DVec3| {
        // Adding zero takes the sign off a zero.
        *known.entry((up + 0.0).to_array().map(f64::to_bits)).or_insert_with(|| {
            vertices.push(*up);
            vertices.len() - 1
        })
    };
    let renumbered: Vec<usize> = globe.vertices.iter().map(&mut weld).collect();
    Globe {
        vertices,
        triangles: globe
            .triangles
            .iter()
            .map(|triangle| triangle.map(|index| renumbered[index]))
            .collect(),
    }
}
