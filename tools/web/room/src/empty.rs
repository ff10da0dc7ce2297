//! What a room holds before its first session. A `Computer` would link all its devices and formats.

use bc11_emu::{Budget, Config, Machine, Model};
use bc11_session::{Error, Output, Progress, Session};

use crate::message;

pub(crate) struct Empty(Machine);

impl Empty {
    pub(crate) fn new() -> Result<Self, String> {
        let config = Config::new(Model::PDP11_70).with_memory(8 << 10);
        Machine::new(config).map(Self).map_err(message)
    }
}

impl Session for Empty {
    fn machine(&self) -> &Machine {
        &self.0
    }

    fn machine_mut(&mut self) -> &mut Machine {
        &mut self.0
    }

    fn run(&mut self, _: Budget) -> Progress {
        Progress::Idle { until: None }
    }

    fn send(&mut self, _: &[u8]) {}

    fn end_input(&mut self) {}

    fn interrupt(&mut self) {}

    fn pending_input(&self) -> usize {
        0
    }

    fn take_output(&mut self) -> Vec<Output> {
        Vec::new()
    }

    fn kind(&self) -> &'static str {
        "empty"
    }

    fn save(&self) -> Result<Vec<u8>, Error> {
        Err(Error::Unsavable("nothing is running yet".into()))
    }
}
