//! The emulated terminal, front panel and debugger of bc11.
