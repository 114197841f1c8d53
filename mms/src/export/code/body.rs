//! One formula as a few short assignments, with each repeated part computed once.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::language::{Exponent, Language, Power};
use crate::formula::{Binding, Expr, Function, Node, Pair};
use crate::lower::{Graph, Id, Op};

/// Parts get names until the text is this short. No line then needs a continuation, and no compiler
/// meets deep nesting.
const WIDTH: usize = 72;

pub(super) const TIME: &str = "t";
pub(super) const UNKNOWN: &str = "u";

pub(super) struct Body {
    /// The temporaries, in order, with their values.
    pub steps: Vec<(String, String)>,
    pub result: String,
    /// The names of the arguments that it reads.
    pub reads: Vec<&'static str>,
    /// The parameters that it reads, as indices into the model's.
    pub parameters: BTreeSet<usize>,
    pub functions: HashSet<Function>,
    pub uses_pi: bool,
}

/// What the names in a formula are called in the code.
pub(super) struct Names<'a> {
    pub coordinates: [&'static str; 3],
    /// Each parameter's index in the model, and its spelling.
    pub parameters: HashMap<&'a str, (usize, String)>,
}

#[derive(Clone)]
pub(super) struct Fragment(pub String, pub Binding);

impl Fragment {
    pub(super) fn atom(text: impl Into<String>) -> Self {
        Self(text.into(), Binding::Atom)
    }

    pub(super) fn at_least(&self, least: Binding) -> String {
        if self.1 < least { format!("({})", self.0) } else { self.0.clone() }
    }
}

/// The value of a constant that underflows, or overflows on the way, like `exp(-1000)`. Fortran
/// compilers work constants out, and object to those.
fn out_of_range(part: &Expr) -> Option<Expr> {
    let value = part.constant().filter(|value| value.is_finite())?;
    let is_leaf = part.children().next().is_none();
    if value.is_subnormal() || (value == 0.0 && !is_leaf) {
        return Some(Expr::number(0.0));
    }
    let overflows = part.children().any(|child| !child.value_at([0.0; 3]).is_finite());
    overflows.then(|| Expr::number(value))
}

/// Collects the exponents that are whole numbers, however they are written.
fn find_whole_exponents(expr: &Expr, graph: &mut Graph, found: &mut HashSet<Id>) {
    if let Node::Power { exponent, .. } = expr.node()
        && exponent.constant().is_some_and(|value| f64::from(value as i32) == value)
    {
        found.insert(graph.insert(exponent));
    }
    expr.children().for_each(|child| find_whole_exponents(child, graph, found));
}

fn power<L: Language>(base: &Fragment, exponent: &Fragment, kind: Exponent) -> Fragment {
    match L::power(kind) {
        Power::Call(name) => Fragment::atom(format!("{name}({}, {})", base.0, exponent.0)),
        Power::Operator(sign) => {
            let [base, exponent] = [base, exponent].map(|part| part.at_least(Binding::Atom));
            Fragment(format!("{base}{sign}{exponent}"), Binding::Power)
        }
    }
}

struct Speller<'a> {
    graph: Graph,
    names: &'a Names<'a>,
    whole_exponents: HashSet<Id>,
    fragments: Vec<Fragment>,
}

impl Speller<'_> {
    fn parameter(&self, index: usize) -> &(usize, String) {
        &self.names.parameters[self.graph.parameters()[index].0.as_str()]
    }

    fn spell<L: Language>(&self, op: Op) -> Fragment {
        use Binding::{Power, Product, Sum};
        let of = |id: Id| &self.fragments[id.index()];
        // The right operand is bracketed at equal binding too, which keeps the order of rounding.
        let infix = |a, sign, b, [left, right]: [Binding; 2]| {
            Fragment(format!("{}{sign}{}", of(a).at_least(left), of(b).at_least(right)), left)
        };
        match op {
            Op::Number(literal) => Fragment::atom(L::number(literal.0)),
            Op::Pi => Fragment::atom(L::PI),
            Op::Parameter(index) => Fragment::atom(&self.parameter(index).1),
            Op::Coordinate(axis) => Fragment::atom(self.names.coordinates[axis as usize]),
            Op::Time => Fragment::atom(TIME),
            Op::Unknown => Fragment::atom(UNKNOWN),
            Op::Pair(pair, a, b) => {
                // As in `Pair::apply`, a −0 must not turn an angle from π to −π.
                let argument = |id: Id| match self.graph[id] {
                    Op::Coordinate(_) | Op::Number(_) | Op::Add(..) | Op::Subtract(..) => {
                        of(id).0.clone()
                    }
                    _ if pair == Pair::Atan2 => format!("{} + {}", of(id).0, L::number(0.0)),
                    _ => of(id).0.clone(),
                };
                Fragment::atom(format!("{}({}, {})", L::pair(pair), argument(a), argument(b)))
            }
            Op::Choose { .. } => unreachable!("a formula with a limit is split into routines"),
            Op::Negate(a) => Fragment(format!("-{}", of(a).at_least(Product)), Sum),
            Op::Add(a, b) => infix(a, " + ", b, [Sum, Product]),
            Op::Subtract(a, b) => infix(a, " - ", b, [Sum, Product]),
            Op::Multiply(a, b) => infix(a, L::TIMES, b, [Product, Power]),
            Op::Divide(a, b) => infix(a, L::DIVIDE, b, [Product, Power]),
            Op::IntegerPower(a, n) => {
                let exponent = Fragment(L::integer(n), if n < 0 { Sum } else { Binding::Atom });
                power::<L>(of(a), &exponent, Exponent::Integer)
            }
            Op::Power(a, b) => match L::TO_INTEGER.filter(|_| self.whole_exponents.contains(&b)) {
                Some(round) => {
                    let exponent = Fragment::atom(format!("{round}({})", of(b).0));
                    power::<L>(of(a), &exponent, Exponent::Integer)
                }
                None => power::<L>(of(a), of(b), Exponent::Real),
            },
            Op::Call(function, a) => {
                Fragment::atom(format!("{}({})", L::function(function), of(a).0))
            }
        }
    }
}

impl Body {
    pub(super) fn new<L: Language>(expr: &Expr, names: &Names) -> Self {
        let expr = expr.rewrite(&out_of_range);
        let (mut graph, mut whole_exponents) = (Graph::symbolic(), HashSet::new());
        let root = graph.insert(&expr);
        find_whole_exponents(&expr, &mut graph, &mut whole_exponents);
        let uses = graph.uses(&[root]);
        let fragments = vec![Fragment::atom(""); graph.len()];
        let mut speller = Speller { graph, names, whole_exponents, fragments };

        let (steps, result, reads, parameters, functions) = Default::default();
        let mut body = Self { steps, result, reads, parameters, functions, uses_pi: false };
        let needed: Vec<_> = speller.graph.iter().filter(|(id, _)| uses[id.index()] > 0).collect();
        for (id, op) in needed {
            match op {
                Op::Pi => body.uses_pi = true,
                Op::Coordinate(axis) => body.reads.push(names.coordinates[axis as usize]),
                Op::Time => body.reads.push(TIME),
                Op::Unknown => body.reads.push(UNKNOWN),
                Op::Parameter(index) => drop(body.parameters.insert(speller.parameter(index).0)),
                Op::Call(function, _) => drop(body.functions.insert(function)),
                _ => {}
            }
            let mut fragment = speller.spell::<L>(op);
            let mut operands: Vec<_> = op.operands().map(Id::index).collect();
            operands.sort_by_key(|&operand| speller.fragments[operand].0.len());
            while fragment.0.len() > WIDTH
                && let Some(longest) = operands.pop()
            {
                body.name(&mut speller.fragments[longest]);
                fragment = speller.spell::<L>(op);
            }
            if uses[id.index()] > 1 && op.operands().next().is_some() {
                body.name(&mut fragment);
            }
            speller.fragments[id.index()] = fragment;
        }
        body.result = speller.fragments.swap_remove(root.index()).0;
        body
    }

    /// Moves `fragment` into a new temporary.
    fn name(&mut self, fragment: &mut Fragment) {
        let name = format!("t{}", self.steps.len() + 1);
        let value = std::mem::replace(fragment, Fragment::atom(&name));
        self.steps.push((name, value.0));
    }
}
