//! What stacks and registers hold.

use crate::number::{Integer, Number, portable};
use crate::sparse::Sparse;
use crate::{Buffer, Result};

/// What an array element holds.
pub(super) enum Item<I> {
    Number(Number<I>),
    Text(Buffer<u8>),
}

/// An array travels with the value in its register, which is how bc passes one to a function.
pub(super) struct Value<I> {
    pub(super) item: Item<I>,
    pub(super) array: Sparse<Item<I>>,
}

impl<I: Integer> Default for Item<I> {
    fn default() -> Self {
        Self::zero()
    }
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
        copy.array.copy(&self.array, Item::try_clone)?;
        Ok(copy)
    }
}

impl<I> From<Item<I>> for Value<I> {
    fn from(item: Item<I>) -> Self {
        Self {
            item,
            array: Sparse::default(),
        }
    }
}

/// The digits of a magnitude in the square of a `base` up to 16, lowest first.
pub(super) fn digit_pairs<I: Integer>(mut integer: I, base: u8) -> Result<Buffer<u8>> {
    if integer.is_negative() {
        integer.negate()?;
    }
    let mut digits = Buffer::new();
    let mut keep = |text: &[u8]| digits.extend_from_slice(text);
    match base {
        10 => integer.write_decimal(&mut keep)?,
        _ => integer.write_radix(&I::small(base.into()), 0, &mut keep)?,
    }
    digits.reverse();
    let pairs = digits.len().div_ceil(2);
    for at in 0..pairs {
        let value = |at| digits.get(at).copied().map_or(0, portable::digit_value);
        let pair = value(2 * at) + value(2 * at + 1) * base;
        if let Some(slot) = digits.get_mut(at) {
            *slot = pair;
        }
    }
    digits.truncate(pairs);
    Ok(digits)
}

/// Base-100 digits, lowest first, then the scale. A negative number is in hundreds' complement,
/// and its highest digit is -1.
fn stored_bytes<I: Integer>(number: Number<I>) -> Result<Buffer<u8>> {
    let (scale, is_negative) = (number.scale(), number.is_negative());
    let mut integer = number.into_integer();
    integer.add(&I::small(is_negative.into()))?;
    let mut bytes = digit_pairs(integer, 10)?;
    if is_negative {
        bytes.iter_mut().for_each(|digit| *digit = 99 - *digit);
        bytes.push(0xFF)?;
    }
    bytes.push(scale as u8)?;
    Ok(bytes)
}

/// The number that Bell Labs' dc kept as these bytes.
pub(super) fn number_stored_as<I: Integer>(bytes: &[u8]) -> Result<Number<I>> {
    let (&scale, digits) = bytes.split_last().unwrap_or((&0, &[]));
    Ok(Number::new(from_base_100(digits)?, scale.into()))
}

/// The value of signed digits, lowest first. Joining halves keeps it from being quadratic.
fn from_base_100<I: Integer>(digits: &[u8]) -> Result<I> {
    let Some((low @ [_, ..], high)) = digits.split_at_checked(digits.len() / 2) else {
        let digit = digits.first().map_or(0, |digit| digit.cast_signed());
        return Ok(I::small(digit.into()));
    };
    I::poll()?;
    let mut integer: I = from_base_100(high)?;
    integer.shift_up(2 * low.len())?;
    integer.add(&from_base_100(low)?)?;
    Ok(integer)
}
