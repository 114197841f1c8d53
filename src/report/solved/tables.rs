//! A solution for people to read.

use super::history::{History, Save};
use super::names::{grid_name, short};
use super::state::Solved;
use crate::report::plot::axis_name;
use crate::report::studies::statement;
use crate::report::table::{Markup, Table, scientific};
use crate::solver::{Solution, Trace};

/// A longer line is shown at about this many nodes.
const SHOWN_CELLS: usize = 32;

/// A grid with its steps, as in `8 × 8 cells and 20 steps`.
fn grid_and_steps(cells: &[usize], steps: Option<usize>) -> String {
    let steps = match steps {
        None => String::new(),
        Some(1) => " and 1 step".into(),
        Some(steps) => format!(" and {steps} steps"),
    };
    format!("{} cells{steps}", grid_name(cells))
}

/// Ten significant digits, which is more than any grid gives.
fn precise(value: f64) -> String {
    match value.abs() {
        0.0 => "0".into(),
        1e-3..1e6 => format!("{value:.*}", (9.0 - value.abs().log10().floor()) as usize),
        _ => format!("{value:.9e}"),
    }
}

impl Solved {
    pub fn draw(&self, markup: Markup) -> String {
        statement(&self.model.name, Some(&self.model), markup) + self.tables(markup).as_str()
    }

    pub(crate) fn tables(&self, markup: Markup) -> String {
        let estimate = self.estimate.as_ref().map(|estimate| {
            markup.paragraph(&format!(
                "Estimated largest error in u{}: {}, from a second grid of {}.",
                self.time().map_or(String::new(), |t| format!(" at t = {}", short(t))),
                scientific(estimate.max),
                grid_and_steps(&estimate.from.cells, estimate.from.steps)
            ))
        });
        let saves = self.history.as_ref().map(|history| self.saves(history).draw(markup));
        self.across_the_layers(markup)
            + self.at_points().draw(markup).as_str()
            + saves.unwrap_or_default().as_str()
            + estimate.unwrap_or_default().as_str()
            + self.doubts().iter().map(|it| markup.paragraph(it)).collect::<String>().as_str()
    }

    /// What the grids step over, and what follows from that.
    pub fn doubts(&self) -> Vec<String> {
        let mut doubts: Vec<String> = self.unresolved.iter().map(|it| it.sentence()).collect();
        if !doubts.is_empty() {
            doubts.push("So this u may be far off, and its error cannot be estimated.".into());
        }
        doubts
    }

    /// The middle grid line across the layers, and the interfaces on it.
    fn across_the_layers(&self, markup: Markup) -> String {
        let Solution { cells, problem, values, .. } = &self.solution;
        let (normal, n, positions) = (problem.normal, cells[problem.normal], &self.sites.positions);
        let stride = |axis: usize| cells[..axis].iter().map(|count| count + 1).product::<usize>();
        let others = || (0..cells.len()).filter(|&axis| axis != normal);
        let middle: usize = others().map(|axis| cells[axis] / 2 * stride(axis)).sum();
        let line: Vec<(usize, f64)> =
            others().map(|axis| (axis, positions[axis][cells[axis] / 2])).collect();

        let step = if n <= 2 * SHOWN_CELLS { 1 } else { n.div_ceil(SHOWN_CELLS) };
        let shown = || (0..n).step_by(step).chain([n]);
        let on_line = |all: &[f64]| {
            shown().map(|index| Some(all[middle + index * stride(normal)])).collect::<Vec<_>>()
        };
        let (name, places) =
            (axis_name(problem, normal), shown().map(|it| Some(positions[normal][it])));
        let nodes = Table::default()
            .numbers(name, &format!("${name}$"), places, precise)
            .numbers("u", "$u$", on_line(values), precise)
            .numbers("flux", "flux", on_line(&self.fluxes.at_nodes), precise);

        let grid = grid_and_steps(cells, self.history.as_ref().map(|history| history.steps));
        let mut intro = format!("Scheme: {}, on {grid}.", self.scheme);
        let place: Vec<String> =
            line.iter().map(|&(axis, at)| format!("{} = {at:.6}", self.axes()[axis])).collect();
        intro += &match (place.is_empty(), self.time().map(short)) {
            (true, None) => String::new(),
            (true, Some(t)) => format!(" This is u at t = {t}."),
            (false, None) => format!(" The line {} is shown.", place.join(", ")),
            (false, Some(t)) => format!(" The line {} is shown, at t = {t}.", place.join(", ")),
        };
        if step > 1 {
            intro += &format!(" One node in {step} is shown; --format csv prints them all.");
        }
        if problem.is_curved() {
            intro += &format!(
                " The flux is along {name} at a node, and along the normal at an interface, \
                 whose left is where its level set is negative."
            );
        }
        markup.paragraph(&intro)
            + nodes.draw(markup).as_str()
            + self.interfaces_on(&line).draw(markup).as_str()
    }

    /// `line` has the position on each axis but the normal one.
    fn interfaces_on(&self, line: &[(usize, f64)]) -> Table {
        let (problem, positions) = (&self.solution.problem, &self.sites.positions);
        let is_on = |trace: &&Trace| {
            line.iter().all(|&(axis, at)| {
                (trace.point[axis] - at).abs() < 1e-6 * (positions[axis][1] - positions[axis][0])
            })
        };
        let mut met: Vec<&Trace> =
            self.fluxes.at_interfaces.iter().flatten().filter(is_on).collect();
        let place = |trace: &Trace| trace.point[problem.normal];
        met.sort_by(|one, other| place(one).total_cmp(&place(other)));
        // A curve through a node is met there by the lines of every axis.
        let cell = positions[problem.normal][1] - positions[problem.normal][0];
        met.dedup_by(|one, other| problem.is_curved() && place(one) - place(other) < 1e-6 * cell);
        let column = |get: &dyn Fn(&Trace) -> f64| -> Vec<_> {
            met.iter().map(|trace| Some(get(trace))).collect()
        };
        Table::default()
            .numbers("interface", "interface", column(&place), precise)
            .numbers("u left", "$u^-$", column(&|trace| trace.u[0]), precise)
            .numbers("u right", "$u^+$", column(&|trace| trace.u[1]), precise)
            .numbers("flux left", "$\\mathrm{flux}^-$", column(&|trace| trace.flux[0]), precise)
            .numbers("flux right", "$\\mathrm{flux}^+$", column(&|trace| trace.flux[1]), precise)
    }

    fn at_points(&self) -> Table {
        let numbers = (1..=self.points.len() as u64).map(Some);
        let coordinate = |table: Table, axis: usize| {
            let (name, places) = (
                axis_name(&self.solution.problem, axis),
                self.points.iter().map(|it| Some(it.at[axis])),
            );
            table.numbers(name, &format!("${name}$"), places, short)
        };
        let readings = self.readings();
        (0..self.axes().len())
            .fold(Table::default().counts("point", "point", numbers), coordinate)
            .numbers("u", "$u$", readings.iter().map(|it| Some(it.u)), precise)
            .numbers("flux", "flux", readings.iter().map(|it| Some(it.flux)), precise)
    }

    fn saves(&self, history: &History) -> Table {
        let column = |get: &dyn Fn(&Save) -> Option<f64>| -> Vec<_> {
            history.saves.iter().map(get).collect()
        };
        let at_point = |table: Table, index: usize| {
            let heading = format!("u at point {}", index + 1);
            let values = column(&|save| Some(save.moment.readings[index].u));
            table.numbers(&heading, &heading, values, precise)
        };
        let ranges = Table::default()
            .numbers("t", "$t$", column(&|save| Some(save.moment.t)), short)
            .numbers("least u", "least $u$", column(&|save| Some(save.range[0])), precise)
            .numbers("greatest u", "greatest $u$", column(&|save| Some(save.range[1])), precise);
        let errors = column(&|save| save.error_estimate);
        let table = (0..self.points.len()).fold(ranges, at_point);
        table.numbers("estimated error", "estimated error", errors, scientific)
    }
}
