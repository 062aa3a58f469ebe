//! Chooses a local for each web. Graph colouring gives a first choice. Then each web in turn moves to the free local with
//! which its runs of three instructions, the trigrams, are the commonest in the whole module.

use std::collections::{BTreeSet, HashMap};

use wasm_encoder::{Encode, ValType};

use crate::body::{Body, local_of};
use crate::webs::{Web, webs_of};

/// The locals of each type begin no earlier than at this index, so that a number means much the same in every function.
const BANKS: [(ValType, usize); 5] = [
    (ValType::I32, 6),
    (ValType::F32, 24),
    (ValType::F64, 40),
    (ValType::I64, 56),
    (ValType::V128, 60),
];

const PASSES: usize = 8;

/// Added to the length of each web, so that the shortest do not outrank all others.
const LENGTH_BIAS: usize = 30;

/// What a trigram counts for that occurs nowhere else.
const UNSEEN: f64 = 0.3;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Token {
    /// Stands for an instruction's bytes, without its local.
    word: u32,
    local: u32,
}

#[derive(Default)]
struct Trigrams(HashMap<[Token; 3], i32>);

struct Allocation {
    parameters: usize,
    locals: Vec<ValType>,
    webs: Vec<Web>,
    /// For each web, those that cannot share its local.
    interference: Vec<Vec<usize>>,
    tokens: Vec<Token>,
}

pub(crate) fn allocate(bodies: &mut [Body]) {
    let (mut vocabulary, mut trigrams) = (HashMap::new(), Trigrams::default());
    let mut all: Vec<_> =
        bodies.iter().map(|body| Allocation::new(body, &mut vocabulary)).collect();
    for each in &mut all {
        each.colour();
        trigrams.add(&each.tokens, 0..each.tokens.len(), 1);
    }
    for _ in 0..PASSES {
        all.iter_mut().for_each(|each| each.improve(&mut trigrams));
    }
    for (body, each) in bodies.iter_mut().zip(all) {
        for (instruction, token) in body.instructions.iter_mut().zip(&each.tokens) {
            local_of(instruction).into_iter().for_each(|local| *local = token.local);
        }
        let needed =
            each.webs.iter().map(|web| web.local as usize + 1).fold(each.parameters, usize::max);
        body.locals = each.locals[..needed].into();
    }
}

impl Trigrams {
    /// Counts those that begin at `starts`.
    fn add(&mut self, tokens: &[Token], starts: impl IntoIterator<Item = usize>, times: i32) {
        for trigram in starts.into_iter().filter_map(|at| tokens[at..].first_chunk()) {
            *self.0.entry(*trigram).or_default() += times;
        }
    }

    fn log_likelihood(&self, tokens: &[Token], starts: &BTreeSet<usize>) -> f64 {
        let all = starts.iter().filter_map(|&at| tokens[at..].first_chunk());
        all.map(|trigram| (f64::from(self.0.get(trigram).copied().unwrap_or(0)) + UNSEEN).ln())
            .sum()
    }
}

impl Allocation {
    fn new(body: &Body, vocabulary: &mut HashMap<Vec<u8>, u32>) -> Self {
        let mut webs = webs_of(body);
        // Those that are used most for their length choose first, so temporaries get the same few locals everywhere.
        let density = |web: &Web| {
            web.accesses.len() as f64
                / (web.accesses[web.accesses.len() - 1] - web.accesses[0] + LENGTH_BIAS) as f64
        };
        webs.sort_by(|a, b| density(b).total_cmp(&density(a)));
        let interferes = |a: usize, b: usize| {
            a != b && webs[a].kind == webs[b].kind && !webs[a].range.is_disjoint(&webs[b].range)
        };
        let interference = (0..webs.len())
            .map(|a| (0..webs.len()).filter(|&b| interferes(a, b)).collect())
            .collect();
        let tokens = body.instructions.iter().cloned().map(|mut instruction| {
            let local = local_of(&mut instruction).map_or(0, std::mem::take);
            let (mut bytes, unused) = (Vec::new(), vocabulary.len() as u32);
            instruction.encode(&mut bytes);
            Token { word: *vocabulary.entry(bytes).or_insert(unused), local }
        });
        Self {
            parameters: body.parameters,
            locals: body.locals[..body.parameters].into(),
            tokens: tokens.collect(),
            webs,
            interference,
        }
    }

    fn assign(&mut self, web: usize, local: usize) {
        self.webs[web].local = local as u32;
        self.webs[web].accesses.iter().for_each(|&at| self.tokens[at].local = local as u32);
    }

    /// Gives each web the first local of its bank that is free, and then orders the bank by how much each local is used.
    fn colour(&mut self) {
        let others = self
            .webs
            .iter()
            .map(|web| (web.kind, 0))
            .filter(|(kind, _)| BANKS.iter().all(|bank| bank.0 != *kind));
        for (kind, first) in BANKS.into_iter().chain(others.collect::<BTreeSet<_>>()) {
            let mut colours: Vec<Vec<usize>> = Vec::new();
            for (web, _) in
                self.webs.iter().enumerate().filter(|(_, web)| web.kind == kind && !web.is_pinned)
            {
                let is_free = |sharers: &&mut Vec<usize>| {
                    sharers.iter().all(|other| self.interference[web].binary_search(other).is_err())
                };
                match colours.iter_mut().find(is_free) {
                    Some(sharers) => sharers.push(web),
                    None => colours.push(vec![web]),
                }
            }
            colours.sort_by_key(|sharers| {
                std::cmp::Reverse(
                    sharers.iter().map(|&web| self.webs[web].accesses.len()).sum::<usize>(),
                )
            });
            // The gap goes to the bank before, where it needs no declaration of its own.
            let filler = self.locals[self.parameters..].last().copied().unwrap_or(kind);
            if !colours.is_empty() && self.locals.len() < first {
                self.locals.resize(first, filler);
            }
            for sharers in colours {
                sharers.into_iter().for_each(|web| self.assign(web, self.locals.len()));
                self.locals.push(kind);
            }
        }
    }

    fn improve(&mut self, trigrams: &mut Trigrams) {
        for index in 0..self.webs.len() {
            let web = &self.webs[index];
            if web.is_pinned {
                continue;
            }
            let starts: BTreeSet<_> =
                web.accesses.iter().flat_map(|&at| at.saturating_sub(2)..=at).collect();
            let taken: BTreeSet<_> = self.interference[index]
                .iter()
                .map(|&other| self.webs[other].local as usize)
                .collect();
            // One that is read before it is written counts on the zero that only a declared local begins with.
            let first = if web.range[0] { self.parameters } else { 0 };
            let free: Vec<_> = (first..self.locals.len())
                .filter(|local| self.locals[*local] == web.kind && !taken.contains(local))
                .collect();
            trigrams.add(&self.tokens, starts.iter().copied(), -1);
            let (mut best, mut highest) = (0, f64::MIN);
            for local in free {
                self.assign(index, local);
                let score = trigrams.log_likelihood(&self.tokens, &starts);
                if score > highest {
                    (best, highest) = (local, score);
                }
            }
            self.assign(index, best);
            trigrams.add(&self.tokens, starts, 1);
        }
    }
}
