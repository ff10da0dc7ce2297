//! The lamps. Each glows by the share of the time that its signal was on.

use bc11_emu::{Machine, Mode, Space};

/// The brightness of a lamp that is always on.
pub const FULL_BRIGHTNESS: u8 = 8;

const DATA_SHIFT: usize = 22;
const STATUS_SHIFT: usize = DATA_SHIFT + 16;
const COUNT: usize = STATUS_SHIFT + StatusLamp::ALL.len();

/// The lamps of the top row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "they are named as on the panel")]
pub enum StatusLamp {
    AddressError,
    Run,
    Pause,
    Master,
    User,
    Supervisor,
    Kernel,
    Data,
    Bits16,
    Bits18,
    Bits22,
}

impl StatusLamp {
    pub(crate) const ALL: [Self; 11] = [
        Self::AddressError,
        Self::Run,
        Self::Pause,
        Self::Master,
        Self::User,
        Self::Supervisor,
        Self::Kernel,
        Self::Data,
        Self::Bits16,
        Self::Bits18,
        Self::Bits22,
    ];

    /// What is printed beside it.
    pub fn legend(self) -> &'static str {
        match self {
            Self::AddressError => "ADRS ERR",
            Self::Run => "RUN",
            Self::Pause => "PAUSE",
            Self::Master => "MASTER",
            Self::User => "USER",
            Self::Supervisor => "SUPER",
            Self::Kernel => "KERNEL",
            Self::Data => "DATA",
            Self::Bits16 => "16",
            Self::Bits18 => "18",
            Self::Bits22 => "22",
        }
    }
}

/// Which lamps are on at one instant.
#[derive(Clone, Copy)]
pub(crate) struct Signals(u64);

impl Signals {
    pub(super) fn new(
        machine: &Machine,
        running: bool,
        address: u32,
        data: u16,
        error: bool,
    ) -> Self {
        let lamps = machine.lamps();
        let is_on = |status| match status {
            StatusLamp::AddressError => error,
            StatusLamp::Run => running,
            StatusLamp::Pause => running && lamps.waiting,
            StatusLamp::Master => !(running && lamps.waiting),
            StatusLamp::User => lamps.mode == Mode::User,
            StatusLamp::Supervisor => lamps.mode == Mode::Supervisor,
            StatusLamp::Kernel => lamps.mode == Mode::Kernel,
            StatusLamp::Data => lamps.space == Space::Data,
            StatusLamp::Bits16 => lamps.address_bits == 16,
            StatusLamp::Bits18 => lamps.address_bits == 18,
            StatusLamp::Bits22 => lamps.address_bits == 22,
        };
        let status = StatusLamp::ALL.map(|status| u64::from(is_on(status)) << status as usize);
        let status: u64 = status.iter().sum();
        let address = u64::from(address) & ((1 << DATA_SHIFT) - 1);
        Self(address | u64::from(data) << DATA_SHIFT | status << STATUS_SHIFT)
    }
}

pub(crate) struct Lamps {
    time_on: [u64; COUNT],
    time: u64,
    brightness: [u8; COUNT],
}

impl Default for Lamps {
    fn default() -> Self {
        Self {
            time_on: [0; COUNT],
            time: 0,
            brightness: [0; COUNT],
        }
    }
}

impl Lamps {
    /// Takes `signals` to have stood for a length of time, in any unit.
    pub(super) fn observe(&mut self, signals: Signals, time: u64) {
        self.time += time;
        let mut bits = signals.0;
        while bits != 0 {
            self.time_on[bits.trailing_zeros() as usize] += time;
            bits &= bits - 1;
        }
    }

    pub(super) fn forget(&mut self) {
        (self.time, self.time_on) = (0, [0; COUNT]);
    }

    /// Turns what was observed since the last call into brightness, and says if that changed.
    pub(super) fn settle(&mut self) -> bool {
        let (time, time_on) = (self.time.max(1) as f64, self.time_on);
        self.forget();
        // The eye makes much of a little light.
        let brightness = time_on
            .map(|on| ((on as f64 / time).powf(0.7) * f64::from(FULL_BRIGHTNESS)).round() as u8);
        std::mem::replace(&mut self.brightness, brightness) != brightness
    }

    pub(crate) fn address(&self, bit: u16) -> u8 {
        self.brightness[usize::from(bit)]
    }

    pub(crate) fn data(&self, bit: u16) -> u8 {
        self.brightness[DATA_SHIFT + usize::from(bit)]
    }

    pub(crate) fn status(&self, status: StatusLamp) -> u8 {
        self.brightness[STATUS_SHIFT + status as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn brightness_follows_the_duty_cycle() {
        let mut lamps = Lamps::default();
        for (signals, time) in [(0b111, 10), (0b011, 40), (0b001, 50)] {
            lamps.observe(Signals(signals), time);
        }
        assert!(lamps.settle());
        assert_eq!(
            [0, 1, 2, 3].map(|bit| lamps.address(bit)),
            [FULL_BRIGHTNESS, 5, 2, 0]
        );
    }
}
