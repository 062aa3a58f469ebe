//! Generated ground that is kept. A brush asks for nearly the same points several times a frame.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use glam::{DVec2, IVec2};

use super::{Generator, Samples};
use crate::Grid;

const BLOCK: i32 = 16;

/// About 16 MB. Past that it starts afresh.
const MOST_BLOCKS: usize = 8192;

/// Stands in for a generator's own layers.
pub(super) type Memo = Arc<dyn Fn(&Generator, &Grid) -> Samples + Send + Sync>;

impl Generator {
    /// Makes the generator and its clones cache what they generate on any lattice through the origin.
    pub fn remembering(self) -> Self {
        let blocks = Mutex::new(HashMap::new());
        let memo = move |generator: &Self, grid: &Grid| {
            let mut blocks = blocks.lock().unwrap_or_else(PoisonError::into_inner);
            recall(&mut blocks, generator, grid).unwrap_or_else(|| generator.generate_anew(grid))
        };
        Self { memo: Some(Arc::new(memo)), ..self }
    }
}

/// `None` for a grid that is on no lattice whose step is a power of two.
fn recall(
    blocks: &mut HashMap<(u64, IVec2), Samples>,
    generator: &Generator,
    grid: &Grid,
) -> Option<Samples> {
    let (step_m, [columns, rows]) = (grid.step_m, grid.count.map(|count| count as i32));
    let first = (DVec2::from(grid.origin_m) / step_m).as_ivec2();
    if step_m <= 0.0
        || step_m.log2().fract() != 0.0
        || first.as_dvec2() * step_m != grid.origin_m.into()
    {
        return None;
    }
    if blocks.len() > MOST_BLOCKS {
        blocks.clear();
    }
    let mut samples = Samples::default();
    for z in first.y..first.y + rows {
        let mut x = first.x;
        while x < first.x + columns {
            let corner = IVec2::new(x, z) & !(BLOCK - 1);
            let block = blocks.entry((step_m.to_bits(), corner)).or_insert_with(|| {
                generator.generate_anew(&Grid {
                    origin_m: (corner.as_dvec2() * step_m).into(),
                    step_m,
                    count: [BLOCK as usize; 2],
                })
            });
            let (end, row) =
                ((corner.x + BLOCK).min(first.x + columns), (z - corner.y) * BLOCK - corner.x);
            let run = (row + x) as usize..(row + end) as usize;
            samples.heights_m.extend(&block.heights_m[run.clone()]);
            samples.ribs.extend(&block.ribs[run]);
            x = end;
        }
    }
    Some(samples)
}
