//! Makes each of this crate's wrappers the session that it wraps.

use std::panic::{RefUnwindSafe, UnwindSafe};

use bc11_emu::devices::Image;
use bc11_emu::symbols::SymbolMap;
use bc11_emu::{Budget, Machine, Mode};
use bc11_session::{
    Barrier, Checkpoint, DataMap, DriveStatus, LineId, LineInput, LineStatus, ListenRequest,
};

use crate::{Computer, Error, Output, Progress, Session, Status, Unix};

macro_rules! forward {
    ($wrapper:ty) => {
        // The trait objects within hide this, but they are only ever the host's files.
        impl UnwindSafe for $wrapper {}
        impl RefUnwindSafe for $wrapper {}

        #[warn(clippy::missing_trait_methods)]
        impl Session for $wrapper {
            fn machine(&self) -> &Machine {
                self.0.machine()
            }

            fn machine_mut(&mut self) -> &mut Machine {
                self.0.machine_mut()
            }

            fn run(&mut self, budget: Budget) -> Progress {
                self.0.run(budget)
            }

            fn send(&mut self, bytes: &[u8]) {
                self.0.send(bytes);
            }

            fn end_input(&mut self) {
                self.0.end_input();
            }

            fn interrupt(&mut self) {
                self.0.interrupt();
            }

            fn interrupt_key(&self) -> Option<u8> {
                self.0.interrupt_key()
            }

            fn pending_input(&self) -> usize {
                self.0.pending_input()
            }

            fn take_output(&mut self) -> Vec<Output> {
                self.0.take_output()
            }

            fn kind(&self) -> &'static str {
                self.0.kind()
            }

            fn save(&self) -> Result<Vec<u8>, Error> {
                self.0.save()
            }

            fn set_baud(&mut self, baud: Option<u32>) {
                self.0.set_baud(baud);
            }

            fn lines(&self) -> Vec<LineStatus> {
                self.0.lines()
            }

            fn tell_line(&mut self, line: LineId, input: &LineInput) {
                self.0.tell_line(line, input);
            }

            fn take_line_output(&mut self) -> Vec<(LineId, Vec<u8>)> {
                self.0.take_line_output()
            }

            fn symbols(&self, mode: Mode) -> Option<&SymbolMap> {
                self.0.symbols(mode)
            }

            fn status(&self) -> Status {
                self.0.status()
            }

            fn language_card(&self) -> Option<bc11_session::LanguageCard> {
                self.0.language_card()
            }

            fn instructions_by_program(&self) -> Vec<(&str, u64)> {
                self.0.instructions_by_program()
            }

            fn take_notes(&mut self) -> Vec<String> {
                self.0.take_notes()
            }

            fn awaits_piped_input(&self) -> bool {
                self.0.awaits_piped_input()
            }

            fn writes_files(&self) -> bool {
                self.0.writes_files()
            }

            fn is_about_to_save(&self) -> bool {
                self.0.is_about_to_save()
            }

            fn mark_saved(&mut self) {
                self.0.mark_saved();
            }

            fn is_filter(&self) -> bool {
                self.0.is_filter()
            }

            fn as_any(&self) -> Option<&dyn std::any::Any> {
                self.0.as_any()
            }

            fn pack_names(&self) -> Vec<String> {
                self.0.pack_names()
            }

            fn pack_image(&self, index: usize) -> Option<Image> {
                self.0.pack_image(index)
            }

            fn changed_packs(&self) -> Vec<String> {
                self.0.changed_packs()
            }

            fn changed_pack(&self) -> Option<(String, Image)> {
                self.0.changed_pack()
            }

            fn operate(&mut self, line: &str) -> Result<String, String> {
                self.0.operate(line)
            }

            fn drives(&self) -> Vec<DriveStatus> {
                self.0.drives()
            }

            fn take_listen_requests(&mut self) -> Vec<ListenRequest> {
                self.0.take_listen_requests()
            }

            fn mark_pack_kept(&mut self) {
                self.0.mark_pack_kept();
            }

            fn checkpoint(&self) -> Option<Checkpoint> {
                self.0.checkpoint()
            }

            fn rewind(&mut self, checkpoint: &Checkpoint) {
                self.0.rewind(checkpoint);
            }

            fn barrier(&self) -> Option<Barrier> {
                self.0.barrier()
            }

            fn data_map(&self) -> DataMap {
                self.0.data_map()
            }
        }
    };
}

forward!(Computer);
forward!(Unix);
