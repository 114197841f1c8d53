//! What `solve` is to do, checked before any work.

use jumpwise_mms::Model;
use serde_json::Value;

use super::arguments::Arguments;
use super::outputs::Outputs;
use super::resolution::{Survey, survey};
use crate::cli::options::{Format, SchemeName};
use crate::cli::{Failure, inputs};
use crate::formulas;
use crate::report::record;
use crate::report::solved::{Point, Solved, Unresolved};
use crate::solver::interpolate::Sites;
use crate::solver::second_grid::SecondGrid;
use crate::solver::{Problem, Solution, SolveError};

pub(super) struct Job {
    model: Model,
    /// The problem, as result files record it.
    recorded: Value,
    pub problem: Problem,
    pub scheme: SchemeName,
    pub cells: Vec<usize>,
    pub steps: usize,
    points: Vec<[f64; 3]>,
    pub saves: Vec<f64>,
    pub outputs: Outputs,
    /// There is one if an error estimate is wanted, anything would show it, and it could be true.
    pub second: Option<SecondGrid>,
    pub second_grid_failure: Option<SolveError>,
    unresolved: Vec<Unresolved>,
    /// The least and the greatest u so far in each layer, if a coefficient depends on u.
    ranges: Vec<[f64; 2]>,
}

impl Job {
    pub fn new(arguments: &Arguments) -> Result<Self, Failure> {
        let outputs = Outputs::new(arguments)?;
        let case = inputs::only(arguments.changes.resolve(&arguments.case))?;
        let (model, scheme) = (case.as_stated()?, SchemeName::choose(arguments.scheme, &case)?);
        inputs::show_warnings(&model);
        let problem = formulas::problem(&model)?;
        let (points, saves) = (arguments.points(&problem)?, arguments.saves(&problem)?);
        outputs.check_for(&saves)?;
        let usual = [512 >> problem.dimensions()];
        let cells = problem.check_grid(arguments.n.as_deref().unwrap_or(&usual))?;
        let shown = arguments.format != Format::Csv || outputs.show_the_estimate();
        let steps = arguments.steps.unwrap_or(cells[problem.normal]);
        if problem.time.is_some() {
            problem.check_steps(steps, cells.iter().map(|&count| count as f64 + 1.0).product())?;
        }
        let second = (shown && !arguments.no_estimate)
            .then(|| SecondGrid::new(&problem, &cells, problem.time.map(|_| steps)));
        let mut job = Self {
            recorded: record::describe(&case, &model),
            steps,
            second,
            unresolved: Vec::new(),
            ranges: Vec::new(),
            second_grid_failure: None,
            model,
            problem,
            scheme,
            cells,
            points,
            saves,
            outputs,
        };
        job.survey(false);
        Ok(job)
    }

    /// Looks for what even the finer grid steps over, among the data that depend on u or the rest.
    fn survey(&mut self, of_u: bool) {
        let own = (&self.cells[..], self.problem.time.map(|_| self.steps));
        let second = self.second.iter().map(|grid| (&grid.cells[..], grid.steps));
        let finer = second.fold(own, std::cmp::max);
        let ranges = of_u.then_some(&self.ranges[..]);
        let Survey { unresolved, edges } = survey(&self.model, &self.problem, finer, ranges);
        self.unresolved = unresolved;
        let second = self.second.take().filter(|_| self.unresolved.is_empty());
        self.second = second.map(|it| if of_u { it } else { it.suited_to(&self.problem, &edges) });
    }

    /// Goes on without the second grid, so that the first must resolve the data alone.
    pub fn lose_second_grid(&mut self, cause: SolveError) {
        (self.second, self.second_grid_failure) = (None, Some(cause));
        self.survey(false);
    }

    /// Marks a solution with what is not resolved, over the values that u has taken so far.
    pub fn audit(&mut self, solved: &mut Solved) {
        if self.problem.is_nonlinear() && self.unresolved.is_empty() {
            self.ranges.resize(self.problem.layers.len(), [f64::MAX, f64::MIN]);
            let Solution { values, hidden, mesh, .. } = &solved.solution;
            for (&u, layer) in values.iter().chain(hidden).zip(mesh.nodes().layers) {
                let [low, high] = self.ranges[layer];
                self.ranges[layer] = [low.min(u), high.max(u)];
            }
            self.survey(true);
        }
        if !self.unresolved.is_empty() {
            (solved.estimate, solved.unresolved) = (None, self.unresolved.clone());
            let saves = solved.history.iter_mut().flat_map(|history| &mut history.saves);
            saves.for_each(|save| save.error_estimate = None);
        }
    }

    /// A solution with its fluxes, as yet without an estimate or a history.
    pub fn report(&self, solution: Solution) -> Result<Solved, SolveError> {
        let (fluxes, sites) = (solution.fluxes()?, Sites::new(&solution));
        let points = self.points.iter().map(|&at| Point::new(at, &solution, &sites));
        Ok(Solved {
            points: points.collect::<Result<_, _>>()?,
            model: self.model.clone(),
            problem: self.recorded.clone(),
            scheme: self.scheme.name(),
            solution,
            fluxes,
            sites,
            estimate: None,
            unresolved: Vec::new(),
            history: None,
        })
    }
}
