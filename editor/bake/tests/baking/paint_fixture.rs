//! A scene that is painted as the editor paints it.

use farfield_bake::{Brush, Library, Stroke, Tool};
use farfield_formats::document::{AssetPath, Modifier};
use farfield_formats::features::modifiers::Shape;
use farfield_formats::wire;
use farfield_formats::world::{Basis, Erosion, Fractal, Layer, Terrain};
use farfield_world::tile::BrushDelta;
use farfield_world::{Generator, Grid};
use glam::DVec2;

use super::*;

pub(crate) const BASES: [Basis; 3] = [Basis::Simplex, Basis::Perlin, Basis::DiamondSquare];

pub(crate) fn hills(basis: Basis, seed: u32) -> Terrain {
    let layer = Layer {
        basis,
        fractal: Fractal::Fbm,
        resolution_m: 4096.0,
        height_m: 300.0,
        levels: 10,
        ..Layer::default()
    };
    Terrain { seed, layers: vec![layer] }
}

pub(crate) fn crags(seed: u32) -> Terrain {
    let mut terrain = hills(Basis::Simplex, seed);
    (terrain.layers[0].fractal, terrain.layers[0].erosion) =
        (Fractal::Ridged, Some(Erosion::default()));
    terrain
}

pub(crate) fn plain() -> Terrain {
    Terrain { seed: 0, layers: vec![Layer { height_m: 0.0, lift_m: 0.0, ..Layer::default() }] }
}

pub(crate) fn brush(tool: Tool, radius_m: f32) -> Brush {
    Brush { tool, radius_m, strength: 0.6, falloff: 0.7 }
}

/// `side`² points around `centre_m`.
pub(crate) fn grid(centre_m: DVec2, step_m: f64, side: usize) -> Grid {
    Grid { origin_m: (centre_m - step_m * (side / 2) as f64).into(), step_m, count: [side; 2] }
}

pub(crate) fn most(values: impl IntoIterator<Item = f32>) -> f32 {
    values.into_iter().map(f32::abs).fold(0.0, f32::max)
}

pub(crate) fn mean(values: impl IntoIterator<Item = f32>) -> f32 {
    let values: Vec<f32> = values.into_iter().collect();
    values.iter().map(|value| value.abs()).sum::<f32>() / values.len() as f32
}

pub(crate) fn minus(a: &[f32], b: &[f32]) -> Vec<f32> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

/// The rise from each point of a square grid to the next, along its rows and down its columns.
pub(crate) fn steps(heights: &[f32]) -> Vec<f32> {
    let side = heights.len().isqrt();
    let along = heights.chunks(side).flat_map(|row| minus(&row[1..], row));
    along.chain(minus(&heights[side..], heights)).collect()
}

/// How far each inner point of a square grid stands over the mean of its four neighbours.
pub(crate) fn bends(heights: &[f32]) -> Vec<f32> {
    let side = heights.len().isqrt();
    let inner = (1..side - 1).flat_map(|row| (1..side - 1).map(move |column| row * side + column));
    inner
        .map(|at| {
            heights[at]
                - [at - 1, at + 1, at - side, at + side]
                    .map(|at| heights[at] / 4.0)
                    .iter()
                    .sum::<f32>()
        })
        .collect()
}

#[derive(Clone)]
pub(crate) struct PaintFixture {
    pub(crate) scene: Scene,
    pub(crate) library: Library,
}

impl PaintFixture {
    pub(crate) fn new(terrain: Terrain) -> Self {
        let mut scene = Scene::default();
        scene.terrain = terrain;
        Self { scene, library: Library::default() }
    }

    pub(crate) fn with(mut self, pinned: bool, shape: Shape<AssetPath>) -> Self {
        self.scene.features.push(Modifier {
            crossing: None,
            site_deg: Default::default(),
            name: String::new(),
            hidden: false,
            pinned,
            shape,
            colour: None,
            epsg: None,
            surface: None,
        });
        self
    }

    /// With one blank layer of paint.
    pub(crate) fn blank(terrain: Terrain, pinned: bool) -> Self {
        Self::new(terrain).with(pinned, Shape::Paint(None))
    }

    /// Drags the brush over the last modifier, and rests it at each point for `seconds`.
    pub(crate) fn stroke(
        &mut self,
        brush: Brush,
        points: &[DVec2],
        seconds: f32,
    ) -> Vec<BrushDelta> {
        self.baked();
        let layer = self.scene.features.len() - 1;
        let mut stroke =
            Stroke::begin(&self.library.stack, layer, Default::default(), brush, points[0]);
        let dabs = points.iter().flat_map(|&point| vec![point; (seconds * 10.0) as usize]);
        let deltas = dabs.flat_map(|point| stroke.dab(point, 0.1)).collect();
        self.scene.features[layer].shape = Shape::Paint(Some(self.library.keep(stroke.finish())));
        deltas
    }

    pub(crate) fn baked(&mut self) -> Baked {
        self.library.assemble(&self.scene)
    }

    pub(crate) fn ground(&mut self) -> Generator {
        Generator::of(&self.baked().land)
    }

    pub(crate) fn heights(&mut self, grid: &Grid) -> Vec<f32> {
        self.ground().sample(grid).heights_m
    }

    pub(crate) fn height_at(&mut self, at_m: DVec2) -> f32 {
        self.ground().height_at(at_m.x, at_m.y)
    }

    /// Without any modifier.
    pub(crate) fn natural(&self, grid: &Grid) -> Vec<f32> {
        Generator::new(&self.scene.terrain).sample(grid).heights_m
    }

    /// All that a player may have to fetch for the modifiers.
    pub(crate) fn published_bytes(&mut self) -> usize {
        let Baked { manifest, blobs, .. } = self.baked();
        let entries = manifest.modifiers.iter().map(|modifier| wire::encode(modifier).len());
        entries.chain(blobs.values().map(|blob| blob.len())).sum()
    }
}
