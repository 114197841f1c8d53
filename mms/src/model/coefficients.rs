//! The one table of the equation's coefficients. Reading, writing, checks and exports loop over it.

use super::{Boundary, BoundaryKind, Interface, Layer, Model};
use crate::formula::Expr;

/// A row of the table. Any coefficient may depend on u, the coordinates and t.
#[derive(Debug, PartialEq)]
#[non_exhaustive]
pub struct Coefficient {
    /// Its key in a case file.
    pub key: &'static str,
    /// The stem of its names in exported code.
    pub exported: &'static str,
    /// Its symbol in plain text.
    pub symbol: &'static str,
    /// Its symbol in LaTeX.
    pub latex: &'static str,
    /// What a message calls it.
    pub name: &'static str,
    /// What it is, as the start of a sentence.
    pub meaning: &'static str,
    /// What it belongs to.
    pub home: Home,
    /// The values that it may take.
    pub rule: Rule,
    /// Its value where a case leaves it out. With none, it is required.
    pub default: Option<f64>,
    /// Whether only a problem in time has it.
    pub needs_time: bool,
    pub(crate) form: Form,
}

/// The part of a problem that a coefficient belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Home {
    /// A layer.
    Layer,
    /// An interface. Its u is that of the earlier layer.
    Interface,
    /// A Robin face.
    Boundary,
}

/// The values that a coefficient may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// Above 0. A tensor is positive definite.
    Positive,
    /// 0 or more.
    NonNegative,
    /// 0 or more, but in 1D a negative value only brings a warning.
    NonNegativeBeyond1d,
    /// Any real number.
    Finite,
}

/// How many formulas a coefficient has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Scalar,
    Vector,
    ScalarOrTensor,
}

impl Coefficient {
    /// β.
    pub const BETA: &Self = &Self {
        key: "beta",
        exported: "beta",
        symbol: "β",
        latex: r"\beta",
        name: "β",
        meaning: "The diffusion coefficient",
        home: Home::Layer,
        rule: Rule::Positive,
        default: None,
        needs_time: false,
        form: Form::ScalarOrTensor,
    };
    /// σ.
    pub const SIGMA: &Self = &Self {
        key: "sigma",
        exported: "sigma",
        symbol: "σ",
        latex: r"\sigma",
        name: "σ",
        meaning: "The reaction coefficient",
        home: Home::Layer,
        rule: Rule::NonNegativeBeyond1d,
        default: Some(0.0),
        needs_time: false,
        form: Form::Scalar,
    };
    /// c.
    pub const CAPACITY: &Self = &Self {
        key: "capacity",
        exported: "capacity",
        symbol: "c",
        latex: "c",
        name: "the capacity",
        meaning: "The capacity",
        home: Home::Layer,
        rule: Rule::Positive,
        default: Some(1.0),
        needs_time: true,
        form: Form::Scalar,
    };
    /// w.
    pub const VELOCITY: &Self = &Self {
        key: "velocity",
        exported: "velocity",
        symbol: "w",
        latex: "w",
        name: "the velocity",
        meaning: "The velocity",
        home: Home::Layer,
        rule: Rule::Finite,
        default: Some(0.0),
        needs_time: false,
        form: Form::Vector,
    };
    /// K.
    pub const PARTITION: &Self = &Self {
        key: "partition",
        exported: "partition",
        symbol: "K",
        latex: "K",
        name: "the partition",
        meaning: "The partition coefficient K",
        home: Home::Interface,
        rule: Rule::Positive,
        default: Some(1.0),
        needs_time: false,
        form: Form::Scalar,
    };
    /// R.
    pub const RESISTANCE: &Self = &Self {
        key: "resistance",
        exported: "resistance",
        symbol: "R",
        latex: "R",
        name: "the resistance",
        meaning: "The contact resistance R",
        home: Home::Interface,
        rule: Rule::NonNegative,
        default: Some(0.0),
        needs_time: false,
        form: Form::Scalar,
    };
    /// h.
    pub const H: &Self = &Self {
        key: "h",
        exported: "robin_h",
        symbol: "h",
        latex: "h",
        name: "h",
        meaning: "The Robin coefficient h",
        home: Home::Boundary,
        rule: Rule::NonNegative,
        default: None,
        needs_time: false,
        form: Form::Scalar,
    };
    /// Every row.
    pub const ALL: &[&Self] = &[
        Self::BETA,
        Self::SIGMA,
        Self::CAPACITY,
        Self::VELOCITY,
        Self::PARTITION,
        Self::RESISTANCE,
        Self::H,
    ];

    /// The rows of one home.
    pub fn of(home: Home) -> impl Iterator<Item = &'static Self> + Clone {
        Self::ALL.iter().copied().filter(move |row| row.home == home)
    }
}

/// The axes of a vector's components, and of a tensor's entries.
pub(crate) const COMPONENTS: [&str; 3] = ["x", "y", "z"];
pub(crate) const ENTRIES: [[&str; 3]; 3] =
    [["xx", "xy", "xz"], ["yx", "yy", "yz"], ["zx", "zy", "zz"]];

/// One formula of a problem's coefficients: a scalar, a component or an entry.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Term<F> {
    /// Its row in the table.
    pub of: &'static Coefficient,
    /// The index of its layer, interface or boundary.
    pub site: usize,
    /// Empty for a scalar, and otherwise such as `x` or `xy`.
    pub axes: &'static str,
    /// Its value.
    pub formula: F,
}

impl<F> Term<F> {
    /// Its exported name without the site, such as `sigma` or `beta_xy`.
    pub fn name(&self) -> String {
        self.subscripted(self.of.exported)
    }

    /// `stem`, followed by the axes if there are any.
    pub(crate) fn subscripted(&self, stem: &str) -> String {
        if self.axes.is_empty() { stem.to_owned() } else { format!("{stem}_{}", self.axes) }
    }

    /// The rule for this formula alone. Off a tensor's diagonal, any sign will do.
    pub fn rule(&self) -> Rule {
        match self.axes.as_bytes() {
            [row, column] if row != column => Rule::Finite,
            _ => self.of.rule,
        }
    }

    /// The same place, with another formula.
    pub(crate) fn with<G>(&self, formula: G) -> Term<G> {
        Term { of: self.of, site: self.site, axes: self.axes, formula }
    }
}

impl Layer {
    /// Its coefficients, as the layer with the index `site`. A tensor gives all its entries in
    /// place of `beta`. The capacity is among them even in a steady problem.
    pub fn coefficients(&self, site: usize) -> impl Iterator<Item = Term<&Expr>> {
        let term = move |of, (axes, formula)| Term { of, site, axes, formula };
        let rows = ENTRIES.into_iter().zip(self.tensor.iter().flatten());
        let entries = rows.flat_map(|(axes, row)| axes.into_iter().zip(row));
        let beta = entries.chain(self.tensor.is_none().then_some(("", &self.beta)));
        let velocity = COMPONENTS.into_iter().zip(&self.velocity);
        (beta.map(move |part| term(Coefficient::BETA, part)))
            .chain([term(Coefficient::SIGMA, ("", &self.sigma))])
            .chain([term(Coefficient::CAPACITY, ("", &self.capacity))])
            .chain(velocity.map(move |part| term(Coefficient::VELOCITY, part)))
    }
}

impl Interface {
    /// K and R, as those of the interface with the index `site`.
    pub fn coefficients(&self, site: usize) -> impl Iterator<Item = Term<&Expr>> {
        let laws = [
            (Coefficient::PARTITION, &self.partition_formula),
            (Coefficient::RESISTANCE, &self.resistance_formula),
        ];
        laws.into_iter().map(move |(of, formula)| Term { of, site, axes: "", formula })
    }
}

impl Boundary {
    /// The h of a Robin face, as that of the boundary with the index `site`.
    pub fn coefficients(&self, site: usize) -> impl Iterator<Item = Term<&Expr>> {
        let h = if let BoundaryKind::Robin(h) = &self.kind { Some(h) } else { None };
        h.into_iter().map(move |formula| Term { of: Coefficient::H, site, axes: "", formula })
    }
}

impl Model {
    /// Every coefficient of its layers, its interfaces and its faces, in that order.
    pub fn coefficients(&self) -> impl Iterator<Item = Term<&Expr>> {
        let layers = self.layers.iter().zip(0..).flat_map(|(it, site)| it.coefficients(site));
        let laws = self.interfaces.iter().zip(0..).flat_map(|(it, site)| it.coefficients(site));
        let faces = self.boundaries.iter().zip(0..).flat_map(|(it, site)| it.coefficients(site));
        layers.chain(laws).chain(faces).filter(|term| self.time.is_some() || !term.of.needs_time)
    }
}
