//! Lets a run of the program say which blocks of its hot functions are worth compiling for speed.
//!
//! The blocks are numbered in the order that they are compiled, which only the IR and
//! [`Options::hot`] decide. So one compilation can count them, and the next can use the counts.

use crate::Options;
use crate::graph::Graph;
use crate::link::Datum;
use crate::names::{Expr, Names};
use crate::ssa::{Access, Function, Inst, Op, Value};

/// The name of the array of 16-bit counts that [`Options::count_blocks`] adds to a program.
pub const BLOCK_COUNTS: &str = "__block_counts";

/// Runs a second that make one unit of heat. A word of code is then worth about 0.01% of the time.
const RUNS_PER_HEAT: u32 = 16;

/// Keeps the sums of costs far from overflow.
const GREATEST_HEAT: u32 = 4096;

pub(crate) struct Meter<'a> {
    options: &'a Options,
    blocks: usize,
}

impl<'a> Meter<'a> {
    pub(crate) fn new(options: &'a Options) -> Self {
        Self { options, blocks: 0 }
    }

    /// Numbers the blocks of a hot function, and gives their heat if it has been measured.
    pub(crate) fn take(&mut self, function: &mut Function, names: &mut Names) -> Option<Vec<u32>> {
        if !function.hot {
            return None;
        }
        let first = self.blocks;
        self.blocks += function.blocks.len();
        if self.options.count_blocks {
            count(function, first, names.get(BLOCK_COUNTS).into());
        }
        let mut rates = self.options.block_rates.get(first..self.blocks)?.to_vec();
        let graph = function.graph();
        for &block in &graph.order {
            if let Some((from, others)) = implied_by(&graph, block) {
                let rest = |rest: u32, &other: &usize| rest.saturating_sub(rates[other]);
                rates[block] = others.iter().fold(rates[from], rest);
            }
        }
        let heat = |rate: &u32| (rate / RUNS_PER_HEAT).min(GREATEST_HEAT);
        Some(rates.iter().map(heat).collect())
    }

    /// The array of counts, if the program has one.
    pub(crate) fn counts(&self, names: &mut Names) -> Option<Datum> {
        self.options.count_blocks.then(|| Datum {
            bytes: vec![0; 2 * self.blocks],
            ..Datum::empty(names.get(BLOCK_COUNTS))
        })
    }
}

/// A block need not be counted if it runs whenever one block does and certain others do not. This
/// gives those. Counting every block can make a large program too long.
fn implied_by(graph: &Graph, block: usize) -> Option<(usize, &[usize])> {
    let [from] = graph.predecessors[block][..] else {
        return None;
    };
    let (&last, others) = graph.successors[from].split_last()?;
    let has_one_way_in = |&other: &usize| graph.predecessors[other].len() == 1;
    (last == block && others.iter().all(has_one_way_in)).then_some((from, others))
}

/// Makes each block begin by adding one to its count, unless other counts imply it.
fn count(function: &mut Function, first: usize, counts: Expr) {
    let graph = function.graph();
    for block in (0..function.blocks.len()).filter(|&block| implied_by(&graph, block).is_none()) {
        let access = Access {
            byte: false,
            volatile: false,
            offset: Expr::number((2 * (first + block)) as u16),
        };
        let old = function.append(block, Op::Load(access), &[Value::Const(counts)]);
        let new = function.append(block, Op::Add, &[old, Value::ONE]);
        let insts = &mut function.blocks[block].insts;
        insts.push(Inst {
            op: Op::Store(access),
            args: vec![Value::Const(counts), new],
            results: Vec::new(),
            location: Default::default(),
        });
        insts.rotate_right(3);
    }
}
