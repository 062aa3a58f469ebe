//! Which parts of the whole module go into the first module, which into the deferred one, and which into neither.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, bail};
use farfield_formats::features::FeatureSet;
use wasm_encoder::reencode::{Error, Reencode};
use wasm_encoder::{ConstExpr, ElementSection, Elements, ExportKind};
use wasmparser::{Data, DataKind, Payload, ValType};

use crate::reach::{Functions, Indices, slots_of};
use crate::table::{LinkTable, is_needed, offset_of};

/// What the deferred module calls the first. `deferred.ts` has the same name.
pub(crate) const IMPORT_MODULE: &str = "a";

/// Something that the first module exports for the deferred one.
pub(crate) struct Shared {
    pub(crate) name: String,
    pub(crate) kind: ExportKind,
    /// In the whole module.
    pub(crate) index: u32,
}

/// All indices are those of the whole module.
pub(crate) struct Plan {
    table: LinkTable,
    features: FeatureSet,
    pub(crate) function_types: Vec<u32>,
    /// The whole module's own functions are numbered after these.
    pub(crate) imported_functions: u32,
    /// What the first module keeps.
    pub(crate) first: Indices,
    /// The function in each slot that it fills.
    pub(crate) first_slots: BTreeMap<u32, u32>,
    pub(crate) shared: Vec<Shared>,
    pub(crate) deferred_functions: BTreeSet<u32>,
    pub(crate) deferred_slots: BTreeMap<u32, u32>,
    /// The globals that only hold vector constants. The deferred module has copies, which are quicker than imports.
    pub(crate) deferred_constants: BTreeSet<u32>,
    deferred_types: BTreeSet<u32>,
}

impl Plan {
    pub(crate) fn new(
        payloads: &[Payload],
        table: LinkTable,
        features: FeatureSet,
    ) -> Result<Self> {
        let (functions, mut deferred_slots) = (Functions::of(payloads)?, slots_of(payloads)?);
        deferred_slots.retain(|&slot, _| is_needed(&table.slots, slot, features));
        let early = features.except(FeatureSet::DEFERRED);
        let first_slots: BTreeMap<_, _> = deferred_slots
            .extract_if(.., |&slot, _| is_needed(&table.slots, slot, early))
            .collect();
        let mut first = functions.reachable(first_slots.values().copied())?;
        let all =
            functions.reachable(first_slots.values().chain(deferred_slots.values()).copied())?;
        // The glue serves only the first module, so that imports whatever either needs from JavaScript.
        for &function in all.functions.range(..functions.imported) {
            first.functions.insert(function);
            first.types.insert(functions.types[function as usize]);
        }
        let deferred_functions = &all.functions - &first.functions;
        let mut used = functions.used_by(&deferred_functions)?;
        used.functions.extend(deferred_slots.values());
        let called = &used.functions - &deferred_functions;
        used.types.extend(called.iter().map(|&function| functions.types[function as usize]));

        let (mut wanted, mut deferred_constants) = (Vec::new(), BTreeSet::new());
        for payload in payloads {
            match payload {
                Payload::TableSection(tables) => {
                    wanted.extend((0..tables.count()).map(|index| (ExportKind::Table, index)));
                }
                Payload::MemorySection(_) => wanted.push((ExportKind::Memory, 0)),
                Payload::GlobalSection(globals) => {
                    for (index, global) in
                        (0..).zip(globals.clone()).filter(|(index, _)| used.globals.contains(index))
                    {
                        if global?.ty.content_type == ValType::V128 {
                            deferred_constants.insert(index);
                        } else {
                            first.globals.insert(index);
                            wanted.push((ExportKind::Global, index));
                        }
                    }
                }
                _ => {}
            }
        }
        wanted.extend(called.into_iter().map(|function| (ExportKind::Func, function)));
        let shared = (0..).zip(wanted).map(|(number, (kind, index))| Shared {
            name: shared_name(number),
            kind,
            index,
        });
        Ok(Self {
            table,
            features,
            imported_functions: functions.imported,
            function_types: functions.types,
            first,
            first_slots,
            shared: shared.collect(),
            deferred_functions,
            deferred_slots,
            deferred_constants,
            deferred_types: used.types,
        })
    }

    /// Whether the first module needs the byte at that address.
    pub(crate) fn keeps_data(&self, address: u32) -> bool {
        is_needed(&self.table.data, address, self.features.except(FeatureSet::DEFERRED))
    }

    /// Whether only the deferred module needs it.
    pub(crate) fn defers_data(&self, address: u32) -> bool {
        !self.keeps_data(address) && is_needed(&self.table.data, address, self.features)
    }

    pub(crate) fn first_numbering(&self) -> Renumbering {
        let Indices { types, functions, globals } = &self.first;
        Renumbering {
            types: numbered(types),
            functions: numbered(functions),
            globals: numbered(globals),
        }
    }

    /// A module's imports come before its own functions and globals.
    pub(crate) fn deferred_numbering(&self) -> Renumbering {
        let imported = |kind| {
            self.shared.iter().filter(move |shared| shared.kind == kind).map(|shared| &shared.index)
        };
        Renumbering {
            types: numbered(&self.deferred_types),
            functions: numbered(imported(ExportKind::Func).chain(&self.deferred_functions)),
            globals: numbered(imported(ExportKind::Global).chain(&self.deferred_constants)),
        }
    }
}

/// `A` to `Z`, and then `AA` and so on. The glue's names have no capitals.
fn shared_name(number: u32) -> String {
    let letter = char::from(b'A' + (number % 26) as u8);
    if number < 26 { letter.into() } else { format!("{}{letter}", shared_name(number / 26 - 1)) }
}

fn numbered<'a>(kept: impl IntoIterator<Item = &'a u32>) -> BTreeMap<u32, u32> {
    kept.into_iter().copied().zip(0..).collect()
}

/// From the indices of the whole module to those of a module that is being written.
pub(crate) struct Renumbering {
    pub(crate) types: BTreeMap<u32, u32>,
    pub(crate) functions: BTreeMap<u32, u32>,
    pub(crate) globals: BTreeMap<u32, u32>,
}

pub(crate) type Outcome<T = ()> = Result<T, Error<&'static str>>;

fn new_index(kept: &BTreeMap<u32, u32>, old: u32) -> Outcome<u32> {
    kept.get(&old).copied().ok_or(Error::UserError("the module uses what was removed"))
}

impl Reencode for Renumbering {
    type Error = &'static str;

    fn type_index(&mut self, old: u32) -> Outcome<u32> {
        new_index(&self.types, old)
    }

    fn function_index(&mut self, old: u32) -> Outcome<u32> {
        new_index(&self.functions, old)
    }

    fn global_index(&mut self, old: u32) -> Outcome<u32> {
        new_index(&self.globals, old)
    }
}

/// The address of a data segment.
pub(crate) fn active_start(segment: &Data) -> Result<u32> {
    let DataKind::Active { offset_expr, .. } = &segment.kind else {
        bail!("a data segment has no fixed address")
    };
    offset_of(offset_expr)
}

/// The segments that put functions into those slots. A slot that is left out stays empty, so a call through it would trap.
pub(crate) fn elements(
    slots: &BTreeMap<u32, u32>,
    numbering: &Renumbering,
) -> Outcome<ElementSection> {
    let (mut section, slots): (_, Vec<_>) = (ElementSection::new(), slots.iter().collect());
    for run in slots.chunk_by(|a, b| a.0 + 1 == *b.0) {
        let functions = run.iter().map(|&(_, function)| new_index(&numbering.functions, *function));
        let functions: Vec<u32> = functions.collect::<Outcome<_>>()?;
        section.active(
            None,
            &ConstExpr::i32_const(*run[0].0 as i32),
            Elements::Functions(functions.into()),
        );
    }
    Ok(section)
}
