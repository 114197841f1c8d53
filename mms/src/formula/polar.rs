//! Polar coordinates, spelled with x, y and z, so that no later stage needs to know of them.

use super::{Axis, Expr, Function, Node, Pair, shape};

pub(super) fn origin(dimensions: usize) -> Vec<Expr> {
    vec![Expr::number(0.0); dimensions]
}

/// The distance from `centre`, which has two or three coordinates.
pub(super) fn radius(centre: &[Expr]) -> Expr {
    let square = |axis| shape::power(offset(centre, axis), Expr::number(2.0));
    Node::Call(Function::Sqrt, shape::sum((0..centre.len()).map(square).collect())).into()
}

/// The angle about `centre`, from the direction of x towards that of y.
pub(super) fn angle(centre: &[Expr]) -> Expr {
    Node::Pair(Pair::Atan2, offset(centre, 1), offset(centre, 0)).into()
}

fn offset(centre: &[Expr], axis: usize) -> Expr {
    let coordinate = Node::Coordinate(Axis::ALL[axis]).into();
    if *centre[axis].node() == Node::Number(0.0) {
        return coordinate;
    }
    shape::sum(vec![coordinate, shape::negate(centre[axis].clone())])
}
