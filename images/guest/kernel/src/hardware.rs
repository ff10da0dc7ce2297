//! Device registers, and the instructions that Rust has no words for.

/// A register in the I/O page.
#[derive(Clone, Copy)]
pub(crate) struct Register(usize);

impl Register {
    /// # Safety
    /// `address` is that of a register, and writing it disturbs no memory that Rust refers to.
    pub(crate) const unsafe fn at(address: usize) -> Self {
        Self(address)
    }

    /// The data register that follows a status register.
    pub(crate) const fn buffer(self) -> Self {
        Self(self.0 + 2)
    }

    #[inline(always)]
    pub(crate) fn read(self) -> u16 {
        // SAFETY: promised by the caller of `at`.
        unsafe { (self.0 as *const u16).read_volatile() }
    }

    /// Its value, or `absent` on a machine that lacks the device. Only for use at the start.
    #[inline(always)]
    pub(crate) fn read_or(self, absent: u16) -> u16 {
        // SAFETY: promised by the caller of `at`.
        unsafe { read_or(self.0, absent) }
    }

    #[inline(always)]
    pub(crate) fn write(self, value: u16) {
        // SAFETY: promised by the caller of `at`.
        unsafe { (self.0 as *mut u16).write_volatile(value) }
    }

    #[inline(always)]
    pub(crate) fn is_done(self) -> bool {
        self.read() & DONE != 0
    }
}

// SAFETY: the standard address of a device that does not reach into memory.
pub(crate) const SWITCHES: Register = unsafe { Register::at(0o177570) };
// SAFETY: a word among the vectors, where DEC's programs look if there are no switches.
pub(crate) const SOFTWARE_SWITCHES: Register = unsafe { Register::at(0o176) };
// SAFETY: the standard address of a device that does not reach into memory.
pub(crate) const KEYBOARD: Register = unsafe { Register::at(0o177560) };
// SAFETY: likewise.
pub(crate) const SCREEN: Register = unsafe { Register::at(0o177564) };
// SAFETY: likewise.
pub(crate) const SECOND_SCREEN: Register = unsafe { Register::at(0o176504) };
// SAFETY: likewise.
pub(crate) const TAPE_READER: Register = unsafe { Register::at(0o177550) };

pub(crate) const ERROR: u16 = 0o100000;
pub(crate) const DONE: u16 = 0o200;
pub(crate) const INTERRUPT_ENABLE: u16 = 0o100;
pub(crate) const GO: u16 = 1;

/// The console switches, which are read once.
#[derive(Clone, Copy)]
#[repr(u16)]
pub(crate) enum Switch {
    /// Without a job tape, pass `-l`.
    Library = 1,
    /// Standard input is on the job tape, output is raw, and errors go to the second line.
    Batch = 0o40000,
    /// The reader holds arguments and files as records.
    JobTape = 0o100000,
}

/// The exit statuses that a shell reports for a memory fault, and for death by Ctrl-C.
pub(crate) const FAULT: u16 = 128 + 11;
pub(crate) const INTERRUPTED: u16 = 128 + 2;

// SAFETY: these are defined below, keep the calling convention, and change no memory but the stack.
unsafe extern "C" {
    /// Halts with the two words in R0 and R1 and "bc" in R2, and returns when the operator continues.
    pub(crate) safe fn halt_with(code: u16, detail: u16);
    /// Returns once a device has interrupted.
    pub(crate) safe fn wait_for_interrupt();
    /// Reads a word, and comes back with `absent` if that traps.
    fn read_or(address: usize, absent: u16) -> u16;
}

// The handler recognises priority 1 and returns straight to our caller, so an interrupt that comes
// just before the WAIT is not slept through.
#[cfg(target_arch = "msp430")]
core::arch::global_asm!(
    r"
.ifdef pdp11
halt_with:
        mov  #0o061542, r2
        halt
        rts  pc
wait_for_interrupt:
        movb #0o40, @#0o177776
1:      wait
        br   1b
read_or:
        mov  @#4, r2
        mov  #1f, @#4
        mov  (r0), r1
        mov  r2, @#4
        mov  r1, r0
        rts  pc
1:      rti
.endif"
);
