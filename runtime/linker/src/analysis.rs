//! Finds what each feature keeps alive, from the relocations that `wasm-ld --emit-relocs` leaves in a module.

use std::collections::BTreeMap;
use std::ops::Range;

use anyhow::{Context, Result, ensure};
use farfield_formats::features::{Feature, FeatureSet};
use farfield_formats::link::{HOOK_BYTES, HOOK_MARKER};
use wasmparser::{
    DataKind, ExternalKind, KnownCustom, Linking, Parser, Payload, RelocationEntry, RelocationType,
    SymbolInfo, TypeRef,
};

use crate::reach::slots_of;
use crate::table::{Condition, LinkTable, offset_of, spans_of};

/// Something that is kept only while a live thing refers to it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Item {
    Function(u32),
    /// The slot of the function table that holds that function.
    SlotOf(u32),
    /// A static or a constant, by its index among the symbols.
    Data(usize),
}

struct Segment<'a> {
    address: u32,
    bytes: &'a [u8],
    /// Where those bytes begin in the file.
    position: usize,
}

/// A data symbol.
struct Datum<'a> {
    symbol: usize,
    address: u32,
    bytes: &'a [u8],
    /// Where those bytes are in the file.
    positions: Range<usize>,
}

/// The parts of a module that say what refers to what.
#[derive(Default)]
struct Relocatable<'a> {
    imported_functions: u32,
    /// Where each function's body is in the file.
    bodies: Vec<Range<usize>>,
    segments: Vec<Segment<'a>>,
    /// The function in each slot of the table.
    slots: BTreeMap<u32, u32>,
    exported_functions: Vec<u32>,
    symbols: Vec<SymbolInfo<'a>>,
    /// Each with the position in the file that it patches.
    relocations: Vec<(usize, RelocationEntry)>,
}

impl<'a> Relocatable<'a> {
    fn parse(module: &'a [u8]) -> Result<Self> {
        let (mut parsed, mut section_starts) = (Self::default(), Vec::new());
        for payload in Parser::new(0).parse_all(module) {
            let payload = payload?;
            section_starts.extend(payload.as_section().map(|(_, range)| range.start));
            parsed.take(payload, &section_starts)?;
        }
        ensure!(
            !parsed.relocations.is_empty(),
            "the module has no relocations: link it with --emit-relocs"
        );
        Ok(parsed)
    }

    fn take(&mut self, payload: Payload<'a>, section_starts: &[usize]) -> Result<()> {
        match payload {
            Payload::ImportSection(imports) => {
                for import in imports.into_imports() {
                    self.imported_functions += u32::from(matches!(import?.ty, TypeRef::Func(_)));
                }
            }
            Payload::ExportSection(exports) => {
                for export in exports {
                    let export = export?;
                    self.exported_functions
                        .extend((export.kind == ExternalKind::Func).then_some(export.index));
                }
            }
            Payload::StartSection { func, .. } => self.exported_functions.push(func),
            Payload::ElementSection(_) => self.slots = slots_of(&[payload])?,
            Payload::CodeSectionEntry(body) => self.bodies.push(body.range()),
            Payload::DataSection(segments) => {
                for segment in segments {
                    let segment = segment?;
                    let DataKind::Active { offset_expr, .. } = &segment.kind else {
                        anyhow::bail!("a data segment is passive")
                    };
                    let position = segment.range.end - segment.data.len();
                    self.segments.push(Segment {
                        address: offset_of(offset_expr)?,
                        bytes: segment.data,
                        position,
                    });
                }
            }
            Payload::CustomSection(section) => {
                self.take_custom(section.as_known(), section_starts)?;
            }
            _ => {}
        }
        Ok(())
    }

    fn take_custom(&mut self, section: KnownCustom<'a>, section_starts: &[usize]) -> Result<()> {
        match section {
            KnownCustom::Linking(subsections) => {
                for subsection in subsections {
                    if let Linking::SymbolTable(symbols) = subsection? {
                        self.symbols = symbols.into_iter().collect::<Result<_, _>>()?;
                    }
                }
            }
            KnownCustom::Reloc(relocations) => {
                let start = section_starts
                    .get(relocations.section_index() as usize)
                    .context("relocations name no section")?;
                for entry in relocations.entries() {
                    let entry = entry?;
                    self.relocations.push((start + entry.offset as usize, entry));
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// The data symbols that have bytes in the file. Those that begin as zeros have none.
    fn data(&self) -> Vec<Datum<'a>> {
        let datum = |(symbol, info): (usize, &SymbolInfo)| {
            let SymbolInfo::Data { symbol: Some(place), .. } = info else { return None };
            let (segment, offset) =
                (self.segments.get(place.index as usize)?, place.offset as usize);
            let bytes = segment.bytes.get(offset..offset + place.size as usize)?;
            let position = segment.position + offset;
            Some(Datum {
                symbol,
                address: segment.address + place.offset,
                bytes,
                positions: position..position + bytes.len(),
            })
        };
        self.symbols.iter().enumerate().filter_map(datum).collect()
    }

    /// What a relocation refers to, unless that is never removed.
    fn target_of(&self, entry: &RelocationEntry) -> Option<Item> {
        // This one's index is of a type, and not of a symbol.
        if entry.ty == RelocationType::TypeIndexLeb {
            return None;
        }
        match self.symbols.get(entry.index as usize)? {
            SymbolInfo::Func { index, .. } if entry.ty == RelocationType::FunctionIndexLeb => {
                Some(Item::Function(*index))
            }
            SymbolInfo::Func { index, .. } => Some(Item::SlotOf(*index)),
            SymbolInfo::Data { .. } => Some(Item::Data(entry.index as usize)),
            _ => None,
        }
    }

    /// The items that have that position of the file in them. Symbols may overlap.
    fn owners_of(&self, position: usize, data: &[Datum]) -> Vec<Item> {
        let body = self.bodies.partition_point(|body| body.end <= position);
        if self.bodies.get(body).is_some_and(|body| body.contains(&position)) {
            return vec![Item::Function(self.imported_functions + body as u32)];
        }
        data.iter()
            .filter(|datum| datum.positions.contains(&position))
            .map(|datum| Item::Data(datum.symbol))
            .collect()
    }
}

impl Datum<'_> {
    /// The feature that it is a hook of, if it is a hook.
    fn hook_feature(&self) -> Option<Feature> {
        let record: &[u8; HOOK_BYTES] = self.bytes.try_into().ok()?;
        let index = record.strip_prefix(&HOOK_MARKER)?.first_chunk()?;
        Feature::ALL.get(u32::from_le_bytes(*index) as usize).copied()
    }
}

impl LinkTable {
    /// Analyses a module as the compiler's linker wrote it.
    pub fn of(module: &[u8]) -> Result<Self> {
        let module = Relocatable::parse(module)?;
        let data = module.data();
        let conditions = conditions_of(&module, &data);
        let condition_of = |item| conditions.get(&item).cloned().unwrap_or_default();

        let mut by_address = BTreeMap::<u32, Condition>::new();
        for datum in &data {
            let condition = condition_of(Item::Data(datum.symbol));
            for address in (datum.address..).take(datum.bytes.len()) {
                let merged = by_address.entry(address).or_default();
                condition.sets().for_each(|set| _ = merged.add(set));
            }
        }
        let slots = module
            .slots
            .iter()
            .map(|(&slot, &function)| (slot, condition_of(Item::SlotOf(function))));
        Ok(Self { data: spans_of(by_address), slots: spans_of(slots) })
    }
}

/// Follows references from the exports. What lies behind a hook needs that hook's feature too.
fn conditions_of(module: &Relocatable, data: &[Datum]) -> BTreeMap<Item, Condition> {
    let mut roots: Vec<Item> =
        module.exported_functions.iter().copied().map(Item::Function).collect();
    let mut references = BTreeMap::<Item, Vec<Item>>::new();
    for (position, entry) in &module.relocations {
        let Some(target) = module.target_of(entry) else { continue };
        let owners = module.owners_of(*position, data);
        // Bytes that belong to no symbol are always kept.
        roots.extend(owners.is_empty().then_some(target));
        owners.into_iter().for_each(|owner| references.entry(owner).or_default().push(target));
    }
    for &function in module.slots.values() {
        references.entry(Item::SlotOf(function)).or_default().push(Item::Function(function));
    }
    let hooks: BTreeMap<Item, Feature> = data
        .iter()
        .filter_map(|datum| Some((Item::Data(datum.symbol), datum.hook_feature()?)))
        .collect();

    let mut conditions = BTreeMap::<Item, Condition>::new();
    let mut open: Vec<_> = roots.into_iter().map(|root| (root, FeatureSet::NONE)).collect();
    while let Some((item, features)) = open.pop() {
        let features = hooks.get(&item).map_or(features, |&feature| features.with(feature));
        if conditions.entry(item).or_default().add(features) {
            open.extend(references.get(&item).into_iter().flatten().map(|&next| (next, features)));
        }
    }
    conditions
}
