//! Each formula that a solve samples, with where it applies.

use jumpwise_mms::model::BoundaryKind;
use jumpwise_mms::{Axis, Expr, Model};

use super::{Point, Sides, TIME, U};
use crate::solver::Problem;
use crate::solver::sample::Quantity;

pub(super) struct Datum {
    pub name: String,
    pub formula: Expr,
    /// The two ends are equal where it is taken on a face, an interface or the start.
    pub sides: Sides,
    /// In a curved problem, it applies where the first is not negative and the second not positive.
    pub fences: [Option<Expr>; 2],
    /// The first and the last of the layers that share it. One on an interface has none.
    layers: Option<[usize; 2]>,
    /// β acts through its ratios: a dip from 1 to 1e-6 is no small feature.
    pub logarithmic: bool,
}

impl Datum {
    pub fn names(&self, axis: usize) -> bool {
        match axis {
            TIME => self.formula.depends_on_time(),
            _ => self.formula.depends_on([Axis::X, Axis::Y, Axis::Z][axis]),
        }
    }

    pub fn is_fenced(&self) -> bool {
        self.fences.iter().any(Option::is_some)
    }

    /// Its value, or that value's logarithm. `None` where it does not apply.
    pub fn at(&self, problem: &Problem, point @ [x, y, z, t]: Point) -> Option<f64> {
        let in_box = self.sides.iter().zip(point).all(|(&[low, high], at)| low <= at && at <= high);
        let in_layers = |[first, last]: [usize; 2]| {
            !self.is_fenced() || (first..=last).contains(&problem.layer_of([x, y, z]))
        };
        let applies = in_box && self.layers.is_none_or(in_layers);
        let value = applies.then(|| self.formula.value_at_time([x, y, z], t))?;
        Some(if self.logarithmic { value.ln() } else { value }).filter(|value| value.is_finite())
    }
}

pub(super) fn whole(problem: &Problem) -> Sides {
    let mut sides = [[0.0; 2]; 4];
    sides[..problem.dimensions()].copy_from_slice(&problem.domain);
    sides[TIME] = problem.time.unwrap_or_default();
    sides
}

struct List<'a> {
    model: &'a Model,
    problem: &'a Problem,
    ranges: Option<&'a [[f64; 2]]>,
    data: Vec<Datum>,
}

/// A variable and its value.
type Section = Option<(usize, f64)>;

impl List<'_> {
    fn level(&self, interface: Option<usize>) -> Option<Expr> {
        Some(self.model.interfaces.get(interface?)?.level_set.as_ref()?.formula.clone())
    }

    /// Adds a datum of the layers from `first` to `last`, if it varies and is of the kind wanted.
    fn add(
        &mut self,
        name: String,
        formula: &Expr,
        [first, last]: [usize; 2],
        section: Section,
    ) -> Option<&mut Datum> {
        if formula.constant().is_some() || formula.depends_on_u() != self.ranges.is_some() {
            return None;
        }
        let (problem, mut sides) = (self.problem, whole(self.problem));
        sides[problem.normal] = [problem.bounds(first)[0], problem.bounds(last)[1]];
        if let Some((variable, at)) = section {
            sides[variable] = [at; 2];
        }
        if let Some(ranges) = self.ranges {
            let hull = |[a, b]: [f64; 2], &[low, high]: &[f64; 2]| [a.min(low), b.max(high)];
            sides[U] = ranges[first..=last].iter().fold(ranges[first], hull);
        }
        self.data.push(Datum {
            name,
            formula: formula.with_u(&Expr::coordinate(Axis::Y)),
            sides,
            fences: [self.level(first.checked_sub(1)), self.level(Some(last))],
            layers: Some([first, last]),
            logarithmic: false,
        });
        self.data.last_mut()
    }

    /// Adds one formula for each layer. Neighbours that share one are searched together, since
    /// the tail of a wide pulse would look steep in a layer that holds nothing else.
    fn add_each(&mut self, name: &str, formulas: Vec<&Expr>, section: Section) {
        let mut first = 0;
        for alike in formulas.chunk_by(|one, other| one == other) {
            let last = first + alike.len() - 1;
            let whose = match alike.len() {
                _ if formulas.len() == 1 => name.into(),
                1 => format!("{name} in layer {}", first + 1),
                _ => format!("{name} in layers {} to {}", first + 1, last + 1),
            };
            let logarithmic = name == "β" && self.ranges.is_none();
            if let Some(datum) = self.add(whose, alike[0], [first, last], section) {
                datum.logarithmic = logarithmic;
            }
            first = last + 1;
        }
    }

    fn add_layers(&mut self) {
        let layers = &self.model.layers;
        self.add_each("β", layers.iter().map(|it| &it.beta).collect(), None);
        self.add_each("σ", layers.iter().map(|it| &it.sigma).collect(), None);
        self.add_each("the source", layers.iter().map(|it| &it.f).collect(), None);
        if let Some([start, _]) = self.model.time {
            self.add_each("the capacity", layers.iter().map(|it| &it.capacity).collect(), None);
            let initial = layers.iter().flat_map(|it| &it.initial).collect();
            self.add_each("the initial u", initial, Some((TIME, start)));
        }
    }

    fn add_interfaces(&mut self) {
        for (index, interface) in self.model.interfaces.iter().enumerate() {
            let level = self.level(Some(index));
            let section = level.is_none().then_some((self.problem.normal, interface.at));
            for (quantity, formula) in [
                (Quantity::Jump(index), &interface.jump),
                (Quantity::FluxJump(index), &interface.flux_jump),
                (Quantity::Partition(index), &interface.partition_formula),
                (Quantity::Resistance(index), &interface.resistance_formula),
            ] {
                if let Some(datum) = self.add(quantity.name(), formula, [index; 2], section) {
                    (datum.fences, datum.layers) = ([level.clone(), level.clone()], None);
                }
            }
        }
    }

    fn add_faces(&mut self) {
        let last = self.model.interfaces.len();
        for (face, boundary) in self.model.boundaries.iter().enumerate() {
            let section = Some((face / 2, self.problem.domain[face / 2][face % 2]));
            let is_end = face / 2 == self.problem.normal && !self.model.is_curved();
            let layers = if is_end { [face % 2 * last; 2] } else { [0, last] };
            if let BoundaryKind::Robin(h) = &boundary.kind {
                self.add(Quantity::Transfer { face }.name(), h, layers, section);
            }
            let name = Quantity::BoundaryValue { face, layer: 0 }.name();
            match &boundary.values[..] {
                [value] => drop(self.add(name, value, layers, section)),
                values => self.add_each(&name, values.iter().collect(), section),
            }
        }
    }
}

pub(super) fn list(model: &Model, problem: &Problem, ranges: Option<&[[f64; 2]]>) -> Vec<Datum> {
    let mut list = List { model, problem, ranges, data: Vec::new() };
    list.add_layers();
    list.add_interfaces();
    list.add_faces();
    list.data
}
