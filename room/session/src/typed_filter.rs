//! A run that began in a pipe, with a person at its keyboard.

use bc11_emu::symbols::SymbolMap;
use bc11_emu::{Budget, Machine, Mode};

use crate::output::Outbox;
use crate::{
    Barrier, Checkpoint, DataMap, Error, Output, Progress, Session, Status, Stream, Wiring,
};

/// Does for a filter what a host's terminal driver would: echo, erasing, and carriage returns.
/// A snapshot of it is one of the filter.
pub struct TypedFilter {
    filter: Box<dyn Session>,
    line: Vec<u8>,
    screen: Outbox,
    is_waiting: bool,
}

/// Its own part of a checkpoint.
type Typing = (Vec<u8>, Outbox, bool);

impl TypedFilter {
    /// Puts a terminal before a session whose wiring is [`Wiring::Pipe`].
    pub fn new(filter: Box<dyn Session>) -> Self {
        Self {
            filter,
            line: Vec::new(),
            screen: Outbox::new(Wiring::Terminal),
            is_waiting: false,
        }
    }

    fn erase(&mut self, count: usize) {
        let count = count.min(self.line.len());
        self.line.truncate(self.line.len() - count);
        self.screen.write(Stream::Out, &b"\x08 \x08".repeat(count));
    }

    fn strike(&mut self, key: u8) {
        match key {
            0o4 if self.line.is_empty() => self.filter.end_input(),
            0o10 | 0o177 => self.erase(1),
            0o25 => self.erase(usize::MAX),
            b'\r' | b'\n' => {
                self.line.push(b'\n');
                self.screen.write_text(Stream::Out, b"\n");
                self.filter.send(&std::mem::take(&mut self.line));
            }
            b'\t' | b' '.. => {
                self.line.push(key);
                self.screen.write(Stream::Out, &[key]);
            }
            _ => {}
        }
    }
}

impl Session for TypedFilter {
    fn machine(&self) -> &Machine {
        self.filter.machine()
    }

    fn machine_mut(&mut self) -> &mut Machine {
        self.filter.machine_mut()
    }

    fn run(&mut self, budget: Budget) -> Progress {
        let progress = self.filter.run(budget);
        self.is_waiting = progress == Progress::Idle { until: None };
        for output in self.filter.take_output() {
            self.screen.write_text(output.stream, &output.bytes);
        }
        progress
    }

    fn send(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&key| self.strike(key));
    }

    fn end_input(&mut self) {
        self.filter.end_input();
    }

    fn interrupt(&mut self) {
        self.erase(usize::MAX);
        self.filter.interrupt();
    }

    fn pending_input(&self) -> usize {
        self.filter.pending_input()
    }

    fn take_output(&mut self) -> Vec<Output> {
        self.screen.take()
    }

    fn kind(&self) -> &'static str {
        self.filter.kind()
    }

    fn save(&self) -> Result<Vec<u8>, Error> {
        self.filter.save()
    }

    fn symbols(&self, mode: Mode) -> Option<&SymbolMap> {
        self.filter.symbols(mode)
    }

    fn status(&self) -> Status {
        Status {
            at_prompt: self.is_waiting,
            ..self.filter.status()
        }
    }

    fn writes_files(&self) -> bool {
        self.filter.writes_files()
    }

    fn checkpoint(&self) -> Option<Checkpoint> {
        let own: Typing = (self.line.clone(), self.screen.clone(), self.is_waiting);
        Some(self.filter.checkpoint()?.wrap(own))
    }

    fn rewind(&mut self, checkpoint: &Checkpoint) {
        if let Some((inner, own)) = checkpoint.state::<(Checkpoint, Typing)>() {
            self.filter.rewind(inner);
            (self.line, self.screen, self.is_waiting) = own.clone();
        }
    }

    fn barrier(&self) -> Option<Barrier> {
        self.filter.barrier()
    }

    fn data_map(&self) -> DataMap {
        self.filter.data_map()
    }

    fn take_notes(&mut self) -> Vec<String> {
        self.filter.take_notes()
    }
}
