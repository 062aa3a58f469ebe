//! Writes a module again, without what a set of features does not need.
//!
//! What stays keeps its order, which the optimiser has chosen so that the module compresses well.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, bail};
use farfield_formats::features::FeatureSet;
use wasm_encoder::reencode::{Error, Reencode};
use wasm_encoder::{
    CodeSection, ConstExpr, DataSection, ElementSection, Elements, FunctionSection, GlobalSection,
    ImportSection, Module, TypeSection,
};
use wasmparser::{
    CodeSectionReader, CustomSectionReader, DataKind, DataSectionReader, ElementSectionReader,
    FunctionSectionReader, GlobalSectionReader, ImportSectionReader, Parser, TypeSectionReader,
};

use crate::reach::{Indices, reachable, slots_of};
use crate::table::{LinkTable, is_needed, offset_of};

/// The player of a world with these features, from a module that has them all and a [`LinkTable`]. Custom sections are
/// left out.
pub fn link(module: &[u8], features: FeatureSet) -> Result<Vec<u8>> {
    let table = LinkTable::stored_in(module)?;
    let payloads = Parser::new(0).parse_all(module).collect::<Result<Vec<_>, _>>()?;
    let mut slots = slots_of(&payloads)?;
    slots.retain(|&slot, _| is_needed(&table.slots, slot, features));
    let Indices { types, functions, globals } = reachable(&payloads, &slots)?;
    let [types, functions, globals] = [types, functions, globals].map(Kept::from);
    let mut pruner =
        Pruner { types, functions, globals, imported_functions: 0, slots, table, features };
    let mut linked = Module::new();
    if let Err(error) = pruner.parse_core_module(&mut linked, Parser::new(0), module) {
        bail!("{error}");
    }
    Ok(linked.finish())
}

/// The old indices of the things of one kind that stay, in order.
struct Kept(Vec<u32>);

impl From<BTreeSet<u32>> for Kept {
    fn from(indices: BTreeSet<u32>) -> Self {
        Self(indices.into_iter().collect())
    }
}

impl Kept {
    fn has(&self, old: u32) -> bool {
        self.0.binary_search(&old).is_ok()
    }

    fn new_index(&self, old: u32) -> Outcome<u32> {
        let index = self
            .0
            .binary_search(&old)
            .map_err(|_| Error::UserError("the module uses what was removed"))?;
        Ok(index as u32)
    }
}

type Outcome<T = ()> = Result<T, Error<&'static str>>;

struct Pruner {
    types: Kept,
    functions: Kept,
    globals: Kept,
    /// In the whole module. Its own functions are numbered after these.
    imported_functions: u32,
    /// The function in each slot that stays.
    slots: BTreeMap<u32, u32>,
    table: LinkTable,
    features: FeatureSet,
}

impl Reencode for Pruner {
    type Error = &'static str;

    fn type_index(&mut self, old: u32) -> Outcome<u32> {
        self.types.new_index(old)
    }

    fn function_index(&mut self, old: u32) -> Outcome<u32> {
        self.functions.new_index(old)
    }

    fn global_index(&mut self, old: u32) -> Outcome<u32> {
        self.globals.new_index(old)
    }

    fn parse_type_section(&mut self, to: &mut TypeSection, from: TypeSectionReader) -> Outcome {
        for (index, group) in (0..).zip(from) {
            if self.types.has(index) {
                self.parse_recursive_type_group(to.ty(), group?)?;
            }
        }
        Ok(())
    }

    fn parse_import_section(
        &mut self,
        to: &mut ImportSection,
        from: ImportSectionReader,
    ) -> Outcome {
        for import in from.into_imports() {
            if self.functions.has(self.imported_functions) {
                self.parse_import(to, import?)?;
            }
            self.imported_functions += 1;
        }
        Ok(())
    }

    fn parse_function_section(
        &mut self,
        to: &mut FunctionSection,
        from: FunctionSectionReader,
    ) -> Outcome {
        for (index, type_index) in (self.imported_functions..).zip(from) {
            if self.functions.has(index) {
                to.function(self.type_index(type_index?)?);
            }
        }
        Ok(())
    }

    fn parse_global_section(
        &mut self,
        to: &mut GlobalSection,
        from: GlobalSectionReader,
    ) -> Outcome {
        for (index, global) in (0..).zip(from) {
            if self.globals.has(index) {
                self.parse_global(to, global?)?;
            }
        }
        Ok(())
    }

    /// A slot that is left out stays empty, so a call through it would trap.
    fn parse_element_section(
        &mut self,
        to: &mut ElementSection,
        _: ElementSectionReader,
    ) -> Outcome {
        let slots: Vec<(u32, u32)> = std::mem::take(&mut self.slots).into_iter().collect();
        for run in slots.chunk_by(|a, b| a.0 + 1 == b.0) {
            let functions = run.iter().map(|&(_, function)| self.functions.new_index(function));
            let functions: Vec<u32> = functions.collect::<Outcome<_>>()?;
            to.active(
                None,
                &ConstExpr::i32_const(run[0].0 as i32),
                Elements::Functions(functions.into()),
            );
        }
        Ok(())
    }

    fn parse_code_section(&mut self, to: &mut CodeSection, from: CodeSectionReader) -> Outcome {
        for (index, body) in (self.imported_functions..).zip(from) {
            if self.functions.has(index) {
                self.parse_function_body(to, body?)?;
            }
        }
        Ok(())
    }

    /// Data keeps its addresses. What is not needed becomes zeros, which compress to almost nothing.
    fn parse_data_section(&mut self, to: &mut DataSection, from: DataSectionReader) -> Outcome {
        for segment in from {
            let segment = segment?;
            let start = match &segment.kind {
                DataKind::Active { offset_expr, .. } => offset_of(offset_expr).ok(),
                DataKind::Passive => None,
            };
            let start = start.ok_or(Error::UserError("a data segment has no fixed address"))?;
            let kept = |(address, &byte)| {
                if is_needed(&self.table.data, address, self.features) { byte } else { 0 }
            };
            let bytes: Vec<u8> = (start..).zip(segment.data).map(kept).collect();
            // An emptied segment stays, since the module may state how many it has.
            let length = bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
            to.active(
                0,
                &ConstExpr::i32_const(if length > 0 { start as i32 } else { 0 }),
                bytes[..length].iter().copied(),
            );
        }
        Ok(())
    }

    fn parse_custom_section(&mut self, _: &mut Module, _: CustomSectionReader) -> Outcome {
        Ok(())
    }
}
