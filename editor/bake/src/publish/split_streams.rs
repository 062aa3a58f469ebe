//! Split-stream encoding of the deferred module: each kind of operand is moved out of the code and into a stream of its own, where
//! Brotli finds its like. `web/visit/split_streams.ts` joins them again, and takes each instruction apart in the same way.
//!
//! Alignments are left out. They are only hints, and the joined module promises none.
//!
//! The result is a module that has only custom sections, since hosts compress a `.wasm` file and may not compress an unknown one.

use std::collections::BTreeMap;

use wasm_encoder::{CustomSection, Encode, Section};
use wasmparser::{FunctionBody, Parser, Payload};

/// The name of each stream's section.
const SECTION: &str = "stream";

/// A shorter stream does not repay Huffman codes of its own.
const LEAST_PART: usize = 600;

/// In the order of their sections.
#[derive(Clone, Copy)]
enum Stream {
    /// All that comes before the code section.
    Head,
    /// The opcodes, and the operands that follow from them.
    Code,
    /// The counts of functions and of their locals. Their sizes are left out.
    Declarations,
    Branches,
    Calls,
    /// The locals that are read before a constant, before a load, before work on floats and before anything else.
    GetsForConstants,
    GetsForLoads,
    GetsForFloats,
    Gets,
    /// The locals that are written after work on floats, and after anything else.
    SetsOfFloats,
    Sets,
    /// The offset of each scalar load, less that of the function's last load through the same local. Fields are read in runs.
    LoadOffsets,
    OtherOffsets,
    /// The 32-bit integers that are added to something, and the others.
    Addends,
    Integers,
    Floats,
    Doubles,
    /// Integers of 64 bits, and vectors.
    Wide,
    /// All that comes after the code section.
    Tail,
}

/// Whether an instruction mostly takes or gives floats or vectors, whose locals are numbered apart from the integers'.
fn has_floats(opcode: u8) -> bool {
    matches!(opcode, 0x2a | 0x2b | 0x43 | 0x44 | 0x8b..)
}

#[derive(Default)]
struct Splitter<'a> {
    rest: &'a [u8],
    streams: [Vec<u8>; Stream::Tail as usize + 1],
    /// The opcode of the last instruction.
    opcode: u8,
    /// The local that was read or written last. A load is taken to go through it.
    local: usize,
    /// By local, the offset of this function's last load through it.
    load_offsets: BTreeMap<usize, usize>,
}

impl Splitter<'_> {
    fn bytes(&mut self, stream: Stream, count: usize) {
        self.streams[stream as usize].extend(self.rest.split_off(..count).unwrap_or_default());
    }

    fn leb128_length(&self) -> usize {
        self.rest.iter().take_while(|&&byte| byte >= 0x80).count() + 1
    }

    /// Takes one number in LEB128, and returns its low bits.
    fn take_number(&mut self) -> usize {
        let digits = self.rest.split_off(..self.leb128_length()).unwrap_or_default();
        digits.iter().rev().fold(0, |value, &byte| value << 7 | usize::from(byte & 0x7f))
    }

    /// Moves one number in LEB128 to a stream, and returns its low bits.
    fn number(&mut self, stream: Stream) -> usize {
        self.streams[stream as usize].extend(self.rest.iter().take(self.leb128_length()));
        self.take_number()
    }

    fn load_argument(&mut self) {
        let (_alignment, offset) = (self.take_number(), self.take_number());
        let before = self.load_offsets.insert(self.local, offset).unwrap_or(0);
        let zigzag = 2 * offset.abs_diff(before) - usize::from(offset < before);
        zigzag.encode(&mut self.streams[Stream::LoadOffsets as usize]);
    }

    fn memory_argument(&mut self) {
        let _alignment = self.take_number();
        self.number(Stream::OtherOffsets);
    }

    fn instruction(&mut self) {
        let opcode = self.rest[0];
        let last = std::mem::replace(&mut self.opcode, opcode);
        self.bytes(Stream::Code, 1);
        // The opcode after this one, if this one has a single operand.
        let next = self.rest.get(self.leb128_length());
        match (opcode, next) {
            (0x02..=0x04 | 0x23..=0x26 | 0x3f | 0x40 | 0xd0 | 0xd2, _) => {
                _ = self.number(Stream::Code);
            }
            (0x0c | 0x0d, _) => _ = self.number(Stream::Branches),
            (0x0e, _) => {
                (0..=self.number(Stream::Branches)).for_each(|_| _ = self.number(Stream::Branches));
            }
            (0x10, _) => _ = self.number(Stream::Calls),
            (0x11 | 0x1c, _) => (0..2).for_each(|_| _ = self.number(Stream::Code)),
            (0x20, Some(0x41)) => self.local = self.number(Stream::GetsForConstants),
            (0x20, Some(0x28..=0x35)) => self.local = self.number(Stream::GetsForLoads),
            (0x20, Some(&next)) if has_floats(next) => {
                self.local = self.number(Stream::GetsForFloats);
            }
            (0x20, _) => self.local = self.number(Stream::Gets),
            (0x21 | 0x22, _) if has_floats(last) => self.local = self.number(Stream::SetsOfFloats),
            (0x21 | 0x22, _) => self.local = self.number(Stream::Sets),
            (0x28..=0x35, _) => self.load_argument(),
            (0x36..=0x3e, _) => self.memory_argument(),
            (0x41, Some(0x6a)) => _ = self.number(Stream::Addends),
            (0x41, _) => _ = self.number(Stream::Integers),
            (0x42, _) => _ = self.number(Stream::Wide),
            (0x43, _) => self.bytes(Stream::Floats, 4),
            (0x44, _) => self.bytes(Stream::Doubles, 8),
            // The operands of `memory.copy` and `memory.fill` are zeros, which pass for instructions with no operand.
            (0xfc, _) => _ = self.number(Stream::Code),
            (0xfd, _) => self.vector_instruction(),
            _ => {}
        }
    }

    fn vector_instruction(&mut self) {
        let opcode = self.number(Stream::Code);
        if matches!(opcode, 0..=11 | 84..=93) {
            self.memory_argument();
        }
        match opcode {
            12 | 13 => self.bytes(Stream::Wide, 16),
            21..=34 | 84..=91 => self.bytes(Stream::Code, 1),
            _ => {}
        }
    }
}

fn streams_of(module: &[u8]) -> wasmparser::Result<[Vec<u8>; Stream::Tail as usize + 1]> {
    let (mut splitter, mut bodies) =
        (Splitter { rest: module, ..Splitter::default() }, Vec::<FunctionBody>::new());
    let (mut head_end, mut code_end) = (0, module.len());
    for payload in Parser::new(0).parse_all(module) {
        match payload? {
            Payload::CodeSectionStart { range, .. } => {
                splitter.bytes(Stream::Head, head_end);
                (splitter.rest, code_end) = (&module[range.start..], range.end);
                splitter.number(Stream::Declarations);
            }
            Payload::CodeSectionEntry(body) => bodies.push(body),
            Payload::Version { range, .. } => head_end = range.end,
            other => head_end = other.as_section().map_or(head_end, |(_, range)| range.end),
        }
    }
    for body in bodies {
        splitter.rest = body.as_bytes();
        splitter.load_offsets.clear();
        for _ in 0..2 * splitter.number(Stream::Declarations) {
            splitter.number(Stream::Declarations);
        }
        while !splitter.rest.is_empty() {
            splitter.instruction();
        }
    }
    splitter.streams[Stream::Tail as usize] = module[code_end..].to_vec();
    Ok(splitter.streams)
}

/// The encoded module, in the parts that are best compressed apart. What is no module with code stays as it is.
pub(super) fn split(module: &[u8]) -> Vec<Vec<u8>> {
    let Some(streams) =
        streams_of(module).ok().filter(|streams| !streams[Stream::Code as usize].is_empty())
    else {
        return vec![module.to_vec()];
    };
    let mut parts = vec![wasm_encoder::Module::HEADER.to_vec()];
    for (index, data) in streams.into_iter().enumerate() {
        parts.extend((index > 0 && data.len() > LEAST_PART).then(Vec::new));
        let part = parts.last_mut().expect("it has the header");
        CustomSection { name: SECTION.into(), data: data.into() }.append_to(part);
    }
    parts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn operands_go_to_their_streams_in_a_valid_module() {
        // One function: `local.get 7`, `i32.load offset=200`, `i32.load offset=196`, `f32.const 1`, `call 3`, `end`.
        let code = [
            10, 21, 1, 19, 0, 0x20, 7, 0x28, 2, 0xc8, 1, 0x28, 2, 0xc4, 1, 0x43, 0, 0, 0x80, 0x3f,
            0x10, 3, 0x0b,
        ];
        let (head, tail) =
            ([&wasm_encoder::Module::HEADER[..], &[3, 2, 1, 0]].concat(), [0, 2, 1, b'x']);
        let module = [&head[..], &code, &tail].concat();
        wasmparser::validate(&split(&module).concat()).unwrap();
        let mut streams = streams_of(&module).unwrap();
        for (stream, expected) in [
            (Stream::Head, &head[..]),
            (Stream::Code, &[0x20, 0x28, 0x28, 0x43, 0x10, 0x0b]),
            (Stream::Declarations, &[1, 0]),
            (Stream::GetsForLoads, &[7]),
            (Stream::LoadOffsets, &[0x90, 3, 7]),
            (Stream::Floats, &[0, 0, 0x80, 0x3f]),
            (Stream::Calls, &[3]),
            (Stream::Tail, &tail),
        ] {
            assert_eq!(std::mem::take(&mut streams[stream as usize]), expected);
        }
        assert!(streams.iter().all(Vec::is_empty));
    }
}
