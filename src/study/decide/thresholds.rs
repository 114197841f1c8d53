//! The numbers in the rules, each with the wrong verdict that it guards against.

/// Against a wrong `exact`: however ill-conditioned the problem, a larger relative error is not one.
pub(super) const EXACT_AT_MOST: f64 = 1e-7;

/// Against a `pass` that ignores one bad grid: its error constant may be this many times the
/// largest in the fit. Phases alone account for less.
pub(super) const SUSPECT_CONSTANT: f64 = 10.0;
/// Against a wrong `fail` for one unlucky grid: only this many times proves a fault.
pub(super) const WRONG_CONSTANT: f64 = 100.0;

/// Against a wrong `fail` on grids that lie close together: the error should have fallen by this
/// much before it is said to stall, and it fell by less than the second factor at each step.
pub(super) const STALL_SPAN: f64 = 6.0;
pub(super) const STALL_FALL: f64 = 1.3;

/// Against a false alarm where errors scatter: a fading term lifts the slope of a correct solver by
/// up to this much, and the scatter hides that it fades.
pub(super) const SCATTER_HEADROOM: f64 = 0.5;

/// Against a `pass` for a solver that stops solving on fine grids: the error may sink to round-off
/// only where its order has brought it within this factor of that level.
pub(super) const SUDDEN_DROP: f64 = 300.0;

/// Against advice to refine at a floor: steps with less than this share of the expected order level
/// off, if the last has less than the second share.
pub(super) const LEVELLING: f64 = 0.6;
pub(super) const LEVEL: f64 = 0.3;

/// Against advice to use `--fitted` where phases merely scatter: a solver that needs it loses at
/// least this much of its order on other grids.
pub(super) const UNFITTED_LOSS: f64 = 0.45;

/// Against a false alarm on irregular meshes, where the largest error of correct elements has a
/// factor log h and jumps with the worst cell: its tolerance is this many times wider, up to the
/// second number. A fault in a few cells costs a whole order.
pub(super) const IRREGULAR_WIDENING: f64 = 2.5;
pub(super) const IRREGULAR_TOLERANCE: f64 = 0.5;

/// Against silence about an order that is not the expected one, though nothing fails by it.
pub(super) const OTHER_ORDER: f64 = 0.6;
