//! The paper's analysis of an interface, measured grid by grid.

use serde::{Deserialize, Serialize};

use crate::solver::line::analysis::CutCell;
use crate::solver::{Manufactured, Scheme, SolveError};

/// One interface on one grid. A node with a Dirichlet value has no truncation error.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Explanation {
    /// Counted from 1.
    pub interface: usize,
    pub n: usize,
    pub h: f64,
    pub phase: f64,
    pub t_left: Option<f64>,
    pub t_right: Option<f64>,
    pub predicted_t_left: f64,
    pub predicted_t_right: f64,
    /// `h_l T_j + h_r T_{j+1}`.
    pub weighted_sum: Option<f64>,
    /// The maximum norms of `A⁻¹ T_j e_j`, of `A⁻¹ T_{j+1} e_{j+1}` and of their sum.
    pub effect_left: f64,
    pub effect_right: f64,
    pub effect_sum: f64,
    /// The scheme's relative error for the second-kind Green's function.
    pub green_error: f64,
}

/// Analyses one interface of a 1D problem, given u_xx on each side of it.
pub(crate) fn explain(
    manufactured: &Manufactured,
    index: usize,
    curvatures: [f64; 2],
    n: usize,
) -> Result<Explanation, SolveError> {
    let cut = CutCell::new(manufactured, n, Scheme::Improved, index)
        .ok_or_else(|| SolveError::Invalid("the analysis is of an interface in 1D".into()))?;
    let ([t_left, t_right], [left_width, right_width]) = (cut.truncation()?, cut.widths());
    let [predicted_t_left, predicted_t_right] = cut.predicted_truncation(curvatures)?;
    let [effect_left, effect_right, effect_sum] = cut.effects()?;
    let [start, end] = manufactured.problem.domain[0];
    Ok(Explanation {
        interface: index + 1,
        n,
        h: (end - start) / n as f64,
        phase: manufactured.problem.phases(n).nth(index).unwrap_or(0.0),
        t_left,
        t_right,
        predicted_t_left,
        predicted_t_right,
        weighted_sum: t_left
            .zip(t_right)
            .map(|(left, right)| left_width * left + right_width * right),
        effect_left,
        effect_right,
        effect_sum,
        green_error: cut.green_error()?,
    })
}
