//! Shares a lattice's nodes out among the layers, interfaces and faces.
//!
//! An interface or a face takes two nodes on each side that it has. The values at the nearer ones
//! are the least sure, and every equation that holds them then lies in one zone, where they cancel.

use super::lattice::Lattice;
use crate::solver::Problem;
use crate::study::diagnose::Place;

pub(super) struct Zone {
    /// Several, if a layer is too thin for the lattice to tell it from its edges.
    pub places: Vec<Place>,
    pub nodes: Vec<usize>,
}

impl Zone {
    /// The layer whose inside this is.
    pub fn layer(&self) -> Option<usize> {
        if let [Place::Layer(layer)] = self.places[..] { Some(layer) } else { None }
    }

    /// Whether both are edges, and may have a corner in common.
    pub fn meets(&self, other: &Self, problem: &Problem) -> bool {
        let meet = |one: Place, other: Place| match (one, other) {
            (Place::Face(one), Place::Face(other)) => one / 2 != other / 2,
            (Place::Face(face), Place::Interface(_)) | (Place::Interface(_), Place::Face(face)) => {
                problem.is_curved() || face / 2 != problem.normal
            }
            _ => false,
        };
        self.places.iter().any(|&own| other.places.iter().any(|&place| meet(own, place)))
    }

    /// Whether a condition on the flux holds in it.
    pub fn balances_flux(&self, problem: &Problem) -> bool {
        self.places.iter().any(|&place| match place {
            Place::Interface(_) => true,
            Place::Face(face) => problem.boundaries[face].transfer.is_some(),
            Place::Layer(_) | Place::Time => false,
        })
    }
}

/// `layers` has the layer of each of the lattice's nodes, and then of each hidden one.
pub(super) fn zones(problem: &Problem, lattice: &Lattice, layers: &[usize]) -> Vec<Zone> {
    // The places in the order in which the normal axis meets them, and then the other faces.
    let ends = [2 * problem.normal, 2 * problem.normal + 1];
    let mut places = vec![Place::Face(ends[0]), Place::Layer(0)];
    for interface in 0..problem.interfaces.len() {
        places.extend([Place::Interface(interface), Place::Layer(interface + 1)]);
    }
    places.push(Place::Face(ends[1]));
    let last = places.len() - 1;
    let sides = (0..2 * problem.dimensions()).filter(|face| !ends.contains(face));
    places.extend(sides.map(Place::Face));
    let position = |place: Place| match place {
        Place::Layer(layer) => 2 * layer + 1,
        Place::Interface(interface) => 2 * interface + 2,
        _ if place == places[0] => 0,
        _ => (last..places.len()).find(|&index| places[index] == place).unwrap_or(last),
    };

    let mut nodes = vec![Vec::new(); places.len()];
    for (node, &layer) in layers.iter().enumerate() {
        let place = match node < lattice.node_count() {
            true => edge_near(problem, lattice, layers, node),
            false => Some(Place::Interface(layer.saturating_sub(1))),
        };
        nodes[position(place.unwrap_or(Place::Layer(layer)))].push(node);
    }

    let is_thin =
        |index: usize| matches!(places[index], Place::Layer(_)) && nodes[index].is_empty();
    let mut zones: Vec<Zone> = Vec::new();
    for (index, &place) in places.iter().enumerate() {
        // A curved layer need not reach the faces.
        let apart = problem.is_curved() && (index == 1 || index == last);
        let joins = index > 0 && !apart && (is_thin(index) || is_thin(index - 1));
        match zones.last_mut().filter(|_| joins) {
            Some(zone) => {
                zone.places.push(place);
                zone.nodes.extend(&nodes[index]);
            }
            None => zones.push(Zone { places: vec![place], nodes: nodes[index].clone() }),
        }
    }
    zones
}

/// Where an interface meets a face, the face keeps the nodes that its condition bears on: the
/// outermost, and on a Dirichlet face their neighbours too.
fn edge_near(problem: &Problem, lattice: &Lattice, layers: &[usize], node: usize) -> Option<Place> {
    let indices = lattice.indices(node);
    let distance =
        |face: usize| indices[face / 2].abs_diff(face % 2 * lattice.ticks[face / 2].cells);
    let face = (0..2 * lattice.ticks.len()).min_by_key(|&face| distance(face))?;
    let is_given = problem.boundaries[face].transfer.is_none();
    match distance(face) {
        0 => Some(Place::Face(face)),
        1 if is_given => Some(Place::Face(face)),
        1 => interface_near(lattice, layers, node).or(Some(Place::Face(face))),
        _ => interface_near(lattice, layers, node),
    }
}

/// The interface towards the nearest node of another layer, if that is within about two cells.
fn interface_near(lattice: &Lattice, layers: &[usize], node: usize) -> Option<Place> {
    const REACH_SQUARED: usize = 6;
    let (own, counts) = (lattice.indices(node), lattice.counts());
    let around = |axis: usize| own[axis].saturating_sub(2)..(own[axis] + 3).min(counts[axis]);
    let others = around(2)
        .flat_map(|k| around(1).flat_map(move |j| around(0).map(move |i| [i, j, k])))
        .map(|indices| (indices, layers[lattice.node(indices)]))
        .filter(|&(_, layer)| layer != layers[node]);
    let squared =
        |other: [usize; 3]| (0..3).map(|axis| own[axis].abs_diff(other[axis]).pow(2)).sum();
    let (distance, layer): (usize, _) = others.map(|(at, layer)| (squared(at), layer)).min()?;
    let interface = if layer > layers[node] { layers[node] } else { layers[node] - 1 };
    (distance <= REACH_SQUARED).then_some(Place::Interface(interface))
}
