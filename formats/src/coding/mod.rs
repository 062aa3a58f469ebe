//! An adaptive binary range coder that runs either way.

pub(crate) mod numbers;

use std::hint::select_unpredictable;
use std::marker::PhantomData;

/// After this many outcomes, older ones begin to be forgotten.
const MEMORY: usize = 200;

/// The share, out of 2^16, by which each outcome in turn moves the odds.
const RATES: [u16; MEMORY] = {
    let (mut rates, mut seen) = ([0; MEMORY], 0);
    while seen < MEMORY {
        rates[seen] = (2 * 65_536 / (2 * seen + 4)) as u16;
        seen += 1;
    }
    rates
};

/// How likely a yes has proved in one kind of situation.
#[derive(Clone, Copy, Default)]
pub(crate) struct Odds {
    /// From even, out of 2^16.
    lean: i16,
    seen: u8,
}

impl Odds {
    fn learn(&mut self, yes: bool) {
        let gap = select_unpredictable(yes, 32_760, -32_760) - i32::from(self.lean);
        self.lean += ((gap * i32::from(RATES[usize::from(self.seen)])) >> 16) as i16;
        self.seen += u8::from(usize::from(self.seen) + 1 < MEMORY);
    }

    /// Keeps the odds, and learns quickly again.
    pub(crate) fn doubt(&mut self) {
        self.seen = self.seen.min(4);
    }
}

/// Writes or reads answers. A writer gets each from its truth, and a reader never asks it.
pub(crate) trait Coder {
    /// What a writer knows.
    type Truth;

    /// Whether it has any use for what follows from the answers.
    const READS: bool;

    /// One yes or no.
    fn bit(&mut self, odds: &mut Odds, answer: impl FnOnce(&Self::Truth) -> bool) -> bool;

    /// What a writer works out from the truth, or notes in it. A reader gets the default.
    fn consult<T: Default>(&mut self, question: impl FnOnce(&mut Self::Truth) -> T) -> T;

    /// Whether a reader has run past its bytes, so that all it says is noise.
    fn is_spent(&self) -> bool;

    /// The low `count` bits of a number that follows no pattern.
    fn raw(&mut self, count: u32, number: impl FnOnce(&mut Self::Truth) -> u32) -> u32 {
        let number = self.consult(number);
        (0..count).rev().fold(0, |high, place| {
            high << 1 | u32::from(self.bit(&mut Odds::default(), |_| number >> place & 1 == 1))
        })
    }

    /// Which of `count` things, or none of them, as a yes or no for each in turn.
    fn choice(
        &mut self,
        odds: &mut [Odds],
        count: usize,
        index: impl FnOnce(&mut Self::Truth) -> Option<usize>,
    ) -> Option<usize> {
        let (index, last) = (self.consult(index), odds.len() - 1);
        (0..count).find(|&tried| self.bit(&mut odds[tried.min(last)], |_| index == Some(tried)))
    }
}

/// The codes that are still possible. It narrows without ever needing a carry.
struct Interval {
    low: u32,
    high: u32,
}

impl Interval {
    const ALL: Self = Self { low: 0, high: u32::MAX };

    /// The last code that means yes.
    fn divide(&self, odds: &Odds) -> u32 {
        let share = (i32::from(odds.lean) + 32_768) as u64;
        self.low + ((u64::from(self.high - self.low) * share) >> 16) as u32
    }

    fn narrow(&mut self, last_yes: u32, yes: bool) {
        self.low = select_unpredictable(yes, self.low, last_yes.wrapping_add(1));
        self.high = select_unpredictable(yes, last_yes, self.high);
    }

    /// The top byte, once both ends agree on it.
    fn shift(&mut self) -> Option<u8> {
        let byte = (self.low >> 24) as u8;
        ((self.low ^ self.high) >> 24 == 0).then(|| {
            (self.low, self.high) = (self.low << 8, self.high << 8 | 0xff);
            byte
        })
    }
}

pub(crate) struct Writer<'a, Truth> {
    interval: Interval,
    bytes: Vec<u8>,
    truth: &'a mut Truth,
}

impl<'a, Truth> Writer<'a, Truth> {
    pub(crate) fn new(truth: &'a mut Truth) -> Self {
        Self { interval: Interval::ALL, bytes: Vec::new(), truth }
    }

    /// Zeros may be added to the end: a reader takes them for granted.
    pub(crate) fn finish(mut self) -> Vec<u8> {
        self.bytes.push((self.interval.high >> 24) as u8);
        self.bytes
    }
}

impl<Truth> Coder for Writer<'_, Truth> {
    type Truth = Truth;

    const READS: bool = false;

    #[inline]
    fn bit(&mut self, odds: &mut Odds, answer: impl FnOnce(&Truth) -> bool) -> bool {
        let yes = answer(self.truth);
        self.interval.narrow(self.interval.divide(odds), yes);
        odds.learn(yes);
        while let Some(byte) = self.interval.shift() {
            self.bytes.push(byte);
        }
        yes
    }

    fn consult<T: Default>(&mut self, question: impl FnOnce(&mut Truth) -> T) -> T {
        question(self.truth)
    }

    fn is_spent(&self) -> bool {
        false
    }
}

pub(crate) struct Reader<'a, Truth> {
    interval: Interval,
    code: u32,
    bytes: &'a [u8],
    taken: usize,
    truth: PhantomData<Truth>,
}

impl<'a, Truth> Reader<'a, Truth> {
    pub(crate) fn new(bytes: &'a [u8]) -> Self {
        let mut reader =
            Self { interval: Interval::ALL, code: 0, bytes, taken: 0, truth: PhantomData };
        (0..4).for_each(|_| reader.take_byte());
        reader
    }

    fn take_byte(&mut self) {
        self.code = self.code << 8 | u32::from(self.bytes.get(self.taken).copied().unwrap_or(0));
        self.taken += 1;
    }

    fn read(&mut self, odds: &mut Odds) -> bool {
        let last_yes = self.interval.divide(odds);
        let yes = self.code <= last_yes;
        self.interval.narrow(last_yes, yes);
        odds.learn(yes);
        while self.interval.shift().is_some() {
            self.take_byte();
        }
        yes
    }
}

impl<Truth> Coder for Reader<'_, Truth> {
    type Truth = Truth;

    const READS: bool = true;

    fn bit(&mut self, odds: &mut Odds, _: impl FnOnce(&Truth) -> bool) -> bool {
        self.read(odds)
    }

    fn consult<T: Default>(&mut self, _: impl FnOnce(&mut Truth) -> T) -> T {
        T::default()
    }

    fn is_spent(&self) -> bool {
        self.taken > self.bytes.len() + 3
    }
}
