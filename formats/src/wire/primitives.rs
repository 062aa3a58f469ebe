//! The layouts of numbers, text and containers.

use std::sync::Arc;

use super::{Reader, Wire, Writer};

impl Wire for bool {
    fn write(&self, to: &mut Writer) {
        to.varint((*self).into());
    }

    fn read(from: &mut Reader) -> Self {
        from.varint(1) == 1
    }
}

impl Wire for u8 {
    fn write(&self, to: &mut Writer) {
        to.bytes(&[*self]);
    }

    fn read(from: &mut Reader) -> Self {
        from.take::<1>()[0]
    }
}

impl Wire for u16 {
    fn write(&self, to: &mut Writer) {
        to.varint((*self).into());
    }

    fn read(from: &mut Reader) -> Self {
        from.varint(Self::MAX.into()) as Self
    }
}

impl Wire for u32 {
    fn write(&self, to: &mut Writer) {
        to.varint(*self);
    }

    fn read(from: &mut Reader) -> Self {
        from.varint(Self::MAX)
    }
}

/// For sets of bits, which a varint would not shorten.
impl Wire for u64 {
    fn write(&self, to: &mut Writer) {
        to.bytes(&self.to_le_bytes());
    }

    fn read(from: &mut Reader) -> Self {
        Self::from_le_bytes(from.take())
    }
}

/// Zigzag coding keeps small negative numbers short.
impl Wire for i32 {
    fn write(&self, to: &mut Writer) {
        to.varint((self << 1 ^ self >> 31) as u32);
    }

    fn read(from: &mut Reader) -> Self {
        let zigzag = u32::read(from);
        (zigzag >> 1) as Self ^ -((zigzag & 1) as Self)
    }
}

impl Wire for f32 {
    fn write(&self, to: &mut Writer) {
        to.bytes(&self.to_le_bytes());
    }

    fn read(from: &mut Reader) -> Self {
        Self::from_le_bytes(from.take())
    }
}

impl Wire for f64 {
    fn write(&self, to: &mut Writer) {
        to.bytes(&self.to_le_bytes());
    }

    fn read(from: &mut Reader) -> Self {
        Self::from_le_bytes(from.take())
    }
}

impl Wire for String {
    fn write(&self, to: &mut Writer) {
        to.varint(self.len() as u32);
        to.bytes(self.as_bytes());
    }

    fn read(from: &mut Reader) -> Self {
        str::from_utf8(from.slice()).inspect_err(|_| from.fail()).unwrap_or_default().into()
    }
}

impl<T: Wire> Wire for Option<T> {
    fn write(&self, to: &mut Writer) {
        self.is_some().write(to);
        self.iter().for_each(|value| value.write(to));
    }

    fn read(from: &mut Reader) -> Self {
        bool::read(from).then(|| T::read(from))
    }
}

impl<T: Wire> Wire for Vec<T> {
    fn write(&self, to: &mut Writer) {
        to.varint(self.len() as u32);
        self.iter().for_each(|entry| entry.write(to));
    }

    fn read(from: &mut Reader) -> Self {
        let count = from.length();
        from.entries(count)
    }
}

impl<T: Wire, const N: usize> Wire for [T; N] {
    fn write(&self, to: &mut Writer) {
        self.iter().for_each(|entry| entry.write(to));
    }

    fn read(from: &mut Reader) -> Self {
        std::array::from_fn(|_| T::read(from))
    }
}

impl<A: Wire, B: Wire> Wire for (A, B) {
    fn write(&self, to: &mut Writer) {
        self.0.write(to);
        self.1.write(to);
    }

    fn read(from: &mut Reader) -> Self {
        (A::read(from), B::read(from))
    }
}

impl<T: Wire> Wire for Arc<T> {
    fn write(&self, to: &mut Writer) {
        T::write(self, to);
    }

    fn read(from: &mut Reader) -> Self {
        Self::new(T::read(from))
    }
}
