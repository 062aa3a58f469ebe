//! Reads postcard's wire format.
//!
//! postcard's own reader returns a result for every number, and passing those on is a thirtieth of the
//! web player. This one notes a fault, reads zeros from there on, and is asked once at the end.

use std::fmt;

use serde::de::value::U32Deserializer;
use serde::de::{self, DeserializeOwned, DeserializeSeed, Visitor};

/// `None` unless the bytes are exactly one such value.
pub fn read<T: DeserializeOwned>(bytes: &[u8]) -> Option<T> {
    let mut reader = Reader { bytes, is_sound: true };
    let value = T::deserialize(&mut reader).ok()?;
    (reader.is_sound && reader.bytes.is_empty()).then_some(value)
}

#[derive(Debug, thiserror::Error)]
#[error("it is damaged")]
struct Damaged;

impl de::Error for Damaged {
    fn custom<T: fmt::Display>(_: T) -> Self {
        Self
    }
}

struct Reader<'a> {
    bytes: &'a [u8],
    is_sound: bool,
}

impl<'a> Reader<'a> {
    fn fail(&mut self) {
        (self.bytes, self.is_sound) = (&[], false);
    }

    #[inline(never)]
    fn take<const N: usize>(&mut self) -> [u8; N] {
        let Some((taken, rest)) = self.bytes.split_first_chunk() else {
            self.fail();
            return [0; N];
        };
        self.bytes = rest;
        *taken
    }

    /// Seven bits to a byte, from the lowest.
    #[inline(never)]
    fn varint(&mut self, most: u32) -> u32 {
        let mut number = 0_u64;
        for shift in [0, 7, 14, 21, 28] {
            let [byte] = self.take();
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 && number <= most.into() {
                return number as u32;
            }
        }
        self.fail();
        0
    }

    /// No entry is empty, so a list cannot be longer than what is left.
    fn length(&mut self) -> usize {
        self.varint(self.bytes.len().saturating_sub(1) as u32) as usize
    }

    #[inline(never)]
    fn text(&mut self) -> &'a str {
        let length = self.length();
        let text = self.bytes.split_off(..length).and_then(|bytes| str::from_utf8(bytes).ok());
        self.is_sound &= text.is_some();
        text.unwrap_or_default()
    }

    #[inline(never)]
    fn signed(&mut self) -> i32 {
        let zigzag = self.varint(u32::MAX);
        (zigzag >> 1) as i32 ^ -((zigzag & 1) as i32)
    }
}

/// Each method, with what else it is given, and what it does.
macro_rules! methods {
    ($reader:ident, $visitor:ident; $($name:ident($($argument:tt: $type:ty),*) => $body:expr;)*) => {$(
        #[inline(always)]
        fn $name<V: Visitor<'de>>(self, $($argument: $type,)* $visitor: V) -> Result<V::Value, Damaged> {
            let $reader = self;
            $body
        }
    )*};
}

impl<'de> de::Deserializer<'de> for &mut Reader<'de> {
    type Error = Damaged;

    methods! { reader, visitor;
        deserialize_bool() => visitor.visit_bool(reader.varint(1) == 1);
        deserialize_u8() => visitor.visit_u8(reader.take::<1>()[0]);
        deserialize_u16() => visitor.visit_u16(reader.varint(u16::MAX.into()) as u16);
        deserialize_u32() => visitor.visit_u32(reader.varint(u32::MAX));
        deserialize_i32() => visitor.visit_i32(reader.signed());
        deserialize_f32() => visitor.visit_f32(f32::from_le_bytes(reader.take()));
        deserialize_f64() => visitor.visit_f64(f64::from_le_bytes(reader.take()));
        deserialize_string() => visitor.visit_borrowed_str(reader.text());
        deserialize_option() => if reader.varint(1) == 1 { visitor.visit_some(reader) } else { visitor.visit_none() };
        deserialize_newtype_struct(_: &'static str) => visitor.visit_newtype_struct(reader);
        deserialize_seq() => visitor.visit_seq(Entries { left: reader.length(), reader });
        deserialize_tuple(_: usize) => visitor.visit_seq(reader);
        deserialize_struct(_: &'static str, _: &'static [&'static str]) => visitor.visit_seq(reader);
        deserialize_enum(_: &'static str, _: &'static [&'static str]) => visitor.visit_enum(reader);
    }

    /// No stream format holds any other type.
    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Damaged> {
        Err(Damaged)
    }

    serde::forward_to_deserialize_any! {
        i8 i16 i64 u64 char str bytes byte_buf unit unit_struct tuple_struct map identifier ignored_any
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}

/// The fields of a struct or a tuple, which asks for as many as it has.
impl<'de> de::SeqAccess<'de> for Reader<'de> {
    type Error = Damaged;

    #[inline(always)]
    fn next_element_seed<T: DeserializeSeed<'de>>(
        &mut self,
        seed: T,
    ) -> Result<Option<T::Value>, Damaged> {
        seed.deserialize(self).map(Some)
    }
}

struct Entries<'a, 'de> {
    left: usize,
    reader: &'a mut Reader<'de>,
}

impl<'de> de::SeqAccess<'de> for Entries<'_, 'de> {
    type Error = Damaged;

    #[inline(always)]
    fn next_element_seed<T: DeserializeSeed<'de>>(
        &mut self,
        seed: T,
    ) -> Result<Option<T::Value>, Damaged> {
        if self.left == 0 || !self.reader.is_sound {
            return Ok(None);
        }
        self.left -= 1;
        self.reader.next_element_seed(seed)
    }
}

impl<'de> de::EnumAccess<'de> for &mut Reader<'de> {
    type Error = Damaged;
    type Variant = Self;

    #[inline(always)]
    fn variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<(T::Value, Self), Damaged> {
        Ok((seed.deserialize(U32Deserializer::new(self.varint(u32::MAX)))?, self))
    }
}

impl<'de> de::VariantAccess<'de> for &mut Reader<'de> {
    type Error = Damaged;

    fn unit_variant(self) -> Result<(), Damaged> {
        Ok(())
    }

    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value, Damaged> {
        seed.deserialize(self)
    }

    methods! { reader, visitor;
        tuple_variant(_: usize) => visitor.visit_seq(reader);
        struct_variant(_: &'static [&'static str]) => visitor.visit_seq(reader);
    }
}
