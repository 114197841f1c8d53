//! `jumpwise mms`: derive, solve across grids, judge the order.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use clap::Args;
use jumpwise_mms::{Case, Model};

use super::Failure;
use super::conduct::Conductor;
use super::derive_flags::DeriveFlags;
use super::inputs::{self, ProblemFlags};
use super::options::{self, SchemeName};
use super::own_solver::{CaseSolver, OwnSolver, SolverFlags};
use super::results::{OutputFlags, Results};
use super::solver_output::{self, OutputError, Reading};
use super::study_flags::{self, StudyFlags};
use crate::formulas;
use crate::report::files;
use crate::report::plot::Picture;
use crate::report::record::{self, Record, Status};
use crate::report::studies::Report;
use crate::solver::Manufactured;
use crate::study::explain::{Explanation, explain};
use crate::study::pipeline::existing::Existing;
use crate::study::{Computed, Outcome, Study, plan};

pub(super) const EXAMPLES: &str = "\
Examples:
  jumpwise mms --u-left 'sin(5x)' --u-right 'cos(3x)'
  jumpwise mms --u-left 'sin(k x) cos(y)' --u-right 'x y^2' --beta-right 1000 --param k=5
  jumpwise mms --level-set 'x^2+y^2-1/4' --domain -1,1 --u-left 'exp(x) cos(y)' --u-right 0
  jumpwise mms --u-left 'sin(5x - t)' --u-right 'cos(3x) exp(-t)' --end-time 1 --norm max,flux
  jumpwise mms example-1 example-3 --out report.html --out junit.xml
  jumpwise mms example-1 --solver 'python3 examples/solver.py {problem.py} {n} {out}'";

/// `--explain` covers this many interfaces, from the left.
const EXPLAINED_INTERFACES: usize = 8;

/// A page shows the finest grid of at most this many cells a side, by dimension.
const PICTURED_CELLS: [usize; 3] = [128, 64, 32];

#[derive(Args)]
pub(super) struct Arguments {
    /// A case file, a folder of them or a built-in name. With none, the flags give the problem
    #[arg(value_name = "CASE")]
    cases: Vec<PathBuf>,
    #[command(flatten)]
    problem: ProblemFlags,
    #[command(flatten)]
    derivation: DeriveFlags,
    /// Cells on each axis, such as 32,64,128 or 20x10,40x20 [default: to suit the problem and the order]
    #[arg(long, value_name = "N,…", value_delimiter = ',', value_parser = options::cells, help_heading = "Study")]
    grids: Vec<Vec<usize>>,
    /// Show the paper's analysis of the truncation errors beside each interface (1D)
    #[arg(long, conflicts_with = "solver", help_heading = "Study")]
    explain: bool,
    /// Judge outputs that exist already, one for each mesh and in any order. Nothing is run
    #[arg(long, value_name = "FILE", num_args = 1.., help_heading = "Your own solver",
          conflicts_with_all = ["solver", "scheme", "grids", "explain", "steps"])]
    results: Vec<PathBuf>,
    #[command(flatten)]
    study: StudyFlags,
    #[command(flatten)]
    solver: SolverFlags,
    #[command(flatten)]
    output: OutputFlags,
    /// Save the problem and the study flags as a new case file
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    save_case: Option<PathBuf>,
}

pub(super) fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let sources = [&arguments.cases[..], &arguments.results].concat();
    let mut results = Results::new(&arguments.output, &sources)?;
    let solver = arguments.solver.parse()?;
    if arguments.solver.u_column.is_some() && solver.is_none() && arguments.results.is_empty() {
        return Err(Failure::new("--u-column is for --solver or --results"));
    }
    let inputs = arguments.problem.or_cases(&arguments.cases)?;
    let several = inputs.len() > 1;
    if several && arguments.save_case.is_some() {
        return Err(Failure::new(format!(
            "--save-case saves one case, and there are {}",
            inputs.len()
        )));
    }
    if several && !arguments.results.is_empty() {
        return Err(Failure::new(format!(
            "--results are of one case, and there are {}",
            inputs.len()
        )));
    }
    let readable: Vec<Case> = inputs.iter().flat_map(|input| &input.case).cloned().collect();
    let mut models = Case::derive_all(&readable, &arguments.derivation.deriver()?).into_iter();
    for input in inputs {
        let report = input.case.and_then(|case| {
            let model =
                models.next().ok_or_else(|| Failure::new("the derivation gave no result"))??;
            Job::new(arguments, case, &model, solver.as_ref(), results.wants_pictures())?
                .report(model)
        });
        results.add(match report {
            Err(failure) if several => {
                failure.clone().within(&input.name).show();
                Record::error(&input.name, failure.in_short()).into()
            }
            report => report?,
        })?;
    }
    results.finish()
}

/// One case's study.
struct Job<'a> {
    arguments: &'a Arguments,
    case: Case,
    manufactured: Manufactured,
    study: Study,
    scheme: SchemeName,
    solver: Option<CaseSolver<'a>>,
    /// From coarse to fine.
    asked: Vec<usize>,
    /// The grid that the page shows.
    pictured: Option<usize>,
}

impl<'a> Job<'a> {
    fn new(
        arguments: &'a Arguments,
        mut case: Case,
        model: &Model,
        solver: Option<&'a OwnSolver>,
        wants_picture: bool,
    ) -> Result<Self, Failure> {
        let manufactured = formulas::manufactured(model)?;
        let (grids, proportions) = grids_across(&arguments.grids, model)?;
        if !proportions.is_empty() && (solver.is_some() || arguments.save_case.is_some()) {
            return Err(Failure::new(
                "--solver and --save-case take grids with the same cells on each axis",
            ));
        }
        let settings = case.study_mut();
        settings.grids = grids.or(settings.grids.take());
        settings.u_column = arguments.solver.u_column.clone().or(settings.u_column.take());
        arguments.study.apply(settings);
        let (study, scheme) = study_flags::study(settings)?;
        // Results bring their own meshes, whatever grids the case has for a solver.
        let fitted = study.fitted && arguments.results.is_empty();
        let study = Study { proportions, fitted, ..study };

        let dimensions = model.domain.len();
        if arguments.explain
            && (dimensions > 1 || model.interfaces.is_empty() || scheme != SchemeName::Improved)
        {
            return Err(Failure::new(
                "--explain analyses the improved scheme, at an interface in 1D",
            ));
        }
        if arguments.explain && manufactured.problem.time.is_some() {
            return Err(Failure::new(
                "--explain analyses a steady problem, and this one is in time",
            ));
        }
        let asked = plan::asked(&study, &manufactured.problem)?;
        let pictured = asked
            .iter()
            .rfind(|&&n| n <= PICTURED_CELLS[dimensions - 1])
            .or(asked.first())
            .copied()
            .filter(|_| wants_picture);
        let solver = solver.map(|solver| solver.for_case(&case, model)).transpose()?;
        Ok(Self { arguments, case, manufactured, study, scheme, solver, asked, pictured })
    }

    fn report(self, model: Model) -> Result<Report, Failure> {
        inputs::show_warnings(&model);
        if let Some(path) = &self.arguments.save_case {
            save(&self.case, path)?;
        }
        let conductor = Conductor {
            name: Some(self.case.name()),
            study: &self.study,
            manufactured: &self.manufactured,
            solver: self.solver.as_ref().map(|solver| (solver, self.arguments.solver.jobs.get())),
            pictured: self.pictured,
        };
        let has_results = !self.arguments.results.is_empty();
        let (mut outcome, picture) =
            if has_results { self.judge_results(&model)? } else { conductor.run()? };
        if let Some(contradictions) = inputs::contradictions(&model) {
            outcome.fail_for(contradictions);
        }
        let record = Record {
            scheme: Some(
                if self.solver.is_some() || has_results { "external" } else { self.scheme.name() }
                    .into(),
            ),
            solver: self.arguments.solver.solver.clone(),
            problem: Some(record::describe(&self.case, &model)),
            explain: if self.arguments.explain { self.explain(&model)? } else { Vec::new() },
            ..Record::new(&model.name, &outcome)
        };
        Ok(Report { record, model: Some(model), picture })
    }

    fn judge_results(&self, model: &Model) -> Result<(Outcome, Option<Picture>), Failure> {
        let u_column = self.case.study().u_column.as_deref();
        let reading = Reading { model, u_column, python: self.arguments.solver.python.as_deref() };
        let (mut existing, mut read) =
            (Existing::new(&self.study, &self.manufactured)?, HashSet::new());
        for given in &self.arguments.results {
            // The pieces of a parallel run all lead to the file that lists them.
            let path = solver_output::locate(given).unwrap_or_else(|| given.clone());
            if !read.insert(path.clone()) {
                continue;
            }
            let name = path.display().to_string();
            let computed = match reading.read(&path, None) {
                Ok(output) => output.computed,
                // That is the solver's fault, and any other is the file's.
                Err(error @ OutputError::NotFinite(_)) => Err::<Computed, _>(error).into(),
                Err(error) => return Err(Failure::new(error.to_string()).within(&name)),
            };
            existing.add(Some(name), computed)?;
        }
        let dimensions = model.domain.len();
        let pictured = self.pictured.and_then(|_| existing.up_to(PICTURED_CELLS[dimensions - 1]));
        let picture = pictured.map(|(n, compared)| {
            Picture::of_compared(&self.manufactured, &vec![n; dimensions], compared)
        });
        Ok((existing.judge()?, picture))
    }

    fn explain(&self, model: &Model) -> Result<Vec<Explanation>, Failure> {
        let mut explanations = Vec::new();
        for (index, interface) in model.interfaces.iter().enumerate().take(EXPLAINED_INTERFACES) {
            let curvature = |layer: usize| {
                model.layers[layer]
                    .exact
                    .as_ref()
                    .map_or(0.0, |exact| exact.curvature.value_at([interface.at, 0.0, 0.0]))
            };
            for &n in &self.asked {
                explanations.push(explain(
                    &self.manufactured,
                    index,
                    [curvature(index), curvature(index + 1)],
                    n,
                )?);
            }
        }
        Ok(explanations)
    }
}

/// The cells across the layers on each grid, and the proportions of the axes if they differ.
fn grids_across(
    grids: &[Vec<usize>],
    model: &Model,
) -> Result<(Option<Vec<usize>>, Vec<f64>), Failure> {
    let (dimensions, normal) = (model.domain.len(), model.normal as usize);
    let on_each_axis = |cells: &Vec<usize>| match cells.len() {
        1 => Ok(vec![cells[0]; dimensions]),
        axes if axes == dimensions => Ok(cells.clone()),
        axes => Err(Failure::new(format!(
            "--grids has a grid with {axes} axes, and the problem has {dimensions}"
        ))),
    };
    let grids: Vec<Vec<usize>> = grids.iter().map(on_each_axis).collect::<Result<_, _>>()?;
    let Some(finest) = grids.iter().max_by_key(|cells| cells[normal]) else {
        return Ok((None, Vec::new()));
    };
    let mut proportions: Vec<f64> =
        finest.iter().map(|&count| count as f64 / finest[normal] as f64).collect();
    let alike = |cells: &Vec<usize>| {
        cells
            .iter()
            .zip(&proportions)
            .all(|(&count, share)| (cells[normal] as f64 * share).round() == count as f64)
    };
    if !grids.iter().all(alike) {
        return Err(Failure::new("--grids must refine every axis alike, as in 20x10,40x20"));
    }
    if proportions.iter().all(|&share| share == 1.0) {
        proportions.clear();
    }
    Ok((Some(grids.iter().map(|cells| cells[normal]).collect()), proportions))
}

fn save(case: &Case, path: &Path) -> Result<(), Failure> {
    let text = case.to_toml();
    if path.is_file()
        && std::fs::read(path)
            .is_ok_and(|earlier| !earlier.is_empty() && earlier != text.as_bytes())
    {
        return Err(Failure::new(format!("{} exists, and holds something else", path.display()))
            .with_help("remove it, or choose another name"));
    }
    Ok(files::write_all(&[(path.to_owned(), ())], |(), out| out.write_all(text.as_bytes()))?)
}
