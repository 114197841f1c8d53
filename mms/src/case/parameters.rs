//! Named constants, which may use each other in any order.

use std::collections::HashMap;

use super::typed::{Formula, Typed};
use crate::formula::{Expr, Node, Scope, parameter_name};
use crate::{Error, Place};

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
    let mut formulas = vec![None; names.len()];
    for index in order {
        let what = format!("the parameter `{}`", names[index]);
        let scope = Scope { parameters: &known, ..*scope };
        let formula = definitions[index].value.clone().constant(&what, &scope)?;
        let position = known.partition_point(|(name, _)| *name < names[index]);
        known[position].1 = formula.value();
        formulas[index] = Some(formula);
    }
    Ok(names.into_iter().zip(formulas.into_iter().flatten()).collect())
}

/// Each name with its value.
pub(super) fn values(parameters: &[(String, Formula)]) -> Vec<(String, f64)> {
    parameters.iter().map(|(name, formula)| (name.clone(), formula.value())).collect()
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
