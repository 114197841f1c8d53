//! Layers, interfaces and faces, put together.

use super::{Axis, Boundary, Domain, Face, Field, Geometry, Interface, Layer};

/// Layers side by side, or one around another, in an interval, a rectangle or a box.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) domain: Domain,
    pub(crate) normal: usize,
    pub(crate) geometry: Geometry,
    pub(crate) layers: Vec<Layer>,
    pub(crate) interfaces: Vec<Interface>,
    /// In the order of [`Face`]: axis `a` has `2a` and `2a + 1`.
    pub(crate) boundaries: [Boundary; 6],
    /// The condition on the edge of a domain that is not its whole box.
    pub(crate) rim: Option<Boundary>,
    /// The start and the end, for a problem in time.
    pub(crate) time: Option<[f64; 2]>,
}

impl Problem {
    /// One layer that fills `domain`, which has an interval for each axis. u is 0 on every face.
    pub fn new(domain: &[[f64; 2]], first: Layer) -> Self {
        Self {
            domain: domain.into(),
            normal: 0,
            geometry: Geometry::Cartesian,
            layers: vec![first],
            interfaces: Vec::new(),
            boundaries: std::array::from_fn(|_| Boundary::dirichlet(0.0)),
            rim: None,
            time: None,
        }
    }

    /// Makes it a problem in time, `div(β grad u) − σu − c ∂u/∂t = f`, from `start` to `end`.
    #[must_use]
    pub fn during(self, start: f64, end: f64) -> Self {
        Self { time: Some([start, end]), ..self }
    }

    /// The steady problem with the data of one time.
    pub(crate) fn at_time(&self, t: f64) -> Self {
        let mut frozen = Self { time: None, ..self.clone() };
        frozen.fields_mut().for_each(|(_, field)| *field = field.at_time(t));
        frozen
    }

    /// Every coefficient and datum, with the layer whose u it takes. One on a face has none.
    pub(crate) fn fields_mut(&mut self) -> impl Iterator<Item = (Option<usize>, &mut Field)> {
        let layers = self.layers.iter_mut().enumerate().flat_map(|(index, layer)| {
            [&mut layer.beta, &mut layer.sigma, &mut layer.f, &mut layer.capacity]
                .into_iter()
                .chain(layer.tensor.iter_mut().flatten())
                .chain(&mut layer.velocity)
                .map(move |field| (Some(index), field))
        });
        let interfaces = self.interfaces.iter_mut().enumerate().flat_map(|(index, it)| {
            [&mut it.jump, &mut it.flux_jump, &mut it.k, &mut it.r].map(|it| (Some(index), it))
        });
        let faces = (self.boundaries.iter_mut().chain(&mut self.rim))
            .flat_map(|boundary| boundary.values.iter_mut().chain(&mut boundary.transfer));
        layers.chain(interfaces).chain(faces.map(|field| (None, field)))
    }

    /// The coefficients that our solver reads: β, σ, c, K, R and h.
    pub(crate) fn coefficients(&self) -> impl Iterator<Item = &Field> {
        let layers = self.layers.iter().flat_map(|it| [&it.beta, &it.sigma, &it.capacity]);
        let interfaces = self.interfaces.iter().flat_map(|it| [&it.k, &it.r]);
        let faces = self.boundaries.iter().chain(&self.rim).flat_map(|it| &it.transfer);
        layers.chain(interfaces).chain(faces)
    }

    /// Whether a coefficient depends on u.
    pub fn is_nonlinear(&self) -> bool {
        let others =
            self.layers.iter().flat_map(|it| it.tensor.iter().flatten().chain(&it.velocity));
        self.coefficients().chain(others).any(Field::depends_on_u)
    }

    /// The same coefficients, taken along any exact u, with no source, jump or boundary value.
    /// Solved with a residual as its load, it gives the error that leaves that residual.
    pub(crate) fn homogeneous(&self) -> Self {
        let mut problem = self.clone().linearised();
        problem.layers.iter_mut().for_each(|layer| layer.f = 0.0.into());
        for interface in &mut problem.interfaces {
            (interface.jump, interface.flux_jump) = (0.0.into(), 0.0.into());
        }
        for boundary in problem.boundaries.iter_mut().chain(&mut problem.rim) {
            boundary.values = vec![0.0.into()];
        }
        problem
    }

    /// Keeps only the part of the box where `level_set` is not positive, with a condition on its
    /// edge. Such a problem is for other solvers than ours.
    #[must_use]
    pub fn within(mut self, level_set: impl Into<Field>, rim: Boundary) -> Self {
        (self.domain.within, self.rim) = (Some(level_set.into()), Some(rim));
        self
    }

    /// Adds an interface right of the others, or around them, and the layer beyond it.
    #[must_use]
    pub fn then(mut self, interface: Interface, layer: Layer) -> Self {
        self.interfaces.push(interface);
        self.layers.push(layer);
        self
    }

    /// Sets the condition on a face.
    #[must_use]
    pub fn boundary(mut self, face: Face, boundary: Boundary) -> Self {
        self.boundaries[face as usize] = boundary;
        self
    }

    /// Sets the axis that crosses the layers, which is x at first.
    #[must_use]
    pub fn normal(self, axis: Axis) -> Self {
        Self { normal: axis as usize, ..self }
    }

    /// Sets the coordinate system.
    #[must_use]
    pub fn geometry(self, geometry: Geometry) -> Self {
        Self { geometry, ..self }
    }

    /// The box, and the part of it that the problem fills.
    pub fn domain(&self) -> &Domain {
        &self.domain
    }

    /// The layers, from left to right or from the inside out.
    pub fn layers(&self) -> &[Layer] {
        &self.layers
    }

    /// One fewer than the layers.
    pub fn interfaces(&self) -> &[Interface] {
        &self.interfaces
    }

    /// The condition on a face of the box.
    pub fn condition(&self, face: Face) -> &Boundary {
        &self.boundaries[face as usize]
    }

    /// The condition on the edge of a domain that is not its whole box.
    pub fn rim(&self) -> Option<&Boundary> {
        self.rim.as_ref()
    }

    /// The start and the end of a problem in time.
    pub fn span(&self) -> Option<[f64; 2]> {
        self.time
    }

    /// The axis that crosses flat layers, and the coordinate system.
    pub fn coordinates(&self) -> (Axis, Geometry) {
        ([Axis::X, Axis::Y, Axis::Z][self.normal], self.geometry)
    }

    pub(crate) fn dimensions(&self) -> usize {
        self.domain.len()
    }

    /// The flat interfaces or the faces between which a layer lies, on the normal axis.
    pub(crate) fn bounds(&self, layer: usize) -> [f64; 2] {
        let [start, end] = self.domain[self.normal];
        let flat = |interface: &Interface| interface.curve.is_none().then_some(interface.at);
        let (before, after) = self.interfaces.split_at(layer);
        [
            before.iter().rev().find_map(flat).unwrap_or(start),
            after.iter().find_map(flat).unwrap_or(end),
        ]
    }

    /// The layer that holds a position on the normal axis. An interface belongs to its left layer.
    pub(crate) fn layer_at(&self, position: f64) -> usize {
        self.interfaces.partition_point(|interface| interface.at < position)
    }

    /// Whether the left end is r = 0.
    pub(crate) fn touches_axis(&self) -> bool {
        self.geometry != Geometry::Cartesian && self.domain[0][0] == 0.0
    }

    /// Whether σ may differ from 0 anywhere.
    pub(crate) fn absorbs(&self) -> bool {
        self.layers.iter().any(|layer| layer.sigma.constant() != Some(0.0))
    }

    /// The product of the domain's sides, whatever the geometry, as the L2 error weighs it.
    #[cfg(feature = "study")]
    pub(crate) fn volume(&self) -> f64 {
        self.domain.iter().map(|[start, end]| end - start).product()
    }

    /// A point, as messages give it.
    pub(crate) fn describe(&self, point: [f64; 3]) -> String {
        let named = ["x", "y", "z"].iter().zip(point).take(self.dimensions());
        named.map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>().join(", ")
    }

    /// About where a point is, to a thousandth of the domain.
    pub(crate) fn locate(&self, point: [f64; 3]) -> String {
        let rounded = std::array::from_fn(|axis| {
            let [start, end] = self.domain.get(axis).unwrap_or(&[0.0, 1.0]);
            let decimals = (3.0 - (end - start).log10().floor()).max(0.0) as usize;
            format!("{:.decimals$}", point[axis]).parse().unwrap_or(point[axis]) + 0.0
        });
        format!("near {}", self.describe(rounded))
    }
}
