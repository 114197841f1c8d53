//! Names as programs write them: `np.sin`, `numbers::PI`, `pow<2>`, `self.k`, `_pi`.

use super::Lexer;
use crate::formula::Axis;
use crate::formula::builtins::{self, Builtin};
use crate::formula::error::{Kind, Parsed};
use crate::formula::names::Word;
use crate::formula::point::{index, is_normal, is_point};
use crate::formula::words::{self, Meaning};

/// What languages and solvers' libraries put before a function or a constant.
const MODULES: [&str; 6] = [
    "np numpy math Math sp sym sympy scipy special mp mpmath jnp torch",
    "std numbers f64 consts libm Kokkos Base MathConstants",
    "ufl dolfin dolfinx dl df fenics fe fem firedrake fd PETSc",
    "ngsolve ngs fipy numerix",
    "dealii Utilities libMesh Utility",
    "Foam constant mathematical",
];

/// What stands before a member that is a parameter here.
const OBJECTS: [&str; 2] = ["self", "this"];
/// What stands before a coordinate besides a point, in scikit-fem's `w.x[0]` and FiPy's `mesh.x`.
const GRIDS: [&str; 2] = ["w", "mesh"];

fn is_module(name: &str) -> bool {
    MODULES.iter().flat_map(|names| names.split(' ')).any(|module| module == name)
}

impl Lexer<'_> {
    pub(super) fn word(&mut self) -> Parsed<()> {
        let start = self.characters.position;
        let mut word = Word::read(&mut self.characters);
        let mut is_qualified = false;
        while let Some(member) = self.member(is_module(&word.spelling), |_| true) {
            (word, is_qualified) = (member, true);
        }
        is_qualified = is_qualified || self.skip_unknown_modules(&mut word);
        let is_coordinate = |name: &str| matches!(name, "x" | "y" | "z");
        if !is_qualified {
            let name = word.spelling.as_str();
            let has_coordinates = is_point(name) || GRIDS.contains(&name);
            let member = (self.member(OBJECTS.contains(&name), |_| true))
                .or_else(|| self.member(has_coordinates, is_coordinate));
            word = member.unwrap_or(word);
        }
        if word.spelling == "get_time" {
            word = Word::default();
            word.push("t", self.characters.span_from(start));
        }

        if let Some(power) = self.template(&word.spelling) {
            self.name(Meaning::Function(power), self.characters.span_from(start))
        } else if is_qualified && !is_coordinate(&word.spelling) {
            let span = self.characters.span_from(start);
            match words::qualified(&word.spelling) {
                Some(meaning) => self.name(meaning, span),
                None => {
                    let nearest = words::nearest_function(&word.spelling);
                    Kind::UnknownFunction { nearest }.at(span)
                }
            }
        } else if let Some(axis) = self.element(&word.spelling, start)? {
            let span = self.characters.span_from(start);
            if !is_normal(&word.spelling) {
                return self.name(self.vocabulary.coordinate(axis, span)?, span);
            }
            let mut component = Word::default();
            component.push(&format!("n_{}", Axis::ALL[axis].name()), span);
            self.names(&component)
        } else {
            self.names(&word).or_else(|error| {
                let is_element = self.axis_member().is_some()
                    || (self.characters.peek(0) == '[' && index(&mut self.characters).is_some());
                if is_element {
                    Kind::UnknownPoint.at(self.characters.span_from(start))
                } else {
                    Err(error)
                }
            })
        }
    }

    /// Makes `word` the `sin` of `bm.sin`: before a function or π, any name without a value is a module.
    fn skip_unknown_modules(&mut self, word: &mut Word) -> bool {
        let (start, is_free) =
            (self.characters.position, self.vocabulary.value(&word.spelling).is_none());
        while let Some(member) = self.member(is_free, |_| true) {
            if builtins::find(&member.spelling).is_some()
                || member.spelling.eq_ignore_ascii_case("pi")
            {
                *word = member;
                return true;
            }
        }
        self.characters.position = start;
        false
    }

    /// Reads the index or the axis after `name`, which began at `start`, if that is a point or the normal.
    fn element(&mut self, name: &str, start: usize) -> Parsed<Option<usize>> {
        if !(is_point(name) || is_normal(name)) || self.vocabulary.parameter(name).is_some() {
            return Ok(None);
        }
        let Some(index) = index(&mut self.characters) else { return Ok(self.axis_member()) };
        let span = self.characters.span_from(start);
        match (index.number, self.first_index) {
            (number, Some(first)) if (first..first + 3).contains(&number) => {
                Ok(Some(number - first))
            }
            (number @ (1 | 2), None) => Kind::FirstIndex(number).at(span),
            _ => Kind::Indexed.at(span),
        }
    }

    /// Reads `.x`, `.y` or `.z`.
    fn axis_member(&mut self) -> Option<usize> {
        let axis = |name: &str| Axis::ALL.iter().position(|axis| axis.name() == name);
        axis(&self.member(true, |name| axis(name).is_some())?.spelling)
    }

    /// Reads the name after `.`, `::` or `->`, if the last word `has_members` and it is `wanted`.
    fn member(&mut self, has_members: bool, wanted: impl Fn(&str) -> bool) -> Option<Word> {
        let (start, characters) = (self.characters.position, &mut self.characters);
        let mut separates =
            |mark: &str| characters.peek(mark.len()).is_ascii_alphabetic() && characters.eat(mark);
        if !has_members || ![".", "::", "->"].into_iter().any(&mut separates) {
            return None;
        }
        let member = Some(Word::read(characters)).filter(|word| wanted(&word.spelling));
        if member.is_none() {
            characters.position = start;
        }
        member
    }

    /// Steps over C++'s `<double>`, and reads the power in `pow<2>`.
    fn template(&mut self, name: &str) -> Option<Builtin> {
        let (start, characters) = (self.characters.position, &mut self.characters);
        if characters.eat("<double>") {
            return None;
        }
        if matches!(name, "pow" | "fixed_power") && characters.eat("<") {
            let exponent = characters.take_while(|c| c.is_ascii_digit()).parse::<u16>();
            if let (Ok(exponent), true) = (exponent, characters.eat(">")) {
                return Some(Builtin::ToPower(exponent.into()));
            }
        }
        characters.position = start;
        None
    }

    /// Reads the name in muParser's `_pi` and Scilab's `%e`. After a value, `%` is a remainder.
    pub(super) fn marked_constant(&mut self) -> Option<Meaning> {
        let start = self.characters.position;
        let name = self.characters.take_while(|c| c.is_ascii_alphanumeric() || c == '_');
        if matches!(name.as_str(), "pi" | "e") && !self.follows_value() {
            return words::qualified(&name);
        }
        self.characters.position = start;
        None
    }
}
