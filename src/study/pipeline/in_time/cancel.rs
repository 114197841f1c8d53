//! Lets the order in space show through an integrator of lower order.
//!
//! Steps short enough for that would number N² for backward Euler. Instead each grid is also run
//! with half of its steps, and Richardson's extrapolation removes the leading error in time. It
//! removes nothing that depends on the grid alone, and time alone is judged by itself.

use crate::study::measure::{Batch, Grid, Meter, Runner};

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
            let computed = full.beyond(&half, gain).ok_or("its points changed with the steps")?;
            let mut compared = meter.compare(grid, computed)?;
            compared.measured.precision = written.precision;
            compared.measured.coordinate_precision = written.coordinate_precision;
            Ok(meter.record(grid, compared))
        }))
    };
    Ok(grids.iter().map_while(extrapolated).collect())
}
