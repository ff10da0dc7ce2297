//! Facts about a control-flow graph whose entry is node 0.

/// The order, dominators and loops of a graph.
pub(crate) struct Graph {
    pub(crate) successors: Vec<Vec<usize>>,
    /// One entry for each edge from a reachable node.
    pub(crate) predecessors: Vec<Vec<usize>>,
    /// The reachable nodes in reverse postorder, so that each comes after its dominators.
    pub(crate) order: Vec<usize>,
    /// Each node's place in `order`.
    pub(crate) rank: Vec<usize>,
    /// Each node's immediate dominator.
    pub(crate) parent: Vec<usize>,
}

/// A natural loop.
pub(crate) struct Loop {
    pub(crate) header: usize,
    /// Its nodes, the header included.
    pub(crate) body: Vec<usize>,
}

const UNREACHED: usize = usize::MAX;

impl Graph {
    pub(crate) fn new(successors: Vec<Vec<usize>>) -> Self {
        let count = successors.len();
        let mut order = postorder(&successors);
        order.reverse();
        let mut rank = vec![UNREACHED; count];
        let mut predecessors = vec![Vec::new(); count];
        for (place, &node) in order.iter().enumerate() {
            rank[node] = place;
            for &next in &successors[node] {
                predecessors[next].push(node);
            }
        }
        let parent = vec![UNREACHED; count];
        let mut graph = Self {
            successors,
            predecessors,
            order,
            rank,
            parent,
        };
        graph.find_dominators();
        graph
    }

    /// The iterative method of Cooper, Harvey and Kennedy.
    fn find_dominators(&mut self) {
        self.parent[0] = 0;
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &node in &self.order[1..] {
                let known = self.predecessors[node].iter().copied();
                let parent = known
                    .filter(|&from| self.parent[from] != UNREACHED)
                    .reduce(|a, b| self.common_dominator(a, b))
                    .unwrap_or(UNREACHED);
                changed |= std::mem::replace(&mut self.parent[node], parent) != parent;
            }
        }
    }

    pub(crate) fn common_dominator(&self, mut a: usize, mut b: usize) -> usize {
        while a != b {
            if self.rank[a] > self.rank[b] {
                a = self.parent[a];
            } else {
                b = self.parent[b];
            }
        }
        a
    }

    /// Whether every path to `node` passes `dominator`. Both must be reachable.
    pub(crate) fn dominates(&self, dominator: usize, mut node: usize) -> bool {
        while self.rank[node] > self.rank[dominator] {
            node = self.parent[node];
        }
        node == dominator
    }

    /// The loops, each before those nested in it.
    pub(crate) fn loops(&self) -> Vec<Loop> {
        let find = |&header: &usize| {
            let mut work = self.predecessors[header].clone();
            work.retain(|&from| self.dominates(header, from));
            if work.is_empty() {
                return None;
            }
            let mut inside = vec![false; self.rank.len()];
            inside[header] = true;
            let mut body = vec![header];
            while let Some(node) = work.pop() {
                if !std::mem::replace(&mut inside[node], true) {
                    body.push(node);
                    work.extend(&self.predecessors[node]);
                }
            }
            Some(Loop { header, body })
        };
        self.order.iter().filter_map(find).collect()
    }

    /// For each node, the header of the innermost loop that holds it.
    pub(crate) fn innermost_loops(&self) -> Vec<Option<usize>> {
        let mut headers = vec![None; self.rank.len()];
        for Loop { header, body } in self.loops() {
            for node in body {
                headers[node] = Some(header);
            }
        }
        headers
    }
}

/// Visits a node's last successor first, so that its first is next to it in the reverse order.
fn postorder(successors: &[Vec<usize>]) -> Vec<usize> {
    let mut order = Vec::new();
    let mut seen = vec![false; successors.len()];
    seen[0] = true;
    let mut path = vec![(0, successors[0].iter())];
    while let Some((node, rest)) = path.last_mut() {
        match rest.next_back() {
            Some(&next) if !std::mem::replace(&mut seen[next], true) => {
                path.push((next, successors[next].iter()));
            }
            Some(_) => {}
            None => {
                order.push(*node);
                path.pop();
            }
        }
    }
    order
}
