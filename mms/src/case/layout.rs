//! The shape of a case: its box, and where its layers, interfaces and faces lie.

use std::ops::Range;

use super::Case;
use super::coefficients::axes_needed;
use super::stated::{FACES, Kind, StatedFace, axis_of};
use super::typed::{Formula, shown};
use crate::formula::Axis;
use crate::lower::{Region, TIME};
use crate::model::{Coefficient, Geometry, RIM};
use crate::{Error, Place};

pub(super) fn unit_interval() -> [Formula; 2] {
    [0.0, 1.0].map(Formula::number)
}

impl Case {
    /// With no domain given, the formulas choose how many axes there are, each of them `side`.
    pub(super) fn infer_domain(&mut self, side: [Formula; 2]) {
        if self.domain.is_empty() {
            let is_used = |&axis: &Axis| self.fields().any(|field| field.expr.depends_on(axis));
            let last = Axis::ALL.iter().rposition(is_used).unwrap_or(0);
            let is_curved = self.geometry == Geometry::Cartesian && self.has_level_set();
            let terms = self.layers.iter().flat_map(|layer| &layer.coefficients.0);
            let listed =
                terms.map(axes_needed).max().filter(|_| self.geometry == Geometry::Cartesian);
            self.domain = vec![side; (1 + last.max(is_curved.into())).max(listed.unwrap_or(0))];
        }
    }

    /// Whether an interface or the rim is a level set.
    pub(super) fn has_level_set(&self) -> bool {
        self.within.is_some() || self.interfaces.iter().any(|it| it.shape.level_set().is_some())
    }

    /// Every formula that may vary in space.
    pub(super) fn fields(&self) -> impl Iterator<Item = &Formula> {
        let layers = self.layers.iter().flat_map(|layer| {
            let stated = [&layer.u, &layer.f, &layer.source, &layer.initial];
            stated.into_iter().flatten().chain(layer.coefficients.formulas())
        });
        let interfaces = self.interfaces.iter().flat_map(|interface| {
            let data = [&interface.jump, &interface.dipole, &interface.flux_jump];
            let laws = interface.coefficients.formulas();
            data.into_iter().flatten().chain(interface.shape.level_set()).chain(laws)
        });
        let faces = (self.faces.iter().flatten().chain(&self.rim))
            .flat_map(|face| face.coefficients.formulas().chain(&face.values));
        layers.chain(interfaces).chain(faces).chain(&self.within)
    }

    /// Every other formula of the problem.
    pub(super) fn constants(&self) -> impl Iterator<Item = &Formula> {
        let interfaces = self.interfaces.iter().filter_map(|interface| interface.shape.position());
        let ends = self.domain.iter().chain(&self.time).flatten();
        interfaces.chain(ends).chain(self.parameters.iter().map(|(_, value)| value))
    }

    /// Checks where everything lies, and notes the shape of curved layers and the branches in each.
    pub(super) fn check_layout(&mut self) -> Result<(), Error> {
        self.check_positions()?;
        self.within = self.checked_within()?;
        self.curves = self.check_curves()?;
        self.require_layers_within()?;
        self.touching = self.find_touching();
        self.take_steps()?;
        self.check_sizes()?;
        self.check_dipoles()?;
        self.choose_branches()?;
        for (index, face) in self.faces.iter().enumerate() {
            if let Some(face) = face {
                let what = format!("the {} face", FACES[index]);
                self.require_axis(axis_of(index), &what, &face.place)?;
                self.check_face(index, face)?;
            }
        }
        match (&self.rim, &self.within) {
            (Some(rim), Some(_)) => self.check_face(self.face_indices().end, rim),
            (Some(rim), None) => Err(Error::new("the domain is a box, so it has no rim")
                .at(rim.place.clone())
                .with_help("add `within` to `domain`, as in within = \"r - 1\" for a disc")),
            (None, _) => Ok(()),
        }
    }

    /// Refuses `what`, such as "the top face", if the problem lacks the axis that it needs.
    pub(super) fn require_axis(&self, axis: Axis, what: &str, place: &Place) -> Result<(), Error> {
        if (axis as usize) < self.dimensions() {
            return Ok(());
        }
        let (name, dimensions) = (axis.name(), self.dimensions());
        let error =
            Error::new(format!("{what} needs a {name} axis, but the problem is {dimensions}D"));
        Err(match self.geometry {
            Geometry::Cartesian => error.with_help(format!("add {name} = [0, 1] to `domain`")),
            _ => error,
        }
        .at(place.clone()))
    }

    fn check_positions(&self) -> Result<(), Error> {
        let [low, high] = self.domain[self.normal as usize].each_ref().map(Formula::value);
        let mut previous = low;
        for position in self.interfaces.iter().filter_map(|interface| interface.shape.position()) {
            let at = position.value();
            if at <= low || at >= high {
                let [at, low, high] = [at, low, high].map(shown);
                return Err(position.error(format!(
                    "the interface at {at} is not inside the domain, which runs from {low} to {high}"
                )));
            }
            if at <= previous {
                let [at, previous] = [at, previous].map(shown);
                return Err(position
                    .error(format!("the interface at {at} must lie beyond the one at {previous}"))
                    .with_help("list the interfaces from left to right"));
            }
            previous = at;
        }
        Ok(())
    }

    /// J = 2d/(β⁻ + β⁺) is a law for scalars that do not depend on the jump itself.
    fn check_dipoles(&self) -> Result<(), Error> {
        for (interface, sides) in self.interfaces.iter().zip(self.layers.windows(2)) {
            let mut betas =
                sides.iter().flat_map(|side| side.coefficients.parts(Coefficient::BETA));
            if let Some(dipole) = &interface.dipole
                && betas.any(|beta| !beta.axes.is_empty() || beta.formula.expr.depends_on_u())
            {
                return Err(dipole
                    .error("a dipole needs a scalar β that is free of u on both sides")
                    .with_help("state the `jump` instead"));
            }
        }
        Ok(())
    }

    fn check_face(&self, index: usize, face: &StatedFace) -> Result<(), Error> {
        let name = self.face_name(index);
        let refuse = |message: String| Error::new(message).at(face.place.clone());
        let opposite =
            (self.kind_of(index) == Kind::Periodic && !self.is_rim(index)).then_some(index ^ 1);
        if let Some(outside) = [index].into_iter().chain(opposite).find(|&it| self.is_outside(it)) {
            let name = self.face_name(outside);
            return Err(refuse(format!("the domain does not reach the {name} face of its box"))
                .with_help("the edge that `within` gives is the face `rim`"));
        }
        if self.kind_of(index) == Kind::Periodic {
            return self.check_periodic(index, face);
        }
        let (given, touched) = (face.values.len(), self.values_on(index).len());
        if given > 1 && given != touched && (self.curves.is_some() || self.is_rim(index)) {
            return Err(refuse(format!(
                "the {name} face has {given} values, for {touched} layers"
            ))
            .with_help("give one value, or a list with one for each layer"));
        }
        if given > 1 && given != touched {
            return Err(refuse(format!(
                "the {name} face has {given} values, but touches {touched} of the layers"
            ))
            .with_help("give one value, or a list with one for each layer that it touches"));
        }
        if self.kind_of(index) != Kind::Axis {
            return Ok(());
        }
        if index != 0 || !self.has_axis() {
            return Err(refuse(format!(
                "the {name} face is not the axis r = 0 of a cylinder or sphere"
            )));
        }
        let is_zero = |value: &Formula| value.value() == 0.0 && !value.expr.depends_on_time();
        if matches!(face.kind, Some(Kind::Dirichlet | Kind::Robin))
            || !face.values.iter().all(is_zero)
            || (face.kind.is_none() && given > 0)
        {
            return Err(refuse("the axis r = 0 takes no boundary condition".to_owned())
                .with_help("remove `left`, or start the domain at a positive radius"));
        }
        Ok(())
    }

    fn check_periodic(&self, index: usize, face: &StatedFace) -> Result<(), Error> {
        let refuse = |message: String, help: &str| {
            Err(Error::new(message).at(face.place.clone()).with_help(help))
        };
        if self.is_rim(index) || self.geometry != Geometry::Cartesian {
            let name = if self.is_rim(index) { "the rim" } else { "a cylinder or sphere" };
            let help = "only two opposite faces of a Cartesian box can";
            return refuse(format!("{name} cannot be periodic"), help);
        }
        let (name, opposite) = (FACES[index], FACES[index ^ 1]);
        let help = "u and its flux are those on the opposite face, so neither has a condition";
        if face.kind.is_some_and(|kind| kind != Kind::Periodic) {
            refuse(format!("the {name} face must be periodic, since the {opposite} face is"), help)
        } else if !face.values.is_empty() {
            refuse(format!("the {name} face is periodic, so it takes no `value`"), help)
        } else {
            Ok(())
        }
    }

    pub(super) fn has_axis(&self) -> bool {
        self.geometry != Geometry::Cartesian && self.domain[0][0].value() == 0.0
    }

    /// The faces of the box.
    pub(super) fn face_indices(&self) -> Range<usize> {
        0..2 * self.dimensions()
    }

    /// The faces of the box, and then the rim if there is one.
    pub(super) fn boundary_indices(&self) -> Range<usize> {
        0..self.face_indices().end + usize::from(self.within.is_some())
    }

    pub(super) fn is_rim(&self, face: usize) -> bool {
        face == self.face_indices().end
    }

    pub(super) fn face_name(&self, face: usize) -> &'static str {
        if self.is_rim(face) { RIM } else { FACES[face] }
    }

    pub(super) fn stated_face(&self, face: usize) -> Option<&StatedFace> {
        if self.is_rim(face) { &self.rim } else { &self.faces[face] }.as_ref()
    }

    pub(super) fn kind_of(&self, face: usize) -> Kind {
        let stated = |face| self.stated_face(face)?.kind;
        if face == 0 && self.has_axis() && stated(face) != Some(Kind::Periodic) {
            Kind::Axis
        } else if !self.is_rim(face) && stated(face ^ 1) == Some(Kind::Periodic) {
            Kind::Periodic
        } else {
            stated(face).unwrap_or(Kind::Dirichlet)
        }
    }

    /// Whether a face's condition has a value. The axis and a periodic face have none.
    pub(super) fn has_value(&self, face: usize) -> bool {
        !matches!(self.kind_of(face), Kind::Axis | Kind::Periodic)
    }

    /// The coordinate of a face's plane.
    pub(super) fn position_of(&self, face: usize) -> &Formula {
        &self.domain[face / 2][face % 2]
    }

    /// The layers for which a face holds a value.
    pub(super) fn values_on(&self, face: usize) -> Range<usize> {
        let count = self.layers.len();
        let is_end = !self.is_rim(face) && axis_of(face) == self.normal && self.curves.is_none();
        match (is_end, face % 2) {
            (false, _) => 0..count,
            (true, 0) => 0..1,
            (true, _) => count - 1..count,
        }
    }

    /// The layers that a face touches.
    pub(super) fn layers_on(&self, face: usize) -> Vec<usize> {
        match &self.touching {
            Some(touching) => touching[face].clone(),
            None => self.values_on(face).collect(),
        }
    }

    /// The domain, through the span of time.
    pub(super) fn whole_region(&self) -> Region {
        self.within().into_iter().fold(self.box_region(), Region::below)
    }

    pub(super) fn box_region(&self) -> Region {
        let mut region = Region::ORIGIN;
        let time = self.time.iter().map(|ends| (TIME, ends));
        for (variable, ends) in self.domain.iter().enumerate().chain(time) {
            region.sides[variable] = ends.each_ref().map(Formula::value);
        }
        region
    }

    pub(super) fn layer_region(&self, layer: usize) -> Region {
        self.layer_of(self.whole_region(), layer)
    }

    /// The part of `region` in a layer.
    pub(super) fn layer_of(&self, mut region: Region, layer: usize) -> Region {
        if let Some(curves) = &self.curves {
            return curves.layer(region, layer);
        }
        let bounds = [layer.checked_sub(1), Some(layer)];
        for (end, bound) in region.sides[self.normal as usize].iter_mut().zip(bounds) {
            if let Some(interface) = bound.and_then(|index| self.interfaces.get(index)) {
                *end = interface.shape.formula().value();
            }
        }
        region
    }

    pub(super) fn interface_region(&self, interface: usize) -> Region {
        let whole = self.whole_region();
        match &self.curves {
            Some(curves) => {
                whole.below(&curves.level_sets[interface]).above(&curves.level_sets[interface])
            }
            None => whole
                .section(self.normal as usize, self.interfaces[interface].shape.formula().value()),
        }
    }

    /// The part of a face that one layer touches.
    pub(super) fn face_region(&self, face: usize, layer: usize) -> Region {
        self.on_boundary(self.layer_region(layer), face)
    }

    /// The part of `region`, which is within the domain, on a face or on the rim.
    pub(super) fn on_boundary(&self, region: Region, face: usize) -> Region {
        match self.within() {
            Some(within) if self.is_rim(face) => region.above(within),
            _ => region.section(axis_of(face) as usize, self.position_of(face).value()),
        }
    }
}
