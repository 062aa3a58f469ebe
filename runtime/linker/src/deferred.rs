//! Writes the deferred module: the functions, table slots and data that a player fetches after its first ground.
//!
//! It imports the first module's memory, tables and functions. Instantiating it writes its hooks' records into that memory
//! and its functions into that table, so the first module's hooks come alive with no further step.

use anyhow::{Result, anyhow};
use wasm_encoder::reencode::Reencode;
use wasm_encoder::{
    CodeSection, ConstExpr, DataSection, EntityType, ExportKind, FunctionSection, GlobalSection,
    ImportSection, Module, TypeSection,
};
use wasmparser::Payload;

use crate::plan::{IMPORT_MODULE, Plan, Renumbering, Shared, active_start, elements};

pub(crate) fn write(payloads: &[Payload], plan: &Plan) -> Result<Vec<u8>> {
    let mut writer = Writer {
        plan,
        numbering: plan.deferred_numbering(),
        sections: Sections::default(),
        next_body: plan.imported_functions,
    };
    writer.sections.imports_of(payloads, plan, &mut writer.numbering)?;
    payloads.iter().try_for_each(|payload| writer.take(payload))?;
    let Writer { sections, numbering, .. } = writer;
    let Sections { types, imports, functions, globals, code, data } = sections;
    let elements = elements(&plan.deferred_slots, &numbering).map_err(failure)?;
    let mut module = Module::new();
    module.section(&types).section(&imports).section(&functions).section(&globals);
    module.section(&elements).section(&code).section(&data);
    Ok(module.finish())
}

#[derive(Default)]
struct Sections {
    types: TypeSection,
    imports: ImportSection,
    functions: FunctionSection,
    globals: GlobalSection,
    code: CodeSection,
    data: DataSection,
}

struct Writer<'a> {
    plan: &'a Plan,
    numbering: Renumbering,
    sections: Sections,
    /// The index in the whole module of the function whose body comes next.
    next_body: u32,
}

fn failure(error: impl std::fmt::Display) -> anyhow::Error {
    anyhow!("{error}")
}

impl Sections {
    fn imports_of(
        &mut self,
        payloads: &[Payload],
        plan: &Plan,
        numbering: &mut Renumbering,
    ) -> Result<()> {
        let (mut tables, mut memories, mut globals) = (Vec::new(), Vec::new(), Vec::new());
        for payload in payloads {
            match payload {
                Payload::TableSection(all) => {
                    tables = all.clone().into_iter().collect::<Result<_, _>>()?;
                }
                Payload::MemorySection(all) => {
                    memories = all.clone().into_iter().collect::<Result<_, _>>()?;
                }
                Payload::GlobalSection(all) => {
                    globals = all.clone().into_iter().collect::<Result<_, _>>()?;
                }
                _ => {}
            }
        }
        for Shared { name, kind, index } in &plan.shared {
            let index = *index as usize;
            let entity = match kind {
                ExportKind::Table => numbering.table_type(tables[index].ty).map(EntityType::from),
                ExportKind::Memory => numbering.memory_type(memories[index]).map(EntityType::from),
                ExportKind::Global => {
                    numbering.global_type(globals[index].ty).map(EntityType::from)
                }
                _ => numbering.type_index(plan.function_types[index]).map(EntityType::Function),
            };
            self.imports.import(IMPORT_MODULE, name, entity.map_err(failure)?);
        }
        Ok(())
    }
}

impl Writer<'_> {
    fn take(&mut self, payload: &Payload) -> Result<()> {
        let Self { plan, numbering, sections, .. } = self;
        match payload {
            Payload::TypeSection(types) => {
                for (index, group) in (0..).zip(types.clone()) {
                    if numbering.types.contains_key(&index) {
                        numbering
                            .parse_recursive_type_group(sections.types.ty(), group?)
                            .map_err(failure)?;
                    }
                }
            }
            Payload::GlobalSection(globals) => {
                for (index, global) in (0..).zip(globals.clone()) {
                    if plan.deferred_constants.contains(&index) {
                        numbering.parse_global(&mut sections.globals, global?).map_err(failure)?;
                    }
                }
            }
            Payload::CodeSectionEntry(body) => {
                let index = self.next_body;
                self.next_body += 1;
                if plan.deferred_functions.contains(&index) {
                    sections.functions.function(
                        numbering
                            .type_index(plan.function_types[index as usize])
                            .map_err(failure)?,
                    );
                    numbering
                        .parse_function_body(&mut sections.code, body.clone())
                        .map_err(failure)?;
                }
            }
            Payload::DataSection(segments) => {
                for segment in segments.clone() {
                    let segment = segment?;
                    // By now the first module has changed its own data, so only the bytes that it lacks are written.
                    let bytes: Vec<(u32, u8)> = (active_start(&segment)?..)
                        .zip(segment.data.iter().copied())
                        .filter(|&(address, _)| plan.defers_data(address))
                        .collect();
                    for run in bytes.chunk_by(|a, b| a.0 + 1 == b.0) {
                        sections.data.active(
                            0,
                            &ConstExpr::i32_const(run[0].0 as i32),
                            run.iter().map(|&(_, byte)| byte),
                        );
                    }
                }
            }
            _ => {}
        }
        Ok(())
    }
}
