//! Refuses a malformed problem.

use super::{Face, Geometry, Interface, Layer, Problem, SolveError};

impl Problem {
    /// Checks all that can be checked without a grid.
    pub(crate) fn validate(&self) -> Result<(), SolveError> {
        let require = |holds: bool, cause: &dyn Fn() -> String| {
            holds.then_some(()).ok_or_else(|| SolveError::Invalid(cause()))
        };
        let dimensions = self.dimensions();
        require((1..=3).contains(&dimensions), &|| {
            format!("the domain has {dimensions} axes; it needs 1, 2 or 3")
        })?;
        for (&[start, end], name) in self.domain.iter().zip(["x", "y", "z"]) {
            require(start < end && (end - start).is_finite(), &|| {
                format!(
                    "the domain in {name}, [{start}, {end}], is not a finite interval from low to high"
                )
            })?;
        }
        require(self.normal < dimensions, &|| {
            format!("the normal axis is not one of the domain's {dimensions}")
        })?;
        require(
            self.geometry == Geometry::Cartesian || (dimensions == 1 && self.domain[0][0] >= 0.0),
            &|| "cylindrical and spherical problems are 1D, with r ≥ 0".into(),
        )?;
        for (index, &Interface { at, ref curve, ref k, ref r, .. }) in
            self.interfaces.iter().enumerate()
        {
            let (before, end, number) =
                (self.bounds(index)[0], self.domain[self.normal][1], index + 1);
            require(curve.is_none() || dimensions > 1, &|| {
                format!(
                    "interface {number} is a level set, which needs 2D or 3D; give its position"
                )
            })?;
            let components = curve.as_ref().map_or(0, |curve| curve.normal.len());
            require(components == 0 || components == dimensions, &|| {
                format!(
                    "interface {number}'s normal has {components} components for {dimensions} axes"
                )
            })?;
            require(curve.is_some() || (before < at && at < end), &|| {
                format!(
                    "interface {number} is at {at}; it must lie strictly between {before} and {end}"
                )
            })?;
            let (partition, resistance) =
                (k.constant().unwrap_or(1.0), r.constant().unwrap_or(0.0));
            require(partition > 0.0 && partition.is_finite(), &|| {
                format!("interface {number} has the partition {partition}; it must be positive")
            })?;
            require(resistance >= 0.0 && resistance.is_finite(), &|| {
                format!(
                    "interface {number} has the resistance {resistance}; it must not be negative"
                )
            })?;
        }
        for (number, Layer { tensor, velocity, .. }) in (1..).zip(&self.layers) {
            let lengths = [tensor.len(), velocity.len()].into_iter().filter(|&count| count > 0);
            require(
                lengths.chain(tensor.iter().map(Vec::len)).all(|it| it == dimensions),
                &|| {
                    format!(
                        "layer {number}'s tensor or velocity does not have {dimensions} components"
                    )
                },
            )?;
        }
        for (pair, faces) in self.boundaries.chunks(2).zip(Face::ALL.chunks(2)) {
            require(pair[0].periodic == pair[1].periodic, &|| {
                format!(
                    "only one of the {} and {} faces is periodic",
                    faces[0].name(),
                    faces[1].name()
                )
            })?;
        }
        let names = Face::ALL.map(Face::name).into_iter().chain(["rim"]);
        for (boundary, name) in self.boundaries.iter().chain(&self.rim).zip(names) {
            let (count, layers) = (boundary.values.len(), self.layers.len());
            require(count == 1 || count == layers, &|| {
                format!("the {name} boundary has {count} values for {layers} layers")
            })?;
        }
        Ok(())
    }
}
