//! Which column of a solver's output holds what.

use super::error::OutputError;
use crate::table::error::excerpt;

const AXES: [&str; 3] = ["x", "y", "z"];

/// What a heading says, in any letter case and without punctuation.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Coordinate(usize),
    Solution,
    /// The exact u, or the error against it.
    Reference,
    Derivative,
    Weight,
    /// An index, a material, a coefficient or the like.
    Bookkeeping,
    /// Perhaps the solution, under a name such as `T`.
    Unknown,
}

/// In lower case, without a unit such as `[m]` or any punctuation.
fn plain(heading: &str) -> String {
    let name = heading.split(['(', '[']).next().filter(|name| !name.is_empty()).unwrap_or(heading);
    name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "")
}

/// The spellings of a coordinate, the surest first.
fn coordinate_names(axis: usize) -> impl Iterator<Item = String> {
    const FORMS: &str = "points# * *coordinate coordinate* coordinates# *coord coord* *c c*";
    let forms = FORMS.replace('*', AXES[axis]).replace('#', &axis.to_string());
    let others = ["r radius xi", "yj", "zk"][axis];
    let names: Vec<String> = forms.split(' ').chain(others.split(' ')).map(Into::into).collect();
    names.into_iter()
}

/// The spellings of the derivative of `u` along an axis.
fn derivative_names(axis: usize, u: &str) -> Vec<String> {
    let (a, mut names) = (AXES[axis], Vec::new());
    for u in [u, "u"] {
        names.extend([format!("d{u}d{a}"), format!("grad{u}{a}"), format!("grad{u}{axis}")]);
        names.extend((axis == 0).then(|| format!("d{u}dr")));
    }
    // ParaView's names, which do not say of what.
    names.extend([format!("gradient{axis}"), format!("gradients{axis}")]);
    names
}

fn role(heading: &str) -> Role {
    let name = plain(heading);
    let is = |names: &str| names.split(' ').any(|known| known == name);
    let lower = heading.to_lowercase();
    let mentions = |parts: &str| parts.split(' ').any(|part| lower.contains(part));
    if let Some(axis) = (0..3).find(|&axis| coordinate_names(axis).any(|known| known == name)) {
        return Role::Coordinate(axis);
    }
    let is_derivative = name.starts_with("grad")
        || (name.starts_with('d') && ["dx", "dy", "dz", "dr"].iter().any(|d| name.ends_with(d)));
    let counted = ["id", "ids", "index", "number"].iter().find_map(|end| name.strip_suffix(end));
    let things = "node point vertex cell elem element block process processor";
    let is_index = counted == Some("")
        || things.split(' ').any(|thing| counted.map_or(name == thing, |it| it.ends_with(thing)));
    match () {
        () if mentions("exact analytic true err") || is("uex uref ref reference mms umms") => {
            Role::Reference
        }
        () if is("u uh unum unumerical ucomputed uapprox solution") => Role::Solution,
        () if is("weight weights jxw") => Role::Weight,
        () if is_derivative => Role::Derivative,
        () if name.is_empty()
            || is_index
            || is("i j k rank pointsmagnitude")
            || is("time timestep step arclength beta sigma layer region")
            || mentions("vtk gmsh material subdomain flux") =>
        {
            Role::Bookkeeping
        }
        () => Role::Unknown,
    }
}

/// The headings of an output's columns. With no header, all are empty.
pub(super) struct Headings<'a> {
    names: &'a [String],
    roles: Vec<Role>,
}

impl<'a> Headings<'a> {
    pub(super) fn new(names: &'a [String]) -> Self {
        Self { names, roles: names.iter().map(|name| role(name)).collect() }
    }

    fn all(&self) -> std::ops::Range<usize> {
        0..self.names.len()
    }

    fn having(&self, role: Role) -> Vec<usize> {
        self.all().filter(|&column| self.roles[column] == role).collect()
    }

    fn spelled(&self, name: &str) -> Vec<usize> {
        self.all().filter(|&column| plain(&self.names[column]) == name).collect()
    }

    fn is_axis(&self, column: usize, dimensions: usize) -> bool {
        matches!(self.roles[column], Role::Coordinate(axis) if axis < dimensions)
    }

    pub(super) fn are_missing(&self) -> bool {
        self.names.iter().all(String::is_empty)
    }

    /// The columns, for a message.
    fn listing(&self, columns: impl IntoIterator<Item = usize>) -> String {
        let mut labels = columns.into_iter().map(|column| match self.names[column].as_str() {
            "" => format!("column {}", column + 1),
            name => format!("`{}`", excerpt(name)),
        });
        let mut shown: Vec<String> = labels.by_ref().take(20).collect();
        shown.extend(labels.next().map(|_| "…".into()));
        shown.join(", ")
    }

    /// The computed u, in a table that has its coordinates too.
    pub(super) fn computed(
        &self,
        u_column: Option<&str>,
        dimensions: usize,
    ) -> Result<usize, OutputError> {
        match u_column {
            Some(name) => self.select(name),
            None => self.solution_by_place(dimensions).map_or_else(|| self.solution(), Ok),
        }
    }

    /// The column that `--u-column` names, by its heading or its number from 1.
    pub(super) fn select(&self, name: &str) -> Result<usize, OutputError> {
        let attempts: [Vec<usize>; 3] = [
            self.all().filter(|&column| self.names[column] == name).collect(),
            self.all().filter(|column| name.parse() == Ok(column + 1)).collect(),
            self.spelled(&plain(name)),
        ];
        match attempts.iter().find(|found| !found.is_empty()).map(Vec::as_slice) {
            Some(&[column]) => Ok(column),
            _ => Err(OutputError::NoSuchColumn {
                name: excerpt(name),
                columns: self.listing(self.all()),
            }),
        }
    }

    /// The computed u. Its name decides, and otherwise there must be no other choice.
    pub(super) fn solution(&self) -> Result<usize, OutputError> {
        let mut found = self.having(Role::Solution);
        if found.is_empty() {
            found = self.unknown();
        }
        if found.len() > 1 {
            // Beside another variable `t` is the time, though `T` is a temperature.
            found.retain(|&column| self.names[column] != "t");
        }
        match found[..] {
            [column] => Ok(column),
            [] => Err(OutputError::NoSolution { columns: self.listing(self.all()) }),
            _ => Err(OutputError::WhichSolution { columns: self.listing(found) }),
        }
    }

    /// With no column to spare, and none named as u, u is the last that is no coordinate.
    fn solution_by_place(&self, dimensions: usize) -> Option<usize> {
        let applies = self.names.len() == dimensions + 1 && self.having(Role::Solution).is_empty();
        let last = self.all().rfind(|&column| !self.is_axis(column, dimensions));
        last.filter(|&column| applies && self.roles[column] != Role::Reference)
    }

    /// The columns whose names say nothing.
    pub(super) fn unknown(&self) -> Vec<usize> {
        self.having(Role::Unknown)
    }

    /// By their names, or else in order. Those of further axes are left out.
    pub(super) fn axes(&self, dimensions: usize, u: usize) -> Result<Vec<usize>, OutputError> {
        let others: Vec<usize> = self.all().filter(|&column| column != u).collect();
        if !others.iter().any(|&column| self.is_axis(column, dimensions)) {
            if self.is_axis(u, dimensions) {
                return Err(OutputError::CoordinateAsSolution(excerpt(&self.names[u])));
            }
            if others.len() == dimensions || (self.are_missing() && others.len() > dimensions) {
                return Ok(others[..dimensions].to_vec());
            }
        }
        let named = |axis: usize| {
            let mut attempts = coordinate_names(axis).map(|name| self.spelled(&name));
            match attempts.find(|found| !found.is_empty()).as_deref() {
                Some(&[column]) if column != u => Ok(column),
                Some(&[_]) => Err(OutputError::CoordinateAsSolution(excerpt(&self.names[u]))),
                _ => Err(OutputError::NoCoordinate {
                    name: AXES[axis],
                    columns: self.listing(self.all()),
                }),
            }
        };
        (0..dimensions).map(named).collect()
    }

    /// The derivatives of the column `u`, if there is one for each axis.
    pub(super) fn gradient(&self, dimensions: usize, u: usize) -> Option<Vec<usize>> {
        let u = plain(&self.names[u]);
        // An exact derivative may be headed `du_dx (exact)`.
        let is_computed = |column: &usize| self.roles[*column] == Role::Derivative;
        let along = |axis| {
            derivative_names(axis, &u).iter().flat_map(|name| self.spelled(name)).find(is_computed)
        };
        (0..dimensions).map(along).collect()
    }

    pub(super) fn weight(&self) -> Option<usize> {
        self.having(Role::Weight).first().copied()
    }
}
