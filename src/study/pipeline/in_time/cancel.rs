//! Lets the order in space show through an integrator of lower order.
//!
//! Steps short enough for that would number N² for backward Euler. Instead each grid is also run
//! with half of its steps, and Richardson's extrapolation removes the leading error in time. It
//! removes nothing that depends on the grid alone, and time alone is judged by itself.

use crate::study::fit::slope;
use crate::study::measure::{Batch, Grid, Measured, Meter, Runner};
use crate::study::row::Row;

/// On the grids, the error in time may fall this far short of its order.
const SHORTFALL: f64 = 0.6;

/// Gives `meter` the extrapolated output for each grid. `pairs` must keep every output.
pub(in crate::study::pipeline) fn run(
    order: f64,
    grids: &[Grid],
    meter: &Meter<'_>,
    pairs: &Meter<'_>,
    runner: &mut Runner<'_>,
) -> Batch {
    let halved = |grid: Grid| Grid { steps: grid.steps.map(|steps| steps.div_ceil(2)), ..grid };
    let batch: Vec<Grid> = grids.iter().flat_map(|&grid| [grid, halved(grid)]).collect();
    let (mut results, mut outputs) = (runner(pairs, &batch)?.into_iter(), pairs.take_kept());
    let mut output = |grid: Grid| {
        let result = results.next()?;
        let index = outputs.iter().position(|(own, _)| *own == grid);
        Some(
            index.map(|index| outputs.swap_remove(index).1).ok_or(result.err().unwrap_or_default()),
        )
    };
    let extrapolated = |&grid: &Grid| {
        let pair = match output(grid)? {
            Ok(full) => output(halved(grid))?.map(|half| (full, half)),
            Err(cause) => Err(cause),
        };
        let ratio = grid.steps? as f64 / halved(grid).steps? as f64;
        Some(pair.and_then(|(full, half)| {
            let (written, gain) = (full.measured, (ratio.powf(order) - 1.0).recip());
            let change = full.less(&half).and_then(|change| change.errors[0]).unwrap_or(0.0);
            let computed = full.beyond(&half, gain).ok_or("its points changed with the steps")?;
            let mut compared = meter.compare(grid, computed)?;
            compared.measured.cancelled = gain * change;
            compared.measured.precision = written.precision;
            compared.measured.coordinate_precision = written.coordinate_precision;
            Ok(meter.record(grid, compared))
        }))
    };
    Ok(grids.iter().map_while(extrapolated).collect())
}

/// A term such as Δt/h cancels too, and has the right order on any one grid. It shows in how the
/// cancelled error falls on the finest of the grids asked for.
pub(in crate::study::pipeline) fn grows_with_the_grid(
    order: f64,
    rows: &[Row],
    runs: &[Measured],
) -> Option<String> {
    let sample =
        |(row, run): (&Row, &Measured)| Some([-(row.steps? as f64).ln(), run.cancelled.ln()]);
    let samples: Vec<[f64; 2]> = rows.iter().zip(runs).filter_map(sample).collect();
    let orders = samples.last_chunk::<3>()?.windows(2).map(slope);
    let (best, finest) = (orders.reduce(f64::max)?, rows.last()?);
    let matters = runs.last()?.cancelled > finest.error_max?.max(finest.round_off);
    (matters && best < order - SHORTFALL).then(|| {
        format!(
            "The error in time grows as the grid is refined: where both are refined, its order is at most {best:.2}, not {order}. \
             Look for a term in Δt/h, such as a flux taken from the step before."
        )
    })
}
