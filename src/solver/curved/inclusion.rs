//! Inclusions of high β. The level of u in one is set by a net flux that must cancel, so every error
//! in its fluxes is magnified by the contrast.

use super::crossing::crossings;
use super::grid::Grid;
use crate::solver::Problem;

impl Problem {
    /// Of the pieces of layers that touch no Dirichlet face, the one whose β most exceeds that
    /// around it: its layer, and that ratio. The pieces are those that a grid of `n` cells shows.
    pub(crate) fn stiffest_inclusion(&self, n: usize) -> Option<(usize, f64)> {
        let grid = Grid::new(self, &vec![n; self.dimensions()]).ok()?;
        let (numbers, mut pieces) = pieces(&grid);
        for at in crossings(self, &grid).ok()? {
            let betas = [at.betas[0], self.interfaces[at.interface].constant_k() * at.betas[1]];
            for side in 0..2 {
                let piece = &mut pieces[numbers[at.slots[side]]];
                piece.inside += betas[side];
                piece.around += betas[1 - side];
            }
        }
        let floating = pieces.iter().filter(|piece| !piece.held && piece.around > 0.0);
        let contrasts = floating.map(|piece| (piece.layer, piece.inside / piece.around));
        contrasts.max_by(|one, other| one.1.total_cmp(&other.1))
    }
}

/// A connected part of a layer.
struct Piece {
    layer: usize,
    /// Whether it touches a Dirichlet face.
    held: bool,
    /// The sums of β on each side of its crossings.
    inside: f64,
    around: f64,
}

/// The number of each slot's piece, and the pieces.
fn pieces(grid: &Grid) -> (Vec<usize>, Vec<Piece>) {
    let (lattice, mut pieces) = (grid.lattice, Vec::new());
    let mut numbers = vec![usize::MAX; lattice.size()];
    for first in grid.rows().flat_map(|row| row.slot..row.slot + grid.nodes(0).len()) {
        if numbers[first] != usize::MAX {
            continue;
        }
        let mut piece = Piece { layer: grid.layer(first), held: false, inside: 0.0, around: 0.0 };
        let mut waiting = vec![first];
        numbers[first] = pieces.len();
        while let Some(place) = waiting.pop().map(|slot| lattice.place(slot)) {
            piece.held |= !lattice.is_inner(place);
            for slot in lattice.offsets().filter_map(|step| grid.node_in(piece.layer, place, step))
            {
                if std::mem::replace(&mut numbers[slot], pieces.len()) == usize::MAX {
                    waiting.push(slot);
                }
            }
        }
        pieces.push(piece);
    }
    (numbers, pieces)
}
