//! Which variants may exist, and which of them the tests compile.

use std::collections::BTreeSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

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

/// How many variants of a shader the pairwise ones are chosen from. Some shaders allow millions.
const SAMPLE_SIZE: usize = 3000;

/// Two flags, and which of them a variant has.
type Pairing = (Flags, Flags);

/// The flags that one shader tests, and their rules.
struct Rules {
    tested: Flags,
    own: Vec<Definition>,
}

impl Rules {
    fn of(shader: &Shader) -> Self {
        let tested = Library::complete().flags_of(shader);
        let own = definitions().into_iter().filter(|each| tested.contains(each.flag)).collect();
        Self { tested, own }
    }

    fn allow(&self, flags: Flags) -> bool {
        !self.own.iter().any(|flag| flag.is_broken_by(flags, self.tested))
    }

    /// `flags` with `more` and all that those require, unless that breaks a rule.
    fn adding(&self, flags: Flags, more: Flags) -> Option<Flags> {
        // A flag is listed after those that it requires.
        let whole = self.own.iter().rev().fold(flags.and(more), |flags, each| {
            flags.and(each.requires.within(self.tested).when(flags.contains(each.flag)))
        });
        self.allow(whole).then_some(whole)
    }

    /// A variant for each seed, with about half of the flags.
    fn scrambled(&self, seed: usize) -> Flags {
        self.own.iter().fold(Flags::NONE, |flags, each| {
            let is_wanted =
                BuildHasherDefault::<DefaultHasher>::new().hash_one((seed, &each.name)) % 2 == 0;
            self.adding(flags, each.flag.when(is_wanted)).unwrap_or(flags)
        })
    }
}

/// For each shader, enough variants that every two of its flags meet in every state that their rules allow (all-pairs
/// testing). They follow from the `#ifdef`s in the sources, so a new flag is tested without being listed.
pub fn tested_variants() -> Vec<Shader> {
    let mut variants = Vec::new();
    for shader in crate::all() {
        let rules = Rules::of(&shader);
        let own = &rules.own;
        let pairs: Vec<Flags> = (0..own.len())
            .flat_map(|first| (first..own.len()).map(move |second| [first, second]))
            .map(|[first, second]| own[first].flag.and(own[second].flag))
            .collect();
        let pairings = |flags: Flags| pairs.iter().map(move |&pair| (pair, flags.within(pair)));

        // The least variant with one flag or with two has every pairing that any variant with those has.
        let least = pairs.iter().filter_map(|&pair| rules.adding(Flags::NONE, pair));
        let sample = (0..SAMPLE_SIZE).map(|seed| rules.scrambled(seed));
        let candidates: BTreeSet<Flags> = least.chain(sample).chain([Flags::NONE]).collect();
        let mut unmet: BTreeSet<Pairing> =
            candidates.iter().flat_map(|&flags| pairings(flags)).collect();
        loop {
            let gain = |flags: &&Flags| {
                pairings(**flags).filter(|pairing| unmet.contains(pairing)).count()
            };
            let best = *candidates.iter().max_by_key(gain).expect("the plain variant is allowed");
            pairings(best).for_each(|pairing| _ = unmet.remove(&pairing));
            variants.push(shader.with(best));
            if unmet.is_empty() {
                break;
            }
        }
    }
    variants
}

/// For each shader, the variants to which no flag can be added, and the same on a context with few samplers. They have the
/// most uniforms, varyings and samplers.
pub fn fullest_variants() -> Vec<Shader> {
    let mut variants = Vec::new();
    for shader in crate::all() {
        let rules = Rules::of(&shader);
        let excluded = rules.own.iter().fold(Flags::NONE, |flags, each| flags.and(each.excludes));
        let is_choice =
            |each: &&Definition| each.excludes != Flags::NONE || excluded.contains(each.flag);
        // Once it is chosen which of the flags that exclude each other a variant has, it takes all the rest that it can.
        let mut choices = vec![Flags::NONE];
        for each in rules.own.iter().filter(is_choice) {
            choices.extend(
                choices.clone().into_iter().filter_map(|flags| rules.adding(flags, each.flag)),
            );
        }
        let fill = |flags: Flags, but: Flags| {
            let others = rules.own.iter().filter(|each| each.flag != but);
            others.fold(flags, |flags, each| rules.adding(flags, each.flag).unwrap_or(flags))
        };
        let fullest: BTreeSet<Flags> = (choices.into_iter())
            .flat_map(|flags| [fill(flags, Flags::NONE), fill(flags, Flags::MANY_SAMPLERS)])
            .collect();
        variants.extend(fullest.into_iter().map(|flags| shader.with(flags)));
    }
    variants
}
