//! Named constants, which may use each other in any order.

use std::collections::HashMap;

use super::typed::{Formula, Typed};
use crate::formula::{Scope, parameter_name};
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
    let uses: Vec<Vec<usize>> = (definitions.iter())
        .map(|definition| {
            let words = words(&definition.value.text).filter_map(|word| parameter_name(word).ok());
            words.filter_map(|name| index_of.get(&name).copied()).collect()
        })
        .collect();
    let order = users_last(&uses).map_err(|cycle| {
        let chain: Vec<_> = cycle.iter().chain(&cycle[..1]).map(|&index| &*names[index]).collect();
        Error::new(format!("the parameter `{}` depends on itself: {}", chain[0], chain.join(" → ")))
            .at(definitions[cycle[0]].value.place.clone())
    })?;

    let mut values = Vec::new();
    let mut formulas = vec![None; names.len()];
    for index in order {
        let what = format!("the parameter `{}`", names[index]);
        let scope = Scope { parameters: &values, ..*scope };
        let formula = definitions[index].value.clone().constant(&what, &scope)?;
        values.push((names[index].clone(), formula.value()));
        formulas[index] = Some(formula);
    }
    Ok(names.into_iter().zip(formulas.into_iter().flatten()).collect())
}

/// The names and values that a [`Scope`] takes.
pub(super) fn values(parameters: &[(String, Formula)]) -> Vec<(String, f64)> {
    parameters.iter().map(|(name, formula)| (name.clone(), formula.value())).collect()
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
