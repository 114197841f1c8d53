//! Chooses the grids: those asked for, and a plan for extra ones that suits the situation.

mod families;
pub(crate) mod fitted;
pub(crate) mod given;
mod phases;
mod round;
mod scattered;
pub(super) mod time;

pub(super) use round::{Plan, Round, Span};

use super::error::StudyError;
use super::findings::Situation;
use super::settings::Study;
use crate::solver::Problem;

/// From this expected order on, the usual grids would reach round-off or cost too much.
const HIGH_ORDER: f64 = 2.5;

/// The grids asked for, from coarse to fine.
pub(crate) fn asked(study: &Study, problem: &Problem) -> Result<Vec<usize>, StudyError> {
    study.validate_for(problem)?;
    let mut grids = study.grids.clone().unwrap_or_else(|| default_grids(study, problem));
    grids.sort_unstable();
    if study.fitted { fitted::round_down(problem, &grids) } else { Ok(grids) }
}

fn default_grids(study: &Study, problem: &Problem) -> Vec<usize> {
    // The coarsest and the finest, in 1D, 2D and 3D.
    let ranges = match (study.order_of_u() > HIGH_ORDER, problem.time, problem.is_curved()) {
        (true, None, _) => [(8, 512), (8, 128), (6, 48)],
        (true, Some(_), _) => [(8, 256), (8, 64), (4, 32)],
        (false, Some(_), _) => [(16, 1024), (16, 128), (6, 48)],
        (false, None, true) => [(32, 4096), (20, 320), (12, 96)],
        (false, None, false) => [(32, 4096), (16, 512), (16, 128)],
    };
    let (coarsest, finest) = ranges[problem.dimensions() - 1];
    std::iter::successors(Some(coarsest), |n| Some(2 * n)).take_while(|&n| n <= finest).collect()
}

/// `unstructured` is whether the solver's points lie on no lattice.
pub(super) fn situation(study: &Study, problem: &Problem, unstructured: bool) -> Situation {
    match () {
        () if unstructured || study.any_shape || !problem.domain.is_box() => {
            Situation::Unstructured
        }
        () if problem.is_curved() => Situation::Curved,
        () if study.fitted => Situation::Fitted,
        () if problem.interfaces.is_empty() => Situation::Smooth,
        () => Situation::Phases,
    }
}

pub(super) fn choose<'a>(
    study: &Study,
    problem: &'a Problem,
    situation: Situation,
    span: Span<'a>,
) -> Box<dyn Plan + 'a> {
    match situation {
        _ if study.no_probes => given(problem, span.asked),
        _ if study.fitted => Box::new(fitted::Fitted::new(problem, span)),
        Situation::Curved | Situation::Unstructured => {
            Box::new(scattered::Scattered::new(problem, span, span.asked))
        }
        _ => Box::new(phases::Phases::new(problem, span, span.asked)),
    }
}

pub(super) fn given(problem: &Problem, asked: &[usize]) -> Box<dyn Plan> {
    Box::new(given::Given(asked.iter().map(|&n| problem.phases(n).collect()).collect()))
}
