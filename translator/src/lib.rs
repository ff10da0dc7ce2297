//! Translates the blocks that `bc11-emu` decodes into the host's own code.
//!
//! It works on x86-64 under Unix. Elsewhere, or if the host refuses executable memory, the machine
//! interprets its blocks instead. The results are the same either way.
//!
//! ```
//! use bc11_emu::{Config, Execution, Machine, Model};
//!
//! let mut machine = Machine::new(Config::new(Model::PDP11_70))?;
//! machine.set_execution(Execution::TranslateHot(bc11_translator::new));
//! # Ok::<(), bc11_emu::ConfigError>(())
//! ```

#[cfg(all(unix, target_arch = "x86_64"))]
mod x86_64;

use bc11_emu::translation::Translator;

/// A translator for this host, if there can be one.
pub fn new() -> Option<Box<dyn Translator>> {
    cfg_select! {
        all(unix, target_arch = "x86_64") => Some(Box::new(x86_64::Translations::new()?)),
        _ => None,
    }
}
