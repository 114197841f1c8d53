//! Which layers, interfaces and faces a solver's error comes from.

use super::culprit::{Condition, Culprit, Place, Tolerance, Unclear};
use super::findings::{Diagnosis, LargestError, Source};
use super::wording;
use crate::solver::Problem;
use crate::study::measure::Compared;

/// With this share of the error, the steps in time explain it all: the share is an extrapolation.
const ALL_FROM_TIME: f64 = 0.5;

/// What a study that does not pass has seen.
pub(crate) struct Symptoms<'a> {
    /// The cells across the layers, on the grid of `output`.
    pub n: usize,
    pub output: &'a Compared,
    /// Otherwise it is inconclusive, and the solver may be right.
    pub fails: bool,
    /// Where the error is made, if it falls wrongly as the grid is refined. Empty if that cannot be sought.
    pub in_space: Option<Result<Vec<Culprit>, Unclear>>,
    pub tolerance: Tolerance,
    /// If the order in time alone is too low, the error that the steps make on this grid.
    pub error_of_steps: Option<f64>,
}

/// `None` if the output has no error.
pub(crate) fn locate(problem: &Problem, symptoms: Symptoms<'_>) -> Option<Diagnosis> {
    let Symptoms { n, output, fails, in_space, tolerance, error_of_steps } = symptoms;
    let size = |index: &usize| output.errors[*index].abs();
    let index = (0..output.errors.len()).max_by(|a, b| size(a).total_cmp(&size(b)));
    let index = index.filter(|index| size(index) > 0.0)?;
    let point: Vec<f64> = output.coordinates.iter().map(|axis| axis[index]).collect();
    let [x, y, z] = [0, 1, 2].map(|axis| point.get(axis).copied().unwrap_or(0.0));
    let layer = problem.layer_of([x, y, z]);

    let culprits = match (error_of_steps.map(|error| error / size(&index)), in_space) {
        (Some(share), Some(in_space)) if share < ALL_FROM_TIME => {
            Ok(with_time(in_space.unwrap_or_default(), share))
        }
        (Some(_), _) => Ok(with_time(Vec::new(), 1.0)),
        (None, Some(Ok(culprits))) if !culprits.iter().take(1).all(Culprit::is_a_layer) => {
            Ok(culprits)
        }
        (None, _) if tolerance == Tolerance::Likely => Err(Unclear::Tolerance),
        (None, Some(_)) if tolerance == Tolerance::Possible && !fails => Err(Unclear::Tolerance),
        (None, in_space) => in_space.unwrap_or(Ok(Vec::new())),
    };
    let largest = wording::largest(problem, [x, y, z], layer, n);
    let mut summary = match &culprits {
        Ok(culprits) if culprits.is_empty() => format!("The error is {largest}."),
        Ok(culprits) => format!("{} It is {largest}.", wording::origin(problem, culprits, fails)),
        Err(unclear) => format!("The error is {largest}. {}", wording::excuse(*unclear)),
    };
    let may_be_anywhere =
        |culprits: &Vec<Culprit>| culprits.is_empty() || culprits.iter().any(Culprit::is_a_layer);
    if tolerance != Tolerance::Unlikely && culprits.as_ref().is_ok_and(may_be_anywhere) {
        summary += wording::TOLERANCE;
    }
    let mut sources: Vec<Source> = culprits.iter().flatten().flat_map(sources).collect();
    sources.sort_by(|one, other| other.share.total_cmp(&one.share));
    Some(Diagnosis { largest_error: LargestError { point, layer: layer + 1 }, sources, summary })
}

fn with_time(mut culprits: Vec<Culprit>, share: f64) -> Vec<Culprit> {
    culprits.iter_mut().for_each(|culprit| culprit.share *= 1.0 - share);
    let before = culprits.partition_point(|culprit| culprit.share > share);
    culprits.insert(before, Culprit { places: vec![Place::Time], share, condition: None });
    culprits
}

/// Places that cannot be told apart share alike.
fn sources(culprit: &Culprit) -> impl Iterator<Item = Source> {
    let condition = culprit.condition.map(|condition| match condition {
        Condition::Jump => "jump",
        Condition::FluxJump => "flux_jump",
        Condition::Beta => "beta",
    });
    let holds_it = |place: &Place| culprit.places.len() == 1 || matches!(place, Place::Layer(_));
    culprit.places.iter().map(move |place| Source {
        place: place.name(),
        share: culprit.share / culprit.places.len() as f64,
        condition: condition.filter(|_| holds_it(place)).map(Into::into),
    })
}
