//! The modern dialect's registers. Each always has a value, and its array is apart from its stack.
//!
//! Register *n* is kept at twice *n*. Next to it is a value that has its array, and that array's length.

use super::value::{Item, Value};
use super::{Complaint, Dc, Step};
use crate::bc::streams::DialectRef;
use crate::number::{Integer, Number};
use crate::{Buffer, Error, Port, sparse};

/// The names of one byte come first, and the long ones of `-x` after them.
const FIRST_LONG: usize = 256;

/// The registers of this name, which no program can use, hold the long names as strings.
const LONG_NAMES: usize = 2 * b'\n' as usize;

const LARGEST_SUBSCRIPT: u32 = i32::MAX.cast_unsigned();

impl<I: Integer, P: Port, D: DialectRef> Dc<'_, I, P, D> {
    /// Reads a register's name, and gives where it is kept.
    pub(super) fn modern_register_name(&mut self) -> Step<usize> {
        let mut next = self.next_byte()?;
        if !(self.streams.settings.extended_registers && matches!(next, Some(b' ' | b'\t'))) {
            self.culprit = next.unwrap_or(b'\n');
            if matches!(self.culprit, b'\n' | b'\r') {
                return Err(Complaint::MissingName.into());
            }
            return Ok(2 * usize::from(self.culprit));
        }
        while matches!(next, Some(b' ' | b'\t')) {
            next = self.next_byte()?;
        }
        let mut name = Buffer::new();
        while let Some(byte @ (b'a'..=b'z' | b'0'..=b'9' | b'_')) = next {
            name.push(byte)?;
            next = self.next_byte()?;
        }
        self.unread(next)?;
        self.culprit = name.first().copied().unwrap_or(0);
        if !self.culprit.is_ascii_lowercase() {
            return Err(Complaint::MissingName.into());
        }
        if name.len() == 1 {
            return Ok(2 * usize::from(self.culprit));
        }
        let names = self.register(LONG_NAMES)?;
        let is_same = |known: &Value<I>| matches!(&known.item, Item::Text(text) if *text == name);
        let index = names.iter().position(is_same).unwrap_or(names.len());
        if index == names.len() {
            names.push(Item::Text(name).into())?;
        }
        Ok(2 * (FIRST_LONG + index))
    }

    pub(super) fn on_register(&mut self, command: u8) -> Step {
        let is_array = matches!(command, b':' | b';' | b'Y');
        let name = self.register_name()? + usize::from(is_array);
        self.register(name)?.grow_to(1, Value::default)?;
        if matches!(command, b':' | b';') {
            return self.on_element(name, command == b':');
        }
        let register = self.registers.get_mut(name).ok_or(Error::OutOfMemory)?;
        let value = match (command, register.last()) {
            (b's' | b'S', _) => {
                register.reserve(1)?;
                let value = self.stack.pop().ok_or(Complaint::StackEmpty)?;
                register.truncate(register.len() - usize::from(command == b's'));
                return Ok(register.push(value)?);
            }
            (b'y', _) => {
                let depth = register.len();
                return self.push_count(depth);
            }
            (b'l' | b'Y', Some(top)) => Some(top.item.try_clone()?.into()),
            _ if register.len() == 1 => None,
            _ => register.pop(),
        };
        self.push(value.ok_or(Complaint::RegisterStackEmpty)?)
    }

    /// `:` if it `stores`, or else `;`. Either lengthens the array.
    fn on_element(&mut self, name: usize, stores: bool) -> Step {
        let stored = self.item_at(stores.into())?.try_clone()?;
        let mut length = self.number_at(0)?;
        length.make_count()?;
        let index = sparse::saturated(length.integer())?;
        if index > LARGEST_SUBSCRIPT {
            return Err(Complaint::SubscriptTooBig.into());
        }
        length.add(&Number::small(1))?;
        let holder = (self.registers.get_mut(name)).and_then(|register| register.last_mut());
        let Value { item, array } = holder.ok_or(Error::OutOfMemory)?;
        if let Item::Number(longest) = item
            && longest.compare(&length)?.is_lt()
        {
            *longest = length;
        }
        if stores {
            *array.place(index)? = stored;
            self.drop_values(2);
            return Ok(());
        }
        let element = array.get(index, &mut 0).map(|element| element.try_clone());
        let element = element.transpose()?.unwrap_or_default();
        self.drop_values(1);
        self.push(element.into())
    }
}
