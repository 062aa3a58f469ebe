//! Splits each local into its webs. A web is some writes of a local and the reads that they reach, and can be moved to
//! another local by itself.

use fixedbitset::FixedBitSet;
use wasm_encoder::{Instruction, ValType};

use crate::body::Body;

pub(crate) struct Web {
    pub(crate) kind: ValType,
    pub(crate) local: u32,
    /// Whether it begins as an argument, and so must stay where it is.
    pub(crate) is_pinned: bool,
    /// The instructions that read or write it, in order.
    pub(crate) accesses: Vec<usize>,
    /// Its writes, and the instructions before which it is live. Two webs interfere if these overlap.
    pub(crate) range: FixedBitSet,
}

pub(crate) fn webs_of(body: &Body) -> Vec<Web> {
    let (count, successors) = (body.instructions.len(), body.successors());
    let mut predecessors = vec![Vec::new(); count];
    for (at, all) in successors.iter().enumerate() {
        all.iter().for_each(|&next| predecessors[next].push(at));
    }
    let mut webs: Vec<Web> = Vec::new();
    for (local, &kind) in (0..).zip(&body.locals) {
        let reads =
            |at: usize| matches!(body.instructions[at], Instruction::LocalGet(own) if own == local);
        let writes = |at: usize| matches!(body.instructions[at], Instruction::LocalSet(own) | Instruction::LocalTee(own) if own == local);
        let live = flood(count, (0..count).filter(|&at| reads(at)), |at| {
            predecessors[at].iter().copied().filter(|&before| !writes(before))
        });
        let mut left: Vec<_> = (0..count).filter(|&at| reads(at) || writes(at)).collect();
        while let Some(&first) = left.first() {
            // The edges that lead to where the local is live hold a web together.
            let range = flood(count, [first], |at| {
                let back = if live[at] { &predecessors[at][..] } else { &[] };
                back.iter().chain(successors[at].iter().filter(|&&next| live[next])).copied()
            });
            let accesses = left.extract_if(.., |&mut at| range[at]).collect();
            let is_pinned = range[0] && (local as usize) < body.parameters;
            webs.push(Web { kind, local, is_pinned, accesses, range });
        }
    }
    webs
}

/// All of `count` instructions that can be reached from the `seeds`.
fn flood<Next: Iterator<Item = usize>>(
    count: usize,
    seeds: impl IntoIterator<Item = usize>,
    next: impl Fn(usize) -> Next,
) -> FixedBitSet {
    let (mut reached, mut pending) = (FixedBitSet::with_capacity(count), Vec::from_iter(seeds));
    while let Some(at) = pending.pop() {
        if !reached.put(at) {
            pending.extend(next(at));
        }
    }
    reached
}
