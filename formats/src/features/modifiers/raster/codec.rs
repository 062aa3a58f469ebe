//! A tile's bytes: its quantum, the box around its numbers that are not zero, and those numbers.

use super::TILE_SIDE;
use crate::coding::numbers::{IntegerModel, LmsPredictor, bits_of};
use crate::coding::{Coder, Reader, Writer};

const MOST_STEPS: i32 = 1 << 24;

/// A row of the tile, with two zeros on either side. Two rows of zeros lie above the first.
const STRIDE: usize = TILE_SIDE + 4;

fn index_of(column: usize, row: usize) -> usize {
    (row + 2) * STRIDE + column + 2
}

pub(super) fn encode(values: &[f32], quantum: f32) -> Option<Vec<u8>> {
    let (mut steps, mut corners) = (vec![0; index_of(0, TILE_SIDE)], [[TILE_SIDE; 2], [0; 2]]);
    for (index, value) in values.iter().enumerate() {
        let (place, count) =
            ([index % TILE_SIDE, index / TILE_SIDE], (value / quantum).round() as i32);
        if count != 0 {
            steps[index_of(place[0], place[1])] = count.clamp(-MOST_STEPS, MOST_STEPS);
            for (axis, at) in place.into_iter().enumerate() {
                (corners[0][axis], corners[1][axis]) =
                    (corners[0][axis].min(at), corners[1][axis].max(at));
            }
        }
    }
    (corners[0][0] < TILE_SIDE).then(|| {
        let mut nothing = ();
        let mut writer = Writer::new(&mut nothing);
        code(&mut writer, quantum, corners, &mut steps);
        writer.finish()
    })
}

pub(super) fn decode(bytes: &[u8]) -> Vec<f32> {
    let (mut steps, mut values) =
        (vec![0; index_of(0, TILE_SIDE)], vec![0.0; TILE_SIDE * TILE_SIDE]);
    if !bytes.is_empty() {
        let quantum = code(&mut Reader::new(bytes), 0.0, [[0; 2]; 2], &mut steps);
        let quantum = if quantum.abs() <= 1.0 { quantum } else { 0.0 };
        for (index, value) in values.iter_mut().enumerate() {
            *value = steps[index_of(index % TILE_SIDE, index / TILE_SIDE)] as f32 * quantum;
        }
    }
    values
}

/// Returns the quantum. A reader fills in `steps`.
fn code(
    coder: &mut impl Coder<Input = ()>,
    quantum: f32,
    corners: [[usize; 2]; 2],
    steps: &mut [i32],
) -> f32 {
    let quantum = f32::from_bits(coder.raw(32, |()| quantum.to_bits()));
    let [[left, top], [right, bottom]] = corners
        .map(|corner| corner.map(|at| coder.raw(TILE_SIDE.ilog2(), |()| at as u32) as usize));

    // The points that a coarser level also has are zero but on the coarsest, so they learn apart.
    let (mut numbers, mut predictors) =
        ([[IntegerModel::default(); 2]; 2], [LmsPredictor::<7>::default(); 4]);
    for row in top..=bottom {
        for column in left..=right {
            let (at, kind) = (index_of(column, row), column % 2 + row % 2 * 2);
            let before = [1, STRIDE, STRIDE + 1, STRIDE - 1, 2, 2 * STRIDE]
                .map(|back| steps[at - back] as f32);
            let hints = [0.0, before[0], before[1], before[2], before[3], before[4], before[5]];
            let (guess, usual) = match kind {
                0 => (0, before[4].abs() + before[5].abs()),
                _ => (
                    (predictors[kind].predict(hints) as i32).clamp(-MOST_STEPS, MOST_STEPS),
                    before.iter().map(|step| step.abs()).sum::<f32>() * 0.18,
                ),
            };
            let (bits, is_high) = (bits_of(usual), bits_of(usual * 1.41 + 0.99) > bits_of(usual));
            let residual = numbers[kind.min(1)][usize::from(is_high)]
                .code(coder, bits, |()| steps[at] - guess);
            steps[at] = (guess + residual).clamp(-MOST_STEPS, MOST_STEPS);
            predictors[kind].learn(hints, steps[at] as f32);
        }
    }
    quantum
}
