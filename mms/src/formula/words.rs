//! What a word means: one name, or several written together, as in `kx` and `xsin`.

use std::cell::OnceCell;
use std::collections::{HashMap, HashSet};
use std::f64::consts;

use super::builtins::{self, Builtin};
use super::error::{Kind, ParseError, Parsed, Span};
use super::names::{Word, is_greek};
use super::scope::MAX_TERMS;
use super::{Axis, Expr, Function, Node, Scope, polar, shape};

/// Longer words are not searched for the names in them.
const MAX_RUN: usize = 24;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Meaning {
    Value(Expr),
    Function(Builtin),
    /// `log_2`, with its base.
    Logarithm(Expr),
}

/// The names that one formula may use.
pub(super) struct Vocabulary<'a> {
    text: &'a str,
    scope: &'a Scope<'a>,
    parameters: OnceCell<HashMap<&'a str, f64>>,
    /// The parameters under their upper-case names, if the formula is all in capitals.
    shouted: OnceCell<Option<HashMap<String, Option<&'a str>>>>,
    /// The words that stand alone in the text.
    standalone: OnceCell<HashSet<&'a str>>,
    /// For each axis, whether it was first written as a capital.
    capitals: [Option<bool>; 3],
    /// The terms that the names so far spell out to.
    terms: usize,
}

pub(super) fn euler() -> Expr {
    Node::Call(Function::Exp, Expr::number(1.0)).into()
}

/// π, e, and the constants of C's math.h and of some libraries.
fn constant(name: &str) -> Option<Expr> {
    let call = |function, value| Node::Call(function, Expr::number(value)).into();
    let over = |above, below| shape::product(vec![above], vec![below]);
    let (pi, number) = (|| Node::Pi.into(), Expr::number);
    Some(match name {
        "pi" | "Pi" | "PI" | "M_PI" | "M_PIl" | "DOLFIN_PI" | "PETSC_PI" => pi(),
        "e" | "E" | "M_E" => euler(),
        "M_PI_2" => over(pi(), number(2.0)),
        "M_PI_4" => over(pi(), number(4.0)),
        "M_1_PI" => over(number(1.0), pi()),
        "M_2_PI" => over(number(2.0), pi()),
        "M_2_SQRTPI" => number(consts::FRAC_2_SQRT_PI),
        "M_SQRT2" => call(Function::Sqrt, 2.0),
        "M_SQRT1_2" => call(Function::Sqrt, 0.5),
        "M_LOG2E" => over(number(1.0), call(Function::Log, 2.0)),
        "M_LOG10E" => over(number(1.0), call(Function::Log, 10.0)),
        "M_LN2" => call(Function::Log, 2.0),
        "M_LN10" => call(Function::Log, 10.0),
        _ => return None,
    })
}

/// What a name means after a module's name, where no parameter can hide it.
pub(super) fn qualified(name: &str) -> Option<Meaning> {
    // deal.II's `numbers::PI_2`, C++'s `numbers::sqrt2_v` and Rust's `FRAC_PI_2` are math.h's.
    let in_math_h = || {
        let stem = name.trim_start_matches("FRAC_").trim_end_matches("_v");
        constant(&format!("M_{}", stem.to_ascii_uppercase()))
    };
    match name {
        "S" | "Integer" | "CF" => Some(Meaning::Function(Builtin::Identity)),
        _ => (constant(name).or_else(in_math_h).map(Meaning::Value))
            .or(builtins::find(name).map(Meaning::Function)),
    }
}

/// The candidate that `name` could be a slip for.
fn nearest<'a>(name: &str, slips: usize, all: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let name = name.to_ascii_lowercase();
    all.filter(|candidate| candidate.len().abs_diff(name.len()) <= slips)
        .map(|candidate| (strsim::osa_distance(&name, &candidate.to_ascii_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= slips)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

pub(super) fn nearest_function(name: &str) -> Option<&'static str> {
    nearest(name, name.len().div_ceil(4).min(2), builtins::COMMON.into_iter())
}

impl<'a> Vocabulary<'a> {
    pub(super) fn new(text: &'a str, scope: &'a Scope<'a>) -> Self {
        let (parameters, shouted, standalone) = Default::default();
        Self { text, scope, parameters, shouted, standalone, capitals: [None; 3], terms: 0 }
    }

    pub(super) fn parameter(&self, name: &str) -> Option<Expr> {
        if let Some((_, formula)) = self.scope.formulas.iter().find(|(own, _)| own == name) {
            return Some(formula.clone());
        }
        let all = || self.scope.parameters.iter().map(|(name, value)| (&**name, *value)).collect();
        let value = *self.parameters.get_or_init(all).get(name)?;
        Some(Node::Parameter { name: name.into(), value }.into())
    }

    fn standalone(&self) -> &HashSet<&'a str> {
        let is_break = |c: char| !c.is_alphanumeric() && c != '_';
        self.standalone.get_or_init(|| self.text.split(is_break).collect())
    }

    /// Letter case is ignored only in a formula like `SIN(K*X)`. Elsewhere, `R` is not `r`.
    fn shouted(&self) -> Option<&HashMap<String, Option<&'a str>>> {
        let build = || {
            let is_telling = |word: &&str| *word == "X" || builtins::is_reserved(word);
            if self.text.contains(char::is_lowercase) || !self.standalone().iter().any(is_telling) {
                return None;
            }
            let mut names = HashMap::new();
            for name in self.scope.names() {
                let entry = names.entry(name.to_ascii_uppercase());
                entry.and_modify(|clash| *clash = None).or_insert(Some(name));
            }
            Some(names)
        };
        self.shouted.get_or_init(build).as_ref()
    }

    pub(super) fn value(&self, name: &str) -> Option<Expr> {
        let coordinate = |axis| Some(Node::Coordinate(axis).into());
        self.parameter(name).or_else(|| match name {
            "x" | "X" => coordinate(Axis::X),
            "y" | "Y" => coordinate(Axis::Y),
            "z" | "Z" => coordinate(Axis::Z),
            "r" if self.scope.radial => coordinate(Axis::X),
            "R" if self.scope.radial && self.shouted().is_some() => coordinate(Axis::X),
            // It is printed as `t`, so a parameter of that name hides both spellings.
            "t" | "time" if self.scope.time && self.parameter("t").is_none() => {
                Some(Node::Time.into())
            }
            "u" if self.scope.unknown => Some(Node::Unknown.into()),
            "U" if self.scope.unknown
                && self.shouted().is_some_and(|all| !all.contains_key(name)) =>
            {
                self.value("u")
            }
            "r" if self.scope.polar > 0 => Some(polar::radius(&polar::origin(self.scope.polar))),
            "theta" if self.scope.polar == 2 => Some(polar::angle(&polar::origin(2))),
            _ if let Some(axis) = self.normal_axis(name) => self.scope.normal.get(axis).cloned(),
            _ => match self.shouted().and_then(|names| names.get(name)) {
                Some(unique) => self.parameter((*unique)?),
                None => constant(name),
            },
        })
    }

    /// The axis in `n_x`, `normal_x` or `nx`, where there is a normal. With a parameter n, the last is n·x.
    fn normal_axis(&self, name: &str) -> Option<usize> {
        let is_product = name.len() == 2 && self.parameter("n").is_some();
        let axis = ["normal_", "n_", "n"].iter().find_map(|stem| name.strip_prefix(stem))?;
        let axis = Axis::ALL.iter().position(|own| own.name() == axis)?;
        (!is_product && !self.scope.normal.is_empty()).then_some(axis)
    }

    fn meaning(&self, name: &str) -> Option<Meaning> {
        let logarithm = || {
            let base = name.strip_prefix("log_")?;
            let number = base.parse::<u32>().ok().map(|base| Expr::number(base.into()));
            number.or_else(|| self.value(base).filter(|base| base.constant().is_some()))
        };
        (self.value(name).map(Meaning::Value))
            .or_else(|| builtins::find(name).map(Meaning::Function))
            .or_else(|| logarithm().map(Meaning::Logarithm))
    }

    /// Up to two ways to cut `word` into several names, as the letter at which each name ends.
    /// Only the last name may be a function.
    fn cuts(&self, word: &Word) -> Vec<Vec<usize>> {
        let count = word.letters.len();
        if count > MAX_RUN {
            return Vec::new();
        }
        let mut ways: Vec<Vec<Vec<usize>>> = vec![vec![Vec::new()]];
        for end in 1..=count {
            let fits = |&start: &usize| match (start, word.part(start, end).0) {
                (0, _) if end == count => false,
                (_, name) if end == count => self.meaning(name).is_some(),
                // `ux` may be a derivative, or a velocity that lacks its value.
                (_, name) => self.value(name).is_some_and(|value| *value.node() != Node::Unknown),
            };
            let starts = (0..end).filter(|&start| !ways[start].is_empty()).filter(fits);
            let found = starts.flat_map(|start| &ways[start]).take(2);
            ways.push(found.map(|way| [way, &[end][..]].concat()).collect());
        }
        ways.pop().unwrap_or_default()
    }

    /// The names in `word`. It is `called` if a bracket follows.
    pub(super) fn read(&mut self, word: &Word, called: bool) -> Parsed<Vec<(Meaning, Span)>> {
        let (name, span) = word.part(0, word.letters.len());
        let parts = match self.meaning(name) {
            Some(Meaning::Function(_)) if !called && !builtins::is_reserved(name) => {
                return Err(self.unknown(word, called));
            }
            Some(Meaning::Function(_)) if let Some(readings) = self.hidden_factor(name) => {
                return Kind::Ambiguous(readings).at(span);
            }
            Some(_) => vec![(name, span)],
            None if is_greek(name) => return Err(self.unknown(word, called)),
            None => match &self.cuts(word)[..] {
                [cut] => word.parts(cut),
                [first, second] => {
                    let product = |cut| {
                        word.parts(cut).iter().map(|part| part.0).collect::<Vec<_>>().join("*")
                    };
                    return Kind::Ambiguous([product(first), product(second)]).at(span);
                }
                _ => return Err(self.unknown(word, called)),
            },
        };
        // In pasted code, `xx` is a grid of x.
        if let [(first, _), (second, _)] = parts[..]
            && first == second
        {
            return Kind::Ambiguous([format!("{first}*{first}"), first.into()]).at(span);
        }
        let mut meanings = Vec::new();
        for (name, span) in parts {
            let meaning = self.meaning(name).expect("a word is cut into known names");
            self.admit(name, &meaning, span)?;
            meanings.push((meaning, span));
        }
        // `ex(x)` is a slip for `exp(x)` sooner than it is e·x·x.
        if called
            && let [_, .., (Meaning::Value(_), _)] = meanings[..]
            && let nearest @ Some(_) = nearest(name, 1, builtins::COMMON.into_iter())
        {
            return Kind::UnknownFunction { nearest }.at(span);
        }
        Ok(meanings)
    }

    /// The two readings of `asin` where `a` is a parameter that the formula never sets apart.
    fn hidden_factor(&self, name: &str) -> Option<[String; 2]> {
        let (factor, rest) = name.split_at(1);
        if self.parameter(factor).is_none()
            || !builtins::is_reserved(rest)
            || self.standalone().contains(factor)
        {
            return None;
        }
        let function = match builtins::find(name)? {
            Builtin::Plain(function) => function.printed().into(),
            Builtin::OfReciprocal(_) => format!("arc{rest}"),
            _ => rest.into(),
        };
        Some([function, format!("{factor}*{rest}")])
    }

    /// The coordinate with this index, which counts from 0.
    pub(super) fn coordinate(&self, index: usize, span: Span) -> Parsed<Meaning> {
        match Axis::ALL.get(index) {
            Some(&axis) if index < self.scope.dimensions => {
                Ok(Meaning::Value(Node::Coordinate(axis).into()))
            }
            _ => Kind::NoSuchCoordinate.at(span),
        }
    }

    fn admit(&mut self, name: &str, meaning: &Meaning, span: Span) -> Parsed<()> {
        if name == "r" && self.scope.radial && self.parameter(name).is_some() {
            return Kind::RadiusIsParameter.at(span);
        }
        let Meaning::Value(value) = meaning else { return Ok(()) };
        self.terms += value.terms_up_to(MAX_TERMS + 1);
        if self.terms > MAX_TERMS {
            return Kind::TooManyTerms.at(span);
        }
        let (Node::Coordinate(axis), None) = (value.node(), self.parameter(name)) else {
            // It may stand for a formula, which must suit this place.
            return match Axis::ALL
                .iter()
                .skip(self.scope.dimensions)
                .find(|&&axis| value.depends_on(axis))
            {
                Some(_) if self.parameter(name).is_none() => Kind::NoSuchCoordinate.at(span),
                Some(axis) => Kind::StandsFor(axis.name()).at(span),
                None if value.depends_on_u() && !self.scope.unknown => {
                    Kind::StandsFor("u").at(span)
                }
                None => Ok(()),
            };
        };
        let axis = *axis;
        let is_capital = name.starts_with(char::is_uppercase);
        if axis as usize >= self.scope.dimensions {
            Kind::NoSuchCoordinate.at(span)
        } else if *self.capitals[axis as usize].get_or_insert(is_capital) != is_capital {
            Kind::MixedCase.at(span)
        } else {
            Ok(())
        }
    }

    /// The best guess at what is wrong with a word that has no reading.
    fn unknown(&self, word: &Word, called: bool) -> ParseError {
        let count = word.letters.len();
        let (name, span) = word.part(0, count);
        let halves = || {
            (1..count.min(MAX_RUN)).rev().map(|cut| (word.part(0, cut).0, word.part(cut, count).0))
        };
        let is_number = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
        let is_argument = |text: &str| {
            let text = text.trim_start_matches(|c: char| c.is_ascii_digit());
            text.is_empty() || self.value(text.strip_prefix("pi").unwrap_or(text)).is_some()
        };
        let parameters = self.scope.names();
        let parameter = (parameters.clone().find(|known| known.replace('_', "") == name))
            .or_else(|| nearest(name, usize::from(name.len() > 1), parameters));

        let kind = if !called
            && let Some((function, argument)) =
                halves().find(|(head, tail)| builtins::is_reserved(head) && is_argument(tail))
        {
            Kind::NeedsBrackets { example: format!("{function}({argument})") }
        } else if let Some((value, digits)) =
            halves().find(|(head, tail)| self.value(head).is_some() && is_number(tail))
            && self.parameter(value).is_none()
            && value != "u"
        {
            Kind::Ambiguous([format!("{value}*{digits}"), format!("{value}^{digits}")])
        } else if called && name.len() > 2 && !is_greek(name) && parameter.is_none() {
            Kind::UnknownFunction { nearest: nearest_function(name) }
        } else {
            // In `kx`, it is k that lacks a value.
            let is_short = |head: &str| head.len() == 1 || is_greek(head);
            let stem = halves().find(|(head, tail)| {
                is_short(head) && self.value(head).is_none() && matches!(*tail, "x" | "y" | "z")
            });
            let nearest = parameter.filter(|_| stem.is_none()).map(str::to_owned);
            let name = stem.map_or(name, |(head, _)| head).to_owned();
            let span = if stem.is_some() { word.part(0, count - 1).1 } else { span };
            return Kind::NoValue { name, nearest }.error(span);
        };
        kind.error(span)
    }
}

impl Word {
    pub(super) fn span(&self) -> Span {
        self.part(0, self.letters.len()).1
    }

    /// The spelling and the bytes of the letters from `start` up to `end`.
    pub(super) fn part(&self, start: usize, end: usize) -> (&str, Span) {
        let stop = self.letters.get(end).map_or(self.spelling.len(), |letter| letter.0);
        let (first, last) = (self.letters[start], self.letters[end - 1]);
        (&self.spelling[first.0..stop], first.1.to(last.1))
    }

    fn parts(&self, ends: &[usize]) -> Vec<(&str, Span)> {
        let starts = std::iter::once(&0).chain(ends);
        starts.zip(ends).map(|(&start, &end)| self.part(start, end)).collect()
    }
}
