//! The devices that a machine has only if its configuration asks for them.

use std::fmt;
use std::ops::Range;

use serde::de::{self, DeserializeSeed, SeqAccess};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::DeviceKind;
use super::kind::{Load, Place};
use crate::device::{Device, Interrupt};

const FIRST_FLOATING_VECTOR: u16 = 0o300;
/// The DL11's turn, which the second line takes if it is fitted instead.
pub(super) const SECOND_LINE_RANK: u8 = 1;

/// A device that can be copied and saved without knowing its type.
pub(super) trait Optional: Device + erased_serde::Serialize + Send + Sync + 'static {
    fn copy(&self) -> Box<dyn Optional>;
}

impl<T: Device + Clone + Serialize + Send + Sync + 'static> Optional for T {
    fn copy(&self) -> Box<dyn Optional> {
        Box::new(self.clone())
    }
}

/// How a board's jumpers are set.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Jumpers {
    pub(super) address: u16,
    pub(super) vector: u16,
    is_vector_fixed: bool,
}

impl Jumpers {
    pub(super) fn fix_vector(&mut self, vector: u16) {
        (self.vector, self.is_vector_fixed) = (vector, true);
    }
}

/// A device takes itself to be at its usual address and vector, and is moved from there.
pub(super) struct Fitted {
    kind: DeviceKind,
    pub(super) place: Jumpers,
    pub(super) device: Box<dyn Optional>,
}

impl Fitted {
    fn new(kind: DeviceKind) -> Option<Self> {
        let Place::Optional { build, .. } = kind.0.place else {
            return None;
        };
        let place = Jumpers {
            address: kind.address(),
            vector: kind.vector(),
            is_vector_fixed: false,
        };
        let device = build();
        Some(Self {
            kind,
            place,
            device,
        })
    }

    pub(super) fn registers(&self) -> Range<u16> {
        let distance = self.place.address.wrapping_sub(self.kind.address()) & !1;
        let usual = self.device.registers();
        let start = usual.start.wrapping_add(distance);
        start..start.saturating_add(usual.len() as u16)
    }

    pub(super) fn interrupt(&self) -> Option<Interrupt> {
        let distance = self.place.vector.wrapping_sub(self.kind.vector());
        let request = self.device.interrupt()?;
        Some(Interrupt {
            vector: request.vector.wrapping_add(distance),
            ..request
        })
    }
}

impl Clone for Fitted {
    fn clone(&self) -> Self {
        Self {
            device: self.device.copy(),
            ..*self
        }
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Options(pub(super) Vec<Fitted>);

impl Options {
    pub(super) fn kinds(&self) -> impl Iterator<Item = DeviceKind> {
        self.0.iter().map(|option| option.kind)
    }

    pub(super) fn get(&self, kind: DeviceKind) -> Option<&Fitted> {
        self.0.iter().find(|option| option.kind == kind)
    }

    pub(super) fn get_mut(&mut self, kind: DeviceKind) -> Option<&mut Fitted> {
        self.0.iter_mut().find(|option| option.kind == kind)
    }

    pub(super) fn refit(&mut self, kinds: impl Iterator<Item = DeviceKind>) {
        let mut old = std::mem::take(&mut self.0);
        for kind in kinds {
            let kept = old.iter().position(|option| option.kind == kind);
            let kept = kept.map(|index| old.swap_remove(index));
            self.0.extend(kept.or_else(|| Fitted::new(kind)));
        }
    }

    /// Each board has two vectors, and eight bytes of registers.
    pub(super) fn float_vectors(&mut self, has_second_line: bool) {
        let mut next = FIRST_FLOATING_VECTOR;
        for rank in 0..=SECOND_LINE_RANK + 1 {
            if rank == SECOND_LINE_RANK && has_second_line {
                next = next.max(FIRST_FLOATING_VECTOR + 8);
            }
            for option in &mut self.0 {
                if option.kind.0.floating_rank == Some(rank) && !option.place.is_vector_fixed {
                    option.place.vector = next;
                    next = next.wrapping_add(option.device.registers().len() as u16);
                }
            }
        }
    }
}

/// Stored as the kind, the jumpers, and the state, whose type follows from the kind.
impl Serialize for Fitted {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let state: &dyn erased_serde::Serialize = &*self.device;
        (self.kind, self.place, state).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Fitted {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_tuple(3, FittedVisitor)
    }
}

struct FittedVisitor;

impl<'de> de::Visitor<'de> for FittedVisitor {
    type Value = Fitted;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an optional device, its jumpers and its state")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut parts: A) -> Result<Fitted, A::Error> {
        let missing = |index| de::Error::invalid_length(index, &self);
        let kind: DeviceKind = parts.next_element()?.ok_or_else(|| missing(0))?;
        let Place::Optional { load, .. } = kind.0.place else {
            return Err(de::Error::custom(format_args!(
                "the {kind} is listed twice"
            )));
        };
        let place = parts.next_element()?.ok_or_else(|| missing(1))?;
        let device = parts.next_element_seed(State(load))?;
        let device = device.ok_or_else(|| missing(2))?;
        Ok(Fitted {
            kind,
            place,
            device,
        })
    }
}

struct State(Load);

impl<'de> DeserializeSeed<'de> for State {
    type Value = Box<dyn Optional>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        let mut erased = <dyn erased_serde::Deserializer>::erase(deserializer);
        (self.0)(&mut erased).map_err(de::Error::custom)
    }
}
