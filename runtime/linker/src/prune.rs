//! Writes the first module: the whole one, without what the first picture of a set of features does not need.
//!
//! What stays keeps its order, which the optimiser has chosen so that the module compresses well.

use anyhow::{Result, bail};
use wasm_encoder::reencode::{Error, Reencode, utils};
use wasm_encoder::{
    CodeSection, ConstExpr, DataSection, ElementSection, ExportKind, ExportSection,
    FunctionSection, GlobalSection, ImportSection, Module, TypeSection,
};
use wasmparser::{
    CodeSectionReader, CustomSectionReader, DataSectionReader, ElementSectionReader,
    ExportSectionReader, FunctionSectionReader, GlobalSectionReader, ImportSectionReader, Parser,
    TypeSectionReader,
};

use crate::plan::{Outcome, Plan, Renumbering, Shared, active_start, elements};

/// Custom sections are left out.
pub(crate) fn write(module: &[u8], plan: &Plan) -> Result<Vec<u8>> {
    let (mut pruner, mut linked) =
        (Pruner { plan, numbering: plan.first_numbering() }, Module::new());
    if let Err(error) = pruner.parse_core_module(&mut linked, Parser::new(0), module) {
        bail!("{error}");
    }
    Ok(linked.finish())
}

struct Pruner<'a> {
    plan: &'a Plan,
    numbering: Renumbering,
}

impl Reencode for Pruner<'_> {
    type Error = &'static str;

    fn type_index(&mut self, old: u32) -> Outcome<u32> {
        self.numbering.type_index(old)
    }

    fn function_index(&mut self, old: u32) -> Outcome<u32> {
        self.numbering.function_index(old)
    }

    fn global_index(&mut self, old: u32) -> Outcome<u32> {
        self.numbering.global_index(old)
    }

    fn parse_type_section(&mut self, to: &mut TypeSection, from: TypeSectionReader) -> Outcome {
        for (index, group) in (0..).zip(from) {
            if self.plan.first.types.contains(&index) {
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
        for (index, import) in (0..).zip(from.into_imports()) {
            if self.plan.first.functions.contains(&index) {
                self.parse_import(to, import?)?;
            }
        }
        Ok(())
    }

    fn parse_function_section(
        &mut self,
        to: &mut FunctionSection,
        from: FunctionSectionReader,
    ) -> Outcome {
        for (index, type_index) in (self.plan.imported_functions..).zip(from) {
            if self.plan.first.functions.contains(&index) {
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
            if self.plan.first.globals.contains(&index) {
                self.parse_global(to, global?)?;
            }
        }
        Ok(())
    }

    fn parse_export_section(
        &mut self,
        to: &mut ExportSection,
        from: ExportSectionReader,
    ) -> Outcome {
        utils::parse_export_section(self, to, from)?;
        for &Shared { ref name, kind, index } in &self.plan.shared {
            let index = match kind {
                ExportKind::Func => self.function_index(index)?,
                ExportKind::Global => self.global_index(index)?,
                _ => index,
            };
            to.export(name, kind, index);
        }
        Ok(())
    }

    fn parse_element_section(
        &mut self,
        to: &mut ElementSection,
        _: ElementSectionReader,
    ) -> Outcome {
        *to = elements(&self.plan.first_slots, &self.numbering)?;
        Ok(())
    }

    fn parse_code_section(&mut self, to: &mut CodeSection, from: CodeSectionReader) -> Outcome {
        for (index, body) in (self.plan.imported_functions..).zip(from) {
            if self.plan.first.functions.contains(&index) {
                self.parse_function_body(to, body?)?;
            }
        }
        Ok(())
    }

    /// Data keeps its addresses. What is not needed becomes zeros, which compress to almost nothing.
    fn parse_data_section(&mut self, to: &mut DataSection, from: DataSectionReader) -> Outcome {
        for segment in from {
            let segment = segment?;
            let start = active_start(&segment)
                .or(Err(Error::UserError("a data segment has no fixed address")))?;
            let kept = |(address, &byte)| if self.plan.keeps_data(address) { byte } else { 0 };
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
