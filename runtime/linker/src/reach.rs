//! Which functions, types and globals of a module can be reached.

use std::collections::{BTreeMap, BTreeSet};
use std::convert::Infallible;

use anyhow::{Context, Result, bail};
use wasm_encoder::CodeSection;
use wasm_encoder::reencode::{Error, Reencode};
use wasmparser::{ElementItems, ElementKind, FunctionBody, Operator, Payload, TypeRef};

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
#[derive(Clone, Default)]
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

/// A module's functions, its imports first.
pub(crate) struct Functions<'a> {
    pub(crate) types: Vec<u32>,
    pub(crate) imported: u32,
    bodies: Vec<&'a FunctionBody<'a>>,
    /// What the exports and the start name.
    roots: Indices,
}

impl<'a> Functions<'a> {
    pub(crate) fn of(payloads: &'a [Payload]) -> Result<Self> {
        let mut this =
            Self { types: Vec::new(), imported: 0, bodies: Vec::new(), roots: Indices::default() };
        for payload in payloads {
            match payload {
                Payload::ImportSection(imports) => {
                    for import in imports.clone().into_imports() {
                        let TypeRef::Func(type_index) = import?.ty else {
                            bail!("the module imports more than functions")
                        };
                        this.types.push(type_index);
                        this.imported += 1;
                    }
                }
                Payload::FunctionSection(types) => {
                    this.types.extend(types.clone().into_iter().collect::<Result<Vec<_>, _>>()?);
                }
                Payload::ExportSection(exports) => {
                    this.roots.parse_export_section(&mut Default::default(), exports.clone())?;
                }
                Payload::StartSection { func, .. } => _ = this.roots.functions.insert(*func),
                Payload::CodeSectionEntry(body) => this.bodies.push(body),
                _ => {}
            }
        }
        Ok(this)
    }

    /// All that the exports and the functions in `slots` lead to.
    pub(crate) fn reachable(&self, slots: impl Iterator<Item = u32>) -> Result<Indices> {
        let (mut live, mut visited) = (self.roots.clone(), BTreeSet::new());
        live.functions.extend(slots);
        while visited.len() < live.functions.len() {
            for function in &live.functions - &visited {
                visited.insert(function);
                self.note_uses(function, &mut live)?;
            }
        }
        Ok(live)
    }

    /// What those functions name themselves.
    pub(crate) fn used_by(&self, functions: &BTreeSet<u32>) -> Result<Indices> {
        let mut used = Indices::default();
        functions.iter().try_for_each(|&function| self.note_uses(function, &mut used))?;
        Ok(used)
    }

    fn note_uses(&self, function: u32, used: &mut Indices) -> Result<()> {
        used.types.insert(*self.types.get(function as usize).context("a function has no type")?);
        if let Some(own) = function.checked_sub(self.imported) {
            let body = self.bodies.get(own as usize).context("a function has no body")?;
            used.parse_function_body(&mut CodeSection::new(), (*body).clone())?;
        }
        Ok(())
    }
}
