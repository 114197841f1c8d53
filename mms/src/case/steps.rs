//! Steps in a layer's formulas. One that lies outside the layer, or on its edge, is taken out, so
//! `if(x < 1/2, a, b)` is a on one side of an interface at 1/2 and b on the other.

use super::Case;
use super::typed::Formula;
use crate::Error;
use crate::formula::{Axis, Expr, Function, Node, USE_AN_INTERFACE, shape};

const MOST_STEPS: usize = 64;

/// The argument of the first `sign` that `is_wanted`, from the outside in.
fn find_step<'a>(expr: &'a Expr, is_wanted: &impl Fn(&Expr) -> bool) -> Option<&'a Expr> {
    match expr.node() {
        Node::Call(Function::Sign, switch) if is_wanted(switch) => Some(switch),
        _ => expr.children().find_map(|child| find_step(child, is_wanted)),
    }
}

fn varies_in_space(expr: &Expr) -> bool {
    Axis::ALL.iter().any(|&axis| expr.depends_on(axis))
}

/// Refuses a level set with a step, which has no zeros to follow.
pub(super) fn without_step(formula: Formula) -> Result<Formula, Error> {
    match find_step(&formula.expr, &varies_in_space) {
        Some(_) => Err(formula.error("this formula has a step in space, so it is not smooth").with_help(
            "give a formula that is 0 on the edge and negative inside, such as r - 1 for r < 1; `max` intersects two shapes, and `min` joins them",
        )),
        None => Ok(formula),
    }
}

/// Refuses a coefficient that jumps at some value of u, which is a moving interface.
pub(super) fn without_step_in_u(formula: Formula) -> Result<Formula, Error> {
    match find_step(&formula.expr, &Expr::depends_on_u) {
        Some(_) => Err(formula
            .error("this formula has a step in u, so it is not smooth")
            .with_help("spread the step with tanh, or write a kink with `min` or `max`")),
        None => Ok(formula),
    }
}

/// `expr` with `sign` in place of the sign of `switch`, and without the branches that this rules
/// out, which need not be defined in the layer. It is `None` if it has no such step.
fn taken(expr: &Expr, switch: &Expr, sign: f64) -> Option<Expr> {
    if matches!(expr.node(), Node::Call(Function::Sign, own) if own == switch) {
        return Some(Expr::number(sign));
    }
    let parts: Vec<_> = expr.children().map(|child| taken(child, switch, sign)).collect();
    if parts.iter().all(Option::is_none) {
        return None;
    }
    let is_zero = |part: &Expr| *part.node() == Node::Number(0.0);
    let mut parts: Vec<_> = parts
        .into_iter()
        .zip(expr.children())
        .map(|(new, old)| new.unwrap_or(old.clone()))
        .collect();
    let changed = match expr.node() {
        Node::Sum(_) => shape::sum(parts.into_iter().filter(|term| !is_zero(term)).collect()),
        Node::Product { numerator, .. } if parts[..numerator.len()].iter().any(is_zero) => {
            Expr::number(0.0)
        }
        Node::Product { numerator, .. } => {
            let denominator = parts.split_off(numerator.len());
            shape::product(parts, denominator)
        }
        Node::Power { .. } => shape::power(parts.remove(0), parts.remove(0)),
        Node::Call(function, _) => Node::Call(*function, parts.remove(0)).into(),
        Node::Pair(pair, ..) => Node::Pair(*pair, parts.remove(0), parts.remove(0)).into(),
        // A typed formula has no limit, so only a negation is left.
        _ => shape::negate(parts.remove(0)),
    };
    // The arithmetic of a condition is on whole numbers. Other constants keep their form.
    let is_named = changed.holds(&|node| matches!(node, Node::Parameter { .. }));
    let whole = changed.constant().filter(|value| value.fract() == 0.0 && !is_named);
    Some(whole.map_or(changed, Expr::number))
}

impl Case {
    /// Takes each step in space out of the layers' formulas, or refuses it: no scheme keeps its
    /// order across one. Only an initial value may have one.
    pub(super) fn take_steps(&mut self) -> Result<(), Error> {
        for index in 0..self.layers.len() {
            let mut layer = self.layers[index].clone();
            let data = [&mut layer.u, &mut layer.f, &mut layer.source].into_iter().flatten();
            for formula in data.chain(layer.coefficients.0.iter_mut().map(|term| &mut term.formula))
            {
                formula.expr = self.in_one_piece(formula, index)?;
            }
            self.layers[index] = layer;
        }
        Ok(())
    }

    fn in_one_piece(&self, typed: &Formula, layer: usize) -> Result<Expr, Error> {
        let mut expr = typed.expr.clone();
        for _ in 0..=MOST_STEPS {
            let Some(switch) = find_step(&expr, &varies_in_space) else { return Ok(expr) };
            let name = self.in_layer("this formula", layer);
            let Some(side) = self.side_of(switch, &name, typed, layer)? else {
                return Err(typed
                    .error(format!("{name} has a step in space, so it is not smooth"))
                    .with_help(USE_AN_INTERFACE));
            };
            expr = taken(&expr, switch, [1.0, -1.0][side]).expect("it holds the step");
        }
        Err(typed.error(format!("this formula has more than {MOST_STEPS} steps")))
    }
}
