//! A timeline is the session that it holds, with all that could change the run noted on the way.

use std::any::Any;

use bc11_emu::devices::Image;
use bc11_emu::symbols::SymbolMap;
use bc11_emu::{Budget, Machine, Mode};
use bc11_session::{
    Barrier, Checkpoint, DataMap, DriveStatus, Error, LanguageCard, LineId, LineInput, LineStatus,
    ListenRequest, Output, Progress, Session, Status,
};

use super::Timeline;
use super::history::Input;

#[warn(clippy::missing_trait_methods)]
impl Session for Timeline<'_> {
    fn run(&mut self, budget: Budget) -> Progress {
        if self.history.is_none() {
            self.session.get_mut().run(budget)
        } else if self.is_in_past() {
            self.replay(budget)
        } else {
            self.record(budget)
        }
    }

    /// What the caller does to the machine cannot be logged, so a checkpoint will follow it.
    fn machine_mut(&mut self) -> &mut Machine {
        self.forget_future();
        if let Some(history) = &mut self.history {
            history.is_edited = true;
        }
        self.session.get_mut().machine_mut()
    }

    fn send(&mut self, bytes: &[u8]) {
        self.give(if self.awaits_piped_input() {
            Input::Piped(bytes.into())
        } else {
            Input::Keys(bytes.into())
        });
    }

    fn end_input(&mut self) {
        self.give(Input::End);
    }

    fn interrupt(&mut self) {
        self.forget_future();
        self.give(Input::Interrupt);
    }

    fn set_baud(&mut self, baud: Option<u32>) {
        self.give(Input::Baud(baud));
    }

    fn pending_input(&self) -> usize {
        let waiting: usize = self.waiting.iter().map(Input::length).sum();
        self.session.get().pending_input() + waiting
    }

    fn take_output(&mut self) -> Vec<Output> {
        let mut output = self.output.take();
        output.append(&mut self.session.get_mut().take_output());
        output
    }

    fn lines(&self) -> Vec<LineStatus> {
        let mut lines = self.session.get().lines();
        for input in &self.waiting {
            if let Input::Line(id, _) = input
                && let Some(line) = lines.iter_mut().find(|line| line.id == *id)
            {
                line.pending_input += input.length();
            }
        }
        lines
    }

    fn tell_line(&mut self, line: LineId, input: &LineInput) {
        self.give(Input::Line(line, input.clone()));
    }

    /// While there is a history, what the session itself holds has been printed once already.
    fn take_line_output(&mut self) -> Vec<(LineId, Vec<u8>)> {
        if self.history.is_none() {
            self.collect_line_output();
        }
        std::mem::take(&mut self.line_output)
    }

    /// It makes its own.
    fn checkpoint(&self) -> Option<Checkpoint> {
        None
    }

    fn rewind(&mut self, _: &Checkpoint) {}

    fn machine(&self) -> &Machine {
        self.session.get().machine()
    }

    fn interrupt_key(&self) -> Option<u8> {
        self.session.get().interrupt_key()
    }

    fn kind(&self) -> &'static str {
        self.session.get().kind()
    }

    fn save(&self) -> Result<Vec<u8>, Error> {
        self.session.get().save()
    }

    fn symbols(&self, mode: Mode) -> Option<&SymbolMap> {
        self.session.get().symbols(mode)
    }

    fn status(&self) -> Status {
        self.session.get().status()
    }

    fn instructions_by_program(&self) -> Vec<(&str, u64)> {
        self.session.get().instructions_by_program()
    }

    fn take_notes(&mut self) -> Vec<String> {
        self.session.get_mut().take_notes()
    }

    fn awaits_piped_input(&self) -> bool {
        self.session.get().awaits_piped_input()
    }

    fn is_about_to_save(&self) -> bool {
        self.session.get().is_about_to_save()
    }

    fn mark_saved(&mut self) {
        self.session.get_mut().mark_saved();
    }

    fn changed_packs(&self) -> Vec<String> {
        self.session.get().changed_packs()
    }

    fn changed_pack(&self) -> Option<(String, Image)> {
        self.session.get().changed_pack()
    }

    fn operate(&mut self, line: &str) -> Result<String, String> {
        self.forget_future();
        let reply = self.session.get_mut().operate(line);
        self.heed_barrier();
        reply
    }

    fn drives(&self) -> Vec<DriveStatus> {
        self.session.get().drives()
    }

    fn take_listen_requests(&mut self) -> Vec<ListenRequest> {
        self.session.get_mut().take_listen_requests()
    }

    fn mark_pack_kept(&mut self) {
        self.session.get_mut().mark_pack_kept();
    }

    fn as_any(&self) -> Option<&dyn Any> {
        self.session.get().as_any()
    }

    fn is_filter(&self) -> bool {
        self.session.get().is_filter()
    }

    fn writes_files(&self) -> bool {
        self.session.get().writes_files()
    }

    fn pack_names(&self) -> Vec<String> {
        self.session.get().pack_names()
    }

    fn pack_image(&self, index: usize) -> Option<Image> {
        self.session.get().pack_image(index)
    }

    fn language_card(&self) -> Option<LanguageCard> {
        self.session.get().language_card()
    }

    fn barrier(&self) -> Option<Barrier> {
        self.session.get().barrier()
    }

    fn data_map(&self) -> DataMap {
        self.session.get().data_map()
    }
}
