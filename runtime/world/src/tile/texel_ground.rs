use glam::DVec2;

use super::{CELLS, LIGHT_SIDE};
use crate::space::Node;
use crate::terrain::NodePoints;
use crate::{Coverage, Generator};

/// The ground at the texels of a tile's light map, row by row. Its shadows and its canopy are both made from this.
pub struct TexelGround {
    pub(crate) node: Node,
    pub(crate) heights_m: Vec<f32>,
    pub(crate) coverage: Vec<Coverage>,
}

impl TexelGround {
    /// Samples it anew. The heights are those that the node's tile has.
    pub fn new(generator: &Generator, node: Node) -> Self {
        let resolution_m = generator.space().size_m(node) / CELLS as f64;
        Self::with_heights(
            generator,
            node,
            texels(generator, node).heights_m(generator, resolution_m),
        )
    }

    pub(super) fn with_heights(generator: &Generator, node: Node, heights_m: Vec<f32>) -> Self {
        Self { node, heights_m, coverage: texels(generator, node).coverage(generator) }
    }
}

fn texels(generator: &Generator, node: Node) -> NodePoints {
    let step = 1.0 / (LIGHT_SIDE - 1) as f64;
    NodePoints::across(generator.space(), node, DVec2::ZERO, step, [LIGHT_SIDE; 2])
}
