//! The front panel in the room: whether it shows, when its lamps change, and who works its switches.

use std::time::Duration;

use bc11_emu::{Machine, Nanos};

use super::Room;
use crate::panel::{Motion, Panel};
use crate::{Key, PanelChoice, PanelFrame, SWITCHES, StatusLamp, Switch};

/// The lamps are worked out this often.
const LAMP_TIME: Duration = Duration::from_millis(33);
/// How long a sprung switch is seen to be down.
const PRESS_TIME: Duration = Duration::from_millis(180);

pub(super) struct PanelPane {
    pub(super) hardware: Panel,
    pub(super) choice: PanelChoice,
    pub(super) has_keyboard: bool,
    /// Whether the front end drew it last time, if it has said.
    was_drawn: Option<bool>,
    /// With the time at which it springs back.
    pressed: Option<(Switch, Duration)>,
    /// When to work out the lamps, unless they are known to be up to date.
    lamps_due: Option<Duration>,
}

impl PanelPane {
    pub(super) fn new(choice: PanelChoice, now: Duration) -> Self {
        Self {
            hardware: Panel::default(),
            choice,
            has_keyboard: false,
            was_drawn: None,
            pressed: None,
            lamps_due: Some(now + LAMP_TIME),
        }
    }

    pub(super) fn shows(&self) -> bool {
        self.was_drawn.unwrap_or(self.choice != PanelChoice::Hidden)
    }

    pub(super) fn choose(&mut self, choice: PanelChoice) {
        (self.choice, self.has_keyboard) = (choice, false);
    }

    pub(super) fn toggle_keyboard(&mut self) {
        (self.choice, self.has_keyboard) = (PanelChoice::Shown, !self.has_keyboard);
    }

    pub(super) fn fit(&mut self, was_drawn: bool) {
        self.was_drawn = Some(was_drawn);
        self.has_keyboard &= was_drawn;
    }

    /// Notes a slice that took the machine so long.
    pub(super) fn observe(&mut self, now: Duration, machine: &Machine, time: Nanos) {
        self.hardware.observe(machine, time);
        self.lamps_due.get_or_insert(now + LAMP_TIME);
    }

    /// Notes that the user may have changed what the lamps show.
    pub(super) fn disturb(&mut self, now: Duration) {
        self.lamps_due.get_or_insert(now);
    }

    pub(super) fn due(&self) -> Option<Duration> {
        let springs_back = self.pressed.map(|(_, until)| until);
        self.lamps_due.into_iter().chain(springs_back).min()
    }

    /// Lets lamps and sprung switches change, and says whether that can be seen.
    pub(super) fn animate(&mut self, now: Duration, machine: &Machine, running: bool) -> bool {
        let mut changed = self.pressed.take_if(|(_, until)| *until <= now).is_some();
        if self.lamps_due.take_if(|due| *due <= now).is_some()
            && self.hardware.settle(machine, running)
        {
            // One more look, for the lamps to come to rest.
            self.lamps_due = Some(now + LAMP_TIME);
            changed |= self.shows();
        }
        changed
    }

    pub(super) fn frame(&self, machine: &Machine, running: bool) -> PanelFrame {
        let panel = &self.hardware;
        let (address, data, _) = panel.reading(machine, false);
        PanelFrame {
            choice: self.choice,
            address_lamps: std::array::from_fn(|bit| panel.lamps.address(bit as u16)),
            data_lamps: std::array::from_fn(|bit| panel.lamps.data(bit as u16)),
            status_lamps: StatusLamp::ALL.map(|lamp| (lamp, panel.lamps.status(lamp))),
            readout: (!running).then_some((address, data)),
            switches: machine.switches(),
            halt: panel.halt,
            pressed: self.pressed.map(|(switch, _)| switch),
            address_knob: panel.address_knob,
            data_knob: panel.data_knob,
            has_keyboard: self.has_keyboard,
            selected: panel.selected,
        }
    }
}

impl Room<'_> {
    pub(super) fn press(&mut self, switch: Switch) {
        if switch != Switch::Halt {
            self.panel.pressed = Some((switch, self.now + PRESS_TIME));
        }
        let (machine, running) = (self.debuggee.machine_mut(), self.runner.is_running());
        let outcome = self.panel.hardware.press(switch, machine, running);
        if switch == Switch::Start && !running {
            self.with_head(|head| head.has_program_ended = false);
            self.end_tour();
            self.typing.has_prompt = false;
            self.runner.stopwatch = Default::default();
            if let Err(error) = self.debuggee.take_over() {
                return self.show_notice(error.to_string());
            }
        }
        match outcome {
            Ok(None) => return,
            Ok(Some(Motion::Halt)) => return self.runner.stop(),
            Ok(Some(Motion::Step)) => self.debuggee.step(),
            Ok(Some(Motion::Run)) => self.debuggee.resume(),
            Err(reason) => return self.show_notice(reason),
        }
        self.exit.stayed_after = None;
        self.runner.start();
        self.events.hold(self.now);
    }

    pub(super) fn switch_key(&mut self, key: Key) {
        let (panel, machine) = (&mut self.panel.hardware, self.debuggee.machine_mut());
        let selected = panel.selected;
        let switch = match key {
            Key::Esc | Key::Control(_) => return self.panel.toggle_keyboard(),
            Key::Char(digit @ '0'..='7') => {
                return panel.enter_digit(machine, digit as u32 - '0' as u32);
            }
            Key::Backspace => return panel.erase_digit(machine),
            Key::Left => return panel.selected = (selected + 1) % SWITCHES,
            Key::Right => return panel.selected = (selected + SWITCHES - 1) % SWITCHES,
            Key::Char(' ') | Key::Up | Key::Down => Switch::Bit(selected),
            Key::Enter => Switch::Deposit,
            Key::Char(letter) => match letter.to_ascii_lowercase() {
                'l' => Switch::LoadAddress,
                'e' => Switch::Examine,
                'd' => Switch::Deposit,
                'c' => Switch::Continue,
                'h' => Switch::Halt,
                'i' => Switch::Step,
                's' => Switch::Start,
                'a' => Switch::AddressKnob,
                'r' => Switch::DataKnob,
                _ => return,
            },
            _ => return,
        };
        self.press(switch);
    }
}
