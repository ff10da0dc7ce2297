//! Memory and the peripherals, with their interrupt requests and deadlines.

use serde::{Deserialize, Serialize};

use crate::device::{BusTimeout, Device, Interrupt, Nanos, Unibus, Write};
use crate::devices::Devices;
use crate::memory::Memory;

const NEVER: Nanos = Nanos::MAX;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Bus {
    pub(crate) memory: Memory,
    pub(crate) devices: Devices,
    pub(crate) host_wanted: bool,
    #[serde(skip)]
    slots: [Slot; Devices::SLOTS],
    /// The earliest deadline.
    #[serde(skip)]
    pub(crate) next_event: Nanos,
    /// The highest level requested, or 0.
    #[serde(skip)]
    pub(crate) request_level: u8,
}

/// A device's answers when it was last asked.
#[derive(Clone, Copy, Default)]
struct Slot {
    first: u16,
    length: u16,
    deadline: Nanos,
    interrupt: Option<Interrupt>,
}

impl Bus {
    pub(crate) fn new(memory: u32) -> Self {
        Self {
            memory: Memory::new(memory),
            devices: Devices::default(),
            host_wanted: false,
            slots: [Slot::default(); Devices::SLOTS],
            next_event: NEVER,
            request_level: 0,
        }
    }

    /// Asks every device again, since the host may have changed them.
    pub(crate) fn survey(&mut self) {
        for slot in 0..Devices::SLOTS {
            self.ask(slot);
        }
        self.summarise();
    }

    fn ask(&mut self, slot: usize) {
        let device = self.devices.slot(slot);
        let registers = device.registers();
        self.slots[slot] = Slot {
            first: registers.start,
            length: registers.end.saturating_sub(registers.start),
            deadline: device.deadline().unwrap_or(NEVER),
            interrupt: device.interrupt(),
        };
    }

    fn summarise(&mut self) {
        (self.next_event, self.request_level) = (NEVER, 0);
        for slot in &self.slots {
            self.next_event = self.next_event.min(slot.deadline);
            let level = slot.interrupt.map_or(0, |request| request.level);
            self.request_level = self.request_level.max(level);
        }
    }

    fn call<T>(
        &mut self,
        slot: usize,
        now: Nanos,
        action: impl FnOnce(&mut dyn Device, &mut Unibus) -> T,
    ) -> T {
        let mut unibus = Unibus {
            now,
            memory: &mut self.memory,
            host_wanted: &mut self.host_wanted,
        };
        let result = action(self.devices.slot_mut(slot), &mut unibus);
        self.ask(slot);
        self.summarise();
        result
    }

    /// The slot that answers at an even I/O page address, and the register's offset.
    fn decode(&self, address: u16) -> Result<(usize, u16), BusTimeout> {
        let found = self.slots.iter().enumerate().find_map(|(index, slot)| {
            let offset = address.wrapping_sub(slot.first);
            (offset < slot.length).then_some((index, offset))
        });
        found.ok_or(BusTimeout)
    }

    pub(crate) fn peek(&self, address: u16, now: Nanos) -> Option<u16> {
        let mut devices = (0..Devices::SLOTS).map(|slot| self.devices.slot(slot));
        let device = devices.find(|device| device.registers().contains(&address))?;
        Some(device.peek(address - device.registers().start, now))
    }

    pub(crate) fn read(&mut self, address: u16, now: Nanos) -> Result<u16, BusTimeout> {
        let (slot, offset) = self.decode(address)?;
        Ok(self.call(slot, now, |device, bus| device.read(offset, bus)))
    }

    pub(crate) fn write(
        &mut self,
        address: u16,
        write: Write,
        now: Nanos,
    ) -> Result<(), BusTimeout> {
        let (slot, offset) = self.decode(address)?;
        self.call(slot, now, |device, bus| device.write(offset, write, bus));
        Ok(())
    }

    pub(crate) fn reset(&mut self, now: Nanos) {
        for slot in 0..Devices::SLOTS {
            self.call(slot, now, |device, bus| device.reset(bus));
        }
    }

    /// Serves each device whose deadline has come.
    pub(crate) fn service(&mut self, now: Nanos) {
        for slot in 0..Devices::SLOTS {
            if self.slots[slot].deadline <= now {
                self.call(slot, now, |device, bus| device.service(bus));
            }
        }
    }

    /// Grants the request nearest the processor at the highest level, and gives its vector.
    pub(crate) fn grant(&mut self, now: Nanos) -> Option<u16> {
        let (slot, request) = self.slots.iter().enumerate().find_map(|(index, slot)| {
            let request = slot.interrupt?;
            (request.level == self.request_level).then_some((index, request))
        })?;
        self.call(slot, now, |device, _| device.acknowledge());
        Some(request.vector)
    }

    /// Whether a device other than the clock has a deadline.
    pub(crate) fn is_busy(&self) -> bool {
        (0..Devices::SLOTS)
            .any(|slot| self.slots[slot].deadline != NEVER && !self.devices.slot(slot).is_clock())
    }

    pub(crate) fn next_deadline(&self) -> Option<Nanos> {
        (self.next_event != NEVER).then_some(self.next_event)
    }
}
