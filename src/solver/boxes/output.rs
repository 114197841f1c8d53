//! Unknowns → the values at every node, in the order that a solution has them.

use super::grid::Grid;
use super::shape::{Place, Shape, row};
use crate::solver::SolveError;
use crate::solver::largest;
use crate::solver::memory::zeros;
use crate::solver::sample::Quantity;

/// The values at the grid's nodes, and at the hidden ones.
pub(super) fn nodal_values(
    grid: &Grid<'_>,
    unknowns: Vec<f64>,
) -> Result<[Vec<f64>; 2], SolveError> {
    let whole = grid.whole();
    let mut values = zeros(whole.size());
    let batches = whole.update(
        &mut values,
        #[inline(always)]
        |first, batch| {
            let (mut nodes, mut hidden) = (vec![0.0; grid.positions.len()], Vec::new());
            for (index, values) in (first..).zip(batch.chunks_exact_mut(whole.len)) {
                fill_line(grid, &unknowns, whole.place_in_order(index), &mut nodes)?;
                for (run, range) in grid.mesh.runs.iter().zip(&grid.runs) {
                    match run.hidden {
                        true => hidden.push(nodes[range.start]),
                        false => values[run.grid_nodes()].copy_from_slice(&nodes[range.clone()]),
                    }
                }
            }
            if largest(&[largest(batch), largest(&hidden)]).is_finite() {
                Ok(hidden)
            } else {
                Err(SolveError::Overflow)
            }
        },
    );
    drop(unknowns);
    let hidden = batches.into_iter().collect::<Result<Vec<_>, _>>()?.concat();
    Ok([with_x_fastest(grid, values), hidden])
}

/// Where two Dirichlet faces meet, the end of the line has the last word.
#[inline(always)]
fn fill_line(
    grid: &Grid<'_>,
    unknowns: &[f64],
    node: Place,
    values: &mut [f64],
) -> Result<(), SolveError> {
    let line = grid.line(node);
    if let Some((span, index)) =
        grid.spans.iter().zip(node).find(|(span, index)| !span.free().contains(index))
    {
        let face = 2 * span.axis + usize::from(index > 0);
        grid.sample(line, |layer| Quantity::BoundaryValue { face, layer }, values)?;
    } else {
        let place = [0, 1].map(|axis| node[axis] - grid.spans[axis].free().start);
        let scaled = row(unknowns, grid.shape.len, grid.shape.slot(place))
            .iter()
            .zip(&grid.scales[grid.free.clone()]);
        for (value, (unknown, scale)) in values[grid.free.clone()].iter_mut().zip(scaled) {
            *value = unknown * scale;
        }
    }
    for end in (0..2).filter(|&end| grid.fixed[end]) {
        [_, values[grid.end_node(end)]] = grid.end_data(line, end)?;
    }
    Ok(())
}

/// Reorders values that are stored line by line.
pub(super) fn with_x_fastest(grid: &Grid<'_>, lines: Vec<f64>) -> Vec<f64> {
    let Shape { len, counts: [first, second] } = grid.whole();
    // The rows along x, and the strides of y and z among the lines.
    let (counts, strides) = match grid.problem.normal {
        0 => return lines,
        1 => ([len, second], [1, len * first]),
        _ => ([second, len], [len * first, 1]),
    };
    let (rows, mut values) = (Shape { len: first, counts }, zeros(lines.len()));
    rows.update(&mut values, |start, batch| {
        for (index, row) in (start..).zip(batch.chunks_exact_mut(first)) {
            let [y, z] = rows.place_in_order(index);
            let sources = lines[y * strides[0] + z * strides[1]..].iter().step_by(len);
            row.iter_mut().zip(sources).for_each(|(value, source)| *value = *source);
        }
    });
    values
}
