//! The tables of a case file: the domain, the time, layers, interfaces and faces.

use super::coefficients::Coefficients;
use super::document::{Item, Table};
use super::layout::unit_interval;
use super::stated::{FACES, KINDS, Kind, Shape, StatedFace, StatedInterface, StatedLayer, axis_of};
use super::steps::without_step;
use super::typed::{Formula, Typed, shown};
use crate::derive::unit_normal;
use crate::formula::{Axis, Expr, Scope};
use crate::model::{Coefficient, Home, RIM};
use crate::{Error, Place};

fn domain_table(item: Item) -> Result<Table, Error> {
    item.table(&["x", "y", "z", "r", "within"], "domain = { x = [0, 1] }")
}

pub(super) fn read_within(domain: Item, scope: &Scope) -> Result<Option<Formula>, Error> {
    domain_table(domain)?.read("within", |item| within(item.typed()?, scope))
}

/// The formula that cuts the domain out of its box.
pub(super) fn within(typed: Typed, scope: &Scope) -> Result<Formula, Error> {
    let formula = typed.parse(scope)?;
    if formula.expr.depends_on_time() {
        return Err(formula.error("`within` depends on t, and a moving domain is not supported"));
    }
    without_step(formula)
}

/// The keys of a table: its own, with those of its coefficients after the first `before`.
fn keys(own: &[&'static str], before: usize, home: Home) -> Vec<&'static str> {
    let mut keys = own.to_vec();
    keys.splice(before..before, Coefficient::of(home).map(|row| row.key));
    keys
}

/// An axis that is left out below one that is given runs from 0 to 1.
pub(super) fn read_domain(item: Item, scope: &Scope) -> Result<Vec<[Formula; 2]>, Error> {
    let table = domain_table(item)?;
    let [x, y, z] = Axis::ALL.map(|axis| table.get(axis.name()));
    let (x, y, z, r) = (x?, y?, z?, table.get("r")?);
    let refuse = |item: Item, message: &str| Error::new(message).at(item.key_place());
    match (r, y.or(z)) {
        (_, Some(other)) if scope.radial => {
            return Err(refuse(other, "a cylindrical or spherical problem has only the axis r"));
        }
        (Some(r), _) if !scope.radial => {
            return Err(refuse(r, "a Cartesian problem has no radius r")
                .with_help("write x, or set geometry = \"cylindrical\" or \"spherical\""));
        }
        (Some(r), _) if x.is_some() => return Err(refuse(r, "x and r are the same axis")),
        _ => {}
    }
    let axes = [x.or(r), y, z];
    let dimensions = axes.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
    (axes[..dimensions].iter())
        .map(|axis| axis.map_or_else(|| Ok(unit_interval()), |axis| read_interval(axis, scope)))
        .collect()
}

fn read_interval(item: Item, scope: &Scope) -> Result<[Formula; 2], Error> {
    let ends = item.elements().into_iter().map(|end| end.typed()).collect::<Result<Vec<_>, _>>()?;
    let ends = ends.try_into().map_err(|_| {
        item.error(format!("`{}` needs its two ends", item.key))
            .with_help(format!("write it as {} = [0, 1]", item.key))
    })?;
    interval(ends, item.place(), scope)
}

/// One axis of the domain, which was typed at `place`.
pub(super) fn interval(
    ends: [Typed; 2],
    place: Place,
    scope: &Scope,
) -> Result<[Formula; 2], Error> {
    let [low, high] = ends.map(|end| end.constant("an end of the domain", scope));
    let ends = [low?, high?];
    let [low, high] = ends.each_ref().map(Formula::value);
    let (from, to) = (shown(low), shown(high));
    let refuse = |message: String| Err(Error::new(message).at(place));
    if low >= high {
        refuse(format!("the domain must run upwards, not from {from} to {to}"))
    } else if !(high - low).is_normal() {
        refuse(format!("the length from {from} to {to} is beyond double precision"))
    } else if scope.radial && low < 0.0 {
        Err(ends[0].error(format!("a radius cannot be negative, but the domain starts at {from}")))
    } else {
        Ok(ends)
    }
}

/// The start and the end, from a `[time]` table or an `--end-time`, which wins.
pub(super) fn read_time(
    item: Option<Item>,
    end_time: Option<&str>,
    scope: &Scope,
) -> Result<Option<[Formula; 2]>, Error> {
    let (mut start, mut end) = (None, None);
    if let Some(item) = item {
        let table = item.table(&["start", "end"], "[time], with the line end = 1")?;
        (start, end) = (constant(&table, "start", scope)?, constant(&table, "end", scope)?);
        if end.is_none() && end_time.is_none() {
            return Err(item.error("[time] has no `end`").with_help("add a line such as end = 1"));
        }
    }
    if let Some(text) = end_time {
        end = Some(Typed::flag("--end-time", text).constant("the end time", scope)?);
    }
    let (start, Some(end)) = (start.unwrap_or(Formula::number(0.0)), end) else { return Ok(None) };
    let (from, to) = (shown(start.value()), shown(end.value()));
    if end.value() <= start.value() {
        Err(end.error(format!("the end time must be after the start, {from}, but is {to}")))
    } else if !(end.value() - start.value()).is_normal() {
        Err(end.error(format!("the time from {from} to {to} is beyond double precision")))
    } else {
        Ok(Some([start, end]))
    }
}

fn formula(table: &Table, key: &str, scope: &Scope) -> Result<Option<Formula>, Error> {
    table.read(key, |item| item.typed()?.parse(scope))
}

fn constant(table: &Table, key: &str, scope: &Scope) -> Result<Option<Formula>, Error> {
    table.read(key, |item| item.typed()?.constant(&format!("`{key}`"), scope))
}

/// A datum that may name the unit normal, which is worked out only if it is needed.
fn with_normal(
    item: Item,
    scope: &Scope,
    normal: &dyn Fn() -> Vec<Expr>,
) -> Result<Formula, Error> {
    let typed = item.typed()?;
    typed.clone().parse(scope).or_else(|_| typed.parse(&Scope { normal: &normal(), ..*scope }))
}

/// The unit vector along an axis, or against it.
fn unit_vector(axis: Axis, sign: f64) -> Vec<Expr> {
    Axis::ALL.map(|own| Expr::number(if own == axis { sign } else { 0.0 })).to_vec()
}

pub(super) fn read_layer(item: Item, scope: &Scope) -> Result<StatedLayer, Error> {
    let keys = keys(&["u", "conservative", "f", "source", "initial"], 1, Home::Layer);
    let table = item.table(&keys, "[[layer]]")?;
    let field = |key| formula(&table, key, scope);
    let layer = StatedLayer {
        place: item.place(),
        u: field("u")?,
        coefficients: Coefficients::read(&table, Home::Layer, scope)?,
        conservative: table.read("conservative", |item| item.switch())?.unwrap_or(false),
        f: field("f")?,
        source: field("source")?,
        initial: field("initial")?,
    };
    let is_missing = |row: &&Coefficient| layer.coefficients.get(row).is_none();
    if let Some(row) =
        Coefficient::of(Home::Layer).filter(is_missing).find(|row| row.default.is_none())
    {
        return Err(item.error(format!("this layer has no `{}`", row.key)));
    }
    if let Some(entry) = table.get("conservative")?
        && layer.conservative
        && is_missing(&Coefficient::VELOCITY)
    {
        return Err(Error::new("`conservative` needs a `velocity`")
            .at(entry.key_place())
            .with_help("it puts div(w u) in place of w·∇u"));
    }
    if let (Some(_), Some(source)) = (&layer.f, &layer.source) {
        return Err(source
            .error("a layer takes `f` or `source`, not both")
            .with_help("a source is what is released, so f = −source"));
    }
    let in_time = Coefficient::of(Home::Layer).filter(|row| row.needs_time).map(|row| row.key);
    for key in in_time.chain(["initial"]).filter(|_| !scope.time) {
        if let Some(entry) = table.get(key)? {
            return Err(Error::new(format!("`{key}` needs a problem in time"))
                .at(entry.key_place())
                .with_help("add a [time] table with its `end`, or remove the key"));
        }
    }
    Ok(layer)
}

/// A position or a level set, which must stay where it is.
pub(super) fn fixed(typed: &Typed, scope: &Scope) -> Result<Formula, Error> {
    let formula = typed.clone().parse(scope)?;
    if formula.expr.depends_on_time() {
        return Err(formula
            .error("this interface depends on t, and a moving interface is not supported")
            .with_help("only u, the coefficients and the data may depend on time"));
    }
    Ok(formula)
}

fn read_shape(item: Item, table: &Table, scope: &Scope) -> Result<Shape, Error> {
    match (table.get("at")?, table.get("level_set")?) {
        (Some(at), None) => {
            fixed(&at.typed()?, &Scope { dimensions: 3, ..*scope })?;
            at.typed()?.constant("`at`", scope).map(Shape::At)
        }
        (None, Some(level_set)) => {
            without_step(fixed(&level_set.typed()?, scope)?).map(Shape::LevelSet)
        }
        (Some(_), Some(level_set)) => {
            Err(level_set.error("an interface takes `at` or `level_set`, not both"))
        }
        (None, None) => Err(item.error("this interface has no position `at`, and no `level_set`")),
    }
}

/// Flat interfaces lie `across` that axis.
pub(super) fn read_interface(
    item: Item,
    across: Axis,
    scope: &Scope,
) -> Result<StatedInterface, Error> {
    let keys = keys(&["at", "level_set", "jump", "dipole", "flux_jump"], 2, Home::Interface);
    let table = item.table(&keys, "[[interface]]")?;
    let shape = read_shape(item, &table, scope)?;
    let normal = || match &shape {
        Shape::At(_) => unit_vector(across, 1.0),
        Shape::LevelSet(level_set) => unit_normal(&level_set.expr, 3),
    };
    let datum = |key| table.read(key, |item| with_normal(item, scope, &normal));
    let interface = StatedInterface {
        coefficients: Coefficients::read(&table, Home::Interface, scope)?,
        jump: datum("jump")?,
        dipole: datum("dipole")?,
        flux_jump: datum("flux_jump")?,
        shape,
    };
    if let (Some(_), Some(dipole)) = (&interface.jump, &interface.dipole) {
        return Err(dipole
            .error("an interface takes `jump` or `dipole`, not both")
            .with_help("a dipole w is the jump 2w/(β⁻ + β⁺)"));
    }
    Ok(interface)
}

/// The faces of the box in the order of `FACES`, and the rim.
pub(super) type Faces = ([Option<StatedFace>; 6], Option<StatedFace>);

pub(super) fn read_faces(
    item: Item,
    within: Option<&Formula>,
    scope: &Scope,
) -> Result<Faces, Error> {
    let names = [&FACES[..], &[RIM]].concat();
    let table = item.table(&names, "[boundary], with lines such as left = { value = 0 }")?;
    let mut faces: [Option<StatedFace>; 6] = Default::default();
    for (index, name) in FACES.into_iter().enumerate() {
        let normal = || unit_vector(axis_of(index), [-1.0, 1.0][index % 2]);
        faces[index] = table.read(name, |item| read_face(item, scope, &normal))?;
    }
    let normal = || within.map(|within| unit_normal(&within.expr, 3)).unwrap_or_default();
    Ok((faces, table.read(RIM, |item| read_face(item, scope, &normal))?))
}

fn read_face(
    item: Item,
    scope: &Scope,
    normal: &dyn Fn() -> Vec<Expr>,
) -> Result<StatedFace, Error> {
    let example = format!("{} = {{ kind = \"dirichlet\", value = 0 }}", item.key);
    let table = item.table(&keys(&["kind", "value", "ambient"], 1, Home::Boundary), &example)?;
    let (value, ambient) = (table.get("value")?, table.get("ambient")?);
    let values = value.or(ambient).map(|item| item.each(|value| with_normal(value, scope, normal)));
    let face = StatedFace {
        place: item.key_place(),
        kind: table.read("kind", |item| item.choice(&KINDS))?.or(ambient.map(|_| Kind::Robin)),
        coefficients: Coefficients::read(&table, Home::Boundary, scope)?,
        values: values.transpose()?.unwrap_or_default(),
        is_ambient: ambient.is_some(),
    };
    if let Some(ambient) = ambient {
        let help = "it is u outside, in β ∂u/∂n + h (u − ambient) = 0";
        if value.is_some() {
            return Err(ambient
                .error("a face takes `value` or `ambient`, not both")
                .with_help(help));
        }
        if face.kind != Some(Kind::Robin) {
            return Err(ambient.error("only a Robin boundary has `ambient`").with_help(help));
        }
    }
    match (face.kind == Some(Kind::Robin), face.coefficients.get(Coefficient::H)) {
        (true, None) => Err(item
            .error("a Robin boundary needs `h`")
            .with_help("its condition is β ∂u/∂n + h u = value")),
        (false, Some(h)) => {
            Err(h.error("only a Robin boundary has `h`").with_help("set kind = \"robin\""))
        }
        _ => Ok(face),
    }
}
