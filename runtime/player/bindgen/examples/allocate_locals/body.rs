//! A function's code, and the ways that control can take through it.

use std::convert::Infallible;

use wasm_encoder::reencode::{Error, Reencode};
use wasm_encoder::{Function, Instruction, ValType};
use wasmparser::FunctionBody;

pub(crate) struct Body<'a> {
    pub(crate) parameters: usize,
    /// The type of each local. The parameters come first.
    pub(crate) locals: Vec<ValType>,
    /// The first is not written. It stands for the call, which gives every local a value.
    pub(crate) instructions: Vec<Instruction<'a>>,
}

/// The local that an instruction reads or writes.
pub(crate) fn local_of<'a>(instruction: &'a mut Instruction) -> Option<&'a mut u32> {
    match instruction {
        Instruction::LocalGet(local)
        | Instruction::LocalSet(local)
        | Instruction::LocalTee(local) => Some(local),
        _ => None,
    }
}

impl<'a> Body<'a> {
    pub(crate) fn read(
        body: &FunctionBody<'a>,
        mut locals: Vec<ValType>,
        reader: &mut impl Reencode<Error = Infallible>,
    ) -> Result<Self, Error> {
        let (parameters, mut instructions) = (locals.len(), vec![Instruction::Nop]);
        for run in body.get_locals_reader()? {
            let (count, kind) = run?;
            locals.extend(std::iter::repeat_n(reader.val_type(kind)?, count as usize));
        }
        for operator in body.get_operators_reader()? {
            instructions.push(reader.instruction(operator?)?);
        }
        Ok(Self { parameters, locals, instructions })
    }

    pub(crate) fn write(&self) -> Function {
        let mut function =
            Function::new_with_locals_types(self.locals[self.parameters..].iter().copied());
        for instruction in &self.instructions[1..] {
            function.instruction(instruction);
        }
        function
    }

    /// For each instruction, those that may come next. The player has no exceptions, so only branches count.
    pub(crate) fn successors(&self) -> Vec<Vec<usize>> {
        let count = self.instructions.len();
        // The function itself is a block, which its first instruction begins.
        let (mut open, mut ends) = (vec![0], vec![0; count]);
        for (at, instruction) in self.instructions.iter().enumerate() {
            match instruction {
                Instruction::Block(_) | Instruction::Loop(_) | Instruction::If(_) => open.push(at),
                Instruction::End => open.pop().into_iter().for_each(|begin| ends[begin] = at),
                _ => {}
            }
        }
        let (mut open, mut successors) = (vec![0], vec![Vec::new(); count]);
        for (at, instruction) in self.instructions[..count - 1].iter().enumerate() {
            let begin_of = |depth: u32| open[open.len() - 1 - depth as usize];
            let target = |&depth: &u32| match self.instructions[begin_of(depth)] {
                Instruction::Loop(_) => begin_of(depth),
                _ => ends[begin_of(depth)],
            };
            successors[at] = match instruction {
                Instruction::If(_) => vec![at + 1, ends[at]],
                Instruction::Else => {
                    successors[begin_of(0)][1] = at + 1;
                    vec![target(&0)]
                }
                Instruction::Br(depth) => vec![target(depth)],
                Instruction::BrIf(depth) => vec![at + 1, target(depth)],
                Instruction::BrTable(depths, default) => {
                    depths.iter().chain([default]).map(target).collect()
                }
                Instruction::Return | Instruction::Unreachable => Vec::new(),
                _ => vec![at + 1],
            };
            match instruction {
                Instruction::Block(_) | Instruction::Loop(_) | Instruction::If(_) => open.push(at),
                Instruction::End => _ = open.pop(),
                _ => {}
            }
        }
        successors
    }
}
