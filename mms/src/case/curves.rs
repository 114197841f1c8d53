//! Checks that level sets part the domain into layers, each inside the next.

use super::Case;
use super::samples::crossings;
use super::stated::{Curves, Shape};
use super::typed::Formula;
use crate::Error;
use crate::formula::{Expr, Node, Pair, shape};
use crate::lower::{
    Agreement, Need, Point, Region, find_fault, find_point_without_normal, value_at, with_limits,
};

const MOST_INTERFACES: usize = 32;

/// A point at which every bound of `region` is negative, or also zero if `need` forbids zero.
pub(super) fn point_in(region: Region, need: Need) -> Option<Point> {
    let highest = region.bounds.into_iter().reduce(|a, b| Node::Pair(Pair::Max, a, b).into())?;
    let sides = Region { sides: region.sides, bounds: Vec::new() };
    find_fault(&highest, &sides, need).map(|fault| fault.point)
}

impl Case {
    /// The shape, if any interface is a level set.
    pub(super) fn check_curves(&self) -> Result<Option<Curves>, Error> {
        let Some(first) = self.interfaces.iter().find_map(|interface| interface.shape.level_set())
        else {
            return Ok(None);
        };
        if self.dimensions() == 1 {
            return Err(first
                .error("a level set needs a 2D or 3D problem")
                .with_help("give the position of a 1D interface with `at`"));
        }
        if let Some(excess) = self.interfaces.get(MOST_INTERFACES) {
            let count = self.interfaces.len();
            return Err(excess.shape.formula().error(format!(
                "the case has {count} interfaces, past the limit of {MOST_INTERFACES} for a case with a level set"
            )));
        }
        let space = self.whole_region().at_start();
        let level_sets = (0..self.interfaces.len()).map(|index| self.level_set(index, &space));
        let curves = Curves { level_sets: level_sets.collect::<Result<_, _>>()? };
        for index in 0..self.interfaces.len() {
            self.require_both_sides(&curves, index, &space)?;
            self.require_normal(&curves.level_sets[index], index, &space)?;
        }
        for index in 1..self.interfaces.len() {
            self.require_nesting(&curves, index, &space)?;
        }
        Ok(Some(curves))
    }

    fn typed_shape(&self, interface: usize) -> &Formula {
        self.interfaces[interface].shape.formula()
    }

    /// φ, which must have a sign everywhere.
    fn level_set(&self, interface: usize, space: &Region) -> Result<Expr, Error> {
        match &self.interfaces[interface].shape {
            Shape::At(at) => {
                let coordinate = Node::Coordinate(self.normal).into();
                Ok(shape::sum(vec![coordinate, shape::negate(at.expr.clone())]))
            }
            Shape::LevelSet(typed) => {
                let name = format!("the level set of interface {}", interface + 1);
                with_limits(&typed.expr, space, Need::Finite, Agreement::Sign).map_err(|fault| {
                    typed.error(self.describe(&name, &typed.expr, &fault)).with_help(
                        "its sign tells each point's layer, so it needs one throughout the domain",
                    )
                })
            }
        }
    }

    fn require_both_sides(
        &self,
        curves: &Curves,
        interface: usize,
        space: &Region,
    ) -> Result<(), Error> {
        let level_set = &curves.level_sets[interface];
        let sides = [
            (space.clone().below(level_set), interface + 1, "negative"),
            (space.clone().above(level_set), interface + 2, "positive"),
        ];
        for (side, layer, sign) in sides {
            if point_in(side, Need::NonNegative).is_none() {
                let number = interface + 1;
                return Err(self
                    .typed_shape(interface)
                    .error(format!(
                        "layer {layer} is empty: the level set of interface {number} is nowhere {sign} in the domain"
                    ))
                    .with_help(format!(
                        "it must change sign within {}",
                        self.describe_box()
                    )));
            }
        }
        Ok(())
    }

    fn require_normal(
        &self,
        level_set: &Expr,
        interface: usize,
        space: &Region,
    ) -> Result<(), Error> {
        let (typed, number) = (self.typed_shape(interface), interface + 1);
        self.require_no_cut(
            &format!("the level set of interface {number}"),
            level_set,
            space,
            typed,
        )?;
        let Some(point) = find_point_without_normal(level_set, space) else { return Ok(()) };
        Err(typed
            .error(format!("interface {number} has no normal{}", self.describe_point(level_set, point)))
            .with_help(
                "the level set needs a gradient other than 0 wherever it is 0: round off a corner, part shapes that meet, and do not raise it to a power",
            ))
    }

    /// The interface before this one must lie inside it.
    fn require_nesting(
        &self,
        curves: &Curves,
        interface: usize,
        space: &Region,
    ) -> Result<(), Error> {
        let [inner, outer] = [interface - 1, interface].map(|index| &curves.level_sets[index]);
        let (inside, depth) = (space.clone().below(inner), shape::negate(outer.clone()));
        let Some(stray) = find_fault(&depth, &inside, Need::Positive) else { return Ok(()) };
        let (typed, [before, own]) = (self.typed_shape(interface), [interface, interface + 1]);
        if point_in(curves.layer(space.clone(), interface), Need::NonNegative).is_none() {
            return Err(typed
                .error(format!(
                    "layer {own} is empty: interface {own} does not reach beyond interface {before}"
                ))
                .with_help("list the interfaces from the inside out, where inside is φ < 0"));
        }
        let on_inner: Vec<Point> =
            crossings(inner, space).into_iter().map(|[point, _]| point).collect();
        let distance = |point: &Point| value_at(outer, *point);
        let both: Expr = shape::sum(vec![inner.clone(), outer.clone()]);
        if on_inner.iter().all(|point| distance(point) > 0.0) {
            let at = self.describe_point(&both, stray.point);
            return Err(typed
                .error(format!("interface {before} does not lie inside interface {own}: layer {before} is outside it{at}"))
                .with_help("each layer may touch only the next; for several inclusions of one material, give one level set, such as min(φ₁, φ₂)"));
        }
        let meeting =
            on_inner.into_iter().min_by(|a, b| distance(a).abs().total_cmp(&distance(b).abs()));
        let rough = |at: f64| format!("{at:.1e}").parse().unwrap_or(at);
        let near = self
            .describe_point(&both, meeting.unwrap_or(stray.point).map(rough))
            .replacen(" at ", " near ", 1);
        Err(typed
            .error(format!("interfaces {before} and {own} cross or touch{near}"))
            .with_help("each interface must lie wholly inside the next, where inside is φ < 0"))
    }
}
