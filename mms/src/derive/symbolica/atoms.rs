//! Our expressions → Symbolica's atoms.

use std::collections::HashMap;

use symbolica::atom::{
    Atom, AtomCore, AtomView, FunctionBuilder, NamespacedSymbol, Symbol, SymbolBuilder,
};
use symbolica::domains::integer::Integer;
use symbolica::domains::rational::Rational;
use symbolica::transcendental as special;

use super::algebra::{fraction, power_of_ten, product, rational, reciprocal, square, sum};
use crate::formula::{Axis, Expr, Function, Node, Pair};

/// What a symbol stands for.
pub(super) enum Meaning {
    Leaf(Expr),
    Call(Function),
    Pair(Pair),
    /// One over the function, such as the sec that the derivative of tan brings in.
    Reciprocal(Function),
    /// The identity, as a function that Symbolica cannot simplify through.
    Hold,
}

/// The symbols in use. Symbolica orders terms by their symbols' age, so they are always made in the
/// same order, and a task's parameters take neutral slots in the order in which it uses them.
pub(super) struct Symbols {
    coordinates: [Symbol; 3],
    time: Symbol,
    functions: HashMap<Function, Symbol>,
    pairs: HashMap<Pair, Symbol>,
    hold: Symbol,
    slots: Vec<Symbol>,
    parameters: HashMap<String, Symbol>,
    meanings: HashMap<u32, Meaning>,
}

/// A coordinate or the time, and the value that it takes.
pub(super) type Plane<'a> = Option<(Symbol, &'a Atom)>;

impl Symbols {
    /// Starts Symbolica, which from then on must be called from this thread alone.
    pub(super) fn new() -> Self {
        let coordinates = Axis::ALL.map(|axis| plain(axis.name()));
        let time = plain("t");
        let hold = with_slope("hold", Box::new(|_, _| Atom::num(1_i64)));
        // Symbolica's own exponential turns exp(z)^2 into exp(2z), which overflows sooner, and goes
        // wrong on a logarithm inside, as in exp(sin(log(x))). Its erf uses it, and it has no erfc.
        let exp = with_slope("exponential", Box::new(|call, _| call.to_owned()));
        let bell = move |sign: i64| -> Slope {
            Box::new(move |_, z| {
                let decay = apply(exp, &-square(&z.to_owned()));
                let scale = Atom::var(Symbol::PI).pow(fraction(-1, 2));
                product(&[Atom::num(2 * sign), scale, decay])
            })
        };
        let sign = with_slope("sign", Box::new(|_, _| Atom::new()));
        let functions = [
            (Function::Sin, Symbol::SIN),
            (Function::Cos, Symbol::COS),
            (Function::Tan, special::tan()),
            (Function::Asin, special::asin()),
            (Function::Acos, special::acos()),
            (Function::Atan, special::atan()),
            (Function::Sinh, special::sinh()),
            (Function::Cosh, special::cosh()),
            (Function::Tanh, special::tanh()),
            (Function::Asinh, special::asinh()),
            (Function::Acosh, special::acosh()),
            (Function::Atanh, special::atanh()),
            (Function::Log, Symbol::LOG),
            (Function::Exp, exp),
            (Function::Erf, with_slope("error_function", bell(1))),
            (Function::Erfc, with_slope("complementary_error_function", bell(-1))),
            // Only a level set has kinks and is differentiated, and none lies on its interface.
            (
                Function::Abs,
                with_slope("magnitude", Box::new(move |_, z| apply(sign, &z.to_owned()))),
            ),
            (Function::Sign, sign),
        ];
        let pairs = [Pair::Atan2, Pair::Min, Pair::Max].map(|pair| (pair, of_two(pair, sign)));
        // What Symbolica's rules may make of those, as its own abs is of the root of a square.
        let others = [
            (Symbol::PI, Meaning::Leaf(Node::Pi.into())),
            (special::sec(), Meaning::Reciprocal(Function::Cos)),
            (special::sech(), Meaning::Reciprocal(Function::Cosh)),
            (special::csc(), Meaning::Reciprocal(Function::Sin)),
            (special::csch(), Meaning::Reciprocal(Function::Sinh)),
            (special::cot(), Meaning::Reciprocal(Function::Tan)),
            (special::coth(), Meaning::Reciprocal(Function::Tanh)),
            (Symbol::ABS, Meaning::Call(Function::Abs)),
            (Symbol::SQRT, Meaning::Call(Function::Sqrt)),
            (Symbol::EXP, Meaning::Call(Function::Exp)),
            (Symbol::E, Meaning::Leaf(Node::Call(Function::Exp, Expr::number(1.0)).into())),
            // Every quantity is real.
            (Symbol::CONJ, Meaning::Hold),
            (time, Meaning::Leaf(Node::Time.into())),
            (hold, Meaning::Hold),
        ];
        let leaves = Axis::ALL.map(|axis| Meaning::Leaf(Node::Coordinate(axis).into()));
        let meanings =
            (functions.iter().map(|&(function, symbol)| (symbol, Meaning::Call(function))))
                .chain(coordinates.into_iter().zip(leaves))
                .chain(pairs.map(|(pair, symbol)| (symbol, Meaning::Pair(pair))))
                .chain(others)
                .map(|(symbol, meaning)| (symbol.get_id(), meaning))
                .collect();
        let (slots, parameters) = Default::default();
        Self {
            coordinates,
            time,
            functions: functions.into(),
            pairs: pairs.into(),
            hold,
            slots,
            parameters,
            meanings,
        }
    }

    /// Frees the slots for the next task.
    pub(super) fn forget_parameters(&mut self) {
        self.parameters.clear();
    }

    pub(super) fn coordinate(&self, axis: Axis) -> Symbol {
        self.coordinates[axis as usize]
    }

    pub(super) fn time(&self) -> Symbol {
        self.time
    }

    pub(super) fn meaning(&self, symbol: Symbol) -> Option<&Meaning> {
        self.meanings.get(&symbol.get_id())
    }

    /// The atom for `expr`, taken on `plane` if there is one.
    pub(super) fn atom(&mut self, expr: &Expr, plane: Plane) -> Atom {
        let variable = |symbol| match plane {
            Some((fixed, at)) if fixed == symbol => at.clone(),
            _ => Atom::var(symbol),
        };
        match expr.node() {
            Node::Number(value) => Atom::num(exact_decimal(*value)),
            Node::Pi => Atom::var(Symbol::PI),
            Node::Coordinate(axis) => variable(self.coordinate(*axis)),
            Node::Time => variable(self.time),
            Node::Unknown => unreachable!("u is put in before anything is derived"),
            Node::Parameter { name, .. } => Atom::var(self.parameter(name, expr)),
            Node::Limit { formula, .. } => self.atom(formula, plane),
            Node::Pair(pair, a, b) => {
                let [a, b] = [a, b].map(|argument| self.atom(argument, plane));
                FunctionBuilder::new(self.pairs[pair]).add_arg(&a).add_arg(&b).finish()
            }
            Node::Negate(inner) => -self.atom(inner, plane),
            Node::Sum(terms) => sum(&self.atoms(terms, plane)),
            Node::Product { numerator, denominator } => {
                let mut factors = self.atoms(numerator, plane);
                for divisor in self.atoms(denominator, plane) {
                    factors.push(self.power(&divisor, &Atom::num(-1_i64)));
                }
                product(&factors)
            }
            Node::Power { base, exponent } => {
                // With k = 1, the k (k − 1) x^(k − 2) of x^k would read 0 · ∞ at x = 0.
                let exponent = match exponent.constant() {
                    Some(value) if value == 0.0 || value == 1.0 => Atom::num(value as i64),
                    _ => self.atom(exponent, plane),
                };
                let base = self.atom(base, plane);
                self.power(&base, &exponent)
            }
            Node::Call(function, argument) => {
                let argument = self.atom(argument, plane);
                self.call(*function, &argument)
            }
        }
    }

    fn atoms(&mut self, exprs: &[Expr], plane: Plane) -> Vec<Atom> {
        exprs.iter().map(|expr| self.atom(expr, plane)).collect()
    }

    fn parameter(&mut self, name: &str, leaf: &Expr) -> Symbol {
        if let Some(&symbol) = self.parameters.get(name) {
            return symbol;
        }
        let slot = self.parameters.len();
        if slot == self.slots.len() {
            self.slots.push(plain(&format!("p{slot}")));
        }
        let symbol = self.slots[slot];
        self.parameters.insert(name.to_owned(), symbol);
        self.meanings.insert(symbol.get_id(), Meaning::Leaf(leaf.clone()));
        symbol
    }

    fn call(&self, function: Function, argument: &Atom) -> Atom {
        let quarter_turns = || {
            let per_radian = reciprocal(&Atom::var(Symbol::PI));
            let turns = product(&[Atom::num(2_i64), per_radian, argument.clone()]);
            rational(turns.as_view()).filter(Rational::is_integer)?.numerator().to_i64()
        };
        let sine = |turns: i64| Atom::num([0_i64, 1, 0, -1][turns.rem_euclid(4) as usize]);
        match function {
            Function::Sqrt => self.power(argument, &fraction(1, 2)),
            // Boundary values should read 0, not sin(pi).
            Function::Sin if let Some(turns) = quarter_turns() => sine(turns),
            Function::Cos if let Some(turns) = quarter_turns() => sine(turns % 4 + 1),
            Function::Exp | Function::Erfc if argument.is_zero() => Atom::num(1_i64),
            Function::Erf | Function::Abs | Function::Sign if argument.is_zero() => Atom::new(),
            Function::Log if argument.is_zero() => apply(Symbol::LOG, &apply(self.hold, argument)),
            _ => apply(self.functions[&function], argument),
        }
    }

    /// One over the square root.
    pub(super) fn over_root(&self, radicand: &Atom) -> Atom {
        self.power(radicand, &fraction(-1, 2))
    }

    /// Symbolica works out powers of numbers exactly, also inside products. That must not divide by
    /// zero, leave the reals, or split a modest (1e6 x)^60 into factors that overflow. And it must not
    /// take a root of a number at all, since it makes 2/5 of (5/4)^(−1/2).
    fn power(&self, base: &Atom, exponent: &Atom) -> Atom {
        if exponent.is_zero() {
            // Also for a base of 0, as the limit of x^0.
            return Atom::num(1_i64);
        }
        let coefficient = match base.as_view() {
            AtomView::Mul(factors) => factors.iter().find_map(rational),
            view => rational(view),
        };
        let is_risky = coefficient.zip(rational(exponent.as_view())).is_some_and(|(c, n)| {
            if c.is_zero() {
                return n.is_negative();
            }
            if !n.is_integer() {
                return matches!(base.as_view(), AtomView::Num(_)) && !c.is_one();
            }
            let times = n.to_f64().abs();
            let digits = c.numerator().to_string().len() + c.denominator().to_string().len();
            let decades = c.to_f64().abs().log10().abs();
            times > 1.0
                && decades != 0.0
                && (times * digits as f64 > 1000.0 || times * decades > 100.0)
        });
        if is_risky { apply(self.hold, base).pow(exponent) } else { base.pow(exponent) }
    }
}

fn apply(function: Symbol, argument: &Atom) -> Atom {
    FunctionBuilder::new(function).add_arg(argument).finish()
}

/// The fraction that the shortest decimal form of `value` spells.
fn exact_decimal(value: f64) -> Rational {
    let text = format!("{value:e}");
    let (mantissa, exponent) = text.split_once('e').expect("a finite number has an exponent");
    let (whole, decimals) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits: i64 = format!("{whole}{decimals}").parse().expect("17 digits fit an i64");
    let shift = exponent.parse::<i64>().expect("an exponent is an integer") - decimals.len() as i64;
    let (digits, scale) = (Integer::from(digits), power_of_ten(shift.unsigned_abs()));
    Rational::from(if shift < 0 { (digits, scale) } else { (digits * scale, Integer::one()) })
}

/// The slope of a function of one argument, from the call and that argument.
type Slope = Box<dyn Fn(AtomView, AtomView) -> Atom + Send + Sync>;

fn with_slope(name: &str, slope: Slope) -> Symbol {
    finish(builder(name).with_derivative_function(move |call, _, out| {
        if let AtomView::Fun(function) = call
            && let Some(argument) = function.iter().next()
        {
            **out = slope(call, argument);
        }
    }))
}

/// A function of two arguments, with its partial derivatives.
fn of_two(pair: Pair, sign: Symbol) -> Symbol {
    let name = format!("our_{}", pair.printed());
    finish(builder(&name).with_derivative_function(move |call, position, out| {
        let AtomView::Fun(function) = call else { return };
        let arguments: Vec<Atom> = function.iter().map(|argument| argument.to_owned()).collect();
        let (own, other) = (&arguments[position], &arguments[1 - position]);
        **out = if pair == Pair::Atan2 {
            let squares = sum(&[own, other].map(square));
            product(&[Atom::num([1_i64, -1][position]), other.clone(), reciprocal(&squares)])
        } else {
            // 1 where its own argument wins, and 0 where the other does.
            let lead = apply(sign, &sum(&[arguments[0].clone(), -arguments[1].clone()]));
            let lead = if (pair == Pair::Max) == (position == 0) { lead } else { -lead };
            product(&[fraction(1, 2), sum(&[Atom::num(1_i64), lead])])
        };
    }))
}

fn plain(name: &str) -> Symbol {
    finish(builder(name))
}

fn builder(name: &str) -> SymbolBuilder {
    SymbolBuilder::new(NamespacedSymbol::parse(&format!("jumpwise::{name}")))
}

fn finish(builder: SymbolBuilder) -> Symbol {
    builder.build().expect("each of our symbols is defined once")
}
