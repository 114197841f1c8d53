//! Solves a short chain of nodes, with any links and with shunts of either sign.
//!
//! One sweep from each end carries a relation between the flux and the value, and the two
//! relations meet at every node. The relations are homogeneous, so no pivot can vanish on the way,
//! and with σ ≥ 0 their coefficients are sums of positive terms.

use crate::solver::SolveError;
use crate::solver::flux_law::Link;

/// A node's balance is `flux out − flux in − shunt U + source = 0`.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::solver) struct Node {
    pub shunt: f64,
    pub source: f64,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::solver) enum End {
    Value(f64),
    /// The boundary acts on the end node as a further shunt and source.
    Flux(Node),
}

pub(in crate::solver) struct Chain {
    pub nodes: Vec<Node>,
    pub links: Vec<Link>,
    pub ends: [End; 2],
}

#[derive(Clone, Copy, Debug)]
pub(in crate::solver) struct State {
    pub value: f64,
    pub inflow: f64,
}

/// `a q = b U − c` for what lies to the left, and `−a q = b U − c` for what lies to the right.
#[derive(Clone, Copy, Debug)]
struct Relation {
    a: f64,
    b: f64,
    c: f64,
}

impl Relation {
    fn at(end: End) -> Self {
        match end {
            End::Value(value) => Self { a: 0.0, b: 1.0, c: value },
            End::Flux(Node { shunt, source }) => Self { a: 1.0, b: shunt, c: source },
        }
    }

    fn past(self, node: Node) -> Self {
        Self { a: self.a, b: self.b + self.a * node.shunt, c: self.c + self.a * node.source }
    }

    fn rightward(self, link: Link) -> Self {
        let Link { conductance, partition, offset, .. } = link;
        let [left, right] = link.sinks().map(|sink| Node { shunt: 0.0, source: -sink });
        let Self { a, b, c } = self.past(left);
        let moved = Self {
            a: a * partition * conductance + b,
            b: conductance * b,
            c: conductance * (b * offset + c * partition),
        };
        moved.past(right).normalised()
    }

    fn leftward(self, link: Link) -> Self {
        let Link { conductance, partition, offset, .. } = link;
        let [left, right] = link.sinks().map(|sink| Node { shunt: 0.0, source: -sink });
        let Self { a, b, c } = self.past(right);
        let moved = Self {
            a: a * conductance + b,
            b: conductance * b * partition,
            c: conductance * (c - b * offset),
        };
        moved.past(left).normalised()
    }

    fn normalised(self) -> Self {
        let size = self.a.abs() + self.b.abs();
        Self { a: self.a / size, b: self.b / size, c: self.c / size }
    }
}

impl Chain {
    pub fn solve(&self) -> Result<Vec<State>, SolveError> {
        let mut from_left = Vec::with_capacity(self.nodes.len());
        let mut left = Relation::at(self.ends[0]);
        from_left.push(left);
        for (&node, &link) in self.nodes.iter().zip(&self.links) {
            left = left.past(node).rightward(link);
            from_left.push(left);
        }

        let mut states = Vec::with_capacity(self.nodes.len());
        let mut right = Relation::at(self.ends[1]);
        for (index, left) in from_left.iter().enumerate().rev() {
            right = right.past(self.nodes[index]);
            let determinant = right.a * left.b + left.a * right.b;
            if determinant == 0.0 {
                return Err(self.singular());
            }
            let value = (right.a * left.c + left.a * right.c) / determinant;
            let inflow = (left.b * right.c - right.b * left.c) / determinant;
            if !(value.is_finite() && inflow.is_finite()) {
                return Err(SolveError::Overflow);
            }
            states.push(State { value, inflow });
            if index > 0 {
                right = right.leftward(self.links[index - 1]);
            }
        }
        states.reverse();
        // The quotient above may round a given value.
        for (end, index) in self.ends.iter().zip([0, states.len() - 1]) {
            if let End::Value(value) = *end {
                states[index].value = value;
            }
        }
        Ok(states)
    }

    fn singular(&self) -> SolveError {
        if self.nodes.iter().any(|node| node.shunt < 0.0) {
            SolveError::Singular(
                "−σ is an eigenvalue of the scheme on this grid; try another grid".into(),
            )
        } else if self.ends.iter().all(|end| matches!(end, End::Flux(Node { shunt: 0.0, .. }))) {
            SolveError::floating()
        } else {
            SolveError::Overflow
        }
    }
}
