//! Gives each virtual register a place, real register or stack, so that the total cost is low.
//!
//! Nearly every operand can be in memory for one more word, so this is a matter of cost and not
//! of feasibility. It starts with everything on the stack and makes any move that pays: a register,
//! or a cluster joined by copies, takes a place, and whoever was in the way finds the next best.

use super::liveness::Interference;
use super::{FIRST_VIRTUAL, Mask, Reg, SP, WORD_COST, is_virtual, members, move_cost};

/// R0 to R5, or the stack.
pub(super) type Place = usize;
pub(super) const STACK: Place = SP;

pub(super) struct Problem {
    pub(super) interference: Interference,
    /// For each register, what it costs to be on the stack, copies aside.
    pub(super) stack_cost: Vec<i64>,
    /// For each register, those it is copied to or from, and the heat of each copy.
    pub(super) copies: Vec<Vec<(Reg, u32)>>,
    /// The real registers that must be saved if they are used, and the cost of saving one.
    pub(super) saved: Mask,
    pub(super) save_cost: i64,
}

pub(super) struct Search<'a> {
    problem: &'a Problem,
    pub(super) places: Vec<Place>,
    /// How many virtual registers each place holds.
    tenants: [u32; STACK + 1],
    /// What a saved register is taken to cost for now.
    save_cost: i64,
    cost: i64,
    undo: Vec<(Reg, Place)>,
    /// Scratch marks: a register is marked if its entry equals `stamp`.
    marks: Vec<u32>,
    stamp: u32,
}

const MOST_PASSES: usize = 6;
const MOST_STARTS: usize = 32;

/// What a register must cost on the stack to be worth another search.
const COSTLY: i64 = 16 * WORD_COST as i64;

impl<'a> Search<'a> {
    /// Improves on `start`, which may leave out the newest registers. `order` says whom to try first.
    pub(super) fn run(problem: &'a Problem, start: &[Place], order: &[Reg]) -> Vec<Place> {
        let mut best = Self::settle(problem, start, order);
        // Where it ends depends on who goes first. So each of the costliest gets a turn at that,
        // both afresh and with half the registers of the best result emptied.
        let costly = order.partition_point(|&reg| problem.stack_cost[reg] >= COSTLY);
        for rank in 1..costly.min(MOST_STARTS) {
            let mut order = order.to_vec();
            order[..=rank].reverse();
            let emptied = |&place: &Place| {
                if (place + rank) % STACK < STACK / 2 {
                    STACK
                } else {
                    place
                }
            };
            let half: Vec<_> = best.places.iter().map(emptied).collect();
            for start in [start, &half] {
                let other = Self::settle(problem, start, &order);
                if other.cost < best.cost {
                    best = other;
                }
            }
        }
        best.places
    }

    fn settle(problem: &'a Problem, start: &[Place], order: &[Reg]) -> Self {
        let count = problem.stack_cost.len();
        let mut search = Self {
            problem,
            places: (0..count).map(|reg| reg.min(STACK)).collect(),
            tenants: [0, 0, 0, 0, 0, 0, count as u32],
            save_cost: 1,
            cost: 0,
            undo: Vec::new(),
            marks: vec![0; count],
            stamp: 0,
        };
        for (reg, &place) in start.iter().enumerate().skip(FIRST_VIRTUAL) {
            if search.is_free(reg, place) {
                search.put(reg, place);
            }
        }
        // A saved register may pay for itself only through several tenants, so it starts nearly free.
        search.descend(order);
        search.save_cost = problem.save_cost;
        for place in members(problem.saved) {
            search.attempt(|search| search.vacate(place));
        }
        search.descend(order);
        search
    }

    fn descend(&mut self, order: &[Reg]) {
        for _ in 0..MOST_PASSES {
            let before = self.cost;
            let mut tried = vec![0u8; self.places.len()];
            for &reg in order {
                for place in 0..=STACK {
                    if self.places[reg] == place || !self.is_allowed(reg, place) {
                        continue;
                    }
                    if tried[reg] >> place & 1 == 0 {
                        let cluster = self.cluster(reg, place);
                        cluster
                            .iter()
                            .for_each(|&member| tried[member] |= 1 << place);
                        if cluster.len() > 1 && self.try_move(&cluster, place) {
                            continue;
                        }
                    }
                    self.try_move(&[reg], place);
                }
            }
            if self.cost == before {
                break;
            }
        }
    }

    fn try_move(&mut self, regs: &[Reg], place: Place) -> bool {
        let mut promising = false;
        self.attempt(|search| {
            let before = search.cost;
            regs.iter().for_each(|&reg| search.put(reg, place));
            promising = search.cost < before;
            false
        });
        promising
            && [false, true]
                .into_iter()
                .any(|whole| self.attempt(|search| search.displace(regs, place, whole)))
    }

    /// Keeps what `change` does if it completes and the cost falls.
    fn attempt(&mut self, change: impl FnOnce(&mut Self) -> bool) -> bool {
        let (cost, mark) = (self.cost, self.undo.len());
        let better = change(self) && self.cost < cost;
        if !better {
            self.roll_back(mark);
        }
        self.undo.truncate(mark);
        better
    }

    fn roll_back(&mut self, mark: usize) {
        for index in (mark..self.undo.len()).rev() {
            let (reg, place) = self.undo[index];
            self.put(reg, place);
        }
        self.undo.truncate(mark);
    }

    /// Moves `regs` to `place` and rehouses those in the way, with their `whole` clusters or alone.
    fn displace(&mut self, regs: &[Reg], place: Place, whole: bool) -> bool {
        let mut evicted = Vec::new();
        for &other in regs
            .iter()
            .flat_map(|&reg| &self.problem.interference.neighbours[reg])
        {
            if place != STACK && self.places[other] == place {
                let group = if whole {
                    self.cluster(other, place)
                } else {
                    vec![other]
                };
                group.iter().for_each(|&reg| self.put(reg, STACK));
                evicted.push(group);
            }
        }
        regs.iter().for_each(|&reg| self.put(reg, place));
        evicted.iter().for_each(|group| self.rehouse(group, STACK));
        true
    }

    fn vacate(&mut self, place: Place) -> bool {
        let mut evicted = Vec::new();
        for reg in FIRST_VIRTUAL..self.places.len() {
            if self.places[reg] == place {
                let group = self.cluster(reg, place);
                group.iter().for_each(|&reg| self.put(reg, STACK));
                evicted.push(group);
            }
        }
        evicted.iter().for_each(|group| self.rehouse(group, place));
        true
    }

    /// Moves as many of `group` as fit from the stack to the best real register other than `except`.
    fn rehouse(&mut self, group: &[Reg], except: Place) {
        let fill = |search: &mut Self, place| {
            for &reg in group {
                if search.is_free(reg, place) {
                    search.put(reg, place);
                }
            }
        };
        let mut best = (self.cost, STACK);
        for place in (0..STACK).filter(|&place| place != except) {
            let mark = self.undo.len();
            fill(self, place);
            if self.cost < best.0 {
                best = (self.cost, place);
            }
            self.roll_back(mark);
        }
        fill(self, best.1);
    }

    /// `reg` and those joined to it by copies that share its place and could all move to `place`.
    fn cluster(&mut self, reg: Reg, place: Place) -> Vec<Reg> {
        self.stamp += 1;
        let mut cluster = Vec::new();
        let mut queue = std::collections::VecDeque::from([reg]);
        while let Some(next) = queue.pop_front() {
            let joins = is_virtual(next)
                && self.places[next] == self.places[reg]
                && self.is_allowed(next, place);
            if joins && std::mem::replace(&mut self.marks[next], self.stamp) != self.stamp {
                cluster.push(next);
                for &rival in &self.problem.interference.neighbours[next] {
                    self.marks[rival] = self.stamp;
                }
                queue.extend(self.problem.copies[next].iter().map(|copy| copy.0));
            }
        }
        cluster
    }

    fn is_allowed(&self, reg: Reg, place: Place) -> bool {
        place == STACK || self.problem.interference.forbidden[reg] >> place & 1 == 0
    }

    fn is_free(&self, reg: Reg, place: Place) -> bool {
        let mut neighbours = self.problem.interference.neighbours[reg].iter();
        place == STACK
            || self.is_allowed(reg, place) && neighbours.all(|&other| self.places[other] != place)
    }

    fn put(&mut self, reg: Reg, place: Place) {
        let old = self.places[reg];
        if old != place {
            self.undo.push((reg, old));
            self.tenants[old] -= 1;
            self.cost += self.cost_of(reg, place) - self.cost_of(reg, old);
            self.tenants[place] += 1;
            self.places[reg] = place;
        }
    }

    /// What `reg` adds to the cost by being in `place`, where it is not yet counted as a tenant.
    fn cost_of(&self, reg: Reg, place: Place) -> i64 {
        let copy_cost = |&(other, heat): &(Reg, u32)| {
            let there = self.places[other];
            let on_stack = u32::from(place == STACK) + u32::from(there == STACK);
            let vanishes = place == there
                && (place != STACK || !self.problem.interference.between(reg, other));
            if vanishes {
                0
            } else {
                i64::from(move_cost(on_stack, heat))
            }
        };
        let own = match place {
            STACK => self.problem.stack_cost[reg],
            _ if self.problem.saved >> place & 1 != 0 && self.tenants[place] == 0 => self.save_cost,
            _ => 0,
        };
        own + self.problem.copies[reg].iter().map(copy_cost).sum::<i64>()
    }
}
