use farfield_formats::hook;
use glam::DVec2;

use super::{CELLS, LIGHT_SIDE, SIDE};
use crate::space::Node;
use crate::terrain::NodePoints;
use crate::{Coverage, Generator, Samples};

/// The ground at the texels of a tile's light map, row by row. Its shadows and its canopy are both made from this.
pub struct TexelGround {
    pub(crate) node: Node,
    /// Where there is a lake or a river, they are those of its surface.
    pub(crate) heights_m: Vec<f32>,
    pub(crate) coverage: Vec<Coverage>,
}

impl TexelGround {
    /// Samples it anew. The heights are those that the node's tile has.
    pub fn new(generator: &Generator, node: Node) -> Self {
        let resolution_m = generator.space().size_m(node) / CELLS as f64;
        let (heights_m, coverage) = texels(generator, node).ground(generator, resolution_m);
        Self { node, heights_m, coverage }
    }

    /// From the samples of the node's tile, which reach one beyond it on every side.
    pub(super) fn of_tile(generator: &Generator, node: Node, samples: &Samples) -> Self {
        let sample_of =
            |texel: usize| (texel / LIGHT_SIDE * 2 + 1) * (SIDE + 2) + texel % LIGHT_SIDE * 2 + 1;
        let mut coverage = texels(generator, node).coverage(generator);
        let mut heights_m: Vec<f32> =
            (0..coverage.len()).map(|texel| samples.heights_m[sample_of(texel)]).collect();
        hook!(
            FreshWater,
            for (texel, own) in coverage.iter_mut().enumerate() {
                samples
                    .water
                    .get(sample_of(texel))
                    .inspect(|water| own.flood(&mut heights_m[texel], water));
            }
        );
        Self { node, heights_m, coverage }
    }
}

fn texels(generator: &Generator, node: Node) -> NodePoints {
    let step = 1.0 / (LIGHT_SIDE - 1) as f64;
    NodePoints::across(generator.space(), node, DVec2::ZERO, step, [LIGHT_SIDE; 2])
}
