//! The FP11 floating point processor.

use serde::{Deserialize, Serialize};

/// The FP11's registers.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fp11 {
    /// AC0 to AC5, with the sign in bit 63.
    pub accumulators: [u64; 6],
    /// FPS: modes, trap enables and condition codes.
    pub status: u16,
    /// FEC: the cause of the last exception.
    pub error_code: u16,
    /// FEA: the address of the instruction that raised it.
    pub error_address: u16,
}
