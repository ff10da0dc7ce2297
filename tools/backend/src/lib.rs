//! Compiles no_std Rust to PDP-11 code by way of LLVM IR.
