//! Our bc as a filter, without a room.

use bc11_emu::Mode;
use bc11_session::{Session, Wiring, run_captured};
use bc11_web_job::PageJob;
use wasm_bindgen::prelude::*;

use crate::opening::load_guest;

/// What a filter wrote, and what it cost.
#[wasm_bindgen(getter_with_clone)]
pub struct BatchResult {
    /// Standard output.
    #[wasm_bindgen(readonly)]
    pub output: Vec<u8>,
    /// Standard error.
    #[wasm_bindgen(readonly)]
    pub errors: Vec<u8>,
    /// The exit status, unless the limit came first.
    #[wasm_bindgen(readonly)]
    pub status: Option<u8>,
    /// The instructions of the program.
    #[wasm_bindgen(readonly)]
    pub instructions: f64,
    /// Those of the kernel.
    #[wasm_bindgen(readonly, js_name = kernelInstructions)]
    pub kernel_instructions: f64,
}

/// Runs a job on the whole of its input, as the command does in a pipe.
#[wasm_bindgen(js_name = runBatch)]
pub fn run_batch(
    job: &PageJob,
    tape: &[u8],
    input: &[u8],
    instruction_limit: f64,
) -> Result<BatchResult, String> {
    let mut guest = load_guest(&job.check()?, Wiring::Pipe, tape)?;
    let captured = run_captured(&mut guest, input, instruction_limit as u64);
    let machine = guest.machine();
    let user = machine.instructions_in(Mode::User);
    Ok(BatchResult {
        output: captured.stdout,
        errors: captured.stderr,
        status: captured.ending.map(|ending| ending.status),
        instructions: user as f64,
        kernel_instructions: (machine.instructions() - user) as f64,
    })
}
