//! An adaptive binary range coder that runs either way.

pub(crate) mod numbers;

use std::hint::select_unpredictable;
use std::marker::PhantomData;

/// After this many outcomes, older ones begin to be forgotten.
const MEMORY: usize = 200;

/// The share, out of 2^16, by which each outcome in turn moves the probability.
const RATES: [u16; MEMORY] = {
    let (mut rates, mut seen) = ([0; MEMORY], 0);
    while seen < MEMORY {
        rates[seen] = (2 * 65_536 / (2 * seen + 4)) as u16;
        seen += 1;
    }
    rates
};

/// The adaptive probability of a yes in one context.
#[derive(Clone, Copy, Default)]
pub(crate) struct BitModel {
    /// From even, out of 2^16.
    lean: i16,
    /// A `u8` would leave padding, and each model of an array would then be zeroed by its own two instructions.
    seen: u16,
}

impl BitModel {
    fn learn(&mut self, yes: bool) {
        let gap = select_unpredictable(yes, 32_760, -32_760) - i32::from(self.lean);
        self.lean += ((gap * i32::from(RATES[usize::from(self.seen)])) >> 16) as i16;
        self.seen += u16::from(usize::from(self.seen) + 1 < MEMORY);
    }

    /// Keeps the probability, but lets the next outcomes move it quickly again.
    pub(crate) fn speed_up_learning(&mut self) {
        self.seen = self.seen.min(4);
    }
}

/// Writes or reads bits. A writer gets each by calling a closure on its input, and a reader never calls that.
pub(crate) trait Coder {
    /// What a writer encodes. A reader has none.
    type Input;

    /// Whether it has any use for what follows from the answers.
    const READS: bool;

    /// One yes or no.
    fn bit(&mut self, model: &mut BitModel, answer: impl FnOnce(&Self::Input) -> bool) -> bool;

    /// What a writer works out from the input, or notes in it. A reader gets the default.
    fn consult<T: Default>(&mut self, question: impl FnOnce(&mut Self::Input) -> T) -> T;

    /// Whether a reader has run past its bytes, so that all it says is noise.
    fn is_exhausted(&self) -> bool;

    /// The low `count` bits of a number that follows no pattern.
    fn raw(&mut self, count: u32, number: impl FnOnce(&mut Self::Input) -> u32) -> u32 {
        let number = self.consult(number);
        (0..count).rev().fold(0, |high, place| {
            high << 1 | u32::from(self.bit(&mut BitModel::default(), |_| number >> place & 1 == 1))
        })
    }

    /// Which of `count` things, or none of them, as a yes or no for each in turn.
    fn choice(
        &mut self,
        model: &mut [BitModel],
        count: usize,
        index: impl FnOnce(&mut Self::Input) -> Option<usize>,
    ) -> Option<usize> {
        let (index, last) = (self.consult(index), model.len() - 1);
        (0..count).find(|&tried| self.bit(&mut model[tried.min(last)], |_| index == Some(tried)))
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
    fn divide(&self, model: &BitModel) -> u32 {
        let share = (i32::from(model.lean) + 32_768) as u64;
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

pub(crate) struct Writer<'a, Input> {
    interval: Interval,
    bytes: Vec<u8>,
    input: &'a mut Input,
}

impl<'a, Input> Writer<'a, Input> {
    pub(crate) fn new(input: &'a mut Input) -> Self {
        Self { interval: Interval::ALL, bytes: Vec::new(), input }
    }

    /// Zeros may be added to the end: a reader takes them for granted.
    pub(crate) fn finish(mut self) -> Vec<u8> {
        self.bytes.push((self.interval.high >> 24) as u8);
        self.bytes
    }
}

impl<Input> Coder for Writer<'_, Input> {
    type Input = Input;

    const READS: bool = false;

    #[inline]
    fn bit(&mut self, model: &mut BitModel, answer: impl FnOnce(&Input) -> bool) -> bool {
        let yes = answer(self.input);
        self.interval.narrow(self.interval.divide(model), yes);
        model.learn(yes);
        while let Some(byte) = self.interval.shift() {
            self.bytes.push(byte);
        }
        yes
    }

    fn consult<T: Default>(&mut self, question: impl FnOnce(&mut Input) -> T) -> T {
        question(self.input)
    }

    fn is_exhausted(&self) -> bool {
        false
    }
}

pub(crate) struct Reader<'a, Input> {
    interval: Interval,
    code: u32,
    bytes: &'a [u8],
    taken: usize,
    input: PhantomData<Input>,
}

impl<'a, Input> Reader<'a, Input> {
    pub(crate) fn new(bytes: &'a [u8]) -> Self {
        let mut reader =
            Self { interval: Interval::ALL, code: 0, bytes, taken: 0, input: PhantomData };
        (0..4).for_each(|_| reader.take_byte());
        reader
    }

    fn take_byte(&mut self) {
        self.code = self.code << 8 | u32::from(self.bytes.get(self.taken).copied().unwrap_or(0));
        self.taken += 1;
    }

    fn read(&mut self, model: &mut BitModel) -> bool {
        let last_yes = self.interval.divide(model);
        let yes = self.code <= last_yes;
        self.interval.narrow(last_yes, yes);
        model.learn(yes);
        while self.interval.shift().is_some() {
            self.take_byte();
        }
        yes
    }
}

impl<Input> Coder for Reader<'_, Input> {
    type Input = Input;

    const READS: bool = true;

    fn bit(&mut self, model: &mut BitModel, _: impl FnOnce(&Input) -> bool) -> bool {
        self.read(model)
    }

    fn consult<T: Default>(&mut self, _: impl FnOnce(&mut Input) -> T) -> T {
        T::default()
    }

    fn is_exhausted(&self) -> bool {
        self.taken > self.bytes.len() + 3
    }
}
