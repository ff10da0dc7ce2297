//! Registers, their stacks and their arrays.

use super::value::{Item, Value};
use super::{Complaint, Dc, Lineage, Step, Stop};
use crate::bc::streams::DialectRef;
use crate::number::Integer;
use crate::{Buffer, Error, Port, sparse};

/// In BSD's dc, two more bytes follow this one in a register's name. bc's long names become such.
const LONG_NAME: u8 = 0xFF;

impl<I: Integer, P: Port, D: DialectRef> Dc<'_, I, P, D> {
    /// Reads a register's name.
    pub(super) fn register_name(&mut self) -> Step<usize> {
        if self.is(Lineage::Modern) {
            return self.modern_register_name();
        }
        let first = self.next_byte()?.ok_or(Complaint::MissingName)?;
        self.culprit = first;
        if first != LONG_NAME || self.is_original() {
            return Ok(first.into());
        }
        let high = self.next_byte()?.ok_or(Complaint::MissingName)?;
        let low = self.next_byte()?.ok_or(Complaint::MissingName)?;
        Ok(usize::from(u16::from_be_bytes([high, low])).saturating_add(256))
    }

    fn top_of(&self, name: usize) -> Option<&Value<I>> {
        self.registers.get(name)?.last()
    }

    /// The stack of a register, with room for one more value.
    pub(super) fn register(&mut self, name: usize) -> Step<&mut Buffer<Value<I>>> {
        let most = self.most_values();
        self.registers
            .grow_to(name.saturating_add(1), Buffer::new)?;
        let register = self
            .registers
            .get_mut(name)
            .filter(|register| register.len() < most);
        let register = register.ok_or(Error::OutOfMemory)?;
        register.reserve(1)?;
        Ok(register)
    }

    /// `s`, or `S` if the old value is to be kept beneath the new.
    pub(super) fn save(&mut self, keeps_old: bool) -> Step {
        if self.is_original() && self.stack.is_empty() {
            return Err(if keeps_old {
                Complaint::NothingToStack
            } else {
                Complaint::NothingToSave
            }
            .into());
        }
        let name = self.register_name()?;
        let mut value = self.pop()?;
        let keeps_array = self.is(Lineage::Gnu);
        let register = self.register(name)?;
        if !keeps_old
            && let Some(old) = register.pop()
            && keeps_array
        {
            value.array = old.array;
        }
        Ok(register.push(value)?)
    }

    /// `l`.
    pub(super) fn load(&mut self) -> Step {
        let name = self.register_name()?;
        let value = match self.top_of(name) {
            None => Item::zero().into(),
            Some(value) if self.is(Lineage::Gnu) => value.item.try_clone()?.into(),
            Some(value) => value.try_clone()?,
        };
        self.push(value)
    }

    /// `L`.
    pub(super) fn unstack(&mut self) -> Step {
        let name = self.register_name()?;
        self.stack.reserve(1)?;
        let value = self.registers.get_mut(name).and_then(Buffer::pop);
        let value = value.ok_or(Complaint::RegisterStackEmpty)?;
        self.push(if self.is(Lineage::Gnu) {
            value.item.into()
        } else {
            value
        })
    }

    fn pop_subscript(&mut self) -> Step<u32> {
        let subscript = self.pop_integer()?;
        if subscript.is_negative() {
            return Err(Complaint::NegativeSubscript.into());
        }
        let most = if self.is_original() {
            2047
        } else if self.is(Lineage::Gnu) {
            i32::MAX.cast_unsigned()
        } else {
            2048
        };
        let subscript = Some(sparse::saturated(&subscript)?).filter(|&index| index <= most);
        Ok(subscript.ok_or(Complaint::SubscriptTooBig)?)
    }

    /// `:` if it `stores`, or else `;`. After a bad subscript, Bell Labs' dc has not yet read the
    /// name or taken the value, and BSD's has done both.
    pub(super) fn element(&mut self, stores: bool) -> Step {
        let (name, subscript);
        if self.is_original() {
            subscript = self.pop_subscript()?;
            let named = self.register_name();
            if self.streams.port.is_sliced() && named == Err(Stop::Error(Error::Io)) {
                // The command will start again when the name has come.
                self.push_count(subscript as usize)?;
            }
            name = named?;
        } else {
            name = self.register_name()?;
            if !self.is(Lineage::Gnu) {
                self.expect_number(0)?;
            }
            subscript = self.pop_subscript().inspect_err(|_| {
                self.stack
                    .truncate(self.stack.len().saturating_sub(stores.into()));
            })?;
        }
        if stores {
            return self.store_element(name, subscript);
        }
        let element = (self.registers.get_mut(name))
            .and_then(|register| register.last_mut()?.array.get(subscript, &mut 0));
        let item = element.map_or_else(|| Ok(Item::zero()), |item| item.try_clone())?;
        self.push(item.into())
    }

    fn store_element(&mut self, name: usize, subscript: u32) -> Step {
        let item = self.pop()?.item;
        let register = self.register(name)?;
        register.grow_to(1, || Item::zero().into())?;
        if let Some(Value { array, .. }) = register.last_mut() {
            *array.place(subscript)? = item;
        }
        Ok(())
    }
}
