//! Which variants may exist, and which of them the tests compile.

use std::collections::BTreeSet;

use crate::flags::{Definition, definitions};
use crate::{Flags, Library, Shader};

/// Names the first flag of `shader` that breaks one of its rules. Flags that the shader does not test are ignored.
pub fn check_variant(shader: &Shader) -> Result<(), String> {
    let tested = Library::complete().flags_of(shader);
    match definitions().iter().find(|flag| flag.is_broken_by(shader.flags.within(tested), tested)) {
        Some(flag) => Err(format!(
            "the {} shader cannot have {} with its other flags",
            shader.fragment, flag.name
        )),
        None => Ok(()),
    }
}

impl Definition {
    fn is_broken_by(&self, flags: Flags, tested: Flags) -> bool {
        flags.contains(self.flag)
            && (!flags.contains(self.requires.within(tested))
                || flags.within(self.excludes) != Flags::NONE)
    }
}

const SAMPLE_SIZE: usize = 3000;

/// Two flags, and which of them a variant has.
type Pairing = (Flags, Flags);

/// For each shader, enough variants that every two of its flags meet in every state that their rules allow (all-pairs
/// testing). They follow from the `#ifdef`s in the sources, so a new flag is tested without being listed.
pub fn tested_variants() -> Vec<Shader> {
    let mut variants = Vec::new();
    for shader in crate::all() {
        let tested = Library::complete().flags_of(&shader);
        let own = definitions_of(tested);
        let pairs: Vec<Flags> = (0..own.len())
            .flat_map(|first| (first..own.len()).map(move |second| [first, second]))
            .map(|[first, second]| own[first].flag.and(own[second].flag))
            .collect();
        let pairings = |flags: Flags| pairs.iter().map(move |&pair| (pair, flags.within(pair)));

        let allowed = allowed_variants(&own, tested);
        let mut unmet: BTreeSet<Pairing> =
            allowed.iter().flat_map(|&flags| pairings(flags)).collect();
        loop {
            let gain = |flags: &&Flags| {
                pairings(**flags).filter(|pairing| unmet.contains(pairing)).count()
            };
            // Some shaders allow 100,000 variants, and a sample of those is nearly as good until it has no more to give.
            let sample = allowed.iter().step_by((allowed.len() / SAMPLE_SIZE) | 1);
            let best = (sample.max_by_key(gain).filter(|best| gain(best) > 0))
                .or_else(|| allowed.iter().max_by_key(gain));
            let best = *best.expect("the plain variant is allowed");
            pairings(best).for_each(|pairing| _ = unmet.remove(&pairing));
            variants.push(shader.with(best));
            if unmet.is_empty() {
                break;
            }
        }
    }
    variants
}

/// For each shader, the variants to which no flag can be added. They have the most uniforms, varyings and samplers.
pub fn fullest_variants() -> Vec<Shader> {
    let mut variants = Vec::new();
    for shader in crate::all() {
        let tested = Library::complete().flags_of(&shader);
        let own = definitions_of(tested);
        let allowed: BTreeSet<Flags> = allowed_variants(&own, tested).into_iter().collect();
        let can_grow = |flags: Flags| {
            own.iter()
                .any(|more| !flags.contains(more.flag) && allowed.contains(&flags.and(more.flag)))
        };
        variants.extend(
            allowed.iter().filter(|&&flags| !can_grow(flags)).map(|&flags| shader.with(flags)),
        );
    }
    variants
}

fn definitions_of(flags: Flags) -> Vec<Definition> {
    definitions().into_iter().filter(|definition| flags.contains(definition.flag)).collect()
}

fn allowed_variants(own: &[Definition], tested: Flags) -> Vec<Flags> {
    let mut variants = vec![Flags::NONE];
    for definition in own {
        variants.extend(variants.clone().into_iter().map(|flags| flags.and(definition.flag)));
    }
    variants.retain(|&flags| !own.iter().any(|flag| flag.is_broken_by(flags, tested)));
    variants
}
