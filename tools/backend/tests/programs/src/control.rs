//! Closures, trait objects and recursion.

use alloc::boxed::Box;
use alloc::rc::Rc;
use core::cell::Cell;
use core::fmt::{Debug, Result, Write};
use core::hint::black_box;

fn compose<'a>(
    first: impl Fn(i32) -> i32 + 'a,
    second: &'a dyn Fn(i32) -> i32,
) -> Box<dyn Fn(i32) -> i32 + 'a> {
    Box::new(move |value| second(first(value)))
}

pub(crate) fn closures(out: &mut dyn Write) -> Result {
    let (offset, factor) = black_box((-40_000, 3_u8));
    let scale = |value| value * i32::from(factor);
    let both = black_box(compose(move |value| value + offset, &scale));
    let (mut calls, mut total) = (0_u8, 0_i64);
    let mut note = |value: i32| {
        calls += 1;
        total = total * 7 + i64::from(value);
    };
    let note: &mut dyn FnMut(i32) = black_box(&mut note);
    (-5..20)
        .step_by(3)
        .map(both)
        .skip_while(|value| value % 2 != 0)
        .for_each(note);
    let table: [fn(u16) -> u16; 3] = black_box([u16::swap_bytes, |word| word / 3, u16::isqrt]);
    let chained = table
        .iter()
        .cycle()
        .take(5)
        .fold(54_321, |word, step| step(word) ^ 0x4000);
    let pairs = (1..6_u8).flat_map(|high| (0..high).map(move |low| (high, low)));
    let found = pairs.rev().find(|&(high, low)| high * low == black_box(6));
    let once: Box<dyn FnOnce() -> (u8, i64)> = black_box(Box::new(move || (calls, total)));
    writeln!(out, "{:?} {chained} {found:?}", once())
}

trait Shape: Debug {
    fn area(&self) -> u64;
    fn grow(&mut self, by: u8);
    fn summary(&self, a: u32, b: u32, c: i8) -> (u64, u32, i8) {
        (self.area(), a - b, c)
    }
}

#[derive(Debug)]
struct Square(u32);

/// Counts its own end.
#[derive(Debug)]
struct Strip([u8; 3], Rc<Cell<u8>>);

impl Shape for Square {
    fn area(&self) -> u64 {
        u64::from(self.0).pow(2)
    }
    fn grow(&mut self, by: u8) {
        self.0 <<= by;
    }
}

impl Shape for Strip {
    fn area(&self) -> u64 {
        self.0.iter().map(|&side| u64::from(side)).product()
    }
    fn grow(&mut self, by: u8) {
        self.0 = self.0.map(|side| side.saturating_mul(by));
    }
    fn summary(&self, a: u32, b: u32, c: i8) -> (u64, u32, i8) {
        (self.area(), a + b, -c)
    }
}

impl Drop for Strip {
    fn drop(&mut self) {
        self.1.set(self.1.get() + 1);
    }
}

pub(crate) fn trait_objects(out: &mut dyn Write) -> Result {
    let dropped = Rc::new(Cell::new(0));
    let strip = |sides| Box::new(Strip(sides, dropped.clone()));
    let shapes: [Box<dyn Shape>; 3] =
        [strip([2, 30, 200]), Box::new(Square(70_000)), strip([1; 3])];
    for mut shape in black_box(shapes) {
        shape.grow(9);
        let summary = shape.summary(100_000, 65_537, -3);
        writeln!(out, "{:?} {summary:?}", &*shape as &dyn Debug)?;
    }
    writeln!(out, "{} {}", dropped.get(), Rc::strong_count(&dropped))
}

fn ackermann(m: u8, n: u16) -> u16 {
    match (m, n) {
        (0, _) => n + 1,
        (_, 0) => ackermann(m - 1, 1),
        _ => ackermann(m - 1, ackermann(m, n - 1)),
    }
}

#[inline(never)]
fn female(n: u32) -> u32 {
    if n == 0 { 1 } else { n - male(female(n - 1)) }
}

#[inline(never)]
fn male(n: u32) -> u32 {
    if n == 0 { 0 } else { n - female(male(n - 1)) }
}

/// Each level has an array of its own, and lends it to the next.
fn queens(placed: &[i8]) -> u16 {
    const SIZE: usize = 6;
    if placed.len() == SIZE {
        return 1;
    }
    let mut board = [0; SIZE];
    board[..placed.len()].copy_from_slice(placed);
    let is_safe = |column: &i8| {
        placed
            .iter()
            .rev()
            .zip(1..)
            .all(|(other, up)| ![0, up].contains(&(other - column).abs()))
    };
    let solutions = (0..SIZE as i8).filter(is_safe).map(|column| {
        board[placed.len()] = column;
        queens(&board[..=placed.len()])
    });
    solutions.sum()
}

#[derive(Debug)]
enum Tree {
    Leaf(i32),
    Fork(Box<[Tree; 2]>),
}

fn tree(depth: u8, seed: i32) -> Tree {
    match depth {
        0 | 1 => Tree::Leaf(seed),
        _ => Tree::Fork(Box::new([
            tree(depth - 1, seed * -9),
            tree(depth - 2, seed + 7),
        ])),
    }
}

fn value(tree: &Tree) -> i32 {
    match tree {
        Tree::Leaf(value) => *value,
        Tree::Fork(halves) => value(&halves[0]) - 2 * value(&halves[1]),
    }
}

pub(crate) fn recursion(out: &mut dyn Write) -> Result {
    writeln!(
        out,
        "{} {}",
        ackermann(black_box(3), 4),
        female(black_box(20))
    )?;
    let tree = tree(black_box(6), 11);
    writeln!(out, "{} {} {tree:?}", queens(black_box(&[])), value(&tree))
}
