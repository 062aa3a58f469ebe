use anyhow::{Context, Result};
use farfield_formats::features::FeatureSet;
use farfield_formats::{wire, wire_struct};
use wasmparser::{Parser, Payload};

/// The custom section that holds a module's table.
const SECTION: &str = "link";

/// When something is needed: with all the features of any one of these sets. No set holds another.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Condition(Vec<u64>);

impl Condition {
    pub(crate) fn holds_for(&self, features: FeatureSet) -> bool {
        self.sets().any(|set| features.contains_all(set))
    }

    pub(crate) fn sets(&self) -> impl Iterator<Item = FeatureSet> {
        self.0.iter().map(|&bits| FeatureSet::from_bits(bits))
    }

    /// Has it hold for that set too. False if it already did.
    pub(crate) fn add(&mut self, features: FeatureSet) -> bool {
        if self.holds_for(features) {
            return false;
        }
        self.0.retain(|&bits| !FeatureSet::from_bits(bits).contains_all(features));
        self.0.push(features.bits());
        self.0.sort_unstable();
        true
    }
}

/// A run of data addresses or of table slots that only some players need.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Span {
    pub(crate) start: u32,
    pub(crate) length: u32,
    pub(crate) condition: Condition,
}

/// What a module's features keep alive. Whatever it does not list is always needed.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct LinkTable {
    pub(crate) data: Vec<Span>,
    pub(crate) slots: Vec<Span>,
}

wire_struct!(Condition(_));
wire_struct!(Span { start, length, condition });
wire_struct!(LinkTable { data, slots });

impl LinkTable {
    /// `module` with this table stored in it.
    pub fn store_in(&self, module: Vec<u8>) -> Vec<u8> {
        crate::with_custom_section(module, SECTION, &wire::encode(self))
    }

    pub(crate) fn stored_in(module: &[u8]) -> Result<Self> {
        let stored = Parser::new(0).parse_all(module).find_map(|payload| match payload {
            Ok(Payload::CustomSection(section)) if section.name() == SECTION => {
                wire::decode(section.data(), 1)
            }
            _ => None,
        });
        stored.context("the module has no link table")
    }
}

/// The spans of those conditions that do not always hold. They are given in the order of their addresses.
pub(crate) fn spans_of(conditions: impl IntoIterator<Item = (u32, Condition)>) -> Vec<Span> {
    let mut spans = Vec::<Span>::new();
    for (address, condition) in conditions {
        match spans.last_mut() {
            Some(last) if last.start + last.length == address && last.condition == condition => {
                last.length += 1;
            }
            _ if condition.holds_for(FeatureSet::NONE) => {}
            _ => spans.push(Span { start: address, length: 1, condition }),
        }
    }
    spans
}

/// Whether a player with these features needs what is at that address or slot.
pub(crate) fn is_needed(spans: &[Span], address: u32, features: FeatureSet) -> bool {
    let span = spans.get(spans.partition_point(|span| span.start + span.length <= address));
    span.is_none_or(|span| span.start > address || span.condition.holds_for(features))
}

/// The offset of an active segment.
pub(crate) fn offset_of(expression: &wasmparser::ConstExpr) -> Result<u32> {
    match expression.get_operators_reader().read()? {
        wasmparser::Operator::I32Const { value } => Ok(value as u32),
        other => anyhow::bail!("a segment begins at {other:?}, which is no constant"),
    }
}
