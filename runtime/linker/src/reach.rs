//! Which functions, types and globals of a module can be reached.

use std::collections::{BTreeMap, BTreeSet};
use std::convert::Infallible;

use anyhow::{Context, Result, bail};
use wasm_encoder::CodeSection;
use wasm_encoder::reencode::{Error, Reencode};
use wasmparser::{ElementItems, ElementKind, Operator, Payload, TypeRef};

use crate::table::offset_of;

/// The function in each slot of the function table.
pub(crate) fn slots_of(payloads: &[Payload]) -> Result<BTreeMap<u32, u32>> {
    let mut slots = BTreeMap::new();
    for payload in payloads {
        let Payload::ElementSection(elements) = payload else { continue };
        for element in elements.clone() {
            let element = element?;
            let ElementKind::Active { table_index: None | Some(0), offset_expr } = element.kind
            else {
                bail!("an element segment is not for the first table");
            };
            let all = offset_of(&offset_expr)?..;
            match element.items {
                ElementItems::Functions(functions) => {
                    for (slot, function) in all.zip(functions) {
                        slots.insert(slot, function?);
                    }
                }
                ElementItems::Expressions(_, expressions) => {
                    for (slot, expression) in all.zip(expressions) {
                        if let Operator::RefFunc { function_index } =
                            expression?.get_operators_reader().read()?
                        {
                            slots.insert(slot, function_index);
                        }
                    }
                }
            }
        }
    }
    Ok(slots)
}

/// Indices in the whole module.
#[derive(Default)]
pub(crate) struct Indices {
    pub(crate) types: BTreeSet<u32>,
    pub(crate) functions: BTreeSet<u32>,
    pub(crate) globals: BTreeSet<u32>,
}

/// Encoding a part of the module with this notes every index that the part uses.
impl Reencode for Indices {
    type Error = Infallible;

    fn type_index(&mut self, index: u32) -> Result<u32, Error> {
        self.types.insert(index);
        Ok(index)
    }

    fn function_index(&mut self, index: u32) -> Result<u32, Error> {
        self.functions.insert(index);
        Ok(index)
    }

    fn global_index(&mut self, index: u32) -> Result<u32, Error> {
        self.globals.insert(index);
        Ok(index)
    }
}

/// All that the exports and the slots lead to.
pub(crate) fn reachable(payloads: &[Payload], slots: &BTreeMap<u32, u32>) -> Result<Indices> {
    let mut live = Indices { functions: slots.values().copied().collect(), ..Indices::default() };
    let (mut function_types, mut bodies) = (Vec::new(), Vec::new());
    for payload in payloads {
        match payload {
            Payload::ImportSection(imports) => {
                for import in imports.clone().into_imports() {
                    let TypeRef::Func(type_index) = import?.ty else {
                        bail!("the module imports more than functions")
                    };
                    function_types.push(type_index);
                    bodies.push(None);
                }
            }
            Payload::FunctionSection(types) => {
                function_types.extend(types.clone().into_iter().collect::<Result<Vec<_>, _>>()?);
            }
            Payload::ExportSection(exports) => {
                live.parse_export_section(&mut Default::default(), exports.clone())?;
            }
            Payload::StartSection { func, .. } => _ = live.functions.insert(*func),
            Payload::CodeSectionEntry(body) => bodies.push(Some(body)),
            _ => {}
        }
    }
    let mut visited = BTreeSet::new();
    while visited.len() < live.functions.len() {
        for function in &live.functions - &visited {
            visited.insert(function);
            live.types
                .insert(*function_types.get(function as usize).context("a function has no type")?);
            if let Some(&Some(body)) = bodies.get(function as usize) {
                live.parse_function_body(&mut CodeSection::new(), body.clone())?;
            }
        }
    }
    Ok(live)
}
