//! Executable memory. No page of it is ever writable and executable at once.

#![expect(unsafe_code, reason = "memory is mapped by system calls")]

use std::ops::Range;
use std::ptr;

use libc::{PROT_EXEC, PROT_NONE, PROT_READ, PROT_WRITE};

const PAGE: usize = 4096;

/// A mapping that is filled from its start. Only the pages in use take memory.
pub(super) struct Arena {
    start: *mut u8,
    size: usize,
    used: usize,
}

// SAFETY: it owns its mapping, which any thread may use.
unsafe impl Send for Arena {}

impl Arena {
    /// Reserves `size` bytes, a whole number of pages.
    pub(super) fn new(size: usize) -> Option<Self> {
        let flags = libc::MAP_PRIVATE | libc::MAP_ANON;
        // SAFETY: a new mapping, at a place of the system's choosing, disturbs nothing.
        let start = unsafe { libc::mmap(ptr::null_mut(), size, PROT_NONE, flags, -1, 0) };
        (start != libc::MAP_FAILED).then(|| Self {
            start: start.cast(),
            size,
            used: 0,
        })
    }

    pub(super) fn used(&self) -> usize {
        self.used
    }

    pub(super) fn address(&self, offset: usize) -> usize {
        self.start.expose_provenance() + offset
    }

    /// Adds code. After a failure, none of the arena may be run.
    pub(super) fn append(&mut self, code: &[u8]) -> Option<()> {
        let end = Some(self.used + code.len()).filter(|&end| end <= self.size)?;
        let pages = self.used / PAGE * PAGE..end.next_multiple_of(PAGE);
        self.protect(&pages, PROT_READ | PROT_WRITE)?;
        // SAFETY: the place is within the mapping, has just been made writable, and is not borrowed.
        unsafe { ptr::copy_nonoverlapping(code.as_ptr(), self.start.add(self.used), code.len()) };
        self.used = end;
        self.protect(&pages, PROT_READ | PROT_EXEC)
    }

    fn protect(&mut self, pages: &Range<usize>, access: libc::c_int) -> Option<()> {
        let first = self.start.wrapping_add(pages.start).cast();
        // SAFETY: the pages are ours, and nothing runs in them while `self` is borrowed.
        (unsafe { libc::mprotect(first, pages.len(), access) } == 0).then_some(())
    }
}

impl Drop for Arena {
    fn drop(&mut self) {
        // SAFETY: the mapping is ours, and is not used again.
        unsafe { libc::munmap(self.start.cast(), self.size) };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn code_past_the_end_is_refused() {
        let mut arena = Arena::new(2 * PAGE).unwrap();
        assert_eq!(arena.append(&[0; PAGE + 1]), Some(()));
        assert_eq!(arena.append(&[0; PAGE]), None);
        assert_eq!(arena.used(), PAGE + 1);
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn code_is_left_executable_and_not_writable() {
        let mut arena = Arena::new(4 * PAGE).unwrap();
        for _ in 0..3 {
            arena.append(&[0; PAGE - 100]).unwrap();
        }
        let maps = std::fs::read_to_string("/proc/self/maps").unwrap();
        let access = |page: usize| {
            maps.lines().find_map(|line| {
                let (range, rest) = line.split_once(' ')?;
                let (start, end) = range.split_once('-')?;
                let [start, end] = [start, end].map(|hex| usize::from_str_radix(hex, 16).unwrap());
                let address = arena.address(page * PAGE);
                (start..end).contains(&address).then(|| &rest[..3])
            })
        };
        assert_eq!(
            [0, 1, 2, 3].map(access),
            ["r-x", "r-x", "r-x", "---"].map(Some)
        );
    }
}
