//! A PDP-11 emulator: processors, memory management, devices and terminals.
//!
//! A [`Machine`] is built from a [`Config`], which names a [`Model`]. The host calls
//! [`Machine::run`] with a [`Budget`], learns from the [`Stop`] why it came back, and deals with
//! the [`devices`] between runs. The crate knows nothing of files, the host's terminal or the wall
//! clock. Time is emulated, so the same inputs always give the same run.
//!
//! ```
//! use bc11_emu::{Budget, Config, Machine, Model, Stop};
//!
//! let mut machine = Machine::new(Config::new(Model::PDP11_70))?;
//! let program = [
//!     0o012701, 100, // MOV #100., R1
//!     0o060100,      // ADD R1, R0
//!     0o077102,      // SOB R1, .-2
//!     0o000000,      // HALT
//! ];
//! for (address, word) in (0o1000..).step_by(2).zip(program) {
//!     machine.poke(address, word)?;
//! }
//! machine.start(0o1000);
//!
//! assert_eq!(machine.run(Budget::instructions(1000)), Stop::Halt);
//! assert_eq!(machine.register(0), 5050);
//! assert_eq!(machine.instructions(), 202);
//! assert_eq!(machine.now(), 91_950); // nanoseconds on a real 11/70
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod devices;
pub mod formats;
pub mod isa;
pub mod symbols;
pub mod terminal;
pub mod translation;

mod bus;
mod cpu;
mod debug;
mod device;
mod fp11;
mod machine;
mod memory;
mod mmu;
mod model;
mod stop;
mod timing;

pub use cpu::Mode;
pub use cpu::fast::Execution;
pub use debug::{Breakpoint, Watchpoint};
pub use device::Nanos;
pub use fp11::Fp11;
pub use machine::{Lamps, LoadError, Machine, NoSuchAddress};
pub use mmu::{Page, Space};
pub use model::{Config, ConfigError, Model};
pub use stop::{Budget, Stop, Trap};
