//! Memory and the peripherals, with their interrupt requests and deadlines.

use serde::{Deserialize, Serialize};

use crate::device::{Backplane, BusTimeout, Device, Interrupt, Nanos, Unibus, Write};
use crate::devices::Devices;
use crate::memory::Memory;
use crate::model::Config;

const NEVER: Nanos = Nanos::MAX;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Bus {
    pub(crate) memory: Memory,
    pub(crate) devices: Devices,
    pub(crate) host_wanted: bool,
    #[serde(skip)]
    pub(crate) backplane: Backplane,
    #[serde(skip)]
    slots: Vec<Slot>,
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
    pub(crate) fn new(config: Config) -> Self {
        let mut devices = Devices::default();
        devices.refit(config.devices);
        Self {
            memory: Memory::new(config.memory),
            devices,
            host_wanted: false,
            backplane: config.model.backplane(),
            slots: Vec::new(),
            next_event: NEVER,
            request_level: 0,
        }
    }

    /// Asks every device again, since the host may have changed them.
    pub(crate) fn survey(&mut self) {
        self.slots.resize(self.devices.slots(), Slot::default());
        for slot in 0..self.slots.len() {
            self.ask(slot);
        }
        self.summarise();
    }

    fn ask(&mut self, slot: usize) {
        let registers = self.devices.registers(slot);
        self.slots[slot] = Slot {
            first: registers.start,
            length: registers.end.saturating_sub(registers.start),
            deadline: self.devices.deadline(slot).unwrap_or(NEVER),
            interrupt: self.devices.interrupt(slot),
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
            backplane: self.backplane,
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
            (offset < slot.length && self.answers(index, offset)).then_some((index, offset))
        });
        found.ok_or(BusTimeout)
    }

    fn answers(&self, slot: usize, offset: u16) -> bool {
        self.devices.slot(slot).answers(offset, self.backplane)
    }

    pub(crate) fn peek(&self, address: u16, now: Nanos) -> Option<u16> {
        (0..self.devices.slots()).find_map(|slot| {
            let registers = self.devices.registers(slot);
            let offset = address.wrapping_sub(registers.start);
            (registers.contains(&address) && self.answers(slot, offset))
                .then(|| self.devices.slot(slot).peek(offset, now))
        })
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
        self.survey();
        for slot in 0..self.slots.len() {
            self.call(slot, now, |device, bus| device.reset(bus));
        }
    }

    /// Serves each device whose deadline has come.
    pub(crate) fn service(&mut self, now: Nanos) {
        for slot in 0..self.slots.len() {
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
        (0..self.slots.len())
            .any(|slot| self.slots[slot].deadline != NEVER && !self.devices.slot(slot).is_clock())
    }

    pub(crate) fn next_deadline(&self) -> Option<Nanos> {
        (self.next_event != NEVER).then_some(self.next_event)
    }
}
