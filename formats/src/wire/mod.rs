//! The binary encoding of streams and jobs. Its bytes are those of [postcard](https://postcard.jamesmunns.com).
//!
//! A type's layout is declared with [`wire_struct!`](crate::wire_struct) or [`wire_enum!`](crate::wire_enum), apart
//! from how `scene.ron` spells that type. So a new setting cannot change a stream by accident: the crate does not compile
//! until the layout lists the new field, with the version that adds it.

mod layout;
mod primitives;
mod reader;

pub use reader::Reader;

/// A value with a binary layout.
pub trait Wire: Sized {
    /// Appends the value in its newest layout.
    fn write(&self, to: &mut Writer);

    /// Reads the layout of the reader's version. After a fault the value is meaningless, and the reader says so.
    fn read(from: &mut Reader) -> Self;
}

/// The bytes written so far.
#[derive(Default)]
pub struct Writer(pub Vec<u8>);

impl Writer {
    /// Appends bytes as they are.
    #[inline(never)]
    pub fn bytes(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    /// Appends a number, seven bits to a byte from the lowest.
    #[inline(never)]
    pub fn varint(&mut self, mut number: u32) {
        while number >= 0x80 {
            self.bytes(&[number as u8 | 0x80]);
            number >>= 7;
        }
        self.bytes(&[number as u8]);
    }
}

/// A value's bytes.
pub fn encode<T: Wire>(value: &T) -> Vec<u8> {
    let mut to = Writer::default();
    value.write(&mut to);
    to.0
}

/// Reads bytes that were written at that version. `None` unless they are exactly one such value.
pub fn decode<T: Wire>(bytes: &[u8], version: u8) -> Option<T> {
    let mut from = Reader::new(bytes, version);
    let value = T::read(&mut from);
    from.is_finished().then_some(value)
}
