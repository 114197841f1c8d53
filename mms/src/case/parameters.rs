//! Named constants and formulas, which may use each other in any order.

use std::collections::HashMap;

use super::typed::{Formula, Typed};
use crate::formula::{Expr, Node, Scope, parameter_name};
use crate::{Error, Place};

/// The most parameters that may stand for formulas, and the most terms and levels that each may
/// have when it is spelled out. A chain of them could otherwise double in size with each line.
const MOST_FORMULAS: usize = 200;
const MOST_TERMS: usize = 10_000;
const MOST_LEVELS: usize = 200;

/// `name = value`, as typed.
pub(super) struct Definition {
    pub name: String,
    pub name_place: Place,
    pub value: Typed,
}

/// Each parameter under its canonical name, in the order of definition.
pub(super) fn resolve(
    definitions: &[Definition],
    scope: &Scope,
) -> Result<Vec<(String, Formula)>, Error> {
    let mut names = Vec::new();
    let mut index_of = HashMap::new();
    for (index, Definition { name, name_place, .. }) in definitions.iter().enumerate() {
        let refuse = |error: Error| error.at(name_place.clone());
        let name = parameter_name(name).map_err(refuse)?;
        if scope.radial && name == "r" {
            return Err(refuse(Error::new("`r` is the radius, so it cannot be a parameter")));
        }
        if index_of.insert(name.clone(), index).is_some() {
            return Err(refuse(Error::new(format!("the parameter `{name}` is defined twice"))));
        }
        names.push(name);
    }

    let stand_in = |(index, name): (usize, &String)| (name.clone(), 1.0 / (2.5 + index as f64));
    let mut known = sorted(names.iter().enumerate().map(stand_in).collect());
    let scope = &Scope { unknown: true, ..*scope };
    let trial = Scope { parameters: &known, ..*scope };
    let uses: Vec<Vec<usize>> = (definitions.iter())
        .map(|definition| {
            let used = names_in(&definition.value, &trial);
            used.iter().filter_map(|name| index_of.get(name).copied()).collect()
        })
        .collect();
    let order = users_last(&uses).map_err(|cycle| {
        let chain: Vec<_> = cycle.iter().chain(&cycle[..1]).map(|&index| &*names[index]).collect();
        Error::new(format!("the parameter `{}` depends on itself: {}", chain[0], chain.join(" → ")))
            .at(definitions[cycle[0]].value.place.clone())
    })?;

    // No stand-in may pass for a value.
    known.iter_mut().for_each(|(_, value)| *value = f64::NAN);
    let (mut resolved, mut formulas) = (vec![None; names.len()], Vec::new());
    for index in order {
        let (name, typed) = (&names[index], definitions[index].value.clone());
        let what = format!("the parameter `{name}`");
        let value = typed.parse(&Scope { parameters: &known, formulas: &formulas, ..*scope })?;
        let position = known.partition_point(|(other, _)| other < name);
        resolved[index] = Some(if value.expr.constant().is_some() {
            known[position].1 = value.value();
            value.finite(&what)?
        } else {
            known.remove(position);
            formulas.push((name.clone(), value.expr.clone()));
            within_limits(value, &what, formulas.len())?
        });
    }
    Ok(names.into_iter().zip(resolved.into_iter().flatten()).collect())
}

/// The `count`th parameter that stands for a formula.
fn within_limits(formula: Formula, what: &str, count: usize) -> Result<Formula, Error> {
    fn levels(expr: &Expr) -> usize {
        expr.children().map(|child| 1 + levels(child)).max().unwrap_or(0)
    }
    let message = if count > MOST_FORMULAS {
        format!("more than {MOST_FORMULAS} parameters stand for formulas")
    } else if formula.expr.terms_up_to(MOST_TERMS + 1) > MOST_TERMS {
        format!("{what} has more than {MOST_TERMS} terms when it is spelled out")
    } else if levels(&formula.expr) > MOST_LEVELS {
        format!("{what} nests more than {MOST_LEVELS} operations when it is spelled out")
    } else {
        return Ok(formula);
    };
    Err(formula.error(message))
}

/// The name and the value of each constant.
pub(super) fn values(parameters: &[(String, Formula)]) -> Vec<(String, f64)> {
    parameters.iter().filter_map(|(name, it)| Some((name.clone(), it.expr.constant()?))).collect()
}

/// The others, which stand for formulas.
pub(super) fn formulas(parameters: &[(String, Formula)]) -> Vec<(String, Expr)> {
    let varying = parameters.iter().filter(|(_, formula)| formula.expr.constant().is_none());
    varying.map(|(name, formula)| (name.clone(), formula.expr.clone())).collect()
}

/// Whether the text of `formula` uses the parameter `name`. The
/// expression may not show it, since a parameter that stands for a formula is spelled out there.
pub(super) fn is_named_in(formula: &Formula, name: &str) -> bool {
    let is_it = |node: &Node| matches!(node, Node::Parameter { name: own, .. } if own == name);
    formula.expr.holds(&is_it)
        || words(&formula.text).any(|word| parameter_name(word).is_ok_and(|word| word == name))
}

/// In the order that [`Typed::parse`] needs of a scope.
pub(super) fn sorted(mut values: Vec<(String, f64)>) -> Vec<(String, f64)> {
    values.sort_unstable_by(|a, b| a.0.cmp(&b.0));
    values
}

/// The names that a value uses. The parser knows best, since `ab` may be a·b, but it may refuse the
/// stand-in values of `trial`, as in `sqrt(a - b)`.
fn names_in(value: &Typed, trial: &Scope) -> Vec<String> {
    fn gather(expr: &Expr, names: &mut Vec<String>) {
        if let Node::Parameter { name, .. } = expr.node() {
            names.push(name.clone());
        }
        expr.children().for_each(|child| gather(child, names));
    }
    let mut names = Vec::new();
    match value.clone().parse(trial) {
        Ok(formula) => gather(&formula.expr, &mut names),
        Err(_) => names.extend(words(&value.text).filter_map(|word| parameter_name(word).ok())),
    }
    names
}

/// The stretches of a formula that may be names.
fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !(c.is_alphabetic() || c.is_ascii_digit() || c == '_'))
        .map(|word| word.trim_start_matches(|c: char| c.is_ascii_digit()))
        .filter(|word| !word.is_empty())
}

/// An order in which each item follows those that it uses, or else a cycle. It keeps its own stack,
/// since a chain may be as long as the file.
fn users_last(uses: &[Vec<usize>]) -> Result<Vec<usize>, Vec<usize>> {
    #[derive(Clone, Copy, PartialEq)]
    enum State {
        New,
        Open,
        Done,
    }
    let mut states = vec![State::New; uses.len()];
    let mut unvisited: Vec<_> = uses.iter().map(|used| used.iter()).collect();
    let mut order = Vec::new();
    for root in 0..uses.len() {
        let mut path = if states[root] == State::New { vec![root] } else { continue };
        while let Some(&item) = path.last() {
            states[item] = State::Open;
            match unvisited[item].next().map(|&used| (used, states[used])) {
                Some((used, State::New)) => path.push(used),
                Some((used, State::Open)) => {
                    return Err(path.into_iter().skip_while(|&step| step != used).collect());
                }
                Some((_, State::Done)) => {}
                None => {
                    states[item] = State::Done;
                    order.extend(path.pop());
                }
            }
        }
    }
    Ok(order)
}
