//! The arrays of bc and dc, whose memory is in proportion to the elements that have been set.

use core::mem;

use crate::compact::Movable;
use crate::number::Integer;
use crate::{Buffer, Error, Result};

const PAGE_BITS: u32 = 5;
const PAGE: usize = 1 << PAGE_BITS;

/// The most elements that a page lists one by one: as many as a word has offsets for.
const FEW: usize = size_of::<usize>();

/// How many bits of a page's number each level of the tree uses. On the PDP-11, one makes a page's
/// size a power of two, which spares a multiplication.
const BRANCH_BITS: u32 = if usize::BITS == 16 { 1 } else { 2 };
const BRANCHES: usize = 1 << BRANCH_BITS;

/// Pages of elements, in a tree that branches on the bits of the page number.
pub(crate) struct Sparse<T> {
    pages: Buffer<Page<T>>,
}

/// A page holds only the elements that have been set, until they are more than a [`FEW`].
struct Page<T> {
    number: u32,
    /// Until it holds them all, the offset within the page of each of `items`.
    offsets: [u8; FEW],
    items: Buffer<T>,
    /// 0, the root, stands for none.
    children: [usize; BRANCHES],
}

impl<T> Default for Sparse<T> {
    #[inline(always)]
    fn default() -> Self {
        Self {
            pages: Buffer::new(),
        }
    }
}

impl<T: Default> Sparse<T> {
    /// The index of the page with this number, or else of its parent-to-be, and the side to take.
    #[inline]
    fn find(&self, number: u32) -> (usize, Option<usize>) {
        let (mut at, mut path) = (0, number as usize);
        // An array that was filled upwards has its pages in order.
        if (self.pages.get(path)).is_some_and(|page| page.number == number) {
            return (path, None);
        }
        while let Some(page) = self.pages.get(at) {
            if page.number == number {
                return (at, None);
            }
            match page.children[path % BRANCHES] {
                0 => break,
                child => at = child,
            }
            path >>= BRANCH_BITS;
        }
        (at, Some(path % BRANCHES))
    }

    /// The place of an element, if it has one already. `recent` keeps the page that was found
    /// last, which is likely to be wanted next. It starts at 0.
    #[inline(always)]
    pub(crate) fn get(&mut self, index: u32, recent: &mut usize) -> Option<&mut T> {
        let number = index >> PAGE_BITS;
        // As a loop, this finds the recent page's address only once.
        loop {
            if self.pages.get(*recent)?.number == number {
                let page = self.pages.get_mut(*recent)?;
                let position = page.position(index as usize % PAGE);
                return page.items.get_mut(position);
            }
            *recent = self.page_index(number)?;
        }
    }

    #[cfg_attr(target_pointer_width = "16", inline(never))]
    #[cfg_attr(not(target_pointer_width = "16"), inline)]
    fn page_index(&self, number: u32) -> Option<usize> {
        let (at, side) = self.find(number);
        side.is_none().then_some(at)
    }

    /// The place of an element, which is made if need be.
    #[inline]
    pub(crate) fn place(&mut self, index: u32) -> Result<&mut T> {
        let (number, offset) = (index >> PAGE_BITS, index as usize % PAGE);
        let (mut at, side) = self.find(number);
        if let Some(side) = side {
            let new = self.pages.len();
            self.add_page(number, [u8::MAX; FEW], [0; BRANCHES])?;
            if let Some(parent) = self.pages.get_mut(at) {
                parent.children[side] = new;
            }
            at = new;
        }
        let page = self.pages.get_mut(at).ok_or(Error::OutOfMemory)?;
        let mut position = page.position(offset);
        if position >= page.items.len() {
            position = page.add(offset)?;
        }
        page.items.get_mut(position).ok_or(Error::OutOfMemory)
    }

    #[inline(never)]
    fn add_page(
        &mut self,
        number: u32,
        offsets: [u8; FEW],
        children: [usize; BRANCHES],
    ) -> Result<()> {
        self.pages.push(Page {
            number,
            offsets,
            items: Buffer::new(),
            children,
        })
    }

    /// Makes an empty array the same as `original`.
    #[cfg_attr(target_arch = "msp430", optimize(speed), inline(never))]
    pub(crate) fn copy(&mut self, original: &Self, clone: impl Fn(&T) -> Result<T>) -> Result<()> {
        for page in original.pages.iter() {
            self.add_page(page.number, page.offsets, page.children)?;
            if let Some(Page { items, .. }) = self.pages.last_mut() {
                items.reserve_exact(page.items.len())?;
                for item in page.items.iter() {
                    items.push(clone(item)?)?;
                }
            }
        }
        Ok(())
    }
}

impl<T: Default> Page<T> {
    /// Where among the items the element at `offset` is. It is past their end if there is none.
    #[inline(always)]
    fn position(&self, offset: usize) -> usize {
        if self.items.len() == PAGE {
            return offset;
        }
        (self.offsets.iter().position(|&other| other == offset as u8)).unwrap_or(PAGE)
    }

    /// Makes the element at `offset`, and gives its position.
    #[inline(never)]
    fn add(&mut self, offset: usize) -> Result<usize> {
        let len = self.items.len();
        if let Some(slot) = self.offsets.get_mut(len) {
            let room = if len < 2 { 2 } else { FEW };
            self.items.reserve_exact(room - len)?;
            self.items.push(T::default())?;
            *slot = offset as u8;
            return Ok(len);
        }
        let mut all = Buffer::new();
        all.grow_to(PAGE, T::default)?;
        for (item, &home) in self.items.iter_mut().zip(&self.offsets) {
            if let Some(home) = all.get_mut(usize::from(home)) {
                mem::swap(item, home);
            }
        }
        mem::swap(&mut self.items, &mut all);
        Ok(offset)
    }
}

impl<T: Movable> Movable for Sparse<T> {
    #[inline(always)]
    fn move_down(&mut self) -> bool {
        self.pages.move_down()
    }
}

impl<T: Movable> Movable for Page<T> {
    #[inline(always)]
    fn move_down(&mut self) -> bool {
        self.items.move_down()
    }
}

/// The magnitude of an integer, or `u32::MAX` if it is more.
#[inline(always)]
pub(crate) fn saturated<I: Integer>(integer: &I) -> Result<u32> {
    match integer.magnitude() {
        Some(magnitude) => Ok(u32::try_from(magnitude).unwrap_or(u32::MAX)),
        None if usize::BITS >= u32::BITS => Ok(u32::MAX),
        None => saturated_by_bytes(integer),
    }
}

#[inline(never)]
fn saturated_by_bytes<I: Integer>(integer: &I) -> Result<u32> {
    let (mut rest, mut digit, mut bytes) = (integer.try_clone()?, I::small(0), [0; 4]);
    for byte in &mut bytes {
        rest.div_rem(&I::small(256), &mut digit)?;
        *byte = digit.magnitude().unwrap_or(0) as u8;
    }
    Ok(if rest.is_zero() {
        u32::from_le_bytes(bytes)
    } else {
        u32::MAX
    })
}
