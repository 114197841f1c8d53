//! A case's coefficients: how they are typed, where each applies, and what a model takes of them.

use super::Case;
use super::compare::{Tolerance, difference};
use super::document::{Item, Table};
use super::samples::samples;
use super::steps::without_step_in_u;
use super::typed::{Formula, Typed, shown};
use crate::Error;
use crate::formula::{Axis, Expr, Scope};
use crate::lower::Region;
use crate::model::{COMPONENTS, Coefficient, ENTRIES, Form, Home, Rule, Term};

/// The coefficients that one layer, interface or face states, in the order of the table.
#[derive(Clone, Debug, Default)]
pub(super) struct Coefficients(pub Vec<Term<Formula>>);

impl Coefficients {
    /// The formulas of one coefficient: none if it is left out.
    pub(super) fn parts(&self, of: &Coefficient) -> impl Iterator<Item = &Term<Formula>> {
        self.0.iter().filter(move |term| term.of.key == of.key)
    }

    /// A coefficient's formula, or its first.
    pub(super) fn get(&self, of: &Coefficient) -> Option<&Formula> {
        self.parts(of).next().map(|term| &term.formula)
    }

    /// Its terms, as those of the layer, interface or face with the index `site`.
    pub(super) fn at(&self, site: usize) -> impl Iterator<Item = Term<&Formula>> {
        self.0.iter().map(move |term| Term { site, ..term.with(&term.formula) })
    }

    pub(super) fn formulas(&self) -> impl Iterator<Item = &Formula> {
        self.0.iter().map(|term| &term.formula)
    }

    pub(super) fn add(&mut self, of: &'static Coefficient, axes: &'static str, formula: Formula) {
        self.0.push(Term { of, site: 0, axes, formula });
    }

    /// The coefficients of `home` among the entries of its table.
    pub(super) fn read(table: &Table, home: Home, scope: &Scope) -> Result<Self, Error> {
        let mut all = Self::default();
        for of in Coefficient::of(home) {
            let Some(item) = table.get(of.key)? else { continue };
            for (axes, part) in parts_of(item, of)? {
                all.add(of, axes, parse(of, part.typed()?, scope)?);
            }
        }
        Ok(all)
    }
}

/// One formula of a coefficient, which alone among a case's formulas may name u.
pub(super) fn parse(of: &Coefficient, typed: Typed, scope: &Scope) -> Result<Formula, Error> {
    let formula = without_step_in_u(typed.parse(&Scope { unknown: true, ..*scope })?)?;
    match (of.home, formula.expr.constant()) {
        (Home::Interface, Some(value))
            if value < 0.0 || value == 0.0 && of.rule == Rule::Positive =>
        {
            let rule = if of.rule == Rule::Positive { "positive" } else { "0 or more" };
            Err(formula.error(format!("{} must be {rule}, not {}", of.name, shown(value))))
        }
        _ => Ok(formula),
    }
}

/// The formulas under a coefficient's key, each with its axes.
fn parts_of<'a>(item: Item<'a>, of: &Coefficient) -> Result<Vec<(&'static str, Item<'a>)>, Error> {
    if of.form == Form::Scalar || (of.form == Form::ScalarOrTensor && !item.is_list()) {
        return Ok(vec![("", item)]);
    }
    let (key, rows) = (of.key, item.each(Ok)?);
    if let Some(excess) = rows.get(3) {
        return Err(excess.error(format!("`{key}` has more entries than a problem has axes")));
    }
    if of.form == Form::Vector {
        return Ok(COMPONENTS.into_iter().zip(rows).collect());
    }
    // In 1D a tensor is a scalar.
    if let [row] = rows[..]
        && let [only] = row.elements()[..]
    {
        return Ok(vec![("", only)]);
    }
    if !rows.iter().any(Item::is_list) {
        return Ok(rows.into_iter().zip(0..).map(|(it, axis)| (ENTRIES[axis][axis], it)).collect());
    }
    if let Some(odd) = rows.iter().find(|row| !row.is_list() || row.elements().len() != rows.len())
    {
        return Err(odd
            .error(format!(
                "`{key}` is not square: each row needs as many entries as there are rows"
            ))
            .with_help(format!("write {key} = [[2, 1], [1, 3]], or [2, 3] for a diagonal")));
    }
    let rows = ENTRIES.into_iter().zip(rows);
    Ok(rows.flat_map(|(axes, row)| axes.into_iter().zip(row.elements())).collect())
}

/// How many axes a problem needs to have this component or entry.
pub(super) fn axes_needed<F>(term: &Term<F>) -> usize {
    term.axes.bytes().map(|axis| usize::from(axis - b'x') + 1).max().unwrap_or(0)
}

impl Case {
    /// What the author typed for a model's term. It is `None` for a default.
    pub(super) fn typed_term<F>(&self, term: &Term<F>) -> Option<&Formula> {
        let stated = match term.of.home {
            Home::Layer => &self.layers[term.site].coefficients,
            Home::Interface => &self.interfaces[term.site].coefficients,
            Home::Boundary => &self.stated_face(term.site)?.coefficients,
        };
        stated.parts(term.of).find(|own| own.axes == term.axes).map(|own| &own.formula)
    }

    /// Such as "β_xy in layer 2".
    pub(super) fn name_of_term<F>(&self, term: &Term<F>) -> String {
        let name = match term.axes {
            "" => term.of.name.to_owned(),
            _ => term.subscripted(term.of.symbol),
        };
        match term.of.home {
            Home::Layer => self.in_layer(&name, term.site),
            Home::Interface => format!("{name} at interface {}", term.site + 1),
            Home::Boundary => format!("the {} boundary's {name}", self.face_name(term.site)),
        }
    }

    pub(super) fn region_of_term<F>(&self, term: &Term<F>) -> Region {
        match term.of.home {
            Home::Layer => self.layer_region(term.site),
            Home::Interface => self.interface_region(term.site),
            Home::Boundary => self.on_boundary(self.whole_region(), term.site),
        }
    }

    /// Refuses a vector or a tensor whose size is not the problem's, and a tensor that is not symmetric.
    pub(super) fn check_sizes(&self) -> Result<(), Error> {
        let dimensions = self.dimensions();
        for (index, layer) in self.layers.iter().enumerate() {
            for of in Coefficient::of(Home::Layer) {
                let Some(last) = layer.coefficients.parts(of).last() else { continue };
                let size = axes_needed(last);
                if size != 0 && size != dimensions {
                    return Err((last.formula)
                        .error(format!("`{}` is {size}D, but the problem is {dimensions}D", of.key))
                        .with_help("give one entry for each axis of `domain`"));
                }
            }
            layer.coefficients.at(index).try_for_each(|term| self.require_symmetry(&term))?;
        }
        Ok(())
    }

    /// An entry below the diagonal must be the one above it, though it may be written another way.
    fn require_symmetry(&self, lower: &Term<&Formula>) -> Result<(), Error> {
        let mirror = match *lower.axes.as_bytes() {
            [row, column] if row > column => {
                ENTRIES[usize::from(column - b'x')][usize::from(row - b'x')]
            }
            _ => return Ok(()),
        };
        let upper = Term { axes: mirror, ..*lower };
        let (Some(above), below) = (self.typed_term(&upper), lower.formula) else { return Ok(()) };
        // Nothing is known of u yet, so it takes a few values of several sizes.
        let differ = |u: f64| {
            let [a, b] = [above, below].map(|entry| entry.expr.with_u(&Expr::number(u)));
            let points = samples([&a, &b], &self.region_of_term(lower));
            difference([&a, &b], &points, Tolerance::Rounding).is_some()
        };
        if above.expr == below.expr || ![0.37, 1.9, -2.3, 713.0].into_iter().any(differ) {
            return Ok(());
        }
        let [name, other] = [lower, &upper].map(|term| term.subscripted(term.of.symbol));
        Err(below
            .error(format!(
                "{} is not symmetric: {name} differs from {other}",
                self.in_layer(lower.of.name, lower.site)
            ))
            .with_help("write the same formula on both sides of the diagonal"))
    }
}

/// The checked formulas of one layer, interface or face, as the fields of a model take them.
pub(super) struct Checked(pub Vec<Term<Expr>>);

impl Checked {
    fn find(&self, of: &Coefficient, axes: &str) -> Option<Expr> {
        let term = self.0.iter().find(|term| term.of.key == of.key && term.axes == axes);
        term.map(|term| term.formula.clone())
    }

    /// The stated formula, or else the default.
    pub(super) fn scalar(&self, of: &Coefficient) -> Expr {
        self.find(of, "").unwrap_or_else(|| Expr::number(of.default.unwrap_or(0.0)))
    }

    pub(super) fn vector(&self, of: &Coefficient) -> Vec<Expr> {
        Axis::ALL.iter().map_while(|axis| self.find(of, axis.name())).collect()
    }

    /// The entries above the diagonal serve below it too, so that it is symmetric to the last bit.
    pub(super) fn tensor(&self, of: &Coefficient) -> Option<Vec<Vec<Expr>>> {
        let size = (0..3).take_while(|&axis| self.find(of, ENTRIES[axis][axis]).is_some()).count();
        let entry = |row: usize, column: usize| {
            let above = self.find(of, ENTRIES[row.min(column)][row.max(column)]);
            above.unwrap_or_else(|| Expr::number(0.0))
        };
        let rows = (0..size).map(|row| (0..size).map(|column| entry(row, column)).collect());
        (size > 0).then(|| rows.collect())
    }
}
