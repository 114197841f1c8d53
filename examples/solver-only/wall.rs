//! Heat loss through a wall of brick and mineral wool, with the solver alone.

use jumpwise::solver::{Boundary, Face, Interface, Layer, Problem, SolveError};

fn main() -> Result<(), SolveError> {
    // Air at 20 °C inside and −5 °C outside. A Robin value is h times the air's temperature.
    let wall = Problem::new(&[[0.0, 0.32]], Layer::new(0.8))
        .then(Interface::at(0.2).resistance(0.01), Layer::new(0.04))
        .boundary(Face::Left, Boundary::robin(8.0, 8.0 * 20.0))
        .boundary(Face::Right, Boundary::robin(25.0, 25.0 * -5.0));

    let joint = wall.solve(&[50])?.fluxes()?.at_interfaces[0][0];
    let loss = -joint.flux[0];
    println!("{loss:.3} W/m² are lost; the joint is at {:.2} and {:.2} °C", joint.u[0], joint.u[1]);

    let resistances_in_series = 1.0 / 8.0 + 0.2 / 0.8 + 0.01 + 0.12 / 0.04 + 1.0 / 25.0;
    assert!((loss - 25.0 / resistances_in_series).abs() < 1e-12);
    Ok(())
}
