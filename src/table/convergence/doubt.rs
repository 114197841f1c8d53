//! Why a reading of a column of counts may be wrong, though it is the likeliest.

use super::choices::Content;
use super::counts::{self, Sign, are_consecutive};
use crate::table::column::Column;
use crate::table::heading::Meaning;

/// Irregular counts beyond this are more often a mesher's cells than those of one axis.
const LONG_AXIS: f64 = 1000.0;
/// A whole grid seldom has fewer cells than this on a study's coarsest level.
const SMALL_GRID: f64 = 100.0;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Doubt {
    /// A sentence that names the flag.
    pub(crate) hint: String,
    /// Whether no result should be trusted until it is settled.
    pub(crate) is_strong: bool,
}

impl Doubt {
    pub(crate) fn refusal(&self) -> String {
        format!("its sizes can be read in two ways. {}", self.hint)
    }
}

/// For counts that are taken for N.
pub(super) fn about_one_axis(
    column: Column,
    counts: &[f64],
    sign: Option<Sign>,
    content: Content,
) -> Option<Doubt> {
    let label = column.label();
    let sorted = counts::sorted(counts);
    let (hint, is_strong) = match sign {
        Some(Sign { dimension, is_strong }) => (
            format!(
                "If column {label} counts the cells or unknowns of a whole {dimension}D grid, give \
                 --dimension {dimension}; if those of one axis, --dimension 1."
            ),
            is_strong,
        ),
        None if counts.len() > 2 && are_consecutive(counts) => {
            (format!("If column {label} numbers levels that each halve h, give --ratio 2."), false)
        }
        // Spacings are often given as multiples of the finest, which reverses the grids.
        None if counts.contains(&1.0)
            && !matches!(column.meaning(), Meaning::Count | Meaning::Cells) =>
        {
            // The ratio is that of the rows as they stand, so that it cannot reverse them.
            let ratio = counts.get(1).map_or(1.0, |second| counts[0] / second);
            let is_even = counts::are_proportional(&counts[1..], counts, 1e-9);
            let or_ratio =
                if is_even { format!(" or give --ratio {ratio}") } else { String::new() };
            let hint = format!(
                "If column {label} holds spacings, head it `h`{or_ratio}; if cells, give --dimension 1."
            );
            (hint, content == Content::Values)
        }
        None if sorted[sorted.len() / 2] > LONG_AXIS && !doubles(&sorted) => (
            format!("If column {label} counts the whole of a 2D or 3D grid, give --dimension."),
            false,
        ),
        None => return None,
    };
    Some(Doubt { hint, is_strong })
}

/// For counts that `--dimension` calls the whole grid's. If the flag was given merely because the
/// problem is 2D, a first-order solver would pass for second.
pub(super) fn about_whole_grid(column: Column, counts: &[f64], dimension: u8) -> Option<Doubt> {
    let sorted = counts::sorted(counts);
    let is_named_whole = matches!(column.meaning(), Meaning::Cells | Meaning::Total);
    let is_like_axis = sorted[0] < SMALL_GRID
        && sorted.windows(2).all(|pair| pair[1] <= 2.0 * pair[0])
        && counts::sign_of_whole_grid(counts).is_none();
    (dimension > 1 && !is_named_whole && is_like_axis).then(|| Doubt {
        hint: format!(
            "Column {} grows as the cells along one axis do. If it counts those, leave --dimension \
             out; if the whole grid, confirm that with --size-column {}.",
            column.label(),
            column.index + 1
        ),
        is_strong: true,
    })
}

/// For whole numbers headed `mesh size`, which are taken for h. Lengths mostly come coarsest first.
pub(super) fn about_mesh_size(column: Column, sizes: &[f64]) -> Option<Doubt> {
    let hint = format!(
        "If column {} counts cells, give --dimension; if it is a length, confirm that with --size-column {}.",
        column.label(),
        column.index + 1
    );
    (sizes.is_sorted() || sizes.iter().all(|&size| size > LONG_AXIS))
        .then_some(Doubt { hint, is_strong: true })
}

/// Whether each count is twice the one before, as cells are, or nearly so, as nodes are.
fn doubles(sorted: &[f64]) -> bool {
    sorted.windows(2).all(|pair| (pair[1] - 2.0 * pair[0]).abs() <= 2.0)
}
