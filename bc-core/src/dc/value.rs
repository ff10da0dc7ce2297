//! What stacks and registers hold.

use crate::number::{Integer, Number};
use crate::{Buffer, Result};

/// What an array element holds.
pub(super) enum Item<I> {
    Number(Number<I>),
    Text(Buffer<u8>),
}

/// An array travels with the value in its register, which is how bc passes one to a function.
pub(super) struct Value<I> {
    pub(super) item: Item<I>,
    pub(super) array: Buffer<Item<I>>,
}

impl<I: Integer> Item<I> {
    pub(super) fn zero() -> Self {
        Self::Number(Number::default())
    }

    pub(super) fn try_clone(&self) -> Result<Self> {
        match self {
            Self::Number(number) => number.try_clone().map(Self::Number),
            Self::Text(text) => {
                let mut copy = Buffer::new();
                copy.extend_from_slice(text)?;
                Ok(Self::Text(copy))
            }
        }
    }

    /// The bytes that Bell Labs' dc kept for this item.
    pub(super) fn into_stored_bytes(self) -> Result<Buffer<u8>> {
        match self {
            Self::Number(number) => stored_bytes(number),
            Self::Text(text) => Ok(text),
        }
    }
}

impl<I: Integer> Value<I> {
    pub(super) fn try_clone(&self) -> Result<Self> {
        let mut copy = Self::from(self.item.try_clone()?);
        for element in self.array.iter() {
            copy.array.push(element.try_clone()?)?;
        }
        Ok(copy)
    }
}

impl<I> From<Item<I>> for Value<I> {
    fn from(item: Item<I>) -> Self {
        Self {
            item,
            array: Buffer::new(),
        }
    }
}

/// The digits of a magnitude in a base up to 256, lowest first.
pub(super) fn digits_in_base<I: Integer>(mut integer: I, base: i16) -> Result<Buffer<u8>> {
    let (mut digits, mut digit) = (Buffer::new(), I::small(0));
    while !integer.is_zero() {
        I::poll()?;
        integer.div_rem(&I::small(base), &mut digit)?;
        digits.push(digit.magnitude().unwrap_or(0) as u8)?;
    }
    Ok(digits)
}

/// Base-100 digits, lowest first, then the scale. A negative number is in hundreds' complement,
/// and its highest digit is -1.
fn stored_bytes<I: Integer>(number: Number<I>) -> Result<Buffer<u8>> {
    let (scale, is_negative) = (number.scale(), number.is_negative());
    let mut integer = number.into_integer();
    integer.add(&I::small(is_negative.into()))?;
    let mut bytes = digits_in_base(integer, 100)?;
    if is_negative {
        bytes.iter_mut().for_each(|digit| *digit = 99 - *digit);
        bytes.push(0xFF)?;
    }
    bytes.push(scale as u8)?;
    Ok(bytes)
}

/// The number that Bell Labs' dc kept as these bytes.
pub(super) fn number_stored_as<I: Integer>(bytes: &[u8]) -> Result<Number<I>> {
    let mut integer = I::small(0);
    let (&scale, digits) = bytes.split_last().unwrap_or((&0, &[]));
    for &digit in digits.iter().rev() {
        I::poll()?;
        integer.shift_up(2)?;
        integer.add(&I::small(digit.cast_signed().into()))?;
    }
    Ok(Number::new(integer, scale.into()))
}
